//! Invariants from runs: equations, bounds and strides, fitted to the states at each loop.
//!
//! Z3 then looks for a step that leaves the fit. Runs go on from there, and the fit is widened,
//! until no step leaves it.

use std::collections::BTreeSet;

use super::formula::distinct;
use super::scalar::{
    Code, Encoding, Expression, Fact, Linear, Operator, Point, Runner, Shape, Sieve, Template,
};
use super::{Annotation, Loops, Proposer};
use crate::error::Result;
use crate::prover::Satisfied;

/// With more terms than this, only neighbours are paired.
const MAX_PAIRED: usize = 9;
const MAX_CASES: usize = 36;
/// The largest value of a `char` or a `short`.
const NARROW: i128 = 65535;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fitted {
    /// One fit for all the states.
    Whole,
    /// Also one for each outcome of each test.
    ByCases,
    /// Bounds on sums of three terms, and on multiples.
    Sums,
}

impl Proposer<Loops<'_>> for Fitted {
    type Offer = Annotation;

    fn propose(&self, scene: &Loops) -> Result<Vec<Annotation>> {
        let (code, mut sieve) = (scene.code, Sieve::new(scene)?);
        let templates = (0..code.cycles.len()).map(|at| self.template(code, &sieve.encoding, at));
        let mut shapes: Vec<Shape> = templates.map(Shape::new).collect();
        let known: Vec<Fact> = scene.known.iter().filter_map(|own| code.fact(own)).collect();
        let mut runner = Runner::new(code);
        runner.explore(&mut |at, state| shapes[at].add(state));
        let mut facts = fit(&mut shapes);
        while let Some((at, state)) = escape(&mut sieve, &known, &facts)? {
            runner.resume(at, &state, &mut |at, state| shapes[at].add(state));
            let wider = fit(&mut shapes);
            if std::mem::replace(&mut facts, wider) == facts {
                break;
            }
        }
        facts.retain(|(at, own)| {
            own.variables().any(|variable| code.cycles[*at].changed.contains(&variable))
        });
        Ok(facts.iter().map(|fact| code.invariant(fact)).collect())
    }
}

fn fit(shapes: &mut [Shape]) -> Vec<Fact> {
    let each = shapes.iter_mut().map(Shape::conditions).enumerate();
    each.flat_map(|(at, conditions)| conditions.into_iter().map(move |own| (at, own))).collect()
}

/// A loop, and a state that one step from within the facts brings there, outside them.
fn escape(sieve: &mut Sieve, known: &[Fact], facts: &[Fact]) -> Result<Option<(usize, Vec<i128>)>> {
    let assumed: Vec<&Fact> = known.iter().chain(facts).collect();
    for arrival in sieve.arrivals() {
        if let Satisfied::Yes(state) = sieve.breach(&assumed, arrival, &assumed[known.len()..])? {
            return Ok(Some((arrival.1, state)));
        }
    }
    Ok(None)
}

/// The variables that invariants may name, those that the loop changes last, and what each of
/// those is on entry. `LoopEntry` is named only where there is no plainer way to say that.
pub fn terms(code: &Code, encoding: &Encoding, at: usize) -> (Vec<usize>, Vec<[Expression; 2]>) {
    let (cycle, mut starts) = (&code.cycles[at], Vec::new());
    let (changed, mut fixed): (Vec<usize>, Vec<usize>) =
        cycle.visible.iter().partition(|own| cycle.changed.contains(own));
    let Some(entry) = encoding.state(Point::Entry(at)) else { return Default::default() };
    for &(variable, kept) in cycle.entries.iter().filter(|own| changed.contains(&own.0)) {
        let value = &entry.values[variable];
        let constant = crate::prover::sexp::readable(value).and_then(|own| own.parse().ok());
        let twin = fixed.iter().copied().find(|&own| entry.values[own] == *value);
        if constant.is_none() && twin.is_none() {
            fixed.push(kept);
        }
        let start =
            constant.map_or(Expression::Variable(twin.unwrap_or(kept)), Expression::Constant);
        starts.push([Expression::Variable(variable), start]);
    }
    ([fixed, changed].concat(), starts)
}

