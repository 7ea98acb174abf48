//! However the workbench ends, the terminal is as it was and no process is left.

use super::counter;
use super::terminal::Terminal;
use crate::support::Scratch;

/// A workbench whose provers are at work on cases of Fermat's last theorem.
fn busy(scratch: &Scratch) -> Terminal {
    let lemma = |least| {
        format!(
            "/*@ lemma cubes_{least}: \\forall integer x, y, z;
                   x > {least} && y > {least} ==> x*x*x + y*y*y != z*z*z; */\n"
        )
    };
    scratch.write("hard.c", (0..40).map(lemma).collect::<String>());
    let mut terminal = Terminal::open(scratch, &["hard.c"]);
    terminal.sees(&["Proving", "cubes_"]);
    terminal.until("a prover", |terminal| terminal.processes().iter().any(|name| name == "z3"));
    terminal
}

#[test]
fn a_key_ends_it_while_provers_run() {
    for key in ["q", "Ctrl-C"] {
        busy(&Scratch::new()).press(key).ends_cleanly();
    }
}

#[test]
fn a_signal_ends_it_while_provers_run() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        busy(&Scratch::new()).signal(signal).ends_cleanly();
    }
}

#[test]
fn a_signal_ends_the_editor_too() {
    let scratch = Scratch::new();
    scratch.write("next.c", counter(1));
    scratch.write("editor.sh", "echo editing; exec sleep 600");
    let mut terminal = Terminal::open(&scratch, &["next.c"]);
    terminal.sees(&["✓ Proved"]).press("e").sees(&["editing"]).signal(libc::SIGTERM).ends_cleanly();
}

#[test]
fn an_editor_that_fails_is_reported_and_the_workbench_goes_on() {
    let scratch = Scratch::new();
    scratch.write("next.c", counter(1));
    scratch.write("editor.sh", "exit 4");
    let mut terminal = Terminal::open(&scratch, &["next.c"]);
    terminal.sees(&["✓ Proved"]).press("e").sees(&["The editor sh failed", "✓ Proved"]).quits();
}
