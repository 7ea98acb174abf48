//! The rule for green. A node's own status comes from its evidence, in [`Node::judge`] and nowhere
//! else. It is `Proved` in the tree when every node that it reaches holds or is assumed.

use std::sync::Arc;

use super::evidence::{Answer, Listing};
use super::node::{Goal, Kind, Node, NodeId, Status};
use super::pool::{EdgePool, Edges};
use crate::program::SourceFiles;

/// What a node's own status is made from.
pub(super) enum Basis {
    /// All the goals that Frama-C made of it. With none, it was skipped.
    Goals(Listing, Vec<Goal>),
    /// It has no goals of its own, and an edge to each of its parts.
    Parts(Listing),
    Assumed,
    /// No goal of Frama-C's covers it.
    Unchecked,
}

impl Answer {
    pub(super) fn status(self) -> Status {
        match self {
            Self::Pending => Status::Running,
            Self::Valid => Status::Proved,
            Self::Unknown => Status::Unproved,
            Self::False => Status::Refuted,
            Self::Failed => Status::Error,
        }
    }
}

impl Node {
    pub(super) fn judge(id: String, kind: Kind, basis: Basis) -> Self {
        let mut notes = Vec::new();
        let own = match &basis {
            Basis::Assumed => Status::Assumed,
            Basis::Unchecked => Status::Unproved,
            Basis::Goals(Listing::Failed, _) | Basis::Parts(Listing::Failed) => Status::Error,
            Basis::Goals(Listing::Complete | Listing::Selected, goals) if !goals.is_empty() => {
                goals.iter().map(|goal| goal.status).fold(Status::Proved, Status::max)
            }
            Basis::Goals(Listing::Complete, _) => {
                notes.push("Frama-C skipped it: it made no goal of it.".into());
                Status::Unproved
            }
            Basis::Parts(Listing::Complete) => Status::Proved,
            Basis::Goals(Listing::Started, _) | Basis::Parts(Listing::Started) => Status::Running,
            Basis::Goals(..) | Basis::Parts(_) => Status::Waiting,
        };
        Self {
            id,
            kind,
            own,
            status: own.max(Status::Waiting),
            place: None,
            text: Arc::default(),
            model: None,
            meaning: None,
            owner: None,
            uses: Edges::default(),
            exact: own == Status::Assumed,
            goals: if let Basis::Goals(_, goals) = basis { goals } else { Vec::new() },
            notes,
            counterexample: Vec::new(),
        }
    }

    /// Makes it no better than `status`, for a reason that its goals do not show.
    pub(super) fn lower(&mut self, status: Status, note: impl Into<String>) {
        self.own = self.own.max(status);
        self.notes.push(note.into());
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    /// Verdicts are coming in.
    #[default]
    Proving,
    /// Looking for contradictions and counterexamples, and narrowing edges.
    Checking,
    Done,
}

/// The nodes with their statuses. A [`Tree`] lends it out only to be read.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// The reverse of [`Node::uses`].
    pub used_by: Vec<Edges>,
    /// Where to start reading: the functions that nothing calls, then the lemmas that nothing uses.
    pub roots: Vec<NodeId>,
    /// The nodes in the order of their ids.
    pub(super) index: Vec<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    graph: Graph,
    pub sources: Arc<SourceFiles>,
    /// Warnings of Frama-C that lemmatree does not know, and its own.
    pub warnings: Vec<String>,
    pub phase: Phase,
    /// The search for contradictions ran to its end.
    pub searched: bool,
    /// Set when only a part was asked for (`--only`, `--shard`); it says which.
    pub partial: Option<String>,
    /// Wall time of the run so far.
    pub seconds: f64,
}

impl std::ops::Deref for Tree {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        &self.graph
    }
}

impl Tree {
    /// Links the nodes and gives each its status.
    pub(super) fn link(mut nodes: Vec<Node>, phase: Phase) -> Self {
        // Two trees are alive at once, the one on screen and the next: leave no slack.
        let mut users = vec![0; nodes.len()];
        nodes.shrink_to_fit();
        nodes.iter().flat_map(|node| node.uses.iter()).for_each(|&used| users[used] += 1);
        let mut used_by: Vec<Vec<NodeId>> = users.into_iter().map(Vec::with_capacity).collect();
        for (ix, node) in nodes.iter().enumerate() {
            node.uses.iter().for_each(|&used| used_by[used].push(ix));
        }
        let mut pool = EdgePool::default();
        let used_by = used_by.into_iter().map(|users| pool.share(&users)).collect();
        let mut index = Vec::from_iter(0..nodes.len());
        index.sort_by_key(|&ix| &nodes[ix].id);
        let mut graph = Graph { nodes, used_by, index, roots: Vec::new() };
        graph.consolidate(phase);
        graph.roots = graph.find_roots();
        Self { graph, phase, ..Self::default() }
    }

    /// The verdict: the run is over, it had goals, and every node is green or white.
    pub fn is_proved(&self) -> bool {
        self.is_share_proved() && self.nodes.iter().all(|node| node.status.is_settled())
    }

    /// The verdict of one shard, whose nodes may wait for the goals of another.
    pub fn is_share_proved(&self) -> bool {
        let mut goals = self.nodes.iter().flat_map(|node| &node.goals).peekable();
        self.phase == Phase::Done
            && goals.peek().is_some()
            && goals.all(|goal| goal.status == Status::Proved && !goal.brittle)
            && self.nodes.iter().all(|node| node.status <= Status::Running)
    }

