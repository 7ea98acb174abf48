//! `lemmatree steps`: lists the recorded steps, and changes the list.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::project::{Overrides, Target};
use crate::refine::{self, How, Layout, Recorded, Refined, Step, Store, patch};
use crate::report::words::count;
use crate::tools::Cancel;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files or a folder
    #[arg(required = true)]
    target: Vec<PathBuf>,
    #[command(flatten)]
    action: Action,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the steps as JSON
    #[arg(long, conflicts_with = "patch")]
    json: bool,
}

#[derive(clap::Args)]
#[group(multiple = false)]
struct Action {
    /// Take back the last change
    #[arg(long)]
    undo: bool,
    /// Make the change again that --undo took back
    #[arg(long)]
    redo: bool,
    /// Remove steps, by their numbers in the list
    #[arg(long, value_name = "N", value_delimiter = ',')]
    remove: Vec<usize>,
    /// Remove the steps that the proof does not need
    #[arg(long)]
    prune: bool,
    /// Copy a proved lemma to your own library
    #[arg(long, value_name = "ID")]
    promote: Option<String>,
    /// Print the steps as a patch of the C files
    #[arg(long)]
    patch: bool,
    /// Move the steps from the proof file into the C files
    #[arg(long)]
    write: bool,
}

pub fn execute(arguments: &Arguments, cancel: &Cancel) -> Result<Exit> {
    let target = Target::new(&arguments.target, arguments.overrides.clone())?;
    let store = Store::of(&target);
    if arguments.action.patch {
        let sources = Refined::open(&target, Layout::Lines)?.sources();
        sources.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
        output::bytes(&patch::diff(&sources)?)?;
        return Ok(Exit::Success);
    }
    let done = act(&arguments.action, &target, &store, cancel)?;
    let steps = match Refined::open(&target, Layout::Inline) {
        Ok(refined) => refined.steps,
        Err(error) if done.is_none() => return Err(error),
        // The change is made, whatever else is wrong.
        Err(error) => {
            output::note(&format!("warning: {error}"));
            store.read()?.into_iter().map(Recorded::from).collect()
        }
    };
    if arguments.json {
        let file = store.path().to_string_lossy();
        output::json(&json!({"format": 1, "file": file, "done": done, "steps": as_json(&steps)}))?;
    } else {
        output::text(&(done.map(|done| done + "\n").unwrap_or_default() + &list(&steps, &store)))?;
    }
    Ok(Exit::Success)
}

/// Says what it did, if it was asked for more than the list.
fn act(action: &Action, target: &Target, store: &Store, cancel: &Cancel) -> Result<Option<String>> {
    let removed = |steps: &[Step]| -> Result<String> {
        store.remove(steps)?;
        let each = steps.iter().map(|step| format!("\n  {}: {}", step.goal, step.summary()));
        Ok(format!("Removed {}{}", count(steps.len(), "step"), each.collect::<String>()))
    };
    Ok(Some(if action.undo {
        format!("Undo: {}", store.undo()?)
    } else if action.redo {
        format!("Redo: {}", store.redo()?)
    } else if !action.remove.is_empty() {
        let steps = store.read()?;
        let step = |number: usize| {
            let missing = || {
                Error::file(
                    store.path(),
                    format!("it has {}, and no step {number}", count(steps.len(), "step")),
                )
            };
            steps.get(number.wrapping_sub(1)).cloned().ok_or_else(missing)
        };
        let numbers: std::collections::BTreeSet<usize> = action.remove.iter().copied().collect();
        removed(&numbers.into_iter().map(step).collect::<Result<Vec<_>>>()?)?
    } else if action.prune {
        removed(&refine::needless(&Refined::open(target, Layout::Inline)?, cancel, &|doing| {
            output::note(&doing)
        })?)?
    } else if let Some(id) = &action.promote {
        let path = refine::promote(&Refined::open(target, Layout::Inline)?, id, cancel)?;
        format!("Promoted {id} to {}", path.display())
    } else if action.write {
        write(target, store, cancel)?
    } else {
        return Ok(None);
    }))
}

fn write(target: &Target, store: &Store, cancel: &Cancel) -> Result<String> {
    let refined = Refined::open(target, Layout::Lines)?;
    let sources = refined.sources();
    crate::prover::check(&sources, cancel).map_err(|error| refined.blame(error, cancel))?;
    // An assumption that no `admit` can say has nothing to write, and stays a step.
    let is_moved = |recorded: &&Recorded| {
        recorded.orphaned.is_none()
            && !(matches!(recorded.step.how, How::Assume(_)) && recorded.added.is_empty())
    };
    let moved: Vec<Step> =
        refined.steps.iter().filter(is_moved).map(|recorded| recorded.step.clone()).collect();
    let files = patch::write(&sources)?;
    store.remove(&moved)?;
    Ok(match files.as_slice() {
        [] => "No file needs a change".into(),
        files => format!("Wrote {} into {}", count(moved.len(), "step"), files.join(", ")),
    })
}

pub fn as_json(steps: &[Recorded]) -> serde_json::Value {
    let step = |Recorded { step, added, orphaned }: &Recorded| json!({"goal": step.goal, "step": step.summary(), "at": step.at, "adds": added, "orphaned": orphaned});
    steps.iter().map(step).collect()
}

fn list(steps: &[Recorded], store: &Store) -> String {
    let mut text = format!("{} in {}\n", count(steps.len(), "step"), store.path().display());
    for (index, Recorded { step, added, orphaned }) in steps.iter().enumerate() {
        let _ = writeln!(text, "{:>3}  {}: {}", index + 1, step.goal, step.summary());
        let notes = (step.at.iter().cloned())
            .chain((!added.is_empty()).then(|| format!("adds {}", added.join(", "))))
            .chain(orphaned.iter().map(|cause| format!("orphaned: {cause}")));
        text.extend(notes.map(|note| format!("       {note}\n")));
    }
    text
}
