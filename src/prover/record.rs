//! What is known of one function or lemma, in a form that the cache and a worker can carry.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::about::About;
use super::cache::digest;
use super::index::{Index, Print, Subject};
use super::smt::Premise;
use super::warnings::Granted;
use crate::trust::Status;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub goals: Vec<Found>,
    pub granted: Vec<Granted>,
    pub warnings: Vec<String>,
    /// Why Frama-C gave no goals.
    pub fault: Option<String>,
    /// What a failure holds for: see [`circumstances`].
    pub circumstances: String,
    /// The limit under which its failures were found; 0 after a quick try.
    pub timeout: u32,
    /// Only some of its goals were asked for.
    pub partial: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Found {
    pub name: Arc<str>,
    pub about: About,
    pub status: Status,
    pub prover: Arc<str>,
    pub seconds: f64,
    /// The facts that the prover was given.
    pub facts: Vec<Print>,
    pub reason: Option<String>,
    pub sequent: Option<String>,
    /// Lines below the start of its function's body.
    pub line: Option<usize>,
    pub counterexample: Vec<(String, String)>,
    pub brittle: bool,
    pub cached: bool,
}

impl Found {
    pub fn new(name: String, about: About) -> Self {
        Self {
            name: name.into(),
            about,
            status: Status::Running,
            prover: Arc::default(),
            seconds: 0.0,
            facts: Vec::new(),
            reason: None,
            sequent: None,
            line: None,
            counterexample: Vec::new(),
            brittle: false,
            cached: false,
        }
    }

    pub fn fail(&mut self, status: Status, reason: impl Into<String>) {
        (self.status, self.reason) = (status, Some(reason.into()));
    }
}

/// Any new fact may close a failed goal, and the lines of its function say where the goal is.
pub fn circumstances(index: &Index, entry: usize) -> String {
    let body = match index.entries[entry].subject {
        Subject::Function(function) => index.program.body(function),
        Subject::Lemma(_) => None,
    };
    let lines = body.into_iter().flat_map(|(outline, _, body)| {
        let line = |token| outline.locate(outline.start(token)).1;
        body.clone().map(move |token| line(token).wrapping_sub(line(body.start)).to_string())
    });
    digest(lines.chain([index.scope.clone()]))
}

impl Record {
    pub fn is_proved(&self) -> bool {
        self.fault.is_none() && self.goals.iter().all(|goal| goal.status == Status::Proved)
    }

    /// No tool failed on it, and every goal has its verdict.
    pub fn is_final(&self) -> bool {
        self.fault.is_none()
            && !self.partial
            && self
                .goals
                .iter()
                .all(|goal| goal.status != Status::Error && !goal.status.is_pending())
    }

    /// A record stored under the entry's key still holds.
    pub fn holds(&self, index: &Index, entry: usize, timeout: u32) -> bool {
        let usable = |&print: &Print| matches!(index.premise(print), Some(Premise::Fact(fact)) if index.may_use(entry, fact));
        self.is_final()
            && self.goals.iter().all(|goal| goal.facts.iter().all(usable))
            && (self.is_proved()
                || (self.timeout >= timeout && self.circumstances == circumstances(index, entry)))
    }

    pub fn group<'a>(&'a self, about: &'a About) -> impl Iterator<Item = &'a Found> {
        self.goals.iter().filter(move |goal| goal.about == *about)
    }
}
