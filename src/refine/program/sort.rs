//! Enough of C's and ACSL's types to tell which terms fit which parameters.

use super::{Kind, Program};
use crate::syntax::term::{Head, Term, Variable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Integer,
    Real,
    /// A pointer or an array, with the type of what it holds.
    Pointer(String),
    Named(String),
}

impl Sort {
    pub fn of(text: &str) -> Self {
        let words: Vec<&str> = text.split_whitespace().filter(|word| *word != "const").collect();
        let text = words.join(" ");
        if let Some((element, sizes)) = text.split_once('[') {
            return Self::Pointer(format!(
                "{element}{}",
                sizes.split_once(']').map_or("", |(_, rest)| rest)
            ));
        }
        if let Some(element) = text.strip_suffix('*') {
            return Self::Pointer(element.trim_end().into());
        }
        let is_integer = |word: &&str| {
            [
                "int",
                "integer",
                "long",
                "short",
                "char",
                "unsigned",
                "signed",
                "enum",
                "size_t",
                "size_type",
            ]
            .contains(word)
                || (word.contains("int") && word.ends_with("_t"))
        };
        if words.iter().any(|word| ["double", "float", "real"].contains(word)) {
            Self::Real
        } else if words.iter().any(is_integer) {
            Self::Integer
        } else {
            Self::Named(text)
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer | Self::Real)
    }
}

impl Program {
    /// The sort of a term, where `scope` lists the variables with the innermost last.
    pub fn sort_of(&self, term: &Term, scope: &[Variable]) -> Option<Sort> {
        let of = |term: &Term| self.sort_of(term, scope);
        match (&term.head, term.args.as_slice()) {
            (Head::Literal(text), _) => {
                Some(if text.contains('.') { Sort::Real } else { Sort::Integer })
            }
            (Head::Name(name), _) => {
                match scope.iter().rev().chain(&self.globals).find(|v| v.name == *name) {
                    Some(variable) => Some(Sort::of(&variable.sort)),
                    None => self.constant(name),
                }
            }
            (Head::Call(name, _), _) => self.named(name).next().map(|entry| Sort::of(&entry.sort)),
            (Head::Cast(sort), _) => Some(Sort::of(sort)),
            (Head::Index, [array, _]) | (Head::Prefix("*"), [array]) => match of(array)? {
                Sort::Pointer(element) => Some(Sort::of(&element)),
                _ => None,
            },
            (Head::Member(_, member), [whole]) => {
                let (Sort::Named(name) | Sort::Pointer(name)) = of(whole)? else { return None };
                let members = self.structures.get(name.trim_start_matches("struct "))?;
                members
                    .iter()
                    .find(|known| known.name == *member)
                    .map(|known| Sort::of(&known.sort))
            }
            (Head::Infix("+" | "-" | "*" | "/" | "%"), [left, right])
            | (Head::If, [_, left, right]) => match (of(left)?, of(right)?) {
                (Sort::Integer, other) | (other, _) => Some(other),
            },
            (Head::Prefix("-" | "+") | Head::At(_), [inner]) => of(inner),
            _ => None,
        }
    }

    /// The sort of a logic constant, a macro, or a name in capitals such as an enumerator.
    fn constant(&self, name: &str) -> Option<Sort> {
        if let Some(entry) = self
            .named(name)
            .find(|entry| matches!(entry.kind, Kind::Definition | Kind::Declaration))
        {
            return Some(Sort::of(&entry.sort));
        }
        let in_capitals = name.len() > 1 && name == name.to_uppercase();
        if !self.macros.defines(name) && !in_capitals {
            return None;
        }
        let value = self.macros.expand(&Term::name(name), |_| true);
        if let Some(global) =
            self.globals.iter().find(|global| value.as_name() == Some(&global.name))
        {
            return Some(Sort::of(&global.sort));
        }
        let is_real =
            |part: &&Term| matches!(&part.head, Head::Literal(text) if text.contains('.'));
        Some(if value.subterms().iter().any(is_real) { Sort::Real } else { Sort::Integer })
    }

    /// An integer that is a constant also fits a real parameter.
    pub fn fits(&self, term: &Term, sort: &Sort, scope: &[Variable]) -> bool {
        let is_variable = |name: &&str| scope.iter().chain(&self.globals).any(|v| v.name == *name);
        match self.sort_of(term, scope) {
            Some(Sort::Integer) if *sort == Sort::Real => {
                !term.free_names().iter().any(is_variable)
            }
            found => found.as_ref() == Some(sort),
        }
    }
}
