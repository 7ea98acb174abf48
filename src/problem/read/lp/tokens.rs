//! The words of a CPLEX LP file, one at a time.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Section {
    Objective {
        maximize: bool,
    },
    Constraints,
    Bounds,
    /// Variables of a kind that is not supported.
    Discrete(&'static str),
    Unsupported,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Section(Section),
    Name,
    /// A name with its colon.
    Label,
    Number,
    Sign {
        negative: bool,
    },
    Relation(Ordering),
    Other,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
}

const KEYWORDS: [(&[&str], Section); 9] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective { maximize: false }),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective { maximize: true }),
    (&["subject to", "such that", "st", "s.t.", "st."], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (
        &["general", "generals", "gen", "integer", "integers", "int"],
        Section::Discrete("an integer"),
    ),
    (&["binary", "binaries", "bin"], Section::Discrete("binary, a kind of integer")),
    (&["semi-continuous", "semis", "semi"], Section::Discrete("semi-continuous")),
    (&["sos", "lazy constraints", "user cuts", "general constraints"], Section::Unsupported),
    (&["end"], Section::End),
];
const RELATIONS: [(&str, Ordering); 10] = [
    ("<=", Ordering::Less),
    ("=<", Ordering::Less),
    (">=", Ordering::Greater),
    ("=>", Ordering::Greater),
    ("==", Ordering::Equal),
    ("<", Ordering::Less),
    (">", Ordering::Greater),
    ("≤", Ordering::Less),
    ("≥", Ordering::Greater),
    ("=", Ordering::Equal),
];

#[derive(Clone)]
pub struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    starts_line: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, starts_line: true }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        let breaks = taken.matches('\n').count();
        (self.rest, self.line) = (rest, self.line + breaks);
        self.starts_line |= breaks > 0;
        taken
    }

    /// Passes spaces and comments.
    fn skip(&mut self) {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let end = match self.rest.as_bytes() {
                [b'\\', ..] => self.rest.find('\n'),
                [b'/', b'*', ..] => self.rest.find("*/").map(|at| at + 2),
                _ => return,
            };
            self.advance(end.unwrap_or(self.rest.len()));
        }
    }

    pub fn next(&mut self) -> Token<'a> {
        let last = self.line;
        self.skip();
        let (kind, length) = self.classify();
        let line = if kind == Kind::EndOfFile { last } else { self.line };
        let text = self.advance(length).trim_end_matches([':', ' ', '\t']);
        self.starts_line = false;
        Token { kind, text, line }
    }

    fn classify(&self) -> (Kind, usize) {
        let rest = self.rest;
        let Some(first) = rest.chars().next() else { return (Kind::EndOfFile, 0) };
        if let Some(section) = keyword(rest).filter(|_| self.starts_line) {
            return section;
        }
        if let Some((text, order)) = RELATIONS.iter().find(|(text, _)| rest.starts_with(text)) {
            return (Kind::Relation(*order), text.len());
        }
        let name = name_length(rest);
        let colon = rest[name..].trim_start_matches([' ', '\t']).strip_prefix(':');
        match (first, colon) {
            (_, Some(after)) if name > 0 => (Kind::Label, rest.len() - after.len()),
            ('+' | '-' | '−', _) => (Kind::Sign { negative: first != '+' }, first.len_utf8()),
            ('0'..='9' | '.', _) => (Kind::Number, number_length(rest)),
            _ if name > 0 => (Kind::Name, name),
            _ => (Kind::Other, first.len_utf8()),
        }
    }
}

/// A keyword at the start of the text, unless what follows shows it to be a name.
fn keyword(text: &str) -> Option<(Kind, usize)> {
    let matches = |(words, section): (&str, Section)| {
        let mut rest = text;
        for word in words.split(' ') {
            rest = rest.trim_start_matches([' ', '\t']);
            rest = rest
                .get(..word.len())
                .filter(|start| start.eq_ignore_ascii_case(word))
                .map(|_| &rest[word.len()..])?;
        }
        let after = rest.trim_start_matches([' ', '\t']);
        if let Some(line) = after.strip_prefix(':') {
            let alone = line.trim_start_matches([' ', '\t']).starts_with('\n');
            let heading =
                alone && matches!(section, Section::Objective { .. } | Section::Constraints);
            return heading.then_some((Kind::Section(section), text.len() - line.len()));
        }
        let free = after.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("free"));
        let used = after.starts_with(['<', '>', '=']) || (free && name_length(after) == 4);
        let whole =
            rest.is_empty() || rest.starts_with(|next: char| next.is_whitespace() || next == '\\');
        (whole && !used).then_some((Kind::Section(section), text.len() - rest.len()))
    };
    let all =
        KEYWORDS.iter().flat_map(|(words, section)| words.iter().map(|word| (*word, *section)));
    all.filter_map(matches).max_by_key(|(_, length)| *length)
}

/// Some tools write indices in square brackets, which otherwise hold quadratic terms. GLPK allows
/// a semicolon within a name.
fn name_length(text: &str) -> usize {
    if text.starts_with(['[', ',', ';']) {
        return 0;
    }
    let mut depth = 0;
    for (place, c) in text.char_indices() {
        match c {
            '[' => depth += 1,
            ']' if depth == 0 => return place,
            ']' => depth -= 1,
            ';' if !text[place + 1..].starts_with(char::is_alphanumeric) => return place,
            _ if c.is_whitespace() || "+-−*^<>=≤≥:\\".contains(c) => return place,
            _ => {}
        }
    }
    text.len()
}

/// A comma or a slash between digits is taken in, to be read or refused as part of the number.
fn number_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 0);
    loop {
        at += match bytes[at..] {
            [b'0'..=b'9' | b'.', ..] => 1,
            [b',' | b'/' | b'e' | b'E', b'0'..=b'9', ..] => 2,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 3,
            _ => return at,
        };
    }
}
