//! What two versions of Frama-C printed for one file must be read alike, whichever is installed.

use std::collections::BTreeSet;
use std::path::Path;

use super::{Mirror, inventory};
use crate::program::{self, Labels, Program, Reading, Translation};
use crate::project::{SETTINGS_FILE, Sources};
use crate::tools::messages::{Level, messages};
use crate::tools::output;

const VERSIONS: [&str; 2] = ["25", "34"];

fn fixture(version: &str, name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    std::fs::read_to_string(folder.join(version).join(name)).unwrap()
}

#[test]
fn each_version_gives_the_same_functions_clauses_and_facts() {
    let sources = Sources::generated([(SETTINGS_FILE.into(), String::new())]).unwrap();
    let mirror = Mirror::new(&sources).unwrap();
    for version in VERSIONS {
        let text = program::clean(&fixture(version, "printed.c"));
        assert!(!text.contains("0x1.8p1"), "{version}");
        let inventory = inventory::read(&mirror, &fixture(version, "inventory.json"), &[]).unwrap();
        let translations = vec![Translation { text: text.into(), inventory }];
        let mut program = Program::link(&Reading { translations, ..Reading::default() });
        Labels::new(&mut program, Default::default());
        assert!(program.strays.is_empty(), "{version}");
        assert!(program.functions.iter().all(|function| function.fault.is_none()), "{version}");
        let stated =
            program.claims.indices().filter(|&claim| program.clause(claim).1.label.is_some());
        let claims = stated.map(|claim| &program.claims[claim]).map(|own| (&own.id, &own.place));
        let facts = program.facts.iter().map(|fact| (&fact.id, &fact.place));
        let found: BTreeSet<String> =
            claims.chain(facts).map(|(id, place)| format!("{id}:{}", place.line)).collect();
        let expected = "clear.done:23 clear.room:17 clear.small:27 clear.sure:28 clear.zero:19 \
                        grows:7 on.never:11 on.one:11 twice:8";
        assert_eq!(Vec::from_iter(found).join(" "), expected, "{version}");
    }
}

#[test]
fn each_version_leaves_the_same_goals_and_no_warning_that_is_not_understood() {
    for version in VERSIONS {
        let messages = messages(&fixture(version, "wp.txt"));
        let verdicts = output::verdicts(&messages).unwrap();
        let open = verdicts.iter().filter(|verdict| verdict.prover.is_none());
        let mut open: BTreeSet<&str> = open.map(|verdict| verdict.id.as_str()).collect();
        // Only 25 makes this goal, which it cannot prove.
        assert_eq!(open.remove("typed_poll_assert_rte_function_pointer"), version == "25");
        let expected = "typed_clear_assert_rte_mem_access typed_clear_ensures_zero \
                        typed_clear_loop_assigns_part3 typed_clear_loop_invariant_done_preserved \
                        typed_lemma_twice";
        assert_eq!(Vec::from_iter(open).join(" "), expected, "{version}");
        for warning in messages.iter().filter(|message| message.level != Level::Feedback) {
            let is_known = crate::prover::warnings::is_understood(warning);
            assert!(is_known || warning.text.contains("valid_function"), "{}", warning.text);
        }
    }
}
