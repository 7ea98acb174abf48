//! Watches the folders of a target's files, so that a save by rename is seen like any other.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crossbeam_channel::Receiver;
use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// A new file of one of these kinds may be a missing header, a new unit or new settings.
const KINDS: [&str; 6] = ["c", "h", "i", "acsl", "yaml", "json"];

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    pub changes: Receiver<PathBuf>,
    paths: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
    /// Some folder could not be watched, so its files have to be looked at from time to time.
    pub is_blind: bool,
}

impl Watch {
    pub fn new() -> Self {
        let (sender, changes) = crossbeam_channel::unbounded();
        let handle = move |event: notify::Result<notify::Event>| {
            let is_change = |event: &notify::Event| match event.kind {
                EventKind::Access(kind) => kind == AccessKind::Close(AccessMode::Write),
                kind => !matches!(kind, EventKind::Modify(ModifyKind::Metadata(_))),
            };
            for path in event.into_iter().filter(is_change).flat_map(|event| event.paths) {
                let _ = sender.send(path);
            }
        };
        let watcher = notify::recommended_watcher(handle).ok();
        let changes = if watcher.is_some() { changes } else { crossbeam_channel::never() };
        Self { watcher, changes, paths: BTreeSet::new(), folders: BTreeSet::new(), is_blind: false }
    }

    /// Adds files and folders. Those added earlier stay, since a broken target names fewer.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.paths.extend(std::fs::canonicalize(&path));
            self.paths.insert(path);
        }
        let folder = |path: &PathBuf| {
            if path.is_dir() { Some(path.clone()) } else { path.parent().map(Path::to_path_buf) }
        };
        self.folders.extend(self.paths.iter().filter_map(folder));
        self.is_blind = false;
        // A folder that was removed and made again has to be watched again.
        for folder in &self.folders {
            let is_watched = self
                .watcher
                .as_mut()
                .is_some_and(|watcher| watcher.watch(folder, RecursiveMode::NonRecursive).is_ok());
            self.is_blind |= !is_watched && folder.is_dir();
        }
    }

    pub fn matters(&self, path: &Path) -> bool {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_source = path
            .extension()
            .is_some_and(|own| KINDS.iter().any(|kind| own.eq_ignore_ascii_case(kind)));
        self.paths.contains(path) || self.folders.contains(path) || (is_source && !is_hidden)
    }
}
