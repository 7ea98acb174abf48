//! The steps that are proposed for one lemma or clause: induction, witnesses and instances.

use std::time::Instant;

use super::houdini::{Asker, named};
use crate::error::Result;
use crate::program::{EntryId, Subject as Owner};
use crate::prover::{Trial, switch};
use crate::refine::propose::{
    Claim, Definitions, Induction, Instances, Proposer, Reduction, Shifts, Subject, Witnesses, read,
};
use crate::refine::{How, Step};
use crate::syntax::{ClauseKind, LogicKind};
use crate::trust::GoalTarget;

const STEPS: u64 = 100_000;
/// How many of the reductions that Z3 accepts are passed on, and how many measures.
const MAX_REDUCTIONS: usize = 2;
const MAX_MEASURES: usize = 4;

/// A claim, and where it is.
struct Located<'a> {
    claim: Claim<'a>,
    target: GoalTarget,
    /// The offset at which its formula ends in the normalised text.
    end: usize,
}

pub fn propose(trial: &Trial, goal: &str, deadline: Instant) -> Result<Vec<Step>> {
    let Some(entry) = trial.model.entries.owner(goal) else { return Ok(Vec::new()) };
    let mut hows = ghost_measures(trial, entry, goal);
    let (entries, sources) = (&trial.model.entries, &trial.model.labels.sources);
    if let Some(subject) =
        entries.function(entry).and_then(|own| Subject::new(&entries.program, own, sources))
    {
        hows.extend(Shifts.propose(&subject)?);
    }
    if let Some(located) = locate(trial, entry, goal) {
        let mut reductions = Witnesses.propose(&located.claim)?;
        reductions.extend(Instances.propose(&located.claim)?);
        if trial.is_possible() && !reductions.is_empty() {
            hows.extend(accepted(trial, entry, &located, reductions, deadline)?);
        }
        if located.target == GoalTarget::Lemma {
            hows.extend(Induction.propose(&located.claim)?.into_iter().take(MAX_MEASURES));
        }
    }
    Ok(hows.into_iter().map(|how| Step::new(goal, how)).collect())
}

/// A ghost lemma may call itself on any of its integer parameters.
fn ghost_measures(trial: &Trial, entry: EntryId, goal: &str) -> Vec<How> {
    let (entries, sources) = (&trial.model.entries, &trial.model.labels.sources);
    let function = entries
        .function(entry)
        .filter(|&own| entries.program.is_lemma(own) && entries.id(entry) == goal);
    let subject = function.and_then(|own| Subject::new(&entries.program, own, sources));
    let integers = subject.map(|own| own.integers(&own.parameters)).unwrap_or_default();
    integers.iter().rev().map(|name| How::Induction(name.to_string())).collect()
}

fn locate<'a>(trial: &'a Trial, entry: EntryId, goal: &str) -> Option<Located<'a>> {
    let (entries, program) = (&trial.model.entries, &trial.model.entries.program);
    let definitions =
        Definitions { program, unit: entries.list[entry].unit, owner: entries.list[entry].subject };
    let usable = entries.usable(entry).into_iter().filter(|&fact| !program.facts[fact].library);
    let stated = usable.filter_map(|fact| {
        let (outline, logic) = program.logic(fact);
        let is_plain = logic.kind != LogicKind::Symbol && logic.labels.is_empty();
        Some((logic.name.clone(), read(outline, &logic.formula).filter(|_| is_plain)?))
    });
    let (mut facts, mut variables) = (Vec::from_iter(stated), Vec::new());
    let (outline, formula, target) = match entries.list[entry].subject {
        Owner::Lemma(fact) => {
            (program.logic(fact).0, &program.logic(fact).1.formula, GoalTarget::Lemma)
        }
        Owner::Function(function) => {
            let subject = Subject::new(program, function, &trial.model.labels.sources)?;
            let mut clauses = program.clauses(function).enumerate();
            let (position, (_, outline, clause)) =
                clauses.find(|(_, own)| program.claims[own.0].id == goal)?;
            variables = subject.integers(subject.scope(clause));
            for (_, own, term) in subject.clauses().filter(|own| own.1.kind == ClauseKind::Requires)
            {
                facts.extend(own.label.clone().map(|label| (label, term)));
            }
            (outline, &clause.formula, GoalTarget::Clause(position))
        }
    };
    let claim = Claim { definitions, statement: read(outline, formula)?, variables, facts };
    Some(Located { claim, target, end: outline.span(formula).end })
}

/// The first reductions with which Z3 proves the claim. WP makes one goal for them all.
fn accepted(
    trial: &Trial,
    entry: EntryId,
    located: &Located,
    reductions: Vec<Reduction>,
    deadline: Instant,
) -> Result<Vec<How>> {
    let others = reductions
        .iter()
        .enumerate()
        .map(|(at, own)| format!(" || ({} && ({}))", switch(at), own.rest));
    let named = named(trial, entry, reductions.iter().map(|own| &own.rest));
    let mut goals =
        trial.obligations(entry, vec![(located.end, others.collect())], named)?.unwrap_or_default();
    goals.retain(|goal| goal.target == located.target);
    let (mut asker, mut hows) = (Asker::new(trial, deadline), Vec::new());
    for (at, reduction) in reductions.into_iter().enumerate() {
        let mut holds = !goals.is_empty() && hows.len() < MAX_REDUCTIONS;
        for goal in &goals {
            holds = holds && asker.holds(goal, STEPS, |own| own == at)?;
        }
        hows.extend(holds.then_some(reduction.how));
    }
    Ok(hows)
}
