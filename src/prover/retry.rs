//! The second try at the goals that the short tries left: their sequents, a search for a
//! counterexample, Z3 as plain Frama-C would run it, and then the other provers.
//!
//! WP numbers goals of one name as it meets them, so a name does not identify a goal across
//! runs on different batches. A part of a function is therefore tried again as a whole.

use std::collections::BTreeSet;

use super::about::{self, About};
use super::export::{Export, Order, export};
use super::frama::Route;
use super::index::{Index, Subject};
use super::ladder::{self, Attempt};
use super::output::{Sequent, Verdict};
use super::record::{Found, Record};
use super::refute;
use super::render::{self, Variation, numbered};
use crate::error::Result;
use crate::tree::Status;

pub fn unwritten(verdict: &Verdict) -> String {
    format!("Frama-C could not write this goal for the prover. {}", verdict.detail)
        .trim()
        .to_string()
}

/// Gives a goal the failure that Frama-C reports from a prover.
pub fn fail_by(verdict: &Verdict, found: &mut Found) {
    let says = |words: &[&str]| words.iter().any(|word| verdict.detail.contains(word));
    if says(&["Timeout", "Stepout", "Unknown error"]) {
        found.fail(Status::Unproved, "timeout");
    } else if says(&["Unknown", "Unsuccess", "Invalid"]) {
        found.fail(Status::Unproved, "unknown");
    } else {
        found.fail(Status::Error, format!("the prover failed: {}", verdict.detail));
    }
}

/// `show` gets the record when only the other provers remain.
pub fn retry(attempt: &Attempt, entry: usize, record: &mut Record, show: &dyn Fn(&Record)) {
    let failed = record.goals.iter().filter(|goal| goal.status != Status::Proved);
    let parts: BTreeSet<About> = failed.map(|goal| goal.about.clone()).collect();
    if let Err(fault) = again(attempt, entry, &parts, record, show) {
        for goal in record.goals.iter_mut().filter(|goal| goal.status == Status::Unproved) {
            goal.fail(Status::Error, fault.to_string());
        }
    }
}

fn again(
    attempt: &Attempt,
    entry: usize,
    parts: &BTreeSet<About>,
    record: &mut Record,
    show: &dyn Fn(&Record),
) -> Result<()> {
    let Attempt { rig, index, .. } = *attempt;
    let (entries, plain) = ([entry], Variation::default());
    let select = parts.iter().flat_map(|about| about::selectors(index, entry, about)).collect();
    let is_ieee = rig.is_in_doubles(index, entry);
    let route = if rig.has_z3() { Route::Stock } else { Route::Provers(vec!["none".into()]) };
    let route = if is_ieee { Route::Ieee } else { route };
    let mut order =
        Order { entries: &entries, route, variation: &plain, select, flags: &["-wp-print"] };
    if !rig.has_z3() {
        // Every prover has had its turn; only the sequents are missing.
        if let Ok(listed) =
            export(rig, index, &Order { route: Route::Provers(rig.others.clone()), ..order })
        {
            describe(index, entry, &listed, &mut record.goals);
        }
        return Ok(());
    }
    let (stock, goals) = loop {
        let stock = export(rig, index, &order)?;
        let mut goals = stock.goals(index, &entries)?.remove(&entry).unwrap_or_default();
        goals.retain(|(_, about)| parts.contains(about));
        let is_whole = |part: &About| {
            goals.iter().filter(|goal| goal.1 == *part).count() == record.group(part).count()
        };
        if parts.iter().all(is_whole) {
            break (stock, goals);
        } else if std::mem::take(&mut order.select).is_empty() {
            return Ok(());
        }
    };

    let mut fresh: Vec<Found> =
        goals.iter().map(|(verdict, about)| stock.found(index, entry, *verdict, about)).collect();
    let problems = || {
        goals
            .iter()
            .map(|(verdict, _)| &stock.verdicts[*verdict])
            .map(|verdict| (verdict, stock.problem(index, verdict)))
    };
    for (found, (verdict, problem)) in
        fresh.iter_mut().zip(problems()).filter(|(found, _)| found.status != Status::Proved)
    {
        match problem {
            Some(_) => found.fail(Status::Unproved, "unknown"),
            None => found.fail(Status::Error, unwritten(verdict)),
        }
    }
    refute::refute(attempt, entry, &order.select, &mut fresh);
    for (found, (_, problem)) in
        fresh.iter_mut().zip(problems()).filter(|(found, _)| found.status == Status::Unproved)
    {
        if let Some(problem) = problem {
            attempt.decide(
                entry,
                &problem,
                &[ladder::long(rig, &ladder::allowed(index, entry, &problem))],
                found,
            );
        }
    }
    describe(index, entry, &stock, &mut fresh);
    record.goals.retain(|goal| !parts.contains(&goal.about));
    let first = record.goals.len();
    record.goals.extend(fresh);

    if !is_ieee && !rig.others.is_empty() && record.goals.iter().any(|goal| goal.status == Status::Unproved) {
        show(record);
        // The same text and the same selection give the same names.
        let others =
            export(rig, index, &Order { route: Route::Provers(rig.others.clone()), ..order })?;
        for (found, (verdict, _)) in record.goals[first..].iter_mut().zip(&goals) {
            let same = others.verdicts.iter().find(|other| other.id == stock.verdicts[*verdict].id);
            if let Some(Verdict { prover: Some(prover), seconds, .. }) =
                same.filter(|_| found.status == Status::Unproved)
            {
                (found.status, found.reason, found.sequent, found.line) =
                    (Status::Proved, None, None, None);
                (found.prover, found.cached) = (prover.as_str().into(), false);
                found.seconds += seconds;
            }
        }
    }
    Ok(())
}

