//! An LP in doubles, its text in three formats, and what GLPK's exact simplex method makes of it.

use std::process::Command;

use super::{dot, number, numbers};
use crate::support::{Output, Scratch};

pub const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Vec<f64>,
    pub lower: f64,
    pub upper: f64,
}

impl Row {
    pub fn at_most(terms: Vec<f64>, upper: f64) -> Self {
        Self { terms, lower: -INFINITY, upper }
    }

    pub fn exactly(terms: Vec<f64>, value: f64) -> Self {
        Self { terms, lower: value, upper: value }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Lp {
    pub maximize: bool,
    pub cost: Vec<f64>,
    pub rows: Vec<Row>,
    pub bounds: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Optimum(f64),
    Infeasible,
    Unbounded,
}

impl Lp {
    /// The inequalities as `terms · x <= limit`, and the equalities.
    fn sides(&self) -> [Vec<(Vec<f64>, f64)>; 2] {
        let (mut below, mut equal) = (Vec::new(), Vec::new());
        for Row { terms, lower, upper } in &self.rows {
            if lower == upper {
                equal.push((terms.clone(), *upper));
                continue;
            }
            let negated = terms.iter().map(|term| -term).collect();
            let both = [(terms.clone(), *upper), (negated, -lower)];
            below.extend(both.into_iter().filter(|(_, limit)| limit.is_finite()));
        }
        [below, equal]
    }

    pub fn yaml(&self) -> String {
        let sense = if self.maximize { "maximize" } else { "minimize" };
        let (lower, upper): (Vec<f64>, Vec<f64>) = self.bounds.iter().copied().unzip();
        let mut text = format!("sense: {sense}\nc: {:?}\n", self.cost);
        text += &format!("lower: {lower:?}\nupper: {upper:?}\n");
        for (rows, suffix) in self.sides().into_iter().zip(["", "_eq"]) {
            let (a, b): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
            text += &format!("A{suffix}: {a:?}\nb{suffix}: {b:?}\n");
        }
        text
    }

    pub fn cplex(&self) -> String {
        let sum = |terms: &[f64]| -> String {
            terms.iter().enumerate().map(|(j, term)| format!(" {term:+e} x{j}\n")).collect()
        };
        let sense = if self.maximize { "Maximize" } else { "Minimize" };
        // GLPK wants at least one row.
        let mut text = format!("{sense}\n{}Subject To\n 0 x0 <= 1\n", sum(&self.cost));
        for (rows, relation) in self.sides().into_iter().zip(["<=", "="]) {
            for (terms, limit) in rows {
                text += &format!("{} {relation} {limit:e}\n", sum(&terms));
            }
        }
        text += "Bounds\n";
        for (j, (lower, upper)) in self.bounds.iter().enumerate() {
            text += &format!(" {lower:+e} <= x{j} <= {upper:+e}\n");
        }
        text + "End\n"
    }

    pub fn mps(&self) -> String {
        let (mut rows, mut sides, mut ranges) = (String::new(), String::new(), String::new());
        for (i, &Row { lower, upper, .. }) in self.rows.iter().enumerate() {
            let (kind, side) = match upper.is_finite() {
                true => (if lower == upper { 'E' } else { 'L' }, upper),
                false => ('G', lower),
            };
            rows += &format!(" {kind} r{i}\n");
            sides += &format!(" rhs r{i} {side:?}\n");
            if kind == 'L' && lower.is_finite() {
                ranges += &format!(" range r{i} {:?}\n", upper - lower);
            }
        }
        let (mut columns, mut bounds) = (String::new(), String::new());
        for (j, (lower, upper)) in self.bounds.iter().enumerate() {
            columns += &format!(" x{j} cost {:?}\n", self.cost[j]);
            for (i, row) in self.rows.iter().enumerate().filter(|(_, row)| row.terms[j] != 0.0) {
                columns += &format!(" x{j} r{i} {:?}\n", row.terms[j]);
            }
            bounds +=
                &format!(" LO b x{j} {:?}\n UP b x{j} {:?}\n", lower.max(-1e30), upper.min(1e30));
        }
        let sense = if self.maximize { "MAX" } else { "MIN" };
        format!(
            "NAME random\nOBJSENSE\n {sense}\nROWS\n N cost\n{rows}COLUMNS\n{columns}\
             RHS\n{sides}RANGES\n{ranges}BOUNDS\n{bounds}ENDATA\n"
        )
    }

    pub fn verdict(&self) -> Verdict {
        let scratch = Scratch::new();
        let (problem, solution) = (scratch.write("p.lp", self.cplex()), scratch.path("solution"));
        let mut glpsol = Command::new("glpsol");
        // With its presolver off, it ends on a basis that its exact method can go on from.
        glpsol.args(["--nopresol", "--xcheck", "--lp"]).arg(problem).arg("--write").arg(solution);
        let log = Output::of(&mut glpsol).exits(0).stdout;
        let solution = scratch.read("solution");
        let line = solution.lines().find(|line| line.starts_with("s bas")).unwrap();
        match line.split(' ').collect::<Vec<_>>()[4..] {
            ["f", "f", objective] => Verdict::Optimum(objective.parse().unwrap()),
            ["f", "n", _] => Verdict::Unbounded,
            ["n", ..] => Verdict::Infeasible,
            _ => panic!("GLPK is undecided: {log}"),
        }
    }

    /// Whether `x` meets every row and bound, but for rounding.
    pub fn admits(&self, x: &[f64]) -> bool {
        let within = |value: f64, lower: f64, upper: f64, size: f64| {
            lower - 1e-9 * (1.0 + size) <= value && value <= upper + 1e-9 * (1.0 + size)
        };
        let size = |row: &Row| row.terms.iter().zip(x).map(|(a, x)| (a * x).abs()).sum();
        x.len() == self.cost.len()
            && self
                .rows
                .iter()
                .all(|row| within(dot(&row.terms, x), row.lower, row.upper, size(row)))
            && self
                .bounds
                .iter()
                .zip(x)
                .all(|(&(lower, upper), &x)| within(x, lower, upper, x.abs()))
    }
}

impl Verdict {
    /// Holds the output of `run --json` to this verdict, and returns its point if it has one.
    pub fn judge(self, output: &Output) -> Result<Option<Vec<f64>>, String> {
        let wrong =
            || format!("GLPK says {self:?}, but:\n{:.400}\n{}", output.stdout, output.stderr);
        let report: serde_json::Value =
            serde_json::from_str(&output.stdout).map_err(|_| wrong())?;
        match (self, report["status"].as_str(), output.code) {
            (Self::Infeasible, Some("infeasible"), 2) | (Self::Unbounded, Some("unbounded"), 2) => {
                Ok(None)
            }
            (Self::Optimum(optimum), Some("solved"), 0) => {
                // GLPK's exact method first rounds each number to a fraction within 1e-9 of it.
                let close =
                    (number(&report["objective"]) - optimum).abs() <= 1e-6 + 1e-8 * optimum.abs();
                if close { Ok(Some(numbers(&report["x"]))) } else { Err(wrong()) }
            }
            _ => Err(wrong()),
        }
    }
}
