//! Finds names, statements and insertion points in annotated C. It starts no process.

pub mod formula;

mod body;
mod clause;
mod founded;
mod inductive;
mod items;
mod lexer;
mod logic;
mod outline;
mod program;
mod reach;
#[cfg(test)]
mod tests;

pub use body::statement_end;
pub use clause::{Clause, ClauseKind, Mode};
pub use lexer::Class;
pub use outline::*;
pub use program::*;
