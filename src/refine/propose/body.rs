//! Invariants from the body: what the earlier rounds wrote and tested, what they left alone, and
//! how far sums and pointers can have moved.

use super::formula::{self, at, distinct, number, replaced, shifted, value};
use super::frame::{root, valid_ranges};
use super::subject::{Loop, Subject};
use super::weakened::counters;
use super::{Annotation, Breadth, Loops, Proposer};
use crate::error::Result;
use crate::syntax::term::{FORALL, Head, Term, Variable, fresh_name};
use crate::syntax::{ClauseKind, Type};

const ENTRY: &str = "LoopEntry";

pub struct FromBody(pub Breadth);

struct Rounds<'a> {
    subject: &'a Subject<'a>,
    found: &'a Loop,
    /// The variable that ranges over the rounds.
    index: Term,
}

impl Proposer<Loops<'_>> for FromBody {
    type Offer = Annotation;

    fn propose(&self, Loops { subject, .. }: &Loops) -> Result<Vec<Annotation>> {
        let is_taken = |name: &str| {
            subject.typing.is_local(name)
                || subject.user_name(name).is_some()
                    && subject.globals.iter().any(|own| own == name)
        };
        let index = Term::name(&fresh_name("k", is_taken));
        let mut offers = Vec::new();
        for (at, found) in subject.loops.iter().enumerate() {
            let rounds = Rounds { subject, found, index: index.clone() };
            let mut terms = [rounds.pointers(), rounds.sums(), rounds.untouched(self.0)].concat();
            if self.0 == Breadth::Wide {
                terms.extend(rounds.orders().into_iter().chain(rounds.history()));
            }
            terms.retain(|term| subject.can_say(found, term));
            offers.extend(distinct(terms).into_iter().map(|term| Annotation { at, term }));
        }
        Ok(offers)
    }
}

