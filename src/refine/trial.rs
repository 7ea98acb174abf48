//! Asks the prover about sources that are not recorded yet.

use super::{Recorded, Refined, Step};
use crate::error::{Error, Result};
use crate::prover::{self, Depth, Request};
use crate::syntax::term::{Fault, words};
use crate::tools::Cancel;
use crate::trust::{Node, Status, Tree};

/// The verdicts of a few nodes, with short limits.
pub fn quick(refined: &Refined, only: Vec<String>, jobs: usize, cancel: &Cancel) -> Result<Tree> {
    let request = Request { only, depth: Depth::Quick, jobs, ..Request::default() };
    prover::prove(&refined.sources(), &request, cancel, &|_| {})
}

pub fn cores() -> usize {
    Request::default().threads()
}

/// A node, and its parts if it is a function or a ghost lemma.
pub fn parts<'a>(tree: &'a Tree, id: &str) -> impl Iterator<Item = &'a Node> + use<'a> {
    let found = tree.find(id);
    let belongs = move |(ix, node): &(usize, &Node)| {
        found == Some(*ix) || (found.is_some() && node.owner == found)
    };
    tree.nodes.iter().enumerate().filter(belongs).map(|(_, node)| node)
}

/// The node's own goals hold, whatever becomes of what it uses.
pub fn holds(tree: &Tree, id: &str) -> bool {
    tree.find(id).is_some_and(|ix| tree.holds(ix))
}

/// None of its parts is red. A call whose callee has no preconditions has no node at all.
pub fn is_sound(tree: &Tree, id: &str) -> bool {
    parts(tree, id).all(|part| part.own < Status::Unproved)
}

/// Frama-C's objection to the sources, if it has one.
fn objection(refined: &Refined, cancel: &Cancel) -> Result<Option<String>> {
    match prover::check(&refined.sources_without_admits(), cancel) {
        Ok(_) => Ok(None),
        Err(error) if error.is_input() => Ok(Some(error.to_string())),
        Err(other) => Err(other),
    }
}

/// Frama-C's message as a fault of the step, at the first typed word that it names.
fn point(message: &str, step: &Step) -> Fault {
    if message.starts_with(&Error::Step(String::new()).to_string()) {
        return Fault::new(message);
    }
    let place = regex::Regex::new(r"^[^\n]*?:\d+: ").expect("a valid pattern");
    let cause = place.replace(message, "");
    let cause = cause.split("\nFrama-C refuses").next().unwrap_or_default().trim_end_matches('.');
    let is_named = |word: &str| words(cause).any(|(_, said)| said == word);
    let at = words(step.text()).find(|(_, word)| is_named(word)).map(|(at, _)| at);
    Fault {
        message: format!("Frama-C rejects it: {cause}"),
        at: at.or((!step.text().is_empty()).then_some(0)),
    }
}

impl Refined {
    /// Applies a new step if it fits and Frama-C accepts it. The inner error is the step's own.
    pub fn propose(
        &mut self,
        step: &Step,
        cancel: &Cancel,
    ) -> Result<std::result::Result<Recorded, Fault>> {
        let mut next = self.clone();
        let applied = match next.check_place(step).and_then(|()| next.push(step)) {
            Ok(recorded) => recorded.clone(),
            Err(fault) => return Ok(Err(fault)),
        };
        if self
            .steps
            .iter()
            .any(|known| known.orphaned.is_none() && known.step.repeats(&applied.step))
        {
            return Ok(Err(Fault::new(format!("`{}` already has this step", step.goal))));
        }
        if let Some(message) = objection(&next, cancel)? {
            return match objection(self, cancel)? {
                Some(earlier) => Err(self.blame(Error::Input(earlier), cancel)),
                None => Ok(Err(point(&message, step))),
            };
        }
        *self = next;
        Ok(Ok(applied))
    }

    /// Checks what a search found as a whole, since its quick trials do not.
    pub fn check_steps(&self, steps: &[Recorded], cancel: &Cancel) -> Result<()> {
        let mut next = self.clone();
        for Recorded { step, .. } in steps {
            next.push(step)?;
        }
        prover::check(&next.sources_without_admits(), cancel)
    }

    /// The same, with each step orphaned that does more than add to the proof. An edit of the
    /// sources can make a step so. Any other fault is left for whoever proves them.
    pub fn validated(mut self, cancel: &Cancel) -> Result<Self> {
        let steps: Vec<Step> = self.steps.iter().map(|recorded| recorded.step.clone()).collect();
        let counts = Vec::from_iter(1..=steps.len());
        while !steps.is_empty() && self.change(&steps, cancel).is_some() {
            let index =
                counts.partition_point(|&count| self.change(&steps[..count], cancel).is_none());
            let found =
                steps.get(index).filter(|step| self.barred.iter().all(|own| own.0 != **step));
            let Some(step) = found else { break };
            let Some(cause) = self.change(&steps[..=index], cancel) else { break };
            self.barred.push((step.clone(), cause));
            self = self.replay(steps.clone())?;
        }
        cancel.check().map(|()| self)
    }

    /// What these steps change in the program, if anything.
    fn change(&self, steps: &[Step], cancel: &Cancel) -> Option<String> {
        let sources = self.replay(steps.to_vec()).ok()?.sources_without_admits();
        match prover::check(&sources, cancel) {
            Err(error @ Error::Step(_)) => Some(error.to_string()),
            _ => None,
        }
    }

    /// Frama-C's error names a line of the sources. If a step is its cause, it names that instead.
    pub fn blame(&self, error: Error, cancel: &Cancel) -> Error {
        let first = |count: usize| {
            let steps = self.steps[..count].iter().map(|recorded| recorded.step.clone());
            objection(&self.replay(steps).ok()?, cancel).ok().flatten()
        };
        if !error.is_input() || self.steps.is_empty() {
            return error;
        }
        let counts: Vec<usize> = (0..=self.steps.len()).collect();
        let count = counts.partition_point(|&count| first(count).is_none());
        match count
            .checked_sub(1)
            .and_then(|index| Some((index, self.steps.get(index)?, first(count)?)))
        {
            Some((index, recorded, message)) => {
                self.fault(index, &recorded.step, &point(&message, &recorded.step))
            }
            None => error,
        }
    }
}
