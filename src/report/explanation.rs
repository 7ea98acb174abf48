//! What `explain` prints: the cause, the goal in the user's terms, and the steps worth trying.

use serde_json::{Value, json};

use super::words::{self, glyph, one_line};
use crate::diagnosis::{Diagnosis, Statement, Suggestion, Tactic};
use crate::trust::{NodeId, Tree};

/// The diagnosis on one line, after the place to change.
pub(super) fn cause(diagnosis: &Diagnosis) -> String {
    let at = diagnosis.place.as_ref().map(|at| format!(" at {}", words::place(at)));
    format!("{}{}: {}", diagnosis.kind.name(), at.unwrap_or_default(), diagnosis.text)
}

/// `target` is the target as it would be typed.
pub fn explanation(tree: &Tree, ix: NodeId, target: &str) -> String {
    let node = &tree.nodes[ix];
    let mut text = format!("{} {} is {}\n", glyph(node.status), node.id, node.status.name());
    let Some(diagnosis) = tree.diagnoses.get(&node.id) else {
        let fault = words::causes(tree)[ix].filter(|&fault| tree.nodes[fault].own.is_red());
        let fault = fault.map(|fault| {
            let rest = explanation(tree, fault, target);
            format!("  Its own goals hold, but it rests on {}.\n\n{rest}", tree.nodes[fault].id)
        });
        return text + &fault.unwrap_or_default();
    };
    text += &format!("\nWhy\n  {}\n", cause(diagnosis));
    text += &goal(&diagnosis.goal);
    if !diagnosis.steps.is_empty() {
        text += "\nTry\n";
    }
    for step in &diagnosis.steps {
        text +=
            &format!("  lemmatree split {target} --goal {} {}\n", quoted(&node.id), flags(step));
    }
    text
}

fn goal(Statement { hypotheses, conclusion }: &Statement) -> String {
    let mut text = String::from(if hypotheses.is_empty() { "" } else { "\nGiven\n" });
    for hypothesis in hypotheses {
        let at = hypothesis.place.as_ref().map(|at| format!(", {}", words::place(at)));
        let origin = format!("{}{}", hypothesis.origin, at.unwrap_or_default());
        text += &format!("  {}   ({origin})\n", one_line(&hypothesis.text));
    }
    text + &format!("\nTo show\n  {}\n", one_line(conclusion))
}

fn quoted(text: &str) -> String {
    shlex::try_quote(text).map(String::from).unwrap_or_default()
}

fn flags(Suggestion { tactic, text, at }: &Suggestion) -> String {
    let argument = match tactic {
        Tactic::Auto => String::new(),
        _ if text.is_empty() => " '...'".into(),
        _ => format!(" {}", quoted(text)),
    };
    let at = at.as_ref().map(|at| format!(" --at {}", quoted(at)));
    format!("{}{argument}{}", tactic.flag(), at.unwrap_or_default())
}

/// The node as `prove --json` has it. `nodes` holds it too, with the node at fault if that is another.
pub fn explanation_json(tree: &Tree, ix: NodeId) -> Value {
    let causes = words::causes(tree);
    let node = |ix: NodeId| super::json::node(tree, &tree.nodes[ix], causes[ix]);
    let mut report = node(ix);
    report["format"] = json!(1);
    report["nodes"] = [ix].into_iter().chain(causes[ix]).map(node).collect();
    report
}
