//! What a statement without a block declares and assigns.

use crate::syntax::statement::{Statement, StatementKind};
use crate::syntax::term::{self, Head, Term, Variable, is_assignment};
use crate::syntax::{Outline, Tokens, declaration};

/// An assignment, or without a target an expression such as a call.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub target: Option<Term>,
    /// `None` if it is C that is not also ACSL.
    pub value: Option<Term>,
}

/// The variables that it declares, and its effects.
pub fn of_statement(outline: &Outline, statement: &Statement) -> (Vec<Variable>, Vec<Effect>) {
    match &statement.kind {
        StatementKind::Expression(tokens) => (Vec::new(), of_expression(outline, tokens)),
        StatementKind::Declaration(tokens) => {
            let declared = declaration::read(outline, tokens).variables();
            let given = declared.iter().filter(|own| !own.initialiser.is_empty());
            let effects = given.map(|own| Effect {
                target: Some(Term::name(&own.name)),
                value: expression(outline, &own.initialiser),
            });
            (declared.iter().map(Variable::from).collect(), effects.collect())
        }
        _ => Default::default(),
    }
}

/// One for each part between commas.
pub fn of_expression(outline: &Outline, tokens: &Tokens) -> Vec<Effect> {
    let parts = outline.split(tokens, ",").into_iter().filter(|part| !part.is_empty());
    parts.map(|part| effect(term::read(outline, &part).ok())).collect()
}

/// An expression of C that a formula can hold.
pub fn expression(outline: &Outline, tokens: &Tokens) -> Option<Term> {
    term::read(outline, tokens).ok().filter(is_formula)
}

fn is_formula(term: &Term) -> bool {
    term::parse(&term.to_string()).is_ok()
}

fn effect(expression: Option<Term>) -> Effect {
    let Some(expression) = expression else { return Effect { target: None, value: None } };
    let (target, value) = match (&expression.head, &expression.args[..]) {
        (Head::Infix("="), [target, value]) => (Some(target), value.clone()),
        (Head::Infix(operator), [target, by]) if is_assignment(operator) => {
            (Some(target), Term::infix(target.clone(), operator.trim_end_matches('='), by.clone()))
        }
        (Head::Prefix(step @ ("++" | "--")) | Head::Postfix(step), [target]) => {
            (Some(target), Term::infix(target.clone(), &step[1..], Term::literal("1")))
        }
        _ => (None, expression.clone()),
    };
    Effect { target: target.cloned().filter(is_formula), value: Some(value).filter(is_formula) }
}
