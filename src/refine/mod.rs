//! The lemma library, the recorded steps, and the sources with those steps applied.

mod how;

pub use how::*;
