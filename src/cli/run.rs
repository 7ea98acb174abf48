//! `lemmatree run`: generates, compiles and runs the solver, and checks its answer.

use std::path::{Path, PathBuf};

use num_traits::Signed;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::problem::number::{self, Number, show};
use crate::problem::{self, Check, Model, Problem, Settled};
use crate::run::{self, Solution, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file: .yaml, .mps or .lp, compressed with gzip or not
    problem: PathBuf,
    /// The state to start from, for an MPC problem
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    x0: Option<String>,
    /// The right sides, for a problem with `runtime: [b]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    b: Option<String>,
    /// The right sides of the equalities, for a problem with `runtime: [b_eq]`
    #[arg(long, alias = "b_eq", value_name = "A,B,...", allow_hyphen_values = true)]
    b_eq: Option<String>,
    /// The costs, for a problem with `runtime: [c]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    c: Option<String>,
    /// The gap to reach in the objective, in place of the file's
    #[arg(long, value_name = "GAP", allow_hyphen_values = true)]
    epsilon: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let path = &arguments.problem;
    let mut defaults = read(path)?;
    if let Some(text) = &arguments.epsilon {
        let epsilon = number::parse(text).and_then(|epsilon| {
            Some(epsilon).filter(Signed::is_positive).ok_or_else(|| "must be positive".into())
        });
        defaults.epsilon =
            Some(number::to_f64(&epsilon.map_err(|cause| option("epsilon", cause))?));
    }
    let mut model = defaults.clone();
    let Arguments { x0, b, b_eq, c, .. } = arguments;
    for (name, text) in [("x0", x0), ("b", b), ("b_eq", b_eq), ("c", c)] {
        set(&mut model, name, text.as_deref())?;
    }
    let model = model.condensed().map_err(|cause| Error::file(path, cause))?;
    let settled = match Settled::new(&model) {
        Ok(settled) => settled,
        Err(refusal) => {
            if arguments.json {
                output::json(
                    &json!({"format": 1, "status": refusal.status, "message": refusal.cause}),
                )?;
            }
            return Err(Error::file(path, refusal));
        }
    };
    let solution = solve(path, defaults, &model, settled)?;
    if arguments.json {
        output::json(&to_json(&model, &solution))?;
    } else {
        output::text(&to_text(&model, &solution))?;
    }
    if solution.status == Status::Solved {
        return Ok(Exit::Success);
    }
    output::note(&shortfall(&solution));
    Ok(Exit::Failure)
}

/// Reads a problem, and passes on what was odd in its file.
pub fn read(path: &Path) -> Result<Model> {
    let model = problem::read(path)?;
    model.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    Ok(model)
}

pub fn option(name: &str, cause: String) -> Error {
    Error::Input(format!("--{}: {cause}", name.replace('_', "-")))
}

/// Numbers between commas, with or without brackets around them.
pub fn numbers(name: &str, text: &str) -> Result<Vec<Number>> {
    let entries = text.trim().trim_start_matches('[').trim_end_matches(']').split(',');
    entries.map(|entry| number::parse(entry).map_err(|cause| option(name, cause))).collect()
}

pub fn set(model: &mut Model, name: &str, text: Option<&str>) -> Result<()> {
    let Some(text) = text else { return Ok(()) };
    model.set(name, numbers(name, text)?).map_err(|cause| option(name, cause))
}

/// Other parameters go to the solver that `gen` writes for the file, as they would on board.
/// Only if that fails is a solver made for them.
fn solve(path: &Path, defaults: Model, model: &Model, settled: Settled) -> Result<Solution> {
    if defaults.parameters != model.parameters
        && let Ok(problem) = problem::prepare(path, defaults)
    {
        let solution = run::solve(&problem.plan, model, &settled)?;
        if solution.status == Status::Solved {
            return Ok(solution);
        }
        let (name, meaning) = (solution.status.name(), solution.status.meaning());
        output::note(&format!(
            "warning: the solver for the file's own values gives `{name}` here ({meaning}); this answer is from one generated for these values"
        ));
    }
    let problem = Problem::new(path, model.clone(), settled)?;
    problem.notes.iter().for_each(|note| output::note(&format!("note: {note}")));
    run::solve(&problem.plan, model, &problem.settled)
}

