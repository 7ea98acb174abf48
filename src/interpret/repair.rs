//! Changes a state so that a formula is more likely to hold. The formula is evaluated afterwards,
//! so nothing here needs to be exact.

use std::collections::BTreeSet;

use super::arithmetic::binary;
use super::logic::only_one;
use super::memory::Cell;
use super::quantifier::Quantifier;
use super::state::{Scope, State};
use super::trial::Rounding;
use super::value::{Known, Outcome, Stop, Value};
use crate::syntax::term::{Bindings, FORALL, Head, Term};

/// What a repair may change.
pub enum Freedom<'c> {
    /// An input, but for the cells that were given. Its arrays are the blocks from `heap` on.
    Input {
        heap: usize,
        kept: &'c BTreeSet<Cell>,
    },
    Only(&'c BTreeSet<Cell>),
}

impl State<'_> {
    pub fn repair(&mut self, term: &Term, freedom: &Freedom, scope: &mut Scope) {
        if self.holds(term, scope) != Ok(true) {
            // What cannot be repaired is left as it is.
            let _ = self.nested(|state| state.mend(term, freedom, scope));
        }
    }

    fn mend(&mut self, term: &Term, freedom: &Freedom, scope: &mut Scope) -> Outcome<()> {
        match (&term.head, &term.args[..]) {
            (Head::Chain(operators), [left, right]) => {
                return self.mend_relation(left, operators[0], right, freedom, scope);
            }
            (Head::Infix("&&") | Head::Chain(_), _) => {
                term.conjuncts().iter().for_each(|part| self.repair(part, freedom, scope))
            }
            (Head::Infix("==>"), [_, conclusion]) => self.repair(conclusion, freedom, scope),
            (Head::Infix("||"), parts) => {
                let chosen = &parts[self.random.usize(..parts.len())];
                self.repair(chosen, freedom, scope);
            }
            (Head::Bind(..), _) => {
                self.mend_instances(term, &Quantifier::read(term).known()?, 0, freedom, scope)
            }
            (Head::Call(name, _), [set]) if name.starts_with("\\valid") => {
                let Freedom::Input { heap, .. } = *freedom else { return Ok(()) };
                for at in self.pointees(set, scope)? {
                    self.grow(&at, heap, 1)?;
                }
            }
            (Head::Call(name, labels), args) if labels.len() < 2 => {
                let symbols = self.symbols(name);
                let symbol = only_one(&symbols, args.len()).known()?;
                let names = symbol.parameters.iter().map(|(name, _)| name.clone());
                let bindings: Bindings = names.zip(args.iter().cloned()).collect();
                let unfolded = symbol.definition.as_ref().known()?.substitute(&bindings);
                self.spend(unfolded.subterms().len())?;
                self.repair(&unfolded, freedom, scope);
            }
            _ => {}
        }
        Ok(())
    }

    /// Repairs every instance of a `\forall`, or one of an `\exists`.
    fn mend_instances(
        &mut self,
        term: &Term,
        quantifier: &Quantifier,
        next: usize,
        freedom: &Freedom,
        scope: &mut Scope,
    ) {
        let Some(variable) = quantifier.variables.get(next) else {
            return self.repair(quantifier.body, freedom, scope);
        };
        let mut values = self.candidates(quantifier, next, scope).0;
        if !matches!(term.head, Head::Bind(FORALL, _)) {
            values = Vec::from_iter(self.random.choice(values));
        }
        for value in values {
            if self.spend(1).is_ok() {
                self.binding(&variable.name, value, scope, |state, scope| {
                    state.mend_instances(term, quantifier, next + 1, freedom, scope)
                });
            }
        }
    }

    /// Sets one side, by preference the right one, to a value near the other.
    fn mend_relation(
        &mut self,
        left: &Term,
        operator: &str,
        right: &Term,
        freedom: &Freedom,
        scope: &mut Scope,
    ) -> Outcome<()> {
        let slack = [0, 0, 1, 2][self.random.usize(..4)];
        let gap = match operator {
            "==" => 0,
            "<=" => slack,
            "<" | "!=" => slack + 1,
            ">=" => -slack,
            ">" => -slack - 1,
            _ => return Err(Stop::Unknown),
        };
        let mut sides = [(right, left, gap), (left, right, -gap)];
        if self.trial.seed % 5 == 4 && self.random.bool() {
            sides.reverse();
        }
        let mut tries = sides.into_iter();
        tries.any(|(target, source, gap)| {
            self.set_near(target, source, gap, freedom, scope).is_ok()
        });
        Ok(())
    }

    fn set_near(
        &mut self,
        target: &Term,
        source: &Term,
        gap: i128,
        freedom: &Freedom,
        scope: &mut Scope,
    ) -> Outcome<()> {
        let at = self.locate(target, scope)?;
        let cell = (at.block.index, at.offset as usize);
        let is_free = match freedom {
            Freedom::Input { kept, .. } => !kept.contains(&cell),
            Freedom::Only(cells) => cells.contains(&cell),
        };
        is_free.then_some(()).known()?;
        let value =
            binary(&self.evaluate(source, scope)?, "+", &Value::exact(gap), Rounding::Never)?;
        let value = self.cast(value, &at.shape)?;
        self.memory.store(&at, value)
    }
}
