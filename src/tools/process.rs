//! Child processes: each in a group of its own, watched, limited, and never left behind.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::launch::{self, Limits};
use super::log;
use crate::error::{Error, Result};

/// A tool that prints more than this is taken to be broken.
const MAX_OUTPUT: usize = 256 << 20;
/// A tool that is busy and silent for this many times its patience is taken to be looping.
const BUSY_FACTOR: u32 = 60;

/// A lock whose data stays usable after another thread's panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops a run: every process started under it is killed at once.
#[derive(Clone, Default)]
pub struct Cancel(Arc<Shared>);

#[derive(Default)]
struct Shared {
    cancelled: AtomicBool,
    /// Each group with the signal that ends it.
    groups: Mutex<HashSet<(i32, i32)>>,
}

impl Cancel {
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::SeqCst);
        lock(&self.0.groups).iter().for_each(|&(group, signal)| kill(group, signal));
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::SeqCst)
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

fn kill(group: i32, signal: i32) {
    // SAFETY: kill takes no pointer, and the group is one that we started.
    unsafe { libc::kill(-group, signal) };
}

pub struct Finished {
    pub status: ExitStatus,
    /// Standard output and standard error together.
    pub output: String,
    pub hung: bool,
}

impl Finished {
    pub fn out_of_time(&self) -> bool {
        self.status.signal() == Some(libc::SIGXCPU)
    }

    /// Why it did not end by itself, as the end of a sentence that starts with its name.
    pub fn fault(&self) -> Option<String> {
        if self.hung {
            return Some("hung and was stopped".into());
        }
        match self.status.signal()? {
            libc::SIGKILL => Some("was killed; it may have run out of memory".into()),
            signal => Some(format!("was ended by signal {signal}")),
        }
    }

    /// The end of what it printed, for a message.
    pub fn tail(&self) -> String {
        let lines: Vec<&str> = self.output.lines().filter(|line| !line.trim().is_empty()).collect();
        let short = |line: &&str| line.chars().take(200).collect::<String>();
        lines[lines.len().saturating_sub(6)..].iter().map(short).collect::<Vec<_>>().join("\n")
    }
}

pub fn run(command: Command, input: &str, limits: &Limits, cancel: &Cancel) -> Result<Finished> {
    stream(command, input, limits, cancel, &mut |_| {})
}

/// Runs a command to its end, passing on each whole line as it is printed.
pub fn stream(
    tool: Command,
    input: &str,
    limits: &Limits,
    cancel: &Cancel,
    on_line: &mut dyn FnMut(&str),
) -> Result<Finished> {
    cancel.check()?;
    let name = tool.get_program().to_string_lossy().into_owned();
    let failed = |cause: std::io::Error| Error::Tool(format!("cannot run {name}: {cause}"));
    let mut command = launch::confined(&tool, limits).map_err(failed)?;
    let (mut reader, writer) = std::io::pipe().map_err(failed)?;
    command
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().map_err(failed)?)
        .stderr(writer)
        .process_group(0);
    let mut child = command.spawn().map_err(failed)?;
    drop(command);
    let entry = (child.id() as i32, limits.stop);
    lock(&cancel.0.groups).insert(entry);
    if cancel.is_cancelled() {
        kill(entry.0, entry.1);
    }

    let (chunks, hung) = (AtomicU64::new(0), AtomicBool::new(false));
    let mut bytes = Vec::new();
    std::thread::scope(|scope| {
        let (running, ended) = crossbeam_channel::bounded::<()>(0);
        let stdin = child.stdin.take();
        // A tool that stops reading has its own say in its output.
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
        let (chunks, hung) = (&chunks, &hung);
        scope.spawn(move || {
            if watch(entry.0, limits, cancel, chunks, &ended) {
                hung.store(true, Ordering::SeqCst);
                kill(entry.0, libc::SIGKILL);
            }
        });
        // What the leader leaves behind would keep the pipe open.
        scope.spawn(move || {
            wait_for_exit(entry.0);
            kill(entry.0, libc::SIGKILL);
            drop(running);
        });
        let (mut buffer, mut passed) = ([0; 1 << 14], 0);
        while bytes.len() < MAX_OUTPUT {
            match reader.read(&mut buffer) {
                Err(cause) if cause.kind() == std::io::ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => return,
                Ok(count) => bytes.extend_from_slice(&buffer[..count]),
            }
            chunks.fetch_add(1, Ordering::Relaxed);
            while let Some(length) = bytes[passed..].iter().position(|&byte| byte == b'\n') {
                on_line(&String::from_utf8_lossy(&bytes[passed..passed + length]));
                passed += length + 1;
            }
        }
        kill(entry.0, libc::SIGKILL);
    });
    lock(&cancel.0.groups).remove(&entry);
    let status = child.wait().map_err(failed)?;
    let output = String::from_utf8_lossy(&bytes).into_owned();
    log::record(&tool, input, &output, status);
    cancel.check()?;
    Ok(Finished { status, output, hung: hung.into_inner() })
}

/// Waits without reaping, so that the id cannot pass to another process while we may signal it.
fn wait_for_exit(pid: i32) {
    // SAFETY: siginfo_t is plain data, and waitid only writes to it.
    unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        while libc::waitid(libc::P_PID, pid as libc::id_t, &mut info, libc::WEXITED | libc::WNOWAIT)
            != 0
            && std::io::Error::last_os_error().kind() == std::io::ErrorKind::Interrupted
        {}
    }
}

/// Returns when the process has ended, or, with `true`, when it has to be killed.
fn watch(
    group: i32,
    limits: &Limits,
    cancel: &Cancel,
    chunks: &AtomicU64,
    ended: &crossbeam_channel::Receiver<()>,
) -> bool {
    const TICK: Duration = Duration::from_secs(1);
    const GRACE: u32 = 10;
    let (mut printed, mut spoke) = (0, Instant::now());
    let (mut used, mut worked) = (None, Instant::now());
    let mut overdue = 0;
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        overdue += u32::from(cancel.is_cancelled());
        if overdue > GRACE {
            return true;
        }
        let Some(patience) = limits.patience else { continue };
        let now = chunks.load(Ordering::Relaxed);
        if std::mem::replace(&mut printed, now) != now {
            (spoke, worked) = (Instant::now(), Instant::now());
        } else if spoke.elapsed() > patience / 4 {
            let now = processor_time(group);
            if now.is_none() || std::mem::replace(&mut used, now) != now {
                worked = Instant::now();
            }
        }
        if worked.elapsed() > patience || spoke.elapsed() > patience * BUSY_FACTOR {
            return true;
        }
    }
    false
}

/// The clock ticks that a group has used, where `/proc` tells.
fn processor_time(group: i32) -> Option<u64> {
    let ticks = |entry: std::fs::DirEntry| {
        let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let own = fields.get(2)?.parse() == Ok(group);
        Some(
            fields
                .get(11..13)
                .filter(|_| own)?
                .iter()
                .filter_map(|field| field.parse::<u64>().ok())
                .sum::<u64>(),
        )
    };
    Some(std::fs::read_dir("/proc").ok()?.flatten().filter_map(ticks).sum())
}
