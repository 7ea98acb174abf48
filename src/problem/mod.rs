//! Reads a problem exactly and prepares it for the solver. It knows nothing of C or provers.

mod plan;

pub use plan::*;
