//! What keys and the mouse do. An open dialog gets each key first.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::app::{App, LastRun, Request, TABS, View};
use super::audit;
use super::cursor::{Cursor, Move};
use super::dialog::{Dialog, Form, Way};
use super::field::Field;
use super::keys::{self, Action, Scope};
use crate::refine::How;
use crate::trust::{Kind, NodeId};
use crate::workbench::Command;

/// Columns that one key scrolls sideways, and rows that one notch of the wheel scrolls.
const ACROSS: usize = 8;
const NOTCH: usize = 3;

impl App {
    pub fn input(&mut self, event: Event) -> Option<Request> {
        let selected = self.rows.selected();
        let mut request = None;
        match event {
            // No key is bound with Alt: this is Esc and a key that came hard on its heels.
            Event::Key(key) if key.modifiers == KeyModifiers::ALT => {
                self.input(Event::Key(KeyCode::Esc.into()));
                request = self.input(Event::Key(key.code.into()));
            }
            Event::Key(key) => {
                self.notice = None;
                match (keys::lookup(self.scopes(), key), key.code) {
                    (Some(action), _) => request = self.act(action),
                    (None, KeyCode::Char(c)) if !key.modifiers.contains(KeyModifiers::CONTROL) => {
                        self.type_in(&c.to_string());
                    }
                    _ => {}
                }
            }
            Event::Paste(text) => self.type_in(&text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => {}
        }
        if selected != self.rows.selected() {
            self.pane = Cursor::default();
        }
        request
    }

    pub fn formula_edited(&mut self, text: &str) {
        if let Some(dialog) = &mut self.dialog {
            dialog.field = Field::default();
        }
        self.type_in(text.trim());
    }

    fn type_in(&mut self, text: &str) {
        if let Some(dialog) = &mut self.dialog {
            dialog.type_in(text, &self.rows.snapshot);
        }
    }

    fn act(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::Redraw => return Some(Request::Redraw),
            Action::Suspend => return Some(Request::Suspend),
            Action::Refine(way) => self.refine(way),
            _ if self.dialog.is_some() => return self.act_in_dialog(action),
            Action::Move(step) => self.step(step),
            Action::Scroll(step) => self.pane.step(step),
            Action::Left | Action::Right | Action::Toggle | Action::More | Action::Less
                if self.view == View::Tree =>
            {
                self.fold(action);
            }
            Action::Left => self.across = self.across.saturating_sub(ACROSS),
            Action::Right => self.across += ACROSS,
            Action::More => self.levels += 1,
            Action::Less => self.levels -= 1,
            Action::Enter => self.enter(),
            Action::Back if self.view == View::Tree => self.rows.filter(false),
            Action::Back => self.show(View::Tree),
            Action::Show(view) if view == self.view && self.audited.is_none() => {
                self.show(View::Tree);
            }
            Action::Show(view) => self.show(view),
            Action::NextView(step) => {
                let at = TABS.iter().position(|tab| tab.0 == self.view).unwrap_or(0) as isize;
                self.show(TABS[(at + step).rem_euclid(TABS.len() as isize) as usize].0);
            }
            Action::Search => {
                self.dialog = Some(Dialog::new(String::new(), Form::Search { found: Vec::new() }));
                self.type_in("");
            }
            Action::NextRed(step) => self.next_red(step),
            Action::Filter => self.rows.filter(!self.rows.only_failures),
            Action::AssumptionsOfNode => {
                self.show(View::Audit);
                self.audited = self.node().map(|node| node.id.clone());
            }
            Action::Editor => return self.edit_source(),
            Action::EditTarget => return Some(Request::EditFile(self.path.clone(), 1)),
            Action::Reprove => self.send(Command::Reprove(Some(self.node()?.id.clone()))),
            Action::ReproveAll => self.send(Command::Reprove(None)),
            Action::Split => self.dialog = Some(Dialog::new(self.goal()?, Form::Menu)),
            Action::Stop => self.send(Command::Stop),
            Action::Undo => self.send(Command::Undo),
            Action::Redo => self.send(Command::Redo),
            Action::Remove if self.cursor.at < self.steps.len() => {
                self.send(Command::RemoveStep(self.cursor.at));
            }
            Action::Prune => self.send(Command::Prune),
            Action::Promote => match self.promotable() {
                Some(lemma) => self.send(Command::Promote(lemma.id.clone())),
                None => self.complain("Only a proved lemma can be promoted."),
            },
            Action::Run => self.start_run(),
            Action::Toggle | Action::Remove | Action::Edit(_) | Action::NextSlot(_) => {}
        }
        None
    }

