//! Exact solutions of square systems by Dixon's p-adic lifting: one factorisation modulo a prime,
//! then one digit of the solution at a time. The work follows the size of the solution, and every
//! solution is checked against the system before it is returned.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Echelon, Sparse, Vector};

/// A matrix that looks singular modulo this many primes is taken to be so.
const PRIMES: usize = 8;
/// Sums of coefficients of this many bits times digits fit 128 bits.
const SMALL_BITS: u64 = 80;
/// A denominator of more bits than this is worth keeping for the next right side.
const LONG_BITS: u64 = 256;

struct Equation {
    /// Its place among the rows as they were given.
    place: usize,
    small: Vec<(usize, i128)>,
    large: Sparse,
}

impl Equation {
    fn at_digits(&self, digits: &[i64]) -> BigInt {
        let mut small = 0;
        for &(index, value) in &self.small {
            small += value * i128::from(digits[index]);
        }
        self.large.iter().map(|(index, value)| value * digits[*index]).sum::<BigInt>() + small
    }

    fn at(&self, point: &Vector) -> BigInt {
        let used = self.small.iter().filter(|(index, _)| !point.numerators[*index].is_zero());
        used.map(|&(index, value)| &point.numerators[index] * value).sum::<BigInt>()
            + point.dot(&self.large)
    }
}

pub struct Solver {
    equations: Vec<Equation>,
    factors: Echelon,
}

impl Solver {
    /// Factors a square matrix, unless it is singular.
    pub fn new(rows: &[&Sparse]) -> Option<Self> {
        let mut order: Vec<usize> = (0..rows.len()).collect();
        // Short rows first keeps the factors sparse.
        order.sort_by_key(|&place| rows[place].len());
        let factors = (0..PRIMES).find_map(|rank| {
            let mut factors = Echelon::with_prime(rows.len(), rank);
            order.iter().all(|&place| factors.insert(rows[place])).then_some(factors)
        })?;
        let equation = |place: usize| {
            let (mut small, mut large) = (Vec::new(), Vec::new());
            for (index, value) in rows[place] {
                match value.to_i128().filter(|_| value.bits() <= SMALL_BITS) {
                    Some(value) => small.push((*index, value)),
                    None => large.push((*index, value.clone())),
                }
            }
            Equation { place, small, large }
        };
        Some(Self { equations: order.into_iter().map(equation).collect(), factors })
    }

    pub fn transposed(rows: &[&Sparse]) -> Option<Self> {
        let mut columns = vec![Sparse::new(); rows.len()];
        for (place, row) in rows.iter().enumerate() {
            for (index, value) in *row {
                columns[*index].push((place, value.clone()));
            }
        }
        Self::new(&columns.iter().collect::<Vec<_>>())
    }

    /// The solution for a right side that is zero but for one entry.
    pub fn column(&self, place: usize, value: BigInt) -> Vector {
        let mut sides = vec![BigInt::zero(); self.equations.len()];
        sides[place] = value;
        self.solve(&sides)
    }

    /// The columns of the negated inverse at these places. They tend to share a denominator, and
    /// once that is known a column takes half the digits and no search for fractions.
    pub fn negated_columns(&self, places: impl Iterator<Item = usize>) -> Vec<Vector> {
        let mut common = BigInt::one();
        let column = |place| {
            if common.bits() > LONG_BITS
                && let Some(numerators) = self.integer_column(place, -&common)
            {
                return Vector { numerators, denominator: common.clone() };
            }
            let column = self.column(place, -BigInt::one());
            if column.denominator.bits() > LONG_BITS {
                common = common.lcm(&column.denominator);
            }
            column
        };
        places.map(column).collect()
    }

    /// Like [`Self::column`], if its entries are integers not much longer than `value`.
    fn integer_column(&self, place: usize, value: BigInt) -> Option<Vec<BigInt>> {
        let side = |row: &Equation| if row.place == place { value.clone() } else { BigInt::zero() };
        let mut rests: Vec<BigInt> = self.equations.iter().map(side).collect();
        let most = (value.bits() + LONG_BITS) / u64::from(self.factors.prime.ilog2());
        let mut found = Vec::new();
        while !rests.iter().all(Zero::is_zero) {
            if found.len() as u64 > most {
                return None;
            }
            found.push(self.next_digits(&mut rests));
        }
        let entry = |index: usize| {
            found
                .iter()
                .rev()
                .fold(BigInt::zero(), |sum, digits| sum * self.factors.prime + digits[index])
        };
        Some((0..rests.len()).map(entry).collect())
    }

