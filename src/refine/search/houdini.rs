//! Houdini on WP's own goals: assume all the candidates, drop those that fail, and repeat.
//!
//! Each candidate is in the loop's annotation twice, behind two switches: as a hypothesis, and in
//! one invariant that is only checked. So Frama-C runs once, however many candidates there are.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::needed::{Aim, Chosen, Judge};
use crate::error::Result;
use crate::program::{EntryId, ItemRef};
use crate::prover::{Obligation, Solver, Trial, switch};
use crate::refine::propose::{Annotation, Subject};
use crate::syntax::ClauseKind;
use crate::syntax::term::Term;

/// The label of the invariant that is only checked.
const CHECKED: &str = "lt_candidates";
const CANDIDATE_STEPS: u64 = 300_000;
const MAX_SOLVERS: usize = 4;
const GOAL_STEPS: u64 = 1_000_000;
/// Z3 gives up on a false goal at once if it only follows the triggers of quantifiers.
const BY_TRIGGERS: &str = "(set-option :smt.auto_config false)(set-option :smt.mbqi false)\n";

/// What is added to the loops of a function.
#[derive(Clone, Default)]
pub struct Annotations {
    pub frames: Vec<Annotation>,
    pub invariants: Vec<Annotation>,
    pub variants: Vec<Annotation>,
}

pub struct Houdini<'a> {
    asker: Asker<'a>,
    /// The function's own goals, and those of the new frames and variants.
    pub goals: Vec<Obligation>,
    /// That the candidates hold on entry, and after each round.
    inductions: Vec<Obligation>,
    count: usize,
}

/// Keeps a Z3 for each of the last contexts.
pub struct Asker<'a> {
    trial: &'a Trial,
    deadline: Instant,
    recent: VecDeque<(Arc<str>, Solver)>,
}

impl<'a> Asker<'a> {
    pub fn new(trial: &'a Trial, deadline: Instant) -> Self {
        Self { trial, deadline, recent: VecDeque::new() }
    }

