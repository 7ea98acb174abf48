//! The outline, beside the details of its selection.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::detail;
use super::look::{self, BAD, DIM, FRAME, PLAIN, span, tint};
use crate::report::words::{self, glyph};
use crate::trust::{Kind, Node, Status, Tree};
use crate::ui::app::App;
use crate::ui::keys::{Action, key_of};
use crate::ui::outline::{Entry, Group};
use crate::ui::rows::Rows;

/// The columns that are kept for a name however deep it is.
const NAME: u16 = 34;

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let title = if app.rows.only_failures { "Proof tree: failures only" } else { "Proof tree" };
    if app.rows.list.is_empty() {
        let text = match &app.stale {
            Some(Some(error)) if app.loading => look::lines(error, BAD),
            _ if app.loading => Vec::new(),
            _ if app.rows.only_failures => look::lines(
                &format!("Nothing has failed. {} shows all.", key_of(Action::Filter)),
                DIM,
            ),
            _ => look::lines("There is no function, lemma or axiom in the sources.", DIM),
        };
        return look::page(buffer, area, title, text, &mut app.pane);
    }
    let [left, right] = look::halves(area);
    let rows = &app.rows;
    // In a deep tree the outer levels give way, so that the selection stays in view.
    let levels = usize::from(left.width.saturating_sub(NAME) / 2);
    let depth = rows.current().map_or(0, |row| row.depth);
    let hidden = depth.saturating_sub(levels).next_multiple_of(4).min(depth);
    let (mut cursor, mut marks) = (rows.cursor, Vec::new());
    let list =
        look::list(buffer, left, title, (rows.list.len(), &mut cursor), |at, chosen, width| {
            let mut line = Line::from(look::pointer(chosen));
            line.push_span(span(rails(rows, at, hidden), FRAME));
            marks.push(line.width() as u16);
            row(line, rows, at, chosen, width)
        });
    let mark = |(row, x): (Rect, u16)| Rect { x: row.x.saturating_add(x), width: 2, ..row };
    app.targets.marks = list.rows().zip(marks).map(mark).collect();
    (app.rows.cursor, app.targets.list, app.targets.pane) = (cursor, list, right);
    if !right.is_empty() {
        let (title, text) = detail::about(app);
        look::page(buffer, right, &title, text, &mut app.pane);
    }
}

/// The lines that join a row to those above it, without the outermost `hidden` levels.
fn rails(rows: &Rows, at: usize, hidden: usize) -> String {
    let row = &rows.list[at];
    let above = rows.trail(row.parent.unwrap_or(usize::MAX)).next();
    let loose = above.is_some_and(|ix| words::is_upper_bound(&rows.snapshot.tree.nodes[ix]));
    let ancestors = std::iter::successors(Some(row), |row| rows.list.get(row.parent?));
    let mut rails: Vec<&str> = (ancestors.take_while(|row| row.depth > hidden).enumerate())
        .map(|(up, row)| match (up, row.last, loose) {
            (0, true, true) => "└╌",
            (0, false, true) => "├╌",
            (0, true, _) => "└─",
            (0, false, _) => "├─",
            (_, true, _) => "  ",
            _ => "│ ",
        })
        .collect();
    rails.extend((hidden > 0).then_some("…"));
    rails.into_iter().rev().collect()
}

fn row(mut line: Line<'static>, rows: &Rows, at: usize, chosen: bool, width: u16) -> Line<'static> {
    let (row, tree) = (&rows.list[at], &*rows.snapshot.tree);
    line.push_span(match row.open {
        Some(true) => span("▾ ", PLAIN),
        Some(false) => span("▸ ", PLAIN),
        None if row.cycle => span("↑ ", DIM),
        None => span(if row.depth > 0 { "─ " } else { "  " }, FRAME),
    });
    let status = row.entry.status(tree);
    line.push_span(span(format!("{} ", glyph(status)), tint(status).bold()));
    let (name, note) = match &row.entry {
        Entry::Group(group) => (span(&group.label, DIM), tally(tree, group)),
        Entry::Node(ix) => {
            let node = &tree.nodes[*ix];
            let style =
                if node.kind == Kind::Function { tint(status).bold() } else { tint(status) };
            (
                span(&node.id, style),
                if row.cycle { look::line("cycle", DIM) } else { note(tree, node) },
            )
        }
    };
    look::justified(line + look::highlight_if(chosen, name), note, width)
}

/// How far the proofs of a group's members have come.
fn tally(tree: &Tree, group: &Group) -> Line<'static> {
    let settled = group.members.iter().filter(|&&ix| tree.nodes[ix].status.is_settled()).count();
    match 100 * settled / group.members.len() {
        _ if !group.status.is_pending() => Line::default(),
        share => look::line(format!("{share}%"), DIM),
    }
}

/// What a row says at its right end.
fn note(tree: &Tree, node: &Node) -> Line<'static> {
    let reason = words::failed_goals(node).find_map(|goal| goal.reason.as_deref());
    match (node.own, reason) {
        (Status::Unproved, Some(reason)) if reason.len() <= 12 => look::line(reason, BAD),
        (own, _) if own.is_red() => look::line(own.name(), BAD),
        _ if node.kind == Kind::Function && !node.is_assumption() => {
            let goals = node.uses.iter().flat_map(|&part| &tree.nodes[part].goals);
            let proved = goals.clone().filter(|goal| goal.status == Status::Proved).count();
            match goals.count() {
                0 => look::line(node.kind.name(), DIM),
                total => look::line(format!("{proved}/{total} goals"), DIM),
            }
        }
        (Status::Assumed, _) if node.kind == Kind::Function => look::line("assumed", DIM),
        _ => look::line(node.kind.name(), DIM),
    }
}
