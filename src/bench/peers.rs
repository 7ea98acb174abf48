//! Other solvers, called through their Python packages.

use std::process::Command;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::doubles::Qp;
use crate::error::{Error, Result};

const SCRIPTS: [(&str, &str); 4] = [
    ("peers.py", include_str!("peers.py")),
    ("peers_linear.py", include_str!("peers_linear.py")),
    ("peers_problem.py", include_str!("peers_problem.py")),
    ("peers_quadratic.py", include_str!("peers_quadratic.py")),
];
const REMEDY: &str = "run `pip install clarabel daqp ecos highspy osqp piqp swiglpk`, \
    or name another Python in PYTHON";

/// What an answer to one instance must reach to count.
#[derive(Serialize)]
pub struct Bar {
    pub optimum: f64,
    pub gap: f64,
    pub violation: f64,
}

/// For each peer, the least seconds of each instance over the repeats. It runs at the loosest
/// tolerance that clears every bar, and has no times if none does.
pub fn times(
    peers: &[&str],
    problem: &Qp,
    bars: &[Bar],
    repeats: usize,
) -> Result<Vec<Option<Vec<f64>>>> {
    ask(&json!({"peers": peers, "problem": problem, "bars": bars, "repeats": repeats}))
}

/// The optimum of the first instance, by each peer that finds one.
pub fn optima(peers: &[&str], problem: &Qp) -> Result<Vec<f64>> {
    let found: Vec<Option<f64>> = ask(&json!({"peers": peers, "problem": problem}))?;
    Ok(found.into_iter().flatten().collect())
}

fn ask<T: DeserializeOwned>(request: &Value) -> Result<T> {
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".into());
    exchange(&python, request).map_err(|cause| Error::Tool(format!("{python}: {cause}; {REMEDY}")))
}

fn exchange<T: DeserializeOwned>(python: &str, request: &Value) -> std::io::Result<T> {
    let folder = tempfile::tempdir()?;
    let request = request.to_string();
    for (name, text) in SCRIPTS.into_iter().chain([("request.json", &*request)]) {
        std::fs::write(folder.path().join(name), text)?;
    }
    let files = ["peers.py", "request.json", "reply.json"].map(|name| folder.path().join(name));
    let output = Command::new(python).args(&files).env("OMP_NUM_THREADS", "1").output()?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(std::io::Error::other(log.lines().last().unwrap_or("no answer")));
    }
    Ok(serde_json::from_slice(&std::fs::read(&files[2])?)?)
}
