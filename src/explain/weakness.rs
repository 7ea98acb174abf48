//! Finds the annotation that says too little. The function is run with one loop or one callee
//! replaced by what its annotations allow. If the goal then fails, no proof can do without more.

use std::collections::HashMap;

use super::annotations::{contract_place, invariant};
use super::case::Case;
use super::refuted;
use super::written::values;
use crate::diagnosis::{Cause, Diagnosis};
use crate::interpret::{Forget, Interpreter, Machine, Run, Trial, Unknowns};
use crate::program::{EntryId, FunctionId};
use crate::project::Settings;

const TRIALS: u64 = 200;
const STEPS: u64 = 250_000;
/// For all the red nodes of a target together.
const ALL_STEPS: u64 = 4_000_000;

/// The runs that broke something, which the goals of one function share.
pub struct Trials<'a> {
    settings: &'a Settings,
    done: HashMap<(EntryId, Option<Forget>), Vec<Run>>,
    steps: u64,
}

impl<'a> Trials<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self { settings, done: HashMap::new(), steps: 0 }
    }

    /// A run that breaks the goal. With nothing to forget, it guesses what bodiless callees do.
    fn breaking(&mut self, case: &Case, forget: Option<Forget>) -> Option<&Run> {
        let key = (case.entry, forget);
        if self.steps < ALL_STEPS && !self.done.contains_key(&key) {
            let machine = Machine::new(self.settings, case.entries, case.entry);
            let mut interpreter =
                Interpreter::new(case.program, case.entries.list[case.entry].subject, machine)?;
            let trial = Trial { forget, unknowns: Unknowns::Guess, ..Trial::default() };
            let runs =
                interpreter.runs(trial, TRIALS, STEPS).inspect(|run| self.steps += run.steps);
            let runs = runs
                .filter(|run| {
                    !run.violations.is_empty() && run.forgotten.is_empty() == forget.is_none()
                })
                .collect();
            self.done.insert(key, runs);
        }
        let mut runs = self.done.get(&key)?.iter();
        runs.find(|run| run.violations.iter().any(|own| own.broken.is_of(case.program, case.goal)))
    }
}

/// `with n = 1, `, or nothing.
fn input(run: &Run) -> String {
    if run.input.is_empty() { String::new() } else { format!("with {}, ", values(&run.input)) }
}

fn changes(case: &Case, run: &Run) -> String {
    let renamed = run
        .forgotten
        .iter()
        .map(|(name, value)| (case.user_name(name).unwrap_or(name.clone()), value.clone()));
    values(&Vec::from_iter(renamed))
}

pub fn examine(case: &Case, trials: &mut Trials) -> Option<Diagnosis> {
    let functions = &case.program.functions;
    case.function?;
    let mut callees = Vec::new();
    for callee in case.effects().filter_map(|effect| effect.callee) {
        if !callees.contains(&callee) {
            callees.push(callee);
        }
    }
    if callees.iter().any(|&callee| functions[callee].definition.is_none())
        && let Some(run) = trials.breaking(case, None)
    {
        return guessed(case, run);
    }
    for own in case.loops() {
        if let Some(run) = trials.breaking(case, Some(Forget::Loop(own.number))) {
            let text = format!(
                "The invariants say too little: {}they allow {}, and from there the goal fails.",
                input(run),
                changes(case, run)
            );
            return Some(invariant(case, own, text));
        }
    }
    callees.into_iter().find_map(|callee| {
        let run = trials.breaking(case, Some(Forget::Call(callee)))?;
        let text = format!(
            "The contract of {} says too little: {}it allows {}, and then the goal fails.",
            functions[callee].name,
            input(run),
            changes(case, run)
        );
        Some(case.found(Cause::CalleeContract, contract_place(case, callee), text, Vec::new()))
    })
}

/// The goal failed in a run that guessed what the functions with no body do.
fn guessed(case: &Case, run: &Run) -> Option<Diagnosis> {
    let functions = &case.program.functions;
    let is_bodiless = |callee: &FunctionId| functions[*callee].definition.is_none();
    let evidence = format!(
        "If the functions with no body keep only their contracts, then {}the goal can fail.",
        input(run)
    );
    if let Some(callee) = case.sources().filter_map(|effect| effect.callee).find(is_bodiless) {
        let text =
            format!("The contract of {} says too little. {evidence}", functions[callee].name);
        return Some(case.found(
            Cause::CalleeContract,
            contract_place(case, callee),
            text,
            Vec::new(),
        ));
    }
    refuted::precondition(case, &evidence).or_else(|| {
        let callee = case.effects().filter_map(|effect| effect.callee).find(is_bodiless)?;
        let text = format!(
            "{evidence} Either the claim is false, or the contract of {} says too little.",
            functions[callee].name
        );
        Some(case.found(Cause::Unknown, None, text, Vec::new()))
    })
}
