//! Cuts C, ghost code and ACSL into tokens. It accepts any text: errors are Frama-C's to report.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// An identifier or keyword, with its backslash in ACSL.
    Word,
    Number,
    /// A string or a character.
    Literal,
    Punct,
    /// `/*@`, `//@` or, in ghost code, `/@`.
    Open,
    /// The end of an annotation; empty for `//@`.
    Close,
    /// A whole `#pragma` line.
    Pragma,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub class: Class,
    pub span: Range<usize>,
    /// Inside `/*@ ghost … */`, whose own delimiters give no tokens.
    pub ghost: bool,
}

/// A preprocessor's note that the line after it is `line` of `file`.
#[derive(Clone, Debug)]
pub struct Marker {
    pub offset: usize,
    pub file: String,
    pub line: usize,
}

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub markers: Vec<Marker>,
    /// Each `/*@ ghost … */`, delimiters included.
    pub ghosts: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    C,
    Ghost,
    Logic { ghost: bool },
}

const OPERATORS: [&str; 18] = [
    "<==>", "<-->", "==>", "-->", "...", "<=", ">=", "==", "!=", "&&", "||", "^^", "->", "..",
    "<<", ">>", "++", "--",
];

pub fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer { text, out: Lexed::default() };
    lexer.run(0..text.len(), Mode::C);
    lexer.out
}

struct Lexer<'a> {
    text: &'a str,
    out: Lexed,
}

impl Lexer<'_> {
    fn push(&mut self, class: Class, span: Range<usize>, mode: Mode) {
        let ghost = matches!(mode, Mode::Ghost | Mode::Logic { ghost: true });
        self.out.tokens.push(Token { class, span, ghost });
    }

    fn run(&mut self, range: Range<usize>, mode: Mode) {
        let mut at = range.start;
        while let Some(first) = self.text[at..range.end].chars().next() {
            let rest = &self.text[at..range.end];
            at += if first.is_whitespace() || (first == '@' && mode != Mode::C) {
                first.len_utf8()
            } else if rest.starts_with("\\\n") {
                2
            } else if first == '#' && self.starts_line(at) {
                self.directive(at, rest, mode)
            } else if let Some(length) = self.comment(at, rest, mode) {
                length
            } else {
                let (class, length) = measure(rest, first);
                self.push(class, at..at + length, mode);
                length
            };
        }
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    fn directive(&mut self, at: usize, rest: &str, mode: Mode) -> usize {
        let mut length = line_length(rest);
        // A comment that starts in a directive may run past its line.
        while let Some(open) =
            rest[..length].rfind("/*").filter(|&open| !rest[open..length].contains("*/"))
        {
            let quoted = rest[..open].matches('"').count() % 2 == 1 || rest[..open].contains("//");
            let Some(close) = rest[length..].find("*/").filter(|_| !quoted) else { break };
            length += close + line_length(&rest[length + close..]);
        }
        let body = rest[1..length].trim_start();
        let digits = body.find(|c: char| !c.is_ascii_digit()).unwrap_or(body.len());
        if let (Ok(line), Some(open), Some(close)) =
            (body[..digits].parse(), body.find('"'), body.rfind('"'))
        {
            let file = body.get(open + 1..close).unwrap_or_default().to_string();
            self.out.markers.push(Marker { offset: at + length + 1, file, line });
        } else if body.starts_with("pragma") && mode == Mode::C {
            self.push(Class::Pragma, at..at + length, mode);
        }
        length
    }

    /// Reads a comment or an annotation, if one starts here, and gives its length.
    fn comment(&mut self, at: usize, rest: &str, mode: Mode) -> Option<usize> {
        let block = |open: usize, close: &str| match rest[open..].find(close) {
            Some(inner) => (open + inner, open + inner + 2),
            None => (rest.len(), rest.len()),
        };
        let (open, (inner, length)) = if rest.starts_with("//") {
            (3, (line_length(rest), line_length(rest)))
        } else if rest.starts_with("/*") && mode == Mode::C {
            (3, block(2, "*/"))
        } else if rest.starts_with("/@") && mode == Mode::Ghost {
            (2, block(2, "@/"))
        } else {
            return None;
        };
        let is_annotation = !matches!(mode, Mode::Logic { .. })
            && inner >= open
            && rest.as_bytes()[open - 1] == b'@'
            // Doxygen's groups are comments.
            && !rest[open..].starts_with(['{', '}']);
        if !is_annotation {
            return Some(length);
        }
        let logic = Mode::Logic { ghost: mode == Mode::Ghost };
        let body = &rest[open..inner];
        let word = body.trim_start_matches(|c: char| c.is_whitespace() || c == '@');
        let after = word.strip_prefix("ghost").filter(|after| !after.starts_with(is_word));
        if let Some(after) = after.filter(|_| mode == Mode::C) {
            self.out.ghosts.push(at..at + length);
            self.run(at + inner - after.len()..at + inner, Mode::Ghost);
        } else {
            self.push(Class::Open, at..at + open, logic);
            self.run(at + open..at + inner, logic);
            self.push(Class::Close, at + inner..at + length, logic);
        }
        Some(length)
    }
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

/// Up to the newline that ends the line, past any that are escaped.
fn line_length(rest: &str) -> usize {
    let mut ends = rest.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !rest[..at].ends_with('\\')).unwrap_or(rest.len())
}

fn measure(rest: &str, first: char) -> (Class, usize) {
    let bytes = rest.as_bytes();
    let next = bytes.get(1).copied().unwrap_or(0);
    if first.is_ascii_digit() || (first == '.' && next.is_ascii_digit()) {
        let continues = |at: usize| match bytes[at] {
            b'.' => bytes.get(at + 1) != Some(&b'.'),
            b'+' | b'-' => matches!(bytes[at - 1], b'e' | b'E' | b'p' | b'P'),
            other => other.is_ascii_alphanumeric(),
        };
        (Class::Number, (1..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len()))
    } else if is_word(first) || (first == '\\' && next.is_ascii_alphabetic()) {
        (Class::Word, rest[1..].find(|c| !is_word(c)).map_or(rest.len(), |at| at + 1))
    } else if first == '"' || first == '\'' {
        let mut at = 1;
        while at < bytes.len() && bytes[at] != bytes[0] && bytes[at] != b'\n' {
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        match bytes.get(at) {
            Some(&close) if close == bytes[0] => (Class::Literal, at + 1),
            _ => (Class::Punct, 1),
        }
    } else {
        let operator = OPERATORS.iter().find(|operator| rest.starts_with(**operator));
        (Class::Punct, operator.map_or(first.len_utf8(), |operator| operator.len()))
    }
}
