//! `lemmatree explain`.

use std::path::PathBuf;

use super::output;
use super::proving::{self, Options};
use crate::error::{Exit, Result};
use crate::prover::{self, Depth, Request};
use crate::report;
use crate::trust::{NodeId, Tree};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them
    #[arg(required = true)]
    target: Vec<PathBuf>,
    /// The node to explain [default: every red one]
    #[arg(long, value_name = "ID")]
    goal: Option<String>,
    /// Print the node as JSON; without --goal, the whole tree
    #[arg(long)]
    json: bool,
    /// Also print each failed goal as WP states it
    #[arg(long, conflicts_with = "json")]
    wp: bool,
    #[command(flatten)]
    options: Options,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let Arguments { goal, options, .. } = arguments;
    let request = Request { only: Vec::from_iter(goal.clone()), ..options.request(Depth::Normal)? };
    let tree = proving::prove(&options.target(&arguments.target)?, &request)?;
    let asked = goal.as_ref().map(|id| tree.find(id).ok_or_else(|| prover::unknown(id, &tree)));
    let asked = asked.transpose()?;
    match asked {
        Some(ix) if arguments.json => output::json(&report::explanation_json(&tree, ix))?,
        None if arguments.json => output::json(&report::json(&tree))?,
        Some(ix) => output::text(&page(arguments, &tree, ix))?,
        None => {
            let red = tree.nodes.indices().filter(|&ix| tree.nodes[ix].own.is_red());
            let pages: Vec<String> = red.map(|ix| page(arguments, &tree, ix)).collect();
            output::text(&if pages.is_empty() {
                "No goal is red.\n".into()
            } else {
                pages.join("\n")
            })?;
        }
    }
    let is_green = asked.map_or(tree.is_proved(), |ix| tree.nodes[ix].status.is_settled());
    Ok(if is_green { Exit::Success } else { Exit::Failure })
}

fn page(arguments: &Arguments, tree: &Tree, ix: NodeId) -> String {
    let paths: Vec<_> = arguments.target.iter().map(|path| path.to_string_lossy()).collect();
    let target = shlex::try_join(paths.iter().map(|path| &**path)).unwrap_or_default();
    let failed = report::words::failed_goals(&tree.nodes[ix]).filter(|_| arguments.wp);
    let sequents = failed.filter_map(|goal| goal.sequent.as_ref()).map(|own| format!("\n{own}\n"));
    report::explanation(tree, ix, &target) + &sequents.collect::<String>()
}
