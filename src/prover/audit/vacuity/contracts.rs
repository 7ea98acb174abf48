//! Contradictions in code: preconditions that nothing meets, assumed contracts that no function
//! can keep, and `admit` clauses that cannot hold. Each probe is the goal `\false` at some point.
//! The suspects are guilty if it is proved with them and not without.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::probes::{INSTANCES, Probe, Site, insert, instances, probes};
use super::suspects::{EDGES, facts, listed};
use crate::error::{Error, Result};
use crate::program::{ClaimId, EntryId, Fingerprint, FunctionId, Premise, Premises};
use crate::prover::audit::core::Search;
use crate::prover::pool;
use crate::prover::schedule::{Session, batch};
use crate::prover::smt::Effort;
use crate::prover::wp::names::{probe_in, probe_name};
use crate::prover::wp::{Export, WpJob};
use crate::tools::frama::Route;
use crate::tools::lock;
use crate::trust::Status;

const STEPS: u64 = 400_000;

/// The guilty claims, and the arguments if it takes particular ones.
type Finding = Option<(Vec<Fingerprint>, String)>;

pub fn search(session: &Session) -> Result<()> {
    let Session { context, entries, request, .. } = *session;
    let (program, (trusted, open)) = (&entries.program, open_probes(session));
    let (calls, inner): (Vec<&Probe>, Vec<&Probe>) =
        open.iter().partition(|probe| probe.site == Site::Call);
    let owners: BTreeSet<EntryId> =
        inner.iter().filter_map(|probe| entries.of_function[probe.function]).collect();
    let mut groups: Vec<Vec<&Probe>> = Vec::new();
    for batch in batch::deal(context, entries, &Vec::from_iter(owners), 1) {
        let is_own = |probe: &&Probe| {
            entries.of_function[probe.function].is_some_and(|entry| batch.contains(&entry))
        };
        groups.push(inner.iter().copied().filter(is_own).collect());
    }
    let unit = |probe: &Probe| program.functions[probe.function].unit();
    groups.extend(calls.chunk_by(|one, other| unit(one) == unit(other)).map(<[&Probe]>::to_vec));
    let fault = Mutex::new(Ok(()));
    pool::drain(request.threads(), groups, |group| {
        match run(session, &group, &trusted) {
            Err(_) if group.len() > 1 && !context.cancel.is_cancelled() => {
                return batch::halves(&group).collect();
            }
            Err(cause) => {
                *lock(&fault) = Err(Error::Tool(format!(
                    "{}: {cause}",
                    program.functions[group[0].function].id
                )))
            }
            Ok(()) => {}
        }
        Vec::new()
    });
    lock(&fault).clone()
}

/// The facts that hold, and the probes whose findings the cache does not know.
fn open_probes(session: &Session) -> (Premises, Vec<Probe>) {
    let Session { context, entries, .. } = *session;
    let (evidence, of_function, trusted) = session.survey(|evidence, parts, tree| {
        (evidence.clone(), parts.of_function.clone(), facts(parts, tree, Status::is_settled))
    });
    let fingerprints: Vec<Fingerprint> =
        trusted.iter().map(|&premise| entries.fingerprint(premise)).collect();
    let scope =
        format!("{} {fingerprints:?}", context.setup(&Arc::new(context.settings.profile(None))));
    let calls = entries.program.functions.iter().flat_map(|function| &function.calls);
    let called: BTreeSet<FunctionId> = calls.map(|call| call.callee).collect();
    let mut open = Vec::new();
    for function in of_function.indices().filter(|&function| of_function[function].is_some()) {
        let entry = entries.of_function[function];
        let record = entry.map(|entry| evidence.records[entry].as_deref());
        if record.is_some_and(|record| record.is_none_or(|record| record.fault.is_some())) {
            continue;
        }
        let is_proved = record.flatten().is_none_or(|record| record.is_valid());
        let scope = scope.clone() + &entry.map(|entry| session.key(entry)).unwrap_or_default();
        for probe in probes(entries, function, called.contains(&function), is_proved, &scope) {
            match context.cache.get::<Finding>(&probe.key) {
                Some(finding) => blame(session, &probe, &finding),
                None => open.push(probe),
            }
        }
    }
    (trusted, open)
}

