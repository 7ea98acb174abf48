//! Instances of the lemmas, axioms and preconditions, at the terms of the claim.

use super::formula::{distinct, number, shifted};
use super::witness::tuples;
use super::{Claim, Proposer, Reduction};
use crate::error::Result;
use crate::refine::How;
use crate::syntax::term::{Bindings, Head, Term};

const OFFERS_PER_FACT: usize = 40;
const MAX_OFFERS: usize = 120;

pub struct Instances;

impl Proposer<Claim<'_>> for Instances {
    type Offer = Reduction;

    fn propose(&self, claim: &Claim) -> Result<Vec<Reduction>> {
        let goal = claim.statement.sequent();
        let bound = goal.variables.iter().filter(|own| own.sort == "integer");
        let names: Vec<Term> =
            bound.map(|own| Term::name(&own.name)).chain(claim.variables.clone()).collect();
        let parts =
            goal.conclusion.subterms().into_iter().rev().filter(|own| is_arithmetic(own, &names));
        let near = names.iter().flat_map(|name| [shifted(name, -1), shifted(name, 1)]);
        let values = distinct(parts.cloned().chain(names.clone()).chain(near).chain([number(0)]));
        let mut offers = Vec::new();
        // The last facts are the nearest to the claim.
        for (name, fact) in
            claim.facts.iter().rev().filter(|own| is_related(&own.1, &claim.statement))
        {
            let Head::Bind("\\forall", _) = fact.head else { continue };
            let mut general = fact.sequent();
            let variables = std::mem::take(&mut general.variables);
            if variables.iter().any(|own| own.sort != "integer") {
                continue;
            }
            let body = general.concluding(general.conclusion.clone());
            for values in tuples(&values, variables.len(), OFFERS_PER_FACT) {
                let how = How::Instantiate(Term::call(name, values.clone()).to_string());
                let bindings: Bindings =
                    variables.iter().map(|own| own.name.clone()).zip(values).collect();
                let rest = Term::infix(body.substitute(&bindings), "==>", goal.conclusion.clone());
                offers.push(Reduction { how, rest: goal.concluding(rest) });
            }
        }
        offers.truncate(MAX_OFFERS);
        Ok(offers)
    }
}

fn is_arithmetic(term: &Term, names: &[Term]) -> bool {
    names.contains(term)
        || matches!(term.head, Head::Infix("+" | "-" | "*" | "/" | "%"))
            && term
                .args
                .iter()
                .all(|own| is_arithmetic(own, names) || super::formula::value(own).is_some())
}

/// The fact is pure arithmetic, or shares a symbol with the claim.
fn is_related(fact: &Term, claim: &Term) -> bool {
    let symbols: Vec<&str> = fact.subterms().into_iter().filter_map(Term::callee).collect();
    symbols.is_empty()
        || claim.subterms().into_iter().filter_map(Term::callee).any(|own| symbols.contains(&own))
}
