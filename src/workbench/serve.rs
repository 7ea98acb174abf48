//! The workbench's own thread: it keeps one proof going, always of the current sources.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, select, unbounded};

use super::proof::Proof;
use super::steps::{self, Desk};
use super::watch::Watch;
use super::{Command, Event, Link};
use crate::cache::Caching;
use crate::project::{Origin, Sources, Target, absolute};
use crate::prover::Request;

/// A burst of saves is over after this much quiet, or at the latest after [`PATIENCE`].
const QUIET: Duration = Duration::from_millis(40);
const PATIENCE: Duration = Duration::from_millis(600);
/// How often a target that is broken or cannot be watched is read again.
const POLL: Duration = Duration::from_secs(2);

struct Workbench {
    target: Target,
    request: Request,
    events: Sender<Event>,
    ended: Sender<Vec<PathBuf>>,
    watch: Watch,
    /// What is being proved, or why nothing is.
    loaded: Result<Arc<Sources>, String>,
    proof: Option<Proof>,
    /// Headers that only the preprocessor found, so that [`Sources`] does not show their changes.
    unseen: Vec<PathBuf>,
}

/// Starts a workbench. Its thread ends, with all its processes, on [`Command::Quit`] or when the
/// link is dropped.
pub fn open(target: Target, request: Request) -> (Link, JoinHandle<()>) {
    let ((commands, inbox), (events, outbox)) = (unbounded(), unbounded());
    let name = absolute(target.path()).file_name().map(|name| name.to_string_lossy().into_owned());
    let path = target.path().to_path_buf();
    let thread = std::thread::spawn(move || {
        crate::tools::give_way();
        serve(target, request, &inbox, events)
    });
    (Link { title: name.unwrap_or_default(), path, commands, events: outbox }, thread)
}

fn serve(target: Target, request: Request, commands: &Receiver<Command>, events: Sender<Event>) {
    let ((ended, endings), (stepped, steps)) = (unbounded(), unbounded());
    let desk = Desk::start(target.clone(), events.clone(), move |goal| drop(stepped.send(goal)));
    let (watch, loaded) = (Watch::new(), Err(String::new()));
    let mut workbench = Workbench {
        target,
        request,
        events,
        ended,
        watch,
        loaded,
        proof: None,
        unseen: Vec::new(),
    };
    let changes = workbench.watch.changes.clone();
    workbench.reload(false);
    desk.send(Command::Reload);
    loop {
        let is_polled = workbench.watch.is_blind
            || (workbench.loaded.is_err() && !workbench.target.path().exists());
        let poll =
            if is_polled { crossbeam_channel::after(POLL) } else { crossbeam_channel::never() };
        select! {
            recv(commands) -> command => match command {
                Ok(Command::Quit) | Err(_) => return,
                Ok(Command::Reload) => {
                    workbench.reload(false);
                    desk.send(Command::Reload);
                }
                Ok(Command::Focus(id)) => workbench.request.focus = Some(id),
                Ok(Command::Reprove(id)) => workbench.reprove(id),
                Ok(Command::Run) => workbench.run(),
                Ok(step) => desk.send(step),
            },
            recv(steps) -> goal => {
                workbench.request.focus = goal.ok().flatten().or(workbench.request.focus.take());
                workbench.reload(false);
                desk.send(Command::Reload);
            }
            recv(changes) -> path => if let Some(path) = path.ok().filter(|path| workbench.watch.matters(path)) {
                let began = Instant::now();
                let burst = std::iter::from_fn(|| changes.recv_timeout(QUIET).ok().filter(|_| began.elapsed() < PATIENCE));
                let paths: Vec<PathBuf> = burst.chain([path]).collect();
                workbench.reload(paths.iter().any(|path| workbench.unseen.contains(path)));
                desk.send(Command::Reload);
            },
            recv(endings) -> files => {
                let files = files.unwrap_or_default();
                let known = |path: &PathBuf| workbench.loaded.as_ref().is_ok_and(|sources| sources.files.contains_key(path));
                workbench.unseen = files.iter().filter(|path| !known(path)).cloned().collect();
                workbench.watch.add(files);
            }
            recv(poll) -> _ => workbench.reload(false),
        }
    }
}

impl Workbench {
    fn send(&self, event: Event) {
        // A client that has gone is noticed when its commands end.
        let _ = self.events.send(event);
    }

    /// Reads the target, and proves it unless it is what is being proved already.
    fn reload(&mut self, anyway: bool) {
        let named = match &self.target.origin {
            Origin::Problem(path) => vec![path.clone()],
            Origin::C(paths) => paths.clone(),
        };
        self.watch.add(named.iter().map(|path| absolute(path)).chain(steps::watched(&self.target)));
        let loaded = steps::load(&self.target).map(Arc::new).map_err(|fault| fault.to_string());
        if loaded == self.loaded && !anyway {
            return;
        }
        self.proof = None;
        self.loaded = loaded;
        match &self.loaded {
            Ok(sources) => {
                let own = sources
                    .files
                    .iter()
                    .filter(|(_, file)| file.original.is_some())
                    .map(|(path, _)| path.clone());
                let folders = sources
                    .units
                    .iter()
                    .flat_map(|unit| &unit.include)
                    .filter(|folder| folder.is_dir())
                    .cloned();
                self.watch.add(own.chain(folders));
                self.prove(self.request.clone());
            }
            Err(fault) => self.send(Event::Stale(Some(fault.clone()))),
        }
    }

    fn prove(&mut self, request: Request) {
        self.proof = None;
        if let Ok(sources) = &self.loaded {
            self.send(Event::Stale(None));
            self.proof = Some(Proof::start(
                self.target.clone(),
                sources.clone(),
                request,
                self.events.clone(),
                self.ended.clone(),
            ));
        }
    }

    fn reprove(&mut self, id: Option<String>) {
        self.reload(false);
        let is_whole = id.is_none() && self.request.caching == Caching::On;
        let caching = if is_whole { Caching::Refresh } else { self.request.caching };
        self.prove(Request {
            caching,
            focus: id.clone().or(self.request.focus.clone()),
            again: id,
            ..self.request.clone()
        });
    }

    fn run(&self) {
        let Origin::Problem(path) = self.target.origin.clone() else {
            return self.send(Event::Ran(Err("Only a problem file has a solver to run.".into())));
        };
        let events = self.events.clone();
        std::thread::spawn(move || {
            let trace = crate::problem::load(&path).and_then(|problem| crate::run::trace(&problem));
            let _ = events.send(Event::Ran(trace.map(Arc::new).map_err(|fault| fault.to_string())));
        });
    }
}
