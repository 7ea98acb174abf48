//! A child process that answers one question after another.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use super::Cancel;
use super::launch::{self, Limits};
use crate::error::{Error, Result};

/// How often a wait looks at whether it is cancelled.
const TICK: Duration = Duration::from_millis(50);

/// The process ends when this is dropped.
pub struct Dialogue {
    child: Child,
    questions: Sender<String>,
    lines: Receiver<String>,
}

impl Dialogue {
    pub fn start(tool: &Command) -> Result<Self> {
        let name = tool.get_program().to_string_lossy();
        let failed = |cause: std::io::Error| Error::Tool(format!("cannot run {name}: {cause}"));
        let mut command = launch::confined(tool, &Limits::patient(0)).map_err(failed)?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.process_group(0).spawn().map_err(failed)?;
        let ((questions, asked), (printed, lines)) = (unbounded::<String>(), unbounded());
        if let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) {
            std::thread::spawn(move || {
                asked.iter().try_for_each(|question| input.write_all(question.as_bytes()))
            });
            std::thread::spawn(move || {
                let mut lines = BufReader::new(output).lines().map_while(std::io::Result::ok);
                lines.try_for_each(|line| printed.send(line))
            });
        }
        Ok(Self { child, questions, lines })
    }

    /// What it prints before the line `end`; nothing if it stops or the deadline passes first.
    pub fn ask(
        &self,
        question: String,
        end: &str,
        deadline: Instant,
        cancel: &Cancel,
    ) -> Result<Option<String>> {
        let mut answer = String::new();
        let mut is_alive = self.questions.send(question).is_ok();
        while is_alive && Instant::now() < deadline {
            cancel.check()?;
            match self.lines.recv_timeout(TICK) {
                Ok(line) if line == end => return Ok(Some(answer)),
                Ok(line) => answer.extend([&line, "\n"]),
                Err(cause) => is_alive = cause == RecvTimeoutError::Timeout,
            }
        }
        Ok(None)
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
