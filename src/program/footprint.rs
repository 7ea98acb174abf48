//! How one item uses memory: the globals that it names, and the pointers that it follows.

use std::collections::{BTreeMap, BTreeSet};

use super::ids::{FunctionId, ItemRef};
use super::model::Program;
use super::types::Typing;
use crate::syntax::statement::StatementKind;
use crate::syntax::term::{self, Head, Term, is_assignment};
use crate::syntax::{Clause, ClauseKind, Declarator, Outline, Tokens, Type, What, declaration};

#[derive(Default, PartialEq)]
pub struct Footprint {
    pub globals: BTreeSet<String>,
    /// The globals whose address it takes.
    pub addressed: BTreeSet<String>,
    /// Those of them whose address it may keep or pass on.
    pub escaped: BTreeSet<String>,
    /// The local variables whose address it takes, with their types.
    pub lent: BTreeMap<String, Type>,
    /// The variables in which it takes the address of a matrix's row, or of something in one.
    pub by_rows: BTreeSet<String>,
    /// What the pointers point to that it reads from memory, or gets from a call.
    pub loaded: BTreeSet<Type>,
    pub accesses: BTreeSet<Access>,
    /// Its calls of functions and its uses of logic symbols.
    pub calls: BTreeSet<Term>,
    /// The variables that it writes, and the local ones whose address it takes.
    pub changed: BTreeSet<String>,
    /// The pointers that it may set from another, or find equal to another.
    pub redirected: BTreeSet<Term>,
    /// It may write a pointer to memory or to a global.
    pub stores_pointer: bool,
    /// A call gives it a pointer.
    pub gets_pointer: bool,
    /// See [`Program::is_cast_unnoticed`].
    pub unsound_cast: Option<Term>,
    /// A text that our parser refuses.
    pub unread: Option<String>,
}

/// A use of memory through a pointer.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access {
    /// The variable, the location or the call that gives the pointer.
    pub pointer: Term,
    pub target: Type,
    pub written: bool,
    /// It uses just the cell that the pointer leads to.
    pub is_plain: bool,
}

/// What is done with a term.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Read,
    Write,
    /// Its address is taken.
    Address,
    /// It is an argument of `\valid` or the like, which keeps no address.
    Test,
}

struct Walk<'a> {
    typing: Typing<'a>,
    outline: &'a Outline,
    found: Footprint,
    /// For each local pointer, the pointers that it is set from.
    copies: BTreeMap<Term, BTreeSet<Option<Term>>>,
    compared: Vec<[Option<Term>; 2]>,
    in_logic: bool,
}

impl Footprint {
    /// Of the item's head, and of its body.
    pub fn of(program: &Program, at: ItemRef) -> [Self; 2] {
        let (outline, item) = program.item(at);
        let function = if let What::Function(found) = &item.what {
            program.function(at.unit, &found.name)
        } else {
            None
        };
        let global = || Typing { program, unit: at.unit, locals: Vec::new() };
        let typing = function.map_or_else(global, |function| Typing::of(program, function));
        let mut walk = Walk {
            typing,
            outline,
            found: Self::default(),
            copies: BTreeMap::new(),
            compared: Vec::new(),
            in_logic: false,
        };
        match (&item.what, function) {
            (What::Function(found), Some(function)) => {
                found
                    .clauses
                    .iter()
                    .filter(|clause| !clause.in_body)
                    .for_each(|clause| walk.clause(clause));
                let head = std::mem::take(&mut walk.found);
                found
                    .clauses
                    .iter()
                    .filter(|clause| clause.in_body)
                    .for_each(|clause| walk.clause(clause));
                found.body.iter().for_each(|_| walk.body(function));
                return [head, walk.finish(&found.parameters)];
            }
            (What::Logic(logic), _) if logic.kind != crate::syntax::LogicKind::Type => {
                let parameters =
                    logic.parameters.iter().map(|own| (own.name.clone(), Some(own.ty.clone())));
                walk.typing.locals.extend(parameters);
                walk.text(&logic.formula, Use::Read);
            }
            // Tables of numbers are long, and take no address.
            (What::Declaration, _) => {
                (item.names.iter().filter_map(|name| program.global(at.unit, name)))
                    .filter(|own| {
                        outline
                            .words(&own.initialiser)
                            .any(|(_, word)| program.global(at.unit, word).is_some())
                    })
                    .for_each(|own| walk.text(&own.initialiser, Use::Read))
            }
            _ => {}
        }
        [walk.found, Self::default()]
    }
}

