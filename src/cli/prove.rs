//! `lemmatree prove`.

use std::path::PathBuf;

use super::proving::{self, Options};
use super::{output, signals};
use crate::error::{Exit, Result};
use crate::prover::{self, Depth, Request, Shard};
use crate::{report, text, workbench};

#[derive(Default, clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them
    #[arg(required = true)]
    pub target: Vec<PathBuf>,
    /// Print the tree as JSON
    #[arg(long)]
    pub json: bool,
    /// Prove only this node and what it rests on
    #[arg(long, value_name = "ID")]
    pub only: Vec<String>,
    /// Also write a JUnit report
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Narrow every edge to what its proof needs
    #[arg(long)]
    pub audit: bool,
    /// Prove each goal under N more seeds, and fail if one is brittle
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=1000))]
    pub stability: u32,
    /// Prove only part K of N
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Then give the whole target to plain Frama-C, and fail if it disagrees
    #[arg(long, conflicts_with_all = ["only", "shard"])]
    pub replay: bool,
    /// Write a folder in which `make` replays the proof with Frama-C alone
    #[arg(long, value_name = "DIR", conflicts_with_all = ["only", "shard"])]
    pub export: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let Arguments { options, stability, shard, .. } = arguments;
    let target = options.target(&arguments.target)?;
    let request = options.request(if arguments.audit { Depth::Audit } else { Depth::Normal })?;
    let request =
        Request { only: arguments.only.clone(), stability: *stability, shard: *shard, ..request };
    arguments.export.as_deref().map_or(Ok(()), prover::check_folder)?;
    let mut sources = workbench::load(&target)?;
    let tree = proving::prove_sources(&target, &mut sources, &request)?;
    if let Some(folder) = &arguments.export {
        prover::export(&sources, &tree, folder, &signals::cancel())?;
        output::note(&format!("`make` in {} replays the proof", folder.display()));
    }
    let replay = arguments.replay.then(|| {
        output::note("replaying with plain Frama-C");
        prover::replay(&sources, &tree, &signals::cancel())
    });
    let replay = replay.transpose()?;
    if arguments.json {
        let mut report = report::json(&tree);
        if let Some(replay) = &replay {
            report.fields["replay"] = serde_json::json!(replay);
        }
        output::json(&report)?;
    } else {
        output::raw(&report::summary(&tree, options.colour()))?;
        let mut goals = tree.nodes.iter().flat_map(|node| &node.goals);
        if *stability > 0 && !goals.any(|goal| goal.brittle) {
            output::text(&format!(
                "  No goal is brittle: each proof of Z3's held under {} seeds.\n",
                stability + 1
            ))?;
        }
    }
    if let Some(path) = &arguments.junit {
        text::write_atomic(path, report::junit(&tree).as_bytes())?;
    }
    let Some(replay) = replay else { return Ok(proving::exit(&tree, &request)) };
    for line in replay.lines() {
        match arguments.json {
            true => output::note(&line),
            false => output::text(&format!("  {line}\n"))?,
        }
    }
    Ok(if replay.agrees() { proving::exit(&tree, &request) } else { Exit::Failure })
}
