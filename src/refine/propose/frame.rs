//! `loop assigns`, from what the body writes and from the ranges that the contract names.

use super::formula::{distinct, number, shifted, tidy};
use super::subject::{Loop, Subject};
use super::writes::assigned;
use super::{Annotation, Loops, Proposer};
use crate::error::Result;
use crate::syntax::term::{Head, Term};
use crate::syntax::{ClauseKind, Type};

/// Offers each location of each loop that has no `loop assigns`, where the writes have a bound.
pub struct Frames;

impl Proposer<Loops<'_>> for Frames {
    type Offer = Annotation;

    fn propose(&self, Loops { subject, .. }: &Loops) -> Result<Vec<Annotation>> {
        let mut offers = Vec::new();
        for (at, found) in subject.loops.iter().enumerate() {
            if !subject.has_frame(found) {
                let locations = frame(subject, found).unwrap_or_default();
                offers.extend(locations.into_iter().map(|term| Annotation { at, term }));
            }
        }
        Ok(offers)
    }
}

fn frame(subject: &Subject, found: &Loop) -> Option<Vec<Term>> {
    if found.writes.is_unbounded {
        return None;
    }
    let variables = found.writes.variables.iter().filter(|name| !found.locals.contains(*name));
    let mut locations: Vec<Term> = variables.map(|name| Term::name(name)).collect();
    locations.retain(|name| subject.can_say(found, name));
    for location in &found.writes.locations {
        let is_own = root(location).is_some_and(|name| found.locals.contains(name));
        if !is_own || is_through_pointer(subject, location) {
            locations.extend(cover(subject, found, location)?);
        }
    }
    if locations.is_empty() {
        locations.push(Term::name("\\nothing"));
    }
    Some(distinct(locations))
}

/// The variable that a location starts from.
pub fn root(location: &Term) -> Option<&str> {
    location.as_name().or_else(|| root(location.args.first()?))
}

fn is_through_pointer(subject: &Subject, location: &Term) -> bool {
    location.args.first().is_some_and(|inner| {
        matches!(subject.typing.type_of(inner), Some(Type::Pointer(_)))
            || is_through_pointer(subject, inner)
    })
}

/// Locations that hold this one in every round.
fn cover(subject: &Subject, found: &Loop, location: &Term) -> Option<Vec<Term>> {
    let is_written = |part: &&Term| found.writes.locations.contains(part);
    if !found.varies(location) && !location.subterms()[1..].iter().any(is_written) {
        return Some(vec![location.clone()]);
    }
    let allowed = assigned(subject.program, subject.function).unwrap_or_default();
    let allowed =
        allowed.iter().map(|own| subject.in_body(own)).filter(|own| own.as_name().is_none());
    let is_alike = |own: &Term| root(own) == root(location);
    let choices = [
        allowed.clone().filter(is_alike).collect(),
        Vec::from_iter(whole_array(subject, found, location)),
        valid_ranges(subject).into_iter().filter(is_alike).collect(),
        allowed.collect(),
    ];
    choices.into_iter().find(|choice: &Vec<Term>| !choice.is_empty())
}

/// The location with each index that varies widened to its array's length.
fn whole_array(subject: &Subject, found: &Loop, location: &Term) -> Option<Term> {
    if !found.varies(location) {
        return Some(location.clone());
    }
    let mut whole = location.clone();
    *whole.args.first_mut()? = whole_array(subject, found, &location.args[0])?;
    if location.head == Head::Index && found.varies(&location.args[1]) {
        let Type::Array(_, length) = subject.typing.type_of(&location.args[0])? else {
            return None;
        };
        let last = shifted(&crate::syntax::term::parse(&length).ok()?, -1);
        whole.args[1] = Term::infix(number(0), "..", last);
    }
    Some(whole)
}

/// What the preconditions call valid, such as `a[0 .. n - 1]`.
pub fn valid_ranges(subject: &Subject) -> Vec<Term> {
    let mut ranges = Vec::new();
    for (.., term) in subject.clauses().filter(|(_, own, _)| own.kind == ClauseKind::Requires) {
        let unfolded = subject.definitions.unfolded(&subject.in_body(&term));
        let calls = unfolded.subterms().into_iter();
        for call in calls.filter(|own| matches!(own.callee(), Some("\\valid" | "\\valid_read"))) {
            ranges.push(tidy(&Term::new(Head::Prefix("*"), call.args.clone())));
        }
    }
    ranges
}
