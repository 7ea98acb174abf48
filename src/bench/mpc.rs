//! Closed-loop MPC beside OSQP, Clarabel, PIQP and DAQP, in time for one step.
//!
//! The generated solver drives the plant, with noise. Each solver then gets the calls of that loop
//! in their order, so that a warm start helps as it would on board.

use super::race::{Race, Start, mean, seconds};
use super::{Figure, plants};
use crate::error::Result;

const HORIZONS: [usize; 3] = [10, 30, 100];
const REPEATS: usize = 5;
/// Each peer, and the most that the geometric mean of the ratios to it may be.
const PEERS: [(&str, Option<f64>); 5] = [
    ("OSQP", Some(0.5)),
    ("Clarabel", Some(0.5)),
    ("PIQP", Some(1.0)),
    ("PIQP multistage", None),
    ("DAQP", None),
];

/// The times of each step of one loop.
struct Loop {
    name: String,
    own: Vec<f64>,
    others: Vec<Option<Vec<f64>>>,
}

pub fn run(progress: &dyn Fn(String)) -> Result<Vec<Figure>> {
    let mut loops = Vec::new();
    for horizon in HORIZONS {
        for (name, yaml, noise) in plants::controllers(horizon) {
            let name = format!("{name}, horizon {horizon}");
            progress(name.clone());
            loops.push(measure(Race::new(&name, &yaml, Start::Warm)?, noise)?);
        }
    }
    let mut figures: Vec<Figure> = loops.iter().flat_map(Loop::figures).collect();
    for (index, (peer, most)) in PEERS.into_iter().enumerate() {
        figures
            .push(Figure { most, ..overall(&loops, index, &format!("mean step / {peer}"), mean) });
        figures.push(overall(&loops, index, &format!("worst step / {peer}"), worst));
    }
    Ok(figures)
}

fn measure(mut race: Race, noise: f64) -> Result<Loop> {
    let calls = race.closed_loop(noise)?;
    let own = race.own(&calls, REPEATS)?;
    let others = race.others(&PEERS.map(|(name, _)| name), &calls, &own, REPEATS)?;
    Ok(Loop { name: race.name, own: seconds(&own), others })
}

fn worst(times: &[f64]) -> f64 {
    times.iter().copied().fold(0.0, f64::max)
}

impl Loop {
    fn figures(&self) -> Vec<Figure> {
        let others = PEERS
            .iter()
            .zip(&self.others)
            .filter_map(|((name, _), times)| Some((*name, times.as_ref()?)));
        let mut figures = Vec::new();
        for (solver, times) in std::iter::once(("generated", &self.own)).chain(others) {
            for (step, time) in [("mean", mean(times)), ("worst", worst(times))] {
                figures.push(Figure::new(
                    format!("{}: {solver}, {step} step", self.name),
                    1e6 * time,
                    "µs",
                ));
            }
        }
        figures
    }
}

/// The geometric mean over the loops in which the peer was accurate.
fn overall(loops: &[Loop], peer: usize, name: &str, time: fn(&[f64]) -> f64) -> Figure {
    let ratios =
        loops.iter().filter_map(|it| Some(time(&it.own) / time(it.others[peer].as_ref()?)));
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    Figure::new(format!("{name}, over {} loops", logarithms.len()), mean(&logarithms).exp(), "")
}
