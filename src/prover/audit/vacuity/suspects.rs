//! What both searches share: the facts to try, the values to try them at, and the words for the guilty.

use crate::program::{Premise, Premises};
use crate::trust::{Parts, Status, Tree};

/// The edge values at which a claim is tried, beside the constants in its text.
pub const EDGES: [i64; 3] = [0, 1, -1];
const MOST_CONSTANTS: usize = 5;

/// The lemmas and axioms whose status passes the test.
pub fn facts(nodes: &Parts, tree: &Tree, test: fn(Status) -> bool) -> Premises {
    let facts = nodes
        .of_fact
        .iter_enumerated()
        .filter(|(_, ix)| ix.is_some_and(|ix| test(tree.nodes[ix].status)));
    facts.map(|(fact, _)| Premise::Fact(fact)).collect()
}

/// The edge values, and the first whole constants among some words.
pub fn edge_values<'a>(words: impl Iterator<Item = &'a str>) -> Vec<i64> {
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
pub fn listed(ids: &[&str]) -> String {
    match ids {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => ids.concat(),
    }
}
