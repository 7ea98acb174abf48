//! Exact sums and products of doubles, and affine forms over them.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{Float, One, Signed, Zero};

use crate::problem::number::{Number, to_f64};

/// `mantissa * 2^exponent`. Unlike a rational, it never needs a gcd.
#[derive(Clone, Debug, Default)]
pub struct Dyadic {
    mantissa: BigInt,
    exponent: i64,
}

impl Dyadic {
    /// The value must be finite.
    pub fn new(value: f64) -> Self {
        let (mantissa, exponent, sign) = value.integer_decode();
        if mantissa == 0 {
            return Self::default();
        }
        let zeros = mantissa.trailing_zeros();
        Self {
            mantissa: BigInt::from(mantissa >> zeros) * sign,
            exponent: i64::from(exponent) + i64::from(zeros),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn exceeds(&self, other: &Self) -> bool {
        (self - other).mantissa.is_positive()
    }

    pub fn max(self, other: Self) -> Self {
        if self.exceeds(&other) { self } else { other }
    }

    pub fn number(&self) -> Number {
        let bottom = BigInt::one() << (-self.exponent).max(0);
        Number::new_raw(&self.mantissa << self.exponent.max(0), bottom)
    }

    pub fn to_f64(&self) -> f64 {
        to_f64(&self.number())
    }
}

/// The values times the one power of two that makes them all integers, and no larger than need be.
pub fn integers(values: &[&Dyadic]) -> Vec<BigInt> {
    let used = values.iter().filter(|value| !value.is_zero());
    let least = used.map(|value| value.exponent).min().unwrap_or(0);
    values.iter().map(|value| &value.mantissa << (value.exponent - least).max(0)).collect()
}

impl From<&BigInt> for Dyadic {
    fn from(mantissa: &BigInt) -> Self {
        Self { mantissa: mantissa.clone(), exponent: 0 }
    }
}

impl Add for &Dyadic {
    type Output = Dyadic;

    fn add(self, other: Self) -> Dyadic {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        let (low, high) = match self.exponent.cmp(&other.exponent) {
            Ordering::Greater => (other, self),
            _ => (self, other),
        };
        let mantissa = (&high.mantissa << (high.exponent - low.exponent)) + &low.mantissa;
        Dyadic { mantissa, exponent: low.exponent }
    }
}

impl Neg for &Dyadic {
    type Output = Dyadic;

    fn neg(self) -> Dyadic {
        Dyadic { mantissa: -&self.mantissa, exponent: self.exponent }
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    fn sub(self, other: Self) -> Dyadic {
        self + &-other
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        Dyadic {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }
}

impl Sum for Dyadic {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| &sum + &term)
    }
}

/// `terms · x + constant`. Terms that are left off the end are zero.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    pub terms: Vec<Dyadic>,
    pub constant: Dyadic,
}

impl Affine {
    pub fn new(terms: &[f64], constant: f64) -> Self {
        Self {
            terms: terms.iter().copied().map(Dyadic::new).collect(),
            constant: Dyadic::new(constant),
        }
    }

    pub fn variable(index: usize) -> Self {
        let mut terms = vec![Dyadic::default(); index];
        terms.push(Dyadic::new(1.0));
        Self { terms, constant: Dyadic::default() }
    }

    pub fn combination(factors: &[f64], forms: &[Self]) -> Self {
        let pairs = factors.iter().zip(forms).filter(|(factor, _)| **factor != 0.0);
        pairs.fold(Self::default(), |sum, (factor, form)| sum.plus(&Dyadic::new(*factor), form))
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: &Dyadic, other: &Self) -> Self {
        self.terms.resize(self.terms.len().max(other.terms.len()), Dyadic::default());
        for (own, term) in self.terms.iter_mut().zip(&other.terms).filter(|(_, it)| !it.is_zero()) {
            *own = &*own + &(factor * term);
        }
        self.constant = &self.constant + &(factor * &other.constant);
        self
    }

    pub fn add(self, factor: f64, other: &Self) -> Self {
        self.plus(&Dyadic::new(factor), other)
    }

    pub fn minus(&self, value: f64) -> Self {
        Self { terms: self.terms.clone(), constant: &self.constant - &Dyadic::new(value) }
    }

    pub fn negated(&self) -> Self {
        Self::default().add(-1.0, self)
    }

    pub fn at(&self, x: &[Dyadic]) -> Dyadic {
        self.over(x, &Dyadic::new(1.0))
    }

    /// The value at `x / unit`, times `unit`.
    pub fn over(&self, x: &[Dyadic], unit: &Dyadic) -> Dyadic {
        self.terms.iter().zip(x).chain([(&self.constant, unit)]).map(|(term, x)| term * x).sum()
    }

    /// The size of the largest term at a point, the constant included.
    pub fn largest_term(&self, x: &[Dyadic]) -> f64 {
        let terms = self.terms.iter().zip(x).map(|(term, x)| (term * x).to_f64().abs());
        terms.fold(self.constant.to_f64().abs(), f64::max)
    }
}
