//! One proof under way, of one version of the sources.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use crossbeam_channel::Sender;

use super::Event;
use crate::error::Error;
use crate::project::{Sources, Target};
use crate::prover::Request;
use crate::tools::{Cancel, lock};

/// Dropping it stops the proof and waits until its processes are gone.
pub struct Proof {
    cancel: Cancel,
    /// Taken when the sources change: a verdict that arrives after that is dropped.
    events: Arc<Mutex<Option<Sender<Event>>>>,
    thread: Option<JoinHandle<()>>,
}

impl Proof {
    /// `ended` gets the files that the preprocessor read, or nothing if the proof failed.
    pub fn start(
        target: Target,
        sources: Arc<Sources>,
        request: Request,
        events: Sender<Event>,
        ended: Sender<Vec<std::path::PathBuf>>,
    ) -> Self {
        let (cancel, events) = (Cancel::default(), Arc::new(Mutex::new(Some(events))));
        let (own_cancel, own_events) = (cancel.clone(), events.clone());
        let thread = std::thread::spawn(move || {
            let send = |event| {
                let events = lock(&own_events);
                events.iter().zip([event]).for_each(|(events, event)| drop(events.send(event)));
            };
            match super::prove(
                &target,
                &mut Sources::clone(&sources),
                &request,
                &own_cancel,
                &|tree| send(Event::Tree(tree)),
            ) {
                Ok(tree) => {
                    let _ = ended.send(
                        tree.sources.values().filter_map(|source| source.path.clone()).collect(),
                    );
                    send(Event::Tree(tree.into()));
                }
                Err(Error::Cancelled) => {}
                Err(fault) => {
                    let _ = ended.send(Vec::new());
                    send(Event::Stale(Some(fault.to_string())));
                }
            }
        });
        Self { cancel, events, thread: Some(thread) }
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        lock(&self.events).take();
        self.cancel.cancel();
        // A panic there has been reported by the panic hook.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
