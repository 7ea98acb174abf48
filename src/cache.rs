//! Results by content. An entry carries a checksum of its key and value, so a damaged or
//! misplaced one is a miss, and a cache that cannot be written only costs time.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::digest::digest;
use crate::error::{Error, Result};

/// Raised whenever the meaning of a stored result changes.
const FORMAT: &str = "lemmatree-5";
const DEFAULT_LIMIT_MB: u64 = 500;
/// What a file takes on disk, at least.
const BLOCK: u64 = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, serde::Deserialize)]
pub enum Caching {
    #[default]
    On,
    /// Prove again, and store the new results.
    Refresh,
    Off,
}

pub struct Cache {
    folder: PathBuf,
    caching: Caching,
    written: AtomicU64,
    fault: OnceLock<String>,
}

pub struct Usage {
    pub folder: PathBuf,
    pub entries: usize,
    pub bytes: u64,
    pub limit: u64,
}

impl Cache {
    pub fn open(caching: Caching) -> Self {
        let named = std::env::var_os("LEMMATREE_CACHE")
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from);
        let folder = named.unwrap_or_else(|| {
            dirs::cache_dir().unwrap_or_else(std::env::temp_dir).join("lemmatree")
        });
        Self { folder, caching, written: AtomicU64::new(0), fault: OnceLock::new() }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join("entries").join(digest([FORMAT, key]))
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        if self.caching != Caching::On {
            return None;
        }
        let path = self.path(key);
        let text = fs::read_to_string(&path).ok()?;
        let (_, value) =
            text.split_once('\n').filter(|(sum, value)| *sum == digest([key, value]))?;
        // The time of last use decides what is dropped first.
        let _ = fs::File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        serde_json::from_str(value).ok()
    }

    pub fn put(&self, key: &str, value: &impl Serialize) {
        if self.caching == Caching::Off {
            return;
        }
        let write = || -> std::io::Result<()> {
            use std::os::unix::fs::PermissionsExt;
            let value = serde_json::to_string(value)?;
            let folder = self.folder.join("entries");
            fs::create_dir_all(&folder)?;
            let mut file = tempfile::Builder::new()
                .permissions(fs::Permissions::from_mode(0o666))
                .tempfile_in(folder)?;
            file.write_all(format!("{}\n{value}", digest([key, &value])).as_bytes())?;
            file.persist(self.path(key))?;
            self.written.fetch_add((value.len() as u64).next_multiple_of(BLOCK), Ordering::Relaxed);
            Ok(())
        };
        if let Err(cause) = write() {
            let _ = self
                .fault
                .set(format!("the cache in {} cannot be written: {cause}", self.folder.display()));
        }
    }

    /// Why something could not be stored.
    pub fn fault(&self) -> Option<&String> {
        self.fault.get()
    }

    fn entries(&self) -> Vec<(SystemTime, u64, PathBuf)> {
        let entry = |entry: fs::DirEntry| {
            let data = entry.metadata().ok()?;
            Some((data.modified().ok()?, data.len().next_multiple_of(BLOCK), entry.path()))
        };
        fs::read_dir(self.folder.join("entries"))
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(entry)
            .collect()
    }

    pub fn usage(&self) -> Usage {
        let entries = self.entries();
        let bytes = entries.iter().map(|entry| entry.1).sum();
        Usage { folder: self.folder.clone(), entries: entries.len(), bytes, limit: limit() }
    }

    /// Drops the entries used longest ago until the rest fit. Listing a large cache is slow, so a
    /// run that added little skips it if another did it in the last hour.
    pub fn trim(&self) {
        let written = self.written.swap(0, Ordering::Relaxed);
        let stamp = self.folder.join("trimmed");
        if written == 0 || (written < limit() / 100 && is_recent(&stamp)) {
            return;
        }
        let _ = fs::write(&stamp, "");
        let mut entries = self.entries();
        entries.sort_by(|a, b| b.cmp(a));
        let mut kept = 0;
        for (_, bytes, path) in entries {
            kept += bytes;
            if kept > limit() {
                let _ = fs::remove_file(path);
            }
        }
    }

    /// Removes what lemmatree stored, and nothing else that the folder may hold.
    pub fn clear(&self) -> Result<()> {
        let is_ours = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.starts_with(".tmp")
                || (name.len() == 32 && name.chars().all(|c| c.is_ascii_hexdigit()))
        };
        for (.., path) in self.entries().into_iter().filter(|entry| is_ours(&entry.2)) {
            match fs::remove_file(&path) {
                Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => {
                    return Err(Error::file(&path, format!("cannot remove it: {cause}")));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn is_recent(stamp: &Path) -> bool {
    let age = fs::metadata(stamp)
        .and_then(|data| data.modified())
        .ok()
        .and_then(|time| time.elapsed().ok());
    age.is_some_and(|age| age < Duration::from_secs(3600))
}

fn limit() -> u64 {
    let megabytes = std::env::var("LEMMATREE_CACHE_MB").ok().and_then(|text| text.parse().ok());
    megabytes.unwrap_or(DEFAULT_LIMIT_MB).saturating_mul(1 << 20)
}
