//! Has WP make the goals of some entries, from a slice of the normalised program.

pub mod goals;
mod job;
mod mend;
pub mod names;
mod slice;
pub mod typing;

pub use job::{Export, Goals, WpJob};
pub use slice::Instrumentation;
