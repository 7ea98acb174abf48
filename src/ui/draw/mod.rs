//! Draws the state. Nothing here changes it, but for scroll positions and the mouse's targets.

mod audit;
mod chrome;
mod detail;
mod diagram;
mod dialog;
mod growth;
mod help;
mod lists;
mod look;
mod run;
mod sequent;
mod source;
mod syntax;
mod tree;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Color;

use super::app::{App, Targets, View};
use crate::report::words::glyph;
use crate::trust::Status;

/// Takes the place of the proved glyph in a tree that is out of date.
const STALE: &str = "~";

pub fn screen(frame: &mut Frame, app: &mut App) {
    let area = frame.area();
    let buffer = frame.buffer_mut();
    app.targets = Targets::default();
    let mut messages = look::wrap(chrome::messages(app), area.width);
    messages.truncate(usize::from(area.height / 3));
    let rows_from = |height| Constraint::Length(u16::from(area.height >= height));
    let [tabs, progress, body, message, keys] = Layout::vertical([
        rows_from(8),
        rows_from(2),
        Constraint::Fill(1),
        Constraint::Length(messages.len() as u16),
        rows_from(5),
    ])
    .areas(area);
    chrome::tabs(buffer, tabs, app);
    look::put(buffer, progress, [chrome::progress(app, area.width)]);
    look::put(buffer, message, messages);
    look::put(buffer, keys, [chrome::key_bar(app, area.width)]);
    match app.view {
        View::Tree => tree::draw(buffer, body, app),
        View::Detail => detail::draw(buffer, body, app),
        View::Source => source::draw(buffer, body, app),
        View::Diagram => diagram::draw(buffer, body, app),
        View::Audit => audit::draw(buffer, body, app),
        View::Steps => lists::steps(buffer, body, app),
        View::Time => lists::time(buffer, body, app),
        View::Run => run::draw(buffer, body, app),
        View::Help => help::draw(buffer, body, app),
    }
    if app.dialog.is_some() {
        fade(buffer, body);
    }
    let caret = dialog::draw(buffer, body, app);
    if app.stale.is_some() && !app.loading && (app.view != View::Help || app.dialog.is_some()) {
        outdate(buffer, body);
        if app.dialog.is_none() {
            fade(buffer, body);
        }
    }
    if !app.colour {
        buffer
            .content
            .iter_mut()
            .for_each(|cell| (cell.fg, cell.bg) = (Color::Reset, Color::Reset));
    }
    if let Some(caret) = caret {
        frame.set_cursor_position(caret);
    }
}

fn fade(buffer: &mut Buffer, area: Rect) {
    buffer.set_style(area, look::DIM.not_bold());
}

/// What is out of date must not look proved, with colour or without.
fn outdate(buffer: &mut Buffer, area: Rect) {
    for position in area.positions() {
        let cell = &mut buffer[position];
        if cell.fg == Color::Green {
            cell.fg = Color::Reset;
        }
        if cell.symbol() == glyph(Status::Proved) {
            cell.set_symbol(STALE);
        }
    }
}
