//! Builds the tree's nodes from the sources and from what has been proved so far.

mod edges;
mod labels;
mod memory;
mod nodes;
mod skipped;
mod trust;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

pub use labels::Labels;

use super::about::About;
use super::index::Index;
use super::record::Record;
use super::rig::Rig;
use super::smt::Premises;
use crate::trust::{NodeId, Node};

/// All that a run has found out, by entry.
#[derive(Clone)]
pub struct State {
    pub records: Vec<Option<Arc<Record>>>,
    pub started: Vec<bool>,
    pub needs: Vec<HashMap<About, Arc<Needs>>>,
    /// The ids of the causes of a contradiction, each with a note.
    pub guilty: BTreeMap<String, String>,
}

/// What the goals of one part were proved from when they were narrowed.
pub struct Needs {
    /// The claims that could be switched off. Any other in scope may have been used.
    pub marks: Arc<BTreeSet<usize>>,
    pub premises: Premises,
    /// They were proved again from these premises alone, after minimising them.
    pub exact: bool,
}

impl State {
    /// A cause of several contradictions keeps the note of the first.
    pub fn accuse(&mut self, ids: &[&str], note: &str) {
        for id in ids {
            self.guilty.entry(id.to_string()).or_insert_with(|| note.to_string());
        }
    }

    pub fn new(entries: usize) -> Self {
        Self {
            records: vec![None; entries],
            started: vec![false; entries],
            needs: vec![HashMap::new(); entries],
            guilty: BTreeMap::new(),
        }
    }
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// The entry whose goals each node holds.
    pub entries: Vec<Option<usize>>,
    /// The node that stands for a claim when it is a hypothesis.
    pub of_claim: Vec<Option<NodeId>>,
    pub of_fact: Vec<Option<NodeId>>,
    pub of_function: Vec<Option<NodeId>>,
    pub of_part: HashMap<(usize, About), NodeId>,
    /// For each entry, what all its goals take for granted.
    granted: Vec<Vec<NodeId>>,
}

/// What stays the same while a run's verdicts come in.
pub struct Plan {
    labels: Labels,
    trust: trust::Trust,
    /// Until its verdict comes, a contract shows every lemma and axiom in scope.
    wide: bool,
}

impl Plan {
    pub fn new(index: &Index, labels: Labels, rig: Option<&Rig>, wide: bool) -> Self {
        Self { labels, trust: trust::Trust::new(index, rig), wide }
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn warnings(&self) -> &[String] {
        &self.trust.warnings
    }

    pub fn graph(&self, index: &Index, state: &State) -> Graph {
        let mut graph = nodes::build(index, self, state);
        edges::link(index, self, state, &mut graph);
        graph
    }
}

/// Just the nodes that the targets rest on.
pub fn restrict(nodes: Vec<Node>, targets: &[NodeId]) -> Vec<Node> {
    let kept = reachable(&nodes, targets);
    let moved = |ix: NodeId| kept.binary_search(&ix).ok();
    let renumber = |(ix, node): (NodeId, Node)| {
        moved(ix)?;
        Some(Node {
            uses: node.uses.iter().filter_map(|&used| moved(used)).collect(),
            owner: node.owner.and_then(moved),
            ..node
        })
    };
    nodes.into_iter().enumerate().filter_map(renumber).collect()
}

/// The targets and all that they use, in order.
pub fn reachable(nodes: &[Node], targets: &[NodeId]) -> Vec<NodeId> {
    let mut seen = vec![false; nodes.len()];
    let mut stack = targets.to_vec();
    while let Some(ix) = stack.pop() {
        if !std::mem::replace(&mut seen[ix], true) {
            stack.extend(nodes[ix].uses.iter());
        }
    }
    (0..nodes.len()).filter(|&ix| seen[ix]).collect()
}
