//! The functions and predicates that ACSL has built in.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::arithmetic::{binary, compare, unary};
use super::logic::all;
use super::memory::Access;
use super::shape::Int;
use super::state::{Scope, State};
use super::trial::Rounding;
use super::value::{Known, Location, Outcome, Stop, Value};
use crate::syntax::term::{Head, Term};

impl State<'_> {
    pub fn builtin(&mut self, name: &str, args: &[Term], scope: &mut Scope) -> Outcome<Value> {
        match (name, args) {
            ("\\valid" | "\\valid_read" | "\\initialized", [set]) => {
                self.is_accessible(name, set, scope).map(Value::truth)
            }
            ("\\separated", sets) => self.are_separated(sets, scope).map(Value::truth),
            (_, [low, high, Term { head: Head::Bind("\\lambda", variables), args }]) => {
                let ([variable], [body]) = (&variables[..], &args[..]) else {
                    return Err(Stop::Unknown);
                };
                let mut values = Vec::new();
                let low = self.evaluate(low, scope)?.integer()?;
                for index in low..=self.evaluate(high, scope)?.integer()? {
                    let step = |state: &mut Self, scope: &mut Scope| state.evaluate(body, scope);
                    values.push(self.binding(&variable.name, Value::exact(index), scope, step)?);
                }
                fold(name, &values)
            }
            _ => {
                let values = args.iter().map(|arg| self.evaluate(arg, scope));
                numeric(name, &values.collect::<Outcome<Vec<_>>>()?)
            }
        }
    }

    fn is_accessible(&mut self, name: &str, set: &Term, scope: &mut Scope) -> Outcome<bool> {
        let members = self.members(set, scope)?;
        let memory = self.seen(scope);
        all(members.iter().map(|member| {
            let at = match member {
                Value::Pointer(at) => at,
                Value::Null => return Ok(false),
                _ => return Err(Stop::Unknown),
            };
            let block = memory.block(at.block)?;
            if at.offset < 0 || at.end() > block.cells.len() as i64 {
                return (name != "\\initialized").then_some(false).known();
            }
            let is_sure = match name {
                "\\valid" => block.access == Access::Free,
                "\\valid_read" => true,
                _ => !block.cells[at.offset as usize..at.end() as usize].contains(&Value::Missing),
            };
            (is_sure && at.is_in_extent()).then_some(true).known()
        }))
    }

    fn are_separated(&mut self, sets: &[Term], scope: &mut Scope) -> Outcome<bool> {
        let mut earlier: Vec<Location> = Vec::new();
        for set in sets {
            let own = self.pointees(set, scope)?;
            self.spend(own.len() * earlier.len() / 16)?;
            if own.iter().any(|one| earlier.iter().any(|other| overlap(one, other))) {
                return Ok(false);
            }
            earlier.extend(own);
        }
        Ok(true)
    }
}

fn overlap(one: &Location, other: &Location) -> bool {
    one.block == other.block && one.offset < other.end() && other.offset < one.end()
}

/// `\sum` and its like, over the values of their `\lambda`.
fn fold(name: &str, values: &[Value]) -> Outcome<Value> {
    let (start, operator) = match name {
        "\\sum" => (0, "+"),
        "\\product" => (1, "*"),
        "\\numof" => {
            let mut truths = values.iter().map(Value::is_true);
            return truths.try_fold(0, |count, own| Ok(count + i128::from(own?))).map(Value::exact);
        }
        "\\max" | "\\min" => {
            let (first, others) = values.split_first().known()?;
            return (others.iter())
                .try_fold(first.clone(), |best, own| numeric(name, &[best, own.clone()]));
        }
        _ => return Err(Stop::Unknown),
    };
    let start = Value::Int(start, Int::Loose);
    values.iter().try_fold(start, |total, own| binary(&total, operator, own, Rounding::Never))
}

fn numeric(name: &str, values: &[Value]) -> Outcome<Value> {
    match (name, values) {
        ("\\abs", [value]) if value.rational()?.is_negative() => unary("-", value.clone()),
        ("\\abs", [value]) => Ok(value.clone()),
        ("\\max" | "\\min", [one, two]) => {
            let is_first = compare(one, if name == "\\max" { ">=" } else { "<=" }, two)?;
            let (best, other) = if is_first { (one, two) } else { (two, one) };
            // Adding a zero of the other's type gives the type that they share.
            let zero = binary(other, "-", other, Rounding::Never)?;
            binary(best, "+", &zero, Rounding::Never)
        }
        ("\\floor", [value]) => whole(&value.rational()?.floor()),
        ("\\ceil", [value]) => whole(&value.rational()?.ceil()),
        ("\\truncate", [value]) => whole(&value.rational()?.trunc()),
        ("\\sqrt", [value]) => {
            let square = Some(value.rational()?).filter(|own| !own.is_negative()).known()?;
            let root = BigRational::new(square.numer().sqrt(), square.denom().sqrt());
            (&root * &root == square).then(|| Value::real(root)).known()
        }
        // A run stops before it makes an infinity or a NaN, but the model `real` has large numbers.
        ("\\is_finite" | "\\is_NaN" | "\\is_infinite", [Value::Real(value, _)]) => {
            let is_finite = value.to_f32().is_some_and(f32::is_finite);
            is_finite.then_some(Value::truth(name == "\\is_finite")).known()
        }
        _ => Err(Stop::Unknown),
    }
}

fn whole(value: &BigRational) -> Outcome<Value> {
    value.to_integer().to_i128().map(|own| Value::Int(own, Int::Loose)).known()
}
