//! A rough reading of a function: what is known before each statement, going forward from its
//! preconditions, and what is wanted there, going back from the goal. It only ranks candidates,
//! so it may be wrong in either direction.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::digest::{ANY, Atom, Reader};
use crate::refine::body::{Effect, Kind, Statement};
use crate::refine::goal::{Goal, Shape, bind};
use crate::refine::program::{Entry, Keyword};
use crate::syntax::term::{Bindings, Head, Term, words};

pub struct Fact {
    term: Term,
    pub atoms: Vec<Atom>,
}

pub type Facts = Vec<Rc<Fact>>;
pub type Needs = Vec<(Atom, f32)>;

pub struct Flow<'a> {
    pub goal: &'a Goal<'a>,
    pub reader: Reader<'a>,
}

/// The variable that an lvalue is a part of.
fn root(term: &Term) -> Option<&str> {
    term.as_name().or_else(|| root(term.args.first()?))
}

impl Flow<'_> {
    pub fn learn(&self, facts: &mut Facts, term: &Term) {
        for term in self.reader.normal(&self.goal.program.logical(term)).conjuncts() {
            facts.push(Rc::new(Fact { atoms: self.reader.atoms(&term), term }));
        }
    }

    /// The clauses that stand in a statement's own text.
    fn clauses<'s>(&'s self, statement: &'s Statement) -> impl Iterator<Item = Term> + 's {
        let owner = self.goal.owner;
        let stated = owner.clauses.iter().filter(move |clause| {
            matches!(clause.keyword, Keyword::Assert | Keyword::Invariant)
                && owner.is_inside(clause)
                && statement.head.contains(&clause.site.span.start)
        });
        stated.filter_map(|clause| clause.term())
    }

    fn callee<'t>(&self, value: &'t Term) -> Option<(&Entry, &'t Term)> {
        let call = value.subterms().into_iter().find(|part| part.callee().is_some())?;
        Some((self.goal.program.function(call.callee()?)?, call))
    }

    /// The variables that the calls in a statement may change.
    fn touched(&self, statement: &Statement) -> BTreeSet<String> {
        let program = self.goal.program;
        let callees = statement.calls().filter_map(|call| program.function(call.callee()?));
        let frames = callees.flat_map(|callee| callee.contract(Keyword::Assigns));
        let names = frames
            .flat_map(|frame| words(frame.formula.site.text()))
            .flat_map(|(_, word)| program.macros.reached(word));
        names
            .filter(|name| program.globals.iter().any(|global| global.name == *name))
            .map(String::from)
            .collect()
    }

    /// Forgets a variable, but for what a copy of its old value keeps. Returns that copy.
    fn forget(&self, facts: &mut Facts, name: &str) -> Term {
        let copy = facts.iter().find_map(|fact| match fact.term.args.as_slice() {
            [copy, original]
                if fact.term.head == Head::Chain(vec!["=="])
                    && original.as_name() == Some(name) =>
            {
                copy.as_name()
            }
            _ => None,
        });
        let copy = Term::name(copy.unwrap_or(ANY));
        let (stale, kept): (Facts, Facts) =
            facts.drain(..).partition(|fact| fact.term.free_names().contains(name));
        *facts = kept;
        if copy.as_name() != Some(ANY) {
            let bindings = Bindings::from([(name.into(), copy.clone())]);
            stale.iter().for_each(|fact| self.learn(facts, &fact.term.substitute(&bindings)));
        }
        copy
    }

    fn perform(&self, facts: &mut Facts, effect: &Effect, touched: &BTreeSet<String>) {
        let changed =
            touched.iter().map(String::as_str).chain(effect.target.as_ref().and_then(root));
        let kept = facts.clone();
        let old: Bindings = changed.map(|name| (name.into(), self.forget(facts, name))).collect();
        let has_copy = |name: &str| old[name].as_name() != Some(ANY);
        let is_whole = effect
            .target
            .as_ref()
            .is_none_or(|target| target.as_name().is_some() || root(target).is_some_and(has_copy));
        let kept = if is_whole { Vec::new() } else { kept };
        // What was known of the other parts of an array still holds.
        facts.extend(
            kept.into_iter()
                .filter(|fact| !facts.iter().any(|known| Rc::ptr_eq(known, fact)))
                .collect::<Vec<_>>(),
        );
        let Some(value) = &effect.value else { return };
        let before = |term: &Term| if is_whole { term.substitute(&old) } else { term.clone() };
        match self.callee(value) {
            Some((callee, call)) => {
                let mut bindings: Bindings = bind(callee, call)
                    .into_iter()
                    .map(|(name, arg)| (name, before(&arg)))
                    .collect();
                let result = effect.target.clone().filter(|_| call == value);
                bindings.insert("\\result".into(), result.unwrap_or(Term::name(ANY)));
                for claim in callee.terms(Keyword::Ensures) {
                    let claim = self.goal.program.expand(&claim).rewrite(&mut |part| match (
                        &part.head,
                        part.args.as_slice(),
                    ) {
                        (Head::At(_), [inner]) => inner.substitute(&old),
                        _ => part,
                    });
                    self.learn(facts, &claim.substitute(&bindings));
                }
            }
            None => effect.target.iter().for_each(|target| {
                self.learn(facts, &Term::compare(target.clone(), "==", before(value)))
            }),
        }
    }

    /// What is known once a statement's own text has run: for a loop, at the start of each round.
    fn through(&self, at: usize, mut facts: Facts) -> Facts {
        let body = self.goal.body();
        let statement = &body.statements[at];
        let touched = self.touched(statement);
        let tested = statement.condition.clone().filter(|test| self.callee(test).is_some());
        let tested = tested.map(|test| Effect { target: None, value: Some(test) });
        statement
            .effects
            .iter()
            .chain(&tested)
            .for_each(|effect| self.perform(&mut facts, effect, &touched));
        if statement.kind == Kind::Loop {
            let inside =
                body.statements[at..=statement.last].iter().flat_map(|inner| self.touched(inner));
            let changed: BTreeSet<String> = body
                .assigned(at..statement.last + 1)
                .filter_map(root)
                .map(String::from)
                .chain(inside)
                .collect();
            changed.iter().for_each(|name| drop(self.forget(&mut facts, name)));
        }
        self.clauses(statement).for_each(|term| self.learn(&mut facts, &term));
        facts
    }

    /// What is known before each statement.
    pub fn facts(&self) -> Vec<Facts> {
        let statements = &self.goal.body().statements;
        let mut start = Facts::new();
        self.goal
            .owner
            .terms(Keyword::Requires)
            .iter()
            .for_each(|term| self.learn(&mut start, term));
        let (mut before, mut through): (Vec<Facts>, Vec<Facts>) = (Vec::new(), Vec::new());
        for (at, statement) in statements.iter().enumerate() {
            let sibling =
                (0..at).rev().find(|&other| statements[other].block_end == statement.block_end);
            let mut facts =
                sibling.or(statement.parent).map_or(&start, |other| &through[other]).clone();
            match (sibling.map(|other| &statements[other]), statement.parent) {
                (Some(previous), _) => self.leave(previous, &mut facts),
                (None, Some(parent)) => {
                    let test = statements[parent].condition.clone();
                    let test =
                        test.map(|test| if parent + 1 == at { test } else { test.negated() });
                    test.iter().for_each(|test| self.learn(&mut facts, test));
                }
                (None, None) => {}
            }
            through.push(self.through(at, facts.clone()));
            before.push(facts);
        }
        before
    }

    /// After a loop its counter is at its bound. After an `if`, its test is one way or the other.
    fn leave(&self, statement: &Statement, facts: &mut Facts) {
        let Some(test) = &statement.condition else { return };
        match (&statement.kind, test.args.as_slice()) {
            (Kind::Loop, [counter, bound]) => {
                let Some(counter) = counter.as_name() else { return };
                let bindings = Bindings::from([(counter.into(), bound.clone())]);
                self.forget(facts, counter);
                self.clauses(statement)
                    .for_each(|term| self.learn(facts, &term.substitute(&bindings)));
            }
            _ => self.learn(facts, test),
        }
    }

    /// The atoms of a claim, with less weight on those of the parts that are known.
    pub fn wanted(&self, claim: &Term, facts: &Facts) -> Needs {
        let is_known = |atom: &Atom| {
            facts
                .iter()
                .flat_map(|fact| &fact.atoms)
                .any(|known| known.key == atom.key && !known.aside)
        };
        let mut needs = Needs::new();
        for part in self.reader.normal(claim).conjuncts() {
            let atoms = self.reader.atoms(&part);
            let weight =
                if part.args.len() > 1 && atoms.first().is_some_and(is_known) { 0.3 } else { 1.0 };
            needs.extend(atoms.into_iter().map(|atom| (atom, weight)));
        }
        needs
    }

    fn undo(&self, needs: &mut Needs, statement: &Statement, effects: &[Effect]) {
        let touched = self.touched(statement);
        for Effect { target, value } in effects.iter().rev() {
            let value = value
                .as_ref()
                .map(|value| self.goal.program.logical(value).normal())
                .filter(|value| self.callee(value).is_none());
            let changed = |name: &&str| {
                touched.contains(*name) || target.as_ref().and_then(root) == Some(name)
            };
            for (atom, weight) in
                needs.iter_mut().filter(|(atom, _)| atom.term.free_names().iter().any(changed))
            {
                match (target, &value) {
                    (Some(target), Some(value)) => {
                        let term = atom.term.rewrite(&mut |part| {
                            if part == *target { value.clone() } else { part }
                        });
                        *weight *= if term == atom.term { 0.5 } else { 1.0 };
                        *atom = Atom::new(term.normal(), atom.aside);
                    }
                    _ => *weight *= 0.6,
                }
            }
        }
    }

    /// What is wanted before each of the goal's approaches.
    pub fn needs(&self, facts: &[Facts]) -> Vec<(usize, Needs)> {
        let goal = self.goal;
        let statements = &goal.body().statements;
        let claim_after = |effects: &[Effect], at: usize| {
            let values = effects.iter().filter_map(|effect| {
                Some((effect.target.as_ref()?.as_name()?.into(), effect.value.clone()?))
            });
            let claim = goal.claim(Some(at)).or_else(|_| goal.raw_claim()).ok();
            claim
                .map(|claim| self.wanted(&claim.substitute(&values.collect()), &facts[at]))
                .unwrap_or_default()
        };
        let mut needs = Needs::new();
        let mut all = Vec::new();
        for at in goal.approaches().into_iter().rev() {
            let statement = &statements[at];
            match goal.shape {
                Shape::Routine => {
                    let computed = statement
                        .expressions()
                        .map(|term| Term::new(Head::Set, vec![term.normal()]));
                    needs = computed.map(|term| (Atom::new(term, true), 1.0)).collect();
                }
                Shape::Invariant(_, start) if at == start => {
                    needs = claim_after(&statement.effects, at);
                }
                Shape::Invariant(_, start) if goal.places.contains(&at) => {
                    needs = claim_after(&statements[start].advance, at)
                }
                _ => {
                    self.undo(&mut needs, statement, &statement.effects);
                    // A fact from before a loop says nothing of its counter.
                    needs.iter_mut().for_each(|(_, weight)| {
                        *weight *= if statement.kind == Kind::Loop { 0.8 } else { 0.99 }
                    });
                    if goal.places.contains(&at) {
                        needs.extend(claim_after(&[], at));
                    }
                }
            }
            all.push((at, needs.clone()));
        }
        all
    }
}

