//! All that the program alone says of a proof.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::evidence::GoalTarget;
use super::node::{ByNode, NodeId};
use super::rules::{self, Findings};
use crate::program::{ClaimId, Entries, EntryId, FactId, FunctionId, Labels, Meanings};
use crate::project::{Assumed, Sources};

/// What stays the same while a run's verdicts come in.
pub struct Plan<'a> {
    pub entries: &'a Entries,
    pub labels: &'a Labels,
    pub(super) assumed: &'a [Assumed],
    pub(super) findings: IndexVec<EntryId, Findings>,
    pub(super) meanings: Meanings<'a>,
    /// Until its verdict comes, a contract shows every lemma and axiom in scope.
    pub shows_scope: bool,
}

/// The node that stands for each thing of the program.
#[derive(Default)]
pub struct Parts {
    /// The entry whose goals each node holds.
    pub entries: ByNode<Option<EntryId>>,
    /// The node that stands for a claim when it is a hypothesis.
    pub of_claim: IndexVec<ClaimId, Option<NodeId>>,
    pub of_fact: IndexVec<FactId, Option<NodeId>>,
    pub of_function: IndexVec<FunctionId, Option<NodeId>>,
    pub of_target: HashMap<(EntryId, GoalTarget), NodeId>,
    /// For each entry, what all its goals take for granted.
    pub granted: IndexVec<EntryId, Vec<NodeId>>,
}

impl<'a> Plan<'a> {
    pub fn new(entries: &'a Entries, labels: &'a Labels, sources: &'a Sources) -> Self {
        Self {
            entries,
            labels,
            assumed: &sources.assumed,
            findings: rules::examine(entries, labels, sources),
            meanings: Meanings::new(entries, &sources.settings),
            shows_scope: true,
        }
    }
}
