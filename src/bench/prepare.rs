//! `gen` on dense problems of 100 variables and 400 rows, each in a process of its own.

use std::io;
use std::process::{Command, Stdio};

use super::Figure;
use super::random::{Dense, vector};
use crate::error::{Error, Result};

const VARIABLES: usize = 100;
const ROWS: usize = 400;
const SECONDS: f64 = 2.0;
const MEGABYTES: f64 = 200.0;

pub fn run() -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for (name, text) in problems() {
        let (seconds, megabytes) =
            generate(&text).map_err(|cause| Error::Tool(format!("gen on `{name}`: {cause}")))?;
        figures.push(Figure::new(format!("{name}: CPU time"), seconds, "s").at_most(SECONDS));
        figures.push(Figure::new(format!("{name}: memory"), megabytes, "MB").at_most(MEGABYTES));
    }
    Ok(figures)
}

fn problems() -> Vec<(&'static str, String)> {
    let random = &mut fastrand::Rng::with_seed(1);
    let plain = Dense::new(random, VARIABLES, ROWS);
    let negated = |row: &[f64]| row.iter().map(|entry| -entry).collect::<Vec<_>>();

    let equalities: Vec<_> = (0..30).map(|_| vector(random, VARIABLES)).collect();
    let sides: Vec<f64> = equalities.iter().map(|row| plain.value(row)).collect();
    let mut hidden = plain.clone();
    for row in (0..40).step_by(2) {
        (hidden.a[row + 1], hidden.b[row]) = (negated(&plain.a[row]), plain.value(&plain.a[row]));
        hidden.b[row + 1] = -hidden.b[row];
    }
    let mut open = plain.clone();
    open.a.iter_mut().for_each(|row| row[0] = -row[0].abs());
    open.redraw(random);
    let tied = Dense { c: negated(&plain.a[0]), ..plain.clone() };
    // Rounding leaves the optimum unique, but a whole face is as good to 16 digits.
    let mut nearly = plain.clone();
    nearly.support(random, 50);
    (0..50).for_each(|row| nearly.b[row] = plain.value(&plain.a[row]));
    let large = Dense { c: plain.c.iter().map(|cost| 1e7 * cost).collect(), ..plain.clone() };
    vec![
        ("inequalities", plain.yaml()),
        ("30 equalities", format!("{}A_eq: {equalities:?}\nb_eq: {sides:?}\n", plain.yaml())),
        ("20 hidden equalities", hidden.yaml()),
        ("unbounded set", open.yaml()),
        ("tied optima", tied.yaml()),
        ("nearly tied optima", nearly.yaml()),
        ("objective near 1e7", large.yaml()),
    ]
}

/// The CPU seconds and the peak megabytes of one `gen`.
fn generate(text: &str) -> io::Result<(f64, f64)> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("p.yaml"), text)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["gen", "p.yaml", "-o", "out"]).current_dir(folder.path());
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.id();
    let mut status = 0;
    // SAFETY: zero is a valid `rusage`, both pointers outlive the call, and the child is ours.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    if waited < 0 || status != 0 {
        return Err(io::Error::other("it failed"));
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64;
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok((seconds(usage.ru_utime) + seconds(usage.ru_stime), usage.ru_maxrss as f64 * unit / 1e6))
}
