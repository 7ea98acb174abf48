//! Finds expressions whose value depends on an order of evaluation that C leaves open.
//!
//! Frama-C picks one order. It takes each call and each `i++` out of its expression, into a
//! temporary. So the statements from a temporary's value to its use were all one expression.

use std::collections::BTreeSet;

use super::footprint::Footprint;
use super::ids::FunctionId;
use super::model::Program;
use super::reach::Follow;
use super::written::SourceFiles;
use crate::syntax::statement::{Block, Statement, StatementKind};
use crate::syntax::term::{self, Head, Term, is_assignment, words};
use crate::syntax::{Outline, declaration};

/// What a call may read or write, with all that it calls.
#[derive(Default)]
struct Reach {
    globals: BTreeSet<String>,
    follows_pointers: bool,
    writes: bool,
}

struct Search<'a> {
    program: &'a Program,
    sources: &'a SourceFiles,
    function: FunctionId,
    outline: &'a Outline,
}

impl Program {
    /// A call or a change of a variable that may come before or after something that it affects.
    pub fn unordered(&self, function: FunctionId, sources: &SourceFiles) -> Option<Term> {
        let search = Search { program: self, sources, function, outline: self.body(function)?.0 };
        let body = self.statements(function)?;
        let inner = body.all().into_iter().flat_map(Statement::blocks);
        inner.chain([&body]).find_map(|block| search.block(block))
    }
}

impl Search<'_> {
    fn block(&self, block: &Block) -> Option<Term> {
        let is_temporary = |(_, word): (usize, &str)| word.starts_with("tmp");
        self.outline.words(&block.tokens).any(is_temporary).then_some(())?;
        let terms = Vec::from_iter(block.statements.iter().filter_map(|own| self.term(own)));
        (0..terms.len()).find_map(|at| {
            let mut carrier = self.temporary(&terms[at]);
            let (_, value) = carrier?;
            // The value may pass through other temporaries. Those that take it come after it.
            let (mut between, mut users, mut passed) = (Vec::new(), Vec::new(), Vec::new());
            for next in &terms[at + 1..] {
                let Some((name, _)) = carrier else { break };
                if next.subterms().contains(&name) {
                    between.append(&mut passed);
                    users.push(next);
                    carrier = self.temporary(next);
                } else {
                    passed.push(next);
                }
            }
            self.clash(value, &between, &users)
        })
    }

    /// The temporary that a statement sets, and its value.
    fn temporary<'t>(&self, statement: &'t Term) -> Option<(&'t Term, &'t Term)> {
        let (Head::Infix("="), [name, value]) = (&statement.head, &statement.args[..]) else {
            return None;
        };
        name.as_name().filter(|name| name.starts_with("tmp") && !self.is_written(name))?;
        Some((name, value))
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

    /// The user's own text of the function has this name, so it is no temporary of Frama-C's.
    fn is_written(&self, name: &str) -> bool {
        let place = &self.program.functions[self.function].place;
        let Some(source) = self.sources.get(&place.file) else { return false };
        let others = self.program.functions.iter().map(|own| &own.place);
        let below = others.filter(|own| own.file == place.file && own.line > place.line);
        let count = below.map(|own| own.line - place.line).min().unwrap_or(usize::MAX);
        let mut lines = source.text.lines().skip(place.line.saturating_sub(1)).take(count);
        lines.any(|line| words(line).any(|(_, word)| word == name))
    }

    fn clash(&self, value: &Term, between: &[&Term], users: &[&Term]) -> Option<Term> {
        let is_step = |own: &&&Term| matches!(own.head, Head::Postfix(_)) && own.args[0] == *value;
        if let Some(step) = between.first().filter(is_step) {
            let mut others = between[1..].iter().chain(users);
            return others.any(|own| own.subterms().contains(&value)).then(|| Term::clone(step));
        }
        let unit = self.program.functions[self.function].unit();
        let is_handed =
            |read: &Term| value.args.contains(&Term::new(Head::Prefix("&"), vec![read.clone()]));
        let mut parts: Vec<&Term> = between.iter().chain(users).copied().flat_map(reads).collect();
        // Only these can be affected. A call that takes the value comes after it.
        parts.retain(|part| match &part.head {
            Head::Name(name) => self.program.global(unit, name).is_some() || is_handed(part),
            Head::Call(..) => between.iter().any(|own| own.subterms().contains(part)),
            head => matches!(head, Head::Prefix("*") | Head::Member("->", _)),
        });
        let reach = parts.first().and_then(|_| self.reach(value))?;
        let clashes = |part: &&Term| match &part.head {
            Head::Name(name) => reach.writes && (reach.globals.contains(name) || is_handed(part)),
            Head::Call(..) => self.reach(part).is_some_and(|other| reach.meets(&other)),
            _ => reach.writes && reach.follows_pointers,
        };
        parts.iter().any(clashes).then(|| value.clone())
    }

    /// Nothing unless the term is a call.
    fn reach(&self, call: &Term) -> Option<Reach> {
        let program = self.program;
        let callee = program.function(program.functions[self.function].unit(), call.callee()?)?;
        let mut reach = Reach { writes: !program.is_pure(callee), ..Reach::default() };
        for at in program.reach(&program.functions[callee].items, Follow::Code) {
            for footprint in Footprint::of(program, at) {
                reach.follows_pointers |= !footprint.accesses.is_empty();
                reach.globals.extend(footprint.globals);
            }
        }
        Some(reach)
    }
}

impl Reach {
    fn meets(&self, other: &Self) -> bool {
        let shares = !self.globals.is_disjoint(&other.globals)
            || (self.follows_pointers && other.follows_pointers);
        shares && (self.writes || other.writes)
    }
}

/// The parts of a statement that are read: all but the place that is assigned, and addresses.
fn reads(term: &Term) -> Vec<&Term> {
    match (&term.head, term.args.split_first()) {
        (Head::Infix(operator), Some((place, value))) if is_assignment(operator) => {
            place.args.iter().chain(value).flat_map(reads).collect()
        }
        (Head::Prefix("&"), Some((place, _))) => place.args.iter().flat_map(reads).collect(),
        _ => term.args.iter().flat_map(reads).chain([term]).collect(),
    }
}
