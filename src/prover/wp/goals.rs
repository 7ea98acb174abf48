//! Tells from a goal's name which function or lemma, and which of its parts, the goal belongs to.

use std::sync::LazyLock;

use regex::Regex;

use super::names::{self, claim_in, fact_in};
use crate::program::{ClaimId, Entries, EntryId, FunctionId, Program, Subject};
use crate::syntax::ClauseKind;
use crate::trust::GoalTarget;

/// The words of which WP makes the name of a model, which starts the name of a goal.
const MODEL: [&str; 16] = [
    "typed", "hoare", "region", "bytes", "eva", "ref", "raw", "var", "caveat", "cast", "nocast",
    "real", "float", "nat", "int", "rg",
];

fn words(name: &str) -> Vec<&str> {
    name.split(['_', '$']).filter(|word| !word.is_empty()).collect()
}

/// Functions can share a batch if neither's stem starts the other's.
pub fn stem(symbol: &str) -> String {
    let words = words(symbol).into_iter().skip_while(|word| MODEL.contains(word));
    words.flat_map(|word| [word, "_"]).collect::<String>().to_lowercase()
}

/// The entry of a batch that a goal belongs to, and its part.
pub fn attribute(entries: &Entries, batch: &[EntryId], id: &str) -> Option<(EntryId, GoalTarget)> {
    let program = &entries.program;
    if let Some(fact) = fact_in(program, id) {
        return Some((
            entries.of_fact[fact].filter(|entry| batch.contains(entry))?,
            GoalTarget::Lemma,
        ));
    }
    let id = words(id);
    let model = id.iter().take_while(|word| MODEL.contains(word)).count();
    batch.iter().find_map(|&entry| {
        let function = entries.function(entry)?;
        let name = words(&program.functions[function].symbol);
        let rest = (0..=model).rev().find_map(|skip| id[skip..].strip_prefix(&name[..]))?;
        Some((entry, part(program, function, &format!("_{}_", rest.join("_")))))
    })
}

fn part(program: &Program, function: FunctionId, rest: &str) -> GoalTarget {
    static ENDS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            r"^_(variant|terminates|decreases)_|^_loop_variant_.*(positive|decrease|relation)_",
        )
        .expect("a valid pattern")
    });
    let linked = &program.functions[function];
    let mut callees = linked.calls.iter().map(|call| &program.functions[call.callee]);
    if let Some(claim) = claim_in(program, rest) {
        let before = rest.split("_ltq").next().unwrap_or(rest);
        let is_call = before.contains("_call_") && before.ends_with("_requires");
        return match callees.find(|callee| is_call && callee.claims.contains(&claim)) {
            Some(callee) => GoalTarget::Call(callee.symbol.as_str().into()),
            None if linked.claims.contains(&claim) && !is_call => {
                GoalTarget::Clause(claim.index() - linked.claims.start.index())
            }
            None => GoalTarget::Safety,
        };
    }
    let called = callees.map(|callee| callee.symbol.as_str()).filter(|symbol| {
        let after = rest.strip_prefix(&format!("_call_{}_", words(symbol).join("_")));
        after.is_some_and(|after| after.contains("requires_"))
    });
    match called.max_by_key(|symbol| symbol.len()) {
        Some(symbol) => GoalTarget::Call(symbol.into()),
        None if ["_assert_", "_loop_assigns_", "_call_"]
            .iter()
            .any(|words| rest.contains(words)) =>
        {
            GoalTarget::Safety
        }
        None if rest.contains("_assigns_") => GoalTarget::Assigns,
        None if rest.starts_with("_exits_") => GoalTarget::Exits,
        None if ENDS.is_match(rest) => GoalTarget::Termination,
        None if rest.starts_with("_complete_") || rest.starts_with("_disjoint_") => {
            GoalTarget::Behaviors
        }
        None => GoalTarget::Safety,
    }
}

/// The name that the goal has without our labels, where WP numbers the clauses of one name.
pub fn plain_name(program: &Program, id: &str) -> String {
    let Some(claim) = claim_in(program, id) else { return names::restore(program, id) };
    let form = |claim: ClaimId| {
        let (outline, clause) = program.clause(claim);
        (outline.flat(&(clause.tokens.start..clause.formula.start)), clause.behavior.as_ref())
    };
    let earlier = program.functions[program.claims[claim].function]
        .claim_ids()
        .take_while(|&other| other < claim);
    let twins = earlier.filter(|&other| form(other) == form(claim)).count();
    let mut name = id.replace(&format!("_{}", names::label(claim)), "");
    if twins > 0 {
        let stage = ["_established", "_preserved"].iter().find_map(|stage| name.rfind(stage));
        name.insert_str(stage.unwrap_or(name.len()), &format!("_{}", twins + 1));
    }
    names::restore(program, &name)
}

/// The `-wp-prop` selectors for the goals of a part.
pub fn selectors(entries: &Entries, entry: EntryId, target: &GoalTarget) -> Vec<String> {
    let program = &entries.program;
    let fixed: &[&str] = match (entries.list[entry].subject, target) {
        (Subject::Lemma(fact), _) => return vec![names::fact_name(fact)],
        (Subject::Function(function), GoalTarget::Clause(position)) => {
            return vec![names::label(program.functions[function].claims.start + *position)];
        }
        (_, GoalTarget::Call(symbol)) => match program.function(entries.list[entry].unit, symbol) {
            Some(callee) if entries.of_function[callee].is_some() => {
                let needed = program.contract(callee, ClauseKind::Requires);
                return needed.map(|(claim, ..)| names::label(claim)).collect();
            }
            _ => &["@requires"],
        },
        (_, GoalTarget::Safety) => &["rte", "@assigns"],
        (_, GoalTarget::Assigns) => &["@assigns"],
        (_, GoalTarget::Termination) => &["@variant", "@terminates", "@decreases"],
        (_, GoalTarget::Exits) => &["@exits"],
        (_, GoalTarget::Behaviors | GoalTarget::Lemma) => {
            &["@complete_behaviors", "@disjoint_behaviors"]
        }
    };
    fixed.iter().map(|name| name.to_string()).collect()
}

/// The clause or the call that a node's id names.
pub fn named(entries: &Entries, id: &str) -> Option<(EntryId, GoalTarget)> {
    let (program, entry) = (&entries.program, entries.owner(id)?);
    let function = entries.function(entry)?;
    let linked = &program.functions[function];
    let mut clauses = program.clauses(function);
    let clause = clauses
        .position(|(claim, _, clause)| program.claims[claim].id == id && clause.is_predicate());
    let mut callees = linked.calls.iter().map(|call| &program.functions[call.callee]);
    let call = callees.find(|callee| id == format!("{}.call_{}", linked.id, callee.id));
    let call = call.map(|callee| GoalTarget::Call(callee.symbol.as_str().into()));
    Some((entry, clause.map(GoalTarget::Clause).or(call)?))
}
