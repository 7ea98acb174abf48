//! What is listed under a node: contracts, then lemmas, then axioms, with the dull and the many
//! folded into counts. A red node, or one on the way to it, is never folded.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::report::sketch::rank;
use crate::report::words::{count, is_upper_bound};
use crate::trust::{Kind, Node, NodeId, Status, Tree};

/// The most nodes of one sort that are listed one by one.
const FEW: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Contracts,
    Invariants,
    Assertions,
    Lemmas,
    Assumptions,
    Routine,
    Functions,
    Unused,
}

#[derive(Debug)]
pub struct Group {
    pub sort: Sort,
    pub members: Vec<NodeId>,
    /// The worst of its members'.
    pub status: Status,
    pub label: String,
}

#[derive(Clone, Debug)]
pub enum Entry {
    Node(NodeId),
    Group(Arc<Group>),
}

impl Entry {
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Self::Node(ix) => Some(*ix),
            Self::Group(_) => None,
        }
    }

    pub fn status(&self, tree: &Tree) -> Status {
        match self {
            Self::Node(ix) => tree.nodes[*ix].status,
            Self::Group(group) => group.status,
        }
    }

    fn group(tree: &Tree, sort: Sort, members: Vec<NodeId>, suffix: &str) -> Self {
        let nodes = || members.iter().map(|&ix| &tree.nodes[ix]);
        let label = match sort {
            Sort::Contracts => count(members.len(), "contract"),
            Sort::Invariants => count(members.len(), "invariant"),
            Sort::Assertions => count(members.len(), "assertion"),
            Sort::Lemmas => count(members.len(), "lemma"),
            Sort::Assumptions => count(members.len(), "assumption"),
            Sort::Routine => match nodes().map(|node| node.goals.len()).sum() {
                0 => "routine goals".to_string(),
                goals => count(goals, "routine goal"),
            },
            Sort::Functions => count(members.len(), "called function"),
            Sort::Unused => format!("{} that no contract uses", members.len()),
        } + suffix;
        let status = nodes().map(|node| node.status).max().unwrap_or(Status::Proved);
        Self::Group(Arc::new(Group { sort, members, status, label }))
    }
}

/// The top of the outline. `is_top` holds of the nodes that no other leads to.
pub fn tops(
    tree: &Tree,
    is_top: impl Fn(NodeId) -> bool,
    urgent: impl Fn(NodeId) -> bool,
) -> Vec<Entry> {
    let has_body = |node: &Node| node.kind == Kind::Function && !node.is_assumption();
    let (entries, loose): (Vec<NodeId>, Vec<NodeId>) =
        tree.roots.iter().partition(|&&ix| has_body(&tree.nodes[ix]));
    let mut is_root = vec![false; tree.nodes.len()];
    tree.roots.iter().for_each(|&ix| is_root[ix] = true);
    let others = (0..tree.nodes.len())
        .filter(|&ix| !is_root[ix] && (is_top(ix) || has_body(&tree.nodes[ix])));
    let (called, stray): (Vec<NodeId>, Vec<NodeId>) =
        others.partition(|&ix| has_body(&tree.nodes[ix]));
    let loose = [loose, stray].concat();
    let fold_loose = !entries.is_empty() && loose.len() > FEW;
    let mut sorted: Vec<(NodeId, Option<Sort>)> =
        entries.into_iter().map(|ix| (ix, None)).collect();
    sorted.extend(called.into_iter().map(|ix| (ix, Some(Sort::Functions))));
    sorted.extend(loose.into_iter().map(|ix| (ix, fold_loose.then_some(Sort::Unused))));
    gather(tree, sorted, urgent, |_| "")
}

pub fn under(tree: &Tree, ix: NodeId, urgent: impl Fn(NodeId) -> bool) -> Vec<Entry> {
    let node = &tree.nodes[ix];
    let mut uses: Vec<NodeId> = node.uses.iter().copied().filter(|&used| used != ix).collect();
    uses.sort_by_key(|&used| (rank(tree.nodes[used].kind), used));
    uses.dedup();
    let mut sizes: BTreeMap<Sort, usize> = BTreeMap::new();
    uses.iter().for_each(|&used| *sizes.entry(sort_of(&tree.nodes[used])).or_default() += 1);
    let is_function = node.kind == Kind::Function;
    let folds = |sort: &Sort| match sort {
        Sort::Routine => true,
        Sort::Assertions | Sort::Invariants if is_function => sizes.contains_key(&Sort::Contracts),
        // Invariants use each other, and would repeat under every one.
        Sort::Invariants if node.kind == Kind::Invariant => sizes[sort] > 1,
        Sort::Assertions | Sort::Invariants => sizes[sort] > FEW,
        Sort::Contracts => !is_function && sizes[sort] > FEW,
        _ => is_upper_bound(node) && sizes[sort] > FEW,
    };
    let sorted = uses.iter().map(|&used| (used, Some(sort_of(&tree.nodes[used])).filter(folds)));
    let suffix =
        |sort| if sort != Sort::Routine && is_upper_bound(node) { " in scope" } else { "" };
    gather(tree, sorted, urgent, suffix)
}

fn sort_of(node: &Node) -> Sort {
    match node.kind {
        _ if node.is_assumption() => Sort::Assumptions,
        Kind::Contract | Kind::Function => Sort::Contracts,
        Kind::Invariant => Sort::Invariants,
        Kind::Assertion => Sort::Assertions,
        Kind::Precondition | Kind::Routine => Sort::Routine,
        _ => Sort::Lemmas,
    }
}

/// Lists the nodes that have no group or need attention, and then the groups.
fn gather(
    tree: &Tree,
    sorted: impl IntoIterator<Item = (NodeId, Option<Sort>)>,
    urgent: impl Fn(NodeId) -> bool,
    suffix: impl Fn(Sort) -> &'static str,
) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut groups: BTreeMap<Sort, Vec<NodeId>> = BTreeMap::new();
    for (ix, sort) in sorted {
        match sort.filter(|_| !tree.nodes[ix].status.is_red() && !urgent(ix)) {
            Some(sort) => groups.entry(sort).or_default().push(ix),
            None => entries.push(Entry::Node(ix)),
        }
    }
    let group = |(sort, members)| Entry::group(tree, sort, members, suffix(sort));
    entries.extend(groups.into_iter().map(group));
    entries
}
