//! The recorded steps, as the workbench and the commands see them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use crossbeam_channel::{Sender, unbounded};

use super::{Command, Event};
use crate::error::{Error, Result};
use crate::project::{Sources, Target, absolute};
use crate::prover::{self, Request};
use crate::refine::{self, How, Layout, Refined, Search, Step, Store};
use crate::report::words::count;
use crate::tools::{Cancel, lock};
use crate::trust::Tree;

/// The sources that are proved: the target's own, with its recorded steps.
pub fn load(target: &Target) -> Result<Sources> {
    refine::with_steps(target.sources()?, &Store::of(target), Layout::Inline)
}

/// Proves the target's sources. If a step turns out to change the program, it is orphaned, and
/// `sources` become those without it.
pub fn prove(
    target: &Target,
    sources: &mut Sources,
    request: &Request,
    cancel: &Cancel,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
) -> Result<Tree> {
    let mut outcome = prover::prove(sources, request, cancel, on_tree);
    if let Err(Error::Step(_)) = outcome {
        *sources = Refined::current(target, cancel)?.sources();
        outcome = prover::prove(sources, request, cancel, on_tree);
    }
    outcome.map_err(|error| blame(target, error, cancel))
}

/// An error from proving the target, laid on a step if that is its cause.
fn blame(target: &Target, error: Error, cancel: &Cancel) -> Error {
    let has_steps = || Store::of(target).read().is_ok_and(|steps| !steps.is_empty());
    if !error.is_input() || !has_steps() {
        return error;
    }
    match Refined::open(target, Layout::Inline) {
        Ok(refined) => refined.blame(error, cancel),
        Err(_) => error,
    }
}

/// The proof file, and the user's folders of lemmas.
pub fn watched(target: &Target) -> Vec<PathBuf> {
    let libraries = target.settings().map(|settings| settings.libraries).unwrap_or_default();
    let mut paths = vec![target.proof_file()];
    for folder in refine::folders(&libraries) {
        let theories = refine::theories(&folder).unwrap_or_default();
        paths.extend(theories.into_iter().chain([folder]).map(|path| absolute(&path)));
    }
    paths
}

/// Carries out the commands about steps on threads of its own, so that the workbench never waits.
pub struct Desk {
    commands: Option<Sender<Command>>,
    thread: Option<JoinHandle<()>>,
    clerk: Arc<Clerk>,
}

struct Clerk {
    target: Target,
    store: Store,
    events: Sender<Event>,
    /// Called when the proof file has changed, with the goal to prove first.
    changed: Box<dyn Fn(Option<String>) + Send + Sync>,
    /// Ends the check of a step.
    closing: Cancel,
    /// Ends the one long job that may be running.
    job: Mutex<Option<Cancel>>,
}

impl Desk {
    pub fn start(
        target: Target,
        events: Sender<Event>,
        changed: impl Fn(Option<String>) + Send + Sync + 'static,
    ) -> Self {
        let (store, changed) = (Store::of(&target), Box::new(changed));
        let clerk = Arc::new(Clerk {
            target,
            store,
            events,
            changed,
            closing: Cancel::default(),
            job: Mutex::default(),
        });
        let (commands, received) = unbounded();
        let own = clerk.clone();
        let thread = std::thread::spawn(move || {
            let clerk = &*own;
            // The steps as the client last saw them, since it names them by position.
            let mut shown = Vec::new();
            let mut is_stale = false;
            std::thread::scope(|scope| {
                for command in received.iter().take_while(|_| !clerk.closing.is_cancelled()) {
                    match command {
                        Command::Reload => is_stale = true,
                        Command::Split { how: How::Auto, .. }
                        | Command::Prune
                        | Command::Promote(_) => {
                            if let Some(cancel) = clerk.begin() {
                                scope.spawn(move || clerk.long(command, &cancel));
                            }
                        }
                        _ => clerk.report(clerk.short(command, &shown)),
                    }
                    // A burst of saves needs one listing.
                    if received.is_empty() && std::mem::take(&mut is_stale) {
                        clerk.list(&mut shown);
                    }
                }
                clerk.stop();
            });
        });
        Self { commands: Some(commands), thread: Some(thread), clerk }
    }

