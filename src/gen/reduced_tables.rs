//! The constant tables of the paper's method.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::literal::{braces, decimal};
use crate::problem::{Affine, Plan};

enum Numbers {
    Vector(DVector<f64>),
    Matrix(DMatrix<f64>),
    /// A matrix whose rows are vectors in C.
    Rows(DMatrix<f64>),
    Affine(Affine),
    /// Where a matrix is not zero.
    Pattern(DMatrix<f64>),
}

pub struct Table {
    declaration: String,
    meaning: &'static str,
    numbers: Numbers,
}

#[derive(Serialize)]
pub struct Written {
    declaration: String,
    meaning: &'static str,
    value: String,
}

/// A vector that the solver computes from the parameters.
#[derive(Serialize)]
pub struct Block {
    name: &'static str,
    r#type: &'static str,
    /// The C macro for its length.
    length: &'static str,
    #[serde(skip)]
    pub entries: usize,
}

pub fn varies(affine: &Affine) -> bool {
    affine.linear.iter().any(|&slope| slope != 0.0)
}

/// Whether a list of the entries of `A` that are not zero repays its cost.
pub fn is_sparse(plan: &Plan) -> bool {
    let entries = plan.a.iter().filter(|&&entry| entry != 0.0).count();
    (8..=usize::from(u16::MAX)).contains(&plan.a.ncols()) && 2 * entries < plan.a.len()
}

/// The value for the default parameters.
pub fn by_default(plan: &Plan, affine: &Affine) -> DVector<f64> {
    let defaults: Vec<_> = plan.parameters.iter().flat_map(|p| &p.default).copied().collect();
    if varies(affine) {
        &affine.constant + &affine.linear * DVector::from_vec(defaults)
    } else {
        affine.constant.clone()
    }
}

/// The tables that this solver reads, and the vectors that it computes from them.
pub fn of(plan: &Plan, searches: bool) -> (Vec<Table>, Vec<Block>) {
    let (mut tables, mut blocks) = (Vec::new(), Vec::new());
    let mut add = |declaration: &str, meaning, numbers| {
        tables.push(Table { declaration: declaration.into(), meaning, numbers });
    };
    add("MatMN A", "The rows of A x <= b", Numbers::Matrix(plan.a.clone()));
    for (name, r#type, length, meaning, affine) in [
        ("b", "VecM", "M", "The right-hand side of A x <= b", &plan.b),
        ("c", "VecN", "N", "The cost c.x, which is minimised", &plan.c),
        ("offset", "VecV", "V", "The variables of the problem file at x = 0", &plan.offset),
    ] {
        if varies(affine) {
            add(&format!("Affine {name}_map[{length}]"), meaning, Numbers::Affine(affine.clone()));
            blocks.push(Block { name, r#type, length, entries: affine.constant.len() });
        } else {
            add(&format!("{type} {name}"), meaning, Numbers::Vector(affine.constant.clone()));
        }
    }
    add("MatVN basis", "The variables are offset + basis x.", Numbers::Rows(plan.basis.clone()));
    let start = &plan.start.x;
    add("VecN start", "A point of the central path at START_T", Numbers::Vector(start.clone()));
    if searches {
        let slack = by_default(plan, &plan.b) - &plan.a * start;
        add("VecM start_slack", "The slacks there", Numbers::Vector(slack));
    }
    if searches && is_sparse(plan) {
        add(
            "Pattern pattern[M]",
            "Where each row of A is not zero",
            Numbers::Pattern(plan.a.clone()),
        );
    }
    (tables, blocks)
}

fn list<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> String {
    braces(numbers.into_iter().map(|&number| decimal(number)), "\n    ")
}

fn lines(count: usize, row: impl Fn(usize) -> String) -> String {
    format!("{{\n  {}\n}}", (0..count).map(row).collect::<Vec<_>>().join(",\n  "))
}

impl Table {
    pub fn numbers(&self) -> impl Iterator<Item = &f64> {
        let (first, second): (&[f64], &[f64]) = match &self.numbers {
            Numbers::Vector(vector) => (vector.as_slice(), &[]),
            Numbers::Matrix(matrix) | Numbers::Rows(matrix) => (matrix.as_slice(), &[]),
            Numbers::Affine(affine) => (affine.constant.as_slice(), affine.linear.as_slice()),
            Numbers::Pattern(_) => (&[], &[]),
        };
        first.iter().chain(second)
    }

    pub fn bytes(&self) -> usize {
        match &self.numbers {
            Numbers::Pattern(matrix) => size_of::<u16>() * (matrix.len() + matrix.nrows()),
            _ => size_of::<f64>() * self.numbers().count(),
        }
    }

    pub fn written(&self) -> Written {
        let value = match &self.numbers {
            Numbers::Vector(vector) => format!("{{{}}}", list(vector)),
            Numbers::Matrix(m) => format!("{{{}}}", lines(m.nrows(), |i| list(m.row(i)))),
            Numbers::Rows(m) => {
                format!("{{{}}}", lines(m.nrows(), |i| format!("{{{}}}", list(m.row(i)))))
            }
            Numbers::Affine(Affine { constant, linear }) => lines(constant.len(), |i| {
                format!("{{{}, {{{}}}}}", decimal(constant[i]), list(linear.row(i)))
            }),
            Numbers::Pattern(m) => lines(m.nrows(), |i| {
                let mut columns: Vec<_> = (0..m.ncols()).filter(|&j| m[(i, j)] != 0.0).collect();
                let count = columns.len();
                // C99 has no empty initialiser.
                columns.resize(count.max(1), 0);
                format!("{{{count}, {}}}", braces(columns.iter().map(usize::to_string), "\n    "))
            }),
        };
        Written { declaration: self.declaration.clone(), meaning: self.meaning, value }
    }
}
