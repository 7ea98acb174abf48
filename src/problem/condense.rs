//! A linear program without states, for the exact simplex method and the paper's short steps.
//!
//! The state after `k` steps is `A^k x0 + Σ A^(k-1-i) (B u[i] + E d[i])`, computed exactly. That
//! takes time and space far beyond the size of the sparse model.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::control::decades_of_growth;
use super::exact::Vector;
use super::limits;
use super::model::{Constraint, Model, Range, Terms, add_term, sparse};
use super::mpc::{Mpc, floats};
use super::number::Number;

/// An exact matrix, row after row.
#[derive(Clone)]
struct Matrix {
    columns: usize,
    entries: Vector,
}

impl Matrix {
    fn new(matrix: &DMatrix<Number>) -> Self {
        Self { columns: matrix.ncols(), entries: Vector::new(matrix.transpose().as_slice()) }
    }

    fn times(&self, other: &Self) -> Self {
        let mut numerators = Vec::new();
        for row in self.entries.numerators.chunks(self.columns) {
            for column in 0..other.columns {
                let entries = other.entries.numerators[column..].iter().step_by(other.columns);
                numerators.push(row.iter().zip(entries).map(|(a, b)| a * b).sum::<BigInt>());
            }
        }
        let denominator = &self.entries.denominator * &other.entries.denominator;
        Self { columns: other.columns, entries: Vector { numerators, denominator } }
    }

    /// The entries of a row that are not zero, times a factor.
    fn row(&self, row: usize, factor: &Number) -> Terms {
        sparse((0..self.columns).map(|column| {
            let entry = self.entries.entry(row * self.columns + column);
            if factor.is_one() { entry } else { entry * factor }
        }))
    }
}

/// The effect on the state of `x0`, of an input and of a disturbance, by the steps since then.
struct Responses<'a> {
    mpc: &'a Mpc,
    of_x0: Vec<Matrix>,
    of_input: Vec<Matrix>,
    of_disturbance: Vec<Matrix>,
}

impl<'a> Responses<'a> {
    fn new(mpc: &'a Mpc) -> Self {
        let a = Matrix::new(&mpc.a);
        let [of_x0, of_input, of_disturbance] = [&mpc.a, &mpc.b, &mpc.e].map(|first| {
            let powers =
                std::iter::successors(Some(Matrix::new(first)), |last| Some(a.times(last)));
            powers.take(mpc.horizon).collect()
        });
        Self { mpc, of_x0, of_input, of_disturbance }
    }

    /// The row without its states, which must be those of step 1 or later.
    fn substitute(&self, mut row: Constraint) -> Constraint {
        let (mpc, first) = (self.mpc, self.mpc.state(0, 0));
        for (variable, factor) in std::mem::take(&mut row.terms) {
            if variable < first {
                add_term(&mut row.terms, variable, factor);
            } else if variable >= first + mpc.dynamics_rows() {
                add_term(&mut row.terms, variable - mpc.dynamics_rows(), factor);
            } else {
                let (place, count) = (variable - first, mpc.states.len());
                self.add_state(&mut row, place / count, place % count, &factor);
            }
        }
        row
    }

    fn add_state(&self, row: &mut Constraint, step: usize, state: usize, factor: &Number) {
        for (column, value) in self.of_x0[step - 1].row(state, factor) {
            row.add(value, &self.mpc.x0[column]);
        }
        for earlier in 0..step {
            for (input, value) in self.of_input[step - 1 - earlier].row(state, factor) {
                add_term(&mut row.terms, self.mpc.input(earlier, input), value);
            }
            let disturbance = self.mpc.disturbance.at(earlier);
            for (column, value) in self.of_disturbance[step - 1 - earlier].row(state, factor) {
                row.add(value, &disturbance[column]);
            }
        }
    }
}

