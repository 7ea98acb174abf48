//! `axioms`, its lock file, counterexamples, and the exactness of edges.

use std::collections::BTreeSet;

use serde_json::json;

use super::rests_on;
use crate::support::{Scratch, node};

#[test]
fn axioms_gives_the_path_to_each_assumption_and_what_is_unused() {
    let scratch = Scratch::with_shared_cache();
    scratch.copy("tests/corpus/chain.c");
    let report =
        scratch.run(&["axioms", "chain.c", "--of", "bounded.small", "--json"]).exits(0).json();
    let found = report["assumptions"].as_array().unwrap();
    assert_eq!(
        (found.len(), &found[0]["id"], &found[0]["kind"]),
        (1, &json!("grows"), &json!("axiom"))
    );
    let path = found[0]["path"].as_array().unwrap();
    assert_eq!((&path[0], path.last().unwrap()), (&json!("bounded.small"), &json!("grows")));
    assert!(scratch.run(&["axioms", "chain.c"]).exits(0).stdout.contains("shrinks"));
    assert!(
        scratch
            .run(&["axioms", "chain.c", "--of", "grows"])
            .exits(0)
            .stdout
            .contains("bounded.small")
    );
    assert!(
        scratch
            .run(&["axioms", "chain.c", "--of", "twise"])
            .exits(2)
            .stderr
            .contains("did you mean `twice`")
    );
}

#[test]
fn the_lock_fails_on_a_new_or_changed_assumption_and_on_nothing_else() {
    let scratch = Scratch::with_shared_cache();
    let source = |step: &str, more: &str| {
        let axioms = format!("axiom grows: \\forall integer n; next(n) >= n + STEP; {more}");
        format!(
            "#define STEP {step}\n/*@ axiomatic A {{ logic integer next(integer n); {axioms} lemma up: next(0) > 0; }} */\n"
        )
    };
    let check = |text: String, code| {
        scratch.write("a.c", text);
        scratch.run(&["axioms", "a.c", "--check", "axioms.lock", "--json"]).exits(code).json()["lock"].clone()
    };
    scratch.write("a.c", source("1", "axiom spare: next(1) > 1;"));
    scratch.run(&["axioms", "a.c", "--write", "axioms.lock"]).exits(0);
    assert!(scratch.read("axioms.lock").contains("next(n) >= n + STEP"));
    let windows = format!("\u{feff}{}", scratch.read("axioms.lock").replace('\n', "\r\n"));
    scratch.write("axioms.lock", windows);

    let moved = format!("\n\nint other;\n{}", source("1", "").replace("n + STEP", "n+STEP"));
    assert_eq!(check(moved, 0), json!({"added": [], "changed": [], "removed": ["spare"]}));
    assert_eq!(check(source("2", ""), 1)["changed"], json!(["grows"]));
    assert_eq!(check(source("1", "axiom new: next(5) > 7;"), 1)["added"], json!(["new"]));

    scratch.run(&["axioms", "a.c", "--write", "a.c"]).exits(2);
    assert!(scratch.read("a.c").contains("axiom new"));
    scratch.write("axioms.lock", "format: 2\nmore: []\n");
    assert!(
        scratch
            .run(&["axioms", "a.c", "--check", "axioms.lock"])
            .exits(2)
            .stderr
            .contains("newer lemmatree")
    );
}

#[test]
fn a_counterexample_is_in_the_users_variables_and_a_hard_goal_has_none() {
    let scratch = Scratch::with_shared_cache();
    let wrong = "/*@ check lemma wrong: \\forall real low, high; low <= high ==> low*low <= high*high; */\n";
    let rare =
        "/*@ assigns \\nothing; ensures never: \\result != 1234; */ int f(int n) { return n; }\n";
    scratch.write("a.c", format!("{wrong}{rare}{}", super::FERMAT.replace("lemma", "check lemma")));
    let report = scratch.run(&["prove", "a.c", "--json", "--timeout", "1"]).exits(1).json();
    let value = |name: &str| {
        node(&report, "wrong")["counterexample"][name].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert!(value("low") <= value("high") && value("low").abs() > value("high").abs());
    assert_eq!(node(&report, "f.never")["counterexample"], json!({"n": "1234"}));
    let hard = node(&report, "fermat");
    assert_eq!((&hard["status"], &hard["counterexample"]), (&json!("unproved"), &json!(null)));
    assert!(hard["goals"][0]["sequent"].as_str().unwrap().contains("Prove:"));
}

/// Each predicate has one way to it, an axiom from earlier predicates, so what a claim about it
/// needs is known. Lemmas restate some predicates, and offer shortcuts with the same axioms.
#[test]
fn the_audit_of_random_chains_names_just_the_axioms_needed() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut needs: Vec<BTreeSet<String>> = Vec::new();
        let (mut logic, mut code, mut claims) = (String::new(), String::new(), Vec::new());
        for k in 0..9 {
            let premises: BTreeSet<usize> =
                (0..random.usize(0..=2.min(k))).map(|_| random.usize(..k)).collect();
            let given: String = premises.iter().map(|j| format!("p{j}(n) ==> ")).collect();
            logic += &format!(
                "predicate p{k}(integer n);\naxiom a{k}: \\forall integer n; {given}p{k}(n);\n"
            );
            needs.push(
                premises.iter().flat_map(|&j| needs[j].clone()).chain([format!("a{k}")]).collect(),
            );
            if random.bool() {
                logic += &format!("lemma l{k}: \\forall integer n; p{k}(n);\n");
                claims.push((format!("l{k}"), needs[k].clone()));
            }
        }
        for f in 0..2 {
            let [asserted, first, second] = [(); 3].map(|()| random.usize(..9));
            code += &format!(
                "/*@ assigns \\nothing; ensures both: p{first}(x) && p{second}(\\result); */\n\
                 int f{f}(int x) {{ /*@ assert step: p{asserted}(x); */ return x; }}\n"
            );
            claims.push((format!("f{f}.step"), needs[asserted].clone()));
            claims.push((format!("f{f}.both"), &needs[first] | &needs[second]));
        }
        let scratch = Scratch::with_shared_cache();
        scratch.write("chain.c", format!("/*@ axiomatic Chain {{\n{logic}}} */\n{code}"));
        let report = scratch.run(&["tree", "chain.c", "--format", "json"]).exits(0).json();
        for (id, expected) in &claims {
            let expected: BTreeSet<&str> = expected.iter().map(String::as_str).collect();
            assert_eq!(rests_on(&report, id), expected, "{id}, seed {seed}:\n{logic}{code}");
            assert_eq!(node(&report, id)["exact"], true);
        }
    }
}
