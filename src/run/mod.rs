//! Compiles and runs a generated solver, and checks its answer.

pub mod plot;
mod program;
mod simulate;
mod solve;
mod trace;

pub use program::{Answer, Build, Program, Start, Status};
pub use simulate::{Noise, Simulation, simulate};
pub use solve::{Solution, call, judge};
pub use trace::*;
