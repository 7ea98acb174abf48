//! What surrounds every view: the tabs, the progress line, messages and the key bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::STALE;
use super::look::{self, ACCENT, BAD, BOLD, CAUTION, DIM, FRAME, Lines, PLAIN, span, tint};
use crate::report::words::{self, Verdict, count, glyph};
use crate::trust::{Phase, Status};
use crate::ui::app::{App, TABS, View};
use crate::ui::keys::{self, Action, Binding};

/// The columns that the tabs leave for the title.
const TITLE: u16 = 20;

pub fn tabs(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let current =
        if matches!(app.view, View::Detail | View::Source) { View::Tree } else { app.view };
    let tab = |&(view, title): &(View, &str), full: bool| -> Line {
        let key = keys::in_scope(keys::Scope::Views).find(|b| b.action == Action::Show(view));
        let key = key.map_or("", Binding::key);
        match (view == current, full) {
            (true, _) => span(format!(" {key} {title} "), BOLD.reversed()).into(),
            (_, true) => span(format!(" {key} "), ACCENT) + span(format!("{title} "), PLAIN),
            _ => span(format!(" {key} "), ACCENT).into(),
        }
    };
    let all = |full| TABS.iter().map(|each| tab(each, full)).collect::<Lines>();
    let width = |tabs: &Lines| tabs.iter().map(Line::width).sum::<usize>() as u16;
    let fits = |tabs: &Lines| width(tabs) + TITLE <= area.width;
    let tabs = [all(true), all(false)].into_iter().find(fits).unwrap_or_default();
    let room = area.width - width(&tabs);
    let title = span(format!(" {}", app.title), BOLD);
    let badge = span(" lemmatree ", ACCENT.reversed());
    let badge = Some(badge).filter(|badge| badge.width() + title.width() < usize::from(room));
    look::put(buffer, area, [look::clipped(badge.into_iter().chain([title]).collect(), room)]);
    let mut x = area.x + room;
    for (tab, (view, _)) in tabs.into_iter().zip(TABS) {
        let place = Rect { x, width: tab.width() as u16, ..area };
        look::put(buffer, place, [tab]);
        app.targets.tabs.push((place, view));
        x = place.right();
    }
}

pub fn progress(app: &App, width: u16) -> Line<'static> {
    let (snapshot, tree) = (&app.rows.snapshot, app.tree());
    let counts = snapshot.counts;
    let running = |text: &str| span(format!(" {} {text}", glyph(Status::Running)), ACCENT);
    match &app.stale {
        Some(Some(_)) if app.loading => return look::line(" ! The sources cannot be read", BAD),
        _ if app.loading => return running("Reading the sources…").into(),
        Some(Some(_)) => {
            return look::line(
                format!(" {STALE} Stale: this is the last tree that was read"),
                CAUTION,
            );
        }
        Some(None) => return look::line(format!(" {STALE} Stale: reading the changes…"), CAUTION),
        None => {}
    }
    let mut facts = Vec::new();
    let mut line = Line::default();
    if tree.phase == Phase::Done {
        let look = snapshot.verdict.look();
        let headline = format!(" {} {}", glyph(look), snapshot.headline);
        line.push_span(span(headline, tint(look).bold()));
    } else {
        line.push_span(running(if tree.phase == Phase::Proving {
            "Proving "
        } else {
            "Checking "
        }));
        let cells = usize::from(width / 4);
        // Goals are counted as Frama-C lists them, so the bar goes by nodes, which are all known.
        let (claims, reds) = (snapshot.claims, snapshot.reds.len());
        let share = |some: usize| some * cells / claims.max(1);
        let failed = share(reds).max(reds.min(1)).min(cells);
        let proved = share(claims.saturating_sub(snapshot.pending + reds)).min(cells - failed);
        line.push_span(span("━".repeat(proved), tint(Status::Proved)));
        line.push_span(span("━".repeat(failed), BAD));
        line.push_span(span("─".repeat(cells - proved - failed), FRAME));
        line.push_span(span(format!(" {} valid", count(counts.proved, "goal")), BOLD));
        if snapshot.pending > 0 {
            facts.push(span(format!("{} to go", count(snapshot.pending, "node")), PLAIN));
        }
    }
    if !snapshot.reds.is_empty() {
        facts.push(span(format!("{} red", snapshot.reds.len()), BAD));
    }
    if !tree.warnings.is_empty() {
        facts.push(span(count(tree.warnings.len(), "warning"), CAUTION));
    }
    let orphans = app.steps.iter().filter(|step| step.orphaned).count();
    if orphans > 0 {
        facts.push(span(count(orphans, "orphaned step"), CAUTION));
    }
    if tree.phase == Phase::Done && snapshot.verdict != Verdict::NoGoals {
        facts.push(span(count(snapshot.assumptions.len(), "assumption"), PLAIN));
    }
    facts.push(span(words::seconds(tree.seconds + app.waited.as_secs_f64()), DIM));
    if counts.cached > 0 {
        facts.push(span(format!("{} cached", counts.cached), DIM));
    }
    for fact in facts {
        if line.width() + 3 + fact.width() <= usize::from(width) {
            line.extend([span(" · ", DIM), fact]);
        }
    }
    line
}

pub fn messages(app: &App) -> Lines {
    let block = |text: &str, mark: &str, style| -> Lines {
        let marks = std::iter::once(mark).chain(std::iter::repeat(" "));
        let line = |(text, mark)| look::line(format!(" {mark} {text}"), style);
        text.lines().zip(marks).map(line).collect()
    };
    let mut lines = Vec::new();
    if let Some(doing) = &app.busy {
        lines.extend(block(doing, glyph(Status::Running), ACCENT));
    }
    match &app.notice {
        Some(notice) if notice.bad => lines.extend(block(&notice.text, "!", BAD)),
        Some(notice) => lines.extend(block(&notice.text, "›", BOLD)),
        None => {}
    }
    if let (Some(Some(error)), false) = (&app.stale, app.loading && app.view == View::Tree) {
        lines.extend(block(error, "!", BAD));
    }
    lines
}

/// The keys that are of use just now. Those that lead out of any fix always have a place.
pub fn key_bar(app: &App, width: u16) -> Line<'static> {
    let bindings = app.scopes().iter().flat_map(|&scope| keys::in_scope(scope));
    let mut shown: Vec<&Binding> =
        bindings.filter(|b| !b.hint.is_empty() && app.suggests(b.action)).collect();
    let importance = |binding: &Binding| match binding.action {
        Action::Quit | Action::Show(View::Help) | Action::Back | Action::Stop => 2,
        Action::Search | Action::Undo | Action::Split | Action::NextRed(_) => 1,
        _ => 0,
    };
    let length = |binding: &&Binding| binding.key().len() + binding.hint.len() + 3;
    while shown.iter().map(length).sum::<usize>() > usize::from(width) + 1 {
        let least = (0..shown.len()).rev().min_by_key(|&at| importance(shown[at]));
        shown.remove(least.unwrap_or(0));
    }
    let spans = |binding: &&Binding| -> [Span; 2] {
        [span(format!(" {}", binding.key()), ACCENT), span(format!(" {} ", binding.hint), PLAIN)]
    };
    shown.iter().flat_map(spans).collect()
}
