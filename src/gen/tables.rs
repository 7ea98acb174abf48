//! The constant tables of the checker and of the search.

use nalgebra::DMatrix;
use serde::Serialize;

use super::literal::{braces, decimal};
use super::ordering::Factor;
use super::sides::Sides;
use crate::problem::{Design, OPEN, Quadratic, Stages};

/// The share of epsilon that holding the curved unknowns may cost.
const HOLDING: f64 = 1.0 / 64.0;

#[derive(Serialize)]
pub struct Table {
    pub declaration: String,
    pub meaning: &'static str,
    pub value: String,
    /// Its doubles in bytes, and its count of indices.
    #[serde(skip)]
    pub size: (usize, usize),
}

#[derive(Default)]
pub struct Tables {
    pub all: Vec<Table>,
    largest_index: usize,
}

fn number(value: f64) -> String {
    match value {
        OPEN => "OPEN".into(),
        _ if value == -OPEN => "-OPEN".into(),
        _ => decimal(value),
    }
}

impl Tables {
    pub fn has_short_indices(&self) -> bool {
        self.largest_index <= usize::from(u16::MAX)
    }

    pub fn bytes(&self) -> usize {
        let index = if self.has_short_indices() { size_of::<u16>() } else { size_of::<i32>() };
        self.all.iter().map(|table| table.size.0 + index * table.size.1).sum()
    }

    /// A length that ends in `+ 1` has a spare entry, because C has no empty array.
    fn list(&mut self, declaration: String, meaning: &'static str, mut items: Vec<String>) {
        items.extend(declaration.ends_with("+ 1]").then(|| "0".into()));
        let is_index = declaration.starts_with("Index");
        let size = if is_index { (0, items.len()) } else { (size_of::<f64>() * items.len(), 0) };
        self.all.push(Table { declaration, meaning, value: braces(items, "\n  "), size });
    }

    fn doubles(&mut self, name: &str, meaning: &'static str, all: impl IntoIterator<Item = f64>) {
        self.list(format!("double {name}"), meaning, all.into_iter().map(number).collect());
    }

    fn indices(&mut self, name: &str, meaning: &'static str, all: impl IntoIterator<Item = usize>) {
        let all: Vec<usize> = all.into_iter().collect();
        self.largest_index = all.iter().copied().fold(self.largest_index, usize::max);
        self.list(format!("Index {name}"), meaning, all.iter().map(usize::to_string).collect());
    }

    fn scalar(&mut self, name: &str, meaning: &'static str, value: f64) {
        let (declaration, size) = (format!("double {name}"), (size_of::<f64>(), 0));
        self.all.push(Table { declaration, meaning, value: number(value), size });
    }

    fn grid(&mut self, name: &str, meaning: &'static str, matrix: &DMatrix<f64>) {
        let rows = matrix.row_iter().map(|row| braces(row.iter().copied().map(number), "\n    "));
        let value = format!("{{\n  {}\n}}", rows.collect::<Vec<_>>().join(",\n  "));
        let size = (size_of::<f64>() * matrix.len(), 0);
        self.all.push(Table { declaration: format!("double {name}"), meaning, value, size });
    }

    /// The problem as the theorem reads it.
    pub fn add_problem(&mut self, design: &Design) {
        let squares = design.quadratic.iter().flat_map(|cost| &cost.squares);
        let rows: Vec<_> = design.rows.iter().chain(squares).collect();
        let ends = rows.iter().scan(0, |end, row| {
            *end += row.len();
            Some(*end)
        });
        let starts = [0].into_iter().chain(ends);
        self.indices("row_start[1 + ROWS + SQUARES]", "Where each row's entries start", starts);
        let (columns, values): (Vec<usize>, Vec<f64>) = rows.into_iter().flatten().copied().unzip();
        self.indices("entry_column[ENTRIES + 1]", "The coordinate of each entry", columns);
        self.doubles("entry_value[ENTRIES + 1]", "Its coefficient", values);
        let limits = || design.limits.iter();
        self.doubles(
            "lowest[LEVELS]",
            "The lower limit of each level",
            limits().map(|it| it.lowest),
        );
        self.doubles("highest[LEVELS]", "The upper limit", limits().map(|it| it.highest));
        let meaning = "By how much it may break them, against the larger of 1 and its largest term";
        self.doubles("tolerance[LEVELS]", meaning, limits().map(|it| it.tolerance));
        let meaning = "The last coordinates of every point";
        self.doubles("fixed[CONSTANTS]", meaning, design.constants.clone());
        let meaning = "The coordinate that is the linear cost of each unknown";
        self.indices("price[UNKNOWNS]", meaning, design.prices.clone());
        if let Some(cost) = &design.quadratic {
            self.add_quadratic(design, cost);
        }
    }

