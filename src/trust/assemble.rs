//! The tree that a plan makes with some evidence.

use std::sync::Arc;

use super::evidence::Evidence;
use super::node::{ByNode, Node, NodeId};
use super::plan::{Parts, Plan};
use super::query::reachable;
use super::verdict::{Phase, Tree};
use super::{edges, nodes};

impl Plan<'_> {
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

    fn nodes(&self, evidence: &Evidence) -> (ByNode<Node>, Parts) {
        let (mut nodes, parts) = nodes::build(self, evidence);
        edges::link(self, evidence, &parts, &mut nodes);
        (nodes, parts)
    }
}

fn restrict(nodes: ByNode<Node>, only: &[String]) -> ByNode<Node> {
    let targets: Vec<NodeId> = nodes.indices().filter(|&ix| only.contains(&nodes[ix].id)).collect();
    let kept = reachable(&nodes, &targets);
    let moved = |ix: NodeId| kept.binary_search(&ix).ok().map(NodeId::new);
    let nodes = nodes.into_iter_enumerated().filter(|&(ix, _)| moved(ix).is_some());
    nodes
        .map(|(_, node)| Node {
            uses: node.uses.iter().filter_map(|&used| moved(used)).collect(),
            owner: node.owner.and_then(moved),
            ..node
        })
        .collect()
}
