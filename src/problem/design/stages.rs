//! One stage of a control problem as dense matrices, for Riccati's recursion.

use nalgebra::DMatrix;

use super::Design;
use super::rows::Sorted;
use crate::problem::model::Model;
use crate::problem::mpc::floats;

/// A stage's state is the plant's, then the inputs before if there are rate limits, then padding
/// to an even `order`. The inputs follow it, padded to an even breadth.
#[derive(Clone, Debug, PartialEq)]
pub struct Stages {
    /// The part of the state that is not padding.
    pub used: usize,
    /// The next state from this state and input: order × breadth.
    pub plant: DMatrix<f64>,
    /// The Hessians of a stage and of the last state.
    pub stage_cost: DMatrix<f64>,
    pub final_cost: DMatrix<f64>,
    /// The rate limits and the polytope of a stage.
    pub rows: DMatrix<f64>,
    /// How many of the first rows are links, and how many targets follow.
    pub links: usize,
    pub targets: usize,
    /// Each size or excess, with the input or state that it is linked to.
    pub helpers: Vec<(usize, usize)>,
    pub is_disturbed: bool,
}

impl Stages {
    /// The recursion needs a cost that curves in every input.
    pub(super) fn new(model: &Model, design: &Design, sorted: &Sorted) -> Option<Self> {
        let mpc = model.mpc.as_ref().filter(|mpc| floats(&mpc.r).cholesky().is_some())?;
        let (a, b, states, inputs) =
            (floats(&mpc.a), floats(&mpc.b), mpc.states.len(), mpc.inputs.len());
        let rated: Vec<usize> = (0..inputs).filter(|&at| !mpc.rate_limits[at].is_free()).collect();
        let used = states + rated.len();
        let order = used.next_multiple_of(2);
        let breadth = (order + inputs).next_multiple_of(2);

        let mut plant = DMatrix::zeros(order, breadth);
        plant.view_mut((0, 0), a.shape()).copy_from(&a);
        plant.view_mut((0, order), b.shape()).copy_from(&b);
        let mut rows = DMatrix::zeros(rated.len() + mpc.polytope.h.len(), breadth);
        for (count, input) in rated.iter().enumerate() {
            plant[(states + count, order + input)] = 1.0;
            (rows[(count, states + count)], rows[(count, order + input)]) = (-1.0, 1.0);
        }
        let (f, g) = (floats(&mpc.polytope.f), floats(&mpc.polytope.g));
        if !mpc.polytope.h.is_empty() {
            rows.view_mut((rated.len(), 0), f.shape()).copy_from(&(&f * a));
            rows.view_mut((rated.len(), order), g.shape()).copy_from(&(f * b + &g));
        }

        let mut stage_cost = DMatrix::zeros(breadth, breadth);
        stage_cost.view_mut((0, 0), (states, states)).copy_from(&(floats(&mpc.q) * 2.0));
        stage_cost.view_mut((order, order), (inputs, inputs)).copy_from(&(floats(&mpc.r) * 2.0));
        let mut final_cost = DMatrix::zeros(order, order);
        final_cost.view_mut((0, 0), (states, states)).copy_from(&(floats(&mpc.q_final) * 2.0));

        let (links, targets) = (sorted.links.len(), sorted.targets.len());
        let mut helpers: Vec<_> =
            design.rows[..links].iter().map(|it| (it[1].0, it[0].0)).collect();
        helpers.dedup();
        let later = design.rows.len() - design.dynamics + states;
        let is_disturbed = design.rows[later..].iter().flatten().any(|it| it.0 >= design.unknowns)
            || design.limits[design.width() + later..].iter().any(|limit| limit.lowest != 0.0);
        let stages = Self {
            used,
            plant,
            stage_cost,
            final_cost,
            rows,
            links,
            targets,
            helpers,
            is_disturbed,
        };
        (sorted.staged.len() == stages.rows.nrows() * mpc.horizon).then_some(stages)
    }
}
