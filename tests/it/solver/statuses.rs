//! What the compiled solver says of each kind of problem.

use super::{TRACKING, build_and_run, generate, sample};
use crate::support::Scratch;

/// The double integrator with no bound on its input.
const FREE: &str = "name: free\nmpc: {A: [[1, 1], [0, 1]], B: [[0.5], [1]], horizon: 8, x0: [5, 0]";
const STATUSES: [&str; 6] =
    ["solved", "inaccurate", "infeasible", "at box", "no start", "bad input"];

#[derive(Clone, Copy, Debug, PartialEq)]
struct Call {
    status: &'static str,
    objective: f64,
    gap: f64,
    radius: f64,
    /// The sum of |x|.
    size: f64,
}

impl Call {
    #[track_caller]
    fn is_solved(&self, optimum: f64) {
        let is_near = (self.objective - optimum).abs() <= 1e-6 && self.gap <= 1e-6;
        assert!(
            self.status == "solved" && is_near && self.radius > 1e150,
            "{self:?}, not {optimum}"
        );
    }

    #[track_caller]
    fn is_blank(&self, status: &'static str) {
        assert_eq!(*self, Self { status, objective: 0.0, gap: 0.0, radius: 0.0, size: 0.0 });
    }
}

/// Calls a solver once for each initialiser of its parameters.
fn calls(problem: &str, parameters: &[&str], flags: &[&str]) -> Vec<Call> {
    let scratch = Scratch::new();
    let report = generate(&scratch, "out", problem);
    let id = report["name"].as_str().unwrap();
    let upper = id.to_uppercase();
    let program = format!(
        r#"#include <math.h>
        #include <stdio.h>
        #include "out/{id}.h"
        int main(void) {{
          {id}_parameters all[] = {{ {} }};
          for (unsigned k = 0; k < sizeof all / sizeof *all; k++) {{
            {id}_result it = {id}_solve(all[k]);
            double size = 0.0;
            for (int i = 0; i < {upper}_VARIABLES; i++) size += fabs(it.x[i]);
            printf("%d %.17g %.17g %.17g %.17g\n", (int)it.status, it.objective, it.gap, it.radius, size);
            if (it.iterations > {upper}_MAX_ITERATIONS) return 1;
          }}
        }}"#,
        parameters.join(", ")
    );
    scratch.write("main.c", program);
    let printed = build_and_run(&scratch, &[&["main.c", &format!("out/{id}.c")], flags].concat());
    printed.lines().map(call).collect()
}

fn call(line: &str) -> Call {
    let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
    let [status, objective, gap, radius, size] = numbers[..] else { panic!("{line}") };
    Call { status: STATUSES[status as usize], objective, gap, radius, size }
}

#[test]
fn a_controller_gives_a_status_and_never_a_wrong_control() {
    for method in ["long", "short"] {
        let problem = format!("{}\nmethod: {method}\n", sample("double-integrator"));
        let states = ["{{4.5, 0}}", "{{0, 0}}", "{{26, 0}}", "{{1e9, 0}}", "{{NAN, 0}}"];
        let answers =
            calls(&problem, &[&states[..], &["{{0, -INFINITY}}", states[0]]].concat(), &[]);
        // A push at the first step and its opposite at the last move the cart 9 times as far.
        answers[0].is_solved(1.0);
        answers[1].is_solved(0.0);
        answers[2..4].iter().for_each(|answer| answer.is_blank("infeasible"));
        answers[4..6].iter().for_each(|answer| answer.is_blank("bad input"));
        assert_eq!(answers[6], answers[0], "a call depends on the calls before it");
    }
}

#[test]
fn the_edge_of_reach_is_solved() {
    // Full thrust for five steps and full braking for five cover exactly 25.
    let states = ["{{24.999999, 0}}", "{{25, 0}}", "{{25.000001, 0}}"];
    let answers = calls(&sample("double-integrator"), &states, &[]);
    answers[0].is_solved(9.999998);
    answers[1].is_solved(10.0);
    answers[2].is_blank("infeasible");
}

#[test]
fn inputs_without_bounds_are_certified() {
    let answers = calls(&format!("{FREE}}}"), &["{{700, 0}}", "{{7e4, 0}}"], &[]);
    answers[0].is_solved(200.0);
    answers[1].is_solved(20_000.0);

    // No input is strong enough to beat a speed limit.
    let limited = format!("{FREE}, x_min: [null, -1], x_max: [null, 1]}}");
    calls(&limited, &["{{9, 0}}"], &[])[0].is_blank("infeasible");
}

