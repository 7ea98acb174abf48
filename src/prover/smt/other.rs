//! Runs Alt-Ergo, cvc5 or CVC4 on the file that Why3's own driver wrote for it. The limit is in
//! processor time, so that a busy machine changes no verdict.

use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use regex::Regex;

use super::{Outcome, Reply};
use crate::cache::Cache;
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::tools::{Cancel, Limits, frama, process, scratch, write};

#[derive(Clone, Debug)]
pub struct OtherProver {
    /// Its program, and its name in the settings.
    pub name: String,
    pub version: String,
}

impl OtherProver {
    /// Its name as Frama-C gives it.
    pub fn title(&self) -> String {
        if self.name == "alt-ergo" { "Alt-Ergo".into() } else { self.name.to_uppercase() }
    }

    pub fn ask(&self, task: &str, seconds: u32, cache: &Cache, cancel: &Cancel) -> Result<Reply> {
        let key = digest([&self.name, &self.version, &seconds.to_string(), task]);
        if let Some(reply) = cache.get::<Reply>(&key) {
            return Ok(Reply { cached: true, ..reply });
        }
        let reply = self.run(task, seconds, cancel)?;
        cache.put(&key, &reply);
        Ok(reply)
    }

    fn run(&self, task: &str, seconds: u32, cancel: &Cancel) -> Result<Reply> {
        // Frama-C 25 heads the file with a comment in Why3's syntax, whatever the prover's.
        let header = task.strip_prefix("(* WP Task").and_then(|rest| rest.split_once("*)"));
        let task = header.map_or(task, |(_, rest)| rest);
        let (file, flags): (_, &[&str]) = match (self.name.as_str(), task.contains("(check-sat)")) {
            ("alt-ergo", false) => ("goal.ae", &[]),
            ("alt-ergo", true) => ("goal.psmt2", &["--frontend", "dolmen"]),
            _ => ("goal.smt2", &["--lang=smt2"]),
        };
        let folder = scratch()?;
        write(&folder.path().join(file), task)?;
        let mut command = Command::new(frama::find(&self.name)?);
        // From 2.6 on, Dolmen is Alt-Ergo's default, and to ask for it is deprecated.
        let is_default = self.name == "alt-ergo" && !self.version.starts_with("2.5");
        command.args(if is_default { &[] } else { flags }).arg(file).current_dir(folder.path());
        let started = Instant::now();
        let limits = Limits { cpu: Some(seconds), ..Limits::patient(0) };
        let finished = process::run(command, "", &limits, cancel)?;
        if finished.hung {
            return Err(Error::Tool(format!("{} hung and was stopped", self.title())));
        }
        let is_whole = finished.status.code().is_some();
        let outcome = if is_whole { outcome(&finished.output) } else { Outcome::Timeout };
        let seconds = started.elapsed().as_secs_f64();
        Ok(Reply { outcome, rest: String::new(), steps: 0, seconds, cached: false })
    }
}

/// The first answer, unless an error came before it.
fn outcome(output: &str) -> Outcome {
    static ANSWER: LazyLock<Regex> = LazyLock::new(|| {
        let valid = r#"unsat|File "goal\.ae", line \d+, characters [\d-]+: ?Valid .*"#;
        Regex::new(&format!(r"(?m)^(?:({valid})|sat|unknown|\(error .*)$"))
            .expect("a valid pattern")
    });
    match ANSWER.captures(output).and_then(|found| found.get(1)) {
        Some(_) => Outcome::Unsat,
        None => Outcome::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_first_answer_is_a_proof() {
        for (output, proves) in [
            ("unsat\n(error \"Can't get-info :reason-unknown\")\n", true),
            (
                "\nunsat\n; File \"goal.psmt2\", line 9, characters 1-12: Valid (0.02) (55 steps)\n",
                true,
            ),
            (
                "File \"goal.ae\", line 9, characters 15-80: Valid (0.01) (3 steps) (goal wp_goal)\n",
                true,
            ),
            ("File \"goal.ae\", line 9, characters 15-80: I don't know (0.01) (3 steps)\n", false),
            ("(error \"Parse Error\")\nunsat\n", false),
            ("unknown\nunsat\n", false),
            ("unsatisfied dependency\n", false),
            ("", false),
        ] {
            assert_eq!(outcome(output) == Outcome::Unsat, proves, "{output}");
        }
    }
}
