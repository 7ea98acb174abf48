//! Writes a solver's files into a folder that may hold the user's own.

use std::fs;
use std::path::Path;

use super::MARK;
use crate::error::{Error, Result};
use crate::text;

/// Lists a digest of each file as it was written, so that a later edit shows.
const RECORD: &str = ".lemmatree-gen";

/// Line endings are left out, because version control may change them.
fn entry(name: &str, content: &str) -> String {
    format!("{} {name}", blake3::hash(content.replace("\r\n", "\n").as_bytes()).to_hex())
}

/// Writes every file, or none if that would lose the user's work, unless forced.
/// Returns the files whose work was lost.
pub fn write(folder: &Path, files: &[(String, String)], force: bool) -> Result<Vec<String>> {
    let record = text::read(&folder.join(RECORD)).unwrap_or_default();
    let is_users = |(name, new): &&(String, String)| {
        let path = folder.join(name);
        let is_ours =
            |old: String| old == *new || record.lines().any(|line| line == entry(name, &old));
        path.symlink_metadata().is_ok() && !(path.is_file() && text::read(&path).is_ok_and(is_ours))
    };
    let users: Vec<_> = files.iter().filter(is_users).map(|(name, _)| name.clone()).collect();
    if !force && !users.is_empty() {
        let cause = format!(
            "this would replace your own or edited {}; choose another folder, or use --force",
            users.join(", ")
        );
        return Err(Error::file(folder, cause));
    }
    let entries: String = files.iter().map(|(name, text)| entry(name, text) + "\n").collect();
    let new_record = (RECORD.to_string(), format!("# {MARK}\n{entries}"));
    for (name, content) in files.iter().chain([&new_record]) {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent)
            .map_err(|cause| Error::file(parent, format!("cannot make the folder: {cause}")))?;
        // An unchanged file keeps its date, so that make has nothing to rebuild.
        if !(path.is_file() && fs::read(&path).is_ok_and(|old| old == content.as_bytes())) {
            text::write_atomic(&path, content.as_bytes())?;
        }
    }
    Ok(users)
}
