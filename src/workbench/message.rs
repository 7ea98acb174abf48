//! What clients and the workbench say to each other.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use crate::refine::{How, Offer, StepView};
use crate::trust::Tree;

/// Nodes are named by id, steps by their position in the last [`Event::Steps`].
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// A watched file changed.
    Reload,
    /// Proves one node again, or all, without the cache.
    Reprove(Option<String>),
    /// The selected node, which is proved first.
    Focus(String),
    /// Answered by [`Event::Accepted`] or [`Event::Rejected`].
    Split {
        goal: String,
        how: How,
    },
    /// Answered by [`Event::Offers`].
    Offer {
        goal: String,
    },
    /// Stops a search begun by [`How::Auto`] or [`Command::Prune`].
    Stop,
    Undo,
    Redo,
    RemoveStep(usize),
    Prune,
    /// Copies a proved lemma to the user's library.
    Promote(String),
    /// Compiles and runs the generated solver. Answered by [`Event::Ran`].
    Run,
    Quit,
}

#[derive(Clone, Debug)]
pub enum Event {
    /// The tree of the current sources. It replaces the last one, and clears [`Event::Stale`].
    Tree(Arc<Tree>),
    /// The sources changed, so the last tree is out of date. With a message, they are broken.
    Stale(Option<String>),
    Steps(Vec<StepView>),
    /// The library, best fit first.
    Offers {
        goal: String,
        offers: Vec<Offer>,
    },
    Accepted {
        goal: String,
        summary: String,
    },
    /// `at` is a byte offset into what was typed.
    Rejected {
        message: String,
        at: Option<usize>,
    },
    /// What a long search is doing; `None` when it has ended.
    Busy(Option<String>),
    Notice(String),
    Ran(Result<Arc<crate::run::Trace>, String>),
}

/// A client's end of a workbench.
pub struct Link {
    /// The target's name, for a title.
    pub title: String,
    /// The target as the user named it: a file or a folder.
    pub path: std::path::PathBuf,
    pub commands: Sender<Command>,
    pub events: Receiver<Event>,
}