fn run(session: &Session, probes: &[&Probe], trusted: &Premises) -> Result<()> {
    let Session { context, entries, .. } = *session;
    let inner = probes.iter().filter(|probe| probe.site != Site::Call);
    let mut batch: Vec<EntryId> =
        inner.filter_map(|probe| entries.of_function[probe.function]).collect();
    batch.dedup();
    let profile = Arc::new(context.settings.profile(None));
    let route =
        if context.tools.lean && profile.has_model("real") { Route::Lean } else { Route::Stock };
    let mut job = match batch.is_empty() {
        true => WpJob::bare(entries.program.functions[probes[0].function].unit(), profile, route),
        false => WpJob::new(context, entries, &batch),
    };
    job.instrumentation.probes = true;
    // WP's filter would drop every hypothesis, since none shares a variable with `\false`.
    job.flags.push("-wp-no-filter");
    for (number, probe) in probes.iter().enumerate() {
        job.select.push(probe_name(number));
        insert(entries, probe, &probe_name(number), &mut job.instrumentation);
    }
    let export = job.run(context, entries)?;
    for (number, probe) in probes.iter().enumerate() {
        let finding = examine(session, &export, number, probe, trusted)?;
        context.cache.put(&probe.key, &finding);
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
    let Session { context, entries, .. } = *session;
    let unwritten = || Error::Tool("Frama-C could not write the goal for Z3".into());
    // A point that the simplifier finds unreachable is so without the suspects.
    let Some(verdict) = export
        .verdicts
        .iter()
        .find(|verdict| probe_in(&verdict.id) == Some(number) && verdict.prover.is_none())
    else {
        return Ok(None);
    };
    let problem = export.problem(entries, verdict).ok_or_else(unwritten)?;
    let suspects: Premises = probe.suspects.iter().map(|&claim| Premise::Mark(claim)).collect();
    let is_other = |premise: &&Premise| {
        matches!(premise, Premise::Mark(mark) if mark.index() < INSTANCES)
            && !suspects.contains(premise)
    };
    let given: Premises = problem
        .premises()
        .iter()
        .filter(is_other)
        .chain(&(&problem.related(true) & trusted))
        .copied()
        .collect();

    let instances =
        if probe.site == Site::Call { instances(entries, probe.function) } else { Vec::new() };
    let alike = |value: i64| {
        (0..instances.len()).filter(|&n| instances[n].1 == value).collect::<Vec<usize>>()
    };
    let mut choices: Vec<Vec<usize>> =
        std::iter::once(Vec::new()).chain((0..instances.len()).map(|n| vec![n])).collect();
    choices.extend(EDGES.map(alike).into_iter().filter(|choice| choice.len() > 1));
    for choice in choices {
        let free = choice
            .iter()
            .map(|n| Premise::Mark(ClaimId::new(INSTANCES + n)))
            .chain(given.iter().copied())
            .collect();
        let search = Search { context, script: &|form| problem.script(form), free: &free };
        let effort = Effort::steps(if choice.is_empty() { STEPS } else { STEPS / 4 });
        if let Some((guilty, _)) = search.narrow(&(&suspects & problem.premises()), true, effort)?
            && !guilty.is_empty()
            && search.ask(&Premises::new(), true, false, Effort::steps(STEPS * 4))?.is_none()
        {
            let parameters =
                &entries.program.declaration(entries.program.home(probe.function)).1.parameters;
            let arguments: Vec<String> = choice
                .iter()
                .map(|&n| format!("{} = {}", parameters[instances[n].0].name, instances[n].1))
                .collect();
            return Ok(Some((
                guilty.into_iter().map(|premise| entries.fingerprint(premise)).collect(),
                arguments.join(", "),
            )));
        }
    }
    Ok(None)
}

fn blame(session: &Session, probe: &Probe, finding: &Finding) {
    let Some((fingerprints, arguments)) = finding else { return };
    let (entries, program) = (session.entries, &session.entries.program);
    let id = |&fingerprint: &Fingerprint| {
        let Premise::Mark(claim) = entries.premise(fingerprint)? else { return None };
        let owner = program.claims[claim].function;
        Some(if entries.of_function[owner].is_some() {
            &*program.claims[claim].id
        } else {
            &*program.functions[owner].id
        })
    };
    let mut guilty: Vec<&str> = fingerprints.iter().filter_map(id).collect();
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
    session.change(|evidence| evidence.accuse(&guilty, &note));
}
