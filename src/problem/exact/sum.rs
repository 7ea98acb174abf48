//! A sum of products of long integers, kept in place. With `BigInt` each product would be
//! allocated, copied and freed, which takes longer than the arithmetic.

use num_bigint::{BigInt, BigUint};

/// The positive and the negative products apart, in words with the lowest first.
#[derive(Clone, Default)]
pub struct Sum([Vec<u64>; 2]);

impl Sum {
    pub fn add_product(&mut self, a: &BigInt, b: &BigInt) {
        let (short, long) = if a.bits() <= b.bits() { (a, b) } else { (b, a) };
        let words = &mut self.0[usize::from(a.sign() != b.sign())];
        let length = long.iter_u64_digits().len();
        for (shift, factor) in short.iter_u64_digits().enumerate() {
            words.resize(words.len().max(shift + length), 0);
            let (low, high) = words[shift..].split_at_mut(length);
            let mut carry = 0;
            for (word, digit) in low.iter_mut().zip(long.iter_u64_digits()) {
                let total = u128::from(factor) * u128::from(digit) + u128::from(*word) + carry;
                (*word, carry) = (total as u64, total >> 64);
            }
            for word in high {
                let total = u128::from(*word) + carry;
                (*word, carry) = (total as u64, total >> 64);
            }
            words.extend((carry > 0).then_some(carry as u64));
        }
    }

    pub fn total(&self) -> BigInt {
        let [positive, negative] = self.0.each_ref().map(|words| {
            let halves = words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
            BigInt::from(BigUint::new(halves.collect()))
        });
        positive - negative
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words of all ones make the longest carries.
    #[test]
    fn it_agrees_with_plain_arithmetic() {
        let random = &mut fastrand::Rng::with_seed(1);
        let mut number = || {
            let size = (0..random.usize(..6)).fold(BigInt::from(0), |size, _| {
                (size << 64) + [0, 1, u64::MAX, u64::MAX, random.u64(..)][random.usize(..5)]
            });
            if random.bool() { size } else { -size }
        };
        for _ in 0..200 {
            let (mut sum, mut plain) = (Sum::default(), BigInt::from(0));
            for _ in 0..12 {
                let (a, b) = (number(), number());
                sum.add_product(&a, &b);
                plain += a * b;
                assert_eq!(sum.total(), plain);
            }
        }
    }
}
