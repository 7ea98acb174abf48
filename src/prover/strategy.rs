//! Tries one goal with Z3: first with no lemma, then with the few that look related, at last with all.

use super::context::ProverContext;
use super::smt::{DEFAULT_SEED, Effort, Form, OtherProver, Outcome, Problem, Reply};
use crate::cache::Cache;
use crate::error::Result;
use crate::program::{Entries, EntryId, Premise, Premises};
use crate::trust::{Answer, GoalResult};

#[derive(Clone)]
pub struct Attempt {
    pub on: Premises,
    pub prune: bool,
    pub effort: Effort,
}

impl Attempt {
    /// Where the earlier one ran out of steps, so as a rule does this, which has no fewer premises
    /// and few more steps. The long attempt covers it.
    fn adds_little_to(&self, earlier: &Self) -> bool {
        self.on.is_superset(&earlier.on) && self.effort.steps < 2 * earlier.effort.steps
    }

    /// A seed that attempts of another effort do not have.
    fn own_seed(&self, seed: u32) -> u32 {
        seed.wrapping_add((self.effort.steps / 1000) as u32)
    }
}

/// The premises of a problem that the entry's proof may use.
pub fn allowed(entries: &Entries, entry: EntryId, problem: &Problem) -> Premises {
    let is_barred = |premise: &Premise| matches!(premise, Premise::Fact(fact) if !entries.may_use(entry, *fact));
    problem.premises().iter().copied().filter(|premise| !is_barred(premise)).collect()
}

/// The short attempts, which close nearly every goal that can be closed.
pub fn short(problem: &Problem, allowed: &Premises) -> Vec<Attempt> {
    let (near, chained) = (&problem.related(false) & allowed, &problem.related(true) & allowed);
    let attempt = |on: Premises, prune, steps| Attempt { on, prune, effort: Effort::steps(steps) };
    // Most goals need no lemma, and a proof without any need not be narrowed afterwards.
    let bare: Premises =
        near.iter().copied().filter(|own| matches!(own, Premise::Mark(_))).collect();
    let bare = (bare != near && !problem.has_float_axioms).then(|| attempt(bare, true, 100_000));
    let first = (near != chained).then(|| attempt(near, true, 400_000));
    let rest = [attempt(chained, true, 1_500_000), attempt(allowed.clone(), false, 2_000_000)];
    bare.into_iter().chain(first).chain(rest).collect()
}

/// The goal as plain Frama-C would send it, with the whole time-out.
pub fn long(context: &ProverContext, allowed: &Premises) -> Attempt {
    Attempt { on: allowed.clone(), prune: false, effort: Effort::seconds(context.timeout) }
}

/// What the goals of one entry are decided with.
#[derive(Clone, Copy)]
pub struct Decider<'a> {
    pub context: &'a ProverContext,
    pub entries: &'a Entries,
    pub entry: EntryId,
    pub cache: &'a Cache,
    /// How many other seeds must prove a goal too.
    pub stability: u32,
}

impl Decider<'_> {
    /// Gives the goal its answer.
    pub fn decide(&self, problem: &Problem, attempts: &[Attempt], result: &mut GoalResult) {
        if let Err(fault) = self.try_to_decide(problem, attempts, result) {
            result.fail(Answer::Failed, fault.to_string());
        }
    }

    /// Gives another prover the whole time-out on a goal, as Why3 wrote it for that prover.
    pub fn consult(&self, prover: &OtherProver, task: &str, result: &mut GoalResult) -> Result<()> {
        let reply = prover.ask(task, self.context.timeout, self.cache, &self.context.cancel)?;
        result.seconds += reply.seconds;
        if reply.outcome == Outcome::Unsat {
            self.close_with_all_facts(result, &prover.title());
            result.cached = reply.cached;
        }
        Ok(())
    }

    /// Closes a goal whose prover was given every lemma and axiom in scope.
    pub fn close_with_all_facts(&self, result: &mut GoalResult, prover: &str) {
        let facts = self.entries.usable(self.entry).into_iter();
        result.facts = facts.map(|fact| self.entries.fingerprint(Premise::Fact(fact))).collect();
        result.close(prover);
    }

    fn try_to_decide(
        &self,
        problem: &Problem,
        attempts: &[Attempt],
        result: &mut GoalResult,
    ) -> Result<()> {
        let allowed = allowed(self.entries, self.entry, problem);
        let (winner, reply) = self.try_in_turn(problem, attempts, DEFAULT_SEED)?;
        let given = winner.map_or(&allowed, |attempt| &attempt.on).union(&problem.fixed);
        result.facts = given.map(|&premise| self.entries.fingerprint(premise)).collect();
        (result.prover, result.cached) = ("Z3".into(), reply.cached);
        result.seconds += reply.seconds;
        if winner.is_none() {
            result.fail(
                Answer::Unknown,
                if reply.outcome == Outcome::Timeout { "timeout" } else { "unknown" },
            );
            return Ok(());
        }
        let attempts = [attempts, &[long(self.context, &allowed)]].concat();
        for seed in 1..=self.stability {
            result.brittle = result.brittle
                || self.try_in_turn(problem, &attempts, DEFAULT_SEED + seed)?.0.is_none();
        }
        result.close("Z3");
        Ok(())
    }

    /// The first attempt that proves the goal, if any, with the last reply and the time of all.
    fn try_in_turn<'a>(
        &self,
        problem: &Problem,
        attempts: &'a [Attempt],
        seed: u32,
    ) -> Result<(Option<&'a Attempt>, Reply)> {
        let mut last = Reply {
            outcome: Outcome::Unknown,
            rest: String::new(),
            steps: 0,
            seconds: 0.0,
            cached: true,
        };
        let mut exhausted: Option<&Attempt> = None;
        for attempt in attempts {
            // Such a problem is never pruned, so its attempts would all take the same wrong turn.
            let seed = if problem.has_float_axioms { attempt.own_seed(seed) } else { seed };
            if !problem.has_float_axioms
                && exhausted.is_some_and(|earlier| attempt.adds_little_to(earlier))
            {
                continue;
            }
            let script =
                problem.script(Form { on: &attempt.on, prune: attempt.prune, core: false });
            let reply = self.context.ask(&script, attempt.effort, seed, self.cache)?;
            last = Reply {
                seconds: last.seconds + reply.seconds,
                cached: last.cached && reply.cached,
                ..reply
            };
            if last.outcome == Outcome::Unsat {
                return Ok((Some(attempt), last));
            }
            exhausted = (last.outcome == Outcome::Timeout).then_some(attempt);
        }
        Ok((None, last))
    }
}
