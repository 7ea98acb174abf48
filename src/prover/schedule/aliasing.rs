//! WP keeps a variable apart from the heap, and assumes that no pointer leads there. Most proofs do
//! not need that. So the function is proved again with those variables in the heap, and if that
//! succeeds, this proof takes the place of the first and nothing is assumed.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::program::{Entries, EntryId, Follow, Footprint};
use crate::prover::strategy::{self, Decider};
use crate::prover::wp::WpJob;
use crate::syntax::term::words;
use crate::trust::{self, Record};

const NAME: &str = "memory_model";

/// A valid record with no hypothesis of the memory model, if `record` has one that it can do without.
pub fn without_hypotheses(decider: Decider, record: &Record) -> Result<Option<Record>> {
    let Decider { context, entries, entry, .. } = decider;
    let notes = record.assumptions.iter().filter(|own| own.name == NAME).map(|own| &own.note);
    let names = notes.flat_map(|note| words(note).map(|(_, word)| word));
    let mut variables: BTreeSet<String> = names
        .filter(|name| entries.program.global(entries.list[entry].unit, name).is_some())
        .map(String::from)
        .collect();
    variables.extend(exposed(entries, entry));
    if variables.is_empty() || !context.has_z3() || !trust::heap_covers_globals(entries, entry) {
        return Ok(None);
    }
    let batch = [entry];
    let mut job = WpJob::new(context, entries, &batch);
    job.in_heap = variables.into_iter().collect();
    let export = job.run(context, entries)?;
    let mut fresh = export.record(entries, &batch, entry);
    if fresh.assumptions.iter().any(|own| own.name == NAME) {
        return Ok(None);
    }
    for goal in export.goals(entries, &batch)?.into_values().flatten() {
        let mut result = export.result(entries, entry, &goal);
        if let Some(problem) =
            export.problem(entries, &export.verdicts[goal.0]).filter(|_| !result.is_valid())
        {
            let attempts = strategy::short(&problem, &strategy::allowed(entries, entry, &problem));
            decider.decide(&problem, &attempts[..attempts.len() - 1], &mut result);
        }
        if !result.is_valid() {
            return Ok(None);
        }
        fresh.goals.push(result);
    }
    fresh.in_heap = job.in_heap;
    Ok(Some(fresh))
}

/// The variables of which WP does not warn. A record is cached under what its proof is made from,
/// so only an address that is taken there counts.
fn exposed(entries: &Entries, entry: EntryId) -> Vec<String> {
    let (program, own) = (&entries.program, entries.items(entry));
    let Some(function) = entries.function(entry) else { return Vec::new() };
    let all = program.reach(own, Follow::Context).into_iter().flat_map(|at| {
        Footprint::of(program, at).into_iter().take(if own.contains(&at) { 2 } else { 1 })
    });
    let all = Vec::from_iter(all);
    let is_addressed = |name: &str| all.iter().any(|own| own.addressed.contains(name));
    let found =
        program.exposed(function, entries.list[entry].unit, &Vec::from_iter(&all), is_addressed);
    found.into_iter().filter(|own| !own.is_mixed).map(|own| own.name).collect()
}