    /// Takes the commands about steps, and [`Command::Reload`] to list the steps again.
    pub fn send(&self, command: Command) {
        if command == Command::Stop {
            self.clerk.stop();
        } else if let Some(commands) = &self.commands {
            let _ = commands.send(command);
        }
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.clerk.closing.cancel();
        self.commands = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Clerk {
    fn tell(&self, event: Event) {
        // A client that has gone needs no answer.
        let _ = self.events.send(event);
    }

    fn report(&self, outcome: Result<()>) {
        match outcome {
            Ok(()) => {}
            Err(Error::Cancelled) => {
                self.tell(Event::Notice("Stopped; nothing was recorded".into()))
            }
            Err(error) => self.tell(Event::Rejected { message: error.to_string(), at: None }),
        }
    }

    fn open(&self) -> Result<Refined> {
        Refined::current(&self.target, &self.closing)
    }

    fn job(&self) -> std::sync::MutexGuard<'_, Option<Cancel>> {
        lock(&self.job)
    }

    fn begin(&self) -> Option<Cancel> {
        let mut job = self.job();
        if job.is_some() {
            self.tell(Event::Notice("Another search is running; wait for it, or stop it".into()));
            return None;
        }
        Some(job.insert(Cancel::default()).clone())
    }

    fn stop(&self) {
        self.job().iter().for_each(Cancel::cancel);
    }

    fn done(&self, notice: String) {
        self.tell(Event::Notice(notice));
        (self.changed)(None);
    }

    fn record(&self, goal: String, steps: Vec<Step>) -> Result<()> {
        let summary = steps.iter().map(Step::summary).collect::<Vec<_>>().join("; ");
        self.store.add(steps)?;
        self.tell(Event::Accepted { goal: goal.clone(), summary });
        (self.changed)(Some(goal));
        Ok(())
    }

    /// Lists the steps, even those of a target that cannot be read, so that they can be removed.
    fn list(&self, shown: &mut Vec<Step>) {
        let Ok(steps) = self.store.read() else { return };
        let refined = if steps.is_empty() { None } else { self.open().ok() };
        let recorded = refined
            .map_or_else(|| steps.into_iter().map(Into::into).collect(), |refined| refined.steps);
        self.tell(Event::Steps(recorded.iter().map(refine::Recorded::view).collect()));
        *shown = recorded.into_iter().map(|recorded| recorded.step).collect();
    }

    fn short(&self, command: Command, shown: &[Step]) -> Result<()> {
        match command {
            Command::Split { goal, how } => {
                let mut refined = self.open()?;
                match refined.propose(&Step::new(&goal, how), &self.closing)? {
                    Ok(recorded) => self.record(goal, vec![recorded.step])?,
                    Err(fault) => {
                        self.tell(Event::Rejected { message: fault.message, at: fault.at })
                    }
                }
            }
            Command::Offer { goal } => {
                let offers = self.open().and_then(|refined| Ok(refined.offers(&goal)?));
                self.tell(Event::Offers { goal, offers: offers.clone().unwrap_or_default() });
                offers?;
            }
            Command::Undo => self.done(format!("Undo: {}", self.store.undo()?)),
            Command::Redo => self.done(format!("Redo: {}", self.store.redo()?)),
            Command::RemoveStep(index) => {
                let step =
                    shown.get(index).ok_or_else(|| Error::Input("there is no such step".into()))?;
                self.store.remove(std::slice::from_ref(step))?;
                self.done(format!("Removed `{}` of {}", step.summary(), step.goal));
            }
            _ => {}
        }
        Ok(())
    }

    fn long(&self, command: Command, cancel: &Cancel) {
        let progress = |doing: String| self.tell(Event::Busy(Some(doing)));
        let outcome = self.open().and_then(|refined| {
            match command {
                Command::Split { goal, .. } => {
                    let found = Search::new(cancel, &progress).run(&refined, &goal)?;
                    if !found.steps.is_empty() {
                        refined.check_steps(&found.steps, cancel)?;
                        self.record(
                            goal.clone(),
                            found.steps.iter().map(|recorded| recorded.step.clone()).collect(),
                        )?;
                    }
                    found
                        .shortfall(&goal)
                        .into_iter()
                        .for_each(|notice| self.tell(Event::Notice(notice)));
                }
                Command::Promote(id) => {
                    progress(format!("promote: checking {id}"));
                    let path = refine::promote(&refined, &id, cancel)?;
                    self.done(format!("Promoted {id} to {}", path.display()));
                }
                _ => {
                    let needless = refine::needless(&refined, cancel, &progress)?;
                    self.store.remove(&needless)?;
                    self.done(format!("Pruned {}", count(needless.len(), "step")));
                }
            }
            Ok(())
        });
        *self.job() = None;
        self.tell(Event::Busy(None));
        self.report(outcome);
    }
}
