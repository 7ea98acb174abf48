//! The second try at the goals that the short attempts left: a search for a counterexample,
//! their sequents, each prover on the goal as plain Frama-C would send it, and at last tactics.
//!
//! WP numbers goals of one name as it meets them, so a name does not identify a goal across
//! runs on different batches. A part of a function is therefore tried again as a whole.

use std::collections::BTreeSet;

use super::tactics;
use crate::error::Result;
use crate::program::{Entries, EntryId};
use crate::prover::refute::{Refuter, is_open};
use crate::prover::smt::OtherProver;
use crate::prover::strategy::{self, Decider};
use crate::prover::wp::{Export, Goals, WpJob, goals, names};
use crate::tools::frama::Route;
use crate::tools::output::{Sequent, Verdict};
use crate::trust::{Answer, GoalResult, GoalTarget, Record};

pub fn unwritten(verdict: &Verdict) -> String {
    format!("Frama-C could not write this goal for the prover. {}", verdict.detail)
        .trim()
        .to_string()
}

/// Gives a goal the failure that Frama-C reports from a prover.
pub fn fail_by(verdict: &Verdict, result: &mut GoalResult) {
    let says = |words: &[&str]| words.iter().any(|word| verdict.detail.contains(word));
    if says(&["Timeout", "Stepout", "Unknown error"]) {
        result.fail(Answer::Unknown, "timeout");
    } else if says(&["Unknown", "Unsuccess", "Invalid"]) {
        result.fail(Answer::Unknown, "unknown");
    } else {
        result.fail(Answer::Failed, format!("the prover failed: {}", verdict.detail));
    }
}

/// `show` gets the record when only the provers that Frama-C runs remain.
pub fn retry(decider: Decider, record: &mut Record, show: &dyn Fn(&Record)) {
    if let Err(fault) = again(decider, record, show) {
        for goal in record.goals.iter_mut().filter(|goal| goal.answer == Answer::Unknown) {
            goal.fail(Answer::Failed, fault.to_string());
        }
    }
}

fn again(decider: Decider, record: &mut Record, show: &dyn Fn(&Record)) -> Result<()> {
    let Decider { context, entries, entry, .. } = decider;
    let mut refuter = Refuter::search(decider, &record.goals);
    refuter.mark_certain(&mut record.goals);
    let failed =
        record.goals.iter().filter(|goal| !goal.is_valid() && goal.answer != Answer::False);
    let parts: BTreeSet<GoalTarget> = failed.map(|goal| goal.target.clone()).collect();
    if parts.is_empty() {
        return Ok(());
    }
    let batch = [entry];
    let mut job = WpJob::new(context, entries, &batch);
    job.select = parts.iter().flat_map(|target| goals::selectors(entries, entry, target)).collect();
    job.flags.push("-wp-print");
    if !context.has_z3() && !job.profile.tactics {
        // Every prover has had its turn; only the sequents are missing.
        job.run(context, entries)
            .iter()
            .for_each(|listed| describe(entries, entry, listed, &mut record.goals));
        refuter.mark(&mut record.goals);
        return Ok(());
    }
    let mut runnable = Vec::new();
    if matches!(job.route, Route::Lean | Route::Stock) {
        runnable = context.runnable()?;
        job.route = Route::StockWith(runnable.iter().map(|prover| prover.name.clone()).collect());
    }
    let Some((stock, goals)) = whole_parts(decider, &mut job, record, &parts)? else {
        return Ok(());
    };

    let mut fresh: Vec<GoalResult> =
        goals.iter().map(|goal| stock.result(entries, entry, goal)).collect();
    for result in fresh.iter_mut().filter(|result| !result.is_valid()) {
        result.fail(Answer::Unknown, "unknown");
    }
    describe(entries, entry, &stock, &mut fresh);
    refuter.mark(&mut fresh);
    if !is_beyond_models(entries, record, &stock, &goals) {
        refuter.consult(&job.select, &fresh);
        refuter.mark(&mut fresh);
    }
    let wanted: Vec<bool> = fresh.iter().map(|goal| is_open(goal, &fresh)).collect();
    record.goals.retain(|goal| !parts.contains(&goal.target));
    let first = record.goals.len();
    record.goals.extend(fresh);
    let verdicts: Vec<&Verdict> = goals.iter().map(|goal| &stock.verdicts[goal.0]).collect();
    for ((result, verdict), is_wanted) in
        record.goals[first..].iter_mut().zip(&verdicts).zip(wanted)
    {
        if is_wanted && context.has_z3() && !stock.has_twin(verdict) {
            try_each_prover(decider, &runnable, &stock, verdict, result)?;
        }
    }

    let mut open = record.goals[first..]
        .iter()
        .zip(&verdicts)
        .filter(|pair| is_open(pair.0, &record.goals))
        .peekable();
    let mut provers = context.others.clone();
    provers.retain(|name| runnable.iter().all(|prover| prover.name != *name));
    if open.peek().is_none() {
        return Ok(());
    } else if job.profile.tactics || open.any(|(_, verdict)| stock.has_twin(verdict)) {
        provers = context.provers();
    } else if provers.is_empty() {
        return Ok(());
    }
    // None of them is believed before its trial.
    if context.has_z3() {
        context.runnable()?;
    }
    show(record);
    let ids: Vec<&str> = verdicts.iter().map(|verdict| &*verdict.id).collect();
    tactics::leave_to_frama_c(decider, &job, provers, &mut record.goals[first..], &ids)
}

