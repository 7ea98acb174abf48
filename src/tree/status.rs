//! The rule for green: a node is proved when every node that it reaches holds or is assumed.

use super::{EdgePool, Ix, Kind, Node, Status, Tree};

impl Tree {
    /// Links the nodes and gives each its status.
    pub fn new(mut nodes: Vec<Node>) -> Self {
        // Two trees are alive at once, the one on screen and the next: leave no slack.
        let mut users = vec![0; nodes.len()];
        nodes.shrink_to_fit();
        for node in &mut nodes {
            node.goals.shrink_to_fit();
            node.uses.iter().for_each(|&used| users[used] += 1);
        }
        let mut used_by: Vec<Vec<Ix>> = users.into_iter().map(Vec::with_capacity).collect();
        for (ix, node) in nodes.iter().enumerate() {
            for &used in node.uses.iter() {
                used_by[used].push(ix);
            }
        }
        let mut pool = EdgePool::default();
        let used_by = used_by.into_iter().map(|users| pool.share(&users)).collect();
        let mut index = Vec::from_iter(0..nodes.len());
        index.sort_by_key(|&ix| &nodes[ix].id);
        let mut tree = Self { nodes, used_by, index, ..Self::default() };
        tree.consolidate();
        tree.roots = tree.find_roots();
        tree
    }

    fn consolidate(&mut self) {
        let vacuous = self.spread(|own| own == Status::Vacuous);
        let failing = self.spread(|own| own >= Status::Conditional);
        let pending = self.spread(Status::is_pending);
        for (ix, node) in self.nodes.iter_mut().enumerate() {
            node.status = match node.own {
                Status::Proved if vacuous[ix] => Status::Vacuous,
                Status::Proved if failing[ix] => Status::Conditional,
                Status::Proved if pending[ix] => Status::Running,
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
        let mut stack: Vec<Ix> = (0..marked.len()).filter(|&ix| marked[ix]).collect();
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
    fn find_roots(&self) -> Vec<Ix> {
        let top = |ix: Ix| self.nodes[ix].owner.unwrap_or(ix);
        let mut used = vec![false; self.nodes.len()];
        for (ix, node) in self.nodes.iter().enumerate() {
            for &other in node.uses.iter().filter(|&&other| top(other) != top(ix)) {
                used[top(other)] = true;
            }
        }
        let mut order: Vec<Ix> = (0..self.nodes.len()).filter(|&ix| top(ix) == ix).collect();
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

#[cfg(test)]
mod tests {
    use super::*;
    use Status::*;

    fn statuses(nodes: &[(Status, &[Ix])]) -> Vec<Status> {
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
