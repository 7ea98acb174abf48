//! A recorded step, and its form in the proof file.

use serde::{Deserialize, Serialize};

use super::How;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Record", into = "Record")]
pub struct Step {
    /// The id of the node that it refines.
    pub goal: String,
    pub how: How,
    /// The names of what it adds, kept so that removing one step does not rename another's.
    pub names: Vec<String>,
    /// A place in the goal's function, other than the usual one for such a goal.
    pub at: Option<String>,
}

impl Step {
    pub fn new(goal: &str, how: How) -> Self {
        Self { goal: goal.into(), how, names: Vec::new(), at: None }
    }

    /// A step on a loop of a function. Loops count from 1, in the order of the text.
    pub fn on_loop(function: &str, number: usize, how: How) -> Self {
        Self { at: Some(format!("loop {number}")), ..Self::new(function, how) }
    }

    /// It asks the same of the same goal.
    pub fn repeats(&self, other: &Self) -> bool {
        (&self.goal, self.summary(), &self.at) == (&other.goal, other.summary(), &other.at)
    }

    /// What was typed.
    pub fn text(&self) -> &str {
        match &self.how {
            How::Use(text)
            | How::Apply(text)
            | How::Lemma(text)
            | How::Assert(text)
            | How::Assume(text)
            | How::Middle(text)
            | How::Cases(text)
            | How::Invariant(text)
            | How::LoopAssigns(text)
            | How::Variant(text)
            | How::Induction(text)
            | How::Witness(text)
            | How::Instantiate(text) => text,
            How::Parts | How::Unfold | How::Auto => "",
        }
    }

    pub fn summary(&self) -> String {
        let verb = match self.how {
            How::Use(_) => "use",
            How::Apply(_) => "apply",
            How::Lemma(_) => "lemma",
            How::Assert(_) => "assert",
            How::Assume(_) => "assume, because",
            How::Middle(_) => "split through",
            How::Cases(_) => "split by cases on",
            How::Invariant(_) => "loop invariant",
            How::LoopAssigns(_) => "loop assigns",
            How::Variant(_) => "loop variant",
            How::Induction(_) => "induction on",
            How::Witness(_) => "witness",
            How::Instantiate(_) => "instantiate",
            How::Parts => "split into parts",
            How::Unfold => "unfold",
            How::Auto => "auto",
        };
        std::iter::once(verb).chain(self.text().split_whitespace()).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Structure {
    Parts,
    Unfold,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    goal: String,
    #[serde(rename = "use", skip_serializing_if = "Option::is_none")]
    used: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    apply: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lemma: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assert: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assume: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    split: Option<Structure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    middle: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cases: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariant: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loop_assigns: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variant: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    induction: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instantiate: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
}

impl TryFrom<Record> for Step {
    type Error = String;

    fn try_from(record: Record) -> Result<Self, String> {
        let structure = |structure| match structure {
            Structure::Parts => How::Parts,
            Structure::Unfold => How::Unfold,
        };
        let mut given = [
            record.used.map(How::Use),
            record.apply.map(How::Apply),
            record.lemma.map(How::Lemma),
            record.assert.map(How::Assert),
            record.assume.map(How::Assume),
            record.split.map(structure),
            record.middle.map(How::Middle),
            record.cases.map(How::Cases),
            record.invariant.map(How::Invariant),
            record.loop_assigns.map(How::LoopAssigns),
            record.variant.map(How::Variant),
            record.induction.map(How::Induction),
            record.witness.map(How::Witness),
            record.instantiate.map(How::Instantiate),
        ]
        .into_iter()
        .flatten();
        match (given.next(), given.next()) {
            (Some(how), None) => {
                Ok(Self { goal: record.goal, how, names: record.names, at: record.at })
            }
            _ => Err(format!(
                "the step of `{}` needs exactly one of use, apply, lemma, assert, assume, split, \
                 middle, cases, invariant, loop_assigns, variant, induction, witness and instantiate",
                record.goal
            )),
        }
    }
}

impl From<Step> for Record {
    fn from(Step { goal, how, names, at }: Step) -> Self {
        let mut record = Self { goal, names, at, ..Self::default() };
        match how {
            How::Use(text) => record.used = Some(text),
            How::Apply(text) => record.apply = Some(text),
            How::Lemma(text) => record.lemma = Some(text),
            How::Assert(text) => record.assert = Some(text),
            How::Assume(text) => record.assume = Some(text),
            How::Middle(text) => record.middle = Some(text),
            How::Cases(text) => record.cases = Some(text),
            How::Invariant(text) => record.invariant = Some(text),
            How::LoopAssigns(text) => record.loop_assigns = Some(text),
            How::Variant(text) => record.variant = Some(text),
            How::Induction(text) => record.induction = Some(text),
            How::Witness(text) => record.witness = Some(text),
            How::Instantiate(text) => record.instantiate = Some(text),
            How::Parts => record.split = Some(Structure::Parts),
            How::Unfold => record.split = Some(Structure::Unfold),
            // A search records the steps that it found, never itself.
            How::Auto => {}
        }
        record
    }
}
