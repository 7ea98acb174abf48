//! Coordinates on the set where the equalities hold, found by exact elimination.
//!
//! Independent equalities are completed to a square system by further rows, whose slacks are the
//! coordinates. Those rows are `-x <= 0` for some of the user's variables, where doubles allow.
//!
//! Near tied optima or in a thin set the Hessian has huge and tiny eigenvalues, and its Cholesky
//! factor is lost to rounding, unless the axes separate the two kinds. The slacks of the rows that
//! are tight at the optimum are such axes, and they are also computed without cancellation.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Region;
use crate::problem::exact::{Echelon, Solver, Vector, largest, normalised};
use crate::problem::number::{Number, log2, quotient};
use crate::problem::system::Row;

/// `x = origin + Σ drifts[l] p[l] + Σ axes[k] y[k]`.
pub struct Space {
    pub origin: Vector,
    pub drifts: Vec<Vector>,
    pub axes: Vec<Axis>,
    /// The equalities that were solved for, by their place in the system. The others follow.
    pub eliminated: Vec<usize>,
}

pub struct Axis {
    /// One unit of the coordinate moves by `2^shift` times this.
    pub direction: Vector,
    pub shift: i64,
    /// The coordinate of the region's inner point.
    pub inside: f64,
}

/// A row that may join the square system. Lower tiers go first.
struct Candidate<'a> {
    row: &'a Row,
    place: usize,
    tier: u8,
    /// The base-2 logarithm of how much it is preferred within its tier.
    weight: f64,
}

impl<'a> Candidate<'a> {
    /// The nearer a row is to the region's inner point, the more it is preferred.
    fn slack(region: &Region, row: &'a Row, place: usize, tier: u8) -> Self {
        let inside = &region.inside;
        let nearness = log2(&(largest(&row.terms) * &inside.denominator), &row.slack(inside));
        Self { row, place, tier, weight: nearness as f64 }
    }
}

impl Space {
    /// Coordinates that are some of the user's variables: all of them, if there is no equality.
    pub fn of_variables(region: &Region) -> Option<Self> {
        Self::with_variables(region, &[], &vec![0.0; region.system.variables()], None)
    }

    /// The slacks of the `optimal` rows, which are tight at every optimum, then variables less
    /// their values at the vertex. If those rows leave one point, no slack is needed.
    pub fn around_vertex(region: &Region, optimal: &[usize]) -> Option<Self> {
        let mut span = Echelon::new(region.system.variables());
        for (index, row) in region.system.rows.iter().enumerate() {
            if row.equality || optimal.contains(&index) {
                span.insert(&row.terms);
            }
        }
        let slacks = if span.is_full() { &[] } else { optimal };
        Self::with_variables(region, slacks, &region.vertex.floats(0), Some(region.scale))
    }

    /// The slacks of the `optimal` rows, then those of the nearest others.
    pub fn of_slacks(region: &Region, optimal: &[usize], bounds: &[Row]) -> Option<Self> {
        let rows = region.system.rows.iter().chain(bounds).enumerate();
        let others = rows.filter(|(_, row)| !row.equality).map(|(place, row)| {
            Candidate::slack(region, row, place, if optimal.contains(&place) { 1 } else { 2 })
        });
        Self::new(region, others.collect(), Some(region.scale))
    }

    fn with_variables(
        region: &Region,
        rows: &[usize],
        origin: &[f64],
        scale: Option<i64>,
    ) -> Option<Self> {
        let system = &region.system;
        let unit = |(index, value): (usize, &f64)| {
            let (top, bottom) = Number::from_float(*value)?.into_raw();
            Some(Row::new(vec![(index, -bottom)], -top))
        };
        let units: Vec<Row> = origin.iter().enumerate().map(unit).collect::<Option<_>>()?;
        let slacks = rows.iter().map(|&at| Candidate::slack(region, &system.rows[at], at, 1));
        let places = system.rows.len()..;
        let variables = units.iter().zip(places).map(|(row, place)| Candidate {
            row,
            place,
            tier: 2,
            weight: 0.0,
        });
        Self::new(region, slacks.chain(variables).collect(), scale)
    }

    /// With a `scale`, a unit of each coordinate moves the variables by about `2^scale`.
    fn new<'a>(region: &'a Region, others: Vec<Candidate<'a>>, scale: Option<i64>) -> Option<Self> {
        let system = &region.system;
        let equalities = system.rows.iter().enumerate().filter(|(_, row)| row.equality);
        let equalities =
            equalities.map(|(place, row)| Candidate { row, place, tier: 0, weight: 0.0 });
        let chosen = choose(equalities.chain(others).collect(), system.variables());
        if chosen.len() < system.variables() {
            return None;
        }
        let solver = Solver::new(&chosen.iter().map(|c| &c.row.terms).collect::<Vec<_>>())?;

        let sides: Vec<_> = chosen.iter().map(|c| c.row.rhs_at_zero(&system.defaults)).collect();
        let sides = Vector::new(&sides);
        let mut origin = solver.solve(&sides.numerators);
        origin.denominator *= sides.denominator;

        let mut sides = vec![vec![BigInt::zero(); chosen.len()]; system.defaults.numerators.len()];
        for (at, candidate) in chosen.iter().enumerate() {
            for (parameter, value) in &candidate.row.drift {
                sides[*parameter][at] = -value;
            }
        }
        let drifts = sides.iter().map(|sides| solver.solve(sides)).collect();

        let first = chosen.iter().filter(|candidate| candidate.tier == 0).count();
        let directions = solver.negated_columns(first..chosen.len());
        let axes = chosen[first..].iter().zip(directions).map(|(candidate, direction)| {
            let shift = scale.zip(direction.size()).map_or(0, |(scale, size)| scale - size);
            let slack = candidate.row.slack(&region.inside);
            Axis { direction, shift, inside: quotient(&slack, &region.inside.denominator, -shift) }
        });
        let eliminated = chosen[..first].iter().map(|candidate| candidate.place).collect();
        Some(Self { origin, drifts, axes: axes.collect(), eliminated })
    }
}

/// As many independent rows as there are, tier by tier. Arithmetic modulo a prime decides what is
/// independent, and elimination in doubles with complete pivoting keeps them well conditioned.
fn choose(candidates: Vec<Candidate>, variables: usize) -> Vec<Candidate> {
    let pivot = |rest: &[f64]| {
        let sizes = rest.iter().map(|value| value.abs()).enumerate();
        sizes.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
    };
    let mut waiting: Vec<_> = candidates
        .into_iter()
        .map(|candidate| {
            let rest = normalised(&candidate.row.terms, variables);
            (pivot(&rest), rest, candidate)
        })
        .collect();
    let (mut span, mut chosen) = (Echelon::new(variables), Vec::new());
    while !span.is_full() {
        let rank = |at: usize| (waiting[at].2.tier, -waiting[at].0.1.log2() - waiting[at].2.weight);
        let ranks = (0..waiting.len()).map(|at| (rank(at), at));
        let best = ranks.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let Some((_, best)) = best else { break };
        let ((column, size), rest, candidate) = waiting.remove(best);
        if !span.insert(&candidate.row.terms) {
            continue;
        }
        chosen.push(candidate);
        for (largest, other, _) in &mut waiting {
            if size > 0.0 && other[column] != 0.0 {
                let factor = other[column] / rest[column];
                other.iter_mut().zip(&rest).for_each(|(entry, value)| *entry -= factor * value);
                other[column] = 0.0;
                *largest = pivot(other);
            }
        }
    }
    chosen.sort_by_key(|candidate| (candidate.tier > 0, candidate.place));
    chosen
}
