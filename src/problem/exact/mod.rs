//! Exact linear algebra on integers with common denominators.

mod lifting;
mod modular;
mod sum;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::number::{Number, log2, quotient};
pub use lifting::Solver;
pub use modular::Echelon;
pub use sum::Sum;

/// Coefficients that are not zero, by index.
pub type Sparse = Vec<(usize, BigInt)>;

/// `numerators / denominator`, with a positive denominator.
#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Vector {
    pub fn new(values: &[Number]) -> Self {
        let denominator = common_denominator(values);
        let numerators = values.iter().map(|value| times(value, &denominator)).collect();
        Self { numerators, denominator }
    }

    /// The numerator of `terms · self`.
    pub fn dot(&self, terms: &Sparse) -> BigInt {
        let mut sum = Sum::default();
        terms.iter().for_each(|(index, value)| sum.add_product(value, &self.numerators[*index]));
        sum.total()
    }

    pub fn entry(&self, index: usize) -> Number {
        Number::new_raw(self.numerators[index].clone(), self.denominator.clone())
    }

    /// `self + 2^shift * direction`.
    pub fn moved(&self, direction: &Self, shift: i64) -> Self {
        let own = &direction.denominator << (-shift).max(0);
        let other = &self.denominator << shift.max(0);
        let pairs = self.numerators.iter().zip(&direction.numerators);
        let numerators = pairs.map(|(x, d)| x * &own + d * &other).collect();
        Self { numerators, denominator: &self.denominator * own }
    }

    /// About the base-2 logarithm of the largest entry, unless all are zero.
    pub fn size(&self) -> Option<i64> {
        let entries = self.numerators.iter().filter(|value| !value.is_zero());
        entries.map(|value| log2(value, &self.denominator)).max()
    }

    /// The entries times `2^shift`.
    pub fn floats(&self, shift: i64) -> Vec<f64> {
        self.numerators.iter().map(|value| quotient(value, &self.denominator, shift)).collect()
    }
}

pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Number>) -> BigInt {
    values.into_iter().map(Number::denom).fold(BigInt::one(), |common, next| {
        // Powers of ten divide one another, and a remainder is far cheaper than a gcd.
        if common.is_multiple_of(next) {
            common
        } else if next.is_multiple_of(&common) {
            next.clone()
        } else {
            common.lcm(next)
        }
    })
}

/// `value * multiple`, for a multiple of its denominator.
pub fn times(value: &Number, multiple: &BigInt) -> BigInt {
    value.numer() * (multiple / value.denom())
}

/// The size of the largest coefficient, or 1 if there is none.
pub fn largest(terms: &Sparse) -> BigInt {
    let most = terms.iter().map(|(_, value)| value).max_by_key(|value| value.magnitude());
    most.map_or_else(BigInt::one, Signed::abs)
}

/// The coefficients as doubles, divided by the largest.
pub fn normalised(terms: &Sparse, length: usize) -> Vec<f64> {
    let (mut dense, largest) = (vec![0.0; length], largest(terms));
    for (index, value) in terms {
        dense[*index] = quotient(value, &largest, 0);
    }
    dense
}
