//! The quadratic part of an objective: `[ x ^ 2 + 3 x * y ] / 2`.

use num_traits::{One, Zero};

use super::tokens::Kind;
use super::{Outcome, Reader};
use crate::problem::number::{self, Number};

impl Reader<'_> {
    /// Takes a bracket, whose terms are all multiplied by `factor`.
    pub(super) fn quadratic(&mut self, factor: Number) -> Outcome {
        let (line, mut products) = (self.token.line, Vec::new());
        self.advance();
        while self.token.text != "]" {
            let negative = self.signs();
            if negative.is_none() && !products.is_empty() {
                return self.expected("`+`, `-` or `]`");
            }
            let value = self.coefficient()?;
            let first = self.variable()?;
            let second = self.second_factor(first)?;
            products.push((first, second, if negative == Some(true) { -value } else { value }));
        }
        self.advance();
        let factor = factor / self.divisor()?;
        for (first, second, value) in products {
            self.built.add_product(line, [first, second], value * &factor)?;
        }
        Ok(())
    }

    fn second_factor(&mut self, first: usize) -> Outcome<usize> {
        let operator = self.token.text;
        if !matches!(operator, "*" | "^") {
            return self.expected("`^ 2`, or `*` and a second variable");
        }
        self.advance();
        if operator == "*" {
            return self.variable();
        }
        if number::parse(self.token.text) != Ok(Number::from_integer(2.into())) {
            return self.expected("the power 2");
        }
        self.advance();
        Ok(first)
    }

    /// CPLEX always writes `/ 2` after the bracket, and Gurobi may leave it out.
    fn divisor(&mut self) -> Outcome<Number> {
        let Some(mut text) = self.token.text.strip_prefix('/') else { return Ok(Number::one()) };
        if text.is_empty() {
            self.advance();
            if self.token.kind != Kind::Number {
                return self.expected("a number to divide by");
            }
            text = self.token.text;
        }
        let divisor = Some(number::parse(text)?).filter(|divisor| !divisor.is_zero());
        let divisor = divisor.ok_or("the quadratic terms are divided by zero")?;
        self.advance();
        Ok(divisor)
    }
}
