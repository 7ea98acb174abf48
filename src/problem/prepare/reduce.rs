//! Writes the problem in a space's coordinates. Each number is computed exactly and rounded once,
//! so what is zero is exactly zero.

use nalgebra::{DMatrix, DVector};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Region;
use super::space::Space;
use crate::problem::exact::{Sparse, Sum, Vector};
use crate::problem::model::Model;
use crate::problem::number::{log2, quotient};
use crate::problem::plan::Affine;
use crate::problem::system::Row;

/// A row keeps the user's units if its size is within this many powers of two of 1.
const KEPT_SCALE: i64 = 10;
/// The fields of the same names in a plan, and a point inside.
pub struct Reduced {
    pub a: DMatrix<f64>,
    pub b: Affine,
    pub c: Affine,
    pub box_rows: usize,
    pub offset: Affine,
    pub basis: DMatrix<f64>,
    pub inside: DVector<f64>,
}

impl Reduced {
    /// Coordinates that few rows involve go first, which keeps the solver's factors sparse.
    fn sparsest_first(self) -> Self {
        let mut order: Vec<usize> = (0..self.a.ncols()).collect();
        if order.len() > 2 {
            order.sort_by_cached_key(|&j| self.a.column(j).iter().filter(|&&x| x != 0.0).count());
        }
        let (constant, linear) = (&self.c.constant, &self.c.linear);
        Self {
            a: self.a.select_columns(&order),
            c: Affine {
                constant: constant.select_rows(&order),
                linear: linear.select_rows(&order),
            },
            basis: self.basis.select_columns(&order),
            inside: self.inside.select_rows(&order),
            ..self
        }
    }
}

/// `a · y <= constant + linear · p`.
#[derive(Clone)]
struct Line {
    a: Vec<f64>,
    constant: f64,
    linear: Vec<f64>,
}

/// Vectors by the entries that are not zero, to multiply a row with all of them at once.
struct Columns<'a> {
    count: usize,
    by_variable: Vec<Vec<(usize, &'a BigInt)>>,
}

impl<'a> Columns<'a> {
    fn new(vectors: impl ExactSizeIterator<Item = &'a Vector>, variables: usize) -> Self {
        let mut columns = Self { count: vectors.len(), by_variable: vec![Vec::new(); variables] };
        for (column, vector) in vectors.enumerate() {
            for (index, value) in vector.numerators.iter().enumerate().filter(|(_, v)| !v.is_zero())
            {
                columns.by_variable[index].push((column, value));
            }
        }
        columns
    }

    fn dot(&self, terms: &Sparse) -> Vec<BigInt> {
        let mut sums = vec![Sum::default(); self.count];
        for (index, coefficient) in terms {
            for &(column, value) in &self.by_variable[*index] {
                sums[column].add_product(coefficient, value);
            }
        }
        sums.iter().map(Sum::total).collect()
    }
}

struct Substitution<'a> {
    space: &'a Space,
    defaults: &'a Vector,
    axes: Columns<'a>,
    drifts: Columns<'a>,
}

impl Substitution<'_> {
    fn coefficients(&self, sums: &[BigInt], unit: &BigInt, shift: i64) -> Vec<f64> {
        let pairs = sums.iter().zip(&self.space.axes);
        pairs
            .map(|(sum, axis)| {
                quotient(sum, &(unit * &axis.direction.denominator), axis.shift + shift)
            })
            .collect()
    }

    /// The row in the coordinates. It has no `a` if it does not depend on them.
    fn line(&self, row: &Row) -> Line {
        let (space, unit) = (self.space, row.unit.abs());
        let sums = self.axes.dot(&row.terms);
        let sizes = sums.iter().zip(&space.axes).filter(|(sum, _)| !sum.is_zero());
        let size =
            sizes.map(|(sum, axis)| log2(sum, &axis.direction.denominator) + axis.shift).max();
        let size = size.map(|size| size - unit.bits() as i64);
        let shift = size.filter(|size| size.abs() > KEPT_SCALE).map_or(0, |size| -size);

        let (rhs, bottom) = row.rhs_at_zero(self.defaults).into_raw();
        let top = rhs * &space.origin.denominator - space.origin.dot(&row.terms) * &bottom;
        let constant = quotient(&top, &(bottom * &space.origin.denominator * &unit), shift);
        let mut rates = self.drifts.dot(&row.terms);
        for (parameter, value) in &row.drift {
            rates[*parameter] += value * &space.drifts[*parameter].denominator;
        }
        let rates = rates.into_iter().zip(&space.drifts);
        let linear =
            rates.map(|(rate, drift)| quotient(&-rate, &(&unit * &drift.denominator), shift));
        let a = if size.is_some() { self.coefficients(&sums, &unit, shift) } else { Vec::new() };
        Line { a, constant, linear: linear.collect() }
    }
}

