//! The solver's last run: its gap against the proved bound, and its way across the feasible set.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style};
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Widget};

use super::look::{self, BAD, DIM, FRAME, PLAIN, span, tint};
use crate::report::words::count;
use crate::run::{Iterate, Plane, Trace};
use crate::trust::Status;
use crate::ui::app::{App, LastRun};

type Points = Vec<(f64, f64)>;

/// Lines and dots tell the series apart without colour.
struct Series {
    name: &'static str,
    points: Points,
    colour: Color,
    joined: bool,
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let trace = match &app.run {
        LastRun::Done(Ok(trace)) => trace,
        LastRun::Done(Err(error)) => {
            return look::page(
                buffer,
                area,
                "Last run",
                look::lines(error, PLAIN),
                &mut app.cursor,
            );
        }
        _ => {
            return look::placeholder(
                buffer,
                area,
                "Last run",
                "Compiling and running the solver…",
            );
        }
    };
    let [plots, outcome] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
    let style = if trace.status == "solved" { tint(Status::Proved).bold() } else { BAD };
    let iterations = count(trace.iterates.len().saturating_sub(1), "iteration");
    let facts =
        format!(" · objective {:.6} · epsilon {:e} · {iterations}", trace.objective, trace.epsilon);
    look::put(buffer, outcome, [span(format!(" {}", trace.status), style) + span(facts, PLAIN)]);
    match &trace.plane {
        Some(plane) if plots.width >= 60 => {
            let [left, right] = Layout::horizontal([Constraint::Fill(1); 2]).areas(plots);
            gaps(buffer, left, trace);
            feasible_set(buffer, right, plane);
        }
        _ => gaps(buffer, plots, trace),
    }
}

fn gaps(buffer: &mut Buffer, area: Rect, trace: &Trace) {
    let logarithms = |value: fn(&Iterate) -> f64| -> Points {
        trace.iterates.iter().enumerate().map(|(at, it)| (at as f64, value(it).log10())).collect()
    };
    let series = [
        Series {
            name: "proved bound",
            points: logarithms(|it| it.bound),
            colour: Color::Yellow,
            joined: true,
        },
        Series {
            name: "gap",
            points: logarithms(|it| it.gap),
            colour: Color::Green,
            joined: false,
        },
    ];
    let [[_, last], [low, high]] = bounds(&series);
    // An even number of decades, or of iterations, puts the middle label on one too.
    let (low, decades) = (low.floor(), ((high - low.floor()) / 2.0).ceil() * 2.0);
    let x = axis([0.0, (last / 2.0).ceil() * 2.0], |value| format!("{value:.0}"));
    let y = axis([low, low + decades], |value| format!("1e{value:.0}"));
    plot(buffer, area, "Gap by iteration", &series, [x, y]);
}

fn feasible_set(buffer: &mut Buffer, area: Rect, plane: &Plane) {
    let outline = plane.polygon.iter().chain(plane.polygon.first()).copied().collect();
    let series = [
        Series { name: "", points: outline, colour: Color::Reset, joined: true },
        Series {
            name: "central path",
            points: plane.central_path.clone(),
            colour: Color::Cyan,
            joined: true,
        },
        Series {
            name: "iterates",
            points: plane.iterates.clone(),
            colour: Color::Green,
            joined: false,
        },
    ];
    let number = |value: f64| match value.abs() {
        size if size < 1e-9 => "0".to_string(),
        size if (0.01..1e4).contains(&size) => format!("{}", (value * 100.0).round() / 100.0),
        _ => format!("{value:.1e}"),
    };
    let title = format!("Feasible set: {} by {}", plane.axes[1], plane.axes[0]);
    plot(buffer, area, &title, &series, bounds(&series).map(|range| axis(range, number)));
}

fn finite(points: &Points) -> Points {
    points.iter().copied().filter(|point| point.0.is_finite() && point.1.is_finite()).collect()
}

/// The range of each coordinate, never empty.
fn bounds(series: &[Series]) -> [[f64; 2]; 2] {
    let points: Points = series.iter().flat_map(|series| finite(&series.points)).collect();
    let range = |values: Vec<f64>| {
        let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = values.into_iter().fold(low, f64::max);
        [low, if high > low { high } else { low + 1.0 }]
    };
    let (xs, ys) = points.into_iter().unzip();
    [range(xs), range(ys)]
}

fn axis([low, high]: [f64; 2], label: impl Fn(f64) -> String) -> Axis<'static> {
    let labels =
        [low, (low + high) / 2.0, high].map(|value| span(label(value), DIM.fg(Color::Reset)));
    Axis::default().bounds([low, high]).labels(labels).style(FRAME)
}

fn plot(buffer: &mut Buffer, area: Rect, title: &str, series: &[Series], [x, y]: [Axis; 2]) {
    let inside = look::panel(buffer, area, title);
    let [legend, chart] =
        Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inside);
    let key = |series: &Series| {
        let mark = if series.joined { "⠒⠒" } else { "•" };
        span(format!("  {mark} {}", series.name), PLAIN.fg(series.colour))
    };
    let keys: Line = series.iter().filter(|series| !series.name.is_empty()).map(key).collect();
    look::put(buffer, legend, [keys.right_aligned()]);
    let points: Vec<Points> = series.iter().map(|series| finite(&series.points)).collect();
    let mut datasets = Vec::new();
    for (series, points) in series.iter().zip(&points) {
        let dataset = || Dataset::default().data(points).style(Style::new().fg(series.colour));
        if series.joined || points.len() < usize::from(chart.width / 4) {
            datasets.push(dataset().marker(Marker::Braille).graph_type(GraphType::Line));
        }
        if !series.joined {
            datasets.push(dataset().marker(Marker::Dot).graph_type(GraphType::Scatter));
        }
    }
    Chart::new(datasets).x_axis(x).y_axis(y).render(chart, buffer);
}
