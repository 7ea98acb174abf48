//! Netlib's LPs and the QPs of Maros and Mészáros, from a folder that the user names.
//!
//! The optimum of an LP is that of HiGHS. That of a QP is the lesser of those of Clarabel and PIQP,
//! at a tolerance of 1e-10 or else 1e-8.

use std::path::{Path, PathBuf};

use super::doubles::{Qp, defaults};
use super::{Figure, peers};
use crate::error::{Error, Result};
use crate::problem::number::show;
use crate::problem::{self, Model};
use crate::run::{Program, Status};
use crate::tools::Cancel;

/// For the objective against its size or 1, and for each limit against its largest term or 1.
const ACCURACY: f64 = 1e-6;
const SMALLEST: usize = 40;
const MOST_VARIABLES: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub enum Collection {
    /// The 40 with the fewest coefficients.
    Netlib,
    /// Those of up to 300 variables.
    MarosMeszaros,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Certified,
    /// Accurate, but with a status that claims less than SOLVED.
    Answered,
    Unanswered,
    Wrong,
}

pub fn run(
    collection: Collection,
    folder: Option<&Path>,
    cancel: &Cancel,
    report: &dyn Fn(String),
) -> Result<Vec<Figure>> {
    let folder =
        folder.ok_or_else(|| Error::Input("name the problems' folder with --folder".into()))?;
    let (chosen, mut outcomes) = (choose(collection, folder)?, Vec::new());
    if chosen.is_empty() {
        return Err(Error::file(folder, "it holds no problem of the size that is measured"));
    }
    for (path, model) in chosen {
        cancel.check()?;
        let (outcome, remark) = match model {
            Ok(model) => solve(&path, model)?,
            Err(cause) => (Outcome::Unanswered, format!("refused: {cause}")),
        };
        report(format!("{}: {remark}", path.file_name().unwrap_or_default().display()));
        outcomes.push(outcome);
    }
    let [certified, answered, wrong] = [Outcome::Certified, Outcome::Answered, Outcome::Wrong]
        .map(|kind| outcomes.iter().filter(|it| **it == kind).count() as f64);
    let (all, most) =
        (outcomes.len() as f64, if collection == Collection::Netlib { 0.0 } else { 0.1 });
    Ok(vec![
        Figure::new("problems", all, ""),
        Figure::new("answered to 1e-6", certified + answered, ""),
        Figure::new("certified", certified, ""),
        Figure::new("share not answered", (all - certified - answered) / all, "").at_most(most),
        Figure::new("wrong", wrong, "").at_most(0.0),
    ])
}

/// A file that is refused counts as not answered, unless that is for its size.
fn choose(collection: Collection, folder: &Path) -> Result<Vec<(PathBuf, Result<Model>)>> {
    let entries = std::fs::read_dir(folder).map_err(|cause| Error::file(folder, cause))?;
    let paths =
        entries.flatten().map(|entry| entry.path()).filter(|path| problem::is_problem(path));
    let mut all: Vec<_> = paths.map(|path| (path.clone(), problem::read(&path))).collect();
    all.retain(|(_, model)| match model {
        Ok(model) if model.mpc.is_some() => false,
        Ok(model) => collection == Collection::Netlib || model.variables.len() <= MOST_VARIABLES,
        Err(cause) => !cause.to_string().contains("more than the limit"),
    });
    all.sort_by_cached_key(|(path, model)| (model.as_ref().map_or(0, coefficients), path.clone()));
    all.truncate(if collection == Collection::Netlib { SMALLEST } else { all.len() });
    Ok(all)
}

fn coefficients(model: &Model) -> usize {
    model.constraints.iter().map(|row| row.terms.len()).sum()
}

fn solve(path: &Path, model: Model) -> Result<(Outcome, String)> {
    let call = defaults(&model);
    let qp = Qp::new(&model, std::slice::from_ref(&call));
    let names: &[&str] =
        if model.quadratic.is_empty() { &["HiGHS"] } else { &["Clarabel", "PIQP"] };
    let optimum = peers::optima(names, &qp)?.into_iter().reduce(f64::min);
    let optimum = optimum.ok_or_else(|| Error::file(path, "no other solver finds an optimum"))?;
    let answer = match problem::prepare(path, model) {
        Ok(problem) => Program::new(&problem)?.solve(&call)?,
        Err(Error::Input(cause)) => return Ok((Outcome::Unanswered, format!("refused: {cause}"))),
        Err(other) => return Err(other),
    };
    let mut remark = format!("{} in {} iterations", answer.status.name(), answer.iterations);
    let mut is_accurate = false;
    if answer.has_point() {
        let error = (qp.objective(&answer.x) - optimum).abs() / optimum.abs().max(1.0);
        let violation = qp.violation(&answer.x);
        remark += &format!(
            ", {} from {}, violation {}",
            show(error, 2),
            show(optimum, 9),
            show(violation, 2)
        );
        is_accurate = error <= ACCURACY && violation <= ACCURACY;
    }
    Ok(match (answer.status, is_accurate) {
        (Status::Solved, true) => (Outcome::Certified, remark),
        (_, true) => (Outcome::Answered, remark),
        (Status::Solved | Status::Infeasible, false) => (Outcome::Wrong, remark + ": WRONG"),
        (_, false) => (Outcome::Unanswered, remark + ": not answered"),
    })
}
