//! The dialogs that open over a view: search, the split menu, and those that compose a step.

use super::choices::Way;
use super::cursor::{Cursor, Move};
use super::field::Field;
use super::fuzzy;
use super::keys::Scope;
use super::snapshot::Snapshot;
use crate::refine::{How, Offer};

pub struct Dialog {
    /// The node that it refines.
    pub goal: String,
    /// The place of the step, if a diagnosis chose one.
    pub at: Option<String>,
    pub form: Form,
    /// What is typed: a query, a formula, or the argument being chosen.
    pub field: Field,
    pub cursor: Cursor,
    /// A step was sent, and the dialog stays until the workbench answers.
    pub waiting: bool,
    pub error: Option<String>,
    /// The error is at the field's cursor.
    pub pointing: bool,
}

pub enum Form {
    Search {
        found: Vec<String>,
    },
    Menu,
    /// `offers` is `None` until the workbench has ranked the library.
    Picker {
        apply: bool,
        offers: Option<Vec<Offer>>,
        found: Vec<usize>,
    },
    Arguments(Arguments),
    Formula(Prompt),
    /// What writing steps would change in the sources, once the workbench has said.
    Diff(Option<String>),
}

pub struct Arguments {
    pub offer: Offer,
    pub values: Vec<String>,
    pub slot: usize,
    /// The field holds a suggestion, which typing replaces.
    pub suggested: bool,
}

pub struct Prompt {
    pub title: &'static str,
    pub advice: &'static str,
    pub how: fn(String) -> How,
}

impl Way {
    /// The form that asks for the rest of the step, or else the whole step.
    pub fn start(self) -> Result<Form, How> {
        let formula = |title, advice, how| Ok(Form::Formula(Prompt { title, advice, how }));
        match self {
            Self::Use | Self::Apply => {
                Ok(Form::Picker { apply: self == Self::Apply, offers: None, found: Vec::new() })
            }
            Self::Lemma => formula(
                "New lemma",
                "A closed formula; the name is optional. square: \\forall real x; x * x >= 0",
                How::Lemma,
            ),
            Self::Assert => formula(
                "New assertion",
                "A formula in the function's variables. It is proved before it is used.",
                How::Assert,
            ),
            Self::Middle => formula(
                "Middle term",
                "A term b that splits a <= c into a <= b and b <= c.",
                How::Middle,
            ),
            Self::Cases => formula(
                "Cases",
                "A condition. The goal is proved once with it and once with its negation.",
                How::Cases,
            ),
            Self::Invariant => formula(
                "Loop invariant",
                "What holds before each round. Among several loops, name one: loop 2: 0 <= j <= n",
                How::Invariant,
            ),
            Self::LoopAssigns => formula(
                "Loop assigns",
                "All that it writes. Among several loops, name one: loop 2: j, a[0 .. n - 1]",
                How::LoopAssigns,
            ),
            Self::Variant => formula(
                "Loop variant",
                "An integer that each round lowers. Among several loops, name one: loop 2: n - j",
                How::Variant,
            ),
            Self::Induction => formula(
                "Induction",
                "A variable of the lemma, a measure such as n - m, or an inductive predicate.",
                How::Induction,
            ),
            Self::Witness => formula(
                "Witness",
                "The value that the \\exists asks for, or several between commas.",
                How::Witness,
            ),
            Self::Instantiate => formula(
                "Instance",
                "A lemma or the label of a clause, with values for its \\forall: sorted(i, j)",
                How::Instantiate,
            ),
            Self::Assume => formula(
                "Assumption",
                "Why is it true? It will be listed as an assumption everywhere.",
                How::Assume,
            ),
            Self::Parts => Err(How::Parts),
            Self::Unfold => Err(How::Unfold),
            Self::Auto => Err(How::Auto),
        }
    }
}

impl Arguments {
    /// Each parameter starts with its best candidate that no earlier one has taken.
    fn new(offer: Offer) -> Self {
        let mut values: Vec<String> = Vec::new();
        for slot in &offer.parameters {
            let fresh = slot.candidates.iter().find(|candidate| !values.contains(candidate));
            values.push(fresh.or(slot.candidates.first()).cloned().unwrap_or_default());
        }
        Self { offer, values, slot: 0, suggested: true }
    }

    pub fn call(&self) -> String {
        format!("{}({})", self.offer.name, self.values.join(", "))
    }

    pub fn candidates(&self) -> &[String] {
        self.offer.parameters.get(self.slot).map_or(&[], |slot| &slot.candidates)
    }
}

impl Dialog {
    pub fn new(goal: String, form: Form) -> Self {
        let (field, cursor) = Default::default();
        Self { goal, at: None, form, field, cursor, waiting: false, error: None, pointing: false }
    }

