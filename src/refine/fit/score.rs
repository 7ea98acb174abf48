//! How likely a lemma is to help at a place: its premises should be known there, and its
//! conclusions wanted and not yet known. Each sign of that adds to the logarithm of the odds.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::digest::Atom;
use super::{Context, Spot};
use crate::refine::program::Rule;
use crate::syntax::term::{Head, Term, Variable};

/// The weight of each sign. They are rounded from a fit to the lemma applications in the solver's
/// proof, with less trust in those that another proof may not share.
mod weight {
    // For each premise, by its form: a predicate, an equation, a bound
    pub const KNOWN: [f32; 3] = [1.5, 3.0, 0.5];
    pub const MISSING: [f32; 3] = [-5.5, -3.5, -3.0];
    // Of the conclusions
    pub const ASKED: f32 = 3.0;
    pub const RELEVANT: f32 = 3.5;
    pub const FOREIGN: f32 = -6.0;
    pub const NOTHING_NEW: f32 = -5.0;
    pub const KNOWN_AT_GOAL: f32 = -6.0;
    // Of the arguments
    pub const MATCHED: f32 = 4.5;
    pub const REPEATED: f32 = -3.0;
    pub const CONSTANT: f32 = -3.5;
    pub const NAMESAKE: f32 = 3.0;
    pub const IN_GOAL: f32 = 1.0;
    pub const SIZE: f32 = -0.9;
    /// For each statement between the place and the goal.
    pub const DISTANCE: f32 = -0.02;
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn most(values: impl Iterator<Item = f32>) -> f32 {
    values.fold(0.0, f32::max)
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Predicate,
    Equation,
    Bound,
    /// It holds, or fails, whatever the variables are.
    Constant(bool),
}

/// How one premise or conclusion stands at one spot. Each number is from 0 to 1.
#[derive(Clone, Copy, Default)]
struct Reading {
    /// How surely it holds.
    support: f32,
    /// It is known as it stands, and not only through its definition.
    is_old: bool,
    /// It is wanted as it stands.
    asked: f32,
    /// A part of it that is new is wanted, or resembles what is.
    relevance: f32,
    /// The share of its calls and products that occur nowhere around.
    foreign: f32,
}

/// A premise or conclusion, with its reading at each spot.
struct Part {
    form: Form,
    readings: Vec<Reading>,
}

/// Most choices of arguments share their premises, which are costly to take apart.
#[derive(Default)]
pub struct Memo(RefCell<FxHashMap<Term, Rc<Part>>>);

impl Spot {
    fn support(&self, atom: &Atom) -> f32 {
        let seen = mean(
            atom.features
                .iter()
                .map(|feature| f32::from(self.known.features.contains_key(feature))),
        );
        if self.known.atoms.contains_key(&atom.key) || atom.value() == Some(true) {
            1.0
        } else if atom.term.callee().is_some() {
            self.known.likeness(atom).map_or(0.0, |share| 0.1 + 0.4 * share * share)
        } else {
            seen.map_or(0.5, |seen| 0.6 * seen)
        }
    }

    fn relevance(&self, atom: &Atom) -> f32 {
        let wanted = |feature| self.wanted.features.get(feature).copied().unwrap_or(0.0);
        let around = |feature| {
            wanted(feature).max(if self.known.features.contains_key(feature) { 0.6 } else { 0.1 })
        };
        let nearest = most(atom.features.iter().map(wanted));
        let shared = mean(atom.features.iter().map(around))
            .map_or(0.0, |shared| shared * (0.3 + 0.5 * nearest));
        let alike = self.wanted.likeness(atom).map_or(0.0, |share| 0.9 * share * share);
        self.wanted.atoms.get(&atom.key).copied().unwrap_or(0.0).max(shared).max(alike)
    }

