//! A problem as the user stated it, in exact numbers, whatever file it came from.

use nalgebra::DMatrix;
use num_traits::{One, Zero};

use super::mpc::{Mpc, Signal};
use super::number::{Number, show, to_f64};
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

    pub fn in_doubles(&self) -> [f64; 2] {
        let lower = self.lower.as_ref().map_or(f64::NEG_INFINITY, to_f64);
        [lower, self.upper.as_ref().map_or(f64::INFINITY, to_f64)]
    }

    pub fn is_free(&self) -> bool {
        self.lower.is_none() && self.upper.is_none()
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

impl Constraint {
    pub fn new(name: impl Into<String>, terms: Terms, range: Range) -> Self {
        Self { name: name.into(), terms, drift: Terms::new(), range }
    }

    /// Adds `factor * value` to the left side.
    pub(super) fn add(&mut self, factor: Number, value: &Value) {
        match value {
            Value::Fixed(value) if value.is_zero() => {}
            Value::Fixed(value) => {
                let term = factor * value;
                let sides = self.range.lower.iter_mut().chain(&mut self.range.upper);
                sides.for_each(|side| *side -= &term);
            }
            Value::Parameter(index) => add_term(&mut self.drift, *index, factor),
        }
    }

    /// A constraint for each side, with its relation in its name, so that a conflict can name it.
    pub(super) fn sides(&self) -> Vec<Self> {
        let Range { lower, upper } = self.range.clone();
        let sides = if lower == upper {
            vec![("=", lower, self.range.clone())]
        } else {
            vec![
                (">=", lower.clone(), Range { lower, upper: None }),
                ("<=", upper.clone(), Range { lower: None, upper }),
            ]
        };
        let named = sides.into_iter().filter_map(|(relation, side, range)| {
            let name = format!("{} {relation} {}", self.name, show(to_f64(&side?), 17));
            Some(Self { name, range, ..self.clone() })
        });
        named.collect()
    }
}

/// Adds to terms that are sorted by index, and keeps them so.
pub(super) fn add_term(terms: &mut Terms, index: usize, value: Number) {
    match terms.binary_search_by_key(&index, |(index, _)| *index) {
        Ok(place) => terms[place].1 += value,
        Err(place) => terms.insert(place, (index, value)),
    }
}

/// Numbers that the generated solver takes at run time.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: &'static str,
    pub values: Vec<Number>,
}

/// A number that is fixed, or that the solver takes at run time.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Fixed(Number),
    /// Its place among [`Model::parameter_values`].
    Parameter(usize),
}

impl Value {
    pub fn in_doubles(&self, parameters: &[f64]) -> f64 {
        match self {
            Self::Fixed(value) => to_f64(value),
            Self::Parameter(index) => parameters[*index],
        }
    }

    pub fn at<'a>(&'a self, parameters: &'a [Number]) -> &'a Number {
        match self {
            Self::Fixed(value) => value,
            Self::Parameter(index) => &parameters[*index],
        }
    }
}

/// The upper triangle of a symmetric matrix as row, column and value: sorted, and without zeros.
pub type Triangle = Vec<(usize, usize, Number)>;

/// The objective is `½ (x - centre)ᵀ quadratic (x - centre) + cost · x + constant`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub name: String,
    pub maximize: bool,
    pub variables: Vec<String>,
    pub cost: Vec<Number>,
    pub constant: Number,
    /// Positive semidefinite up to rounding, or negative if the objective is maximised.
    pub quadratic: Triangle,
    /// By variable, and zero for those left out. It holds the reference of an MPC problem.
    pub centre: Vec<(usize, Value)>,
    pub constraints: Vec<Constraint>,
    /// One for each variable.
    pub bounds: Vec<Range>,
    pub parameters: Vec<Group>,
    /// The same problem stage by stage, if it is one of control.
    pub mpc: Option<Mpc>,
    pub epsilon: Option<f64>,
    pub method: Method,
    pub ensures: Vec<(String, String)>,
    pub omit: Vec<String>,
    /// What was odd in the file but has a settled meaning.
    pub warnings: Vec<String>,
}