/// Gives each failed goal its hypotheses and conclusion, and its line.
fn describe(index: &Index, entry: usize, export: &Export, goals: &mut [Found]) {
    let mut open: Vec<&Sequent> =
        export.sequents.iter().filter(|sequent| !sequent.is_proved).collect();
    let start = match index.entries[entry].subject {
        Subject::Function(function) => index.program.body(function).map(|(outline, _, body)| {
            (
                outline.locate(outline.start(body.start)).1,
                outline.locate(outline.start(body.end - 1)).1,
            )
        }),
        Subject::Lemma(_) => None,
    };
    // WP prints the goals of one name in the order of their numbers.
    let mut order: Vec<&mut Found> =
        goals.iter_mut().filter(|goal| &*goal.prover != "Qed").collect();
    order.sort_by_key(|goal| (goal.name.len(), goal.name.clone()));
    for goal in order {
        let Some(at) = open.iter().position(|sequent| is_of(index, entry, goal, &sequent.title))
        else {
            continue;
        };
        let sequent = open.remove(at);
        if goal.status != Status::Proved {
            goal.sequent =
                Some(render::restore(index, &format!("{}\n{}", sequent.title, sequent.body)));
            let inside = start
                .zip(sequent.line)
                .filter(|((first, last), line)| (first..=last).contains(&line));
            goal.line = inside.map(|((first, _), line)| line - first);
        }
    }
}

fn is_of(index: &Index, entry: usize, goal: &Found, title: &str) -> bool {
    let has = |name: &str, words: &str| goal.name.contains(name) == title.contains(words);
    match &goal.about {
        About::Lemma => true,
        About::Clause(_) => {
            let label = numbered(title, 'q').map(render::label);
            about::selectors(index, entry, &goal.about).first() == label.as_ref()
                && has("_preserved", "Preservation")
        }
        About::Call(symbol) => {
            let labels = numbered(title, 'q').filter(|&claim| claim < index.program.claims.len());
            let label = labels.and_then(|claim| index.program.clause(claim).1.label.as_ref());
            title.contains(&format!("in '{symbol}''"))
                && label.is_none_or(|label| goal.name.contains(label.trim_matches('_')))
        }
        About::Safety => match title.split_once("'rte,") {
            Some((_, kind)) => goal.name.contains(kind.split('\'').next().unwrap_or(kind)),
            None => title.contains("Loop assigns") && goal.name.contains("loop_assigns"),
        },
        About::Assigns => title.contains(" Assigns"),
        About::Termination => {
            ["ariant", "Termination"].iter().any(|word| title.contains(word))
                && !title.contains("Invariant")
                && has("_positive", "Positivity")
        }
        About::Exits => title.contains("Exit-condition") && numbered(title, 'q').is_none(),
        About::Behaviors => title.contains(" behaviors") && has("_complete", "Complete"),
    }
}
