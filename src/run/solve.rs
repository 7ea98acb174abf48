//! One call of the generated solver, judged against the user's own problem.

use super::program::{Answer, Program, Status};
use crate::error::Result;
use crate::problem::{Blueprint, Check, Design, Exact, Model, Shape, number};

/// The exact states of a plant may break a limit by this much, in an answer that was not certified.
const MISS: f64 = 1e-7;

pub struct Solution {
    /// Where there is an exact check, `Solved` if and only if that agrees.
    pub status: Status,
    pub iterations: usize,
    pub epsilon: f64,
    /// The user's variables, or the inputs step by step. It is empty if there is no answer.
    pub x: Vec<f64>,
    pub check: Option<Check>,
    /// What the solver itself returned.
    pub answer: Answer,
}

/// Compiles a solver and calls it once, with the parameters of `model`.
pub fn call(blueprint: &impl Blueprint, model: &Model) -> Result<Answer> {
    let parameters: Vec<f64> = model.parameter_values().iter().map(number::to_f64).collect();
    Program::new(blueprint)?.solve(&parameters)
}

/// Holds an answer to the exact optimum, if that is known.
pub fn judge(answer: Answer, design: &Design, exact: Option<&Exact>) -> Solution {
    let epsilon = design.epsilon_at(answer.objective);
    let mut x = if answer.has_point() { answer.x.clone() } else { Vec::new() };
    let mut status = answer.status;
    let exact = exact.filter(|_| answer.has_point());
    let check =
        exact.and_then(|Exact { model, settled }| settled.check(model, &completed(model, &x)));
    if let Some(Exact { model, .. }) = exact {
        let is_vouched = answer.status == Status::Solved || model.mpc.is_none();
        let agrees = check.as_ref().is_some_and(|check| {
            check.feasible && check.gap <= epsilon && (is_vouched || check.violation <= MISS)
        });
        status = if agrees { Status::Solved } else { Status::Inaccurate };
    }
    if let Shape::Mpc { inputs, horizon, .. } = design.shape {
        x.truncate(inputs * horizon);
    }
    Solution { status, iterations: answer.iterations, epsilon, x, check, answer }
}

/// The variables of a model without states. The size of an input and the excess of a state are
/// the least that the inputs allow, since the solver only bounds them.
fn completed(model: &Model, x: &[f64]) -> Vec<f64> {
    let Some(mpc) = &model.mpc else { return x.to_vec() };
    let inputs = &x[..mpc.input(mpc.horizon, 0)];
    let mut all = inputs.to_vec();
    all.extend(inputs.iter().filter(|_| mpc.weights.is_some()).map(|input| input.abs()));
    let steps: Vec<&[f64]> = inputs.chunks(mpc.inputs.len()).collect();
    for state in &mpc.states_under(&steps, &model.parameter_values())[1..] {
        for (at, limits) in
            mpc.state_limits.iter().enumerate().filter(|it| mpc.soft[it.0].is_some())
        {
            let under = limits.lower.iter().map(|lower| number::to_f64(lower) - state[at]);
            let over = limits.upper.iter().map(|upper| state[at] - number::to_f64(upper));
            all.push(under.chain(over).fold(0.0, f64::max));
        }
    }
    all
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
            let (seconds, objective, gap, violation, radius) = (0.0, 0.0, 0.0, 0.0, 1.0);
            let answer = Answer {
                status,
                iterations: 1,
                seconds,
                objective,
                gap,
                violation,
                radius,
                x,
                iterates,
            };
            judge(answer, &problem.design, problem.exact.as_ref())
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
