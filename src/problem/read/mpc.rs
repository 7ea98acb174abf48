//! The `mpc:` form, condensed to an LP in the inputs alone.
//!
//! The state after `k` steps is `A^k x0 + Σ A^(k-1-i) B u[i]`. The variables are the inputs, step
//! by step, and then a bound on the size of each, whose weighted sum is the cost.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::values::{self, Size, fault};
use crate::error::Result;
use crate::problem::exact::Vector;
use crate::problem::limits;
use crate::problem::model::{Constraint, Dynamics, Group, Model, Range, Terms, sparse};
use crate::problem::number::{Number, show, to_f64};
use crate::yaml::Field;

const KEYS: [&str; 12] = [
    "A", "B", "horizon", "x0", "target", "u_min", "u_max", "x_min", "x_max", "weights", "states",
    "inputs",
];

/// An exact matrix, row after row.
#[derive(Clone)]
struct Matrix {
    columns: usize,
    entries: Vector,
}

impl Matrix {
    fn new(rows: &[Vec<Number>]) -> Self {
        Self { columns: rows.first().map_or(0, Vec::len), entries: Vector::new(&rows.concat()) }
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

    fn row(&self, row: usize) -> impl Iterator<Item = Number> {
        (0..self.columns).map(move |column| self.entries.entry(row * self.columns + column))
    }

    /// The base-10 logarithm of the spectral radius, from the size of the 2^20th power.
    fn decades_of_growth(&self) -> f64 {
        let (mut power, mut decades) = (self.floats(), 0.0);
        for squarings in 0..=20 {
            let size = power.amax().max(f64::MIN_POSITIVE);
            decades += size.log10() / 2f64.powi(squarings);
            power /= size;
            power = &power * &power;
        }
        decades
    }

    fn floats(&self) -> DMatrix<f64> {
        let entries = self.entries.floats(0);
        DMatrix::from_row_slice(entries.len() / self.columns, self.columns, &entries)
    }
}

pub fn read(mpc: &Field) -> Result<Model> {
    mpc.allow(&KEYS)?;
    let a = mpc.require("A")?;
    let rows = values::limited(&a, limits::STATES, "states")?;
    if rows.is_empty() {
        return Err(fault(&a, "there must be at least one state"));
    }
    let reason = format!("A has {} rows, one for each state", rows.len());
    let states = Size(rows.len(), &reason);
    let a = Matrix::new(&values::matrix(&rows, states)?);

    let b = mpc.require("B")?;
    let rows = values::repeated(&b, states)?;
    let count = values::list(&rows[0])?.len();
    if count == 0 {
        return Err(fault(&b, "there must be at least one input"));
    }
    let reason = format!("row 1 of B has {count}, one for each input");
    let inputs = Size(count, &reason);
    let b = Matrix::new(&values::matrix(&rows, inputs)?);

    let x0 = values::vector(&mpc.require("x0")?, states)?;
    let target = match mpc.get("target") {
        Some(field) => values::vector(&field, states)?,
        None => vec![Number::zero(); states.0],
    };
    let weights = match mpc.get("weights") {
        Some(field) => {
            values::repeated(&field, inputs)?.iter().map(weight).collect::<Result<_>>()?
        }
        None => vec![Number::one(); inputs.0],
    };
    let input_ranges = values::ranges(mpc, "u_min", "u_max", inputs)?;
    let state_ranges = values::ranges(mpc, "x_min", "x_max", states)?;
    let dynamics = Dynamics {
        a: a.floats(),
        b: b.floats(),
        horizon: horizon(&mpc.require("horizon")?, &a, inputs.0, &state_ranges)?,
        target: target.iter().map(to_f64).collect(),
        weights: weights.iter().map(to_f64).collect(),
        states: values::names(mpc.get("states"), "x", states)?,
        inputs: values::names(mpc.get("inputs"), "u", inputs)?,
    };

    let steps = 0..dynamics.horizon;
    let names: Vec<String> = steps
        .flat_map(|step| dynamics.inputs.iter().map(move |name| format!("{name}[{step}]")))
        .collect();
    let sizes = names.iter().map(|name| format!("|{name}|"));
    let free = std::iter::repeat_n(Number::zero(), names.len());
    let mut constraints = input_rows(&names, &input_ranges);
    constraints.extend(state_rows(&a, b, &dynamics, &state_ranges, &target));
    Ok(Model {
        variables: names.iter().cloned().chain(sizes).collect(),
        cost: free.chain(weights.into_iter().cycle().take(names.len())).collect(),
        constraints,
        parameters: vec![Group { name: "x0", values: x0 }],
        dynamics: Some(dynamics),
        ..Model::default()
    })
}

fn weight(field: &Field) -> Result<Number> {
    let weight = Some(values::number(field)?).filter(|weight| !weight.is_negative());
    weight.ok_or_else(|| fault(field, "a weight must not be negative"))
}

fn horizon(field: &Field, a: &Matrix, inputs: usize, states: &[Range]) -> Result<usize> {
    let value = values::number(field)?.reduced();
    if !value.is_integer() || !value.is_positive() {
        return Err(fault(field, "must be a whole number of steps, at least 1"));
    }
    let steps = to_f64(&value) as usize;
    let within = || {
        limits::check(steps, limits::HORIZON, "steps")?;
        limits::check(
            2 * steps * inputs,
            limits::VARIABLES,
            "variables, at two for each input and step",
        )?;
        let bounded = states.iter().filter(|range| **range != Range::default()).count();
        limits::check(
            steps * bounded,
            limits::ROWS,
            "rows, at one for each bounded state and step",
        )?;
        let growth = a.decades_of_growth();
        if growth * steps as f64 > limits::GROWTH {
            let (limit, most) = (limits::GROWTH, (limits::GROWTH / growth).floor());
            return Err(format!(
                "A is unstable, and over {steps} steps it magnifies a rounding error by more than \
                 the limit of 1e{limit}; the horizon can be at most {most}"
            ));
        }
        let entries = a.entries.numerators.iter().chain([&a.entries.denominator]);
        let digits = entries.map(BigInt::bits).max().unwrap_or(0) as usize * steps * 3 / 10;
        limits::check(
            digits,
            limits::POWER_DIGITS,
            "digits in A to that power; write A with fewer digits",
        )
    };
    within().map(|()| steps).map_err(|cause| fault(field, cause))
}

/// A constraint for each side of a range, so that a conflict can name the side.
fn sides(name: &str, terms: Terms, drift: Terms, range: &Range) -> Vec<Constraint> {
    let constraint = |relation: &str, bound: &Number, range: fn(Number) -> Range| Constraint {
        name: format!("{name} {relation} {}", show(to_f64(bound), 17)),
        terms: terms.clone(),
        drift: drift.clone(),
        range: range(bound.clone()),
    };
    match (&range.lower, &range.upper) {
        (Some(lower), Some(upper)) if lower == upper => {
            vec![constraint("=", lower, Range::exactly)]
        }
        (lower, upper) => {
            let lower = lower.iter().map(|bound| constraint(">=", bound, Range::at_least));
            lower.chain(upper.iter().map(|bound| constraint("<=", bound, Range::at_most))).collect()
        }
    }
}

fn input_rows(names: &[String], ranges: &[Range]) -> Vec<Constraint> {
    let (mut rows, one) = (Vec::new(), Number::one);
    let (mut uncapped, mut most) = (Terms::new(), Number::zero());
    for (input, (name, range)) in names.iter().zip(ranges.iter().cycle()).enumerate() {
        let size = names.len() + input;
        for (sign, text) in [(one(), ""), (-one(), "-")] {
            rows.push(Constraint {
                name: format!("{text}{name} <= |{name}|"),
                terms: vec![(input, sign), (size, -one())],
                drift: Terms::new(),
                range: Range::at_most(Number::zero()),
            });
        }
        if let (Some(lower), Some(upper)) = (&range.lower, &range.upper) {
            if upper.is_positive() && *lower == -upper {
                // One row does for both sides, and keeps the set bounded.
                let range = Range::at_most(upper.clone());
                rows.extend(sides(&format!("|{name}|"), vec![(size, one())], Terms::new(), &range));
                continue;
            }
            uncapped.push((size, one()));
            most += lower.abs().max(upper.abs());
        }
        rows.extend(sides(name, vec![(input, one())], Terms::new(), range));
    }
    if !uncapped.is_empty() {
        // It keeps the set bounded, and no inputs within their limits can reach it.
        let range = Range::at_most(&most + &most + one());
        rows.extend(sides("the sum of the sizes of the inputs", uncapped, Terms::new(), &range));
    }
    rows
}

fn state_rows(
    a: &Matrix,
    b: Matrix,
    dynamics: &Dynamics,
    ranges: &[Range],
    target: &[Number],
) -> Vec<Constraint> {
    let mut rows = Vec::new();
    // The effect of an input on the state 1, 2, ... steps later, and that of x0.
    let (mut responses, mut power) = (vec![b], a.clone());
    for step in 1..=dynamics.horizon {
        for (state, name) in dynamics.states.iter().enumerate() {
            let mut add = |name: String, range: &Range| {
                let terms = sparse(responses.iter().rev().flat_map(|response| response.row(state)));
                rows.extend(sides(&name, terms, sparse(power.row(state)), range));
            };
            if ranges[state] != Range::default() {
                add(format!("{name}[{step}]"), &ranges[state]);
            }
            if step == dynamics.horizon {
                add(format!("the target {name}[{step}]"), &Range::exactly(target[state].clone()));
            }
        }
        responses.push(a.times(&responses[step - 1]));
        power = a.times(&power);
    }
    rows
}
