//! Quantifiers. One whose guard bounds its variables is tried at every value. Any other is tried at
//! a few, which can show a `\forall` false or an `\exists` true, and nothing else.

use num_rational::BigRational;

use super::logic::not;
use super::shape::{Int, Shape};
use super::state::{Scope, State};
use super::value::{Outcome, Stop, Value};
use crate::syntax::term::{FORALL, Head, Term, Variable};

const WIDEST_RANGE: i128 = 5000;
/// How many values a variable takes on each side of zero, or beyond its one bound.
const SAMPLES: i128 = 6;
/// How many variables a bound may be passed on through.
const LONGEST_CHAIN: usize = 3;

/// `low + gap <= high`, for whole numbers.
struct Order<'t> {
    low: &'t Term,
    gap: i128,
    high: &'t Term,
}

pub struct Quantifier<'t> {
    pub variables: Vec<&'t Variable>,
    pub body: &'t Term,
    /// What must hold for the body to matter.
    orders: Vec<Order<'t>>,
    /// The value of the body that settles the matter.
    decisive: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Upper,
}

impl<'t> Quantifier<'t> {
    pub fn read(term: &'t Term) -> Option<Self> {
        let Head::Bind(binder @ (FORALL | "\\exists"), _) = &term.head else { return None };
        let (mut variables, mut body) = (Vec::<&Variable>::new(), term);
        while let (Head::Bind(same, more), [inner]) = (&body.head, &body.args[..])
            && same == binder
            && more.iter().all(|new| variables.iter().all(|old| old.name != new.name))
        {
            variables.extend(more);
            body = inner;
        }
        let (mut orders, mut rest, decisive) = (Vec::new(), body, *binder != FORALL);
        while let (Head::Infix("==>"), [premise, conclusion], false) =
            (&rest.head, &rest.args[..], decisive)
        {
            collect_orders(premise, &mut orders);
            rest = conclusion;
        }
        if decisive {
            collect_orders(body, &mut orders);
        }
        Some(Self { variables, body, orders, decisive })
    }
}

fn collect_orders<'t>(guard: &'t Term, orders: &mut Vec<Order<'t>>) {
    match &guard.head {
        Head::Infix("&&") => guard.args.iter().for_each(|part| collect_orders(part, orders)),
        Head::Chain(operators) => {
            for (&operator, pair) in operators.iter().zip(guard.args.windows(2)) {
                let gap = i128::from(operator.len() == 1);
                if matches!(operator, "<" | "<=" | "==") {
                    orders.push(Order { low: &pair[0], gap, high: &pair[1] });
                }
                if matches!(operator, ">" | ">=" | "==") {
                    orders.push(Order { low: &pair[1], gap, high: &pair[0] });
                }
            }
        }
        _ => {}
    }
}

fn mentions(term: &Term, variables: &[&Variable]) -> bool {
    term.as_name().is_some_and(|name| variables.iter().any(|own| own.name == name))
        || term.args.iter().any(|arg| mentions(arg, variables))
}

impl State<'_> {
    pub fn quantify(&mut self, term: &Term, scope: &mut Scope) -> Outcome<bool> {
        let quantifier = Quantifier::read(term).ok_or(Stop::Unknown)?;
        let found = self.search(&quantifier, 0, scope);
        if quantifier.decisive { found } else { not(found) }
    }

    /// Whether some values of the variables from `next` on settle the matter.
    fn search(&mut self, quantifier: &Quantifier, next: usize, scope: &mut Scope) -> Outcome<bool> {
        let Some(variable) = quantifier.variables.get(next) else {
            return Ok(self.holds(quantifier.body, scope)? == quantifier.decisive);
        };
        let (values, mut found) = self.candidates(quantifier, next, scope);
        for value in values {
            self.spend(1)?;
            let step =
                |state: &mut Self, scope: &mut Scope| state.search(quantifier, next + 1, scope);
            match self.binding(&variable.name, value, scope, step) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(stop) => found = Err(stop),
            }
        }
        found
    }

    /// The values to try, and the answer if none of them settles the matter.
    pub fn candidates(
        &mut self,
        quantifier: &Quantifier,
        next: usize,
        scope: &mut Scope,
    ) -> (Vec<Value>, Outcome<bool>) {
        let variable = quantifier.variables[next];
        let kind = match self.shapes.parse(&variable.sort) {
            Shape::Int(kind) if kind != Int::Enum => kind,
            Shape::Real(_) => {
                let halves = (-SAMPLES..=SAMPLES).map(|own| BigRational::new(own.into(), 2.into()));
                return (halves.map(Value::real).collect(), Err(Stop::Unknown));
            }
            _ => return (Vec::new(), Err(Stop::Unknown)),
        };
        let open = &quantifier.variables[next..];
        let [low, high] = [Side::Lower, Side::Upper]
            .map(|side| self.bound(&variable.name, side, (&quantifier.orders, open), 0, scope));
        let (low, high) = (low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX));
        let (low, high) = (low.max(kind.range().0), high.min(kind.range().1));
        if high.saturating_sub(low) <= WIDEST_RANGE {
            return ((low..=high).map(Value::exact).collect(), Ok(false));
        }
        let centre = 0.clamp(low + SAMPLES, high - SAMPLES);
        ((centre - SAMPLES..=centre + SAMPLES).map(Value::exact).collect(), Err(Stop::Unknown))
    }

    /// The tightest bound that the orders give, where the `open` variables have no values yet.
    fn bound(
        &mut self,
        name: &str,
        side: Side,
        (orders, open): (&[Order], &[&Variable]),
        depth: usize,
        scope: &mut Scope,
    ) -> Option<i128> {
        let mut bounds = Vec::new();
        for order in orders {
            let (own, other, gap) = match side {
                Side::Lower => (order.high, order.low, order.gap),
                Side::Upper => (order.low, order.high, -order.gap),
            };
            let limit = match open.iter().find(|variable| other.as_name() == Some(&variable.name)) {
                _ if own.as_name() != Some(name) => None,
                Some(through)
                    if depth < LONGEST_CHAIN
                        && matches!(self.shapes.parse(&through.sort), Shape::Int(_)) =>
                {
                    self.bound(&through.name, side, (orders, open), depth + 1, scope)
                }
                _ if mentions(other, open) => None,
                _ => self.evaluate(other, scope).and_then(|value| value.integer()).ok(),
            };
            bounds.extend(limit.and_then(|limit| limit.checked_add(gap)));
        }
        if side == Side::Lower { bounds.into_iter().max() } else { bounds.into_iter().min() }
    }
}
