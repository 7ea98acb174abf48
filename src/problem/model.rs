//! A problem as the user stated it, in exact numbers, whatever file it came from.

use nalgebra::{DMatrix, DVector};
use num_traits::{One, Zero};

use super::number::Number;
use super::plan::{Method, Shape};

/// Coefficients by index, each index at most once.
pub type Terms = Vec<(usize, Number)>;

/// `None` is infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range {
    pub lower: Option<Number>,
    pub upper: Option<Number>,
}

impl Range {
    pub fn at_most(upper: Number) -> Self {
        Self { lower: None, upper: Some(upper) }
    }

    pub fn at_least(lower: Number) -> Self {
        Self { lower: Some(lower), upper: None }
    }

    pub fn exactly(value: Number) -> Self {
        Self { lower: Some(value.clone()), upper: Some(value) }
    }
}

/// `terms · x + drift · p` lies in `range`, where `p` holds the run-time parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraint {
    /// How messages refer to it.
    pub name: String,
    pub terms: Terms,
    pub drift: Terms,
    pub range: Range,
}

/// Numbers that the generated solver takes at run time.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: &'static str,
    pub values: Vec<Number>,
}

/// The system `x' = a x + b u` that an MPC problem controls.
#[derive(Clone, Debug, PartialEq)]
pub struct Dynamics {
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub horizon: usize,
    pub target: Vec<f64>,
    pub weights: Vec<f64>,
    pub states: Vec<String>,
    pub inputs: Vec<String>,
}

impl Dynamics {
    pub fn next(&self, state: &[f64], input: &[f64]) -> Vec<f64> {
        let [state, input] = [state, input].map(DVector::from_column_slice);
        (&self.a * state + &self.b * input).as_slice().to_vec()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub name: String,
    pub maximize: bool,
    pub variables: Vec<String>,
    pub cost: Vec<Number>,
    pub constant: Number,
    /// Bounds on variables are among them.
    pub constraints: Vec<Constraint>,
    pub parameters: Vec<Group>,
    pub dynamics: Option<Dynamics>,
    pub epsilon: Option<f64>,
    pub method: Method,
    pub ensures: Vec<(String, String)>,
    pub omit: Vec<String>,
    /// What was odd in the file but has a settled meaning.
    pub warnings: Vec<String>,
}

impl Model {
    /// Adds a range for each variable.
    pub(super) fn add_bounds(&mut self, ranges: impl IntoIterator<Item = Range>) {
        for (index, (range, variable)) in ranges.into_iter().zip(&self.variables).enumerate() {
            if range != Range::default() {
                let (name, terms) =
                    (format!("the bound on {variable}"), vec![(index, Number::one())]);
                self.constraints.push(Constraint { name, terms, drift: Vec::new(), range });
            }
        }
    }

    /// The run-time parameters, end to end.
    pub fn parameter_values(&self) -> Vec<Number> {
        self.parameters.iter().flat_map(|group| group.values.clone()).collect()
    }

    /// Where a group starts among [`Self::parameter_values`].
    pub(super) fn parameter_start(&self, name: &str) -> Option<usize> {
        let position = self.parameters.iter().position(|group| group.name == name)?;
        Some(self.parameters[..position].iter().map(|group| group.values.len()).sum())
    }

    /// Gives a run-time parameter other values.
    pub fn set(&mut self, name: &str, values: Vec<Number>) -> Result<(), String> {
        let Some(group) = self.parameters.iter_mut().find(|group| group.name == name) else {
            return Err(match (name, &self.dynamics) {
                ("x0", _) => "only an `mpc:` problem has an x0".into(),
                (_, Some(_)) => format!("an `mpc:` problem takes x0 at run time, not {name}"),
                _ => format!("{name} is fixed; add `runtime: [{name}]` to the YAML file"),
            });
        };
        if values.len() != group.values.len() {
            let (needed, given) = (group.values.len(), values.len());
            return Err(format!("{name} needs {needed} numbers, not {given}"));
        }
        if name == "c" {
            self.cost.clone_from(&values);
        }
        group.values = values;
        Ok(())
    }

    pub fn shape(&self) -> Shape {
        self.dynamics.as_ref().map_or(Shape::Lp, |dynamics| Shape::Mpc {
            states: dynamics.states.len(),
            inputs: dynamics.inputs.len(),
            horizon: dynamics.horizon,
        })
    }
}

/// The entries of a dense row that are not zero.
pub fn sparse(row: impl IntoIterator<Item = Number>) -> Terms {
    row.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect()
}
