//! The page on calling a solver, run as it is printed.

use std::path::Path;
use std::process::Command;

use crate::support::{BINARY, Output, Scratch, repository};

#[test]
fn the_calls_from_c_and_python_work() {
    let (scratch, page) =
        (Scratch::new(), std::fs::read_to_string(repository("docs/calling.md")).unwrap());
    scratch.write(
        "sample-problems/lane-change.yaml",
        include_str!("../../../sample-problems/lane-change.yaml"),
    );
    let folder = Path::new(BINARY).parent().unwrap().display();
    let (path, mut printed) =
        (format!("{folder}:{}", std::env::var("PATH").unwrap()), String::new());
    for block in page.split("```").skip(1).step_by(2) {
        let (language, code) = block.split_once('\n').unwrap();
        if language == "c" {
            scratch.write("main.c", code);
            continue;
        }
        let mut command = Command::new(if language == "sh" { "sh" } else { "python3" });
        command.args(["-c", code]).current_dir(scratch.path("")).env("PATH", &path);
        printed += &Output::of(command.envs(scratch.environment())).exits(0).stdout;
    }
    // Each steers as fast as the rate limit allows.
    assert!(
        printed.contains("steer 0.0020 at") && printed.contains("steer 0.0080, within"),
        "{printed}"
    );
}
