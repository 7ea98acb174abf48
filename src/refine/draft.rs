//! Steps on their way from the proof file into the user's sources.

use super::{How, Layout, Recorded, Refined, Step, Store, patch};
use crate::error::{Error, Result};
use crate::project::{Sources, Target};
use crate::prover;
use crate::report::words::count;
use crate::tools::Cancel;

pub struct Draft {
    /// The steps that the new text says.
    pub steps: Vec<Step>,
    pub sources: Sources,
    store: Store,
}

impl Draft {
    /// The sources with the chosen steps, and with those that make their goals. It has been read by
    /// Frama-C and found to be the same program.
    pub fn new(
        target: &Target,
        is_chosen: impl Fn(&Step) -> bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        let all = Refined::open(target, Layout::Lines)?.validated(cancel)?;
        let mut chosen: Vec<Step> = Vec::new();
        for Recorded { step, added, .. } in all.steps.iter().rev() {
            if is_chosen(step) || chosen.iter().any(|later| is_new_goal(&all, added, later)) {
                chosen.insert(0, step.clone());
            }
        }
        let refined = all.replay(chosen)?;
        prover::check(&refined.sources_without_admits(), cancel)
            .map_err(|error| refined.blame(error, cancel))?;
        let sources = refined.sources();
        if !sources.assumed.is_empty() {
            prover::check(&Sources { unrefined: Default::default(), ..sources.clone() }, cancel)?;
        }
        // An assumption that no `admit` can say has nothing to write, and stays a step.
        let is_written = |Recorded { step, orphaned, .. }: &&Recorded| {
            orphaned.is_none()
                && (!matches!(step.how, How::Assume(_)) || refined.refiner.can_admit(step))
        };
        let steps = refined.steps.iter().filter(is_written).map(|own| own.step.clone()).collect();
        Ok(Self { steps, sources, store: Store::of(target) })
    }

    /// The change as a person reads it.
    pub fn diff(&self) -> Result<String> {
        patch::shown(&self.sources)
    }

    /// Changes the files, takes the steps out of the proof file, and says so.
    pub fn write(&self) -> Result<String> {
        let recorded = self.store.read()?;
        if !self.steps.iter().all(|step| recorded.contains(step)) {
            return Err(Error::file(self.store.path(), "it has just changed; nothing was written"));
        }
        let files = patch::write(&self.sources)?;
        self.store.remove(&self.steps)?;
        Ok(match files.as_slice() {
            [] => "No file needs a change".into(),
            files => format!("Wrote {} into {}", count(self.steps.len(), "step"), files.join(", ")),
        })
    }
}

/// The step's goal is among these nodes, and is not there without any step.
fn is_new_goal(refined: &Refined, added: &[String], step: &Step) -> bool {
    let owner = step.goal.split('.').next().unwrap_or_default();
    added.iter().any(|id| *id == step.goal || id == owner) && !refined.starts_with_goal(&step.goal)
}
