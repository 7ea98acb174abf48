//! Seeded dense LPs, with every digit that a double has.

use fastrand::Rng;

/// Minimise `c·x` subject to `a x <= b`. It has an optimum, and `inside` is strictly inside it.
#[derive(Clone)]
pub struct Dense {
    pub a: Vec<Vec<f64>>,
    pub b: Vec<f64>,
    pub c: Vec<f64>,
    pub inside: Vec<f64>,
}

pub fn vector(random: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| 2.0 * random.f64() - 1.0).collect()
}

impl Dense {
    pub fn new(random: &mut Rng, variables: usize, rows: usize) -> Self {
        let a = (0..rows).map(|_| vector(random, variables)).collect();
        let mut lp = Self { a, b: Vec::new(), c: Vec::new(), inside: vector(random, variables) };
        lp.redraw(random);
        lp
    }

    /// Other sides and costs for the same rows.
    pub fn redraw(&mut self, random: &mut Rng) {
        self.b = self.a.iter().map(|row| self.value(row) + 0.1 + random.f64()).collect();
        self.support(random, self.a.len());
    }

    /// Makes the cost a positive sum of the first rows, negated, which bounds it below.
    pub fn support(&mut self, random: &mut Rng, rows: usize) {
        self.c = vec![0.0; self.inside.len()];
        for row in &self.a[..rows] {
            let weight = random.f64() / (rows as f64).sqrt();
            self.c.iter_mut().zip(row).for_each(|(cost, entry)| *cost -= weight * entry);
        }
    }

    /// A row at the inner point.
    pub fn value(&self, row: &[f64]) -> f64 {
        row.iter().zip(&self.inside).map(|(entry, x)| entry * x).sum()
    }

    pub fn yaml(&self) -> String {
        format!("c: {:?}\nA: {:?}\nb: {:?}\n", self.c, self.a, self.b)
    }
}
