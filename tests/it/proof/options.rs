//! A project's own options, for the target and for one function.

use super::rests_on;
use crate::support::{Scratch, node, status};

#[test]
fn an_option_that_weakens_one_function_is_assumed_by_that_one_alone() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("config.h", "#define WORD 4\n");
    scratch.write(
        "a.c",
        "/*@ ensures word: \\result == WORD; */ int size(void) { return sizeof(long); }
         /*@ assigns \\nothing; */ unsigned ratio(unsigned a, unsigned b) { return a / b; }\n",
    );
    scratch.write(
        "lemmatree.yaml",
        "forced: [config.h]\noptions: [-machdep x86_32]\nfunctions: {'rat*': {options: [-rte-no-div]}}\n",
    );
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert!(rests_on(&report, "size").is_empty());
    assert_eq!(rests_on(&report, "ratio"), ["no_division_by_zero"].into());
}

/// No prover closes it, but a split into the values of `x` does.
const BITS: &str =
    "/*@ requires 0 <= x < 8; assigns \\nothing; ensures flipped: \\result == (x ^ 7); */
unsigned flip(unsigned x) { return 7 - x; }\n";

const SCRIPT: &str = r#"[{"header": "Range", "tactic": "Wp.range", "params": {"inf": 0, "sup": 7},
  "select": {"select": "inside-goal", "occur": 0, "target": "x_0", "pattern": "$x"}, "children": {}}]"#;

#[test]
fn a_tactic_or_a_saved_script_closes_what_the_provers_leave() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", BITS);
    scratch.write("saved/script/flip_ensures_flipped.json", SCRIPT);
    let arguments = ["prove", "a.c", "--json", "--timeout", "1", "--prover", "z3"];
    for options in ["-wp-auto wp:range", "-wp-session saved"] {
        scratch.write("lemmatree.yaml", format!("options: ['{options}']\n"));
        let report = scratch.run(&arguments).exits(0).json();
        let prover = &node(&report, "flip.flipped")["goals"][0]["prover"];
        assert!(prover == "Script" || prover == "Tactic", "{prover}");
    }
    assert_eq!(scratch.read("saved/script/flip_ensures_flipped.json"), SCRIPT);
    scratch.write("a.c", BITS.replace("7 - x", "x == 3 ? 0 : 7 - x"));
    assert_ne!(status(&scratch.run(&arguments).exits(1).json(), "flip.flipped"), "proved");
}

#[test]
fn a_driver_links_a_symbol_and_is_assumed() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", "/*@ axiomatic A { logic integer size(integer n); lemma positive: \\forall integer n; size(n) >= 0; } */\n");
    scratch.write("size.driver", "library size:\nwhy3.import += \"int.Abs\";\nlogic integer size(integer) = \"int.Abs.abs\";\n");
    scratch.write("lemmatree.yaml", "options: [-wp-driver size.driver]\n");
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert_eq!(rests_on(&report, "positive"), ["wp_driver"].into());
}
