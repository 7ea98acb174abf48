#![allow(dead_code)]
use crate::trust::Place;
#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub kind: Cause,
    pub place: Option<Place>,
    pub text: String,
    pub goal: Statement,
    pub steps: Vec<Suggestion>,
}
#[derive(Clone, Copy, Debug, PartialEq)]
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
    Witness,
    Contradiction,
    Unsupported,
    Unknown,
}
#[derive(Clone, Debug)]
pub struct Statement {
    pub hypotheses: Vec<Hypothesis>,
    pub conclusion: String,
}
#[derive(Clone, Debug)]
pub struct Hypothesis {
    pub text: String,
    pub origin: String,
    pub place: Option<Place>,
}
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub tactic: Tactic,
    pub text: String,
    pub at: Option<String>,
}
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tactic {
    Auto,
    Invariant,
    LoopAssigns,
    Variant,
    Induction,
    Witness,
    Assert,
}
