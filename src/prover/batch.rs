//! Deals functions and lemmas into batches, each of which is one run of Frama-C.

use std::cmp::Reverse;

use super::about::stem;
use super::index::{Index, Subject};
use super::request::Shard;

/// Starting Frama-C costs about as much as proving this many tokens.
const START_UP: usize = 700;
/// Verdicts should come at least this often.
const LARGEST: usize = 8000;
const BATCHES_PER_THREAD: usize = 4;

/// The heaviest come first. Entries share a batch only if `class` gives them the same value.
pub fn deal<C: PartialEq>(
    index: &Index,
    entries: &[usize],
    threads: usize,
    class: impl Fn(usize) -> C,
) -> Vec<Vec<usize>> {
    struct Open<C> {
        class: (bool, C),
        weight: usize,
        stems: Vec<String>,
        entries: Vec<usize>,
    }
    let weight = |entry: usize| index.entries[entry].weight;
    let total: usize = entries.iter().copied().map(weight).sum();
    let room = (total / (threads * BATCHES_PER_THREAD)).clamp(START_UP, LARGEST);
    let mut order = entries.to_vec();
    order.sort_by_key(|&entry| Reverse(weight(entry)));
    let mut batches: Vec<Open<C>> = Vec::new();
    for entry in order {
        let stem = match index.entries[entry].subject {
            Subject::Function(function) => Some(stem(&index.program.functions[function].symbol)),
            Subject::Lemma(_) => None,
        };
        let class = (stem.is_some(), class(entry));
        let clashes = |other: &String| {
            stem.as_ref().is_some_and(|stem| stem.starts_with(other) || other.starts_with(stem))
        };
        let fits = |open: &Open<C>| {
            open.class == class && open.weight < room && !open.stems.iter().any(clashes)
        };
        let at = batches.iter().position(fits).unwrap_or(batches.len());
        if at == batches.len() {
            batches.push(Open { class, weight: 0, stems: Vec::new(), entries: Vec::new() });
        }
        batches[at].weight += weight(entry);
        batches[at].stems.extend(stem);
        batches[at].entries.push(entry);
    }
    batches.into_iter().map(|open| open.entries).collect()
}

/// The entries of one shard. They depend on the sources alone, so that the shards cover them all.
pub fn shard(index: &Index, shard: Shard) -> Vec<usize> {
    let mut order: Vec<usize> = (0..index.entries.len()).collect();
    order.sort_by_key(|&entry| (Reverse(index.entries[entry].weight), index.id(entry)));
    order.into_iter().skip(shard.number - 1).step_by(shard.count).collect()
}
