//! Broken tools, signals and full disks: a clear message, no false green, no stray process.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use super::{FERMAT, SQUARE, eventually, processes, signal};
use crate::support::{BINARY, Output, Scratch, repository, status};

/// Its contract is false, so any green is a false one.
const VICTIM: &str = "/*@ requires 0 <= x <= 100; ensures small: \\result <= 4241; */ int victim(int x) { return x * x; }\n";

/// The command, with `tests/faults` standing in front of the real tools.
fn with_fault(scratch: &Scratch, fault: &str, arguments: &[&str]) -> Output {
    let path = std::env::var_os("PATH").unwrap();
    let real = |name: &str| {
        std::env::split_paths(&path)
            .map(|folder| folder.join(name))
            .find(|file| file.exists())
            .unwrap()
    };
    let folders = std::iter::once(repository("tests/faults")).chain(std::env::split_paths(&path));
    let mut command = scratch.command(arguments);
    command
        .env("PATH", std::env::join_paths(folders).unwrap())
        .env("REAL_FRAMA_C", real("frama-c"))
        .env("REAL_Z3", real("z3"));
    Output::of(command.env("FAULT", fault).env("LEMMATREE_PATIENCE", "2"))
}

fn survives(faults: &[(&str, &str)]) {
    let scratch = Scratch::new();
    scratch.write("a.c", format!("{SQUARE}{VICTIM}"));
    let prove = |fault: &str| {
        with_fault(&scratch, fault, &["prove", "a.c", "--json", "--prover", "z3"]).exits(1)
    };
    for (fault, message) in faults {
        let output = prove(fault);
        assert_eq!(
            (status(&output.json(), "victim.small"), status(&output.json(), "square")),
            ("error", "proved"),
            "{fault}"
        );
        assert!(output.stdout.contains(message), "{fault}: {}", output.stdout);
        assert_eq!(processes(&scratch), [""; 0], "{fault}");
    }
    // No fault was cached.
    assert_eq!(status(&prove("none").json(), "victim.small"), "refuted");
}

#[test]
fn frama_c_is_killed_hangs_runs_out_of_memory_or_prints_rubbish() {
    survives(&[
        ("frama-killed", "Frama-C was killed"),
        ("frama-hung", "Frama-C hung"),
        ("frama-memory", "Frama-C"),
        ("frama-rubbish", "not understood"),
        ("frama-cut", "not understood"),
    ]);
}

#[test]
fn the_prover_is_killed_hangs_runs_out_of_memory_or_prints_rubbish() {
    survives(&[
        ("z3-killed", "Z3 was killed"),
        ("z3-hung", "Z3 hung"),
        ("z3-memory", "out of memory"),
        ("z3-rubbish", "not understood"),
        ("z3-cut", "not understood"),
    ]);
}

#[test]
fn a_missing_or_broken_tool_is_exit_3_with_the_remedy() {
    let scratch = Scratch::new();
    scratch.write("a.c", VICTIM);
    let missing = |arguments: &[&str]| {
        Output::of(scratch.command(arguments).env("PATH", scratch.path(""))).exits(3)
    };
    assert!(missing(&["prove", "a.c"]).stderr.contains("lemmatree doctor --install"));
    assert!(missing(&["doctor"]).stdout.contains("opam install frama-c"));
    assert!(
        with_fault(&scratch, "frama-broken", &["prove", "a.c"]).exits(3).stderr.contains("doctor")
    );
    let agreeable = with_fault(&scratch, "z3-agreeable", &["prove", "a.c"]).exits(3);
    assert!(agreeable.stderr.contains("proves a false goal"), "{}", agreeable.stderr);
}

#[test]
fn a_goal_that_fails_under_one_seed_is_listed_as_brittle() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", SQUARE);
    let stability = |seeds| {
        with_fault(&scratch, "z3-brittle", &["prove", "a.c", "--no-cache", "--stability", seeds])
    };
    stability("1").exits(0);
    let listed = stability("2").exits(1).stdout;
    assert!(listed.to_lowercase().contains("brittle") && listed.contains("square.big"), "{listed}");
}

#[test]
fn a_signal_leaves_no_process_behind() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", FERMAT);
    std::fs::create_dir(scratch.path("tmp")).unwrap();
    for number in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGKILL] {
        let mut command = scratch.command(&["prove", "a.c", "--timeout", "600", "--no-cache"]);
        let child = command
            .env("TMPDIR", scratch.path("tmp"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        eventually("Z3 runs", || processes(&scratch).iter().any(|name| name == "z3"));
        signal(&child, number);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(number), &[][..]));
        if number != libc::SIGKILL {
            assert!(String::from_utf8_lossy(&output.stderr).contains("stopped by SIG"));
            assert_eq!(std::fs::read_dir(scratch.path("tmp")).unwrap().count(), 0);
        }
        eventually("every process is gone", || processes(&scratch).is_empty());
    }
}

#[test]
fn a_full_disk_is_reported() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", SQUARE);
    let output = scratch.run(&["prove", "a.c", "--junit", "/dev/full"]).exits(2);
    assert!(
        output.stderr.contains("/dev/full: cannot write it: No space left"),
        "{}",
        output.stderr
    );

    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 0; exec \"$0\" prove a.c --no-cache", BINARY]);
    let output =
        Output::of(limited.current_dir(scratch.path("")).envs(scratch.environment())).exits(3);
    assert!(
        output.stderr.contains("cannot write in") && output.stderr.contains("TMPDIR"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", VICTIM);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Output::of(scratch.command(&["tree", "a.c", "--format", "html"]).stdout(writer)).exits(1);
    assert!(
        !output.stderr.contains("error") && !output.stderr.contains("panic"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_generated_exits_clause_holds_back_only_what_rests_on_it() {
    let scratch = Scratch::new();
    scratch.write(
        "a.c",
        r"/*@ assigns \nothing; */ void quit(void) {}
/*@ assigns \nothing; ensures seven: \result == 7; */ int g(void) { quit(); return 7; }
/*@ ensures positive: \result > 0; exits never: \false; */ int f(void) { return g(); }
",
    );
    let arguments = ["prove", "a.c", "--json", "--prover", "cvc4", "--timeout", "1"];
    let report = with_fault(&scratch, "frama-later", &arguments).exits(1).json();
    assert_eq!(status(&report, "g.exits"), "unproved");
    assert_eq!(
        ["g.seven", "f.positive", "f.never"].map(|id| status(&report, id)),
        ["proved", "proved", "conditional"]
    );
    assert!(!report["warnings"].to_string().contains("Missing"), "{}", report["warnings"]);
}
