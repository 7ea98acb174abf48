//! Projects of several files, their settings, and files as people save them.

use serde_json::json;

use super::{SQUARE, rests_on};
use crate::support::{Scratch, node, status};

#[test]
fn files_headers_and_statics_of_one_name() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("p/lemmatree.yaml", "include: [inc]\ndefine: [ONE=1]\n");
    scratch.write(
        "p/inc/api.h",
        "/*@ assigns \\nothing;\n    ensures one: \\result == ONE; */\nint one(void);\n",
    );
    let file = |value: u32, rest: &str| {
        format!(
            "#include \"api.h\"\n/*@ assigns \\nothing; ensures is: \\result == 1; */\nstatic int own(void) {{ return {value}; }}\n{rest}\n"
        )
    };
    scratch.write("p/a.c", file(1, "int one(void) { return own(); }"));
    let rest = "/*@ ensures good: \\result == 1; */ int near(void) { return one(); }\n/*@ ensures bad: \\result == 1; */ int far(void) { return own(); }";
    scratch.write("p/b.c", file(2, rest));
    let report = scratch.run(&["prove", "p", "--json"]).exits(1).json();
    let statuses =
        ["own@a.c.is", "own@b.c.is", "near.good", "far.bad"].map(|id| status(&report, id));
    assert_eq!(statuses, ["proved", "refuted", "proved", "conditional"]);
    let contract = node(&report, "one.one");
    assert_eq!((&contract["file"], &contract["line"]), (&json!("p/inc/api.h"), &json!(2)));
    assert_eq!(contract["statement"], "ensures one: \\result == ONE;");
}

#[test]
fn a_proof_sees_the_constants_and_lemmas_of_other_files() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", "const int limit = 5;\n");
    scratch.write("b.c", "/*@ lemma wrong: \\forall integer n; n * n > 100; */\n");
    let claims = "/*@ ensures five: \\result == 5; */ int f(void) { return limit; }\n\
        /*@ ensures large: n * n > 100; */ void g(int n) {}\n";
    scratch.write("c.c", format!("extern const int limit;\n{claims}"));
    let report = scratch.run(&["prove", ".", "--json"]).exits(1).json();
    assert_eq!(
        ["f.five", "wrong", "g.large"].map(|id| status(&report, id)),
        ["proved", "refuted", "conditional"]
    );
}

#[test]
fn a_compilation_database_gives_each_file_its_flags() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("my headers/size.h", "#define SIZE (2 * HALF)\n");
    for (name, size) in [("a", 4), ("b", 6)] {
        let text = format!(
            "#include <size.h>\n/*@ ensures is: \\result == {size}; */ int {name}(void) {{ return SIZE; }}\n"
        );
        scratch.write(&format!("src/{name}.c"), text);
    }
    let directory = scratch.path("src");
    let database = json!([
        {"directory": directory, "file": "a.c", "command": "cc -O2 '-I../my headers' -DHALF=2 -c a.c"},
        {"directory": directory, "file": "b.c", "arguments": ["cc", "-I", "../my headers", "-D", "HALF=3", "-c", "b.c"]},
    ]);
    scratch.write("compile_commands.json", database.to_string());
    let report = scratch.run(&["prove", "compile_commands.json", "--json"]).exits(0).json();
    assert_eq!((status(&report, "a.is"), status(&report, "b.is")), ("proved", "proved"));
}

#[test]
fn the_model_is_wps_default_unless_the_settings_name_one() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", "/*@ requires 0 <= x <= 1; ensures exact: \\result == x + 1; */ double f(double x) { return x + 1; }\n");
    scratch.run(&["prove", "a.c", "--timeout", "1", "--prover", "z3"]).exits(1);
    scratch.write("lemmatree.yaml", "model: real\nrte: false\n");
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert_eq!(rests_on(&report, "f.exact"), ["no_run_time_error"].into());
}

