//! Finds expressions whose value depends on an order of evaluation that C leaves open.
//!
//! Frama-C picks one order. It takes each call, `i++` and `?:` with an effect out of its expression,
//! into a temporary. So the statements from a temporary's value to its use were all one expression.

use std::collections::BTreeSet;

use super::ids::FunctionId;
use super::indirect::Footprints;
use super::model::Program;
use super::reach::Follow;
use super::types::Typing;
use super::written::SourceFiles;
use crate::syntax::statement::{Block, Statement, StatementKind};
use crate::syntax::term::{self, Head, Term, is_assignment, words};
use crate::syntax::{ClauseKind, Outline, Type, declaration};

/// What a call may read or write, with all that it calls.
#[derive(Default)]
struct Reach {
    globals: BTreeSet<String>,
    follows_pointers: bool,
    writes: bool,
    /// The types of all that it writes, if its contract says.
    written: Option<BTreeSet<Type>>,
}

/// A statement as the terms that it evaluates: its own first, then those inside it.
struct Evaluation {
    terms: Vec<Term>,
    /// The temporaries that it sets.
    results: Vec<Term>,
}

struct Search<'a> {
    typing: Typing<'a>,
    footprints: &'a Footprints,
    outline: &'a Outline,
    /// The words of the user's own text of the function, none of which is a temporary.
    written: BTreeSet<&'a str>,
}

impl Program {
    /// A call or a change of a variable that may come before or after something that it affects.
    pub fn unordered(
        &self,
        function: FunctionId,
        sources: &SourceFiles,
        footprints: &Footprints,
    ) -> Option<String> {
        let (outline, _, tokens) = self.body(function)?;
        let has_temporary = outline.words(tokens).any(|(_, word)| word.starts_with("tmp"));
        if !has_temporary && self.functions[function].calls.is_empty() {
            return None;
        }
        let written = self.written_words(function, sources);
        let search = Search { typing: Typing::of(self, function), footprints, outline, written };
        let body = self.statements(function)?;
        let inner = body.all().into_iter().flat_map(Statement::blocks);
        let effect = inner.chain([&body]).find_map(|block| search.block(block))?;
        Some(format!("`{effect}`"))
    }

    fn written_words<'a>(&self, function: FunctionId, files: &'a SourceFiles) -> BTreeSet<&'a str> {
        let place = &self.functions[function].place;
        let text = files.get(&place.file).map_or("", |source| &source.text);
        let others = self.functions.iter().map(|own| &own.place);
        let below = others.filter(|own| own.line > place.line && own.file == place.file);
        let count = below.map(|own| own.line - place.line).min().unwrap_or(usize::MAX);
        let lines = text.lines().skip(place.line.saturating_sub(1)).take(count);
        lines.flat_map(words).map(|(_, word)| word).collect()
    }
}

