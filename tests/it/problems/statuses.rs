//! The quick part of `bench statuses`: one solver of each family.

use super::{number, run_quickly};
use crate::support::Scratch;

#[test]
fn no_status_is_false_in_exact_arithmetic() {
    let output = run_quickly(&Scratch::new(), &["bench", "statuses", "--sample=1400", "--json"]);
    let report = output.json();
    let figures = report["figures"].as_array().unwrap();
    for (name, range) in [
        ("calls", 1400.0..=1400.0),
        ("false statuses", 0.0..=0.0),
        ("not judged", 0.0..=0.0),
        ("SOLVED", 500.0..=1400.0),
        ("INFEASIBLE", 50.0..=1400.0),
        ("with NaN or infinity", 5.0..=1400.0),
    ] {
        let figure = figures.iter().find(|figure| figure["name"] == name).unwrap();
        assert!(range.contains(&number(&figure["value"])), "{figure}\n{}", output.stderr);
    }
}
