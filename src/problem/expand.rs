//! A control problem as sparse rows, with the states as variables.
//!
//! The variables are the inputs step by step; their sizes, if those have a cost; the states from
//! step 0 to the horizon; and a slack for each soft limit from step 1 on. The first rows define
//! the states, one each and in their order.

use nalgebra::DMatrix;
use num_traits::{One, Signed, Zero};

use super::model::{Constraint, Model, Range, Terms, Value, sparse, triangle};
use super::mpc::Mpc;
use super::number::Number;

/// A row of a matrix as terms in the variables from `first` on.
fn row_terms(matrix: &DMatrix<Number>, row: usize, first: usize) -> Terms {
    let terms = sparse(matrix.row(row).iter().cloned());
    terms.into_iter().map(|(column, value)| (first + column, value)).collect()
}

impl Mpc {
    /// Gives a model that has this problem's parameters its variables, cost and rows.
    pub(super) fn expand(self, mut model: Model) -> Model {
        (model.variables, model.cost, model.bounds) = Default::default();
        (model.quadratic, model.centre) = Default::default();
        self.add_variables(&mut model);
        self.add_quadratic(&mut model);
        model.constraints = self.dynamics();
        for step in 0..self.horizon {
            model.constraints.extend(self.size_rows(step));
            model.constraints.extend(self.stage_rows(step));
        }
        model.constraints.extend(self.target_rows());
        Model { mpc: Some(self), ..model }
    }

    fn add_variables(&self, model: &mut Model) {
        for step in 0..self.horizon {
            for (name, limits) in self.inputs.iter().zip(&self.input_limits) {
                add_variable(model, format!("{name}[{step}]"), Number::zero(), limits.clone());
            }
        }
        for step in 0..self.horizon {
            for (input, weight) in self.weights.iter().flatten().enumerate() {
                let Range { lower, upper } = &self.input_limits[input];
                let most = lower.as_ref().zip(upper.as_ref()).map(|(a, b)| a.abs().max(b.abs()));
                let range = Range { lower: Some(Number::zero()), upper: most };
                let name = format!("|{}[{step}]|", self.inputs[input]);
                add_variable(model, name, weight.clone(), range);
            }
        }
        for step in 0..=self.horizon {
            for (state, name) in self.states.iter().enumerate() {
                let is_hard = step > 0 && self.soft[state].is_none();
                let range =
                    if is_hard { self.state_limits[state].clone() } else { Range::default() };
                add_variable(model, format!("{name}[{step}]"), Number::zero(), range);
            }
        }
        for step in 1..=self.horizon {
            for (name, cost) in self.states.iter().zip(&self.soft) {
                let Some(cost) = cost else { continue };
                let name = format!("the excess of {name}[{step}]");
                add_variable(model, name, cost.clone(), Range::at_least(Number::zero()));
            }
        }
    }

    fn add_quadratic(&self, model: &mut Model) {
        let [r, q, q_final] =
            [&self.r, &self.q, &self.q_final].map(|cost| triangle(&(cost + cost)));
        let inputs = (0..self.horizon).map(|step| (self.input(step, 0), &r));
        let states = (0..self.horizon).map(|step| (self.state(step, 0), &q));
        for (first, block) in inputs.chain(states).chain([(self.state(self.horizon, 0), &q_final)])
        {
            let moved = block.iter().map(|(i, j, value)| (first + i, first + j, value.clone()));
            model.quadratic.extend(moved);
        }
        for step in 0..=self.horizon {
            let entries = (self.state(step, 0)..).zip(self.reference.at(step));
            model
                .centre
                .extend(entries.filter(|(_, value)| *value != Value::Fixed(Number::zero())));
        }
    }

