//! Benchmarks. Each measures its figures in one run, and holds some of them to a target.

mod certificate;
mod collections;
mod course;
mod doubles;
mod frame;
mod invent;
mod measure;
mod mpc;
mod peers;
mod plants;
mod prepare;
mod proof;
mod race;
mod random;
mod refine;
mod scale;
mod scratch;
mod solvers;
mod statuses;

use std::process::{Command, Stdio};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::tools::Cancel;
use collections::Collection;
use invent::Suite;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Benchmark {
    /// `prove` beside plain Frama-C: cold, cached, after an edit, audited and at 50×200
    Proof,
    /// `prove` beside plain Frama-C on ACSL by Example, which `--folder` names; takes an hour
    Course,
    /// Time and memory for a goal, in a project of ten times the usual size
    Scale,
    /// Time and memory of `gen` on problems of 100 variables and 400 rows, and at horizon 100
    Prepare,
    /// The generated solver beside ECOS, GLPK and HiGHS; needs `pip install ecos highspy swiglpk`
    Solvers,
    /// Closed-loop MPC beside other QP solvers; needs `pip install osqp clarabel piqp daqp`
    Mpc,
    /// The share of a solve that goes to its checker
    Certificate,
    /// 100,000 seeded calls of generated solvers, each judged in exact arithmetic
    Statuses,
    /// The 40 smallest LPs in --folder; needs `pip install highspy scipy`
    Netlib,
    /// The QPs of up to 300 variables in --folder; needs `pip install osqp clarabel piqp`
    MarosMeszaros,
    /// From a step to its verdict, in an open workbench
    Step,
    /// The share of red goals that auto closes, with each lemma application of the solver taken out in turn
    Auto,
    /// The share of the programs in `--folder` whose assertions auto proves, as in the Loopy study
    Loopy,
    /// The same for the functions of ACSL by Example, with their loop annotations taken out
    BareCourse,
    /// The same for lemmas that need induction, such as those of `sample-problems/induction`
    Induction,
    /// Key to frame in a tree of 50,000 nodes with provers running, and CPU when idle
    Frame,
    /// The peak memory of that workbench over its whole proof and audit; takes half an hour
    Memory,
}

/// A part of a benchmark that is too long to run whole.
#[derive(Clone, Debug, clap::Args)]
pub struct Sample {
    /// Only N of the applications or files, chosen at random. For `statuses`: make N calls
    #[arg(long, value_name = "N")]
    pub sample: Option<usize>,
    /// The seed of that choice
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// The folder of programs or problem files; for ACSL by Example, its `StandardAlgorithms`
    #[arg(long, value_name = "DIR")]
    pub folder: Option<std::path::PathBuf>,
    /// For `loopy`, `bare-course` and `induction`: also search each program with a false claim in it
    #[arg(long)]
    pub plant: bool,
}

impl Benchmark {
    pub fn run(
        self,
        sample: Sample,
        cancel: &Cancel,
        progress: &dyn Fn(String),
    ) -> Result<Vec<Figure>> {
        let folder = sample.folder.as_deref();
        match self {
            Self::Proof => proof::run(),
            Self::Course => course::run(&sample, progress),
            Self::Scale => scale::run(),
            Self::Prepare => prepare::run(),
            Self::Solvers => solvers::run(),
            Self::Mpc => mpc::run(progress),
            Self::Certificate => certificate::run(),
            Self::Statuses => statuses::run(sample.sample, sample.seed, cancel, progress),
            Self::Netlib => collections::run(Collection::Netlib, folder, cancel, progress),
            Self::MarosMeszaros => {
                collections::run(Collection::MarosMeszaros, folder, cancel, progress)
            }
            Self::Frame => frame::run(cancel),
            Self::Memory => frame::memory(cancel, progress),
            Self::Step => refine::step(cancel),
            Self::Loopy => Suite::Loopy.run(&sample, cancel, progress),
            Self::BareCourse => Suite::BareCourse.run(&sample, cancel, progress),
            Self::Induction => Suite::Induction.run(&sample, cancel, progress),
            Self::Auto => refine::auto(sample, cancel, progress),
        }
    }

    /// Runs it in a process of its own, so that the peak memory of another is not taken for its.
    pub fn run_apart(self, sample: Sample) -> Result<Vec<Figure>> {
        #[derive(Deserialize)]
        struct Report {
            figures: Vec<Figure>,
        }
        let name = self.to_possible_value().map(|value| value.get_name().to_string());
        let output = std::env::current_exe().and_then(|program| {
            let mut command = Command::new(program);
            command.args(["bench", "--json", &format!("--seed={}", sample.seed)]);
            command.args(sample.sample.map(|count| format!("--sample={count}"))).args(&name);
            command.args(
                sample.folder.iter().flat_map(|folder| ["--folder".as_ref(), folder.as_os_str()]),
            );
            command.args(sample.plant.then_some("--plant"));
            command.stderr(Stdio::inherit()).output()
        });
        let report = output.ok().and_then(|output| serde_json::from_slice(&output.stdout).ok());
        let failed = || Error::Tool(format!("`bench {}` failed", name.unwrap_or_default()));
        report.map(|Report { figures }| figures).ok_or_else(failed)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Figure {
    pub name: String,
    pub value: f64,
    /// Empty for a ratio or a count.
    pub unit: String,
    /// The greatest value that meets the target, if there is one.
    pub most: Option<f64>,
}

impl Figure {
    pub fn new(name: impl Into<String>, value: f64, unit: &str) -> Self {
        Self { name: name.into(), value, unit: unit.into(), most: None }
    }

    pub fn at_most(self, target: f64) -> Self {
        Self { most: Some(target), ..self }
    }

    pub fn is_met(&self) -> bool {
        self.most.is_none_or(|most| self.value <= most)
    }
}
