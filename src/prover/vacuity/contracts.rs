//! Contradictions in code: preconditions that nothing meets, assumed contracts that no function
//! can keep, and `admit` clauses that cannot hold. Each probe is the goal `\false` at some point.
//! The suspects are guilty if it is proved with them and not without.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::{edge_values, listed};
use crate::acsl::{Clause, ClauseKind, Mode, Outline};
use crate::error::{Error, Result};
use crate::prover::cache::digest;
use crate::prover::core::Search;
use crate::prover::export::{Export, Order, export};
use crate::prover::frama::Route;
use crate::prover::index::{Index, Print, is_users};
use crate::prover::process::lock;
use crate::prover::render::{Variation, numbered, probe_name};
use crate::prover::session::Session;
use crate::prover::smt::{MARK, Premise, Premises};
use crate::prover::z3::Effort;
use crate::prover::{batch, pool, refute};

/// The marks that choose an edge instance are numbered from here, past every claim.
const INSTANCES: usize = 1 << 30;
const STEPS: u64 = 400_000;
const MOST_PARAMETERS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Site {
    Entry,
    /// After this `admit`.
    Admit(usize),
    Return,
    /// After a call from a function of our own, with any arguments that the callee accepts.
    Call,
}

struct Probe {
    function: usize,
    site: Site,
    suspects: BTreeSet<usize>,
    key: String,
}

/// The guilty claims, and the arguments if it takes particular ones.
type Finding = Option<(Vec<Print>, String)>;

pub fn search(session: &Session) -> Result<()> {
    let Session { rig, index, request, .. } = *session;
    let (state, graph, tree) = session.survey();
    let trusted = graph
        .of_fact
        .iter()
        .enumerate()
        .filter(|(_, ix)| ix.is_some_and(|ix| tree.nodes[ix].status.is_settled()));
    let trusted: Premises = trusted.map(|(fact, _)| Premise::Fact(fact)).collect();
    let scope = format!(
        "{} {:?}",
        rig.setup(),
        trusted.iter().map(|&premise| index.print(premise)).collect::<Vec<_>>()
    );
    let called: BTreeSet<usize> =
        index.program.functions.iter().flat_map(|f| &f.calls).map(|call| call.callee).collect();
    let mut open = Vec::new();
    for function in
        (0..index.program.functions.len()).filter(|&function| graph.of_function[function].is_some())
    {
        let record = index.of_function[function].map(|entry| &state.records[entry]);
        if record.is_some_and(|record| record.as_ref().is_none_or(|record| record.fault.is_some()))
        {
            continue;
        }
        let is_proved = record.into_iter().flatten().all(|record| record.is_proved());
        for probe in probes(index, function, called.contains(&function), is_proved, &scope) {
            match rig.cache.get::<Finding>(&probe.key) {
                Some(finding) => blame(session, &probe, &finding),
                None => open.push(probe),
            }
        }
    }

    let entries: BTreeSet<usize> = open
        .iter()
        .filter(|probe| probe.site != Site::Call)
        .filter_map(|probe| index.of_function[probe.function])
        .collect();
    let batches = batch::deal(index, &entries.into_iter().collect::<Vec<_>>(), 1, |entry| {
        rig.route(index, entry)
    });
    let members = |test: &dyn Fn(&Probe) -> bool| {
        (0..open.len()).filter(|&k| test(&open[k])).collect::<Vec<usize>>()
    };
    let own = |entries: &Vec<usize>| {
        members(&|probe| {
            probe.site != Site::Call
                && index.of_function[probe.function].is_some_and(|e| entries.contains(&e))
        })
    };
    let groups = batches
        .iter()
        .map(own)
        .chain([members(&|probe| probe.site == Site::Call)])
        .filter(|group| !group.is_empty());
    let fault = Mutex::new(Ok(()));
    pool::drain(request.threads(), groups.collect(), |group: Vec<usize>| {
        let probes: Vec<&Probe> = group.iter().map(|&k| &open[k]).collect();
        match run(session, &probes, &trusted) {
            Err(_) if group.len() > 1 && !rig.cancel.is_cancelled() => {
                return group.chunks(group.len().div_ceil(2)).map(<[usize]>::to_vec).collect();
            }
            Err(cause) => {
                *lock(&fault) = Err(Error::Tool(format!(
                    "{}: {cause}",
                    index.program.functions[probes[0].function].id
                )))
            }
            Ok(()) => {}
        }
        Vec::new()
    });
    lock(&fault).clone()
}

