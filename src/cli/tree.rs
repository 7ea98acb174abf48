//! `lemmatree tree`.

use std::path::PathBuf;

use super::output;
use super::proving::{self, Options};
use crate::error::{Exit, Result};
use crate::prover::{Depth, Request};
use crate::report::{self, Format};
use crate::text;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them
    #[arg(required = true)]
    target: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Only this node and what it rests on
    #[arg(long, value_name = "ID")]
    only: Vec<String>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let target = arguments.options.target(&arguments.target)?;
    let request =
        Request { only: arguments.only.clone(), ..arguments.options.request(Depth::Audit)? };
    let tree = proving::prove(&target, &request)?;
    let exported =
        report::export(&tree, if arguments.json { Format::Json } else { arguments.format });
    match &arguments.output {
        Some(path) => text::write_atomic(path, exported.as_bytes())?,
        None => output::raw(&exported)?,
    }
    Ok(proving::exit(&tree, &request))
}
