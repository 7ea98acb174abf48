//! Ranks names against what the user has typed.

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::refine::Offer;
use crate::tree::Tree;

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

/// The ids that match, best and shortest first, and then those whose statement has the query in it.
pub fn nodes(tree: &Tree, query: &str) -> Vec<String> {
    let query = query.trim();
    let nodes = || tree.nodes.iter().enumerate();
    // Scoring is the slow part, so in a large tree it is kept for the ids that have the very letters.
    let mut exact: Vec<_> = nodes().filter(|(_, node)| node.id.contains(query)).collect();
    if exact.len() > FOUND {
        exact.select_nth_unstable_by_key(FOUND, |&(ix, node)| (node.id.len(), ix));
        exact.truncate(FOUND);
    }
    let is_enough = exact.len() == FOUND || (tree.nodes.len() > LARGE && !exact.is_empty());
    let pool = if is_enough { exact } else { nodes().collect() };
    let mut scorer = Scorer::new(query, AtomKind::Fuzzy);
    let mut found = Vec::new();
    for (ix, node) in pool {
        let score = scorer.score(&node.id).or_else(|| node.text.contains(query).then_some(0));
        let length = if query.is_empty() { 0 } else { node.id.len() };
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
