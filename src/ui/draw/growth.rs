//! Chooses the boxes of a diagram: the way to what is red first, then where most of the proof lies.

use crate::report::sketch::{Item, Sketch, What};
use crate::report::words::is_upper_bound;
use crate::trust::{Kind, NodeId, Status};
use crate::ui::snapshot::Snapshot;
use crate::ui::ways::is_main_edge;

/// The most boxes that are tried for a place on the screen, and the most in a diagram.
const TRIES: usize = 30;
const BOXES: usize = 400;

/// A sketch in which a box is [`What::Again`] until it is opened.
pub struct Growth<'a> {
    snapshot: &'a Snapshot,
    /// The most boxes under one box.
    breadth: usize,
    pub sketch: Sketch,
}

impl<'a> Growth<'a> {
    /// Opens `top`, and then all that is above `depth` and `fits`.
    pub fn new(
        snapshot: &'a Snapshot,
        top: NodeId,
        breadth: usize,
        depth: usize,
        fits: impl Fn(&Sketch) -> bool,
    ) -> Self {
        let item = Item { what: What::Again(top), depth: 0, loose: false, children: Vec::new() };
        let mut growth =
            Self { snapshot, breadth, sketch: Sketch { items: vec![item], tops: vec![0] } };
        growth.open(0, top);
        let mut tried = Vec::new();
        while tried.len() < TRIES {
            let closed = growth.closed().into_iter();
            let next = closed
                .filter(|&(at, _)| !tried.contains(&at) && growth.sketch.items[at].depth < depth);
            let Some((at, ix)) = next.min_by(|a, b| growth.order(a.1, b.1)) else { break };
            tried.push(at);
            let before = growth.sketch.clone();
            growth.open(at, ix);
            if !fits(&growth.sketch) {
                growth.sketch = before;
            }
        }
        growth
    }

    /// Opens every box by one level, whether or not it fits. Returns whether there was any.
    pub fn deepen(&mut self) -> bool {
        let before = self.sketch.items.len();
        for (at, ix) in self.closed() {
            if self.sketch.items.len() < BOXES && !self.is_open(ix) {
                self.open(at, ix);
            }
        }
        self.sketch.items.len() > before
    }

    pub fn depth(&self) -> usize {
        self.sketch.items.iter().map(|item| item.depth).max().unwrap_or(0)
    }

    fn is_open(&self, ix: NodeId) -> bool {
        self.sketch.items.iter().any(|item| item.what == What::Node(ix))
    }

    /// The boxes with something under them that is drawn nowhere.
    fn closed(&self) -> Vec<(usize, NodeId)> {
        let closed = |(at, item): (usize, &Item)| match item.what {
            What::Again(ix) if self.has_uses(ix) && !self.is_open(ix) => Some((at, ix)),
            _ => None,
        };
        self.sketch.items.iter().enumerate().filter_map(closed).collect()
    }

    fn has_uses(&self, ix: NodeId) -> bool {
        self.snapshot.tree.nodes[ix].uses.iter().any(|&used| self.is_drawn(ix, used))
    }

    /// Routine goals are left out, unless something is wrong with them.
    fn is_drawn(&self, from: NodeId, to: NodeId) -> bool {
        let tree = &self.snapshot.tree;
        let is_bare = tree.nodes[from].kind == Kind::Function && self.snapshot.weights[from] == 1.0;
        from != to
            && (is_main_edge(tree, from, to)
                || is_bare
                || self.snapshot.leads_to_red(from, to)
                || tree.nodes[to].own.is_red())
    }

    fn order(&self, a: NodeId, b: NodeId) -> std::cmp::Ordering {
        let (nodes, weights) = (&self.snapshot.tree.nodes, &self.snapshot.weights);
        let calm = |ix: NodeId| (!nodes[ix].own.is_red(), nodes[ix].status < Status::Conditional);
        calm(a).cmp(&calm(b)).then(weights[b].total_cmp(&weights[a])).then(a.cmp(&b))
    }

    fn open(&mut self, at: usize, ix: NodeId) {
        let nodes = &self.snapshot.tree.nodes;
        let mut uses: Vec<NodeId> =
            nodes[ix].uses.iter().copied().filter(|&to| self.is_drawn(ix, to)).collect();
        let mut more = None;
        if uses.len() > self.breadth {
            let opened = self.sketch.items.iter().filter(|item| !item.children.is_empty());
            let opened: Vec<NodeId> = opened.filter_map(Item::node).collect();
            let order = |a: &NodeId, b: &NodeId| {
                opened.contains(a).cmp(&opened.contains(b)).then(self.order(*a, *b))
            };
            uses.select_nth_unstable_by(self.breadth - 1, order);
            let rest = uses.split_off(self.breadth - 1);
            more = rest
                .iter()
                .map(|&ix| nodes[ix].status)
                .max()
                .map(|worst| What::More(rest.len(), worst));
        }
        uses.sort_unstable();
        let what =
            |&used: &NodeId| if self.has_uses(used) { What::Again(used) } else { What::Node(used) };
        let whats: Vec<What> = uses.iter().map(what).chain(more).collect();
        let (depth, loose) = (self.sketch.items[at].depth + 1, is_upper_bound(&nodes[ix]));
        let items = &mut self.sketch.items;
        items[at].what = What::Node(ix);
        items[at].children = (items.len()..items.len() + whats.len()).collect();
        items.extend(whats.into_iter().map(|what| Item {
            what,
            depth,
            loose,
            children: Vec::new(),
        }));
    }
}
