//! What `gen` writes, and what it refuses to.

use serde_json::json;

use super::{STRICT, TINY, generate, objective, sample, tool};
use crate::support::Scratch;

#[test]
fn make_builds_an_example_that_solves() {
    let scratch = Scratch::new();
    scratch.write("tiny.yaml", TINY);
    let report = scratch.run(&["gen", "tiny.yaml", "-o", "a folder/deep"]).exits(0).stdout;
    assert!(report.contains("bytes of RAM") && report.contains("at most"), "{report}");
    let built = tool(&scratch, "make", &["-C", "a folder/deep", "run"]).exits(0);
    assert!(!built.stderr.contains("warning"), "{}", built.stderr);
    assert!((objective(&built.stdout) + 1.0).abs() <= 1e-6);
}

#[test]
fn the_same_problem_gives_the_same_bytes() {
    let scratch = Scratch::new();
    let report = generate(&scratch, "one", &sample("double-integrator"));
    generate(&scratch, "two", &sample("double-integrator"));
    for file in report["files"].as_array().unwrap() {
        let read = |folder: &str| scratch.read(&format!("{folder}/{}", file.as_str().unwrap()));
        assert_eq!(read("one"), read("two"));
    }
}

#[test]
fn the_users_files_and_edits_are_kept() {
    let scratch = Scratch::new();
    scratch.write("tiny.yaml", TINY);
    let arguments = ["gen", "tiny.yaml", "-o", "out", "--force"];
    let (plain, forced) = (&arguments[..4], &arguments[..]);

    scratch.write("out/Makefile", "mine:\n");
    assert!(scratch.run(plain).exits(2).stderr.contains("Makefile"));
    assert_eq!(scratch.read("out/Makefile"), "mine:\n");
    assert!(!scratch.path("out/tiny.c").exists());
    assert!(scratch.run(forced).exits(0).stderr.contains("Makefile"));

    // Other line endings are no edit, so new data replaces the old.
    let data = scratch.read("out/tiny_data.h");
    scratch.write("out/tiny_data.h", data.replace('\n', "\r\n"));
    scratch.write("tiny.yaml", TINY.replace("[2, 1]", "[3, 7]"));
    scratch.run(plain).exits(0);
    assert_ne!(scratch.read("out/tiny_data.h").replace('\r', ""), data);

    let edited = scratch.read("out/example/main.c") + "/* mine */\n";
    scratch.write("out/example/main.c", &edited);
    assert!(scratch.run(plain).exits(2).stderr.contains("example/main.c"));
    assert_eq!(scratch.read("out/example/main.c"), edited);
}

#[test]
fn a_file_in_place_of_the_folder_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("tiny.yaml", TINY);
    scratch.run(&["gen", "tiny.yaml", "-o", "tiny.yaml", "--force"]).exits(2);
    assert_eq!(scratch.read("tiny.yaml"), TINY);
}

#[test]
fn any_name_stays_a_name() {
    let scratch = Scratch::new();
    let flags = format!("CFLAGS={} -O0", STRICT.join(" "));
    let hostile = "*/ #error \"??/\" $(shell touch x) %s `y` \\";
    for (index, name) in ["int", "stdio", "all", "null", "2 é", "問題", hostile].iter().enumerate()
    {
        let folder = format!("p{index}");
        let problem =
            json!({"name": name, "variables": [name], "c": [1], "A": [[1], [-1]], "b": [2, 1]});
        generate(&scratch, &folder, &problem.to_string());
        let printed = tool(&scratch, "make", &["-C", &folder, &flags, "run"]).exits(0).stdout;
        assert!(printed.contains(&format!("\n{name} = -")), "{printed}");
        assert!(!scratch.path(&format!("{folder}/x")).exists());
    }
}

#[test]
fn a_clause_stays_a_formula() {
    let scratch = Scratch::new();
    for (label, formula, cause) in [
        ("mine", r"\true); admit ensures (\false", "closes nothing"),
        ("mine", r"\true; requires \false", "`;`"),
        ("mine", r"\true // more", "`//`"),
        ("optimal", r"\true", "already has"),
    ] {
        scratch.write("p.yaml", format!("{TINY}ensures: {}\n", json!({label: formula})));
        let error = scratch.run(&["gen", "p.yaml", "-o", "out"]).exits(2).stderr;
        assert!(error.contains("p.yaml") && error.contains(cause), "{error}");
    }
}

#[test]
fn omit_leaves_out_one_lemma_call() {
    let scratch = Scratch::new();
    generate(&scratch, "whole", &format!("name: p\n{TINY}"));
    generate(&scratch, "less", &format!("name: p\n{TINY}omit: [update_t.eliminate_dual]"));
    let (whole, less) = (scratch.read("whole/p.c"), scratch.read("less/p.c"));
    let kept: Vec<_> = whole.lines().filter(|line| !line.contains("eliminate_dual")).collect();
    assert_eq!(kept.len() + 1, whole.lines().count());
    assert_eq!(kept, less.lines().collect::<Vec<_>>());

    scratch.write("typo.yaml", format!("{TINY}omit: [update_t.eliminate_duel]"));
    let error = scratch.run(&["gen", "typo.yaml", "-o", "typo"]).exits(2).stderr;
    assert!(error.contains("did you mean `update_t.eliminate_dual`"), "{error}");
}
