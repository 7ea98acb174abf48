//! The work after the verdicts: narrowing edges to what proofs need, and the search for contradictions.

mod core;
pub mod narrow;
pub mod vacuity;
