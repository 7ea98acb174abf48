//! The rows of the outline, with its folds and its selection. Only what is unfolded is built.
//! A row is known by the ids on the way to it, so both last from one snapshot to the next.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::cursor::Cursor;
use super::outline::Entry;
use super::snapshot::Snapshot;
use crate::report::sketch::is_routine;
use crate::trust::{NodeId, Status};

/// How many rows are unfolded unasked.
const OPENING: usize = 40;
/// How many red nodes are brought into view unasked, and how many under the filter.
const REDS: [usize; 2] = [8, 200];
/// How many rows one "unfold all" may add.
const UNFOLD_ALL: usize = 2000;

/// The hash of the ids on the way to a row. Groups are no part of their members' keys.
type Key = u64;

pub struct Row {
    pub entry: Entry,
    pub parent: Option<usize>,
    pub depth: usize,
    /// It is the last among its siblings.
    pub last: bool,
    /// `None` when there is nothing under it.
    pub open: Option<bool>,
    /// It is its own ancestor, and is cut here.
    pub cycle: bool,
    key: Key,
}

pub struct Rows {
    pub snapshot: Arc<Snapshot>,
    pub list: Vec<Row>,
    pub cursor: Cursor,
    pub only_failures: bool,
    folds: HashMap<Key, bool>,
    /// Unfolded unasked. Until the user moves, these follow the edges as they are narrowed.
    for_show: HashSet<Key>,
    /// The user has folded something, so nothing more is unfolded for show.
    arranged: bool,
}

impl Rows {
    pub fn new() -> Self {
        Self {
            snapshot: Arc::new(Snapshot::new(Arc::default())),
            list: Vec::new(),
            cursor: Cursor::default(),
            only_failures: false,
            folds: HashMap::new(),
            for_show: HashSet::new(),
            arranged: false,
        }
    }

    pub fn current(&self) -> Option<&Row> {
        self.list.get(self.cursor.at)
    }

    pub fn selected(&self) -> Option<NodeId> {
        self.current()?.entry.node()
    }

