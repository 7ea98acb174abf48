//! `lemmatree axioms`.

use std::path::PathBuf;

use super::proving::{self, Options};
use super::{output, signals};
use crate::error::{Exit, Result};
use crate::lock::Lock;
use crate::prover::{self, Depth};
use crate::{report, workbench};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them
    #[arg(required = true)]
    target: Vec<PathBuf>,
    /// List what this node rests on or, for an assumption, what would fall with it
    #[arg(long, value_name = "ID")]
    of: Option<String>,
    /// Record the assumptions and their statements in a lock file
    #[arg(long, value_name = "LOCK", conflicts_with = "check")]
    write: Option<PathBuf>,
    /// Fail if an assumption is not in the lock file, or has changed
    #[arg(long, value_name = "LOCK")]
    check: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let target = arguments.options.target(&arguments.target)?;
    let locked = arguments.check.as_deref().map(Lock::read).transpose()?;
    arguments.write.as_deref().map(Lock::may_replace).transpose()?;
    let request = arguments.options.request(Depth::Audit)?;
    let mut sources = workbench::load(&target)?;
    let tree = proving::prove_sources(&target, &mut sources, &request)?;
    let of = arguments
        .of
        .as_ref()
        .map(|id| tree.find(id).ok_or_else(|| prover::unknown(id, &tree)))
        .transpose()?;
    let lock = Lock::of(&tree, of);
    let preprocessed = match locked.as_ref().filter(|locked| locked.is_legacy()) {
        Some(_) => prover::preprocessed(&sources, &signals::cancel())?,
        None => Vec::new(),
    };
    let changes = locked.map(|locked| locked.compare(&lock, preprocessed));
    if arguments.json {
        let mut report = report::axioms_json(&tree, of);
        if let Some(changes) = &changes {
            report["lock"] = serde_json::json!(changes);
        }
        output::json(&report)?;
    } else {
        output::text(&report::axioms(&tree, of))?;
    }
    if let Some(path) = &arguments.write {
        lock.write(path)?;
    }
    if let Some((changes, path)) = changes.as_ref().zip(arguments.check.as_ref()) {
        changes
            .lines()
            .iter()
            .for_each(|line| output::note(&format!("{}: {line}", path.display())));
    }
    Ok(match of {
        _ if changes.is_some_and(|changes| !changes.is_safe()) => Exit::Failure,
        Some(ix) if tree.nodes[ix].status.is_settled() && tree.counts().total > 0 => Exit::Success,
        _ => proving::exit(&tree, &request),
    })
}
