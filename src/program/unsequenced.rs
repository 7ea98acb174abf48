//! Sifts Frama-C's warnings that an expression changes something and also uses it.
//!
//! Frama-C takes any two places behind pointers for overlapping, and so warns of `s->a[s->top++] = v`.
//! Its warning lists what each part of the expression writes and reads, which are compared again here.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::exposure::may_overlap;
use super::footprint::Footprint;
use super::ids::FunctionId;
use super::model::Program;
use super::separation::base;
use super::types::Typing;
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{Language, Outline, Type};

#[derive(Clone, Serialize, Deserialize)]
pub struct Unsequenced {
    pub line: usize,
    /// It has a comment `/* writes <- reads */` for each part.
    pub warning: String,
}

struct Part {
    writes: Vec<Term>,
    reads: Vec<Term>,
}

struct Places<'a> {
    typing: Typing<'a>,
    footprints: &'a [&'a Footprint],
    are_apart: &'a dyn Fn(&Term, &Term) -> bool,
}

impl Program {
    /// The first line where the parts may really meet. `footprints` are the function's own, and
    /// `are_apart` tells the pointers that its preconditions separate.
    pub fn unsequenced(
        &self,
        function: FunctionId,
        footprints: &[&Footprint],
        are_apart: &dyn Fn(&Term, &Term) -> bool,
    ) -> Option<usize> {
        let is_harmless = |own: &Unsequenced| {
            let places = Places { typing: Typing::of(self, function), footprints, are_apart };
            parts(&own.warning).is_some_and(|parts| places.are_independent(&parts))
        };
        let mut warnings = self.functions[function].unsequenced.iter();
        warnings.find(|own| !is_harmless(own)).map(|own| own.line)
    }
}

/// Nothing unless the whole warning is understood.
fn parts(warning: &str) -> Option<Vec<Part>> {
    let part = |text: &str| {
        let (writes, reads) = text.split_once("*/")?.0.split_once("<-")?;
        Some(Part { writes: places(writes)?, reads: places(reads)? })
    };
    let parts: Vec<Part> = warning.split("/*").skip(1).map(part).collect::<Option<_>>()?;
    (parts.len() > 1).then_some(parts)
}

/// Spaces outside brackets part one place from the next.
fn places(list: &str) -> Option<Vec<Term>> {
    let mut depth = 0;
    let is_gap = |letter: char| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        depth == 0 && letter.is_whitespace()
    };
    let read = |text: &str| {
        let outline = Outline::lex("", text, Language::C);
        term::read(&outline, &(0..outline.tokens.len())).ok()
    };
    list.split(is_gap).filter(|text| !text.is_empty()).map(read).collect()
}

impl Places<'_> {
    fn are_independent(&self, parts: &[Part]) -> bool {
        parts.iter().enumerate().all(|(at, part)| {
            let others = parts[..at].iter().chain(&parts[at + 1..]);
            let mut used = others.flat_map(|other| other.writes.iter().chain(&other.reads));
            used.all(|used| part.writes.iter().all(|written| self.are_disjoint(written, used)))
        })
    }

    fn are_disjoint(&self, one: &Term, other: &Term) -> bool {
        let Some((one_type, other_type)) = self.typing.type_of(one).zip(self.typing.type_of(other))
        else {
            return false;
        };
        let differ_in_name = name(one).zip(name(other)).is_some_and(|(one, other)| {
            one != other
                && !self.member_names(&one_type).contains(other)
                && !self.member_names(&other_type).contains(one)
        });
        let (one, other) = (holder(one), holder(other));
        differ_in_name
            || !self.may_share_a_scalar(&one_type, &other_type)
            || (one != other
                && (self.is_private(&one)
                    || self.is_private(&other)
                    || (self.are_apart)(&one, &other)))
    }

    fn may_share_a_scalar(&self, one: &Type, other: &Type) -> bool {
        let [one, other] = [one, other].map(|ty| self.typing.program.scalars(self.typing.unit, ty));
        let may_be = |a: &Type, b: &Type| a == b || may_overlap(a, b) || may_overlap(b, a);
        one.iter().any(|a| other.iter().any(|b| may_be(a, b)))
    }

    /// Those of a struct and of all the structs inside it.
    fn member_names(&self, ty: &Type) -> BTreeSet<&str> {
        let Typing { program, unit, .. } = self.typing;
        if let Type::Array(element, _) = program.resolve(unit, ty) {
            return self.member_names(&element);
        }
        let members = program.members(unit, ty).iter();
        members.flat_map(|own| self.member_names(&own.ty).into_iter().chain([&*own.name])).collect()
    }

    /// It is the address of a local variable that no pointer can lead to.
    fn is_private(&self, holder: &Term) -> bool {
        let variable = holder.args.first().filter(|_| holder.head == Head::Prefix("&"));
        variable.and_then(Term::as_name).is_some_and(|name| {
            self.typing.is_local(name)
                && self.footprints.iter().all(|own| !own.lent.contains_key(name))
        })
    }
}

/// The variable or the member that a place is, or is an element of. To use several members of a union
/// is an assumption of its own.
fn name(place: &Term) -> Option<&str> {
    match &place.head {
        Head::Name(name) | Head::Member(_, name) => Some(name),
        Head::Index => name(place.args.first()?),
        _ => None,
    }
}

/// The pointer through which a place is reached, or the address of the variable that it is in.
/// Frama-C prints `[]` only after a true array.
fn holder(place: &Term) -> Term {
    match (&place.head, &place.args[..]) {
        (Head::Member(".", _) | Head::Index, [whole, ..]) => holder(whole),
        (Head::Member(..) | Head::Prefix("*"), [pointer]) => match base(pointer) {
            Term { head: Head::Prefix("&"), args } => holder(&args[0]),
            pointer => pointer.clone(),
        },
        _ => Term::new(Head::Prefix("&"), vec![place.clone()]),
    }
}
