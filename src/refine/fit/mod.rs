//! Ranks lemmas, with their arguments and their place, against a goal. It reads only the text of
//! the goal, of its function and of the lemmas, and runs no prover.

mod bind;
mod digest;
mod flow;
mod offer;
mod score;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::goal::{Goal, Shape};
use super::program::{Entry, Program, Rule, Sort};
use super::{How, Step};
use crate::syntax::term::{Bindings, Head, Term, Variable, is_identifier, words};
use bind::Standing;
use digest::{Atom, Bag, Reader};
use flow::{Facts, Flow, Needs};
pub use offer::{Candidate, candidates, offers};

/// How many integer variables quantified facts are read at.
const MAX_INDICES: usize = 3;

/// A place at which a lemma could be applied. A goal that is a lemma has one, in no function.
struct Spot {
    place: Option<usize>,
    scope: Vec<Variable>,
    known: Bag,
    wanted: Bag,
}

pub struct Context<'a> {
    goal: &'a Goal<'a>,
    library: &'a Program,
    indices: Vec<Term>,
    /// Nearest to the goal first.
    spots: Vec<Spot>,
    /// The variables of all the spots.
    scope: Vec<Variable>,
    /// The terms around the goal, by their heads.
    pool: HashMap<Head, Vec<(Term, Standing)>>,
    getters: Vec<Getter<'a>>,
    /// The names in what is wanted.
    asked: HashSet<String>,
    /// The names in what is known or wanted, and in the goal's function.
    mentioned: HashSet<String>,
    memo: score::Memo,
}

/// A ghost function, and the term that it computes.
type Getter<'a> = (&'a Entry, &'a Term);

/// A lemma at some arguments and a place.
#[derive(Clone, Debug)]
pub struct Instance {
    pub lemma: String,
    pub arguments: Vec<Term>,
    pub place: Option<usize>,
    /// The logarithm of the odds that it helps, roughly.
    pub score: f32,
}

impl Instance {
    pub fn step(&self, goal: &Goal) -> Step {
        let call = Term::call(&self.lemma, self.arguments.clone());
        Step { at: goal.anchor(self.place), ..Step::new(&goal.id, How::Apply(call.to_string())) }
    }
}

impl<'a> Context<'a> {
    pub fn new(goal: &'a Goal<'a>, library: &'a Program) -> Self {
        let counters = goal
            .scope(goal.places.last().copied())
            .into_iter()
            .rev()
            .filter(|v| Sort::of(&v.sort) == Sort::Integer);
        let indices: Vec<Term> = counters.take(MAX_INDICES).map(|v| Term::name(&v.name)).collect();
        let flow =
            Flow { goal, reader: Reader { programs: [goal.program, library], indices: &indices } };
        let readings: Vec<(Option<usize>, Facts, Needs)> = match goal
            .closed()
            .filter(|_| matches!(goal.shape, Shape::Lemma) || goal.body().statements.len() == 1)
        {
            Some(rule) => {
                let mut facts = Facts::new();
                rule.premises.iter().for_each(|premise| flow.learn(&mut facts, premise));
                let needs =
                    rule.conclusions.iter().flat_map(|claim| flow.wanted(claim, &facts)).collect();
                vec![(goal.places.last().copied(), facts, needs)]
            }
            None => {
                let facts = flow.facts();
                flow.needs(&facts)
                    .into_iter()
                    .map(|(at, needs)| (Some(at), facts[at].clone(), needs))
                    .collect()
            }
        };
        let mut standings: BTreeMap<Term, Standing> = BTreeMap::new();
        let mut asked = HashSet::new();
        let (mut spots, mut scope) = (Vec::new(), Vec::<Variable>::new());
        for (place, facts, needs) in &readings {
            let mut spot = Spot {
                place: *place,
                scope: goal.scope(*place),
                known: Bag::default(),
                wanted: Bag::default(),
            };
            let equations = flow::equations(facts);
            let stated = facts.iter().flat_map(|fact| fact.atoms.iter().take(2));
            let variants: Vec<Atom> =
                stated.flat_map(|atom| flow::variants(atom, &equations)).collect();
            for atom in facts.iter().flat_map(|fact| &fact.atoms).chain(&variants) {
                spot.known.add(atom, 1.0);
                standings.entry(atom.term.clone()).or_default().known = 1.0;
            }
            for (atom, weight) in needs {
                if *weight > 0.5 {
                    asked.extend(atom.term.free_names().into_iter().map(String::from));
                }
                let variants =
                    flow::variants(atom, &equations).map(|variant| (variant, 0.9 * weight));
                for (atom, weight) in variants.chain([(atom.clone(), *weight)]) {
                    spot.wanted.add(&atom, weight);
                    let standing = standings.entry(atom.term).or_default();
                    standing.wanted = standing.wanted.max(weight);
                }
            }
            scope.splice(
                0..0,
                spot.scope.iter().filter(|v| !scope.contains(v)).cloned().collect::<Vec<_>>(),
            );
            spots.push(spot);
        }
        let written = words(goal.owner.site.text()).map(|(_, word)| word);
        let mentioned =
            standings.keys().flat_map(Term::free_names).chain(written).map(String::from).collect();
        let mut pieces: BTreeMap<Term, Standing> = BTreeMap::new();
        for (atom, standing) in standings {
            for piece in bind::pieces(&atom) {
                let Standing { known, wanted } = pieces.entry(bind::lenient(piece)).or_default();
                (*known, *wanted) = (known.max(standing.known), wanted.max(standing.wanted));
            }
        }
        let mut pool: HashMap<Head, Vec<(Term, Standing)>> = HashMap::new();
        pieces
            .into_iter()
            .for_each(|piece| pool.entry(piece.0.head.clone()).or_default().push(piece));
        Self {
            goal,
            library,
            indices,
            spots,
            scope,
            pool,
            getters: getters(goal),
            asked,
            mentioned,
            memo: score::Memo::default(),
        }
    }

