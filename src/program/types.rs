//! The types of expressions and terms. Frama-C has checked them, so this only looks them up.

use std::collections::BTreeSet;

use super::ids::FunctionId;
use super::model::Program;
use crate::syntax::statement::StatementKind;
use crate::syntax::term::{self, Head, Term, words};
use crate::syntax::{Declarator, Type, What, declaration};

/// Longer chains of typedefs are left unresolved.
const MAX_TYPEDEFS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Integer,
    Real,
}

impl Type {
    /// Stands for every pointer type, since WP keeps all pointers in one part of memory.
    pub fn any_pointer() -> Self {
        Self::Named("*".into())
    }
}

impl Declarator {
    /// It, or what it points to, is `const`.
    pub fn has_const(&self) -> bool {
        words(&self.sort).any(|(_, word)| word == "const")
    }
}

impl Program {
    /// The type with any typedef name at its top replaced by what it stands for.
    pub fn resolve(&self, unit: usize, ty: &Type) -> Type {
        let chain = std::iter::successors(Some(ty), |ty| match ty {
            Type::Named(name) => self.scopes[unit].typedefs.get(name),
            _ => None,
        });
        chain.take(MAX_TYPEDEFS).last().unwrap_or(ty).clone()
    }

    /// Which kind of number the type holds, if any.
    pub fn number(&self, unit: usize, ty: &Type) -> Option<Number> {
        let Type::Named(name) = self.resolve(unit, ty) else { return None };
        match name.rsplit(' ').next()? {
            "real" | "double" | "float" => Some(Number::Real),
            "integer" | "int" | "long" | "short" | "char" | "signed" | "unsigned" | "_Bool" => {
                Some(Number::Integer)
            }
            _ => name.starts_with("enum ").then_some(Number::Integer),
        }
    }

    /// The members of a struct or a union; none for another type.
    pub fn members(&self, unit: usize, ty: &Type) -> &[Declarator] {
        match self.resolve(unit, ty) {
            Type::Named(name) => self.scopes[unit].records.get(&name).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    /// The types of the numbers and pointers that an object is made of.
    pub fn scalars(&self, unit: usize, ty: &Type) -> BTreeSet<Type> {
        match (self.resolve(unit, ty), self.members(unit, ty)) {
            (Type::Array(element, _), _) => self.scalars(unit, &element),
            (Type::Pointer(_), _) => [Type::any_pointer()].into(),
            (scalar, []) => [scalar].into(),
            (_, members) => members.iter().flat_map(|own| self.scalars(unit, &own.ty)).collect(),
        }
    }

    /// WP warns of a cast between pointers only if it sees their targets as differently laid out. It
    /// takes all pointers for alike, and knows nothing of padding.
    pub fn is_cast_unnoticed(&self, unit: usize, from: &Type, to: &Type) -> bool {
        let is_plain = |ty: &Type| {
            let scalars = self.scalars(unit, ty);
            scalars.len() == 1 && !scalars.contains(&Type::any_pointer())
        };
        let is_void = |ty: &Type| self.resolve(unit, ty) == Type::Named("void".into());
        let is_left_to_wp = is_void(from) || is_void(to) || (is_plain(from) && is_plain(to));
        !(is_left_to_wp || self.starts_with(unit, from, to) || self.starts_with(unit, to, from))
    }

    /// An object of one type is of the other, or begins with a member or an element that is.
    fn starts_with(&self, unit: usize, whole: &Type, first: &Type) -> bool {
        self.is_same(unit, whole, first)
            || match (self.resolve(unit, whole), self.members(unit, whole).first()) {
                (Type::Array(element, _), _) => self.starts_with(unit, &element, first),
                (_, member) => member.is_some_and(|own| self.starts_with(unit, &own.ty, first)),
            }
    }

    fn is_same(&self, unit: usize, one: &Type, other: &Type) -> bool {
        match (self.resolve(unit, one), self.resolve(unit, other)) {
            (Type::Pointer(one), Type::Pointer(other))
            | (Type::Function(one), Type::Function(other)) => self.is_same(unit, &one, &other),
            (Type::Array(one, length), Type::Array(other, same)) => {
                length == same && self.is_same(unit, &one, &other)
            }
            (one, other) => one == other,
        }
    }

    /// A variable at file scope. Frama-C moves static locals there.
    pub fn global(&self, unit: usize, name: &str) -> Option<&Declarator> {
        self.scopes[unit].variables.get(name)
    }

    /// A global that is not known to be constant.
    pub fn mutable_global(&self, unit: usize, name: &str) -> Option<&Declarator> {
        self.global(unit, name).filter(|own| !own.has_const() || own.sort.contains('*'))
    }

    /// The value of a constant of an enumeration, which Frama-C always prints.
    pub fn enumerator(&self, unit: usize, name: &str) -> Option<Term> {
        self.declared(unit, name).find_map(|at| {
            let (outline, item) = self.item(at);
            let found = matches!(item.what, What::Declaration)
                .then(|| declaration::read(outline, &item.tokens))?;
            let parts =
                outline.arguments(found.members.filter(|_| found.base.starts_with("enum"))?);
            let own = parts.into_iter().find(|part| outline.word(part.start) == name)?;
            term::read(outline, &(own.len() > 2).then_some(own.start + 2..own.end)?).ok()
        })
    }

    /// The parameters of a function, then its locals. Frama-C gives no two of them one name.
    pub fn variables(&self, function: FunctionId) -> Vec<Declarator> {
        let found = &self.functions[function];
        let (outline, declared) = self.declaration(found.definition.unwrap_or(self.home(function)));
        let mut variables = declared.parameters.clone();
        for statement in self.statements(function).iter().flat_map(|body| body.all()) {
            if let StatementKind::Declaration(tokens) = &statement.kind {
                variables.extend(declaration::read(outline, tokens).declarators);
            }
        }
        variables
    }

    pub fn result_type(&self, function: FunctionId) -> Option<Type> {
        let (outline, declared) = self.declaration(self.home(function));
        match declaration::read(outline, &declared.prototype).declarators.pop()?.ty {
            Type::Function(result) => Some(*result),
            _ => None,
        }
    }
}

/// The names in scope at some point of a unit.
pub struct Typing<'a> {
    pub program: &'a Program,
    pub unit: usize,
    /// Parameters, locals and bound variables, innermost last.
    pub locals: Vec<(String, Option<Type>)>,
}

impl<'a> Typing<'a> {
    /// Inside a function and its contract.
    pub fn of(program: &'a Program, function: FunctionId) -> Self {
        let variables = program.variables(function).into_iter();
        let mut locals: Vec<_> = variables.map(|found| (found.name, Some(found.ty))).collect();
        locals.push(("\\result".into(), program.result_type(function)));
        Self { program, unit: program.functions[function].unit(), locals }
    }

