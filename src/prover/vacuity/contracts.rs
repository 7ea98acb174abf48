//! Contradictions in code: preconditions that nothing meets, assumed contracts that no function
//! can keep, and `admit` clauses that cannot hold. Each probe is the goal `\false` at some point.
//! The suspects are guilty if it is proved with them and not without.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::listed;
use super::probes::{INSTANCES, Probe, Site, insert, instances, probes};
use crate::error::{Error, Result};
use crate::prover::core::Search;
use crate::prover::export::{Export, Order, export};
use crate::prover::frama::Route;
use crate::prover::index::Print;
use crate::prover::process::lock;
use crate::prover::render::{Variation, numbered, probe_name};
use crate::prover::session::Session;
use crate::prover::smt::{Premise, Premises};
use crate::prover::z3::Effort;
use crate::prover::{batch, pool};
use crate::trust::Status;

const STEPS: u64 = 400_000;

/// The guilty claims, and the arguments if it takes particular ones.
type Finding = Option<(Vec<Print>, String)>;

pub fn search(session: &Session) -> Result<()> {
    let Session { rig, index, request, .. } = *session;
    let (state, of_function, trusted) = session.survey(|state, graph, tree| {
        (state.clone(), graph.of_function.clone(), super::facts(graph, tree, Status::is_settled))
    });
    let scope = format!(
        "{} {:?}",
        rig.setup(),
        trusted.iter().map(|&premise| index.print(premise)).collect::<Vec<_>>()
    );
    let called: BTreeSet<usize> =
        index.program.functions.iter().flat_map(|f| &f.calls).map(|call| call.callee).collect();
    let mut open = Vec::new();
    for function in
        (0..index.program.functions.len()).filter(|&function| of_function[function].is_some())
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
    session.change(|state| state.accuse(&guilty, &note));
}