    fn dynamics(&self) -> Vec<Constraint> {
        let (zero, mut rows) = (Range::exactly(Number::zero()), Vec::new());
        for (state, name) in self.states.iter().enumerate() {
            let terms = vec![(self.state(0, state), Number::one())];
            let mut row = Constraint::new(format!("{name}[0] = x0"), terms, zero.clone());
            row.add(-Number::one(), &self.x0[state]);
            rows.push(row);
        }
        let [a, b, e] = [&self.a, &self.b, &self.e].map(|matrix| matrix.map(|value| -value));
        for step in 0..self.horizon {
            let disturbance = self.disturbance.at(step);
            for (state, name) in self.states.iter().enumerate() {
                let mut terms = row_terms(&b, state, self.input(step, 0));
                terms.extend(row_terms(&a, state, self.state(step, 0)));
                terms.push((self.state(step + 1, state), Number::one()));
                let name = format!("the dynamics of {name}[{}]", step + 1);
                let mut row = Constraint::new(name, terms, zero.clone());
                for (column, factor) in row_terms(&e, state, 0) {
                    row.add(factor, &disturbance[column]);
                }
                rows.push(row);
            }
        }
        rows
    }

    /// `-|u| <= u <= |u|`, input by input.
    pub(super) fn size_rows(&self, step: usize) -> Vec<Constraint> {
        let mut rows = Vec::new();
        for (input, name) in self.inputs.iter().enumerate().filter(|_| self.weights.is_some()) {
            for (sign, text) in [(Number::one(), ""), (-Number::one(), "-")] {
                rows.push(Constraint::new(
                    format!("{text}{name}[{step}] <= |{name}[{step}]|"),
                    vec![(self.input(step, input), sign), (self.size(step, input), -Number::one())],
                    Range::at_most(Number::zero()),
                ));
            }
        }
        rows
    }

    /// The rate limits, soft limits and polytope, for an input and the state that it leads to.
    pub(super) fn stage_rows(&self, step: usize) -> Vec<Constraint> {
        let mut rows = Vec::new();
        for (input, limits) in self.rate_limits.iter().enumerate() {
            if limits.is_free() {
                continue;
            }
            let name = format!("the rate limit on {}[{step}]", self.inputs[input]);
            let terms = vec![(self.input(step, input), Number::one())];
            let mut row = Constraint::new(name, terms, limits.clone());
            match step {
                0 => row.add(-Number::one(), &self.u_prev[input]),
                _ => row.terms.insert(0, (self.input(step - 1, input), -Number::one())),
            }
            rows.push(row);
        }
        for state in (0..self.states.len()).filter(|state| self.soft[*state].is_some()) {
            let Range { lower, upper } = self.state_limits[state].clone();
            let below = lower.map(|lower| (Number::one(), Range::at_least(lower)));
            let above = upper.map(|upper| (-Number::one(), Range::at_most(upper)));
            for (sign, range) in below.into_iter().chain(above) {
                let name = format!("the soft limit {}[{}]", self.states[state], step + 1);
                let (own, slack) = (self.state(step + 1, state), self.slack(step + 1, state));
                let terms = vec![(own, Number::one()), (slack, sign)];
                rows.extend(Constraint::new(name, terms, range).sides());
            }
        }
        for (row, side) in self.polytope.h.iter().enumerate() {
            let mut terms = row_terms(&self.polytope.g, row, self.input(step, 0));
            terms.extend(row_terms(&self.polytope.f, row, self.state(step + 1, 0)));
            let name = format!("row {} of constraints at step {step}", row + 1);
            rows.push(Constraint::new(name, terms, Range::at_most(side.clone())));
        }
        rows
    }

    pub(super) fn target_row(&self, state: usize) -> Option<Constraint> {
        let name = format!("the target {}[{}]", self.states[state], self.horizon);
        let terms = vec![(self.state(self.horizon, state), Number::one())];
        Constraint::new(name, terms, Range::exactly(self.target[state].clone()?)).sides().pop()
    }

    fn target_rows(&self) -> impl Iterator<Item = Constraint> {
        (0..self.states.len()).filter_map(|state| self.target_row(state))
    }
}

fn add_variable(model: &mut Model, name: String, cost: Number, range: Range) {
    model.variables.push(name);
    model.cost.push(cost);
    model.bounds.push(range);
}
