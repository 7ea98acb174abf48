//! Iterative refinement of a guess.
//!
//! Data rounded to doubles often has vertices, or costs of vertices, that differ only in the 17th
//! digit. Doubles cannot tell them apart, and hundreds of exact pivots would be needed to. So the
//! exact error of a basis is magnified into a problem of its own, and doubles guess again.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::guess::{Guess, guess, guess_vertex};
use super::{Member, is_violated};
use crate::problem::exact::{Sparse, largest};
use crate::problem::number::log2;
use crate::problem::system::Row;

/// A slack or a multiplier this many powers of two above the worst error is out of view.
const VIEW: i64 = 12;
/// The bits that a magnified right side keeps.
const PRECISION: i64 = 64;

pub struct Zoom<'a> {
    rows: &'a [Row],
    variables: usize,
    own_cost: &'a Sparse,
    /// Rows whose multipliers are out of view, and what is left of the cost while they are tight.
    face: Option<(Vec<usize>, Sparse)>,
}

impl<'a> Zoom<'a> {
    pub fn new(rows: &'a [Row], cost: &'a Sparse, variables: usize) -> Self {
        Self { rows, variables, own_cost: cost, face: None }
    }

    fn cost(&self) -> &Sparse {
        self.face.as_ref().map_or(self.own_cost, |(_, cost)| cost)
    }

    fn is_equality(&self, index: usize) -> bool {
        self.rows[index].equality
            || self.face.as_ref().is_some_and(|(held, _)| held.contains(&index))
    }

    /// For a point with these slacks, some of them violated: the nearest rows, seen from there.
    pub fn on_slacks(&mut self, slacks: &[BigInt]) -> Guess {
        let (rows, all) = (self.rows, 0..slacks.len());
        let size = |index: usize| log2(&slacks[index], &largest(&rows[index].terms));
        let violated = all.clone().filter(|&index| is_violated(&rows[index], &slacks[index]));
        let worst = violated.map(size).max().unwrap_or(0);
        let near: Vec<usize> =
            all.filter(|&at| slacks[at].is_zero() || size(at) <= worst + VIEW).collect();
        let magnified = |&index: &usize| {
            let terms = rows[index].terms.iter().map(|(at, value)| (*at, value << PRECISION));
            let rhs = (&slacks[index] << (PRECISION - worst).max(0)) >> (worst - PRECISION).max(0);
            Row { equality: self.is_equality(index), ..Row::new(terms.collect(), rhs) }
        };
        let magnified: Vec<Row> = near.iter().map(magnified).collect();
        let found = guess_vertex(&magnified, self.cost(), self.variables);
        if found.violated.is_some() && self.face.take().is_some() {
            return self.on_slacks(slacks);
        }
        let basis = found.basis.iter().map(|&at| near[at]).collect();
        Guess { basis, violated: found.violated.map(|at| near[at]), ..found }
    }

    /// For a feasible basis with these rows and multipliers, of which those at `wrong` show that it
    /// is not optimal: the face where the rows with large multipliers stay tight.
    pub fn on_multipliers(
        &mut self,
        (basis, matrix): (&[Member], &[&Sparse]),
        multipliers: &[BigInt],
        wrong: &[usize],
    ) -> Guess {
        let size = |place: usize| weight(&multipliers[place], matrix[place]);
        let worst = wrong.iter().map(|&place| size(place)).max().unwrap_or(0);
        let (mut held, mut cost) = (Vec::new(), vec![BigInt::zero(); self.variables]);
        for (place, multiplier) in multipliers.iter().enumerate() {
            match basis[place] {
                Member::Row(index) if self.rows[index].equality => {}
                Member::Row(index) if multiplier.is_positive() && size(place) > worst + VIEW => {
                    held.push(index)
                }
                _ => matrix[place].iter().for_each(|(at, value)| cost[*at] -= multiplier * value),
            }
        }
        let cost = cost.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect();
        self.face = Some((held, cost));
        let on_face =
            |(index, row): (usize, &Row)| Row { equality: self.is_equality(index), ..row.clone() };
        let rows: Vec<Row> = self.rows.iter().enumerate().map(on_face).collect();
        guess(&rows, self.cost(), self.variables)
    }
}

/// The base-2 logarithm of a multiplier times the size of its row.
pub fn weight(multiplier: &BigInt, terms: &Sparse) -> i64 {
    (multiplier.bits() + largest(terms).bits()) as i64
}
