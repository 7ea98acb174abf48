//! What the templates are told of the reduced problem, on which the paper's method works.

use serde::Serialize;

use super::Footprint;
use super::count::Count;
use super::literal::Number;
use super::reduced_tables::{self, Block, Written, varies};
use crate::problem::Plan;

/// The most steps of the search for a centred start.
const PATIENCE: u32 = 80;

#[derive(Serialize)]
pub struct Reduced {
    n: usize,
    m: usize,
    variables: usize,
    parameters: usize,
    tables: Vec<Written>,
    blocks: Vec<Block>,
    sparse: bool,
    /// The start is found on board.
    varies: bool,
    patience: u32,
    gap: Number,
    start_t: Number,
    steps: u32,
    chain: Vec<String>,
    iterations: u32,
    #[serde(skip)]
    table_bytes: usize,
}

/// The gap that the short steps reach. The rest of epsilon is left to the check in doubles.
fn gap(plan: &Plan) -> f64 {
    plan.epsilon / 2.0
}

impl Reduced {
    pub fn new(plan: &Plan) -> Result<Self, &'static str> {
        let varies = varies(&plan.b) || varies(&plan.c);
        let (tables, blocks) = reduced_tables::of(plan, varies);
        if !tables.iter().flat_map(|table| table.numbers()).all(|x| x.is_finite()) {
            return Err("its numbers overflow a double; scale the problem");
        }
        let Count { steps, chain } = Count::new(plan.a.nrows(), plan.start.t, gap(plan))
            .ok_or("epsilon is out of the range of doubles for this problem")?;
        Ok(Self {
            n: plan.a.ncols(),
            m: plan.a.nrows(),
            variables: plan.variables.len(),
            parameters: plan.defaults().len(),
            table_bytes: tables.iter().map(|table| table.bytes()).sum(),
            tables: tables.iter().map(|table| table.written()).collect(),
            blocks,
            sparse: varies && reduced_tables::is_sparse(plan),
            varies,
            patience: PATIENCE,
            gap: gap(plan).into(),
            start_t: plan.start.t.into(),
            steps,
            chain,
            iterations: steps + if varies { PATIENCE } else { 0 },
        })
    }

    /// Counts the static variables of the templates. A test holds it to the compiler's figure.
    pub fn add_to(&self, footprint: &mut Footprint) {
        let Self { m, n, .. } = *self;
        let path = m * n + 2 * n * n + 8 * n + m + 5;
        let centring = if self.varies { 7 * m } else { 0 };
        let loaded: usize = self.blocks.iter().map(|block| block.entries).sum();
        let given = if self.blocks.is_empty() { 0 } else { self.parameters };
        footprint.ram_bytes +=
            size_of::<f64>() * (path + centring + self.variables + given + loaded);
        footprint.table_bytes += self.table_bytes;
        footprint.short_steps = self.steps;
        footprint.max_iterations += self.iterations;
    }
}
