//! The generated solver and its peers on the same calls.

use std::path::Path;

use super::doubles::{Qp, sign};
use super::peers::{self, Bar};
use crate::error::{Error, Result};
use crate::problem::{self, Model};
pub use crate::run::Start;
use crate::run::{self, Answer, Build, Noise, Program, Status};

/// A peer's answer must be this near to the optimum, against its size or 1, and to each limit.
/// The generated solver is held to its own epsilon and tolerances, which are tighter by default.
const ACCURACY: f64 = 1e-6;
const LOOP_STEPS: usize = 60;

pub struct Race {
    pub name: String,
    pub model: Model,
    pub program: Program,
}

impl Race {
    pub fn new(name: &str, yaml: &str, start: Start) -> Result<Self> {
        Self::with(name, yaml, Build::Plain, start)
    }

    /// Its times are those of the checker alone.
    pub fn of_the_checker(name: &str, yaml: &str, start: Start) -> Result<Self> {
        Self::with(name, yaml, Build::CheckerTimed, start)
    }

    fn with(name: &str, yaml: &str, build: Build, start: Start) -> Result<Self> {
        let path = Path::new("bench.yaml");
        let problem = problem::prepare_for_calls(path, problem::parse(path, yaml)?)?;
        let program = Program::with(&problem, build, start)?;
        Ok(Self { name: name.into(), model: problem.model, program })
    }

    /// The calls that the solver gets as it drives its plant, with noise of this size.
    pub fn closed_loop(&mut self, noise: f64) -> Result<Vec<Vec<f64>>> {
        let mpc =
            self.model.mpc.as_ref().ok_or_else(|| Error::Input("not an MPC problem".into()))?;
        let noise = Noise { sizes: vec![noise; mpc.states.len()], seed: 1 };
        let run = run::simulate(&mut self.program, &self.model, mpc, LOOP_STEPS, &noise)?;
        if let Some(status) = run.stopped {
            let (name, status) = (&self.name, status.name());
            return Err(Error::Tool(format!("{name}: the loop stopped with `{status}`")));
        }
        Ok(run.steps.into_iter().map(|step| step.parameters).collect())
    }

    /// Makes the calls in turn, several times over, and keeps the fastest answer to each.
    pub fn own(&mut self, calls: &[Vec<f64>], repeats: usize) -> Result<Vec<Answer>> {
        let mut best: Vec<Answer> = Vec::new();
        for (index, call) in calls.iter().enumerate().cycle().take(repeats * calls.len()) {
            let answer = self.program.solve(call)?;
            if answer.status != Status::Solved {
                let (name, status) = (&self.name, answer.status.name());
                return Err(Error::Tool(format!("{name}: call {index} gave `{status}`")));
            }
            match best.get_mut(index) {
                Some(old) if old.seconds <= answer.seconds => {}
                Some(old) => *old = answer,
                None => best.push(answer),
            }
        }
        Ok(best)
    }

    /// The peers' times, if they agree with the certified answers.
    pub fn others(
        &self,
        names: &[&str],
        calls: &[Vec<f64>],
        own: &[Answer],
        repeats: usize,
    ) -> Result<Vec<Option<Vec<f64>>>> {
        let bars = own.iter().map(|answer| {
            let allowed =
                (ACCURACY * answer.objective.abs().max(1.0)).max(self.model.epsilon.unwrap_or(0.0));
            Bar {
                optimum: sign(&self.model) * answer.objective,
                gap: allowed + answer.gap,
                violation: ACCURACY,
            }
        });
        peers::times(names, &Qp::new(&self.model, calls), &bars.collect::<Vec<_>>(), repeats)
    }
}

pub fn seconds(answers: &[Answer]) -> Vec<f64> {
    answers.iter().map(|answer| answer.seconds).collect()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
