//! `compile_commands.json`: the include paths and macros of each file.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Unit, absolute};
use crate::error::{Error, Result};

pub const DATABASE_FILE: &str = "compile_commands.json";

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    #[serde(default)]
    arguments: Vec<String>,
    command: Option<String>,
}

/// The C files that it lists, each once. Its commands are read, never run.
pub fn read(path: &Path) -> Result<Vec<Unit>> {
    let entries: Vec<Entry> = serde_json::from_str(&crate::text::read(path)?)
        .map_err(|cause| Error::at(path, cause.line(), cause))?;
    let mut units: Vec<Unit> = Vec::new();
    for entry in entries {
        let folder = path.parent().unwrap_or(Path::new("")).join(&entry.directory);
        let mut unit = Unit::new(absolute(&folder.join(&entry.file)));
        if !super::is_c(&unit.path) || units.iter().any(|known| known.path == unit.path) {
            continue;
        }
        let fault = |cause: &str| {
            Error::file(path, format!("the command for {} {cause}", entry.file.display()))
        };
        let arguments = match &entry.command {
            Some(command) if entry.arguments.is_empty() => {
                shlex::split(command).ok_or_else(|| fault("has an unclosed quote"))?
            }
            _ => entry.arguments.clone(),
        };
        unit.take_flags(arguments, &folder).map_err(|cause| fault(&cause))?;
        unit.find_forced_headers(&folder);
        units.push(unit);
    }
    Ok(units)
}
