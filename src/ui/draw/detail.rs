//! All that is known of the selected row.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::look::{self, ACCENT, BAD, CAUTION, DIM, Lines, PLAIN, span, tint};
use super::{sequent, syntax};
use crate::report::sketch::rank;
use crate::report::words::{self, count, glyph, seconds};
use crate::trust::{Goal, Kind, Node, NodeId, Place, Status, Tree};
use crate::ui::app::{App, View};
use crate::ui::outline::Entry;
use crate::ui::snapshot::Snapshot;

/// How many nodes or goals a section lists in the side pane, and on the whole screen.
const LISTED: [usize; 2] = [12, 300];
/// How many lines of a goal's hypotheses are shown, in the same two places.
const HYPOTHESES: [usize; 2] = [40, 2000];

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let (title, text) = about(app);
    look::page(buffer, area, &title, text, &mut app.cursor);
}

/// A title and a text for the selected row.
pub fn about(app: &App) -> (String, Lines) {
    let (snapshot, size) = (&*app.rows.snapshot, usize::from(app.view == View::Detail));
    let tree = &*snapshot.tree;
    match app.rows.current().map(|row| &row.entry) {
        None => ("Details".into(), Vec::new()),
        Some(Entry::Group(group)) => (group.label.clone(), names(tree, &group.members, LISTED[0])),
        Some(&Entry::Node(ix)) => {
            let node = &tree.nodes[ix];
            let mut text = vec![standing(tree, node)];
            if let Some(cause) = snapshot.causes[ix].filter(|_| node.status >= Status::Conditional)
            {
                text.push(look::line("because of ", PLAIN) + look::name(&tree.nodes[cause]));
            }
            text.extend(statement(node));
            let steps = app.steps.iter().filter(|step| step.goal == node.id);
            section(&mut text, "Steps", steps.map(|step| item(&step.summary)).collect());
            for goal in words::failed_goals(node).take(LISTED[size]) {
                text.extend(failure(goal, HYPOTHESES[size]));
            }
            relations(&mut text, snapshot, ix, LISTED[size]);
            if app.view == View::Detail {
                section(&mut text, "Goals", node.goals.iter().take(LISTED[1]).map(goal).collect());
            }
            (node.id.clone(), text)
        }
    }
}

/// Its status and kind, its place, and who proved it in what time.
pub fn standing(tree: &Tree, node: &Node) -> Line<'static> {
    let status = format!("{} {}", glyph(node.status), node.status.name());
    let mut line = look::line(status, tint(node.status).bold());
    line.push_span(span(format!(" {}", node.kind.name()), PLAIN));
    let mut facts = Vec::from_iter(words::spot(node).map(short));
    let parts = node.uses.iter().filter(|_| node.kind == Kind::Function);
    let goals: Vec<&Goal> =
        node.goals.iter().chain(parts.flat_map(|&part| &tree.nodes[part].goals)).collect();
    if goals.len() > 1 {
        facts.push(count(goals.len(), "goal"));
    }
    let provers: BTreeSet<&str> =
        goals.iter().map(|goal| &*goal.prover).filter(|name| !name.is_empty()).collect();
    if !provers.is_empty() {
        let time = seconds(goals.iter().map(|goal| goal.seconds).sum());
        facts.push(format!("{} {time}", Vec::from_iter(provers).join(", ")));
    }
    if !goals.is_empty() && goals.iter().all(|goal| goal.cached) {
        facts.push("cached".into());
    }
    line.extend(facts.iter().map(|fact| span(format!(" · {fact}"), DIM)));
    line.extend(goals.iter().any(|goal| goal.brittle).then(|| span(" · brittle", CAUTION)));
    line
}

/// A place without its folders.
fn short(place: &Place) -> String {
    words::place(place).rsplit('/').next().unwrap_or_default().into()
}

