//! A simulation as plots for the terminal, as SVG and as CSV.

mod svg;
mod terminal;

use super::simulate::Simulation;
use crate::text::printable;
pub use svg::svg;
pub use terminal::terminal;

/// One state or input over time.
struct Signal {
    title: String,
    /// An input is held over its step, so it has two points for each.
    points: Vec<(f64, f64)>,
    /// Only a state has one.
    target: Option<f64>,
}

impl Signal {
    /// The least and greatest value, with the target or zero between them.
    fn range(&self) -> [f64; 2] {
        let level = self.target.unwrap_or(0.0);
        let values = self.points.iter().map(|point| point.1).filter(|value| value.is_finite());
        let (low, high) = values.fold((level, level), |(low, high), v| (low.min(v), high.max(v)));
        // What is left of rounding would otherwise fill the plot.
        if high - low > 1e-9 * level.abs() { [low, high] } else { [level - 1.0, level + 1.0] }
    }
}

fn signals(run: &Simulation) -> Vec<Signal> {
    let title =
        |kind: &str, name: &str| format!("{} ({kind})", printable(name).replace(['\n', '\t'], " "));
    let states = run.dynamics.states.iter().enumerate().map(|(index, name)| Signal {
        title: title("state", name),
        points: run.states.iter().enumerate().map(|(step, x)| (step as f64, x[index])).collect(),
        target: Some(
            run.dynamics.target[index].as_ref().map_or(0.0, crate::problem::number::to_f64),
        ),
    });
    let inputs = run.dynamics.inputs.iter().enumerate().map(|(index, name)| {
        let values = run.steps.iter().map(|step| step.input[index]).enumerate();
        let held =
            values.flat_map(|(step, value)| [(step as f64, value), (step as f64 + 1.0, value)]);
        Signal { title: title("input", name), points: held.collect(), target: None }
    });
    states.chain(inputs).collect()
}

/// The ends of a range, to three digits of its width, so that rounding errors read as zero.
fn labels([low, high]: [f64; 2]) -> [String; 2] {
    let unit = 10f64.powf((high - low).log10().floor() - 2.0);
    [low, high].map(|end| crate::problem::number::show((end / unit).round() * unit, 12))
}

/// A line for each step. The last has the final state, and no input.
pub fn csv(run: &Simulation) -> String {
    let cell = |name: &String| {
        // A spreadsheet would run a name that starts like a formula.
        let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        let name = format!("{guard}{}", printable(name));
        if name.contains([',', '"', '\n']) {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name
        }
    };
    let names: Vec<String> =
        run.dynamics.states.iter().chain(&run.dynamics.inputs).map(cell).collect();
    let mut text = format!("step,{},status,iterations\n", names.join(","));
    let numbers =
        |values: &[f64]| values.iter().map(|value| format!("{value:?},")).collect::<String>();
    for (index, state) in run.states.iter().enumerate() {
        let rest = match run.steps.get(index) {
            Some(step) => {
                format!("{}{},{}", numbers(&step.input), step.status.name(), step.iterations)
            }
            None => {
                let status = run.stopped.map_or("", |status| status.name());
                format!("{}{status},", ",".repeat(run.dynamics.inputs.len()))
            }
        };
        text += &format!("{index},{}{rest}\n", numbers(state));
    }
    text
}
