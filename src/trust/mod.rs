//! The trusted core: turns the program and the provers' evidence into nodes, edges, assumptions
//! and the verdict. It is pure: no files, no processes.
//!
//! Read `verdict` first. It is the only place where anything becomes `Proved`. `nodes` and `edges`
//! say what there is to prove and what each proof may have used. `rules` and `memory` list what WP
//! takes for granted, and `steps` checks that a step left the program as it was.

mod assemble;
mod edges;
mod evidence;
mod memory;
mod node;
mod nodes;
mod plan;
mod pool;
mod query;
mod rules;
mod steps;
#[cfg(test)]
mod tests;
mod verdict;

pub use edges::assumed_beside;
pub use evidence::*;
pub use memory::heap_covers_globals;
pub use node::*;
pub use plan::{Parts, Plan};
pub use query::*;
pub use steps::validate;
pub use verdict::{Graph, Phase, Tree};

pub use crate::program::{Place, Source};
