//! The state of the screen, and how the workbench's events change it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;
use ratatui::layout::Rect;

use super::cursor::Cursor;
use super::dialog::Dialog;
use super::keys::{Action, Scope};
use super::rows::Rows;
use super::snapshot::Snapshot;
use crate::refine::StepView;
use crate::report::words;
use crate::run::Trace;
use crate::trust::{Kind, Node, NodeId, Source, Status, Tree};
use crate::workbench::{Command, Event};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Tree,
    Diagram,
    Audit,
    Steps,
    Time,
    Run,
    Detail,
    Source,
    Help,
}

pub const TABS: [(View, &str); 6] = [
    (View::Tree, "Tree"),
    (View::Diagram, "Diagram"),
    (View::Audit, "Assumptions"),
    (View::Steps, "Steps"),
    (View::Time, "Time"),
    (View::Run, "Run"),
];

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Redraw,
    Suspend,
    EditFile(PathBuf, usize),
    /// A generated file, which has no place on disk.
    ReadFile {
        name: String,
        text: Arc<str>,
        line: usize,
    },
    /// The result goes to [`App::formula_edited`].
    EditFormula(String),
}

pub struct Notice {
    pub text: String,
    pub bad: bool,
}

pub enum LastRun {
    None,
    Running,
    Done(Result<Arc<Trace>, String>),
}

/// Where the last frame put the things that a mouse can hit.
#[derive(Default)]
pub struct Targets {
    pub tabs: Vec<(Rect, View)>,
    pub list: Rect,
    pub pane: Rect,
    /// The fold marks of the rows in view.
    pub marks: Vec<Rect>,
}

pub struct App {
    pub title: String,
    pub path: PathBuf,
    pub colour: bool,
    pub rows: Rows,
    /// No tree has come yet.
    pub loading: bool,
    /// The tree is out of date; with a message, because the sources are broken.
    pub stale: Option<Option<String>>,
    /// How long the run has gone on since its last tree.
    pub waited: Duration,
    pub steps: Vec<StepView>,
    pub busy: Option<String>,
    pub notice: Option<Notice>,
    pub run: LastRun,
    pub view: View,
    pub dialog: Option<Dialog>,
    /// The position in any view but the tree, which keeps its own.
    pub cursor: Cursor,
    /// The scroll of the side pane.
    pub pane: Cursor,
    /// The scroll to the right, in columns.
    pub across: usize,
    /// Levels of the diagram beyond those that fit.
    pub levels: isize,
    /// The id of the node whose assumptions are listed, if not the whole target's.
    pub audited: Option<String>,
    pub targets: Targets,
    focused: Option<String>,
    commands: Sender<Command>,
}

impl App {
    pub fn new(title: String, path: PathBuf, commands: Sender<Command>, colour: bool) -> Self {
        Self {
            title,
            path,
            colour,
            rows: Rows::new(),
            loading: true,
            stale: None,
            waited: Duration::ZERO,
            steps: Vec::new(),
            busy: None,
            notice: None,
            run: LastRun::None,
            view: View::Tree,
            dialog: None,
            cursor: Cursor::default(),
            pane: Cursor::default(),
            across: 0,
            levels: 0,
            audited: None,
            targets: Targets::default(),
            focused: None,
            commands,
        }
    }

    pub fn tree(&self) -> &Tree {
        &self.rows.snapshot.tree
    }

    pub fn node(&self) -> Option<&Node> {
        self.rows.selected().map(|ix| &self.tree().nodes[ix])
    }

    /// The file and line of the selected node.
    pub fn source(&self) -> Option<(&str, &Source, usize)> {
        let place = words::spot(self.node()?)?;
        Some((&place.file, self.tree().sources.get(&place.file)?, place.line))
    }

    pub fn audited(&self) -> Option<NodeId> {
        self.tree().find(self.audited.as_ref()?)
    }

    /// The proved lemma that is selected, in the tree or through its step.
    pub fn promotable(&self) -> Option<&Node> {
        let node = match self.view {
            View::Steps => {
                let lemma = self.steps.get(self.cursor.at)?.lemma.as_ref()?;
                &self.tree().nodes[self.tree().find(lemma)?]
            }
            _ => self.node()?,
        };
        (node.kind == Kind::Lemma && node.status == Status::Proved).then_some(node)
    }

