//! Which red goal to look at first, and the steps that its diagnosis offers.

use super::choices::Way;
use super::keys::Action;
use crate::diagnosis::{Cause, Suggestion, Tactic};
use crate::report::sketch::is_routine;
use crate::trust::{Kind, NodeId, Tree};

/// How many offered steps have a key of their own, besides auto.
pub const KEYED: usize = 4;

/// The red node that is least likely to be red through another: one that is false, or else a claim
/// of the user's that rests on no other red one.
pub fn first_cause(tree: &Tree, reds: &[NodeId]) -> Option<NodeId> {
    let is_red_claim =
        |&ix: &NodeId| tree.nodes[ix].own.is_red() && !is_routine(tree.nodes[ix].kind);
    reds.iter().copied().min_by_key(|&ix| {
        let node = &tree.nodes[ix];
        let cause = tree.diagnoses.get(&node.id).map(|diagnosis| diagnosis.kind);
        (
            node.kind == Kind::Function,
            !matches!(cause, Some(Cause::False | Cause::Contradiction)),
            is_routine(node.kind),
            node.uses.iter().filter(|&&used| used != ix).any(is_red_claim),
        )
    })
}

/// The steps offered for a node, each with the action that tries it.
pub fn offered<'a>(tree: &'a Tree, id: &str) -> Vec<(Action, &'a Suggestion)> {
    let all = tree.diagnoses.get(id).into_iter().flat_map(|diagnosis| &diagnosis.steps);
    let (auto, others): (Vec<_>, Vec<_>) = all.partition(|own| own.tactic == Tactic::Auto);
    let auto = auto.first().map(|&own| (Action::Refine(Way::Auto), own));
    auto.into_iter().chain((0..KEYED).map(Action::Try).zip(others)).collect()
}

impl From<Tactic> for Way {
    fn from(tactic: Tactic) -> Self {
        match tactic {
            Tactic::Auto => Self::Auto,
            Tactic::Invariant => Self::Invariant,
            Tactic::LoopAssigns => Self::LoopAssigns,
            Tactic::Variant => Self::Variant,
            Tactic::Induction => Self::Induction,
            Tactic::Witness => Self::Witness,
            Tactic::Assert => Self::Assert,
        }
    }
}
