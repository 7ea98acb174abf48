//! A simulation as plots for the terminal, as SVG and as CSV.

mod csv;
mod svg;
mod terminal;

use super::simulate::{Simulation, Step};
use crate::problem::Range;
use crate::problem::number::show;
use crate::text::printable;
pub use csv::csv;
pub use svg::svg;
pub use terminal::terminal;

/// A limit is drawn if it lies within this share of the curve's own range from it.
const NEAR: f64 = 0.5;

type Points = Vec<(f64, f64)>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    State,
    Input,
    /// A figure of the solver's.
    Solver,
}

/// One quantity over time.
struct Panel {
    title: String,
    kind: Kind,
    points: Points,
    /// The target or reference of a state that has one.
    goal: Points,
    limits: Vec<f64>,
}

impl Panel {
    fn new(name: &str, kind: Kind, points: Points) -> Self {
        let name = printable(name).replace(['\n', '\t'], " ");
        let title = match kind {
            Kind::State => format!("{name} (state)"),
            Kind::Input => format!("{name} (input)"),
            Kind::Solver => name,
        };
        let points = points.into_iter().filter(|point| point.1.is_finite()).collect();
        Self { title, kind, points, goal: Vec::new(), limits: Vec::new() }
    }

    /// A limit far from the curve would flatten it, and is left out.
    fn with_limits(self, limits: &Range) -> Self {
        let [low, high] = self.range();
        let near = low - NEAR * (high - low)..=high + NEAR * (high - low);
        Self {
            limits: limits.in_doubles().into_iter().filter(|it| near.contains(it)).collect(),
            ..self
        }
    }

    /// The least and greatest of all that is drawn. Only a state's plot may leave out zero.
    fn range(&self) -> [f64; 2] {
        let values = self.points.iter().chain(&self.goal).map(|point| point.1);
        let values = values.chain(self.limits.iter().copied());
        let values = values.chain((self.kind != Kind::State).then_some(0.0));
        let ends = values.map(|value| [value; 2]);
        let [low, high] = ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        // What is left of rounding would otherwise fill the plot.
        if high - low > 1e-9 * low.abs() { [low, high] } else { [low - 1.0, low + 1.0] }
    }
}

/// A value that lasts over its step has a point at each end of it.
fn held(run: &Simulation, value: impl Fn(&Step) -> Option<f64>) -> Points {
    let values = (0..).zip(&run.steps).filter_map(|(at, step)| Some((f64::from(at), value(step)?)));
    values.flat_map(|(step, value)| [(step, value), (step + 1.0, value)]).collect()
}

fn panels(run: &Simulation) -> Vec<Panel> {
    let (mpc, mut panels) = (run.mpc, Vec::new());
    for (index, name) in mpc.states.iter().enumerate() {
        let points = run.states.iter().enumerate().map(|(step, x)| (step as f64, x[index]));
        let goal = (0..run.states.len()).filter_map(|at| Some((at as f64, mpc.goal(at, index)?)));
        let panel =
            Panel { goal: goal.collect(), ..Panel::new(name, Kind::State, points.collect()) };
        panels.push(panel.with_limits(&mpc.state_limits[index]));
    }
    for (index, name) in mpc.inputs.iter().enumerate() {
        let panel = Panel::new(name, Kind::Input, held(run, |step| Some(step.input[index])));
        panels.push(panel.with_limits(&mpc.input_limits[index]));
    }
    panels.push(Panel::new("certified gap", Kind::Solver, held(run, |step| step.gap)));
    let times = held(run, |step| Some(1e6 * step.seconds));
    panels.push(Panel::new("time of a solve, in µs", Kind::Solver, times));
    panels
}

/// The ends of a range, to three digits of its width, so that rounding errors read as zero.
fn labels([low, high]: [f64; 2]) -> [String; 2] {
    let unit = 10f64.powf((high - low).log10().floor() - 2.0);
    [low, high].map(|end| show((end / unit).round() * unit, 12))
}
