//! Formulas reduced to what provers notice: their atoms, and the calls and products in those.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap as HashMap, FxHasher};

use crate::refine::program::{Program, Sort};
use crate::syntax::term::{Bindings, Head, Term, words};

/// Stands for any bound variable, and for a value that has no name.
pub const ANY: &str = "?";
/// How many definitions deep a formula is read.
const DEPTH: usize = 3;
const MAX_ATOMS: usize = 120;
const MAX_MONOMIALS: usize = 32;

pub type Key = u64;

fn hash(value: impl Hash) -> Key {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The products that a term expands to, each as its sorted factors. Signs are left out.
fn monomials(term: &Term) -> Vec<Vec<(Key, bool)>> {
    match (&term.head, term.args.as_slice()) {
        (Head::Infix("+" | "-"), [left, right]) => [monomials(left), monomials(right)].concat(),
        (Head::Prefix("-"), [inner]) => monomials(inner),
        (Head::Infix("*"), [left, right]) => {
            let (left, right) = (monomials(left), monomials(right));
            let products =
                left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
            let sorted = |mut factors: Vec<(Key, bool)>| {
                factors.sort_unstable();
                factors
            };
            products.take(MAX_MONOMIALS).map(sorted).collect()
        }
        (head, args) => {
            let mut keys: Vec<Key> = args.iter().map(key).collect();
            if term.commutes() {
                keys.sort_unstable();
            }
            vec![vec![(hash((head, keys)), matches!(head, Head::Literal(_)))]]
        }
    }
}

/// Equal for terms that differ only in the order of their sums and products.
pub fn key(term: &Term) -> Key {
    let mut monomials = monomials(term);
    monomials.sort_unstable();
    hash((monomials, term.head == Head::Prefix("-")))
}

/// The keys of the calls and of the nonlinear products in a term.
fn features(term: &Term, found: &mut Vec<Key>) {
    match &term.head {
        Head::Call(..) | Head::Infix("/" | "%") => found.push(key(term)),
        Head::Infix("*") => {
            for mut factors in monomials(term) {
                factors.retain(|(_, is_literal)| !is_literal);
                found.extend((factors.len() > 1).then(|| hash(factors)));
            }
            let mut parts: Vec<&Term> = term.args.iter().collect();
            while let Some(part) = parts.pop() {
                if part.head == term.head {
                    parts.extend(&part.args)
                } else {
                    features(part, found)
                }
            }
            return;
        }
        _ => {}
    }
    term.args.iter().for_each(|arg| features(arg, found));
}

/// A comparison, a predicate, or the unfolded value of a logic function.
#[derive(Clone, Debug)]
pub struct Atom {
    pub term: Term,
    pub key: Key,
    pub features: Vec<Key>,
    arguments: Vec<Key>,
    /// It is not claimed, but stands in a condition or is a mere term.
    pub aside: bool,
}

impl Atom {
    pub fn new(term: Term, aside: bool) -> Self {
        let mut found = Vec::new();
        term.args.iter().for_each(|arg| features(arg, &mut found));
        Self {
            key: key(&term),
            features: found,
            arguments: term.args.iter().map(key).collect(),
            term,
            aside,
        }
    }

    pub fn value(&self) -> Option<bool> {
        value(&self.term)
    }
}

/// The value of a normal comparison of two numbers, or of a term with itself.
fn value(term: &Term) -> Option<bool> {
    let (Head::Chain(operators), [left, right]) = (&term.head, term.args.as_slice()) else {
        return None;
    };
    let number = |term: &Term| {
        if let Head::Literal(text) = &term.head { text.parse::<f64>().ok() } else { None }
    };
    let order =
        if left == right { Ordering::Equal } else { number(left)?.partial_cmp(&number(right)?)? };
    Some(match operators[0] {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        "==" => order.is_eq(),
        _ => order.is_ne(),
    })
}

/// Takes formulas apart, with the definitions of a target and of the library.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub programs: [&'a Program; 2],
    /// The integers at which quantified formulas are read, besides [`ANY`].
    pub indices: &'a [Term],
}

