//! Replays docs/tutorial.md. In each row of its tables, the code in the first column is pressed or
//! typed, and the code in the second must then be on the screen.

use std::fs;

use super::terminal::Terminal;
use crate::support::{Scratch, repository};

fn code(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

#[test]
fn the_tutorial_does_what_it_says() {
    let scratch = Scratch::new();
    for entry in fs::read_dir(repository("sample-problems/paper")).unwrap().flatten() {
        let name = format!("paper/{}", entry.file_name().display());
        scratch.write(&name, fs::read(entry.path()).unwrap());
    }
    let tutorial = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let start = tutorial.lines().find_map(|line| line.strip_prefix("lemmatree ")).unwrap();
    let mut terminal = Terminal::sized(&scratch, &[start], 100, 30);
    let mut rows = 0;
    for row in tutorial.lines().filter(|line| line.starts_with('|') && line.contains('`')) {
        let cells: Vec<&str> = row.split('|').collect();
        for key in code(cells[1]) {
            terminal.press(key);
        }
        terminal.sees(&code(cells[2]));
        rows += 1;
    }
    assert!(rows > 10, "only {rows} rows were replayed");
    terminal.ends_cleanly();
    scratch.run(&["prove", start]).exits(0);
}
