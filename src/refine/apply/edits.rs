//! Insertions into the text of a program. All that is ever replaced is an admitted `assert`.

use std::sync::Arc;

use crate::refine::body::Kind as StatementKind;
use crate::refine::program::{Entry, Files, Kind, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// No line is added, so that every line keeps the number that it has in the user's file.
    Inline,
    /// For people to read.
    Lines,
}

/// What is inserted. Its text has `//` comments only on lines of their own.
#[derive(Clone, Debug)]
pub enum Piece {
    /// ACSL: a clause or a global annotation.
    Logic(String),
    /// Ghost C: a statement or a function.
    Ghost(String),
}

/// Of insertions at one offset, an opening brace comes first and a closing one last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Open,
    Code,
    Close,
}

/// The length past which a line for people is broken.
const WIDTH: usize = 100;
const ASSERT: &str = "assert";

pub struct Edits {
    layout: Layout,
    insertions: Vec<(Arc<str>, usize, Order, String)>,
    /// Where an `assert` gives way to what is inserted.
    admitted: Vec<(Arc<str>, usize)>,
}

impl Edits {
    pub fn new(layout: Layout) -> Self {
        Self { layout, insertions: Vec::new(), admitted: Vec::new() }
    }

    /// Before a statement of a function.
    pub fn statement(&mut self, function: &Entry, place: usize, piece: Piece) {
        let Some(statement) = function.body().statements.get(place) else { return };
        let site = &function.site;
        if let Some((open, close)) = statement.bare {
            for brace in [(open.offset, Order::Open, "{ "), (close.offset, Order::Close, " }")] {
                let brace = (site.file.clone(), brace.0, brace.1, brace.2.to_string());
                if !self.insertions.contains(&brace) {
                    self.insertions.push(brace);
                }
            }
        }
        let text = match (piece, statement.start.ghost) {
            (Piece::Logic(text), false) => format!("/*@ {text} */"),
            (Piece::Logic(text), true) => format!("/@ {text} @/"),
            (Piece::Ghost(text), false) => format!("/*@ ghost {text} */"),
            (Piece::Ghost(text), true) => text,
        };
        let inward = if statement.kind == StatementKind::End { "  " } else { "" };
        self.insert(site, statement.start.offset, inward, &text, "\n");
    }

    /// Just before a clause, a lemma or a ghost function, inside its annotation.
    pub fn beside(&mut self, site: &Site, text: &str) {
        self.insert(site, site.span.start, "", text, "\n");
    }

    /// Turns a clause or a lemma into an `admit`, under a comment if there is room for one.
    pub fn admit(&mut self, site: &Site, comment: &str) {
        let (file, start) = (site.file.clone(), site.span.start);
        let comment = self.margin(site, start).map(|margin| format!("{comment}{margin}"));
        let keyword = if site.text().starts_with(ASSERT) {
            self.admitted.push((file.clone(), start));
            "admit"
        } else {
            "admit "
        };
        self.insertions.push((file, start, Order::Code, comment.unwrap_or_default() + keyword));
    }

    /// Just after a clause, inside its annotation.
    pub fn after(&mut self, site: &Site, text: &str) {
        let text = match self.margin(site, site.span.start) {
            Some(margin) => format!("\n{margin}{}", indented(text, &margin)),
            None => format!(" {text}"),
        };
        self.insertions.push((site.file.clone(), site.span.end, Order::Code, text));
    }

    /// The first annotation of a loop. It belongs to the loop, so no block needs braces for it.
    pub fn on_loop(&mut self, function: &Entry, place: usize, text: &str) {
        let start = function.body().statements[place].start;
        let text = if start.ghost { format!("/@ {text} @/") } else { format!("/*@ {text} */") };
        self.insert(&function.site, start.offset, "", &text, "\n");
    }

    /// Before a function or a lemma, as near to it as the piece can stand.
    pub fn global(&mut self, before: &Entry, piece: Piece) {
        match (piece, before.kind) {
            (Piece::Ghost(text), Kind::Ghost) | (Piece::Logic(text), Kind::Lemma | Kind::Check) => {
                self.insert(&before.site, before.site.span.start, "", &text, "\n\n");
            }
            (piece, _) => self.outside(before, piece),
        }
    }

