//! The share of a solve that goes to the checker, from a cold start and in a closed loop.

use super::doubles::defaults;
use super::race::{Race, Start, mean, seconds};
use super::random::Dense;
use super::{Figure, plants};
use crate::error::Result;

const SHARE: f64 = 0.25;
const REPEATS: usize = 20;

pub fn run() -> Result<Vec<Figure>> {
    let dense = Dense::new(&mut fastrand::Rng::with_seed(1), 20, 80).yaml();
    let controllers = plants::controllers(30);
    let mut figures = Vec::new();
    let linear = [("landing", plants::LANDING), ("20x80", &dense)];
    for (name, yaml) in linear.into_iter().chain(controllers.iter().map(|it| (it.0, &*it.1))) {
        let race = Race::new(&format!("{name}, cold"), yaml, Start::Cold)?;
        let calls = [defaults(&race.model)];
        figures.push(share(race, yaml, Start::Cold, &calls)?);
    }
    for (name, yaml, noise) in &controllers {
        let mut race = Race::new(&format!("{name}, closed loop"), yaml, Start::Warm)?;
        let calls = race.closed_loop(*noise)?;
        figures.push(share(race, yaml, Start::Warm, &calls)?);
    }
    Ok(figures)
}

fn share(mut whole: Race, yaml: &str, start: Start, calls: &[Vec<f64>]) -> Result<Figure> {
    let mut checker = Race::of_the_checker(&whole.name, yaml, start)?;
    let part = mean(&seconds(&checker.own(calls, REPEATS)?));
    let all = mean(&seconds(&whole.own(calls, REPEATS)?));
    Ok(Figure::new(format!("{}: checker / solve", whole.name), part / all, "").at_most(SHARE))
}
