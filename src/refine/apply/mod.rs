//! Applies steps to the text of a program, each to the result of those before it.
//!
//! A step only adds text, and all that it adds is a goal in turn, or else is listed as an
//! assumption. So a mistake here can leave a goal red, but cannot make a false one green.

mod admit;
mod edits;
mod import;
mod lemma;
mod loops;
mod quantifiers;
mod state;
mod typed;

use std::collections::HashSet;
use std::sync::Arc;

use super::goal::Goal;
use super::program::{Entry, Program};
use super::{How, Library, Step};
use crate::syntax::term::{Fault, fresh_name, is_identifier};
use edits::Edits;
pub use edits::Layout;
pub use import::piece_text;

/// Why a step is not applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Its text is wrong, whatever the program.
    Malformed(Fault),
    /// It does not fit the program as that is now.
    Unfit(Fault),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Unfit(fault)
    }
}

impl Refusal {
    pub fn fault(self) -> Fault {
        let (Self::Malformed(fault) | Self::Unfit(fault)) = self;
        fault
    }
}

type Outcome<T = ()> = Result<T, Refusal>;

/// A step as it is to be recorded, and the nodes that it adds.
#[derive(Clone, Debug)]
pub struct Applied {
    pub step: Step,
    pub added: Vec<String>,
}

/// A program with some steps applied.
#[derive(Clone)]
pub struct Refiner {
    pub program: Arc<Program>,
    pub library: Arc<Library>,
    layout: Layout,
    /// Ghost functions that stand for a lemma in one place, and are not offered themselves.
    copies: HashSet<String>,
}

impl Refiner {
    pub fn new(program: Program, library: Arc<Library>, layout: Layout) -> Self {
        Self { program: Arc::new(program), library, layout, copies: HashSet::new() }
    }

    /// The lemmas and axioms of the target itself.
    pub fn own_lemmas(&self) -> impl Iterator<Item = &Entry> {
        self.program
            .entries
            .iter()
            .filter(|entry| !self.copies.contains(&entry.name) && entry.rule().is_some())
    }

    /// Leaves the program as it was if the step is refused.
    pub fn apply(&mut self, step: &Step) -> Outcome<Applied> {
        typed::check_syntax(step).map_err(Refusal::Malformed)?;
        let goal = Goal::find(&self.program, &step.goal)?;
        // A place is recorded by its key, which outlasts a number of a line or of a loop.
        let lasting = |at: &String| {
            goal.owner.place(at).map_or(at, |place| &goal.body().statements[place].key).clone()
        };
        let at =
            if step.how.is_on_loop() { step.at.clone() } else { step.at.as_ref().map(lasting) };
        let mut work = Work {
            refiner: self,
            goal,
            edits: Edits::new(self.layout),
            wanted: step.names.iter().rev().cloned().collect(),
            step: Step { names: Vec::new(), at, ..step.clone() },
            imported: Vec::new(),
            copies: Vec::new(),
            parts: Vec::new(),
        };
        match &step.how {
            How::Use(name) => work.use_lemma(name.trim()),
            How::Apply(text) => work.apply_lemma(text),
            How::Lemma(text) => work.state_lemma(text),
            How::Assert(text) => work.state_assertion(text),
            // The prover assumes the very clause, so there is no text to add.
            How::Assume(_) => Ok(()),
            How::Parts | How::Unfold | How::Middle(_) | How::Cases(_) | How::Witness(_) => {
                work.split(&step.how)
            }
            How::Invariant(text) => work.state_invariant(text),
            How::LoopAssigns(text) => work.state_loop_assigns(text),
            How::Variant(text) => work.state_variant(text),
            How::Induction(text) => work.induct(text),
            How::Instantiate(text) => work.instantiate(text),
            How::Auto => Err(Fault::new("a search is not a step").into()),
        }?;
        let Work { edits, step, copies, parts, .. } = work;
        let program = self.program.with(edits.finish(&self.program.files));
        let known: HashSet<&String> = self.program.ids().collect();
        let mut added: Vec<String> =
            program.ids().filter(|id| !known.contains(id)).cloned().collect();
        added.extend(parts);
        added.dedup();
        self.copies.extend(copies);
        self.program = Arc::new(program);
        Ok(Applied { step, added })
    }
}

/// One step while it is being applied.
struct Work<'a> {
    refiner: &'a Refiner,
    goal: Goal<'a>,
    edits: Edits,
    /// The recorded names that are still to be given out, last first.
    wanted: Vec<String>,
    step: Step,
    imported: Vec<String>,
    copies: Vec<String>,
    /// The ids of the nodes that gain goals from it, such as the preconditions of a call.
    parts: Vec<String>,
}

impl Work<'_> {
    fn is_taken(&self, name: &str) -> bool {
        let (program, owner) = (self.goal.program, self.goal.owner);
        let locals = owner.body().statements.iter().flat_map(|statement| &statement.declared);
        program.named(name).next().is_some()
            || program.macros.defines(name)
            || program.globals.iter().chain(&owner.parameters).chain(locals).any(|v| v.name == name)
            || owner.clauses.iter().any(|clause| clause.id.rsplit('.').next() == Some(name))
            || self.step.names.iter().chain(&self.imported).any(|given| given == name)
    }

    /// The next recorded name, or else the first free one like `like`.
    fn name(&mut self, like: &str) -> String {
        let wanted = self.wanted.pop().filter(|name| is_identifier(name));
        let name = fresh_name(wanted.as_deref().unwrap_or(like), |name| self.is_taken(name));
        self.step.names.push(name.clone());
        name
    }

    /// `<goal>_l0`, `_l1` and so on. As in the paper, a child's children go on with its count.
    fn child(&mut self) -> String {
        let label = self.goal.label();
        let is_count = |(_, count): &(&str, &str)| count.parse::<u32>().is_ok();
        let stem = label.rsplit_once("_l").filter(is_count).map_or(&*label, |(stem, _)| stem);
        let free =
            (0_u64..).map(|count| format!("{stem}_l{count}")).find(|name| !self.is_taken(name));
        self.name(&free.unwrap_or_default())
    }

    /// The place that the step names, if that is still there, or else the usual ones.
    fn places(&self) -> Vec<usize> {
        let named = self.step.at.as_ref().and_then(|at| self.goal.owner.place(at));
        named.map_or_else(|| self.goal.places.clone(), |place| vec![place])
    }
}

#[cfg(test)]
mod tests;
