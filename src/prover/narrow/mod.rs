//! Narrows edges from all that is in scope to what a proof needs.
//!
//! Lemmas and axioms are separate assertions of a goal's file. An assertion, an invariant or a
//! callee's clause `P` is not, so the function is given to WP again with `lt_mark(k) ==> P` in its
//! place. A proof that leaves `lt_mark(k)` open holds where it is false, so it does not need `P`.

mod needs;
mod plan;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use needs::part_needs;
use plan::Planner;

use super::about::{self, About};
use super::export::{Export, Order, export};
use super::graph::Needs;
use super::index::Print;
use super::render::Variation;
use super::session::Session;
use super::smt::{Premise, Premises};
use super::{batch, pool};
use crate::error::Result;
use crate::trust::Status;

/// A proof that avoids one red node may lead to another, so narrowing is repeated while it helps.
const ROUNDS: usize = 3;

struct Task {
    /// Each with whether it is green, and so has no need of what is to be avoided.
    parts: Vec<(About, bool)>,
    marks: Arc<BTreeSet<usize>>,
    /// Premises to do without, if there is a proof that can.
    avoid: Premises,
    key: String,
}

/// Each part that could be narrowed, with its premises and whether they are exact.
type Stored = Vec<(About, Vec<Print>, bool)>;

enum Job {
    Batch(Vec<usize>),
    Entry(Arc<Export>, usize, Vec<(usize, About)>),
}

/// Narrows the nodes that are not green only for what they use or, with `all`, every node.
pub fn narrow(session: &Session, all: bool) {
    let mut before = usize::MAX;
    let rounds = if all { 1 } else { ROUNDS };
    for round in 0..if session.rig.has_z3() { rounds } else { 0 } {
        let tasks = session.survey(|state, graph, tree| {
            let tainted = tree
                .nodes
                .iter()
                .filter(|node| {
                    node.own == Status::Proved && node.status.is_red()
                        || node.status == Status::Conditional
                })
                .count();
            let is_over = !all && (tainted == 0 || (round > 1 && tainted >= before));
            if is_over || session.rig.cancel.is_cancelled() {
                return None;
            }
            before = tainted;
            Some(Planner::new(session, state, graph, tree, all, round == 0 && !all).tasks())
        });
        let Some(tasks) = tasks else { return };
        perform(session, &tasks, all);
    }
}

fn perform(session: &Session, tasks: &BTreeMap<usize, Task>, all: bool) {
    let Session { rig, index, request, .. } = *session;
    let records = session.state().records;
    let is_known = |entry: usize, task: &Task| {
        let has_facts = |about| {
            records[entry]
                .iter()
                .flat_map(|record| record.group(about))
                .any(|goal| !goal.facts.is_empty())
        };
        let is_bare =
            task.marks.is_empty() && !task.parts.iter().any(|(about, _)| has_facts(about));
        let bare = is_bare.then(|| {
            task.parts.iter().map(|(about, _)| (about.clone(), Vec::new(), true)).collect()
        });
        bare.or_else(|| rig.cache.get(&task.key))
            .is_some_and(|stored| adopt(session, entry, task, &stored))
    };
    let open: Vec<usize> = tasks
        .iter()
        .filter(|(entry, task)| !is_known(**entry, task))
        .map(|(&entry, _)| entry)
        .collect();
    let batches = batch::deal(index, &open, request.threads(), |entry| rig.route(index, entry));
    pool::drain(
        request.threads(),
        batches.into_iter().map(Job::Batch).collect(),
        |job| match job {
            Job::Batch(entries) => {
                let marks =
                    entries.iter().flat_map(|entry| tasks[entry].marks.iter().copied()).collect();
                let selectors = |entry: &usize| {
                    tasks[entry]
                        .parts
                        .iter()
                        .flat_map(|(about, _)| about::selectors(index, *entry, about))
                        .collect::<Vec<_>>()
                };
                let select =
                    if all { Vec::new() } else { entries.iter().flat_map(selectors).collect() };
                let variation = Variation { marks, ..Variation::default() };
                let order = Order {
                    entries: &entries,
                    route: rig.route(index, entries[0]),
                    variation: &variation,
                    select,
                    flags: &[],
                };
                match export(rig, index, &order)
                    .and_then(|export| Ok((export.goals(index, &entries)?, Arc::new(export))))
                {
                    Ok((goals, export)) => goals
                        .into_iter()
                        .map(|(entry, goals)| Job::Entry(export.clone(), entry, goals))
                        .collect(),
                    // The edges then stay wide, and are shown as an upper bound.
                    Err(_) if entries.len() == 1 || rig.cancel.is_cancelled() => Vec::new(),
                    Err(_) => entries
                        .chunks(entries.len().div_ceil(2))
                        .map(|half| Job::Batch(half.to_vec()))
                        .collect(),
                }
            }
            Job::Entry(export, entry, goals) => {
                let task = &tasks[&entry];
                let part = |(about, is_green): &(About, bool)| {
                    let own: Vec<usize> =
                        goals.iter().filter(|goal| goal.1 == *about).map(|goal| goal.0).collect();
                    let is_whole = records[entry]
                        .as_ref()
                        .is_some_and(|record| record.group(about).count() == own.len());
                    let needs = if is_whole {
                        part_needs(session, entry, task, *is_green, &export, &own)?
                    } else {
                        None
                    };
                    Ok(needs.map(|(premises, exact)| {
                        (
                            about.clone(),
                            premises.into_iter().map(|premise| index.print(premise)).collect(),
                            exact,
                        )
                    }))
                };
                if let Ok(stored) = task
                    .parts
                    .iter()
                    .map(part)
                    .filter_map(Result::transpose)
                    .collect::<Result<Stored>>()
                {
                    rig.cache.put(&task.key, &stored);
                    adopt(session, entry, task, &stored);
                }
                Vec::new()
            }
        },
    );
}

/// Takes the stored premises into the state, if they all still exist.
fn adopt(session: &Session, entry: usize, task: &Task, stored: &Stored) -> bool {
    let index = session.index;
    let premise = |&print: &Print| {
        index
            .premise(print)
            .filter(|p| !matches!(p, Premise::Fact(fact) if !index.may_use(entry, *fact)))
    };
    let needs = |(about, prints, exact): &(About, Vec<Print>, bool)| {
        let premises = prints.iter().map(premise).collect::<Option<Premises>>()?;
        Some((
            about.clone(),
            Arc::new(Needs { marks: task.marks.clone(), premises, exact: *exact }),
        ))
    };
    let needs: Option<Vec<_>> = stored.iter().map(needs).collect();
    needs.map(|needs| session.change(|state| state.needs[entry].extend(needs))).is_some()
}
