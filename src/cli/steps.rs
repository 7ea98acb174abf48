//! `lemmatree steps`: lists the recorded steps, and changes the list.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::project::{Overrides, Target};
use crate::refine::{self, Draft, Recorded, Refined, Step, Store, patch};
use crate::report::words::count;
use crate::tools::Cancel;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files or a folder
    #[arg(required = true)]
    target: Vec<PathBuf>,
    #[command(flatten)]
    action: Action,
    /// With --patch or --write: only these steps, by their numbers in the list
    #[arg(long, value_name = "N", value_delimiter = ',')]
    only: Vec<usize>,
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
    /// Show the diff, and move the steps from the proof file into the C files
    #[arg(long)]
    write: bool,
}

pub fn execute(arguments: &Arguments, cancel: &Cancel) -> Result<Exit> {
    let target = Target::new(&arguments.target, arguments.overrides.clone())?;
    let store = Store::of(&target);
    if !(arguments.only.is_empty() || arguments.action.patch || arguments.action.write) {
        return Err(Error::Input("--only goes with --patch or --write".into()));
    }
    if arguments.action.patch {
        output::bytes(&patch::diff(&draft(arguments, &target, cancel)?.sources)?)?;
        return Ok(Exit::Success);
    }
    let done = act(arguments, &target, &store, cancel)?;
    let steps = match Refined::current(&target, cancel) {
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
fn act(
    arguments: &Arguments,
    target: &Target,
    store: &Store,
    cancel: &Cancel,
) -> Result<Option<String>> {
    let action = &arguments.action;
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
        removed(&numbered(store, &action.remove)?)?
    } else if action.prune {
        removed(&refine::needless(&Refined::current(target, cancel)?, cancel, &|doing| {
            output::note(&doing)
        })?)?
    } else if let Some(id) = &action.promote {
        let path = refine::promote(&Refined::current(target, cancel)?, id, cancel)?;
        format!("Promoted {id} to {}", path.display())
    } else if action.write {
        let draft = draft(arguments, target, cancel)?;
        if !arguments.json {
            output::text(&draft.diff()?)?;
        }
        draft.write()?
    } else {
        return Ok(None);
    }))
}

/// The steps that have these numbers in the list.
fn numbered(store: &Store, numbers: &[usize]) -> Result<Vec<Step>> {
    let steps = store.read()?;
    let step = |&number: &usize| {
        let cause = format!("it has {}, and no step {number}", count(steps.len(), "step"));
        steps.get(number.wrapping_sub(1)).cloned().ok_or_else(|| Error::file(store.path(), cause))
    };
    BTreeSet::from_iter(numbers).into_iter().map(step).collect()
}

fn draft(arguments: &Arguments, target: &Target, cancel: &Cancel) -> Result<Draft> {
    let only = numbered(&Store::of(target), &arguments.only)?;
    let draft = Draft::new(target, |step| only.is_empty() || only.contains(step), cancel)?;
    draft.sources.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    Ok(draft)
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
