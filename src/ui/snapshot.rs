//! A tree with all that takes a pass over it worked out, away from the thread that draws.

use std::sync::Arc;

use super::fuzzy::Ids;
use super::outline::{self, Entry};
use super::ways;
use crate::report::timing::{self, Spent};
use crate::report::words::{self, Verdict};
use crate::trust::{Counts, Kind, NodeId, Tree};

pub struct Snapshot {
    pub tree: Arc<Tree>,
    pub ids: Ids,
    pub counts: Counts,
    pub verdict: Verdict,
    pub headline: String,
    pub contradictions: &'static str,
    /// The nodes that are red by their own fault.
    pub reds: Vec<NodeId>,
    pub causes: Vec<Option<NodeId>>,
    pub tops: Vec<Entry>,
    pub assumptions: Vec<Vec<NodeId>>,
    pub unused: Vec<NodeId>,
    pub by_function: Vec<Spent>,
    pub by_class: Vec<Spent>,
    /// How many nodes have goals of their own, and how many of them wait for a verdict.
    pub claims: usize,
    pub pending: usize,
    pub weights: Vec<f64>,
    pub main_line: Vec<NodeId>,
    /// The node above each on its way from the top, through contracts where there is a choice.
    parents: Vec<Option<NodeId>>,
    /// The way to some red node passes through it.
    above_red: Vec<bool>,
}

impl Snapshot {
    pub fn new(tree: Arc<Tree>) -> Self {
        let reds: Vec<NodeId> =
            (0..tree.nodes.len()).filter(|&ix| tree.nodes[ix].own.is_red()).collect();
        let (parents, weights) = (ways::parents(&tree), ways::weights(&tree));
        let mut above_red = vec![false; tree.nodes.len()];
        for &red in &reds {
            let mut next = Some(red);
            while let Some(ix) = next.filter(|&ix| !above_red[ix]) {
                above_red[ix] = true;
                next = parents[ix];
            }
        }
        Self {
            ids: Ids::new(&tree),
            counts: tree.counts(),
            verdict: Verdict::of(&tree),
            headline: words::headline(&tree),
            contradictions: words::contradictions(&tree),
            causes: words::causes(&tree),
            tops: outline::tops(&tree, |ix| parents[ix].is_none(), |ix| above_red[ix]),
            assumptions: tree.all_assumptions(),
            unused: tree.unused(),
            by_function: timing::by_function(&tree),
            by_class: timing::by_class(&tree),
            claims: tree
                .nodes
                .iter()
                .filter(|node| node.own.is_pending() || !node.goals.is_empty())
                .count(),
            pending: tree.nodes.iter().filter(|node| node.own.is_pending()).count(),
            main_line: ways::main_line(&tree, &weights),
            weights,
            tree,
            reds,
            parents,
            above_red,
        }
    }

    /// The way to `ix` from the top of the outline.
    pub fn path_to(&self, ix: NodeId) -> Vec<NodeId> {
        let mut path: Vec<NodeId> =
            std::iter::successors(Some(ix), |&at| self.parents[at]).collect();
        path.reverse();
        path
    }

    /// What is listed under `ix`.
    pub fn entries(&self, ix: NodeId) -> Vec<Entry> {
        let next = self.main_line.windows(2).find(|pair| pair[0] == ix).map(|pair| pair[1]);
        // Of its callees' contracts, the one that carries the proof stays out of the count.
        let is_contract = |&used: &NodeId| self.tree.nodes[used].kind == Kind::Contract;
        let contracts = self.tree.nodes[ix].uses.iter().copied().filter(is_contract);
        let next =
            next.or_else(|| contracts.min_by(|&a, &b| self.weights[b].total_cmp(&self.weights[a])));
        outline::under(&self.tree, ix, |used| self.leads_to_red(ix, used) || next == Some(used))
    }

    /// The edge is on the way from the top to a red node.
    pub fn leads_to_red(&self, from: NodeId, to: NodeId) -> bool {
        self.above_red[to] && self.parents[to] == Some(from)
    }

    /// The assumptions that `ix` rests on, each as a path.
    pub fn assumptions_of(&self, ix: NodeId) -> Vec<Vec<NodeId>> {
        if self.assumptions.is_empty() { Vec::new() } else { self.tree.assumptions(&[ix]) }
    }
}
