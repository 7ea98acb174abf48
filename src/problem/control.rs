//! The control theory that reading a problem needs, in doubles.

use nalgebra::DMatrix;

type Matrix = DMatrix<f64>;

/// Each doubling squares the closed loop, so these reach the slowest decay that a double can hold.
const DOUBLINGS: usize = 60;
/// Newton's method only halves its error where the cost ignores a state that does not decay.
const NEWTON_STEPS: usize = 100;
/// Enough for a norm of 1/2: the next term is below 1e-21.
const TAYLOR_TERMS: u32 = 17;
/// The powers of ten that a stable system loses in a step, at the least.
const LEAST_DECAY: f64 = 1e-12;

/// The base-10 logarithm of the spectral radius, from the size of the 2^50th power.
pub fn decades_of_growth(a: &Matrix) -> f64 {
    let (mut power, mut decades) = (a.clone(), 0.0);
    for squarings in 0..=50 {
        let size = power.amax().max(f64::MIN_POSITIVE);
        decades += size.log10() / 2f64.powi(squarings);
        power /= size;
        power = &power * &power;
    }
    decades
}

/// `A` and `B` over a step of `dt`, for `dx/dt = a x + b u` with `u` held. `None` on overflow.
///
/// The Taylor series needs no division, and so keeps each zero that the plant's structure gives.
/// The identity is left out while squaring, which keeps the digits of small entries.
pub fn zero_order_hold(a: &Matrix, b: &Matrix, dt: f64) -> Option<(Matrix, Matrix)> {
    let norm = Some(a.abs().column_sum().max() * dt).filter(|norm| norm.is_finite())?;
    let squarings = (2.0 * norm).log2().ceil().max(0.0) as i32;
    let (step, identity) = (dt * 0.5f64.powi(squarings), Matrix::identity(a.nrows(), a.nrows()));
    let (a, mut series) = (a * step, identity.clone());
    for term in (2..=TAYLOR_TERMS).rev() {
        series = &identity + &a * series / f64::from(term);
    }
    let (mut change, mut b) = (&a * &series, series * b * step);
    for _ in 0..squarings {
        b = &b * 2.0 + &change * &b;
        change = &change * 2.0 + &change * &change;
    }
    Some((identity + change, b)).filter(|(a, b)| is_finite(a) && is_finite(b))
}

/// The least cost from `x` over an endless horizon is `xᵀ P x`, among the controls that stabilise.
/// `None` if there are none.
///
/// Newton's method from a stabilising gain needs neither an inverse of `r` nor that `q` sees every
/// unstable state.
pub fn riccati(a: &Matrix, b: &Matrix, q: &Matrix, r: &Matrix) -> Option<Matrix> {
    let mut best = cost_of(a, b, q, r, &stabilising_gain(a, b)?)?;
    for _ in 0..NEWTON_STEPS {
        let next = gain(a, b, r, &best).and_then(|gain| cost_of(a, b, q, r, &gain));
        // The cost falls at each step, until rounding stops it.
        let Some(next) = next.filter(|next| fall(&best, next) > 0.0) else { break };
        best = next;
    }
    Some(best)
}

/// The sum of the relative falls along the diagonal, which does not depend on the units.
fn fall(before: &Matrix, after: &Matrix) -> f64 {
    let falls = before.diagonal().zip_map(&after.diagonal(), |old, new| (old - new) / (old + new));
    falls.iter().filter(|fall| fall.is_finite()).sum()
}

/// The best `K` in `u = -K x`, if `p` is the cost from the next state on.
fn gain(a: &Matrix, b: &Matrix, r: &Matrix, p: &Matrix) -> Option<Matrix> {
    let curvature = Some(r + b.tr_mul(p) * b).filter(is_finite)?;
    let scales = curvature.diagonal().map(|entry| if entry > 0.0 { entry.powf(-0.5) } else { 0.0 });
    let scales = Matrix::from_diagonal(&scales);
    let scaled = Some(&scales * curvature * &scales).filter(is_finite)?;
    Some(&scales * scaled.pseudo_inverse(1e-14).ok()? * &scales * b.tr_mul(p) * a)
}

/// The cost of `u = -gain x` over an endless horizon, if the loop is stable.
fn cost_of(a: &Matrix, b: &Matrix, q: &Matrix, r: &Matrix, gain: &Matrix) -> Option<Matrix> {
    let mut power = Some(a - b * gain).filter(is_stable)?;
    let mut sum = q + gain.tr_mul(r) * gain;
    for _ in 0..DOUBLINGS {
        sum += power.tr_mul(&sum) * &power;
        power = &power * &power;
    }
    Some((&sum + sum.transpose()) / 2.0).filter(is_finite)
}

