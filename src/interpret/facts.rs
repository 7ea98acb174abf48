//! Lemmas as things to try, and axioms as limits on the input.

use std::rc::Rc;

use super::code::{Code, Local, parse};
use super::memory::Access;
use super::shape::Shape;
use super::show;
use super::state::{Dialect, Scope, State};
use super::value::Value;
use crate::program::{FactId, Follow, Program};
use crate::syntax::term::{Sequent, Term};
use crate::syntax::{LogicKind, What};

/// An axiom that only describes symbols with no definition cannot rule out a state, and what
/// depends on those symbols is unknown anyway.
pub fn may_constrain(program: &Program, fact: FactId) -> bool {
    let (logic, item) = (program.logic(fact).1, program.facts[fact].item);
    let is_assumed =
        matches!(logic.kind, LogicKind::Axiom | LogicKind::AdmitLemma | LogicKind::Invariant);
    if !is_assumed
        || program.facts[fact].library
        || (logic.labels.is_empty() && logic.kind != LogicKind::Invariant)
    {
        return false;
    }
    let reach = program.reach(&[item], Follow::Names);
    let mut reach = reach.iter().map(|&at| program.item(at).1);
    let mut names = reach.clone().flat_map(|own| &own.names);
    names.any(|name| program.global(item.unit, name).is_some())
        || !reach.any(|own| {
            matches!(&own.what, What::Logic(own) if own.kind == LogicKind::Symbol && own.formula.is_empty())
        })
}

pub fn statement(program: &Program, fact: FactId) -> (Term, Vec<String>) {
    let (outline, logic) = program.logic(fact);
    let labels = outline.words(&logic.labels).map(|(_, word)| word.to_string());
    (parse(outline, &logic.formula), labels.collect())
}

/// The variables of a lemma are the parameters of a function with no body.
pub fn lemma_code(state: &mut State, sequent: &Sequent) -> Code {
    let variables = sequent.variables.iter().map(|variable| Local {
        name: variable.name.clone(),
        shape: state.shapes.parse(&variable.sort),
        scope: 0..usize::MAX,
    });
    Code { variables: variables.collect(), parameters: sequent.variables.len(), ..Code::default() }
}

/// The first label is the input. Each other is that with at most one number changed in each array.
pub fn lemma_scope(state: &mut State, labels: &[String], heap: usize) -> Scope {
    let mut states = Vec::new();
    for label in labels {
        let mut memory = state.memory.clone();
        for index in (heap..memory.blocks.len()).filter(|_| !states.is_empty()) {
            let block = memory.block_mut(index);
            if !block.cells.is_empty() && block.access == Access::Free && block.shape.cells() == 1 {
                let offset = state.random.usize(..block.cells.len());
                block.cells[offset] = state.number(&block.shape);
            }
        }
        states.push((label.clone(), Rc::new(memory)));
    }
    // They are values in ACSL: they have no address, and are the same in every state.
    let (code, base) = (state.frame().code.clone(), state.frame().base);
    let mut scope = Scope::new(Dialect::Global, states);
    for (variable, block) in code.variables.iter().zip(base..) {
        let is_array = matches!(variable.shape, Shape::Array(..));
        let value = state.memory.load(&state.memory.start(block)).ok().filter(|_| !is_array);
        scope.bound.push((variable.name.clone(), value.unwrap_or(Value::Missing)));
    }
    scope
}

/// How the later states of a lemma differ from its first.
pub fn state_differences(state: &State, scope: &Scope) -> String {
    let mut differences = Vec::new();
    for (label, memory) in scope.labels.iter() {
        for cell @ (block, offset) in memory.changes_since(&state.memory) {
            let value = show::number(&memory.blocks[block].cells[offset]);
            differences
                .extend(value.map(|own| format!("{} = {own} at {label}", state.cell_name(cell))));
        }
    }
    differences.join(", ")
}
