//! Rows that make the feasible set bounded, as the barrier method needs.
//!
//! Along any ray of the set some slack grows, unless no row involves that direction at all. So one
//! row that caps the sum of the slacks is enough, with a box for the directions that no row sees.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Region;
use crate::problem::exact::{Echelon, Sparse};
use crate::problem::number::log2;
use crate::problem::simplex;
use crate::problem::system::Row;

/// The base-2 logarithm of how many typical lengths a slack may grow by on average: a few when the
/// optimum is known, and thousands when it moves with parameters.
const ROOM_FIXED: i64 = 3;
const ROOM_MOVING: i64 = 12;

/// The cap, then the box.
pub fn rows(region: &Region, fixed: bool) -> Vec<Row> {
    let room = if fixed { ROOM_FIXED } else { ROOM_MOVING };
    let mut rows = vec![cap(region, room)];
    let mut seen = Echelon::new(region.system.variables());
    let mut by_length: Vec<&Row> = region.system.rows.iter().collect();
    by_length.sort_by_key(|row| row.terms.len());
    for row in by_length {
        seen.insert(&row.terms);
    }
    let reach = region.scale + room;
    let (unit, rhs) = (BigInt::one() << (-reach).max(0), BigInt::one() << reach.max(0));
    for index in seen.free_columns() {
        for coefficient in [unit.clone(), -&unit] {
            rows.push(Row {
                unit: unit.clone(),
                ..Row::new(vec![(index, coefficient)], rhs.clone())
            });
        }
    }
    rows
}

/// A wrong answer costs only accuracy or a row, so doubles decide.
pub fn is_needed(region: &Region, bounds: &[Row]) -> bool {
    let system = &region.system;
    let [cap] = bounds else { return true };
    let outwards: Sparse = cap.terms.iter().map(|(index, value)| (*index, -value)).collect();
    simplex::looks_unbounded(&system.rows, &outwards, system.variables())
}

/// The slacks, each against its own typical size, may grow by `2^room` on average.
fn cap(region: &Region, room: i64) -> Row {
    let inside = &region.inside;
    let typical = |row: &Row| {
        let norm = row.terms.iter().map(|(_, value)| value.bits() as i64).max().unwrap_or(0);
        log2(&row.slack(inside), &inside.denominator).max(norm + region.scale)
    };
    let inequalities = region.system.rows.iter().filter(|row| !row.equality);
    let sized: Vec<(&Row, i64)> = inequalities.map(|row| (row, typical(row))).collect();
    let bits = sized.iter().fold(0, |most, (_, size)| most.max(*size));
    let mut sum = vec![BigInt::zero(); region.system.variables()];
    for (row, size) in &sized {
        for (index, value) in &row.terms {
            sum[*index] -= value << (bits - size);
        }
    }
    let terms: Sparse = sum.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect();
    let rhs =
        inside.dot(&terms) / &inside.denominator + (BigInt::from(sized.len() + 1) << (bits + room));
    Row { unit: BigInt::one() << bits, ..Row::new(terms, rhs) }
}
