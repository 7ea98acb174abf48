//! The tree as indented text.

use super::sketch::{Sketch, What};
use super::words::{self, one_line};
use crate::trust::Tree;

pub fn text(tree: &Tree) -> String {
    let sketch = Sketch::whole(tree);
    let mut text = String::new();
    let mut rails: Vec<&str> = Vec::new();
    for (item, last) in sketch.in_order() {
        if item.depth > 0 {
            rails.truncate(item.depth - 1);
            text.extend(rails.iter().copied());
            text += if last { "└" } else { "├" };
            text += if item.loose { "╌ " } else { "─ " };
            rails.push(if last { "   " } else { "│  " });
        }
        text += &item.label(tree);
        if let What::Node(ix) = item.what {
            let node = &tree.nodes[ix];
            text += &format!("  {} {}", node.status.name(), node.kind.name());
            text.extend(node.place.iter().map(|at| format!("  {}", one_line(&words::place(at)))));
        }
        text.push('\n');
    }
    if sketch.items.iter().any(|item| !matches!(item.what, What::Node(_))) {
        text += "\n… and \"more\" stand for nodes that are shown in full elsewhere.\n";
    }
    if sketch.items.iter().any(|item| item.loose) {
        text += "\n╌ is an upper bound: it was in scope, and the proof may not need it.\n";
    }
    format!("{text}\n{}\n", one_line(&words::headline(tree)))
}