/// The best gain for unit weights on the states and on the effect of each input, by the doubling
/// algorithm.
fn stabilising_gain(a: &Matrix, b: &Matrix) -> Option<Matrix> {
    let identity = Matrix::identity(a.nrows(), a.nrows());
    let effects = b.map(|entry| entry * entry).row_sum_tr().map(|sum| sum.max(f64::MIN_POSITIVE));
    let mut reach = b * Matrix::from_diagonal(&effects.map(f64::recip)) * b.transpose();
    let (mut power, mut cost) = (a.clone(), identity.clone());
    for _ in 0..DOUBLINGS {
        let found = gain(a, b, &Matrix::from_diagonal(&effects), &cost)?;
        if is_stable(&(a - b * &found)) {
            return Some(found);
        }
        let inverse = (&identity + &reach * &cost).try_inverse()?;
        cost += power.tr_mul(&cost) * &inverse * &power;
        reach += &power * &inverse * &reach * power.transpose();
        power = &power * inverse * &power;
    }
    None
}

fn is_stable(a: &Matrix) -> bool {
    is_finite(a) && decades_of_growth(a) < -LEAST_DECAY
}

fn is_finite(matrix: &Matrix) -> bool {
    matrix.iter().all(|entry| entry.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    macro_rules! matrix {
        ($($($entry:expr),*);*) => {
            Matrix::from_rows(&[$(nalgebra::RowDVector::from_vec(vec![$($entry),*])),*])
        };
    }

    #[test]
    fn a_held_input_matches_the_closed_forms() {
        let (a, b) = zero_order_hold(&matrix![0., 1.; 0., 0.], &matrix![0.; 1.], 0.5).unwrap();
        assert_eq!((a, b), (matrix![1., 0.5; 0., 1.], matrix![0.125; 0.5]));
        // An oscillator whose position and speed are in units 1e8 apart
        let (a, b) = zero_order_hold(&matrix![0., 1e8; -1e-8, 0.], &matrix![0.; 1.], 2.).unwrap();
        let (sin, cos) = 2f64.sin_cos();
        let expected = [cos, -1e-8 * sin, 1e8 * sin, cos, 1e8 * (1.0 - cos), sin];
        for (found, expected) in a.iter().chain(&b).zip(expected) {
            assert!((found / expected - 1.0).abs() < 1e-13, "{found} {expected}");
        }
        assert_eq!(zero_order_hold(&matrix![1e3], &matrix![1.], 1.0), None);
    }

    #[test]
    fn the_riccati_solution_is_the_stabilising_one() {
        for (a, q, r, expected) in [
            (1.0, 1.0, 1.0, (1.0 + 5f64.sqrt()) / 2.0),
            // Zero solves this one too, but leaves the plant unstable.
            (2.0, 0.0, 1.0, 3.0),
            (2.0, 5.0, 0.0, 5.0),
            (1.0, 0.0, 1.0, 0.0),
        ] {
            let p = riccati(&matrix![a], &matrix![1.], &matrix![q], &matrix![r]).unwrap();
            assert!((p[0] - expected).abs() < 1e-10, "{p} for {a} {q} {r}");
        }
    }

    #[test]
    fn the_riccati_equation_holds_for_random_plants() {
        let mut random = fastrand::Rng::with_seed(1);
        for (states, inputs) in [(2, 1), (3, 2), (4, 1), (6, 3), (2, 3)] {
            let [a, b, c] = [states, inputs, states]
                .map(|columns| Matrix::from_fn(states, columns, |_, _| 2.0 * random.f64() - 1.0));
            let (q, r) = (c.tr_mul(&c), Matrix::identity(inputs, inputs) * 0.1);
            let p = riccati(&a, &b, &q, &r).unwrap();
            let gain = (&r + b.tr_mul(&p) * &b).try_inverse().unwrap() * b.tr_mul(&p) * &a;
            let residual = &q + a.tr_mul(&p) * (&a - &b * &gain) - &p;
            assert!(residual.amax() < 1e-11 * p.amax() && is_stable(&(&a - &b * gain)));
        }
    }

    #[test]
    fn a_state_that_no_input_moves_must_decay_by_itself() {
        let (b, q, r) = (matrix![0.; 1.], Matrix::identity(2, 2), matrix![1.]);
        for (own, is_solved) in [(0.999, true), (1.0, false), (-1.1, false)] {
            assert_eq!(riccati(&matrix![own, 0.; 1., 2.], &b, &q, &r).is_some(), is_solved);
        }
    }
}
