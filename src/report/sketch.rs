//! The graph cut to a finite tree, for figures and exports. A node's uses are drawn once, under its
//! place nearest to a contract; elsewhere it is repeated as a leaf.

use std::collections::{HashSet, VecDeque};

use super::words::{self, glyph, is_upper_bound};
use crate::trust::{Graph, Kind, NodeId, Status};

/// A longer chain goes on in a new tree, so that indentation stays linear.
const DEEPEST: usize = 24;
/// The most repeats under one node; the rest are counted.
const REPEATS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum What {
    Node(NodeId),
    /// Its uses are drawn elsewhere.
    Again(NodeId),
    /// This many uses are not drawn here; the status is their worst.
    More(usize, Status),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub what: What,
    pub depth: usize,
    /// The edge to it is an upper bound.
    pub loose: bool,
    /// Positions in [`Sketch::items`], all after its own.
    pub children: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub items: Vec<Item>,
    pub tops: Vec<usize>,
}

impl Item {
    pub fn node(&self) -> Option<NodeId> {
        match self.what {
            What::Node(ix) | What::Again(ix) => Some(ix),
            What::More(..) => None,
        }
    }

    pub fn status(&self, tree: &Graph) -> Status {
        match self.what {
            What::Node(ix) | What::Again(ix) => tree.nodes[ix].status,
            What::More(_, status) => status,
        }
    }

    /// Its glyph and name, printable and on one line.
    pub fn label(&self, tree: &Graph) -> String {
        let name = match self.what {
            What::Again(ix) if !tree.nodes[ix].uses.is_empty() => {
                format!("{} …", tree.nodes[ix].id)
            }
            What::Node(ix) | What::Again(ix) => tree.nodes[ix].id.clone(),
            What::More(number, _) => format!("{number} more"),
        };
        words::one_line(&format!("{} {name}", glyph(self.status(tree))))
    }
}

/// The order in which a node's uses are read: contracts, then lemmas, then axioms.
pub fn rank(kind: Kind) -> u8 {
    match kind {
        Kind::Contract => 0,
        Kind::Invariant => 1,
        Kind::Function => 2,
        Kind::Assertion => 3,
        Kind::Lemma => 4,
        Kind::Axiom | Kind::Admit | Kind::Definition | Kind::Hypothesis => 5,
        Kind::Precondition | Kind::Routine => 6,
    }
}

pub fn is_routine(kind: Kind) -> bool {
    matches!(kind, Kind::Precondition | Kind::Routine)
}

impl Sketch {
    /// Every node of the tree, each in full exactly once.
    pub fn whole(tree: &Graph) -> Self {
        let mut builder = Builder::new(tree);
        let functions = (0..tree.nodes.len()).filter(|&ix| tree.nodes[ix].kind == Kind::Function);
        for ix in tree.roots.iter().copied().chain(functions).chain(0..tree.nodes.len()) {
            let mut starts = vec![ix];
            while let Some(start) = starts.pop() {
                builder.grow(start);
                starts.append(&mut builder.cut);
            }
        }
        builder.sketch
    }

    /// The items in reading order, each with whether it is the last among its siblings.
    pub fn in_order(&self) -> Vec<(&Item, bool)> {
        let mut order = Vec::with_capacity(self.items.len());
        let mut stack: Vec<(usize, bool)> = self.tops.iter().rev().map(|&at| (at, true)).collect();
        while let Some((at, last)) = stack.pop() {
            order.push((&self.items[at], last));
            let children = self.items[at].children.iter().rev().enumerate();
            stack.extend(children.map(|(from_end, &child)| (child, from_end == 0)));
        }
        order
    }

