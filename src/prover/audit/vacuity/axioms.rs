//! Contradictions among axioms, admitted lemmas and doubtful definitions: tried one by one, in the
//! sets that proofs used, and all together, each with its instances at edge values.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::instances::{Simplest, with_selects};
use super::suspects::{edge_values, facts, listed};
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::program::{FactId, Fingerprint, Premise, Premises, Program};
use crate::prover::audit::core::Search;
use crate::prover::audit::narrow::{Scope, narrow};
use crate::prover::pool;
use crate::prover::schedule::Session;
use crate::prover::smt::{self, Effort, Form, MARK, Problem, sexp};
use crate::prover::wp::names::probe_name;
use crate::prover::wp::{Export, Instrumentation, WpJob};
use crate::syntax::term::Variable;
use crate::syntax::{Logic, LogicKind, Outline, What};
use crate::tools::frama::Route;
use crate::tools::lock;
use crate::trust::{NodeId, Status};

const MOST_INSTANCES: usize = 150;
const SIMPLEST_STEPS: u64 = 600_000;
const MOST_CORES: usize = 40;
const MOST_CONTRADICTIONS: usize = 12;

pub fn search(session: &Session) -> Result<()> {
    let Session { context, entries, .. } = *session;
    // A lemma that is proved from the axioms may be the instance that gives them away.
    let (evidence, assumed, trusted) = session.survey(|evidence, nodes, tree| {
        let assumed = facts(nodes, tree, |status| status == Status::Assumed);
        (evidence.clone(), assumed, facts(nodes, tree, Status::is_settled))
    });
    let is_own = |premise: &Premise| matches!(premise, Premise::Fact(fact) if !entries.program.facts[*fact].library);
    let assumed: Premises = assumed.into_iter().filter(is_own).collect();
    if assumed.is_empty() {
        return Ok(());
    }
    let goals = evidence
        .records
        .iter()
        .flatten()
        .flat_map(|record| &record.goals)
        .filter(|goal| goal.is_valid());
    let used = goals.map(|goal| {
        goal.facts
            .iter()
            .filter_map(|&fingerprint| entries.premise(fingerprint))
            .collect::<Premises>()
    });
    let cores: BTreeSet<Premises> =
        used.map(|core| &core & &trusted).filter(|core| core.len() > 1).collect();
    let small: Vec<Premises> =
        assumed.iter().map(|&one| [one].into()).chain(cores.into_iter().take(MOST_CORES)).collect();

    let fingerprints = |set: &Premises| {
        set.iter().map(|&premise| entries.fingerprint(premise)).collect::<Vec<Fingerprint>>()
    };
    let key = digest([
        context.setup(&Arc::new(context.settings.profile(None))),
        format!(
            "axioms at instances {:?} {:?}",
            fingerprints(&trusted),
            small.iter().map(fingerprints).collect::<Vec<_>>()
        ),
    ]);
    let found: Vec<Vec<Fingerprint>> = match context.cache.get(&key) {
        Some(known) => known,
        None => {
            let found = contradictions(session, &assumed, &trusted, &small)?
                .iter()
                .map(fingerprints)
                .collect();
            context.cache.put(&key, &found);
            found
        }
    };
    blame(session, &found);
    Ok(())
}

/// Marks the assumptions that each contradictory set comes down to.
fn blame(session: &Session, found: &[Vec<Fingerprint>]) {
    let members = |set: &[Fingerprint]| -> Vec<FactId> {
        set.iter()
            .filter_map(|&fingerprint| {
                if let Premise::Fact(fact) = session.entries.premise(fingerprint)? {
                    Some(fact)
                } else {
                    None
                }
            })
            .collect()
    };
    if found.iter().flat_map(|set| members(set)).any(|fact| session.entries.of_fact[fact].is_some())
    {
        narrow(session, Scope::All);
    }
    session.survey(|_, nodes, tree| {
        for set in found {
            let own: Vec<NodeId> =
                members(set).into_iter().filter_map(|fact| nodes.of_fact[fact]).collect();
            let guilty: Vec<&str> = tree
                .assumptions(&own)
                .iter()
                .filter_map(|path| Some(tree.nodes[*path.last()?].id.as_str()))
                .collect();
            let note = match guilty[..] {
                [_] => "It contradicts itself: it proves \\false.".to_string(),
                _ => format!("Together, {} prove \\false.", listed(&guilty)),
            };
            session.change(|evidence| evidence.accuse(&guilty, &note));
        }
    });
}

