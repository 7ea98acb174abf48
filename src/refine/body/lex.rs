//! The scanner's tokens as a reader of statements wants them: ghost code is code, and any other
//! annotation is one token.

use std::ops::Range;

use crate::syntax::{Class, Outline, Tokens};

/// A place between tokens, and whether it is inside a ghost annotation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edge {
    pub offset: usize,
    pub ghost: bool,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
    pub is_annotation: bool,
    /// The first and last tokens of a ghost annotation reach outside it.
    pub before: Edge,
    pub after: Edge,
}

pub fn tokens(outline: &Outline, range: Tokens) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut at = range.start;
    while let Some(token) = outline.tokens.get(at).filter(|_| at < range.end) {
        let is_annotation = token.class == Class::Open;
        let next = if is_annotation { outline.skip(at) } else { at + 1 };
        let span = outline.span(&(at..next));
        let holder = outline.ghosts.iter().find(|ghost| token.ghost && ghost.contains(&span.start));
        let mut edges = [span.start, span.end].map(|offset| Edge { offset, ghost: token.ghost });
        if let Some(holder) = holder {
            if at == 0 || outline.start(at - 1) < holder.start {
                edges[0] = Edge { offset: holder.start, ghost: false };
            }
            if outline.start(next) >= holder.end {
                // What follows a `//@ ghost` must stand on the next line.
                let line = usize::from(outline.text[holder.start..].starts_with("//"));
                edges[1] =
                    Edge { offset: (holder.end + line).min(outline.text.len()), ghost: false };
            }
        }
        if token.class != Class::Pragma {
            let [before, after] = edges;
            found.push(Token {
                text: &outline.text[span.clone()],
                span,
                is_annotation,
                before,
                after,
            });
        }
        at = next;
    }
    found
}
