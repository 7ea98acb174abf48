//! Runs commands in a scratch folder, and takes their wall time and their own peak memory.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

pub struct Yard(tempfile::TempDir);

pub struct Cost {
    pub seconds: f64,
    /// Without the processes that it started; 0 where there is no `/proc`.
    pub megabytes: f64,
    /// The number of goals, if it printed a tree as JSON.
    pub goals: f64,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Tool(format!("the benchmark failed: {cause}"))
}

fn children_seconds() -> f64 {
    // SAFETY: zeros are a valid `rusage`, and the call only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64)
        .sum()
}

impl Yard {
    pub fn new() -> Result<Self> {
        tempfile::tempdir().map(Self).map_err(failed)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        std::fs::write(self.path(name), text).map_err(failed)
    }

    /// Runs lemmatree with the cache of this name, which starts empty.
    pub fn lemmatree(&self, cache: &str, arguments: &[&str]) -> Result<Cost> {
        self.run(self.own_command(cache)?.args(arguments))
    }

    pub fn own_command(&self, cache: &str) -> Result<Command> {
        let mut command = Command::new(std::env::current_exe().map_err(failed)?);
        command.env("LEMMATREE_CACHE", self.path(cache));
        Ok(command)
    }

    /// What the last command printed.
    pub fn output(&self) -> Result<String> {
        crate::text::read(&self.path("output"))
    }

    /// The seconds of processor time of a command and all that it starts, however it ends.
    /// Why3's server, which runs the provers, outlives Frama-C. Only on Linux is it counted.
    pub fn processor_time(&self, command: &mut Command) -> Result<f64> {
        #[cfg(target_os = "linux")]
        // SAFETY: it takes no pointer.
        unsafe {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
        }
        let output = std::fs::File::create(self.path("output")).map_err(failed)?;
        let before = children_seconds();
        command.current_dir(self.0.path()).stdout(output).stderr(Stdio::null());
        // Frama-C takes its working folder from PWD.
        command.env("PWD", self.0.path()).status().map_err(failed)?;
        // SAFETY: a null pointer asks for no status.
        while unsafe { libc::wait(std::ptr::null_mut()) } > 0 {}
        Ok(children_seconds() - before)
    }

    /// A command that fails has no cost worth reporting.
    pub fn run(&self, command: &mut Command) -> Result<Cost> {
        let output = std::fs::File::create(self.path("output")).map_err(failed)?;
        let began = Instant::now();
        let mut child = command
            .current_dir(self.0.path())
            .stdout(output)
            .stderr(Stdio::null())
            .spawn()
            .map_err(failed)?;
        let mut kilobytes = 0.0;
        let status = loop {
            let text =
                std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let peak = text.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok()
            });
            kilobytes = peak.unwrap_or(kilobytes);
            match child.try_wait().map_err(failed)? {
                Some(status) => break status,
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        };
        let seconds = began.elapsed().as_secs_f64();
        if !status.success() {
            return Err(failed(format!("{command:?} ended with {status}")));
        }
        let report = std::fs::read(self.path("output"))
            .ok()
            .and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        let goals = report.and_then(|report| report["goals"]["total"].as_f64()).unwrap_or(0.0);
        Ok(Cost { seconds, megabytes: kilobytes * 1.024e-3, goals })
    }
}
