//! Where the provers' time went.

use std::collections::BTreeMap;

use crate::trust::{Goal, Kind, Node, Tree};

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct Spent {
    pub name: String,
    pub goals: usize,
    pub seconds: f64,
}

/// Longest first. A lemma counts as a function of its own.
pub fn by_function(tree: &Tree) -> Vec<Spent> {
    tally(tree, |node, _| match node.owner {
        Some(owner) if node.kind != Kind::Function => &tree.nodes[owner].id,
        _ => &node.id,
    })
}

/// Longest first.
pub fn by_class(tree: &Tree) -> Vec<Spent> {
    tally(tree, |_, goal| goal.class)
}

fn tally<'a>(tree: &'a Tree, key: impl Fn(&'a Node, &'a Goal) -> &'a str) -> Vec<Spent> {
    let mut sums: BTreeMap<&str, (usize, f64)> = BTreeMap::new();
    for node in &tree.nodes {
        for goal in &node.goals {
            let sum = sums.entry(key(node, goal)).or_default();
            *sum = (sum.0 + 1, sum.1 + goal.seconds);
        }
    }
    let spent = |(name, (goals, seconds)): (&str, _)| Spent { name: name.into(), goals, seconds };
    let mut rows: Vec<Spent> = sums.into_iter().map(spent).collect();
    rows.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    rows
}
