//! Looks for contradictions in what is assumed. Finding none does not show that there is none.

mod axioms;
mod contracts;
mod probes;
mod suspects;

use super::narrow::{Scope, narrow};
use crate::error::Error;
use crate::prover::schedule::Session;

/// Marks the causes of each contradiction found, and says whether the search ran to its end.
pub fn search(session: &Session) -> bool {
    let outcome = if session.context.has_z3() {
        axioms::search(session).and_then(|()| contracts::search(session))
    } else {
        Err(Error::Tool("it needs Z3".into()))
    };
    if !session.evidence().guilty.is_empty() {
        narrow(session, Scope::Tainted);
    }
    if let Err(fault) = &outcome {
        session.steer(|course| {
            course.warnings.push(format!("the search for contradictions was cut short: {fault}"))
        });
    }
    outcome.is_ok()
}
