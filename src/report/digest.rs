//! A large tree cut down to what a figure can hold: contracts, lemmas, assumptions, and all that is
//! red, each drawn once.

use std::collections::{HashSet, VecDeque};

use super::sketch::is_routine;
use super::words::is_upper_bound;
use crate::trust::{Graph, Kind, Node, NodeId, Tree};

/// The result is only for drawing. A name ends in `+n` if `n` of its uses are drawn elsewhere.
pub fn digest(tree: &Tree) -> Graph {
    let roots: HashSet<NodeId> = tree.roots.iter().copied().collect();
    let stands_out = |ix: NodeId| tree.nodes[ix].is_assumption() || tree.nodes[ix].own.is_red();
    let is_shown = |ix: NodeId| {
        matches!(tree.nodes[ix].kind, Kind::Contract | Kind::Lemma)
            || stands_out(ix)
            || roots.contains(&ix)
    };
    let mut places: Vec<Option<NodeId>> = vec![None; tree.nodes.len()];
    let (mut nodes, mut tops) = (Vec::<Node>::new(), Vec::new());
    let copy =
        |ix: NodeId| Node { uses: Default::default(), owner: None, ..tree.nodes[ix].clone() };
    for top in tree.roots.iter().copied().chain((0..tree.nodes.len()).filter(|&ix| is_shown(ix))) {
        if places[top].is_some() {
            continue;
        }
        places[top] = Some(nodes.len());
        tops.push(nodes.len());
        let mut queue = VecDeque::from([(top, nodes.len())]);
        nodes.push(copy(top));
        while let Some((ix, at)) = queue.pop_front() {
            let (uses, loose) = shown_uses(tree, ix, is_shown, stands_out);
            let (mut drawn, mut elsewhere) = (Vec::new(), 0);
            for used in uses {
                match places[used] {
                    Some(place) if stands_out(used) => drawn.push(place),
                    Some(_) => elsewhere += 1,
                    None => {
                        let place = nodes.len();
                        places[used] = Some(place);
                        nodes.push(copy(used));
                        drawn.push(place);
                        queue.push_back((used, place));
                    }
                }
            }
            (nodes[at].uses, nodes[at].exact) = (drawn.into(), !loose);
            if elsewhere > 0 {
                nodes[at].id += &format!(" +{elsewhere}");
            }
        }
    }
    // The statuses are those of the whole tree, so they must not be worked out again.
    let mut digest = Graph::default();
    (digest.nodes, digest.roots) = (nodes, tops);
    digest
}

/// What `ix` uses, directly or through the parts of its function that are not shown, and whether
/// that is an upper bound. Through routine goals, only what stands out is followed.
fn shown_uses(
    tree: &Tree,
    ix: NodeId,
    is_shown: impl Fn(NodeId) -> bool,
    stands_out: impl Fn(NodeId) -> bool,
) -> (Vec<NodeId>, bool) {
    let function = tree.nodes[ix].owner.unwrap_or(ix);
    let (mut uses, mut loose) = (Vec::new(), false);
    let mut seen = HashSet::from([ix]);
    let mut stack = vec![ix];
    while let Some(at) = stack.pop() {
        let node = &tree.nodes[at];
        loose |= is_upper_bound(node);
        let is_dull = at != ix && (is_routine(node.kind) || tree.nodes[ix].kind == Kind::Function);
        for &used in node.uses.iter() {
            if !is_shown(used) {
                stack.extend(
                    (tree.nodes[used].owner == Some(function) && seen.insert(used)).then_some(used),
                );
            } else if (!is_dull || stands_out(used)) && seen.insert(used) {
                uses.push(used);
            }
        }
    }
    (uses, loose)
}
