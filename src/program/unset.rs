//! Finds a local number or pointer that may be read before it has a value.
//!
//! That is undefined in C, while WP takes the variable for holding some one value, so that `x - x` is 0.
//! The search follows every path of the flow of control, whether or not a run can take it.

use super::flow::{Flow, Point, PointKind};
use super::ids::FunctionId;
use super::model::Program;
use crate::syntax::statement::StatementKind;
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{Outline, Tokens, Type, declaration};

impl Program {
    /// The first such variable. One whose address is taken counts as set from there on.
    pub fn read_unset(&self, function: FunctionId) -> Option<String> {
        let ((outline, ..), body) = self.body(function).zip(self.statements(function))?;
        let unit = self.functions[function].unit();
        let declarations = body.all().into_iter().filter_map(|statement| match &statement.kind {
            StatementKind::Declaration(tokens) if !outline.is_ghost(tokens.start) => Some(tokens),
            _ => None,
        });
        let is_scalar = |ty: &Type| {
            self.number(unit, ty).is_some() || matches!(self.resolve(unit, ty), Type::Pointer(_))
        };
        let variables = declarations.flat_map(|own| declaration::read(outline, own).variables());
        let flow = Flow::new(outline, &[], &body);
        variables
            .filter(|own| own.initialiser.is_empty() && is_scalar(&own.ty))
            .map(|own| own.name)
            .find(|name| is_read_first(outline, &flow, name))
    }
}

/// Some path from the function's start reads the variable before it sets it.
fn is_read_first(outline: &Outline, flow: &Flow, name: &str) -> bool {
    let (mut seen, mut stack) = (vec![false; flow.points.len()], vec![flow.start]);
    while let Some(at) = stack.pop() {
        if std::mem::replace(&mut seen[at], true) {
            continue;
        }
        let point = &flow.points[at];
        let Some(terms) = evaluated(outline, point, name) else {
            // Assembly sets its outputs, and is an assumption of its own, like all that is not read.
            continue;
        };
        if terms.iter().any(|term| reads(term, name)) {
            return true;
        } else if !terms.iter().flat_map(Term::subterms).any(|term| sets(term, name)) {
            // The last edge of a switch leads past its cases, and a `default` leaves it no value.
            let has_default = point.texts.iter().any(Tokens::is_empty);
            stack.extend(&point.next[..point.next.len() - usize::from(has_default)]);
        }
    }
    false
}

/// The expressions of a point, if they name the variable. Nothing if they cannot be read.
fn evaluated(outline: &Outline, point: &Point, name: &str) -> Option<Vec<Term>> {
    let text = point.texts.last().filter(|text| outline.has_word(text, &[name]));
    let (PointKind::Code, Some(text)) = (point.kind, text) else { return Some(Vec::new()) };
    let parts = match point.statement {
        Some((own, _)) if own.kind != StatementKind::Assembly => own.expressions(outline),
        _ => vec![text.clone()],
    };
    parts.iter().map(|part| term::read(outline, part).ok()).collect()
}

fn sets(term: &Term, name: &str) -> bool {
    matches!(term.head, Head::Infix("=") | Head::Prefix("&"))
        && term.args[0].as_name() == Some(name)
}

fn reads(term: &Term, name: &str) -> bool {
    match &term.head {
        Head::Name(own) => own == name,
        Head::Call(callee, _) if callee == "sizeof" => false,
        _ => term.args[usize::from(sets(term, name))..].iter().any(|arg| reads(arg, name)),
    }
}
