//! Invariants from the goals: a postcondition or an assertion with a counter in place of a bound.

use super::formula::{self, RESULT, at, distinct, leaves, parts, replaced, shifted};
use super::subject::{Loop, Subject};
use super::{Annotation, Breadth, Loops, Proposer};
use crate::error::Result;
use crate::syntax::ClauseKind;
use crate::syntax::statement::StatementKind;
use crate::syntax::term::{Bindings, Head, Term, fresh_name, words};

pub struct Weakened(pub Breadth);

/// What a formula is weakened with at one loop.
struct Weakening<'a> {
    subject: &'a Subject<'a>,
    /// What may stand for a bound.
    counters: Vec<Term>,
    /// What may stand for `\result`.
    results: Vec<Term>,
}

impl Proposer<Loops<'_>> for Weakened {
    type Offer = Annotation;

    fn propose(&self, Loops { subject, .. }: &Loops) -> Result<Vec<Annotation>> {
        let mut offers = Vec::new();
        for (at, found) in subject.loops.iter().enumerate() {
            let (counters, results) =
                (counters(subject, found, self.0), results(subject, found, self.0));
            let weakening = Weakening { subject, counters, results };
            let mut terms = Vec::new();
            for goal in goals(subject, self.0) {
                terms.extend(weakening.forms(&goal));
                terms.extend(weakening.remainders(&goal));
            }
            terms.extend(preconditions(subject, found));
            terms.retain(|term| {
                subject.can_say(found, term) && can_change(found, term) && !is_idle(term)
            });
            offers.extend(distinct(terms).into_iter().map(|term| Annotation { at, term }));
        }
        Ok(offers)
    }
}

/// It compares something with itself.
fn is_idle(term: &Term) -> bool {
    let mut chains = term.subterms().into_iter().filter(|own| matches!(own.head, Head::Chain(_)));
    chains.any(|chain| distinct(&chain.args).len() < chain.args.len())
}

/// The same formula with no bound variable that would capture a counter.
fn renamed_apart(subject: &Subject, formula: &Term) -> Term {
    let text = formula.to_string();
    formula.rewrite(&mut |mut term| {
        let Head::Bind(_, variables) = &mut term.head else { return term };
        for variable in variables {
            if subject.typing.is_local(&variable.name) {
                let body = term.args[0].to_string();
                let is_taken = |name: &str| {
                    subject.typing.is_local(name)
                        || words(&text).chain(words(&body)).any(|own| own.1 == name)
                };
                let fresh = fresh_name("k", is_taken);
                let old = std::mem::replace(&mut variable.name, fresh.clone());
                term.args[0] =
                    term.args[0].substitute(&Bindings::from([(old, Term::name(&fresh))]));
            }
        }
        term
    })
}

fn can_change(found: &Loop, term: &Term) -> bool {
    found.varies(term) || !found.writes.locations.is_empty() || found.writes.is_unbounded
}

/// What the function has to show, in pieces.
fn goals(subject: &Subject, breadth: Breadth) -> Vec<Term> {
    let mut goals = Vec::new();
    for (_, clause, term) in subject.clauses() {
        let term = match clause.kind {
            ClauseKind::Ensures | ClauseKind::Assumes if !clause.in_body => subject.in_body(&term),
            ClauseKind::Assert | ClauseKind::Invariant if !names_a_label(&term) => term,
            _ => continue,
        };
        let unfolded = renamed_apart(subject, &subject.definitions.unfolded(&term));
        let term = renamed_apart(subject, &term);
        let forms = [Some(&term), (breadth == Breadth::Wide).then_some(&unfolded)];
        for part in forms.into_iter().flatten().flat_map(parts) {
            goals.push(part.clone());
            // A search that has not ended yet has not found what decides the case.
            if clause.kind == ClauseKind::Assumes || formula::is_connective(part) {
                let cases = leaves(part).into_iter().filter(|leaf| is_about_ranges(leaf));
                goals.extend(cases.flat_map(|case| [case.clone(), case.clone().negated()]));
            }
        }
    }
    distinct(goals)
}

