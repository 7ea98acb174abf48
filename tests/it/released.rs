//! Files that earlier releases wrote, in `tests/released/COMMIT`, still open and mean the same.

use crate::support::{Scratch, major_version, node, repository};

fn project(folder: &str) -> Scratch {
    let scratch = Scratch::with_shared_cache();
    for entry in std::fs::read_dir(repository("tests/released").join(folder)).unwrap() {
        scratch.copy(entry.unwrap().path().to_str().unwrap());
    }
    scratch
}

#[test]
fn every_node_keeps_its_id_kind_and_status() {
    let scratch = project("008cba9");
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    for line in scratch.read("nodes.txt").lines() {
        let found = node(&report, line.split(' ').next().unwrap());
        assert_eq!(
            ["id", "kind", "status"].map(|key| found[key].as_str().unwrap()).join(" "),
            line
        );
    }
}

#[test]
fn its_lock_accepts_the_same_sources_and_no_others() {
    let scratch = project("008cba9");
    let check = |code| {
        scratch.run(&["axioms", "a.c", "--check", "axioms.lock", "--json"]).exits(code).json()["lock"].clone()
    };
    // The lock was written with Frama-C 25, and later ones have another contract for `strlen`.
    let library = Vec::from_iter((major_version() > 25).then_some("strlen"));
    let same = serde_json::json!({"added": [], "changed": library, "removed": []});
    assert_eq!(check(i32::from(!library.is_empty())), same);
    scratch.write("a.c", scratch.read("a.c").replace("int low, high", "long low, high"));
    assert_eq!(check(1)["changed"], serde_json::json!([&["pick", "small"], &library[..]].concat()));
}

#[test]
fn a_problem_opens_though_its_steps_name_goals_that_are_gone() {
    let scratch = project("008cba9-solver");
    let arguments = ["prove", "plan.yaml", "--only", "quotient", "--json"];
    let report = scratch.run(&arguments).exits(0).json();
    assert_eq!(node(&report, "quotient.quotient_l0")["status"], "proved");
    let warnings = report["warnings"].to_string();
    for gone in ["certify.optimal", "long_steps.feasible", "loads_b", "count_suffices"] {
        assert!(warnings.contains(&format!("{gone}` to refine")), "{warnings}");
    }
    assert!(warnings.contains("no longer has this lemma call"), "{warnings}");
    scratch.run(&["gen", "plan.yaml", "-o", "out"]).exits(0);
}
