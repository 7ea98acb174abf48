//! One file, raw or preprocessed, as a list of top-level items with their places in the text.

use std::ops::Range;
use std::sync::Arc;

use super::clause::Clause;
use super::lexer::{self, Class, Marker, Token};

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
    markers: Vec<Marker>,
    lines: Vec<usize>,
}

pub struct Item {
    /// With the contract, for a function.
    pub tokens: Tokens,
    /// The names that it may declare.
    pub names: Vec<String>,
    pub what: What,
}

pub enum What {
    Function(Function),
    /// C types and variables.
    Declaration,
    Logic(Logic),
    /// A pragma, or an annotation that is not known; it may bear on anything.
    Other,
}

/// A prototype or a definition.
pub struct Function {
    pub name: String,
    pub ghost: bool,
    pub prototype: Tokens,
    pub parameters: Vec<Parameter>,
    /// The result's type is `void`.
    pub void: bool,
    /// From `{` to `}`, both included.
    pub body: Option<Tokens>,
    /// Those of the contract, then those in the body.
    pub clauses: Vec<Clause>,
    pub loops: Vec<Loop>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Empty if it has none.
    pub name: String,
    /// The declaration without the name, such as `const int *`.
    pub sort: String,
}

pub struct Loop {
    /// From its annotation, if any, to the end of its body.
    pub tokens: Tokens,
    /// What stands between the parentheses of a `for` or `while`.
    pub header: Tokens,
    pub ghost: bool,
    /// It has a variant over the integers.
    pub variant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicKind {
    Lemma,
    /// `check lemma`: proved, and never used.
    CheckLemma,
    AdmitLemma,
    Axiom,
    /// A logic function, predicate or inductive predicate, with or without a definition.
    Symbol,
    Type,
    /// A global or type invariant, which WP skips.
    Invariant,
}

pub struct Logic {
    pub kind: LogicKind,
    pub name: String,
    /// With their braces, or empty.
    pub labels: Tokens,
    pub parameters: Vec<Parameter>,
    /// The statement or the definition, without its `;`. Empty when there is none.
    pub formula: Tokens,
    /// The whole comment that holds it.
    pub annotation: Span,
    /// The token that closes the axiomatic block that holds it.
    pub axiomatic: Option<usize>,
}

impl Outline {
    pub fn scan(name: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        let text: Arc<str> = text.into();
        let lexer::Lexed { tokens, markers, ghosts } = lexer::lex(&text);
        let lines = text.match_indices('\n').map(|(at, _)| at).collect();
        let mut outline = Self {
            name: name.into(),
            text,
            tokens,
            items: Vec::new(),
            ghosts,
            unread: None,
            markers,
            lines,
        };
        (outline.items, outline.unread) = super::items::scan(&outline);
        outline
    }

    /// The text of a token; empty past the end.
    pub fn word(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &self.text[token.span.clone()])
    }

    pub fn is(&self, at: usize, class: Class) -> bool {
        self.tokens.get(at).is_some_and(|token| token.class == class)
    }

    /// The offset at which a token starts; the text's length past the end.
    pub fn start(&self, at: usize) -> usize {
        self.tokens.get(at).map_or(self.text.len(), |token| token.span.start)
    }

    pub fn span(&self, tokens: &Tokens) -> Span {
        let start = self.start(tokens.start);
        let last = self.tokens.get(tokens.clone()).and_then(<[Token]>::last);
        start..last.map_or(start, |token| token.span.end)
    }

    /// The text as it is written.
    pub fn source(&self, tokens: &Tokens) -> &str {
        &self.text[self.span(tokens)]
    }

    /// The text on one line, without comments.
    pub fn flat(&self, tokens: &Tokens) -> String {
        let mut text = String::new();
        for at in tokens.clone().take_while(|&at| at < self.tokens.len()) {
            if at > tokens.start && self.tokens[at - 1].span.end < self.tokens[at].span.start {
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

    /// The file and the line of an offset, by the preprocessor's markers if there are any.
    pub fn locate(&self, offset: usize) -> (&str, usize) {
        let row = |offset| self.lines.partition_point(|&newline| newline < offset);
        match self.markers[..self.markers.partition_point(|marker| marker.offset <= offset)].last()
        {
            Some(marker) => {
                (&marker.file, marker.line.saturating_add(row(offset) - row(marker.offset)))
            }
            None => (&self.name, row(offset) + 1),
        }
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
                    "(" | "[" | "{" => depth += 1,
                    ")" | "]" | "}" => depth = depth.saturating_sub(1),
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
        let inside = open + 1..self.skip(open) - 1;
        let mut start = inside.start;
        let ends = self.level(&inside).filter(|&at| self.word(at) == ",").chain([inside.end]);
        let parts = ends.map(|end| std::mem::replace(&mut start, end + 1)..end);
        parts.filter(|part| !part.is_empty()).collect()
    }
}
