//! What the templates are told of a problem.

use serde::Serialize;

use super::literal::{self, Number, braces};
use super::ordering::Factor;
use super::reduced::Reduced;
use super::sides::Sides;
use super::tables::{Table, Tables};
use super::{Footprint, MARK, clauses, identifier};
use crate::error::{Error, Result};
use crate::problem::{Design, Method, Plan, Shape};

/// The most iterations of one pass of the search. It takes about ten, and forty on a hard problem.
const PASS_ITERATIONS: u32 = 80;
const PASSES: u32 = 3;
/// After this many solves, a warm start gives way to the interior-point method.
const WARM_ITERATIONS: u32 = 12;
/// The most unknowns that the checker bounds by a mix of rows, at one solve each.
const MIXES: usize = 400;

#[derive(Serialize)]
pub struct Model {
    mark: &'static str,
    id: String,
    #[serde(rename = "ID")]
    upper: String,
    names: String,
    maximize: bool,
    mpc: Option<Mpc>,
    groups: Vec<Group>,
    defaults: String,
    sizes: Sizes,
    index_type: &'static str,
    tables: Vec<Table>,
    quadratic: bool,
    /// P has terms off its diagonal.
    crossed: bool,
    singular: bool,
    stages: Option<Stage>,
    paper: Option<Reduced>,
    short: bool,
    epsilon: Number,
    relative: Option<Number>,
    pass_iterations: u32,
    warm_iterations: u32,
    search_iterations: u32,
    ensures: Vec<(String, String)>,
    bracket: Option<[Number; 2]>,
    pub footprint: Footprint,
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
    /// Its first place among the parameters.
    first: usize,
    /// The point holds its opposite, because the objective is maximised.
    negated: bool,
}

#[derive(Serialize)]
struct Sizes {
    reported: usize,
    unknowns: usize,
    constants: usize,
    width: usize,
    rows: usize,
    squares: usize,
    entries: usize,
    terms: usize,
    dynamics: usize,
    first_state: usize,
    searched: usize,
    sides: usize,
    ties: usize,
    fill: usize,
    mixes: usize,
    mixes_per_sweep: usize,
}

#[derive(Serialize)]
struct Stage {
    order: usize,
    breadth: usize,
    rows: usize,
    links: usize,
    targets: usize,
    helpers: usize,
    disturbed: bool,
    /// The places that are not padding: of the plant's state, of a stage's, and with the inputs.
    plant: Vec<usize>,
    used: Vec<usize>,
    joined: Vec<usize>,
}

impl Model {
    pub fn new(design: &Design, plan: Option<&Plan>) -> Result<Self> {
        let refuse = |cause: &str| Error::Input(format!("{}: {cause}", design.name));
        let mut paper = plan.map(Reduced::new).transpose().map_err(refuse)?;
        let (sides, mut tables) = (Sides::new(design), Tables::default());
        let mut sizes = Sizes::new(design, &sides);
        let crossed = sizes.terms > sizes.unknowns;
        tables.add_problem(design);
        tables.add_search(design, &sides);
        if let Some(stages) = &design.stages {
            tables.add_stages(stages, &sides);
        } else {
            let factor = Factor::new(design);
            sizes.fill = factor.rows.len();
            tables.add_factor(factor, crossed);
        }
        let (id, stages) = (identifier(&design.name), Stage::new(design));
        let warm_iterations = if stages.is_some() { WARM_ITERATIONS } else { 0 };
        let search_iterations = PASSES * PASS_ITERATIONS + warm_iterations;
        let mut footprint = Footprint {
            ram_bytes: ram_bytes(design, &sizes, stages.as_ref()),
            table_bytes: tables.bytes(),
            short_steps: 0,
            max_iterations: search_iterations,
        };
        paper.iter_mut().for_each(|paper| paper.add_to(&mut footprint));
        let given = design.parameters.iter().filter(|group| !group.default.is_empty());
        let defaults =
            given.map(|group| macro_list(group.default.iter().map(|&x| literal::decimal(x))));
        Ok(Self {
            mark: MARK,
            upper: id.to_ascii_uppercase(),
            id,
            names: braces(design.variables.iter().map(|name| literal::string(name)), "\n  "),
            maximize: design.maximize,
            mpc: match design.shape {
                Shape::Lp => None,
                Shape::Mpc { states, inputs, horizon } => Some(Mpc { states, inputs, horizon }),
            },
            groups: groups(design),
            defaults: macro_list(defaults),
            sizes,
            index_type: if tables.has_short_indices() { "unsigned short" } else { "int" },
            tables: tables.all,
            quadratic: design.quadratic.is_some(),
            crossed,
            singular: design.quadratic.as_ref().is_some_and(|cost| cost.is_singular),
            stages,
            short: paper.is_some() && design.method == Method::Short,
            paper,
            epsilon: design.epsilon.into(),
            relative: (design.relative > 0.0).then(|| design.relative.into()),
            pass_iterations: PASS_ITERATIONS,
            warm_iterations,
            search_iterations,
            ensures: clauses::ensures(&design.ensures)?,
            bracket: plan.filter(|_| !design.ensures.is_empty()).and_then(bracket),
            footprint,
        })
    }
}

