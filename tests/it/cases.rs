//! Each folder of `tests/cases/KIND` is a small project. Its `check.sh` says what is right, runs
//! `lemmatree`, and exits with 0 if the two agree. `CASE=name` runs only the cases with that in
//! their names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use crate::support::{BINARY, Output, Scratch, repository};

/// What the script printed, if it failed.
fn run(case: &Path) -> Option<String> {
    let scratch = Scratch::with_shared_cache();
    Output::of(Command::new("cp").arg("-R").arg(case).arg(scratch.path("case"))).exits(0);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = Path::new(BINARY).parent().map(PathBuf::from).into_iter();
    let path = std::env::join_paths(folders.chain(std::env::split_paths(&path))).unwrap();
    let mut command = Command::new("sh");
    command.arg("check.sh").current_dir(scratch.path("case")).envs(scratch.environment());
    let Output { code, stdout, stderr } = Output::of(command.env("PATH", path));
    (code != 0).then(|| format!("{} is wrong:\n{stdout}{stderr}", case.display()))
}

pub fn run_all(kind: &str) {
    let wanted = std::env::var("CASE").unwrap_or_default();
    let folders = std::fs::read_dir(repository("tests/cases").join(kind)).unwrap();
    let cases: Vec<PathBuf> = folders.map(|entry| entry.unwrap().path()).collect();
    assert!(!cases.is_empty());
    let open = Mutex::new(cases.iter().filter(|case| case.to_string_lossy().contains(&wanted)));
    let next = || open.lock().unwrap().next();
    let wrong: Vec<String> = std::thread::scope(|scope| {
        let work = || std::iter::from_fn(next).filter_map(|case| run(case)).collect::<Vec<_>>();
        [scope.spawn(work), scope.spawn(work)].map(|worker| worker.join().unwrap()).concat()
    });
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn projects() {
    run_all("projects");
}

#[test]
fn trust() {
    run_all("trust");
}