    pub fn is_local(&self, name: &str) -> bool {
        self.locals.iter().any(|(own, _)| own == name)
    }

    /// Brings into scope what a binder or a `\let` binds, and gives the number of names before.
    pub fn enter(&mut self, term: &Term) -> usize {
        let before = self.locals.len();
        match &term.head {
            Head::Bind(_, variables) => self.locals.extend(
                variables.iter().map(|found| (found.name.clone(), Some(Type::parse(&found.sort)))),
            ),
            Head::Let(name) => self.locals.push((name.clone(), self.type_of(&term.args[0]))),
            _ => {}
        }
        before
    }

    /// The resolved type of a variable, a location, a call, a cast or a pointer. Numbers that are
    /// computed have none here. A set has the type of its members.
    pub fn type_of(&self, term: &Term) -> Option<Type> {
        let Self { program, unit, .. } = *self;
        let ty = match (&term.head, &term.args[..]) {
            (Head::Name(name), _) => match self.locals.iter().rfind(|(own, _)| own == name) {
                Some((_, ty)) => ty.clone()?,
                None => program
                    .global(unit, name)
                    .map(|found| found.ty.clone())
                    .or_else(|| self.result_of(name))?,
            },
            (Head::Call(name, _), _) => self.result_of(name)?,
            (Head::Apply, [callee, ..]) => match self.type_of(callee)? {
                Type::Function(result) => *result,
                _ => return None,
            },
            (Head::Literal(text), _) if text.starts_with('"') => {
                Type::Pointer(Type::Named("char".into()).into())
            }
            (Head::Cast(sort), _) => Type::parse(sort),
            (Head::Prefix("&"), [inner]) => Type::Pointer(self.type_of(inner)?.into()),
            (Head::Prefix("*") | Head::Index, [inner, ..]) => self.target(inner)?,
            (Head::Member(access, name), [inner]) => {
                let record =
                    if *access == "." { self.type_of(inner)? } else { self.target(inner)? };
                program.members(unit, &record).iter().find(|found| found.name == *name)?.ty.clone()
            }
            (Head::Infix("+" | "-"), [left, right]) => {
                match (self.target(left), self.target(right)) {
                    (Some(target), None) | (None, Some(target)) => Type::Pointer(target.into()),
                    _ => return None,
                }
            }
            (Head::At(_) | Head::Set, [inner, ..]) | (Head::If, [_, inner, _]) => {
                self.type_of(inner)?
            }
            (Head::Form(template), [inner, ..]) if template.contains("\\with") => {
                self.type_of(inner)?
            }
            _ => return None,
        };
        Some(program.resolve(unit, &ty))
    }

    /// What a pointer points to, or the type of an array's elements.
    pub fn target(&self, term: &Term) -> Option<Type> {
        match self.type_of(term)? {
            Type::Pointer(target) | Type::Array(target, _) => {
                Some(self.program.resolve(self.unit, &target))
            }
            _ => None,
        }
    }

    /// The result of a C function or a logic function.
    fn result_of(&self, name: &str) -> Option<Type> {
        let logic =
            self.program.declared(self.unit, name).find_map(|at| match self.program.item(at) {
                (outline, crate::syntax::Item { what: What::Logic(logic), .. }) => {
                    Some(Type::parse(&outline.flat(&logic.result)))
                }
                _ => None,
            });
        logic.or_else(|| self.program.result_type(self.program.function(self.unit, name)?))
    }
}