    pub fn holds(
        &mut self,
        goal: &Obligation,
        steps: u64,
        is_on: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        // Lemmas lead Z3 astray as often as they help, so it goes without them first.
        for context in &goal.contexts {
            let known = self.recent.iter().position(|own| own.0 == *context);
            let mut solver = match known.and_then(|at| self.recent.remove(at)) {
                Some((_, solver)) => solver,
                None => self.trial.solver(format!("{BY_TRIGGERS}{context}"), self.deadline)?,
            };
            let holds = goal.holds(&mut solver, steps, &is_on)?;
            self.recent.push_front((context.clone(), solver));
            self.recent.truncate(MAX_SOLVERS);
            if holds {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The items of the program that some terms name.
pub fn named<'t>(
    trial: &Trial,
    entry: EntryId,
    terms: impl Iterator<Item = &'t Term>,
) -> Vec<ItemRef> {
    let entries = &trial.model.entries;
    let names = terms.flat_map(Term::subterms).filter_map(|own| own.callee().or(own.as_name()));
    names.flat_map(|name| entries.program.declared(entries.list[entry].unit, name)).collect()
}

const fn assuming(candidate: usize) -> usize {
    2 * candidate
}

const fn checking(candidate: usize) -> usize {
    2 * candidate + 1
}

impl Annotations {
    /// Those of one loop, as a list.
    pub fn listed(
        annotations: &[Annotation],
        at: usize,
        say: impl Fn(&Term) -> String,
    ) -> Option<String> {
        let own = annotations.iter().filter(|own| own.at == at).map(|own| say(&own.term));
        own.reduce(|list, next| format!("{list}, {next}"))
    }

    /// The clauses that go before a loop's variant.
    fn clauses(&self, at: usize) -> String {
        let guarded = |switched: fn(usize) -> usize| {
            let own = self.invariants.iter().enumerate().filter(|(_, own)| own.at == at);
            let each = own.map(|(number, own)| {
                format!(" && ({} ==> ({}))", switch(switched(number)), own.term)
            });
            each.collect::<String>()
        };
        let frame = Self::listed(&self.frames, at, Term::to_string)
            .map(|own| format!("loop assigns {own};"));
        format!(
            " check loop invariant {CHECKED}: \\true{}; admit loop invariant \\true{}; {} ",
            guarded(checking),
            guarded(assuming),
            frame.unwrap_or_default()
        )
    }

    fn insertions(&self, subject: &Subject) -> Vec<(usize, String)> {
        let (outline, mut insertions) = (subject.outline, Vec::new());
        for (at, found) in subject.loops.iter().enumerate() {
            let variant = Self::listed(&self.variants, at, Term::to_string);
            let text = self.clauses(at)
                + &variant.map_or(String::new(), |own| format!("loop variant {own}; "));
            let own =
                subject.annotations(found, ClauseKind::Variant).first().map(|own| own.tokens.start);
            insertions.push(match found.annotation.clone().last() {
                Some(close) => (outline.start(own.unwrap_or(close)), text),
                None => (outline.start(found.tokens.start), format!("/*@{text}*/ ")),
            });
        }
        insertions
    }
}

impl<'a> Houdini<'a> {
    /// There is none if Frama-C refuses the annotations.
    pub fn new(
        asker: Asker<'a>,
        entry: EntryId,
        subject: &Subject,
        annotations: &Annotations,
    ) -> Result<Option<Self>> {
        let named = named(asker.trial, entry, annotations.invariants.iter().map(|own| &own.term));
        let obligations = asker.trial.obligations(entry, annotations.insertions(subject), named)?;
        Ok(obligations.map(|all| {
            let (mut inductions, goals): (Vec<_>, _) =
                all.into_iter().partition(|own| own.name.contains(CHECKED));
            inductions.sort_by_key(|own| !own.name.ends_with("established"));
            Self { asker, goals, inductions, count: annotations.invariants.len() }
        }))
    }

    /// The candidates that are invariants together.
    pub fn survivors(&mut self) -> Result<Chosen> {
        let mut alive: Chosen = (0..self.count).collect();
        // For each goal, how many of its hypotheses were alive when it last held for all.
        let mut settled = vec![None; self.inductions.len()];
        while let Some(next) =
            (0..settled.len()).find(|&at| settled[at] != Some(self.premises(at, &alive)))
        {
            settled[next] = Some(self.premises(next, &alive));
            let switches: Chosen = self.inductions[next].switches().collect();
            for candidate in
                alive.clone().into_iter().filter(|&own| switches.contains(&checking(own)))
            {
                if !self.keeps(next, candidate, &alive)? {
                    alive.remove(&candidate);
                }
            }
        }
        Ok(alive)
    }

    fn premises(&self, induction: usize, alive: &Chosen) -> usize {
        let switches = self.inductions[induction].switches();
        switches.filter(|&own| own == assuming(own / 2) && alive.contains(&(own / 2))).count()
    }

    fn keeps(&mut self, induction: usize, candidate: usize, assumed: &Chosen) -> Result<bool> {
        let is_on = |own| own == checking(candidate) || is_assumed(own, assumed);
        self.asker.holds(&self.inductions[induction], CANDIDATE_STEPS, is_on)
    }
}

fn is_assumed(switch: usize, assumed: &Chosen) -> bool {
    switch == assuming(switch / 2) && assumed.contains(&(switch / 2))
}

impl Judge for Houdini<'_> {
    fn proves(&mut self, aim: Aim, assumed: &Chosen) -> Result<bool> {
        match aim {
            Aim::Goal(goal) => {
                self.asker.holds(&self.goals[goal], GOAL_STEPS, |own| is_assumed(own, assumed))
            }
            Aim::Candidate(candidate) => {
                for induction in 0..self.inductions.len() {
                    let is_about =
                        self.inductions[induction].switches().any(|own| own == checking(candidate));
                    if is_about && !self.keeps(induction, candidate, assumed)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    fn is_late(&self) -> bool {
        Instant::now() >= self.asker.deadline
    }
}
