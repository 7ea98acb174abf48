//! Runs Z3 on a script, within a number of its own steps.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{LazyLock, Mutex};
use std::time::Instant;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::cache::Cache;
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::tools::Limits;
use crate::tools::process::{self, Cancel, lock};

/// Why3's own choice, so that the last attempt at a goal is the one plain Frama-C makes.
pub const DEFAULT_SEED: u32 = 42;
/// About what Z3 does in a second.
const STEPS_PER_SECOND: u64 = 5_000_000;
const MEMORY_MB: u32 = 2000;

/// Steps give the same verdict on every machine. Seconds of processor time are a backstop,
/// because Z3 does not count the steps of its nonlinear arithmetic.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub steps: u64,
    pub seconds: u32,
}

impl Effort {
    pub fn seconds(seconds: u32) -> Self {
        Self { steps: u64::from(seconds) * STEPS_PER_SECOND, seconds }
    }

    pub fn steps(steps: u64) -> Self {
        Self { steps, seconds: 1 + (steps / (STEPS_PER_SECOND / 2)) as u32 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Unsat,
    Sat,
    Unknown,
    Timeout,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub outcome: Outcome,
    /// The reply to the command after `check-sat`.
    pub rest: String,
    pub steps: u64,
    pub seconds: f64,
    #[serde(skip)]
    pub cached: bool,
}

pub struct Z3 {
    path: PathBuf,
    version: String,
    /// Identical goals of one run share their answer, with or without a cache.
    answers: Mutex<HashMap<String, Reply>>,
}

impl Z3 {
    pub fn new(path: PathBuf, version: String) -> Self {
        Self { path, version, answers: Mutex::default() }
    }

    pub fn ask(
        &self,
        script: &str,
        effort: Effort,
        seed: u32,
        cache: &Cache,
        cancel: &Cancel,
    ) -> Result<Reply> {
        let key = digest([&self.version, &format!("{effort:?} {seed}"), script]);
        if let Some(answer) = lock(&self.answers).get(&key) {
            return Ok(Reply { seconds: 0.0, ..answer.clone() });
        }
        let answer = match cache.get::<Reply>(&key) {
            Some(answer) => Reply { cached: true, ..answer },
            None => {
                let answer = self.run(script, effort, seed, cancel)?;
                cache.put(&key, &answer);
                answer
            }
        };
        lock(&self.answers).insert(key, answer.clone());
        Ok(answer)
    }

    fn run(&self, script: &str, effort: Effort, seed: u32, cancel: &Cancel) -> Result<Reply> {
        static STEPS: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r":rlimit-count\s+(\d+)").unwrap());
        let mut command = Command::new(&self.path);
        command.args(["-smt2", "-in", "-st", "warning=false", "nlsat.randomize=false"]).args([
            format!("-memory:{MEMORY_MB}"),
            format!("sat.random_seed={seed}"),
            format!("smt.random_seed={seed}"),
            format!("rlimit={}", effort.steps.min(u64::from(u32::MAX))),
        ]);
        let started = Instant::now();
        let finished = process::run(
            command,
            script,
            &Limits { cpu: Some(effort.seconds), ..Limits::patient(0) },
            cancel,
        )?;
        let mut replies = super::sexp::sequence(&finished.output);
        let steps = STEPS.captures(&finished.output).and_then(|found| found[1].parse().ok());
        let broken = |fault: &str| Error::Tool(format!("Z3 {fault}"));
        let ended_well = finished.status.success()
            || (script.contains("(get-value")
                && finished.output.contains("model is not available"));
        let outcome = match (replies.next(), finished.fault()) {
            _ if finished.out_of_time() => Outcome::Timeout,
            (_, Some(fault)) => return Err(broken(&fault)),
            // Statistics come last, so an answer without them is from a run that did not end well.
            (Some("unsat"), _) if ended_well && finished.output.contains(":total-time") => {
                Outcome::Unsat
            }
            // Later versions catch the signal that their processor time is up.
            (Some("timeout"), _) => Outcome::Timeout,
            (Some("sat"), _) => Outcome::Sat,
            (Some("unknown"), _) if steps >= Some(effort.steps) => Outcome::Timeout,
            (Some("unknown"), _) => Outcome::Unknown,
            (Some(error), _) if error.contains("resource limit") || error.contains("canceled") => {
                Outcome::Timeout
            }
            _ if finished.output.contains("out of memory") => {
                return Err(broken("ran out of memory"));
            }
            _ => {
                return Err(broken(&format!(
                    "gave an answer that is not understood: {}",
                    finished.tail()
                )));
            }
        };
        let reply =
            replies.next().filter(|reply| !reply.starts_with("(:") && !reply.starts_with("(error"));
        let seconds = started.elapsed().as_secs_f64();
        Ok(Reply {
            outcome,
            rest: reply.unwrap_or("").to_string(),
            steps: steps.unwrap_or(effort.steps),
            seconds,
            cached: false,
        })
    }
}
