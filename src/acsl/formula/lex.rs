//! The tokens of a formula. Whatever could be more than a formula is refused here.

use super::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    Literal(&'a str),
    Symbol(&'static str),
    End,
}

/// Longest first.
const SYMBOLS: [&str; 41] = [
    "<==>", "<-->", "==>", "-->", "\\in", "<=", ">=", "==", "!=", "&&", "||", "^^", "<<", ">>",
    "->", "..", "<", ">", "+", "-", "*", "/", "%", "!", "~", "&", "|", "^", "?", ":", ";", ",",
    ".", "=", "(", ")", "[", "]", "{", "}", "\\let",
];

/// The signs that Frama-C prints, which users paste back.
const SIGNS: [(char, Token); 13] = [
    ('≤', Token::Symbol("<=")),
    ('≥', Token::Symbol(">=")),
    ('≡', Token::Symbol("==")),
    ('≢', Token::Symbol("!=")),
    ('≠', Token::Symbol("!=")),
    ('∧', Token::Symbol("&&")),
    ('∨', Token::Symbol("||")),
    ('¬', Token::Symbol("!")),
    ('⇒', Token::Symbol("==>")),
    ('∀', Token::Word("\\forall")),
    ('∃', Token::Word("\\exists")),
    ('ℤ', Token::Word("integer")),
    ('ℝ', Token::Word("real")),
];

/// Words that take something on trust, or that the preprocessor acts on.
const FORBIDDEN: [&str; 4] = ["axiom", "axiomatic", "admit", "_Pragma"];

const MAX_BYTES: usize = 1 << 16;

/// Each token with its offset. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Fault> {
    if text.len() > MAX_BYTES {
        return Err(Fault::new(format!("a formula is limited to {MAX_BYTES} bytes")));
    }
    let mut found = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let at = text.len() - rest.len();
        let (token, length) = next(rest).map_err(|message| Fault::at(at, message))?;
        found.push((at, token));
        rest = rest[length..].trim_start();
    }
    found.push((text.trim_end().len(), Token::End));
    Ok(found)
}

fn next(rest: &str) -> Result<(Token<'_>, usize), String> {
    let first = rest.chars().next().unwrap_or(' ');
    let second = rest.chars().nth(1).unwrap_or(' ');
    if ["/*", "*/", "//"].iter().any(|mark| rest.starts_with(mark)) {
        return Err("a formula cannot open or close a comment".into());
    }
    if rest.starts_with("++") || (rest.starts_with("--") && !rest.starts_with("-->")) {
        return Err("a formula has no side effects".into());
    }
    if first.is_ascii_alphabetic() || first == '_' || (first == '\\' && second.is_ascii_lowercase())
    {
        let end = rest[1..].find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let word = &rest[..end.map_or(rest.len(), |end| end + 1)];
        if FORBIDDEN.contains(&word) {
            return Err(format!("`{word}` cannot be part of a formula"));
        }
        let symbol = SYMBOLS.iter().find(|symbol| **symbol == word);
        return Ok((symbol.map_or(Token::Word(word), |symbol| Token::Symbol(symbol)), word.len()));
    }
    if first.is_ascii_digit() || (first == '.' && second.is_ascii_digit()) {
        let length = number(rest);
        return Ok((Token::Literal(&rest[..length]), length));
    }
    let character = match rest.as_bytes() {
        [b'\'', b'\\', b'0' | b'n' | b't' | b'r', b'\'', ..] => 4,
        [b'\'', c, b'\'', ..] if (b' '..=b'~').contains(c) && !b"\\'\"@".contains(c) => 3,
        _ => 0,
    };
    if character > 0 {
        return Ok((Token::Literal(&rest[..character]), character));
    }
    if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
        return Ok((Token::Symbol(symbol), symbol.len()));
    }
    match SIGNS.iter().find(|(sign, _)| *sign == first) {
        Some((_, token)) => Ok((*token, first.len_utf8())),
        None => Err(format!("`{}` cannot be part of a formula", first.escape_debug())),
    }
}

/// The length of a number. It stops before the `..` of a range.
fn number(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let exponents: &[u8] =
        if rest.starts_with("0x") || rest.starts_with("0X") { b"pP" } else { b"eE" };
    let belongs = |at: usize| match bytes[at] {
        b'.' => bytes.get(at + 1) != Some(&b'.'),
        b'+' | b'-' => exponents.contains(&bytes[at - 1]),
        byte => byte.is_ascii_alphanumeric(),
    };
    (1..bytes.len()).find(|&at| !belongs(at)).unwrap_or(bytes.len())
}
