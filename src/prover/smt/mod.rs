//! Goals as SMT-LIB, with the user's facts marked so that each can be left out, and Z3 to decide them.

mod other;
mod problem;
pub mod sexp;
mod z3;

pub use other::OtherProver;
pub use problem::{Form, MARK, Names, Problem, core, query};
pub use z3::{DEFAULT_SEED, Effort, Outcome, Reply, Z3};
