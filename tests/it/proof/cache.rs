//! What the cache keeps, and what it must not.

use serde_json::Value;

use super::{FERMAT, SQUARE};
use crate::support::{Output, Scratch, node, status};

fn prove(scratch: &Scratch, code: i32) -> Value {
    scratch.run(&["prove", "a.c", "--json", "--timeout", "1", "--prover", "z3"]).exits(code).json()
}

fn is_cached(report: &Value, id: &str) -> bool {
    node(report, id)["goals"].as_array().unwrap().iter().all(|goal| goal["cached"] == true)
}

#[test]
fn only_what_changed_is_proved_again() {
    let scratch = Scratch::new();
    let caller = "/*@ assigns \\nothing; ensures some: \\result >= 3; */\nint caller(void) { return square(3); }\n";
    scratch.write("a.c", format!("{SQUARE}{caller}"));
    assert_eq!(prove(&scratch, 0)["goals"]["cached"], 0);

    scratch.write(
        "a.c",
        format!("// A comment.\nint other;\n{}{caller}", SQUARE.replace("x * x", "x * x * x")),
    );
    let report = prove(&scratch, 0);
    assert!(is_cached(&report, "caller.some") && !is_cached(&report, "square.big"));
    assert_eq!(node(&report, "caller.some")["line"], 5);

    let report = scratch.run(&["prove", "a.c", "--json", "--no-cache"]).exits(0).json();
    assert_eq!(report["goals"]["cached"], 0);
}

#[test]
fn no_edit_leaves_a_stale_green() {
    let scratch = Scratch::with_shared_cache();
    let header = "#define LIMIT 5\ntypedef unsigned char count;\nstatic const int base = 1;\n\
        /*@ predicate low(integer n) = n <= LIMIT;\n\
            axiomatic A { logic integer size(integer n); axiom big: size(0) >= 0; } */\n\
        /*@ assigns \\nothing; ensures \\result == 2; */ int two(void);\n";
    scratch.write(
        "a.c",
        "#include \"a.h\"\n/*@ assigns \\nothing; ensures all: low(\\result) && n < 300 && size(0) > -3; */\n\
         int f(count n) { return two() + base; }\n",
    );
    scratch.write("a.h", header);
    prove(&scratch, 0);
    for (old, new) in [
        ("LIMIT 5", "LIMIT 2"),
        ("unsigned char", "int"),
        ("base = 1", "base = 9"),
        ("n <=", "n >"),
        (">= 0", ">= -9"),
        ("== 2", "== 8"),
    ] {
        scratch.write("a.h", header.replace(old, new));
        assert_eq!(status(&prove(&scratch, 1), "f.all"), "unproved", "{old} to {new}");
    }
}

#[test]
fn a_declaration_that_shares_a_tags_name_is_in_the_key() {
    let scratch = Scratch::with_shared_cache();
    let text = "typedef struct node node;\nstruct node { unsigned char v; };\n\
        typedef struct slot { int v; } Slot;\nSlot slot[4];\n\
        /*@ requires \\valid(n); ensures small: \\result <= 255; */ int get(node *n) { return n->v; }\n\
        void clear(int k) { if (k == 3) slot[k].v = 0; }\n";
    scratch.write("a.c", text);
    prove(&scratch, 0);
    scratch.write("a.c", text.replace("unsigned char", "int").replace("[4]", "[2]"));
    let report = prove(&scratch, 1);
    assert!(["get.small", "clear"].iter().all(|id| status(&report, id) != "proved"));
}

#[test]
fn a_time_out_is_kept_until_the_limit_is_raised() {
    let scratch = Scratch::new();
    scratch.write("a.c", FERMAT);
    prove(&scratch, 1);
    assert!(is_cached(&prove(&scratch, 1), "fermat"));
    let raised = scratch
        .run(&["prove", "a.c", "--json", "--timeout", "2", "--prover", "z3"])
        .exits(1)
        .json();
    assert!(!is_cached(&raised, "fermat"));
}

#[test]
fn a_damaged_cache_is_a_miss_and_can_be_cleared() {
    let scratch = Scratch::new();
    scratch.write("a.c", SQUARE.replace(">= x", "> x"));
    prove(&scratch, 1);
    let entries = || {
        std::fs::read_dir(scratch.path(".cache/entries"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let damages: [fn(String) -> String; 2] = [
        |text| text.replace("refuted", "proved").replace("\"Sat\"", "\"Unsat\""),
        |text| text[..text.len() / 2].into(),
    ];
    for damage in damages {
        for path in entries() {
            std::fs::write(&path, damage(std::fs::read_to_string(&path).unwrap())).unwrap();
        }
        assert_eq!(status(&prove(&scratch, 1), "square.big"), "refuted");
    }
    assert_eq!(scratch.run(&["cache", "clear", "--json"]).exits(0).json()["entries"], 0);
    assert_eq!(entries().count(), 0);
}

#[test]
fn the_cache_keeps_to_its_limit_and_one_that_cannot_be_written_only_warns() {
    let scratch = Scratch::new();
    scratch.write("a.c", SQUARE);
    let old = scratch.write(&format!(".cache/entries/{}", "0".repeat(32)), vec![b'x'; 2 << 20]);
    Output::of(scratch.command(&["prove", "a.c"]).env("LEMMATREE_CACHE_MB", "1")).exits(0);
    assert!(!old.exists());
    assert_ne!(scratch.run(&["cache", "--json"]).json()["entries"], 0);

    let output = Output::of(
        scratch.command(&["prove", "a.c"]).env("LEMMATREE_CACHE", scratch.path("a.c/cache")),
    )
    .exits(0);
    assert!(output.stdout.contains("cannot be written"), "{}", output.stdout);
}

#[test]
fn two_instances_share_a_target_and_a_cache() {
    let scratch = Scratch::new();
    scratch.write("a.c", SQUARE);
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| assert_eq!(status(&prove(&scratch, 0), "square.big"), "proved"));
        }
    });
    assert!(is_cached(&prove(&scratch, 0), "square.big"));
}
