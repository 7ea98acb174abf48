mod needs;
mod plan;

use std::collections::BTreeMap;
use std::sync::Arc;

use needs::part_needs;
use plan::{Planner, Task};

use crate::error::Result;
use crate::program::{EntryId, Fingerprint, Premise, Premises};
use crate::prover::pool;
use crate::prover::schedule::{Session, batch};
use crate::prover::wp::{Export, Goals, WpJob, goals};
use crate::trust::{Evidence, GoalTarget, Needs, Status};

pub use plan::Scope;

/// A proof that avoids one red node may lead to another, so narrowing is repeated while it helps.
const ROUNDS: usize = 3;

/// Each part that could be narrowed, with its premises and whether they are exact.
type Stored = Vec<(GoalTarget, Vec<Fingerprint>, bool)>;

enum Work {
    Batch(Vec<EntryId>),
    Entry(Arc<Export>, EntryId, Goals),
}

pub fn narrow(session: &Session, scope: Scope) {
    let mut before = usize::MAX;
    let rounds = if scope == Scope::All { 1 } else { ROUNDS };
    for round in (0..rounds).filter(|_| session.context.has_z3()) {
        let tasks = session.survey(|evidence, parts, tree| {
            let nodes = tree.nodes.iter();
            let tainted = nodes
                .filter(|node| node.own == Status::Proved && node.status >= Status::Conditional)
                .count();
            let is_over =
                scope == Scope::Tainted && (tainted == 0 || (round > 1 && tainted >= before));
            before = tainted;
            let goes_on = !is_over && !session.context.cancel.is_cancelled();
            goes_on.then(|| Planner::new(session, evidence, parts, tree, scope, round).tasks())
        });
        let Some(tasks) = tasks else { return };
        perform(session, &tasks, scope);
    }
}

fn perform(session: &Session, tasks: &BTreeMap<EntryId, Task>, scope: Scope) {
    let Session { context, entries, request, .. } = *session;
    let evidence = session.evidence();
    let open = tasks.iter().filter(|&(&entry, task)| !recall(session, &evidence, entry, task));
    let open: Vec<EntryId> = open.map(|(&entry, _)| entry).collect();
    let batches = batch::deal(context, entries, &open, request.threads());
    pool::drain(
        request.threads(),
        batches.into_iter().map(Work::Batch).collect(),
        |work| match work {
            Work::Batch(batch) => match marked_goals(session, tasks, &batch, scope) {
                Ok(work) => work,
                // The edges of an entry that fails alone stay wide, and are shown as an upper bound.
                Err(_) => pool::halves(&batch)
                    .filter(|_| !context.cancel.is_cancelled())
                    .map(Work::Batch)
                    .collect(),
            },
            Work::Entry(export, entry, goals) => {
                if let Ok(stored) =
                    narrow_entry(session, &evidence, entry, &tasks[&entry], &export, &goals)
                {
                    context.cache.put(&tasks[&entry].key, &stored);
                    adopt(session, entry, &tasks[&entry], &stored);
                }
                Vec::new()
            }
        },
    );
}

/// Takes what the cache knows of a task, or what is plain without a prover.
fn recall(session: &Session, evidence: &Evidence, entry: EntryId, task: &Task) -> bool {
    let mut asked =
        evidence.goals(entry).filter(|goal| task.parts.iter().any(|part| part.0 == goal.target));
    let is_bare = task.marks.is_empty() && asked.all(|goal| goal.facts.is_empty());
    let bare =
        is_bare.then(|| task.parts.iter().map(|part| (part.0.clone(), Vec::new(), true)).collect());
    bare.or_else(|| session.context.cache.get(&task.key))
        .is_some_and(|stored| adopt(session, entry, task, &stored))
}

fn marked_goals(
    session: &Session,
    tasks: &BTreeMap<EntryId, Task>,
    batch: &[EntryId],
    scope: Scope,
) -> Result<Vec<Work>> {
    let Session { context, entries, .. } = *session;
    let mut job = WpJob::new(context, entries, batch);
    for &entry in batch {
        job.in_heap.extend_from_slice(&tasks[&entry].in_heap);
        job.instrumentation.marks.extend(tasks[&entry].marks.iter());
        let parts = tasks[&entry].parts.iter().filter(|_| scope == Scope::Tainted);
        job.select.extend(parts.flat_map(|(target, _)| goals::selectors(entries, entry, target)));
    }
    let export = Arc::new(job.run(context, entries)?);
    let goals = export.goals(entries, batch)?.into_iter();
    Ok(goals.map(|(entry, goals)| Work::Entry(export.clone(), entry, goals)).collect())
}

fn narrow_entry(
    session: &Session,
    evidence: &Evidence,
    entry: EntryId,
    task: &Task,
    export: &Export,
    goals: &Goals,
) -> Result<Stored> {
    let mut stored = Stored::new();
    for (target, proof) in &task.parts {
        let own: Vec<usize> =
            goals.iter().filter(|goal| goal.1 == *target).map(|goal| goal.0).collect();
        if evidence.goals(entry).filter(|goal| goal.target == *target).count() == own.len()
            && let Some((premises, exact)) = part_needs(session, entry, task, *proof, export, &own)?
        {
            let premises = premises.into_iter().map(|premise| session.entries.fingerprint(premise));
            stored.push((target.clone(), premises.collect(), exact));
        }
    }
    Ok(stored)
}

/// Takes the stored premises into the evidence, if they all still exist.
fn adopt(session: &Session, entry: EntryId, task: &Task, stored: &Stored) -> bool {
    let entries = session.entries;
    let mut found: Vec<(GoalTarget, Arc<Needs>)> = Vec::new();
    for &(ref target, ref fingerprints, exact) in stored {
        let premises = fingerprints.iter().map(|&own| match entries.premise(own)? {
            Premise::Fact(fact) if !entries.may_use(entry, fact) => None,
            premise => Some(premise),
        });
        let Some(premises) = premises.collect::<Option<Premises>>() else { return false };
        let same = found
            .iter()
            .map(|(_, needs)| needs)
            .find(|needs| needs.premises == premises && needs.exact == exact);
        let needs = same
            .cloned()
            .unwrap_or_else(|| Arc::new(Needs { marks: task.marks.clone(), premises, exact }));
        found.push((target.clone(), needs));
    }
    session.change(|evidence| Arc::make_mut(&mut evidence.needs[entry]).extend(found));
    true
}
