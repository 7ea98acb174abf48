//! What the seeded problems have in common.

use fastrand::Rng;

use super::exact::Exact;

pub type Matrix = Vec<Vec<f64>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    Linear,
    Quadratic,
}

/// A problem whose solver takes numbers at run time.
pub trait Problem {
    /// The file, with these as its defaults.
    fn yaml(&self, parameters: &[f64]) -> String;
    /// Parameters of the size that the problem is made for.
    fn draw(&self, random: &mut Rng) -> Vec<f64>;
    /// The parameters must be finite.
    fn exact(&self, parameters: &[f64]) -> Exact;
    /// `None` leaves the solver its default.
    fn epsilon(&self) -> Option<f64>;
}

pub fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

/// A unit within this many powers of ten of 1. It is a power of two for a quadratic cost, which
/// rounding could otherwise leave not quite convex.
pub fn unit(random: &mut Rng, decades: f64, cost: Cost) -> f64 {
    let unit = 10f64.powf(between(random, -decades, decades));
    if cost == Cost::Linear { unit } else { unit.log2().round().exp2() }
}

pub fn matrix(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect()
}

/// Exactly semidefinite: diagonal or dense, and in half the cases singular.
pub fn semidefinite(random: &mut Rng, size: usize) -> Matrix {
    let rank = random.usize(0..=size);
    let factor = matrix(rank, size, |_, _| f64::from(random.i32(-8..=8)) / 8.0);
    let least = if rank == 0 || random.bool() { 0.125 } else { 0.0 };
    matrix(size, size, |i, j| {
        let diagonal = if i == j { least * f64::from(random.u32(1..=16)) } else { 0.0 };
        diagonal + factor.iter().map(|row| row[i] * row[j]).sum::<f64>()
    })
}

/// `matrix[i][j] * left[i] / right[j]`.
pub fn rescaled(entries: &Matrix, left: &[f64], right: &[f64]) -> Matrix {
    matrix(entries.len(), right.len(), |i, j| entries[i][j] * left[i] / right[j])
}

/// The matrix of a quadratic cost, for variables and a cost in these units.
pub fn cost_in_units(entries: &Matrix, units: &[f64], cost_unit: f64) -> Matrix {
    rescaled(entries, &units.iter().map(|unit| cost_unit / unit).collect::<Vec<_>>(), units)
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The lower and the upper ends of ranges, as two keys of a file.
pub fn range_keys(keys: [&str; 2], ranges: &[[f64; 2]]) -> [String; 2] {
    [0, 1].map(|end| {
        format!("{}: {:?}", keys[end], ranges.iter().map(|range| range[end]).collect::<Vec<_>>())
    })
}
