//! Why the selected goal is red, what to try, and the goal in the user's terms.

use super::detail::{self, section};
use super::look::{self, ACCENT, BOLD, DIM, Lines, PLAIN, span};
use super::syntax::Painter;
use crate::diagnosis::{Diagnosis, Hypothesis, Suggestion};
use crate::refine::Step;
use crate::trust::{Node, Tree};
use crate::ui::advice;
use crate::ui::dialog::{Form, Way};
use crate::ui::keys::key_of;

/// The cause and the offered steps. A small pane must show these, so they leave no line empty.
pub fn advice(tree: &Tree, node: &Node, diagnosis: &Diagnosis) -> Lines {
    let place = diagnosis.place.iter().map(|at| span(format!("{}: ", detail::short(at)), DIM));
    let mut text = vec![place.chain([span(&diagnosis.text, BOLD)]).collect()];
    for (action, suggestion) in advice::offered(tree, &node.id) {
        let mut line = look::line(format!("  {}  ", key_of(action)), ACCENT);
        line.extend(Painter::default().paint(&title(suggestion)));
        line.extend(suggestion.at.iter().map(|at| span(format!(" · {at}"), DIM)));
        text.push(line);
    }
    text
}

fn title(suggestion: &Suggestion) -> String {
    let Ok(Form::Formula(prompt)) = Way::from(suggestion.tactic).start() else {
        return "auto: find the steps that close it".into();
    };
    let text = if suggestion.text.is_empty() { "…" } else { &suggestion.text };
    Step::new("", (prompt.how)(text.into())).summary()
}

/// The conclusion, and then at most `most` hypotheses.
pub fn goal(text: &mut Lines, diagnosis: &Diagnosis, most: usize) {
    let Diagnosis { goal, .. } = diagnosis;
    let conclusion = goal.conclusion.lines().map(|line| format!("  {line}"));
    let mut painter = Painter::default();
    section(text, "To prove", conclusion.map(|line| painter.paint(&line)).collect());
    let mut known: Lines = goal.hypotheses.iter().take(most).map(hypothesis).collect();
    if goal.hypotheses.len() > most {
        known.push(look::line(format!("  and {} more", goal.hypotheses.len() - most), DIM));
    }
    section(text, "From", known);
}

fn hypothesis(Hypothesis { text, origin, place }: &Hypothesis) -> ratatui::text::Line<'static> {
    let line = place.as_ref().map(|at| format!(", line {}", at.line)).unwrap_or_default();
    Painter::default().paint(&format!("  {text}"))
        + span(" ", PLAIN)
        + span(format!("· {origin}{line}"), DIM)
}
