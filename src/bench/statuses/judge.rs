//! Holds what an answer claims to the truth.

use super::dyadic::{Affine, Dyadic};
use super::exact::{Exact, Truth};
use crate::problem::number::{Number, to_f64};
use crate::run::{Answer, Status};

/// What SOLVED allows a row, against its largest term or 1. The extra is for this test's rounding.
const TOLERANCE: f64 = 1.000_001e-9;
/// What the exact states under an MPC answer's inputs may miss by, in a limit or in the cost.
const DRIFT: f64 = 1e-6;
/// A gap or a violation from here up claims nothing.
const OPEN: f64 = 1e150;

pub struct Verdict {
    pub truth: Truth,
    /// Why the answer is false.
    pub fault: Option<String>,
    /// SOLVED, but by using its tolerances: below the optimum by more than epsilon, or with none.
    pub is_tolerated: bool,
}

pub fn judge(exact: &Exact, answer: &Answer, epsilon: Option<f64>) -> Verdict {
    let point = exact.point(&answer.x).filter(|_| answer.has_point());
    let truth = exact.truth(point.as_deref());
    let mut verdict = Verdict { truth, fault: None, is_tolerated: false };
    let Some(point) = point else {
        verdict.fault = match (answer.status, &verdict.truth) {
            _ if answer.has_point() => Some("its point is not finite".into()),
            _ if answer.status.has_point() => Some("it has no point".into()),
            (Status::Infeasible, Truth::Optimum(_) | Truth::Unbounded) => {
                Some("the problem is feasible".into())
            }
            _ => None,
        };
        return verdict;
    };
    let cost = exact.cost(&point);
    let epsilon = epsilon.unwrap_or((1.000_001e-9 * cost.to_f64().abs()).max(1e-6));
    verdict.fault = check_rows(exact, answer, &point)
        .and_then(|()| check_gap(exact, answer, &point, &verdict.truth))
        .err();
    if answer.status == Status::Solved {
        if answer.gap > epsilon || answer.gap.is_nan() {
            verdict.fault = Some(format!("its gap of {:e} is above epsilon", answer.gap));
        }
        verdict.is_tolerated = match &verdict.truth {
            Truth::Optimum(optimum) => excess(&cost, optimum) < -epsilon,
            other => *other == Truth::Infeasible,
        };
    }
    verdict
}

fn check_rows(exact: &Exact, answer: &Answer, point: &[Dyadic]) -> Result<(), String> {
    for (index, row) in exact.rows.iter().enumerate() {
        let broken = row.form.at(point);
        if !broken.exceeds(&Dyadic::default()) {
            continue;
        }
        let allowed = match (row.scale, answer.status) {
            (Some(scale), Status::Solved) => DRIFT * scale.max(1.0),
            (Some(_), _) => continue,
            (None, Status::Solved) => {
                answer.violation.min(TOLERANCE * row.form.largest_term(point).max(1.0))
            }
            (None, _) => answer.violation,
        };
        if allowed < OPEN && broken.exceeds(&Dyadic::new(allowed)) {
            return Err(format!(
                "limit {index} is broken by {:e}, not {allowed:e}",
                broken.to_f64()
            ));
        }
    }
    Ok(())
}

fn check_gap(
    exact: &Exact,
    answer: &Answer,
    point: &[Dyadic],
    truth: &Truth,
) -> Result<(), String> {
    let is_control = exact.rows.iter().any(|row| row.scale.is_some());
    if answer.gap >= OPEN || answer.gap.is_nan() || (is_control && answer.status != Status::Solved)
    {
        return Ok(());
    }
    let cost = exact.cost(point);
    let drift = if is_control { DRIFT * cost.to_f64().abs().max(1.0) } else { 0.0 };
    let bound = &cost - &Dyadic::new(answer.gap + drift);
    match check_bound(&bound, truth) {
        Err(_) if answer.status == Status::AtBox => {
            check_bound(&bound, &boxed(exact, point, answer.radius).truth(Some(point)))
        }
        outcome => outcome,
    }
}

/// Whether no feasible point costs less than the bound.
fn check_bound(bound: &Dyadic, truth: &Truth) -> Result<(), String> {
    match truth {
        Truth::Unbounded => Err("the problem is unbounded".into()),
        Truth::Optimum(optimum) if excess(bound, optimum) > 0.0 => {
            Err(format!("the optimum is {:e} further off than its gap", excess(bound, optimum)))
        }
        _ => Ok(()),
    }
}

/// The difference, found exactly and then rounded.
fn excess(value: &Dyadic, optimum: &Number) -> f64 {
    let value = value.number();
    let top = value.numer() * optimum.denom() - optimum.numer() * value.denom();
    to_f64(&Number::new_raw(top, value.denom() * optimum.denom()))
}

/// The problem within this distance of a point.
fn boxed(exact: &Exact, point: &[Dyadic], radius: f64) -> Exact {
    let mut boxed = exact.clone();
    for (index, centre) in point.iter().enumerate() {
        let distance = Affine { constant: -centre, ..Affine::variable(index) };
        boxed.limit(&distance, [-radius, radius], None);
    }
    boxed
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Minimise `slope * x` for `x >= 1`.
    fn fault(slope: f64, status: Status, [x, gap, violation, radius]: [f64; 4]) -> String {
        let mut exact = Exact { given: 1, linear: Affine::new(&[slope], 0.0), ..Exact::default() };
        exact.limit(&Affine::variable(0), [1.0, f64::INFINITY], None);
        let (x, iterates) = (vec![x], Vec::new());
        let answer = Answer {
            status,
            x,
            objective: 0.0,
            gap,
            violation,
            radius,
            iterations: 1,
            seconds: 0.0,
            iterates,
        };
        judge(&exact, &answer, Some(0.5)).fault.unwrap_or_default()
    }

    #[test]
    fn each_false_claim_is_caught_and_no_true_one() {
        for (slope, status, claim, expected) in [
            (1.0, Status::Solved, [1.25, 0.25, 0.0, OPEN], ""),
            (1.0, Status::Solved, [1.25, 0.25f64.next_down(), 0.0, OPEN], "further off"),
            (1.0, Status::Solved, [2.0, 1.0, 0.0, OPEN], "above epsilon"),
            (1.0, Status::Solved, [1f64.next_down(), 0.0, 0.0, OPEN], "is broken"),
            (1.0, Status::Solved, [0.5, 0.0, 0.5, OPEN], "is broken"),
            (1.0, Status::Solved, [f64::NAN, 0.0, 0.0, OPEN], "not finite"),
            (1.0, Status::Inaccurate, [0.5, 0.0, 0.5, OPEN], ""),
            (1.0, Status::Solved, [0.0; 4], "no point"),
            (1.0, Status::Infeasible, [0.0; 4], "is feasible"),
            (-1e-20, Status::Solved, [1.0, 0.5, 0.0, OPEN], "unbounded"),
            (-1.0, Status::AtBox, [1.0, 2.0, 0.0, 2.0], ""),
            (-1.0, Status::AtBox, [1.0, 2.0, 0.0, 3.0], "further off"),
        ] {
            let found = fault(slope, status, claim);
            assert!(
                found.contains(expected) && found.is_empty() == expected.is_empty(),
                "{claim:?}: {found}"
            );
        }
    }
}
