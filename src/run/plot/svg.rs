//! A panel for each state and input and for the solver's figures, in one SVG picture.

use super::{Kind, Panel, Simulation, labels, panels};
use crate::report::words::markup;

const COLUMNS: usize = 2;
/// A panel's size, and the box of its plot inside it.
const PANEL: (usize, usize) = (440, 170);
const PLOT: (f64, f64, f64, f64) = (70.0, 28.0, 350.0, 110.0);
const HEADING: usize = 40;
const STYLE: &str = "text{font:12px sans-serif;fill:#333}.title{font-weight:bold}\
    .frame{fill:none;stroke:#bbb}polyline,path{fill:none;stroke-width:2;stroke-linejoin:round}\
    .level{stroke:#666;stroke-width:1;stroke-dasharray:4 4}.limit{stroke:#cf222e;stroke-width:1}\
    .state{stroke:#0969da}.input{stroke:#bc4c00}.solver{stroke:#1a7f37}";

pub fn svg(run: &Simulation) -> String {
    let panels = panels(run);
    let (width, height) = (COLUMNS * PANEL.0, HEADING + panels.len().div_ceil(COLUMNS) * PANEL.1);
    let title = markup(&format!("{}: {} steps in closed loop", run.name, run.steps.len()));
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <text x=\"16\" y=\"26\" class=\"title\" style=\"font-size:16px\">{title}</text>\n\
         <text x=\"{}\" y=\"26\" text-anchor=\"end\">dashed: target or reference; red: limit</text>\n",
        width - 20
    );
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = (index % COLUMNS * PANEL.0, HEADING + index / COLUMNS * PANEL.1);
        let panel = draw(panel, run.steps.len().max(1));
        text += &format!("<g transform=\"translate({x} {y})\">\n{panel}</g>\n");
    }
    text + "</svg>\n"
}

fn draw(panel: &Panel, steps: usize) -> String {
    let (left, top, width, height) = PLOT;
    let (range, end) = (panel.range(), steps as f64);
    let mut text = format!(
        "<text x=\"{left}\" y=\"20\" class=\"title\">{}</text>\n\
         <rect class=\"frame\" x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"/>\n",
        markup(&panel.title)
    );
    for limit in &panel.limits {
        text += &path("limit", &placed(&[(0.0, *limit), (end, *limit)], range, end));
    }
    text += &path("level", &placed(&panel.goal, range, end));
    let points = placed(&panel.points, range, end);
    text += &match panel.kind {
        Kind::State => format!("<polyline class=\"state\" points=\"{points}\"/>\n"),
        Kind::Input => format!("<polyline class=\"input\" points=\"{points}\"/>\n"),
        Kind::Solver => path("solver", &points),
    };
    for (value, name) in range.into_iter().zip(labels(range)) {
        text += &label(left - 6.0, level(value, range) + 4.0, "end", &name);
    }
    text += &label(left, top + height + 16.0, "start", "0");
    text + &label(left + width, top + height + 16.0, "end", &format!("step {steps}"))
}

/// Where a value is drawn, from the top of its panel.
fn level(value: f64, [low, high]: [f64; 2]) -> f64 {
    PLOT.1 + PLOT.3 * (0.95 - 0.9 * (value - low) / (high - low))
}

fn placed(points: &[(f64, f64)], range: [f64; 2], end: f64) -> String {
    let places =
        points.iter().map(|(step, value)| (PLOT.0 + PLOT.2 * step / end, level(*value, range)));
    places.map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn path(class: &str, points: &str) -> String {
    if points.is_empty() {
        String::new()
    } else {
        format!("<path class=\"{class}\" d=\"M{points}\"/>\n")
    }
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
}
