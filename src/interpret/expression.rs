//! The expressions of C and the terms of ACSL: their values, and the objects that they name.

use super::arithmetic::{binary, compare, convert, round, unary, widen};
use super::memory::Access;
use super::shape::{INT, Int, Precision, Shape};
use super::state::{Dialect, Scope, State};
use super::trial::{Fault, Rounding};
use super::value::{self, Known, Location, Outcome, Stop, Value};
use crate::syntax::term::{Head, Term, is_assignment};

impl State<'_> {
    pub fn evaluate(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Value> {
        let outcome = self.nested(|state| state.value(term, scope));
        if let Ok(Value::Real(value, _)) = &outcome {
            // A step on rationals costs many on integers.
            self.steps += 8 + (value.numer().bits() + value.denom().bits()) / 4;
        }
        match outcome {
            Ok(value) if scope.dialect != Dialect::C => Ok(widen(value)),
            // ACSL is total: what would be an error in C has some value, but not a known one.
            Err(_) if scope.dialect != Dialect::C => Err(Stop::Unknown),
            Err(Stop::Fault(fault, text)) if text.is_empty() => {
                Err(Stop::Fault(fault, term.indexed().to_string()))
            }
            outcome => outcome,
        }
    }

    fn value(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Value> {
        match (&term.head, &term.args[..]) {
            (Head::Literal(text), _) => self.literal(text, scope.dialect),
            (Head::Name(name), _) => self.named(name, scope),
            (Head::Member(".", name), [inner]) => self.member(term, inner, name, scope),
            (Head::Prefix("*") | Head::Index | Head::Member(..), _) => self.read(term, scope),
            (Head::Prefix("&"), [inner]) => self.locate(inner, scope).map(Value::Pointer),
            (Head::Prefix("!") | Head::Infix("&&" | "||" | "==>" | "<==>" | "^^"), _)
            | (Head::Chain(_) | Head::Bind(..), _) => {
                self.connective(term, scope).map(Value::truth)
            }
            (Head::Prefix(operator @ ("++" | "--")) | Head::Postfix(operator), [target]) => {
                self.assign(target, &operator[..1], &Term::literal("1"), scope)
            }
            (Head::Infix(operator), [target, source]) if is_assignment(operator) => {
                self.assign(target, &operator[..operator.len() - 1], source, scope)
            }
            (Head::Call(name, _), [inner]) if name == "sizeof" => {
                self.locate(inner, scope).and_then(|at| self.size(&at.shape))
            }
            (Head::Call(name, _), args) if scope.dialect == Dialect::C => {
                self.call(name, args, scope)
            }
            (Head::Call(name, labels), args) => self.apply(name, labels, args, scope),
            (Head::At(label), [inner]) => self.at(label, scope, |own, at| own.evaluate(inner, at)),
            _ => self.operation(term, scope),
        }
    }

    fn operation(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Value> {
        match (&term.head, &term.args[..]) {
            (Head::Prefix(operator), [inner]) => unary(operator, self.evaluate(inner, scope)?),
            (Head::Infix(operator), [left, right]) => {
                let left = self.address(left, scope)?;
                binary(&left, operator, &self.evaluate(right, scope)?, self.machine.rounding)
            }
            (Head::If, [test, yes, no]) => {
                let chosen = if self.holds(test, scope)? { yes } else { no };
                match self.evaluate(chosen, scope)? {
                    _ if scope.dialect == Dialect::C => Err(Stop::Unknown),
                    Value::Int(value, _) => Ok(Value::Int(value, Int::Loose)),
                    other => Ok(other),
                }
            }
            (Head::Let(name), [value, body]) => {
                let value = self.evaluate(value, scope).unwrap_or(Value::Missing);
                self.binding(name, value, scope, |state, scope| state.evaluate(body, scope))
            }
            (Head::Cast(sort), [inner]) => {
                let (shape, value) = (self.shapes.parse(sort), self.address(inner, scope)?);
                self.cast(value, &shape)
            }
            (Head::SizeOf(sort), _) => {
                let shape = self.shapes.parse(sort);
                self.size(&shape)
            }
            _ => Err(Stop::Unknown),
        }
    }

    fn size(&self, shape: &Shape) -> Outcome<Value> {
        Ok(Value::Int(shape.bytes().known()?, Int::Unsigned(self.shapes.long_bits)))
    }

    fn read(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Value> {
        let at = self.locate(term, scope)?;
        self.fetch(&at, scope)
    }

    /// In ACSL an array is a value of its own, which must not be taken for its address.
    fn fetch(&self, at: &Location, scope: &Scope) -> Outcome<Value> {
        match at.shape {
            Shape::Array(..) if scope.dialect != Dialect::C => Err(Stop::Unknown),
            _ => self.seen(scope).load(at),
        }
    }

    /// The value of a term that stands where a pointer must, so that an array is its address.
    pub fn address(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Value> {
        let outcome = self.evaluate(term, scope);
        if outcome.is_ok() || scope.dialect == Dialect::C {
            return outcome;
        }
        let at = self.locate(term, scope)?;
        self.seen(scope).load(&at).map(widen)
    }

    fn named(&mut self, name: &str, scope: &mut Scope) -> Outcome<Value> {
        if let Some((_, value)) = scope.bound.iter().rfind(|(own, _)| own == name) {
            return Some(value.clone()).filter(|own| *own != Value::Missing).known();
        }
        match (name, self.variable(name, scope)) {
            (_, Some(at)) => self.fetch(&at, scope),
            ("\\true" | "\\false", _) => Ok(Value::truth(name == "\\true")),
            ("\\null", _) => Ok(Value::Null),
            _ => match self.program.enumerator(self.unit, name) {
                Some(value) => Ok(Value::Int(self.evaluate(&value, scope)?.integer()?, INT)),
                None => self.apply(name, &[], &[], scope),
            },
        }
    }

    /// In ACSL a struct need not be in memory.
    fn member(
        &mut self,
        term: &Term,
        inner: &Term,
        name: &str,
        scope: &mut Scope,
    ) -> Outcome<Value> {
        match self.read(term, scope) {
            Err(_) if scope.dialect != Dialect::C => {}
            outcome => return outcome,
        }
        let Value::Record(Shape::Record(fields), cells) = self.evaluate(inner, scope)? else {
            return Err(Stop::Unknown);
        };
        let field = fields.iter().find(|field| field.name == name).known()?;
        let cells = &cells[field.offset..][..field.shape.cells()];
        match field.shape {
            Shape::Record(_) => Ok(Value::Record(field.shape.clone(), cells.into())),
            Shape::Array(..) => Err(Stop::Unknown),
            _ => cells.first().filter(|cell| **cell != Value::Missing).cloned().known(),
        }
    }

    /// The object that a term names.
    pub fn locate(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Location> {
        match (&term.head, &term.args[..]) {
            (Head::Name(name), _) if scope.bound.iter().all(|(own, _)| own != name) => {
                self.variable(name, scope).known()
            }
            (Head::Prefix("*"), [pointer]) => self.target(pointer, scope),
            (Head::Index, _) => self.element(term, scope),
            (Head::Member(".", name), [inner]) => field(&self.locate(inner, scope)?, name),
            (Head::Member(_, name), [pointer]) => field(&self.target(pointer, scope)?, name),
            _ => Err(Stop::Unknown),
        }
    }

    fn element(&mut self, term: &Term, scope: &mut Scope) -> Outcome<Location> {
        let first = self.target(&term.args[0], scope)?;
        first.shifted(self.evaluate(&term.args[1], scope)?.integer()?)
    }

    pub fn target(&mut self, pointer: &Term, scope: &mut Scope) -> Outcome<Location> {
        match self.address(pointer, scope)? {
            Value::Pointer(at) => Ok(at),
            Value::Null => Err(Stop::fault(Fault::Access)),
            _ => Err(Stop::Unknown),
        }
    }

    /// `operator` is empty for a plain assignment. Frama-C leaves the value of none in use.
    fn assign(
        &mut self,
        target: &Term,
        operator: &str,
        source: &Term,
        scope: &mut Scope,
    ) -> Outcome<Value> {
        let mut value = self.evaluate(source, scope)?;
        let at = self.locate(target, scope)?;
        let blame = |stop| match stop {
            Stop::Fault(Fault::Access, _) => {
                Stop::Fault(Fault::Access, target.indexed().to_string())
            }
            other => other,
        };
        if !operator.is_empty() {
            let old = self.memory.load(&at).map_err(blame)?;
            value = binary(&old, operator, &value, self.machine.rounding)?;
        }
        let value = self.cast(value, &at.shape)?;
        self.memory.store(&at, value).map_err(blame)?;
        Ok(Value::Missing)
    }

    pub fn cast(&mut self, value: Value, shape: &Shape) -> Outcome<Value> {
        match (&value, shape) {
            (Value::Null | Value::Int(0, _), Shape::Pointer(_)) => Ok(Value::Null),
            (Value::Pointer(at), Shape::Pointer(target)) => {
                (self.shapes.of(target) == at.shape).then_some(value).known()
            }
            (Value::Record(own, _), _) => (own == shape).then_some(value).known(),
            _ => convert(&value, shape, self.machine.rounding),
        }
    }

    /// Pointers to constants may be equal though they come from different places.
    pub fn relate(
        &self,
        left: &Value,
        operator: &str,
        right: &Value,
        scope: &Scope,
    ) -> Outcome<bool> {
        if let (Value::Pointer(one), Value::Pointer(two)) = (left, right)
            && one.block != two.block
        {
            let [one, two] = [one, two].map(|at| self.seen(scope).block(at.block));
            if one?.access == Access::Reading && two?.access == Access::Reading {
                return Err(Stop::Unknown);
            }
        }
        compare(left, operator, right)
    }

    fn literal(&mut self, text: &str, dialect: Dialect) -> Outcome<Value> {
        if let Some(number) = super::shape::integer_literal(text) {
            let kind = match dialect {
                Dialect::C => value::literal_type(text, number, self.shapes.long_bits).known()?,
                _ => Int::Exact,
            };
            return Ok(Value::Int(number, kind));
        } else if let Some([code]) = value::characters(text, '\'').as_deref() {
            return Ok(Value::Int(*code, INT));
        } else if let Some(codes) = value::characters(text, '"').filter(|_| dialect == Dialect::C) {
            let kind = Int::Signed(8);
            let cells = codes.into_iter().chain([0]).map(|code| Value::Int(code, kind)).collect();
            return Ok(Value::Pointer(self.memory.allocate(
                Shape::Int(kind),
                cells,
                Access::Reading,
            )));
        }
        let digits = text.trim_end_matches(['f', 'F', 'd', 'D']);
        let precision = match (&text[digits.len()..], dialect) {
            ("f" | "F", _) => Precision::Single,
            ("d" | "D", _) | (_, Dialect::C) => Precision::Double,
            _ => Precision::Exact,
        };
        let exact = value::decimal_literal(digits).known()?;
        let rounded = round(exact.clone(), precision, Rounding::Nearest)?;
        // In the model `real`, versions of WP differ on a constant that a float cannot hold.
        let is_sure = self.machine.rounding == Rounding::Nearest || rounded.rational()? == exact;
        is_sure.then_some(rounded).known()
    }
}

pub fn field(record: &Location, name: &str) -> Outcome<Location> {
    let Shape::Record(fields) = &record.shape else { return Err(Stop::Unknown) };
    let field = fields.iter().find(|field| field.name == name).known()?;
    Ok(record.part(field.offset, field.shape.clone(), field.shape.cells()))
}
