//! WP keeps a global apart from the heap, and warns that it assumes no pointer to lead there. Most
//! proofs do not need that. So the function is proved again with those globals in the heap, and if
//! that succeeds, this proof takes the place of the first and nothing is assumed.

use std::collections::BTreeSet;

use crate::error::Result;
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
    let globals: BTreeSet<&str> = names
        .filter(|name| entries.program.global(entries.list[entry].unit, name).is_some())
        .collect();
    if globals.is_empty() || !context.has_z3() || !trust::heap_covers_globals(entries, entry) {
        return Ok(None);
    }
    let batch = [entry];
    let mut job = WpJob::new(context, entries, &batch);
    job.in_heap = globals.into_iter().map(String::from).collect();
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
            decider.decide(&problem, &attempts[..1], &mut result);
        }
        if !result.is_valid() {
            return Ok(None);
        }
        fresh.goals.push(result);
    }
    fresh.in_heap = job.in_heap;
    Ok(Some(fresh))
}
