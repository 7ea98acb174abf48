//! Proof jobs through GNU parallel, run locally, and through a real Slurm on loopback.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::{FERMAT, SQUARE, eventually, processes, signal};
use crate::support::{BINARY, Output, Scratch, repository, status};

/// Proves through an engine that loses the first job, then cancels a long proof.
fn exercise(scratch: &Scratch, engine: &str, is_idle: &dyn Fn() -> bool) {
    let command = |arguments: &[&str]| {
        let mut command =
            scratch.command(&[&["prove", "--engine", engine, "--no-cache"], arguments].concat());
        command
            .env("SLURM_CONF", scratch.path("slurm/slurm.conf"))
            .env("PARALLEL_HOME", scratch.path(""));
        command.env("LOST", scratch.path("lost")).env("REAL_WORKER", BINARY);
        command
    };
    scratch.write(
        "a.c",
        format!("{SQUARE}/*@ check lemma wrong: \\forall integer n; n * n > n; */\n"),
    );
    let worker = repository("tests/faults/worker");
    let report = Output::of(&mut command(&["a.c", "--json", "--worker", worker.to_str().unwrap()]))
        .exits(1)
        .json();
    assert_eq!((status(&report, "square"), status(&report, "wrong")), ("proved", "refuted"));
    assert!(scratch.path("lost").exists());

    let error =
        Output::of(&mut command(&["a.c", "--worker", "/no/such/lemmatree"])).exits(3).stderr;
    assert!(error.contains("/no/such/lemmatree"), "{error}");

    scratch.write("hard.c", FERMAT);
    let mut child = command(&["hard.c", "--timeout", "600"]).stderr(Stdio::null()).spawn().unwrap();
    eventually("a worker runs Z3", || processes(scratch).iter().any(|name| name == "z3"));
    signal(&child, libc::SIGINT);
    assert!(!child.wait().unwrap().success());
    eventually("the jobs are cancelled", || processes(scratch).is_empty() && is_idle());
}

#[test]
fn gnu_parallel() {
    exercise(&Scratch::with_shared_cache(), "parallel", &|| true);
}

struct Slurm(Child);

impl Drop for Slurm {
    fn drop(&mut self) {
        // It stops when its input ends, which `wait` brings about.
        self.0.wait().unwrap();
    }
}

#[test]
fn slurm() {
    let scratch = Scratch::with_shared_cache();
    let port = 20_000 + std::process::id() % 5000 * 2;
    let mut node = Command::new(repository("scripts/slurm-node.sh"));
    node.arg(scratch.path("slurm"))
        .arg(port.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut node = Slurm(node.spawn().unwrap());
    let said = BufReader::new(node.0.stdout.take().unwrap()).lines().next();
    assert_eq!(said.expect("Slurm starts").unwrap(), "ready");
    let queue = || {
        Output::of(
            Command::new("squeue")
                .arg("--noheader")
                .env("SLURM_CONF", scratch.path("slurm/slurm.conf")),
        )
        .exits(0)
        .stdout
    };
    exercise(&scratch, "slurm", &|| queue().is_empty());
    assert!(scratch.read("slurm/jobs.txt").contains("Name=lemmatree"));
}