    /// In an annotation of its own, before the one that holds the entry.
    pub fn outside(&mut self, before: &Entry, piece: Piece) {
        let shifted = |text: &str, margin: &str| text.replace('\n', &format!("\n{margin}"));
        let text = match piece {
            Piece::Logic(text) => format!("/*@ {}\n*/", shifted(&text, "    ")),
            Piece::Ghost(text) => format!("/*@ ghost\n  {}\n*/", shifted(&text, "  ")),
        };
        self.insert(&before.site, before.outer, "", &text, "\n\n");
    }

    /// What starts a new line under `offset`, if the text there may have lines of its own.
    fn margin(&self, site: &Site, offset: usize) -> Option<String> {
        let line = line_before(site, offset);
        let is_margin = matches!(line.trim(), "" | "@" | "/*@" | "/@");
        (self.layout == Layout::Lines && is_margin)
            .then(|| line.replace("/*@", "   ").replace("/@", "  "))
    }

    fn insert(&mut self, site: &Site, offset: usize, inward: &str, text: &str, gap: &str) {
        let line = line_before(site, offset);
        let text = if let Some(margin) = self.margin(site, offset) {
            format!("{inward}{}{gap}{margin}", indented(text, &format!("{margin}{inward}")))
        } else {
            let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            let code = lines.map(|line| line.split("//").next().unwrap_or(line).trim_end());
            let space = if line.ends_with(|c: char| !c.is_whitespace()) { " " } else { "" };
            format!(
                "{space}{} ",
                code.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
            )
        };
        self.insertions.push((site.file.clone(), offset, Order::Code, text));
    }

    /// The files that change, as they are afterwards.
    pub fn finish(mut self, files: &Files) -> Files {
        self.insertions.sort_by(|a, b| (&a.0, a.1, a.2).cmp(&(&b.0, b.1, b.2)));
        let mut changed = Files::new();
        for group in self.insertions.chunk_by(|a, b| a.0 == b.0) {
            let Some((name, old)) = files.get_key_value(&group[0].0) else { continue };
            let (mut new, mut done) = (String::new(), 0);
            for (_, offset, _, text) in group {
                new += old.get(done..*offset).unwrap_or_default();
                new += text;
                done = *offset
                    + if self.admitted.contains(&(name.clone(), *offset)) {
                        ASSERT.len()
                    } else {
                        0
                    };
            }
            changed.insert(name.clone(), (new + old.get(done..).unwrap_or_default()).into());
        }
        changed
    }
}

fn line_before(site: &Site, offset: usize) -> &str {
    site.source.get(..offset).unwrap_or_default().rsplit('\n').next().unwrap_or_default()
}

/// The text within the width, with a margin before each line but the first.
fn indented(text: &str, margin: &str) -> String {
    let lines = text.lines().map(|line| wrap(line, WIDTH.saturating_sub(margin.len())));
    lines.collect::<Vec<_>>().join("\n").replace('\n', &format!("\n{margin}"))
}

/// Breaks a long formula after its binders and premises, or else after a comparison.
fn wrap(line: &str, width: usize) -> String {
    let indent = line.len() - line.trim_start().len() + 2;
    let (mut wrapped, mut rest, mut room) = (String::new(), line, width);
    while rest.len() > room && !line.contains("//") {
        let last = |marks: &[&str]| {
            let ends = marks
                .iter()
                .flat_map(|mark| rest.match_indices(mark).map(|(at, mark)| at + mark.len()));
            ends.filter(|&end| end <= room).max()
        };
        let Some(end) = last(&["; ", " ==> "]).or_else(|| last(&[" && ", " <= ", " == ", " >= "]))
        else {
            break;
        };
        wrapped += &format!("{}\n{:indent$}", rest[..end].trim_end(), "");
        (rest, room) = (&rest[end..], width.saturating_sub(indent));
    }
    wrapped + rest
}