impl Rounds<'_> {
    fn for_each(&self, from: &Term, to: &Term, fact: Term) -> Term {
        let ends = vec![from.clone(), self.index.clone(), to.clone()];
        let range = Term::new(Head::Chain(vec!["<=", "<"]), ends);
        let variable = Variable { sort: "integer".into(), name: self.index.to_string() };
        Term::new(Head::Bind(FORALL, vec![variable]), vec![Term::infix(range, "==>", fact)])
    }

    /// The value of a variable before the loop, in plain words where the function has them.
    fn start(&self, name: &Term) -> Term {
        let assignments = self.subject.writes.assignments.iter();
        let mut before = assignments
            .filter(|own| own.0 == *name && !self.found.writes.assignments.contains(own));
        match (before.next().map(|(_, first)| logical(first)), before.next()) {
            (Some(first), None) if value(&first).is_some() => first,
            _ => at(name.clone(), ENTRY),
        }
    }

    /// The parts of the arrays that the loop has not reached, or does not write at all.
    fn untouched(&self, breadth: Breadth) -> Vec<Term> {
        if self.found.writes.locations.is_empty() {
            return Vec::new();
        }
        let counters = counters(self.subject, self.found, breadth);
        let mut facts = Vec::new();
        for range in valid_ranges(self.subject) {
            let [array, Term { head: Head::Infix(".."), args: ends }] = &range.args[..] else {
                facts.push(Term::compare(range.clone(), "==", at(range, "Pre")));
                continue;
            };
            let element = Term::new(Head::Index, vec![array.clone(), self.index.clone()]);
            let same = Term::compare(element.clone(), "==", at(element, "Pre"));
            let (first, end) = (&ends[0], shifted(&ends[1], 1));
            facts.push(self.for_each(first, &end, same.clone()));
            for counter in &counters {
                facts.push(self.for_each(counter, &end, same.clone()));
                facts.push(self.for_each(first, counter, same.clone()));
                let is_written =
                    self.found.writes.locations.iter().any(|own| root(own) == root(array));
                let others = counters.iter().filter(|other| {
                    is_written && counter.as_name().is_some() && !is_near(other, counter)
                });
                facts.extend(others.map(|other| self.for_each(counter, other, same.clone())));
            }
        }
        facts
    }

    /// Each earlier round passed the tests, and its assignments stand.
    fn history(&self) -> Vec<Term> {
        let stored = self.found.writes.assignments.iter().filter(|own| own.0.head == Head::Index);
        let stored =
            stored.map(|(target, value)| Term::compare(target.clone(), "==", value.clone()));
        let facts: Vec<Term> = self.found.guards.iter().cloned().chain(stored).collect();
        let mut found = Vec::new();
        for fact in facts.iter().map(logical).filter(|fact| self.reads_an_array(fact)) {
            for counter in self.subject.changing_integers(self.found) {
                let (start, earlier) =
                    (self.start(&counter), replaced(&fact, &counter, &self.index));
                if earlier != fact {
                    found.push(self.for_each(&start, &counter, earlier.clone()));
                    found.push(self.for_each(&shifted(&counter, 1), &shifted(&start, 1), earlier));
                }
            }
        }
        found
    }

    /// It reads an element, and calls no C function, so that it is ACSL too.
    fn reads_an_array(&self, fact: &Term) -> bool {
        let parts = fact.subterms();
        parts.iter().any(|part| part.head == Head::Index)
            && parts.iter().all(|part| part.callee().is_none())
    }

    /// A sum lies within the number of rounds times a constant of the preconditions.
    fn sums(&self) -> Vec<Term> {
        let required =
            self.subject.clauses().filter(|(_, own, _)| own.kind == ClauseKind::Requires);
        let required: Vec<Term> =
            required.map(|(.., term)| self.subject.definitions.unfolded(&term)).collect();
        let ranges = required.iter().flat_map(Term::subterms).filter(|own| !own.bound().is_empty());
        let limits =
            distinct(ranges.flat_map(Term::subterms).filter_map(value).filter(|&own| own > 0));
        let mut facts = Vec::new();
        for (sum, added) in &self.found.writes.assignments {
            if sum.as_name().is_none()
                || !added.subterms().contains(&sum)
                || !self.reads_an_array(added)
            {
                continue;
            }
            facts.push(Term::compare(number(0), "<=", sum.clone()));
            for counter in counters(self.subject, self.found, Breadth::Likely) {
                for &limit in &limits {
                    let times = |factor| Term::infix(number(factor), "*", counter.clone());
                    facts.push(Term::compare(sum.clone(), "<=", times(limit)));
                    facts.push(Term::compare(times(-limit), "<=", sum.clone()));
                }
            }
        }
        facts
    }

    /// The order between numbers, where it rests on more than the arithmetic of the body.
    fn orders(&self) -> Vec<Term> {
        let is_number = |name: &Term| {
            let ty = self.subject.typing.type_of(name);
            ty.is_some_and(|ty| {
                self.subject.program.number(self.subject.definitions.unit, &ty).is_some()
            })
        };
        let numbers: Vec<Term> =
            self.found.scope.iter().map(|name| Term::name(name)).filter(is_number).collect();
        let mut facts = Vec::new();
        for name in numbers.iter().filter(|name| self.found.varies(name)) {
            let ty = self.subject.typing.type_of(name);
            let alike =
                numbers.iter().filter(|own| *own != name && self.subject.typing.type_of(own) == ty);
            for other in alike.cloned().chain([number(0), self.start(name)]) {
                facts.push(Term::compare(other.clone(), "<=", name.clone()));
                facts.push(Term::compare(name.clone(), "<=", other));
            }
        }
        facts
    }

    /// A pointer moves away from its start, towards its end, and in step with the others.
    fn pointers(&self) -> Vec<Term> {
        let type_of = |name: &Term| self.subject.typing.type_of(name);
        let moved = |name: &Term| Term::infix(name.clone(), "-", at(name.clone(), ENTRY));
        let changing: Vec<Term> = self.found.changing().map(|name| Term::name(name)).collect();
        let is_pointer = |name: &&Term| matches!(type_of(name), Some(Type::Pointer(_)));
        let mut facts = Vec::new();
        for pointer in changing.iter().filter(is_pointer) {
            let (start, sides) =
                (at(pointer.clone(), ENTRY), self.found.guards.iter().flat_map(|own| &own.args));
            let ends = sides.filter(|side| *side != pointer && type_of(side) == type_of(pointer));
            for end in ends.cloned().chain([start.clone()]) {
                facts.push(Term::compare(end.clone(), "<=", pointer.clone()));
                facts.push(Term::compare(pointer.clone(), "<=", end));
            }
            let others = changing
                .iter()
                .filter(|own| *own != pointer && (is_pointer(own) || self.subject.is_integer(own)));
            for (other, operator) in others.flat_map(|other| [(other, "+"), (other, "-")]) {
                let place = Term::infix(start.clone(), operator, moved(other));
                facts.push(Term::compare(pointer.clone(), "==", place));
            }
        }
        facts
    }
}

/// `other` is `counter`, give or take one.
fn is_near(other: &Term, counter: &Term) -> bool {
    (-1..=1).any(|offset| shifted(counter, offset) == *other)
}

/// An expression of C without the casts and the suffixes of its integer constants.
pub fn logical(expression: &Term) -> Term {
    expression.rewrite(&mut |term| match &term.head {
        Head::Cast(sort) if !sort.contains('*') && value(&term.args[0]).is_some() => {
            term.args[0].clone()
        }
        _ => value(&term).map_or(term, formula::number),
    })
}
