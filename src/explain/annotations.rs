//! Annotations that a proof needs, and that are not there or do not name what they must.

use super::case::{Case, auto, step};
use super::flow::{Loop, Names, names};
use super::refuted;
use super::written::listed;
use crate::diagnosis::{Cause, Diagnosis, Tactic};
use crate::program::{FunctionId, Place};
use crate::syntax::ClauseKind;
use crate::syntax::term::{Head, Term};
use crate::trust::GoalTarget;

/// Without these clauses WP forgets everything, so they come before any other cause.
pub fn missing(case: &Case) -> Option<Diagnosis> {
    if case.goal.target == GoalTarget::Termination
        && let Some(found) = termination(case)
    {
        return Some(found);
    }
    let mut unframed = case.loops().filter(|own| !own.has(ClauseKind::LoopAssigns)).peekable();
    let first = unframed.peek().copied();
    let mut bare = unframed.filter(|own| !own.has(ClauseKind::Invariant));
    (bare.find_map(|own| unstated(case, own)))
        .or_else(|| first.map(|own| no_loop_assigns(case, own)))
        .or_else(|| no_assigns(case))
}

fn termination(case: &Case) -> Option<Diagnosis> {
    let function = &case.program.functions[case.function?];
    let is_variant = case.goal.name.contains("loop_variant");
    if let Some(own) =
        case.flow.loops.iter().find(|own| !is_variant && !own.has(ClauseKind::Variant))
    {
        let text = "The loop has no `loop variant`, so nothing shows that it ends.".into();
        let steps =
            vec![step(Tactic::Variant, variant(case, own).unwrap_or_default(), Some(own)), auto()];
        return Some(case.found(Cause::LoopVariant, case.loop_place(own), text, steps));
    }
    let has_measure = case.program.contract(case.function?, ClauseKind::Decreases).next().is_some();
    (function.recursive && !has_measure && !is_variant).then(|| {
        let text = format!(
            "{} calls itself and has no `decreases`, so nothing shows that it ends.",
            function.name
        );
        case.found(Cause::LoopVariant, None, text, Vec::new())
    })
}

/// The distance that the condition of a loop keeps positive.
fn variant(case: &Case, own: &Loop) -> Option<String> {
    let Term { head: Head::Chain(operators), args } = own.condition.as_ref()? else { return None };
    let (low, high) = match operators[..] {
        ["<" | "<="] => (&args[0], &args[1]),
        [">" | ">="] => (&args[1], &args[0]),
        _ => return None,
    };
    let distance = Term::infix(high.clone(), "-", low.clone());
    Some(case.user_term(if *low == Term::literal("0") { high } else { &distance }))
}

fn no_loop_assigns(case: &Case, own: &Loop) -> Diagnosis {
    let written = case.user_names(&case.flow.writes(case.program, own));
    let is_plain = case.flow.effects_of(own).all(|effect| {
        effect.target.iter().all(|target| target.as_name().is_some())
            && effect.callee.is_none_or(|callee| case.program.is_pure(callee))
    });
    let locations = match &written[..] {
        _ if !is_plain => String::new(),
        [] => "\\nothing".into(),
        names => names.join(", "),
    };
    let text =
        "The loop has no `loop assigns`, so the proof must assume that it changes everything.";
    let steps = vec![step(Tactic::LoopAssigns, locations, Some(own)), auto()];
    case.found(Cause::LoopAssigns, case.loop_place(own), text.into(), steps)
}

pub fn contract_place(case: &Case, function: FunctionId) -> Option<Place> {
    let mut ensures = case.program.contract(function, ClauseKind::Ensures);
    let label = ensures.next().map(|(claim, ..)| &case.labels.claims[claim]);
    let own = Some(label.unwrap_or(&case.labels.functions[function]).place.clone());
    own.filter(|_| !case.program.functions[function].library)
}

