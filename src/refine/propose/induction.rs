//! Induction on the arguments that the definitions in a lemma recur on.

use super::formula::{calls_like, distinct};
use super::{Claim, Proposer};
use crate::error::Result;
use crate::refine::How;
use crate::syntax::term::{Head, Term};

pub struct Induction;

impl Proposer<Claim<'_>> for Induction {
    type Offer = How;

    fn propose(&self, claim: &Claim) -> Result<Vec<How>> {
        let (definitions, sequent) = (claim.definitions, claim.statement.sequent());
        let integers = sequent.variables.iter().filter(|own| !own.sort.contains(['*', '[']));
        let integers = integers.filter(|own| !["real", "double", "float"].contains(&&*own.sort));
        let integers: Vec<Term> = integers.map(|own| Term::name(&own.name)).collect();
        let unfolded = definitions.unfolded(&claim.statement);
        let (mut recurring, mut others) = (Vec::new(), Vec::new());
        // What the premises compare, and what decides whether a definition recurs.
        let mut tests = sequent.premises.clone();
        for call in unfolded.subterms().into_iter().filter(|own| definitions.symbol(own).is_some())
        {
            let body = definitions.body(call);
            let choices = body.iter().flat_map(Term::subterms).filter(|own| own.head == Head::If);
            tests.extend(choices.flat_map(|own| both_orders(&own.args[0], &integers)));
            let inner = body.iter().flat_map(Term::subterms).filter(|own| own.callee().is_some());
            let inner: Vec<&Term> = inner
                .filter(|own| {
                    own.head == call.head || calls_like(own, call) && own.callee() == call.callee()
                })
                .collect();
            for (position, argument) in call.args.iter().enumerate() {
                let named = integers.iter().filter(|own| argument.subterms().contains(own));
                let recurs = inner.iter().any(|own| own.args.get(position) != Some(argument));
                if recurs { &mut recurring } else { &mut others }.extend(named.cloned());
            }
        }
        // The one that is recurred on most often comes first.
        let counted = recurring.clone();
        recurring.reverse();
        recurring.sort_by_key(|own| {
            std::cmp::Reverse(counted.iter().filter(|other| *other == own).count())
        });
        let mut measures = Vec::new();
        for variable in distinct(recurring.into_iter().chain(others.into_iter().rev())) {
            measures.extend(distances(&tests, &variable));
            measures.push(variable);
        }
        // A premise that is an inductive predicate is taken apart by its cases.
        let premises = sequent.premises.iter().flat_map(Term::conjuncts);
        let inductive = premises.filter(|premise| definitions.is_inductive(premise));
        let predicates = inductive.filter_map(|premise| premise.callee().map(Term::name));
        Ok(distinct(predicates.chain(measures))
            .into_iter()
            .map(|measure| How::Induction(measure.to_string()))
            .collect())
    }
}

/// A test such as `n <= m` may end a recursion or carry it on, so both orders are given.
fn both_orders(test: &Term, integers: &[Term]) -> Vec<Term> {
    let [one, other] = &test.args[..] else { return Vec::new() };
    let is_order =
        matches!(test.head, Head::Chain(_)) && test.args.iter().all(|own| integers.contains(own));
    let flipped = Term::new(test.head.clone(), vec![other.clone(), one.clone()]);
    if is_order { vec![flipped, test.clone()] } else { Vec::new() }
}

/// How far the variable is from the variables that the premises compare it with, below it first.
fn distances(premises: &[Term], variable: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    for comparison in premises.iter().flat_map(Term::conjuncts) {
        let (low, high) = match (&comparison.head, &comparison.args[..]) {
            (Head::Chain(is), [low, high]) if is[0].starts_with('<') => (low, high),
            (Head::Chain(is), [high, low]) if is[0].starts_with('>') => (low, high),
            _ => continue,
        };
        if comparison.args.contains(variable) && low.as_name().and(high.as_name()).is_some() {
            found.push((high != variable, Term::infix(high.clone(), "-", low.clone())));
        }
    }
    found.sort();
    found.into_iter().map(|own| own.1).collect()
}
