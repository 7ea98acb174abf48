//! Runs Frama-C and the provers, and is the only reader of their output. It prints nothing.
//!
//! Frama-C makes the goals and we give them to Z3 ourselves, so that each lemma, axiom and
//! assertion can be switched off. Output that is not understood never means proved.

mod about;
mod batch;
mod cache;
mod core;
mod export;
mod frama;
mod graph;
mod index;
mod install;
mod ladder;
mod launch;
mod narrow;
mod output;
mod pool;
mod preprocess;
mod process;
mod record;
mod refute;
mod remote;
mod render;
mod request;
mod retry;
mod rig;
mod run;
mod session;
mod sexp;
mod smt;
mod tools;
mod vacuity;
mod verdicts;
mod warnings;
mod z3;

use std::path::Path;
use std::sync::Arc;

pub use cache::{Cache, Caching};
pub use install::{INSTRUCTIONS, install};
pub use launch::{give_way, launch_if_asked};
pub use process::{Cancel, lock};
pub use remote::{Engine, serve};
pub use request::{Depth, Request, Shard};
pub use run::unknown;
pub use tools::{Finding, examine};

use crate::error::{Error, Result};
use crate::project::Sources;
use crate::trust::Tree;

/// Proves the sources. `on_tree` gets the tree as it fills in, a few times a second at most.
pub fn prove(
    sources: &Sources,
    request: &Request,
    cancel: &Cancel,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
) -> Result<Tree> {
    run::prove(sources, request, cancel, on_tree)
}

/// Has Frama-C read the sources without proving anything. What it refuses is an [`Error::Input`].
pub fn check(sources: &Sources, cancel: &Cancel) -> Result<()> {
    let frama = frama::FramaC::find(cancel)?;
    preprocess::preprocess(sources, &frama, &Cache::open(Caching::On), cancel).map(drop)
}

/// Fails at once if there is no Frama-C to run.
pub fn locate(cancel: &Cancel) -> Result<()> {
    frama::FramaC::find(cancel).map(drop)
}

fn scratch() -> Result<tempfile::TempDir> {
    tempfile::Builder::new()
        .prefix("lemmatree-")
        .tempdir()
        .map_err(|cause| unwritable(&std::env::temp_dir(), cause))
}

fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| unwritable(folder, cause))
}

fn unwritable(folder: &Path, cause: std::io::Error) -> Error {
    Error::Tool(format!(
        "cannot write in {}: {cause}. Make room, or name another folder in TMPDIR.",
        folder.display()
    ))
}
