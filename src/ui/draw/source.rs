//! The file of the selected node as it was proved, with each node's status in the margin.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::look::{self, DIM, span, tint};
use super::syntax::Painter;
use crate::report::words::{self, glyph};
use crate::trust::{Kind, Status};
use crate::ui::app::App;

/// The most characters of a line that are coloured and can be scrolled to.
const LONGEST: usize = 2000;

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let Some((file, source, _)) = app.source() else {
        return look::placeholder(buffer, area, "Source", "This row has no place in the sources.");
    };
    let mut marks: HashMap<usize, Status> = HashMap::new();
    for node in app.tree().nodes.iter().filter(|n| n.kind != Kind::Routine || n.own.is_red()) {
        if let Some(place) = words::spot(node).filter(|place| &*place.file == file) {
            let mark = marks.entry(place.line).or_insert(node.status);
            *mark = node.status.max(*mark);
        }
    }
    let lines: Vec<&str> = source.text.split_inclusive('\n').collect();
    let digits = lines.len().to_string().len();
    let title = format!("{file}{}", if source.path.is_none() { " (generated)" } else { "" });
    let mut cursor = app.cursor;
    let list = look::list(buffer, area, &title, (lines.len(), &mut cursor), |at, chosen, _| {
        let mark = marks.get(&(at + 1)).map(|&status| span(glyph(status), tint(status).bold()));
        let number = look::highlight_if(chosen, span(format!("{:>digits$}", at + 1), DIM));
        Line::from(look::pointer(chosen)) + number + span(" ", DIM) + mark.unwrap_or_default()
    });
    let margin = (digits as u16 + 5).min(list.width);
    let code = Rect { x: list.x + margin, width: list.width - margin, ..list };
    let (before, shown) = lines.split_at(cursor.top);
    let mut painter = Painter::after(&source.text[..before.iter().map(|line| line.len()).sum()]);
    let paint =
        |line: &&str| painter.paint(&String::from_iter(line.trim_end().chars().take(LONGEST)));
    let text: Vec<Line> = shown.iter().take(code.height.into()).map(paint).collect();
    let widest = text.iter().map(Line::width).max().unwrap_or(0);
    app.across = app.across.min(widest.saturating_sub(code.width.into()));
    Paragraph::new(text).scroll((0, app.across as u16)).render(code, buffer);
    (app.cursor, app.targets.list) = (cursor, list);
}
