//! The files in `tests/problems`, whose right results are known by hand or from other solvers.

use std::process::Command;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use serde_json::Value;

use super::{number, numbers};
use crate::support::{Output, Scratch, repository};

/// `NAME` and `PREFIX` stand for the solver's name, and `SETTINGS` changes its parameters.
const CALLER: &str = r#"
#include <stdio.h>
#include "NAME.h"
int main(void)
{
  NAME_parameters parameters = PREFIX_DEFAULTS;
  SETTINGS
  NAME_result result = NAME_solve(parameters);
  printf("%d %d %.17g", result.status == PREFIX_SOLVED, result.status == PREFIX_INFEASIBLE,
         result.objective);
  for (int i = 0; i < PREFIX_VARIABLES; i++)
    printf(" %.17g", result.x[i]);
  return 0;
}
"#;

#[derive(Debug)]
enum Claim {
    Solved { objective: f64, x: Vec<f64> },
    Infeasible,
    Nothing,
}

fn path(file: &str) -> String {
    repository("tests/problems").join(file).to_str().unwrap().into()
}

fn run(file: &str) -> Output {
    Scratch::new().run(&["run", &path(file), "--json"])
}

#[track_caller]
fn solved(file: &str, optimum: f64, within: f64) -> Value {
    let report = run(file).exits(0).json();
    assert_eq!(report["status"], "solved");
    assert!((number(&report["objective"]) - optimum).abs() <= within, "{file}: {report}");
    report
}

/// One call from C of the solver that `gen` writes, with no `run` to stand between.
fn on_board(file: &str, name: &str, groups: &[(&str, [f64; 2])]) -> Claim {
    let (scratch, mut settings) = (Scratch::new(), String::new());
    scratch.run(&["gen", &path(file), "-o", "solver"]).exits(0);
    for (group, [first, second]) in groups {
        settings +=
            &format!("parameters.{group}[0] = {first:?}; parameters.{group}[1] = {second:?};");
    }
    let caller = CALLER.replace("NAME", name).replace("PREFIX", &name.to_uppercase());
    scratch.write("caller.c", caller.replace("SETTINGS", &settings));
    let mut cc = Command::new("cc");
    cc.args(["-std=c99", "-O2", "-ffp-contract=off", "-Isolver", "caller.c"]);
    Output::of(cc.args([&format!("solver/{name}.c"), "-lm"]).current_dir(scratch.path("")))
        .exits(0);
    let printed = Output::of(&mut Command::new(scratch.path("a.out"))).exits(0).stdout;
    match &printed.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>()[..] {
        [1.0, _, objective, x @ ..] => Claim::Solved { objective: *objective, x: x.to_vec() },
        [_, 1.0, ..] => Claim::Infeasible,
        _ => Claim::Nothing,
    }
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], within: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within), "{found:?}");
}

#[test]
fn files_as_people_type_them_give_the_clean_result() {
    solved("matrices-pasted-from-matlab.yaml", 176.0 / 15.0, 1e-5);
    solved("matrices-printed-by-numpy.yaml", 176.0 / 15.0, 1e-5);
    solved("glpk-constant-in-a-comment.lp", 106.8, 1e-5);
    let heater = solved("heater-with-no-target.yaml", 30.9, 1e-5);
    assert_near(&numbers(&heater["inputs"][0]), &[3.9], 1e-3);
}

/// Clarabel and OSQP agree on these, at tolerances of 1e-10.
#[test]
fn quadratic_problems_reach_their_optima() {
    for (name, optimum, input) in [
        ("heater-soft-limits", 329.873_387_9, &[2.5][..]),
        ("lane-rate-limits", 85.046_160_43, &[0.008]),
        ("quadrotor-hover", 771.858_441_6, &[0.458_448, 0.532_701, 1.5, 1.5]),
    ] {
        let report = solved(&format!("quadratic-{name}.yaml"), optimum, 1e-8 * optimum + 1e-6);
        assert_near(&numbers(&report["inputs"][0]), input, 1e-3);
    }
    let report = solved("quadratic-portfolio.yaml", -3.805_876_138, 1e-6);
    assert_near(
        &numbers(&report["x"]),
        &[0.0, 0.269_392, 0.180_608, 0.190_281, 0.3, 0.059_719],
        1e-3,
    );
}

#[test]
fn a_far_or_thin_problem_gets_its_optimum_or_no_claim() {
    for (file, name, groups, optimum, within) in [
        ("feasible-beyond-the-box.yaml", "far", &[("b", [-1.0, 0.0])][..], 1e8, 1.0),
        ("no-interior-loosened-rows.yaml", "order", &[], 3e6, 2e-6),
        (
            "optimum-beyond-the-box.yaml",
            "margin",
            &[("b", [1.0, 1e6]), ("c", [-1.0, 1.0001])],
            101.0,
            0.0101,
        ),
    ] {
        match on_board(file, name, groups) {
            Claim::Solved { objective, .. } => assert_near(&[objective], &[optimum], within),
            Claim::Infeasible => panic!("{file} is feasible"),
            Claim::Nothing => {}
        }
    }
}

#[test]
fn an_unbounded_problem_gets_no_claim() {
    let claim = on_board("unbounded-with-a-small-cost.yaml", "slope", &[("c", [1.0, -1e-4])]);
    assert!(matches!(claim, Claim::Nothing), "{claim:?}");
}

#[test]
fn a_stock_of_zero_is_solved() {
    let claim = on_board("stock-of-zero-at-run-time.yaml", "stock", &[("b", [80.0, 0.0])]);
    let Claim::Solved { objective, x } = claim else { panic!("{claim:?}") };
    assert_near(&[objective, x[0], x[1]], &[160.0, 0.0, 40.0], 1e-5);
}

#[test]
fn a_cart_is_stopped_from_any_state_within_reach() {
    for (file, x0, step, horizon, most, optimum) in [
        ("ordinary-cart-from-another-state.yaml", [1.2, -0.8], 0.1, 20, 2.0, 8.0),
        ("start-on-the-edge-of-reach.yaml", [8.0, -4.0], 1.0, 4, 1.0, 4.0),
    ] {
        let claim = on_board(file, "cart", &[("x0", x0)]);
        let Claim::Solved { objective, x } = claim else { panic!("{file}: {claim:?}") };
        let [position, velocity] = x[..horizon].iter().fold(x0, |[position, velocity], force| {
            assert!(force.abs() <= most + 1e-6);
            [position + step * velocity + step * step / 2.0 * force, velocity + step * force]
        });
        assert_near(&[objective, position, velocity], &[optimum, 0.0, 0.0], 1e-5);
    }
}

#[test]
fn solved_inputs_take_an_unstable_plant_to_its_target() {
    let report = run("unstable-plant-misses-target.yaml").json();
    assert!(report["status"] != "infeasible" && report["status"] != "unbounded", "{report}");
    if report["status"] == "solved" {
        let [growth, x0] = [1.5, 0.75].map(|value| BigRational::from_float(value).unwrap());
        let inputs = numbers(&report["x"]).into_iter().map(|u| BigRational::from_float(u).unwrap());
        let miss = inputs.fold(x0, |state, input| state * &growth + input).abs();
        assert!(miss.to_f64().unwrap() <= 1e-4, "the target is missed by {:?}", miss.to_f64());
    }
}