impl Reader<'_> {
    pub fn normal(&self, term: &Term) -> Term {
        self.programs[0].expand(term).normal()
    }

    pub fn unfold(&self, term: &Term) -> Option<Term> {
        term.callee()?;
        self.programs.iter().find_map(|program| program.unfold(term)).map(|body| self.normal(&body))
    }

    pub fn atoms(&self, term: &Term) -> Vec<Atom> {
        let mut found = Vec::new();
        self.collect(&self.normal(term), DEPTH, false, &mut found);
        found
    }

    /// The same, one definition deep.
    pub fn outer_atoms(&self, term: &Term) -> Vec<Atom> {
        let mut found = Vec::new();
        self.collect(term, 2, false, &mut found);
        found
    }

    fn collect(&self, term: &Term, depth: usize, aside: bool, found: &mut Vec<Atom>) {
        if found.len() > MAX_ATOMS {
            return;
        }
        match (&term.head, term.args.as_slice()) {
            (Head::Infix("==>"), [premise, _])
                if premise.conjuncts().iter().any(|part| value(part) == Some(false)) => {}
            (Head::Infix("==>"), [premise, claim]) => {
                self.collect(claim, depth, aside, found);
                self.collect(premise, depth.min(1), true, found);
            }
            (
                Head::Infix("&&" | "||" | "<==>") | Head::If | Head::Prefix("!") | Head::Let(_),
                parts,
            ) => {
                parts.iter().for_each(|part| self.collect(part, depth, aside, found));
            }
            (Head::Bind(_, variables), [body]) => {
                let mut ways = vec![Bindings::new()];
                for variable in variables {
                    let indices =
                        if Sort::of(&variable.sort) == Sort::Integer { self.indices } else { &[] };
                    let values = || std::iter::once(Term::name(ANY)).chain(indices.iter().cloned());
                    let extend = |way: &Bindings, value| {
                        way.clone().into_iter().chain([(variable.name.clone(), value)]).collect()
                    };
                    ways = ways
                        .iter()
                        .flat_map(|way| values().map(move |value| extend(way, value)))
                        .take(16)
                        .collect();
                }
                ways.iter().for_each(|way| {
                    self.collect(&body.substitute(way).normal(), depth, aside, found)
                });
            }
            (Head::Chain(operators), _) if operators.len() > 1 => {
                term.conjuncts().iter().for_each(|part| self.collect(part, depth, aside, found));
            }
            _ => {
                let atom = Atom::new(term.clone(), aside);
                if found.iter().any(|known| known.key == atom.key) {
                    return;
                }
                found.push(atom);
                if depth == 0 {
                    return;
                }
                if let Some(body) = self.unfold(term) {
                    return self.collect(&body, depth - 1, aside, found);
                }
                // One step of a recursive definition shows the term that a sum gains.
                let is_step =
                    |call: &&Term| call.args.iter().any(|arg| arg.head == Head::Infix("+"));
                let calls = term
                    .subterms()
                    .into_iter()
                    .filter(|call| is_step(call) || !self.is_recursive(call));
                for body in calls.filter_map(|call| self.unfold(call)) {
                    let value = if body.head == Head::If {
                        body.args.last().cloned().unwrap_or(body)
                    } else {
                        body
                    };
                    found.push(Atom::new(Term::new(Head::Set, vec![value]), true));
                }
            }
        }
    }

    fn is_recursive(&self, call: &Term) -> bool {
        let Some(name) = call.callee() else { return false };
        let mut bodies = self
            .programs
            .iter()
            .flat_map(|program| program.named(name))
            .filter_map(|entry| entry.formula.as_ref());
        bodies.next().is_some_and(|body| words(body.site.text()).any(|(_, word)| word == name))
    }
}

/// Atoms with weights from 0 to 1.
#[derive(Default)]
pub struct Bag {
    pub atoms: HashMap<Key, f32>,
    pub features: HashMap<Key, f32>,
    /// The keys of the arguments of each use of a predicate.
    predicates: HashMap<String, Vec<(Vec<Key>, f32)>>,
}

impl Bag {
    pub fn add(&mut self, atom: &Atom, weight: f32) {
        let raise = |known: &mut f32| *known = known.max(weight);
        atom.features.iter().for_each(|&feature| raise(self.features.entry(feature).or_default()));
        if atom.aside {
            return;
        }
        raise(self.atoms.entry(atom.key).or_default());
        if atom.term.head == Head::Chain(vec!["<"]) {
            let weak = Term::new(Head::Chain(vec!["<="]), atom.term.args.clone());
            raise(self.atoms.entry(key(&weak)).or_default());
        }
        if let Some(name) = atom.term.callee() {
            self.predicates.entry(name.into()).or_default().push((atom.arguments.clone(), weight));
        }
    }

    /// The largest share of a predicate's arguments that some use of it here has too.
    pub fn likeness(&self, atom: &Atom) -> Option<f32> {
        let keys = &atom.arguments;
        let share = |(others, weight): &(Vec<Key>, f32)| {
            weight * keys.iter().zip(others).filter(|(a, b)| a == b).count() as f32
                / keys.len().max(1) as f32
        };
        self.predicates.get(atom.term.callee()?)?.iter().map(share).reduce(f32::max)
    }
}
