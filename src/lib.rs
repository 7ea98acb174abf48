//! lemmatree is a command-line program; `docs/architecture.md` has the map of its modules.
//! The only public item is the program's entry point.

mod bench;
mod cache;
mod cli;
mod digest;
mod error;
mod r#gen;
mod interpret;
mod lock;
mod problem;
mod program;
mod project;
mod prover;
mod refine;
mod report;
mod run;
mod syntax;
mod text;
mod tools;
mod trust;
mod ui;
mod workbench;
mod yaml;

pub use cli::main;
