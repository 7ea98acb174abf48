//! Questions about a tree: its counts, and what rests on what.

use std::collections::VecDeque;

use super::node::{Kind, Node, NodeId, Status};
use super::verdict::Graph;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub total: usize,
    pub proved: usize,
    pub cached: usize,
    pub failed: usize,
}

impl Graph {
    pub fn find(&self, id: &str) -> Option<NodeId> {
        let found = self.index.binary_search_by(|&ix| self.nodes[ix].id.as_str().cmp(id));
        found.ok().map(|position| self.index[position])
    }

    /// The raw verdicts. While proving, `total` grows as Frama-C lists the goals.
    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for goal in self.nodes.iter().flat_map(|node| &node.goals) {
            counts.total += 1;
            counts.proved += usize::from(goal.status == Status::Proved);
            counts.cached += usize::from(goal.cached);
            counts.failed += usize::from(goal.status.is_red());
        }
        counts
    }

    /// The assumptions that `from` rests on, each as a shortest path that ends in it.
    pub fn assumptions(&self, from: &[NodeId]) -> Vec<Vec<NodeId>> {
        let mut parent: Vec<Option<NodeId>> = vec![None; self.nodes.len()];
        let mut queue: VecDeque<NodeId> = from.iter().copied().collect();
        for &ix in from {
            parent[ix] = Some(ix);
        }
        let mut paths = Vec::new();
        while let Some(ix) = queue.pop_front() {
            if self.nodes[ix].is_assumption() {
                let up = |&at: &NodeId| parent[at].filter(|&above| above != at);
                let mut path: Vec<NodeId> = std::iter::successors(Some(ix), up).collect();
                path.reverse();
                paths.push(path);
            }
            for &used in self.nodes[ix].uses.iter() {
                if parent[used].is_none() {
                    parent[used] = Some(ix);
                    queue.push_back(used);
                }
            }
        }
        paths.sort_by_key(|path| path.last().copied());
        paths
    }

    /// The assumptions that anything in the target rests on, with paths from its contracts.
    pub fn all_assumptions(&self) -> Vec<Vec<NodeId>> {
        let claims = |kinds: &[Kind]| -> Vec<NodeId> {
            let claim = |&ix: &NodeId| {
                kinds.contains(&self.nodes[ix].kind) && !self.nodes[ix].is_assumption()
            };
            (0..self.nodes.len()).filter(claim).collect()
        };
        let is_root =
            |&ix: &NodeId| self.nodes[ix].owner.is_some_and(|owner| self.roots.contains(&owner));
        let entries: Vec<NodeId> = claims(&[Kind::Contract]).into_iter().filter(is_root).collect();
        let mut paths = self.assumptions(&entries);
        for from in [claims(&[Kind::Contract]), claims(&[Kind::Function, Kind::Lemma])] {
            for path in self.assumptions(&from) {
                if !paths.iter().any(|known| known.last() == path.last()) {
                    paths.push(path);
                }
            }
        }
        paths.sort_by_key(|path| path.last().copied());
        paths
    }

    /// All that would fall with `ix`.
    pub fn dependents(&self, ix: NodeId) -> Vec<NodeId> {
        let mut seen = vec![false; self.nodes.len()];
        let mut stack = vec![ix];
        while let Some(at) = stack.pop() {
            for &user in self.used_by[at].iter() {
                if !std::mem::replace(&mut seen[user], true) {
                    stack.push(user);
                }
            }
        }
        (0..seen.len()).filter(|&other| seen[other] && other != ix).collect()
    }

    /// The lemmas and axioms that nothing else uses.
    pub fn unused(&self) -> Vec<NodeId> {
        let foreign = |ix: NodeId, user: NodeId| user != ix && self.nodes[user].owner != Some(ix);
        (0..self.nodes.len())
            .filter(|&ix| matches!(self.nodes[ix].kind, Kind::Lemma | Kind::Axiom))
            .filter(|&ix| !self.used_by[ix].iter().any(|&user| foreign(ix, user)))
            .collect()
    }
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
