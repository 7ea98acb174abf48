//! Looks for contradictions in what is assumed, and for code that cannot be reached.
//! Finding none does not show that there is none.

mod axioms;
mod branches;
mod contracts;
mod instances;
mod probes;
mod suspects;

use super::narrow::{Scope, narrow};
use crate::error::Error;
use crate::interpret::{Interpreter, Machine};
use crate::program::EntryId;
use crate::prover::schedule::Session;

/// A function with more callees than this is not run.
const MOST_CALLEES: usize = 50;

/// Marks the causes of each contradiction found, and says whether the search ran to its end.
pub fn search(session: &Session) -> bool {
    let outcome = if session.context.has_z3() {
        (axioms::search(session))
            .and_then(|()| contracts::search(session))
            .map(|()| branches::search(session))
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

/// Runs of a function clear most of its points at no cost in processes.
fn interpreter<'a>(session: &Session<'a>, entry: EntryId) -> Option<Interpreter<'a>> {
    let Session { context, entries, .. } = *session;
    entries.function(entry).filter(|&own| entries.program.callees(own).len() <= MOST_CALLEES)?;
    let machine = Machine::new(&context.settings, entries, entry);
    Interpreter::new(&entries.program, entries.list[entry].subject, machine)
}
