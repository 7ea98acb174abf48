//! From keys to steps: the dialogs that compose one, and the commands that take one.

use super::advice;
use super::app::App;
use super::choices::View;
use super::choices::Way;
use super::dialog::{Dialog, Form};
use super::field::Field;
use super::keys::Action;
use crate::refine::{How, Step};
use crate::trust::Kind;
use crate::workbench::Command;

/// The loop that a typed text names first, as in `loop 2: i <= n`, and the rest of the text.
fn named_loop(text: &str) -> Option<(&str, &str)> {
    let (place, rest) = text.split_once(':')?;
    place.trim().strip_prefix("loop ")?.parse::<usize>().ok().map(|_| (place.trim(), rest))
}

impl App {
    /// The id of the selected node, if a step can be taken on it.
    pub fn goal(&mut self) -> Option<String> {
        let complaint = match self.node() {
            Some(node) if node.is_assumption() => "An assumption has no goal to refine.",
            Some(node) if node.kind != Kind::Function => return Some(node.id.clone()),
            _ => "Select one contract, lemma or assertion to refine.",
        };
        self.complain(complaint);
        None
    }

    pub fn refine(&mut self, way: Way) {
        let goal = match (&self.dialog, self.node()) {
            (Some(dialog), _) if dialog.waiting => None,
            (Some(dialog), _) => Some(dialog.goal.clone()),
            // Auto takes the red parts of a function in turn.
            (None, Some(node)) if way == Way::Auto && !node.is_assumption() => {
                Some(node.id.clone())
            }
            (None, _) => self.goal(),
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

    /// Takes an offered step through its dialog, where it can be mended if it is refused. One that
    /// has no text yet waits there for it.
    pub fn try_offered(&mut self, action: Action) -> Option<()> {
        let goal = self.node()?.id.clone();
        let offered = advice::offered(self.tree(), &goal);
        let suggestion = offered.into_iter().find(|own| own.0 == action)?.1.clone();
        let mut dialog = Dialog::new(goal, Way::from(suggestion.tactic).start().ok()?);
        (dialog.field, dialog.at) = (Field::new(&suggestion.text), suggestion.at);
        let how = self.dialog.insert(dialog).accept()?;
        self.submit(how);
        Some(())
    }

    pub fn submit(&mut self, mut how: How) {
        let Some(dialog) = &mut self.dialog else { return };
        (dialog.waiting, dialog.error, dialog.pointing) = (true, None, false);
        let (goal, mut at) = (dialog.goal.clone(), dialog.at.clone());
        if let (Form::Formula(prompt), Some((place, rest))) =
            (&dialog.form, named_loop(dialog.field.text()))
            && how.is_on_loop()
        {
            // Spaces stand for the name, so that an error still points into what was typed.
            let blank = " ".repeat(dialog.field.text().len() - rest.len());
            (how, at) = ((prompt.how)(blank + rest), Some(place.into()));
        }
        self.send(match at {
            Some(_) => Command::Take(Step { at, ..Step::new(&goal, how) }),
            None => Command::Split { goal, how },
        });
    }

    /// Asks for the diff that writes the selected step, or in any other view all of them.
    pub fn draft(&mut self) {
        if self.steps.is_empty() {
            return self.complain("No step is recorded, so there is nothing to write.");
        }
        self.send(Command::Draft((self.view == View::Steps).then_some(self.cursor.at)));
        self.dialog =
            Some(Dialog { waiting: true, ..Dialog::new(String::new(), Form::Diff(None)) });
    }
}
