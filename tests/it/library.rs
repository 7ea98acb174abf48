//! The library: its lemmas are described, proved and stable, and users can add their own.

use serde_json::Value;

use crate::support::{Output, Scratch, status};

fn lemmas(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    let report = scratch.run(&[&["lemmas", "--json"], arguments].concat()).exits(0).json();
    report["lemmas"].as_array().unwrap().clone()
}

fn text<'a>(lemma: &'a Value, key: &str) -> &'a str {
    lemma[key].as_str().unwrap()
}

/// The solver's own theories are proved with the solver.
#[test]
fn every_general_lemma_is_described_proved_and_stable() {
    let scratch = Scratch::new();
    scratch.run(&["lemmas", "--export", "theory"]).exits(0);
    let all = lemmas(&scratch, &[]);
    let undescribed: Vec<_> =
        all.iter().filter(|lemma| text(lemma, "description").is_empty()).collect();
    assert!(undescribed.is_empty(), "{undescribed:?}");
    let general = all.into_iter().filter(|lemma| !text(lemma, "theory").starts_with("solver/"));
    let general: Vec<Value> = general.collect();
    let mut proved = 0;
    for theory in general.chunk_by(|a, b| a["theory"] == b["theory"]) {
        let name = text(&theory[0], "theory");
        let file = format!("theory/{name}.h");
        let report =
            scratch.run(&["prove", &file, "--model", "real", "--stability", "3", "--json"]).json();
        // A theory of axioms alone has no goal, but is searched for contradictions all the same.
        assert!(report["verdict"] == "proved" || report["verdict"] == "no_goals", "{report:#}");
        assert_eq!(report["searched"], true);
        let nodes = report["nodes"].as_array().unwrap().iter();
        let goals = nodes.flat_map(|node| node["goals"].as_array().unwrap());
        assert_eq!(goals.filter(|goal| goal["brittle"] == true).count(), 0, "{name}");
        let is_abstract = name.starts_with("abstract/");
        for lemma in theory {
            match status(&report, text(lemma, "name")) {
                "proved" => proved += usize::from(!is_abstract),
                other => assert!(is_abstract && other == "assumed", "{lemma}"),
            }
        }
        let assumed =
            report["nodes"].as_array().unwrap().iter().filter(|node| node["status"] == "assumed");
        assert_eq!(assumed.count() > 0, is_abstract, "{name}");
    }
    assert!(proved >= 80, "{proved}");
}

#[test]
fn search_is_fuzzy_and_shows_the_axioms_that_a_lemma_brings() {
    let scratch = Scratch::new();
    assert_eq!(lemmas(&scratch, &["sqmono"])[0]["name"], "square_monotone");
    assert_eq!(lemmas(&scratch, &["binary", "search"])[0]["name"], "midpoint_in_range");
    assert_eq!(lemmas(&scratch, &["square_monotone"])[0]["axioms"], serde_json::json!([]));
    let shown = scratch.run(&["lemmas", "norm_triangle"]).exits(0).stdout;
    assert!(shown.contains("rests on the axioms norm_triangle"), "{shown}");
    assert!(lemmas(&scratch, &["zzzzqq"]).is_empty());
}

const CUBE: &str = "/*@ lemma cube: \\forall real x; x > 1.0 ==> x * x * x > 1.0; */\n";

#[test]
fn lemmas_are_ranked_by_their_fit_to_a_goal() {
    let scratch = Scratch::new();
    scratch.write("a.c", "/*@ requires 0 <= i && 0 < n; ensures slot: 0 <= \\result < n; */\nint f(int i, int n) { return i % n; }\n");
    let best = &lemmas(&scratch, &["--target", "a.c", "--goal", "f.slot"])[0];
    assert_eq!(best["name"], "mod_range");
    let arguments =
        best["parameters"].as_array().unwrap().iter().map(|slot| &slot["candidates"][0]);
    assert_eq!(arguments.collect::<Vec<_>>(), ["i", "n"]);
}

#[test]
fn a_users_lemma_is_offered_but_not_trusted() {
    let scratch = Scratch::new();
    scratch.write("a.c", CUBE.replace("> 1.0;", "> 2.0;"));
    scratch.write(
        "mine/wishes.acsl",
        "/*@\n  // Too good.\n  lemma wish: \\forall real x; x * x * x > 2.0;\n*/\n",
    );
    let mut listed = scratch.command(&["lemmas", "wish"]);
    assert!(
        Output::of(listed.env("LEMMATREE_LEMMAS", "mine")).exits(0).stdout.contains("Too good.")
    );
    scratch.run(&["split", "a.c", "--goal", "cube", "--use", "wish"]).exits(2);
    scratch.write("lemmatree.yaml", "libraries: [mine]\ntimeout: 1\n");
    let report =
        scratch.run(&["split", "a.c", "--goal", "cube", "--use", "wish", "--json"]).exits(1).json();
    assert_ne!(status(&report, "wish"), "proved");
    assert_ne!(status(&report, "cube"), "proved");
    scratch.run(&["steps", "a.c", "--promote", "wish"]).exits(2);
}

#[test]
fn a_promoted_lemma_serves_another_target() {
    let scratch = Scratch::new();
    scratch.write("a.c", CUBE);
    scratch.write("b.c", CUBE.replace("cube", "again"));
    let stated = "positive: \\forall real x; x > 1.0 ==> x * x > 1.0";
    scratch.run(&["split", "a.c", "--goal", "cube", "--lemma", stated]).exits(0);
    scratch.run(&["steps", "a.c", "--promote", "positive"]).exits(0);
    let report = scratch
        .run(&["split", "b.c", "--goal", "again", "--use", "positive", "--json"])
        .exits(0)
        .json();
    assert_eq!(status(&report, "positive"), "proved");
}
