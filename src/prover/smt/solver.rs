//! One Z3 for many small questions. Its answers guide a search, and are never verdicts.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use super::sexp;
use crate::error::Result;
use crate::tools::Cancel;
use crate::tools::dialogue::Dialogue;

const END: &str = "lt_end";
/// Z3 does not count the steps of its nonlinear arithmetic, so a question also has this long.
const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Debug, PartialEq, Eq)]
pub enum Satisfied {
    No,
    /// With the values that were asked for.
    Yes(Vec<i128>),
    Unknown,
}

pub struct Solver {
    path: PathBuf,
    cancel: Cancel,
    /// What every question starts from.
    context: String,
    /// It is started by the first question, and again after one that it did not answer.
    process: Option<Dialogue>,
    /// No question goes on after this.
    pub deadline: Instant,
}

impl Solver {
    pub fn new(path: PathBuf, context: String, deadline: Instant, cancel: &Cancel) -> Self {
        Self { path, cancel: cancel.clone(), context, process: None, deadline }
    }

    pub fn is_late(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// Whether the assertions can hold, within a number of Z3's steps.
    pub fn check(&mut self, assertions: &str, steps: u64, values: &[String]) -> Result<Satisfied> {
        let question = format!(
            "(push)\n{assertions}\n(set-option :rlimit {steps})(check-sat)(set-option :rlimit 0)"
        );
        let reply = self.exchange(&question, PATIENCE)?;
        let satisfied = match reply.as_deref().map(str::trim) {
            Some("unsat") => Satisfied::No,
            Some("sat") if values.is_empty() => Satisfied::Yes(Vec::new()),
            Some("sat") => self.values(values)?.map_or(Satisfied::Unknown, Satisfied::Yes),
            Some("unknown") => Satisfied::Unknown,
            _ => {
                self.process = None;
                Satisfied::Unknown
            }
        };
        if self.process.is_some() {
            self.exchange("(pop)", PATIENCE)?;
        }
        Ok(satisfied)
    }

    fn values(&mut self, terms: &[String]) -> Result<Option<Vec<i128>>> {
        let reply = self.exchange(&format!("(get-value ({}))", terms.join(" ")), PATIENCE)?;
        let pairs = sexp::members(reply.as_deref().unwrap_or_default().trim()).into_iter();
        let values: Option<Vec<i128>> =
            pairs.map(|pair| sexp::readable(sexp::members(pair).last()?)?.parse().ok()).collect();
        Ok(values.filter(|values| values.len() == terms.len()))
    }

    /// What Z3 prints for these commands, if it gets through them in time.
    pub fn exchange(&mut self, commands: &str, patience: Duration) -> Result<Option<String>> {
        self.cancel.check()?;
        if self.is_late() {
            self.process = None;
            return Ok(None);
        }
        let (process, context) = match self.process.take() {
            Some(process) => (process, ""),
            None => (Dialogue::start(&self.command())?, self.context.as_str()),
        };
        let question = format!("{context}\n{commands}\n(echo \"{END}\")\n");
        let deadline = self.deadline.min(Instant::now() + patience);
        let reply = process.ask(question, END, deadline, &self.cancel)?;
        self.process = reply.is_some().then_some(process);
        Ok(reply)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(["-smt2", "-in", "warning=false", "-memory:2000"]);
        command
    }
}
