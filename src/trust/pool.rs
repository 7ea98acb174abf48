//! Lists of edges. They are most of a large tree, and the clauses of one function often have the
//! same list, so equal lists are stored once.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::node::NodeId;

pub type Edges = Arc<[NodeId]>;

#[derive(Default)]
pub struct EdgePool(FxHashSet<Edges>);

impl EdgePool {
    pub fn share(&mut self, list: &[NodeId]) -> Edges {
        self.0.get(list).cloned().unwrap_or_else(|| {
            let edges = Edges::from(list);
            self.0.insert(edges.clone());
            edges
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_lists_are_shared() {
        let mut pool = EdgePool::default();
        let [first, other, again] = [[1, 2], [2, 1], [1, 2]].map(|list| pool.share(&list));
        assert!(Arc::ptr_eq(&first, &again));
        assert_eq!((&*first, &*other), (&[1, 2][..], &[2, 1][..]));
    }
}
