//! The legend and every key.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::STALE;
use super::look::{self, ACCENT, BOLD, DIM, PLAIN, span, tint};
use crate::report::words::glyph;
use crate::trust::Status;
use crate::ui::app::App;
use crate::ui::keys::BINDINGS;

const LEGEND: [(Status, &str); 9] = [
    (Status::Proved, "Its goals hold, and all that it uses is proved or assumed"),
    (Status::Assumed, "Taken on trust: an axiom, or a contract without a body"),
    (Status::Conditional, "Its goals hold, but something that it uses does not"),
    (Status::Unproved, "A goal timed out or came back unknown"),
    (Status::Refuted, "There is a checked counterexample"),
    (Status::Vacuous, "Its hypotheses contradict each other"),
    (Status::Error, "The tools failed on it"),
    (Status::Running, "It, or something that it uses, is being proved"),
    (Status::Waiting, "Not yet tried"),
];

const MARKS: [(&str, &str, &str); 3] = [
    (STALE, "stale", "It was proved, but the sources have changed"),
    ("╌", "upper bound", "It was in scope, and the proof may not need it"),
    ("↑", "cycle", "It is unfolded further up"),
];

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let entry =
        |name: String, style, meaning| span(format!("  {name:<17}"), style) + span(meaning, PLAIN);
    let mut text = vec![look::line("Legend", ACCENT)];
    for (status, meaning) in LEGEND {
        text.push(entry(format!("{} {}", glyph(status), status.name()), tint(status), meaning));
    }
    text.extend(MARKS.map(|(mark, name, meaning)| entry(format!("{mark} {name}"), DIM, meaning)));
    for bindings in BINDINGS.chunk_by(|a, b| a.scope == b.scope) {
        text.extend([Line::default(), look::line(bindings[0].scope.title(), ACCENT)]);
        text.extend(bindings.iter().map(|binding| entry(binding.keys.into(), BOLD, binding.help)));
    }
    look::page(buffer, area, "Help: arrows scroll", text, &mut app.cursor);
}
