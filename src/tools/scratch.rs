//! The temporary folders in which the tools run.

use std::path::Path;

use crate::error::{Error, Result};

pub fn scratch() -> Result<tempfile::TempDir> {
    tempfile::Builder::new()
        .prefix("lemmatree-")
        .tempdir()
        .map_err(|cause| unwritable(&std::env::temp_dir(), cause))
}

pub fn write(path: &Path, text: impl AsRef<[u8]>) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| unwritable(folder, cause))
}

pub fn unwritable(folder: &Path, cause: std::io::Error) -> Error {
    Error::Tool(format!(
        "cannot write in {}: {cause}. Make room, or name another folder in TMPDIR.",
        folder.display()
    ))
}
