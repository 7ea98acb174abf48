//! What the MPS and LP readers share: variables and rows that appear one by one, by name.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use num_traits::Zero;

use crate::error::{Error, Result};
use crate::problem::convexity::{self, Curvature};
use crate::problem::limits;
use crate::problem::model::{Constraint, Model, Range};
use crate::problem::number::{Bound, Number};

/// In these formats a bound of `1e20` or more is infinite.
const INFINITE: i32 = 20;
const WARNINGS: usize = 10;

/// The cause of a fault, to which the reader adds the line.
pub type Outcome<T = ()> = std::result::Result<T, String>;

pub fn bound(text: &str) -> Outcome<Bound> {
    Bound::parse(text, INFINITE)
}

pub fn not_continuous(variable: &str, kind: &str) -> String {
    format!("the variable `{variable}` is {kind}; only continuous variables are supported")
}

/// A sum, refused if repeated fractions have made it longer than any number may be.
pub fn add(sum: &mut Number, value: Number) -> Outcome {
    *sum = if sum.is_zero() { value } else { &*sum + value };
    limits::check(sum.denom().bits() as usize / 10, limits::DIGITS, "digits in a number")
}

#[derive(Default)]
pub struct Builder {
    pub model: Model,
    /// One for each variable; they start at zero and have no upper bound.
    pub ranges: Vec<Range>,
    columns: HashMap<String, usize>,
    warnings: Vec<(usize, String)>,
    /// The upper triangle of the objective's second derivatives, and the line where they start.
    quadratic: BTreeMap<(usize, usize), Number>,
    quadratic_line: Option<usize>,
}

impl Builder {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.columns.get(name).copied()
    }

    /// The variable of this name, which is added if it is new.
    pub fn variable(&mut self, name: &str) -> Outcome<usize> {
        if let Some(index) = self.find(name) {
            return Ok(index);
        }
        let index = self.ranges.len();
        limits::check(index + 1, limits::VARIABLES, "variables")?;
        self.columns.insert(name.into(), index);
        self.model.variables.push(name.into());
        self.model.cost.push(Number::zero());
        self.ranges.push(Range::at_least(Number::zero()));
        Ok(index)
    }

    pub fn add_row(&mut self, row: Constraint) -> Outcome<usize> {
        let index = self.model.constraints.len();
        limits::check(index + 1, limits::ROWS, "rows")?;
        self.model.constraints.push(row);
        Ok(index)
    }

    /// Adds `value` times the product of two variables to the objective.
    pub fn add_product(&mut self, line: usize, [i, j]: [usize; 2], value: Number) -> Outcome {
        self.quadratic_line.get_or_insert(line);
        let derivative = if i == j { &value + &value } else { value };
        add(self.quadratic.entry((i.min(j), i.max(j))).or_default(), derivative)
    }

    pub fn warn(&mut self, line: usize, cause: String) {
        if self.warnings.len() < WARNINGS {
            self.warnings.push((line, cause));
        }
    }

    pub fn finish(mut self, path: &Path) -> Result<Model> {
        if self.ranges.is_empty() {
            return Err(Error::file(path, "the problem has no variables"));
        }
        let place = |(line, cause)| Error::at(path, line, cause).to_string();
        self.model.warnings = self.warnings.into_iter().map(place).collect();
        self.model.bounds = self.ranges;
        let entries = self.quadratic.into_iter().filter(|(_, value)| !value.is_zero());
        self.model.quadratic = entries.map(|((row, column), value)| (row, column, value)).collect();
        convexity::check(&self.model.quadratic, Curvature::needed_by(&self.model))
            .map_err(|cause| Error::at(path, self.quadratic_line.unwrap_or(1), cause))?;
        Ok(self.model)
    }
}