fn macro_list(items: impl Iterator<Item = String>) -> String {
    braces(items, " \\\n  ")
}

fn groups(design: &Design) -> Vec<Group> {
    let (mut groups, mut first) = (Vec::new(), 0);
    for group in design.parameters.iter().filter(|group| !group.default.is_empty()) {
        let (name, length) = (group.name, group.default.len());
        groups.push(Group { name, length, first, negated: name == "c" && design.maximize });
        first += length;
    }
    groups
}

/// The proof sees no data, so a user's bound on the objective needs a test at run time to rest on.
fn bracket(plan: &Plan) -> Option<[Number; 2]> {
    let margin = 2.0 * plan.epsilon + 1e-12 * plan.optimum.abs();
    let ends = [plan.optimum - margin, plan.optimum + margin];
    let wanted = plan.parameters.is_empty();
    (wanted && ends.iter().all(|end| end.is_finite())).then(|| ends.map(Number::from))
}

impl Sizes {
    fn new(design: &Design, sides: &Sides) -> Self {
        let squares = design.quadratic.as_ref().map_or(&[][..], |cost| &cost.squares);
        let mixes = design.unknowns.min(MIXES);
        Self {
            reported: design.variables.len(),
            unknowns: design.unknowns,
            constants: design.constants.len(),
            width: design.width(),
            rows: design.rows.len(),
            squares: squares.len(),
            entries: design.rows.iter().chain(squares).map(Vec::len).sum(),
            terms: design.quadratic.as_ref().map_or(0, |cost| cost.terms.len()),
            dynamics: design.dynamics,
            first_state: design.first_state,
            searched: sides.searched,
            sides: sides.all.len(),
            ties: sides.ties.len(),
            fill: 0,
            mixes: 2 * mixes + 2,
            // Once one state of a plant is bounded whole, the dynamics carry that on.
            mixes_per_sweep: match design.shape {
                Shape::Lp => mixes + 4,
                Shape::Mpc { states, .. } => states + 1,
            },
        }
    }
}

impl Stage {
    fn new(design: &Design) -> Option<Self> {
        let (Some(stages), Shape::Mpc { states, inputs, .. }) = (&design.stages, design.shape)
        else {
            return None;
        };
        let (order, breadth) = stages.plant.shape();
        Some(Self {
            order,
            breadth,
            rows: stages.rows.nrows(),
            links: stages.links,
            targets: stages.targets,
            helpers: stages.helpers.len(),
            disturbed: stages.is_disturbed,
            plant: (0..states).collect(),
            used: (0..stages.used).collect(),
            joined: (0..stages.used).chain(order..order + inputs).collect(),
        })
    }
}

/// Counts the static variables of the templates. A test holds it to the compiler's figure.
fn ram_bytes(design: &Design, sizes: &Sizes, stage: Option<&Stage>) -> usize {
    let Sizes { unknowns, width, rows, terms, searched, sides, ties, fill, .. } = *sizes;
    let levels = width + rows;
    let checker = width + rows + 1 + 4 * levels + 2 * terms;
    let curved = if terms > 0 { 2 * unknowns } else { 0 };
    let search =
        4 * unknowns + curved + 2 * levels + 3 * searched + 8 * (sides + 1) + 3 * (ties + 1);
    let (system, flags) = match (stage, design.shape) {
        (Some(Stage { order, breadth, links, .. }), Shape::Mpc { inputs, horizon, .. }) => {
            let blocks = order * (order + breadth + 2) + breadth * (breadth + 1);
            let vectors = (2 + usize::from(*links > 0)) * unknowns;
            (vectors + blocks + horizon * inputs * (breadth + 2), 2 * (sides + 1) + 8)
        }
        _ => (fill + 1 + 2 * (unknowns + rows) + 2 * searched, 0),
    };
    const SCALARS: usize = 25;
    size_of::<f64>() * (checker + search + system + SCALARS) + unknowns + flags
}
