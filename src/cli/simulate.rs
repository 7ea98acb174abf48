//! `lemmatree simulate`: the generated solver in closed loop with the model.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output;
use super::run::{numbers, option, read, set};
use crate::error::{Error, Exit, Result};
use crate::problem;
use crate::problem::number::{show, to_f64};
use crate::run::{self, Noise, Simulation, Status, plot};
use crate::text::write_atomic;

/// The default length of a run, in horizons.
const HORIZONS: usize = 4;

#[derive(clap::Args)]
pub struct Arguments {
    /// A YAML file with an `mpc:` problem
    problem: PathBuf,
    /// The state to start from, in place of the file's
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    x0: Option<String>,
    /// How many steps to run [default: four horizons]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    steps: Option<u32>,
    /// Disturb the states after each step, at random, by at most these amounts
    #[arg(long, value_name = "A,B,...")]
    noise: Option<String>,
    /// The seed of the noise
    #[arg(long, value_name = "N", default_value_t = 0, requires = "noise")]
    seed: u64,
    /// Write the plots as SVG; `-` is standard output
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the states and inputs as CSV; `-` is standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print the run as JSON, in place of the plots
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let path = &arguments.problem;
    let files = [&arguments.svg, &arguments.csv].into_iter().flatten();
    let piped = files.clone().filter(|file| is_stdout(file)).count();
    if piped + usize::from(arguments.json) > 1 {
        return Err(Error::Input(
            "only one of --svg, --csv and --json can have standard output".into(),
        ));
    }
    if arguments.svg.is_some() && arguments.svg == arguments.csv {
        return Err(Error::Input("give each of --svg and --csv a file of its own".into()));
    }
    let real = path.canonicalize().ok();
    if let Some(file) =
        files.clone().find(|file| real.is_some() && file.canonicalize().ok() == real)
    {
        return Err(Error::file(file, "this is the problem file; write the output elsewhere"));
    }

    let defaults = read(path)?;
    let Some(dynamics) = defaults.mpc.clone() else {
        return Err(Error::file(
            path,
            "only an `mpc:` problem can be simulated; `lemmatree run` solves an LP",
        ));
    };
    let mut model = defaults.clone();
    set(&mut model, "x0", arguments.x0.as_deref())?;
    let noise = Noise { sizes: noise(arguments, dynamics.states.len())?, seed: arguments.seed };
    let parameters = model.parameter_values();
    let problem = problem::prepare(path, defaults).or_else(|_| problem::prepare(path, model))?;
    problem.notes.iter().for_each(|note| output::note(&format!("note: {note}")));
    let steps = arguments.steps.map_or(HORIZONS * dynamics.horizon, |steps| steps as usize);
    let run = run::simulate(&problem, &dynamics, &parameters, steps, &noise)?;

    write(arguments.svg.as_deref(), || plot::svg(&run))?;
    write(arguments.csv.as_deref(), || plot::csv(&run))?;
    if arguments.json {
        output::json(&to_json(&run))?;
    } else if piped == 0 && !run.steps.is_empty() {
        let size = crossterm::terminal::size().ok().filter(|_| std::io::stdout().is_terminal());
        output::text(&(plot::terminal(&run, size.map_or(80, |size| size.0)) + &summary(&run)))?;
    }
    conclude(path, &run)
}

fn write(file: Option<&Path>, text: impl Fn() -> String) -> Result<()> {
    match file {
        Some(file) if is_stdout(file) => output::raw(&text()),
        Some(file) => write_atomic(file, text().as_bytes()),
        None => Ok(()),
    }
}

fn is_stdout(file: &Path) -> bool {
    file == Path::new("-")
}

/// One size for each state, or one for all.
fn noise(arguments: &Arguments, states: usize) -> Result<Vec<f64>> {
    let Some(text) = &arguments.noise else { return Ok(Vec::new()) };
    let sizes: Vec<f64> = numbers("noise", text)?.iter().map(to_f64).collect();
    match sizes.len() {
        1 => Ok(sizes.repeat(states)),
        count if count == states => Ok(sizes),
        count => Err(option("noise", format!("needs one number or {states}, not {count}"))),
    }
}

fn conclude(path: &Path, run: &Simulation) -> Result<Exit> {
    let step = run.steps.len();
    let message = match run.status() {
        Status::Solved => return Ok(Exit::Success),
        Status::Infeasible if step == 0 => {
            return Err(Error::file(
                path,
                "infeasible: the target is unreachable from x0 within the horizon",
            ));
        }
        Status::Infeasible => format!(
            "stopped at step {step}: infeasible, as the target is unreachable from that state"
        ),
        Status::Inaccurate => {
            let count = run.steps.iter().filter(|step| step.status == Status::Inaccurate).count();
            format!(
                "in {count} of {step} steps the input is feasible, but doubles did not reach epsilon; set a larger one"
            )
        }
        other => format!(
            "stopped at step {step}: the solver gave `{}`, as {}",
            other.name(),
            other.meaning()
        ),
    };
    output::note(&message);
    Ok(Exit::Failure)
}

fn summary(run: &Simulation) -> String {
    let iterations = run.steps.iter().map(|step| step.iterations).max().unwrap_or(0);
    let seconds = run.steps.iter().map(|step| step.seconds).fold(0.0, f64::max);
    format!(
        "{}: {} steps, ending within {} of the target, at a cost of {}\nA solve took at most {iterations} iterations and {} ms.\n",
        run.name,
        run.steps.len(),
        show(run.distance(), 2),
        show(run.cost(), 6),
        show(seconds * 1e3, 2)
    )
}

fn to_json(run: &Simulation) -> Value {
    let steps = || run.steps.iter();
    json!({
        "format": 1,
        "status": run.status().name(),
        "steps": run.steps.len(),
        "cost": run.cost(),
        "distance": run.distance(),
        "state_names": run.dynamics.states,
        "input_names": run.dynamics.inputs,
        "states": run.states,
        "inputs": steps().map(|step| &step.input).collect::<Vec<_>>(),
        "iterations": steps().map(|step| step.iterations).collect::<Vec<_>>(),
    })
}