    /// The centre of each item along the axis that siblings share, and the room that all take.
    pub fn spread(&self, size: impl Fn(usize) -> usize, gap: usize) -> (Vec<usize>, usize) {
        let side_by_side = |items: &[usize], room: &[usize]| {
            items.iter().map(|&at| room[at] + gap).sum::<usize>().saturating_sub(gap)
        };
        let mut room = vec![0; self.items.len()];
        for (at, item) in self.items.iter().enumerate().rev() {
            room[at] = size(at).max(side_by_side(&item.children, &room));
        }
        let mut start = vec![0; self.items.len()];
        let line_up = |items: &[usize], mut from: usize, start: &mut [usize]| {
            for &at in items {
                start[at] = from;
                from += room[at] + gap;
            }
        };
        line_up(&self.tops, 0, &mut start);
        for (at, item) in self.items.iter().enumerate() {
            let margin = (room[at] - side_by_side(&item.children, &room)) / 2;
            line_up(&item.children, start[at] + margin, &mut start);
        }
        let mut centre = vec![0; self.items.len()];
        for (at, item) in self.items.iter().enumerate().rev() {
            let least = start[at] + size(at) / 2;
            centre[at] = match (item.children.first(), item.children.last()) {
                (Some(&first), Some(&last)) => {
                    ((centre[first] + centre[last]) / 2).clamp(least, least + room[at] - size(at))
                }
                _ => least,
            };
        }
        (centre, side_by_side(&self.tops, &room))
    }
}

struct Builder<'a> {
    tree: &'a Graph,
    sketch: Sketch,
    drawn: HashSet<NodeId>,
    /// Nodes that were too deep to draw in full.
    cut: Vec<NodeId>,
}

impl<'a> Builder<'a> {
    fn new(tree: &'a Graph) -> Self {
        let (sketch, drawn, cut) = Default::default();
        Self { tree, sketch, drawn, cut }
    }

    fn grow(&mut self, top: NodeId) {
        if !self.drawn.insert(top) {
            return;
        }
        let tree = self.tree;
        let at = self.sketch.items.len();
        let item = Item { what: What::Node(top), depth: 0, loose: false, children: Vec::new() };
        self.sketch.items.push(item);
        self.sketch.tops.push(at);
        // A function's other parts wait, so that they appear under the contracts that need them.
        let is_function = tree.nodes[top].kind == Kind::Function;
        let (first, rest): (Vec<NodeId>, Vec<NodeId>) = (tree.nodes[top].uses.iter())
            .partition(|&&ix| !is_function || tree.nodes[ix].kind == Kind::Contract);
        for mut uses in [first, rest] {
            uses.retain(|ix| !is_function || !self.drawn.contains(ix));
            let mut queue = VecDeque::from([(at, top, uses)]);
            while let Some((at, ix, uses)) = queue.pop_front() {
                for (child, ix) in self.attach(at, ix, uses) {
                    queue.push_back((child, ix, tree.nodes[ix].uses.to_vec()));
                }
            }
        }
    }

    /// Draws `uses` under the item `at`, and returns those that are to be drawn in full there.
    fn attach(&mut self, at: usize, ix: NodeId, mut uses: Vec<NodeId>) -> Vec<(usize, NodeId)> {
        let nodes = &self.tree.nodes;
        let (depth, loose) = (self.sketch.items[at].depth + 1, is_upper_bound(&nodes[ix]));
        uses.retain(|&used| used != ix);
        uses.sort_by_key(|&used| (!nodes[used].own.is_red(), rank(nodes[used].kind)));
        let (mut whats, mut hidden, mut repeats) = (Vec::new(), Vec::new(), 0);
        for used in uses {
            let (node, again) = (&nodes[used], self.drawn.contains(&used));
            // Each of a loop's invariants uses all the others.
            let is_sibling = node.kind == Kind::Invariant && nodes[ix].kind == Kind::Invariant;
            let dull = (is_routine(node.kind) || is_sibling) && !node.own.is_red();
            if again && (dull || repeats >= REPEATS) {
                hidden.push(node.status);
            } else if again {
                repeats += 1;
                whats.push(What::Again(used));
            } else if depth >= DEEPEST && !node.uses.is_empty() {
                self.cut.push(used);
                whats.push(What::Again(used));
            } else {
                self.drawn.insert(used);
                whats.push(What::Node(used));
            }
        }
        whats.extend(hidden.iter().max().map(|&worst| What::More(hidden.len(), worst)));
        let mut full = Vec::new();
        for what in whats {
            let child = self.sketch.items.len();
            self.sketch.items.push(Item { what, depth, loose, children: Vec::new() });
            self.sketch.items[at].children.push(child);
            if let What::Node(used) = what {
                full.push((child, used));
            }
        }
        full
    }
}