/// Its ACSL, its counterexample and its notes.
pub fn statement(node: &Node) -> Lines {
    let mut text = syntax::statement(&node.text);
    if let Some(values) = words::counterexample(node) {
        text.push(look::line("Counterexample: ", BAD) + span(values, look::BOLD));
    }
    let style = if node.own.is_red() { tint(node.own).not_bold() } else { PLAIN.italic() };
    text.extend(node.notes.iter().flat_map(|note| look::lines(note, style)));
    text
}

pub fn section(text: &mut Lines, title: &str, body: Lines) {
    if !body.is_empty() {
        text.extend([Line::default(), look::line(title, ACCENT)]);
        text.extend(body);
    }
}

pub fn item(text: &str) -> Line<'static> {
    look::line(format!("  {text}"), PLAIN)
}

/// A line for each of the first `most` nodes: the red ones, then in reading order.
pub fn names(tree: &Tree, nodes: &[NodeId], most: usize) -> Lines {
    let order = |&ix: &NodeId| (!tree.nodes[ix].status.is_red(), rank(tree.nodes[ix].kind), ix);
    let mut first: Vec<_> = nodes.iter().map(order).collect();
    if first.len() > most {
        first.select_nth_unstable(most);
        first.truncate(most);
    }
    first.sort_unstable();
    let line = |&(.., ix): &(bool, u8, NodeId)| {
        let node = &tree.nodes[ix];
        item("") + look::name(node) + span(format!("  {}", node.kind.name()), DIM)
    };
    let mut lines: Lines = first.iter().map(line).collect();
    if nodes.len() > most {
        lines.push(look::line(format!("  and {} more", nodes.len() - most), DIM));
    }
    lines
}

fn relations(text: &mut Lines, snapshot: &Snapshot, ix: NodeId, most: usize) {
    let tree = &*snapshot.tree;
    let node = &tree.nodes[ix];
    if !node.is_assumption() {
        let paths = snapshot.assumptions_of(ix);
        let ends: Vec<NodeId> = paths.iter().filter_map(|path| path.last().copied()).collect();
        let title = format!("Rests on {}", count(ends.len(), "assumption"));
        section(text, &title, names(tree, &ends, most));
    }
    let uses = match node.kind {
        Kind::Function => "Parts",
        _ if words::is_upper_bound(node) => "Uses at most (an upper bound)",
        _ => "Uses",
    };
    section(text, uses, names(tree, &node.uses, most));
    section(text, "Used by", names(tree, &tree.used_by[ix], most));
}

/// The conclusion comes first, since the hypotheses can be long.
fn failure(failed: &Goal, most: usize) -> Lines {
    let mut text = vec![Line::default(), goal(failed)];
    text[1].spans.remove(0);
    let Some(sequent) = &failed.sequent else { return text };
    let (hypotheses, conclusion) = sequent::parts(sequent);
    for (title, body) in [("Conclusion", conclusion), ("Hypotheses", hypotheses)] {
        let mut lines = body.iter();
        let mut painter = syntax::Painter::default();
        for (at, line) in lines.by_ref().take(most).enumerate() {
            text.extend((at == 0).then(|| look::line(title, ACCENT)));
            text.push(painter.paint(&format!("  {line}")));
        }
        let more = lines.count();
        text.extend((more > 0).then(|| look::line(format!("  and {more} more lines"), DIM)));
    }
    text
}

fn goal(goal: &Goal) -> Line<'static> {
    let mut line = item("");
    line.push_span(span(format!("{} {}", glyph(goal.status), goal.name), tint(goal.status)));
    line.extend(goal.reason.iter().map(|reason| span(format!(": {reason}"), PLAIN)));
    line.extend(goal.place.iter().map(|at| span(format!(" · {}", short(at)), DIM)));
    if !goal.prover.is_empty() {
        line.push_span(span(format!(" · {} {}", goal.prover, seconds(goal.seconds)), DIM));
    }
    line.extend(goal.brittle.then(|| span(" · brittle", CAUTION)));
    line
}
