//! Tells from a goal's name which function or lemma, and which of its parts, the goal belongs to.

use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::index::{Index, Subject};
use super::render::{self, numbered};
use crate::acsl::ClauseKind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum About {
    /// The function's clause at this position.
    Clause(usize),
    /// The preconditions of the callee with this symbol.
    Call(String),
    /// Run-time errors and `loop assigns`. The whole function rests on these goals, so a goal
    /// that is not recognised goes here.
    Safety,
    Assigns,
    Termination,
    /// The `exits \false` that Frama-C 28 and later give a function with no such clause.
    Exits,
    Behaviors,
    Lemma,
}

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
pub fn attribute(index: &Index, entries: &[usize], id: &str) -> Option<(usize, About)> {
    if let Some(fact) = numbered(id, 'l') {
        return Some((
            (*index.of_fact.get(fact)?).filter(|entry| entries.contains(entry))?,
            About::Lemma,
        ));
    }
    let id = words(id);
    let model = id.iter().take_while(|word| MODEL.contains(word)).count();
    entries.iter().find_map(|&entry| {
        let Subject::Function(function) = index.entries[entry].subject else { return None };
        let name = words(&index.program.functions[function].symbol);
        let rest = (0..=model).rev().find_map(|skip| id[skip..].strip_prefix(&name[..]))?;
        Some((entry, part(index, function, &format!("_{}_", rest.join("_")))))
    })
}

fn part(index: &Index, function: usize, rest: &str) -> About {
    static ENDS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            r"^_(variant|terminates|decreases)_|^_loop_variant_.*(positive|decrease|relation)_",
        )
        .unwrap()
    });
    let linked = &index.program.functions[function];
    let mut callees = linked.calls.iter().map(|call| &index.program.functions[call.callee]);
    if let Some(claim) = numbered(rest, 'q') {
        let before = rest.split("_ltq").next().unwrap_or(rest);
        let is_call = before.contains("_call_") && before.ends_with("_requires");
        return match callees.find(|callee| is_call && callee.claims.contains(&claim)) {
            Some(callee) => About::Call(callee.symbol.clone()),
            None if linked.claims.contains(&claim) => About::Clause(claim - linked.claims.start),
            None => About::Safety,
        };
    }
    let is_called = |symbol: &str| {
        let after = rest.strip_prefix(&format!("_call_{}_", words(symbol).join("_")));
        after.is_some_and(|after| after.contains("requires_"))
    };
    match callees
        .map(|callee| &callee.symbol)
        .filter(|symbol| is_called(symbol))
        .max_by_key(|symbol| symbol.len())
    {
        Some(symbol) => About::Call(symbol.clone()),
        None if rest.contains("_assert_")
            || rest.contains("_loop_assigns_")
            || rest.contains("_call_") =>
        {
            About::Safety
        }
        None if rest.contains("_assigns_") => About::Assigns,
        None if rest.starts_with("_exits_") => About::Exits,
        None if ENDS.is_match(rest) => About::Termination,
        None if rest.starts_with("_complete_") || rest.starts_with("_disjoint_") => {
            About::Behaviors
        }
        None => About::Safety,
    }
}

/// The name that the goal has without our labels, where WP numbers the clauses of one name.
pub fn plain_name(index: &Index, id: &str) -> String {
    let program = &index.program;
    let Some(claim) = numbered(id, 'q').filter(|&claim| claim < program.claims.len()) else {
        return render::restore(index, id);
    };
    let form = |claim: usize| {
        let (outline, clause) = program.clause(claim);
        (outline.flat(&(clause.tokens.start..clause.formula.start)), clause.behavior.as_ref())
    };
    let first = program.functions[program.claims[claim].function].claims.start;
    let twins = (first..claim).filter(|&other| form(other) == form(claim)).count();
    let mut name = id.replace(&format!("_{}", render::label(claim)), "");
    if twins > 0 {
        let stage = ["_established", "_preserved"].iter().find_map(|stage| name.rfind(stage));
        name.insert_str(stage.unwrap_or(name.len()), &format!("_{}", twins + 1));
    }
    render::restore(index, &name)
}

/// The `-wp-prop` selectors for the goals of a part.
pub fn selectors(index: &Index, entry: usize, about: &About) -> Vec<String> {
    let program = &index.program;
    let fixed = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
    match (index.entries[entry].subject, about) {
        (Subject::Lemma(fact), _) => vec![render::fact_name(fact)],
        (Subject::Function(function), About::Clause(position)) => {
            vec![render::label(program.functions[function].claims.start + position)]
        }
        (_, About::Call(symbol)) => match program.symbol(symbol) {
            Some(callee) if index.of_function[callee].is_some() => {
                let needed = program
                    .clauses(callee)
                    .filter(|(.., clause)| clause.kind == ClauseKind::Requires);
                needed.map(|(claim, ..)| render::label(claim)).collect()
            }
            _ => fixed(&["@requires"]),
        },
        (_, About::Safety) => fixed(&["rte", "@assigns"]),
        (_, About::Assigns) => fixed(&["@assigns"]),
        (_, About::Termination) => fixed(&["@variant", "@terminates", "@decreases"]),
        (_, About::Exits) => fixed(&["@exits"]),
        (_, About::Behaviors | About::Lemma) => {
            fixed(&["@complete_behaviors", "@disjoint_behaviors"])
        }
    }
}

/// The clause or the call that a node's id names.
pub fn named(index: &Index, id: &str) -> Option<(usize, About)> {
    let (program, entry) = (&index.program, index.owner(id)?);
    let Subject::Function(function) = index.entries[entry].subject else { return None };
    let linked = &program.functions[function];
    let clause = program
        .clauses(function)
        .position(|(claim, _, clause)| program.claims[claim].id == id && clause.is_predicate());
    let mut callees = linked.calls.iter().map(|call| &program.functions[call.callee]);
    let call = callees
        .find(|callee| id == format!("{}.call_{}", linked.id, callee.id))
        .map(|callee| About::Call(callee.symbol.clone()));
    Some((entry, clause.map(About::Clause).or(call)?))
}
