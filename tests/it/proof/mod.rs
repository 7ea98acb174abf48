//! Proving: statuses, audits, projects, the cache, faults and job engines.

mod audit;
mod cache;
mod commands;
mod corpus;
mod engines;
mod export;
mod faults;
mod options;
mod projects;
mod versions;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Scratch, node, status};

/// True, and beyond Frama-C's simplifier.
const SQUARE: &str = "/*@ requires 0 <= x <= 100; assigns \\nothing; ensures big: \\result >= x; */\nint square(int x) { return x * x; }\n";

/// Keeps a prover busy for its whole time-out.
const FERMAT: &str = "/*@ lemma fermat: \\forall integer a, b, c; a > 0 && b > 0 && c > 0 ==> a*a*a + b*b*b != c*c*c; */\n";

/// The assumptions that the edges lead to.
pub fn rests_on<'a>(report: &'a Value, id: &'a str) -> BTreeSet<&'a str> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![id]);
    while let Some(id) = stack.pop() {
        if seen.insert(id) {
            let uses = node(report, id)["uses"].as_array().unwrap();
            stack.extend(uses.iter().map(|used| used.as_str().unwrap()));
        }
    }
    seen.into_iter().filter(|id| status(report, id) == "assumed").collect()
}

/// The names of the live processes that were started in this scratch folder's environment.
fn processes(scratch: &Scratch) -> Vec<String> {
    let mark = format!("XDG_CONFIG_HOME={}", scratch.path(".config").display());
    let ours = |entry: std::fs::DirEntry| {
        let environment = std::fs::read(entry.path().join("environ")).ok()?;
        environment.split(|&byte| byte == 0).find(|variable| *variable == mark.as_bytes())?;
        Some(std::fs::read_to_string(entry.path().join("comm")).ok()?.trim().to_string())
    };
    std::fs::read_dir("/proc").unwrap().flatten().filter_map(ours).collect()
}

#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < Duration::from_secs(120), "never: {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn signal(child: &std::process::Child, signal: i32) {
    // SAFETY: kill takes no pointer, and the process is the test's own child.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}
