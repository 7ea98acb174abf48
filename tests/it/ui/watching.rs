//! The tree follows the files.

use std::fs;

use super::counter;
use super::terminal::Terminal;
use crate::support::Scratch;

const GREEN: [&str; 2] = ["✓ Proved", "✓ next.follows"];
const RED: [&str; 2] = ["✗ Not proved", "1 red"];

fn proved_counter() -> (Scratch, Terminal) {
    let scratch = Scratch::new();
    scratch.write("next.c", counter(1));
    let mut terminal = Terminal::open(&scratch, &["next.c"]);
    terminal.sees(&GREEN);
    (scratch, terminal)
}

#[test]
fn a_save_changes_the_tree_in_place_or_by_rename() {
    let (scratch, mut terminal) = proved_counter();
    scratch.write("next.c", counter(2));
    terminal.sees(&RED).press("n").sees(&["Counterexample: n = ", "To prove", "ensures follows"]);
    for (step, look) in [(1, GREEN), (3, RED)] {
        fs::rename(scratch.write(".next.c.swap", counter(step)), scratch.path("next.c")).unwrap();
        terminal.sees(&look);
    }
    terminal.quits();
}

#[test]
fn a_broken_or_deleted_file_leaves_a_stale_tree_until_it_is_mended() {
    let (scratch, mut terminal) = proved_counter();
    scratch.write("next.c", counter(1).replace("n + 1;\n", "n + ;\n"));
    terminal.sees(&["Stale: this is the last tree", "! next.c:3", "next.follows"]);
    assert!(!terminal.screen().contains('✓'), "{}", terminal.screen());
    scratch.write("next.c", counter(1));
    terminal.sees(&GREEN);

    fs::remove_file(scratch.path("next.c")).unwrap();
    terminal.sees(&["Stale: this is the last tree", "next.c: cannot read it", "~ next.follows"]);
    scratch.write("next.c", counter(2));
    terminal.sees(&RED).quits();
}

#[test]
fn after_a_hundred_saves_the_tree_is_that_of_the_last() {
    let (scratch, mut terminal) = proved_counter();
    for save in 1..=100 {
        let text = counter(1 + save / 100).replace("follows", &format!("save_{save}"));
        scratch.write("next.c", text);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    terminal.sees(&[RED[0], RED[1], "next.save_100"]);
    assert!(!terminal.screen().contains("✓ next.save_"), "{}", terminal.screen());
    terminal.quits();
}

#[test]
fn an_included_header_is_watched() {
    let scratch = Scratch::new();
    scratch.write("step.h", "#define STEP 1\n");
    scratch.write("next.c", format!("#include \"step.h\"\n{}", counter(7).replace('7', "STEP")));
    let mut terminal = Terminal::open(&scratch, &["next.c"]);
    terminal.sees(&GREEN);
    scratch.write("step.h", "#define STEP 2\n");
    terminal.sees(&RED).quits();
}

#[test]
fn the_editor_opens_at_the_line_and_its_save_is_proved() {
    let scratch = Scratch::new();
    let file = scratch.write("next.c", counter(2));
    scratch.write("mended", counter(1));
    let script =
        "echo \"editing $1\"; read -r word; echo \"$word $2\" > asked; cat mended > \"$2\"";
    scratch.write("editor.sh", script);
    let mut terminal = Terminal::open(&scratch, &["next.c"]);
    terminal.sees(&RED).press("ne").sees(&["editing +3"]).press("typed").press("Enter");
    terminal.sees(&GREEN).quits();
    assert_eq!(
        scratch.read("asked"),
        format!("typed {}\n", file.canonicalize().unwrap().display())
    );
}

#[test]
fn a_terminal_of_10_by_3_works_and_can_grow() {
    let scratch = Scratch::new();
    scratch.write("next.c", counter(1));
    let mut terminal = Terminal::sized(&scratch, &["next.c"], 10, 3);
    terminal.sees(&["✓ Proved"]).press("jsl").press("Esc").press("?2345/").press("Esc").press("1");
    terminal.resize(80, 24).sees(&["Proof tree", GREEN[1], "q quit"]).quits();
}
