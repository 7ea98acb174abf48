//! A model's constraints as rows of integers, each `<=` or `=`.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::exact::{Sparse, Vector, common_denominator, times};
use super::model::{Constraint, Model, Terms};
use super::number::Number;

/// `terms · x + drift · (p - p0) <= rhs`, where `p0` holds the parameters' default values.
#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Sparse,
    pub drift: Sparse,
    pub rhs: BigInt,
    pub equality: bool,
    /// What the user's numbers were multiplied by. It is negative for a lower bound.
    pub unit: BigInt,
    /// Its place in [`Model::rows`], unless it was added here.
    pub source: Option<usize>,
}

impl Row {
    pub fn new(terms: Sparse, rhs: BigInt) -> Self {
        Self { terms, drift: Vec::new(), rhs, equality: false, unit: BigInt::one(), source: None }
    }

    /// The slack at a point, times the point's denominator.
    pub fn slack(&self, point: &Vector) -> BigInt {
        &self.rhs * &point.denominator - point.dot(&self.terms)
    }

    /// The right side when every parameter is zero.
    pub fn rhs_at_zero(&self, defaults: &Vector) -> Number {
        let top = &self.rhs * &defaults.denominator + defaults.dot(&self.drift);
        Number::new_raw(top, defaults.denominator.clone())
    }

    /// The same row with every number multiplied by `2^bits`.
    pub fn shift(&mut self, bits: u32) {
        let coefficients = self.terms.iter_mut().chain(&mut self.drift).map(|(_, value)| value);
        coefficients.chain([&mut self.rhs, &mut self.unit]).for_each(|value| *value <<= bits);
    }
}

/// Minimise `cost · x` subject to the rows.
#[derive(Clone, Debug)]
pub struct System {
    pub rows: Vec<Row>,
    pub cost: Vector,
    pub defaults: Vector,
}

impl System {
    pub fn new(model: &Model) -> Self {
        let defaults = Vector::new(&model.parameter_values());
        let mut rows = Vec::new();
        for (source, constraint) in model.rows().iter().enumerate() {
            let (lower, upper) = (&constraint.range.lower, &constraint.range.upper);
            let equality = lower == upper;
            let sides = [(upper.as_ref(), 1), (lower.as_ref().filter(|_| !equality), -1)];
            for (bound, sign) in sides {
                if let Some(bound) = bound {
                    let row = side(constraint, bound, sign, &defaults);
                    rows.push(Row { equality, source: Some(source), ..row });
                }
            }
        }
        let mut cost = Vector::new(&model.cost);
        if model.maximize {
            cost.numerators.iter_mut().for_each(|value| *value = -&*value);
        }
        Self { rows, cost, defaults }
    }

    pub fn variables(&self) -> usize {
        self.cost.numerators.len()
    }

    /// The numerators of the cost that are not zero.
    pub fn cost_terms(&self) -> Sparse {
        self.cost.numerators.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect()
    }
}

fn side(constraint: &Constraint, bound: &Number, sign: i32, defaults: &Vector) -> Row {
    let numbers = constraint.terms.iter().chain(&constraint.drift).map(|(_, value)| value);
    let mut unit = common_denominator(numbers.chain([bound])) * sign;
    if !constraint.drift.is_empty() {
        unit *= &defaults.denominator;
    }
    let integers = |terms: &Terms| -> Sparse {
        let used = terms.iter().filter(|(_, value)| !value.is_zero());
        used.map(|(index, value)| (*index, times(value, &unit))).collect()
    };
    let (terms, drift) = (integers(&constraint.terms), integers(&constraint.drift));
    let rhs = times(bound, &unit) - defaults.dot(&drift) / &defaults.denominator;
    Row { terms, drift, rhs, equality: false, unit, source: None }
}
