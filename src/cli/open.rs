//! `lemmatree [TARGET]`: the workbench, or `prove` where there is no terminal.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::prove;
use super::proving::Options;
use crate::cache::{Cache, Caching};
use crate::error::{Error, Exit, Result};
use crate::problem::DEFAULT_SAMPLE;
use crate::prover::{self, Depth};
use crate::tools::Cancel;
use crate::{text, ui, workbench};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them [default: a built-in sample]
    target: Vec<PathBuf>,
    /// Open no workbench: prove, and print the tree as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn execute(arguments: Arguments) -> Result<Exit> {
    let Arguments { mut target, json, options } = arguments;
    let scratch = target.is_empty().then(sample).transpose()?;
    target.extend(scratch.as_ref().map(|(path, _)| path.clone()));
    if json || !std::io::stdout().is_terminal() || !std::io::stdin().is_terminal() {
        return prove::execute(&prove::Arguments { target, json, options, ..Default::default() });
    }
    let (target, request) = (options.target(&target)?, options.request(Depth::Audit)?);
    prover::locate(&Cancel::default())?;
    let (link, thread) = workbench::open(target, request);
    let outcome = ui::run(link);
    // A panic there has been reported by the panic hook.
    let _ = thread.join();
    outcome.map(|()| Exit::Success)
}

/// The built-in sample as a file that the user can edit and refine. It is kept beside the cache,
/// or else in a scratch folder.
fn sample() -> Result<(PathBuf, Option<tempfile::TempDir>)> {
    let (name, content) = DEFAULT_SAMPLE;
    let folder = Cache::open(Caching::On).folder().join("sample");
    let path = folder.join(name);
    if path.is_file()
        || (std::fs::create_dir_all(&folder).is_ok()
            && text::write_atomic(&path, content.as_bytes()).is_ok())
    {
        return Ok((path, None));
    }
    let scratch = tempfile::tempdir().map_err(|cause| Error::file(&std::env::temp_dir(), cause))?;
    let path = scratch.path().join(name);
    text::write_atomic(&path, content.as_bytes())?;
    Ok((path, Some(scratch)))
}
