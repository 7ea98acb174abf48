//! The count of short steps, and the chain of lemmas that proves it to suffice.
//! The constants are those of `lemmas/solver/constants.h`; if they differed, the proof would fail.

use super::literal::exact;

const BETA: f64 = 0.25;
const GAMMA: f64 = 0.25;
/// The contracts allow no more.
const MOST_STEPS: u32 = 1_000_000;

pub struct Count {
    pub steps: u32,
    /// The arguments of each call of `lower_product`.
    pub chain: Vec<String>,
}

/// An integer whose square is at least `m`.
fn root(m: usize) -> f64 {
    let guess = [(8, 2), (32, 4), (128, 8), (512, 16)].iter().find(|(most, _)| m <= *most);
    let guess = guess.map_or(32, |(_, guess)| *guess);
    ((guess * guess + m - 1) / (2 * guess) + 1) as f64
}

/// A short number a little under `value`, by far more than the error of one product.
fn below(value: f64) -> f64 {
    f64::from_bits((value * (1.0 - f64::EPSILON * 16.0)).to_bits() & !0xffff)
}

impl Count {
    /// `None` if no count within the limit takes `t0` far enough.
    pub fn new(m: usize, t0: f64, epsilon: f64) -> Option<Self> {
        let growth = below(1.0 + GAMMA / (BETA + root(m)));
        let needed = (m as f64 + BETA * root(m)) / epsilon / t0;
        // One step more than the reals need covers `below`, and rounding on board.
        let steps = (needed.ln() / growth.ln()).ceil().max(0.0) + 1.0;
        if !(needed > 0.0 && needed < 1e300 && steps <= MOST_STEPS.into()) {
            return None;
        }
        let steps = steps as u32;
        let mut chain = Vec::new();
        let (mut count, mut power) = (1, growth);
        let mut multiply = |(count, power): (u32, f64), (more, factor): (u32, f64)| {
            let (a, b) = (exact(power), exact(factor));
            chain.push(format!("1.0, {count}, {more}, {a}, {b}"));
            (count + more, below(power * factor))
        };
        for bit in (0..steps.ilog2()).rev() {
            (count, power) = multiply((count, power), (count, power));
            if steps >> bit & 1 == 1 {
                (count, power) = multiply((count, power), (1, growth));
            }
        }
        chain.push(format!("START_T, 0, {count}, START_T, {}", exact(power)));
        Some(Self { steps, chain })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_is_enough_and_little_more() {
        for m in [2, 8, 9, 33, 200, 513, 5000] {
            let r = root(m);
            assert!(r * r >= m as f64);
            let steps = Count::new(m, 0.01, 1e-6).unwrap().steps as i32;
            let gap = |steps| (m as f64 + BETA * r) / 0.01 / (1.0 + GAMMA / (BETA + r)).powi(steps);
            assert!(gap(steps) < 1e-6 && gap(steps - 3) > 1e-6, "{m} rows, {steps} steps");
        }
    }

    #[test]
    fn extremes_give_one_step_or_none() {
        assert_eq!(Count::new(5, 1.0, 1e9).unwrap().steps, 1);
        assert!(Count::new(5, 1e-200, 1e-200).is_none());
        assert!(Count::new(5, f64::NAN, 1e-6).is_none());
    }
}