    pub fn send(&self, command: Command) {
        // A workbench that has gone is noticed by the end of its events.
        let _ = self.commands.send(command);
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), bad: false });
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), bad: true });
    }

    /// The selection has stopped moving.
    pub fn settled(&mut self) {
        let id = self.node().map(|node| node.id.clone());
        if let Some(id) = id.filter(|id| self.focused.as_ref() != Some(id)) {
            self.send(Command::Focus(id.clone()));
            self.focused = Some(id);
        }
    }

    /// Returns the snapshot that this one replaces, which is slow to free.
    pub fn follow(&mut self, snapshot: Arc<Snapshot>) -> Arc<Snapshot> {
        (self.loading, self.stale, self.waited) = (false, None, Duration::ZERO);
        self.rows.follow(snapshot)
    }

    pub fn receive(&mut self, event: Event) {
        match event {
            Event::Tree(tree) => drop(self.follow(Arc::new(Snapshot::new(tree)))),
            Event::Stale(message) => {
                self.stale = Some(message);
                if self.view != View::Run {
                    self.run = LastRun::None;
                }
            }
            Event::Steps(steps) => self.steps = steps,
            Event::Offers { goal, offers } => {
                if let Some(dialog) = self.dialog.as_mut().filter(|dialog| dialog.goal == goal) {
                    dialog.offered(offers, &self.rows.snapshot);
                }
            }
            Event::Accepted { goal, summary } => {
                self.dialog.take_if(|dialog| dialog.waiting && dialog.goal == goal);
                if self.node().is_some_and(|node| node.id == goal) {
                    self.rows.set_open(true);
                }
                self.tell(format!("Recorded for {goal}: {summary}"));
            }
            Event::Rejected { message, at } => match &mut self.dialog {
                Some(dialog) if dialog.waiting => dialog.rejected(message, at),
                _ => self.complain(message),
            },
            Event::Busy(doing) => self.busy = doing,
            Event::Notice(text) => self.tell(text),
            Event::Ran(outcome) => self.run = LastRun::Done(outcome),
        }
    }

    pub fn scopes(&self) -> &'static [Scope] {
        use Scope::*;
        if let Some(dialog) = &self.dialog {
            return dialog.scopes();
        }
        match self.view {
            View::Tree => &[Node, Tree, Views, Moving, Always],
            View::Detail | View::Source => &[Node, Views, Moving, Always],
            View::Diagram => &[Diagram, Node, Views, Moving, Always],
            View::Audit | View::Time => &[Lists, Views, Moving, Always],
            View::Steps => &[Lists, Steps, Views, Moving, Always],
            View::Run => &[Run, Views, Moving, Always],
            View::Help => &[Views, Moving, Always],
        }
    }

    /// Whether an action is worth its place in the key bar just now.
    pub fn suggests(&self, action: Action) -> bool {
        let node = self.node();
        match action {
            _ if self.dialog.is_some() => true,
            Action::Split | Action::Refine(_) => node.is_some_and(|node| {
                node.own.is_red() && node.kind != Kind::Function && !node.is_assumption()
            }),
            Action::NextRed(_) => !self.rows.snapshot.reds.is_empty(),
            Action::Filter => self.rows.only_failures || !self.rows.snapshot.reds.is_empty(),
            Action::Show(View::Source) if self.source().is_none() => false,
            Action::Show(View::Diagram) if node.is_none() => false,
            Action::Show(view) => view != self.view,
            Action::Editor => self.source().is_some_and(|(_, source, _)| source.path.is_some()),
            Action::EditTarget => {
                matches!(self.stale, Some(Some(_)))
                    || self.source().is_some_and(|(_, source, _)| source.path.is_none())
            }
            Action::Enter if self.view == View::Tree => !self.rows.list.is_empty(),
            Action::Reprove => node.is_some_and(|node| !node.is_assumption()),
            Action::Stop => self.busy.is_some(),
            Action::Undo | Action::Remove | Action::Prune => !self.steps.is_empty(),
            Action::Promote => self.promotable().is_some(),
            Action::Back => self.view != View::Tree,
            _ => true,
        }
    }
}
