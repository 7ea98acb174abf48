//! Gives the goals of functions and lemmas their raw verdicts, on this machine.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::about::{self, About};
use super::cache::{Cache, Caching};
use super::export::{Export, Order, export};
use super::frama::Route;
use super::index::{Index, Subject};
use super::ladder::{self, Attempt};
use super::process::lock;
use super::record::{Found, Record};
use super::render::Variation;
use super::request::{Depth, Request};
use super::rig::Rig;
use super::{batch, pool, retry};
use crate::trust::Status;

/// How far an entry has come.
#[derive(serde::Serialize, serde::Deserialize)]
pub enum Progress {
    Started,
    Goals(Record),
    /// The goal at this position has its verdict.
    Goal(usize, Found),
    Done(Record),
}

pub struct Verdicts<'a> {
    pub rig: &'a Rig,
    pub index: &'a Index,
    pub request: &'a Request,
    pub report: &'a (dyn Fn(usize, Progress) + Sync),
}

enum Job {
    Batch(Vec<usize>),
    Goal { export: Arc<Export>, verdict: usize, entry: usize, position: usize },
    Finish(usize),
}

/// The record of each entry under way, with the number of its goals that Z3 still has.
type Open = Mutex<HashMap<usize, (Record, usize)>>;

/// The batches for some entries, with the one in focus alone and first.
pub fn batches(rig: &Rig, index: &Index, request: &Request, entries: &[usize]) -> Vec<Vec<usize>> {
    let focus = request
        .focus
        .as_ref()
        .and_then(|id| index.owner(id))
        .filter(|entry| entries.contains(entry));
    let rest: Vec<usize> = entries.iter().copied().filter(|&entry| Some(entry) != focus).collect();
    let class = |entry: usize| {
        // Only a lemma that is alone can have the later ones hidden from another prover.
        let is_alone = !rig.has_z3() && matches!(index.entries[entry].subject, Subject::Lemma(_));
        (rig.route(index, entry), is_alone.then_some(entry))
    };
    focus
        .map(|entry| vec![entry])
        .into_iter()
        .chain(batch::deal(index, &rest, request.threads(), class))
        .collect()
}