    fn add_quadratic(&mut self, design: &Design, cost: &Quadratic) {
        let meaning = "The coordinate about which each unknown's quadratic cost is taken";
        self.indices("centre[UNKNOWNS]", meaning, cost.centres.clone());
        let terms = || cost.terms.iter();
        self.indices("term_row[TERMS]", "The row of each term of P", terms().map(|it| it.0));
        self.indices("term_column[TERMS]", "Its column", terms().map(|it| it.1));
        self.doubles("term_value[TERMS]", "Its value", terms().map(|it| it.2));
        let (diagonal, lower) = cost.terms.split_at(design.unknowns);
        let starts = (0..diagonal.len())
            .map(|row| diagonal.len() + lower.partition_point(|term| term.0 < row));
        self.indices("term_start[UNKNOWNS]", "Where each row of the lower triangle starts", starts);
        let trace: f64 = diagonal.iter().map(|term| term.2).sum();
        let length = (HOLDING * design.epsilon / trace).sqrt().min(1e60);
        self.scalar("holding", "A distance over which the curvature costs little", length);
    }

    /// What only guides the search.
    pub fn add_search(&mut self, design: &Design, sides: &Sides) {
        let units = &design.units[..sides.searched];
        self.doubles("unit_of[SEARCHED]", "The typical size of each level", units.to_vec());
        self.doubles("stiffness[SEARCHED]", "1 / its square", units.iter().map(|it| it.powi(-2)));
        let all = || sides.all.iter();
        self.indices("side_level[SIDES + 1]", "The level of each side", all().map(|it| it.level));
        let meaning = "1 for an upper limit, -1 for a lower";
        self.doubles("side_sign[SIDES + 1]", meaning, all().map(|it| it.sign));
        self.doubles("side_limit[SIDES + 1]", "The limit", all().map(|it| it.limit));
        let own = || all().map(|side| units[side.level]);
        self.doubles("side_scale[SIDES + 1]", "1 / its unit", own().map(f64::recip));
        self.doubles("side_area[SIDES + 1]", "The square of its unit", own().map(|it| it * it));
        self.indices("tie_level[TIES + 1]", "The levels that are equalities", sides.ties.clone());
        let terms = design.quadratic.iter().flat_map(|cost| &cost.terms[..design.unknowns]);
        let curves: Vec<f64> =
            terms.map(|it| it.2 * units[it.0].powi(2)).filter(|curve| *curve > 0.0).collect();
        let mean = curves.iter().fold(0.0, |sum, curve| sum + curve / curves.len() as f64);
        self.scalar("curvature", "The mean of the diagonal of P, in units", mean);
    }

    pub fn add_factor(&mut self, factor: Factor, is_crossed: bool) {
        self.indices(
            "node_level[NODES]",
            "The levels in their order of elimination",
            factor.levels,
        );
        self.indices(
            "column_start[1 + NODES]",
            "Where each column of L starts",
            factor.column_start,
        );
        self.indices("factor_row[FILL + 1]", "The row of each entry of L", factor.rows);
        self.indices("factor_column[FILL + 1]", "Its column", factor.columns);
        self.indices("link_place[FILL + 1]", "The entries of L, row by row", factor.links);
        self.indices("link_start[1 + NODES]", "Where each row starts there", factor.link_start);
        self.doubles("of_rows[FILL + 1]", "What the rows put in each entry", factor.of_rows);
        if is_crossed {
            self.doubles("of_terms[FILL + 1]", "What P puts there", factor.of_terms);
        }
    }

    pub fn add_stages(&mut self, stages: &Stages, sides: &Sides) {
        self.grid("plant[ORDER][BREADTH]", "The next state, from a state and input", &stages.plant);
        self.grid("plant_t[BREADTH][ORDER]", "Its transpose", &stages.plant.transpose());
        self.grid("stage_cost[BREADTH][BREADTH]", "The Hessian of a stage", &stages.stage_cost);
        self.grid("final_cost[ORDER][ORDER]", "That of the last state", &stages.final_cost);
        if stages.rows.nrows() > 0 {
            self.grid("stage_row[STAGE_ROWS][BREADTH]", "The rows of a stage", &stages.rows);
        }
        let (levels, owners): (Vec<_>, Vec<_>) = stages.helpers.iter().copied().unzip();
        self.indices("helper_level[HELPERS + 1]", "The sizes and the excesses", levels);
        self.indices("helper_owner[HELPERS + 1]", "The input or state of each", owners);
        self.indices("side_later[SIDES + 1]", "The same side a stage later", sides.later.clone());
    }
}
