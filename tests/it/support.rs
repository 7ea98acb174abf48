//! Running the binary in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lemmatree");

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A cache for the tests that prove a whole solver. `make test` starts it empty.
pub fn shared_cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// Held by a test while it proves a solver, so that two do not make the same proof side by side.
pub fn turn_to_prove_a_solver() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The unrefined sample with its whole proof. The tests of an LP's proof share its verdicts.
pub fn refined_sample() -> String {
    let problem = std::fs::read_to_string(repository("sample-problems/unrefined.yaml")).unwrap();
    problem.split_once("omit:").unwrap().0.into()
}

/// A working folder with a cache and a configuration of its own.
pub struct Scratch {
    folder: tempfile::TempDir,
    cache: PathBuf,
}

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let cache = folder.path().join(".cache");
        Self { folder, cache }
    }

    pub fn with_shared_cache() -> Self {
        Self { cache: shared_cache(), ..Self::new() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a file of the repository here, under its own name.
    pub fn copy(&self, path: &str) -> PathBuf {
        let from = repository(path);
        self.write(from.file_name().unwrap().to_str().unwrap(), std::fs::read(&from).unwrap())
    }

    pub fn environment(&self) -> [(&'static str, PathBuf); 2] {
        [("LEMMATREE_CACHE", self.cache.clone()), ("XDG_CONFIG_HOME", self.path(".config"))]
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.folder.path()).envs(self.environment());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        Output::of(&mut self.command(arguments))
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let code = output.status.code().unwrap_or(-1);
        Self { code, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| {
            panic!("{cause}\nstdout:\n{}\nstderr:\n{}", self.stdout, self.stderr)
        })
    }
}

#[track_caller]
pub fn node<'a>(report: &'a Value, id: &str) -> &'a Value {
    let nodes = report["nodes"].as_array().unwrap();
    nodes.iter().find(|node| node["id"] == id).unwrap_or_else(|| {
        panic!(
            "no node {id} among {:?}",
            nodes.iter().map(|n| n["id"].as_str().unwrap()).collect::<Vec<_>>()
        )
    })
}

#[track_caller]
pub fn status<'a>(report: &'a Value, id: &str) -> &'a str {
    node(report, id)["status"].as_str().unwrap()
}

/// Of the Frama-C that the PATH chooses.
pub fn major_version() -> u32 {
    let version = Output::of(Command::new("frama-c").arg("-version")).stdout;
    version.split(['.', '~']).next().unwrap().parse().unwrap()
}
