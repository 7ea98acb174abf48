//! What the commands that prove have in common: their options and their progress.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::{output, signals};
use crate::cache::Caching;
use crate::error::{Error, Exit, Result};
use crate::project::{Overrides, Sources, Target};
use crate::prover::{Depth, Engine, Request};
use crate::trust::{Phase, Status, Tree};
use crate::workbench;

/// Seconds between two lines of progress where there is no terminal.
const PLAIN_INTERVAL: u64 = 15;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
enum EngineName {
    /// This machine
    #[default]
    Local,
    /// One `srun` for each job
    Slurm,
    /// GNU parallel, here or on --hosts
    Parallel,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "proving")]
#[command(next_help_heading = "Proving")]
pub struct Options {
    #[command(flatten)]
    pub overrides: Overrides,
    /// How many processes run at once [default: one on each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// What runs the proof jobs
    #[arg(long, value_enum, default_value_t)]
    engine: EngineName,
    /// Hosts for GNU parallel, as for its --sshlogin
    #[arg(long, value_name = "HOST,...")]
    hosts: Option<String>,
    /// One more argument for srun or parallel
    #[arg(long, value_name = "ARGUMENT", allow_hyphen_values = true)]
    engine_option: Vec<String>,
    /// The path of lemmatree on the other machines [default: the same as here]
    #[arg(long, value_name = "PATH")]
    worker: Option<String>,
    /// When to colour the report
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    color: Colour,
}

impl Options {
    pub fn target(&self, paths: &[PathBuf]) -> Result<Target> {
        Target::new(paths, self.overrides.clone())
    }

    pub fn request(&self, depth: Depth) -> Result<Request> {
        let own = || {
            std::env::current_exe()
                .map_or("lemmatree".into(), |path| path.to_string_lossy().into_owned())
        };
        let (mut options, worker) =
            (self.engine_option.clone(), self.worker.clone().unwrap_or_else(own));
        options.extend(self.hosts.iter().map(|hosts| format!("--sshlogin={hosts}")));
        let (program, package, engine) = match (self.engine, &self.hosts) {
            (EngineName::Slurm, Some(_)) => {
                return Err(Error::Input(
                    "--hosts is for GNU parallel; give Slurm --engine-option=--nodelist=…".into(),
                ));
            }
            (EngineName::Slurm, None) => {
                ("srun", "slurm-client", Engine::Slurm { options, worker })
            }
            (EngineName::Local, None) => ("", "", Engine::Local),
            _ => ("parallel", "parallel", Engine::Parallel { options, worker }),
        };
        if !program.is_empty() && which::which(program).is_err() {
            return Err(Error::Tool(format!(
                "{program} is not installed, or not on the PATH. Debian's package is {package}."
            )));
        }
        let caching = if self.no_cache { Caching::Off } else { Caching::On };
        Ok(Request {
            depth,
            jobs: self.jobs.map_or(0, usize::from),
            caching,
            engine,
            ..Request::default()
        })
    }

    pub fn colour(&self) -> bool {
        match self.color {
            Colour::Auto => {
                std::io::stdout().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            Colour::Always => true,
            Colour::Never => false,
        }
    }
}

/// Proves the target with its steps, with a progress bar on a terminal and a line now and then elsewhere.
pub fn prove(target: &Target, request: &Request) -> Result<Tree> {
    prove_sources(target, &mut workbench::load(target)?, request)
}

pub fn prove_sources(target: &Target, sources: &mut Sources, request: &Request) -> Result<Tree> {
    let bar = ProgressBar::new(1).with_message("reading");
    bar.set_style(
        ProgressStyle::with_template("{elapsed:>4} {bar:30} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    bar.enable_steady_tick(Duration::from_millis(500));
    let lines = AtomicU64::new(0);
    let pause = Duration::from_secs(if bar.is_hidden() { PLAIN_INTERVAL } else { 0 });
    let request = Request { pause, ..request.clone() };
    let tree = workbench::prove(target, sources, &request, &signals::cancel(), &|tree| {
        let counts = tree.counts();
        let claims = tree.nodes.iter().filter(|node| node.own != Status::Assumed);
        let stage = if tree.phase == Phase::Proving { "" } else { "; checking what they rest on" };
        let message = format!("{} goals valid, {} not{stage}", counts.proved, counts.failed);
        bar.set_length(claims.clone().count() as u64);
        bar.set_position(claims.filter(|node| !node.own.is_pending()).count() as u64);
        let due = tree.seconds as u64 / PLAIN_INTERVAL;
        if bar.is_hidden() && lines.swap(due, Ordering::Relaxed) != due {
            output::note(&message);
        }
        bar.set_message(message);
    });
    bar.finish_and_clear();
    tree
}

/// A shard answers for its own goals.
pub fn exit(tree: &Tree, request: &Request) -> Exit {
    let is_proved = if request.shard.is_some() { tree.is_share_proved() } else { tree.is_proved() };
    if is_proved { Exit::Success } else { Exit::Failure }
}
