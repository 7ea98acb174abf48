//! One page that needs nothing else. Folding is the browser's own; the script only searches.

use super::sketch::{Item, Sketch, What};
use super::words::{self, Verdict, count, glyph, markup};
use crate::trust::{NodeId, Status, Tree};

/// How many of a node's assumptions are named beside it.
const NAMED: usize = 20;

pub fn html(tree: &Tree) -> String {
    let paths = tree.all_assumptions();
    let page = Page::new(tree, &paths);
    let headline = markup(&words::headline(tree));
    let mut text = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{headline}</title>\n<style>\n{}</style>\n<h1 class=\"{}\">{headline}</h1>\n<p>{}</p>\n",
        include_str!("page.css"),
        class(Verdict::of(tree).look()),
        words::contradictions(tree),
    );
    let failures = (0..tree.nodes.len()).filter(|&ix| tree.nodes[ix].own.is_red());
    text += &section("Failures", failures.map(|ix| page.link(ix)));
    text += &section("Assumptions", paths.iter().filter_map(|path| page.assumption(path)));
    text += &section("Warnings", tree.warnings.iter().map(|warning| markup(warning)));
    text += &section("Unused lemmas and axioms", tree.unused().iter().map(|&ix| page.link(ix)));
    text += "<h2>Proof tree</h2>\n<input id=\"search\" type=\"search\" aria-label=\"Search\" \
             placeholder=\"Search names and statements\"> <output id=\"found\"></output>\n<main>\n";
    let mut open = 0;
    for (item, _) in Sketch::whole(tree).in_order() {
        text += &"</details>\n".repeat(open - item.depth);
        open = item.depth + usize::from(matches!(item.what, What::Node(_)));
        text += &page.item(item);
    }
    text += &"</details>\n".repeat(open);
    format!("{text}</main>\n<script>\n{}</script>\n</html>\n", include_str!("page.js"))
}

fn section(title: &str, entries: impl Iterator<Item = String>) -> String {
    let entries: Vec<String> = entries.map(|entry| format!("<li>{entry}</li>\n")).collect();
    let open = match entries.len() {
        0 => return String::new(),
        1..=12 => " open",
        _ => "",
    };
    let (number, entries) = (entries.len(), entries.concat());
    format!(
        "<details{open}><summary><h2>{title} ({number})</h2></summary><ul>\n{entries}</ul></details>\n"
    )
}

fn class(status: Status) -> &'static str {
    if status.is_red() { "red" } else { status.name() }
}

struct Page<'a> {
    tree: &'a Tree,
    causes: Vec<Option<NodeId>>,
    /// For each node, how many assumptions it rests on, and the first of them.
    rests_on: Vec<(usize, Vec<NodeId>)>,
}

impl<'a> Page<'a> {
    fn new(tree: &'a Tree, paths: &[Vec<NodeId>]) -> Self {
        let mut rests_on = vec![(0, Vec::new()); tree.nodes.len()];
        for &assumption in paths.iter().filter_map(|path| path.last()) {
            for user in tree.dependents(assumption) {
                let (number, named) = &mut rests_on[user];
                *number += 1;
                if named.len() < NAMED {
                    named.push(assumption);
                }
            }
        }
        Self { tree, causes: words::causes(tree), rests_on }
    }

    fn link(&self, ix: NodeId) -> String {
        let node = &self.tree.nodes[ix];
        let (class, mark, id) = (class(node.status), glyph(node.status), markup(&node.id));
        format!("<a class=\"{class}\" href=\"#n{ix}\">{mark} {id}</a>")
    }

    fn assumption(&self, path: &[NodeId]) -> Option<String> {
        let &ix = path.last()?;
        let node = &self.tree.nodes[ix];
        let (link, kind, text) = (self.link(ix), node.kind.name(), markup(&node.text));
        let path = markup(&words::path(self.tree, path));
        Some(format!("{link} <small>{kind}, by {path}</small><pre>{text}</pre>"))
    }

    /// A node is left open, for its children.
    fn item(&self, item: &Item) -> String {
        let ix = match item.what {
            What::Node(ix) => ix,
            What::Again(ix) => return format!("<div class=\"again\">{}</div>\n", self.link(ix)),
            What::More(number, _) => {
                return format!("<div class=\"again\">{number} more, shown elsewhere</div>\n");
            }
        };
        let node = &self.tree.nodes[ix];
        let mut facts = format!("{} {}", node.status.name(), node.kind.name());
        facts.extend(node.place.iter().map(|at| format!(", {}", words::place(at))));
        let mut about = String::new();
        if !node.text.is_empty() {
            about += &format!("<pre>{}</pre>", markup(&node.text));
        }
        about.extend(words::evidence(node).iter().map(|line| format!("<p>{}</p>", markup(line))));
        let sequents = words::failed_goals(node).filter_map(|goal| goal.sequent.as_ref());
        about.extend(sequents.map(|sequent| format!("<pre>{}</pre>", markup(sequent))));
        if let Some(cause) = self.causes[ix] {
            about += &format!("<p>Not green because of {}</p>", self.link(cause));
        }
        let (number, named) = &self.rests_on[ix];
        if *number > 0 {
            let links: Vec<String> = named.iter().map(|&ix| self.link(ix)).collect();
            let more = if *number > named.len() { " …" } else { "" };
            let number = count(*number, "assumption");
            about += &format!("<p>Rests on {number}: {}{more}</p>", links.join(" "));
        }
        if words::is_upper_bound(node) {
            about += "<p>What follows is an upper bound: the proof may need less.</p>";
        }
        let open = item.depth == 0 || (item.depth < 3 && !node.status.is_settled());
        format!(
            "<details id=\"n{ix}\"{}><summary><b class=\"{}\">{}</b> <small>{}</small></summary>\
             <div class=\"about\">{about}</div>\n",
            if open { " open" } else { "" },
            class(node.status),
            markup(&item.label(self.tree)),
            markup(&facts),
        )
    }
}
