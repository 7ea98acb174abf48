//! Proves the goals of a part again, from as few premises as will do.

use super::plan::{Proof, Task};
use crate::error::Result;
use crate::program::{EntryId, Premise, Premises};
use crate::prover::audit::core::Search;
use crate::prover::schedule::Session;
use crate::prover::smt::{Effort, Problem};
use crate::prover::strategy;
use crate::prover::wp::Export;

const AVOIDING_STEPS: u64 = 400_000;

/// What all the goals of a part need together; `None` if one of them is not proved again.
pub fn part_needs(
    session: &Session,
    entry: EntryId,
    task: &Task,
    proof: Proof,
    export: &Export,
    goals: &[usize],
) -> Result<Option<(Premises, bool)>> {
    let (mut needed, mut exact) = (Premises::new(), true);
    for verdict in
        goals.iter().map(|&goal| &export.verdicts[goal]).filter(|verdict| verdict.prover.is_none())
    {
        let Some(problem) = export.problem(session.entries, verdict) else { return Ok(None) };
        let Some((more, confirmed)) = goal_needs(session, entry, task, proof, &problem, &needed)?
        else {
            return Ok(None);
        };
        needed.extend(more.into_iter().chain(problem.fixed.iter().copied()));
        exact &= confirmed;
    }
    Ok(Some((needed, exact)))
}

fn goal_needs(
    session: &Session,
    entry: EntryId,
    task: &Task,
    proof: Proof,
    problem: &Problem,
    known: &Premises,
) -> Result<Option<(Premises, bool)>> {
    let allowed = strategy::allowed(session.entries, entry, problem);
    // Another function of the batch may have marks of its own in this goal.
    let is_free = |premise: &&Premise| {
        known.contains(premise)
            || matches!(premise, Premise::Mark(claim) if !task.marks.contains(claim))
    };
    let free = allowed.iter().filter(is_free).copied().collect();
    let search =
        Search { context: session.context, script: &|form| problem.script(form), free: &free };
    let mut attempts = strategy::short(problem, &(&allowed - &task.avoid));
    if proof == Proof::ByAnotherProver
        || (proof == Proof::Tainted && !allowed.is_disjoint(&task.avoid))
    {
        // As a rule these fail, and each runs to its limit.
        attempts.pop();
        for attempt in std::mem::replace(&mut attempts, strategy::short(problem, &allowed)) {
            let effort = Effort::steps(AVOIDING_STEPS.min(attempt.effort.steps));
            if let Some(found) = search.narrow(&attempt.on, true, effort)? {
                return Ok(Some(found));
            }
        }
    }
    if proof == Proof::ByAnotherProver {
        return Ok(None);
    }
    for attempt in &attempts {
        if let Some(found) = search.narrow(&attempt.on, attempt.prune, attempt.effort)? {
            return Ok(Some(found));
        }
    }
    // Z3 searches differently when it has to keep a core.
    for attempt in &attempts {
        if search.ask(&attempt.on, attempt.prune, false, attempt.effort)?.is_some() {
            return Ok(Some((&attempt.on - &free, false)));
        }
    }
    Ok(None)
}