impl Model {
    /// The same problem without the variables for its states.
    pub fn condensed(&self) -> Result<Self, String> {
        if !self.quadratic.is_empty() {
            return Err("the cost is quadratic, and this method solves only linear programs".into());
        }
        let Some(mpc) = &self.mpc else { return Ok(self.clone()) };
        let states = mpc.state(0, 0)..mpc.state(mpc.horizon + 1, 0);
        let mut model = Self { centre: Vec::new(), ..self.clone() };
        model.variables.drain(states.clone());
        model.cost.drain(states.clone());
        model.bounds.drain(states.clone());
        model.bounds[..states.start].fill(Range::default());
        check_limits(mpc, model.variables.len()).map_err(|cause| format!("horizon: {cause}"))?;

        model.constraints = input_rows(self, mpc);
        let (responses, mut rows) = (Responses::new(mpc), Vec::new());
        for step in 1..=mpc.horizon {
            for state in 0..mpc.states.len() {
                let variable = mpc.state(step, state);
                rows.extend(limit(self, variable, self.bounds[variable].clone()));
                rows.extend(mpc.target_row(state).filter(|_| step == mpc.horizon));
            }
            rows.extend(mpc.stage_rows(step - 1));
        }
        model.constraints.extend(rows.into_iter().map(|row| responses.substitute(row)));
        Ok(model)
    }
}

fn check_limits(mpc: &Mpc, variables: usize) -> Result<(), String> {
    let steps = mpc.horizon;
    limits::check(variables, limits::DENSE_VARIABLES, "variables, at two for each input and step")?;
    let bounded = mpc.state_limits.iter().filter(|range| !range.is_free()).count();
    limits::check(
        steps * (bounded + mpc.polytope.h.len()),
        limits::ROWS,
        "rows, at one for each bounded state and step",
    )?;
    let growth = decades_of_growth(&floats(&mpc.a));
    if growth * steps as f64 > limits::GROWTH {
        let (limit, most) = (limits::GROWTH, (limits::GROWTH / growth).floor());
        return Err(format!(
            "A is unstable, and over {steps} steps it magnifies a rounding error by more than \
             the limit of 1e{limit}; the horizon can be at most {most}"
        ));
    }
    let a = Matrix::new(&mpc.a).entries;
    let bits = a.numerators.iter().chain([&a.denominator]).map(BigInt::bits).max().unwrap_or(0);
    limits::check(
        bits as usize * steps * 3 / 10,
        limits::POWER_DIGITS,
        "digits in A to that power; write A with fewer digits",
    )
}

fn limit(model: &Model, variable: usize, range: Range) -> Vec<Constraint> {
    Constraint::new(&model.variables[variable], vec![(variable, Number::one())], range).sides()
}

/// The limits on the inputs and their sizes, in as few rows as keep the set bounded.
fn input_rows(model: &Model, mpc: &Mpc) -> Vec<Constraint> {
    let (mut rows, mut uncapped, mut most) = (Vec::new(), Terms::new(), Number::zero());
    for step in 0..mpc.horizon {
        let mut size_rows = mpc.size_rows(step).into_iter();
        for (input, range) in mpc.input_limits.iter().enumerate() {
            rows.extend(size_rows.by_ref().take(2));
            if let (Some(lower), Some(upper), Some(_)) = (&range.lower, &range.upper, &mpc.weights)
            {
                if upper.is_positive() && *lower == -upper {
                    rows.extend(limit(model, mpc.size(step, input), Range::at_most(upper.clone())));
                    continue;
                }
                uncapped.push((mpc.size(step, input), Number::one()));
                most += lower.abs().max(upper.abs());
            }
            rows.extend(limit(model, mpc.input(step, input), range.clone()));
        }
    }
    if !uncapped.is_empty() {
        // No inputs within their limits can reach it.
        let range = Range::at_most(&most + &most + Number::one());
        rows.extend(Constraint::new("the sum of the sizes of the inputs", uncapped, range).sides());
    }
    rows
}
