//! Finds a small set of premises from which a script is still unsatisfiable.

use crate::error::Result;
use crate::program::Premises;
use crate::prover::context::ProverContext;
use crate::prover::smt::{self, DEFAULT_SEED, Effort, Form, Outcome, Reply};

/// Dropping a premise gets a few times the steps that the proof took, and at least this many.
const LEAST_STEPS: u64 = 40_000;
const CONFIRM_STEPS: u64 = 2_000_000;

pub struct Search<'a> {
    pub context: &'a ProverContext,
    pub script: &'a dyn Fn(Form) -> String,
    /// Premises that are on in every try, and that cost nothing.
    pub free: &'a Premises,
}

impl Search<'_> {
    pub fn ask(
        &self,
        on: &Premises,
        prune: bool,
        core: bool,
        effort: Effort,
    ) -> Result<Option<Reply>> {
        let script = (self.script)(Form { on: &(on | self.free), prune, core });
        let answer = self.context.ask(&script, effort, DEFAULT_SEED, &self.context.cache)?;
        Ok(Some(answer).filter(|answer| answer.outcome == Outcome::Unsat))
    }

    /// `None` if `on` is not enough. Otherwise premises that are, and whether they are a core that
    /// was confirmed by a proof of its own and from which no more could be dropped.
    pub fn narrow(
        &self,
        on: &Premises,
        prune: bool,
        effort: Effort,
    ) -> Result<Option<(Premises, bool)>> {
        let on = on - self.free;
        let Some(answer) = self.ask(&on, prune, true, effort)? else { return Ok(None) };
        let mut needed = &smt::core(&answer.rest) & &on;
        let mut steps = answer.steps;
        if needed != on {
            match self.ask(&needed, prune, true, Effort::steps(CONFIRM_STEPS.max(effort.steps)))? {
                Some(confirmed) => steps = confirmed.steps,
                None => return Ok(Some((on, false))),
            }
        }
        for premise in needed.clone().into_iter().rev() {
            needed.remove(&premise);
            if self.ask(&needed, prune, true, Effort::steps(LEAST_STEPS.max(steps * 3)))?.is_none()
            {
                needed.insert(premise);
            }
        }
        Ok(Some((needed, true)))
    }
}
