//! Variants: the distances in a loop's guards.

use super::body::logical;
use super::formula::{distinct, value};
use super::subject::{Loop, Subject};
use super::{Annotation, Loops, Proposer};
use crate::error::Result;
use crate::syntax::ClauseKind;
use crate::syntax::term::{Head, Term};

/// Offers some for each loop that has none.
pub struct Variants;

impl Proposer<Loops<'_>> for Variants {
    type Offer = Annotation;

    fn propose(&self, Loops { subject, .. }: &Loops) -> Result<Vec<Annotation>> {
        let mut offers = Vec::new();
        for (at, found) in subject.loops.iter().enumerate() {
            if subject.annotations(found, ClauseKind::Variant).is_empty() {
                offers.extend(
                    measures(subject, found).into_iter().map(|term| Annotation { at, term }),
                );
            }
        }
        Ok(offers)
    }
}

fn measures(subject: &Subject, found: &Loop) -> Vec<Term> {
    let guards: Vec<Term> = found.guards.iter().map(logical).collect();
    let mut measures: Vec<Term> = guards.iter().flat_map(distances).collect();
    let integers =
        found.scope.iter().map(|name| Term::name(name)).filter(|own| subject.is_integer(own));
    let (changing, fixed): (Vec<Term>, Vec<Term>) = integers.partition(|own| found.varies(own));
    measures.extend(changing.iter().cloned());
    for counter in &changing {
        measures.extend(fixed.iter().map(|end| distance(end, counter)));
    }
    let sum = changing.into_iter().reduce(|sum, next| Term::infix(sum, "+", next));
    measures.extend(sum);
    let is_whole = |term: &Term| {
        let mut types = term
            .free_names()
            .into_iter()
            .filter_map(|name| subject.typing.type_of(&Term::name(name)));
        types.all(|ty| {
            subject.program.number(subject.definitions.unit, &ty)
                != Some(crate::program::Number::Real)
        }) && term
            .subterms()
            .iter()
            .all(|part| !matches!(part.head, Head::Index | Head::Prefix("*")))
    };
    measures.retain(|term| found.varies(term) && subject.can_say(found, term) && is_whole(term));
    distinct(measures)
}

fn distances(guard: &Term) -> Vec<Term> {
    match (&guard.head, &guard.args[..]) {
        (Head::Chain(operators), [left, right]) => match operators[0] {
            "<" | "<=" => vec![distance(right, left)],
            ">" | ">=" => vec![distance(left, right)],
            "!=" => vec![distance(right, left), distance(left, right)],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn distance(high: &Term, low: &Term) -> Term {
    if value(low) == Some(0) { high.clone() } else { Term::infix(high.clone(), "-", low.clone()) }
}
