//! The workbench on a tree of 50,000 nodes while its provers run, and then at rest.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::FromRawFd;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, never, unbounded};
use crossterm::event::{Event as Input, KeyCode};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use super::Figure;
use super::scratch::Scratch;
use crate::error::{Error, Result};
use crate::prover::Request;
use crate::tools::{Cancel, lock};
use crate::trust::Phase;
use crate::ui::Session;
use crate::workbench::{self, Event, Link};

const MILLISECONDS: f64 = 16.0;
const MEGABYTES: f64 = 200.0;
const IDLE_PERCENT: f64 = 1.0;

const NODES: usize = 50_000;
const FILES: usize = 50;
const FUNCTIONS: usize = 50;
const CLAUSES: usize = 19;
const SCREEN: Rect = Rect::new(0, 0, 160, 48);
/// Moving, folding, a search and every view but the run. `\n` is Enter.
const KEYS: &str = "jjjljjjlkk+jjjGg-ljjdj+1v1A1/f_27_31.above9\njjh3jj5jj1nff\nj1?1";
/// Typing goes on for this many keys, and until this many verdicts have come.
const PRESSES: usize = 1000;
const VERDICTS: usize = 200;
/// The keyboard's rate of repeat.
const REPEAT: Duration = Duration::from_millis(33);
const PATIENCE: Duration = Duration::from_secs(600);
const REST: Duration = Duration::from_secs(10);

struct Press {
    /// From the key to its frame.
    wait: Duration,
    /// The processor time of the thread that draws, from its start to that frame.
    worked: Duration,
}

/// How far the proof has come.
#[derive(Clone, Copy, Default)]
struct Seen {
    nodes: usize,
    proved: usize,
    /// Whether all was proved, once the proof is over.
    outcome: Option<bool>,
}

pub fn run(cancel: &Cancel) -> Result<Vec<Figure>> {
    let (scratch, started) = (Scratch::new()?, Instant::now());
    let (mut presses, mut before) = (Vec::new(), None);
    let last = type_at(&scratch, cancel, |round, seen| {
        presses.extend(round);
        let verdicts = seen.proved.saturating_sub(*before.get_or_insert(seen.proved));
        presses.len() < PRESSES || (verdicts < VERDICTS && started.elapsed() < PATIENCE)
    })?;
    let (nodes, verdicts) = (last.nodes, last.proved.saturating_sub(before.unwrap_or(0)));
    if nodes < NODES || verdicts == 0 {
        return Err(Error::Tool(format!(
            "the tree had {nodes} nodes, and {verdicts} verdicts came"
        )));
    }
    let waits = Vec::from_iter(presses.iter().map(|press| press.wait));
    let work = Vec::from_iter(presses.windows(2).map(|pair| pair[1].worked - pair[0].worked));
    let small = scratch.target("small.c", "/*@ lemma sum: 1 + 1 == 2; */\n")?;
    let idle =
        idle_percent(small.path()).map_err(|cause| Error::Tool(format!("at rest: {cause}")))?;
    Ok(vec![
        Figure::new("nodes", nodes as f64, ""),
        Figure::new("keys", waits.len() as f64, ""),
        Figure::new("verdicts meanwhile", verdicts as f64, ""),
        Figure::new("key to frame, median", percentile(&waits, 50), "ms"),
        Figure::new("key to frame, 99th percentile", percentile(&waits, 99), "ms")
            .at_most(MILLISECONDS),
        Figure::new("key to frame, worst", percentile(&waits, 100), "ms"),
        Figure::new("CPU time of drawing per key, worst", percentile(&work, 100), "ms"),
        Figure::new("CPU when idle", idle, "%").at_most(IDLE_PERCENT),
    ])
}

pub fn memory(cancel: &Cancel, progress: &dyn Fn(String)) -> Result<Vec<Figure>> {
    let mut told = Instant::now();
    let last = type_at(&Scratch::new()?, cancel, |_, seen| {
        if told.elapsed() > Duration::from_secs(60) {
            told = Instant::now();
            progress(format!("{} goals valid, {:.0} MB", seen.proved, peak_megabytes()));
        }
        seen.outcome.is_none()
    })?;
    if last.nodes < NODES || last.outcome != Some(true) {
        return Err(Error::Tool(format!("the tree of {} nodes was not proved", last.nodes)));
    }
    Ok(vec![
        Figure::new("nodes", last.nodes as f64, ""),
        Figure::new("goals", last.proved as f64, ""),
        Figure::new("peak memory", peak_megabytes(), "MB").at_most(MEGABYTES),
    ])
}

/// In milliseconds.
fn percentile(times: &[Duration], rank: usize) -> f64 {
    let mut times = times.to_vec();
    times.sort_unstable();
    1e3 * times[(times.len() - 1) * rank / 100].as_secs_f64()
}

/// A tree of calls down to an assumed function. Each clause differs, and needs a prover.
fn unit(file: usize) -> String {
    let mut text =
        "/*@ assigns \\nothing; ensures \\result >= 0; */ int sensor(void);\n".to_string();
    for function in (0..FUNCTIONS).rev() {
        text += "/*@ requires 0 <= n < 1000;\n    assigns \\nothing;\n";
        for clause in 0..CLAUSES {
            let slack = (file * FUNCTIONS + function) * CLAUSES + clause;
            let _ = writeln!(text, "    ensures above_{clause}: \\result + {slack} >= n;");
        }
        let callees = (2 * function + 1..FUNCTIONS).take(2);
        let calls: String = callees.map(|callee| format!("f_{file}_{callee}(n); ")).collect();
        let calls = if calls.is_empty() { "sensor(); " } else { &calls };
        let _ = writeln!(text, "*/\nint f_{file}_{function}(int n) {{ {calls}return n * n; }}");
    }
    text
}

