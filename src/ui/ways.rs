//! Ways through the graph that suit a reader: along contracts and lemmas, not routine goals.

use std::collections::VecDeque;

use crate::report::sketch::is_routine;
use crate::trust::{Kind, NodeId, Tree};

/// The most nodes on the main line.
const LONGEST: usize = 8;

/// A function leads to its contracts, and a proof to all that is not routine.
pub fn is_main_edge(tree: &Tree, from: NodeId, to: NodeId) -> bool {
    let kind = tree.nodes[to].kind;
    !is_routine(kind) && (tree.nodes[from].kind != Kind::Function || kind == Kind::Contract)
}

/// The node above each on its way from the top. A routine node is under its own function.
pub fn parents(tree: &Tree) -> Vec<Option<NodeId>> {
    let nodes = &tree.nodes;
    let mut parents = vec![None; nodes.len()];
    let mut seen = vec![false; nodes.len()];
    let functions = (0..nodes.len()).filter(|&ix| nodes[ix].kind == Kind::Function);
    for top in tree.roots.iter().copied().chain(functions).chain(0..nodes.len()) {
        if std::mem::replace(&mut seen[top], true) {
            continue;
        }
        // A detour is taken only when no main edge leads there.
        let (mut queue, mut detours) = (VecDeque::from([top]), VecDeque::new());
        loop {
            while let Some(ix) = queue.pop_front() {
                for &used in nodes[ix].uses.iter() {
                    if seen[used] {
                        continue;
                    }
                    if is_main_edge(tree, ix, used) {
                        (seen[used], parents[used]) = (true, Some(ix));
                        queue.push_back(used);
                    } else if nodes[used].owner.is_none_or(|owner| owner == ix) {
                        detours.push_back((ix, used));
                    }
                }
            }
            let Some((ix, used)) = detours.pop_front() else { break };
            if !std::mem::replace(&mut seen[used], true) {
                parents[used] = Some(ix);
                queue.push_back(used);
            }
        }
    }
    parents
}

/// How much proof lies under each node: its size unfolded along main edges, with cycles cut.
pub fn weights(tree: &Tree) -> Vec<f64> {
    let mut weights = vec![0.0; tree.nodes.len()];
    let mut seen = vec![false; tree.nodes.len()];
    for top in tree.roots.iter().copied().chain(0..tree.nodes.len()) {
        if std::mem::replace(&mut seen[top], true) {
            continue;
        }
        let main =
            |ix: NodeId| tree.nodes[ix].uses.iter().filter(move |&&to| is_main_edge(tree, ix, to));
        let mut stack = vec![(top, main(top))];
        while let Some((ix, rest)) = stack.last_mut() {
            if let Some(&next) = rest.find(|&&next| !seen[next]) {
                seen[next] = true;
                stack.push((next, main(next)));
            } else {
                weights[*ix] = 1.0 + main(*ix).map(|&used| weights[used]).sum::<f64>();
                stack.pop();
            }
        }
    }
    weights
}

/// From the first root down, always to the heaviest node. The tree opens along it.
pub fn main_line(tree: &Tree, weights: &[f64]) -> Vec<NodeId> {
    let mut line = Vec::from_iter(tree.roots.first().copied());
    while let Some(&ix) = line.last().filter(|_| line.len() < LONGEST) {
        // One invariant stands for its loop, whose others would only lead back to it.
        let sibling =
            |to: NodeId| [ix, to].iter().all(|&at| tree.nodes[at].kind == Kind::Invariant);
        let uses = tree.nodes[ix].uses.iter().copied();
        let ahead = uses.filter(|&to| is_main_edge(tree, ix, to) && !line.contains(&to));
        let Some(next) = ahead
            .min_by(|&a, &b| sibling(a).cmp(&sibling(b)).then(weights[b].total_cmp(&weights[a])))
        else {
            break;
        };
        line.push(next);
    }
    line
}
