//! Presents a tree as text, JSON, JUnit, DOT, SVG or HTML.

mod audit;
mod digest;
mod dot;
#[cfg(test)]
pub mod fixtures;
mod html;
mod json;
mod junit;
pub mod sketch;
mod summary;
mod svg;
#[cfg(test)]
mod tests;
mod text;
pub mod timing;
pub mod words;

pub use audit::{axioms, axioms_json};
pub use json::json;
pub use junit::junit;
pub use summary::summary;

use crate::trust::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Svg,
    Html,
}

/// The whole tree, safe to print as it is. Its size is linear in that of the graph.
pub fn export(tree: &Tree, format: Format) -> String {
    match format {
        Format::Text => text::text(tree),
        Format::Json => {
            serde_json::to_string_pretty(&json(tree)).expect("a tree has only text for keys") + "\n"
        }
        Format::Dot => dot::dot(tree),
        Format::Svg => svg::svg(tree),
        Format::Html => html::html(tree),
    }
}
