//! lemmatree is a command-line program; `docs/architecture.md` has the map of its modules.
//! The only public item is the program's entry point.


mod bench;
mod cli;
mod error;
mod r#gen;
mod lock;
mod problem;
mod project;
mod prover;
mod refine;
mod report;
mod run;
mod text;
mod tools;
mod trust;
mod syntax;
mod program;
mod tools;
mod digest;
mod ui;
mod workbench;
mod yaml;

pub use cli::main;
