//! The rows in the solver's order, and the limits and tolerance of each level.

use nalgebra::DMatrix;
use num_traits::Zero;

use super::Design;
use crate::problem::model::{Constraint, Model, Range};
use crate::problem::mpc::{Mpc, floats};
use crate::problem::number::to_f64;

/// 2^500, which stands for no limit.
pub const OPEN: f64 = 3.273_390_607_896_142e150;
/// By how much a level may break its limits, against the larger of 1 and its largest term.
const TOLERANCE: f64 = 1e-9;
/// A row of small numbers has a smaller tolerance, down to this.
const LEAST_TOLERANCE: f64 = 1e-14;
/// How far the tolerances of the dynamics, all together, may move a state that has a limit.
const DRIFT: f64 = 1e-6;
/// The same, if the states only have a cost.
const FREE_DRIFT: f64 = 1e-4;

/// Coordinates in order, each with its coefficient.
pub type Row = Vec<(usize, f64)>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub lowest: f64,
    pub highest: f64,
    pub tolerance: f64,
}

impl Limit {
    fn new(range: &Range) -> Self {
        Self {
            lowest: range.lower.as_ref().map_or(-OPEN, to_f64).max(-OPEN),
            highest: range.upper.as_ref().map_or(OPEN, to_f64).min(OPEN),
            tolerance: 0.0,
        }
    }
}

/// A model's constraints by their part in Riccati's recursion. Each list is in the order of the
/// steps. Outside MPC, all constraints count as `staged`.
#[derive(Default)]
pub(super) struct Sorted<'a> {
    /// Of an input to its size, or of a state to its excess.
    pub links: Vec<&'a Constraint>,
    pub targets: Vec<&'a Constraint>,
    /// Rate limits and polytopes.
    pub staged: Vec<&'a Constraint>,
    dynamics: Vec<&'a Constraint>,
}

impl<'a> Sorted<'a> {
    pub fn new(model: &'a Model) -> Self {
        let Some(mpc) = &model.mpc else {
            let limited = model.constraints.iter().filter(|row| !row.range.is_free());
            return Self { staged: limited.collect(), ..Self::default() };
        };
        let (dynamics, rest) = model.constraints.split_at(mpc.dynamics_rows());
        let (rest, targets) = rest.split_at(rest.len() - mpc.target.iter().flatten().count());
        let (links, staged) =
            rest.iter().partition(|row| row.terms.iter().any(|term| is_helper(mpc, term.0)));
        Self {
            links,
            targets: targets.iter().collect(),
            staged,
            dynamics: dynamics.iter().collect(),
        }
    }

    /// The rows, and the limits of all levels.
    pub fn levels(&self, model: &Model, width: usize) -> (Vec<Row>, Vec<Limit>) {
        let all = [&self.links, &self.targets, &self.staged, &self.dynamics];
        let rows = all.iter().copied().flatten().map(|row| entries(row, model.variables.len()));
        let mut limits: Vec<Limit> = model.bounds.iter().map(Limit::new).collect();
        limits.resize(width, Limit::new(&Range::default()));
        limits.extend(all.iter().copied().flatten().map(|row| Limit::new(&row.range)));
        (rows.collect(), limits)
    }
}

fn is_helper(mpc: &Mpc, variable: usize) -> bool {
    (mpc.input(mpc.horizon, 0)..mpc.state(0, 0)).contains(&variable)
        || variable >= mpc.state(mpc.horizon + 1, 0)
}

fn entries(constraint: &Constraint, unknowns: usize) -> Row {
    let own = constraint.terms.iter().map(|(index, value)| (*index, value));
    let given = constraint.drift.iter().map(|(index, value)| (unknowns + index, value));
    let used = own.chain(given).filter(|(_, value)| !value.is_zero());
    let mut row: Row = used.map(|(index, value)| (index, to_f64(value))).collect();
    row.sort_by_key(|(index, _)| *index);
    row
}

/// The variables that are returned keep a tolerance of 0.
pub(super) fn set_tolerances(design: &mut Design, model: &Model) {
    let width = design.width();
    for level in (design.variables.len()..design.unknowns).chain(width..design.limits.len()) {
        let tolerance = TOLERANCE * design.units[level].min(1.0);
        design.limits[level].tolerance = power_of_ten(tolerance.max(LEAST_TOLERANCE));
    }
    let Some(mpc) = &model.mpc else { return };
    let first = design.limits.len() - design.dynamics;
    let steps = design.limits[first..].chunks_mut(mpc.states.len()).rev();
    for (limits, most) in steps.zip(dynamics_tolerances(mpc)) {
        limits.iter_mut().for_each(|limit| limit.tolerance = limit.tolerance.min(most));
    }
}

/// From the last step back. The plant magnifies an error by the powers of `A` that follow it.
fn dynamics_tolerances(mpc: &Mpc) -> Vec<f64> {
    let is_limited = mpc.state_limits.iter().any(|range| !range.is_free())
        || mpc.target.iter().any(Option::is_some)
        || !mpc.polytope.h.is_empty();
    let each = if is_limited { DRIFT } else { FREE_DRIFT } / (mpc.horizon + 1) as f64;
    let (a, mut gain) = (floats(&mpc.a), 1.0f64);
    let mut power = DMatrix::identity(a.nrows(), a.nrows());
    let mut tolerances = Vec::new();
    for _ in 0..=mpc.horizon {
        tolerances.push(if gain < OPEN { each / gain } else { 0.0 });
        power = &a * power;
        gain = gain.max(power.abs().column_sum().max());
    }
    tolerances
}

/// The nearest that is not larger, but for rounding.
fn power_of_ten(value: f64) -> f64 {
    format!("1e{}", (value.log10() + 1e-9).floor()).parse().unwrap_or(value)
}
