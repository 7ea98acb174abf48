//! `gen` on dense problems of 100 variables and 400 rows and on long horizons, each in a process of
//! its own.

use std::io;
use std::process::{Command, Stdio};

use super::random::{Dense, vector};
use super::{Figure, plants};
use crate::error::{Error, Result};

const VARIABLES: usize = 100;
const ROWS: usize = 400;
const SECONDS: f64 = 2.0;
const MEGABYTES: f64 = 200.0;
const CONTROL_SECONDS: f64 = 1.0;
/// For the workspace and the tables of the landing's solver at horizon 100.
const KILOBYTES: f64 = 500.0;

struct Generated {
    /// Of processor time.
    seconds: f64,
    /// At the peak of `gen` itself.
    megabytes: f64,
    /// The solver's workspace and tables.
    kilobytes: f64,
}

pub fn run() -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for (name, text) in problems() {
        let Generated { seconds, megabytes, .. } = measure(name, &text)?;
        figures.push(Figure::new(format!("{name}: CPU time"), seconds, "s").at_most(SECONDS));
        figures.push(Figure::new(format!("{name}: memory"), megabytes, "MB").at_most(MEGABYTES));
    }
    for (name, yaml, most) in
        [("landing", plants::LANDING, Some(KILOBYTES)), ("quadrotor", plants::QUADROTOR, None)]
    {
        let name = format!("{name} at horizon 100");
        let Generated { seconds, kilobytes, .. } =
            measure(&name, &plants::with_horizon(yaml, 100))?;
        figures
            .push(Figure::new(format!("{name}: CPU time"), seconds, "s").at_most(CONTROL_SECONDS));
        figures.push(Figure {
            most,
            ..Figure::new(format!("{name}: the solver's memory"), kilobytes, "kB")
        });
    }
    Ok(figures)
}

fn measure(name: &str, text: &str) -> Result<Generated> {
    generate(text).map_err(|cause| Error::Tool(format!("gen on `{name}`: {cause}")))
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

fn generate(text: &str) -> io::Result<Generated> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("p.yaml"), text)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["gen", "p.yaml", "-o", "out", "--json"]).current_dir(folder.path());
    let report = folder.path().join("report.json");
    let child = command.stdout(std::fs::File::create(&report)?).stderr(Stdio::null()).spawn()?.id();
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
    let report: serde_json::Value = serde_json::from_slice(&std::fs::read(report)?)?;
    let bytes = ["ram_bytes", "table_bytes"].map(|key| report[key].as_f64().unwrap_or(f64::NAN));
    Ok(Generated {
        seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 * unit / 1e6,
        kilobytes: (bytes[0] + bytes[1]) / 1e3,
    })
}