fn shortfall(solution: &Solution) -> String {
    let Some(check) = &solution.check else {
        return format!("not solved: the solver gave no answer, as {}", solution.status.meaning());
    };
    let (gap, violation) = (show(check.gap, 2), show(check.violation, 2));
    format!(
        "not solved: doubles cannot reach epsilon {} here; they reached a gap of {gap} \
         and a violation of {violation}. Set a larger epsilon, or scale the problem",
        show(solution.epsilon, 6)
    )
}

/// The inputs of each step, and the states that they lead through.
type Trajectory<'a> = (Vec<&'a [f64]>, Vec<Vec<f64>>);

fn trajectory<'a>(model: &Model, x: &'a [f64]) -> Option<Trajectory<'a>> {
    let dynamics = model.mpc.as_ref()?;
    let inputs: Vec<&[f64]> = x.chunks(dynamics.inputs.len()).collect();
    let states = dynamics.states_under(&inputs, &model.parameter_values());
    Some((inputs, states))
}

fn to_json(model: &Model, solution: &Solution) -> Value {
    let figure = |pick: fn(&Check) -> f64| solution.check.as_ref().map(pick);
    let mut report = json!({
        "format": 1,
        "status": solution.status.name(),
        "objective": figure(|check| check.objective),
        "x": solution.x,
        "variables": model.variables[..solution.x.len()],
        "iterations": solution.iterations,
        "epsilon": solution.epsilon,
        "gap": figure(|check| check.gap),
        "violation": figure(|check| check.violation),
    });
    if let Some((inputs, states)) = trajectory(model, &solution.x) {
        report["inputs"] = json!(inputs);
        report["states"] = json!(states);
    }
    report
}

fn to_text(model: &Model, solution: &Solution) -> String {
    let (status, iterations) = (solution.status.name(), solution.iterations);
    let mut text = format!("{}: {status} in {iterations} iterations\n", model.name);
    let Some(check) = &solution.check else { return text };
    let place = check.violated.as_ref().map_or(String::new(), |name| format!(", in {name}"));
    text += &format!("  objective  {}\n", show(check.objective, 12));
    text += &format!(
        "  gap        {} from the exact optimum (epsilon {})\n",
        show(check.gap, 2),
        show(solution.epsilon, 6)
    );
    text += &format!("  violation  {}{place}\n\n", show(check.violation, 2));
    let columns = match (trajectory(model, &solution.x), &model.mpc) {
        (Some((inputs, states)), Some(dynamics)) => {
            let steps: Vec<f64> = (0..states.len()).map(|step| step as f64).collect();
            let mut columns = vec![column("step", &steps)];
            let states = states.iter().map(Vec::as_slice).collect();
            for (names, rows) in [(&dynamics.states, states), (&dynamics.inputs, inputs)] {
                columns.extend(names.iter().enumerate().map(|(index, name)| {
                    column(name, &rows.iter().map(|row| row[index]).collect::<Vec<_>>())
                }));
            }
            columns
        }
        _ => vec![model.variables.clone(), solution.x.iter().map(|x| show(*x, 10)).collect()],
    };
    text + &table(&columns)
}

/// A heading, then the values to five digits of the largest, so that what is left of the barrier
/// reads as zero.
fn column(name: &str, values: &[f64]) -> Vec<String> {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    let unit = 10f64.powf(largest.log10().floor() - 4.0);
    let cells = values.iter().map(|value| show((value / unit).round() * unit, 5));
    std::iter::once(name.into()).chain(cells).collect()
}

/// The first column is the longest.
fn table(columns: &[Vec<String>]) -> String {
    let mut lines = vec![String::new(); columns.first().map_or(0, Vec::len)];
    for column in columns {
        let width = column.iter().map(|cell| cell.width()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(column) {
            *line += &format!("  {cell}{}", " ".repeat(width - cell.width()));
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
