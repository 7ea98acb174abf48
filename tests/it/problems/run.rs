//! `run` on problems whose optimum is known.

use super::{number, numbers, run_file};
use crate::support::{Output, Scratch, repository};

#[track_caller]
fn assert_optimum(output: Output, optimum: f64) -> Vec<f64> {
    let report = output.exits(0).json();
    let epsilon = number(&report["epsilon"]);
    assert_eq!((&report["format"], &report["status"]), (&1.into(), &"solved".into()));
    assert!((number(&report["objective"]) - optimum).abs() <= epsilon, "{report}");
    assert!(number(&report["gap"]) <= epsilon && number(&report["violation"]) < 1e-9, "{report}");
    numbers(&report["x"])
}

#[test]
fn the_samples_reach_their_optima() {
    for (name, optimum) in [
        ("diet.yaml", 1.723_159_5),
        ("production.yaml", 111_300.0 / 17.0),
        ("size-3x9.yaml", 3.5),
        ("alloy.mps", 5_161.316_666_7),
        ("transport.lp", 3710.0),
        ("double-integrator.yaml", 10.0 / 9.0),
        ("rendezvous.yaml", 1.150_488_6),
        ("landing.yaml", 22.078_754_6),
    ] {
        let path = repository("sample-problems").join(name);
        assert_optimum(Scratch::new().run(&["run", path.to_str().unwrap(), "--json"]), optimum);
    }
}

#[test]
fn degenerate_problems_are_solved_by_both_methods() {
    for (text, optimum) in [
        // One feasible point, one variable, no cost, no rows at all
        ("c: [1, 2]\nA: [[1, 1]]\nb: [1/3]\nlower: [1/3, 0]", 1.0 / 3.0),
        ("c: [-2]\nA: [[3]]\nb: [1]", -2.0 / 3.0),
        ("c: [0, 0]\nconstant: 4\nA: [[1, 1]]\nb: [-7]", 4.0),
        ("c: [0, 0]", 0.0),
        // An edge of optima, a line of them, and repeated and empty rows
        ("c: [-1, -1]\nA: [[1, 1]]\nb: [1]\nlower: 0", -1.0),
        ("c: [1, -1]\nA: [[-1, 1]]\nb: [2]", -2.0),
        ("c: [-1, -2]\nA: [[1, 1], [1, 1], [2, 2], [0, 0]]\nb: [1, 1, 2, 0]\nlower: 0", -2.0),
        // Bad scaling, a thin set, and an optimum far out in an unbounded set
        ("c: [-1e-6, -1e6]\nA: [[1e-9, 1e3], [1, 0]]\nb: [2e-3, 1e6]\nlower: 0", -2.0),
        ("c: [1, 0]\nA: [[1, -1], [-1, 1]]\nb: [1e-12, 0]\nlower: [null, 3]", 3.0),
        ("c: [1, 0]\nA: [[-1e-7, 1]]\nb: [0]\nlower: [0, 5]", 5e7),
    ] {
        for method in ["long", "short"] {
            assert_optimum(run_file("p.yaml", format!("{text}\nmethod: {method}"), &[]), optimum);
        }
    }
}

#[test]
fn the_text_has_the_check_and_the_users_names() {
    let scratch = Scratch::new();
    scratch.copy("sample-problems/production.yaml");
    let text = scratch.run(&["run", "production.yaml"]).exits(0).stdout;
    for piece in ["production: solved in", "from the exact optimum", "violation", "tables   17.647"]
    {
        assert!(text.contains(piece), "{text}");
    }
    scratch.copy("sample-problems/double-integrator.yaml");
    let text = scratch.run(&["run", "double-integrator.yaml"]).exits(0).stdout;
    assert!(
        text.contains("  step  position  velocity  force\n  0     5         0         -0.55556\n"),
        "{text}"
    );
}

#[test]
fn a_state_is_given_at_run_time() {
    let cart = std::fs::read(repository("sample-problems/double-integrator.yaml")).unwrap();
    let inputs = assert_optimum(run_file("cart.yaml", &cart, &["--x0=-9,0"]), 2.0);
    assert_eq!(inputs.len(), 10);
    assert!((inputs[0] - 1.0).abs() < 1e-4);
    // On the very edge of what can be reached there is one control, and no interior.
    assert_optimum(run_file("cart.yaml", &cart, &["--x0", "-25,0"]), 10.0);

    let far = run_file("cart.yaml", &cart, &["--x0=26,0"]).exits(2);
    assert_eq!(far.json()["status"], "infeasible");
    assert!(far.stderr.contains("unreachable") && far.stderr.contains("|force[0]| <= 1"));
    for (option, cause) in [
        ("--x0=1", "x0 needs 2 numbers, not 1"),
        ("--x0=nan,0", "NaN"),
        ("--b=1", "takes x0 at run time"),
        ("--epsilon=0", "must be positive"),
    ] {
        assert!(
            run_file("cart.yaml", &cart, &[option]).exits(2).stderr.contains(cause),
            "{option}"
        );
    }
}

#[test]
fn an_epsilon_out_of_reach_is_reported_with_what_was_reached() {
    let text = "c: [1, 1]\nA: [[-3, -1], [-1, -7]]\nb: [-1, -1.1]\nepsilon: 1e-30";
    let output = run_file("p.yaml", text, &[]).exits(1);
    let report = output.json();
    assert_eq!(report["status"], "inaccurate");
    assert!((1e-30..1e-9).contains(&number(&report["gap"])), "{report}");
    assert!(output.stderr.contains("they reached a gap of"));
}

#[test]
fn a_missing_or_broken_compiler_is_a_fault_of_the_tools() {
    let scratch = Scratch::new();
    scratch.copy("sample-problems/diet.yaml");
    for compiler in ["no-such-compiler", "false", "true"] {
        let output = Output::of(scratch.command(&["run", "diet.yaml"]).env("CC", compiler));
        assert!(output.exits(3).stderr.contains("doctor --install"));
    }
}
