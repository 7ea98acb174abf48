//! The command line: one module for each command.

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

    // problem: run, simulate

    // refine: split, steps, lemmas

    // proof: prove, tree, axioms, doctor
}

fn dispatch(cli: Cli) -> Result<Exit> {
    match cli.command {
        // solver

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
