//! Compiles and runs a generated solver, and checks its answer.

mod trace;

pub use trace::*;