#[test]
fn an_lp_takes_b_and_c_at_run_time() {
    let problem = "name: p\nc: [1, 1]\nA: [[-1, -1], [1, 0]]\nb: [-1, 5]\nlower: [0, 0]\n\
                   runtime: [b, c]";
    let parameters = [
        "{.b = {-3, 5}, .c = {1, 2}}",
        "{.b = {-8, 5}, .c = {1, 2}}",
        "{.b = {-1, 5}, .c = {0, 0}}",
        "{.b = {-1, -1}, .c = {1, 1}}",
        "{.b = {-1, 5}, .c = {1, -1}}",
    ];
    let answers = calls(problem, &parameters, &[]);
    answers[0].is_solved(3.0);
    answers[1].is_solved(11.0);
    answers[2].is_solved(0.0);
    answers[3].is_blank("infeasible");
    answers[4].is_blank("at box");
}

#[test]
fn optima_that_run_off_without_end_are_certified() {
    for (problem, sides, optimum) in [
        // Lines, whose multipliers are 1, 1/3, 0.1, and 1/7 and 3/7
        ("c: [1, -1]\nA: [[-1, 1]]\nb: [2]", "{{2}}", -2.0),
        ("c: [2, -5]\nA: [[-6, 15]]\nb: [2]", "{{9}}", -3.0),
        ("c: [0.1, -0.1]\nA: [[-1, 1]]\nb: [2]", "{{2.5}}", -0.25),
        ("c: [-1, -1, -2]\nA: [[1, 4, 5], [2, 1, 3]]\nb: [1, 1]", "{{7, 14}}", -7.0),
        // A cost that is a row, and a free variable written as a difference
        ("c: [0.1, -0.3]\nA: [[-0.1, 0.3]]\nb: [2]", "{{2}}", -2.0),
        (
            "c: [3, -3, 1]\nA: [[-2, 2, -1]]\nb: [1]\nlower: 0\nupper: [null, null, 2]",
            "{{4}}",
            -7.0,
        ),
    ] {
        calls(&format!("name: p\n{problem}\nruntime: [b]"), &[sides], &["-O0"])[0]
            .is_solved(optimum);
    }
}

#[test]
fn rows_that_conflict_along_a_line_are_infeasible() {
    let problem = "name: p\nc: [1, -1]\nA: [[-2, 2], [3, -3]]\nb: [2, 3]\nruntime: [b]";
    calls(problem, &["{{2, -4}}"], &[])[0].is_blank("infeasible");
}

#[test]
fn a_huge_side_is_no_limit() {
    let problem = "name: p\nc: [-1, -2]\nA: [[1, 1], [1, 0]]\nb: [4, 3]\nlower: 0\nruntime: [b]";
    let answers =
        calls(problem, &["{{4, 1e30}}", "{{4, 1e100}}", "{{4, 1e149}}", "{{4, 1e151}}"], &[]);
    answers[..3].iter().for_each(|answer| answer.is_solved(-8.0));
    answers[3].is_blank("bad input");
}

#[test]
fn a_singular_cost_is_certified_if_it_curves_in_each_open_variable() {
    // (x + 2 y)^2 / 2 - x - y is least at x = 1 and y = 0.
    let problem = "name: p\nP: [[1, 2], [2, 4]]\nc: [-1, -1]\nlower: [null, 0]\nupper: [null, 5]\n\
                   runtime: [c]";
    calls(problem, &["{{-1, -1}}"], &[])[0].is_solved(-0.5);
}

/// In the nearest doubles, 0.3 is not three times 0.1, and this problem is unbounded.
#[test]
fn a_line_of_optima_that_rounding_tilts_is_certified_only_in_a_box() {
    let problem = "name: p\nc: [0.1, -0.3]\nA: [[-1, 3]]\nb: [20]\nruntime: [b]";
    let answer = calls(problem, &["{{20}}"], &[])[0];
    assert_eq!(answer.status, "at box");
    assert!((answer.objective + 2.0).abs() <= answer.gap && answer.gap <= 1e-6, "{answer:?}");
    assert!((1e3..1e150).contains(&answer.radius), "{answer:?}");
}

#[test]
fn a_warm_start_changes_no_answer() {
    let states = [[1.0, 0.0], [0.99, -0.1], [0.97, -0.3], [-2.0, 1.0], [9.0, 0.0], [0.0, 0.0]];
    let parameters = states.map(|[position, speed]| format!("{{.x0 = {{{position}, {speed}}}}}"));
    let parameters = parameters.each_ref().map(String::as_str);
    let (warm, cold) =
        (calls(TRACKING, &parameters, &[]), calls(TRACKING, &parameters, &["-DTRACK_COLD"]));
    assert_ne!(warm, cold);
    for (warm, cold) in warm.iter().zip(cold) {
        match cold.status {
            "infeasible" => warm.is_blank("infeasible"),
            _ => [*warm, cold].iter().for_each(|answer| answer.is_solved(cold.objective)),
        }
    }
    assert_eq!(warm[4].status, "infeasible");
}
