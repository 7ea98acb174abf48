//! The closed loop: solve for the state, apply the first input, move the plant, and repeat.

use super::program::{Program, Status};
use crate::error::Result;
use crate::problem::number::to_f64;
use crate::problem::{Model, Mpc};

/// After each step every state moves by a uniform random amount of at most its size.
pub struct Noise {
    /// One for each state, or none.
    pub sizes: Vec<f64>,
    pub seed: u64,
}

pub struct Step {
    /// All that the solver was given.
    pub parameters: Vec<f64>,
    pub input: Vec<f64>,
    pub status: Status,
    /// The certified distance from the optimum, if there is one.
    pub gap: Option<f64>,
    pub iterations: usize,
    pub seconds: f64,
}

pub struct Simulation<'a> {
    pub name: &'a str,
    pub mpc: &'a Mpc,
    /// The state before each step, and after the last.
    pub states: Vec<Vec<f64>>,
    pub steps: Vec<Step>,
    /// What the solver said, if it ended the run by giving no control.
    pub stopped: Option<Status>,
}

/// The loop starts from the parameters of `model`, whose stages are `mpc`.
pub fn simulate<'a>(
    program: &mut Program,
    model: &'a Model,
    mpc: &'a Mpc,
    steps: usize,
    noise: &Noise,
) -> Result<Simulation<'a>> {
    let mut random = fastrand::Rng::with_seed(noise.seed);
    let mut given: Vec<f64> = model.parameter_values().iter().map(to_f64).collect();
    let states = vec![given[..mpc.states.len()].to_vec()];
    let mut run = Simulation { name: &model.name, mpc, states, steps: Vec::new(), stopped: None };
    for step in 0..steps {
        mpc.advance_signals(step, &mut given);
        let answer = program.solve(&given)?;
        if !answer.has_point() {
            run.stopped = Some(answer.status);
            break;
        }
        let input = answer.x[..mpc.inputs.len()].to_vec();
        let mut state = mpc.next(&run.states[step], &input, &mpc.disturbance.row_in_doubles(step));
        for (value, size) in state.iter_mut().zip(&noise.sizes) {
            *value += size * (2.0 * random.f64() - 1.0);
        }
        let parameters = given.clone();
        // The parameters start with x0, and then u_prev if there is one.
        let measured = state.iter().chain(&input[..mpc.u_prev.len()]);
        given.iter_mut().zip(measured).for_each(|(to, from)| *to = *from);
        run.states.push(state);
        let (status, iterations, seconds) = (answer.status, answer.iterations, answer.seconds);
        let gap = status.has_point().then_some(answer.gap);
        run.steps.push(Step { parameters, input, status, gap, iterations, seconds });
    }
    Ok(run)
}

impl Simulation<'_> {
    /// `Solved` only if every step was.
    pub fn status(&self) -> Status {
        let mut all = self.stopped.into_iter().chain(self.steps.iter().map(|step| step.status));
        all.find(|status| *status != Status::Solved).unwrap_or(Status::Solved)
    }

    /// The sum of the costs of the steps that were taken.
    pub fn cost(&self) -> f64 {
        let steps = self.steps.iter().zip(self.states.windows(2)).enumerate();
        steps.fold(0.0, |sum, (index, (step, states))| {
            sum + self.mpc.step_cost(index, &states[0], &step.input, &states[1])
        })
    }

    /// The largest difference between the last state and its target or reference, if it has any.
    pub fn distance(&self) -> Option<f64> {
        let last = self.states.last()?.iter().enumerate();
        let misses =
            last.filter_map(|(index, x)| Some(x - self.mpc.goal(self.steps.len(), index)?));
        misses.map(f64::abs).reduce(f64::max)
    }
}
