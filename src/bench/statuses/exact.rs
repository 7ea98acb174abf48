//! One call's problem in exact arithmetic, and its true optimum.
//!
//! It is built from the numbers that a family drew, not from what the reader made of the file.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::dyadic::{Affine, Dyadic, integers};
use super::pivoting;
use crate::problem::number::Number;
use crate::problem::{Constraint, Model, Range, Settled};

/// A row this near to its limit at the solver's point is guessed to bind.
const NEAR: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub enum Truth {
    Optimum(Number),
    Infeasible,
    Unbounded,
    /// The exact simplex method met a basis that it could not factor.
    Undecided,
}

/// `form <= 0`.
#[derive(Clone)]
pub struct Row {
    pub form: Affine,
    /// What a violation is measured against, if not the row's largest term.
    pub scale: Option<f64>,
}

/// Minimise `linear` plus the sum of the products, which is convex.
#[derive(Clone, Default)]
pub struct Exact {
    /// How many variables the solver's answer gives. The others follow from them.
    pub given: usize,
    /// Each further variable is the greatest of its forms, as `|u|` is of `u` and `-u`.
    pub maxima: Vec<Vec<Affine>>,
    pub linear: Affine,
    pub products: Vec<(Affine, Affine)>,
    pub rows: Vec<Row>,
}

impl Exact {
    pub fn limit(&mut self, form: &Affine, limits: [f64; 2], scale: Option<f64>) {
        self.rows.extend(excesses(form, limits).into_iter().map(|form| Row { form, scale }));
    }

    /// Adds `price` times the greatest of the forms to the cost.
    pub fn charge(&mut self, price: f64, forms: Vec<Affine>) {
        self.linear =
            std::mem::take(&mut self.linear).add(price, &Affine::variable(self.variables()));
        self.maxima.push(forms);
    }

    /// Adds `vᵀ matrix v` to the cost.
    pub fn add_square(&mut self, matrix: &[Vec<f64>], v: &[Affine]) {
        let rows = matrix.iter().map(|row| Affine::combination(row, v));
        self.products.extend(v.iter().cloned().zip(rows));
    }

    fn variables(&self) -> usize {
        self.given + self.maxima.len()
    }

    /// The whole point that an answer stands for, if its numbers are finite.
    pub fn point(&self, x: &[f64]) -> Option<Vec<Dyadic>> {
        let given = x.get(..self.given).filter(|x| x.iter().all(|x| x.is_finite()))?;
        let mut point: Vec<Dyadic> = given.iter().copied().map(Dyadic::new).collect();
        for forms in &self.maxima {
            point.push(forms.iter().map(|form| form.at(&point)).reduce(Dyadic::max)?);
        }
        Some(point)
    }

    pub fn cost(&self, point: &[Dyadic]) -> Dyadic {
        let products = self.products.iter().map(|(left, right)| &left.at(point) * &right.at(point));
        &products.sum::<Dyadic>() + &self.linear.at(point)
    }

    /// `near` only saves work.
    pub fn truth(&self, near: Option<&[Dyadic]>) -> Truth {
        let mut rows: Vec<Affine> = self.rows.iter().map(|row| row.form.clone()).collect();
        for (index, forms) in (self.given..).zip(&self.maxima) {
            rows.extend(forms.iter().map(|form| form.clone().add(-1.0, &Affine::variable(index))));
        }
        if self.products.is_empty() {
            return linear_truth(self.variables(), &self.linear, &rows);
        }
        match near.and_then(|near| self.quadratic_optimum(&rows, Some(near))) {
            Some(optimum) => Truth::Optimum(optimum),
            None => match linear_truth(self.variables(), &Affine::default(), &rows) {
                Truth::Optimum(_) => {
                    self.quadratic_optimum(&rows, None).map_or(Truth::Unbounded, Truth::Optimum)
                }
                other => other,
            },
        }
    }

    /// Starts from the rows that bind near the point, and adds others as they are broken.
    fn quadratic_optimum(&self, forms: &[Affine], near: Option<&[Dyadic]>) -> Option<Number> {
        let count = self.variables();
        let slopes = self.slopes();
        let cost: Vec<Vec<BigInt>> =
            whole(&slopes, count).chunks(count + 1).map(<[_]>::to_vec).collect();
        let rows: Vec<_> =
            forms.iter().map(|form| whole(std::slice::from_ref(form), count)).collect();
        let binding = forms.iter().zip(&rows).filter(|(form, _)| {
            near.is_some_and(|x| form.at(x).to_f64() >= -NEAR * form.largest_term(x).max(1.0))
        });
        let mut used: Vec<&[BigInt]> = binding.map(|(_, row)| row.as_slice()).collect();
        let guessed = used.len();
        loop {
            let Some((x, denominator)) = pivoting::minimise(&cost, &used, guessed) else {
                let unused: Vec<_> =
                    rows.iter().map(Vec::as_slice).filter(|row| !used.contains(row)).collect();
                unused.first()?;
                used.extend(unused);
                continue;
            };
            let before = used.len();
            used.extend(rows.iter().map(Vec::as_slice).filter(|row| {
                let entries = row.iter().zip(x.iter().chain([&denominator]));
                entries.map(|(entry, x)| entry * x).sum::<BigInt>().is_positive()
            }));
            if used.len() == before {
                return Some(self.cost_over(&x, &denominator));
            }
        }
    }

