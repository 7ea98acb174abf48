//! Whether a quadratic cost is convex, so that one that is not is refused with its cause.
//!
//! This is judged in doubles and allows for rounding. No status rests on it.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::model::{Model, Triangle};
use super::number::{Number, show, to_f64};

/// How far below zero an eigenvalue may be, once the diagonal is scaled to 1.
const ROUNDING: f64 = 1e-10;
/// How far two mirrored entries may differ, against the diagonal entries of their row and column.
const ASYMMETRY: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq)]
pub enum Curvature {
    Convex,
    /// As an objective that is maximised must be.
    Concave,
}

impl Curvature {
    pub fn needed_by(model: &Model) -> Self {
        if model.maximize { Self::Concave } else { Self::Convex }
    }
}

/// The mean of a matrix and its transpose, which has the same cost, if the two nearly agree.
pub fn symmetric(mut matrix: DMatrix<Number>) -> Result<DMatrix<Number>, String> {
    let scales: Vec<f64> =
        matrix.diagonal().iter().map(|entry| to_f64(entry).abs().sqrt()).collect();
    for (row, column) in (0..scales.len()).flat_map(|column| (0..column).map(move |i| (i, column)))
    {
        let (above, below) = (&matrix[(row, column)], &matrix[(column, row)]);
        if above == below {
            continue;
        }
        if to_f64(&(above - below)).abs() > ASYMMETRY * scales[row] * scales[column] {
            let [above, below] = [above, below].map(|entry| show(to_f64(entry), 17));
            let (row, column) = (row + 1, column + 1);
            return Err(format!(
                "the matrix must be symmetric, but row {row} has {above} in column {column}, and \
                 row {column} has {below} in column {row}; give both triangles"
            ));
        }
        let mean = (above + below) / Number::from_integer(2.into());
        (matrix[(row, column)], matrix[(column, row)]) = (mean.clone(), mean);
    }
    Ok(matrix)
}

pub fn check(matrix: &Triangle, curvature: Curvature) -> Result<(), String> {
    let (sign, shape, kind) = match curvature {
        Curvature::Convex => (1.0, "the cost is not convex", "positive"),
        Curvature::Concave => (-1.0, "the objective is maximised, but is not concave", "negative"),
    };
    let Some(block) = blocks(matrix).map(|block| block * sign).find(|it| !is_semidefinite(it))
    else {
        return Ok(());
    };
    let size = block.amax();
    let least = (block / size).symmetric_eigenvalues().min();
    let hint = if least > -1e-3 { "; if its entries are rounded, give more digits" } else { "" };
    Err(format!(
        "{shape}: the matrix must be {kind} semidefinite, but has the eigenvalue {}{hint}",
        show(sign * least * size, 3)
    ))
}

/// The dense blocks on the diagonal, once the variables that share entries are put together.
fn blocks(matrix: &Triangle) -> impl Iterator<Item = DMatrix<f64>> {
    let size = matrix.iter().map(|(_, column, _)| column + 1).max().unwrap_or(0);
    let mut parents: Vec<usize> = (0..size).collect();
    for (row, column, _) in matrix {
        let [first, second] = [row, column].map(|index| root(&mut parents, *index));
        parents[first] = second;
    }
    let (mut blocks, mut places) = (BTreeMap::<usize, (usize, Vec<_>)>::new(), Vec::new());
    for index in 0..size {
        let (count, _) = blocks.entry(root(&mut parents, index)).or_default();
        places.push(std::mem::replace(count, *count + 1));
    }
    for (row, column, value) in matrix {
        let (_, entries) = blocks.entry(root(&mut parents, *row)).or_default();
        entries.push((places[*row], places[*column], to_f64(value)));
    }
    blocks.into_values().filter(|(_, entries)| !entries.is_empty()).map(|(count, entries)| {
        let mut block = DMatrix::zeros(count, count);
        for (row, column, value) in entries {
            (block[(row, column)], block[(column, row)]) = (value, value);
        }
        block
    })
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

/// Each row of the block has an entry, so its diagonal must be positive.
fn is_semidefinite(block: &DMatrix<f64>) -> bool {
    let scales = block.diagonal().map(f64::sqrt);
    let scaled = block.map_with_location(|row, column, entry| {
        entry / scales[row] / scales[column] + if row == column { ROUNDING } else { 0.0 }
    });
    scaled.iter().all(|entry| entry.is_finite()) && scaled.cholesky().is_some()
}