/// The postconditions that callers are given without proof, unless they say that it never returns.
fn assumed_ensures(index: &Index, function: usize) -> BTreeSet<usize> {
    let program = &index.program;
    let (outline, found) = program.declaration(program.home(function));
    let keyword = |outline: &Outline, clause: &Clause| outline.word(clause.labels - 1).to_string();
    let says_so =
        outline.words(&found.prototype).any(|(_, word)| word.to_lowercase().contains("noreturn"))
            || program.clauses(function).any(|(_, outline, clause)| {
                let formula = outline.flat(&clause.formula);
                (keyword(outline, clause) == "exits" && formula != "\\false")
                    || (clause.kind == ClauseKind::Terminates && formula != "\\true")
            });
    let is_assumed = |(_, outline, clause): &(usize, &Outline, &Clause)| {
        let is_given = clause.mode == Mode::Admit
            || (clause.mode == Mode::Plain && index.of_function[function].is_none());
        !says_so
            && is_given
            && !clause.in_body
            && keyword(outline, clause) == "ensures"
            && is_users(outline, clause.annotation.start)
    };
    program.clauses(function).filter(is_assumed).map(|(claim, ..)| claim).collect()
}

fn probes(
    index: &Index,
    function: usize,
    is_called: bool,
    is_proved: bool,
    scope: &str,
) -> Vec<Probe> {
    let program = &index.program;
    let linked = &program.functions[function];
    let claims = |test: &dyn Fn(&Clause) -> bool| {
        program
            .clauses(function)
            .filter(|(.., c)| test(c))
            .map(|(claim, ..)| claim)
            .collect::<BTreeSet<_>>()
    };
    let mut sites = vec![(Site::Call, assumed_ensures(index, function))];
    if let Some((outline, found, _)) =
        program.body(function).filter(|_| index.of_function[function].is_some())
    {
        // A call that is proved meets the precondition, unless that caller's is contradictory too.
        let is_inner = is_called
            && (found.ghost || outline.words(&found.prototype).any(|(_, word)| word == "static"));
        let requires = claims(&|clause| {
            clause.kind == ClauseKind::Requires && !clause.in_body && clause.mode != Mode::Check
        });
        let admits = claims(&|clause| clause.mode == Mode::Admit && clause.in_body);
        if !is_inner || requires.iter().any(|&claim| program.clause(claim).1.mode == Mode::Admit) {
            sites.push((Site::Entry, requires));
        }
        let asserted =
            admits.iter().filter(|&&claim| program.clause(claim).1.kind == ClauseKind::Assert);
        sites.extend(asserted.map(|&claim| (Site::Admit(claim), admits.clone())));
        // After a false assertion everything follows, through no fault of an assumption.
        if is_proved && first_ensures(index, function).is_some() {
            sites.push((
                Site::Return,
                linked
                    .calls
                    .iter()
                    .flat_map(|call| assumed_ensures(index, call.callee))
                    .chain(admits)
                    .collect(),
            ));
        }
    }
    let text = || match index.of_function[function] {
        Some(entry) => index.entries[entry].key.clone(),
        None => digest(
            program
                .reach(&linked.items, false)
                .into_iter()
                .map(|at| program.units[at.unit].flat(&program.head(at))),
        ),
    };
    let probe = |(site, suspects): (Site, BTreeSet<usize>)| {
        let place = if let Site::Admit(claim) = site {
            program.claims[claim].id.clone()
        } else {
            format!("{site:?}")
        };
        Probe { function, site, suspects, key: digest([scope, &linked.id, &text(), &place]) }
    };
    sites.into_iter().filter(|(_, suspects)| !suspects.is_empty()).map(probe).collect()
}

fn first_ensures(index: &Index, function: usize) -> Option<usize> {
    let mut clauses = index.program.clauses(function);
    clauses
        .find(|(.., c)| c.kind == ClauseKind::Ensures && !c.in_body && c.behavior.is_none())
        .map(|(claim, ..)| claim)
}

/// The edge values of a function's numeric parameters, each as the parameter's position and a value.
fn instances(index: &Index, function: usize) -> Vec<(usize, i64)> {
    let program = &index.program;
    let (outline, found) = program.declaration(program.home(function));
    let values = edge_values(program.head(program.home(function)).map(|at| outline.word(at)));
    let numeric = found
        .parameters
        .iter()
        .enumerate()
        .filter(|(_, parameter)| refute::is_number(&parameter.sort))
        .take(MOST_PARAMETERS);
    numeric.flat_map(|(position, _)| values.iter().map(move |&value| (position, value))).collect()
}

