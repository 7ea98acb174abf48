//! `lemmatree run`: generates, compiles and runs the solver, and checks its answer.

use std::path::{Path, PathBuf};

use num_traits::Signed;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::problem::number::{self, Number, show};
use crate::problem::{self, Exact, Model, Problem, Refusal};
use crate::run::{self, Solution, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file: .yaml, .mps, .qps or .lp, compressed with gzip or not
    problem: PathBuf,
    /// The state to start from, for an MPC problem
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    x0: Option<String>,
    /// The input before the first, for an MPC problem with rate limits
    #[arg(long, alias = "u_prev", value_name = "A,B,...", allow_hyphen_values = true)]
    u_prev: Option<String>,
    /// The reference, for an MPC problem with `runtime: [reference]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    reference: Option<String>,
    /// The known disturbance, for an MPC problem with `runtime: [disturbance]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    disturbance: Option<String>,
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
    for (name, text) in [
        ("x0", &arguments.x0),
        ("u_prev", &arguments.u_prev),
        ("reference", &arguments.reference),
        ("disturbance", &arguments.disturbance),
        ("b", &arguments.b),
        ("b_eq", &arguments.b_eq),
        ("c", &arguments.c),
    ] {
        set(&mut model, name, text.as_deref())?;
    }
    let solution = match solve(path, defaults, &model)? {
        Ok(solution) => solution,
        Err(refusal) => {
            if arguments.json {
                output::json(
                    &json!({"format": 1, "status": refusal.status, "message": refusal.cause}),
                )?;
            }
            return Err(Error::file(path, refusal));
        }
    };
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

/// The answer, or why the problem has none.
type Outcome = std::result::Result<Solution, Refusal>;

/// Other parameters go to the solver that `gen` writes for the file, as they would on board.
/// Only if that fails is a solver made for them.
fn solve(path: &Path, defaults: Model, model: &Model) -> Result<Outcome> {
    let exact = match Exact::if_quick(model) {
        Ok(exact) => exact,
        Err(refusal) => return Ok(Err(refusal)),
    };
    if defaults.parameters != model.parameters
        && let Ok(problem) = Problem::new(path, defaults)
    {
        let solution = call(&problem, model, exact.as_ref())?;
        if matches!(solution.status, Status::Solved | Status::Infeasible) {
            return Ok(unless_infeasible(solution, model, exact.as_ref()));
        }
        let (name, meaning) = (solution.status.name(), solution.status.meaning());
        output::note(&format!(
            "warning: the solver for the file's own values gives `{name}` here ({meaning}); this answer is from one generated for these values"
        ));
    }
    let problem = Problem::with(path, model.clone(), exact)?;
    problem.notes.iter().for_each(|note| output::note(&format!("note: {note}")));
    let mut solution = call(&problem, model, problem.exact.as_ref())?;
    // An answer that was not certified is worth the wait for the exact optimum.
    if problem.exact.is_none() && solution.status != Status::Solved && solution.answer.has_point() {
        match Exact::new(model) {
            Ok(exact) => solution = run::judge(solution.answer, &problem.design, exact.as_ref()),
            Err(refusal) => return Ok(Err(refusal)),
        }
    }
    Ok(unless_infeasible(solution, model, problem.exact.as_ref()))
}

fn call(problem: &Problem, model: &Model, exact: Option<&Exact>) -> Result<Solution> {
    Ok(run::judge(run::call(problem, model)?, &problem.design, exact))
}

/// With an exact optimum, a ray can only be one of the problem in rounded numbers.
fn unless_infeasible(solution: Solution, model: &Model, exact: Option<&Exact>) -> Outcome {
    match (solution.status, exact) {
        (Status::Infeasible, Some(_)) => Ok(Solution { status: Status::NoStart, ..solution }),
        (Status::Infeasible, None) => {
            let cause = match &model.mpc {
                Some(mpc) => format!(
                    "the limits and the target are unreachable from x0 within the horizon of {}",
                    mpc.horizon
                ),
                None => "no point meets the constraints".into(),
            };
            Err(Refusal { status: "infeasible", cause })
        }
        _ => Ok(solution),
    }
}

/// The objective, the gap and the violation: exact if they are known, and else as certified.
fn figures(solution: &Solution) -> Option<[f64; 3]> {
    let answer = &solution.answer;
    let exact = solution.check.as_ref().map(|check| [check.objective, check.gap, check.violation]);
    exact.or(answer.has_point().then_some([answer.objective, answer.gap, answer.violation]))
}

fn shortfall(solution: &Solution) -> String {
    let Some([_, gap, violation]) = figures(solution) else {
        return format!("not solved: the solver gave no answer, as {}", solution.status.meaning());
    };
    let (gap, violation) = (show(gap, 2), show(violation, 2));
    if solution.status == Status::AtBox {
        return format!(
            "not certified: the gap of {gap} holds only against points within {} of this one. \
             Give every variable bounds",
            show(solution.answer.radius, 2)
        );
    }
    format!(
        "not solved: doubles cannot reach epsilon {} and the tolerances here; they reached a gap \
         of {gap} and a violation of {violation}. Set a larger epsilon, scale the problem, or \
         shorten the horizon of an unstable plant",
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
    let (figures, answer) = (figures(solution), &solution.answer);
    let [objective, gap, violation] = [0, 1, 2].map(|at| figures.map(|all| all[at]));
    let mut report = json!({
        "format": 1,
        "status": solution.status.name(),
        "objective": objective,
        "x": solution.x,
        "variables": model.variables[..solution.x.len()],
        "iterations": solution.iterations,
        "epsilon": solution.epsilon,
        "gap": gap,
        "violation": violation,
        "certified": answer.status == Status::Solved,
        "certified_gap": answer.has_point().then_some(answer.gap),
        "certified_violation": answer.has_point().then_some(answer.violation),
        "radius": (answer.status == Status::AtBox).then_some(answer.radius),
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
    let Some([objective, gap, violation]) = figures(solution) else { return text };
    text += &format!("  objective  {}\n", show(objective, 12));
    let epsilon = show(solution.epsilon, 6);
    if let Some(check) = &solution.check {
        let place = check.violated.as_ref().map_or(String::new(), |name| format!(", in {name}"));
        text +=
            &format!("  gap        {} from the exact optimum (epsilon {epsilon})\n", show(gap, 2));
        text += &format!("  violation  {}{place}\n", show(violation, 2));
    }
    let answer = &solution.answer;
    let [gap, violation, radius] =
        [answer.gap, answer.violation, answer.radius].map(|it| show(it, 2));
    let terms = match answer.status {
        Status::AtBox => format!("only within {radius} of this point"),
        _ => format!("epsilon {epsilon}"),
    };
    text += &format!("  certified  a gap of {gap} ({terms}) and a violation of {violation}\n\n");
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