/// A lemma on the user's logic on which Z3 ran out of steps, as it does where induction is needed.
/// It would find a model only without the definitions, and that says nothing of the lemma.
fn is_beyond_models(entries: &Entries, record: &Record, stock: &Export, goals: &Goals) -> bool {
    let ([before], [(verdict, GoalTarget::Lemma)]) = (&record.goals[..], &goals[..]) else {
        return false;
    };
    before.failure.as_ref().is_some_and(|failure| failure.reason == "timeout")
        && stock.problem(entries, &stock.verdicts[*verdict]).is_some_and(|own| own.has_logic())
}

/// Z3 has had its short attempts, so the best of the others goes before its long one.
fn try_each_prover(
    decider: Decider,
    others: &[OtherProver],
    stock: &Export,
    verdict: &Verdict,
    result: &mut GoalResult,
) -> Result<()> {
    let Decider { context, entries, entry, .. } = decider;
    let Some(problem) = stock.problem(entries, verdict) else {
        result.fail(Answer::Failed, unwritten(verdict));
        return Ok(());
    };
    let mut turns: Vec<Option<&OtherProver>> = others.iter().map(Some).collect();
    turns.insert(others.len().min(1), None);
    for turn in turns {
        match turn {
            _ if result.answer != Answer::Unknown => break,
            Some(prover) => {
                let task = stock.task(verdict, &prover.name);
                task.map_or(Ok(()), |task| decider.consult(prover, &task, result))?;
            }
            None => {
                let attempt = strategy::long(context, &strategy::allowed(entries, entry, &problem));
                decider.decide(&problem, &[attempt], result);
            }
        }
    }
    Ok(())
}

/// Every goal of the parts. Where WP's selection misses one, the job is run again with none.
fn whole_parts(
    decider: Decider,
    job: &mut WpJob,
    record: &Record,
    parts: &BTreeSet<GoalTarget>,
) -> Result<Option<(Export, Goals)>> {
    loop {
        let export = job.run(decider.context, decider.entries)?;
        let mut goals =
            export.goals(decider.entries, job.batch)?.remove(&decider.entry).unwrap_or_default();
        goals.retain(|(_, target)| parts.contains(target));
        if parts.iter().all(|part| {
            goals.iter().filter(|goal| goal.1 == *part).count() == record.group(part).count()
        }) {
            return Ok(Some((export, goals)));
        } else if std::mem::take(&mut job.select).is_empty() {
            return Ok(None);
        }
    }
}

/// Gives each failed goal its hypotheses and conclusion, and its line.
fn describe(entries: &Entries, entry: EntryId, export: &Export, goals: &mut [GoalResult]) {
    let mut open: Vec<&Sequent> =
        export.sequents.iter().filter(|sequent| !sequent.is_proved).collect();
    let body = entries.function(entry).and_then(|function| entries.program.body(function));
    let lines =
        body.map(|(outline, _, body)| outline.line(body.start)..=outline.line(body.end - 1));
    // WP prints the goals of one name in the order of their numbers.
    let mut order: Vec<&mut GoalResult> =
        goals.iter_mut().filter(|goal| &*goal.prover != "Qed").collect();
    order.sort_by_key(|goal| (goal.name.len(), goal.name.clone()));
    for goal in order {
        let Some(at) = open.iter().position(|sequent| is_of(entries, entry, goal, &sequent.title))
        else {
            continue;
        };
        let sequent = open.remove(at);
        if let Some(failure) = &mut goal.failure {
            failure.sequent = Some(
                names::restore(&entries.program, &format!("{}\n{}", sequent.title, sequent.body))
                    .into(),
            );
            let inside =
                lines.as_ref().zip(sequent.line).filter(|(lines, line)| lines.contains(line));
            failure.line = inside.map(|(lines, line)| line - lines.start());
        }
    }
}

fn is_of(entries: &Entries, entry: EntryId, goal: &GoalResult, title: &str) -> bool {
    let has = |name: &str, words: &str| goal.name.contains(name) == title.contains(words);
    let claim = names::claim_in(&entries.program, title);
    match &goal.target {
        GoalTarget::Lemma => true,
        GoalTarget::Clause(_) => {
            goals::selectors(entries, entry, &goal.target).first()
                == claim.map(names::label).as_ref()
                && has("_preserved", "Preservation")
        }
        GoalTarget::Call(symbol) => {
            let label = claim.and_then(|claim| entries.program.clause(claim).1.label.as_ref());
            title.contains(&format!("in '{symbol}''"))
                && label.is_none_or(|label| goal.name.contains(label.trim_matches('_')))
        }
        GoalTarget::Safety => match title.split_once("'rte,") {
            Some((_, kind)) => goal.name.contains(kind.split('\'').next().unwrap_or(kind)),
            None => title.contains("Loop assigns") && goal.name.contains("loop_assigns"),
        },
        GoalTarget::Assigns => title.contains(" Assigns"),
        GoalTarget::Termination => {
            ["ariant", "Termination"].iter().any(|word| title.contains(word))
                && !title.contains("Invariant")
                && has("_positive", "Positivity")
        }
        GoalTarget::Exits => title.contains("Exit-condition") && claim.is_none(),
        GoalTarget::Behaviors => title.contains(" behaviors") && has("_complete", "Complete"),
    }
}
