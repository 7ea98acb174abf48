//! From a problem with an optimum to `a y <= b` with an interior and a start.

mod bounding;
mod centre;
mod interior;
mod reduce;
mod space;

use nalgebra::DVector;
use num_bigint::BigInt;
use num_traits::Signed;

use super::design::DEFAULT_EPSILON;
use super::exact::{Vector, largest};
use super::model::Model;
use super::number::{show, to_f64};
use super::plan::{Method, Parameter, Plan, Start};
use super::settle::{Settled, UNLUCKY};
use super::simplex::{self, Binding, Outcome};
use super::system::{Row, System};
pub use centre::Barrier;
use interior::Interior;
use space::Space;

/// The least share of an objective that a gap can be certified to, with room for rounding.
const RESOLUTION: f64 = 1e-12;
/// What is left of that when the parameters move the optimum.
const MOVING_RESOLUTION: f64 = 1e-10;
/// A constant is rounded once, so it weighs this much less than a cost of its size.
const CONSTANT_SHARE: f64 = 1e-2;
/// A row that must be loosened moves by `2^-LOOSENING` of its size.
const LOOSENING: u32 = 32;

/// The problem with its hidden equalities marked, and a point strictly inside all its other rows.
struct Region {
    system: System,
    vertex: Vector,
    binding: Binding,
    inside: Vector,
    /// The base-2 logarithm of a length that is typical of the problem.
    scale: i64,
}

/// The plan, and notes on what was done to reach it.
pub fn plan(model: &Model, settled: &Settled) -> Result<(Plan, Vec<String>), String> {
    let mut notes = Vec::new();
    let region = region(model, settled, &mut notes).ok_or(UNLUCKY)?;
    let epsilon = epsilon(model, &[&region.vertex, &region.inside], &mut notes);
    let fixed = model.parameters.is_empty();
    let bounds = bounding::rows(&region, fixed);
    if !bounds.iter().all(|row| row.slack(&region.vertex).is_positive()) {
        return Err("cannot bound the feasible set without cutting off the optimum".into());
    }
    let unbounded = bounding::is_needed(&region, &bounds);
    if unbounded && model.method == Method::Short {
        notes
            .push("the feasible set is unbounded, so it is cut off well beyond the optimum".into());
    }
    let needed = if unbounded { &bounds[..] } else { &[] };

    let attempt = |space: Option<Space>, bounds: &[Row]| {
        let (plan, barrier) = reduced(model, &region, &space?, bounds, epsilon)?;
        Some((barrier.reaches(&plan.start, epsilon), plan))
    };
    let own = match attempt(Space::of_variables(&region), needed) {
        Some((true, plan)) => return Ok((plan, notes)),
        other => other,
    };
    // A fixed problem is cut off even if it is bounded, to keep the answer near the vertex.
    let needed = if fixed { &bounds[..] } else { needed };
    let tight =
        |held: &[usize]| Some(Interior::at(&region.system.rows, &region.vertex, held)?.forced);
    // The fewer slacks, the smaller the exact inverse, and the more zeros are kept.
    let some = tight(&region.binding.firm).and_then(|rows| Space::around_vertex(&region, &rows));
    let some = attempt(some, needed);
    let all = || attempt(Space::of_slacks(&region, &tight(&region.binding.all)?, needed), needed);
    let hopeless =
        "its numbers span more than doubles can hold; scale the variables and rows closer to 1";
    let (_, plan) = some.filter(|(reaches, _)| *reaches).or_else(all).or(own).ok_or(hopeless)?;
    Ok((plan, notes))
}

