//! The exact solution of a small convex QP, by principal pivots on its optimality conditions.
//!
//! Those are `w = M z + q` with `M = [H Aᵀ; -A 0]`, where `z` holds the variables and then the
//! multipliers. A variable is free and its `w` zero; a row's `w` and `z` are not negative, and one
//! of them is zero. `M` is semidefinite, so the criss-cross rule ends from any start.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// Minimise `½ xᵀH x + g·x` subject to `a·x + constant <= 0`. Each row of `cost` is one of `H`
/// followed by its entry of `g`, and each of `rows` is `a` followed by its constant.
///
/// It returns the numerators of the optimum and their denominator, or `None` if there is none.
/// Rows before `guessed` are expected to bind.
pub fn minimise(
    cost: &[Vec<BigInt>],
    rows: &[&[BigInt]],
    guessed: usize,
) -> Option<(Vec<BigInt>, BigInt)> {
    let variables = cost.len();
    let mut tableau = Tableau::new(cost, rows);
    tableau.enter_variables(variables)?;
    for index in variables..variables + guessed {
        if !tableau.is_swapped[index] && tableau.sign(index, index) > 0 {
            tableau.swap(index);
        }
    }
    let last = tableau.rows.len();
    while let Some(row) = (variables..last).find(|row| tableau.sign(*row, last) < 0) {
        if tableau.sign(row, row) > 0 {
            tableau.swap(row);
            continue;
        }
        let other = (variables..last).find(|other| tableau.sign(row, *other) > 0)?;
        if other > row && tableau.sign(other, other) > 0 {
            tableau.swap(other);
        } else {
            tableau.swap_both(row, other);
        }
    }
    let values = (0..variables).map(|index| match tableau.is_swapped[index] {
        true => &tableau.rows[index][last] * tableau.denominator.signum(),
        false => BigInt::zero(),
    });
    Some((values.collect(), tableau.denominator.abs()))
}

/// `[M q]` in integers over one denominator, which every pivot divides exactly.
struct Tableau {
    rows: Vec<Vec<BigInt>>,
    denominator: BigInt,
    /// Whether a row gives its `z` in place of its `w`.
    is_swapped: Vec<bool>,
}

impl Tableau {
    fn new(cost: &[Vec<BigInt>], limits: &[&[BigInt]]) -> Self {
        let (variables, mut rows) = (cost.len(), Vec::new());
        for (index, row) in cost.iter().enumerate() {
            let column = limits.iter().map(|limit| &limit[index]);
            rows.push(row[..variables].iter().chain(column).chain(row.last()).cloned().collect());
        }
        for limit in limits {
            let mut row: Vec<BigInt> = limit[..variables].iter().map(|entry| -entry).collect();
            row.resize(variables + limits.len(), BigInt::zero());
            row.push(-&limit[variables]);
            rows.push(row);
        }
        Self { is_swapped: vec![false; rows.len()], rows, denominator: BigInt::one() }
    }

    fn sign(&self, row: usize, column: usize) -> i32 {
        let entry = &self.rows[row][column];
        if entry.is_zero() {
            0
        } else if entry.sign() == self.denominator.sign() {
            1
        } else {
            -1
        }
    }

    /// Solves for each variable. One that nothing depends on stays zero, unless the cost falls
    /// along it.
    fn enter_variables(&mut self, variables: usize) -> Option<()> {
        let last = self.rows.len();
        for index in 0..variables {
            if self.is_swapped[index] {
                continue;
            }
            if self.sign(index, index) != 0 {
                self.swap(index);
                continue;
            }
            match (variables..last).find(|other| self.sign(index, *other) != 0) {
                Some(other) => self.swap_both(index, other),
                None if self.sign(index, last) != 0 => return None,
                None => {}
            }
        }
        Some(())
    }

    fn swap(&mut self, index: usize) {
        self.pivot(index, index);
        self.is_swapped[index] ^= true;
    }

    /// The first index has zero on the diagonal, so its two other entries are opposite.
    fn swap_both(&mut self, first: usize, second: usize) {
        self.pivot(first, second);
        self.pivot(second, first);
        self.rows.swap(first, second);
        self.rows.iter_mut().for_each(|row| row.swap(first, second));
        self.is_swapped[first] ^= true;
        self.is_swapped[second] ^= true;
    }

    fn pivot(&mut self, at: usize, column: usize) {
        let mut own = std::mem::take(&mut self.rows[at]);
        let pivot = own[column].clone();
        for row in self.rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[column].clone();
            for (entry, beside) in row.iter_mut().zip(&own) {
                if !entry.is_zero() || !beside.is_zero() {
                    *entry = (&*entry * &pivot - &factor * beside) / &self.denominator;
                }
            }
            row[column] = factor;
        }
        own.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        own[column] = std::mem::replace(&mut self.denominator, pivot);
        self.rows[at] = own;
    }
}
