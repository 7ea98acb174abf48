//! Formulas that a user types. Whatever could be more than a formula is refused here.

use super::parse::read;
use super::{Fault, Term};
use crate::syntax::{Class, Language, Outline};

/// Words that take something on trust, or that the preprocessor acts on.
const FORBIDDEN: [&str; 4] = ["axiom", "axiomatic", "admit", "_Pragma"];

const MAX_BYTES: usize = 1 << 16;

/// Parses one term or predicate. A `;` may end it.
pub fn parse(text: &str) -> Result<Term, Fault> {
    let outline = tokens(text)?;
    read(&outline, &(0..outline.tokens.len()))
}

pub(super) fn tokens(text: &str) -> Result<Outline, Fault> {
    if text.len() > MAX_BYTES {
        return Err(Fault::new(format!("a formula is limited to {MAX_BYTES} bytes")));
    }
    let outline = Outline::lex("", text, Language::Acsl);
    let mut end = 0;
    for at in 0..=outline.tokens.len() {
        let start = outline.start(at);
        // The lexer passes over comments, directives and `@`.
        let skipped = text[end..start].find(|c: char| !c.is_whitespace()).map(|gap| end + gap);
        let offset = skipped.unwrap_or(start);
        if ["/*", "*/", "//"].iter().any(|mark| text[offset..].starts_with(mark)) {
            return Err(Fault::at(offset, "a formula cannot open or close a comment"));
        } else if matches!(outline.word(at), "++" | "--") && skipped.is_none() {
            return Err(Fault::at(offset, "a formula has no side effects"));
        } else if FORBIDDEN.contains(&outline.word(at)) && skipped.is_none() {
            return Err(foreign(offset, outline.word(at)));
        } else if let Some(first) = text[offset..].chars().next()
            && (skipped.is_some() || !is_harmless(&outline, at))
        {
            return Err(foreign(offset, &first.escape_debug().to_string()));
        }
        end = outline.span(&(at..at + 1)).end;
    }
    Ok(outline)
}

fn foreign(offset: usize, text: &str) -> Fault {
    Fault::at(offset, format!("`{text}` cannot be part of a formula"))
}

fn is_harmless(outline: &Outline, at: usize) -> bool {
    let word = outline.word(at);
    match (outline.tokens[at].class, word.as_bytes()) {
        (Class::Literal, [b'\'', b'\\', b'0' | b'n' | b't' | b'r', b'\'']) => true,
        (Class::Literal, [b'\'', c, b'\'']) => (b' '..=b'~').contains(c) && !b"\"@".contains(c),
        (Class::Word, _) => !word.contains('$'),
        (Class::Number, _) => true,
        (Class::Punct, bytes) => bytes.iter().all(|c| b"<>=+-*/%!~&|^?:;,.()[]{}".contains(c)),
        _ => false,
    }
}