/// It names a state that the head of a loop may not know.
fn names_a_label(term: &Term) -> bool {
    let is_foreign = |label: &String| !["Pre", "Here", "LoopEntry"].contains(&label.as_str());
    term.subterms().iter().any(|own| match &own.head {
        Head::At(label) => is_foreign(label),
        Head::Call(_, labels) => labels.iter().any(is_foreign),
        _ => false,
    })
}

fn is_about_ranges(term: &Term) -> bool {
    matches!(term.head, Head::Call(..) | Head::Bind(..))
}

/// What the preconditions say of memory may hold all along.
fn preconditions(subject: &Subject, found: &Loop) -> Vec<Term> {
    let clauses = subject.clauses().filter(|(_, clause, _)| clause.kind == ClauseKind::Requires);
    let is_built_in = |part: &Term| part.callee().is_some_and(|name| name.starts_with('\\'));
    let mut terms = Vec::new();
    for (.., term) in clauses {
        let kept = parts(&term).into_iter().filter(|part| !is_built_in(part));
        terms.extend(kept.filter(|part| is_about_ranges(part) || found.varies(part)).cloned());
    }
    terms
}

/// The integers that this loop or one around it changes, and that decide a test or an index.
pub fn counters(subject: &Subject, found: &Loop, breadth: Breadth) -> Vec<Term> {
    let mut counters = Vec::new();
    let around = subject.loops.iter().rev().filter(|own| own.tokens.contains(&found.tokens.start));
    for own in around {
        let places = own.tests.iter().chain(&own.writes.locations);
        let deciding: Vec<&Term> = places.flat_map(Term::subterms).collect();
        let mut names = subject.changing_integers(own);
        names.retain(|name| deciding.contains(&name));
        for name in &names {
            let is_inclusive = own.guards.iter().any(|guard| {
                guard.args.contains(name) && matches!(&guard.head, Head::Chain(is) if is[0].ends_with('=') && is[0] != "!=")
            });
            counters.push(name.clone());
            if breadth == Breadth::Wide || is_inclusive {
                counters.extend([shifted(name, 1), shifted(name, -1)]);
            }
        }
        if breadth == Breadth::Wide {
            counters.extend(mirrored(own, &names));
        }
    }
    distinct(counters)
}

/// `n - i`, where the loop works on `a[n - 1 - i]`.
fn mirrored(found: &Loop, counters: &[Term]) -> Vec<Term> {
    let values = found.writes.assignments.iter().map(|(_, value)| value);
    let places = found.tests.iter().chain(&found.writes.locations).chain(values);
    let mut ends = Vec::new();
    for difference in places.flat_map(Term::subterms).filter(|own| own.head == Head::Infix("-")) {
        let (moving, fixed): (Vec<Term>, Vec<Term>) = difference
            .free_names()
            .into_iter()
            .map(Term::name)
            .partition(|own| counters.contains(own));
        if let ([counter], [end]) = (&moving[..], &fixed[..]) {
            ends.push(Term::infix(end.clone(), "-", counter.clone()));
        }
    }
    ends
}

/// The variables that may become the result.
fn results(subject: &Subject, found: &Loop, breadth: Breadth) -> Vec<Term> {
    let mut returned = Vec::new();
    for statement in subject.body.all() {
        if let StatementKind::Return(tokens) = &statement.kind {
            returned.extend(formula::read(subject.outline, tokens));
        }
    }
    let sources = subject.writes.assignments.iter().filter(|(target, _)| returned.contains(target));
    let named: Vec<&Term> =
        sources.flat_map(|(_, value)| value.subterms()).chain(&returned).collect();
    let mut results: Vec<Term> = found.changing().map(|name| Term::name(name)).collect();
    let result = subject.typing.type_of(&Term::name(RESULT));
    results.retain(|name| {
        subject.typing.type_of(name) == result
            && (breadth == Breadth::Wide || named.contains(&name))
    });
    results
}

