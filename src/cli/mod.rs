//! The command line: one module for each command.

mod generate;
mod output;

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

    // refine: split, steps, lemmas

    // proof: prove, tree, axioms, doctor
}

fn dispatch(cli: Cli) -> Result<Exit> {
    match cli.command {
        // solver
        Some(Command::Gen(arguments)) => generate::execute(&arguments),

        // problem

        // refine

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
