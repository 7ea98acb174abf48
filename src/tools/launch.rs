//! Starts a tool through a fresh copy of this program, which sets its limits and then becomes it.
//!
//! Setting them between `fork` and `exec` would have the kernel copy our page tables for each tool.
//! In a large project that takes as long as a goal does, and stops the screen meanwhile.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

/// The first argument of the copy. Our id, the limits and the tool's command follow.
const LAUNCH: &str = "--launch-a-tool";
/// The shell's exit code for a program that cannot be run.
const CANNOT_RUN: i32 = 126;

pub struct Limits {
    /// Seconds of processor time. Unlike wall time, it does not run out on a busy machine.
    pub cpu: Option<u32>,
    /// How long it may print nothing and use no processor before it counts as hung.
    pub patience: Option<Duration>,
    /// The signal that stops it. A job engine needs one that lets it cancel its jobs.
    pub stop: i32,
}

impl Limits {
    /// For a tool that waits up to `seconds` for others.
    pub fn patient(seconds: u32) -> Self {
        let base = std::env::var("LEMMATREE_PATIENCE")
            .ok()
            .and_then(|text| text.parse().ok())
            .unwrap_or(20u32);
        let patience = Duration::from_secs(u64::from(base.max(1)) + u64::from(seconds));
        Self { cpu: None, patience: Some(patience), stop: libc::SIGKILL }
    }
}

/// The command that runs `tool` within the limits.
pub fn confined(tool: &Command, limits: &Limits) -> std::io::Result<Command> {
    // Linux keeps this link valid even when the file is replaced by an upgrade.
    let own = PathBuf::from("/proc/self/exe");
    let mut command = Command::new(if own.exists() { own } else { std::env::current_exe()? });
    let numbers = [std::process::id(), limits.stop.unsigned_abs(), limits.cpu.unwrap_or(0)];
    command.arg(LAUNCH).args(numbers.map(|number| number.to_string()));
    command.arg(tool.get_program()).args(tool.get_args());
    for (name, value) in tool.get_envs() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    if let Some(folder) = tool.get_current_dir() {
        command.current_dir(folder);
    }
    Ok(command)
}

/// Returns only if this process is not such a copy.
pub fn launch_if_asked() {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let [first, parent, stop, cpu, tool, rest @ ..] = arguments.as_slice() else { return };
    let numbers = [parent, stop, cpu].map(|word| word.to_str()?.parse::<i32>().ok());
    let (true, [Some(parent), Some(stop), Some(cpu)]) = (first == LAUNCH, numbers) else { return };
    let seconds = libc::rlim_t::from(cpu.unsigned_abs());
    // SAFETY: the pointers outlive the calls.
    let is_orphan = unsafe {
        // The tool must not outlive its parent even if that is killed.
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, stop);
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        if seconds > 0 {
            let limit = libc::rlimit { rlim_cur: seconds, rlim_max: seconds + 2 };
            libc::setrlimit(libc::RLIMIT_CPU, &limit);
        }
        libc::getppid() != parent
    };
    if !is_orphan {
        let cause = Command::new(tool).args(rest).exec();
        eprintln!("cannot run {}: {cause}", tool.display());
    }
    std::process::exit(CANNOT_RUN);
}

/// Lets the screen go first: this thread, and all that it starts, gets a lower priority.
pub fn give_way() {
    // Elsewhere the priority is the whole process's.
    #[cfg(target_os = "linux")]
    // SAFETY: it takes no pointer.
    unsafe {
        libc::nice(5);
    }
}
