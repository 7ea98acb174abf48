//! Control problems of any horizon, for the benchmarks.

use regex::Regex;

pub const LANDING: &str = include_str!("../../sample-problems/landing.yaml");
pub const QUADROTOR: &str = include_str!("../../sample-problems/quadrotor.yaml");
const LANE_CHANGE: &str = include_str!("../../sample-problems/lane-change.yaml");

pub fn with_horizon(yaml: &str, horizon: usize) -> String {
    let key = Regex::new(r"horizon: \d+").expect("the pattern is a constant");
    key.replace(yaml, format!("horizon: {horizon}")).into()
}

/// Four quadratic controllers, each with its name and the noise of its closed loop.
pub fn controllers(horizon: usize) -> [(&'static str, String, f64); 4] {
    [
        ("lane change", lane_change(horizon), 0.001),
        ("3 masses", masses(3, horizon), 0.05),
        ("4 masses", masses(4, horizon), 0.05),
        ("quadrotor", with_horizon(QUADROTOR, horizon), 0.005),
    ]
}

/// The sample ends with its reference, whose last row is repeated to fill the horizon.
fn lane_change(horizon: usize) -> String {
    let yaml = with_horizon(LANE_CHANGE, horizon);
    let open = yaml.trim_end().strip_suffix(']').unwrap_or_default();
    let last = &open[open.rfind('[').unwrap_or(0)..];
    format!("{open}{}]\n", format!(", {last}").repeat(horizon))
}

/// Unit masses in a row between two walls, joined by unit springs. Every other one is pushed by a
/// weak force, and all start far from rest.
fn masses(count: usize, horizon: usize) -> String {
    let mut a = vec![vec![0; 2 * count]; 2 * count];
    let mut b = vec![vec![0; count.div_ceil(2)]; 2 * count];
    for mass in 0..count {
        a[mass][count + mass] = 1;
        a[count + mass][mass.saturating_sub(1)..count.min(mass + 2)].fill(1);
        a[count + mass][mass] = -2;
        b[count + mass][mass / 2] = i32::from(mass % 2 == 0);
    }
    let x0: Vec<f64> =
        (0..2 * count).map(|at| if at < count { 2.0 - at as f64 * 1.1 } else { 0.0 }).collect();
    format!(
        "mpc:\n  A: {a:?}\n  B: {b:?}\n  dt: 0.5\n  horizon: {horizon}\n  x0: {x0:?}\n  Q: 1\n  R: 1\n  \
         Q_final: lqr\n  u_min: -0.5\n  u_max: 0.5\n  x_min: -4\n  x_max: 4\n"
    )
}