impl Model {
    /// The constraints, and then the bounds as constraints of one term.
    pub fn rows(&self) -> Vec<Constraint> {
        let mut rows = self.constraints.clone();
        for (index, (range, variable)) in self.bounds.iter().zip(&self.variables).enumerate() {
            let bound = Constraint::new(variable, vec![(index, Number::one())], range.clone());
            if self.mpc.is_some() {
                rows.extend(bound.sides());
            } else if !range.is_free() {
                rows.push(Constraint { name: format!("the bound on {variable}"), ..bound });
            }
        }
        rows
    }

    /// Adds a group of run-time parameters with these defaults.
    pub(super) fn add_parameters(&mut self, name: &'static str, values: Vec<Number>) -> Vec<Value> {
        let first: usize = self.parameters.iter().map(|group| group.values.len()).sum();
        let places = (first..first + values.len()).map(Value::Parameter).collect();
        self.parameters.push(Group { name, values });
        places
    }

    /// Lets the solver take a signal's rows for this many steps at run time.
    pub(super) fn add_signal(&mut self, name: &'static str, signal: &mut Signal, steps: usize) {
        self.add_parameters(name, signal.rows[..steps.min(signal.rows.len())].concat());
        signal.parameter = self.parameter_start(name);
    }

    /// Lets the solver take at run time each signal that changes from step to step, as a closed
    /// loop needs. It returns those that were fixed.
    pub fn free_signals(&mut self) -> Vec<&'static str> {
        let (Some(mut mpc), mut freed) = (self.mpc.clone(), Vec::new()) else { return Vec::new() };
        for (name, steps) in mpc.signal_steps() {
            let signal = mpc.signal_mut(name);
            if let Some(signal) = signal.filter(|it| it.parameter.is_none() && it.rows.len() > 1) {
                self.add_signal(name, signal, steps);
                freed.push(name);
            }
        }
        if !freed.is_empty() {
            *self = mpc.expand(std::mem::take(self));
        }
        freed
    }

    /// The run-time parameters, end to end.
    pub fn parameter_values(&self) -> Vec<Number> {
        self.parameters.iter().flat_map(|group| group.values.clone()).collect()
    }

    /// Where a group starts among [`Self::parameter_values`].
    pub fn parameter_start(&self, name: &str) -> Option<usize> {
        let position = self.parameters.iter().position(|group| group.name == name)?;
        Some(self.parameters[..position].iter().map(|group| group.values.len()).sum())
    }

    /// Gives a run-time parameter other values. One row of a signal stands for all its steps.
    pub fn set(&mut self, name: &str, mut values: Vec<Number>) -> Result<(), String> {
        let Some(group) = self.parameters.iter_mut().find(|group| group.name == name) else {
            return Err(match (name, &self.mpc) {
                ("x0", None) => "only an `mpc:` problem has an x0".into(),
                ("u_prev" | "reference" | "disturbance", None) => {
                    format!("only an `mpc:` problem has a {name}")
                }
                ("u_prev", _) => "only a problem with `du_min` or `du_max` has a u_prev".into(),
                ("b" | "b_eq" | "c", Some(_)) => {
                    format!("an `mpc:` problem takes x0 at run time, not {name}")
                }
                _ => format!("{name} is fixed; add `runtime: [{name}]` to the YAML file"),
            });
        };
        if let Some(signal) = self.mpc.as_mut().and_then(|mpc| mpc.signal_mut(name)) {
            let width = signal.row(0).len();
            if values.len() == width {
                values = values.iter().cycle().take(group.values.len()).cloned().collect();
            }
            if values.len() == group.values.len() {
                signal.rows = values.chunks(width).map(<[Number]>::to_vec).collect();
            }
        }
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
        self.mpc.as_ref().map_or(Shape::Lp, |mpc| Shape::Mpc {
            states: mpc.states.len(),
            inputs: mpc.inputs.len(),
            horizon: mpc.horizon,
        })
    }
}

/// The entries of a dense row that are not zero.
pub fn sparse(row: impl IntoIterator<Item = Number>) -> Terms {
    row.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect()
}

pub fn triangle(symmetric: &DMatrix<Number>) -> Triangle {
    let size = symmetric.nrows();
    let places = (0..size).flat_map(|row| (row..size).map(move |column| (row, column)));
    let used = places.filter(|place| !symmetric[*place].is_zero());
    used.map(|(row, column)| (row, column, symmetric[(row, column)].clone())).collect()
}
