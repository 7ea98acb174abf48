//! Linear programs: the generated solver beside ECOS, GLPK and HiGHS, in time for one cold solve.
//!
//! Set-up is left out for all four. A time is the mean over the instances of the least of several
//! solves.

use fastrand::Rng;

use super::doubles::defaults;
use super::race::{Race, Start, mean, seconds};
use super::random::Dense;
use super::{Figure, plants};
use crate::error::{Error, Result};

const PEERS: [&str; 3] = ["ECOS", "GLPK", "HiGHS"];
const REPEATS: usize = 50;
/// For a solver that takes data at run time. None of them is the one that it was generated for.
const INSTANCES: usize = 4;
/// Each with the most that its time may be, against that of ECOS.
const SAMPLES: [(&str, &str, Option<f64>); 3] = [
    ("double integrator", include_str!("../../sample-problems/double-integrator.yaml"), Some(1.0)),
    ("rendezvous", include_str!("../../sample-problems/rendezvous.yaml"), None),
    ("landing", plants::LANDING, Some(0.5)),
];
const SIZES: [(usize, usize, Option<f64>); 3] =
    [(5, 33, Some(1.0)), (20, 80, Some(1.0)), (50, 200, None)];
/// The most that an iteration at horizon 100 may take, against one at horizon 10.
const GROWTH: f64 = 12.0;

pub fn run() -> Result<Vec<Figure>> {
    let (random, mut figures) = (&mut Rng::with_seed(1), Vec::new());
    for (name, yaml, most) in SAMPLES {
        let race = Race::new(name, yaml, Start::Cold)?;
        let calls = nearer_states(&race, random, 1.0);
        figures.extend(measure(race, &calls, most)?);
    }
    for (variables, rows, most) in SIZES {
        let (name, mut lp) = (format!("{variables}x{rows}"), Dense::new(random, variables, rows));
        let yaml = lp.yaml() + "epsilon: 1e-6\n";
        figures.extend(measure(Race::new(&name, &yaml, Start::Cold)?, &[Vec::new()], most)?);
        let mut calls = Vec::new();
        for _ in 0..INSTANCES {
            lp.redraw(random);
            calls.push([&lp.b[..], &lp.c].concat());
        }
        let race = Race::new(&(name + ", new b and c"), &(yaml + "runtime: [b, c]"), Start::Cold)?;
        figures.extend(measure(race, &calls, most)?);
    }
    let growth = iteration_time(100, random)? / iteration_time(10, random)?;
    figures
        .push(Figure::new("landing, an iteration: horizon 100 / 10", growth, "").at_most(GROWTH));
    Ok(figures)
}

/// States between 0.6 and 1 of this share of the file's.
fn nearer_states(race: &Race, random: &mut Rng, share: f64) -> Vec<Vec<f64>> {
    let mut states = vec![defaults(&race.model); INSTANCES];
    states.iter_mut().flatten().for_each(|x| *x *= share * (0.6 + 0.4 * random.f64()));
    states
}

fn measure(mut race: Race, calls: &[Vec<f64>], most: Option<f64>) -> Result<Vec<Figure>> {
    let answers = race.own(calls, REPEATS)?;
    let (name, own) = (&race.name, mean(&seconds(&answers)));
    let mut figures = vec![Figure::new(format!("{name}: generated"), 1e6 * own, "µs")];
    for (peer, times) in PEERS.into_iter().zip(race.others(&PEERS, calls, &answers, REPEATS)?) {
        let times = times.ok_or_else(|| Error::Tool(format!("{name}: {peer} does not agree")))?;
        let figure = Figure::new(format!("{name}: generated / {peer}"), own / mean(&times), "");
        figures.push(Figure { most: most.filter(|_| peer == "ECOS"), ..figure });
    }
    Ok(figures)
}

/// The lander starts low enough to be down within ten steps.
fn iteration_time(horizon: usize, random: &mut Rng) -> Result<f64> {
    let mut race =
        Race::new("landing", &plants::with_horizon(plants::LANDING, horizon), Start::Cold)?;
    let answers = race.own(&nearer_states(&race, random, 0.5), REPEATS)?;
    let iterations: usize = answers.iter().map(|answer| answer.iterations).sum();
    Ok(seconds(&answers).iter().sum::<f64>() / iterations as f64)
}
