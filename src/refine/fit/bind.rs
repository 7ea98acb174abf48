//! Finds arguments for a lemma: each piece of its statement is matched against the terms around
//! the goal, and the matches that agree with each other are joined.

use std::collections::HashMap;

use super::Context;
use super::digest::{ANY, Reader};
use crate::acsl::formula::{Bindings, Head, Term};
use crate::refine::program::{Rule, Sort};

/// How many partial choices of arguments are kept after each piece.
const BEAM: usize = 64;
const MAX_MATCHES: usize = 150;
/// How many terms are tried for a parameter that no match gives a value.
const FILLERS: usize = 3;

/// How much a term around the goal is known, and how much it is wanted.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    pub known: f32,
    pub wanted: f32,
}

/// A term that is worth matching: an atom's own, or a call, a product or a quotient in it.
pub fn pieces(atom: &Term) -> impl Iterator<Item = &Term> {
    let is_piece = |part: &&Term| {
        matches!(part.head, Head::Call(..) | Head::Chain(_) | Head::Infix("*" | "/" | "%"))
    };
    atom.subterms().into_iter().filter(is_piece)
}

/// Strict and weak comparisons give the same arguments.
pub fn lenient(term: &Term) -> Term {
    let head = if term.head == Head::Chain(vec!["<"]) {
        Head::Chain(vec!["<="])
    } else {
        term.head.clone()
    };
    Term::new(head, term.args.clone())
}

/// For each parameter, an index into the terms that have been seen.
type Choice = Vec<Option<usize>>;

struct Search<'a> {
    context: &'a Context<'a>,
    rule: &'a Rule,
    holes: Vec<&'a str>,
    terms: Vec<Term>,
    /// For a parameter and a term, the term's index if it fits.
    judged: HashMap<(usize, Term), Option<usize>>,
}

impl Search<'_> {
    fn admit(&mut self, parameter: usize, term: &Term) -> Option<usize> {
        let Self { context, rule, terms, judged, .. } = self;
        *judged.entry((parameter, term.clone())).or_insert_with(|| {
            let fits =
                context.fits(term, &Sort::of(&rule.parameters[parameter].sort), rule.is_call);
            fits.then(|| {
                terms.iter().position(|known| known == term).unwrap_or_else(|| {
                    terms.push(term.clone());
                    terms.len() - 1
                })
            })
        })
    }

    /// The ways in which one piece matches, each with what it is worth.
    fn matches(&mut self, pattern: &Term, concludes: bool) -> Vec<(Choice, f32)> {
        let size = pattern
            .subterms()
            .iter()
            .map(|part| if part.callee().is_some() { 3.0 } else { 0.5 })
            .sum::<f32>()
            .sqrt();
        let (mut found, count) = (Vec::new(), self.holes.len());
        for (term, standing) in self.context.pool.get(&pattern.head).into_iter().flatten() {
            let Standing { known, wanted } = *standing;
            let worth = size
                * if concludes { (1.5 * wanted).max(0.5 * known) } else { known.max(0.4 * wanted) };
            for way in pattern.matches(term, &self.holes, &Bindings::new()) {
                let choose = |parameter: usize| match way.get(self.holes[parameter]) {
                    Some(term) if term.as_name() != Some(ANY) => {
                        self.admit(parameter, &term.normal()).map(Some)
                    }
                    _ => Some(None),
                };
                found.extend(
                    (0..count)
                        .map(choose)
                        .collect::<Option<Choice>>()
                        .map(|choice| (choice, worth)),
                );
            }
        }
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        found.truncate(MAX_MATCHES);
        found
    }
}

fn join(a: &Choice, b: &Choice) -> Option<Choice> {
    let agree = a.iter().zip(b).all(|(a, b)| a.is_none() || b.is_none() || a == b);
    agree.then(|| a.iter().zip(b).map(|(a, b)| a.or(*b)).collect())
}

/// Giving one term to two parameters matches easily and seldom helps.
fn repeats(choice: &Choice) -> f32 {
    let repeated = |at: &usize| choice[*at].is_some() && choice[..*at].contains(&choice[*at]);
    (0..choice.len()).filter(repeated).count() as f32
}

impl Context<'_> {
    /// Likely arguments for a rule.
    pub(super) fn arguments(&self, rule: &Rule) -> Vec<Vec<Term>> {
        // The parameters are renamed, since the goal's own variables may have their names.
        let holes: Vec<String> =
            rule.parameters.iter().map(|parameter| format!("${}", parameter.name)).collect();
        let renamed = rule.bind(&holes.iter().map(|hole| Term::name(hole)).collect::<Vec<_>>());
        let reader = Reader { indices: &[], ..self.reader() };
        let mut patterns: Vec<(Term, bool)> = Vec::new();
        for (terms, concludes) in [(&rule.conclusions, true), (&rule.premises, false)] {
            for atom in terms
                .iter()
                .flat_map(|term| reader.atoms(&reader.normal(term).substitute(&renamed)))
            {
                for piece in pieces(&atom.term).map(lenient) {
                    let has_hole = piece.free_names().iter().any(|name| name.starts_with('$'));
                    if has_hole && !patterns.iter().any(|(known, _)| *known == piece) {
                        patterns.push((piece, concludes));
                    }
                }
            }
        }
        let holes = holes.iter().map(String::as_str).collect();
        let mut search =
            Search { context: self, rule, holes, terms: Vec::new(), judged: HashMap::new() };
        let mut matches: Vec<Vec<(Choice, f32)>> = patterns
            .iter()
            .map(|(pattern, concludes)| search.matches(pattern, *concludes))
            .collect();
        // The pieces with the fewest matches say the most.
        matches.sort_by_key(Vec::len);
        let mut beam: Vec<(Choice, f32)> = vec![(vec![None; rule.parameters.len()], 0.0)];
        for ways in matches.iter().filter(|ways| !ways.is_empty()) {
            let mut next = beam.clone();
            for (choice, score) in &beam {
                next.extend(
                    ways.iter()
                        .filter_map(|(way, worth)| Some((join(choice, way)?, score + worth))),
                );
            }
            next.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
            next.dedup_by(|a, b| a.0 == b.0);
            next.sort_by_cached_key(|(choice, score)| (-1000.0 * (score - repeats(choice))) as i64);
            next.truncate(BEAM);
            beam = next;
        }
        let mut all: Vec<Vec<Term>> = Vec::new();
        for (choice, _) in beam {
            let mut ways: Vec<Vec<Term>> = vec![Vec::new()];
            for (chosen, parameter) in choice.iter().zip(&rule.parameters) {
                let values = chosen.map_or_else(
                    || self.fillers(parameter, FILLERS),
                    |term| vec![search.terms[term].clone()],
                );
                let longer = ways.iter().flat_map(|way| {
                    values.iter().map(move |value| [way, std::slice::from_ref(value)].concat())
                });
                ways = longer.take(FILLERS * 2).collect();
            }
            ways.retain(|way| !all.contains(way));
            all.extend(ways);
        }
        all.truncate(2 * BEAM);
        all
    }
}