fn insert(index: &Index, probe: &Probe, name: &str, variation: &mut Variation) {
    let program = &index.program;
    let annotation = |ghost: bool, text: &str| {
        if ghost { format!(" /@ {text} @/ ") } else { format!("\n/*@ {text} */ ") }
    };
    let check = format!("check {name}: \\false;");
    variation.marks.extend(&probe.suspects);
    let body = program.body(probe.function).zip(program.functions[probe.function].definition);
    match (probe.site, body) {
        (Site::Entry, Some(((outline, found, body), at))) => {
            variation.insertions.push((
                at.unit,
                outline.start(body.start) + 1,
                annotation(found.ghost, &check),
            ));
        }
        (Site::Admit(claim), Some((_, at))) => {
            let clause = program.clause(claim).1;
            variation.insertions.push((
                at.unit,
                clause.annotation.end,
                annotation(clause.ghost, &check),
            ));
        }
        (Site::Return, _) => {
            for &(at, position) in first_ensures(index, probe.function)
                .iter()
                .flat_map(|&claim| &program.claims[claim].copies)
            {
                let (outline, found) = program.declaration(at);
                let start = outline.start(found.clauses[position].tokens.start);
                variation.insertions.push((
                    at.unit,
                    start,
                    format!("check ensures {name}: \\false; "),
                ));
            }
        }
        _ => {
            let home = program.home(probe.function);
            let (outline, found) = program.declaration(home);
            let parameters =
                found.parameters.iter().filter(|parameter| parameter.sort != "...").enumerate();
            let declared = parameters.clone().map(|(k, parameter)| {
                match parameter.sort.split_once(['[', ')']) {
                    Some((before, _)) => {
                        format!("{before} lt_a{k}{}", &parameter.sort[before.len()..])
                    }
                    None => format!("{} lt_a{k}", parameter.sort),
                }
            });
            let arguments: Vec<String> = parameters.map(|(k, _)| format!("lt_a{k}")).collect();
            let chosen = instances(index, probe.function).into_iter().enumerate();
            let chosen: String = chosen
                .map(|(n, (k, value))| {
                    annotation(
                        found.ghost,
                        &format!("admit {MARK}({}) ==> lt_a{k} == {value};", INSTANCES + n),
                    )
                })
                .collect();
            let (symbol, declared) = (
                &program.functions[probe.function].symbol,
                declared.collect::<Vec<_>>().join(", "),
            );
            let is_ghost_list =
                |&at: &usize| outline.word(at) == "(" && outline.tokens[at].ghost && !found.ghost;
            let (formals, actuals) = outline
                .level(&found.prototype)
                .find(is_ghost_list)
                .map_or_else(Default::default, |open| {
                    let names: Vec<&str> = outline
                        .arguments(open)
                        .iter()
                        .map(|part| outline.word(part.end - 1))
                        .collect();
                    (
                        format!("/*@ ghost {} */", outline.flat(&(open..outline.skip(open)))),
                        format!("/*@ ghost ({}) */", names.join(", ")),
                    )
                });
            let text = format!(
                "void {name}({declared}) {formals} {{ {chosen} {symbol}({}) {actuals}; {} }}",
                arguments.join(", "),
                annotation(found.ghost, &check)
            );
            variation.insertions.push((
                home.unit,
                outline.text.len(),
                if found.ghost {
                    format!("\n/*@ ghost {text} */\n")
                } else {
                    format!("\n{text}\n")
                },
            ));
            variation.keep.push(probe.function);
            variation.defines.push(name.to_string());
        }
    }
}

fn run(session: &Session, probes: &[&Probe], trusted: &Premises) -> Result<()> {
    let Session { rig, index, .. } = *session;
    let mut variation = Variation { probes: true, ..Variation::default() };
    let select: Vec<String> = (0..probes.len()).map(probe_name).collect();
    probes.iter().zip(&select).for_each(|(probe, name)| insert(index, probe, name, &mut variation));
    let mut entries: Vec<usize> = probes
        .iter()
        .filter(|probe| probe.site != Site::Call)
        .filter_map(|probe| index.of_function[probe.function])
        .collect();
    entries.dedup();
    let fallback = if rig.tools.lean && rig.has_model("real") { Route::Lean } else { Route::Stock };
    let route = entries.first().map_or(fallback, |&entry| rig.route(index, entry));
    // WP's filter would drop every hypothesis, since none shares a variable with `\false`.
    let export = export(
        rig,
        index,
        &Order {
            entries: &entries,
            route,
            variation: &variation,
            select,
            flags: &["-wp-no-filter"],
        },
    )?;
    for (number, probe) in probes.iter().enumerate() {
        let finding = examine(session, &export, number, probe, trusted)?;
        rig.cache.put(&probe.key, &finding);
        blame(session, probe, &finding);
    }
    Ok(())
}

