//! Formulas of the normalised program: their definitions, and ways to take them apart.

use std::collections::BTreeSet;

use crate::program::{Program, Subject as Owner, Typing};
use crate::syntax::term::{self, Bindings, Head, Term};
use crate::syntax::{Logic, LogicKind, Outline, Tokens, Type, What};

/// How many definitions deep a formula is opened.
const MAX_UNFOLDINGS: usize = 6;
pub const RESULT: &str = "\\result";

/// An expression or a formula, with `a[i]` for Frama-C's `*(a + i)`.
pub fn read(outline: &Outline, tokens: &Tokens) -> Option<Term> {
    term::read(outline, tokens).ok().map(|term| tidy(&term))
}

pub fn tidy(term: &Term) -> Term {
    term.rewrite(&mut |term| match (&term.head, &term.args[..]) {
        (Head::Prefix("*"), [Term { head: Head::Infix("+"), args }]) => {
            Term::new(Head::Index, args.clone())
        }
        (Head::Prefix("*"), [Term { head: Head::Prefix("&"), args }]) => args[0].clone(),
        _ => term,
    })
}

pub fn at(term: Term, label: &str) -> Term {
    Term::new(Head::At(label.into()), vec![term])
}

pub fn number(value: i128) -> Term {
    let size = Term::literal(&value.unsigned_abs().to_string());
    if value < 0 { Term::new(Head::Prefix("-"), vec![size]) } else { size }
}

/// The value of an integer literal.
pub fn value(term: &Term) -> Option<i128> {
    let Head::Literal(text) = &term.head else { return None };
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']).to_lowercase();
    match (digits.strip_prefix("0x"), digits.strip_prefix('0')) {
        (Some(hex), _) => i128::from_str_radix(hex, 16).ok(),
        (_, Some(octal)) if !octal.is_empty() => i128::from_str_radix(octal, 8).ok(),
        _ => digits.parse().ok(),
    }
}

/// `term + offset`, with constants folded.
pub fn shifted(term: &Term, offset: i128) -> Term {
    let (base, own) = match (&term.head, term.args.last().and_then(value)) {
        (Head::Infix("+"), Some(own)) => (&term.args[0], own),
        (Head::Infix("-"), Some(own)) => (&term.args[0], -own),
        _ => (term, 0),
    };
    match (value(base), own.saturating_add(offset)) {
        (Some(base), sum) => number(base.saturating_add(sum)),
        (_, 0) => base.clone(),
        (_, sum) => Term::infix(base.clone(), if sum > 0 { "+" } else { "-" }, number(sum.abs())),
    }
}

pub fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old {
        return new.clone();
    }
    Term::new(term.head.clone(), term.args.iter().map(|arg| replaced(arg, old, new)).collect())
}

/// The parts of a conjunction, with chains left whole.
pub fn parts(term: &Term) -> Vec<&Term> {
    match term.head {
        Head::Infix("&&") => term.args.iter().flat_map(parts).collect(),
        _ => vec![term],
    }
}

pub fn is_connective(term: &Term) -> bool {
    matches!(term.head, Head::Infix("&&" | "||" | "==>" | "<==>" | "^^") | Head::Prefix("!"))
}

/// The formulas that the connectives of a formula join.
pub fn leaves(term: &Term) -> Vec<&Term> {
    if is_connective(term) { term.args.iter().flat_map(leaves).collect() } else { vec![term] }
}

/// The first of each, in order.
pub fn distinct<T: Ord + Clone>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// The logic functions and predicates of a unit.
#[derive(Clone, Copy)]
pub struct Definitions<'a> {
    pub program: &'a Program,
    pub unit: usize,
    /// The function or the lemma whose variables the formulas name.
    pub owner: Owner,
}

