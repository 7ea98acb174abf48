//! Small plots in Braille dots, side by side, as plain text.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Widget};
use unicode_width::UnicodeWidthStr;

use super::{Panel, Points, Simulation, labels, panels};

const HEIGHT: u16 = 9;
const LEAST_WIDTH: u16 = 38;

pub fn terminal(run: &Simulation, width: u16) -> String {
    let width = width.clamp(LEAST_WIDTH, 160);
    let columns = width / LEAST_WIDTH;
    let (mut text, each) = (String::new(), width / columns);
    for row in panels(run).chunks(columns.into()) {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, HEIGHT));
        for (column, panel) in (0..).zip(row) {
            draw(
                &mut buffer,
                Rect::new(column * each, 0, each - 3, HEIGHT),
                panel,
                run.steps.len(),
            );
        }
        for y in 0..HEIGHT {
            let (mut line, mut x) = (String::new(), 0);
            while x < width {
                let symbol = buffer[(x, y)].symbol();
                line += symbol;
                x += symbol.width().max(1) as u16;
            }
            text += line.trim_end();
            text.push('\n');
        }
        text.push('\n');
    }
    text + "· target or reference   - limit\n"
}

fn draw(buffer: &mut Buffer, area: Rect, panel: &Panel, steps: usize) {
    buffer.set_stringn(area.x, area.y, &panel.title, area.width.into(), Style::new());
    let (area, steps) = (Rect { y: area.y + 1, height: area.height - 1, ..area }, steps.max(1));
    let limits = panel
        .limits
        .iter()
        .map(|limit| (vec![(0.0, *limit), (steps as f64, *limit)], Marker::Custom('-')));
    let mut lines: Vec<(Points, Marker)> = limits.collect();
    lines.push((panel.goal.clone(), Marker::Custom('·')));
    lines.push((panel.points.clone(), Marker::Braille));
    let lines = lines.iter().map(|(points, marker)| {
        Dataset::default().data(points).marker(*marker).graph_type(GraphType::Line)
    });
    let range = panel.range();
    Chart::new(lines.collect())
        .x_axis(
            Axis::default()
                .bounds([0.0, steps as f64])
                .labels(["0".into(), format!("step {steps}")]),
        )
        .y_axis(
            Axis::default().bounds(range).labels(labels(range).map(|label| format!("{label:>7}"))),
        )
        .render(area, buffer);
}