fn contradictions(
    session: &Session,
    assumed: &Premises,
    trusted: &Premises,
    small: &[Premises],
) -> Result<Vec<Premises>> {
    let Session { entries, request, .. } = *session;
    let own = entries
        .program
        .facts
        .iter()
        .filter(|fact| !fact.library)
        .map(|fact| entries.program.item(fact.item));
    let values =
        edge_values(own.flat_map(|(outline, item)| item.tokens.clone().map(|at| outline.word(at))));
    let mut found: Vec<Premises> = Vec::new();
    for unit in 0..entries.program.units.len() {
        let export = probe_unit(session, unit, assumed)?;
        let problem =
            (export.verdicts.first().and_then(|verdict| export.problem(entries, verdict)))
                .ok_or_else(|| Error::Tool("Frama-C could not write the axioms for Z3".into()))?;
        let examine = |set: &Premises, steps| {
            examine(session, &problem, &values, &(set & problem.premises()), steps)
        };
        if !problem.fixed.is_empty() && examine(&Premises::new(), 300_000)?.is_some() {
            found.push(problem.fixed.clone());
            continue;
        }
        let results = Mutex::new(Vec::new());
        pool::drain(
            request.threads(),
            small.iter().filter(|set| !set.is_disjoint(problem.premises())).collect(),
            |set| {
                let result = examine(set, 300_000);
                lock(&results).push(result);
                Vec::new()
            },
        );
        found.extend(
            std::mem::take(&mut *lock(&results))
                .into_iter()
                .filter_map(Result::transpose)
                .collect::<Result<BTreeSet<_>>>()?,
        );
        // What is left is tried together, first without the lemmas, which only hide the cause.
        for base in [assumed, trusted].into_iter().take(if assumed == trusted { 1 } else { 2 }) {
            while found.len() < MOST_CONTRADICTIONS
                && (found.is_empty() || base == assumed)
                && let Some(more) =
                    examine(&found.iter().fold(base.clone(), |rest, set| &rest - set), 3_000_000)?
            {
                found.push(more);
            }
        }
        while found.len() < MOST_CONTRADICTIONS
            && let rest = found.iter().fold(assumed & problem.premises(), |rest, set| &rest - set)
            && let Some(more) = examine_simplest(session, &problem, &values, &rest)?
        {
            found.push(more);
        }
    }
    found.sort_by_key(Premises::len);
    found.dedup();
    // A set with lemmas says nothing new once axioms alone are known to be at fault.
    let has_direct = found.iter().any(|set| set.is_subset(assumed));
    found.retain(|set| !has_direct || set.is_subset(assumed));
    Ok(found)
}

/// A least part of the set that is contradictory.
fn examine(
    session: &Session,
    problem: &Problem,
    values: &[i64],
    set: &Premises,
    steps: u64,
) -> Result<Option<Premises>> {
    let script = |form: Form| {
        problem.context(form, &|formula| with_instances(formula, values)) + smt::query(form)
    };
    let search = Search { context: session.context, script: &script, free: &Premises::new() };
    let found = search.narrow(set, problem.fixed.is_empty(), Effort::steps(steps))?;
    Ok(found.map(|(core, _)| core).filter(|core| set.is_empty() || !core.is_empty()))
}

/// A least part of the set that is contradictory at the simplest memory, pointers and values of
/// abstract types. Axioms on numbers alone cost nothing here.
fn examine_simplest(
    session: &Session,
    problem: &Problem,
    values: &[i64],
    set: &Premises,
) -> Result<Option<Premises>> {
    let (simplest, is_new) = (Simplest::new(&problem.declarations()), Cell::new(false));
    let restate = |formula: &str| {
        let instances = simplest.instances(formula);
        is_new.set(is_new.get() || !instances.is_empty());
        format!("(and {}{instances})", with_instances(formula, values))
    };
    let script = |form: Form| with_selects(&problem.context(form, &restate)) + smt::query(form);
    script(Form { on: set, prune: true, core: false });
    if !is_new.get() {
        return Ok(None);
    }
    let search = Search { context: session.context, script: &script, free: &Premises::new() };
    let found = search.narrow(set, problem.fixed.is_empty(), Effort::steps(SIMPLEST_STEPS))?;
    Ok(found.map(|(core, _)| core).filter(|core| !core.is_empty()))
}

