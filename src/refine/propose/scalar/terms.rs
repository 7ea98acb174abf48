//! From ACSL to integer expressions, and back.

use super::code::Code;
use super::expression::{Expression, Operator};
use crate::refine::propose::formula::{at, number, value};
use crate::syntax::term::{Head, Term};

/// Where a term is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// In the body, or in the annotation of this loop.
    Here(Option<usize>),
    Pre,
    Entry(usize),
}

impl Code {
    /// A term of the body, or of the annotation of a loop, if it is about integer variables alone.
    pub fn compile(&self, term: &Term, cycle: Option<usize>) -> Option<Expression> {
        self.compile_at(term, State::Here(cycle))
    }

    fn compile_at(&self, term: &Term, state: State) -> Option<Expression> {
        let part = |position: usize| self.compile_at(&term.args[position], state);
        Some(match (&term.head, state) {
            (Head::Name(name), _) if name == "\\true" || name == "\\false" => {
                Expression::Constant((name == "\\true").into())
            }
            (Head::Name(_), _) => Expression::Variable(self.at_state(term, state)?),
            (Head::Literal(_), _) => Expression::Constant(value(term)?),
            (Head::At(label), _) if label == "Pre" => self.compile_at(&term.args[0], State::Pre)?,
            (Head::At(label), State::Here(Some(cycle))) if label == "LoopEntry" => {
                self.compile_at(&term.args[0], State::Entry(cycle))?
            }
            (Head::Prefix("!"), _) => part(0)?.negated(),
            (Head::Prefix("-"), _) => Expression::Constant(0).join(Operator::Subtract, part(0)?),
            (Head::Cast(sort), _) if sort == "integer" || sort == "int" => part(0)?,
            (Head::Infix("<==>"), _) => {
                part(0)?.negated().join(Operator::Equal, part(1)?.negated())
            }
            (Head::Infix(word), _) => part(0)?.join(Operator::from_acsl(word)?, part(1)?),
            (Head::Chain(words), _) => {
                let links = words.iter().enumerate().map(|(position, word)| {
                    Some(part(position)?.join(Operator::from_acsl(word)?, part(position + 1)?))
                });
                links.reduce(|left, right| Some(left?.join(Operator::And, right?)))??
            }
            (Head::If, _) => Expression::If([part(0)?, part(1)?, part(2)?].into()),
            _ => return None,
        })
    }

    fn at_state(&self, name: &Term, state: State) -> Option<usize> {
        let present = self.variable(name)?;
        let kept = match state {
            State::Here(_) => None,
            State::Pre => self.variable(&at(name.clone(), "Pre")),
            State::Entry(cycle) => {
                self.cycles[cycle].entries.iter().find(|own| own.0 == present).map(|own| own.1)
            }
        };
        Some(kept.unwrap_or(present))
    }

    /// A condition as an ACSL predicate.
    pub fn predicate(&self, condition: &Expression) -> Term {
        match condition {
            Expression::Constant(value) => {
                Term::name(if *value == 0 { "\\false" } else { "\\true" })
            }
            Expression::Not(inner) => self.predicate(inner).negated(),
            Expression::Binary(operator, sides) if operator.compares() => {
                Term::compare(self.term(&sides[0]), operator.acsl(), self.term(&sides[1]))
            }
            Expression::Binary(operator, sides) if condition.is_condition() => {
                Term::infix(self.predicate(&sides[0]), operator.acsl(), self.predicate(&sides[1]))
            }
            other => Term::compare(self.term(other), "!=", number(0)),
        }
    }

    fn term(&self, expression: &Expression) -> Term {
        match expression {
            Expression::Constant(value) => number(*value),
            Expression::Variable(variable) => self.variables[*variable].term.clone(),
            Expression::Convert(_, inner) => self.term(inner),
            Expression::If(parts) => Term::new(
                Head::If,
                vec![self.predicate(&parts[0]), self.term(&parts[1]), self.term(&parts[2])],
            ),
            Expression::Binary(operator, sides) if !expression.is_condition() => {
                Term::infix(self.term(&sides[0]), operator.acsl(), self.term(&sides[1]))
            }
            condition => Term::new(Head::If, vec![self.predicate(condition), number(1), number(0)]),
        }
    }
}
