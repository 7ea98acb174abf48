//! The proof file survives edits, other instances and faults, and no step in it is lost.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use serde_json::Value;

use crate::support::{BINARY, Output, Scratch, status};

const SOURCE: &str = "\
/*@ requires 0 <= n <= 100;
    ensures range: 0 <= \\result && \\result <= 200; */
int twice(int n) {
  int sum = n + n;
  return sum;
}
";
const PROOF: &str = "\
# Mine
format: 1
steps:
  # Déjà vu
  - goal: twice.range
    assert: 'even: sum == 2 * n'
  - {goal: twice.range, split: parts}
";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.c", SOURCE);
    scratch.write("a.c.proof.yaml", PROOF);
    scratch
}

fn steps(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    let report = scratch.run(&[&["steps", "a.c", "--json"], arguments].concat()).exits(0).json();
    report["steps"].as_array().unwrap().clone()
}

#[test]
fn steps_by_hand_are_applied_and_their_comments_kept() {
    let scratch = scratch();
    let report = scratch
        .run(&["split", "a.c", "--goal", "twice.range", "--assert", "sum >= n", "--json"])
        .exits(0)
        .json();
    assert_eq!(report["steps"][0]["adds"][0], "twice.range_l2");
    assert!(scratch.read("a.c.proof.yaml").starts_with(PROOF));
    assert_eq!(scratch.read("a.c"), SOURCE);
    assert_eq!(steps(&scratch, &["--undo"]).len(), 2);
    assert_eq!(scratch.read("a.c.proof.yaml"), PROOF);
    assert_eq!(steps(&scratch, &["--redo"]).len(), 3);
    assert_eq!(steps(&scratch, &["--remove", "2"])[1]["adds"][0], "twice.range_l2");
    scratch.run(&["steps", "a.c", "--remove", "0"]).exits(2);
}

#[test]
fn a_step_survives_edits_and_is_kept_when_its_goal_goes() {
    let scratch = scratch();
    scratch.write("a.c", SOURCE.replace("range", "other"));
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert!(report["warnings"][0].as_str().unwrap().contains("orphaned"));
    assert!(steps(&scratch, &["--prune"]).iter().all(|step| step["orphaned"].is_string()));
    assert_eq!(scratch.read("a.c.proof.yaml"), PROOF);
    scratch.write("a.c", format!("int unrelated;\n\n{SOURCE}"));
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    assert_eq!(status(&report, "twice.even"), "proved");
    assert_eq!(crate::support::node(&report, "twice.even")["line"], 7);
}

#[test]
fn a_broken_step_is_named_and_can_be_removed() {
    let scratch = scratch();
    for broken in ["sum == ", "\\valid(sum)", "\\true; admit \\false"] {
        scratch.write("a.c.proof.yaml", PROOF.replace("sum == 2 * n", broken));
        let error = scratch.run(&["prove", "a.c"]).exits(2).stderr;
        assert!(error.contains("a.c.proof.yaml: step 1, of twice.range"), "{error}");
        assert_eq!(steps(&scratch, &["--remove", "1"]).len(), 1);
    }
}

#[test]
fn a_proof_file_reads_the_same_however_it_is_saved() {
    let scratch = scratch();
    let clean = steps(&scratch, &[]);
    let windows = format!("\u{feff}{}", PROOF.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = PROOF.chars().map(|c| c as u8).collect();
    for bytes in
        [windows.into_bytes(), utf16, latin1, PROOF.replace("format: 1", "format: '1'").into()]
    {
        scratch.write("a.c.proof.yaml", bytes);
        assert_eq!(steps(&scratch, &[]), clean);
    }
}

#[test]
fn instances_at_once_lose_no_step() {
    let scratch = scratch();
    std::thread::scope(|scope| {
        for bound in 1..=3 {
            let (scratch, claim) = (&scratch, format!("sum > -{bound}"));
            scope.spawn(move || {
                scratch.run(&["split", "a.c", "--goal", "twice.range", "--assert", &claim]).exits(0)
            });
        }
    });
    let steps = steps(&scratch, &[]);
    assert_eq!(steps.iter().filter(|step| step["orphaned"].is_null()).count(), 5);
}

/// A limit on the size of files kills the writer, or, with the signal ignored, is a full disk to it.
#[test]
fn a_write_that_is_cut_short_leaves_the_file_whole() {
    let scratch = scratch();
    let long = PROOF.replace("Mine", &"long ".repeat(1000));
    scratch.write("a.c.proof.yaml", &long);
    for trap in ["", "trap '' XFSZ;"] {
        let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" steps a.c --remove 1");
        let mut command = Command::new("sh");
        command
            .args(["-c", &script, BINARY])
            .current_dir(scratch.path(""))
            .envs(scratch.environment());
        let output = Output::of(&mut command);
        assert_ne!(output.code, 0);
        assert!(
            trap.is_empty() || output.stderr.contains("a.c.proof.yaml: cannot write it"),
            "{}",
            output.stderr
        );
        assert_eq!(scratch.read("a.c.proof.yaml"), long);
    }
    assert_eq!(steps(&scratch, &["--remove", "1"]).len(), 1);
}

#[test]
fn a_read_only_folder_is_a_clear_error() {
    let scratch = scratch();
    let mode =
        |mode| std::fs::set_permissions(scratch.path(""), PermissionsExt::from_mode(mode)).unwrap();
    // Root may write anywhere, so the command runs as nobody, from a place that nobody can reach.
    std::fs::copy(BINARY, scratch.path("lemmatree")).unwrap();
    let mut command = Command::new("sh");
    command
        .args(["-c", "./lemmatree steps a.c --undo"])
        .current_dir(scratch.path(""))
        .envs(scratch.environment());
    // SAFETY: geteuid takes nothing and cannot fail.
    if unsafe { libc::geteuid() } == 0 {
        command.uid(65534).gid(65534);
    }
    mode(0o555);
    let output = Output::of(&mut command);
    mode(0o755);
    assert!(output.exits(2).stderr.contains("a.c.proof.yaml: cannot write it: Permission denied"));
    assert_eq!(scratch.read("a.c.proof.yaml"), PROOF);
}

#[test]
fn a_patch_is_what_write_does_and_keeps_the_proof() {
    let (patched, written) = (scratch(), scratch());
    for scratch in [&patched, &written] {
        scratch.write("a.c", SOURCE.replace('\n', "\r\n"));
    }
    patched.write("steps.diff", patched.run(&["steps", "a.c", "--patch"]).exits(0).stdout);
    Output::of(Command::new("git").args(["apply", "steps.diff"]).current_dir(patched.path("")))
        .exits(0);
    assert!(steps(&written, &["--write"]).is_empty());
    assert_eq!(patched.read("a.c"), written.read("a.c"));
    assert!(written.read("a.c").contains("\r\n  /*@ assert even: sum == 2 * n; */\r\n"));
    assert_eq!(
        status(&written.run(&["prove", "a.c", "--json"]).exits(0).json(), "twice.range_l1"),
        "proved"
    );
}
