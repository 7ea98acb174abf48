//! Shares the time of a search among several functions and lemmas, causes first.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{Course, Found, Search, is_open};
use crate::error::Result;
use crate::refine::Refined;
use crate::refine::trial::quick;
use crate::trust::{self, Kind, Node, NodeId, Tree};

/// However many wait, a function or a lemma may use one part in this many of the time left.
const MAX_SHARES: u32 = 3;

impl Search<'_> {
    /// The budget starts once the red goals are known, which takes long in a large target.
    pub(super) fn each_owner(&self, refined: &Refined) -> Result<Found> {
        (self.progress)("auto: looking for red goals".into());
        let tree = quick(refined, Vec::new(), self.jobs, self.cancel)?;
        let owners = causes_first(&tree, tree.nodes.indices());
        self.within_budget(refined, &owners, |search, course| search.in_turn(course, &owners))
    }

    /// Once its own goals hold, a goal may still rest on red lemmas. One that stays red is no
    /// failure of the search.
    pub(super) fn lemmas_under(&self, course: &mut Course, goal: &str) -> Result<()> {
        let mut tried = Vec::new();
        while course.found.open.is_empty() && Instant::now() < course.deadline {
            let mut lemmas = self.red_lemmas(course, goal)?;
            lemmas.retain(|lemma| !tried.contains(lemma));
            if lemmas.is_empty() {
                break;
            }
            let outcome = self.in_turn(course, &lemmas);
            course.found.open.clear();
            course.waiting.clear();
            outcome?;
            tried.extend(lemmas);
        }
        Ok(())
    }

    /// A lemma's own proof may lead to more lemmas, so they are tried until none is new.
    fn red_lemmas(&self, course: &Course, goal: &str) -> Result<Vec<String>> {
        let mut asked = vec![goal.to_string()];
        loop {
            let tree = quick(&course.refined, asked.clone(), self.jobs, self.cancel)?;
            let unsettled = lemmas(&tree, goal).filter(|&ix| !tree.nodes[ix].own.is_settled());
            let ids = unsettled.map(|ix| tree.nodes[ix].id.clone());
            let new = Vec::from_iter(ids.filter(|id| !asked.contains(id)));
            if new.is_empty() {
                return Ok(causes_first(&tree, lemmas(&tree, goal)));
            }
            (self.progress)(format!("auto: trying the lemmas under {goal}"));
            asked.extend(new);
        }
    }

    fn in_turn(&self, course: &mut Course, owners: &[String]) -> Result<()> {
        let end = course.deadline;
        for (done, owner) in owners.iter().enumerate() {
            course.waiting = owners[done..].to_vec();
            let (now, shares) = (Instant::now(), MAX_SHARES.min((owners.len() - done) as u32));
            if now >= end {
                course.found.open.push(owner.clone());
                continue;
            }
            (self.progress)(format!("auto: {owner}, {} of {}", done + 1, owners.len()));
            course.deadline = now + (end - now) / shares;
            self.refine(course, owner, &|_| true)?;
        }
        course.deadline = end;
        Ok(())
    }
}

/// The ACSL lemmas that a goal rests on.
fn lemmas<'a>(tree: &'a Tree, goal: &'a str) -> impl Iterator<Item = NodeId> {
    let is_lemma = move |node: &Node| node.kind == Kind::Lemma && node.id != goal;
    let reached = trust::reachable(&tree.nodes, &Vec::from_iter(tree.find(goal)));
    reached.into_iter().filter(move |&ix| is_lemma(&tree.nodes[ix]))
}

/// The functions and lemmas that own the red ones among some nodes, each after those that it rests on.
fn causes_first(tree: &Tree, among: impl Iterator<Item = NodeId>) -> Vec<String> {
    let red = among.filter(|&ix| is_open(&tree.nodes[ix]));
    let owners: BTreeSet<NodeId> = red.map(|ix| tree.nodes[ix].owner.unwrap_or(ix)).collect();
    let mut owners = Vec::from_iter(owners);
    owners.sort_by_cached_key(|&ix| trust::reachable(&tree.nodes, &[ix]).len());
    owners.into_iter().map(|ix| tree.nodes[ix].id.clone()).collect()
}