/// A callee with a body and no `assigns` may change any global and any memory.
fn no_assigns(case: &Case) -> Option<Diagnosis> {
    let (program, unit) = (case.program, case.entries.list[case.entry].unit);
    let is_memory =
        |term: &&Term| matches!(term.head, Head::Prefix("*" | "&") | Head::Member("->", _));
    let mut terms = case.terms.iter().chain(case.sources().map(|effect| &effect.source));
    let reads_memory = case.goal.target == GoalTarget::Assigns
        || case.goal.name.contains("loop_assigns")
        || case.names.iter().any(|name| program.global(unit, name).is_some())
        || terms.any(|term| term.subterms().iter().any(is_memory));
    let callee = case.effects().filter_map(|effect| effect.callee).find(|&callee| {
        reads_memory
            && program.functions[callee].definition.is_some()
            && program.contract(callee, ClauseKind::Assigns).next().is_none()
    })?;
    let name = &program.functions[callee].name;
    let text =
        format!("{name} has no `assigns`, so the proof must assume that it changes everything.");
    Some(case.found(
        Cause::CalleeContract,
        Some(case.labels.functions[callee].place.clone()),
        text,
        Vec::new(),
    ))
}

/// The loop changes variables that the goal depends on, and no invariant names them.
fn unstated(case: &Case, own: &Loop) -> Option<Diagnosis> {
    let stated = case.named_by(own.clauses(ClauseKind::Invariant));
    let changed: Names = &(&case.flow.writes(case.program, own) & &case.names) - &stated;
    let changed = Some(case.user_names(&changed)).filter(|own| !own.is_empty())?;
    let (them, when) = (
        if changed.len() == 1 { "it" } else { "them" },
        if own.tokens.contains(&case.at) { "in each round" } else { "afterwards" },
    );
    let text = format!(
        "The loop changes {}, and nothing says what holds of {them} {when}.",
        listed(&changed)
    );
    Some(invariant(case, own, text))
}

pub fn invariant(case: &Case, own: &Loop, text: String) -> Diagnosis {
    let steps = vec![auto(), step(Tactic::Invariant, "", Some(own))];
    case.found(Cause::LoopInvariant, case.loop_place(own), text, steps)
}

/// Annotations that are there, but say nothing of something that the goal depends on.
pub fn silent(case: &Case) -> Option<Diagnosis> {
    (case.loops().find_map(|own| unstated(case, own)))
        .or_else(|| no_ensures(case))
        .or_else(|| no_validity(case))
}

fn no_ensures(case: &Case) -> Option<Diagnosis> {
    let callee = case.sources().find_map(|effect| {
        let stated = case.program.contract(effect.callee?, ClauseKind::Ensures);
        let stated = case.named_by(stated.map(|(claim, ..)| claim));
        let needs_result = effect.target.iter().any(|own| !names(own).is_disjoint(&case.names));
        effect
            .callee
            .filter(|_| if needs_result { !stated.contains("\\result") } else { stated.is_empty() })
    })?;
    let name = &case.program.functions[callee].name;
    let text =
        format!("The goal depends on what {name} gives back, and no `ensures` says what that is.");
    Some(case.found(Cause::CalleeContract, contract_place(case, callee), text, Vec::new()))
}

fn no_validity(case: &Case) -> Option<Diagnosis> {
    let named: Names = case.terms.iter().flat_map(names).collect();
    let is_free = !refuted::free_inputs(case).is_disjoint(&named);
    refuted::precondition(case, "Nothing rules out an input on which this fails.")
        .filter(|_| is_free)
}

pub fn unknown(case: &Case) -> Diagnosis {
    let kept =
        ["_preserved", "loop_variant", "loop_assigns"].map(|own| case.goal.name.contains(own));
    let (kind, text) = match kept {
        [true, ..] => (
            Cause::LoopInvariant,
            "It is not shown that a round keeps this invariant. It may need another beside it.",
        ),
        [_, true, _] => (
            Cause::LoopVariant,
            "It is not shown that the variant falls and stays at least 0. It may need an invariant.",
        ),
        [.., true] => (
            Cause::LoopAssigns,
            "It is not shown that the loop writes only what its `loop assigns` lists.",
        ),
        _ => (
            Cause::Unknown,
            "The cause is not known: no counterexample was found, and no annotation that says too little.",
        ),
    };
    case.found(kind, None, text.into(), vec![auto(), step(Tactic::Assert, "", None)])
}
