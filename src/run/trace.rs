//! One run of the solver, iteration by iteration, for plots.

use nalgebra::{DVector, Vector2};

use super::program::{Program, Step};
use super::solve::judge;
use crate::error::Result;
use crate::problem::{Barrier, Plan, Problem};

/// How many points of the central path are drawn, each at a `t` this many times the last.
const PATH_POINTS: i32 = 80;
const PATH_STRIDE: f64 = 1.25;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// `solved`, or why not.
    pub status: String,
    pub objective: f64,
    pub epsilon: f64,
    pub iterates: Vec<Iterate>,
    /// Only for a problem in two variables.
    pub plane: Option<Plane>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Iterate {
    /// The solver's own estimate of its distance from the optimum.
    pub gap: f64,
    /// The gap that short steps are proved to reach by this iteration, or NaN without them.
    pub bound: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plane {
    pub axes: [String; 2],
    /// The corners of the feasible set, in order.
    pub polygon: Vec<(f64, f64)>,
    pub central_path: Vec<(f64, f64)>,
    pub iterates: Vec<(f64, f64)>,
}

/// Compiles the solver and runs it on the default parameters.
pub fn trace(problem: &Problem) -> Result<Trace> {
    let design = &problem.design;
    let mut answer = Program::traced(problem)?.solve(&design.defaults())?;
    let mut steps = std::mem::take(&mut answer.iterates);
    // The short steps end by repeating the point that is returned.
    steps.dedup_by_key(|step| step.iteration);
    let solution = judge(answer, design, problem.exact.as_ref());
    // Only the short steps have a bound that holds at each iteration.
    let plan = problem.plan.as_ref();
    let path = plan.map(|plan| (Barrier::of(plan), plan.start.t));
    let iterates = steps.iter().map(|step| Iterate {
        gap: step.gap,
        bound: path.as_ref().map_or(f64::NAN, |(barrier, t)| {
            barrier.gap() / (t * barrier.growth().powi(step.iteration as i32))
        }),
    });
    let objective = if solution.answer.has_point() { solution.answer.objective } else { f64::NAN };
    Ok(Trace {
        status: solution.status.name().into(),
        objective: solution.check.as_ref().map_or(objective, |check| check.objective),
        epsilon: solution.epsilon,
        iterates: iterates.collect(),
        plane: plan.and_then(|plan| plane(plan, &steps)),
    })
}

fn plane(plan: &Plan, steps: &[Step]) -> Option<Plane> {
    let [across, up] = axes(plan).filter(|axes| steps.iter().all(|step| axes[1] < step.x.len()))?;
    let (barrier, offset) = (Barrier::of(plan), plan.offset.at(&plan.defaults()));
    let place = |y: &DVector<f64>| {
        let x = &offset + &plan.basis * y;
        (x[across], x[up])
    };
    Some(Plane {
        axes: [across, up].map(|index| plan.variables[index].clone()),
        polygon: polygon(&barrier, &plan.start.x).iter().map(place).collect(),
        central_path: central_path(&barrier, plan).iter().map(place).collect(),
        iterates: steps.iter().map(|step| (step.x[across], step.x[up])).collect(),
    })
}

/// The first two of the user's variables that show a plan in two coordinates as a plane.
fn axes(plan: &Plan) -> Option<[usize; 2]> {
    let count = if plan.basis.ncols() == 2 { plan.basis.nrows() } else { 0 };
    let row =
        |index: usize| Vector2::new(plan.basis[(index, 0)], plan.basis[(index, 1)]).normalize();
    let mut pairs =
        (0..count).flat_map(|first| (first + 1..count).map(move |second| [first, second]));
    pairs.find(|&[first, second]| row(first).perp(&row(second)).abs() > 1e-9)
}

/// Clips a box around the feasible set by each row in turn.
fn polygon(barrier: &Barrier, centre: &DVector<f64>) -> Vec<DVector<f64>> {
    let Some(reach) = barrier.reach(centre) else { return Vec::new() };
    let corner =
        |signs: [f64; 2]| centre + reach.component_mul(&DVector::from_column_slice(&signs));
    let mut corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner).to_vec();
    for (row, limit) in barrier.a.row_iter().zip(&barrier.b) {
        let mut kept = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [here, there] = [from, to].map(|point| limit - row.tr_dot(point));
            if here >= 0.0 {
                kept.push(from.clone());
            }
            if here * there < 0.0 {
                kept.push(from.lerp(to, here / (here - there)));
            }
        }
        corners = kept;
    }
    corners
}

fn central_path(barrier: &Barrier, plan: &Plan) -> Vec<DVector<f64>> {
    let mut steps = (0..PATH_POINTS).map(|step| plan.start.t * PATH_STRIDE.powi(step));
    let next = |point: &DVector<f64>| barrier.centre(point.clone(), steps.next()?);
    std::iter::successors(Some(plan.start.x.clone()), next).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn the_pentagon_is_traced_to_its_best_corner_within_the_bound() {
        let text = include_str!("../../sample-problems/size-2x5.yaml");
        for (method, iterations) in [("long", 3..30), ("short", 50..300)] {
            let text = format!("{text}method: {method}\n");
            let trace =
                trace(&crate::problem::from_text(Path::new("p.yaml"), &text).unwrap()).unwrap();
            assert_eq!(trace.status, "solved");
            assert!(iterations.contains(&trace.iterates.len()), "{}", trace.iterates.len());
            assert!(trace.iterates.iter().all(|step| 0.0 < step.gap && step.bound.is_normal()));
            assert!(trace.iterates.last().unwrap().gap <= trace.epsilon);
            let plane = trace.plane.unwrap();
            let near =
                |point: &(f64, f64), (x, y): (f64, f64)| (point.0 - x).hypot(point.1 - y) < 1e-4;
            assert_eq!(plane.polygon.len(), 5);
            for corner in [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (2.0, 3.0), (0.0, 2.0)] {
                assert!(plane.polygon.iter().any(|point| near(point, corner)), "{corner:?}");
            }
            assert!(near(plane.iterates.last().unwrap(), (2.0, 3.0)));
            assert!(near(plane.central_path.last().unwrap(), (2.0, 3.0)));
        }
    }
}
