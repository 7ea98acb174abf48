//! Finds, installs, starts and stops Frama-C, Why3 and the provers, and reads what Frama-C prints.
//! It knows nothing of the program that they are run on.

pub mod frama;
pub mod install;
mod launch;
pub mod log;
pub mod messages;
pub mod output;
pub mod process;
mod scratch;

pub use launch::{Limits, give_way, launch_if_asked};
pub use process::{Cancel, lock};
pub use scratch::{scratch, unwritable, write};
