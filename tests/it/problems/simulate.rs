//! The closed loop, and its plots.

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
