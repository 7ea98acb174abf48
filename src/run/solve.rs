//! One call of the generated solver, judged against the user's own problem.

use super::program::{Answer, Program, Status};
use crate::error::Result;
use crate::problem::{Check, Model, Plan, Settled, number};

pub struct Solution {
    /// `Solved` only if the exact check agrees.
    pub status: Status,
    pub iterations: usize,
    pub epsilon: f64,
    /// The user's variables, or the inputs step by step. It is empty if there is no answer.
    pub x: Vec<f64>,
    pub check: Option<Check>,
}

/// Runs the plan's solver on the parameters of `model`, which need not be the plan's defaults.
pub fn solve(plan: &Plan, model: &Model, settled: &Settled) -> Result<Solution> {
    let parameters: Vec<f64> = model.parameter_values().iter().map(number::to_f64).collect();
    Ok(judge(&Program::new(plan)?.solve(&parameters)?, plan.epsilon, model, settled))
}

pub(super) fn judge(answer: &Answer, epsilon: f64, model: &Model, settled: &Settled) -> Solution {
    let mut x = if answer.status.has_point() { answer.x.clone() } else { Vec::new() };
    let inputs = model.mpc.as_ref().map_or(x.len(), |mpc| mpc.input(mpc.horizon, 0)).min(x.len());
    if model.mpc.as_ref().is_some_and(|mpc| mpc.weights.is_some()) {
        // The solver only bounds the size of each input; the user's cost has the size itself.
        (0..inputs).for_each(|input| x[inputs + input] = x[input].abs());
    }
    let check = settled.check(model, &x);
    let status = match &check {
        Some(check) if check.feasible && check.gap <= epsilon => Status::Solved,
        _ if answer.status.has_point() => Status::Inaccurate,
        _ => answer.status,
    };
    x.truncate(if check.is_some() { inputs } else { 0 });
    Solution { status, iterations: answer.iterations, epsilon, x, check }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::problem::from_text;

    #[test]
    fn a_wrong_answer_is_not_called_solved_whatever_the_solver_says() {
        let problem = from_text(Path::new("p.yaml"), "c: [1, 1]\nlower: [1/3, 2]").unwrap();
        let judged = |x: [f64; 2]| {
            let (status, x, iterates) = (Status::Solved, x.to_vec(), Vec::new());
            let answer = Answer { status, iterations: 1, seconds: 0.0, x, iterates };
            judge(&answer, 1e-6, &problem.model, &problem.settled)
        };
        let rounded = judged([1.0 / 3.0, 2.0]);
        assert_eq!(rounded.status, Status::Solved);
        assert!((1.8e-17..1.9e-17).contains(&rounded.check.unwrap().violation));
        for wrong in [[0.34, 2.0], [4.0 / 3.0, 1.0], [f64::NAN, 2.0]] {
            assert_eq!(judged(wrong).status, Status::Inaccurate, "{wrong:?}");
        }
        assert_eq!(judged([4.0 / 3.0, 1.0]).check.unwrap().violated.unwrap(), "the bound on x2");
    }
}
