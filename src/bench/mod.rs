//! Benchmarks. Each measures its figures in one run, and holds some of them to a target.

mod prepare;
mod random;
mod solvers;

use serde::Serialize;

use crate::error::Result;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Benchmark {
    /// Time and memory of `gen` on problems of 100 variables and 400 rows
    Prepare,
    /// The generated solver beside ECOS, GLPK and HiGHS; needs `pip install ecos highspy swiglpk`
    Solvers,
}

impl Benchmark {
    pub fn run(self) -> Result<Vec<Figure>> {
        match self {
            Self::Prepare => prepare::run(),
            Self::Solvers => solvers::run(),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Figure {
    pub name: String,
    pub value: f64,
    /// Empty for a ratio or a count.
    pub unit: &'static str,
    /// The greatest value that meets the target, if there is one.
    pub most: Option<f64>,
}

impl Figure {
    pub fn new(name: impl Into<String>, value: f64, unit: &'static str) -> Self {
        Self { name: name.into(), value, unit, most: None }
    }

    pub fn at_most(self, target: f64) -> Self {
        Self { most: Some(target), ..self }
    }

    pub fn is_met(&self) -> bool {
        self.most.is_none_or(|most| self.value <= most)
    }
}
