//! All that the program alone says of a proof, and the tree that it makes with some evidence.

use std::collections::HashMap;
use std::sync::Arc;

use index_vec::IndexVec;

use super::evidence::{Evidence, GoalTarget};
use super::node::{Node, NodeId};
use super::query::reachable;
use super::rules::{self, Findings};
use super::verdict::{Phase, Tree};
use super::{edges, nodes};
use crate::program::{ClaimId, Entries, EntryId, FactId, FunctionId, Labels, Meanings};
use crate::project::{Assumed, Sources};

/// What stays the same while a run's verdicts come in.
pub struct Plan<'a> {
    pub entries: &'a Entries,
    pub labels: &'a Labels,
    pub(super) assumed: &'a [Assumed],
    pub(super) findings: IndexVec<EntryId, Findings>,
    pub(super) meanings: Meanings<'a>,
    /// Until its verdict comes, a contract shows every lemma and axiom in scope.
    pub shows_scope: bool,
}

/// The node that stands for each thing of the program.
#[derive(Default)]
pub struct Parts {
    /// The entry whose goals each node holds.
    pub entries: Vec<Option<EntryId>>,
    /// The node that stands for a claim when it is a hypothesis.
    pub of_claim: IndexVec<ClaimId, Option<NodeId>>,
    pub of_fact: IndexVec<FactId, Option<NodeId>>,
    pub of_function: IndexVec<FunctionId, Option<NodeId>>,
    pub of_target: HashMap<(EntryId, GoalTarget), NodeId>,
    /// For each entry, what all its goals take for granted.
    pub(super) granted: IndexVec<EntryId, Vec<NodeId>>,
}

impl<'a> Plan<'a> {
    pub fn new(entries: &'a Entries, labels: &'a Labels, sources: &'a Sources) -> Self {
        Self {
            entries,
            labels,
            assumed: &sources.assumed,
            findings: rules::examine(entries, sources),
            meanings: Meanings::new(entries, &sources.settings),
            shows_scope: true,
        }
    }

    /// The whole tree, with the node of each thing of the program.
    pub fn survey(&self, evidence: &Evidence) -> (Tree, Parts) {
        let (nodes, parts) = self.nodes(evidence);
        (Tree::link(nodes, Phase::Checking), parts)
    }

    /// The nodes with these ids and all that they rest on; with no id, the whole tree.
    pub fn tree(&self, evidence: &Evidence, only: &[String], phase: Phase) -> Tree {
        let mut nodes = self.nodes(evidence).0;
        if !only.is_empty() {
            nodes = restrict(nodes, only);
        }
        let mut tree = Tree::link(nodes, phase);
        tree.sources = Arc::clone(&self.labels.sources);
        tree.warnings.clone_from(&self.labels.warnings);
        if self.findings.iter().any(|findings| findings.has_from) {
            let warning = "WP checks what an `assigns` clause writes, but not its `\\from` part";
            tree.warnings.push(warning.into());
        }
        tree
    }

    fn nodes(&self, evidence: &Evidence) -> (Vec<Node>, Parts) {
        let (mut nodes, parts) = nodes::build(self, evidence);
        edges::link(self, evidence, &parts, &mut nodes);
        (nodes, parts)
    }
}

fn restrict(nodes: Vec<Node>, only: &[String]) -> Vec<Node> {
    let targets: Vec<NodeId> =
        (0..nodes.len()).filter(|&ix| only.contains(&nodes[ix].id)).collect();
    let kept = reachable(&nodes, &targets);
    let moved = |ix: NodeId| kept.binary_search(&ix).ok();
    let nodes = nodes.into_iter().enumerate().filter(|&(ix, _)| moved(ix).is_some());
    nodes
        .map(|(_, node)| Node {
            uses: node.uses.iter().filter_map(|&used| moved(used)).collect(),
            owner: node.owner.and_then(moved),
            ..node
        })
        .collect()
}
