//! Nodes and their goals.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pool::Edges;
use crate::program::Place;

/// A position among a tree's nodes. It holds for one tree; [`Node::id`] lasts.
pub type NodeId = usize;

/// In rising order of how much it needs the user's attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Proved,
    Assumed,
    Waiting,
    Running,
    /// Its own goals hold, but something that it uses does not.
    Conditional,
    Unproved,
    Error,
    Refuted,
    Vacuous,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Assumed => "assumed",
            Self::Waiting => "waiting",
            Self::Running => "running",
            Self::Conditional => "conditional",
            Self::Unproved => "unproved",
            Self::Error => "error",
            Self::Refuted => "refuted",
            Self::Vacuous => "vacuous",
        }
    }

    /// A proof may rest on it and be green.
    pub fn is_settled(self) -> bool {
        self <= Self::Assumed
    }

    pub fn is_pending(self) -> bool {
        matches!(self, Self::Waiting | Self::Running)
    }

    pub fn is_red(self) -> bool {
        self >= Self::Unproved
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A C function. It uses all its parts; without a body it is one assumed node.
    Function,
    /// One postcondition.
    Contract,
    /// An ACSL lemma, or a ghost function with the goals of its postconditions.
    Lemma,
    Axiom,
    Assertion,
    Invariant,
    /// The callee's preconditions at one call.
    Precondition,
    /// A function's routine goals together: run-time errors, `assigns`, variants.
    Routine,
    /// An `admit` clause, or a step that the user assumed.
    Admit,
    /// A logic definition that is not known to be well founded.
    Definition,
    /// Something else that Frama-C takes for granted, such as a memory-model hypothesis.
    Hypothesis,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Contract => "contract",
            Self::Lemma => "lemma",
            Self::Axiom => "axiom",
            Self::Assertion => "assertion",
            Self::Invariant => "invariant",
            Self::Precondition => "precondition",
            Self::Routine => "routine",
            Self::Admit => "admit",
            Self::Definition => "definition",
            Self::Hypothesis => "hypothesis",
        }
    }
}

/// One proof obligation of Frama-C, with its raw verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// The name that plain Frama-C gives it.
    pub name: Arc<str>,
    /// For the time report: `ensures`, `invariant`, `assertion`, `precondition`, `lemma`,
    /// `run-time error`, `assigns`, `variant` or `other`.
    pub class: &'static str,
    /// Never `Conditional`, `Assumed` or `Vacuous`.
    pub status: Status,
    /// `Qed` for Frama-C's simplifier; empty before a verdict.
    pub prover: Arc<str>,
    pub seconds: f64,
    pub cached: bool,
    /// Why it is not proved: `timeout`, `unknown`, or what the tool said.
    pub reason: Option<String>,
    /// Its hypotheses and conclusion, for a goal that is not proved.
    pub sequent: Option<Arc<str>>,
    /// Where a failed goal is, when that is more exact than its node's place.
    pub place: Option<Place>,
    /// Failed under another seed in a stability run.
    pub brittle: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub id: String,
    pub kind: Kind,
    /// The status of its own goals, or `Assumed`, or `Vacuous` for a cause of a contradiction.
    pub own: Status,
    /// The status under the rule for green, which the tree gives it.
    pub status: Status,
    pub place: Option<Place>,
    /// Its ACSL as the user wrote it; for a function, the contract and the prototype.
    pub text: Arc<str>,
    /// The model in which WP proves it, unless that is WP's own.
    pub model: Option<Arc<str>>,
    /// For an assumption, a digest of all that its meaning depends on.
    pub meaning: Option<Arc<str>>,
    /// The function or ghost lemma that it is a part of.
    pub owner: Option<NodeId>,
    /// What its proof may need. The graph has cycles: invariants use each other.
    pub uses: Edges,
    /// `uses` was narrowed and confirmed; otherwise it is an upper bound.
    pub exact: bool,
    pub goals: Vec<Goal>,
    /// Sentences for the user: why it is assumed, vacuous or skipped.
    pub notes: Vec<String>,
    /// The user's variables and their values, when it is refuted.
    pub counterexample: Vec<(String, String)>,
}

impl Node {
    /// It is taken on trust, whether or not it turned out to be contradictory.
    pub fn is_assumption(&self) -> bool {
        self.own == Status::Assumed
            || (self.own == Status::Vacuous && self.goals.is_empty() && self.uses.is_empty())
    }
}
