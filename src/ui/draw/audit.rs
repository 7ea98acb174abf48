//! The assumptions view: what is taken on trust, how it is reached, and what would fall with it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::detail::{self, section};
use super::look::{self, BAD, CAUTION, DIM, Lines, PLAIN, span};
use crate::report::words::{self, count};
use crate::trust::{NodeId, Status, Tree};
use crate::ui::app::App;
use crate::ui::audit::{Finding, findings};

/// The most nodes that are listed of a path, or of what would fall.
const LISTED: usize = 200;
/// How far what would fall is counted. All of a very large tree would take most of a frame.
const COUNTED: usize = 5000;

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let (snapshot, of) = (app.rows.snapshot.clone(), app.audited());
    let tree = &*snapshot.tree;
    let findings = findings(&snapshot, of);
    let number = findings.iter().filter(|found| matches!(found, Finding::Assumption(_))).count();
    let subject = of.map_or("The target", |ix| &tree.nodes[ix].id);
    let title = format!("{subject} rests on {}", count(number, "assumption"));
    if findings.is_empty() {
        return look::placeholder(buffer, area, &title, snapshot.contradictions);
    }
    let [left, right] = look::halves(area);
    let length = (findings.len(), &mut app.cursor);
    app.targets.list = look::list(buffer, left, &title, length, |at, chosen, width| {
        let (name, note) = match &findings[at] {
            Finding::Warning(text) => {
                (span(format!("! {text}"), CAUTION), look::line("warning", DIM))
            }
            found => {
                let node = &tree.nodes[found.node().unwrap_or_default()];
                let note = match found {
                    Finding::Unused(_) => look::line(format!("unused {}", node.kind.name()), DIM),
                    _ if node.own == Status::Vacuous => look::line("contradictory", BAD),
                    Finding::False(_) => look::line("counterexample", BAD),
                    _ => look::line(format!("assumed {}", node.kind.name()), PLAIN),
                };
                (look::name(node), note)
            }
        };
        look::justified(look::pointer(chosen) + look::highlight_if(chosen, name), note, width)
    });
    if app.targets.list.x > left.x {
        let edge = Rect { y: left.bottom() - 1, height: 1, ..app.targets.list };
        let verdict = span(format!(" {} ", snapshot.contradictions), PLAIN.fg(Default::default()));
        look::put(buffer, edge, [verdict.into()]);
    }
    let Some(found) = findings.get(app.cursor.at) else { return };
    let title = found.node().map_or("Warning", |ix| &tree.nodes[ix].id);
    look::page(buffer, right, title, about(tree, found), &mut app.pane);
    app.targets.pane = right;
}

fn about(tree: &Tree, found: &Finding) -> Lines {
    let ix = match (found, found.node()) {
        (Finding::Warning(text), _) => return look::lines(text, PLAIN),
        (_, Some(ix)) => ix,
        _ => return Vec::new(),
    };
    let mut text = vec![detail::standing(tree, &tree.nodes[ix])];
    text.extend(detail::statement(&tree.nodes[ix]));
    if let Finding::Assumption(path) = found {
        section(&mut text, "Path", way(tree, path));
    }
    let falls = nearest_dependents(tree, ix);
    let title = match falls.len() {
        COUNTED.. => {
            format!("At least {COUNTED} nodes would fall with it: see `lemmatree axioms --of`")
        }
        number => format!("{} would fall with it", count(number, "node")),
    };
    section(&mut text, &title, detail::names(tree, &falls, LISTED));
    text
}

fn nearest_dependents(tree: &Tree, ix: NodeId) -> Vec<NodeId> {
    let mut seen = vec![false; tree.nodes.len()];
    seen[ix] = true;
    let (mut found, mut next) = (vec![ix], 0);
    while let Some(&at) = found.get(next).filter(|_| found.len() <= COUNTED) {
        found.extend(
            tree.used_by[at].iter().filter(|&&user| !std::mem::replace(&mut seen[user], true)),
        );
        next += 1;
    }
    found.split_off(1)
}

fn way(tree: &Tree, path: &[NodeId]) -> Lines {
    let step = |pair: &[NodeId]| -> Line {
        let name = look::name(&tree.nodes[pair[1]]);
        match words::is_upper_bound(&tree.nodes[pair[0]]) {
            true => look::line("  ⇢ ", DIM) + name + span("  in scope: an upper bound", DIM),
            false => look::line("  → ", DIM) + name,
        }
    };
    let first = path.first().filter(|_| path.len() > 1);
    let first = first.map(|&ix| look::line("    ", PLAIN) + look::name(&tree.nodes[ix]));
    first.into_iter().chain(path.windows(2).take(LISTED).map(step)).collect()
}
