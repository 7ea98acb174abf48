//! Reads a problem exactly and prepares it for the solver. It knows nothing of C or provers.
//!
//! `read` turns a file into a [`Model`], in rationals, and `design` rounds that to the [`Design`]
//! that a solver's checker reads. For a linear program, `system` writes the model as rows of
//! integers, `simplex` settles it exactly, and `prepare` reduces it to a [`Plan`] for the paper's
//! method. [`Problem`] holds as much of this as suits a problem.

mod condense;
mod control;
mod convexity;
mod design;
mod exact;
mod expand;
mod limits;
mod model;
mod mpc;
pub mod number;
mod plan;
mod prepare;
mod prepared;
mod read;
mod settle;
mod simplex;
mod system;

use std::path::Path;

use crate::error::Result;
pub use design::{Design, OPEN, Quadratic, Stages};
pub use model::{Constraint, Model, Range};
pub use mpc::Mpc;
pub use plan::*;
pub use prepare::Barrier;
pub use prepared::{Blueprint, Exact, Problem};
pub use read::{is_problem, parse};
pub use settle::{Check, Refusal, Settled};

/// The problem that opens when no target is given, as its file name and text.
pub const DEFAULT_SAMPLE: (&str, &str) =
    ("diet.yaml", include_str!("../../sample-problems/diet.yaml"));

pub fn load(path: &Path) -> Result<Problem> {
    prepare(path, read(path)?)
}

/// Like [`load`], for text that is already decoded.
#[cfg(test)]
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
    Problem::new(path, model)
}

#[cfg(test)]
mod tests;
