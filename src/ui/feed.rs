//! The workbench's events on their way to the screen. A thread of its own digests each tree and
//! frees the old ones, since both take longer than a frame when the tree is large.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded, select_biased, unbounded};

use super::app::App;
use super::snapshot::Snapshot;
use crate::workbench::Event;

pub enum Update {
    Snapshot(Arc<Snapshot>),
    Event(Event),
}

pub struct Feed {
    /// It ends when the workbench does.
    pub updates: Receiver<Update>,
    spent: Sender<Arc<Snapshot>>,
}

impl Feed {
    pub fn start(events: Receiver<Event>) -> Self {
        let (sender, updates) = bounded(0);
        let (spent, to_free) = unbounded();
        std::thread::spawn(move || {
            crate::tools::give_way();
            digest(&events, &sender, &to_free)
        });
        Self { updates, spent }
    }

    pub fn apply(&self, update: Update, app: &mut App) {
        match update {
            Update::Snapshot(snapshot) => drop(self.spent.send(app.follow(snapshot))),
            Update::Event(event) => app.receive(event),
        }
    }
}

/// Returns when either end has gone.
fn digest(
    events: &Receiver<Event>,
    updates: &Sender<Update>,
    spent: &Receiver<Arc<Snapshot>>,
) -> Option<()> {
    loop {
        let first = select_biased! {
            recv(spent) -> snapshot => {
                snapshot.ok()?;
                continue;
            }
            recv(events) -> event => event.ok()?,
        };
        // Of the trees that have piled up, only the last is worth drawing.
        let mut batch = vec![first];
        for event in events.try_iter().take(events.len()) {
            if matches!(event, Event::Tree(_)) {
                batch.retain(|earlier| !matches!(earlier, Event::Tree(_)));
            }
            batch.push(event);
        }
        for event in batch {
            let update = match event {
                Event::Tree(tree) => Update::Snapshot(Arc::new(Snapshot::new(tree))),
                event => Update::Event(event),
            };
            updates.send(update).ok()?;
        }
    }
}