/// Opens the large project. From its first verdict on, types rounds of keys while `go_on` says so.
fn type_at(
    scratch: &Scratch,
    cancel: &Cancel,
    mut go_on: impl FnMut(Vec<Press>, Seen) -> bool,
) -> Result<Seen> {
    for file in 0..FILES {
        scratch.target(&format!("unit_{file}.c"), &unit(file))?;
    }
    let (link, thread) = workbench::open(scratch.whole()?, Request::default());
    let seen = Mutex::new(Seen::default());
    let shared = || lock(&seen);
    let (Link { title, path, commands, events }, (relay, relayed)) = (link, unbounded());
    let ((keyboard, inputs), (drawn, frames)) = (unbounded(), unbounded());
    let typed = std::thread::scope(|scope| {
        scope.spawn(move || {
            events.iter().try_for_each(|event| {
                match &event {
                    Event::Tree(tree) => {
                        let outcome = (tree.phase == Phase::Done).then(|| tree.is_proved());
                        let (nodes, proved) = (tree.nodes.len(), tree.counts().proved);
                        *shared() = Seen { nodes, proved, outcome };
                    }
                    Event::Stale(Some(_)) => shared().outcome = Some(false),
                    _ => {}
                }
                relay.send(event).ok()
            })
        });
        scope.spawn(move || {
            let mut session = Session::new(Link { title, path, commands, events: relayed }, true);
            let options = TerminalOptions { viewport: Viewport::Fixed(SCREEN) };
            let mut terminal =
                Terminal::with_options(CrosstermBackend::new(io::sink()), options).ok()?;
            let answered = || drawn.send((Instant::now(), thread_time())).unwrap_or_default();
            session.run(&mut terminal, &inputs, &never::<()>(), answered).ok()
        });
        let started = Instant::now();
        let keyboard = keyboard;
        while shared().proved == 0 && started.elapsed() < PATIENCE {
            cancel.check()?;
            std::thread::sleep(REPEAT);
        }
        loop {
            cancel.check()?;
            let round = KEYS.chars().map(|key| press(key, &keyboard, &frames));
            let (round, seen) = (round.collect::<Result<_>>()?, *shared());
            if !go_on(round, seen) {
                return Ok(seen);
            }
        }
    });
    let _ = thread.join();
    typed
}

fn press(
    key: char,
    keyboard: &Sender<Input>,
    frames: &Receiver<(Instant, Duration)>,
) -> Result<Press> {
    std::thread::sleep(REPEAT);
    let code = if key == '\n' { KeyCode::Enter } else { KeyCode::Char(key) };
    let pressed = Instant::now();
    let drawn = keyboard.send(Input::Key(code.into())).ok().and_then(|()| frames.recv().ok());
    let (drawn, worked) = drawn.ok_or_else(|| Error::Tool("the interface stopped".into()))?;
    Ok(Press { wait: drawn - pressed, worked })
}

fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer outlives the call.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn peak_megabytes() -> f64 {
    // SAFETY: zero is a valid `rusage`, and the pointer outlives the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1e-6 } else { 1024e-6 }
}

/// The share of a core that the program takes in a terminal, once its proof is over.
fn idle_percent(target: &Path) -> io::Result<f64> {
    let (mut master, slave) = pseudo_terminal()?;
    let mut command = Command::new(std::env::current_exe()?);
    let mut child = command.arg(target).stdin(slave.try_clone()?).stdout(slave).spawn()?;
    drop(command);
    let stat = format!("/proc/{}/stat", child.id());
    let ticks = || -> io::Result<f64> {
        let stat = std::fs::read_to_string(&stat)?;
        let fields = stat.rsplit_once(") ").map_or("", |(_, fields)| fields).split(' ');
        Ok(fields.skip(11).take(2).filter_map(|field| field.parse::<f64>().ok()).sum())
    };
    let mut measure = || -> io::Result<f64> {
        let (mut screen, mut bytes) = (String::new(), [0; 4096]);
        while !screen.contains("Proved:") {
            let length = master.read(&mut bytes)?;
            screen += &String::from_utf8_lossy(&bytes[..length]);
        }
        let before = ticks()?;
        std::thread::sleep(REST);
        Ok(ticks()? - before)
    };
    let used = measure();
    // SAFETY: neither call touches memory, and the id is ours until the child is reaped.
    let per_second = unsafe {
        libc::kill(child.id() as libc::pid_t, libc::SIGTERM);
        libc::sysconf(libc::_SC_CLK_TCK) as f64
    };
    // Reading ends in an error when the child has let go of the terminal.
    let _ = io::copy(&mut master, &mut io::sink());
    child.wait()?;
    Ok(100.0 * used? / per_second / REST.as_secs_f64())
}

fn pseudo_terminal() -> io::Result<(File, File)> {
    let (mut master, mut slave) = (0, 0);
    let mut size =
        libc::winsize { ws_row: SCREEN.height, ws_col: SCREEN.width, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are null or outlive the call, and nothing else owns the descriptors.
    unsafe {
        let (name, modes) = (std::ptr::null_mut(), std::ptr::null_mut());
        match libc::openpty(&mut master, &mut slave, name, modes, &raw mut size) {
            0 => Ok((File::from_raw_fd(master), File::from_raw_fd(slave))),
            _ => Err(io::Error::last_os_error()),
        }
    }
}