/// `None` if a number overflows, or if an equality turns out not to follow from those eliminated.
pub fn reduce(model: &Model, region: &Region, space: &Space, bounds: &[Row]) -> Option<Reduced> {
    let system = &region.system;
    let (variables, defaults) = (system.variables(), system.defaults.floats(0));
    let substitution = Substitution {
        space,
        defaults: &system.defaults,
        axes: Columns::new(space.axes.iter().map(|axis| &axis.direction), variables),
        drifts: Columns::new(space.drifts.iter(), variables),
    };
    let mut lines = Vec::new();
    for (_, row) in system.rows.iter().enumerate().filter(|(at, _)| !space.eliminated.contains(at))
    {
        match (substitution.line(row), row.equality) {
            (line, false) if !line.a.is_empty() => lines.push(line),
            (line, true) if !line.a.is_empty() => return None,
            // What binds the parameters alone is left to the checker.
            _ => {}
        }
    }
    let boxed: Vec<Line> =
        bounds.iter().map(|row| substitution.line(row)).filter(|l| !l.a.is_empty()).collect();

    let sums = substitution.axes.dot(&system.cost_terms());
    let mut c = substitution.coefficients(&sums, &system.cost.denominator, 0);
    let mut inside: Vec<f64> = space.axes.iter().map(|axis| axis.inside).collect();
    let mut axes: Vec<_> =
        space.axes.iter().map(|axis| axis.direction.floats(axis.shift)).collect();
    // Every point is optimal, or there is only one. The method needs a cost, so it gets a variable
    // of its own to minimise, between -1 and 1, on which nothing else depends.
    let padded = c.iter().all(|&c| c == 0.0);
    if padded {
        for sign in [1.0, -1.0] {
            let a = c.iter().copied().chain([sign]).collect();
            lines.push(Line { a, constant: 1.0, linear: vec![0.0; defaults.len()] });
        }
        c.push(1.0);
        inside.push(0.0);
        axes.push(vec![0.0; variables]);
    }
    let box_rows = boxed.len();
    lines.extend(boxed);

    let basis = DMatrix::from_fn(variables, axes.len(), |row, column| axes[column][row]);
    let mut c = fixed(c, defaults.len());
    if let Some(first) = model.parameter_start("c") {
        let sign = if model.maximize { -1.0 } else { 1.0 };
        c.constant.rows_mut(0, space.axes.len()).fill(0.0);
        c.linear.columns_mut(first, variables).copy_from(&(basis.transpose() * sign));
    }
    let drifts: Vec<_> = space.drifts.iter().map(|drift| drift.floats(0)).collect();
    let offset = Affine {
        constant: space.origin.floats(0).into(),
        linear: DMatrix::from_fn(variables, drifts.len(), |row, column| drifts[column][row]),
    };
    let entry = |row: usize, column: usize| lines[row].a.get(column).copied().unwrap_or(0.0);
    let a = DMatrix::from_fn(lines.len(), axes.len(), entry);
    let b = sides(&lines, defaults.len());
    let maps = [&b, &c, &offset];
    let numbers = maps.into_iter().flat_map(|map| map.constant.iter().chain(&map.linear));
    let finite = numbers.chain(&a).chain(&basis).all(|number| number.is_finite());
    finite
        .then(|| Reduced { a, b, c, box_rows, offset, basis, inside: inside.into() })
        .map(Reduced::sparsest_first)
}

fn fixed(values: Vec<f64>, parameters: usize) -> Affine {
    Affine { linear: DMatrix::zeros(values.len(), parameters), constant: values.into() }
}

fn sides(lines: &[Line], parameters: usize) -> Affine {
    Affine {
        constant: DVector::from_fn(lines.len(), |row, _| lines[row].constant),
        linear: DMatrix::from_fn(lines.len(), parameters, |row, column| lines[row].linear[column]),
    }
}
