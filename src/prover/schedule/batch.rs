//! Deals functions and lemmas into batches, each of which is one run of Frama-C.

use std::cmp::Reverse;

use crate::program::{Entries, EntryId};
use crate::prover::context::ProverContext;
use crate::prover::request::Shard;
use crate::prover::wp::WpJob;
use crate::prover::wp::goals::stem;

/// Starting Frama-C costs about as much as proving this many tokens.
const START_UP: usize = 700;
/// Verdicts should come at least this often.
const LARGEST: usize = 8000;
const BATCHES_PER_THREAD: usize = 4;

struct Open<C> {
    class: C,
    weight: usize,
    stems: Vec<String>,
    entries: Vec<EntryId>,
}

/// The heaviest come first.
pub fn deal(
    context: &ProverContext,
    entries: &Entries,
    wanted: &[EntryId],
    threads: usize,
) -> Vec<Vec<EntryId>> {
    let total: usize = wanted.iter().map(|&entry| entries.list[entry].weight).sum();
    let room = (total / (threads * BATCHES_PER_THREAD)).clamp(START_UP, LARGEST);
    let mut order = wanted.to_vec();
    order.sort_by_key(|&entry| Reverse(entries.list[entry].weight));
    let mut batches = Vec::new();
    for entry in order {
        let stem = entries
            .function(entry)
            .map(|function| stem(&entries.program.functions[function].symbol));
        // Only a lemma that is alone can have the later ones hidden from another prover.
        // One by induction is stated in a way that would be of little use to the others.
        let is_inductive = entries.induction_step(entry).is_some();
        let alone = (is_inductive || (stem.is_none() && !context.has_z3())).then_some(entry);
        let class = (stem.is_some(), alone, WpJob::class(context, entries, entry));
        let clashes = |other: &String| {
            stem.as_ref().is_some_and(|stem| stem.starts_with(other) || other.starts_with(stem))
        };
        let fits = |open: &Open<_>| {
            open.weight < room && open.class == class && !open.stems.iter().any(clashes)
        };
        let at = batches.iter().position(fits).unwrap_or(batches.len());
        if at == batches.len() {
            batches.push(Open { class, weight: 0, stems: Vec::new(), entries: Vec::new() });
        }
        batches[at].weight += entries.list[entry].weight;
        batches[at].stems.extend(stem);
        batches[at].entries.push(entry);
    }
    batches.into_iter().map(|open| open.entries).collect()
}

/// One function that Frama-C cannot bear must not take the others of its batch with it.
pub fn halves<T: Clone>(batch: &[T]) -> impl Iterator<Item = Vec<T>> {
    batch.chunks(batch.len().div_ceil(2).max(1)).filter(|_| batch.len() > 1).map(<[T]>::to_vec)
}

/// The entries of one shard. They depend on the sources alone, so that the shards cover them all.
pub fn shard(entries: &Entries, shard: Shard) -> Vec<EntryId> {
    let mut order: Vec<EntryId> = entries.list.indices().collect();
    order.sort_by_key(|&entry| (Reverse(entries.list[entry].weight), entries.id(entry)));
    order.into_iter().skip(shard.number - 1).step_by(shard.count).collect()
}
