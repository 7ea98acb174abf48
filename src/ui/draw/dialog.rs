//! The dialogs, drawn over the view.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Color;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthChar;

use super::look::{self, ACCENT, BAD, BOLD, CAUTION, DIM, Lines, PLAIN, span};
use super::syntax::{self, Painter};
use crate::refine::Offer;
use crate::report::words::count;
use crate::trust::Tree;
use crate::ui::app::App;
use crate::ui::dialog::{Arguments, Dialog, Form};
use crate::ui::keys::{self, Scope};

/// The most lines of the goal's statement, and of an error, that a dialog shows.
const EXCERPT: usize = 4;

/// From top to bottom: `head`, the field, the outcome of the last step, the choices, `foot`.
#[derive(Default)]
struct Parts {
    title: String,
    width: u16,
    head: Lines,
    choices: Vec<(Line<'static>, Line<'static>)>,
    foot: Lines,
    /// It fills the height, so that it does not jump as its lists change.
    tall: bool,
}

/// Returns where the terminal's cursor belongs.
pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) -> Option<Position> {
    let dialog = app.dialog.as_mut()?;
    let parts = parts(dialog, &app.rows.snapshot.tree);
    let width = parts.width.min(area.width);
    let inner = width.saturating_sub(if width < 20 || area.height < 4 { 0 } else { 4 });
    let (mut top, mut foot) = (look::wrap(parts.head, inner), look::wrap(parts.foot, inner));
    let mut caret = None;
    if !matches!(dialog.form, Form::Menu) {
        let (lines, (x, y)) = field(dialog, inner);
        caret = Some((x, y + top.len()));
        top.extend(lines);
    }
    if dialog.waiting {
        top.push(look::line("Checking…", ACCENT));
    } else if let Some(error) = &dialog.error {
        top.extend(look::wrap(look::lines(error, BAD), inner).into_iter().take(2 * EXCERPT));
    }
    let wanted = if parts.tall { 26 } else { top.len() + parts.choices.len() + foot.len() + 2 };
    let height = wanted.min(area.height.into()) as u16;
    let area = area.centered(Constraint::Length(width), Constraint::Length(height));
    Clear.render(area, buffer);
    let inside = look::panel(buffer, area, &parts.title);
    for position in area.positions() {
        if buffer[position].fg == Color::DarkGray {
            buffer[position].fg = Color::Cyan;
        }
    }
    // On a small screen the line with the cursor is the last to go.
    let skipped = caret.map_or(0, |(_, y)| (y + 1).saturating_sub(inside.height.into()));
    top.drain(..skipped.min(top.len()));
    let left = usize::from(inside.height).saturating_sub(top.len());
    let preview =
        if parts.tall { left / 2 } else { left.saturating_sub(parts.choices.len().min(3)) };
    foot.resize(if parts.tall { preview } else { foot.len().min(preview) }, Line::default());
    let rows = |lines: &Lines| Constraint::Length(lines.len().min(inside.height.into()) as u16);
    let [above, middle, below] =
        Layout::vertical([rows(&top), Constraint::Fill(1), rows(&foot)]).areas(inside);
    look::put(buffer, above, top);
    look::put(buffer, below, foot);
    let shown = dialog.cursor.list(parts.choices.len(), middle.height);
    if !matches!(dialog.form, Form::Arguments(_)) {
        app.targets.list = Rect { height: shown.len() as u16, ..middle };
    } else {
        app.targets.list = Rect::default();
    }
    let choice = |(at, (name, note)): (usize, (Line<'static>, Line<'static>))| {
        let chosen = at == dialog.cursor.at;
        let mut line = Line::from(look::pointer(chosen));
        line.extend(name.into_iter().map(|span| look::highlight_if(chosen, span)));
        look::justified(line, note, middle.width)
    };
    look::put(buffer, middle, parts.choices.into_iter().enumerate().skip(shown.start).map(choice));
    let (x, y) = caret?;
    Some(Position::new(inside.x + x as u16, inside.y + y.checked_sub(skipped)? as u16))
        .filter(|&caret| inside.contains(caret))
}

