//! Sums of multiples, and the relations on them as a person would write them.

use std::collections::BTreeMap;

use super::expression::{Expression, Operator};

/// The factor of each variable, or of each part that is not linear. None is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear(BTreeMap<Expression, i128>);

impl Linear {
    pub fn new(terms: impl IntoIterator<Item = (Expression, i128)>) -> Self {
        Self(terms.into_iter().filter(|(_, factor)| *factor != 0).collect())
    }

    /// `left - right`, as a sum and a constant.
    pub fn difference(left: &Expression, right: &Expression) -> (Self, i128) {
        let (mut sum, mut constant) = (Self::default(), 0);
        sum.add(left, 1, &mut constant);
        sum.add(right, -1, &mut constant);
        (Self::new(sum.0), constant)
    }

    fn add(&mut self, part: &Expression, factor: i128, constant: &mut i128) {
        use Expression::{Binary, Constant};
        match (part, part.operands()) {
            (Constant(value), _) => {
                *constant = constant.saturating_add(factor.saturating_mul(*value))
            }
            (Binary(operator @ (Operator::Add | Operator::Subtract), _), [left, right]) => {
                self.add(left, factor, constant);
                self.add(
                    right,
                    if *operator == Operator::Add { factor } else { -factor },
                    constant,
                );
            }
            (
                Binary(Operator::Multiply, _),
                [Constant(times), inner] | [inner, Constant(times)],
            ) => {
                self.add(inner, factor.saturating_mul(*times), constant);
            }
            _ => {
                let own = self.0.entry(part.clone()).or_default();
                *own = own.saturating_add(factor);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// It or its negation, whichever has a positive last factor, and the sign that this took.
    pub fn oriented(self) -> (Self, i128) {
        let sign = self.0.values().last().map_or(1, |factor| factor.signum());
        (Self::new(self.0.into_iter().map(|(part, factor)| (part, factor * sign))), sign)
    }

    pub fn expression(&self) -> Expression {
        match (self.side(1), self.side(-1)) {
            (Some(plus), None) => plus,
            (plus, minus) => (plus.unwrap_or(Expression::Constant(0)))
                .join(Operator::Subtract, minus.unwrap_or(Expression::Constant(0))),
        }
    }

    /// The terms of one sign.
    fn side(&self, sign: i128) -> Option<Expression> {
        let terms = self.0.iter().filter(|(_, factor)| factor.signum() == sign);
        let terms = terms.map(|(part, factor)| match factor.abs() {
            1 => part.clone(),
            times => Expression::Constant(times).join(Operator::Multiply, part.clone()),
        });
        terms.reduce(|sum, next| sum.join(Operator::Add, next))
    }

    /// `self OPERATOR constant`, with no negative factor.
    pub fn relation(&self, operator: Operator, constant: i128) -> Expression {
        use Operator::{Add, AtLeast, AtMost, Greater, Less, Subtract};
        let (Some(left), Some(right)) = (self.side(1), self.side(-1)) else {
            return self.expression().join(operator, Expression::Constant(constant));
        };
        match (operator, constant) {
            (_, 0) => left.join(operator, right),
            (AtMost, -1) => left.join(Less, right),
            (AtLeast, 1) => left.join(Greater, right),
            _ => {
                let size = Expression::Constant(constant.abs());
                left.join(operator, right.join(if constant > 0 { Add } else { Subtract }, size))
            }
        }
    }
}
