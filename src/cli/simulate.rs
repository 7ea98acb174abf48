//! `lemmatree simulate`: the generated solver in closed loop with the model.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output;
use super::run::{numbers, option, read, set};
use crate::error::{Error, Exit, Result};
use crate::problem;
use crate::problem::number::{show, to_f64};
use crate::run::{self, Noise, Program, Simulation, Status, plot};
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
    /// The input before the first, for a problem with rate limits
    #[arg(long, alias = "u_prev", value_name = "A,B,...", allow_hyphen_values = true)]
    u_prev: Option<String>,
    /// The reference, for a problem with `runtime: [reference]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    reference: Option<String>,
    /// The known disturbance, for a problem with `runtime: [disturbance]`
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    disturbance: Option<String>,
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

    let mut model = read(path)?;
    for name in model.free_signals() {
        output::note(&format!(
            "note: the {name} moves on at each step here; on board that needs `runtime: [{name}]`"
        ));
    }
    // The solver is the one for the file's own values, as it would be on board.
    let defaults = model.clone();
    let Arguments { x0, u_prev, reference, disturbance, .. } = arguments;
    for (name, text) in
        [("x0", x0), ("u_prev", u_prev), ("reference", reference), ("disturbance", disturbance)]
    {
        set(&mut model, name, text.as_deref())?;
    }
    let cause = "only an `mpc:` problem can be simulated; `lemmatree run` solves any other";
    let mpc = model.mpc.as_ref().ok_or_else(|| Error::file(path, cause))?;
    let noise = Noise { sizes: noise(arguments, mpc.states.len())?, seed: arguments.seed };
    let problem = problem::prepare_for_calls(path, defaults)?;
    problem.notes.iter().for_each(|note| output::note(&format!("note: {note}")));
    let steps = arguments.steps.map_or(HORIZONS * mpc.horizon, |steps| steps as usize);
    let run = run::simulate(&mut Program::new(&problem)?, &model, mpc, steps, &noise)?;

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
    let conflict = match run.mpc.target.iter().any(Option::is_some) {
        true => "the target is unreachable",
        false => "the limits cannot be kept",
    };
    let message = match (run.stopped, run.status()) {
        (_, Status::Solved) => return Ok(Exit::Success),
        (Some(Status::Infeasible), _) if step == 0 => {
            return Err(Error::file(
                path,
                format!("infeasible: {conflict} from x0 within the horizon"),
            ));
        }
        (Some(Status::Infeasible), _) => {
            format!("stopped at step {step}: infeasible, as {conflict} from that state")
        }
        (Some(status), _) => format!(
            "stopped at step {step}: the solver gave `{}`, as {}",
            status.name(),
            status.meaning()
        ),
        (None, status) => format!(
            "{} of {step} steps gave an input that is not certified; the first was `{}`, as {}",
            run.steps.iter().filter(|step| step.status != Status::Solved).count(),
            status.name(),
            status.meaning()
        ),
    };
    output::note(&message);
    Ok(Exit::Failure)
}

fn summary(run: &Simulation) -> String {
    let goal = if run.mpc.target.iter().any(Option::is_some) { "target" } else { "reference" };
    let ending = run.distance().map(|it| format!(", ending within {} of the {goal}", show(it, 2)));
    let iterations = run.steps.iter().map(|step| step.iterations).max().unwrap_or(0);
    let seconds = run.steps.iter().map(|step| step.seconds).fold(0.0, f64::max);
    let gap = run.steps.iter().try_fold(0.0, |most, step| Some(step.gap?.max(most)));
    let gap = gap.map(|gap| format!(", and left a certified gap of at most {}", show(gap, 2)));
    format!(
        "{}: {} steps{}, at a cost of {}\nA solve took at most {iterations} iterations and {} ms{}.\n",
        run.name,
        run.steps.len(),
        ending.unwrap_or_default(),
        show(run.cost(), 6),
        show(seconds * 1e3, 2),
        gap.unwrap_or_default()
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
        "state_names": run.mpc.states,
        "input_names": run.mpc.inputs,
        "states": run.states,
        "inputs": steps().map(|step| &step.input).collect::<Vec<_>>(),
        "iterations": steps().map(|step| step.iterations).collect::<Vec<_>>(),
        "statuses": steps().map(|step| step.status.name()).collect::<Vec<_>>(),
        "gaps": steps().map(|step| step.gap).collect::<Vec<_>>(),
        "seconds": steps().map(|step| step.seconds).collect::<Vec<_>>(),
    })
}
