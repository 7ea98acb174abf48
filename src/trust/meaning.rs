//! Digests of what assumptions mean, by which a lock file notices a change.
//!
//! A digest covers the assumption's normalised text, all that this names, and the model and machine
//! under which it is read. What is assumed of a function's code also covers that code, the code
//! that it calls, and its preconditions, but no other annotation: adding a proof changes nothing.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use super::evidence::GoalTarget;
use crate::digest::digest;
use crate::program::{Entries, EntryId, Follow, FunctionId, ItemRef, Program};
use crate::project::Settings;
use crate::syntax::{Clause, ClauseKind, Outline};

/// An assumption: some items, or some goals of the function that they make up.
type Key = (Vec<ItemRef>, Option<Vec<GoalTarget>>);

pub(super) struct Meanings<'a> {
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

    /// Of some parts of a function or, with no target, of something that all its goals assume.
    pub fn of_goals(&self, entry: EntryId, targets: &[GoalTarget]) -> Arc<str> {
        let (program, items) = (&self.entries.program, self.entries.items(entry));
        let Some(function) = self.entries.function(entry) else { return self.of_items(items) };
        self.digest(
            (items.to_vec(), Some(targets.to_vec())),
            &self.entries.list[entry].profile.model,
            &|| {
                let is_meant = |&(position, (.., clause)): &(usize, (_, _, &Clause))| {
                    targets.contains(&GoalTarget::Clause(position))
                        || (!clause.is_predicate() && !targets.is_empty())
                };
                let meant: Vec<&Clause> = program
                    .clauses(function)
                    .enumerate()
                    .filter(is_meant)
                    .map(|(_, (.., clause))| clause)
                    .collect();
                let is_routine =
                    targets.iter().any(|target| !matches!(target, GoalTarget::Clause(_)));
                let meant: Vec<&Clause> =
                    meant.into_iter().filter(|c| c.is_predicate() || is_routine).collect();
                let callees = program
                    .callees(function)
                    .into_iter()
                    .filter(|&callee| !program.functions[callee].ghost);
                let mut texts =
                    vec![conditions(program, function, &meant), code(program, function, &meant)];
                texts.extend(callees.map(|callee| code(program, callee, &[])));
                for target in targets {
                    texts.extend(
                        if let GoalTarget::Call(symbol) = target {
                            program.function(items[0].unit, symbol)
                        } else {
                            None
                        }
                        .map(|callee| conditions(program, callee, &[])),
                    );
                }
                texts
            },
        )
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
pub(super) fn untagged(word: &str) -> &str {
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
