//! The equations between some terms that all the states seen so far meet.

use num_integer::Integer;

use super::expression::{Expression, Operator};
use super::linear::Linear;

#[derive(Clone)]
pub struct Hull {
    /// The factors of the constant 1 and of each term. The last term of a row is in no other.
    rows: Vec<Vec<i128>>,
}

impl Hull {
    /// Before any state, every equation holds.
    pub fn new(terms: usize) -> Self {
        let unit = |row| (0..=terms).map(|column| i128::from(column == row)).collect();
        Self { rows: (0..=terms).map(unit).collect() }
    }

    /// Takes in the values of the terms in one more state. An equation that overflows is lost.
    pub fn add(&mut self, values: &[i128]) {
        let Some(first) = self.rows.iter().position(|row| excess(row, values) != Some(0)) else {
            return;
        };
        let broken = self.rows.remove(first);
        self.rows.retain_mut(|row| {
            excess(row, values) == Some(0)
                || eliminate(row, &broken, values).map(|mended| *row = mended).is_some()
        });
    }

    /// Those in which no term has a factor above the limit.
    pub fn equations(&self, terms: &[Expression], limit: i128) -> Vec<Expression> {
        let rows =
            self.rows.iter().filter(|row| row[1..].iter().all(|factor| factor.abs() <= limit));
        rows.map(|row| {
            let (sum, sign) =
                Linear::new(terms.iter().cloned().zip(row[1..].iter().copied())).oriented();
            sum.relation(Operator::Equal, -sign * row[0])
        })
        .collect()
    }
}

fn excess(row: &[i128], values: &[i128]) -> Option<i128> {
    let mut products = row[1..].iter().zip(values).filter(|(factor, _)| **factor != 0);
    products.try_fold(row[0], |sum, (factor, value)| sum.checked_add(factor.checked_mul(*value)?))
}

/// The combination of two rows that the values meet.
fn eliminate(row: &[i128], other: &[i128], values: &[i128]) -> Option<Vec<i128>> {
    let (own, others) = (excess(row, values)?, excess(other, values)?);
    let common = own.gcd(&others);
    let combined = row.iter().zip(other).map(|(left, right)| {
        left.checked_mul(others / common)?.checked_sub(right.checked_mul(own / common)?)
    });
    let combined: Vec<i128> = combined.collect::<Option<_>>()?;
    let divisor = combined.iter().fold(0, |divisor, factor| factor.gcd(&divisor)).max(1);
    Some(combined.into_iter().map(|factor| factor / divisor).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_just_the_equations_that_every_state_meets() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut hull = Hull::new(3);
        for _ in 0..20 {
            let (x, y) = (random.i128(-99..99), random.i128(-99..99));
            hull.add(&[x, y, 3 * x - 2 * y + 7]);
        }
        let equations = hull.equations(&[0, 1, 2].map(Expression::Variable), 9);
        assert_eq!(equations.len(), 1);
        assert_eq!(equations[0].value(&[1000, 1, 3005]), Some(1));
        assert_eq!(equations[0].value(&[1000, 1, 3006]), Some(0));
    }
}
