//! The closed loop: solve for the state, apply the first input, move the plant, and repeat.

use nalgebra::DVector;

use super::program::{Program, Status};
use crate::error::Result;
use crate::problem::{Dynamics, Plan};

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
    pub dynamics: &'a Dynamics,
    /// The state before each step, and after the last.
    pub states: Vec<Vec<f64>>,
    pub steps: Vec<Step>,
    /// Why the solver gave no input for the last state, if the loop ended early.
    pub stopped: Option<Status>,
}

pub fn simulate<'a>(
    plan: &'a Plan,
    dynamics: &'a Dynamics,
    mut state: Vec<f64>,
    steps: usize,
    noise: &Noise,
) -> Result<Simulation<'a>> {
    let mut program = Program::new(plan)?;
    let mut random = fastrand::Rng::with_seed(noise.seed);
    let states = vec![state.clone()];
    let mut run =
        Simulation { name: &plan.name, dynamics, states, steps: Vec::new(), stopped: None };
    for _ in 0..steps {
        let answer = program.solve(&state)?;
        if !answer.status.has_point() {
            run.stopped = Some(answer.status);
            break;
        }
        let input = answer.x[..dynamics.inputs.len()].to_vec();
        state = dynamics.next(&state, &input);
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
        let inputs =
            self.steps.iter().flat_map(|step| step.input.iter().zip(&self.dynamics.weights));
        inputs.fold(0.0, |sum, (input, weight)| sum + input.abs() * weight)
    }

    /// The largest difference between the last state and the target.
    pub fn distance(&self) -> f64 {
        let last = DVector::from_column_slice(self.states.last().unwrap_or(&self.dynamics.target));
        (last - DVector::from_column_slice(&self.dynamics.target)).amax()
    }
}
