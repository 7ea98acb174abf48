//! The proof tree and the rule for green. Pure data: no files, no processes.

mod assumed;
mod edges;
mod node;
mod query;
mod status;

pub use assumed::{Assumed, assume};
pub use edges::{EdgePool, Edges};
pub use node::*;
pub use query::*;
