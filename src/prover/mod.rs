//! Gathers the evidence from which [`crate::trust`] builds the tree. It prints nothing.
//!
//! `read` has Frama-C normalise the sources. `wp` makes goals from slices of that text, and `smt`
//! gives them to Z3, so that each lemma, axiom and assertion can be switched off. `schedule` batches,
//! caches and farms out that work, `refute` looks for counterexamples, and `audit` narrows edges
//! and seeks contradictions. Output that is not understood never means proved.

mod audit;
mod context;
mod examine;
mod export;
mod pool;
mod probes;
mod read;
mod refute;
mod replay;
mod request;
mod run;
mod schedule;
mod smt;
mod strategy;
mod toolchain;
mod trial;
mod warnings;
mod why3;
mod wp;

pub use examine::{Finding, examine};
pub use export::{check_folder, export};
pub use read::preprocessed;
pub use replay::replay;
pub use request::{Depth, Engine, Request, Shard};
pub use run::{check, locate, prove, unknown};
pub use schedule::serve;
pub use smt::{Satisfied, Solver, sexp};
pub use trial::{Obligation, Trial, switch};
pub use why3::{IEEE_DRIVER, Z3_SEEDS};
