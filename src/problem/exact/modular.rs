//! Gaussian elimination modulo a prime, where no number grows.
//!
//! Rows that are independent modulo a prime are independent. The converse fails only if the prime
//! divides a determinant, so a caller that relies on it checks the result or tries another prime.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Sparse;

type Residues = Vec<(usize, u64)>;

/// One row of an LU factorisation.
struct Step {
    /// The multiples of earlier steps that were taken from the row.
    lower: Residues,
    column: usize,
    pivot_inverse: u64,
    /// What was left, divided by the pivot, without the pivot's column.
    upper: Residues,
}

/// A growing set of independent rows.
pub struct Echelon {
    pub prime: u64,
    columns: usize,
    steps: Vec<Step>,
}

impl Echelon {
    pub fn new(columns: usize) -> Self {
        Self::with_prime(columns, 0)
    }

    /// Uses the prime of this rank in a list that starts away from the numbers people type.
    pub fn with_prime(columns: usize, rank: usize) -> Self {
        const FIRST: u64 = 2_113_929_217;
        let is_prime =
            |n: &u64| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
        let others = (FIRST + 2..).step_by(2).filter(is_prime);
        let prime = std::iter::once(FIRST).chain(others).nth(rank).unwrap_or(FIRST);
        Self { prime, columns, steps: Vec::new() }
    }

    pub fn residue(&self, value: &BigInt) -> u64 {
        let size = (value.magnitude() % self.prime).to_u64().unwrap_or(0);
        if value.is_negative() { (self.prime - size) % self.prime } else { size }
    }

    fn inverse(&self, value: u64) -> u64 {
        let (mut result, mut square, mut exponent) = (1, value, self.prime - 2);
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = result * square % self.prime;
            }
            square = square * square % self.prime;
            exponent >>= 1;
        }
        result
    }

    /// The step that the row would add, unless it depends on those here.
    fn reduce(&self, terms: &Sparse) -> Option<Step> {
        let mut row = vec![0; self.columns];
        for (index, value) in terms {
            row[*index] = self.residue(value);
        }
        let mut lower = Vec::new();
        for (number, step) in self.steps.iter().enumerate() {
            let factor = std::mem::take(&mut row[step.column]);
            if factor != 0 {
                lower.push((number, factor));
                for &(index, value) in &step.upper {
                    row[index] = (row[index] + (self.prime - factor) * value) % self.prime;
                }
            }
        }
        let mut left = row.into_iter().enumerate().filter(|(_, value)| *value != 0);
        let (column, pivot) = left.next()?;
        let pivot_inverse = self.inverse(pivot);
        let upper =
            left.map(|(index, value)| (index, value * pivot_inverse % self.prime)).collect();
        Some(Step { lower, column, pivot_inverse, upper })
    }

    pub fn spans(&self, terms: &Sparse) -> bool {
        self.is_full() || self.reduce(terms).is_none()
    }

    /// Adds the row if it is independent of those here, and says whether it was.
    pub fn insert(&mut self, terms: &Sparse) -> bool {
        !self.is_full() && self.reduce(terms).map(|step| self.steps.push(step)).is_some()
    }

    pub fn is_full(&self) -> bool {
        self.steps.len() == self.columns
    }

    /// The columns whose unit rows complete these rows to a basis.
    pub fn free_columns(&self) -> Vec<usize> {
        let mut free = vec![true; self.columns];
        for step in &self.steps {
            free[step.column] = false;
        }
        (0..self.columns).filter(|&column| free[column]).collect()
    }

    /// Solves a full system, with one right side for each row in the order of insertion.
    pub fn solve(&self, mut sides: Vec<u64>) -> Vec<u64> {
        let less = |value: u64, terms: &Residues, known: &[u64]| {
            let mut sum = 0u128;
            for &(index, factor) in terms {
                sum += u128::from(factor * known[index]);
            }
            (value + self.prime - (sum % u128::from(self.prime)) as u64) % self.prime
        };
        for (number, step) in self.steps.iter().enumerate() {
            sides[number] =
                less(sides[number], &step.lower, &sides) * step.pivot_inverse % self.prime;
        }
        let mut solution = vec![0; self.columns];
        for (step, side) in self.steps.iter().zip(sides).rev() {
            solution[step.column] = less(side, &step.upper, &solution);
        }
        solution
    }
}