impl Verdicts<'_> {
    pub fn run(&self, batches: Vec<Vec<usize>>) {
        let open = Open::default();
        let again = self.request.again.as_ref().and_then(|id| self.index.owner(id));
        let fresh = Cache::open(Caching::Refresh);
        let attempt = |entry: usize| Attempt {
            rig: self.rig,
            index: self.index,
            cache: if again == Some(entry) { &fresh } else { &self.rig.cache },
            stability: self.request.stability,
        };
        pool::drain(self.request.threads(), batches.into_iter().map(Job::Batch).collect(), |job| {
            match job {
                _ if self.rig.cancel.is_cancelled() => Vec::new(),
                Job::Batch(entries) => self.batch(&entries, &open),
                Job::Goal { export, verdict, entry, position } => {
                    let mut found = lock(&open)[&entry].0.goals[position].clone();
                    self.goal(&attempt(entry), entry, &export, verdict, &mut found);
                    // A failure is not shown before its second try.
                    if found.status == Status::Proved {
                        (self.report)(entry, Progress::Goal(position, found.clone()));
                    }
                    let mut open = lock(&open);
                    let Some((record, left)) = open.get_mut(&entry) else { return Vec::new() };
                    record.goals[position] = found;
                    *left -= 1;
                    (*left == 0).then_some(Job::Finish(entry)).into_iter().collect()
                }
                Job::Finish(entry) => {
                    let taken = lock(&open).remove(&entry);
                    taken
                        .into_iter()
                        .for_each(|(record, _)| self.finish(&attempt(entry), entry, record));
                    Vec::new()
                }
            }
        });
    }

    fn batch(&self, entries: &[usize], open: &Open) -> Vec<Job> {
        entries.iter().for_each(|&entry| (self.report)(entry, Progress::Started));
        let route = self.rig.route(self.index, entries[0]);
        let select = self.selection(entries).unwrap_or_default();
        let partial = !select.is_empty();
        let order = Order { entries, route, variation: &Variation::default(), select, flags: &[] };
        let run = || {
            export(self.rig, self.index, &order)
                .and_then(|export| Ok((export.goals(self.index, entries)?, export)))
        };
        let (goals, export) = match run()
            .or_else(|fault| if entries.len() == 1 { run() } else { Err(fault) })
        {
            Ok((goals, export)) => (goals, Arc::new(export)),
            // One function that Frama-C cannot bear must not take the others with it.
            Err(_) if entries.len() > 1 => {
                return entries
                    .chunks(entries.len().div_ceil(2))
                    .map(|half| Job::Batch(half.to_vec()))
                    .collect();
            }
            Err(fault) => {
                (self.report)(
                    entries[0],
                    Progress::Done(Record { fault: Some(fault.to_string()), ..Record::default() }),
                );
                return Vec::new();
            }
        };
        let mut jobs = Vec::new();
        for &entry in entries.iter().rev() {
            let mut record = Record { partial, ..export.record(self.index, entries, entry) };
            let before = jobs.len();
            let is_wanted = |about: &About| {
                !partial
                    || self
                        .request
                        .only
                        .iter()
                        .any(|id| about::named(self.index, id) == Some((entry, about.clone())))
            };
            for (position, (verdict, about)) in
                goals[&entry].iter().filter(|(_, about)| is_wanted(about)).enumerate()
            {
                record.goals.push(export.found(self.index, entry, *verdict, about));
                if record.goals[position].status != Status::Proved {
                    jobs.push(Job::Goal {
                        export: export.clone(),
                        verdict: *verdict,
                        entry,
                        position,
                    });
                }
            }
            (self.report)(entry, Progress::Goals(record.clone()));
            lock(open).insert(entry, (record, jobs.len() - before));
            if jobs.len() == before {
                jobs.push(Job::Finish(entry));
            }
        }
        jobs
    }

    /// A quick try is made on just the parts that it names, where WP can select them all.
    fn selection(&self, entries: &[usize]) -> Option<Vec<String>> {
        let is_here =
            |id: &&String| self.index.owner(id).is_some_and(|entry| entries.contains(&entry));
        let selectors = |id: &String| {
            let (entry, about) =
                about::named(self.index, id).filter(|_| self.request.depth == Depth::Quick)?;
            Some(about::selectors(self.index, entry, &about))
        };
        Some(
            self.request
                .only
                .iter()
                .filter(is_here)
                .map(selectors)
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    }

    fn goal(
        &self,
        attempt: &Attempt,
        entry: usize,
        export: &Export,
        verdict: usize,
        found: &mut Found,
    ) {
        let verdict = &export.verdicts[verdict];
        match export.problem(self.index, verdict) {
            Some(problem) => {
                let mut rungs =
                    ladder::short(&problem, &ladder::allowed(self.index, entry, &problem));
                if self.request.depth == Depth::Quick {
                    rungs.pop();
                }
                attempt.decide(entry, &problem, &rungs, found);
            }
            None if matches!(self.rig.route(self.index, entry), Route::Provers(_)) => {
                retry::fail_by(verdict, found)
            }
            None => found.fail(Status::Error, retry::unwritten(verdict)),
        }
    }

    fn finish(&self, attempt: &Attempt, entry: usize, mut record: Record) {
        if !record.is_proved() && self.request.depth > Depth::Quick {
            record.timeout = self.rig.timeout;
            retry::retry(attempt, entry, &mut record, &|record| {
                (self.report)(entry, Progress::Goals(record.clone()))
            });
        }
        if !self.rig.cancel.is_cancelled() {
            (self.report)(entry, Progress::Done(record));
        }
    }
}