    fn act_in_dialog(&mut self, action: Action) -> Option<Request> {
        let dialog = self.dialog.as_mut()?;
        match (action, &dialog.form) {
            (Action::Back, _) => self.dialog = None,
            _ if dialog.waiting => {}
            (Action::Move(step), _) => dialog.step(step),
            (Action::NextSlot(step), _) => dialog.next_slot(step),
            (Action::Edit(edit), _) => {
                dialog.field.edit(edit);
                dialog.edited(&self.rows.snapshot);
            }
            (Action::Editor, _) => return Some(Request::EditFormula(dialog.field.text().into())),
            (Action::Enter, Form::Menu) => {
                let chosen = keys::in_scope(Scope::Menu).nth(dialog.cursor.at)?;
                return self.act(chosen.action);
            }
            (Action::Enter, Form::Search { found }) => {
                let ix = self.rows.snapshot.tree.find(found.get(dialog.cursor.at)?);
                self.dialog = None;
                self.show(View::Tree);
                self.go_to(ix?);
            }
            (Action::Enter, _) => {
                let how = dialog.accept()?;
                self.submit(how);
            }
            _ => {}
        }
        None
    }

    fn show(&mut self, view: View) {
        (self.cursor, self.pane, self.across, self.levels) = Default::default();
        (self.view, self.audited) = (view, None);
        match (view, self.source()) {
            (View::Source, Some((.., line))) => self.cursor = Cursor::at(line.saturating_sub(1)),
            (View::Source, None) => {
                self.view = View::Tree;
                self.complain("This row has no place in the sources.");
            }
            (View::Run, _) if matches!(self.run, LastRun::None) => self.start_run(),
            _ => {}
        }
    }

    fn start_run(&mut self) {
        self.run = LastRun::Running;
        self.send(Command::Run);
    }

    fn step(&mut self, step: Move) {
        if self.view == View::Tree {
            self.rows.cursor.step(step);
            self.rows.cursor.at = self.rows.cursor.at.min(self.rows.list.len().saturating_sub(1));
        } else {
            self.cursor.step(step);
            self.pane = Cursor::default();
        }
    }

    fn fold(&mut self, action: Action) {
        let Some(row) = self.rows.current() else { return };
        match (action, row.open) {
            (Action::More, _) => self.rows.unfold_all(),
            (Action::Less, _) => self.rows.fold_all(),
            (Action::Left | Action::Toggle, Some(true)) => self.rows.set_open(false),
            (Action::Right | Action::Toggle, Some(false)) => self.rows.set_open(true),
            (Action::Left, _) => self.rows.cursor.at = row.parent.unwrap_or(self.rows.cursor.at),
            (Action::Right, Some(true)) => self.step(Move::Down),
            _ => {}
        }
    }

    fn enter(&mut self) {
        let (snapshot, at) = (&self.rows.snapshot, self.cursor.at);
        let find = |id: &String| snapshot.tree.find(id);
        let target = match self.view {
            View::Tree if self.rows.selected().is_some() => return self.show(View::Detail),
            View::Tree => return self.fold(Action::Toggle),
            View::Audit => audit::findings(snapshot, self.audited()).get(at).and_then(|f| f.node()),
            View::Steps => self.steps.get(at).and_then(|step| find(&step.goal)),
            _ => snapshot.by_function.get(at).and_then(|spent| find(&spent.name)),
        };
        if let Some(ix) = target {
            self.show(View::Tree);
            self.go_to(ix);
        }
    }

    fn go_to(&mut self, ix: NodeId) {
        if !self.rows.go_to(ix) {
            self.rows.filter(false);
            self.rows.go_to(ix);
        }
    }

