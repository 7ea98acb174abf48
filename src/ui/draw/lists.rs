//! The recorded steps, and where the time goes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Color;
use ratatui::text::Line;

use super::detail;
use super::look::{self, BOLD, CAUTION, DIM, PLAIN, section, span};
use super::syntax::{self, Painter};
use crate::report::timing::Spent;
use crate::report::words::{count, seconds};
use crate::ui::app::App;
use crate::ui::keys::{Action, key_of};

pub fn steps(buffer: &mut Buffer, area: Rect, app: &mut App) {
    if app.steps.is_empty() {
        let split = key_of(Action::Split);
        let text = format!("No step is recorded. Select a red goal in the tree and press {split}.");
        return look::placeholder(buffer, area, "Steps", &text);
    }
    let (tree, steps) = (&*app.rows.snapshot.tree, &app.steps);
    let goal_of = |at: usize| tree.find(&steps[at].goal).filter(|_| !steps[at].orphaned);
    let [left, right] = look::halves(area);
    let (title, length) = (count(steps.len(), "step"), (steps.len(), &mut app.cursor));
    app.targets.list = look::list(buffer, left, &title, length, |at, chosen, _| {
        let step = &steps[at];
        let goal = match goal_of(at) {
            Some(ix) => look::name(&tree.nodes[ix]),
            None if step.orphaned => span(format!("? {} (orphaned)", step.goal), CAUTION),
            None => span(format!("  {}", step.goal), PLAIN),
        };
        let mut line = look::pointer(chosen) + look::highlight_if(chosen, goal) + span("  ", PLAIN);
        line.extend(Painter::default().paint(&step.summary));
        line
    });
    let step = &steps[app.cursor.at];
    let mut text = syntax::statement(&step.summary);
    if let Some(node) = goal_of(app.cursor.at).map(|ix| &tree.nodes[ix]) {
        let goal = [vec![detail::standing(tree, node)], detail::statement(node)].concat();
        section(&mut text, "Its goal", goal);
    } else if step.orphaned {
        text.push(look::line("Its goal has gone. The step is kept, and not applied.", CAUTION));
    }
    look::page(buffer, right, &step.goal, text, &mut app.pane);
    app.targets.pane = right;
}

pub fn time(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let snapshot = &app.rows.snapshot;
    let (functions, classes) = (&snapshot.by_function, &snapshot.by_class);
    let total: f64 = classes.iter().map(|class| class.seconds).sum();
    let [mut left, mut right] = look::halves(area);
    if right.y > left.y {
        let height = (classes.len() as u16 + 2).clamp(4, area.height / 2);
        [left, right] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).areas(area);
    }
    let title = format!("Prover time by function: {} in all", seconds(total));
    let length = (functions.len(), &mut app.cursor);
    app.targets.list = look::list(buffer, left, &title, length, |at, chosen, width| {
        spent(functions, at, total, chosen, width)
    });
    let width = right.width.saturating_sub(4);
    let rows = (0..classes.len()).map(|at| spent(classes, at, total, false, width));
    look::page(buffer, right, "By class of goal", rows.collect(), &mut app.pane);
    app.targets.pane = right;
}

/// The bars are to the scale of the first and longest.
fn spent(rows: &[Spent], at: usize, total: f64, chosen: bool, width: u16) -> Line<'static> {
    let row = &rows[at];
    let share = |of: f64| if of > 0.0 { row.seconds / of } else { 0.0 };
    let figures = format!("{:>8} {:>3.0}%", seconds(row.seconds), 100.0 * share(total));
    let goals = format!("{:>11}", count(row.goals, "goal"));
    let room = usize::from(width).saturating_sub(figures.len() + goals.len() + 3);
    let names = (room * 2 / 3).min(26);
    let name = look::highlight_if(chosen, span(format!("{:names$.names$}", row.name), PLAIN));
    let bar = look::bar(share(rows[0].seconds), room - names);
    let bar = span(format!(" {bar}"), PLAIN.fg(Color::Cyan));
    look::pointer(chosen) + name + bar + span(figures, BOLD) + span(goals, DIM)
}
