//! The user's own problem in the nearest doubles: all that a solver's checker reads.
//!
//! Nothing is eliminated, scaled or added. The units, the squares and the stages only advise.

mod rows;
mod squares;
mod stages;
mod units;

use std::collections::HashMap;

use super::model::{Model, Value};
use super::number::to_f64;
use super::plan::{Method, Parameter, Shape};
pub use rows::{Limit, OPEN, Row};
pub use squares::Quadratic;
pub use stages::Stages;

pub(super) const DEFAULT_EPSILON: f64 = 1e-6;
/// With no epsilon and no exact optimum to choose one from, the gap may be this share of a large
/// objective.
const LINEAR_SHARE: f64 = 1e-12;
const QUADRATIC_SHARE: f64 = 1e-10;

/// A point has the unknowns, then the parameters, then the constants as its coordinates. A level
/// is a coordinate or, after those, a row. The cost is minimised.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Design {
    /// The user's text, not yet an identifier.
    pub name: String,
    pub shape: Shape,
    pub method: Method,
    /// The objective is the opposite of the cost.
    pub maximize: bool,
    pub parameters: Vec<Parameter>,
    /// The names of the first unknowns, which are the ones that the solver returns.
    pub variables: Vec<String>,
    pub unknowns: usize,
    /// The last is the constant of the cost.
    pub constants: Vec<f64>,
    /// The dynamics come last, each row defining one state, from `first_state` on.
    pub rows: Vec<Row>,
    pub dynamics: usize,
    pub first_state: usize,
    /// One for each level.
    pub limits: Vec<Limit>,
    /// For each unknown, the coordinate that is its linear cost.
    pub prices: Vec<usize>,
    pub quadratic: Option<Quadratic>,
    /// The typical size of each level.
    pub units: Vec<f64>,
    /// Only if Riccati's recursion suits the problem.
    pub stages: Option<Stages>,
    /// The gap to certify, or `relative` times the objective if that is more.
    pub epsilon: f64,
    pub relative: f64,
    /// The user's own postconditions of the solver, as label and ACSL formula.
    pub ensures: Vec<(String, String)>,
    /// Lemma applications to leave out of the proof, as `function.lemma`.
    pub omit: Vec<String>,
}

/// Gives each constant one coordinate.
struct Constants {
    first: usize,
    values: Vec<f64>,
    places: HashMap<u64, usize>,
}

impl Constants {
    fn place(&mut self, value: f64) -> usize {
        let value = value + 0.0;
        *self.places.entry(value.to_bits()).or_insert_with(|| {
            self.values.push(value);
            self.first + self.values.len() - 1
        })
    }
}

impl Design {
    /// `model` is as it was read, with its states.
    pub fn new(model: &Model) -> Result<Self, String> {
        let unknowns = model.variables.len();
        let parameters: Vec<Parameter> = (model.parameters.iter())
            .map(|group| Parameter {
                name: group.name,
                default: group.values.iter().map(to_f64).collect(),
            })
            .collect();
        let first = unknowns + parameters.iter().map(|group| group.default.len()).sum::<usize>();
        let mut constants = Constants { first, values: Vec::new(), places: HashMap::new() };
        let sense = if model.maximize { -1.0 } else { 1.0 };
        let prices = match model.parameter_start("c") {
            Some(start) => (unknowns + start..2 * unknowns + start).collect(),
            None => model.cost.iter().map(|cost| constants.place(sense * to_f64(cost))).collect(),
        };
        let quadratic = (!model.quadratic.is_empty())
            .then(|| Quadratic::new(model, sense, centres(model, &mut constants)));
        constants.values.push(sense * to_f64(&model.constant));

        let (first_state, dynamics) =
            model.mpc.as_ref().map_or((unknowns, 0), |mpc| (mpc.state(0, 0), mpc.dynamics_rows()));
        let share = if quadratic.is_some() { QUADRATIC_SHARE } else { LINEAR_SHARE };
        let mut design = Self {
            name: model.name.clone(),
            shape: model.shape(),
            method: model.method,
            maximize: model.maximize,
            parameters,
            variables: model.variables[..first_state].to_vec(),
            unknowns,
            constants: constants.values,
            dynamics,
            first_state,
            prices,
            quadratic,
            epsilon: model.epsilon.unwrap_or(DEFAULT_EPSILON),
            relative: if model.epsilon.is_some() { 0.0 } else { share },
            ensures: model.ensures.clone(),
            omit: model.omit.clone(),
            ..Self::default()
        };
        let sorted = rows::Sorted::new(model);
        (design.rows, design.limits) = sorted.levels(model, design.width());
        design.check_range()?;
        design.units = units::of(&design);
        rows::set_tolerances(&mut design, model);
        design.stages = Stages::new(model, &design, &sorted);
        Ok(design)
    }

    /// The same, with an epsilon that was chosen from the exact optimum.
    pub(super) fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, relative: 0.0, ..self }
    }

    /// The gap that counts as solved at this objective.
    pub fn epsilon_at(&self, objective: f64) -> f64 {
        self.epsilon.max(self.relative * objective.abs())
    }

    /// The default parameters, end to end.
    pub fn defaults(&self) -> Vec<f64> {
        self.parameters.iter().flat_map(|group| group.default.clone()).collect()
    }

    /// The coordinates of a point.
    pub fn width(&self) -> usize {
        let given: usize = self.parameters.iter().map(|group| group.default.len()).sum();
        self.unknowns + given + self.constants.len()
    }

    fn check_range(&self) -> Result<(), String> {
        let entries = self.rows.iter().flatten().map(|(_, value)| *value);
        let terms = self.quadratic.iter().flat_map(|cost| &cost.terms).map(|term| term.2);
        let binding = self.limits.iter().flat_map(|it| [it.lowest.max(0.0), it.highest.min(0.0)]);
        let mut numbers = entries.chain(terms).chain(binding).chain(self.constants.clone());
        if numbers.all(|number| number.abs() < OPEN) {
            return Ok(());
        }
        Err("it has a number beyond 1e150, which the solver cannot multiply; scale the problem"
            .into())
    }
}

/// For each unknown, the coordinate about which its quadratic cost is taken.
fn centres(model: &Model, constants: &mut Constants) -> Vec<usize> {
    let unknowns = model.variables.len();
    let mut centres = vec![constants.place(0.0); unknowns];
    for (variable, value) in &model.centre {
        centres[*variable] = match value {
            Value::Fixed(value) => constants.place(to_f64(value)),
            Value::Parameter(index) => unknowns + index,
        };
    }
    centres
}
