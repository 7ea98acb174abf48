//! The tightest equations, bounds and strides that fit the states of a loop, case by case.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::expression::{Expression, Operator};
use super::hull::Hull;
use super::linear::Linear;

/// A bound moves to just the new extreme this many times, and then from one threshold to the next.
const EXACT_MOVES: u8 = 2;
/// It is given up after this many moves.
const MAX_MOVES: u8 = 14;

/// What is fitted.
pub struct Template {
    /// The terms of the equations. The last ones are written in terms of the first.
    pub terms: Vec<Expression>,
    /// The sums that get bounds.
    pub sums: Vec<Linear>,
    /// How many of those, from the first, get a stride too.
    pub strided: usize,
    pub cases: Vec<Expression>,
    pub thresholds: BTreeSet<i128>,
}

/// An upper bound. A lower bound is that of the negation.
#[derive(Clone, Copy)]
struct Bound {
    seen: i128,
    stated: i128,
    moves: u8,
}

#[derive(Clone)]
struct Fit {
    hull: Hull,
    bounds: Vec<[Bound; 2]>,
    /// A value, and the greatest divisor of the distances from it.
    strides: Vec<(i128, i128)>,
}

pub struct Shape {
    template: Template,
    sums: Vec<Expression>,
    /// For all states, and then for each case; none before its first state.
    fits: Vec<Option<Fit>>,
}

impl Shape {
    pub fn new(template: Template) -> Self {
        let sums = template.sums.iter().map(Linear::expression).collect();
        Self { fits: vec![None; template.cases.len() + 1], sums, template }
    }

    pub fn add(&mut self, state: &[i128]) {
        let values = |own: &[Expression]| -> Vec<i128> {
            own.iter().map(|term| term.value(state).unwrap_or(0)).collect()
        };
        let (terms, sums, cases) =
            (values(&self.template.terms), values(&self.sums), values(&self.template.cases));
        for (fit, _) in
            self.fits.iter_mut().zip([1].into_iter().chain(cases)).filter(|own| own.1 != 0)
        {
            fit.get_or_insert_with(|| Fit::new(&self.template, &sums)).add(&terms, &sums);
        }
    }

    /// Conditions that all the states meet. They only get weaker, and only so many times.
    pub fn conditions(&mut self) -> Vec<Expression> {
        let bounds = self.fits.iter_mut().flatten().flat_map(|fit| fit.bounds.as_flattened_mut());
        bounds.for_each(|bound| bound.settle(&self.template.thresholds));
        let Some(whole) = &self.fits[0] else { return vec![Expression::Constant(0)] };
        let mut conditions = whole.conditions(&self.template, None);
        let general: BTreeSet<Expression> = conditions.iter().cloned().collect();
        for (case, fit) in self.template.cases.iter().zip(&self.fits[1..]) {
            let Some(fit) = fit else {
                conditions.push(case.clone().negated());
                continue;
            };
            let own = fit.conditions(&self.template, Some(whole)).into_iter();
            let own = own.filter(|condition| !general.contains(condition) && condition != case);
            conditions.extend(own.map(|condition| case.clone().join(Operator::Implies, condition)));
        }
        conditions
    }
}

impl Bound {
    fn settle(&mut self, thresholds: &BTreeSet<i128>) {
        if self.seen > self.stated {
            self.moves += 1;
            self.stated = match self.moves {
                ..=EXACT_MOVES => self.seen,
                MAX_MOVES.. => i128::MAX,
                _ => thresholds.range(self.seen..).next().copied().unwrap_or(i128::MAX),
            };
        }
    }
}

impl Fit {
    fn new(template: &Template, sums: &[i128]) -> Self {
        let unseen = Bound { seen: i128::MIN, stated: i128::MIN, moves: 0 };
        Self {
            hull: Hull::new(template.terms.len()),
            bounds: vec![[unseen; 2]; sums.len()],
            strides: sums[..template.strided].iter().map(|&first| (first, 0)).collect(),
        }
    }

    fn add(&mut self, terms: &[i128], sums: &[i128]) {
        self.hull.add(terms);
        for ([upper, lower], &value) in self.bounds.iter_mut().zip(sums) {
            (upper.seen, lower.seen) = (upper.seen.max(value), lower.seen.max(-value));
        }
        for ((first, stride), value) in self.strides.iter_mut().zip(sums).filter(|own| own.0.1 != 1)
        {
            *stride = stride.gcd(&value.saturating_sub(*first));
        }
    }

    /// Without the bounds that are no tighter than those of `whole`.
    fn conditions(&self, template: &Template, whole: Option<&Self>) -> Vec<Expression> {
        let mut conditions = self.hull.equations(&template.terms, i128::MAX);
        for (position, (sum, [upper, lower])) in template.sums.iter().zip(&self.bounds).enumerate()
        {
            let wider =
                whole.map_or([i128::MAX; 2], |own| own.bounds[position].map(|bound| bound.stated));
            if upper.stated < wider[0] {
                conditions.push(sum.relation(Operator::AtMost, upper.stated));
            }
            if lower.stated < wider[1] {
                conditions.push(sum.relation(Operator::AtLeast, -lower.stated));
            }
        }
        for (sum, &(first, stride)) in
            template.sums.iter().zip(&self.strides).filter(|own| own.1.1 > 1)
        {
            let moved = match first.rem_euclid(stride) {
                0 => sum.expression(),
                rest => sum.expression().join(Operator::Subtract, Expression::Constant(rest)),
            };
            let rest = moved.join(Operator::Remainder, Expression::Constant(stride));
            conditions.push(rest.join(Operator::Equal, Expression::Constant(0)));
        }
        conditions
    }
}