fn examine(
    session: &Session,
    export: &Export,
    number: usize,
    probe: &Probe,
    trusted: &Premises,
) -> Result<Finding> {
    let Session { rig, index, .. } = *session;
    let unwritten = || Error::Tool("Frama-C could not write the goal for Z3".into());
    // A point that the simplifier finds unreachable is so without the suspects.
    let Some(verdict) = export
        .verdicts
        .iter()
        .find(|verdict| numbered(&verdict.id, 'p') == Some(number) && verdict.prover.is_none())
    else {
        return Ok(None);
    };
    let problem = export.problem(index, verdict).ok_or_else(unwritten)?;
    let suspects: Premises = probe.suspects.iter().map(|&claim| Premise::Mark(claim)).collect();
    let is_other = |premise: &&Premise| {
        matches!(premise, Premise::Mark(mark) if *mark < INSTANCES) && !suspects.contains(premise)
    };
    let given: Premises = problem
        .premises()
        .iter()
        .filter(is_other)
        .chain(&(&problem.related(true) & trusted))
        .copied()
        .collect();

    let instances =
        if probe.site == Site::Call { instances(index, probe.function) } else { Vec::new() };
    let alike = |value: i64| {
        (0..instances.len()).filter(|&n| instances[n].1 == value).collect::<Vec<usize>>()
    };
    let mut choices: Vec<Vec<usize>> =
        std::iter::once(Vec::new()).chain((0..instances.len()).map(|n| vec![n])).collect();
    choices.extend(super::EDGES.map(alike).into_iter().filter(|choice| choice.len() > 1));
    for choice in choices {
        let free = choice
            .iter()
            .map(|n| Premise::Mark(INSTANCES + n))
            .chain(given.iter().copied())
            .collect();
        let search = Search { rig, script: &|form| problem.script(form), free: &free };
        let effort = Effort::steps(if choice.is_empty() { STEPS } else { STEPS / 4 });
        if let Some((guilty, _)) = search.narrow(&(&suspects & problem.premises()), true, effort)?
            && !guilty.is_empty()
            && search.ask(&Premises::new(), true, false, Effort::steps(STEPS * 4))?.is_none()
        {
            let parameters =
                &index.program.declaration(index.program.home(probe.function)).1.parameters;
            let arguments: Vec<String> = choice
                .iter()
                .map(|&n| format!("{} = {}", parameters[instances[n].0].name, instances[n].1))
                .collect();
            return Ok(Some((
                guilty.into_iter().map(|premise| index.print(premise)).collect(),
                arguments.join(", "),
            )));
        }
    }
    Ok(None)
}

fn blame(session: &Session, probe: &Probe, finding: &Finding) {
    let Some((prints, arguments)) = finding else { return };
    let (index, program) = (session.index, &session.index.program);
    let id = |&print: &Print| {
        let Premise::Mark(claim) = index.premise(print)? else { return None };
        let owner = program.claims[claim].function;
        Some(if index.of_function[owner].is_some() {
            &*program.claims[claim].id
        } else {
            &*program.functions[owner].id
        })
    };
    let mut guilty: Vec<&str> = prints.iter().filter_map(id).collect();
    guilty.dedup();
    let (function, all) = (&program.functions[probe.function].id, listed(&guilty));
    let note = match probe.site {
        Site::Entry => format!("No call of {function} can meet {all}."),
        Site::Admit(_) => format!("With {all}, {function} proves \\false."),
        Site::Return => format!("With {all}, {function} proves \\false when it returns."),
        Site::Call if arguments.is_empty() => {
            format!("No function can keep this contract: a call of {function} proves \\false.")
        }
        Site::Call => format!(
            "No function can keep this contract: a call of {function} with {arguments} proves \\false."
        ),
    };
    session.change(|state| {
        guilty
            .iter()
            .for_each(|id| drop(state.guilty.entry(id.to_string()).or_insert(note.clone())))
    });
}