impl Fitted {
    fn template(self, code: &Code, encoding: &Encoding, at: usize) -> Template {
        let (variables, starts) = terms(code, encoding, at);
        let terms: Vec<Expression> = variables.iter().copied().map(Expression::Variable).collect();
        let mut compared = comparisons(code, &variables);
        compared.extend(starts.iter().map(|[now, start]| Linear::difference(now, start)));
        let mut sums: Vec<Linear> =
            terms.iter().map(|own| Linear::new([(own.clone(), 1)])).collect();
        let singles = sums.len();
        sums.extend(pairs(&terms, &[1]));
        let paired = sums.len();
        sums.extend(compared.iter().map(|own| own.0.clone()));
        sums.push(Linear::new(starts.iter().map(|[now, _]| (now.clone(), 1))));
        if self == Self::Sums {
            let factors = code.constants().into_iter().map(i128::abs).chain([2, 3]);
            // A sum of bytes grows by at most the largest byte in a round.
            let narrow = code.variables.iter().map(|own| own.range.1).filter(|&own| own <= NARROW);
            let factors = factors.filter(|&own| own > 1).take(6).chain(narrow);
            sums.extend(pairs(&terms, &distinct(factors)));
            sums.extend(triples(&terms));
        }
        let divides = code.expressions().flat_map(Expression::parts).any(is_remainder);
        let sums = sums.into_iter().filter(|sum| !sum.is_empty()).map(|sum| sum.oriented().0);
        Template {
            terms,
            sums: distinct(sums),
            strided: if divides { paired } else { singles },
            cases: if self == Self::ByCases { cases(&compared) } else { Vec::new() },
            thresholds: thresholds(code),
        }
    }
}

fn is_remainder(part: &Expression) -> bool {
    matches!(part, Expression::Binary(Operator::Remainder, _))
}

/// The differences that the code compares with zero, where they name only these variables.
fn comparisons(code: &Code, variables: &[usize]) -> Vec<(Linear, i128)> {
    let mut found = Vec::new();
    let mut tests: Vec<Expression> = code.conditions().map(Expression::plain).collect();
    while let Some(test) = tests.pop() {
        let difference = match &test {
            Expression::Binary(operator, sides) if operator.compares() => {
                Linear::difference(&sides[0], &sides[1])
            }
            _ if test.is_condition() => {
                tests.extend_from_slice(test.operands());
                continue;
            }
            _ => Linear::difference(&test, &Expression::Constant(0)),
        };
        if test.variables().all(|own| variables.contains(&own)) && test.is_linear() {
            found.push(difference);
        }
    }
    found
}

fn cases(compared: &[(Linear, i128)]) -> Vec<Expression> {
    let mut cases = Vec::new();
    for (sum, constant) in compared.iter().filter(|own| !own.0.is_empty()) {
        let (sum, sign) = sum.clone().oriented();
        let outcomes = [Operator::Less, Operator::Equal, Operator::Greater];
        cases.extend(outcomes.map(|outcome| sum.relation(outcome, -sign * constant)));
    }
    distinct(cases).into_iter().take(MAX_CASES).collect()
}

/// `x + factor * y` and `x - factor * y`.
fn pairs(terms: &[Expression], factors: &[i128]) -> Vec<Linear> {
    let mut sums = Vec::new();
    for (position, one) in terms.iter().enumerate() {
        for other in terms[position + 1..].iter().take(MAX_PAIRED) {
            for &factor in factors {
                let weights = [(-1, factor), (1, factor), (-factor, 1), (factor, 1)];
                sums.extend(weights.map(|(own, others)| {
                    Linear::new([(one.clone(), own), (other.clone(), others)])
                }));
            }
        }
    }
    distinct(sums)
}

fn triples(terms: &[Expression]) -> Vec<Linear> {
    let (terms, mut sums) = (&terms[terms.len().saturating_sub(MAX_PAIRED)..], Vec::new());
    for (position, first) in terms.iter().enumerate() {
        for pair in pairs(&terms[position + 1..], &[1]).iter().map(Linear::expression) {
            let sum = first.clone().join(Operator::Add, pair.clone());
            sums.push(Linear::difference(&sum, &Expression::Constant(0)).0);
            sums.push(Linear::difference(first, &pair).0);
        }
    }
    sums
}

/// The constants of the code, give or take a step.
fn thresholds(code: &Code) -> BTreeSet<i128> {
    let constants: BTreeSet<i128> =
        code.constants().into_iter().map(i128::abs).chain([0, 1]).collect();
    let steps: Vec<i128> = constants.iter().copied().take(4).collect();
    let near = constants.iter().flat_map(|own| {
        steps.iter().flat_map(move |step| {
            [own - step, own.saturating_add(step - 1), own.saturating_add(*step)]
        })
    });
    near.flat_map(|own| [own, -own]).collect()
}
