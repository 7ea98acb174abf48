//! `lemmatree doctor`.

use std::process::Command;

use super::{output, signals};
use crate::error::{Exit, Result};
use crate::prover::{self, Finding};
use crate::tools::install::{self, Plan};

#[derive(clap::Args)]
pub struct Arguments {
    /// Install what is missing, from apt where it has it and otherwise through opam
    #[arg(long)]
    install: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let examine = || {
        prover::examine(&signals::cancel())
            .into_iter()
            .chain([compiler()])
            .collect::<Vec<Finding>>()
    };
    let is_sound = |findings: &[Finding]| findings.iter().all(|finding| finding.fault.is_none());
    let mut findings = examine();
    signals::cancel().check()?;
    if arguments.install && !is_sound(&findings) {
        Plan::for_this_system()?.carry_out(&output::note)?;
        // SAFETY: every trial has ended, and with it every thread that starts a tool.
        unsafe { install::use_own_tools() };
        findings = examine();
    }
    let remedy = (!is_sound(&findings)).then_some(install::INSTRUCTIONS);
    if arguments.json {
        output::json(
            &serde_json::json!({ "format": 1, "ok": remedy.is_none(), "tools": findings, "remedy": remedy }),
        )?;
    } else {
        for finding in &findings {
            let glyph = if finding.fault.is_none() { "✓" } else { "✗" };
            let version = finding.version.as_deref().unwrap_or_default();
            let remark = finding.fault.clone().or_else(|| finding.experience()).unwrap_or_default();
            let line = format!("{glyph} {:9} {version:22} {remark}", finding.tool);
            output::text(&format!("{}\n", line.trim_end()))?;
        }
        output::text(&format!(
            "{}\n",
            remedy.unwrap_or(
                "Each prover proved a true goal and failed a false one, and no probe was misread."
            )
        ))?;
    }
    Ok(if remedy.is_none() { Exit::Success } else { Exit::Tool })
}

/// Compiles and runs a program that needs the maths library.
fn compiler() -> Finding {
    const PROGRAM: &str = "#include <math.h>\nint main(int count, char **words) { return !words || sqrt(4.0 * count) != 2.0; }\n";
    let line = std::env::var("CC")
        .ok()
        .and_then(|line| shlex::split(&line))
        .filter(|words| !words.is_empty());
    let words = line.unwrap_or_else(|| vec!["cc".into()]);
    let run = |command: &mut Command| match command.output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout)
            .lines()
            .next()
            .unwrap_or_default()
            .to_string()),
        Ok(output) => Err(format!(
            "it cannot build a program that runs: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )),
        Err(cause) => Err(format!("cannot run it: {cause}")),
    };
    let trial = || {
        let folder = tempfile::tempdir().map_err(|cause| cause.to_string())?;
        std::fs::write(folder.path().join("trial.c"), PROGRAM)
            .map_err(|cause| cause.to_string())?;
        run(Command::new(&words[0])
            .args(&words[1..])
            .args(["trial.c", "-o", "trial", "-lm"])
            .current_dir(folder.path()))?;
        run(&mut Command::new(folder.path().join("trial")))
    };
    let version = run(Command::new(&words[0]).args(&words[1..]).arg("-dumpversion")).ok();
    Finding { tool: words[0].clone(), version, fault: trial().err(), tried: &[] }
}