    /// The derivative of the cost in each variable.
    fn slopes(&self) -> Vec<Affine> {
        let mut slopes = vec![Affine::default(); self.variables()];
        for (slope, term) in slopes.iter_mut().zip(&self.linear.terms) {
            slope.constant = term.clone();
        }
        for (own, other) in self.products.iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            for (slope, term) in slopes.iter_mut().zip(&own.terms).filter(|(_, it)| !it.is_zero()) {
                *slope = std::mem::take(slope).plus(term, other);
            }
        }
        slopes
    }

    /// The cost at `x / denominator`.
    fn cost_over(&self, x: &[BigInt], denominator: &BigInt) -> Number {
        let (x, unit): (Vec<Dyadic>, Dyadic) =
            (x.iter().map(Dyadic::from).collect(), denominator.into());
        let products = self.products.iter().map(|(a, b)| &a.over(&x, &unit) * &b.over(&x, &unit));
        let scaled = (&products.sum::<Dyadic>() + &(&self.linear.over(&x, &unit) * &unit)).number();
        Number::new_raw(scaled.numer().clone(), scaled.denom() * denominator * denominator)
    }
}

/// By how much a form is below the first limit and above the second, for those that are finite.
pub fn excesses(form: &Affine, [lower, upper]: [f64; 2]) -> Vec<Affine> {
    let below = lower.is_finite().then(|| form.minus(lower).negated());
    below.into_iter().chain(upper.is_finite().then(|| form.minus(upper))).collect()
}

/// The terms and then the constant of each form, end to end, as integers in the same proportions.
fn whole(forms: &[Affine], variables: usize) -> Vec<BigInt> {
    let zero = Dyadic::default();
    let entries = forms.iter().flat_map(|form| {
        form.terms.iter().chain(std::iter::repeat(&zero)).take(variables).chain([&form.constant])
    });
    integers(&entries.collect::<Vec<_>>())
}

fn linear_truth(variables: usize, cost: &Affine, rows: &[Affine]) -> Truth {
    let constraints = rows.iter().map(|row| {
        let terms = row.terms.iter().enumerate().filter(|(_, term)| !term.is_zero());
        let terms = terms.map(|(index, term)| (index, term.number())).collect();
        Constraint::new("", terms, Range::at_most((-&row.constant).number()))
    });
    let mut model = Model {
        variables: vec![String::new(); variables],
        cost: cost.terms.iter().map(Dyadic::number).collect(),
        constant: cost.constant.number(),
        constraints: constraints.collect(),
        ..Model::default()
    };
    model.cost.resize(variables, Number::zero());
    match Settled::new(&model) {
        Ok(settled) => Truth::Optimum(settled.optimum(&model)),
        Err(refusal) if refusal.status == "infeasible" => Truth::Infeasible,
        Err(refusal) if refusal.status == "unbounded" => Truth::Unbounded,
        Err(_) => Truth::Undecided,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn small(random: &mut fastrand::Rng, length: usize) -> Vec<f64> {
        (0..length).map(|_| f64::from(random.i32(-2..=2))).collect()
    }

    /// A product of zero sends an LP through the pivots.
    #[test]
    fn the_pivots_agree_with_the_simplex_method_on_degenerate_lps() {
        let (random, mut seen) = (&mut fastrand::Rng::with_seed(1), [0; 3]);
        for _ in 0..400 {
            let given = random.usize(1..=4);
            let mut exact = Exact {
                given,
                linear: Affine::new(&small(random, given), 1.0),
                ..Exact::default()
            };
            for side in small(random, 2 * given) {
                exact.limit(
                    &Affine::new(&small(random, given), 0.0),
                    [f64::NEG_INFINITY, side + 1.0],
                    None,
                );
            }
            let expected = exact.truth(None);
            exact.products.push(Default::default());
            assert_eq!(exact.truth(exact.point(&small(random, given)).as_deref()), expected);
            seen[usize::from(expected == Truth::Infeasible)
                + 2 * usize::from(expected == Truth::Unbounded)] += 1;
        }
        assert!(seen.iter().all(|count| *count > 20), "{seen:?}");
    }

    /// The point meets the optimality conditions by construction, with or without curvature.
    #[test]
    fn a_planted_optimum_is_found_from_any_guess() {
        let random = &mut fastrand::Rng::with_seed(2);
        for _ in 0..400 {
            let given = random.usize(1..=4);
            let mut exact = Exact { given, ..Exact::default() };
            let best = exact.point(&small(random, given)).unwrap();
            for _ in 0..random.usize(1..=given) {
                let form = Affine::new(&small(random, given), 0.5);
                let slope = -2.0 * form.at(&best).to_f64();
                exact.linear = exact.linear.add(slope, &form);
                exact.products.push((form.clone(), form));
            }
            for choice in small(random, 2 * given) {
                let form = Affine::new(&small(random, given), 0.0);
                let side = form.at(&best).to_f64() + choice.max(0.0);
                exact.limit(&form, [f64::NEG_INFINITY, side], None);
                exact.linear = exact.linear.add(choice.min(0.0), &form);
            }
            let expected = Truth::Optimum(exact.cost(&best).number());
            assert_eq!(exact.truth(None), expected);
            assert_eq!(exact.truth(exact.point(&small(random, given)).as_deref()), expected);
        }
    }
}