impl Walk<'_> {
    fn clause(&mut self, clause: &Clause) {
        use ClauseKind::*;
        let outline = self.outline;
        let end =
            outline.level(&clause.formula).find(|&at| matches!(outline.word(at), "\\from" | "for"));
        let formula = clause.formula.start..end.unwrap_or(clause.formula.end);
        match clause.kind {
            Assigns | LoopAssigns => {
                outline.split(&formula, ",").iter().for_each(|one| self.text(one, Use::Write))
            }
            Allocation | Calls | Behaviors | Other => {}
            _ => self.text(&formula, Use::Read),
        }
    }

    fn body(&mut self, function: FunctionId) {
        for statement in self.typing.program.statements(function).iter().flat_map(|body| body.all())
        {
            match &statement.kind {
                StatementKind::Declaration(tokens) => {
                    for own in declaration::read(self.outline, tokens).declarators {
                        if let Some(value) = self.parse(&own.initialiser) {
                            self.term(&Term::infix(Term::name(&own.name), "=", value), Use::Read);
                        }
                    }
                }
                StatementKind::Expression(tokens)
                | StatementKind::Return(tokens)
                | StatementKind::If { condition: tokens, .. }
                | StatementKind::Switch { subject: tokens, .. } => self.text(tokens, Use::Read),
                StatementKind::Loop(parts) => self.text(&parts.condition, Use::Read),
                StatementKind::Unread => {
                    self.found.unread = Some("a statement that is nested too deep".into())
                }
                _ => {}
            }
        }
    }

    /// Names each local pointer after the one pointer that it is a copy of.
    fn finish(mut self, parameters: &[Declarator]) -> Footprint {
        // A parameter or a global starts with a value of its own.
        self.copies.retain(|pointer, from| {
            let name = pointer.as_name().unwrap_or_default();
            let is_local =
                self.typing.is_local(name) && parameters.iter().all(|own| own.name != name);
            let is_copy = is_local && from.len() == 1 && !self.found.redirected.contains(pointer);
            self.found.redirected.extend((!is_copy && !from.is_empty()).then(|| pointer.clone()));
            is_copy
        });
        let original = |pointer: Option<Term>| {
            let step = |own: &Option<Term>| self.copies.get(own.as_ref()?)?.first().cloned();
            std::iter::successors(Some(pointer), step).take(self.copies.len() + 1).last().flatten()
        };
        for access in std::mem::take(&mut self.found.accesses) {
            let Some(pointer) = original(Some(access.pointer.clone())) else { continue };
            let is_plain = access.is_plain && pointer == access.pointer;
            self.found.accesses.insert(Access { pointer, is_plain, ..access });
        }
        for [one, other] in self.compared.iter().cloned().map(|pair| pair.map(original)) {
            if one != other {
                self.found.redirected.extend(one.into_iter().chain(other));
            }
        }
        self.found
    }

    fn parse(&mut self, tokens: &Tokens) -> Option<Term> {
        self.in_logic = self.outline.tokens.get(tokens.start).is_some_and(|token| token.logic);
        let term = term::read(self.outline, tokens).ok();
        if term.is_none() && !tokens.is_empty() {
            self.found.unread = Some(self.outline.flat(tokens).chars().take(80).collect());
        }
        term
    }

    fn text(&mut self, tokens: &Tokens, how: Use) {
        if let Some(term) = self.parse(tokens) {
            self.term(&term, how);
        }
    }

    /// The variable, location or call that a pointer comes from. There is none for the address of
    /// an object that is known by name, which overlaps no other.
    fn origin(&self, pointer: &Term) -> Option<Term> {
        let is_array = matches!(self.typing.type_of(pointer), Some(Type::Array(..)));
        match (&pointer.head, &pointer.args[..]) {
            (Head::Prefix("&"), [place]) => self.holder(place),
            _ if is_array => self.holder(pointer),
            (Head::Infix("+"), [offset, base]) if self.typing.target(offset).is_none() => {
                self.origin(base)
            }
            (Head::Infix("+" | "-") | Head::Cast(_) | Head::At(_), [first, ..]) => {
                self.origin(first)
            }
            (Head::Literal(_), _) => None,
            _ => Some(timeless(pointer)),
        }
    }

    /// The origin of the pointer through which a location is reached.
    fn holder(&self, place: &Term) -> Option<Term> {
        match (&place.head, &place.args[..]) {
            (Head::Member(".", _) | Head::At(_), [whole]) => self.holder(whole),
            (Head::Member(..) | Head::Prefix("*") | Head::Index, [pointer, ..]) => {
                self.origin(pointer)
            }
            _ => None,
        }
    }

    fn is_made_from_a_number(&self, term: &Term) -> bool {
        matches!((&term.head, &term.args[..]), (Head::Cast(_), [value])
            if self.typing.target(value).is_none() && !matches!(value.head, Head::Literal(_)))
    }

    fn follow(&mut self, from: &Term, how: Use, is_one_cell: bool) {
        if let (Some(Type::Pointer(_)), Some(target), Some(pointer)) =
            (self.typing.type_of(from), self.typing.target(from), self.origin(from))
        {
            let first_cell = Term::infix(pointer.clone(), "+", Term::literal("0"));
            let is_plain = is_one_cell && [&pointer, &first_cell].contains(&&timeless(from));
            let written = how == Use::Write;
            self.found.accesses.insert(Access { pointer, target, written, is_plain });
        }
    }

    /// Notes what writing a location does to the pointers of the function.
    fn store(&mut self, place: &Term, ty: Option<&Type>) {
        self.found.changed.extend(place.as_name().map(String::from));
        let is_local = place.as_name().is_some_and(|name| self.typing.is_local(name));
        let held = ty.map(|ty| self.typing.program.scalars(self.typing.unit, ty));
        self.found.stores_pointer |=
            !is_local && held.is_some_and(|held| held.contains(&Type::any_pointer()));
    }

    fn term(&mut self, term: &Term, how: Use) {
        let (program, unit, ty) =
            (self.typing.program, self.typing.unit, self.typing.type_of(term));
        let is_place =
            matches!(term.head, Head::Name(_) | Head::Member(..) | Head::Prefix("*") | Head::Index);
        let is_local = term.as_name().is_some_and(|name| self.typing.is_local(name));
        let is_source = (is_place && !is_local && matches!(how, Use::Read | Use::Test))
            || matches!(term.head, Head::Call(..) | Head::Apply)
            || self.is_made_from_a_number(term);
        if let (Some(Type::Pointer(target)), true) = (&ty, is_source) {
            self.found.loaded.insert(program.resolve(unit, target));
        }
        let symbol = term.callee().or(term.as_name().filter(|_| self.in_logic && !is_local));
        if symbol
            .is_some_and(|name| program.global(unit, name).is_none() && !name.starts_with('\\'))
        {
            self.found.calls.insert(timeless(term));
        }
        if let (Head::Cast(_), Some(Type::Pointer(to)), [value]) = (&term.head, &ty, &term.args[..])
            && self
                .typing
                .target(value)
                .is_some_and(|from| program.is_cast_unnoticed(unit, &from, to))
        {
            self.found.unsound_cast = Some(term.clone());
        }
        if is_place && how == Use::Write {
            self.store(term, ty.as_ref());
        }
        if let (Head::Chain(_), [one, other], false) = (&term.head, &term.args[..], self.in_logic)
            && term.args.iter().all(|own| self.typing.target(own).is_some() && !is_null(own))
        {
            self.compared.push([self.origin(one), self.origin(other)]);
        }
        match (&term.head, &term.args[..]) {
            // In C the value of an array is its address.
            _ if is_place && matches!(ty, Some(Type::Array(..))) && !self.in_logic => {
                self.address(term, how)
            }
            _ if is_place => self.place(term, how),
            (Head::Prefix("&"), [place]) => self.address(place, how),
            (Head::Cast(_), [array])
                if matches!(self.typing.type_of(array), Some(Type::Array(..))) =>
            {
                self.address(array, how)
            }
            (Head::Infix(operator), [place, value]) if is_assignment(operator) => {
                if place.as_name().is_some()
                    && self.typing.target(place).is_some()
                    && *operator == "="
                {
                    let from = Some(self.origin(value)).filter(|from| from.as_ref() != Some(place));
                    self.copies.entry(place.clone()).or_default().extend(from);
                }
                self.term(place, Use::Write);
                self.term(value, Use::Read);
            }
            (Head::Postfix(_) | Head::Prefix("++" | "--"), [place]) => self.term(place, Use::Write),
            (Head::Call(name, _), args) if name.starts_with('\\') => {
                args.iter().for_each(|arg| self.term(arg, Use::Test))
            }
            (Head::Call(..) | Head::Apply, args) => {
                let callee = term.callee().and_then(|name| program.function(unit, name));
                let is_pure = self.in_logic || callee.is_some_and(|callee| program.is_pure(callee));
                let has_frame = |callee| program.contract(callee, ClauseKind::Assigns).count() > 0;
                self.found.stores_pointer |= !is_pure && !callee.is_some_and(has_frame);
                let held = ty.iter().flat_map(|ty| program.scalars(unit, ty));
                self.found.gets_pointer |= held.into_iter().any(|ty| ty == Type::any_pointer());
                for arg in args {
                    self.follow(arg, if is_pure { Use::Read } else { Use::Write }, false);
                    self.term(arg, Use::Read);
                }
            }
            (_, args) => {
                let before = self.typing.enter(term);
                args.iter()
                    .for_each(|arg| self.term(arg, if how == Use::Test { how } else { Use::Read }));
                self.typing.locals.truncate(before);
            }
        }
    }

    fn address(&mut self, place: &Term, how: Use) {
        let (mut whole, mut is_in_row) = (place, false);
        while let (Head::Member(".", _) | Head::Index, [inner, ..]) = (&whole.head, &whole.args[..])
        {
            let is_array = |own| matches!(self.typing.type_of(own), Some(Type::Array(..)));
            is_in_row |= whole.head == Head::Index && is_array(whole) && is_array(inner);
            whole = inner;
        }
        self.found.by_rows.extend(whole.as_name().filter(|_| is_in_row).map(String::from));
        let is_object =
            whole == place || !matches!(self.typing.type_of(whole), Some(Type::Pointer(_)));
        if let Some(name) = whole.as_name().filter(|name| is_object && !self.typing.is_local(name))
        {
            self.found.addressed.insert(name.into());
            self.found.escaped.extend((how != Use::Test).then(|| name.into()));
        } else if is_object && how != Use::Test {
            self.found.changed.extend(whole.as_name().map(String::from));
            self.found.redirected.insert(whole.clone());
            let name = whole.as_name().filter(|_| !self.in_logic).map(String::from);
            self.found.lent.extend(name.zip(self.typing.type_of(whole)));
        }
        self.place(place, Use::Address);
    }

    fn place(&mut self, place: &Term, how: Use) {
        let Some((inner, indices)) = place.args.split_first() else {
            let is_global = |name: &&str| {
                !self.typing.is_local(name)
                    && self.typing.program.global(self.typing.unit, name).is_some()
            };
            return self.found.globals.extend(place.as_name().filter(is_global).map(String::from));
        };
        indices.iter().for_each(|index| self.term(index, Use::Read));
        let is_inside = matches!(place.head, Head::Member(".", _))
            || matches!(self.typing.type_of(inner), Some(Type::Array(..)));
        if is_inside
            && matches!(
                inner.head,
                Head::Name(_) | Head::Member(..) | Head::Prefix("*") | Head::Index
            )
        {
            return self.place(inner, how);
        } else if matches!(how, Use::Read | Use::Write) {
            self.follow(inner, how, indices.is_empty());
        }
        self.term(inner, Use::Test);
    }
}

/// Without `\old` and `\at`, so that the contract and the code have one name for a pointer.
fn timeless(term: &Term) -> Term {
    term.rewrite(&mut |mut own| match own.head {
        Head::At(_) => own.args.remove(0),
        _ => own,
    })
}

fn is_null(pointer: &Term) -> bool {
    matches!((&pointer.head, &pointer.args[..]), (Head::Cast(_), [value]) if *value == Term::literal("0"))
}
