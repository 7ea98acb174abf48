//! What is listed under a node: contracts, then lemmas, then axioms, with the dull and the many
//! folded into counts. A red node, or one on the way to it, is never folded.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::report::sketch::{is_routine, rank};
use crate::report::words::{count, is_upper_bound};
use crate::trust::{ByNode, Kind, Node, NodeId, Status, Tree};

/// The most nodes of one sort that are listed one by one.
const FEW: usize = 5;
/// A tree with more nodes than this, the routine ones aside, opens on its story.
const LARGE: usize = 40;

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
    /// The story of a large tree: its weightiest lemmas, and all that it assumes.
    MainLemmas,
    Trusted,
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

    /// It is a group of the story, and short enough to be unfolded unasked.
    pub fn is_story(&self) -> bool {
        matches!(self, Self::Group(group) if group.sort >= Sort::MainLemmas && group.members.len() <= 2 * FEW)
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
            Sort::MainLemmas => count(members.len(), "main lemma"),
            Sort::Trusted => count(members.len(), "assumption") + " in all",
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
    let mut is_root = ByNode::from_vec(vec![false; tree.nodes.len()]);
    tree.roots.iter().for_each(|&ix| is_root[ix] = true);
    let others = tree
        .nodes
        .indices()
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

/// What follows the top contracts of a tree that is too large to unfold. `is_used` holds of the
/// nodes that another leads to.
pub fn story(tree: &Tree, weights: &ByNode<f64>, is_used: impl Fn(NodeId) -> bool) -> Vec<Entry> {
    if tree.nodes.iter().filter(|node| !is_routine(node.kind)).nth(LARGE).is_none() {
        return Vec::new();
    }
    let used = tree.nodes.indices().filter(|&ix| is_used(ix));
    let (trusted, mut lemmas): (Vec<NodeId>, Vec<NodeId>) =
        used.partition(|&ix| tree.nodes[ix].is_assumption());
    lemmas.retain(|&ix| tree.nodes[ix].kind == Kind::Lemma);
    lemmas.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    lemmas.truncate(FEW);
    let groups = [(Sort::MainLemmas, lemmas), (Sort::Trusted, trusted)].into_iter();
    let groups = groups.filter(|(_, members)| !members.is_empty());
    groups.map(|(sort, members)| Entry::group(tree, sort, members, "")).collect()
}

/// Routine goals that hold are counted once, under their own function.
pub fn is_listed(tree: &Tree, ix: NodeId, used: NodeId) -> bool {
    let node = &tree.nodes[used];
    let is_counted_elsewhere = is_routine(node.kind)
        && !node.status.is_red()
        && !node.is_assumption()
        && node.owner.is_some_and(|owner| owner != ix);
    used != ix && !is_counted_elsewhere
}

pub fn under(tree: &Tree, ix: NodeId, urgent: impl Fn(NodeId) -> bool) -> Vec<Entry> {
    let node = &tree.nodes[ix];
    let mut uses: Vec<NodeId> =
        node.uses.iter().copied().filter(|&used| is_listed(tree, ix, used)).collect();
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
