//! The keys of a control problem with a quadratic cost.

use std::path::Path;

use super::{MPC, check};
use crate::problem::number::to_f64;
use crate::problem::{Model, parse};

fn with(keys: &str) -> String {
    keys.lines().fold(MPC.into(), |text, line| format!("{text}  {line}\n"))
}

fn read(keys: &str) -> Model {
    parse(Path::new("p.yaml"), &with(keys)).unwrap()
}

#[track_caller]
fn check_keys(cases: &[(&str, &str)]) {
    for (keys, expected) in cases {
        check("p.yaml", &with(keys), &[("mpc", "mpc", expected)]);
    }
}

#[test]
fn each_key_has_its_rows_and_costs() {
    check_keys(&[
        ("Q: [10, 1]\nR: 0.1", "P(u1[1], u1[1]) = 0.2 P(x1[0], x1[0]) = 20 P(x2[0], x2[0]) = 2"),
        ("Q: 1\nQ_final: [[2, 1], [1, 2]]", "P(x1[2], x1[2]) = 4 P(x1[2], x2[2]) = 2"),
        ("Q: 1\ndu_max: 0.5", "the rate limit on u1[1]: -inf..0.5 [-1 u1[0], 1 u1[1]]"),
        ("Q: 1\nx_max: [3, null]\nsoft: 7", "7 the excess of x1[1], 7 the excess of x1[2]]"),
        ("Q: 1\nx_max: [3, null]\nsoft: 7", "-inf..3 [1 x1[2], -1 the excess of x1[2]]"),
        ("Q: 1\nconstraints: {F: [[1, 2]], G: [[3]], h: [4]}", "4 [3 u1[1], 1 x1[2], 2 x2[2]]"),
        ("Q: 1\nE: [0, 2]\ndisturbance: [1, 3]", "the dynamics of x2[2]: 6..6"),
        ("Q: 1\ndt: 0.5\nQ_final: lqr", "P(x1[2], x2[2])"),
    ]);
}

#[test]
fn a_target_and_a_cost_of_size_are_there_only_if_asked_for() {
    for (keys, targets, has_weights) in [
        ("target: null", 2, true),
        ("target: [1, null]", 1, true),
        ("target: [null, null]", 0, true),
        ("R: 1", 0, false),
        ("Q: 1\ntarget: [1, 0]\nweights: 2", 2, true),
    ] {
        let mpc = read(keys).mpc.unwrap();
        assert_eq!(mpc.target.iter().flatten().count(), targets, "{keys}");
        assert_eq!(mpc.weights.is_some(), has_weights, "{keys}");
    }
}

#[test]
fn run_time_values_come_in_a_fixed_order() {
    let model = read(
        "Q: 1\ndu_min: -1\nu_prev: 9\nreference: [[1, 2], [3, 4]]\ndisturbance: [7, 8]\n\
         runtime: [disturbance, reference]",
    );
    let names: Vec<&str> = model.parameters.iter().map(|group| group.name).collect();
    assert_eq!(names, ["x0", "u_prev", "reference", "disturbance"]);
    let values: Vec<f64> = model.parameter_values().iter().map(to_f64).collect();
    assert_eq!(values, [5., 0., 9., 1., 2., 1., 2., 3., 4., 7., 8.]);
}

#[test]
fn a_fault_names_its_key_and_line() {
    check_keys(&[
        ("Q: [1, -1]", "p.yaml:6: Q: the cost is not convex"),
        ("Q: 1\nR: -1", "p.yaml:7: R: the cost is not convex"),
        ("Q: 1\nQ_final: [[0, 1], [1, 0]]", "p.yaml:7: Q_final: the cost is not convex"),
        ("Q: [[1, 1], [0, 1]]", "Q: the matrix must be symmetric"),
        ("Q: [1, 2, 3]", "p.yaml:6: Q has 3 entries, but A has 2 rows"),
        ("R: [1, 2]", "R has 2 entries, but row 1 of B has 1"),
        ("Q: 1\nQ_final: lgr", "Q_final: `lgr`"),
        ("Q: diag([1 2])", "Q: `diag([1 2])` is code"),
        ("Q: 1\nreference: [1, 2, 3]", "reference has 3 entries"),
        ("reference: [1, 2]", "reference: no cost follows it"),
        ("dt: 0", "dt: must be positive"),
        ("dt: 1e4", "dt: over one step, A grows"),
        ("soft: 1", "soft: only `x_min` and `x_max` can be soft"),
        ("x_max: 1\nsoft: -1", "soft: a weight must not be negative"),
        ("u_prev: 1", "u_prev: only `du_min` and `du_max` use it"),
        ("E: [1, 0]", "E: `disturbance` is missing"),
        ("constraints: {F: [[1, 2]], h: [1, 2]}", "F has 1 row, but h has 2"),
        ("constraints: {h: [1]}", "constraints: give `F`"),
        ("Q: 1\nruntime: [refrence]", "did you mean `reference`?"),
    ]);
    let cases =
        [("[[0.5], [1]]", "[[1], [0]]", "p.yaml:7: Q_final: the plant cannot be stabilised")];
    check("p.yaml", &with("Q: 1\nQ_final: lqr"), &cases);
}
