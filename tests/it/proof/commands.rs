//! The options of `prove`, and the small commands.

use std::process::Command;

use super::SQUARE;
use crate::support::{Output, Scratch, node, repository, status};

const WRONG: &str =
    "/*@ assigns \\nothing; ensures one: \\result == 1; */\nint wrong(int x) { return x; }\n";

#[test]
fn a_failure_is_shown_with_its_file_and_line() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", format!("{SQUARE}{WRONG}int deref(int *p) {{\n\n  return *p;\n}}\n"));
    let output = scratch.run(&["prove", "a.c", "--junit", "out.xml", "--timeout", "1"]).exits(1);
    for expected in ["wrong.one", "a.c:3", "deref.safety", "a.c:7", "by function"] {
        assert!(output.stdout.contains(expected), "{expected} in {}", output.stdout);
    }
    assert!(scratch.read("out.xml").contains("<failure"));
    // With no terminal the workbench acts as `prove`.
    assert!(scratch.run(&["a.c", "--timeout", "1"]).exits(1).stdout.contains("wrong.one"));
}

#[test]
fn only_proves_a_node_with_all_that_it_rests_on() {
    let scratch = Scratch::with_shared_cache();
    let caller = "/*@ assigns \\nothing; ensures one: \\result == 1; */ int caller(void) { return wrong(2); }\n";
    scratch.write("a.c", format!("{SQUARE}{WRONG}{caller}"));
    let only = |id: &str| scratch.run(&["prove", "a.c", "--json", "--only", id]);
    assert_eq!(only("square.big").exits(0).json()["verdict"], "partial");
    assert_eq!(status(&only("caller.one").exits(1).json(), "caller.one"), "conditional");
    assert!(only("square.bug").exits(2).stderr.contains("did you mean `square.big`"));
    only("nothing").exits(2);
}

#[test]
fn shards_cover_the_proof_and_none_claims_it() {
    let scratch = Scratch::new();
    scratch.write("a.c", ["a", "b", "c"].map(|name| SQUARE.replace("square", name)).concat());
    let shard = |part: &str| scratch.run(&["prove", "a.c", "--json", "--shard", part]);
    for part in ["1/2", "2/2"] {
        assert_eq!(shard(part).exits(0).json()["verdict"], "partial");
    }
    let whole = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert_eq!(
        (&whole["verdict"], &whole["goals"]["cached"]),
        (&"proved".into(), &whole["goals"]["total"])
    );
    shard("3/2").exits(2);
}

#[test]
fn another_prover_alone_gives_no_false_green() {
    let scratch = Scratch::with_shared_cache();
    scratch.copy("tests/corpus/circle.c");
    let report = scratch
        .run(&["prove", "circle.c", "--json", "--prover", "cvc4", "--timeout", "2"])
        .exits(1)
        .json();
    assert_eq!((status(&report, "first"), status(&report, "second")), ("unproved", "conditional"));
    assert_eq!(node(&report, "second")["goals"][0]["prover"], "CVC4");
    scratch.run(&["prove", "circle.c", "--prover", "oracle"]).exits(2);
}

#[test]
fn doctor_tries_each_tool() {
    let report = Scratch::new().run(&["doctor", "--json"]).exits(0).json();
    let tools: Vec<&str> = report["tools"]
        .as_array()
        .unwrap()
        .iter()
        .map(|tool| tool["tool"].as_str().unwrap())
        .collect();
    assert!(["frama-c", "why3", "z3", "cvc4"].iter().all(|tool| tools.contains(tool)), "{tools:?}");
}

#[test]
fn completions_and_the_man_page_name_the_options() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(scratch.run(&["completions", shell]).exits(0).stdout.contains("stability"));
    }
    let page = scratch.run(&["man"]).exits(0).stdout;
    assert!(
        page.contains(".TH lemmatree")
            && page.contains("\\-\\-stability")
            && page.contains("LEMMATREE_CACHE")
    );
}

#[test]
fn the_package_holds_every_file_that_is_compiled_in() {
    let mut list = Command::new(env!("CARGO"));
    let listed = Output::of(
        list.args(["package", "--list", "--allow-dirty", "--offline"]).current_dir(repository("")),
    )
    .exits(0)
    .stdout;
    let mut folders = vec![repository("src"), repository("lemmas"), repository("sample-problems")];
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.strip_prefix(repository("")).unwrap().to_str().unwrap().to_string();
            assert!(
                path.is_dir() || name.ends_with(".new") || listed.lines().any(|line| line == name),
                "{name}"
            );
            folders.extend(path.is_dir().then_some(path));
        }
    }
}

#[test]
fn the_log_keeps_each_run_of_a_tool() {
    let scratch = Scratch::new();
    scratch.write("a.c", super::SQUARE);
    scratch.run(&["prove", "a.c", "--log", "log"]).exits(0);
    let runs: Vec<_> =
        std::fs::read_dir(scratch.path("log")).unwrap().map(|run| run.unwrap().path()).collect();
    let holds = |name: &str, text: &str| {
        runs.iter()
            .any(|run| std::fs::read_to_string(run.join(name)).is_ok_and(|own| own.contains(text)))
    };
    assert!(holds("command", "-wp-fct=square") && holds("files/unit0.i", "int square(int x)"));
    assert!(holds("input", "(check-sat)") && holds("output", "unsat"));
    scratch.run(&["doctor", "--log", "a.c"]).exits(2);
}

#[test]
fn a_replay_names_what_plain_frama_c_fails_or_has_besides() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", super::SQUARE);
    assert!(scratch.run(&["prove", "a.c", "--replay"]).exits(0).stdout.contains("agrees on its"));
    // This holds, but plain Frama-C 25 reads the constant as 1.3.
    scratch.write("b.c", "/*@ lemma large: 1e3 > 2.0; */");
    let output = scratch.run(&["prove", "b.c", "--replay", "--json", "--timeout", "1"]);
    let (report, is_misread) = (output.json(), output.code == 1);
    assert_eq!(status(&report, "large"), "proved");
    assert_eq!(report["replay"]["failed"][0].as_str(), is_misread.then_some("typed_lemma_large"));
    let version = scratch.run(&["doctor"]).stdout;
    assert!(is_misread || !version.contains("25.0"));
}
