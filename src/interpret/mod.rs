//! Runs a function or tries a lemma on concrete inputs, and checks its ACSL on the way.
//!
//! It is pure and seeded. Numbers are exact. What it cannot compute exactly is unknown, and never
//! true or false: a union, a cast between pointers, a symbol with no definition, a quantifier with
//! no bounds. Nothing here can make a node green.

mod arithmetic;
mod builtins;
mod code;
mod contract;
mod execute;
mod expression;
mod facts;
mod forget;
mod inputs;
mod locations;
mod logic;
mod memory;
mod quantifier;
mod repair;
mod run;
mod shape;
mod show;
mod state;
#[cfg(test)]
mod tests;
mod trial;
mod value;

pub use run::{Interpreter, LoopHead};
pub use trial::{Broken, End, Fault, Forget, Machine, Run, Trial, Unknowns, Violation};
