//! What depends on the versions of the tools. The PATH chooses those that the tests run.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use super::{SQUARE, rests_on};
use crate::support::{Output, Scratch, major_version, node, status};

/// Puts a script in front of a tool. `$real` is the tool.
fn behind(scratch: &Scratch, tool: &str, script: &str, arguments: &[&str]) -> Output {
    let real = which::which(tool).unwrap();
    let text = format!("#!/bin/sh\nreal='{}'\n{script}\n", real.display());
    let path = scratch.write(&format!("bin/{tool}"), text);
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", scratch.path("bin").display(), std::env::var("PATH").unwrap());
    Output::of(scratch.command(arguments).env("PATH", path))
}

#[test]
fn an_untried_version_is_used_only_if_it_reads_the_probes_rightly() {
    let untried = format!("[ \"$1\" != -version ] || exec echo '{}.9 (Future)'", major_version());
    let scratch = Scratch::new();
    scratch.write("a.c", SQUARE);
    let misreads = "[ ! -f unit0.i ] || sed -i 's/1\\.0e3/1.3/' unit0.i";
    let script = format!("{untried}\n{misreads}\nexec \"$real\" \"$@\"");
    let error = behind(&scratch, "frama-c", &script, &["prove", "a.c"]).exits(3).stderr;
    assert!(error.contains("not trusted: real_exponent, real_exponent_small\n"), "{error}");
    let script = format!("{untried}\nexec \"$real\" \"$@\"");
    behind(&scratch, "frama-c", &script, &["prove", "a.c"]).exits(0);
}

#[test]
fn another_prover_closes_what_z3_leaves_unless_it_proves_anything() {
    let scratch = Scratch::new();
    scratch.write("a.c", "/*@ axiomatic A { logic integer f(integer n); axiom up: \\forall integer n; f(n) > n; lemma hard: f(f(4242)) > 4243; } */\n");
    let gives_up = "[ \"$2\" = -in ] || exec \"$real\" \"$@\"\ngoal=$(cat)\n\
        case \"$goal\" in *4242*) echo unknown ;; *) printf %s \"$goal\" | \"$real\" \"$@\" ;; esac";
    let arguments = ["prove", "a.c", "--json", "--prover", "z3,cvc4", "--no-cache"];
    let report = behind(&scratch, "z3", gives_up, &arguments).exits(0).json();
    assert_eq!(node(&report, "hard")["goals"][0]["prover"], "CVC4");
    assert_eq!(rests_on(&report, "hard"), ["up"].into());
    let lies = "[ \"$1\" != --lang=smt2 ] || exec echo unsat\nexec \"$real\" \"$@\"";
    let report = behind(&scratch, "cvc4", lies, &arguments).json();
    assert_eq!(status(&report, "hard"), "error");
}

#[test]
fn only_the_clauses_that_are_written_are_claimed_on_every_version() {
    let scratch = Scratch::with_shared_cache();
    scratch.write(
        "a.c",
        "/*@ assigns \\nothing; */ void spin(int n) { /*@ loop assigns n; */ while (n > 0) n--; }
         /*@ terminates \\true; assigns \\nothing; */ void stuck(int n) { /*@ loop assigns n; */ while (n > 0) n--; }
         /*@ terminates n >= 0; exits never: \\false; assigns \\nothing; */
         void down(int n) { /*@ loop assigns n; loop variant n; */ while (n > 0) n--;
           /*@ check low: n <= 0; */ /*@ admit zero: n == 0; */ /*@ assert even: n % 2 == 0; */ }\n",
    );
    let report = scratch
        .run(&["prove", "a.c", "--json", "--timeout", "1", "--prover", "z3"])
        .exits(1)
        .json();
    for id in ["spin", "down.termination", "down.never", "down.low", "down.even"] {
        assert_eq!(status(&report, id), "proved", "{id}");
    }
    assert_ne!(status(&report, "stuck"), "proved");
    assert!(rests_on(&report, "down.even").contains("down.zero"));
}

#[test]
fn the_lemmas_and_axioms_of_a_module_are_nodes_where_frama_c_has_modules() {
    let scratch = Scratch::with_shared_cache();
    scratch.write(
        "a.c",
        "/*@ module nat::order { type side = Plus | Minus; logic integer next(integer n);
               axiom grows: \\forall integer n; next(n) > n; lemma apart: Plus != Minus; } */
         /*@ import nat::order \\as o; lemma twice: o::next(o::next(0)) > 1; lemma wrong: o::next(0) < 0; */\n",
    );
    let output = scratch.run(&["prove", "a.c", "--json", "--timeout", "1", "--prover", "z3"]);
    if major_version() < 30 {
        assert!(output.exits(2).stderr.contains("a.c:1"));
        return;
    }
    let report = output.exits(1).json();
    assert_eq!(
        (status(&report, "nat_order_apart"), status(&report, "twice")),
        ("proved", "proved")
    );
    assert_eq!(rests_on(&report, "twice"), ["nat_order_grows"].into());
    assert_ne!(status(&report, "wrong"), "proved");
}

/// No run can refute these, so each prover gets its turn.
#[test]
fn no_prover_finds_a_contradiction_in_the_theory_of_doubles() {
    let scratch = Scratch::with_shared_cache();
    scratch.write(
        "a.c",
        "/*@ assigns \\nothing; ensures \\is_finite(\\result) && \\result == -8.0; */ double get(void);
         /*@ ensures wrong: \\result > 0; */ double pass(void) { return get(); }",
    );
    let arguments = ["prove", "a.c", "--timeout", "1", "--json", "--export", "out"];
    assert_ne!(status(&scratch.run(&arguments).exits(1).json(), "pass.wrong"), "proved");
    let made = Output::of(Command::new("make").arg("-C").arg(scratch.path("out"))).exits(2);
    assert!(made.stdout.contains("Some goals are not proved"), "{}", made.stdout);
}

#[test]
fn the_shortened_library_of_floats_gives_the_goals_of_the_whole_one() {
    let goals = |version: &str| {
        let scratch = Scratch::new();
        scratch.write("lemmatree.yaml", "model: float\nfloats: axioms\n");
        scratch.write(
            "a.c",
            "/*@ requires \\is_finite(x) && \\is_finite(y) && 0 <= x <= 1 && 0 <= y <= 1;\n\
             ensures \\result <= 3; */\ndouble add(double x, float y) { return x + y; }\n",
        );
        let script = format!("{version}\nexec \"$real\" \"$@\"");
        behind(&scratch, "why3", &script, &["prove", ".", "--timeout", "1", "--log", "log"]);
        let list = |folder: PathBuf| std::fs::read_dir(folder).into_iter().flatten().flatten();
        let runs = list(scratch.path("log")).map(|run| run.path().join("files"));
        let mut goals = BTreeMap::new();
        for run in runs {
            let is_short = run.join("library").exists();
            for file in list(run.join("out")).flat_map(|model| list(model.path())) {
                if file.file_name().to_string_lossy().starts_with("add_") {
                    goals.insert(file.file_name(), (is_short, std::fs::read(file.path()).unwrap()));
                }
            }
        }
        goals.into_values().unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let (short, whole) = (goals(""), goals("[ \"$1\" != --version ] || exec echo 9.9"));
    assert!(short.0.contains(&true) && !whole.0.contains(&true));
    assert!(short.1 == whole.1, "the goals differ");
}