fn region(model: &Model, settled: &Settled, notes: &mut Vec<String>) -> Option<Region> {
    let mut system = settled.system.clone();
    let (mut vertex, mut binding) = (settled.vertex.clone(), settled.binding.clone());
    let mut found = Interior::at(&system.rows, &vertex, &[])?;
    // A row that is an equality only for the default parameters must stay an inequality for the
    // others. Loosening it a little gives the default an interior too.
    let lasting = interior::for_all_parameters(&system, &found.forced)?;
    if lasting.len() < found.forced.len() {
        let passing = found.forced.iter().filter(|index| !lasting.contains(index));
        passing.for_each(|&index| loosen(&mut system.rows[index]));
        if model.method == Method::Short {
            notes.push("the default parameters leave no interior, so the short steps loosen the rows at fault by 2.3e-10 of their size".into());
        }
        let outcome = simplex::solve(&system.rows, &system.cost_terms(), system.variables())?;
        let Outcome::Optimal { point, binding: rows } = outcome else { return None };
        (vertex, binding) = (point, rows);
        found = Interior::at(&system.rows, &vertex, &[])?;
    }
    for &index in &found.forced {
        system.rows[index].equality = true;
    }
    let least = if model.parameters.is_empty() { i64::MIN } else { 0 };
    let scale = vertex.size().unwrap_or(0).max(least);
    let inside = found.point(&system.rows, &vertex, scale);
    Some(Region { system, vertex, binding, inside, scale })
}

fn loosen(row: &mut Row) {
    let size: BigInt = row.rhs.abs() + largest(&row.terms).max(largest(&row.drift));
    row.shift(LOOSENING);
    row.rhs += size;
}

/// The file's, or else 1e-6: but six digits of an objective that is small, and no more than doubles
/// hold of a huge one. Its size is taken at the first of the points where that is not zero.
pub(super) fn epsilon(model: &Model, points: &[&Vector], notes: &mut Vec<String>) -> f64 {
    let cost: Vec<f64> = model.cost.iter().map(|value| to_f64(value).abs()).collect();
    let mut sizes = (points.iter())
        .map(|point| point.floats(0).iter().zip(&cost).map(|(x, c)| x.abs() * c).sum::<f64>());
    let mut size = sizes.find(|size| size.is_normal()).unwrap_or(1.0);
    // The objective is returned with its constant, and is rounded with it.
    let constant = CONSTANT_SHARE * to_f64(&model.constant).abs();
    if !model.parameters.is_empty() {
        // The optimum moves with the parameters, so its size for their defaults says little.
        size = cost.iter().fold(size, |most, c| most.max(*c));
    }
    let power = |exponent: f64| format!("1e{exponent}").parse().unwrap_or(DEFAULT_EPSILON);
    let least = |resolution: f64| power((resolution * size.max(constant)).log10().ceil());
    let usual = power((DEFAULT_EPSILON * size.min(1.0)).log10().floor());
    let epsilon = model.epsilon.unwrap_or(usual.max(least(RESOLUTION)));
    if model.epsilon.is_none() && epsilon > DEFAULT_EPSILON {
        let epsilon = show(epsilon, 3);
        notes.push(format!(
            "epsilon is {epsilon}, since doubles cannot resolve so large an objective to 1e-6"
        ));
    }
    if !model.parameters.is_empty() && epsilon < least(MOVING_RESOLUTION) {
        let [epsilon, safe] = [epsilon, least(MOVING_RESOLUTION)].map(|gap| show(gap, 3));
        notes.push(format!(
            "with other run-time values, doubles may not reach epsilon {epsilon} on an objective \
             of this size; `epsilon: {safe}` is safer"
        ));
    }
    epsilon
}

/// The plan in these coordinates, if doubles can find a start there.
fn reduced(
    model: &Model,
    region: &Region,
    space: &Space,
    bounds: &[Row],
    epsilon: f64,
) -> Option<(Plan, Barrier)> {
    let reduced = reduce::reduce(model, region, space, bounds)?;
    let defaults = DVector::from_vec(region.system.defaults.floats(0));
    let barrier =
        Barrier { a: reduced.a.clone(), b: reduced.b.at(&defaults), c: reduced.c.at(&defaults) };
    let start: Start = barrier.start(reduced.inside)?;
    let parameters = model.parameters.iter().map(|group| Parameter {
        name: group.name,
        default: group.values.iter().map(to_f64).collect(),
    });
    let plan = Plan {
        parameters: parameters.collect(),
        a: reduced.a,
        b: reduced.b,
        c: reduced.c,
        box_rows: reduced.box_rows,
        epsilon,
        start,
        variables: model.variables.clone(),
        offset: reduced.offset,
        basis: reduced.basis,
        optimum: (model.cost.iter().zip(region.vertex.floats(0)))
            .fold(to_f64(&model.constant), |sum, (cost, x)| sum + to_f64(cost) * x),
    };
    Some((plan, barrier))
}
