//! What the provers found, in a form that the cache and a worker can carry. It holds answers to
//! goals, and no status.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use serde::{Deserialize, Serialize};

use crate::program::{ClaimId, Entries, EntryId, Fingerprint, Premise, Premises};

/// The part of a function that a goal belongs to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum GoalTarget {
    /// The function's clause at this position.
    Clause(usize),
    /// The preconditions of the callee with this symbol.
    Call(Arc<str>),
    /// Run-time errors and `loop assigns`. The whole function rests on these goals, so a goal
    /// that is not recognised goes here.
    Safety,
    Assigns,
    Termination,
    /// The `exits \false` that Frama-C 28 and later give a function with no such clause.
    Exits,
    Behaviors,
    Lemma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    Pending,
    Valid,
    /// No prover closed it in its time.
    Unknown,
    /// It has a counterexample, which was checked.
    False,
    /// A tool failed on it.
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GoalResult {
    pub name: Arc<str>,
    pub target: GoalTarget,
    pub answer: Answer,
    pub prover: Arc<str>,
    pub seconds: f64,
    /// The facts that the prover was given.
    pub facts: Box<[Fingerprint]>,
    pub failure: Option<Box<Failure>>,
    pub brittle: bool,
    pub cached: bool,
}

/// What is known of a goal that is not valid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Failure {
    pub reason: String,
    pub sequent: Option<Arc<str>>,
    /// Lines below the start of its function's body, in the normalised text.
    pub line: Option<usize>,
    /// The user's variables and their values.
    pub counterexample: Vec<(String, String)>,
}

/// Something that Frama-C took for granted in a function.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ImplicitAssumption {
    /// The last part of its node's id.
    pub name: String,
    pub note: String,
}

/// All the goals of one function or lemma.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub goals: Vec<GoalResult>,
    pub assumptions: Vec<ImplicitAssumption>,
    /// The variables that WP was told to keep in the heap, where pointers may lead to them.
    pub in_heap: Vec<String>,
    /// Why Frama-C gave no goals.
    pub fault: Option<String>,
    /// Any new fact may close a failed goal, so a failure holds only for this [`Entries::scope`].
    pub scope: String,
    /// The limit under which its failures were found; 0 after a quick try.
    pub timeout: u32,
    /// Only some of its parts were asked for.
    pub partial: bool,
}

/// What the goals of one part were proved from when they were narrowed.
pub struct Needs {
    /// The claims that could be switched off. Any other in scope may have been used.
    pub marks: Arc<BTreeSet<ClaimId>>,
    pub premises: Premises,
    /// They were proved again from these premises alone, after minimising them.
    pub exact: bool,
}

/// All that a run has found out, by entry.
#[derive(Clone)]
pub struct Evidence {
    pub records: IndexVec<EntryId, Option<Arc<Record>>>,
    pub started: IndexVec<EntryId, bool>,
    pub needs: IndexVec<EntryId, Arc<HashMap<GoalTarget, Arc<Needs>>>>,
    /// The ids of the causes of a contradiction, each with a note.
    pub guilty: BTreeMap<String, String>,
}

/// How far Frama-C has listed the goals of an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Listing {
    Waiting,
    Started,
    Failed,
    /// Each part has all its goals or none.
    Selected,
    Complete,
}

impl ImplicitAssumption {
    pub fn new(name: &str, note: impl Into<String>) -> Self {
        Self { name: name.into(), note: note.into() }
    }
}

impl GoalResult {
    pub fn new(name: String, target: GoalTarget) -> Self {
        Self {
            name: name.into(),
            target,
            answer: Answer::Pending,
            prover: Arc::default(),
            seconds: 0.0,
            facts: Box::default(),
            failure: None,
            brittle: false,
            cached: false,
        }
    }

    pub fn is_valid(&self) -> bool {
        self.answer == Answer::Valid
    }

    pub fn close(&mut self, prover: &str) {
        (self.answer, self.prover, self.failure) = (Answer::Valid, prover.into(), None);
    }

    pub fn fail(&mut self, answer: Answer, reason: impl Into<String>) -> &mut Failure {
        self.answer = answer;
        let failure = self.failure.get_or_insert_default();
        failure.reason = reason.into();
        failure
    }
}

impl Record {
    pub fn is_valid(&self) -> bool {
        self.fault.is_none() && self.goals.iter().all(GoalResult::is_valid)
    }

    /// No tool failed on it, and every goal has its answer.
    pub fn is_final(&self) -> bool {
        let is_open = |goal: &GoalResult| matches!(goal.answer, Answer::Pending | Answer::Failed);
        self.fault.is_none() && !self.partial && !self.goals.iter().any(is_open)
    }

    /// A record that was stored under the entry's key still holds: each fact that its provers were
    /// given is still there, unchanged.
    pub fn holds(&self, entries: &Entries, entry: EntryId, timeout: u32) -> bool {
        let is_usable = |&fingerprint: &Fingerprint| match entries.premise(fingerprint) {
            Some(Premise::Fact(fact)) => entries.may_use(entry, fact),
            _ => false,
        };
        self.is_final()
            && self.goals.iter().all(|goal| goal.facts.iter().all(is_usable))
            && (self.is_valid() || (self.timeout >= timeout && self.scope == entries.scope))
    }

    pub fn group<'a>(&'a self, target: &'a GoalTarget) -> impl Iterator<Item = &'a GoalResult> {
        self.goals.iter().filter(move |goal| goal.target == *target)
    }
}

impl Evidence {
    pub fn new(entries: &Entries) -> Self {
        let count = entries.list.len();
        Self {
            records: index_vec![None; count],
            started: index_vec![false; count],
            needs: index_vec![Arc::default(); count],
            guilty: BTreeMap::new(),
        }
    }

    /// A cause of several contradictions keeps the note of the first.
    pub fn accuse(&mut self, ids: &[&str], note: &str) {
        for id in ids {
            self.guilty.entry(id.to_string()).or_insert_with(|| note.to_string());
        }
    }

    pub fn goals(&self, entry: EntryId) -> impl Iterator<Item = &GoalResult> {
        self.records[entry].iter().flat_map(|record| &record.goals)
    }

    pub(super) fn listing(&self, entry: EntryId) -> Listing {
        match self.records[entry].as_deref() {
            Some(Record { fault: Some(_), .. }) => Listing::Failed,
            Some(Record { partial: true, .. }) => Listing::Selected,
            Some(_) => Listing::Complete,
            None if self.started[entry] => Listing::Started,
            None => Listing::Waiting,
        }
    }
}
