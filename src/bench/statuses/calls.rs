//! The parameters of each call: ordinary ones, and ones that are made to be hard.

use fastrand::Rng;

use super::family::{Problem, between};
use crate::run::Status;

const EXTREMES: [f64; 10] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    -1e300,
    1e100,
    -1e30,
    1e-300,
    5e-324,
    0.0,
];
/// Halvings, enough to come to the last digit of a double.
const CUTS: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Ordinary,
    Hard,
}

/// A segment on which the solver's status changes. It is cut shorter and shorter, and so leads to
/// the very edge of what is feasible or bounded.
struct Edge {
    solved: Vec<f64>,
    other: Vec<f64>,
    cuts: usize,
}

#[derive(Default)]
pub struct Calls {
    last_solved: Option<Vec<f64>>,
    edge: Option<Edge>,
    is_on_edge: bool,
}

impl Calls {
    pub fn next(&mut self, problem: &dyn Problem, random: &mut Rng) -> (Vec<f64>, Kind) {
        let (mut parameters, choice) = (problem.draw(random), random.u32(0..20));
        let one = random.usize(..parameters.len());
        self.is_on_edge = false;
        match (choice, &self.edge) {
            (0..8, _) => return (parameters, Kind::Ordinary),
            (8..14, Some(edge)) => {
                self.is_on_edge = true;
                parameters =
                    edge.solved.iter().zip(&edge.other).map(|(a, b)| a.midpoint(*b)).collect();
            }
            (8..16, _) => parameters.iter_mut().for_each(|it| *it *= between(random, -4.0, 4.0)),
            (16 | 17, _) => parameters[one] *= 10f64.powf(between(random, -8.0, 8.0)),
            (18, _) => {
                let factor = 10f64.powf(between(random, -8.0, 8.0));
                let (before, after) = parameters.split_at_mut(one);
                if random.bool() { before } else { after }.iter_mut().for_each(|it| *it *= factor);
            }
            _ => parameters[one] = EXTREMES[random.usize(..EXTREMES.len())],
        }
        (parameters, Kind::Hard)
    }

    /// Takes note of what the solver made of the last call.
    pub fn learn(&mut self, parameters: Vec<f64>, status: Status) {
        let is_solved = status == Status::Solved;
        match &mut self.edge {
            Some(edge) if self.is_on_edge => {
                *(if is_solved { &mut edge.solved } else { &mut edge.other }) = parameters;
                edge.cuts += 1;
                self.edge.take_if(|edge| edge.cuts == CUTS);
            }
            _ if is_solved => self.last_solved = Some(parameters),
            None if parameters.iter().all(|it| it.abs() < 1e20) => {
                self.edge = self.last_solved.take().map(|solved| Edge {
                    solved,
                    other: parameters,
                    cuts: 0,
                });
            }
            _ => {}
        }
    }
}