/// The formula, and its instances where its numeric variables take edge values.
fn with_instances(formula: &str, values: &[i64]) -> String {
    let (variables, body) = sexp::prenex(formula);
    let (numeric, others): (Vec<_>, Vec<_>) =
        variables.into_iter().partition(|(_, sort)| matches!(*sort, "Int" | "Real"));
    if numeric.is_empty() {
        return formula.to_string();
    }
    let fitting = (2..=values.len()).rev().find(|count| {
        count.checked_pow(numeric.len() as u32).is_some_and(|all| all <= MOST_INSTANCES)
    });
    let count = fitting.unwrap_or(2);
    let rest: String = others.iter().map(|(name, sort)| format!("({name} {sort})")).collect();
    let instance = |mut number: usize| {
        let mut bindings = String::new();
        for (name, sort) in &numeric {
            bindings += &format!("({name} {})", sexp::numeral(values[number % count], sort));
            number /= count;
        }
        if rest.is_empty() {
            format!(" (let ({bindings}) {body})")
        } else {
            format!(" (forall ({rest}) (let ({bindings}) {body}))")
        }
    };
    let total = count
        .checked_pow(numeric.len() as u32)
        .map_or(MOST_INSTANCES, |all| all.min(MOST_INSTANCES));
    format!("(and {formula}{})", (0..total).map(instance).collect::<String>())
}

/// Has WP write one goal that brings in all that a unit assumes.
fn probe_unit(session: &Session, unit: usize, assumed: &Premises) -> Result<Export> {
    let Session { context, entries, .. } = *session;
    let (program, profile) = (&entries.program, Arc::new(context.settings.profile(None)));
    let own =
        program.facts_in(unit).filter(|&(_, fact)| !program.facts[fact].library).map(|(at, _)| at);
    let has_floats = !profile.has_model("real") && entries.key(&Vec::from_iter(own)).1;
    let mut job = WpJob::bare(
        unit,
        profile,
        if context.tools.lean && !has_floats { Route::Lean } else { Route::Stock },
    );
    job.select.push(probe_name(0));
    job.instrumentation = probe(program, unit, assumed);
    job.run(context, entries).or_else(|_| {
        // A polymorphic definition cannot be named by a probe.
        job.instrumentation = probe(program, unit, &Premises::new());
        job.run(context, entries)
    })
}

/// A lemma whose statement does not matter. WP brings in an axiomatic block only when a symbol of
/// it is named, so each gets one. The doubtful definitions among `definitions` are named too.
fn probe(program: &Program, unit: usize, definitions: &Premises) -> Instrumentation {
    let mut instrumentation = Instrumentation { probes: true, ..Instrumentation::default() };
    let (mut mentions, mut blocks) = (vec![format!("{MARK}(0)")], BTreeSet::new());
    for (at, fact) in program.facts_in(unit).collect::<BTreeSet<_>>() {
        let (outline, item) = program.item(at);
        let (What::Logic(logic), false) = (&item.what, program.facts[fact].library) else {
            continue;
        };
        if let Some(block) = logic.block.as_ref().filter(|block| blocks.insert(block.end)) {
            let name = probe_name(blocks.len());
            instrumentation
                .insertions
                .push((outline.start(block.end - 1), format!(" predicate {name}; ")));
            mentions.push(name);
        }
        if logic.kind == LogicKind::Symbol && definitions.contains(&Premise::Fact(fact)) {
            let [(first, one), (second, other)] =
                ["a", "b"].map(|side| application(outline, logic, side));
            mentions.push(match (logic.result.is_empty(), logic.parameters.is_empty()) {
                (true, _) => format!("({first} {one})"),
                (false, true) => format!("{one} == lt_real(0)"),
                (false, false) => format!("({first} {second} {one} == {other})"),
            });
        }
    }
    instrumentation.appendix =
        format!("/*@ check lemma {}{{L}}: {}; */\n", probe_name(0), mentions.join(" || "));
    instrumentation
}

/// A binder of new variables, and the symbol applied to them.
fn application(outline: &Outline, logic: &Logic, side: &str) -> (String, String) {
    let labels: Vec<&str> = outline.words(&logic.labels).map(|_| "L").collect();
    let symbol = if labels.is_empty() {
        logic.name.clone()
    } else {
        format!("{}{{{}}}", logic.name, labels.join(","))
    };
    let parameters = logic.parameters.iter().enumerate();
    let variables = parameters
        .map(|(k, own)| Variable { sort: own.sort.clone(), name: format!("lt_{side}{k}") });
    let (binders, names): (Vec<String>, Vec<String>) =
        variables.map(|own| (own.to_string(), own.name)).unzip();
    match names.is_empty() {
        true => (String::new(), symbol),
        false => {
            (format!("\\forall {};", binders.join(", ")), format!("{symbol}({})", names.join(", ")))
        }
    }
}
