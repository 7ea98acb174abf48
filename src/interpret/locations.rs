//! ACSL's sets: of numbers, of pointers, and of the objects that an `assigns` clause names.

use std::collections::BTreeSet;

use super::arithmetic::binary;
use super::expression::field;
use super::memory::Cell;
use super::shape::MOST_CELLS;
use super::state::{Scope, State};
use super::trial::Rounding;
use super::value::{Known, Location, Outcome, Stop, Value};
use crate::syntax::term::{Head, Term};

/// Frama-C's print of `(..)`.
const EVERY_INDEX: &str = "(..)";

fn is_set(term: &Term) -> bool {
    let is_own = matches!(term.head, Head::Infix("..") | Head::Set | Head::Form(_))
        || term.callee() == Some("\\union");
    is_own || (term.callee().is_none() && term.args.iter().any(is_set))
}

impl State<'_> {
    pub fn members(&mut self, set: &Term, scope: &mut Scope) -> Outcome<Vec<Value>> {
        let members = match (&set.head, &set.args[..]) {
            _ if !is_set(set) => vec![self.address(set, scope)?],
            (Head::Infix(".."), [low, high]) => {
                let low = self.evaluate(low, scope)?.integer()?;
                let high = self.evaluate(high, scope)?.integer()?;
                (high.saturating_sub(low) < MOST_CELLS as i128).then_some(()).known()?;
                (low..=high).map(Value::exact).collect()
            }
            (Head::Set | Head::Call(..), parts) => {
                let parts = parts.iter().map(|part| self.members(part, scope));
                parts.collect::<Outcome<Vec<_>>>()?.concat()
            }
            (Head::Infix("+"), [left, right]) => self.shifted(left, right, scope)?,
            (Head::Prefix("&"), [inner]) => {
                self.objects(inner, scope)?.into_iter().map(Value::Pointer).collect()
            }
            (Head::At(label), [inner]) => {
                self.at(label, scope, |own, at| own.members(inner, at))?
            }
            _ => {
                let objects = self.objects(set, scope)?;
                objects.iter().map(|at| self.seen(scope).load(at)).collect::<Outcome<_>>()?
            }
        };
        self.spend(members.len())?;
        Ok(members)
    }

    fn shifted(&mut self, left: &Term, right: &Term, scope: &mut Scope) -> Outcome<Vec<Value>> {
        let mut sums = Vec::new();
        for start in self.members(left, scope)? {
            let counts = match (&right.head, &start) {
                (Head::Form(form), Value::Pointer(at)) if form == EVERY_INDEX => {
                    self.every_index(at, scope)?
                }
                _ => self.members(right, scope)?,
            };
            for count in counts {
                sums.push(binary(&start, "+", &count, Rounding::Never)?);
            }
        }
        Ok(sums)
    }

    /// The indices that cover a pointer's block and one object more on each side.
    fn every_index(&self, at: &Location, scope: &Scope) -> Outcome<Vec<Value>> {
        let (cells, size) =
            (self.seen(scope).block(at.block)?.cells.len() as i64, at.shape.cells() as i64);
        let is_plain = at.extent.is_none() && (0..=cells).contains(&at.offset);
        let indices = -at.offset / size - 1..=(cells - at.offset) / size;
        is_plain.then(|| indices.map(|index| Value::exact(index.into())).collect()).known()
    }

    /// What a set of pointers leads to.
    pub fn pointees(&mut self, set: &Term, scope: &mut Scope) -> Outcome<Vec<Location>> {
        let members = self.members(set, scope)?.into_iter();
        members
            .map(|own| if let Value::Pointer(at) = own { Ok(at) } else { Err(Stop::Unknown) })
            .collect()
    }

    fn objects(&mut self, set: &Term, scope: &mut Scope) -> Outcome<Vec<Location>> {
        match (&set.head, &set.args[..]) {
            _ if !is_set(set) => Ok(vec![self.locate(set, scope)?]),
            (Head::Prefix("*"), [pointers]) => self.pointees(pointers, scope),
            (Head::Index, [array, indices]) => {
                self.pointees(&Term::infix(array.clone(), "+", indices.clone()), scope)
            }
            (Head::Member(access, name), [inner]) => {
                let records = if *access == "." {
                    self.objects(inner, scope)
                } else {
                    self.pointees(inner, scope)
                };
                records?.iter().map(|record| field(record, name)).collect()
            }
            _ => Err(Stop::Unknown),
        }
    }

    /// The cells that the locations of an `assigns` or a `loop assigns` cover.
    pub fn footprint<'t>(
        &mut self,
        locations: impl IntoIterator<Item = &'t Term>,
        scope: &mut Scope,
    ) -> Outcome<BTreeSet<Cell>> {
        let mut cells = BTreeSet::new();
        for location in locations {
            if !matches!(location.as_name(), Some("\\nothing" | "\\result")) {
                for at in self.objects(location, scope)? {
                    self.spend(at.shape.cells())?;
                    cells.extend(
                        (at.offset.max(0)..at.end()).map(|own| (at.block.index, own as usize)),
                    );
                }
            }
        }
        Ok(cells)
    }
}