    fn next_red(&mut self, step: isize) {
        let snapshot = &self.rows.snapshot;
        let reds = &snapshot.reds;
        let selected = self.rows.selected();
        let next = match selected.map(|ix| reds.binary_search(&ix)) {
            _ if reds.is_empty() => return self.tell("Nothing is red."),
            Some(Ok(at)) => reds[(at as isize + step).rem_euclid(reds.len() as isize) as usize],
            _ if step < 0 => reds[reds.len() - 1],
            // From a node that is not green, the most useful red one is its cause.
            _ => selected.and_then(|ix| snapshot.causes[ix]).unwrap_or(reds[0]),
        };
        self.go_to(next);
        self.show(self.view);
    }

    fn edit_source(&mut self) -> Option<Request> {
        let Some((file, source, line)) = self.source() else {
            self.complain("This row has no place in the sources.");
            return None;
        };
        let line = if self.view == View::Source { self.cursor.at + 1 } else { line };
        Some(match &source.path {
            Some(path) => Request::EditFile(path.clone(), line),
            None => Request::ReadFile { name: file.into(), text: source.text.clone(), line },
        })
    }

    /// The id of the selected node, if a step can be taken on it.
    fn goal(&mut self) -> Option<String> {
        let complaint = match self.node() {
            Some(node) if node.is_assumption() => "An assumption has no goal to refine.",
            Some(node) if node.kind != Kind::Function => return Some(node.id.clone()),
            _ => "Select one contract, lemma or assertion to refine.",
        };
        self.complain(complaint);
        None
    }

    fn refine(&mut self, way: Way) {
        let goal = match &self.dialog {
            Some(dialog) if dialog.waiting => None,
            Some(dialog) => Some(dialog.goal.clone()),
            None => self.goal(),
        };
        let Some(goal) = goal else { return };
        match way.start() {
            Ok(form) => {
                if matches!(form, Form::Picker { .. }) {
                    self.send(Command::Offer { goal: goal.clone() });
                }
                self.dialog = Some(Dialog::new(goal, form));
            }
            // A search is long, and the tree stays usable meanwhile.
            Err(How::Auto) => {
                self.dialog = None;
                self.send(Command::Split { goal, how: How::Auto });
            }
            Err(how) => self.submit(how),
        }
    }

    fn submit(&mut self, how: How) {
        let Some(dialog) = &mut self.dialog else { return };
        (dialog.waiting, dialog.error, dialog.pointing) = (true, None, false);
        let goal = dialog.goal.clone();
        self.send(Command::Split { goal, how });
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        let point = Position::new(mouse.column, mouse.row);
        let step = match mouse.kind {
            MouseEventKind::ScrollUp => Move::Up,
            MouseEventKind::ScrollDown => Move::Down,
            MouseEventKind::Down(MouseButton::Left) => return self.click(point),
            _ => return,
        };
        if self.dialog.is_some() {
            self.act(Action::Move(step));
        } else if self.targets.pane.contains(point) {
            (0..NOTCH).for_each(|_| self.pane.step(step));
        } else {
            (0..NOTCH).for_each(|_| self.step(step));
        }
    }

    fn click(&mut self, point: Position) {
        let tab = self.targets.tabs.iter().find(|tab| tab.0.contains(point)).map(|tab| tab.1);
        let list = self.targets.list;
        let line = list.contains(point).then(|| usize::from(point.y - list.y));
        match (&mut self.dialog, tab, line) {
            (Some(dialog), _, Some(line)) if !dialog.waiting => {
                let again = dialog.cursor.at == dialog.cursor.top + line;
                dialog.cursor.at = dialog.cursor.top + line;
                if again {
                    self.act(Action::Enter);
                }
            }
            (None, Some(view), _) => self.show(view),
            (None, _, Some(line)) if self.view == View::Tree => {
                let at = self.rows.cursor.top + line;
                let on_mark = self.targets.marks.iter().any(|mark| mark.contains(point));
                let again = std::mem::replace(&mut self.rows.cursor.at, at) == at;
                if again || on_mark {
                    self.fold(Action::Toggle);
                }
            }
            (None, _, Some(line)) => self.cursor.at = self.cursor.top + line,
            _ => {}
        }
    }
}
