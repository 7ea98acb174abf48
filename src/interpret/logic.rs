//! Connectives, labels and logic symbols. A part that is unknown does not hide a part that decides.

use std::rc::Rc;

use super::shape::{Int, Shape};
use super::state::{Dialect, Scope, State, Symbol};
use super::value::{Known, Outcome, Stop, Value};
use crate::syntax::term::{Head, Term};

/// The conjunction of truths that may be unknown. It takes no more of them than it needs.
pub fn all(truths: impl IntoIterator<Item = Outcome<bool>>) -> Outcome<bool> {
    let mut whole = Ok(true);
    for truth in truths {
        match truth {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(stop) => whole = Err(stop),
        }
    }
    whole
}

pub fn not(truth: Outcome<bool>) -> Outcome<bool> {
    truth.map(|holds| !holds)
}

impl State<'_> {
    pub fn holds(&mut self, term: &Term, scope: &mut Scope) -> Outcome<bool> {
        self.evaluate(term, scope)?.is_true()
    }

    pub fn connective(&mut self, term: &Term, scope: &mut Scope) -> Outcome<bool> {
        match (&term.head, &term.args[..]) {
            (Head::Prefix("!"), [inner]) => not(self.holds(inner, scope)),
            (Head::Infix(operator @ ("&&" | "||")), [left, right])
                if scope.dialect == Dialect::C =>
            {
                let first = self.holds(left, scope)?;
                if first == (*operator == "||") { Ok(first) } else { self.holds(right, scope) }
            }
            (Head::Infix("&&"), parts) => all(parts.iter().map(|part| self.holds(part, scope))),
            (Head::Infix("||"), parts) => {
                not(all(parts.iter().map(|own| not(self.holds(own, scope)))))
            }
            (Head::Infix("==>"), [premise, conclusion]) => match self.holds(premise, scope) {
                Ok(false) => Ok(true),
                premise => not(all([premise, not(self.holds(conclusion, scope))])),
            },
            (Head::Infix(operator), [left, right]) => {
                Ok((self.holds(left, scope)? == self.holds(right, scope)?) == (*operator == "<==>"))
            }
            (Head::Chain(operators), [member, set]) if operators[0] == "\\in" => {
                let member = self.evaluate(member, scope)?;
                let members = self.members(set, scope)?;
                not(all(members.iter().map(|own| self.relate(own, "!=", &member, scope))))
            }
            (Head::Chain(operators), terms) => self.chain(operators, terms, scope),
            (Head::Bind(..), _) => self.quantify(term, scope),
            _ => Err(Stop::Unknown),
        }
    }

    fn chain(&mut self, operators: &[&str], terms: &[Term], scope: &mut Scope) -> Outcome<bool> {
        let mut values = Vec::with_capacity(terms.len());
        for term in terms {
            values.push(match self.evaluate(term, scope) {
                Err(_) if scope.dialect != Dialect::C => Value::Missing,
                outcome => outcome?,
            });
        }
        let pairs = operators.iter().zip(values.windows(2));
        all(pairs.map(|(operator, pair)| self.relate(&pair[0], operator, &pair[1], scope)))
    }

    pub fn at<T>(
        &mut self,
        label: &str,
        scope: &mut Scope,
        step: impl FnOnce(&mut Self, &mut Scope) -> Outcome<T>,
    ) -> Outcome<T> {
        let there = scope.state(label)?;
        let here = std::mem::replace(&mut scope.memory, there);
        let outcome = step(self, scope);
        scope.memory = here;
        outcome
    }

    pub fn binding<T>(
        &mut self,
        name: &str,
        value: Value,
        scope: &mut Scope,
        step: impl FnOnce(&mut Self, &mut Scope) -> T,
    ) -> T {
        scope.bound.push((name.into(), value));
        let outcome = step(self, scope);
        scope.bound.pop();
        outcome
    }

    pub fn apply(
        &mut self,
        name: &str,
        labels: &[String],
        args: &[Term],
        scope: &mut Scope,
    ) -> Outcome<Value> {
        if name.starts_with('\\') {
            return match labels {
                [label] => self.at(label, scope, |state, scope| state.builtin(name, args, scope)),
                [] => self.builtin(name, args, scope),
                _ => Err(Stop::Unknown),
            };
        }
        let symbols = self.symbols(name);
        let symbol = only_one(&symbols, args.len()).known()?;
        let definition = symbol.definition.as_ref().known()?;
        let mut inner = self.enter_symbol(symbol, labels, args, scope)?;
        let value = self.evaluate(definition, &mut inner)?;
        match &symbol.result {
            Some(shape) => self.coerce(value, shape),
            None => value.is_true().map(Value::truth),
        }
    }

    /// The scope of a symbol's definition.
    fn enter_symbol(
        &mut self,
        symbol: &Symbol,
        labels: &[String],
        args: &[Term],
        scope: &mut Scope,
    ) -> Outcome<Scope> {
        let states = match (labels, symbol.labels.len()) {
            ([], 1) => vec![scope.memory.clone()],
            (_, count) if count == labels.len() => {
                labels.iter().map(|label| scope.state(label)).collect::<Outcome<_>>()?
            }
            _ => return Err(Stop::Unknown),
        };
        let states: Vec<Rc<_>> = (states.into_iter())
            .map(|state| state.unwrap_or_else(|| self.memory.clone().into()))
            .collect();
        let labels = symbol.labels.iter().cloned().zip(states.iter().cloned()).collect();
        let mut inner = Scope::new(Dialect::Global, labels);
        // With two labels, or none, there is no present state to read.
        inner.memory = Some(if let [only] = &states[..] { only.clone() } else { Rc::default() });
        for ((name, shape), arg) in symbol.parameters.iter().zip(args) {
            let value = match shape {
                Shape::Pointer(_) => self.address(arg, scope),
                _ => self.evaluate(arg, scope),
            };
            let value = value.and_then(|value| self.coerce(value, shape));
            inner.bound.push((name.clone(), value.unwrap_or(Value::Missing)));
        }
        Ok(inner)
    }

    /// ACSL's implicit conversions never change a value.
    fn coerce(&mut self, value: Value, shape: &Shape) -> Outcome<Value> {
        match (&value, shape) {
            (Value::Int(number, _), Shape::Int(kind)) => {
                kind.contains(*number).then_some(Value::Int(*number, Int::Exact)).known()
            }
            (Value::Real(..), Shape::Int(_)) => Err(Stop::Unknown),
            _ => self.cast(value, shape),
        }
    }
}

/// Overloading is resolved only by the number of arguments.
pub fn only_one(symbols: &[Symbol], arguments: usize) -> Option<&Symbol> {
    let mut fitting = symbols.iter().filter(|symbol| symbol.parameters.len() == arguments);
    fitting.next().filter(|_| fitting.next().is_none())
}
