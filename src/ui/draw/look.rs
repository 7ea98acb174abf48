//! Styles and small widgets. Every piece of text reaches the screen through [`span`].
//! Colours are the terminal's own, so that light and dark themes both work.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Padding, Widget};
use unicode_width::UnicodeWidthChar;

use crate::report::words::glyph;
use crate::text::printable;
use crate::trust::{Node, Status};
use crate::ui::cursor::Cursor;

pub type Lines = Vec<Line<'static>>;

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dim();
pub const FRAME: Style = Style::new().fg(Color::DarkGray);
pub const ACCENT: Style = Style::new().fg(Color::Cyan).bold();
pub const BAD: Style = Style::new().fg(Color::Red).bold();
pub const CAUTION: Style = Style::new().fg(Color::Yellow).bold();

/// From this width on, two panes stand side by side.
const WIDE: u16 = 100;

pub fn tint(status: Status) -> Style {
    match status {
        Status::Proved => PLAIN.fg(Color::Green),
        Status::Assumed => BOLD,
        Status::Waiting => DIM,
        Status::Running => PLAIN.fg(Color::Cyan),
        Status::Conditional => PLAIN.fg(Color::Yellow),
        _ => BAD,
    }
}

pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    Span::styled(printable(text.as_ref()).replace('\t', "    ").replace('\n', " "), style)
}

pub fn line(text: impl AsRef<str>, style: Style) -> Line<'static> {
    span(text, style).into()
}

pub fn lines(text: &str, style: Style) -> Lines {
    text.lines().map(|each| line(each, style)).collect()
}

/// A node's glyph and id.
pub fn name(node: &Node) -> Span<'static> {
    span(format!("{} {}", glyph(node.status), node.id), tint(node.status))
}

/// The first column of a row of a list: it shows the selection without colour.
pub fn pointer(selected: bool) -> Span<'static> {
    span(if selected { "▶ " } else { "  " }, ACCENT)
}

pub fn highlight_if(selected: bool, span: Span<'static>) -> Span<'static> {
    if selected { span.patch_style(BOLD.not_dim().reversed()) } else { span }
}

pub fn bar(share: f64, width: usize) -> String {
    let eighths = (share.clamp(0.0, 1.0) * width as f64 * 8.0).round() as usize;
    let part = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:width$}", "█".repeat(eighths / 8) + part)
}

/// Breaks lines at spaces where it can. What is carried over keeps the line's indentation.
pub fn wrap(lines: Lines, width: u16) -> Lines {
    let width = usize::from(width).max(2);
    let mut wrapped = Vec::with_capacity(lines.len());
    for line in lines {
        if line.width() <= width {
            wrapped.push(line);
            continue;
        }
        let cells: Vec<(char, Style)> =
            line.iter().flat_map(|span| span.content.chars().map(|c| (c, span.style))).collect();
        let leading = cells.iter().take_while(|cell| cell.0 == ' ').count();
        let (mut rest, mut indent) = (&cells[..], 0);
        while !rest.is_empty() {
            let mut used = indent;
            let fits = |cell: &&(char, Style)| {
                used += cell.0.width().unwrap_or(0);
                used <= width
            };
            let most = rest.iter().take_while(fits).count().max(1);
            let space =
                (most / 3 + 1..=most).rev().find(|&at| rest.get(at).is_none_or(|c| c.0 == ' '));
            let (head, tail) = rest.split_at(space.unwrap_or(most));
            let runs = head.chunk_by(|a, b| a.1 == b.1);
            let runs = runs.map(|run| span(String::from_iter(run.iter().map(|c| c.0)), run[0].1));
            wrapped.push(std::iter::once(span(" ".repeat(indent), PLAIN)).chain(runs).collect());
            rest = &tail[tail.iter().take_while(|cell| cell.0 == ' ').count()..];
            indent = if leading > 0 { (leading + 2).min(width / 3) } else { 0 };
        }
    }
    wrapped
}

/// Draws a titled frame, where there is room for one, and returns its inside.
pub fn panel(buffer: &mut Buffer, area: Rect, title: impl AsRef<str>) -> Rect {
    if area.height < 4 || area.width < 20 {
        return area;
    }
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(FRAME)
        .padding(Padding::horizontal(1))
        .title(span(format!(" {} ", title.as_ref()), BOLD.fg(Color::Reset)));
    let inside = block.inner(area);
    block.render(area, buffer);
    inside
}

/// A list and its side pane. A small screen has no pane.
pub fn halves(area: Rect) -> [Rect; 2] {
    if area.width >= WIDE {
        Layout::horizontal([Constraint::Percentage(52), Constraint::Fill(1)]).areas(area)
    } else if area.height >= 14 {
        Layout::vertical([Constraint::Fill(1), Constraint::Percentage(36)]).areas(area)
    } else {
        [area, Rect::default()]
    }
}

pub fn put(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = Line<'static>>) {
    area.rows().zip(lines).for_each(|(row, line)| line.render(row, buffer));
}

/// The line, ending in `…` if it is wider than `width`.
pub fn clipped(line: Line<'static>, width: u16) -> Line<'static> {
    if line.width() <= usize::from(width) {
        return line;
    }
    let (mut used, mut kept) = (1, Line::default());
    for each in line {
        let fits = |c: &char| {
            used += c.width().unwrap_or(0);
            used <= usize::from(width)
        };
        kept.push_span(span(String::from_iter(each.content.chars().take_while(fits)), each.style));
    }
    kept + span("…", DIM)
}

/// A row with `right` at its end, if there is room for both.
pub fn justified(mut left: Line<'static>, right: Line<'static>, width: u16) -> Line<'static> {
    if let Some(gap) = usize::from(width).checked_sub(left.width() + right.width() + 1) {
        left.push_span(" ".repeat(gap + 1));
        left.extend(right);
    }
    clipped(left, width)
}

/// A panel of wrapped text that scrolls.
pub fn page(buffer: &mut Buffer, area: Rect, title: &str, text: Lines, cursor: &mut Cursor) {
    let inside = panel(buffer, area, title);
    let mut text = wrap(text, inside.width);
    let shown = cursor.page(text.len(), inside.height);
    scrollbar(buffer, area, inside, &shown, text.len());
    put(buffer, inside, text.drain(shown));
}

/// A panel with a list, of which only the rows in view are made. `row` gets a position, whether it
/// is selected, and the width. Returns where the rows are.
pub fn list(
    buffer: &mut Buffer,
    area: Rect,
    title: &str,
    (length, cursor): (usize, &mut Cursor),
    mut row: impl FnMut(usize, bool, u16) -> Line<'static>,
) -> Rect {
    let inside = panel(buffer, area, title);
    let shown = cursor.list(length, inside.height);
    scrollbar(buffer, area, inside, &shown, length);
    let filled = Rect { height: shown.len() as u16, ..inside };
    put(buffer, inside, shown.map(|at| row(at, at == cursor.at, inside.width)));
    filled
}

/// A sentence inside a panel that has nothing else to show.
pub fn placeholder(buffer: &mut Buffer, area: Rect, title: &str, text: &str) {
    page(buffer, area, title, lines(text, DIM), &mut Cursor::default());
}

fn scrollbar(buffer: &mut Buffer, area: Rect, inside: Rect, shown: &Range<usize>, length: usize) {
    if inside == area || shown.len() >= length {
        return;
    }
    let size = (shown.len() * shown.len() / length).max(1);
    let start = shown.start * (shown.len() - size) / (length - shown.len());
    for y in start..start + size {
        buffer.set_string(area.right() - 1, inside.y + y as u16, "┃", PLAIN.fg(Color::Reset));
    }
}
