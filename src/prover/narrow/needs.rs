//! Proves the goals of a part again, from as few premises as will do.

use super::Task;
use crate::error::Result;
use crate::prover::core::Search;
use crate::prover::export::Export;
use crate::prover::ladder;
use crate::prover::session::Session;
use crate::prover::smt::{Premise, Premises, Problem};

/// What all the goals of a part need together; `None` if one of them is not proved again.
pub fn part_needs(
    session: &Session,
    entry: usize,
    task: &Task,
    is_green: bool,
    export: &Export,
    goals: &[usize],
) -> Result<Option<(Premises, bool)>> {
    let (mut needed, mut exact) = (Premises::new(), true);
    for verdict in
        goals.iter().map(|&goal| &export.verdicts[goal]).filter(|verdict| verdict.prover.is_none())
    {
        let Some(problem) = export.problem(session.index, verdict) else { return Ok(None) };
        let Some((more, confirmed)) =
            goal_needs(session, entry, task, is_green, &problem, &needed)?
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
    entry: usize,
    task: &Task,
    is_green: bool,
    problem: &Problem,
    known: &Premises,
) -> Result<Option<(Premises, bool)>> {
    let allowed = ladder::allowed(session.index, entry, problem);
    // Another function of the batch may have marks of its own in this goal.
    let is_free = |premise: &&Premise| {
        known.contains(premise)
            || matches!(premise, Premise::Mark(claim) if !task.marks.contains(claim))
    };
    let free = allowed.iter().filter(is_free).copied().collect();
    let search = Search { rig: session.rig, script: &|form| problem.script(form), free: &free };
    let mut rungs = ladder::short(problem, &(&allowed - &task.avoid));
    if !is_green && !allowed.is_disjoint(&task.avoid) {
        rungs.pop();
        rungs.extend(ladder::short(problem, &allowed));
    }
    for rung in &rungs {
        if let Some(found) = search.narrow(&rung.on, rung.prune, rung.effort)? {
            return Ok(Some(found));
        }
    }
    // Z3 searches differently when it has to keep a core.
    for rung in &rungs {
        if search.ask(&rung.on, rung.prune, false, rung.effort)?.is_some() {
            return Ok(Some((&rung.on - &free, false)));
        }
    }
    Ok(None)
}
