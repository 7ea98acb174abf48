//! Reads a problem exactly and prepares it for the solver. It knows nothing of C or provers.
//!
//! `read` turns a file into a [`Model`], in rationals. `system` writes that as rows of integers,
//! `simplex` settles it exactly, and `prepare` reduces it to a [`Plan`], in doubles. Floating point
//! only ever guesses or scales: what is feasible, bounded or an equality is decided exactly.

mod condense;
mod control;
mod convexity;
mod exact;
mod expand;
mod limits;
mod model;
mod mpc;
pub mod number;
mod plan;
mod prepare;
mod read;
mod settle;
mod simplex;
mod system;

use std::path::Path;

use crate::error::{Error, Result};
pub use model::{Constraint, Model, Range};
pub use mpc::Mpc;
pub use plan::*;
pub use prepare::Barrier;
pub use read::{is_problem, parse};
pub use settle::{Check, Settled};

/// The problem that opens when no target is given, as its file name and text.
pub const DEFAULT_SAMPLE: (&str, &str) =
    ("diet.yaml", include_str!("../../sample-problems/diet.yaml"));

/// A problem that has an optimum, ready for the generator.
pub struct Problem {
    pub model: Model,
    /// The exact facts that a solver's answer is checked against.
    pub settled: Settled,
    pub plan: Plan,
    /// What the reduction did that the user may want to know.
    pub notes: Vec<String>,
}

impl Problem {
    pub fn new(path: &Path, model: Model, settled: Settled) -> Result<Self> {
        let (plan, notes) =
            prepare::plan(&model, &settled).map_err(|cause| Error::file(path, cause))?;
        Ok(Self { model, settled, plan, notes })
    }
}

pub fn load(path: &Path) -> Result<Problem> {
    prepare(path, read(path)?)
}

/// Like [`load`], for text that is already decoded.
pub fn from_text(path: &Path, text: &str) -> Result<Problem> {
    prepare(path, parse(path, text)?)
}

/// Like [`prepare`], for calls with other parameters: the file's own need have no optimum.
pub fn prepare_for_calls(path: &Path, model: Model) -> Result<Problem> {
    prepare(path, model.clone())
        .or_else(|refusal| Problem::with(path, model, None).or(Err(refusal)))
}

/// Reads a problem without solving or preparing it.
pub fn read(path: &Path) -> Result<Model> {
    parse(path, &read::text(path)?)
}

pub fn prepare(path: &Path, model: Model) -> Result<Problem> {
    let model = model.condensed().map_err(|cause| Error::file(path, cause))?;
    let settled = Settled::new(&model).map_err(|refusal| Error::file(path, refusal))?;
    Problem::new(path, model, settled)
}

#[cfg(test)]
mod tests;
