//! Steps in an open workbench: its own, and those that come from files.

use super::terminal::Terminal;
use crate::support::Scratch;

#[test]
fn edits_of_the_proof_file_and_of_a_lemma_folder_are_picked_up_and_kept() {
    let scratch = Scratch::new();
    scratch.write("a.c", "/*@ lemma goal: \\forall integer i; i < i + 2; */\n");
    scratch.write("lemmatree.yaml", "libraries: [mine]\ntimeout: 1\n");
    let theory = |bound| format!("/*@ lemma helper: \\forall integer i; i < i + {bound}; */\n");
    scratch.write("mine/deeper/theory.h", theory(0));
    let mut terminal = Terminal::open(&scratch, &["a.c"]);
    terminal.sees(&["✓ Proved"]);
    let by_hand = "# Mine\nformat: 1\nsteps:\n- {goal: goal, use: helper}\n";
    scratch.write("a.c.proof.yaml", by_hand);
    terminal.sees(&["✗ Not proved", "helper"]);
    scratch.write("mine/deeper/theory.h", theory(1));
    terminal.sees(&["✓ Proved", "✓ helper"]);
    terminal.press("u").sees(&["Undo: removed `use helper` of goal"]).quits();
    assert_eq!(scratch.read("a.c.proof.yaml"), "# Mine\nformat: 1\nsteps:\n");
}
