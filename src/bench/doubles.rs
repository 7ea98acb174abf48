//! A problem in doubles, as other solvers take it: minimised, with its parameters put in.

use serde::Serialize;

use crate::problem::number::to_f64;
use crate::problem::{Model, Mpc};

/// Row, column and value.
type Entries = Vec<(usize, usize, f64)>;

/// Minimise `½ xᵀP x + cost · x + constant`. JSON has `null` for an infinite limit.
#[derive(Serialize)]
pub struct Qp {
    /// The upper triangle of `P`.
    squares: Entries,
    entries: Entries,
    bounds: Vec<[f64; 2]>,
    /// For MPC, the variables that the first rows define, and all variables stage by stage.
    states: Vec<usize>,
    order: Vec<usize>,
    instances: Vec<Instance>,
}

#[derive(Serialize)]
struct Instance {
    cost: Vec<f64>,
    constant: f64,
    sides: Vec<[f64; 2]>,
}

/// What the model's objective is multiplied by to be minimised.
pub fn sign(model: &Model) -> f64 {
    if model.maximize { -1.0 } else { 1.0 }
}

pub fn defaults(model: &Model) -> Vec<f64> {
    model.parameter_values().iter().map(to_f64).collect()
}

impl Qp {
    /// It has an instance for each call's parameters.
    pub fn new(model: &Model, calls: &[Vec<f64>]) -> Self {
        let squares = model.quadratic.iter().map(|(i, j, it)| (*i, *j, sign(model) * to_f64(it)));
        let squares: Entries = squares.collect();
        let entries = model.constraints.iter().enumerate().flat_map(|(row, constraint)| {
            constraint.terms.iter().map(move |(column, value)| (row, *column, to_f64(value)))
        });
        let mpc = model.mpc.as_ref();
        let states = mpc.map_or(0..0, |mpc| mpc.state(0, 0)..mpc.state(mpc.horizon + 1, 0));
        Self {
            entries: entries.collect(),
            bounds: model.bounds.iter().map(|range| range.in_doubles()).collect(),
            states: states.collect(),
            order: mpc.map(stage_order).unwrap_or_default(),
            instances: calls.iter().map(|call| Instance::new(model, &squares, call)).collect(),
            squares,
        }
    }

    /// Of the first instance.
    pub fn objective(&self, x: &[f64]) -> f64 {
        let Instance { cost, constant, .. } = &self.instances[0];
        let halves = self
            .squares
            .iter()
            .map(|&(i, j, it)| it * x[i] * x[j] * if i == j { 0.5 } else { 1.0 });
        halves.chain(cost.iter().zip(x).map(|(cost, x)| cost * x)).sum::<f64>() + constant
    }

    /// The most by which a limit of the first instance is broken, against its largest term or 1.
    pub fn violation(&self, x: &[f64]) -> f64 {
        let mut rows = vec![(0.0, 1.0); self.instances[0].sides.len()];
        for &(row, column, value) in &self.entries {
            let (term, (sum, size)) = (value * x[column], rows[row]);
            rows[row] = (sum + term, term.abs().max(size));
        }
        let values = rows.into_iter().chain(x.iter().map(|x| (*x, x.abs().max(1.0))));
        let pairs = values.zip(self.instances[0].sides.iter().chain(&self.bounds));
        pairs.fold(0.0, |most, ((sum, size), [low, high])| {
            most.max((low - sum).max(sum - high) / size)
        })
    }
}

impl Instance {
    fn new(model: &Model, squares: &Entries, parameters: &[f64]) -> Self {
        let mut cost: Vec<f64> = match model.parameter_start("c") {
            Some(first) => parameters[first..][..model.cost.len()].to_vec(),
            None => model.cost.iter().map(to_f64).collect(),
        };
        cost.iter_mut().for_each(|cost| *cost *= sign(model));
        let (mut constant, mut centre) =
            (sign(model) * to_f64(&model.constant), vec![0.0; cost.len()]);
        model
            .centre
            .iter()
            .for_each(|(index, value)| centre[*index] = value.in_doubles(parameters));
        for &(i, j, value) in squares {
            let value = if i == j { value / 2.0 } else { value };
            cost[i] -= value * centre[j];
            cost[j] -= value * centre[i];
            constant += value * centre[i] * centre[j];
        }
        let sides = model.constraints.iter().map(|row| {
            let drift: f64 =
                row.drift.iter().map(|(at, rate)| to_f64(rate) * parameters[*at]).sum();
            row.range.in_doubles().map(|side| side - drift)
        });
        Self { cost, constant, sides: sides.collect() }
    }
}

fn stage_order(mpc: &Mpc) -> Vec<usize> {
    let mut order = Vec::new();
    for step in 0..=mpc.horizon {
        order.extend(mpc.state(step, 0)..mpc.state(step + 1, 0));
        if step > 0 {
            order.extend(mpc.slack(step, 0)..mpc.slack(step + 1, 0));
        }
        if step < mpc.horizon {
            order.extend(mpc.input(step, 0)..mpc.input(step + 1, 0));
            order.extend(
                (mpc.size(step, 0)..mpc.size(step + 1, 0)).filter(|_| mpc.weights.is_some()),
            );
        }
    }
    order
}
