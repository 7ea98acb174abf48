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

#[derive(Clone, Copy, Debug)]
pub struct Token {
    start: u32,
    end: u32,
    pub class: Class,
    /// Inside `/*@ ghost … */`, whose own delimiters give no tokens.
    pub ghost: bool,
    /// Inside an annotation, where the language is ACSL.
    pub logic: bool,
    /// Its position in [`SPELLINGS`], if it is written in another way than the usual one.
    spelling: Option<u8>,
}

impl Token {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Its usual spelling, so that `<%` reads as `{` and `≤` as `<=`.
    pub fn word<'a>(&self, text: &'a str) -> &'a str {
        self.spelling.map_or_else(|| &text[self.span()], |index| SPELLINGS[usize::from(index)].1)
    }
}

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// Each `/*@ ghost … */`, delimiters included.
    pub ghosts: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    Ghost,
    Acsl,
    /// ACSL inside ghost code.
    GhostAcsl,
}

impl Language {
    fn is_logic(self) -> bool {
        matches!(self, Self::Acsl | Self::GhostAcsl)
    }
}

/// Longest first, as are the next two lists.
const ACSL_OPERATORS: [&str; 8] = ["<==>", "<-->", "==>", "-->", "^^", "..", "[|", "|]"];
const C_OPERATORS: [&str; 11] =
    ["<<=", ">>=", "...", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="];
const OPERATORS: [&str; 11] = ["<=", ">=", "==", "!=", "&&", "||", "->", "<<", ">>", "++", "--"];

/// C's digraphs, then the signs that ACSL allows and Frama-C prints.
const SPELLINGS: [(&str, &str); 21] = [
    ("<%", "{"),
    ("%>", "}"),
    ("<:", "["),
    (":>", "]"),
    ("≤", "<="),
    ("≥", ">="),
    ("≡", "=="),
    ("≢", "!="),
    ("≠", "!="),
    ("∧", "&&"),
    ("∨", "||"),
    ("⊻", "^^"),
    ("¬", "!"),
    ("⇒", "==>"),
    ("⇔", "<==>"),
    ("∈", "\\in"),
    ("∀", "\\forall"),
    ("∃", "\\exists"),
    ("ℤ", "integer"),
    ("ℝ", "real"),
    ("𝔹", "boolean"),
];

/// Offsets are kept in 32 bits, so text past 4 GiB gives no tokens.
pub fn lex(text: &str, language: Language) -> Lexed {
    let mut lexer = Lexer { text, out: Lexed::default() };
    if u32::try_from(text.len()).is_ok() {
        lexer.run(0..text.len(), language);
    }
    lexer.out.tokens.shrink_to_fit();
    lexer.out
}

struct Lexer<'a> {
    text: &'a str,
    out: Lexed,
}

