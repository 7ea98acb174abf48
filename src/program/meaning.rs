//! Digests of what assumptions mean, by which a lock file notices a change.
//!
//! A digest covers the assumption's normalised text, all that this names, and the model and machine
//! under which it is read. What is assumed of a function's code also covers that code, the code
//! that it calls, and its preconditions, but no other annotation: adding a proof changes nothing.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use super::entries::Entries;
use super::ids::{EntryId, FunctionId, ItemRef};
use super::model::Program;
use super::reach::Follow;
use crate::digest::digest;
use crate::project::Settings;
use crate::syntax::{Clause, ClauseKind, Outline};

/// A part of a function that is assumed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meant {
    /// The clause at this position.
    Clause(usize),
    /// The preconditions of this callee.
    Call(FunctionId),
    /// Its `assigns`, its variants and the like.
    Routine,
}

/// An assumption: some items, or some goals of the function that they make up.
type Key = (Vec<ItemRef>, Option<Vec<Meant>>);

pub struct Meanings<'a> {
    entries: &'a Entries,
    machine: String,
    model: Option<String>,
    known: Mutex<HashMap<Key, Arc<str>>>,
}

impl<'a> Meanings<'a> {
    pub fn new(entries: &'a Entries, settings: &Settings) -> Self {
        let machine = settings.reading_arguments().join(" ");
        Self { entries, machine, model: settings.model.clone(), known: Mutex::default() }
    }

    /// Of an axiom, a definition, or a function with no body.
    pub fn of_items(&self, items: &[ItemRef]) -> Arc<str> {
        let program = &self.entries.program;
        self.digest((items.to_vec(), None), &self.model, &|| {
            items.iter().map(|&at| words(&program.units[at.unit], program.head(at))).collect()
        })
    }

    /// Of some parts of a function or, with none, of something that all its goals assume.
    pub fn of_parts(&self, entry: EntryId, parts: Vec<Meant>) -> Arc<str> {
        let (program, items) = (&self.entries.program, self.entries.items(entry));
        let Some(function) = self.entries.function(entry) else { return self.of_items(items) };
        let model = &self.entries.list[entry].profile.model;
        self.digest((items.to_vec(), Some(parts.clone())), model, &|| {
            let clauses = program.clauses(function).map(|(.., clause)| clause).enumerate();
            let meant = clauses.filter(|&(position, clause)| match clause.is_predicate() {
                true => parts.contains(&Meant::Clause(position)),
                false => parts.contains(&Meant::Routine),
            });
            let meant: Vec<&Clause> = meant.map(|(_, clause)| clause).collect();
            let mut texts =
                vec![conditions(program, function, &meant), code(program, function, &meant)];
            for callee in program.callees(function) {
                texts
                    .extend((!program.functions[callee].ghost).then(|| code(program, callee, &[])));
                texts.extend(
                    parts.contains(&Meant::Call(callee)).then(|| conditions(program, callee, &[])),
                );
            }
            texts
        })
    }

    fn digest(
        &self,
        key: Key,
        model: &Option<String>,
        texts: &dyn Fn() -> Vec<Vec<&'a str>>,
    ) -> Arc<str> {
        let (program, unit, own) = (&self.entries.program, key.0[0].unit, key.0.clone());
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let compute = || {
            let mut texts = texts();
            let names: BTreeSet<&str> = texts.iter().flatten().copied().collect();
            let named = names.into_iter().flat_map(|name| program.declared(unit, name));
            let named: Vec<ItemRef> = named.filter(|at| !own.contains(at)).collect();
            let reach =
                program.reach(&named, Follow::Heads).into_iter().filter(|at| !own.contains(at));
            texts.extend(reach.map(|at| words(&program.units[unit], program.head(at))));
            let spelt: BTreeSet<String> =
                texts.iter().map(|text| digest(text.iter().map(|word| untagged(word)))).collect();
            let setting = [self.machine.clone(), model.clone().unwrap_or_default()];
            digest(spelt.into_iter().chain(setting))[..16].into()
        };
        known.entry(key).or_insert_with(compute).clone()
    }
}

/// Frama-C numbers the types and members that have no name, as it meets them.
pub fn untagged(word: &str) -> &str {
    if word.starts_with("__anon") {
        word.trim_end_matches(|c: char| c.is_ascii_digit())
    } else {
        word
    }
}

fn words(outline: &Outline, tokens: impl Iterator<Item = usize>) -> Vec<&str> {
    tokens.map(|at| outline.word(at)).collect()
}

/// The clauses of the contract that are meant, and those that say when they apply.
fn conditions<'a>(program: &'a Program, function: FunctionId, meant: &[&Clause]) -> Vec<&'a str> {
    let mut text = Vec::new();
    for (_, outline, clause) in program.clauses(function).filter(|(.., clause)| !clause.in_body) {
        let is_meant = meant.iter().any(|other| other.tokens == clause.tokens);
        if is_meant || matches!(clause.kind, ClauseKind::Requires | ClauseKind::Assumes) {
            text.extend(clause.behavior.as_deref());
            text.extend(words(outline, clause.tokens.clone()));
        }
    }
    text
}

/// The function's code, with the clauses that are meant in their places. Ghost code counts when
/// they can speak of it.
fn code<'a>(program: &'a Program, function: FunctionId, meant: &[&Clause]) -> Vec<&'a str> {
    let Some((outline, found, body)) = program.body(function) else { return Vec::new() };
    let variables = program.variables(function);
    let is_ghost = |name: &str| {
        let mut all =
            variables.iter().chain(program.global(program.functions[function].unit(), name));
        all.any(|variable| variable.ghost && variable.name == name)
    };
    let has_ghost = found.ghost
        || meant
            .iter()
            .flat_map(|clause| outline.words(&clause.tokens))
            .any(|(_, word)| is_ghost(word));
    let counts = |&at: &usize| {
        let token = outline.tokens[at];
        meant.iter().any(|clause| clause.tokens.contains(&at) || clause.limit.contains(&at))
            || (!token.logic && (has_ghost || !token.ghost) && outline.word(at) != ";")
    };
    words(outline, (found.prototype.start..body.end).filter(counts))
}
