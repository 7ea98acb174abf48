//! The proof file. Every change locks it, reads it again and replaces it whole, so that neither
//! an edit by hand nor another instance's step is lost.

mod history;
mod layout;

use std::fs::File;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Step;
use crate::cache::{Cache, Caching};
use crate::error::{Error, Result};
use crate::project::Target;
use crate::{text, yaml};
use history::{Change, History};

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    #[serde(rename = "format")]
    _format: String,
    steps: Option<Vec<Step>>,
}

#[derive(Clone, Debug)]
pub struct Store {
    path: PathBuf,
    /// Where undo and redo are remembered. It is no part of the proof, and may be lost.
    history: PathBuf,
}

impl Store {
    pub fn of(target: &Target) -> Self {
        Self::new(&target.proof_file(), Cache::open(Caching::On).folder())
    }

    fn new(path: &Path, cache: &Path) -> Self {
        let key = blake3::hash(path.as_os_str().as_encoded_bytes()).to_hex();
        let history = cache.join("history").join(format!("{}.json", &key[..32]));
        let here = std::env::current_dir().unwrap_or_default();
        Self { path: path.strip_prefix(here).unwrap_or(path).into(), history }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn read(&self) -> Result<Vec<Step>> {
        parse(&self.path, &self.text()?)
    }

    fn text(&self) -> Result<String> {
        if self.path.exists() { text::read(&self.path) } else { Ok(String::new()) }
    }

    /// Changes the steps as they are now on disk, as one action to undo.
    fn change(&self, change: impl FnOnce(&mut Vec<Step>) -> Result<()>) -> Result<()> {
        self.locked(|steps, history| {
            let before = steps.clone();
            change(steps)?;
            if *steps != before {
                history.record(Change::between(&before, steps));
            }
            Ok(())
        })
    }

    pub fn add(&self, added: Vec<Step>) -> Result<()> {
        self.change(|steps| {
            steps.extend(added);
            Ok(())
        })
    }

    /// Steps are found by what they say, since their positions may have changed.
    pub fn remove(&self, removed: &[Step]) -> Result<()> {
        self.change(|steps| {
            for step in removed {
                let at = steps.iter().rposition(|known| known == step).ok_or_else(|| {
                    Error::file(
                        &self.path,
                        format!("it no longer has the step `{}`", step.summary()),
                    )
                })?;
                steps.remove(at);
            }
            Ok(())
        })
    }

    /// Takes back the last action, or with none remembered the last step. Says what it did.
    pub fn undo(&self) -> Result<String> {
        self.locked(|steps, history| history.undo(steps))
    }

    pub fn redo(&self) -> Result<String> {
        self.locked(|steps, history| history.redo(steps))
    }

    fn locked<T>(&self, act: impl FnOnce(&mut Vec<Step>, &mut History) -> Result<T>) -> Result<T> {
        let _lock = self.lock()?;
        let text = self.text()?;
        let before = parse(&self.path, &text)?;
        let (mut steps, mut history) = (before.clone(), History::read(&self.history));
        let result = act(&mut steps, &mut history)?;
        if steps != before {
            let kept = layout::rewrite(&text, &before, &steps)?;
            let is_faithful = parse(&self.path, &kept).is_ok_and(|read| read == steps);
            let text = if is_faithful { kept } else { layout::rewrite("", &[], &steps)? };
            text::write_atomic(&self.path, text.as_bytes())?;
            history.write(&self.history);
        }
        Ok(result)
    }

    /// Locks the folder, since the file itself is replaced and may not exist yet.
    fn lock(&self) -> Result<File> {
        let folder = self.path.parent().filter(|path| !path.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let file = File::open(folder).map_err(|cause| Error::file(folder, cause))?;
        // SAFETY: the descriptor is open. Where a file system has no locks, as some network ones
        // do, the change is still made on a fresh reading.
        unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX) };
        Ok(file)
    }
}

fn parse(path: &Path, text: &str) -> Result<Vec<Step>> {
    /// Read first, since another format may have other keys.
    #[derive(Deserialize)]
    struct Version {
        format: String,
    }
    if text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#')) {
        return Ok(Vec::new());
    }
    let Version { format } = yaml::from_str(path, text)?;
    if format.trim().parse() != Ok(f64::from(FORMAT)) {
        return Err(Error::file(
            path,
            format!("it has format {format}, and this lemmatree reads format {FORMAT}"),
        ));
    }
    Ok(yaml::from_str::<Content>(path, text)?.steps.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::refine::How;

    fn scratch() -> (tempfile::TempDir, Store) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(&folder.path().join("a.c.proof.yaml"), &folder.path().join("cache"));
        (folder, store)
    }

    fn add(store: &Store, goal: &str) {
        let step = Step::new(goal, How::Assert("\\forall integer i; i: #1\n> 'a'".into()));
        store.add(vec![step]).unwrap();
    }

    fn goals(store: &Store) -> String {
        store.read().unwrap().into_iter().map(|step| step.goal).collect()
    }

    #[test]
    fn comments_and_steps_written_by_hand_are_kept() {
        let (_folder, store) = scratch();
        let hand = "# mine\nsteps:\n  # why\n  - {goal: h, split: parts}  # so\n";
        std::fs::write(store.path(), format!("{hand}format: 1\n")).unwrap();
        add(&store, "a");
        assert!(store.text().unwrap().starts_with(hand));
        assert_eq!(goals(&store), "ha");
    }

    #[test]
    fn undo_takes_back_its_own_change_and_no_other() {
        let (_folder, store) = scratch();
        ["a", "b", "c"].iter().for_each(|goal| add(&store, goal));
        store.remove(&store.read().unwrap()[1..2]).unwrap();
        std::fs::write(store.path(), store.text().unwrap() + "- goal: h\n  use: x\n").unwrap();
        let undone = [(); 2].map(|()| store.undo().map(|_| goals(&store)).unwrap());
        assert_eq!(undone, ["abch", "abh"]);
        let redone = [(); 2].map(|()| store.redo().map(|_| goals(&store)).unwrap());
        assert_eq!(redone, ["abch", "ach"]);
        assert!(store.redo().is_err());
    }

    #[test]
    fn writers_at_once_lose_nothing() {
        let (_folder, store) = scratch();
        std::thread::scope(|scope| {
            for writer in 0..4 {
                let store = &store;
                scope.spawn(move || (0..5).for_each(|step| add(store, &format!("{writer}{step}"))));
            }
        });
        assert_eq!(store.read().unwrap().len(), 20);
    }

    #[test]
    fn a_file_that_cannot_be_read_is_left_alone() {
        let (_folder, store) = scratch();
        for (text, cause) in [
            ("format: 2\nother: 1\n", "format 2"),
            ("format: 1\nsteps:\n- goal: a\n", "exactly one"),
            ("format: 1\nsteps:\n- goal: a\n  aply: b\n", "aply"),
        ] {
            std::fs::write(store.path(), text).unwrap();
            let error = store.add(vec![Step::new("a", How::Parts)]).unwrap_err().to_string();
            assert!(error.contains(cause) && error.contains("a.c.proof.yaml"), "{error}");
            assert_eq!(store.text().unwrap(), text);
        }
    }
}