impl Lexer<'_> {
    fn push(&mut self, class: Class, span: Range<usize>, language: Language, spelling: Option<u8>) {
        self.out.tokens.push(Token {
            start: span.start as u32,
            end: span.end as u32,
            class,
            ghost: matches!(language, Language::Ghost | Language::GhostAcsl),
            logic: language.is_logic(),
            spelling,
        });
    }

    fn run(&mut self, range: Range<usize>, language: Language) {
        let mut at = range.start;
        while let Some(first) = self.text[at..range.end].chars().next() {
            let rest = &self.text[at..range.end];
            at += if first.is_whitespace() || (first == '@' && language != Language::C) {
                first.len_utf8()
            } else if rest.starts_with("\\\n") {
                2
            } else if (first == '#' || rest.starts_with("%:")) && self.starts_line(at) {
                self.directive(at, rest, language)
            } else if let Some(length) = self.comment(at, rest, language) {
                length
            } else if let Some(index) = spelling(rest, first, language) {
                let (written, usual) = SPELLINGS[index];
                let is_word = usual.ends_with(|c: char| c.is_ascii_alphabetic());
                let class = if is_word { Class::Word } else { Class::Punct };
                self.push(class, at..at + written.len(), language, Some(index as u8));
                written.len()
            } else {
                let (class, length) = measure(rest, first, language);
                self.push(class, at..at + length, language, None);
                length
            };
        }
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    fn directive(&mut self, at: usize, rest: &str, language: Language) -> usize {
        let mut length = line_length(rest);
        // A comment that starts in a directive may run past its line.
        while let Some(open) =
            rest[..length].rfind("/*").filter(|&open| !rest[open..length].contains("*/"))
        {
            let quoted = rest[..open].matches('"').count() % 2 == 1 || rest[..open].contains("//");
            let Some(close) = rest[length..].find("*/").filter(|_| !quoted) else { break };
            length += close + line_length(&rest[length + close..]);
        }
        if rest[1..length].trim_start().starts_with("pragma") && language == Language::C {
            self.push(Class::Pragma, at..at + length, language, None);
        }
        length
    }

    /// Reads a comment or an annotation, if one starts here, and gives its length.
    fn comment(&mut self, at: usize, rest: &str, language: Language) -> Option<usize> {
        let (open, (inner, length)) = if rest.starts_with("//") {
            (3, (line_length(rest), line_length(rest)))
        } else if rest.starts_with("/*") && language == Language::C {
            (3, block_length(rest, "*/"))
        } else if rest.starts_with("/@") && language == Language::Ghost {
            (2, block_length(rest, "@/"))
        } else {
            return None;
        };
        let is_annotation = !language.is_logic()
            && inner >= open
            && rest.as_bytes()[open - 1] == b'@'
            // Doxygen's groups are comments.
            && !rest[open..].starts_with(['{', '}']);
        if !is_annotation {
            return Some(length);
        }
        let body = rest[open..inner].trim_start_matches(|c: char| c.is_whitespace() || c == '@');
        let after = body.strip_prefix("ghost").filter(|after| !after.starts_with(is_word));
        if let Some(after) = after.filter(|_| language == Language::C) {
            self.out.ghosts.push(at..at + length);
            self.run(at + inner - after.len()..at + inner, Language::Ghost);
        } else {
            let logic =
                if language == Language::Ghost { Language::GhostAcsl } else { Language::Acsl };
            self.push(Class::Open, at..at + open, logic, None);
            self.run(at + open..at + inner, logic);
            self.push(Class::Close, at + inner..at + length, logic, None);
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

/// The length of a comment without the mark that closes it, and with it.
fn block_length(rest: &str, close: &str) -> (usize, usize) {
    rest[2..].find(close).map_or((rest.len(), rest.len()), |inner| (inner + 2, inner + 4))
}

fn spelling(rest: &str, first: char, language: Language) -> Option<usize> {
    let may_be = if language.is_logic() { !first.is_ascii() } else { "<%:".contains(first) };
    may_be.then(|| SPELLINGS.iter().position(|(written, _)| rest.starts_with(written)))?
}

/// The class and the length of the token that starts the text.
fn measure(rest: &str, first: char, language: Language) -> (Class, usize) {
    let next = rest.as_bytes().get(1).copied().unwrap_or(0);
    if first.is_ascii_digit() || (first == '.' && next.is_ascii_digit()) {
        (Class::Number, number_length(rest.as_bytes()))
    } else if let Some(length) = literal_length(rest.as_bytes()) {
        (Class::Literal, length)
    } else if is_word(first) || (first == '\\' && next.is_ascii_alphabetic()) {
        (Class::Word, rest[1..].find(|c| !is_word(c)).map_or(rest.len(), |at| at + 1))
    } else if matches!(first, '(' | ')' | ',' | ';') {
        (Class::Punct, 1)
    } else {
        let own: &[&str] = if language.is_logic() { &ACSL_OPERATORS } else { &C_OPERATORS };
        let operator = own.iter().chain(&OPERATORS).find(|operator| rest.starts_with(**operator));
        (Class::Punct, operator.map_or(first.len_utf8(), |operator| operator.len()))
    }
}

/// A number stops before the `..` of a range, and `0xFE+1` is a sum.
fn number_length(bytes: &[u8]) -> usize {
    let exponents = if matches!(bytes, [b'0', b'x' | b'X', ..]) { b"pP" } else { b"eE" };
    let ends = |&at: &usize| match bytes[at] {
        b'.' => bytes.get(at + 1) == Some(&b'.'),
        b'+' | b'-' => !exponents.contains(&bytes[at - 1]),
        byte => !byte.is_ascii_alphanumeric(),
    };
    (1..bytes.len()).find(ends).unwrap_or(bytes.len())
}

/// The length of a string or a character, if one starts here and ends on its line.
fn literal_length(bytes: &[u8]) -> Option<usize> {
    let open = usize::from(bytes[0] == b'L');
    let quote = *bytes.get(open).filter(|&&quote| quote == b'"' || quote == b'\'')?;
    let mut at = open + 1;
    while *bytes.get(at).filter(|&&byte| byte != b'\n')? != quote {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}
