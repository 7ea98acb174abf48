//! A panel for each state and input, in one SVG picture.

use super::{Signal, Simulation, labels, signals};
use crate::report::words::markup;

const COLUMNS: usize = 2;
/// A panel's size, and the box of its plot inside it.
const PANEL: (usize, usize) = (440, 170);
const PLOT: (f64, f64, f64, f64) = (70.0, 28.0, 350.0, 110.0);
const HEADING: usize = 40;
const STYLE: &str = "text{font:12px sans-serif;fill:#333}.title{font-weight:bold}\
    .frame{fill:none;stroke:#bbb}.level{stroke:#888;stroke-dasharray:4 4}\
    polyline{fill:none;stroke-width:2;stroke-linejoin:round}.state{stroke:#0969da}.input{stroke:#bc4c00}";

pub fn svg(run: &Simulation) -> String {
    let signals = signals(run);
    let (width, height) = (COLUMNS * PANEL.0, HEADING + signals.len().div_ceil(COLUMNS) * PANEL.1);
    let title = markup(&format!("{}: {} steps in closed loop", run.name, run.steps.len()));
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <text x=\"16\" y=\"26\" class=\"title\" style=\"font-size:16px\">{title}</text>\n"
    );
    for (index, signal) in signals.iter().enumerate() {
        let (x, y) = (index % COLUMNS * PANEL.0, HEADING + index / COLUMNS * PANEL.1);
        let panel = panel(signal, run.steps.len().max(1));
        text += &format!("<g transform=\"translate({x} {y})\">\n{panel}</g>\n");
    }
    text + "</svg>\n"
}

fn panel(signal: &Signal, steps: usize) -> String {
    let (left, top, width, height) = PLOT;
    let (right, [low, high]) = (left + width, signal.range());
    let y = |value: f64| top + height * (0.95 - 0.9 * (value - low) / (high - low));
    let point = |&(step, value): &(f64, f64)| {
        format!("{:.1},{:.1}", left + width * step / steps as f64, y(value))
    };
    let points: Vec<String> =
        signal.points.iter().filter(|point| point.1.is_finite()).map(point).collect();
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x=\"{x}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    let (kind, level) = signal.target.map_or(("input", y(0.0)), |target| ("state", y(target)));
    let [lowest, highest] = labels([low, high]);
    [
        format!("<text x=\"{left}\" y=\"20\" class=\"title\">{}</text>\n", markup(&signal.title)),
        format!("<rect class=\"frame\" x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"/>\n"),
        format!("<path class=\"level\" d=\"M{left} {level:.1}H{right}\"/>\n"),
        format!("<polyline class=\"{kind}\" points=\"{}\"/>\n", points.join(" ")),
        label(left - 6.0, y(high) + 4.0, "end", &highest),
        label(left - 6.0, y(low) + 4.0, "end", &lowest),
        label(left, top + height + 16.0, "start", "0"),
        label(right, top + height + 16.0, "end", &format!("step {steps}")),
    ]
    .concat()
}
