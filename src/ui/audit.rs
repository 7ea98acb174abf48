//! The entries of the assumptions view.

use super::snapshot::Snapshot;
use crate::trust::{NodeId, Status};

pub enum Finding<'a> {
    /// A path that ends in the assumption.
    Assumption(std::borrow::Cow<'a, [NodeId]>),
    /// A node that is refuted, or the cause of a contradiction.
    False(NodeId),
    Warning(&'a str),
    Unused(NodeId),
}

impl Finding<'_> {
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Self::Assumption(path) => path.last().copied(),
            Self::False(ix) | Self::Unused(ix) => Some(*ix),
            Self::Warning(_) => None,
        }
    }
}

/// What one node rests on, or all that a reviewer of the whole target should see.
pub fn findings(snapshot: &Snapshot, of: Option<NodeId>) -> Vec<Finding<'_>> {
    if let Some(ix) = of {
        let paths = snapshot.assumptions_of(ix).into_iter();
        return paths.map(|path| Finding::Assumption(path.into())).collect();
    }
    let nodes = &snapshot.tree.nodes;
    let is_false =
        |ix: &&NodeId| nodes[**ix].own >= Status::Refuted && !nodes[**ix].is_assumption();
    (snapshot.reds.iter().filter(is_false).map(|&ix| Finding::False(ix)))
        .chain(snapshot.assumptions.iter().map(|path| Finding::Assumption(path.into())))
        .chain(snapshot.tree.warnings.iter().map(|warning| Finding::Warning(warning)))
        .chain(snapshot.unused.iter().map(|&ix| Finding::Unused(ix)))
        .collect()
}
