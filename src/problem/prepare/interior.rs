//! Hidden equalities, and a point that is strictly inside every other row.
//!
//! Only rows that are tight at a feasible point can be hidden equalities. If no direction from that
//! point loosens them all, then the rows in conflict force each other, and the search goes on
//! without them.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::problem::exact::{Echelon, Sparse, Vector, largest};
use crate::problem::number::log2;
use crate::problem::simplex::{self, Outcome};
use crate::problem::system::{Row, System};

pub struct Interior {
    /// The inequalities that every feasible point meets exactly.
    pub forced: Vec<usize>,
    /// It keeps those rows and the equalities, and loosens every other tight row.
    direction: Vector,
}

impl Interior {
    /// `point` is feasible. The rows in `held` are tight there, and count as equalities.
    pub fn at(rows: &[Row], point: &Vector, held: &[usize]) -> Option<Self> {
        let variables = point.numerators.len();
        let tight: Vec<usize> =
            (0..rows.len()).filter(|&i| rows[i].slack(point).is_zero()).collect();
        let loosened =
            |&index: &usize| Row::new(rows[index].terms.clone(), -largest(&rows[index].terms));
        let mut cone: Vec<Row> = tight.iter().map(loosened).collect();
        let known =
            (0..tight.len()).filter(|&at| rows[tight[at]].equality || held.contains(&tight[at]));
        let mut found: Vec<usize> = known.chain(opposites(&cone)).collect();
        let mut span = Echelon::new(variables);
        loop {
            for &at in &found {
                span.insert(&cone[at].terms);
            }
            for (at, row) in cone.iter_mut().enumerate() {
                if !row.equality && (found.contains(&at) || span.spans(&row.terms)) {
                    (row.equality, row.rhs) = (true, BigInt::zero());
                }
            }
            match simplex::solve(&cone, &Sparse::new(), variables)? {
                Outcome::Infeasible(conflict) => found = conflict,
                Outcome::Unbounded(_) => return None,
                Outcome::Optimal { point: direction, .. } => {
                    let pairs = tight.iter().zip(&cone);
                    let forced =
                        pairs.filter(|(index, row)| row.equality && !rows[**index].equality);
                    return Some(Self {
                        forced: forced.map(|(index, _)| *index).collect(),
                        direction,
                    });
                }
            }
        }
    }

    /// A step from `vertex` of at most about `2^scale` that takes less than half of any slack.
    pub fn point(&self, rows: &[Row], vertex: &Vector, scale: i64) -> Vector {
        let Some(length) = self.direction.size() else { return vertex.clone() };
        let room = rows.iter().filter_map(|row| {
            let rate = Some(self.direction.dot(&row.terms)).filter(Signed::is_positive)?;
            let slack = log2(&row.slack(vertex), &vertex.denominator);
            Some(slack - log2(&rate, &self.direction.denominator) - 3)
        });
        vertex.moved(&self.direction, room.fold(scale - length, i64::min))
    }
}

/// The rows that are another row negated. Each pair would otherwise cost a round of its own.
fn opposites(rows: &[Row]) -> Vec<usize> {
    let places: HashMap<&Sparse, usize> =
        rows.iter().enumerate().map(|(at, row)| (&row.terms, at)).collect();
    let negated =
        |row: &Row| row.terms.iter().map(|(index, value)| (*index, -value)).collect::<Sparse>();
    let mut found: Vec<usize> =
        rows.iter().filter_map(|row| places.get(&negated(row)).copied()).collect();
    found.sort_unstable();
    found
}

/// Those of the forced rows that stay forced whatever the parameters are.
pub fn for_all_parameters(system: &System, forced: &[usize]) -> Option<Vec<usize>> {
    let equalities = (0..system.rows.len()).filter(|&index| system.rows[index].equality);
    let involved: Vec<usize> = forced.iter().copied().chain(equalities).collect();
    if forced.is_empty() || involved.iter().all(|&index| system.rows[index].drift.is_empty()) {
        return Some(forced.to_vec());
    }
    // With the parameters as further variables, and the origin at the feasible point.
    let lift = |&index: &usize| {
        let row = &system.rows[index];
        let drift = row.drift.iter().map(|(at, value)| (system.variables() + at, value.clone()));
        let terms = row.terms.iter().cloned().chain(drift).collect();
        Row { equality: row.equality, ..Row::new(terms, BigInt::zero()) }
    };
    let lifted: Vec<Row> = involved.iter().map(lift).collect();
    let length = system.variables() + system.defaults.numerators.len();
    let origin = Vector { numerators: vec![BigInt::zero(); length], denominator: 1.into() };
    Some(Interior::at(&lifted, &origin, &[])?.forced.iter().map(|&at| involved[at]).collect())
}
