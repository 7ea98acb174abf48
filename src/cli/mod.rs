//! The command line: one module for each command.

mod bench;
mod generate;
mod lemmas;
mod output;
mod run;
mod simulate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Exit, Result};

/// A terminal workbench for proof refinement
#[derive(Parser)]
#[command(name = "lemmatree", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    // solver: gen
    /// Write the solver in C, with its proof, an example and a Makefile
    Gen(generate::Arguments),
    // problem: run, simulate
    /// Generate, compile and run the solver, and check its answer exactly
    Run(run::Arguments),
    /// Run an MPC solver in closed loop, and plot its states and inputs
    Simulate(simulate::Arguments),
    /// Measure speed and memory against their targets
    Bench(bench::Arguments),
    // refine: split, steps, lemmas
    /// Search the library of lemmas
    Lemmas(lemmas::Arguments),
    // proof: prove, tree, axioms, doctor
}

fn dispatch(cli: Cli) -> Result<Exit> {
    match cli.command {
        // solver
        Some(Command::Gen(arguments)) => generate::execute(&arguments),

        // problem
        Some(Command::Run(arguments)) => run::execute(&arguments),
        Some(Command::Simulate(arguments)) => simulate::execute(&arguments),
        Some(Command::Bench(arguments)) => bench::execute(&arguments),

        // refine
        Some(Command::Lemmas(arguments)) => lemmas::execute(&arguments),

        // proof
        None => Ok(Exit::Input),
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let exit = dispatch(Cli::parse()).unwrap_or_else(|error| {
        output::note(&format!("error: {error}"));
        error.exit()
    });
    ExitCode::from(exit as u8)
}
