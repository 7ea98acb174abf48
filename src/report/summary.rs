//! What `prove` prints. The verdict comes last, where a terminal leaves it in view.

use std::collections::BTreeMap;

use super::timing::{self, Spent};
use super::words::{self, Verdict, count, glyph, one_line, seconds};
use crate::text::printable;
use crate::trust::{Node, NodeId, Status, Tree};

/// How many names a list shows before it counts the rest.
const NAMES: usize = 8;

/// The result is safe to print as it is; with `colour` it holds ANSI sequences of its own.
pub fn summary(tree: &Tree, colour: bool) -> String {
    let mut page = Page { tree, colour, text: String::new() };
    page.time("Prover time by function", &timing::by_function(tree));
    page.time("Prover time by class of goal", &timing::by_class(tree));
    page.assumptions();
    page.list("Warnings", &tree.warnings);
    page.brittle();
    page.consequences();
    page.failures();
    page.verdict();
    page.text.trim_start_matches('\n').to_string()
}

struct Page<'a> {
    tree: &'a Tree,
    colour: bool,
    text: String,
}

impl Page<'_> {
    fn paint(&self, code: &str, text: &str) -> String {
        let text = one_line(text);
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text }
    }

    fn marked(&self, status: Status, text: &str) -> String {
        let code = match status {
            Status::Proved => "1;32",
            Status::Assumed => "1",
            status if status.is_red() => "1;31",
            _ => "1;33",
        };
        self.paint(code, &format!("{} {text}", glyph(status)))
    }

    fn heading(&mut self, title: &str) {
        self.text += &format!("\n{}\n", self.paint("1", title));
    }

    fn indented(&mut self, indent: usize, text: &str) {
        for line in printable(text).lines() {
            self.text += &format!("{:indent$}{line}\n", "");
        }
    }

    fn list(&mut self, title: &str, items: &[String]) {
        if !items.is_empty() {
            self.heading(title);
            items.iter().for_each(|item| self.indented(2, item));
        }
    }

    fn node(&mut self, node: &Node, what: &str) {
        let at = words::spot(node).map(|at| format!("  {}", one_line(&words::place(at))));
        let name = self.marked(node.own, &node.id);
        self.text += &format!("  {name}  {what}{}\n", at.unwrap_or_default());
    }

    fn time(&mut self, title: &str, rows: &[Spent]) {
        let (shown, rest) = rows.split_at(rows.len().min(NAMES + 1));
        let others = (!rest.is_empty()).then(|| Spent {
            name: count(rest.len(), "other"),
            goals: rest.iter().map(|row| row.goals).sum(),
            seconds: rest.iter().map(|row| row.seconds).sum(),
        });
        let line = |row: &Spent| {
            format!("{:>8}  {} ({})", seconds(row.seconds), row.name, count(row.goals, "goal"))
        };
        self.list(title, &shown.iter().chain(&others).map(line).collect::<Vec<_>>());
    }

    fn assumptions(&mut self) {
        let paths = self.tree.all_assumptions();
        if !paths.is_empty() {
            self.heading("Assumptions");
        }
        for node in paths.iter().filter_map(|path| path.last()).map(|&ix| &self.tree.nodes[ix]) {
            self.node(node, node.kind.name());
            node.notes.iter().for_each(|note| self.indented(6, note));
        }
    }

    fn brittle(&mut self) {
        let mut lines = Vec::new();
        for node in &self.tree.nodes {
            let brittle = node.goals.iter().filter(|goal| goal.brittle);
            lines.extend(brittle.map(|goal| format!("{}: {}", node.id, goal.name)));
        }
        self.list("Brittle goals, which failed under another seed", &lines);
    }

    /// Conditional and vacuous nodes, gathered by their cause.
    fn consequences(&mut self) {
        let tree = self.tree;
        let causes = words::causes(tree);
        for (status, title, link) in [
            (Status::Conditional, "Conditional", "on"),
            (Status::Vacuous, "Vacuous", "through the contradiction in"),
        ] {
            let mut by_cause: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
            for (ix, node) in tree.nodes.iter().enumerate() {
                if let Some(cause) = causes[ix].filter(|_| node.status == status) {
                    by_cause.entry(cause).or_default().push(ix);
                }
            }
            if !by_cause.is_empty() {
                self.heading(title);
            }
            for (cause, mut nodes) in by_cause {
                nodes.sort_by_key(|&ix| tree.nodes[ix].kind);
                let names = self.marked(status, &words::some_of(tree, &nodes, NAMES));
                self.text += &format!("  {names}\n");
                self.indented(6, &format!("{link} {}", tree.nodes[cause].id));
            }
        }
    }

    fn failures(&mut self) {
        let tree = self.tree;
        let mut failures = tree.nodes.iter().filter(|n| n.own >= Status::Conditional).peekable();
        if failures.peek().is_some() {
            self.heading("Failures");
        }
        for node in failures {
            self.node(node, &format!("{} {}", node.own.name(), node.kind.name()));
            words::evidence(node).iter().for_each(|line| self.indented(6, line));
        }
    }

    fn verdict(&mut self) {
        let tree = self.tree;
        let counts = tree.counts();
        let mut facts = vec![seconds(tree.seconds)];
        if counts.cached > 0 {
            facts.push(format!("{} from the cache", counts.cached));
        }
        facts.push(count(tree.all_assumptions().len(), "assumption"));
        let mut statuses: BTreeMap<Status, usize> = BTreeMap::new();
        for node in tree.nodes.iter().filter(|node| !node.status.is_settled()) {
            *statuses.entry(node.status).or_default() += 1;
        }
        let open = |(status, &n): (&Status, _)| format!("{} {}", count(n, "node"), status.name());
        facts.extend(statuses.iter().rev().map(open));
        let headline = self.marked(Verdict::of(tree).look(), &words::headline(tree));
        self.text += &format!("\n{headline} ({})\n", facts.join(", "));
        if counts.total > 0 {
            self.indented(2, words::contradictions(tree));
        }
    }
}