    pub fn scopes(&self) -> &'static [Scope] {
        use Scope::*;
        match self.form {
            Form::Menu => &[Menu, Dialog, Moving, Always],
            Form::Diff(_) => &[Dialog, Moving, Always],
            Form::Arguments(_) => &[Dialog, Arguments, Typing, Always],
            Form::Formula(_) => &[Dialog, Formula, Typing, Always],
            Form::Search { .. } | Form::Picker { .. } => &[Dialog, Typing, Always],
        }
    }

    pub fn has_field(&self) -> bool {
        !matches!(self.form, Form::Menu | Form::Diff(_))
    }

    pub fn type_in(&mut self, text: &str, snapshot: &Snapshot) {
        if self.waiting || !self.has_field() {
            return;
        }
        if matches!(&self.form, Form::Arguments(arguments) if arguments.suggested) {
            self.field = Field::default();
        }
        let fits = self.field.insert(text);
        self.edited(snapshot);
        if !fits {
            self.error = Some("That text is too long, and was left out.".into());
        }
    }

    /// Brings the rest of the dialog up to date with its field.
    pub fn edited(&mut self, snapshot: &Snapshot) {
        self.pointing = false;
        self.cursor = Cursor::default();
        let text = self.field.text();
        match &mut self.form {
            Form::Search { found } => *found = fuzzy::nodes(&snapshot.tree, &snapshot.ids, text),
            Form::Picker { offers, found, .. } => {
                *found = fuzzy::offers(offers.as_deref().unwrap_or_default(), text);
            }
            Form::Arguments(arguments) => {
                arguments.suggested = false;
                if let Some(value) = arguments.values.get_mut(arguments.slot) {
                    *value = text.into();
                }
            }
            Form::Menu | Form::Formula(_) | Form::Diff(_) => {}
        }
    }

    pub fn offered(&mut self, mut library: Vec<Offer>, snapshot: &Snapshot) {
        if let Form::Picker { apply, offers, .. } = &mut self.form {
            library.retain(|offer| !*apply || !offer.parameters.is_empty());
            *offers = Some(library);
            self.edited(snapshot);
        }
    }

    pub fn step(&mut self, step: Move) {
        self.cursor.step(step);
        if let Form::Arguments(arguments) = &mut self.form {
            self.cursor.at = self.cursor.at.min(arguments.candidates().len().saturating_sub(1));
            if let Some(candidate) = arguments.candidates().get(self.cursor.at).cloned() {
                let slot = arguments.slot;
                arguments.values[slot] = candidate;
                self.go_to_slot(slot);
            }
        }
    }

    pub fn next_slot(&mut self, step: isize) {
        if let Form::Arguments(arguments) = &self.form {
            let slots = arguments.values.len().max(1) as isize;
            self.go_to_slot((arguments.slot as isize + step).rem_euclid(slots) as usize);
        }
    }

    fn go_to_slot(&mut self, slot: usize) {
        let Form::Arguments(arguments) = &mut self.form else { return };
        let Some(value) = arguments.values.get(slot).cloned() else { return };
        (arguments.slot, arguments.suggested, self.pointing) = (slot, true, false);
        self.cursor.at = arguments.candidates().iter().position(|c| *c == value).unwrap_or(0);
        self.field = Field::new(&value);
    }

    /// Goes on to the next question, or returns the step when there is none.
    pub fn accept(&mut self) -> Option<How> {
        match &self.form {
            Form::Picker { apply, offers, found } => {
                let offer = offers.as_ref()?.get(*found.get(self.cursor.at)?)?;
                if offer.usable && !apply {
                    return Some(How::Use(offer.name.clone()));
                }
                let form = Form::Arguments(Arguments::new(offer.clone()));
                *self = Self::new(std::mem::take(&mut self.goal), form);
                self.go_to_slot(0);
                None
            }
            Form::Arguments(arguments) if arguments.slot + 1 < arguments.values.len() => {
                self.next_slot(1);
                None
            }
            Form::Arguments(arguments) => Some(How::Apply(arguments.call())),
            Form::Formula(prompt) if !self.field.text().trim().is_empty() => {
                Some((prompt.how)(self.field.text().into()))
            }
            _ => None,
        }
    }

    /// Shows why the step was refused, with the cursor at the offset `at` of what was sent.
    pub fn rejected(&mut self, message: String, at: Option<usize>) {
        (self.waiting, self.error) = (false, Some(message));
        let Some(mut at) = at else { return };
        match &self.form {
            Form::Formula(_) => {}
            Form::Arguments(arguments) => {
                let Some(inside) = at.checked_sub(arguments.offer.name.len() + 1) else { return };
                at = inside;
                let mut slot = 0;
                while slot + 1 < arguments.values.len() && at >= arguments.values[slot].len() + 2 {
                    at -= arguments.values[slot].len() + 2;
                    slot += 1;
                }
                self.go_to_slot(slot);
            }
            _ => return,
        }
        self.field.move_to(at);
        self.pointing = true;
    }
}
