//! A function cut down to its integer variables, which is cheap to run and to reason about.
//! All else that it reads is an unknown value. It only guides the search: WP checks what it finds.

mod code;
mod encode;
mod expression;
mod hull;
mod linear;
mod lower;
mod run;
mod shape;
mod sieve;
mod terms;

pub use code::Code;
pub use encode::{Encoding, PRELUDE, Point};
pub use expression::{Expression, Operator};
pub use hull::Hull;
pub use linear::Linear;
pub use run::Runner;
pub use shape::{Shape, Template};
pub use sieve::{Fact, Sieve};
