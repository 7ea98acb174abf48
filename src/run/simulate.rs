//! The closed loop: solve for the state, apply the first input, move the plant, and repeat.

use super::program::{Program, Status};
use crate::error::Result;
use crate::problem::number::{Number, to_f64};
use crate::problem::{Mpc, Problem};

/// After each step every state moves by a uniform random amount of at most its size.
pub struct Noise {
    pub sizes: Vec<f64>,
    pub seed: u64,
}

/// One call of the solver, and what came of it.
pub struct Step {
    pub input: Vec<f64>,
    pub status: Status,
    pub iterations: usize,
    pub seconds: f64,
}

pub struct Simulation<'a> {
    pub name: &'a str,
    pub dynamics: &'a Mpc,
    /// The state before each step, and after the last.
    pub states: Vec<Vec<f64>>,
    pub steps: Vec<Step>,
    /// Why the solver gave no input for the last state, if the loop ended early.
    pub stopped: Option<Status>,
}

pub fn simulate<'a>(
    problem: &'a Problem,
    dynamics: &'a Mpc,
    parameters: &[Number],
    steps: usize,
    noise: &Noise,
) -> Result<Simulation<'a>> {
    let mut program = Program::new(problem)?;
    let mut random = fastrand::Rng::with_seed(noise.seed);
    let mut given: Vec<f64> = parameters.iter().map(to_f64).collect();
    let mut state = given[..dynamics.states.len()].to_vec();
    let states = vec![state.clone()];
    let mut run =
        Simulation { name: &problem.design.name, dynamics, states, steps: Vec::new(), stopped: None };
    for step in 0..steps {
        given[..state.len()].copy_from_slice(&state);
        let answer = program.solve(&given)?;
        if !answer.status.has_point() {
            run.stopped = Some(answer.status);
            break;
        }
        let input = answer.x[..dynamics.inputs.len()].to_vec();
        given[state.len()..][..dynamics.u_prev.len()]
            .copy_from_slice(&input[..dynamics.u_prev.len()]);
        state = dynamics.next(&state, &input, &dynamics.disturbance.floats(step, parameters));
        for (value, size) in state.iter_mut().zip(&noise.sizes) {
            *value += size * (2.0 * random.f64() - 1.0);
        }
        run.states.push(state.clone());
        let (status, iterations, seconds) = (answer.status, answer.iterations, answer.seconds);
        run.steps.push(Step { input, status, iterations, seconds });
    }
    Ok(run)
}

impl Simulation<'_> {
    /// The worst that any call returned.
    pub fn status(&self) -> Status {
        let worst = self.steps.iter().map(|step| step.status).find(|&s| s != Status::Solved);
        self.stopped.or(worst).unwrap_or(Status::Solved)
    }

    /// The weighted sum of the sizes of the inputs that were applied.
    pub fn cost(&self) -> f64 {
        let inputs = self
            .steps
            .iter()
            .flat_map(|step| step.input.iter().zip(self.dynamics.weights.iter().flatten()));
        inputs.fold(0.0, |sum, (input, weight)| sum + input.abs() * to_f64(weight))
    }

    /// The largest difference between the last state and the target.
    pub fn distance(&self) -> f64 {
        let pairs = self.states.last().into_iter().flatten().zip(&self.dynamics.target);
        let misses = pairs.filter_map(|(state, target)| Some(state - to_f64(target.as_ref()?)));
        misses.fold(0.0, |most, miss| miss.abs().max(most))
    }
}
