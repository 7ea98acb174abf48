//! A linear program reduced for the paper's method, in doubles.

use nalgebra::{DMatrix, DVector};

/// `constant + linear * p`, where `p` holds the run-time parameters.
/// `linear` has no columns when the data is fixed.
#[derive(Clone, Debug, PartialEq)]
pub struct Affine {
    pub constant: DVector<f64>,
    pub linear: DMatrix<f64>,
}

impl Affine {
    pub fn at(&self, parameters: &DVector<f64>) -> DVector<f64> {
        &self.constant + &self.linear * parameters
    }
}

/// A group of numbers that the caller gives at run time: `x0`, `b` or `c`.
/// `p` is these groups end to end.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    pub default: Vec<f64>,
}

/// A centred point of the path, for the default parameters. The solver checks it.
#[derive(Clone, Debug, PartialEq)]
pub struct Start {
    pub x: DVector<f64>,
    pub t: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// The search's long steps, and the short steps if those fail and the problem is small.
    #[default]
    Long,
    /// The paper's short steps. The search lends them multipliers for the check.
    Short,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Lp,
    /// The first `inputs * horizon` user variables are the inputs, step by step.
    Mpc { states: usize, inputs: usize, horizon: usize },
}

/// Minimise `c·y` subject to `a y <= b`. With the default parameters that set is bounded and has
/// an interior, `a` has full column rank, `c` is not zero, and there is at least one column.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub parameters: Vec<Parameter>,
    pub a: DMatrix<f64>,
    pub b: Affine,
    pub c: Affine,
    /// The last rows of `a` that only bound the set.
    pub box_rows: usize,
    pub epsilon: f64,
    pub start: Start,
    /// The names of the user's variables, which are `offset + basis * y`.
    pub variables: Vec<String>,
    pub offset: Affine,
    pub basis: DMatrix<f64>,
    /// The best objective for the default parameters.
    pub optimum: f64,
}

impl Plan {
    /// The default parameters, end to end.
    pub fn defaults(&self) -> DVector<f64> {
        self.parameters.iter().flat_map(|group| group.default.clone()).collect::<Vec<_>>().into()
    }
}
