//! Looks for counterexamples. A goal is false only if the function, run on an input that meets its
//! whole contract, breaks that claim. Inputs are drawn from a seed, or proposed by Z3.

mod models;

use super::strategy::Decider;
use crate::interpret::{Broken, End, Interpreter, Machine, Run, Trial, Violation};
use crate::trust::{Answer, GoalResult};

const TRIALS: u64 = 600;
const STEPS: u64 = 800_000;
/// A proposal fixes only the numbers, so the arrays are drawn a few times.
const TRIALS_PER_PROPOSAL: u64 = 8;

struct Counterexample {
    violation: Violation,
    input: Vec<(String, String)>,
}

/// The search for one function or lemma.
pub struct Refuter<'a> {
    decider: Decider<'a>,
    found: Vec<Counterexample>,
    /// Runs can decide its claims, so an input from Z3 may be worth the asking.
    is_runnable: bool,
}

impl<'a> Refuter<'a> {
    /// Tries drawn inputs until each part with an unknown goal is refuted. It starts no process.
    pub fn search(decider: Decider<'a>, goals: &[GoalResult]) -> Self {
        let mut refuter = Self { decider, found: Vec::new(), is_runnable: false };
        let Some(mut interpreter) = refuter.interpreter() else { return refuter };
        let open: Vec<_> = goals.iter().filter(|goal| goal.answer == Answer::Unknown).collect();
        let (mut is_lost, mut is_decided) = (false, false);
        for run in interpreter.runs(Trial::default(), TRIALS, STEPS) {
            is_lost |= run.end == End::Unknown || run.has_doubts;
            is_decided |= matches!(run.end, End::Returned | End::Failed) && !run.has_doubts;
            refuter.keep(run);
            let is_refuted = |goal: &&GoalResult| {
                open.iter().any(|own| own.target == goal.target && refuter.refutes(own))
            };
            if open.iter().all(is_refuted) || decider.context.cancel.is_cancelled() {
                break;
            }
        }
        refuter.is_runnable = is_decided || !is_lost || !refuter.found.is_empty();
        refuter
    }

    /// Tries the inputs that Z3 proposes for the goals that are still unknown.
    pub fn consult(&mut self, select: &[String], goals: &[GoalResult]) {
        let Some(mut interpreter) = self.interpreter().filter(|_| self.is_runnable) else { return };
        let open: Vec<GoalResult> =
            goals.iter().filter(|goal| is_open(goal, goals)).cloned().collect();
        // Without a counterexample a goal simply stays unproved.
        let _ = models::propose(self.decider, select, &open, &mut |goal, given| {
            let trial = Trial { given, fuel: STEPS, ..Trial::default() };
            interpreter.runs(trial, TRIALS_PER_PROPOSAL, STEPS).any(|run| {
                self.keep(run);
                self.refutes(goal)
            })
        });
    }

    /// Marks each goal that is the only one that a counterexample can break.
    pub fn mark_certain(&self, goals: &mut [GoalResult]) {
        for example in &self.found {
            if let [only] = &mut self.fitting(example, goals)[..] {
                self.fail(only, example);
            }
        }
    }

    /// Marks a goal for each counterexample. Of several in one part, it takes the nearest by line.
    pub fn mark(&self, goals: &mut [GoalResult]) {
        for example in &self.found {
            let line = self.line(&example.violation);
            let nearest = self.fitting(example, goals).into_iter().min_by_key(|goal| {
                let own = goal.failure.as_ref().and_then(|failure| failure.line);
                let distance = own.zip(line).map_or(usize::MAX, |(own, line)| own.abs_diff(line));
                (goal.answer != Answer::False, distance)
            });
            nearest.into_iter().for_each(|goal| self.fail(goal, example));
        }
    }

    fn fitting<'g>(
        &self,
        example: &Counterexample,
        goals: &'g mut [GoalResult],
    ) -> Vec<&'g mut GoalResult> {
        let failed = goals.iter_mut().filter(|goal| !goal.is_valid());
        failed.filter(|goal| self.breaks(example.violation.broken, goal)).collect()
    }

    fn fail(&self, goal: &mut GoalResult, Counterexample { violation, input }: &Counterexample) {
        if goal.answer == Answer::Unknown {
            let failure = goal.fail(Answer::False, violation.reason());
            failure.counterexample.clone_from(input);
            failure.line = self.line(violation).or(failure.line);
        }
    }

    fn interpreter(&self) -> Option<Interpreter<'a>> {
        let Decider { context, entries, entry, .. } = self.decider;
        let machine = Machine::new(&context.settings, entries, entry);
        Interpreter::new(&entries.program, entries.list[entry].subject, machine)
    }

    fn keep(&mut self, run: Run) {
        for violation in run.violations {
            if self.found.iter().all(|known| known.violation.broken != violation.broken) {
                self.found.push(Counterexample { violation, input: run.input.clone() });
            }
        }
    }

    fn refutes(&self, goal: &GoalResult) -> bool {
        self.found.iter().any(|own| self.breaks(own.violation.broken, goal))
    }

    fn breaks(&self, broken: Broken, goal: &GoalResult) -> bool {
        broken.is_of(&self.decider.entries.program, goal)
    }

    /// How many lines it is below the start of the function's body.
    fn line(&self, violation: &Violation) -> Option<usize> {
        let Decider { entries, entry, .. } = self.decider;
        let (outline, _, body) = entries.program.body(entries.function(entry)?)?;
        outline.line(violation.at?).checked_sub(outline.line(body.start))
    }
}

/// The goal is unknown, and its part is not refuted, so more work on it may change a status.
pub fn is_open(goal: &GoalResult, goals: &[GoalResult]) -> bool {
    goal.answer == Answer::Unknown
        && !goals.iter().any(|own| own.target == goal.target && own.answer == Answer::False)
}
