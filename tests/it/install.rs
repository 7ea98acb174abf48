//! `doctor --install` on a system with no apt. A script stands in for opam.

use std::os::unix::fs::symlink;

use crate::support::{Output, Scratch, repository};

/// Runs lemmatree with a PATH that has a C compiler, and whatever else is in `bin`.
fn on_bare_system(scratch: &Scratch, failing: &str, arguments: &[&str]) -> Output {
    let mut command = scratch.command(arguments);
    command.env("PATH", scratch.path("bin")).env("REAL_PATH", std::env::var_os("PATH").unwrap());
    Output::of(command.env("LEMMATREE_TOOLS", scratch.path("tools")).env("FAIL", failing))
}

#[test]
fn the_tools_come_through_opam_and_a_failed_step_is_named_and_resumed() {
    let scratch = Scratch::new();
    scratch.write("a.c", "/*@ ensures \\result == 1; */ int one(void) { return 1; }\n");
    std::fs::create_dir(scratch.path("bin")).unwrap();
    for tool in ["cc", "gcc", "as", "ld", "sh"] {
        symlink(which::which(tool).unwrap(), scratch.path("bin").join(tool)).unwrap();
    }
    let install = ["doctor", "--install"];
    let no_opam = on_bare_system(&scratch, "", &install).exits(3).stderr;
    assert!(no_opam.contains("brew install opam"), "{no_opam}");

    symlink(repository("tests/faults/opam"), scratch.path("bin/opam")).unwrap();
    let failed = on_bare_system(&scratch, "install", &install).exits(3).stderr;
    let (announced, begun) = (failed.find("alt-ergo z3").unwrap(), failed.find("[1/3]").unwrap());
    assert!(announced < begun && failed.contains("step 3 failed: `opam install"), "{failed}");

    on_bare_system(&scratch, "", &install).exits(0);
    assert_eq!(scratch.read("tools.log"), "init\nswitch\ninstall\ninstall\n");
    on_bare_system(&scratch, "", &["prove", "a.c"]).exits(0);
}
