//! One text, as the user wrote it or as Frama-C prints it, as a list of top-level items.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::item::Item;
use super::lexer::{self, Class, Language, Token};

/// A range of bytes in [`Outline::text`].
pub type Span = Range<usize>;
/// A range of [`Outline::tokens`].
pub type Tokens = Range<usize>;

pub struct Outline {
    pub name: String,
    pub text: Arc<str>,
    pub tokens: Vec<Token>,
    pub items: Vec<Item>,
    /// Each `/*@ ghost … */`, delimiters included.
    pub ghosts: Vec<Span>,
    /// Where the text has a body or a contract whose function could not be read.
    pub unread: Option<usize>,
    /// The names that its `typedef`s declare.
    pub types: HashSet<String>,
    /// The offset of each newline.
    lines: Vec<usize>,
}

impl Outline {
    /// Cuts a text into tokens, and finds no items in it.
    pub fn lex(name: impl Into<String>, text: impl Into<Arc<str>>, language: Language) -> Self {
        let text: Arc<str> = text.into();
        let lexer::Lexed { tokens, ghosts } = lexer::lex(&text, language);
        Self {
            name: name.into(),
            lines: text.match_indices('\n').map(|(at, _)| at).collect(),
            text,
            tokens,
            items: Vec::new(),
            ghosts,
            unread: None,
            types: HashSet::new(),
        }
    }

    /// The usual spelling of a token; empty past the end.
    pub fn word(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| token.word(&self.text))
    }

    pub fn is_ghost(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.ghost)
    }

    pub fn is(&self, at: usize, class: Class) -> bool {
        self.tokens.get(at).is_some_and(|token| token.class == class)
    }

    /// The offset at which a token starts; the text's length past the end.
    pub fn start(&self, at: usize) -> usize {
        self.tokens.get(at).map_or(self.text.len(), |token| token.span().start)
    }

    pub fn span(&self, tokens: &Tokens) -> Span {
        let start = self.start(tokens.start);
        let last = self.tokens.get(tokens.clone()).and_then(<[Token]>::last);
        start..last.map_or(start, |token| token.span().end)
    }

    /// The text as it is written.
    pub fn source(&self, tokens: &Tokens) -> &str {
        &self.text[self.span(tokens)]
    }

    /// The text on one line, without comments.
    pub fn flat(&self, tokens: &Tokens) -> String {
        let mut text = String::new();
        for at in tokens.clone().take_while(|&at| at < self.tokens.len()) {
            if at > tokens.start && self.tokens[at - 1].span().end < self.start(at) {
                text.push(' ');
            }
            text.push_str(self.word(at));
        }
        text
    }

    /// The identifiers and keywords in a range, with their positions.
    pub fn words<'a>(
        &'a self,
        tokens: &Tokens,
    ) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        tokens.clone().filter(|&at| self.is(at, Class::Word)).map(|at| (at, self.word(at)))
    }

    /// The line of a token, counted from 1.
    pub fn line(&self, at: usize) -> usize {
        self.line_of(self.start(at))
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|&newline| newline < offset) + 1
    }

    /// One of the words occurs in a range.
    pub fn has_word(&self, tokens: &Tokens, words: &[&str]) -> bool {
        tokens.clone().any(|at| words.contains(&self.word(at)))
    }

    /// The position after a token, or after the whole bracket or annotation that it opens.
    pub fn skip(&self, at: usize) -> usize {
        let mut depth = 0usize;
        let mut next = at;
        while next < self.tokens.len() {
            if self.is(next, Class::Open) {
                // Brackets in a broken annotation must not swallow the code after it.
                next =
                    (next..self.tokens.len()).find(|&at| self.is(at, Class::Close)).unwrap_or(next);
            } else if self.is(next, Class::Close) && depth > 0 {
                return next;
            } else if self.is(next, Class::Punct) {
                match self.word(next) {
                    "(" | "[" | "{" | "[|" => depth += 1,
                    ")" | "]" | "}" | "|]" => depth = depth.saturating_sub(1),
                    _ => {}
                }
            }
            next += 1;
            if depth == 0 {
                break;
            }
        }
        next.max(at + 1)
    }

    /// The positions in a range that no bracket encloses, openers included.
    pub fn level(&self, tokens: &Tokens) -> impl Iterator<Item = usize> + use<'_> {
        let end = tokens.end;
        std::iter::successors(Some(tokens.start), |&at| Some(self.skip(at)))
            .take_while(move |&at| at < end)
    }

    /// Cuts the inside of a bracket at its commas.
    pub fn arguments(&self, open: usize) -> Vec<Tokens> {
        let mut parts = self.split(&self.inside(open), ",");
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// What the bracket or the annotation at `open` holds.
    pub fn inside(&self, open: usize) -> Tokens {
        open + 1..(self.skip(open) - 1).max(open + 1)
    }

    /// Cuts a range at each `mark` that no bracket encloses.
    pub fn split(&self, tokens: &Tokens, mark: &str) -> Vec<Tokens> {
        let mut start = tokens.start;
        let ends = self.level(tokens).filter(|&at| self.word(at) == mark).chain([tokens.end]);
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect()
    }
}

/// A part of a text with some spans replaced. Insertions at one place keep their order, and an
/// edit inside a replaced span is dropped.
pub fn apply_edits(text: &str, part: Span, mut edits: Vec<(Span, String)>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, !span.is_empty(), std::cmp::Reverse(span.end)));
    let (mut out, mut copied) = (String::new(), part.start);
    for (span, new) in edits {
        if span.start >= copied && span.end <= part.end {
            out.push_str(&text[copied..span.start]);
            out.push_str(&new);
            copied = span.end;
        }
    }
    out + &text[copied..part.end]
}
