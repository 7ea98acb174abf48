//! What the phases of a run share: its state, and the tree that shows it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cache::digest;
use super::graph::{Graph, Plan, State};
use super::index::Index;
use super::process::lock;
use super::record::Record;
use super::request::Request;
use super::rig::Rig;
use super::verdicts::Progress;
use crate::trust::{Node, Phase, Tree};

pub struct Session<'a> {
    pub rig: &'a Rig,
    pub index: &'a Index,
    pub plan: &'a Plan,
    pub request: &'a Request,
    state: Mutex<State>,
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
    pub fn new(rig: &'a Rig, index: &'a Index, plan: &'a Plan, request: &'a Request) -> Self {
        let state = Mutex::new(State::new(index.entries.len()));
        let session = Self {
            rig,
            index,
            plan,
            request,
            state,
            course: Mutex::default(),
            changed: AtomicBool::new(true),
            building: Mutex::default(),
        };
        let again = request.again.as_ref().and_then(|id| index.owner(id));
        let timeout = if request.depth == super::Depth::Quick { 0 } else { rig.timeout };
        for entry in (0..index.entries.len()).filter(|&entry| Some(entry) != again) {
            if let Some(mut record) = rig
                .cache
                .get::<Record>(&session.key(entry))
                .filter(|record| record.holds(index, entry, timeout))
            {
                record.goals.iter_mut().for_each(|goal| goal.cached = true);
                record.goals.shrink_to_fit();
                lock(&session.state).records[entry] = Some(record.into());
            }
        }
        session
    }

    fn key(&self, entry: usize) -> String {
        digest([&self.index.entries[entry].key, &self.request.stability.to_string()])
    }

    pub fn state(&self) -> State {
        lock(&self.state).clone()
    }

    pub fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut lock(&self.state));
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

    pub fn report(&self, entry: usize, progress: Progress) {
        // A quick failure must not take the place of a verdict that cost the whole time-out.
        if let Progress::Done(record) = &progress
            && record.is_final()
            && (record.is_proved() || record.timeout > 0)
        {
            self.rig.cache.put(&self.key(entry), record);
        }
        self.change(|state| match (progress, &mut state.records[entry]) {
            (Progress::Started, _) => state.started[entry] = true,
            (Progress::Goals(mut record) | Progress::Done(mut record), known) => {
                record.goals.shrink_to_fit();
                *known = Some(record.into())
            }
            (Progress::Goal(position, found), Some(known)) if position < known.goals.len() => {
                std::sync::Arc::make_mut(known).goals[position] = found;
            }
            (Progress::Goal(..), _) => {}
        });
    }

    /// A tree is most of a run's memory, so only one is built at a time. `build` must not call this.
    pub fn alone<T>(&self, build: impl FnOnce() -> T) -> T {
        let _turn = lock(&self.building);
        build()
    }

    /// Reads the graph as it stands, its nodes moved into a tree that gives them their statuses.
    /// The tree on screen waits meanwhile, so `read` must neither prove nor survey.
    pub fn survey<T>(&self, read: impl FnOnce(&State, &Graph, &Tree) -> T) -> T {
        self.alone(|| {
            release_memory();
            let found = {
                let state = self.state();
                let mut graph = self.plan.graph(self.index, &state);
                let nodes: Vec<Node> = std::mem::take(&mut graph.nodes);
                read(&state, &graph, &Tree::new(nodes))
            };
            release_memory();
            found
        })
    }
}

/// glibc keeps freed memory for the thread that took it, and trees are built on two threads.
fn release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer.
    unsafe {
        libc::malloc_trim(0);
    }
}
