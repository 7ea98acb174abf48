//! Contradictions among axioms, admitted lemmas and doubtful definitions: tried one by one, in the
//! sets that proofs used, and all together, each with its instances at edge values.

use std::collections::{BTreeSet, HashMap};
use std::sync::Mutex;

use super::{edge_values, listed};
use crate::acsl::{LogicKind, What};
use crate::error::{Error, Result};
use crate::prover::cache::digest;
use crate::prover::core::Search;
use crate::prover::export::{Order, export};
use crate::prover::frama::Route;
use crate::prover::index::{Index, Print, is_users};
use crate::prover::narrow::narrow;
use crate::prover::process::lock;
use crate::prover::render::{Variation, probe_name};
use crate::prover::session::Session;
use crate::prover::smt::{self, Form, MARK, Premise, Premises, Problem};
use crate::prover::z3::Effort;
use crate::prover::{pool, sexp};
use crate::trust::{NodeId, Status};

const MOST_INSTANCES: usize = 150;
const MOST_CORES: usize = 40;
const MOST_CONTRADICTIONS: usize = 12;

pub fn search(session: &Session) -> Result<()> {
    let Session { rig, index, .. } = *session;
    // A lemma that is proved from the axioms may be the instance that gives them away.
    let (state, assumed, trusted) = session.survey(|state, graph, tree| {
        let assumed = super::facts(graph, tree, |status| status == Status::Assumed);
        (state.clone(), assumed, super::facts(graph, tree, Status::is_settled))
    });
    let is_own = |premise: &Premise| matches!(premise, Premise::Fact(fact) if { let (outline, logic) = index.program.logic(*fact); is_users(outline, logic.annotation.start) });
    let assumed: Premises = assumed.into_iter().filter(is_own).collect();
    if assumed.is_empty() {
        return Ok(());
    }
    let goals = state
        .records
        .iter()
        .flatten()
        .flat_map(|record| &record.goals)
        .filter(|goal| goal.status == Status::Proved);
    let used = goals.map(|goal| {
        goal.facts.iter().filter_map(|&print| index.premise(print)).collect::<Premises>()
    });
    let cores: BTreeSet<Premises> =
        used.map(|core| &core & &trusted).filter(|core| core.len() > 1).collect();
    let small: Vec<Premises> =
        assumed.iter().map(|&one| [one].into()).chain(cores.into_iter().take(MOST_CORES)).collect();

    let prints =
        |set: &Premises| set.iter().map(|&premise| index.print(premise)).collect::<Vec<Print>>();
    let key = digest([
        rig.setup(),
        format!("axioms {:?} {:?}", prints(&trusted), small.iter().map(prints).collect::<Vec<_>>()),
    ]);
    let found: Vec<Vec<Print>> = match rig.cache.get(&key) {
        Some(known) => known,
        None => {
            let found =
                contradictions(session, &assumed, &trusted, &small)?.iter().map(prints).collect();
            rig.cache.put(&key, &found);
            found
        }
    };
    blame(session, &found);
    Ok(())
}

/// Marks the assumptions that each contradictory set comes down to.
fn blame(session: &Session, found: &[Vec<Print>]) {
    let members = |set: &[Print]| -> Vec<usize> {
        set.iter()
            .filter_map(|&print| {
                if let Premise::Fact(fact) = session.index.premise(print)? {
                    Some(fact)
                } else {
                    None
                }
            })
            .collect()
    };
    if found.iter().flat_map(|set| members(set)).any(|fact| session.index.of_fact[fact].is_some()) {
        narrow(session, true);
    }
    session.survey(|_, graph, tree| {
        for set in found {
            let nodes: Vec<NodeId> =
                members(set).into_iter().filter_map(|fact| graph.of_fact[fact]).collect();
            let guilty: Vec<&str> = tree
                .assumptions(&nodes)
                .iter()
                .filter_map(|path| Some(tree.nodes[*path.last()?].id.as_str()))
                .collect();
            let note = match guilty[..] {
                [_] => "It contradicts itself: it proves \\false.".to_string(),
                _ => format!("Together, {} prove \\false.", listed(&guilty)),
            };
            session.change(|state| state.accuse(&guilty, &note));
        }
    });
}

