//! A goal that a run has shown false: the claim is wrong, or the contract lets in too much.

use super::case::Case;
use super::flow::Names;
use super::written::{listed, values};
use crate::diagnosis::{Cause, Diagnosis};
use crate::syntax::ClauseKind;
use crate::trust::{Answer, GoalTarget};

pub fn examine(case: &Case) -> Option<Diagnosis> {
    let failure = case.goal.failure.as_ref().filter(|_| case.goal.answer == Answer::False)?;
    let what = failure.reason.strip_prefix("it is false: ");
    let text = match (&failure.counterexample[..], what) {
        ([], None) => "It is false.".into(),
        ([], Some(what)) => format!("It is false: {what}."),
        (input, None) => format!("It is false for {}.", values(input)),
        (input, Some(what)) => format!("It is false for {}: {what}.", values(input)),
    };
    let found = precondition(case, &text);
    found.or_else(|| Some(case.found(Cause::False, None, text, Vec::new())))
}

/// The inputs of the function that the goal depends on.
pub fn inputs(case: &Case) -> Names {
    let Some((_, found, _)) = case.function.and_then(|own| case.program.body(own)) else {
        return Names::new();
    };
    let unit = case.entries.list[case.entry].unit;
    let is_input = |name: &&String| {
        found.parameters.iter().any(|own| own.name == **name)
            || case.program.global(unit, name).is_some_and(|own| !own.has_const())
    };
    case.names.iter().filter(is_input).cloned().collect()
}

/// Those of them that no `requires` speaks of.
pub fn free_inputs(case: &Case) -> Names {
    let requires =
        case.function.iter().flat_map(|&own| case.program.contract(own, ClauseKind::Requires));
    &inputs(case) - &case.named_by(requires.map(|(claim, ..)| claim))
}

/// A run-time error or a wrong call is put down to the contract where that says nothing of an
/// input that it depends on, or where no loop stands between the input and the error.
pub fn precondition(case: &Case, evidence: &str) -> Option<Diagnosis> {
    let is_hazard = case.callee().is_some()
        || (case.goal.target == GoalTarget::Safety && case.goal.name.contains("_rte_"));
    let blamed = match free_inputs(case) {
        free if free.is_empty() && case.loops().next().is_none() => inputs(case),
        free => free,
    };
    let function = case.function.filter(|_| is_hazard && !blamed.is_empty())?;
    let at = case.place().map(|at| format!(" on line {}", at.line)).unwrap_or_default();
    let text = format!(
        "{evidence} The contract allows that: it needs a `requires` on {}, or the code{at} a check.",
        listed(&case.user_names(&blamed))
    );
    let place = case.labels.functions[function].place.clone();
    Some(case.found(Cause::Precondition, Some(place), text, Vec::new()))
}
