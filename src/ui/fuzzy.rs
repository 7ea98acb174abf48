//! Ranks names against what the user has typed.

use std::ops::Range;

use memchr::memmem::Finder;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::snapshot::Snapshot;
use crate::refine::Offer;
use crate::trust::{Node, NodeId, Tree};

/// The most nodes that a search lists.
const FOUND: usize = 200;
/// In a tree of more nodes, a looser match is sought only when no id has the very letters.
const LARGE: usize = 10_000;

struct Scorer {
    pattern: Pattern,
    matcher: Matcher,
    buffer: Vec<char>,
}

impl Scorer {
    fn new(query: &str, kind: AtomKind) -> Self {
        let pattern = Pattern::new(query, CaseMatching::Ignore, Normalization::Smart, kind);
        Self { pattern, matcher: Matcher::new(Config::DEFAULT), buffer: Vec::new() }
    }

    fn score(&mut self, text: &str) -> Option<u32> {
        self.pattern.score(Utf32Str::new(text, &mut self.buffer), &mut self.matcher)
    }
}

/// A tree's ids side by side, since a search reads them all at each key.
pub struct Ids {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Ids {
    pub fn new(tree: &Tree) -> Self {
        let mut text = String::new();
        let append = |node: &Node| {
            text += &node.id;
            text.len() - node.id.len()..text.len()
        };
        let spans = tree.nodes.iter().map(append).collect();
        Self { text, spans }
    }

    fn all(&self) -> impl Iterator<Item = (NodeId, &str)> {
        self.spans.iter().map(|span| &self.text[span.clone()]).enumerate()
    }
}

/// The ids that match, best and shortest first, and then those whose statement has the query in it.
pub fn nodes(Snapshot { tree, ids, .. }: &Snapshot, query: &str) -> Vec<String> {
    let query = query.trim();
    let finder = Finder::new(query);
    let has_letters = |text: &str| finder.find(text.as_bytes()).is_some();
    // Scoring is the slow part, so in a large tree it is kept for the ids that have the very letters.
    let mut exact: Vec<_> = ids.all().filter(|(_, id)| has_letters(id)).collect();
    if exact.len() > FOUND {
        exact.select_nth_unstable_by_key(FOUND, |&(ix, id)| (id.len(), ix));
        exact.truncate(FOUND);
    }
    let is_enough = exact.len() == FOUND || (tree.nodes.len() > LARGE && !exact.is_empty());
    let pool = if is_enough { exact } else { ids.all().collect() };
    let mut scorer = Scorer::new(query, AtomKind::Fuzzy);
    let mut found = Vec::new();
    for (ix, id) in pool {
        let score = scorer.score(id).or_else(|| has_letters(&tree.nodes[ix].text).then_some(0));
        let length = if query.is_empty() { 0 } else { id.len() };
        found.extend(score.map(|score| (std::cmp::Reverse(score), length, ix)));
    }
    found.sort_unstable();
    found.iter().take(FOUND).map(|&(.., ix)| tree.nodes[ix].id.clone()).collect()
}

/// The positions of the offers that match by name, and then by description. Ties keep the order of fit.
pub fn offers(offers: &[Offer], query: &str) -> Vec<usize> {
    let mut by_name = Scorer::new(query, AtomKind::Fuzzy);
    let mut by_words = Scorer::new(query, AtomKind::Substring);
    let mut found = Vec::new();
    for (at, offer) in offers.iter().enumerate() {
        let words = format!("{} {} {}", offer.theory, offer.description, offer.statement);
        let score = by_name.score(&offer.name).or_else(|| by_words.score(&words).map(|_| 0));
        found.extend(score.map(|score| (offer.name != query.trim(), std::cmp::Reverse(score), at)));
    }
    found.sort_unstable();
    found.into_iter().map(|(.., at)| at).collect()
}
