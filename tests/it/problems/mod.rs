//! `run` and `simulate`, with the real C compiler, and with GLPK as the reference.

mod calling;
mod cases;
mod files;
mod glpk;
mod random_lp;
mod random_mpc;
mod run;
mod simulate;
mod statuses;

use serde_json::Value;

use crate::support::{Output, Scratch};

/// A compiler that does not optimise. Its doubles are the same, and it takes a fifth of the time.
const QUICK_COMPILER: &str = r#"sh -c 'exec cc "$@" -O0' cc"#;

/// `run --json` on a file with this content.
fn run_file(name: &str, content: impl AsRef<[u8]>, options: &[&str]) -> Output {
    let scratch = Scratch::new();
    scratch.write(name, content);
    run_quickly(&scratch, &[&["run", name, "--json"], options].concat())
}

fn run_quickly(scratch: &Scratch, arguments: &[&str]) -> Output {
    Output::of(scratch.command(arguments).env("CC", QUICK_COMPILER))
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list")).iter().map(number).collect()
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Runs a check on each seed, and reports all that fail. `LEMMATREE_SEEDS=100..900` picks others.
fn for_seeds(count: u64, check: impl Fn(u64) -> Result<(), String>) {
    let chosen = std::env::var("LEMMATREE_SEEDS").ok().map(|text| {
        let (first, end) = text.split_once("..").expect("LEMMATREE_SEEDS is FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let failure = |seed| check(seed).err().map(|cause| format!("seed {seed}: {cause}"));
    let failures: Vec<String> = chosen.unwrap_or(0..count).filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
