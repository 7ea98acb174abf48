//! What a node, or the whole target, rests on.

use serde_json::{Value, json};

use super::json::ids;
use super::words::{self, count, glyph, is_upper_bound, one_line};
use crate::text::printable;
use crate::trust::{NodeId, Status, Tree};

struct Audit {
    paths: Vec<Vec<NodeId>>,
    /// What it rests on that is neither proved nor assumed: the list is no guarantee without them.
    open: Vec<NodeId>,
    /// Only for the whole target.
    unused: Vec<NodeId>,
    /// Only when asked of an assumption.
    falls: Option<Vec<NodeId>>,
}

impl Audit {
    fn new(tree: &Tree, of: Option<NodeId>) -> Self {
        let mut reached = vec![of.is_none(); tree.nodes.len()];
        let mut stack = Vec::from_iter(of);
        while let Some(ix) = stack.pop() {
            if !std::mem::replace(&mut reached[ix], true) {
                stack.extend(tree.nodes[ix].uses.iter());
            }
        }
        let is_open = |&ix: &NodeId| reached[ix] && !tree.nodes[ix].own.is_settled();
        Self {
            paths: of.map_or_else(|| tree.all_assumptions(), |ix| tree.assumptions(&[ix])),
            open: (0..tree.nodes.len()).filter(is_open).collect(),
            unused: if of.is_none() { tree.unused() } else { Vec::new() },
            falls: of.filter(|&ix| tree.nodes[ix].is_assumption()).map(|ix| tree.dependents(ix)),
        }
    }
}

fn is_loose(tree: &Tree, path: &[NodeId]) -> bool {
    path.iter().rev().skip(1).any(|&ix| is_upper_bound(&tree.nodes[ix]))
}

/// Plain text, safe to print as it is.
pub fn axioms(tree: &Tree, of: Option<NodeId>) -> String {
    let audit = Audit::new(tree, of);
    let subject = of.map_or("The target", |ix| &tree.nodes[ix].id);
    let mut text = match audit.paths.len() {
        0 => format!("{subject} rests on no assumption.\n"),
        _ if audit.falls.is_some() => format!("{subject} is an assumption.\n"),
        number => format!("{subject} rests on {}.\n", count(number, "assumption")),
    };
    for path in &audit.paths {
        let Some(node) = path.last().map(|&ix| &tree.nodes[ix]) else { continue };
        let at = node.place.as_ref().map(|at| format!("  {}", words::place(at)));
        let guilt = if node.own == Status::Vacuous { "contradictory " } else { "" };
        let (mark, kind) = (glyph(node.own), node.kind.name());
        text += &format!("\n{mark} {}  {guilt}{kind}{}\n", node.id, at.unwrap_or_default());
        let mut lines = vec![one_line(&node.text)];
        lines.extend(node.notes.iter().cloned());
        if path.len() > 1 {
            let bound = if is_loose(tree, path) { "  (upper bound)" } else { "" };
            lines.push(format!("path: {}{bound}", words::path(tree, path)));
        }
        text.extend(lines.iter().filter(|l| !l.is_empty()).map(|line| format!("    {line}\n")));
    }
    if audit.paths.iter().any(|path| is_loose(tree, path)) {
        text += "\n⇢ is an upper bound: it was in scope, and the proof may not need it.\n";
    }
    for (title, nodes) in [
        ("All that would fall with it", audit.falls.as_deref().unwrap_or_default()),
        ("Unused lemmas and axioms", &audit.unused),
        ("Not proved, and so not to be relied on", &audit.open),
    ] {
        if !nodes.is_empty() {
            text += &format!("\n{title}:\n");
        }
        for node in nodes.iter().map(|&ix| &tree.nodes[ix]) {
            text += &format!("  {} {}  {}\n", glyph(node.status), node.id, node.kind.name());
        }
    }
    if audit.falls.is_some_and(|falls| falls.is_empty()) {
        text += "\nNothing would fall with it.\n";
    }
    if let Some(part) = &tree.partial {
        text += &format!("\nOnly a part was checked ({part}).\n");
    }
    printable(&format!("{text}\n{}\n", words::contradictions(tree)))
}

pub fn axioms_json(tree: &Tree, of: Option<NodeId>) -> Value {
    let audit = Audit::new(tree, of);
    let assumption = |path: &Vec<NodeId>| {
        let node = &tree.nodes[*path.last()?];
        Some(json!({
            "id": node.id,
            "kind": node.kind,
            "status": node.status,
            "path": ids(tree, path),
            "exact": !is_loose(tree, path),
            "statement": node.text,
            "notes": node.notes,
            "file": node.place.as_ref().map(|at| &at.file),
            "line": node.place.as_ref().map(|at| at.line),
        }))
    };
    json!({
        "format": 1,
        "of": of.map(|ix| &tree.nodes[ix].id),
        "assumptions": audit.paths.iter().filter_map(assumption).collect::<Value>(),
        "unproved": ids(tree, &audit.open),
        "unused": ids(tree, &audit.unused),
        "dependents": audit.falls.map(|falls| ids(tree, &falls)),
        "searched": tree.searched,
        "partial": tree.partial,
    })
}
