//! A quadratic cost, and the squares by which the checker sees that it is convex.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::DEFAULT_EPSILON;
use super::rows::Row;
use crate::problem::model::Model;
use crate::problem::number::to_f64;

/// The shares of its diagonal that a block is asked to spare, in turn.
const SPARES: [f64; 10] = [0.25, 3e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12];
/// The share of epsilon that the debts of the singular blocks may cost.
const DEBTS: f64 = 1.0 / 8.0;
/// A pivot this small, of a block with a unit diagonal, is rounding.
const ROUNDING: f64 = 1e-15;

/// The cost is `½ vᵀ P v`, where `v` is each unknown less its centre.
#[derive(Clone, Debug, PartialEq)]
pub struct Quadratic {
    /// Row, column and value: the whole diagonal of `P`, and then its lower triangle in order.
    /// That has a place, if only for a zero, wherever a square has a product.
    pub terms: Vec<(usize, usize, f64)>,
    /// For each unknown, a coordinate.
    pub centres: Vec<usize>,
    /// `P` is about the sum of their outer products and a diagonal that is hardly negative.
    pub squares: Vec<Row>,
    /// Some block has no diagonal to spare.
    pub is_singular: bool,
}

impl Quadratic {
    pub(super) fn new(model: &Model, sense: f64, centres: Vec<usize>) -> Self {
        let mut diagonal = vec![0.0; centres.len()];
        let mut lower = BTreeMap::new();
        for (row, column, value) in &model.quadratic {
            if row == column {
                diagonal[*row] = sense * to_f64(value);
            } else {
                lower.insert((*column, *row), sense * to_f64(value));
            }
        }
        let (mut squares, mut is_singular) = (Vec::new(), false);
        let blocks = blocks(&lower, diagonal.len());
        let budget = DEBTS * model.epsilon.unwrap_or(DEFAULT_EPSILON) / blocks.len() as f64;
        for members in blocks {
            let roots: Vec<f64> = members.iter().map(|&at| diagonal[at].abs().sqrt()).collect();
            let block = DMatrix::from_fn(members.len(), members.len(), |i, j| {
                let place = (members[i.max(j)], members[i.min(j)]);
                lower.get(&place).map_or(f64::from(i == j), |value| value / roots[i] / roots[j])
            });
            let factor = spared_factor(&block, &vec![None; members.len()]).unwrap_or_else(|| {
                is_singular = true;
                let ends = members.iter().map(|&at| model.bounds[at].in_doubles());
                let ranges = ends.zip(&roots).map(|([lower, upper], root)| (upper - lower) * root);
                indebted_factor(&block, ranges.collect(), budget)
                    .unwrap_or_else(|| pivoted_factor(block))
            });
            for column in factor.column_iter() {
                let square = (0..members.len()).map(|i| (members[i], column[i] * roots[i]));
                squares.push(square.filter(|(_, value)| value.is_normal()).collect::<Row>());
            }
        }
        squares.retain(|square| square.len() > 1);
        for square in &squares {
            for (count, (row, _)) in square.iter().enumerate() {
                square[..count]
                    .iter()
                    .for_each(|other| _ = lower.entry((*row, other.0)).or_default());
            }
        }
        let diagonal = diagonal.into_iter().enumerate().map(|(at, value)| (at, at, value));
        let lower = lower.into_iter().map(|((row, column), value)| (row, column, value));
        Self { terms: diagonal.chain(lower).collect(), centres, squares, is_singular }
    }
}

/// The sets of two or more unknowns that products join, each in order.
fn blocks(lower: &BTreeMap<(usize, usize), f64>, unknowns: usize) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); unknowns];
    for &(row, column) in lower.keys() {
        neighbours[row].push(column);
        neighbours[column].push(row);
    }
    let mut blocks = Vec::new();
    for first in 0..unknowns {
        let (mut members, mut waiting) = (Vec::new(), vec![first]);
        while let Some(next) = waiting.pop() {
            if !neighbours[next].is_empty() {
                members.push(next);
                waiting.append(&mut neighbours[next]);
            }
        }
        members.sort_unstable();
        blocks.extend((!members.is_empty()).then_some(members));
    }
    blocks
}

/// Cholesky's factor of the block, with the debts added to its diagonal and as much as it can spare
/// taken from the rest of that.
fn spared_factor(block: &DMatrix<f64>, debts: &[Option<f64>]) -> Option<DMatrix<f64>> {
    SPARES.iter().find_map(|spare| {
        let shift = DVector::from_fn(debts.len(), |at, _| debts[at].unwrap_or(-spare));
        Some((block + DMatrix::from_diagonal(&shift)).cholesky()?.unpack())
    })
}

/// An unknown with an endless range cannot pay for a negative bend. A singular block that curves in
/// all those can spare them a diagonal, if the others take on a debt that is within the budget.
fn indebted_factor(block: &DMatrix<f64>, ranges: Vec<f64>, budget: f64) -> Option<DMatrix<f64>> {
    let bounded = ranges.iter().filter(|range| range.is_finite()).count();
    let debt = |range: f64| (budget / bounded as f64 / range.powi(2)).min(1.0);
    let debts: Vec<_> =
        ranges.iter().map(|range| range.is_finite().then(|| debt(*range))).collect();
    (bounded < ranges.len()).then(|| spared_factor(block, &debts))?
}

/// A factor of a semidefinite block, by the largest pivot first.
fn pivoted_factor(mut rest: DMatrix<f64>) -> DMatrix<f64> {
    let mut factor = DMatrix::zeros(rest.nrows(), rest.nrows());
    for count in 0..rest.nrows() {
        let (at, pivot) = rest.diagonal().argmax();
        if pivot.is_nan() || pivot <= ROUNDING * rest.nrows() as f64 {
            break;
        }
        let column = rest.column(at) / pivot.sqrt();
        rest.ger(-1.0, &column, &column, 1.0);
        rest.fill_row(at, 0.0);
        rest.fill_column(at, 0.0);
        factor.set_column(count, &column);
    }
    factor
}
