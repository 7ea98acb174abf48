//! The command line: one module for each command.

mod axioms;
mod bench;
mod cache;
mod doctor;
mod explain;
mod generate;
mod lemmas;
mod manual;
mod open;
mod output;
mod prove;
mod proving;
mod run;
mod signals;
mod simulate;
mod split;
mod steps;
mod tree;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{Exit, Result};

/// A terminal workbench for proof refinement
#[derive(Parser)]
#[command(name = "lemmatree", version, args_conflicts_with_subcommands = true, after_long_help = manual::EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    open: open::Arguments,
    /// Keep each tool's command line, input and output in this folder
    #[arg(long, global = true, value_name = "DIR")]
    log: Option<std::path::PathBuf>,
}

#[derive(Subcommand)]
#[expect(clippy::large_enum_variant, reason = "a process makes one")]
enum Command {
    /// Prove a target, and print its failures, assumptions and times
    Prove(prove::Arguments),
    /// Say why a goal is red, in the source's terms, and which steps are worth trying
    Explain(explain::Arguments),
    /// List what a target, or one node, rests on
    Axioms(axioms::Arguments),
    /// Export the proof tree as text, JSON, DOT, SVG or HTML
    Tree(tree::Arguments),
    /// Write the solver in C, with its proof, an example and a Makefile
    Gen(generate::Arguments),
    /// Generate, compile and run the solver, and check its answer exactly
    Run(run::Arguments),
    /// Run an MPC solver in closed loop, and plot its states and inputs
    Simulate(simulate::Arguments),
    /// Measure speed and memory against their targets
    Bench(bench::Arguments),
    /// Refine a goal by one step, or search for steps, and prove it again
    Split(split::Arguments),
    /// List, undo, remove, prune or export the recorded steps
    Steps(steps::Arguments),
    /// Search the library of lemmas
    Lemmas(lemmas::Arguments),
    /// Check Frama-C, Why3, the provers and the C compiler
    Doctor(doctor::Arguments),
    /// Show or clear the cache of verdicts
    Cache(cache::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// Do the proof jobs on standard input; a job engine starts this
    #[command(hide = true)]
    Worker,
}

fn dispatch(cli: Cli) -> Result<Exit> {
    cli.log.as_deref().map(crate::tools::log::start).transpose()?;
    match cli.command {
        Some(Command::Gen(arguments)) => generate::execute(&arguments),
        Some(Command::Run(arguments)) => run::execute(&arguments),
        Some(Command::Simulate(arguments)) => simulate::execute(&arguments),
        Some(Command::Bench(arguments)) => bench::execute(&arguments),
        Some(Command::Split(arguments)) => split::execute(&arguments),
        Some(Command::Steps(arguments)) => steps::execute(&arguments, &signals::cancel()),
        Some(Command::Lemmas(arguments)) => lemmas::execute(&arguments),
        Some(Command::Prove(arguments)) => prove::execute(&arguments),
        Some(Command::Explain(arguments)) => explain::execute(&arguments),
        Some(Command::Axioms(arguments)) => axioms::execute(&arguments),
        Some(Command::Tree(arguments)) => tree::execute(&arguments),
        Some(Command::Doctor(arguments)) => doctor::execute(&arguments),
        Some(Command::Cache(arguments)) => cache::execute(&arguments),
        Some(Command::Completions { shell }) => manual::completions(shell, Cli::command()),
        Some(Command::Man) => manual::man(Cli::command()),
        Some(Command::Worker) => crate::prover::serve(&signals::cancel()).map(|()| Exit::Success),
        None => open::execute(cli.open),
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    crate::tools::launch_if_asked();
    // SAFETY: no other thread has started.
    unsafe { crate::tools::install::use_own_tools() };
    let outcome = dispatch(Cli::parse());
    signals::obey();
    crate::tools::log::fault().iter().for_each(|fault| output::note(fault));
    let exit = outcome.unwrap_or_else(|error| {
        output::note(&format!("error: {error}"));
        error.exit()
    });
    ExitCode::from(exit as u8)
}
