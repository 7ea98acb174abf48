//! What the templates are told of a plan.

use serde::Serialize;

use super::count::{Count, MOST_STEPS};
use super::literal::{self, Number, braces};
use super::tables::{self, Block, Written, varies};
use super::{Footprint, MARK, clauses, identifier};
use crate::error::{Error, Result};
use crate::problem::{Method, Plan, Shape};

/// The most iterations of one untrusted search. It takes about ten, and forty on a hard problem.
const PATIENCE: u32 = 80;

#[derive(Serialize)]
pub struct Model {
    mark: &'static str,
    id: String,
    #[serde(rename = "ID")]
    upper: String,
    n: usize,
    m: usize,
    variables: usize,
    names: String,
    mpc: Option<Mpc>,
    groups: Vec<Group>,
    parameters: usize,
    defaults: String,
    tables: Vec<Written>,
    blocks: Vec<Block>,
    conditions: usize,
    box_rows: usize,
    long: bool,
    sparse: bool,
    /// The start is found on board.
    varies: bool,
    searches: u32,
    patience: u32,
    epsilon: Number,
    start_t: Number,
    steps: u32,
    chain: Vec<String>,
    max_iterations: u32,
    ensures: Vec<(String, String)>,
    bracket: Option<[Number; 2]>,
}

#[derive(Serialize)]
struct Mpc {
    states: usize,
    inputs: usize,
    horizon: usize,
}

#[derive(Serialize)]
struct Group {
    name: &'static str,
    length: usize,
    /// What to write before an index into the group to make it one into all parameters.
    shift: String,
}

fn starts_on_board(plan: &Plan) -> bool {
    varies(&plan.b) || varies(&plan.c)
}

/// The long steps are one search; an interior point and a centred one are two more.
fn searches(plan: &Plan) -> u32 {
    u32::from(plan.method == Method::Long) + 2 * u32::from(starts_on_board(plan))
}

fn count(plan: &Plan) -> Option<Count> {
    Count::new(plan.a.nrows(), plan.start.t, plan.epsilon)
}

/// The proof sees no data, so a user's bound on the objective needs a test at run time to rest on.
fn bracket(plan: &Plan) -> Option<[Number; 2]> {
    let margin = 2.0 * plan.epsilon + 1e-12 * plan.optimum.abs();
    let ends = [plan.optimum - margin, plan.optimum + margin];
    let wanted = !plan.ensures.is_empty() && plan.parameters.is_empty();
    (wanted && ends.iter().all(|end| end.is_finite())).then(|| ends.map(Number::from))
}

pub fn footprint(plan: &Plan) -> Footprint {
    let (m, n) = plan.a.shape();
    let searches = searches(plan);
    let (tables, blocks) = tables::of(plan, searches > 0);
    let given: usize = plan.parameters.iter().map(|group| group.default.len()).sum();
    let loaded: usize = blocks.iter().map(|block| block.entries).sum();
    // These count the static variables of the templates, and a test holds them to the linker's.
    let path = m * n + 2 * n * n + 8 * n + m + 5;
    let search = if searches > 0 { 8 * m + n + 1 } else { 0 };
    let entry = plan.variables.len() + 1 + given + loaded;
    let short_steps = count(plan).map_or(MOST_STEPS, |count| count.steps);
    Footprint {
        ram_bytes: size_of::<f64>() * (path + search + entry),
        table_bytes: tables.iter().map(|table| table.bytes()).sum(),
        short_steps,
        max_iterations: short_steps + searches * PATIENCE,
    }
}

impl Model {
    pub fn new(plan: &Plan) -> Result<Self> {
        let refuse = |cause: &str| Error::Input(format!("{}: {cause}", plan.name));
        let searches = searches(plan);
        let (tables, blocks) = tables::of(plan, searches > 0);
        let given = plan.parameters.iter().filter(|group| !group.default.is_empty());
        let defaults = given.clone().flat_map(|group| &group.default);
        if !tables.iter().flat_map(|table| table.numbers()).chain(defaults).all(|x| x.is_finite()) {
            return Err(refuse("its numbers overflow a double; scale the problem"));
        }
        let Count { steps, chain } = count(plan)
            .ok_or_else(|| refuse("epsilon is out of the range of doubles for this problem"))?;
        let (mut groups, mut parameters) = (Vec::new(), 0);
        for group in given.clone() {
            let shift = if parameters == 0 { String::new() } else { format!("{parameters} + ") };
            groups.push(Group { name: group.name, length: group.default.len(), shift });
            parameters += group.default.len();
        }
        let macro_list = |items: Vec<String>| braces(items, " \\\n  ");
        let numbers = |numbers: &[f64]| numbers.iter().map(|&x| literal::decimal(x)).collect();
        let id = identifier(&plan.name);
        Ok(Self {
            mark: MARK,
            upper: id.to_ascii_uppercase(),
            id,
            n: plan.a.ncols(),
            m: plan.a.nrows(),
            variables: plan.variables.len(),
            names: braces(plan.variables.iter().map(|name| literal::string(name)), "\n  "),
            mpc: match plan.shape {
                Shape::Lp => None,
                Shape::Mpc { states, inputs, horizon } => Some(Mpc { states, inputs, horizon }),
            },
            groups,
            parameters,
            defaults: macro_list(given.map(|group| macro_list(numbers(&group.default))).collect()),
            tables: tables.iter().map(|table| table.written()).collect(),
            blocks,
            conditions: if varies(&plan.conditions) { plan.conditions.constant.len() } else { 0 },
            box_rows: plan.box_rows,
            long: plan.method == Method::Long,
            sparse: searches > 0 && tables::is_sparse(plan),
            varies: starts_on_board(plan),
            searches,
            patience: PATIENCE,
            epsilon: plan.epsilon.into(),
            start_t: plan.start.t.into(),
            steps,
            chain,
            max_iterations: steps + searches * PATIENCE,
            ensures: clauses::ensures(&plan.ensures)?,
            bracket: bracket(plan),
        })
    }
}
