//! Finds the steps that a proof does not need.

use super::trial::{cores, holds, quick};
use super::{Refined, Step};
use crate::error::Result;
use crate::prover::{self, Request};
use crate::tools::Cancel;
use crate::trust::{Status, Tree};

fn verdicts(refined: &Refined, cancel: &Cancel) -> Result<Tree> {
    prover::prove(&refined.sources(), &Request::default(), cancel, &|_| {})
}

/// No node that held, or was green, is any less so.
fn is_no_worse(before: &Tree, after: &Tree) -> bool {
    after.nodes.iter().all(|node| {
        before.find(&node.id).map(|ix| &before.nodes[ix]).is_none_or(|old| {
            (node.own.is_settled() || !old.own.is_settled())
                && (node.status.is_settled() || !old.status.is_settled())
        })
    })
}

/// The steps without which their goals still hold and nothing else fails. Orphans stay, and so do
/// the steps of a goal that is red either way, which are work in progress.
pub fn needless(
    refined: &Refined,
    cancel: &Cancel,
    progress: &dyn Fn(String),
) -> Result<Vec<Step>> {
    let live = refined.steps.iter().filter(|recorded| recorded.orphaned.is_none());
    let live: Vec<Step> = live.map(|recorded| recorded.step.clone()).collect();
    if live.is_empty() {
        return Ok(Vec::new());
    }
    progress("prune: proving with every step".into());
    let mut best = refined.replay(live.clone())?;
    let mut tree = verdicts(&best, cancel)?;
    for (count, step) in live.iter().rev().enumerate() {
        let Some(at) = best.steps.iter().rposition(|kept| kept.step == *step) else { continue };
        progress(format!("prune: step {} of {}: {}", count + 1, live.len(), step.summary()));
        let mut others: Vec<Step> = best.steps.iter().map(|kept| kept.step.clone()).collect();
        others.remove(at);
        // The steps of its children go with it.
        let mut fewer = best.replay(others)?;
        fewer.steps.retain(|kept| kept.orphaned.is_none());
        let is_proved =
            tree.find(&step.goal).is_some_and(|ix| tree.nodes[ix].own != Status::Refuted);
        if !is_proved
            || !holds(&quick(&fewer, vec![step.goal.clone()], cores(), cancel)?, &step.goal)
        {
            continue;
        }
        let after = verdicts(&fewer, cancel)?;
        if is_no_worse(&tree, &after) {
            (best, tree) = (fewer, after);
        }
    }
    let mut needless = live;
    for kept in &best.steps {
        needless.iter().position(|step| *step == kept.step).map(|at| needless.remove(at));
    }
    Ok(needless)
}