    fn reader(&self) -> Reader<'_> {
        Reader { programs: [self.goal.program, self.library], indices: &self.indices }
    }

    /// The term can be an argument of this sort, in C if `in_c`.
    fn fits(&self, term: &Term, sort: &Sort, in_c: bool) -> bool {
        let program = self.goal.program;
        let is_c = |part: &&Term| match &part.head {
            Head::Call(name, _) => program.function(name).is_some_and(Entry::is_pure_ghost),
            head => !matches!(head, Head::At(_) | Head::Bind(..) | Head::Let(_)),
        };
        term.free_names().into_iter().all(is_identifier)
            && program.fits(term, sort, &self.scope)
            && (!in_c || compute(&self.getters, term).subterms().iter().all(is_c))
    }

    /// Variables for a parameter: one of its own name first, then the nearest, the globals, and 0.
    fn fillers(&self, parameter: &Variable) -> Vec<Term> {
        let sort = Sort::of(&parameter.sort);
        let all = self.scope.iter().rev().chain(&self.goal.program.globals);
        let mut fitting: Vec<&Variable> =
            all.filter(|variable| Sort::of(&variable.sort) == sort).collect();
        fitting.sort_by_key(|variable| variable.name != parameter.name);
        let zero = sort.is_number().then(|| Term::literal("0"));
        fitting.into_iter().map(|variable| Term::name(&variable.name)).chain(zero).collect()
    }

    /// The best arguments for a lemma, each at its best place, best first.
    pub fn instances(&self, lemma: &Entry, rule: &Rule) -> Vec<Instance> {
        let parts = |terms: &[Term]| {
            terms.iter().flat_map(|term| self.reader().normal(term).conjuncts()).collect()
        };
        let normal = Rule {
            premises: parts(&rule.premises),
            conclusions: parts(&rule.conclusions),
            ..rule.clone()
        };
        let rate = |(arguments, matched): (Vec<Term>, f32)| {
            let (place, score) = self.place(&normal, &arguments, matched)?;
            let spell = |(argument, parameter): (&Term, &Variable)| {
                let is_real = Sort::of(&parameter.sort) == Sort::Real;
                let argument =
                    if rule.is_call { compute(&self.getters, argument) } else { argument.clone() };
                if is_real { with_points(&argument) } else { argument }
            };
            let arguments = arguments.iter().zip(&rule.parameters).map(spell).collect();
            Some(Instance { lemma: lemma.name.clone(), arguments, place, score })
        };
        let mut instances: Vec<Instance> =
            self.arguments(rule).into_iter().filter_map(rate).collect();
        instances.sort_by(|a, b| b.score.total_cmp(&a.score));
        instances
    }
}

/// Gives the constants of a real expression back their decimal points.
fn with_points(term: &Term) -> Term {
    match &term.head {
        Head::Literal(text) if text.bytes().all(|c| c.is_ascii_digit()) => {
            Term::literal(&format!("{text}.0"))
        }
        Head::Infix(_) | Head::Prefix("-") => {
            Term::new(term.head.clone(), term.args.iter().map(with_points).collect())
        }
        _ => term.clone(),
    }
}

/// The ghost functions that compute a term, and that the goal's function may call.
fn getters<'a>(goal: &Goal<'a>) -> Vec<Getter<'a>> {
    let before = goal.program.before(goal.owner).into_iter();
    before
        .filter_map(|entry| Some((entry, entry.value().filter(|value| value.callee().is_some())?)))
        .collect()
}

fn compute(getters: &[Getter], term: &Term) -> Term {
    term.rewrite(&mut |part| {
        let call = |(getter, value): &Getter| {
            (value.head == part.head).then_some(())?;
            let names: Vec<&str> =
                getter.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            let mut way = value.matches(&part, &names, &Bindings::new()).pop()?;
            Some(Term::call(
                &getter.name,
                names.iter().map(|name| way.remove(*name)).collect::<Option<_>>()?,
            ))
        };
        getters.iter().find_map(call).unwrap_or(part)
    })
}

/// A term as C: each logic function gives way to a ghost function that computes it, if there is one.
pub fn computed(goal: &Goal, term: &Term) -> Term {
    compute(&getters(goal), term)
}
