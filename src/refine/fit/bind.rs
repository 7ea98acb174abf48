//! Finds arguments for a lemma: each piece of its statement is matched against the terms around
//! the goal, and the matches that agree with each other are joined.

use rustc_hash::FxHashMap as HashMap;

use super::Context;
use super::digest::{ANY, Reader};
use crate::refine::program::{Rule, Sort};
use crate::syntax::term::{Bindings, Head, Term};

/// How many partial choices of arguments are kept after each piece.
const BEAM: usize = 64;
/// How many choices of arguments are scored for one lemma.
const MAX_CHOICES: usize = 40;
/// How many of those one match may give.
const MAX_WAYS: usize = 9;
const MAX_MATCHES: usize = 150;
/// How many terms are tried for a parameter that no match gives a value.
const FILLERS: usize = 4;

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

    /// The choices that match the most, best first. Each pattern says whether it is concluded.
    fn beam(&mut self, patterns: &[(Term, bool)]) -> Vec<Choice> {
        let mut matches: Vec<Vec<(Choice, f32)>> =
            patterns.iter().map(|(pattern, concludes)| self.matches(pattern, *concludes)).collect();
        // The pieces with the fewest matches say the most.
        matches.sort_by_key(Vec::len);
        let mut beam: Vec<(Choice, f32)> = vec![(vec![None; self.holes.len()], 0.0)];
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
        beam.into_iter().map(|(choice, _)| choice).collect()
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
    /// Likely arguments for a rule, each with the share of them that a match gave.
    pub(super) fn arguments(&self, rule: &Rule) -> Vec<(Vec<Term>, f32)> {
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
        let pins: Vec<Option<Term>> = holes.iter().map(|hole| pin(hole, &patterns)).collect();
        let names = holes.iter().map(String::as_str).collect();
        let mut search = Search {
            context: self,
            rule,
            holes: names,
            terms: Vec::new(),
            judged: HashMap::default(),
        };
        let beam = search.beam(&patterns);
        let fillers = |parameter| {
            let mut terms = self.fillers(parameter);
            terms.retain(|term| term.as_name().is_none_or(|name| self.mentioned.contains(name)));
            terms.truncate(FILLERS);
            terms
        };
        let fillers: Vec<Vec<Term>> = rule.parameters.iter().map(fillers).collect();
        // A choice that leaves much more open than the best one is only a part of some other.
        let open = |choice: &Choice| {
            choice
                .iter()
                .zip(&pins)
                .filter(|(chosen, pin)| chosen.is_none() && pin.is_none())
                .count()
        };
        let least = beam.iter().map(open).min().unwrap_or(0);
        let mut all: Vec<(Vec<Term>, f32)> = Vec::new();
        for choice in beam.iter().filter(|choice| open(choice) <= least + 1) {
            let chosen: Vec<Option<Term>> =
                choice.iter().map(|term| term.map(|term| search.terms[term].clone())).collect();
            let bindings: Bindings = holes
                .iter()
                .zip(&chosen)
                .filter_map(|(hole, term)| Some((hole.clone(), term.clone()?)))
                .collect();
            let mut ways: Vec<Vec<Term>> = vec![Vec::new()];
            for (at, parameter) in rule.parameters.iter().enumerate() {
                let mut values: Vec<Term> = chosen[at].iter().cloned().collect();
                let pinned =
                    pins[at].iter().flat_map(|pin| self.values(pin.substitute(&bindings).normal()));
                values
                    .extend(pinned.filter(|value| {
                        self.fits(value, &Sort::of(&parameter.sort), rule.is_call)
                    }));
                let values = if values.is_empty() { &fillers[at] } else { &values };
                let longer = ways.iter().flat_map(|way| {
                    values.iter().map(move |value| [way, std::slice::from_ref(value)].concat())
                });
                ways = longer.take(MAX_WAYS).collect();
            }
            let matched = 1.0 - open(choice) as f32 / choice.len().max(1) as f32;
            for way in ways {
                if all.len() < MAX_CHOICES && all.iter().all(|(known, _)| *known != way) {
                    all.push((way, matched));
                }
            }
            if all.len() == MAX_CHOICES {
                break;
            }
        }
        all
    }

    /// What a term is known to equal, or else the constants that simplify a product; then itself.
    fn values(&self, term: Term) -> Vec<Term> {
        let equations = self.pool.get(&Head::Chain(vec!["=="])).into_iter().flatten();
        let known = equations
            .filter(|(_, standing)| standing.known > 0.0)
            .map(|(equation, _)| &equation.args);
        let other = |sides: &Vec<Term>| {
            Some(sides[1 - sides.iter().position(|side| *side == term)?].clone())
        };
        let mut values: Vec<Term> = known.filter_map(other).take(2).collect();
        if values.is_empty() {
            values.extend(["0", "1"].map(Term::literal));
        }
        values.push(term);
        values
    }
}

/// The term that a lemma equates a parameter with, by an equation or by two bounds.
fn pin(hole: &str, patterns: &[(Term, bool)]) -> Option<Term> {
    let hole = Term::name(hole);
    let has = |left: &Term, operator, right: &Term| {
        let comparison = Term::compare(left.clone(), operator, right.clone());
        patterns.iter().any(|(pattern, _)| *pattern == comparison)
    };
    let comparisons = patterns.iter().filter(|(pattern, _)| matches!(pattern.head, Head::Chain(_)));
    let mut sides =
        comparisons.flat_map(|(pattern, _)| &pattern.args).filter(|side| !side.args.is_empty());
    let pins = |side: &&Term| {
        has(&hole, "==", side)
            || has(side, "==", &hole)
            || (has(&hole, "<=", side) && has(side, "<=", &hole))
    };
    sides.find(pins).cloned()
}
