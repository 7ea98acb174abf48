//! Where a benchmark keeps its files.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::project::{Overrides, Target};

const CACHE: &str = "LEMMATREE_CACHE";

/// A folder for the target, and an empty cache in place of the user's.
pub struct Scratch {
    folder: tempfile::TempDir,
    cache: Option<OsString>,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let folder =
            tempfile::tempdir().map_err(|cause| Error::file(&std::env::temp_dir(), cause))?;
        let cache = std::env::var_os(CACHE);
        // SAFETY: no proof is running, so no other thread reads the environment.
        unsafe { std::env::set_var(CACHE, folder.path().join("cache")) };
        Ok(Self { folder, cache })
    }

    /// All the files that have been written.
    pub fn whole(&self) -> Result<Target> {
        Target::new(&[self.folder.path().into()], Overrides::default())
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        crate::text::write_atomic(&path, text.as_bytes())?;
        Ok(path)
    }

    pub fn target(&self, name: &str, text: &str) -> Result<Target> {
        Target::new(&[self.write(name, text)?], Overrides::default())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // SAFETY: as in `new`.
        unsafe { std::env::set_var(CACHE, self.cache.take().unwrap_or_default()) };
    }
}
