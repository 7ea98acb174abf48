//! The graph for Graphviz, with every node and every edge.

use super::words::{self, fill, glyph, is_upper_bound, one_line};
use crate::trust::Tree;

pub fn dot(tree: &Tree) -> String {
    let mut text = String::from("digraph proof {\n");
    text += &format!("  label={};\n  labelloc=t;\n", quoted(&words::headline(tree)));
    text += "  node [shape=box, style=filled, fontname=monospace];\n";
    for node in &tree.nodes {
        let label = quoted(&format!("{} {}", glyph(node.status), node.id));
        let tip = quoted(&format!("{} {}", node.status.name(), node.kind.name()));
        let (id, fill) = (quoted(&node.id), fill(node.status));
        text += &format!("  {id} [label={label}, fillcolor=\"{fill}\", tooltip={tip}];\n");
    }
    for node in &tree.nodes {
        let style = if is_upper_bound(node) { " [style=dashed]" } else { "" };
        let from = quoted(&node.id);
        for &used in node.uses.iter() {
            text += &format!("  {from} -> {}{style};\n", quoted(&tree.nodes[used].id));
        }
    }
    text + "}\n"
}

/// Graphviz reads backslash escapes and HTML entities in a quoted string.
fn quoted(text: &str) -> String {
    let text = one_line(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{text}\"")
}
