//! Gives the goals of functions and lemmas their answers, on this machine.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::{aliasing, batch, retry};
use crate::cache::{Cache, Caching};
use crate::error::Result;
use crate::program::{Entries, EntryId};
use crate::prover::context::ProverContext;
use crate::prover::pool;
use crate::prover::request::{Depth, Request};
use crate::prover::strategy::{self, Decider};
use crate::prover::wp::{Export, Goals, WpJob, goals};
use crate::tools::frama::Route;
use crate::tools::lock;
use crate::trust::{Answer, GoalResult, Record};

/// How far an entry has come.
#[derive(serde::Serialize, serde::Deserialize)]
pub enum Progress {
    Started,
    Goals(Record),
    /// The goal at this position has its answer.
    Goal(usize, GoalResult),
    Done(Record),
}

pub struct Verdicts<'a> {
    pub context: &'a ProverContext,
    pub entries: &'a Entries,
    pub request: &'a Request,
    pub report: &'a (dyn Fn(EntryId, Progress) + Sync),
}

enum Task {
    Batch(Vec<EntryId>),
    Goal { export: Arc<Export>, verdict: usize, entry: EntryId, position: usize },
    Finish(EntryId),
}

/// The record of each entry under way, with the number of its goals that Z3 still has.
type Open = Mutex<HashMap<EntryId, (Record, usize)>>;

/// The batches for some entries, with the one in focus alone and first.
pub fn batches(
    context: &ProverContext,
    entries: &Entries,
    request: &Request,
    wanted: &[EntryId],
) -> Vec<Vec<EntryId>> {
    let focus = request
        .focus
        .as_ref()
        .and_then(|id| entries.owner(id))
        .filter(|entry| wanted.contains(entry));
    let rest: Vec<EntryId> = wanted.iter().copied().filter(|&entry| Some(entry) != focus).collect();
    let first = focus.map(|entry| vec![entry]).into_iter();
    first.chain(batch::deal(context, entries, &rest, request.threads())).collect()
}

impl Verdicts<'_> {
    pub fn run(&self, batches: Vec<Vec<EntryId>>) {
        let Self { context, entries, request, .. } = *self;
        let (open, fresh) = (Open::default(), Cache::open(Caching::Refresh));
        let again = request.again.as_ref().and_then(|id| entries.owner(id));
        let decider = |entry| {
            let cache = if again == Some(entry) { &fresh } else { &context.cache };
            Decider { context, entries, entry, cache, stability: request.stability }
        };
        pool::drain(request.threads(), batches.into_iter().map(Task::Batch).collect(), |task| {
            match task {
                _ if context.cancel.is_cancelled() => Vec::new(),
                Task::Batch(batch) => self.batch(&batch, &open),
                Task::Goal { export, verdict, entry, position } => {
                    let mut result = lock(&open)[&entry].0.goals[position].clone();
                    self.goal(decider(entry), &export, verdict, &mut result);
                    // A failure is not shown before its second try.
                    if result.is_valid() {
                        (self.report)(entry, Progress::Goal(position, result.clone()));
                    }
                    let mut open = lock(&open);
                    let Some((record, left)) = open.get_mut(&entry) else { return Vec::new() };
                    record.goals[position] = result;
                    *left -= 1;
                    Vec::from_iter((*left == 0).then_some(Task::Finish(entry)))
                }
                Task::Finish(entry) => {
                    let taken = lock(&open).remove(&entry);
                    taken.into_iter().for_each(|(record, _)| self.finish(decider(entry), record));
                    Vec::new()
                }
            }
        });
    }

    fn export(&self, job: &WpJob) -> Result<(HashMap<EntryId, Goals>, Arc<Export>)> {
        let export = job.run(self.context, self.entries)?;
        Ok((export.goals(self.entries, job.batch)?, export.into()))
    }

    fn batch(&self, batch: &[EntryId], open: &Open) -> Vec<Task> {
        let entries = self.entries;
        batch.iter().for_each(|&entry| (self.report)(entry, Progress::Started));
        let select = self.selection(batch).unwrap_or_default();
        let partial = !select.is_empty();
        let job = WpJob { select, ..WpJob::new(self.context, entries, batch) };
        let (goals, export) = match self
            .export(&job)
            .or_else(|fault| if batch.len() == 1 { self.export(&job) } else { Err(fault) })
        {
            Ok(found) => found,
            Err(_) if batch.len() > 1 => return batch::halves(batch).map(Task::Batch).collect(),
            Err(fault) => {
                let record = Record { fault: Some(fault.to_string()), ..Record::default() };
                (self.report)(batch[0], Progress::Done(record));
                return Vec::new();
            }
        };
        let asked: Vec<_> = self
            .request
            .only
            .iter()
            .filter(|_| partial)
            .filter_map(|id| goals::named(entries, id))
            .collect();
        let mut tasks = Vec::new();
        for &entry in batch.iter().rev() {
            let mut record = Record { partial, ..export.record(entries, batch, entry) };
            let before = tasks.len();
            let wanted = goals[&entry]
                .iter()
                .filter(|goal| !partial || asked.contains(&(entry, goal.1.clone())));
            for (position, goal) in wanted.enumerate() {
                record.goals.push(export.result(entries, entry, goal));
                if !record.goals[position].is_valid() {
                    tasks.push(Task::Goal {
                        export: export.clone(),
                        verdict: goal.0,
                        entry,
                        position,
                    });
                }
            }
            (self.report)(entry, Progress::Goals(record.clone()));
            lock(open).insert(entry, (record, tasks.len() - before));
            if tasks.len() == before {
                tasks.push(Task::Finish(entry));
            }
        }
        tasks
    }

    /// A quick try is made on just the parts that it names, where WP can select them all.
    fn selection(&self, batch: &[EntryId]) -> Option<Vec<String>> {
        let mut select = Vec::new();
        for id in &self.request.only {
            if self.entries.owner(id).is_some_and(|entry| batch.contains(&entry)) {
                let (entry, target) = goals::named(self.entries, id)
                    .filter(|_| self.request.depth == Depth::Quick)?;
                select.extend(goals::selectors(self.entries, entry, &target));
            }
        }
        Some(select)
    }

    fn goal(&self, decider: Decider, export: &Export, verdict: usize, result: &mut GoalResult) {
        let (entries, verdict) = (self.entries, &export.verdicts[verdict]);
        match export.problem(entries, verdict) {
            Some(problem) => {
                let mut attempts =
                    strategy::short(&problem, &strategy::allowed(entries, decider.entry, &problem));
                if self.request.depth == Depth::Quick {
                    attempts.pop();
                }
                decider.decide(&problem, &attempts, result);
            }
            None if matches!(
                self.context.route(&entries.list[decider.entry]),
                Route::Provers(_)
            ) =>
            {
                retry::fail_by(verdict, result)
            }
            None => _ = result.fail(Answer::Failed, retry::unwritten(verdict)),
        }
    }

    fn finish(&self, decider: Decider, mut record: Record) {
        let entry = decider.entry;
        if !record.is_valid() && self.request.depth > Depth::Quick {
            record.timeout = self.context.timeout;
            retry::retry(decider, &mut record, &|record| {
                (self.report)(entry, Progress::Goals(record.clone()))
            });
        }
        if record.is_valid() && !record.partial {
            record =
                aliasing::without_hypotheses(decider, &record).ok().flatten().unwrap_or(record);
        }
        if !self.context.cancel.is_cancelled() {
            (self.report)(entry, Progress::Done(record));
        }
    }
}
