//! How to get the tools.

use std::process::Command;

use crate::error::{Error, Result};

pub const REMEDY: &str =
    "Run `lemmatree doctor --install`, or `lemmatree doctor` to see how to install it.";

const PACKAGES: [&str; 7] = ["frama-c-base", "why3", "z3", "cvc4", "gcc", "libc6-dev", "make"];

pub const INSTRUCTIONS: &str = "\
On Debian 12 and on Ubuntu 22.04:
    sudo apt-get install --no-install-recommends frama-c-base why3 z3 cvc4 gcc libc6-dev make
Elsewhere, install opam, a C compiler and Z3 from the system's packages, then:
    opam init
    opam install frama-c why3 alt-ergo
    eval \"$(opam env)\"";

/// Installs the tools from apt, in the foreground, since sudo may ask for a password.
pub fn install() -> Result<()> {
    let elsewhere = |cause: &str| Error::Tool(format!("{cause}\n{INSTRUCTIONS}"));
    let apt = which::which("apt-get").map_err(|_| elsewhere("There is no apt-get here."))?;
    let run = |arguments: &[&str]| {
        // SAFETY: geteuid takes no argument and cannot fail.
        let mut command =
            Command::new(if unsafe { libc::geteuid() } == 0 { "env" } else { "sudo" });
        command
            .arg("DEBIAN_FRONTEND=noninteractive")
            .arg(&apt)
            .args(arguments)
            .stdout(std::io::stderr());
        command.status().is_ok_and(|status| status.success())
    };
    // Stale lists may still do.
    run(&["update", "-qq"]);
    if run(&[&["install", "-y", "--no-install-recommends"][..], &PACKAGES].concat()) {
        Ok(())
    } else {
        Err(elsewhere("apt-get could not install Frama-C; not every release has it."))
    }
}
