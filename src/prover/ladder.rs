//! Tries one goal with Z3: first with the few premises that look related, at last with all.

use super::cache::Cache;
use super::index::Index;
use super::record::Found;
use super::rig::Rig;
use super::smt::{Form, Premise, Premises, Problem};
use super::z3::{Answer, DEFAULT_SEED, Effort, Outcome};
use crate::error::Result;
use crate::trust::Status;

#[derive(Clone)]
pub struct Rung {
    pub on: Premises,
    pub prune: bool,
    pub effort: Effort,
}

impl Rung {
    pub fn form(&self) -> Form<'_> {
        Form { on: &self.on, prune: self.prune, core: false }
    }
}

/// The premises of a problem that the entry's proof may use.
pub fn allowed(index: &Index, entry: usize, problem: &Problem) -> Premises {
    let may_use =
        |premise: &Premise| !matches!(premise, Premise::Fact(fact) if !index.may_use(entry, *fact));
    problem.premises().iter().copied().filter(may_use).collect()
}

/// The short tries, which close nearly every goal that can be closed.
pub fn short(problem: &Problem, allowed: &Premises) -> Vec<Rung> {
    let (near, chained) = (&problem.related(false) & allowed, &problem.related(true) & allowed);
    let rung = |on: Premises, prune, steps| Rung { on, prune, effort: Effort::steps(steps) };
    let first = (near != chained).then(|| rung(near, true, 400_000));
    first
        .into_iter()
        .chain([rung(chained, true, 1_500_000), rung(allowed.clone(), false, 2_000_000)])
        .collect()
}

/// The goal as plain Frama-C would send it, with the whole time-out.
pub fn long(rig: &Rig, allowed: &Premises) -> Rung {
    Rung { on: allowed.clone(), prune: false, effort: Effort::seconds(rig.timeout) }
}

/// The first rung that proves the goal, if any, with the last answer and the time of all.
pub fn climb<'a>(
    rig: &Rig,
    cache: &Cache,
    problem: &Problem,
    rungs: &'a [Rung],
    seed: u32,
) -> Result<(Option<&'a Rung>, Answer)> {
    let mut last = Answer {
        outcome: Outcome::Unknown,
        reply: String::new(),
        steps: 0,
        seconds: 0.0,
        cached: true,
    };
    for rung in rungs {
        let answer = rig.ask(&problem.script(rung.form()), rung.effort, seed, cache)?;
        last = Answer {
            seconds: last.seconds + answer.seconds,
            cached: last.cached && answer.cached,
            ..answer
        };
        if last.outcome == Outcome::Unsat {
            return Ok((Some(rung), last));
        }
    }
    Ok((None, last))
}

/// One goal's way up the ladder.
pub struct Attempt<'a> {
    pub rig: &'a Rig,
    pub index: &'a Index,
    pub cache: &'a Cache,
    /// How many other seeds must prove it too.
    pub stability: u32,
}

impl Attempt<'_> {
    /// Gives the goal its verdict.
    pub fn decide(&self, entry: usize, problem: &Problem, rungs: &[Rung], found: &mut Found) {
        let allowed = allowed(self.index, entry, problem);
        let mut attempt = || -> Result<()> {
            let (rung, answer) = climb(self.rig, self.cache, problem, rungs, DEFAULT_SEED)?;
            let given = rung.map_or(&allowed, |rung| &rung.on).union(&problem.fixed);
            found.facts = given.map(|&premise| self.index.print(premise)).collect();
            (found.prover, found.cached) = ("Z3".into(), answer.cached);
            found.seconds += answer.seconds;
            if rung.is_none() {
                found.fail(
                    Status::Unproved,
                    if answer.outcome == Outcome::Timeout { "timeout" } else { "unknown" },
                );
                return Ok(());
            }
            let rungs = [rungs, &[long(self.rig, &allowed)]].concat();
            for seed in 1..=self.stability {
                found.brittle = found.brittle
                    || climb(self.rig, self.cache, problem, &rungs, DEFAULT_SEED + seed)?
                        .0
                        .is_none();
            }
            (found.status, found.reason) = (Status::Proved, None);
            Ok(())
        };
        if let Err(fault) = attempt() {
            found.fail(Status::Error, fault.to_string());
        }
    }
}