    /// `atoms` has the formula's own first, if it is an atom, and then those of its definition.
    fn read(&self, atoms: &[Atom], is_atom: bool) -> Reading {
        let (own, inner) = atoms.split_at(usize::from(is_atom).min(atoms.len()));
        let unfolded = mean(inner.iter().filter(|atom| !atom.aside).map(|atom| self.support(atom)));
        let new = || atoms.iter().filter(|atom| !atom.aside && self.support(atom) < 1.0);
        let features = || new().flat_map(|atom| &atom.features);
        let is_foreign =
            |key| !self.known.features.contains_key(key) && !self.wanted.features.contains_key(key);
        Reading {
            is_old: if is_atom {
                own.iter().all(|atom| self.support(atom) >= 1.0)
            } else {
                new().next().is_none()
            },
            support: most(own.iter().map(|atom| self.support(atom)).chain(unfolded)),
            asked: most(new().filter_map(|atom| self.wanted.atoms.get(&atom.key).copied())),
            relevance: most(new().map(|atom| self.relevance(atom))),
            foreign: mean(features().map(|key| f32::from(is_foreign(key)))).unwrap_or(0.0),
        }
    }
}

impl Form {
    /// `atoms` are the term's. A predicate over compound terms may only stand for an equation.
    fn of(term: &Term, atoms: &[Atom]) -> Self {
        let claimed: Vec<&Atom> = atoms.iter().filter(|atom| !atom.aside).collect();
        let is_comparison = matches!(term.head, Head::Chain(_));
        let Some(meaning) = claimed.get(usize::from(!is_comparison)).or(claimed.first()) else {
            return Self::Predicate;
        };
        match meaning.value() {
            Some(value) if claimed.len() <= 1 + usize::from(term.callee().is_some()) => {
                Self::Constant(value)
            }
            _ if !is_comparison && term.args.iter().all(|arg| arg.args.is_empty()) => {
                Self::Predicate
            }
            _ if meaning.term.head == Head::Chain(vec!["=="]) => Self::Equation,
            _ if is_comparison => Self::Bound,
            _ => Self::Predicate,
        }
    }
}

/// What speaks for the formulas of a lemma at one spot.
fn evidence(premises: &[Rc<Part>], conclusions: &[Rc<Part>], spot: usize) -> f32 {
    let mut score = 0.0;
    for (at, form) in [Form::Predicate, Form::Equation, Form::Bound].into_iter().enumerate() {
        let supports = || {
            premises.iter().filter(|part| part.form == form).map(|part| part.readings[spot].support)
        };
        score += weight::KNOWN[at]
            * (supports().filter(|support| *support >= 1.0).count() as f32).sqrt();
        score += weight::MISSING[at] * supports().map(|support| 1.0 - support).sum::<f32>();
    }
    let claims = || conclusions.iter().filter(|part| !matches!(part.form, Form::Constant(_)));
    let new = || claims().map(|part| part.readings[spot]).filter(|reading| !reading.is_old);
    score
        + weight::ASKED * most(new().map(|reading| reading.asked))
        + weight::RELEVANT * most(new().map(|reading| reading.relevance))
        + weight::FOREIGN * mean(new().map(|reading| reading.foreign)).unwrap_or(0.0)
        + weight::NOTHING_NEW * f32::from(new().next().is_none())
        + weight::KNOWN_AT_GOAL * f32::from(claims().all(|part| part.readings[0].is_old))
        + weight::DISTANCE * spot as f32
}

impl Context<'_> {
    fn part(&self, term: Term) -> Rc<Part> {
        let read = |term: &Term| {
            let atoms = self.reader().outer_atoms(term);
            let is_atom = matches!(term.head, Head::Call(..) | Head::Chain(_));
            let readings = self.spots.iter().map(|spot| spot.read(&atoms, is_atom)).collect();
            Rc::new(Part { form: Form::of(term, &atoms), readings })
        };
        self.memo.0.borrow_mut().entry(term).or_insert_with_key(read).clone()
    }

    /// What speaks for the arguments, wherever they are given. `matched` is the share of them
    /// that a match gave.
    fn plausibility(&self, rule: &Rule, arguments: &[Term], matched: f32) -> f32 {
        let share = |test: &dyn Fn(usize) -> bool| {
            mean((0..arguments.len()).map(|at| f32::from(test(at)))).unwrap_or(0.0)
        };
        let names = |at: usize| arguments[at].free_names().into_iter();
        let is_variable = |name: &str| {
            self.scope.iter().chain(&self.goal.program.globals).any(|known| known.name == name)
        };
        let is_repeated =
            |at: &usize| arguments[..*at].contains(&arguments[*at]) && names(*at).next().is_some();
        let size: usize = arguments.iter().map(|argument| argument.subterms().len() - 1).sum();
        weight::MATCHED * matched
            + weight::REPEATED * (0..arguments.len()).filter(is_repeated).count() as f32
            + weight::CONSTANT * share(&|at| !names(at).any(is_variable))
            + weight::NAMESAKE
                * share(&|at| arguments[at].as_name() == Some(&rule.parameters[at].name))
            + weight::IN_GOAL * share(&|at| names(at).any(|name| self.asked.contains(name)))
            + weight::SIZE * (size as f32).sqrt()
    }

    /// The best place for a rule at these arguments, and its score there. The rule's formulas
    /// are normal, and none is a conjunction.
    pub(super) fn place(
        &self,
        rule: &Rule,
        arguments: &[Term],
        matched: f32,
    ) -> Option<(Option<usize>, f32)> {
        let bindings = rule.bind(arguments);
        let parts = |terms: &[Term]| -> Vec<Rc<Part>> {
            terms.iter().map(|term| self.part(term.substitute(&bindings).normal())).collect()
        };
        let premises = parts(&rule.premises);
        if premises.iter().any(|premise| premise.form == Form::Constant(false)) {
            return None;
        }
        let conclusions = parts(&rule.conclusions);
        let declares =
            |scope: &[Variable], name: &str| scope.iter().any(|variable| variable.name == name);
        let locals: Vec<&str> = arguments
            .iter()
            .flat_map(Term::free_names)
            .filter(|name| declares(&self.scope, name))
            .collect();
        let spots = self
            .spots
            .iter()
            .enumerate()
            .filter(|(_, spot)| locals.iter().all(|name| declares(&spot.scope, name)));
        let scored = spots.map(|(at, spot)| (spot.place, evidence(&premises, &conclusions, at)));
        let (place, score) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((place, score + self.plausibility(rule, arguments, matched)))
    }
}
