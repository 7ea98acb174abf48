//! Undo and redo. An action is remembered as the steps that it removed and added, not as a state,
//! so taking it back leaves alone whatever else has changed since.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::refine::Step;
use crate::text;

const MAX_ACTIONS: usize = 200;

/// Steps with their positions, before and after.
#[derive(Serialize, Deserialize)]
pub struct Change {
    removed: Vec<(usize, Step)>,
    added: Vec<(usize, Step)>,
}

impl Change {
    pub fn between(before: &[Step], after: &[Step]) -> Self {
        let only = |these: &[Step], others: &[Step]| {
            let mut others: Vec<&Step> = others.iter().collect();
            let mut pair_off = |step: &Step| {
                others.iter().position(|other| *other == step).map(|at| others.remove(at)).is_some()
            };
            these.iter().cloned().enumerate().filter(|(_, step)| !pair_off(step)).collect()
        };
        Self { removed: only(before, after), added: only(after, before) }
    }

    /// Takes the change back, and returns what that did.
    fn revert(&self, steps: &mut Vec<Step>) -> Self {
        let before = steps.clone();
        for (_, step) in &self.added {
            if let Some(at) = steps.iter().rposition(|other| other == step) {
                steps.remove(at);
            }
        }
        for (at, step) in &self.removed {
            if !before.contains(step) {
                steps.insert((*at).min(steps.len()), step.clone());
            }
        }
        Self::between(&before, steps)
    }

    fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }

    fn describe(&self) -> String {
        let verbs = [("removed", &self.removed), ("restored", &self.added)];
        let each = verbs.iter().flat_map(|(verb, steps)| {
            steps
                .iter()
                .map(move |(_, step)| format!("{verb} `{}` of {}", step.summary(), step.goal))
        });
        each.collect::<Vec<_>>().join("; ")
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct History {
    done: Vec<Change>,
    undone: Vec<Change>,
}

impl History {
    /// A missing or damaged history is an empty one.
    pub fn read(path: &Path) -> Self {
        let bytes = text::read_bytes(path).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// The step itself is saved by now, so a failure here is not worth failing it for.
    pub fn write(&self, path: &Path) {
        if let (Some(folder), Ok(bytes)) = (path.parent(), serde_json::to_vec(self)) {
            let _ = std::fs::create_dir_all(folder);
            let _ = text::write_atomic(path, &bytes);
        }
    }

    pub fn record(&mut self, change: Change) {
        self.undone.clear();
        self.done.push(change);
        self.done.drain(..self.done.len().saturating_sub(MAX_ACTIONS));
    }

    pub fn undo(&mut self, steps: &mut Vec<Step>) -> Result<String> {
        let change = revert_last(&mut self.done, steps).or_else(|| {
            let last = steps.pop()?;
            Some(Change { removed: vec![(steps.len(), last)], added: Vec::new() })
        });
        let change = change.ok_or_else(|| Error::Input("there is nothing to undo".into()))?;
        let description = change.describe();
        self.undone.push(change);
        Ok(description)
    }

    pub fn redo(&mut self, steps: &mut Vec<Step>) -> Result<String> {
        let change = revert_last(&mut self.undone, steps);
        let change = change.ok_or_else(|| Error::Input("there is nothing to redo".into()))?;
        let description = change.describe();
        self.done.push(change);
        Ok(description)
    }
}

/// Reverts the last change that edits by hand have not already taken back.
fn revert_last(changes: &mut Vec<Change>, steps: &mut Vec<Step>) -> Option<Change> {
    std::iter::from_fn(|| changes.pop())
        .map(|change| change.revert(steps))
        .find(|done| !done.is_empty())
}