fn contradictions(
    session: &Session,
    assumed: &Premises,
    trusted: &Premises,
    small: &[Premises],
) -> Result<Vec<Premises>> {
    let Session { rig, index, request, .. } = *session;
    let select: Vec<String> = (0..index.program.units.len()).map(probe_name).collect();
    let run = |definitions| {
        let variation = probes(index, assumed, definitions);
        let has_floats = !rig.has_model("real")
            && index
                .program
                .units
                .iter()
                .any(|unit| unit.text.contains("double") || unit.text.contains("float"));
        let route = if rig.tools.lean && !has_floats { Route::Lean } else { Route::Stock };
        export(
            rig,
            index,
            &Order {
                entries: &[],
                route,
                variation: &variation,
                select: select.clone(),
                flags: &[],
            },
        )
    };
    // A polymorphic definition cannot be named by a probe.
    let export = run(true).or_else(|_| run(false))?;
    let mut found: Vec<Premises> = Vec::new();
    for verdict in &export.verdicts {
        let problem = export
            .problem(index, verdict)
            .ok_or_else(|| Error::Tool("Frama-C could not write the axioms for Z3".into()))?;
        let values = edge_values(index.program.facts.iter().flat_map(|fact| {
            let (outline, item) = index.program.item(fact.item);
            item.tokens
                .clone()
                .filter(|_| is_users(outline, outline.start(item.tokens.start)))
                .map(|at| outline.word(at))
        }));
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
    let search = Search { rig: session.rig, script: &script, free: &Premises::new() };
    let found = search.narrow(set, problem.fixed.is_empty(), Effort::steps(steps))?;
    Ok(found.map(|(core, _)| core).filter(|core| set.is_empty() || !core.is_empty()))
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

/// A lemma at the end of each unit that makes WP bring in all that is assumed. Its statement does
/// not matter. WP brings an axiomatic block only when a symbol of it is named, so each gets one.
fn probes(index: &Index, assumed: &Premises, definitions: bool) -> Variation {
    let program = &index.program;
    let mut variation = Variation { probes: true, ..Variation::default() };
    let mut blocks: HashMap<String, usize> = HashMap::new();
    let facts = assumed.iter().filter_map(|premise| {
        if let Premise::Fact(fact) = premise { Some(program.logic(*fact).1) } else { None }
    });
    let names: BTreeSet<&str> = facts.map(|logic| logic.name.as_str()).collect();
    for (unit, outline) in program.units.iter().enumerate() {
        let (mut mentions, mut closed) = (vec![format!("{MARK}(0)")], BTreeSet::new());
        for item in &outline.items {
            let What::Logic(logic) = &item.what else { continue };
            if let Some(end) = logic
                .axiomatic
                .filter(|&end| is_users(outline, logic.annotation.start) && closed.insert(end))
            {
                let count = blocks.len();
                let name = probe_name(
                    program.units.len()
                        + *blocks.entry(outline.flat(&item.tokens)).or_insert(count),
                );
                variation.insertions.push((
                    unit,
                    outline.start(end),
                    format!(" predicate {name}; "),
                ));
                mentions.push(name);
            }
            if definitions && logic.kind == LogicKind::Symbol && names.contains(logic.name.as_str())
            {
                let labels =
                    outline.words(&logic.labels).map(|_| "L").collect::<Vec<_>>().join(",");
                let list = |text: &dyn Fn(usize, &str) -> String| {
                    logic
                        .parameters
                        .iter()
                        .enumerate()
                        .map(|(k, parameter)| text(k, &parameter.sort))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let applied = |side: &str| {
                    let labels =
                        if labels.is_empty() { String::new() } else { format!("{{{labels}}}") };
                    let arguments = if logic.parameters.is_empty() {
                        String::new()
                    } else {
                        format!("({})", list(&|k, _| format!("lt_{side}{k}")))
                    };
                    format!("{}{labels}{arguments}", logic.name)
                };
                let binders = |side: &str| {
                    if logic.parameters.is_empty() {
                        String::new()
                    } else {
                        format!("\\forall {};", list(&|k, sort| format!("{sort} lt_{side}{k}")))
                    }
                };
                mentions.push(
                    match (outline.word(item.tokens.start), logic.parameters.is_empty()) {
                        ("logic", true) => format!("{} == lt_real(0)", applied("a")),
                        ("logic", false) => format!(
                            "({} {} {} == {})",
                            binders("a"),
                            binders("b"),
                            applied("a"),
                            applied("b")
                        ),
                        _ => format!("({} {})", binders("a"), applied("a")),
                    },
                );
            }
        }
        let lemma =
            format!("\n/*@ check lemma {}{{L}}: {}; */\n", probe_name(unit), mentions.join(" || "));
        variation.insertions.push((unit, outline.text.len(), lemma));
    }
    variation
}
