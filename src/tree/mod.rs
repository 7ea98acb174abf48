//! The proof tree and the rule for green. Pure data: no files, no processes.

mod node;
mod query;
mod status;

pub use node::*;
pub use query::*;
