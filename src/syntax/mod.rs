//! The one lexer and the one parser for C and ACSL. It touches no file and starts no process.
//!
//! It reads both what users write, macros and all, and what Frama-C prints. Only the second
//! decides anything: the user's text is read to show it and to place steps in it.
//!
//! [`scan`] finds the items of a text. Their statements, declarations and terms are parsed when
//! they are asked for, so a large project costs little more than its tokens.

mod clause;
pub mod declaration;
mod item;
mod lexer;
mod logic;
mod outline;
mod scan;
pub mod statement;
pub mod term;
#[cfg(test)]
mod tests;

pub use clause::{Clause, ClauseKind, Mode};
pub use declaration::{Declarator, Type};
pub use item::*;
pub use lexer::{Class, Language};
pub use outline::*;
pub use scan::scan;
