//! The expressions and the calls of C, as instructions.

use super::{Expression, Instruction, Lowering, NEVER, Operator, Range};
use crate::program::{FunctionId, Number};
use crate::refine::propose::formula::{self, RESULT, read};
use crate::refine::propose::writes::{Writes, arguments};
use crate::syntax::term::{Bindings, Head, Term};
use crate::syntax::{ClauseKind, Tokens, Type};

/// An expression, and the range of its type.
type Typed = (Expression, Range);

/// The range of an integer type with this name, where a `long` has 64 bits.
fn range_named(name: &str) -> Range {
    let bits = [("_Bool", 1), ("char", 8), ("short", 16), ("long", 64)];
    let bits = bits.iter().find(|(word, _)| name.contains(word)).map_or(32, |own| own.1);
    if bits == 1 || name.contains("unsigned") {
        Range(0, (1 << bits) - 1)
    } else {
        Range(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }
}

fn literal(text: &str, value: i128) -> Typed {
    let sign = if text.contains(['u', 'U']) { "unsigned" } else { "" };
    let is_long = text.contains(['l', 'L']) || !range_named(sign).contains(value);
    (
        Expression::Constant(value),
        range_named(&format!("{sign} {}", if is_long { "long" } else { "" })),
    )
}

impl Lowering<'_> {
    /// The range of a variable, a location, a call or a cast, if it is an integer.
    pub(super) fn range_of(&self, term: &Term) -> Option<Range> {
        let ty = self.subject.typing.type_of(term)?;
        match (self.subject.program.number(self.subject.definitions.unit, &ty)?, ty) {
            (Number::Integer, Type::Named(name)) => Some(range_named(&name)),
            _ => None,
        }
    }

    /// A new variable with any value in the range.
    fn unknown(&mut self, range: Range) -> Typed {
        let variable = self.declare(Term::name(&format!("\\{}", self.code.variables.len())), range);
        self.emit(Instruction::Choose(variable));
        (Expression::Variable(variable), range)
    }

    fn unread(&mut self, range: Range) -> Typed {
        self.code.is_partial = true;
        self.unknown(range)
    }

    pub(super) fn test(&mut self, tokens: &Tokens) -> Expression {
        let known = read(self.subject.outline, tokens).and_then(|term| self.value(&term));
        known.unwrap_or_else(|| self.unread(Range::BOOL)).0
    }

    pub(super) fn assign(&mut self, variable: usize, value: &Term) {
        let range = self.code.variables[variable].range;
        let (value, own) = self.value(value).unwrap_or_else(|| self.unread(range));
        self.emit(Instruction::Assign(variable, convert((value, own), range)));
    }

    /// Computes a value, and stores it if there is a target.
    pub(super) fn act(&mut self, target: Option<&Term>, value: &Term) {
        match target.and_then(|target| self.code.variable(target)) {
            Some(variable) => self.assign(variable, value),
            None => {
                self.code.is_partial |= target.is_some();
                self.value(value);
            }
        }
    }

    fn value(&mut self, term: &Term) -> Option<Typed> {
        if let Some(variable) = self.code.variable(term) {
            return Some((Expression::Variable(variable), self.code.variables[variable].range));
        }
        match (&term.head, &term.args[..]) {
            (Head::Literal(text), _) => Some(literal(text, formula::value(term)?)),
            (Head::Call(name, _), _) => {
                self.call(self.subject.program.function(self.subject.definitions.unit, name)?, term)
            }
            (Head::Cast(_), [inner]) => {
                let (inner, range) = (self.value(inner), self.range_of(term)?);
                Some((convert(inner?, range), range))
            }
            (Head::Prefix("!"), [inner]) => Some((self.value(inner)?.0.negated(), Range::INT)),
            (Head::Prefix("-"), [inner]) => {
                let inner = self.value(inner)?;
                self.arithmetic((NEVER, inner.1), "-", inner)
            }
            (Head::Chain(words), [left, right]) => {
                let (left, right) = (self.value(left)?.0, self.value(right)?.0);
                Some((left.join(Operator::from_acsl(words[0])?, right), Range::INT))
            }
            (Head::Infix(word), [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.arithmetic(left, word, right)
            }
            _ => self.range_of(term).map(|range| self.unread(range)),
        }
    }

    fn arithmetic(&mut self, left: Typed, word: &str, right: Typed) -> Option<Typed> {
        let range = [left.1, right.1, Range::INT].into_iter().max_by_key(|own| own.1)?;
        let (operator, right) = match (word, right.0) {
            ("<<", Expression::Constant(bits @ 0..64)) => {
                (Operator::Multiply, Expression::Constant(1 << bits))
            }
            (">>", Expression::Constant(bits @ 0..64)) => {
                (Operator::Divide, Expression::Constant(1 << bits))
            }
            (_, right) => (Operator::from_acsl(word)?, right),
        };
        let value = left.0.join(operator, right.clone());
        let (check, value) = match operator {
            Operator::Divide | Operator::Remainder => {
                (Some(right.join(Operator::Unequal, NEVER)), value)
            }
            _ if range.0 == 0 => (None, value.converted(range)),
            _ => (Some(range.test(&value)), value),
        };
        if let Some(check) = check.filter(|own| self.checks_errors && own.is_condition()) {
            self.emit(Instruction::Assert(check, None));
        }
        Some((value, range))
    }

    /// A call gives any values that meet what its contract says of integers.
    fn call(&mut self, callee: FunctionId, call: &Term) -> Option<Typed> {
        let (program, unit) = (self.subject.program, self.subject.definitions.unit);
        let mut bindings = Bindings::new();
        for (name, argument) in arguments(program, callee, call) {
            let mut standing = Term::name("\\other");
            if let Some((value, range)) = self.value(&argument) {
                standing = Term::name(&format!("\\{}", self.code.variables.len()));
                let variable = self.declare(standing.clone(), range);
                self.emit(Instruction::Assign(variable, value));
            }
            bindings.insert(name, standing);
        }
        let mut writes = Writes::default();
        writes.call(program, unit, call);
        let globals = self.subject.globals.iter();
        for name in globals.filter(|name| writes.is_unbounded || writes.variables.contains(*name)) {
            let variable = self.code.variable(&Term::name(name));
            variable.into_iter().for_each(|variable| self.emit(Instruction::Choose(variable)));
        }
        let result = self.range_of(call).map(|range| self.unknown(range));
        if let Some((Expression::Variable(variable), _)) = &result {
            bindings.insert(RESULT.into(), self.code.variables[*variable].term.clone());
        }
        self.code.is_partial |= program.contract(callee, ClauseKind::Requires).next().is_some();
        for (_, outline, clause) in program.contract(callee, ClauseKind::Ensures) {
            let is_sure = clause.behavior.is_none() && clause.keyword(outline) == "ensures";
            self.code.is_partial |= clause.behavior.is_some();
            if let Some(formula) = read(outline, &clause.formula).filter(|_| is_sure) {
                self.assume(&with_arguments(&formula, &bindings), None);
            }
        }
        result
    }
}

fn with_arguments(formula: &Term, bindings: &Bindings) -> Term {
    let is_parameter = |term: &Term| term.as_name().is_some_and(|name| bindings.contains_key(name));
    let plain = formula.rewrite(&mut |mut term| match term.head {
        Head::At(_) if is_parameter(&term.args[0]) => term.args.remove(0),
        _ => term,
    });
    plain.substitute(bindings)
}

fn convert((value, own): Typed, range: Range) -> Expression {
    if range == Range::BOOL && own != range {
        value.negated().negated()
    } else if (range.contains(own.0) && range.contains(own.1)) || value.is_condition() {
        value
    } else {
        value.converted(range)
    }
}
