//! What some statements of a normalised function write.

use std::collections::BTreeSet;

use super::formula::{read, tidy};
use crate::program::{FunctionId, Program};
use crate::syntax::statement::{Statement, StatementKind};
use crate::syntax::term::{Bindings, Head, Term, is_assignment};
use crate::syntax::{ClauseKind, Outline, Type, declaration};

#[derive(Default)]
pub struct Writes {
    /// Whole variables.
    pub variables: BTreeSet<String>,
    /// Elements, members, and what pointers point to.
    pub locations: Vec<Term>,
    /// The locations and the values of the assignments among them.
    pub assignments: Vec<(Term, Term)>,
    /// Something is called that, for all WP knows, writes everything.
    pub is_unbounded: bool,
}

/// The location and the value of an assignment, `x++` and `x += y` included.
pub fn assignment(expression: &Term) -> Option<(Term, Term)> {
    const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
    let (operator, target, value) = match (&expression.head, &expression.args[..]) {
        (Head::Infix("="), [target, value]) => return Some((target.clone(), value.clone())),
        (Head::Infix(own), [target, value]) if is_assignment(own) => {
            (&own[..own.len() - 1], target, value.clone())
        }
        (Head::Postfix(own), [target]) => (&own[..1], target, Term::literal("1")),
        _ => return None,
    };
    let operator = OPERATORS.into_iter().find(|own| *own == operator)?;
    Some((target.clone(), Term::infix(target.clone(), operator, value)))
}

/// What a declaration or an expression does: values, each with the location that gets it, if any.
pub fn actions(outline: &Outline, statement: &Statement) -> Vec<(Option<Term>, Term)> {
    match &statement.kind {
        StatementKind::Declaration(tokens) => {
            let declared = declaration::read(outline, tokens).declarators.into_iter();
            declared
                .filter_map(|own| {
                    Some((Some(Term::name(&own.name)), read(outline, &own.initialiser)?))
                })
                .collect()
        }
        StatementKind::Expression(tokens) => {
            Vec::from_iter(read(outline, tokens).map(|whole| match assignment(&whole) {
                Some((target, value)) => (Some(target), value),
                None => (None, whole),
            }))
        }
        _ => Vec::new(),
    }
}

/// The locations of the `assigns` clauses of a contract, if it has any.
pub fn assigned(program: &Program, function: FunctionId) -> Option<Vec<Term>> {
    let mut clauses = program.contract(function, ClauseKind::Assigns).peekable();
    clauses.peek()?;
    let mut locations = Vec::new();
    for (_, outline, clause) in clauses {
        let listed =
            outline.split(&clause.formula, "\\from").into_iter().next().unwrap_or_default();
        let terms = outline.split(&listed, ",").into_iter().filter_map(|own| read(outline, &own));
        locations.extend(terms.filter(|term| !term.as_name().is_some_and(|n| n.starts_with('\\'))));
    }
    Some(locations)
}

/// The arguments of a call, by the names that the callee's contract gives them.
pub fn arguments(program: &Program, callee: FunctionId, call: &Term) -> Bindings {
    let parameters = &program.declaration(program.home(callee)).1.parameters;
    parameters.iter().map(|own| own.name.clone()).zip(call.args.iter().cloned()).collect()
}

impl Writes {
    pub fn of<'s>(
        program: &Program,
        unit: usize,
        statements: impl IntoIterator<Item = &'s Statement>,
    ) -> Self {
        let mut writes = Self::default();
        for statement in statements {
            for (target, value) in actions(&program.units[unit], statement) {
                writes.call(program, unit, &value);
                writes.assignments.extend(target.clone().map(|target| (target, value)));
                target.into_iter().for_each(|target| writes.add(target));
            }
        }
        writes
    }

    fn add(&mut self, location: Term) {
        match location.as_name() {
            Some(name) => drop(self.variables.insert(name.into())),
            None => self.locations.push(location),
        }
    }

    /// Adds what the value writes if it is a call.
    pub fn call(&mut self, program: &Program, unit: usize, value: &Term) {
        self.is_unbounded |= value.head == Head::Apply;
        let Some(callee) = value.callee().and_then(|name| program.function(unit, name)) else {
            return;
        };
        let bindings = arguments(program, callee, value);
        if let Some(locations) = assigned(program, callee) {
            locations.iter().for_each(|own| self.add(tidy(&own.substitute(&bindings))));
        } else {
            // Frama-C takes a mere prototype to write only through its pointers.
            let parameters = &program.declaration(program.home(callee)).1.parameters;
            self.is_unbounded |= program.functions[callee].definition.is_some()
                || parameters.iter().any(|own| matches!(own.ty, Type::Pointer(_)));
        }
    }
}
