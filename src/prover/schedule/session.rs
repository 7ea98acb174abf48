//! What the phases of a run share: its evidence, and the tree that shows it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::verdicts::Progress;
use crate::digest::digest;
use crate::program::{Entries, EntryId};
use crate::prover::context::ProverContext;
use crate::prover::request::{Depth, Request};
use crate::tools::lock;
use crate::trust::{Evidence, Parts, Phase, Plan, Record, Tree};

pub struct Session<'a> {
    pub context: &'a ProverContext,
    pub entries: &'a Entries,
    pub plan: &'a Plan<'a>,
    pub request: &'a Request,
    evidence: Mutex<Evidence>,
    course: Mutex<Course>,
    changed: AtomicBool,
    building: Mutex<()>,
}

/// How the run stands, beside its verdicts.
#[derive(Clone, Default)]
pub struct Course {
    pub phase: Phase,
    pub searched: bool,
    pub warnings: Vec<String>,
}

impl<'a> Session<'a> {
    /// Starts from what the cache knows.
    pub fn new(context: &'a ProverContext, plan: &'a Plan, request: &'a Request) -> Self {
        let entries = plan.entries;
        let session = Self {
            context,
            entries,
            plan,
            request,
            evidence: Mutex::new(Evidence::new(entries)),
            course: Mutex::default(),
            changed: AtomicBool::new(true),
            building: Mutex::default(),
        };
        let again = request.again.as_ref().and_then(|id| entries.owner(id));
        let timeout = if request.depth == Depth::Quick { 0 } else { context.timeout };
        for entry in entries.list.indices().filter(|&entry| Some(entry) != again) {
            let known = context.cache.get::<Record>(&session.record_key(entry));
            if let Some(mut record) = known.filter(|record| record.holds(entries, entry, timeout)) {
                record.goals.iter_mut().for_each(|goal| goal.cached = true);
                lock(&session.evidence).records[entry] = Some(compact(record));
            }
        }
        session
    }

    /// Covers the entry, the tools and their options.
    pub fn key(&self, entry: EntryId) -> String {
        let found = &self.entries.list[entry];
        digest([&found.key, &self.context.setup(&found.profile)])
    }

    fn record_key(&self, entry: EntryId) -> String {
        format!("{} {}", self.key(entry), self.request.stability)
    }

    pub fn evidence(&self) -> Evidence {
        lock(&self.evidence).clone()
    }

    pub fn change(&self, change: impl FnOnce(&mut Evidence)) {
        change(&mut lock(&self.evidence));
        self.changed.store(true, Ordering::SeqCst);
    }

    pub fn course(&self) -> Course {
        lock(&self.course).clone()
    }

    pub fn steer(&self, change: impl FnOnce(&mut Course)) {
        change(&mut lock(&self.course));
        self.changed.store(true, Ordering::SeqCst);
    }

    /// Whether anything changed since this was last asked.
    pub fn has_changed(&self) -> bool {
        self.changed.swap(false, Ordering::SeqCst)
    }

    pub fn report(&self, entry: EntryId, progress: Progress) {
        // A quick failure must not take the place of a verdict that cost the whole time-out.
        if let Progress::Done(record) = &progress
            && record.is_final()
            && (record.is_valid() || record.timeout > 0)
        {
            self.context.cache.put(&self.record_key(entry), record);
        }
        self.change(|evidence| match (progress, &mut evidence.records[entry]) {
            (Progress::Started, _) => evidence.started[entry] = true,
            (Progress::Goals(record) | Progress::Done(record), known) => {
                *known = Some(compact(record))
            }
            (Progress::Goal(position, result), Some(known)) if position < known.goals.len() => {
                Arc::make_mut(known).goals[position] = result;
            }
            (Progress::Goal(..), _) => {}
        });
    }

    /// A tree is most of a run's memory, so only one is built at a time. `build` must not call this.
    pub fn alone<T>(&self, build: impl FnOnce() -> T) -> T {
        let _turn = lock(&self.building);
        build()
    }

    /// Reads the tree as it stands. The one on screen waits meanwhile, so `read` must neither prove
    /// nor survey.
    pub fn survey<T>(&self, read: impl FnOnce(&Evidence, &Parts, &Tree) -> T) -> T {
        self.alone(|| {
            release_memory();
            let found = {
                let evidence = self.evidence();
                let (tree, parts) = self.plan.survey(&evidence);
                read(&evidence, &parts, &tree)
            };
            release_memory();
            found
        })
    }
}

/// A large project has many goals and few provers, so its records share their names.
fn compact(mut record: Record) -> Arc<Record> {
    let mut provers: Vec<Arc<str>> = Vec::new();
    for goal in &mut record.goals {
        match provers.iter().find(|known| **known == goal.prover) {
            Some(known) => goal.prover = known.clone(),
            None => provers.push(goal.prover.clone()),
        }
    }
    record.goals.shrink_to_fit();
    record.into()
}

/// glibc keeps freed memory for the thread that took it, and trees are built on two threads.
fn release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer.
    unsafe {
        libc::malloc_trim(0);
    }
}
