//! Replays docs/tutorial.md. In each row of its tables, the code in the first column is pressed or
//! typed, and the code in the second must then be on the screen.

use std::fs;

use super::terminal::Terminal;
use crate::support::{Scratch, repository};

fn section(title: &str) -> String {
    let tutorial = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    tutorial.split("\n## ").find(|section| section.starts_with(title)).unwrap().into()
}

fn code(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

/// The section starts the workbench on a red target, and leaves it green.
fn replay(scratch: &Scratch, section: &str) {
    let start = section.lines().find_map(|line| line.strip_prefix("lemmatree ")).unwrap();
    let arguments: Vec<&str> = start.split(' ').collect();
    let mut terminal = Terminal::sized(scratch, &arguments, 100, 30);
    for row in section.lines().filter(|line| line.starts_with('|')) {
        let cells: Vec<&str> = row.split('|').collect();
        for key in code(cells[1]) {
            terminal.press(key);
        }
        terminal.sees(&code(cells[2]));
    }
    terminal.ends_cleanly();
    scratch.run(&["prove", arguments[0]]).exits(0);
}

#[test]
fn splitting_a_goal() {
    let scratch = Scratch::new();
    for entry in fs::read_dir(repository("sample-problems/paper")).unwrap().flatten() {
        let name = format!("paper/{}", entry.file_name().display());
        scratch.write(&name, fs::read(entry.path()).unwrap());
    }
    replay(&scratch, &section("Split a goal"));
}

#[test]
fn proving_a_loop() {
    replay_on_its_code("Prove a loop", "peak.c");
}

#[test]
fn using_the_library() {
    replay_on_its_code("Use the library", "sum.c");
}

fn replay_on_its_code(title: &str, file: &str) {
    let (scratch, section) = (Scratch::new(), section(title));
    scratch.write(file, section.split("```").find_map(|block| block.strip_prefix("c\n")).unwrap());
    replay(&scratch, &section);
}
