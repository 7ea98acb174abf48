//! The glyphs and phrases that the reports and the terminal interface share.

use std::collections::VecDeque;

use crate::text::printable;
use crate::trust::{Goal, Kind, Node, NodeId, Phase, Place, Status, Tree};

/// Each status has a shape of its own, so that a tree reads without colour.
pub fn glyph(status: Status) -> &'static str {
    match status {
        Status::Proved => "✓",
        Status::Assumed => "○",
        Status::Waiting => "·",
        Status::Running => "↻",
        Status::Conditional => "◐",
        Status::Unproved => "✗",
        Status::Error => "!",
        Status::Refuted => "⊘",
        Status::Vacuous => "⊥",
    }
}

/// `1 goal`, `2 goals`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn seconds(seconds: f64) -> String {
    // The sum of no times is -0.0.
    let seconds = seconds.abs();
    if seconds < 0.995 { format!("{:.0} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}

pub fn place(place: &Place) -> String {
    format!("{}:{}", place.file, place.line)
}

/// Printable text on one line, with single spaces.
pub fn one_line(text: &str) -> String {
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The first `most` names, and how many were left out.
pub fn some_of(tree: &Tree, nodes: &[NodeId], most: usize) -> String {
    let names: Vec<&str> = nodes.iter().take(most).map(|&ix| tree.nodes[ix].id.as_str()).collect();
    match nodes.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// Its edges are everything in scope, of which the proof may need less.
pub fn is_upper_bound(node: &Node) -> bool {
    !node.exact && node.kind != Kind::Function && !node.uses.is_empty()
}

/// `a → b ⇢ c`, where the broken arrow is an edge that is only an upper bound.
pub fn path(tree: &Tree, path: &[NodeId]) -> String {
    let mut text = String::new();
    for (at, &ix) in path.iter().enumerate() {
        text += &tree.nodes[ix].id;
        if at + 1 < path.len() {
            text += if is_upper_bound(&tree.nodes[ix]) { " ⇢ " } else { " → " };
        }
    }
    text
}

/// Where to look: at its first failed goal, or else at the node itself.
pub fn spot(node: &Node) -> Option<&Place> {
    failed_goals(node).find_map(|goal| goal.place.as_ref()).or(node.place.as_ref())
}

pub fn failed_goals(node: &Node) -> impl Iterator<Item = &Goal> {
    node.goals.iter().filter(|goal| goal.status.is_red())
}

/// Why it is red, a sentence a line: its failed goals, its notes and its counterexample.
pub fn evidence(node: &Node) -> Vec<String> {
    let mut lines = Vec::new();
    for goal in failed_goals(node) {
        let at = goal.place.as_ref().map(|at| format!(" at {}", place(at))).unwrap_or_default();
        let reason = goal.reason.as_deref().unwrap_or(goal.status.name());
        lines.push(format!("{}{at}: {reason}", goal.name));
    }
    lines.extend(node.notes.iter().cloned());
    lines.extend(counterexample(node).map(|values| format!("counterexample: {values}")));
    lines
}

pub fn counterexample(node: &Node) -> Option<String> {
    let values: Vec<String> =
        node.counterexample.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    (!values.is_empty()).then(|| values.join(", "))
}

/// For each node that is not green through another's fault, the nearest node at fault.
pub fn causes(tree: &Tree) -> Vec<Option<NodeId>> {
    let mut cause = vec![None; tree.nodes.len()];
    for faults in [Status::Vacuous..=Status::Vacuous, Status::Conditional..=Status::Refuted] {
        let seeds = (0..tree.nodes.len()).filter(|&ix| faults.contains(&tree.nodes[ix].own));
        let mut queue: VecDeque<(NodeId, NodeId)> = seeds.map(|ix| (ix, ix)).collect();
        while let Some((ix, fault)) = queue.pop_front() {
            for &user in tree.used_by[ix].iter() {
                if cause[user].is_none() && tree.nodes[user].own < Status::Conditional {
                    cause[user] = Some(fault);
                    queue.push_back((user, fault));
                }
            }
        }
    }
    cause
}

/// What may be said of a tree as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Proved,
    /// Nothing failed, but only a part was asked for.
    Partial,
    NotProved,
    Unfinished,
    NoGoals,
}

impl Verdict {
    pub fn of(tree: &Tree) -> Self {
        if tree.nodes.iter().any(|node| node.status >= Status::Conditional) {
            Self::NotProved
        } else if tree.phase != Phase::Done {
            Self::Unfinished
        } else if tree.nodes.iter().all(|node| node.goals.is_empty()) {
            Self::NoGoals
        } else if tree.partial.is_some() {
            Self::Partial
        } else if tree.is_proved() {
            Self::Proved
        } else {
            Self::Unfinished
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Proved => "Proved",
            Self::Partial => "Only a part was checked",
            Self::NotProved => "Not proved",
            Self::Unfinished => "Not finished",
            Self::NoGoals => "Nothing was proved",
        }
    }

    /// The status whose glyph and colour it takes.
    pub fn look(self) -> Status {
        match self {
            Self::Proved => Status::Proved,
            Self::Partial => Status::Conditional,
            Self::Unfinished => Status::Running,
            Self::NotProved | Self::NoGoals => Status::Unproved,
        }
    }
}

/// The verdict and the counts in one sentence.
pub fn headline(tree: &Tree) -> String {
    let (verdict, counts) = (Verdict::of(tree), tree.counts());
    let part = tree.partial.as_ref().map(|part| format!(" ({part})")).unwrap_or_default();
    let goals = match counts.total {
        0 => "there are no goals".to_string(),
        total => format!("{} of {} valid", counts.proved, count(total, "goal")),
    };
    format!("{}{part}: {goals}", verdict.title())
}

/// What is known of contradictions. It never claims consistency.
pub fn contradictions(tree: &Tree) -> &'static str {
    if tree.nodes.iter().any(|node| node.own == Status::Vacuous) {
        "A contradiction was found."
    } else if tree.searched {
        "No contradiction was found."
    } else {
        "The search for contradictions has not run to its end."
    }
}

/// Text for XML or HTML, in an element or a quoted attribute.
pub fn markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            c => escaped.push(c),
        }
    }
    escaped
}

/// The fill of a box in a figure: green, red and white as in the paper.
pub fn fill(status: Status) -> &'static str {
    match status {
        Status::Proved => "#a6e3a1",
        Status::Assumed => "#ffffff",
        Status::Waiting | Status::Running => "#dddddd",
        Status::Conditional => "#ffe29a",
        _ => "#ff9c9c",
    }
}