    /// The lowest digit of each unknown, which is taken out of `rests`. Digits lie around zero, so
    /// that nothing is left in the end if the solution is in integers.
    fn next_digits(&self, rests: &mut [BigInt]) -> Vec<i64> {
        let prime = self.factors.prime;
        let residues =
            self.factors.solve(rests.iter().map(|rest| self.factors.residue(rest)).collect());
        let centred = |digit: u64| digit as i64 - if digit > prime / 2 { prime as i64 } else { 0 };
        let digits: Vec<i64> = residues.into_iter().map(centred).collect();
        for (rest, equation) in rests.iter_mut().zip(&self.equations) {
            *rest -= equation.at_digits(&digits);
            *rest /= prime;
        }
        digits
    }

    pub fn solve(&self, sides: &[BigInt]) -> Vector {
        let prime = self.factors.prime;
        let mut rests: Vec<_> = self.equations.iter().map(|row| sides[row.place].clone()).collect();
        let mut expansion = vec![BigInt::zero(); rests.len()];
        let (mut modulus, mut length, mut next_try) = (BigInt::one(), 0, 1);
        loop {
            let digits = self.next_digits(&mut rests);
            for (sum, &digit) in expansion.iter_mut().zip(&digits).filter(|(_, d)| **d != 0) {
                *sum += &modulus * digit;
            }
            modulus *= prime;
            length += 1;
            if length < next_try {
                continue;
            }
            next_try += 1 + length / 3;
            if let Some(guess) = fractions(&expansion, &modulus)
                && self
                    .equations
                    .iter()
                    .all(|e| e.at(&guess) == &sides[e.place] * &guess.denominator)
            {
                return guess;
            }
        }
    }
}

/// The fractions with small terms and one denominator that have these residues, if there are any.
fn fractions(residues: &[BigInt], modulus: &BigInt) -> Option<Vector> {
    let most_bits = (modulus.bits() - 2) / 2;
    let mut found = Vector { numerators: Vec::new(), denominator: BigInt::one() };
    for residue in residues {
        // The extended Euclidean algorithm, stopped half way.
        let (mut before, mut top) =
            (modulus.clone(), (residue * &found.denominator).mod_floor(modulus));
        let (mut earlier, mut bottom) = (BigInt::zero(), BigInt::one());
        while top.bits() > most_bits {
            let (times, rest) = before.div_rem(&top);
            before = std::mem::replace(&mut top, rest);
            earlier -= times * &bottom;
            std::mem::swap(&mut earlier, &mut bottom);
        }
        if !bottom.magnitude().is_one() {
            let factor = bottom.abs();
            found.denominator *= &factor;
            if found.denominator.bits() > most_bits {
                return None;
            }
            found.numerators.iter_mut().for_each(|numerator| *numerator *= &factor);
        }
        found.numerators.push(if bottom.is_negative() { -top } else { top });
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_of_a_hilbert_matrix_is_exact() {
        let multiple: BigInt = (1..24).map(BigInt::from).product::<BigInt>().pow(2);
        let row = |i: usize| (0..12).map(|j| (j, &multiple / (i + j + 1))).collect::<Sparse>();
        let rows: Vec<_> = (0..12).map(row).collect();
        let column = Solver::new(&rows.iter().collect::<Vec<_>>()).unwrap().column(0, multiple);
        assert_eq!(column.floats(0)[..2], [144.0, -10296.0]);
        assert_eq!(column.floats(0)[11], -16_224_936.0);
    }

    #[test]
    fn a_shared_denominator_gives_the_same_columns() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut row = |_| (0..9).map(|j| (j, random.i64(..).into())).collect::<Sparse>();
        let mut rows: Vec<Sparse> = (0..9).map(&mut row).collect();
        rows[5].iter_mut().for_each(|(_, value)| *value *= 77);
        let columns = Solver::new(&rows.iter().collect::<Vec<_>>()).unwrap().negated_columns(0..9);
        for (j, column) in columns.iter().enumerate() {
            for (i, row) in rows.iter().enumerate() {
                assert_eq!(column.dot(row), &column.denominator * -i32::from(i == j));
            }
        }
    }

    #[test]
    fn an_unlucky_prime_is_not_mistaken_for_singularity() {
        let row = vec![(0, BigInt::from(Echelon::new(1).prime))];
        let solution = Solver::new(&[&row]).unwrap().column(0, 1.into());
        assert_eq!(solution.denominator, row[0].1);
        let twice = vec![(0, 1.into()), (1, 2.into())];
        assert!(Solver::new(&[&twice, &twice]).is_none());
    }
}
