//! Proposers. Each looks at a red goal and offers candidates. They may be wild: the search tries
//! them, and a step only ever adds goals.

mod body;
mod fitted;
mod formula;
mod frame;
mod horn;
mod induction;
mod instance;
mod polynomial;
pub mod scalar;
mod shift;
mod subject;
mod variant;
mod weakened;
mod witness;
mod writes;

use std::time::Instant;

pub use body::FromBody;
pub use fitted::Fitted;
pub use formula::{Definitions, distinct, read};
pub use frame::Frames;
pub use horn::Horn;
pub use induction::Induction;
pub use instance::Instances;
pub use polynomial::Polynomial;
pub use shift::Shifts;
pub use subject::Subject;
pub use variant::Variants;
pub use weakened::Weakened;
pub use witness::Witnesses;

use super::How;
use crate::error::Result;
use crate::prover::Trial;
use crate::syntax::term::Term;
use scalar::Code;

pub trait Proposer<Scene> {
    type Offer;

    /// Its candidates, the likeliest or simplest first.
    fn propose(&self, scene: &Scene) -> Result<Vec<Self::Offer>>;
}

/// How many candidates a proposer gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    Likely,
    Wide,
}

/// A function whose loops lack annotations.
#[derive(Clone, Copy)]
pub struct Loops<'a> {
    pub trial: &'a Trial,
    pub subject: &'a Subject<'a>,
    pub code: &'a Code,
    /// The invariants found so far.
    pub known: &'a [Annotation],
    pub deadline: Instant,
}

/// An invariant, a variant or an assigned location, in the names of the normalised program.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Annotation {
    /// The position of its loop in [`Subject::loops`].
    pub at: usize,
    pub term: Term,
}

/// A red lemma or clause.
pub struct Claim<'a> {
    pub definitions: Definitions<'a>,
    pub statement: Term,
    /// The integer variables of the function that it may name.
    pub variables: Vec<Term>,
    /// The lemmas, axioms and preconditions that it may use, with their names.
    pub facts: Vec<(String, Term)>,
}

/// A step, and a formula from which the claim follows by that step.
pub struct Reduction {
    pub how: How,
    pub rest: Term,
}
