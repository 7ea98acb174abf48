//! The closed loop, and its plots.

use serde_json::Value;

use super::{number, numbers};
use crate::support::Scratch;

const CART: &str = "double-integrator.yaml";

fn with_sample(name: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy(&format!("sample-problems/{name}"));
    scratch
}

#[test]
fn every_sample_ends_near_its_target() {
    for (name, near) in [(CART, 0.1), ("rendezvous.yaml", 10.0), ("landing.yaml", 5.0)] {
        let report = with_sample(name).run(&["simulate", name, "--json"]).exits(0).json();
        assert!(number(&report["distance"]) < near, "{name}: {}", report["distance"]);
    }
}

/// The values of one state or input, step by step.
fn column(report: &Value, key: &str, index: usize) -> Vec<f64> {
    report[key].as_array().unwrap().iter().map(|row| number(&row[index])).collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

fn certified_loop(name: &str, options: &[&str]) -> Value {
    let report =
        with_sample(name).run(&[&["simulate", name, "--json"], options].concat()).exits(0).json();
    assert!(
        largest(numbers(&report["gaps"])) <= 1e-5 && largest(numbers(&report["seconds"])) > 0.0
    );
    report
}

#[test]
fn the_car_follows_a_moving_reference_as_fast_as_its_limits_allow() {
    let report = certified_loop("lane-change.yaml", &[]);
    let (offset, steering) = (column(&report, "states", 0), column(&report, "inputs", 0));
    assert!(offset[5].abs() < 0.1 && (offset[20] - 2.02).abs() < 0.1, "{offset:?}");
    assert!(number(&report["distance"]) < 1e-3);
    assert!(largest(steering.windows(2).map(|pair| pair[1] - pair[0])) <= 0.008);
    assert!((largest(column(&report, "states", 3)) - 0.13).abs() < 1e-6);
}

#[test]
fn the_quadrotor_flies_to_a_point_given_at_run_time() {
    let report = certified_loop("quadrotor.yaml", &["--reference=-3,0,2,0,0,0,0,0,0,0,0,0"]);
    assert!((column(&report, "states", 0)[80] + 3.0).abs() < 0.02);
    assert!((largest(column(&report, "states", 4)) - 0.35).abs() < 1e-6);
}

#[test]
fn the_heater_comes_into_its_soft_band_under_the_forecast() {
    let report = certified_loop("heater.yaml", &["--steps=40"]);
    let [floor, air, walls] = [0, 1, 2].map(|state| column(&report, "states", state));
    assert!(air[1] < 20.0 && air[20..].iter().all(|air| *air > 20.0 - 1e-6), "{air:?}");
    // At step 32 it is 8 degrees outside.
    let heated = 0.22 * floor[32]
        + 0.55 * air[32]
        + 0.19 * walls[32]
        + 0.03 * column(&report, "inputs", 0)[32];
    assert!((air[33] - heated - 0.04 * 8.0).abs() < 1e-12);
}

#[test]
fn a_reference_fixed_in_the_file_moves_on_too() {
    let scratch = Scratch::new();
    let yaml = "mpc: {A: 0, B: 1, horizon: 1, x0: 0, Q: 1, u_max: 2.5, reference: [0, 1, 2, 3]}";
    scratch.write("p.yaml", yaml);
    let output = scratch.run(&["simulate", "p.yaml", "--json", "--svg=a.svg"]).exits(0);
    let misses = column(&output.json(), "states", 0).into_iter().zip([0.0, 1.0, 2.0, 2.5, 2.5]);
    assert!(largest(misses.map(|(found, expected)| found - expected)) < 1e-3);
    assert!(output.stderr.contains("`runtime: [reference]`"));
    for piece in ["class=\"limit\"", "class=\"level\"", "certified gap", "time of a solve"] {
        assert!(scratch.read("a.svg").contains(piece), "{piece}");
    }
}

#[test]
fn the_csv_follows_the_dynamics_within_the_bounds() {
    let scratch = with_sample(CART);
    let csv =
        scratch.run(&["simulate", CART, "--x0=20,0", "--steps=12", "--csv=-"]).exits(0).stdout;
    assert!(csv.starts_with("step,position,velocity,force,status,iterations\n0,20.0,0.0,"));
    let values = |line: &str| line.split(',').map_while(|cell| cell.parse().ok()).collect();
    let rows: Vec<Vec<f64>> = csv.lines().skip(1).map(values).collect();
    assert_eq!(rows.len(), 13);
    for pair in rows.windows(2) {
        let [_, position, velocity, force] = pair[0][..] else { panic!("{pair:?}") };
        assert!(force.abs() <= 1.0 + 1e-12);
        assert!((position + velocity + 0.5 * force - pair[1][1]).abs() < 1e-12);
        assert!((velocity + force - pair[1][2]).abs() < 1e-12);
    }
}

#[test]
fn names_stay_text_in_every_plot() {
    let scratch = with_sample(CART);
    let names = r#"["</text><script>", "=1,\"\e[2J"]"#;
    scratch.write(CART, scratch.read(CART).replace("[position, velocity]", names));
    let plot = scratch.run(&["simulate", CART, "--svg=a.svg", "--csv=a.csv"]).exits(0).stdout;
    assert!(plot.contains("force (input)") && plot.contains("step 40") && !plot.contains('\x1b'));
    assert!(plot.chars().filter(|dot| ('\u{2801}'..='\u{28ff}').contains(dot)).count() > 60);
    let svg = scratch.read("a.svg");
    assert_eq!(svg.matches("<polyline").count(), 3);
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;") && !svg.contains('\x1b'));
    assert!(
        scratch.read("a.csv").starts_with("step,</text><script>,\"'=1,\"\"\u{fffd}[2J\",force")
    );
}

#[test]
fn noise_is_seeded_and_may_push_the_target_out_of_reach() {
    let scratch = with_sample(CART);
    let last = |seed| {
        let output = scratch.run(&["simulate", CART, "--steps=3", "--noise=0.1", seed, "--json"]);
        numbers(&output.exits(0).json()["states"][3])
    };
    assert_eq!(last("--seed=1"), last("--seed=1"));
    assert_ne!(last("--seed=1"), last("--seed=2"));
    let output = scratch.run(&["simulate", CART, "--noise=0,50"]).exits(1);
    assert!(output.stderr.contains("stopped at step") && output.stderr.contains("unreachable"));
}

#[test]
fn bad_requests_are_refused_and_lose_nothing() {
    let scratch = with_sample(CART);
    scratch.copy("sample-problems/diet.yaml");
    for (arguments, cause) in [
        (&["diet.yaml"][..], "only an `mpc:` problem"),
        (&[CART, "--csv", CART], "this is the problem file"),
        (&[CART, "--csv=a", "--svg=a"], "a file of its own"),
        (&[CART, "--csv=-", "--json"], "only one of"),
        (&[CART, "--noise=1,2,3"], "needs one number or 2"),
        (&[CART, "--x0=99,0"], "unreachable"),
    ] {
        let output = scratch.run(&[&["simulate"], arguments].concat()).exits(2);
        assert!(output.stderr.contains(cause), "{}", output.stderr);
    }
    assert!(scratch.read(CART).contains("horizon"));
}