#[test]
fn settings_cannot_hide_a_goal_or_run_a_command() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", SQUARE);
    for (settings, cause) in [
        ("options: [-wp-skip-fct square]", "lemmatree.yaml:1: `-wp-skip-fct`"),
        ("\noptions: ['-cpp-command=touch x']", "lemmatree.yaml:2: `-cpp-command`"),
        ("modle: real", "model"),
        ("model: typed+reel", "lemmatree.yaml:1: `reel`"),
        ("format: 7", "newer lemmatree"),
    ] {
        scratch.write("lemmatree.yaml", settings);
        let error = scratch.run(&["prove", "a.c"]).exits(2).stderr;
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn any_encoding_and_any_name_give_the_same_proof() {
    let scratch = Scratch::with_shared_cache();
    let text = format!("// Carré\n{SQUARE}").replace('\n', "\r\n");
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for (name, bytes) in [
        ("é $(touch x) 'a\",b/-UP.C", utf16),
        ("latin.c", latin),
        ("mark.c", format!("\u{feff}{text}").into()),
    ] {
        scratch.write(name, bytes);
        let report = scratch.run(&["prove", name, "--json"]).exits(0).json();
        assert_eq!(
            (&node(&report, "square.big")["file"], &node(&report, "square.big")["line"]),
            (&json!(name), &json!(2))
        );
    }
}

#[test]
fn broken_sources_are_refused_with_their_place() {
    let scratch = Scratch::with_shared_cache();
    for (text, place) in [
        ("int f(void) {\n  return 1 +;\n}\n", "a.c:2"),
        ("\n\n/*@ ensures \\result == nothing; */\nint f(void) { return 0; }\n", "a.c:3"),
        ("\n/*@ lemma l: 1 < ; */\n", "a.c:2"),
        ("\n#include \"gone.h\"\n", "a.c:2"),
        ("int f(void) {\n  //@ assert ltq0q: \\false;\n  return 0;\n}\n", "a.c:2"),
    ] {
        scratch.write("a.c", text);
        let error = scratch.run(&["prove", "a.c"]).exits(2).stderr;
        assert!(error.contains(place), "{text}: {error}");
    }
    assert!(scratch.run(&["prove", "absent.c"]).exits(2).stderr.contains("absent.c"));
}

/// Plain Frama-C's own list of the goals, by name, beside ours.
#[test]
fn the_goals_are_those_of_plain_frama_c() {
    let scratch = Scratch::with_shared_cache();
    scratch.copy("tests/corpus/names.c");
    let mut plain = std::process::Command::new("frama-c");
    plain.arg(scratch.path("names.c")).args(["-wp", "-wp-rte", "-wp-prover", "none"]);
    let adds_clauses = crate::support::major_version() >= 28;
    plain.args(adds_clauses.then_some("-generated-spec-custom=terminates:skip,exits:skip"));
    let plain = crate::support::Output::of(&mut plain).exits(0).stdout;
    let named = plain.lines().filter_map(|line| line.split_once("Goal ")?.1.split(' ').next());
    let mut expected: Vec<&str> = named.collect();
    let report = scratch.run(&["prove", "names.c", "--json"]).exits(0).json();
    let goals = report["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|node| node["goals"].as_array().unwrap());
    let mut found: Vec<&str> = goals.map(|goal| goal["name"].as_str().unwrap()).collect();
    // Later versions list no goal for a clause that nothing reaches.
    found.retain(|name| !adds_clauses || name.starts_with("typed_"));
    expected.sort_unstable();
    found.sort_unstable();
    assert_eq!(found, expected);
}

#[test]
fn a_number_that_the_user_wrote_stays_in_the_name() {
    let scratch = Scratch::with_shared_cache();
    let function =
        |name| format!("/*@ ensures \\result == 1; */ int {name}(void) {{ return 1; }} ");
    scratch.write("a.c", function("one") + &function("one_2"));
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert_eq!([status(&report, "one"), status(&report, "one_2")], ["proved"; 2]);
}

#[test]
fn a_header_of_the_users_goes_before_the_c_librarys_of_that_name() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("inc/search.h", "/*@ ensures one: \\result == 1; */ int one(void);\n");
    scratch.write("a.c", "#include \"search.h\"\nint one(void) { return 2; }\n");
    let report = scratch.run(&["prove", "a.c", "-I", "inc", "--json"]).exits(1).json();
    assert_eq!(status(&report, "one.one"), "refuted");
}

#[test]
fn c11_is_read_unasked() {
    let scratch = Scratch::with_shared_cache();
    let text = "_Static_assert(sizeof(int) == 4, \"wide\");\n_Noreturn void stop(void);\n\
        struct pair { struct { int first; }; };\n\
        /*@ ensures one: \\result == 1; */\n\
        int f(void) { struct pair p; _Static_assert(1, \"true\"); p.first = 1; return p.first; }\n";
    scratch.write("a.c", text);
    let report = scratch.run(&["prove", "a.c", "--json", "--replay"]).exits(0).json();
    assert_eq!(status(&report, "f.one"), "proved");
}
