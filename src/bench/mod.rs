//! Benchmarks. Each measures its figures in one run, and holds some of them to a target.

mod frame;
mod measure;
mod prepare;
mod proof;
mod random;
mod refine;
mod scale;
mod scratch;
mod solvers;

use serde::Serialize;

use crate::error::Result;
use crate::prover::Cancel;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Benchmark {
    /// `prove` beside plain Frama-C: cold, cached, after an edit, audited and at 50×200
    Proof,
    /// Time and memory for a goal, in a project of ten times the usual size
    Scale,
    /// Time and memory of `gen` on problems of 100 variables and 400 rows
    Prepare,
    /// The generated solver beside ECOS, GLPK and HiGHS; needs `pip install ecos highspy swiglpk`
    Solvers,
    /// From a step to its verdict, in an open workbench
    Step,
    /// The share of red goals that auto closes, with each lemma application of the solver taken out in turn
    Auto,
    /// Key to frame and memory in a tree of 50,000 nodes with provers running, and CPU when idle
    Frame,
}

/// A part of a benchmark that is too long to run whole.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Sample {
    /// For `auto`: take out only N of the applications, chosen at random
    #[arg(long, value_name = "N")]
    pub sample: Option<usize>,
    /// The seed of that choice
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

impl Benchmark {
    pub fn run(
        self,
        sample: Sample,
        cancel: &Cancel,
        progress: &dyn Fn(String),
    ) -> Result<Vec<Figure>> {
        match self {
            Self::Proof => proof::run(),
            Self::Scale => scale::run(),
            Self::Prepare => prepare::run(),
            Self::Solvers => solvers::run(),
            Self::Frame => frame::run(cancel),
            Self::Step => refine::step(cancel),
            Self::Auto => refine::auto(sample, cancel, progress),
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
