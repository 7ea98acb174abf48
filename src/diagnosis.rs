//! Why a node is red, as data. [`crate::explain`] makes it, and the reports and the screen show it.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::program::Place;

/// By the id of the node.
pub type Diagnoses = BTreeMap<String, Diagnosis>;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Diagnosis {
    pub kind: Cause,
    /// The line to change.
    #[serde(flatten, serialize_with = "file_and_line")]
    pub place: Option<Place>,
    pub text: String,
    pub goal: Statement,
    pub steps: Vec<Suggestion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    False,
    LoopInvariant,
    LoopAssigns,
    LoopVariant,
    CalleeContract,
    Precondition,
    Induction,
    Nonlinear,
    Bits,
    Floats,
    Witness,
    Contradiction,
    Unsupported,
    Unknown,
}

/// A goal in the user's terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Statement {
    /// Those that matter come first.
    pub hypotheses: Vec<Hypothesis>,
    pub conclusion: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Hypothesis {
    pub text: String,
    /// Such as `requires` or `loop invariant`.
    pub origin: String,
    #[serde(flatten, serialize_with = "file_and_line")]
    pub place: Option<Place>,
}

/// A step that is worth trying.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Suggestion {
    pub tactic: Tactic,
    /// Empty where the user must find it.
    pub text: String,
    /// As for `--at`.
    pub at: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Tactic {
    Auto,
    Invariant,
    LoopAssigns,
    Variant,
    Induction,
    Witness,
    Assert,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::False => "false",
            Self::LoopInvariant => "loop_invariant",
            Self::LoopAssigns => "loop_assigns",
            Self::LoopVariant => "loop_variant",
            Self::CalleeContract => "callee_contract",
            Self::Precondition => "precondition",
            Self::Induction => "induction",
            Self::Nonlinear => "nonlinear",
            Self::Bits => "bits",
            Self::Floats => "floats",
            Self::Witness => "witness",
            Self::Contradiction => "contradiction",
            Self::Unsupported => "unsupported",
            Self::Unknown => "unknown",
        }
    }
}

impl Serialize for Cause {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.name())
    }
}

impl Tactic {
    /// The flag of `split`.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Auto => "--auto",
            Self::Invariant => "--invariant",
            Self::LoopAssigns => "--loop-assigns",
            Self::Variant => "--variant",
            Self::Induction => "--induction",
            Self::Witness => "--witness",
            Self::Assert => "--assert",
        }
    }
}

fn file_and_line<S: Serializer>(place: &Option<Place>, out: S) -> Result<S::Ok, S::Error> {
    let (file, line) = place.as_ref().map(|at| (&at.file, at.line)).unzip();
    serde_json::json!({"file": file, "line": line}).serialize(out)
}
