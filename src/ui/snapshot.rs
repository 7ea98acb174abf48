//! A tree with all that takes a pass over it worked out, away from the thread that draws.

use std::collections::VecDeque;
use std::sync::Arc;

use super::outline::{self, Entry};
use crate::report::sketch::is_routine;
use crate::report::timing::{self, Spent};
use crate::report::words::{self, Verdict};
use crate::tree::{Counts, Ix, Kind, Tree};

pub struct Snapshot {
    pub tree: Arc<Tree>,
    pub counts: Counts,
    pub verdict: Verdict,
    pub headline: String,
    pub contradictions: &'static str,
    /// The nodes that are red by their own fault.
    pub reds: Vec<Ix>,
    pub causes: Vec<Option<Ix>>,
    pub tops: Vec<Entry>,
    pub assumptions: Vec<Vec<Ix>>,
    pub unused: Vec<Ix>,
    pub by_function: Vec<Spent>,
    pub by_class: Vec<Spent>,
    /// The node above each on its way from the top, through contracts where there is a choice.
    parents: Vec<Option<Ix>>,
    /// The way to some red node passes through it.
    above_red: Vec<bool>,
}

impl Snapshot {
    pub fn new(tree: Arc<Tree>) -> Self {
        let reds: Vec<Ix> =
            (0..tree.nodes.len()).filter(|&ix| tree.nodes[ix].own.is_red()).collect();
        let parents = parents(&tree);
        let mut above_red = vec![false; tree.nodes.len()];
        for &red in &reds {
            let mut next = Some(red);
            while let Some(ix) = next.filter(|&ix| !above_red[ix]) {
                above_red[ix] = true;
                next = parents[ix];
            }
        }
        Self {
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
            tree,
            reds,
            parents,
            above_red,
        }
    }

    /// The way to `ix` from the top of the outline.
    pub fn path_to(&self, ix: Ix) -> Vec<Ix> {
        let mut path: Vec<Ix> = std::iter::successors(Some(ix), |&at| self.parents[at]).collect();
        path.reverse();
        path
    }

    /// What is listed under `ix`.
    pub fn entries(&self, ix: Ix) -> Vec<Entry> {
        outline::under(&self.tree, ix, |used| {
            self.above_red[used] && self.parents[used] == Some(ix)
        })
    }

    /// The assumptions that `ix` rests on, each as a path.
    pub fn assumptions_of(&self, ix: Ix) -> Vec<Vec<Ix>> {
        if self.assumptions.is_empty() { Vec::new() } else { self.tree.assumptions(&[ix]) }
    }
}

fn parents(tree: &Tree) -> Vec<Option<Ix>> {
    let nodes = &tree.nodes;
    let mut parents = vec![None; nodes.len()];
    let mut seen = vec![false; nodes.len()];
    let functions = (0..nodes.len()).filter(|&ix| nodes[ix].kind == Kind::Function);
    for top in tree.roots.iter().copied().chain(functions).chain(0..nodes.len()) {
        if std::mem::replace(&mut seen[top], true) {
            continue;
        }
        // Contracts first: a detour is taken only when nothing else leads there.
        let (mut queue, mut detours) = (VecDeque::from([top]), VecDeque::new());
        loop {
            while let Some(ix) = queue.pop_front() {
                for &used in &nodes[ix].uses {
                    if seen[used] {
                        continue;
                    }
                    let kind = nodes[used].kind;
                    if is_routine(kind)
                        || (nodes[ix].kind == Kind::Function && kind != Kind::Contract)
                    {
                        detours.push_back((ix, used));
                    } else {
                        (seen[used], parents[used]) = (true, Some(ix));
                        queue.push_back(used);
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