impl Search<'_> {
    fn block(&self, block: &Block) -> Option<Term> {
        let all = Vec::from_iter(block.statements.iter().filter_map(|own| self.evaluation(own)));
        let found = |at: usize| {
            self.beside_its_place(&all[at].terms[0])
                .or_else(|| self.beside_the_rest(&all[at], &all[at + 1..]))
        };
        (0..all.len()).find_map(found)
    }

    /// In `a[n] = next()` the call may come before or after the place is worked out.
    fn beside_its_place(&self, statement: &Term) -> Option<Term> {
        let (Head::Infix("="), [place, call]) = (&statement.head, &statement.args[..]) else {
            return None;
        };
        self.disturbance(&[call], &address_reads(place))
    }

    /// Compares the statement that sets a temporary with the other operands of its expression.
    fn beside_the_rest(&self, first: &Evaluation, rest: &[Evaluation]) -> Option<Term> {
        let mut carriers = Some(&first.results).filter(|own| !own.is_empty())?;
        let mut own = Vec::from_iter(&first.terms);
        // `i++` is two statements: `tmp = i`, and the change of `i`.
        let copied = first.terms[0].args.get(1);
        let step = rest.first().map(|next| &next.terms[0]).filter(|next| changed(next) == copied);
        let step = step.filter(|_| copied.is_some());
        own.extend(step);
        // The value may pass through other temporaries. What takes it comes after it.
        let (mut between, mut passed, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for next in &rest[usize::from(step.is_some())..] {
            let takes = |term: &Term| term.subterms().iter().any(|part| carriers.contains(part));
            let user = &next.terms[0];
            if !takes(user) {
                passed.extend(&next.terms);
                continue;
            }
            between.append(&mut passed);
            parts.extend(reads(user).into_iter().filter(|part| !is_call(part) || !takes(part)));
            parts.extend(changed(user).filter(|_| step.is_some()));
            carriers = &next.results;
            if carriers.is_empty() {
                break;
            }
        }
        parts.extend(between.iter().copied().flat_map(reads));
        let own_reads = Vec::from_iter(own.iter().copied().flat_map(reads));
        self.disturbance(&own, &parts).or_else(|| self.disturbance(&between, &own_reads))
    }

    /// An effect of the statements that may change what one of the parts gives.
    fn disturbance(&self, statements: &[&Term], parts: &[&Term]) -> Option<Term> {
        let (program, unit) = (self.typing.program, self.typing.unit);
        let is_shared = |part: &&Term| match &part.head {
            Head::Name(name) => program.global(unit, name).is_some(),
            head => is_call(part) || matches!(head, Head::Prefix("*") | Head::Member("->", _)),
        };
        let disturbs = |effect: &&Term| {
            if let Some(place) = changed(effect).filter(|place| !self.is_temporary(place)) {
                let is_read_by = |reach: Reach| match place.as_name() {
                    Some(name) => reach.globals.contains(name),
                    None => reach.follows_pointers,
                };
                let mut calls = parts.iter().filter_map(|part| self.reach(part));
                return parts.contains(&place) || calls.any(is_read_by);
            }
            let is_handed = |part: &&Term| {
                let address = |arg: &Term| arg.head == Head::Prefix("&") && arg.args[0] == **part;
                effect.args.iter().any(address)
            };
            let parts = parts.iter().filter(|part| is_shared(part) || is_handed(part));
            let Some(reach) = parts.clone().next().and_then(|_| self.reach(effect)) else {
                return false;
            };
            parts.into_iter().any(|part| match &part.head {
                _ if is_call(part) => self.reach(part).is_some_and(|other| reach.meets(&other)),
                _ if !self.may_write(&reach, part) => false,
                Head::Name(name) => reach.globals.contains(name) || is_handed(part),
                _ => reach.follows_pointers,
            })
        };
        statements.iter().flat_map(|statement| statement.subterms()).find(disturbs).cloned()
    }

    fn may_write(&self, reach: &Reach, part: &Term) -> bool {
        let (Some(written), Some(held)) = (&reach.written, self.scalars(&self.typing, part)) else {
            return reach.writes;
        };
        !written.is_disjoint(&held)
    }

    fn scalars(&self, typing: &Typing, place: &Term) -> Option<BTreeSet<Type>> {
        Some(typing.program.scalars(typing.unit, &typing.type_of(place)?))
    }

    fn is_temporary(&self, place: &Term) -> bool {
        place.as_name().is_some_and(|name| name.starts_with("tmp") && !self.written.contains(name))
    }

    fn evaluation(&self, statement: &Statement) -> Option<Evaluation> {
        let inner = statement.blocks().flat_map(Block::all).filter_map(|own| self.term(own));
        let terms = Vec::from_iter([self.term(statement)?].into_iter().chain(inner));
        let set = terms.iter().filter_map(changed).filter(|place| self.is_temporary(place));
        Some(Evaluation { results: set.cloned().collect(), terms })
    }

    /// What a statement evaluates first.
    fn term(&self, statement: &Statement) -> Option<Term> {
        match &statement.kind {
            StatementKind::Expression(tokens)
            | StatementKind::Return(tokens)
            | StatementKind::If { condition: tokens, .. }
            | StatementKind::Switch { subject: tokens, .. } => {
                term::read(self.outline, tokens).ok()
            }
            StatementKind::Declaration(tokens) => {
                let own = declaration::read(self.outline, tokens).declarators.pop()?;
                let value = term::read(self.outline, &own.initialiser).ok()?;
                Some(Term::infix(Term::name(&own.name), "=", value))
            }
            _ => None,
        }
    }

    /// Nothing unless the term is a call.
    fn reach(&self, call: &Term) -> Option<Reach> {
        let program = self.typing.program;
        let callee = program.function(self.typing.unit, call.callee()?)?;
        let written = self.frame(callee);
        let mut reach = Reach { writes: !program.is_pure(callee), written, ..Reach::default() };
        let items = program.reach(&program.functions[callee].items, Follow::Code);
        for footprint in items.iter().filter_map(|at| self.footprints.get(at)).flatten() {
            reach.follows_pointers |= !footprint.accesses.is_empty();
            reach.globals.extend(footprint.globals.iter().cloned());
        }
        Some(reach)
    }

    /// The types of what a function's `assigns` clauses name, if they hold for every call.
    fn frame(&self, function: FunctionId) -> Option<BTreeSet<Type>> {
        let program = self.typing.program;
        let (typing, mut types) = (Typing::of(program, function), None);
        for (_, outline, clause) in program.contract(function, ClauseKind::Assigns) {
            let end = outline.level(&clause.formula).find(|&at| outline.word(at) == "\\from");
            let places = clause.formula.start..end.unwrap_or(clause.formula.end);
            let found = types.get_or_insert_with(BTreeSet::new);
            for place in outline.split(&places, ",").iter().filter(|_| clause.behavior.is_none()) {
                if !matches!(outline.word(place.start), "\\nothing" | "\\result") {
                    found.extend(self.scalars(&typing, &term::read(outline, place).ok()?)?);
                }
            }
        }
        types.filter(|types| !types.is_empty())
    }
}

impl Reach {
    fn meets(&self, other: &Self) -> bool {
        let shares = !self.globals.is_disjoint(&other.globals)
            || (self.follows_pointers && other.follows_pointers);
        shares && (self.writes || other.writes)
    }
}

fn is_call(term: &Term) -> bool {
    matches!(term.head, Head::Call(..))
}

/// The place that an assignment or a `++` changes.
fn changed(term: &Term) -> Option<&Term> {
    match term.head {
        Head::Infix(operator) if is_assignment(operator) => term.args.first(),
        Head::Postfix(_) => term.args.first(),
        _ => None,
    }
}

/// The parts of a statement that are read: all but the place that is assigned, and addresses.
fn reads(term: &Term) -> Vec<&Term> {
    match (&term.head, &term.args[..]) {
        (Head::Infix(operator), [place, value]) if is_assignment(operator) => {
            [address_reads(place), reads(value)].concat()
        }
        (Head::Prefix("&"), [place]) => address_reads(place),
        _ => term.args.iter().flat_map(reads).chain([term]).collect(),
    }
}

/// What is read to find where a place is. Frama-C prints `[]` only after a true array.
fn address_reads(place: &Term) -> Vec<&Term> {
    match (&place.head, &place.args[..]) {
        (Head::Index, [array, index]) => [address_reads(array), reads(index)].concat(),
        (Head::Member(".", _), [whole]) => address_reads(whole),
        _ => place.args.iter().flat_map(reads).collect(),
    }
}