impl<'a> Definitions<'a> {
    /// The symbol that a call names. Overloads are told apart by which arguments are pointers.
    pub fn symbol(self, call: &Term) -> Option<&'a Logic> {
        let declared = self.program.declared(self.unit, call.callee()?);
        let symbols = declared.filter_map(|at| match &self.program.item(at).1.what {
            What::Logic(logic) if logic.kind == LogicKind::Symbol => Some(logic),
            _ => None,
        });
        let fitting = symbols.filter(|logic| logic.parameters.len() == call.args.len());
        let fitting = Vec::from_iter(fitting);
        if fitting.len() < 2 {
            return fitting.first().copied();
        }
        let typing = self.typing();
        let misfits = |logic: &&Logic| {
            let pairs = logic.parameters.iter().zip(&call.args);
            let is_pointer = |ty| matches!(self.program.resolve(self.unit, ty), Type::Pointer(_));
            pairs.filter(|(own, arg)| is_pointer(&own.ty) != typing.target(arg).is_some()).count()
        };
        fitting.into_iter().min_by_key(misfits)
    }

    fn typing(self) -> Typing<'a> {
        let (outline, lemma) = match self.owner {
            Owner::Function(function) => return Typing::of(self.program, function),
            Owner::Lemma(fact) => self.program.logic(fact),
        };
        let mut typing = Typing { program: self.program, unit: self.unit, locals: Vec::new() };
        for part in read(outline, &lemma.formula).iter().flat_map(Term::subterms) {
            typing.enter(part);
        }
        typing
    }

    pub fn is_inductive(self, call: &Term) -> bool {
        let declared =
            call.callee().into_iter().flat_map(|name| self.program.declared(self.unit, name));
        let mut items = declared.map(|at| self.program.item(at));
        items.any(|(outline, item)| outline.word(item.tokens.start) == "inductive")
    }

    /// Any integer term may stand as this argument of the call.
    pub fn takes_integer(self, call: &Term, position: usize) -> bool {
        let parameter = self.symbol(call).map(|logic| &logic.parameters[position].ty);
        matches!(parameter, Some(Type::Named(name)) if name == "integer")
    }

    /// The definition of what is called, at the arguments and the labels of the call.
    pub fn body(self, call: &Term) -> Option<Term> {
        let (logic, outline) = (self.symbol(call)?, &self.program.units[self.unit]);
        let Head::Call(_, given) = &call.head else { return None };
        let own: Vec<&str> = logic.labels.clone().map(|at| outline.word(at)).collect();
        let own: Vec<&str> = own.into_iter().filter(|word| term::is_identifier(word)).collect();
        let label = |name: &String| match own.iter().position(|own| own == name) {
            Some(position) => given.get(position).map_or("Here".into(), String::clone),
            None => name.clone(),
        };
        let body = read(outline, &logic.formula)?.rewrite(&mut |mut term| {
            match &mut term.head {
                Head::At(name) => *name = label(name),
                Head::Call(_, names) => *names = names.iter().map(label).collect(),
                _ => {}
            }
            term
        });
        let names = logic.parameters.iter().map(|parameter| parameter.name.clone());
        let body = body.substitute(&names.zip(call.args.iter().cloned()).collect::<Bindings>());
        let body = body.rewrite(&mut |mut term| match term.head {
            Head::Infix("+" | "-") if value(&term.args[1]) == Some(0) => term.args.remove(0),
            _ => term,
        });
        Some(match &given[..] {
            [only] if only != "Here" => at(body, only),
            _ => without_here(&body),
        })
    }

    /// The formula with its predicates replaced by their definitions, but for recursive ones.
    pub fn unfolded(self, formula: &Term) -> Term {
        self.unfold(formula, MAX_UNFOLDINGS)
    }

    fn unfold(self, formula: &Term, depth: usize) -> Term {
        if is_connective(formula) || matches!(formula.head, Head::Bind(..)) {
            let args = formula.args.iter().map(|arg| self.unfold(arg, depth));
            return Term::new(formula.head.clone(), args.collect());
        }
        match self.body(formula) {
            Some(body) if depth > 0 && !calls_like(&body, formula) => self.unfold(&body, depth - 1),
            _ => formula.clone(),
        }
    }
}

/// The term calls the same symbol as `call`.
pub fn calls_like(term: &Term, call: &Term) -> bool {
    let is_alike = |own: &&Term| own.callee() == call.callee() && own.args.len() == call.args.len();
    term.subterms().iter().any(is_alike)
}

fn without_here(term: &Term) -> Term {
    match &term.head {
        Head::At(label) if label == "Here" => without_here(&term.args[0]),
        Head::At(_) => term.clone(),
        head => Term::new(head.clone(), term.args.iter().map(without_here).collect()),
    }
}
