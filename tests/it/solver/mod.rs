//! The generated solver: its folder, its C and its proof.

mod checker;
mod embedding;
mod folder;
mod proof;
mod statuses;

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Output, Scratch, repository};

const STRICT: [&str; 6] = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-O2"];

/// Minimise x over [-1, 2].
const TINY: &str = "c: [1]\nA: [[1], [-1]]\nb: [2, 1]\n";

/// A cart that tracks a reference. Its rate limit, soft limit, polytope and singular cost give its
/// solver every part that a quadratic one can have.
const TRACKING: &str = "name: track
mpc:
  A: [[1, 0.1], [0, 1]]
  B: [[0.005], [0.1]]
  horizon: 12
  x0: [1, 0]
  Q: [[1, 1], [1, 1]]
  Q_final: [[4, 1], [1, 2]]
  R: [0.1]
  u_min: -2
  u_max: 2
  du_min: -1
  du_max: 1
  x_min: [null, -0.5]
  soft: 10
  constraints: {F: [[1, 0.5]], G: [[0]], h: [3]}
  runtime: [reference]
";

fn sample(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("sample-problems/{name}.yaml"))).unwrap()
}

/// An LP with 0 inside it, whose cost is a positive mix of its rows, so that it has an optimum.
fn random_lp(variables: usize, rows: usize, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = || (0..variables).map(|_| random.i64(-99..=99)).collect::<Vec<_>>();
    let mut a: Vec<Vec<i64>> = (1..rows).map(|_| row()).collect();
    // Rows that sum to 0 bound the set.
    a.push((0..variables).map(|j| -a.iter().map(|row| row[j]).sum::<i64>()).collect());
    let b: Vec<i64> = (0..rows).map(|_| random.i64(50..=100)).collect();
    let cost = |j: usize| -a[..rows / 2].iter().map(|row| row[j]).sum::<i64>();
    json!({"c": (0..variables).map(cost).collect::<Vec<_>>(), "A": a, "b": b}).to_string()
}

/// Writes `<folder>.yaml`, generates its solver into `folder`, and returns the report.
#[track_caller]
fn generate(scratch: &Scratch, folder: &str, problem: &str) -> Value {
    let file = format!("{folder}.yaml");
    scratch.write(&file, problem);
    scratch.run(&["gen", &file, "-o", folder, "--json"]).exits(0).json()
}

fn tool(scratch: &Scratch, program: &str, arguments: &[&str]) -> Output {
    Output::of(Command::new(program).args(arguments).current_dir(scratch.path(".")))
}

/// Builds C files with every warning fatal, runs the program and returns what it printed.
#[track_caller]
fn build_and_run(scratch: &Scratch, arguments: &[&str]) -> String {
    tool(scratch, "cc", &[&STRICT, arguments, &["-lm", "-o", "program"]].concat()).exits(0);
    Output::of(&mut Command::new(scratch.path("program"))).exits(0).stdout
}

/// Replaces the first `from` that follows `after`.
#[track_caller]
fn mutate(text: &str, after: &str, from: &str, to: &str) -> String {
    let (head, tail) = text.split_at(text.find(after).unwrap_or_else(|| panic!("no `{after}`")));
    assert!(tail.contains(from), "no `{from}` after `{after}`");
    format!("{head}{}", tail.replacen(from, to, 1))
}

/// The objective that the generated example prints.
#[track_caller]
fn objective(printed: &str) -> f64 {
    let line = printed.lines().find_map(|line| line.strip_prefix("objective = "));
    line.unwrap_or_else(|| panic!("no objective in {printed}")).parse().unwrap()
}
