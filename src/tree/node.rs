//! Nodes, their goals, and the tree that holds them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Edges;

/// A position in [`Tree::nodes`]. It holds for one tree; [`Node::id`] lasts.
pub type Ix = usize;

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

/// A line, counted from 1, of one of [`Tree::sources`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: Arc<str>,
    pub line: usize,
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
    /// The status under the rule for green, set by [`Tree::new`].
    pub status: Status,
    pub place: Option<Place>,
    /// Its ACSL as the user wrote it; for a function, the contract and the prototype.
    pub text: Arc<str>,
    /// For an assumption, a digest of its text with macros expanded and of all that it names.
    pub meaning: Option<Arc<str>>,
    /// The function or ghost lemma that it is a part of.
    pub owner: Option<Ix>,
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
    pub fn new(id: impl Into<String>, kind: Kind, own: Status) -> Self {
        Self {
            id: id.into(),
            kind,
            own,
            status: own,
            place: None,
            text: Arc::from(""),
            meaning: None,
            owner: None,
            uses: Edges::default(),
            exact: false,
            goals: Vec::new(),
            notes: Vec::new(),
            counterexample: Vec::new(),
        }
    }

    /// It is taken on trust, whether or not it turned out to be contradictory.
    pub fn is_assumption(&self) -> bool {
        self.own == Status::Assumed
            || (self.own == Status::Vacuous && self.goals.is_empty() && self.uses.is_empty())
    }
}

/// The text of a file as it was proved.
#[derive(Clone, Debug)]
pub struct Source {
    pub text: Arc<str>,
    /// Where the user can edit it. A generated file has no such place.
    pub path: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    /// Verdicts are coming in.
    #[default]
    Proving,
    /// Looking for contradictions and counterexamples, and narrowing edges.
    Checking,
    Done,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// The reverse of [`Node::uses`].
    pub used_by: Vec<Edges>,
    /// Where to start reading: the functions that nothing calls, then the lemmas that nothing uses.
    pub roots: Vec<Ix>,
    pub sources: Arc<BTreeMap<Arc<str>, Source>>,
    /// Warnings of Frama-C that lemmatree does not know, and its own.
    pub warnings: Vec<String>,
    pub phase: Phase,
    /// The search for contradictions ran to its end.
    pub searched: bool,
    /// Set when only a part was asked for (`--only`, `--shard`); it says which.
    pub partial: Option<String>,
    /// Wall time of the run so far.
    pub seconds: f64,
    /// The nodes in the order of their ids.
    pub(super) index: Vec<Ix>,
}