fn parts(dialog: &Dialog, tree: &Tree) -> Parts {
    let goal = &dialog.goal;
    let mut head = tree.find(goal).map_or(Vec::new(), |ix| syntax::statement(&tree.nodes[ix].text));
    if head.len() > EXCERPT {
        head.truncate(EXCERPT);
        head[EXCERPT - 1].push_span(span(" …", DIM));
    }
    head.push(Line::default());
    let mut parts = Parts { width: 96, ..Parts::default() };
    match &dialog.form {
        Form::Menu => {
            let entry = |binding: &keys::Binding| {
                (look::line(binding.help, PLAIN), look::line(binding.key(), ACCENT))
            };
            (parts.title, parts.width, parts.head) = (format!("Split {goal}"), 64, head);
            parts.choices = keys::in_scope(Scope::Menu).map(entry).collect();
        }
        Form::Formula(prompt) => {
            (parts.title, parts.head) = (format!("{} for {goal}", prompt.title), head);
            parts.foot = vec![Line::default(), look::line(prompt.advice, DIM)];
        }
        Form::Search { found } => {
            let nodes = || found.iter().map(|id| (id, tree.find(id).map(|ix| &tree.nodes[ix])));
            parts.choices = nodes()
                .map(|(id, node)| match node {
                    Some(node) => (look::name(node).into(), look::line(node.kind.name(), DIM)),
                    None => (look::line(id, DIM), look::line("gone", DIM)),
                })
                .collect();
            parts.foot = match nodes().nth(dialog.cursor.at.min(found.len().saturating_sub(1))) {
                Some((_, Some(node))) => {
                    [vec![Line::default()], syntax::statement(&node.text)].concat()
                }
                _ => vec![look::line("Nothing matches.", DIM)],
            };
            (parts.title, parts.tall) = ("Search".into(), true);
        }
        Form::Picker { apply, offers, found } => {
            let verb = if *apply { "Apply" } else { "Use" };
            (parts.title, parts.tall) = (format!("{verb} a lemma for {goal}"), true);
            parts.head = head;
            let found: Vec<&Offer> =
                found.iter().filter_map(|&at| offers.as_ref()?.get(at)).collect();
            parts.choices = found.iter().map(|offer| offer_row(offer)).collect();
            parts.foot = match found.get(dialog.cursor.at).or(found.last()) {
                Some(offer) => preview(offer),
                None if offers.is_none() => vec![look::line("Ranking the library…", DIM)],
                None => vec![look::line("No lemma matches.", DIM)],
            };
        }
        Form::Arguments(arguments) => {
            parts.title = format!("Apply {} for {goal}", arguments.offer.name);
            parts.head = call(arguments);
            let choice = |term: &String| (look::line(term, PLAIN), Line::default());
            parts.choices = arguments.candidates().iter().map(choice).collect();
            (parts.foot, parts.tall) = (preview(&arguments.offer), true);
        }
    }
    parts
}

fn offer_row(offer: &Offer) -> (Line<'static>, Line<'static>) {
    let dots = (offer.fit.clamp(0.0, 1.0) * 5.0).ceil() as usize;
    let fit = span(format!("  {:·<5}", "●".repeat(dots)), PLAIN.fg(Color::Cyan));
    let axioms = match offer.axioms.len() {
        0 => String::new(),
        number => format!("{}  ", count(number, "axiom")),
    };
    (look::line(&offer.name, PLAIN), span(axioms, CAUTION) + span(&offer.theory, DIM) + fit)
}

/// The axioms come before the statement, which can be too long to show whole.
fn preview(offer: &Offer) -> Lines {
    let axioms = match offer.axioms.is_empty() {
        true => span("It brings no axiom.", DIM),
        false => span(format!("It brings the axioms {}.", offer.axioms.join(", ")), CAUTION),
    };
    let mut lines = vec![Line::default(), look::line(&offer.description, BOLD), axioms.into()];
    lines.extend(syntax::statement(&offer.statement));
    lines
}

fn call(arguments: &Arguments) -> Lines {
    let mut line = look::line(format!("{}(", arguments.offer.name), BOLD);
    for (at, value) in arguments.values.iter().enumerate() {
        let value = span(if value.is_empty() { "?" } else { value }, PLAIN);
        line.extend((at > 0).then(|| span(", ", PLAIN)));
        line.push_span(look::highlight_if(at == arguments.slot, value));
    }
    let question = arguments.offer.parameters.get(arguments.slot).map(|slot| {
        let place =
            format!(" ({} of {}): choose or type", arguments.slot + 1, arguments.values.len());
        span(format!("{} {}", slot.sort, slot.name), ACCENT) + span(place, DIM)
    });
    [line + span(")", BOLD), Line::default()].into_iter().chain(question).collect()
}

/// The typed text, broken at the width, and the column and row of its cursor.
fn field(dialog: &Dialog, width: u16) -> (Lines, (usize, usize)) {
    let room = usize::from(width).saturating_sub(3).max(1);
    let (mut rows, mut used, mut caret) = (vec![String::new()], 0, (0, 0));
    let text = dialog.field.text();
    for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
        if used >= room {
            rows.push(String::new());
            used = 0;
        }
        if at == dialog.field.cursor() {
            caret = (used + 2, rows.len() - 1);
        }
        used = if c == '\n' { room } else { used + c.width().unwrap_or(0) };
        rows.last_mut().into_iter().for_each(|row| row.push(c));
    }
    let mut painter = Painter::default();
    let paint = |(at, row): (usize, &String)| {
        let mut line = look::line(if at == 0 { "> " } else { "  " }, ACCENT);
        line.extend(painter.paint(row));
        line
    };
    let mut lines: Lines = rows.iter().enumerate().map(paint).collect();
    if dialog.pointing {
        lines.insert(caret.1 + 1, look::line(format!("{:1$}^", "", caret.0), BAD));
    }
    (lines, caret)
}
