//! The exact verdict on a problem as the user stated it, and the check of a solver's answer.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::exact::{Sparse, Vector, largest};
use super::model::{Constraint, Model};
use super::number::{Number, quotient, round_up, show, to_f64};
use super::simplex::{self, Binding, Outcome};
use super::system::{Row, System};

/// The most rows, or entries of a direction, that a message lists.
const LISTED: usize = 20;
/// The most terms of a row that a message writes out.
const TERMS: usize = 6;
/// A violation this small, against the size of the row's terms, is put down to rounding.
const ROUNDING: f64 = 1e-8;
/// A small variable may be the difference of large ones, and be off by this share of the largest.
const CANCELLATION: f64 = 1e-13;

pub(super) const UNLUCKY: &str =
    "exact elimination failed on these coefficients; multiply a row by 3 and try again";

/// A problem with an optimum, which exact multipliers have confirmed.
pub struct Settled {
    pub(super) system: System,
    pub(super) vertex: Vector,
    pub(super) binding: Binding,
}

/// Why a problem has no optimum.
#[derive(Debug, thiserror::Error)]
#[error("{status}: {cause}")]
pub struct Refusal {
    /// `infeasible` or `unbounded`, unless it is an `error`.
    pub status: &'static str,
    pub cause: String,
}

/// A point against the user's own problem. Each figure is computed exactly, then rounded.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub objective: f64,
    pub optimum: f64,
    /// The distance from the objective to the optimum.
    pub gap: f64,
    /// The most by which any constraint is broken.
    pub violation: f64,
    /// That constraint's name.
    pub violated: Option<String>,
    /// Whether every violation is small enough to come from rounding.
    pub feasible: bool,
}

impl Settled {
    pub fn new(model: &Model) -> Result<Self, Refusal> {
        let system = System::new(model);
        let (status, cause) =
            match simplex::solve(&system.rows, &system.cost_terms(), system.variables()) {
                Some(Outcome::Optimal { point, binding }) => {
                    return Ok(Self { system, vertex: point, binding });
                }
                Some(Outcome::Infeasible(conflict)) => {
                    ("infeasible", infeasible(model, &system.rows, &conflict))
                }
                Some(Outcome::Unbounded(direction)) => ("unbounded", unbounded(model, &direction)),
                None => ("error", UNLUCKY.into()),
            };
        Err(Refusal { status, cause })
    }

    /// The cost that is minimised, without the constant.
    fn cost_at(&self, point: &Vector) -> Number {
        let bottom = &self.system.cost.denominator * &point.denominator;
        Number::new_raw(point.dot(&self.system.cost_terms()), bottom)
    }

    /// The best value of the objective.
    pub fn optimum(&self, model: &Model) -> Number {
        let least = self.cost_at(&self.vertex);
        if model.maximize { &model.constant - least } else { &model.constant + least }
    }

    /// `None` unless `x` has a finite value for each variable.
    pub fn check(&self, model: &Model, x: &[f64]) -> Option<Check> {
        let exact: Vec<Number> = x.iter().map(|&x| Number::from_float(x)).collect::<Option<_>>()?;
        let point = Some(Vector::new(&exact)).filter(|_| x.len() == self.system.variables())?;
        let (cost, least) = (self.cost_at(&point), self.cost_at(&self.vertex));
        let objective = |cost: &Number| {
            to_f64(&if model.maximize { &model.constant - cost } else { &model.constant + cost })
        };
        let mut check = Check {
            objective: objective(&cost),
            optimum: to_f64(&self.optimum(model)),
            gap: round_up(&(cost - least).abs()),
            violation: 0.0,
            violated: None,
            feasible: true,
        };
        let reach = x.iter().fold(1.0, |most: f64, x| most.max(x.abs()));
        let mut violated = None;
        for row in &self.system.rows {
            let slack = row.slack(&point);
            if slack.is_zero() || (slack.is_positive() && !row.equality) {
                continue;
            }
            let unit = row.unit.abs();
            let excess = round_up(&Number::new_raw(slack.abs(), &unit * &point.denominator));
            let size = |value: &BigInt| quotient(value, &unit, 0).abs();
            let term = |(index, value): &(usize, BigInt)| {
                size(value) * (ROUNDING * x[*index].abs().max(1.0) + CANCELLATION * reach)
            };
            let sides: f64 =
                row.drift.iter().map(|(_, value)| value).chain([&row.rhs]).map(size).sum();
            check.feasible &= excess <= row.terms.iter().map(term).sum::<f64>() + ROUNDING * sides;
            if excess > check.violation {
                check.violation = excess;
                violated = row.source;
            }
        }
        check.violated = violated.map(|index| model.rows().swap_remove(index).name);
        Some(check)
    }
}

fn listed(lines: Vec<String>) -> String {
    let mut text: String = lines.iter().take(LISTED).map(|line| format!("\n  {line}")).collect();
    if lines.len() > LISTED {
        text += &format!("\n  and {} more", lines.len() - LISTED);
    }
    text
}

fn infeasible(model: &Model, rows: &[Row], conflict: &[usize]) -> String {
    let sources = model.rows();
    let lines = conflict.iter().map(|&index| describe(model, &sources, &rows[index]));
    let lines = listed(lines.collect());
    let heading = match (&model.mpc, conflict.len()) {
        (Some(mpc), _) => format!(
            "the target is unreachable from x0 within the horizon of {}; in conflict are",
            mpc.horizon
        ),
        (None, 1) => "no point meets this constraint".into(),
        (None, count) => format!("these {count} constraints are in conflict"),
    };
    format!("{heading}:{lines}")
}

/// A row with its name, as the user wrote it.
fn describe(model: &Model, sources: &[Constraint], row: &Row) -> String {
    let name = row.source.map_or("", |index| &sources[index].name);
    if model.mpc.is_some() {
        return name.into();
    }
    let value = |integer: &BigInt| quotient(integer, &row.unit, 0);
    let mut sum = String::new();
    for (index, coefficient) in row.terms.iter().take(TERMS) {
        let coefficient = value(coefficient);
        sum += match (sum.is_empty(), coefficient < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if coefficient.abs() != 1.0 {
            sum += &(show(coefficient.abs(), 17) + " ");
        }
        sum += &model.variables[*index];
    }
    sum += match row.terms.len() {
        0 => "0",
        1..=TERMS => "",
        _ => " ...",
    };
    let relation = match (row.equality, row.unit.is_negative()) {
        (true, _) => "=",
        (false, true) => ">=",
        (false, false) => "<=",
    };
    format!("{name}: {sum} {relation} {}", show(value(&row.rhs), 17))
}

fn unbounded(model: &Model, direction: &Vector) -> String {
    let entries = direction.numerators.iter().cloned().enumerate();
    let moving: Sparse = entries.filter(|(_, value)| !value.is_zero()).collect();
    let most = largest(&moving);
    let line = |(index, value): &(usize, BigInt)| {
        let sign = if value.is_positive() { "+" } else { "" };
        format!("{}: {sign}{}", model.variables[*index], show(quotient(value, &most, 0), 10))
    };
    let moves = if model.maximize { "rises" } else { "falls" };
    let lines = listed(moving.iter().map(line).collect());
    format!("the objective {moves} without end along this direction:{lines}")
}
