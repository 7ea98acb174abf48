//! How likely a lemma is to help at a place: its premises should be known there, and its
//! conclusions wanted and not yet known.

use super::digest::Atom;
use super::{Context, Spot};
use crate::acsl::formula::{Head, Term};
use crate::refine::program::Rule;

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Spot {
    /// How surely one premise holds, given as its atoms with its own first.
    fn support(&self, atoms: &[Atom], is_atom: bool) -> f32 {
        let one = |atom: &Atom| {
            let seen = mean(
                atom.features
                    .iter()
                    .map(|feature| f32::from(self.known.features.contains_key(feature))),
            );
            if self.known.atoms.contains_key(&atom.key) || atom.is_trivial() {
                1.0
            } else if matches!(atom.term.head, Head::Call(..)) {
                self.known.likeness(&atom.term).map_or(0.05, |share| 0.1 + 0.4 * share * share)
            } else if atom.term.head == Head::Chain(vec!["=="]) {
                0.1 + 0.3 * seen.unwrap_or(0.2)
            } else {
                // Provers find most bounds on variables by themselves.
                seen.map_or(0.75, |seen| 0.25 + 0.45 * seen)
            }
        };
        let (own, inner) = atoms.split_at(usize::from(is_atom).min(atoms.len()));
        let unfolded = mean(inner.iter().filter(|atom| !atom.aside).map(one));
        own.iter()
            .map(one)
            .chain(unfolded.map(|unfolded| 0.95 * unfolded))
            .reduce(f32::max)
            .unwrap_or(0.5)
    }

    /// How much one conclusion is wanted.
    fn relevance(&self, atom: &Atom) -> f32 {
        let wanted = |feature| self.wanted.features.get(feature).copied().unwrap_or(0.0);
        let around = |feature| {
            wanted(feature).max(if self.known.features.contains_key(feature) { 0.6 } else { 0.1 })
        };
        let nearest = atom.features.iter().map(wanted).fold(0.0, f32::max);
        let shared = mean(atom.features.iter().map(around))
            .map_or(0.0, |shared| shared * (0.3 + 0.5 * nearest));
        let alike = self.wanted.likeness(&atom.term).map_or(0.0, |share| 0.3 + 0.6 * share);
        self.wanted.atoms.get(&atom.key).copied().unwrap_or(0.0).max(shared).max(alike)
    }
}

impl Context<'_> {
    /// The best place for a rule at these arguments, and its score there.
    pub fn place(&self, rule: &Rule, arguments: &[Term]) -> Option<(Option<usize>, f32)> {
        let reader = self.reader();
        let bindings = rule.bind(arguments);
        let parts = |terms: &[Term]| -> Vec<Term> {
            terms
                .iter()
                .flat_map(|term| reader.normal(term).substitute(&bindings).conjuncts())
                .collect()
        };
        let is_atom = |term: &Term| matches!(term.head, Head::Call(..) | Head::Chain(_));
        let premises: Vec<(Vec<Atom>, bool)> =
            parts(&rule.premises).iter().map(|term| (reader.atoms(term), is_atom(term))).collect();
        let conclusions: Vec<Vec<Atom>> =
            parts(&rule.conclusions).iter().map(|term| reader.atoms(term)).collect();
        let is_local = |name: &&str| self.scope.iter().any(|variable| variable.name == *name);
        let locals: Vec<&str> =
            arguments.iter().flat_map(Term::free_names).filter(is_local).collect();
        let size: usize =
            arguments.iter().map(|argument| argument.subterms().len().saturating_sub(1)).sum();
        let mut best: Option<(Option<usize>, f32)> = None;
        for spot in self
            .spots
            .iter()
            .filter(|spot| locals.iter().all(|name| spot.scope.iter().any(|v| v.name == *name)))
        {
            let is_old = |atom: &Atom| {
                [spot, &self.spots[0]].iter().any(|at| at.known.atoms.contains_key(&atom.key))
            };
            let gain = |atoms: &Vec<Atom>| {
                let is_empty = atoms.first().is_none_or(is_old)
                    || atoms.iter().any(|atom| !atom.aside && atom.is_trivial());
                let new = atoms.iter().filter(|atom| !is_empty && !atom.aside && !is_old(atom));
                new.map(|atom| spot.relevance(atom)).fold(0.0, f32::max)
            };
            let most = conclusions.iter().map(gain).fold(0.0, f32::max);
            let relevance = 0.8 * most + 0.2 * mean(conclusions.iter().map(gain)).unwrap_or(0.0);
            let support: f32 =
                premises.iter().map(|(atoms, is_atom)| spot.support(atoms, *is_atom)).product();
            // Of two that fit equally, the one with the simpler arguments.
            let score = relevance.max(0.01 * f32::from(!conclusions.is_empty()))
                * support.powf(0.8)
                / (1.0 + 0.002 * size as f32);
            if best.is_none_or(|(_, known)| score > known) {
                best = Some((spot.place, score));
            }
        }
        best
    }
}