    /// The nodes on the way to a row, from the row upwards.
    pub fn trail(&self, at: usize) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.list.get(at), |row| self.list.get(row.parent?))
            .filter_map(|row| row.entry.node())
    }

    /// Shows a new snapshot, and returns the old one.
    pub fn follow(&mut self, snapshot: Arc<Snapshot>) -> Arc<Snapshot> {
        let key = self.current().map(|row| row.key);
        let trail: Vec<NodeId> = self.trail(self.cursor.at).collect();
        let line = self.cursor.at.saturating_sub(self.cursor.top);
        let old = std::mem::replace(&mut self.snapshot, snapshot);
        let new = self.snapshot.clone();
        for &red in new.reds.iter().take(REDS[usize::from(self.only_failures)]) {
            for key in self.keys_to(&new.path_to(red)).iter().rev().skip(1) {
                self.folds.entry(*key).or_insert(true);
            }
        }
        if !self.arranged && self.cursor.at == 0 {
            self.for_show.clear();
        }
        self.rebuild();
        if !self.arranged {
            self.unfold_for_show();
        }
        // The same row; or else the same node elsewhere; or else the nearest that is left above it.
        if !key.is_some_and(|key| self.select(key)) {
            let same = |&ix: &NodeId| new.tree.find(&old.tree.nodes[ix].id);
            let path: Vec<NodeId> = trail.iter().rev().map_while(same).collect();
            let mut lengths = (1..=path.len()).rev();
            if !lengths.any(|length| self.reveal(&path[..length]) || self.go_to(path[length - 1])) {
                self.cursor.at = 0;
            }
        }
        if self.cursor.top > 0 {
            self.cursor.top = self.cursor.at.saturating_sub(line);
        }
        old
    }

    pub fn filter(&mut self, only_failures: bool) {
        self.only_failures = only_failures;
        self.follow(self.snapshot.clone());
    }

    /// Selects a node, unfolding the way to it. Fails only if the filter hides it.
    pub fn go_to(&mut self, ix: NodeId) -> bool {
        let shown = self.list.iter().position(|row| row.entry.node() == Some(ix) && !row.cycle);
        if let Some(at) = shown {
            self.cursor.at = at;
        }
        shown.is_some() || self.reveal(&self.snapshot.path_to(ix))
    }

    pub fn set_open(&mut self, open: bool) {
        if let Some(row) = self.current() {
            self.folds.insert(row.key, open);
            self.arranged |= !open;
            self.rebuild();
        }
    }

    pub fn fold_all(&mut self) {
        let top = std::iter::successors(Some(self.cursor.at), |&at| self.list.get(at)?.parent);
        let key = top.last().and_then(|at| self.list.get(at)).map(|row| row.key);
        self.folds.values_mut().for_each(|open| *open = false);
        self.for_show.clear();
        self.arranged = true;
        self.rebuild();
        key.map(|key| self.select(key));
    }

    /// Unfolds all under the selection, each node at one place, and leaves the groups as they are.
    pub fn unfold_all(&mut self) {
        let Some(row) = self.current() else { return };
        let mut queue = std::collections::VecDeque::from_iter(row.entry.node().zip(Some(row.key)));
        let mut seen: HashSet<NodeId> = self.trail(self.cursor.at).collect();
        let mut added = 0;
        while let Some((ix, key)) = queue.pop_front().filter(|_| added < UNFOLD_ALL) {
            self.folds.insert(key, true);
            for entry in self.snapshot.entries(ix) {
                added += 1;
                let unseen = entry.node().filter(|&used| seen.insert(used));
                queue.extend(unseen.map(|used| (used, self.key(key, &entry))));
            }
        }
        self.set_open(true);
    }

    fn select(&mut self, key: Key) -> bool {
        let found = self.list.iter().position(|row| row.key == key);
        self.cursor.at = found.unwrap_or(self.cursor.at);
        found.is_some()
    }

    fn reveal(&mut self, path: &[NodeId]) -> bool {
        let keys = self.keys_to(path);
        let Some((&key, above)) = keys.split_last() else { return false };
        self.folds.extend(above.iter().map(|&key| (key, true)));
        self.rebuild();
        self.select(key)
    }

    /// The keys of the rows along a path, groups included. Empty if the outline has no such path.
    fn keys_to(&self, path: &[NodeId]) -> Vec<Key> {
        let (mut keys, mut above) = (Vec::new(), 0);
        let mut entries = self.snapshot.tops.clone();
        for &ix in path {
            let holds = |entry: &&Entry| match entry {
                Entry::Node(node) => *node == ix,
                Entry::Group(group) => group.members.contains(&ix),
            };
            let holder = entries.iter().find(holds).filter(|_| self.passes(&Entry::Node(ix)));
            let Some(holder) = holder else { return Vec::new() };
            if holder.node().is_none() {
                keys.push(self.key(above, holder));
            }
            above = self.key(above, &Entry::Node(ix));
            keys.push(above);
            entries = self.snapshot.entries(ix);
        }
        keys
    }

    fn key(&self, above: Key, entry: &Entry) -> Key {
        let mut hasher = DefaultHasher::new();
        match entry {
            Entry::Node(ix) => (above, &self.snapshot.tree.nodes[*ix].id).hash(&mut hasher),
            Entry::Group(group) => (above, group.sort).hash(&mut hasher),
        }
        hasher.finish()
    }

    fn is_open(&self, key: Key) -> bool {
        self.folds.get(&key).copied().unwrap_or_else(|| self.for_show.contains(&key))
    }

    fn passes(&self, entry: &Entry) -> bool {
        !self.only_failures || entry.status(&self.snapshot.tree) >= Status::Conditional
    }

    /// Unfolds the top rows, the main line and then the shallowest rows, each node once, until the
    /// screen has a tree on it.
    fn unfold_for_show(&mut self) {
        let main_line = self.keys_to(&self.snapshot.main_line);
        let mut tried: HashSet<NodeId> = HashSet::new();
        while self.list.len() < OPENING {
            let open = self.list.iter().filter(|row| row.open == Some(true));
            tried.extend(open.filter_map(|row| row.entry.node()));
            let closed = self.list.iter().filter(|row| row.open == Some(false));
            let next = closed
                .filter_map(|row| Some((row.depth, row.entry.node()?, row.key)))
                .filter(|&(_, ix, _)| !is_routine(self.snapshot.tree.nodes[ix].kind))
                .filter(|(_, ix, _)| !tried.contains(ix))
                .min_by_key(|&(depth, _, key)| (depth > 0, !main_line.contains(&key), depth));
            let Some((depth, ix, key)) = next else { return };
            tried.insert(ix);
            if depth == 0 || self.list.len() + self.snapshot.entries(ix).len() <= OPENING {
                self.for_show.insert(key);
                self.rebuild();
            }
        }
    }

    fn rebuild(&mut self) {
        let snapshot = &self.snapshot;
        let mut list: Vec<Row> = Vec::with_capacity(self.list.len());
        // Each level's row, the key of the node above it, and its entries to come, in reverse.
        let level = |parent: Option<usize>, above: Key, mut entries: Vec<Entry>| {
            entries.retain(|entry| self.passes(entry));
            entries.reverse();
            (parent, above, entries)
        };
        let mut levels = vec![level(None, 0, snapshot.tops.clone())];
        let mut ancestors: HashSet<NodeId> = HashSet::new();
        while let Some((parent, above, entries)) = levels.last_mut() {
            let (parent, above) = (*parent, *above);
            let Some(entry) = entries.pop() else {
                parent.and_then(|at| list[at].entry.node()).map(|ix| ancestors.remove(&ix));
                levels.pop();
                continue;
            };
            let (last, key) = (entries.is_empty(), self.key(above, &entry));
            let cycle = entry.node().is_some_and(|ix| ancestors.contains(&ix));
            let has_children = entry.node().is_none_or(|ix| {
                let mut uses = snapshot.tree.nodes[ix].uses.iter();
                uses.any(|&used| used != ix && self.passes(&Entry::Node(used)))
            });
            let open = (has_children && !cycle).then(|| self.is_open(key));
            let depth = levels.len() - 1;
            match &entry {
                _ if open != Some(true) => {}
                Entry::Node(ix) => {
                    ancestors.insert(*ix);
                    levels.push(level(Some(list.len()), key, snapshot.entries(*ix)));
                }
                Entry::Group(group) => {
                    let members = group.members.iter().map(|&ix| Entry::Node(ix)).collect();
                    levels.push(level(Some(list.len()), above, members));
                }
            }
            list.push(Row { entry, parent, depth, last, open, cycle, key });
        }
        self.list = list;
    }
}
