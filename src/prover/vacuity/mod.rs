//! Looks for contradictions in what is assumed. Finding none does not show that there is none.

mod axioms;
mod contracts;
mod probes;

use super::graph::Graph;
use super::narrow::narrow;
use super::session::Session;
use super::smt::{Premise, Premises};
use crate::error::Error;
use crate::trust::{Status, Tree};

/// The edge values at which a claim is tried, beside the constants in its text.
const EDGES: [i64; 3] = [0, 1, -1];
const MOST_CONSTANTS: usize = 5;

/// Marks the causes of each contradiction found, and says whether the search ran to its end.
pub fn search(session: &Session) -> bool {
    let outcome = if session.rig.has_z3() {
        axioms::search(session).and_then(|()| contracts::search(session))
    } else {
        Err(Error::Tool("it needs Z3".into()))
    };
    if !session.state().guilty.is_empty() {
        narrow(session, false);
    }
    if let Err(fault) = &outcome {
        session.steer(|course| {
            course.warnings.push(format!("the search for contradictions was cut short: {fault}"))
        });
    }
    outcome.is_ok()
}

/// The lemmas and axioms whose status passes the test.
fn facts(graph: &Graph, tree: &Tree, test: fn(Status) -> bool) -> Premises {
    let passes = |&fact: &usize| graph.of_fact[fact].is_some_and(|ix| test(tree.nodes[ix].status));
    (0..graph.of_fact.len()).filter(passes).map(Premise::Fact).collect()
}

/// The edge values, and the first whole constants among some words.
fn edge_values<'a>(words: impl Iterator<Item = &'a str>) -> Vec<i64> {
    let mut values = EDGES.to_vec();
    // The limits of machine integers would only find overflows.
    for value in words
        .filter_map(|word| word.trim_end_matches(".0").parse::<i64>().ok())
        .filter(|value| value.abs() <= 1_000_000)
    {
        if !values.contains(&value) && values.len() < EDGES.len() + MOST_CONSTANTS {
            values.push(value);
        }
    }
    values
}

/// `a`, `a and b`, `a, b and c`.
fn listed(ids: &[&str]) -> String {
    match ids {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => ids.concat(),
    }
}