    /// The node's own goals hold, and those of its parts if it is a function, whatever becomes of
    /// what they use.
    pub fn holds(&self, ix: NodeId) -> bool {
        let is_function = self.nodes[ix].kind == Kind::Function;
        let mut parts = self.nodes.iter().filter(|node| is_function && node.owner == Some(ix));
        self.nodes[ix].own.is_settled() && parts.all(|part| part.own.is_settled())
    }
}

impl Graph {
    fn consolidate(&mut self, phase: Phase) {
        let vacuous = self.spread(|own| own == Status::Vacuous);
        let failing = self.spread(|own| own >= Status::Conditional);
        let pending = self.spread(Status::is_pending);
        // When the run is over, what is left belongs to another shard.
        let busy = if phase == Phase::Done { Status::Waiting } else { Status::Running };
        for (ix, node) in self.nodes.iter_mut().enumerate() {
            node.status = match node.own {
                Status::Proved if vacuous[ix] => Status::Vacuous,
                Status::Proved if failing[ix] => Status::Conditional,
                Status::Proved if pending[ix] => busy,
                Status::Running => busy,
                own => own,
            };
        }
        // A function is as red as the worst of its own parts.
        for ix in 0..self.nodes.len() {
            let (own, owner) = (self.nodes[ix].own, self.nodes[ix].owner);
            if let Some(owner) =
                owner.filter(|&o| own.is_red() && self.nodes[o].kind == Kind::Function)
            {
                self.nodes[owner].status = self.nodes[owner].status.max(own);
            }
        }
    }

    /// Marks the nodes whose own status is `seed`, and all that reach one.
    fn spread(&self, seed: impl Fn(Status) -> bool) -> Vec<bool> {
        let mut marked: Vec<bool> = self.nodes.iter().map(|node| seed(node.own)).collect();
        let mut stack: Vec<NodeId> = (0..marked.len()).filter(|&ix| marked[ix]).collect();
        while let Some(ix) = stack.pop() {
            for &user in self.used_by[ix].iter() {
                if !std::mem::replace(&mut marked[user], true) {
                    stack.push(user);
                }
            }
        }
        marked
    }

    /// Top-level nodes from which every other top-level node can be reached.
    fn find_roots(&self) -> Vec<NodeId> {
        let top = |ix: NodeId| self.nodes[ix].owner.unwrap_or(ix);
        let mut used = vec![false; self.nodes.len()];
        for (ix, node) in self.nodes.iter().enumerate() {
            for &other in node.uses.iter().filter(|&&other| top(other) != top(ix)) {
                used[top(other)] = true;
            }
        }
        let mut order: Vec<NodeId> = (0..self.nodes.len()).filter(|&ix| top(ix) == ix).collect();
        order.sort_by_key(|&ix| {
            let node = &self.nodes[ix];
            (used[ix], node.is_assumption(), node.kind != Kind::Function)
        });
        let mut seen = vec![false; self.nodes.len()];
        let mut roots = Vec::new();
        for root in order {
            if seen[root] {
                continue;
            }
            roots.push(root);
            seen[root] = true;
            let mut stack = vec![root];
            while let Some(ix) = stack.pop() {
                for &next in self.nodes[ix].uses.iter().chain(&self.nodes[ix].owner) {
                    if !std::mem::replace(&mut seen[next], true) {
                        stack.push(next);
                    }
                }
            }
        }
        roots
    }
}

/// Tests of the screen and the reports make their trees by hand.
#[cfg(test)]
mod by_hand {
    use super::*;

    impl Node {
        pub fn new(id: impl Into<String>, kind: Kind, own: Status) -> Self {
            Self { own, status: own, ..Self::judge(id.into(), kind, Basis::Unchecked) }
        }
    }

    impl Tree {
        pub fn new(nodes: Vec<Node>) -> Self {
            Self::link(nodes, Phase::Proving)
        }
    }

    impl std::ops::DerefMut for Tree {
        fn deref_mut(&mut self) -> &mut Graph {
            &mut self.graph
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Status::*;

    fn statuses(nodes: &[(Status, &[NodeId])]) -> Vec<Status> {
        let nodes = nodes.iter().enumerate().map(|(ix, (own, uses))| Node {
            uses: (*uses).into(),
            ..Node::new(ix.to_string(), Kind::Lemma, *own)
        });
        Tree::new(nodes.collect()).nodes.iter().map(|node| node.status).collect()
    }

    #[test]
    fn green_rests_only_on_green_and_white() {
        assert_eq!(statuses(&[(Proved, &[1]), (Assumed, &[])]), [Proved, Assumed]);
        for red in [Unproved, Refuted, Error] {
            let chain = [(Proved, &[1][..]), (Proved, &[2]), (red, &[])];
            assert_eq!(statuses(&chain), [Conditional, Conditional, red]);
        }
        assert_eq!(statuses(&[(Proved, &[1]), (Waiting, &[])]), [Running, Waiting]);
        assert_eq!(statuses(&[(Proved, &[1]), (Vacuous, &[])]), [Vacuous, Vacuous]);
    }

    #[test]
    fn invariants_stand_and_fall_together() {
        assert_eq!(statuses(&[(Proved, &[1]), (Proved, &[0])]), [Proved, Proved]);
        assert_eq!(statuses(&[(Proved, &[1]), (Unproved, &[0])]), [Conditional, Unproved]);
    }
}
