//! Polynomial equations that hold in every run.

use super::fitted::terms;
use super::scalar::{Encoding, Expression, Hull, Operator, Runner};
use super::{Annotation, Loops, Proposer};
use crate::error::Result;

/// The degree is the highest that needs no more products than this.
const MAX_PRODUCTS: usize = 60;
const MAX_DEGREE: usize = 4;
/// An equation with a larger factor fits the runs by chance.
const MAX_FACTOR: i128 = 64;
/// States with larger values would overflow.
const MAX_VALUE: i128 = 3000;

pub struct Polynomial;

impl Proposer<Loops<'_>> for Polynomial {
    type Offer = Annotation;

    fn propose(&self, Loops { code, .. }: &Loops) -> Result<Vec<Annotation>> {
        let encoding = Encoding::whole(code);
        let mut states: Vec<Vec<Vec<i128>>> = vec![Vec::new(); code.cycles.len()];
        Runner::new(code).explore(&mut |at, state| states[at].push(state.to_vec()));
        let mut offers = Vec::new();
        for (at, mut states) in states.into_iter().enumerate() {
            let variables = terms(code, &encoding, at).0;
            let size = |state: &Vec<i128>| variables.iter().map(|&own| state[own].abs()).max();
            states.retain(|state| size(state) <= Some(MAX_VALUE));
            states.sort_by_cached_key(|state| (size(state), state.clone()));
            states.dedup();
            let equations = equations(independent(&variables, &states), &states);
            offers.extend(equations.into_iter().map(|own| code.invariant(&(at, own))));
        }
        Ok(offers)
    }
}

fn fit(terms: &[Expression], states: &[Vec<i128>]) -> Vec<Expression> {
    let mut hull = Hull::new(terms.len());
    for state in states {
        hull.add(&Vec::from_iter(terms.iter().map(|term| term.value(state).unwrap_or(0))));
    }
    hull.equations(terms, MAX_FACTOR)
}

/// The variables that no linear equation gives in terms of the earlier ones.
fn independent(variables: &[usize], states: &[Vec<i128>]) -> Vec<Expression> {
    let mut kept = Vec::new();
    for &variable in variables {
        kept.push(Expression::Variable(variable));
        if !fit(&kept, states).is_empty() {
            kept.pop();
        }
    }
    kept
}

/// Those of the lowest degree that has any.
fn equations(variables: Vec<Expression>, states: &[Vec<i128>]) -> Vec<Expression> {
    let mut terms = variables.clone();
    // The products of the highest degree so far, each with the position of its last factor.
    let mut highest: Vec<(usize, Expression)> = variables.iter().cloned().enumerate().collect();
    for _ in 2..=MAX_DEGREE {
        highest = (highest.iter())
            .flat_map(|(last, product)| {
                let factors = variables.iter().enumerate().skip(*last);
                factors.map(|(position, own)| {
                    (position, product.clone().join(Operator::Multiply, own.clone()))
                })
            })
            .collect();
        terms.extend(highest.iter().map(|own| own.1.clone()));
        if terms.len() > MAX_PRODUCTS.min(states.len() / 2) {
            break;
        }
        let found = fit(&terms, states);
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}
