//! The central path in doubles: the start, and how far doubles can follow it.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use crate::problem::plan::{Plan, Start};

/// The solver's iterates stay within `BETA` of the path, and a short step moves it by `GAMMA`.
const BETA: f64 = 0.25;
const GAMMA: f64 = 0.25;
/// A point counts as on the path when its Newton decrement is below this.
const CENTRED: f64 = BETA / 16.0;
const NEWTON_STEPS: usize = 400;
/// The factor between the values of `t` at which a rehearsal centres.
const STRIDE: f64 = 50.0;
/// The least ratio of a pivot or a slack to the numbers whose difference it is.
const LEAST_PIVOT: f64 = 1e-11;
const LEAST_SLACK: f64 = 1e-13;

/// Minimise `t c·x - Σ log(b - a x)`.
pub struct Barrier {
    pub a: DMatrix<f64>,
    pub b: DVector<f64>,
    pub c: DVector<f64>,
}

/// The barrier near a point.
struct Local {
    slacks: DVector<f64>,
    /// The rows of `a`, each over its slack.
    scaled: DMatrix<f64>,
    diagonal: DVector<f64>,
    hessian: Cholesky<f64, Dyn>,
}

impl Barrier {
    /// The plan's problem at its default parameters.
    pub fn of(plan: &Plan) -> Self {
        let defaults = plan.defaults();
        Self { a: plan.a.clone(), b: plan.b.at(&defaults), c: plan.c.at(&defaults) }
    }

    fn at(&self, x: &DVector<f64>) -> Option<Local> {
        let slacks = &self.b - &self.a * x;
        if !slacks.iter().all(|&slack| slack > 0.0) {
            return None;
        }
        let mut scaled = self.a.clone();
        for column in scaled.as_mut_slice().chunks_mut(slacks.len().max(1)) {
            column.iter_mut().zip(slacks.as_slice()).for_each(|(entry, slack)| *entry /= slack);
        }
        let hessian = scaled.transpose() * &scaled;
        Some(Local { slacks, scaled, diagonal: hessian.diagonal(), hessian: hessian.cholesky()? })
    }

    /// The point of the path for `t`, by Newton's method from a point inside.
    pub fn centre(&self, mut x: DVector<f64>, t: f64) -> Option<DVector<f64>> {
        for _ in 0..NEWTON_STEPS {
            let local = self.at(&x)?;
            let step = local.hessian.solve(&-(&self.c * t + local.scaled.row_sum_tr()));
            let rates = &local.scaled * &step;
            if rates.norm() < CENTRED {
                return Some(x);
            }
            x += &step * step_length(rates.as_slice(), t * self.c.dot(&step))?;
        }
        None
    }

    /// The analytic centre, with a `t` for which it is well within `BETA` of the path.
    pub fn start(&self, inside: DVector<f64>) -> Option<Start> {
        let x = self.centre(inside, 0.0)?;
        let size = self.c.amax();
        let cost = &self.c / size;
        let norm = cost.dot(&self.at(&x)?.hessian.solve(&cost)).sqrt() * size;
        Some(Start { x, t: 0.5 * BETA / norm }).filter(|start| start.t.is_normal())
    }

    /// How far the feasible set can reach from its centre along each axis.
    pub fn reach(&self, centre: &DVector<f64>) -> Option<DVector<f64>> {
        Some(self.at(centre)?.hessian.inverse().diagonal().map(f64::sqrt) * 2.0 * self.gap())
    }

    /// The solver's integer that is at least the square root of the number of rows.
    fn root(&self) -> f64 {
        let rows = self.b.len();
        let guesses = [(8, 2), (32, 4), (128, 8), (512, 16)];
        let guess = guesses.iter().find(|(most, _)| rows <= *most).map_or(32, |pair| pair.1);
        ((guess * guess + rows - 1) / (2 * guess) + 1) as f64
    }

    /// A centred point is within this over `t` of the optimum.
    pub fn gap(&self) -> f64 {
        self.b.len() as f64 + BETA * self.root()
    }

    /// A short step multiplies `t` by at least this.
    pub fn growth(&self) -> f64 {
        1.0 + GAMMA / (BETA + self.root())
    }

    /// Rehearses the solve, to see whether its end keeps some digits in every slack and pivot.
    pub fn reaches(&self, start: &Start, epsilon: f64) -> bool {
        let (mut x, mut t, last) = (start.x.clone(), start.t, 2.0 * self.gap() / epsilon);
        while t < last {
            t = last.min(t * STRIDE);
            let Some(next) = self.centre(x, t) else { return false };
            x = next;
        }
        self.at(&x).is_some_and(|local| {
            let terms = self.a.abs() * x.abs() + self.b.abs();
            let pivots = local.hessian.l_dirty().diagonal().map(|root| root * root);
            local.slacks >= terms * LEAST_SLACK && pivots >= local.diagonal * LEAST_PIVOT
        })
    }
}

/// Where the barrier is least along a step that uses up slacks at these rates, by bisection.
fn step_length(rates: &[f64], cost_rate: f64) -> Option<f64> {
    let fastest = rates.iter().copied().reduce(f64::max).filter(|rate| *rate > 0.0)?;
    let slope = |length: f64| cost_rate + rates.iter().map(|r| r / (1.0 - length * r)).sum::<f64>();
    // A point that comes too near the boundary takes many steps to leave it.
    let (mut short, mut long) = (0.0, (0.9 / fastest).min(1e6));
    while long - short > 0.01 * long && long > 1e-12 {
        let middle = 0.5 * (short + long);
        if slope(middle) < 0.0 { short = middle } else { long = middle }
    }
    Some(short).filter(|length| *length > 0.0)
}
