//! Witnesses for an existential claim, from the terms in scope.

use super::formula::{distinct, number, shifted};
use super::{Claim, Proposer, Reduction};
use crate::error::Result;
use crate::refine::How;
use crate::syntax::term::{Bindings, Head, Term};

const MAX_OFFERS: usize = 150;

pub struct Witnesses;

impl Proposer<Claim<'_>> for Witnesses {
    type Offer = Reduction;

    fn propose(&self, claim: &Claim) -> Result<Vec<Reduction>> {
        let sequent = claim.definitions.unfolded(&claim.statement).sequent();
        let conclusion = &sequent.conclusion;
        let Head::Bind("\\exists", sought) = &conclusion.head else { return Ok(Vec::new()) };
        if sought.iter().any(|own| own.sort != "integer" && own.sort != "real") {
            return Ok(Vec::new());
        }
        let bound = sequent.variables.iter().filter(|own| own.sort == "integer");
        let names: Vec<Term> =
            bound.map(|own| Term::name(&own.name)).chain(claim.variables.clone()).collect();
        let offers = tuples(&values(&names), sought.len(), MAX_OFFERS).into_iter().map(|values| {
            let text: Vec<String> = values.iter().map(Term::to_string).collect();
            let bindings: Bindings =
                sought.iter().map(|own| own.name.clone()).zip(values).collect();
            let rest = sequent.concluding(conclusion.args[0].substitute(&bindings));
            Reduction { how: How::Witness(text.join(", ")), rest }
        });
        Ok(offers.collect())
    }
}

/// Small terms over the names, the simplest first.
fn values(names: &[Term]) -> Vec<Term> {
    let mut values: Vec<Term> = names.iter().cloned().chain([0, 1].map(number)).collect();
    values.extend(names.iter().flat_map(|name| [shifted(name, 1), shifted(name, -1)]));
    for operator in ["+", "*", "-", "/", "%"] {
        for left in names {
            let rights = names.iter().cloned().chain([number(2)]);
            values.extend(rights.map(|right| Term::infix(left.clone(), operator, right)));
        }
    }
    let doubled = names.iter().map(|name| Term::infix(number(2), "*", name.clone()));
    values.extend(doubled.flat_map(|own| [shifted(&own, 1), shifted(&own, -1)]));
    values.extend([-1, 2, 3].map(number));
    distinct(values)
}

/// At most `limit` lists of this length, from as many of the first values as that allows.
pub fn tuples(values: &[Term], length: usize, limit: usize) -> Vec<Vec<Term>> {
    let fits = |count: &usize| count.checked_pow(length as u32).is_some_and(|all| all <= limit);
    let values = &values[..(0..=values.len()).rfind(fits).unwrap_or(0)];
    (0..length).fold(vec![Vec::new()], |lists, _| {
        let longer = lists.iter().flat_map(|list| {
            values.iter().map(move |value| [&list[..], std::slice::from_ref(value)].concat())
        });
        longer.collect()
    })
}
