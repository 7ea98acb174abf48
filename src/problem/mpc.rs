//! A control problem stage by stage.

use nalgebra::{DMatrix, DVector};
use num_traits::Zero;

use super::model::{Range, Value};
use super::number::{Number, to_f64};

/// A vector for each step: the reference, or the known disturbance.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// From step 0. The last row holds from there on, and rows past the horizon are for `simulate`.
    pub rows: Vec<Vec<Number>>,
    /// If the solver takes it at run time: where its first row starts among the parameters.
    pub parameter: Option<usize>,
}

impl Signal {
    /// The row that the file gives for this step.
    pub fn row(&self, step: usize) -> &[Number] {
        &self.rows[step.min(self.rows.len() - 1)]
    }

    /// Its entries at a step within the horizon.
    pub fn at(&self, step: usize) -> Vec<Value> {
        let row = self.row(step);
        let Some(first) = self.parameter else {
            return row.iter().cloned().map(Value::Fixed).collect();
        };
        let first = first + step.min(self.rows.len() - 1) * row.len();
        (first..first + row.len()).map(Value::Parameter).collect()
    }

    pub fn row_in_doubles(&self, step: usize) -> Vec<f64> {
        self.row(step).iter().map(to_f64).collect()
    }

    pub fn floats(&self, step: usize, parameters: &[Number]) -> Vec<f64> {
        self.at(step).iter().map(|value| to_f64(value.at(parameters))).collect()
    }
}

/// `f x[k+1] + g u[k] <= h`, at every step.
#[derive(Clone, Debug, PartialEq)]
pub struct Polytope {
    pub f: DMatrix<Number>,
    pub g: DMatrix<Number>,
    pub h: Vec<Number>,
}

/// The plant is `x[k+1] = a x[k] + b u[k] + e disturbance[k]`. With `v = x[k] - reference[k]`, a
/// step costs `vᵀ q v + uᵀ r u + weights · |u|`, and the last state `vᵀ q_final v`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mpc {
    pub states: Vec<String>,
    pub inputs: Vec<String>,
    pub horizon: usize,
    pub a: DMatrix<Number>,
    pub b: DMatrix<Number>,
    pub e: DMatrix<Number>,
    pub q: DMatrix<Number>,
    pub r: DMatrix<Number>,
    pub q_final: DMatrix<Number>,
    pub weights: Option<Vec<Number>>,
    /// The last state, where it is not free.
    pub target: Vec<Option<Number>>,
    pub input_limits: Vec<Range>,
    /// On `u[k] - u[k-1]`.
    pub rate_limits: Vec<Range>,
    /// From step 1 on.
    pub state_limits: Vec<Range>,
    /// For a state whose limits may be broken, the cost of a unit of that in a step.
    pub soft: Vec<Option<Number>>,
    pub polytope: Polytope,
    pub x0: Vec<Value>,
    /// The input before the first. It is empty unless there are rate limits.
    pub u_prev: Vec<Value>,
    pub reference: Signal,
    pub disturbance: Signal,
}

pub fn floats(matrix: &DMatrix<Number>) -> DMatrix<f64> {
    DMatrix::from_iterator(matrix.nrows(), matrix.ncols(), matrix.iter().map(to_f64))
}

impl Mpc {
    /// The name of each signal, and how many of its rows one solve sees.
    pub(super) fn signal_steps(&self) -> [(&'static str, usize); 2] {
        [("reference", self.horizon + 1), ("disturbance", self.horizon)]
    }

    pub(super) fn signal_mut(&mut self, name: &str) -> Option<&mut Signal> {
        match name {
            "reference" => Some(&mut self.reference),
            "disturbance" => Some(&mut self.disturbance),
            _ => None,
        }
    }

    /// Moves the signals among the parameters on to this step of a closed loop.
    pub fn advance_signals(&self, step: usize, parameters: &mut [f64]) {
        let signals = [&self.reference, &self.disturbance].into_iter().zip(self.signal_steps());
        for (signal, (_, steps)) in signals {
            let Some(first) = signal.parameter else { continue };
            let rows = (step..step + steps.min(signal.rows.len())).flat_map(|at| signal.row(at));
            parameters[first..].iter_mut().zip(rows).for_each(|(to, from)| *to = to_f64(from));
        }
    }
}

/// The places of the variables.
impl Mpc {
    pub fn input(&self, step: usize, input: usize) -> usize {
        step * self.inputs.len() + input
    }

    /// Only a problem with weights has sizes.
    pub fn size(&self, step: usize, input: usize) -> usize {
        self.input(self.horizon + step, input)
    }

    pub fn state(&self, step: usize, state: usize) -> usize {
        let first = self.size(if self.weights.is_some() { self.horizon } else { 0 }, 0);
        first + step * self.states.len() + state
    }

    /// Only a soft state has slacks, from step 1 on.
    pub fn slack(&self, step: usize, state: usize) -> usize {
        let count = self.soft.iter().flatten().count();
        let before = self.soft[..state].iter().flatten().count();
        self.state(self.horizon + 1, 0) + (step - 1) * count + before
    }

    /// How many rows define the states.
    pub fn dynamics_rows(&self) -> usize {
        (self.horizon + 1) * self.states.len()
    }
}

/// The plant in doubles.
impl Mpc {
    pub fn next(&self, state: &[f64], input: &[f64], disturbance: &[f64]) -> Vec<f64> {
        let parts = [(&self.a, state), (&self.b, input), (&self.e, disturbance)];
        let [own, driven, disturbed] =
            parts.map(|(matrix, vector)| floats(matrix) * DVector::from_column_slice(vector));
        (own + driven + disturbed).as_slice().to_vec()
    }

    /// What a step costs, from `state` to `next`, with the soft limits that it breaks.
    pub fn step_cost(&self, step: usize, state: &[f64], input: &[f64], next: &[f64]) -> f64 {
        let reference = DVector::from_vec(self.reference.row_in_doubles(step));
        let (error, u) =
            (DVector::from_row_slice(state) - reference, DVector::from_row_slice(input));
        let mut cost = error.dot(&(floats(&self.q) * &error)) + u.dot(&(floats(&self.r) * &u));
        for (weight, input) in self.weights.iter().flatten().zip(input) {
            cost += to_f64(weight) * input.abs();
        }
        for ((price, limits), value) in self.soft.iter().zip(&self.state_limits).zip(next) {
            let [lower, upper] = limits.in_doubles();
            cost +=
                price.as_ref().map_or(0.0, to_f64) * (lower - value).max(value - upper).max(0.0);
        }
        cost
    }

    /// Where a state should be at this step: its target, or else its reference if a cost follows it.
    pub fn goal(&self, step: usize, state: usize) -> Option<f64> {
        let is_followed =
            [&self.q, &self.q_final].iter().any(|cost| !cost[(state, state)].is_zero());
        let reference = is_followed.then(|| &self.reference.row(step)[state]);
        self.target[state].as_ref().or(reference).map(to_f64)
    }

    /// `x0`, and the state after each of these inputs.
    pub fn states_under(&self, inputs: &[&[f64]], parameters: &[Number]) -> Vec<Vec<f64>> {
        let x0: Vec<f64> = self.x0.iter().map(|value| to_f64(value.at(parameters))).collect();
        let mut states = vec![x0];
        for (step, input) in inputs.iter().enumerate() {
            let disturbance = self.disturbance.floats(step, parameters);
            states.push(self.next(&states[step], input, &disturbance));
        }
        states
    }
}