/// The known equations that give a variable its value, each in both directions.
pub fn equations(facts: &Facts) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    for fact in
        facts.iter().filter(|fact| matches!(fact.term.head, Head::Chain(_) | Head::Call(..)))
    {
        let mut claimed = fact.atoms.iter().filter(|atom| !atom.aside).map(|atom| &atom.term);
        let is_equation = |term: &&Term| term.head == Head::Chain(vec!["=="]);
        let Some([left, right]) = claimed.find(is_equation).map(|term| term.args.as_slice()) else {
            continue;
        };
        let is_plain = |term: &Term| {
            !matches!(term.head, Head::Literal(_)) && !term.free_names().contains(ANY)
        };
        if fact.term.args.len() == 2
            && is_plain(left)
            && is_plain(right)
            && left.as_name().or(right.as_name()).is_some()
        {
            found.extend([(left.clone(), right.clone()), (right.clone(), left.clone())]);
        }
    }
    found
}

/// The atom as each one of the equations would rewrite it.
pub fn variants<'a>(
    atom: &'a Atom,
    equations: &'a [(Term, Term)],
) -> impl Iterator<Item = Atom> + 'a {
    let parts = atom.term.subterms();
    equations.iter().filter(move |(from, to)| parts.contains(&from) && !parts.contains(&to)).map(
        |(from, to)| {
            Atom::new(
                atom.term.rewrite(&mut |part| if part == *from { to.clone() } else { part }),
                atom.aside,
            )
        },
    )
}
