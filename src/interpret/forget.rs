//! Goes on from a state that the annotations allow but the code does not reach. If a claim then
//! fails, those annotations say too little for its proof.

use std::collections::BTreeSet;

use super::arithmetic::{binary, convert, widen};
use super::contract::of_kind;
use super::memory::{Cell, Memory};
use super::repair::Freedom;
use super::shape::Shape;
use super::show;
use super::state::State;
use super::trial::Rounding;
use super::value::{Known, Outcome, Stop, Value};
use crate::syntax::ClauseKind;
use crate::syntax::term::Head;

const TRIES: usize = 6;
const GUESSES: usize = 30;

impl State<'_> {
    /// Another number of the same type, mostly a near one.
    fn vary(&mut self, value: &Value) -> Value {
        let shape = match value {
            Value::Int(_, kind) => Shape::Int(*kind),
            Value::Real(_, precision) => Shape::Real(*precision),
            _ => return value.clone(),
        };
        let step = match (self.random.u8(..8), &shape) {
            (0, Shape::Int(kind)) if kind.range().1 < i128::MAX => {
                return Value::Int(kind.range().1, *kind);
            }
            (0..=2, _) => return self.number(&shape),
            _ => Value::exact([-2, -1, 1, 2][self.random.usize(..4)]),
        };
        let sum = binary(&widen(value.clone()), "+", &step, Rounding::Never);
        sum.and_then(|sum| convert(&sum, &shape, self.machine.rounding)).unwrap_or(value.clone())
    }

    /// Changes one or two of the cells.
    fn disturb(&mut self, cells: &BTreeSet<Cell>) {
        for _ in 0..self.random.usize(1..=2) {
            if let Some(&(block, offset)) = self.random.choice(cells)
                && let Some(old) =
                    self.memory.blocks.get(block).and_then(|own| own.cells.get(offset))
            {
                self.memory.block_mut(block).cells[offset] = self.vary(&old.clone());
            }
        }
    }

    fn note_changes(&mut self, before: &Memory) {
        for cell @ (block, offset) in self.memory.changes_since(before) {
            let value = show::number(&self.memory.blocks[block].cells[offset]);
            let change = value.map(|value| (self.cell_name(cell), value));
            self.findings.forgotten.extend(change);
        }
    }

    pub fn forget_loop(&mut self, number: usize) {
        if !self.findings.forgotten.is_empty() || self.random.bool() {
            return;
        }
        let (code, before) = (self.frame().code.clone(), self.memory.clone());
        let (clauses, mut scope) = (&code.loops[number], self.loop_scope(number));
        let Ok(Some(cells)) = self.allowed(clauses, ClauseKind::LoopAssigns, &mut scope) else {
            return;
        };
        for _ in 0..TRIES {
            self.disturb(&cells);
            for clause in of_kind(clauses, ClauseKind::Invariant) {
                self.repair(&clause.terms[0], &Freedom::Only(&cells), &mut scope);
            }
            let changes = self.memory.changes_since(&before);
            let allowed = self.allowed(clauses, ClauseKind::LoopAssigns, &mut scope).ok().flatten();
            let entry = self.frame().loops[number].entry.clone();
            let mut since_entry = self.memory.changes_since(&entry).into_iter();
            if !changes.is_empty()
                && allowed.is_some_and(|allowed| since_entry.all(|cell| allowed.contains(&cell)))
                && self.are_met(clauses, ClauseKind::Invariant, &mut scope) == Ok(true)
            {
                self.note_changes(&before);
                self.frame().loops[number].current = self.memory.clone().into();
                self.measure(number);
                return;
            }
            self.memory = before.clone();
        }
    }

    /// The cells that the function of the last frame says that it may write.
    fn writable(&mut self) -> Outcome<BTreeSet<Cell>> {
        let (code, mut scope) = (self.frame().code.clone(), self.annotation_scope());
        let allowed = self.at("Pre", &mut scope, |state, scope| {
            state.allowed(&code.contract, ClauseKind::Assigns, scope)
        });
        Ok(allowed?.unwrap_or_default())
    }

    fn keeps_contract(&mut self, result: &Value) -> Outcome<bool> {
        let (code, mut scope) = (self.frame().code.clone(), self.post_scope(result));
        self.are_met(&code.contract, ClauseKind::Ensures, &mut scope)
    }

    pub fn forget_call(&mut self, name: &str, result: Value) -> Value {
        let (before, cells) = (self.memory.clone(), self.writable().unwrap_or_default());
        for _ in 0..if self.findings.forgotten.is_empty() { TRIES } else { 0 } {
            let keeps_result = !cells.is_empty() && self.random.bool();
            let other = if keeps_result { result.clone() } else { self.vary(&result) };
            if other == result {
                self.disturb(&cells);
            }
            if self.keeps_contract(&other) == Ok(true) {
                self.note_changes(&before);
                let shown = show::number(&other).filter(|_| other != result);
                self.findings
                    .forgotten
                    .extend(shown.map(|own| (format!("the result of {name}"), own)));
                return other;
            }
            self.memory = before.clone();
        }
        result
    }

    /// An outcome of a function with no body that its contract allows.
    pub fn guess_call(&mut self, name: &str) -> Outcome<Value> {
        let (code, cells) = (self.frame().code.clone(), self.writable()?);
        if matches!(name, "exit" | "abort") {
            return Err(Stop::Rejected);
        }
        let mut stated = Vec::new();
        for clause in of_kind(&code.contract, ClauseKind::Ensures) {
            for part in clause.terms[0].subterms() {
                if let (Head::Chain(_), [left, right]) = (&part.head, &part.args[..])
                    && left.as_name() == Some("\\result")
                {
                    let mut scope = self.post_scope(&Value::Missing);
                    stated.extend(self.evaluate(right, &mut scope));
                }
            }
        }
        for _ in 0..GUESSES {
            let result = match (&code.result, self.random.choice(&stated)) {
                (None, _) => Value::Missing,
                (Some(shape), Some(value)) if self.random.bool() => {
                    self.cast(value.clone(), shape)?
                }
                (Some(shape), _) => {
                    Some(self.number(shape)).filter(|own| *own != Value::Missing).known()?
                }
            };
            self.disturb(&cells);
            let mut scope = self.post_scope(&result);
            for clause in of_kind(&code.contract, ClauseKind::Ensures) {
                self.repair(&clause.terms[0], &Freedom::Only(&cells), &mut scope);
            }
            if self.keeps_contract(&result)? {
                return Ok(result);
            }
        }
        Err(Stop::Rejected)
    }
}