impl Weakening<'_> {
    fn forms(&self, goal: &Term) -> Vec<Term> {
        let mut forms = vec![goal.clone()];
        for bound in distinct(self.bounds(goal)) {
            forms.extend(self.counters.iter().map(|new| self.with_bound(goal, &bound, new)));
        }
        if !goal.subterms().into_iter().any(is_about_ranges) {
            let names =
                goal.free_names().into_iter().filter(|name| *name != RESULT).map(Term::name);
            for name in names.filter(|name| self.subject.is_integer(name) && !goal.has_labels()) {
                let others = self.counters.iter().filter(|new| !goal.subterms().contains(new));
                forms.extend(others.map(|new| replaced(goal, &name, new)));
            }
        }
        forms.iter().flat_map(|form| self.with_results(form)).collect()
    }

    fn with_results(&self, form: &Term) -> Vec<Term> {
        let result = Term::name(RESULT);
        if !form.free_names().contains(RESULT) {
            return vec![form.clone()];
        }
        // Each member of a returned record may be a variable of its name.
        let by_members = form.rewrite(&mut |term| match &term.head {
            Head::Member(_, name) if term.args[0] == result && self.is_index(name) => {
                Term::name(name)
            }
            _ => term,
        });
        let whole = self.results.iter().map(|name| replaced(form, &result, name));
        whole.chain([by_members]).collect()
    }

    fn is_index(&self, name: &str) -> bool {
        self.counters.contains(&Term::name(name))
    }

    /// The terms that end a range: integer arguments, and what a bound variable is compared with.
    fn bounds(&self, goal: &Term) -> Vec<Term> {
        let mut found = Vec::new();
        self.map_bounds(goal, &[], &mut |bound| {
            found.push(bound.clone());
            bound.clone()
        });
        found
    }

    fn with_bound(&self, goal: &Term, old: &Term, new: &Term) -> Term {
        self.map_bounds(goal, &[], &mut |bound| if bound == old { new } else { bound }.clone())
    }

    fn map_bounds(
        &self,
        term: &Term,
        bound: &[&str],
        change: &mut impl FnMut(&Term) -> Term,
    ) -> Term {
        let bound = [bound, &term.bound()].concat();
        let is_bound = |own: &Term| own.free_names().iter().any(|name| bound.contains(name));
        let reads = |own: &Term| own.subterms().iter().any(|part| part.head == Head::Index);
        let is_range = matches!(term.head, Head::Chain(_))
            && term.args.iter().any(is_bound)
            && !term.args.iter().any(|arg| reads(arg) || is_about_ranges(arg));
        let mut args = Vec::new();
        for (position, arg) in term.args.iter().enumerate() {
            let ends = is_range || self.subject.definitions.takes_integer(term, position);
            args.push(match &term.head {
                Head::At(_) => arg.clone(),
                _ if ends && !is_bound(arg) && !reads(arg) => change(arg),
                _ => self.map_bounds(arg, &bound, change),
            });
        }
        Term::new(term.head.clone(), args)
    }

    /// Where a loop uses up the parameters: what is done, joined with what is left, is the whole.
    fn remainders(&self, goal: &Term) -> Vec<Term> {
        let is_result = |side: &Term| side.as_name() == Some(RESULT);
        let whole = match (&goal.head, &goal.args[..]) {
            (Head::Chain(is), [result, whole] | [whole, result])
                if is[0] == "==" && is_result(result) =>
            {
                whole
            }
            _ => return Vec::new(),
        };
        let changed = self.subject.parameters.iter().map(|name| Term::name(name));
        let left = changed
            .fold(whole.clone(), |left, name| replaced(&left, &at(name.clone(), "Pre"), &name));
        if left == *whole || !self.subject.is_integer(&Term::name(RESULT)) {
            return Vec::new();
        }
        let joined = self.results.iter().flat_map(|done| {
            ["+", "*"].map(|operator| Term::infix(done.clone(), operator, left.clone()))
        });
        joined.chain([left.clone()]).map(|own| Term::compare(own, "==", whole.clone())).collect()
    }
}
