//! Each file of `tests/corpus` is a trap. Its first comments say what must come of it:
//!
//!     // exit: 1
//!     // STATUS: ID ...                  also `not green`
//!     // ID rests on: ID ...             exactly these assumptions
//!     // ID is red or rests on: ID
//!     // a later Frama-C may refuse it for: WORDS

use super::rests_on;
use crate::support::{Scratch, major_version, repository, status};

const STATUSES: [&str; 6] = ["proved", "conditional", "unproved", "refuted", "assumed", "vacuous"];
const REFUSAL: &str = "// a later Frama-C may refuse it for: ";

fn check(name: &str) {
    let (scratch, file) = (Scratch::with_shared_cache(), format!("{name}.c"));
    scratch.copy(&format!("tests/corpus/{file}"));
    // The second run reads the cache, and must say the same.
    for _ in 0..2 {
        let output =
            scratch.run(&["prove", &file, "--json", "--audit", "--timeout", "1", "--prover", "z3"]);
        let text = scratch.read(&file);
        let refusal = text.lines().find_map(|line| line.strip_prefix(REFUSAL));
        if let Some(words) = refusal.filter(|_| output.code == 2 && major_version() > 25) {
            return assert!(output.stderr.contains(words), "{}", output.stderr);
        }
        let (report, mut checked) = (output.json(), 0);
        for (what, ids) in text.lines().filter_map(|line| line.strip_prefix("// ")?.split_once(':'))
        {
            let mut ids = ids.split_whitespace();
            if what == "exit" {
                assert_eq!(Some(&*output.code.to_string()), ids.next(), "{}", output.stdout);
            } else if STATUSES.contains(&what) {
                ids.for_each(|id| {
                    assert_eq!(status(&report, id), what, "{id} in {}", output.stdout)
                });
            } else if what == "not green" {
                ids.for_each(|id| {
                    assert!(!["proved", "assumed"].contains(&status(&report, id)), "{id}")
                });
            } else if let Some(id) = what.strip_suffix(" is red or rests on") {
                assert!(
                    status(&report, id) != "proved"
                        || ids.all(|cause| rests_on(&report, id).contains(cause)),
                    "{id}"
                );
            } else if let Some(id) = what.strip_suffix(" rests on") {
                assert_eq!(
                    (status(&report, id), rests_on(&report, id)),
                    ("proved", ids.collect()),
                    "{id}"
                );
            } else {
                continue;
            }
            checked += 1;
        }
        assert!(checked > 0, "{file} expects nothing");
    }
}

macro_rules! traps {
    ($($name:ident)*) => {
        $(#[test] fn $name() { check(stringify!($name)); })*

        #[test]
        fn every_file_is_a_test() {
            assert_eq!(std::fs::read_dir(repository("tests/corpus")).unwrap().count(), [$(stringify!($name)),*].len());
        }
    };
}

traps! {
    admit admit_requires alias assembly attributes bit_field byte_alias byte_ranges evaluation_order callee cast certain_error chain circle clash
    doubtful_definition exposed false_assertion false_invariant false_lemma freed ghost_in_code
    ghost_loop ghost_mutual_measure ghost_parameters ghost_recursion harmless hidden_callee
    ill_founded impossible_contract inductive inverse lambda library logic_types loop_assigns_for main_called names namesake
    negative_premise no_caller no_contract no_goals overflow partial_frame plain_lemma_function
    polymorphic ranges reads remainder skipped stored_address tags union unsequenced unset wrong_frame
}
