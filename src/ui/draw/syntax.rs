//! Colours C and ACSL.

use std::sync::LazyLock;

use ratatui::style::{Color, Style};
use ratatui::text::Line;
use regex::Regex;

use super::look::{DIM, Lines, PLAIN, span};

const CLAUSES: &str = "requires ensures assigns assumes behavior complete disjoint behaviors \
    terminates decreases loop invariant variant assert check admit lemma axiom axiomatic predicate \
    logic inductive reads ghost allocates frees exits type \
    if else for while do return switch case default break continue goto sizeof";
const TYPES: &str = "real integer boolean void char short int long float double signed unsigned \
    const static extern inline struct union enum typedef size_t";

/// Each has a `;` of its own, which does not end the clause.
const BINDERS: [&str; 3] = ["\\forall", "\\exists", "\\let"];

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"/\*@|//@|/\*|//.*|"(?:[^"\\]|\\.)*"|[\\#]?[A-Za-z_][A-Za-z0-9_]*|[0-9][0-9A-Za-z.]*|<?==>|&&|\|\|"#;
    Regex::new(pattern).expect("the pattern is a constant")
});

/// Colours one line after another.
#[derive(Default)]
pub struct Painter {
    in_comment: bool,
}

impl Painter {
    /// For the lines that follow `text`.
    pub fn after(text: &str) -> Self {
        let last = text.rfind("/*").map(|at| &text[at + 2..]);
        Self { in_comment: last.is_some_and(|rest| !rest.starts_with('@') && !rest.contains("*/")) }
    }

    pub fn paint(&mut self, mut rest: &str) -> Line<'static> {
        let mut line = Line::default();
        while !rest.is_empty() {
            let (length, style) = if self.in_comment {
                let end = rest.find("*/");
                self.in_comment = end.is_none();
                (end.map_or(rest.len(), |at| at + 2), DIM)
            } else {
                match TOKEN.find(rest) {
                    Some(token) if token.start() == 0 => {
                        self.in_comment = token.as_str() == "/*";
                        (token.end(), style_of(token.as_str()))
                    }
                    token => (token.map_or(rest.len(), |token| token.start()), PLAIN),
                }
            };
            line.push_span(span(&rest[..length], style));
            rest = &rest[length..];
        }
        line
    }
}

fn style_of(token: &str) -> Style {
    let among = |words: &str| words.split(' ').any(|word| word == token);
    match token.as_bytes() {
        b"/*@" | b"//@" => PLAIN,
        [b'/', ..] => DIM,
        [b'\\' | b'#' | b'<' | b'=' | b'&' | b'|', ..] => PLAIN.fg(Color::Cyan),
        [b'0'..=b'9' | b'"', ..] => PLAIN.fg(Color::Yellow),
        _ if among(CLAUSES) => PLAIN.fg(Color::Magenta).bold(),
        _ if among(TYPES) => PLAIN.fg(Color::LightBlue),
        _ => PLAIN,
    }
}

/// A statement cut from a file: its later lines lose the indentation that they had there.
pub fn statement(text: &str) -> Lines {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = text.lines().skip(1).filter(|line| !line.trim().is_empty());
    let common = later.map(indent).min().unwrap_or(0);
    let first = text.lines().next().unwrap_or_default();
    let binders: usize = BINDERS.iter().map(|binder| first.matches(binder).count()).sum();
    let continues = first.matches(';').count() <= binders;
    let cut = common.saturating_sub(if continues { 2 } else { 0 });
    let mut painter = Painter::default();
    text.lines().map(|line| painter.paint(&line[indent(line).min(cut)..])).collect()
}
