//! The statements of a function, in order. Each is also a place: a step can go just before it.

mod lex;
mod simple;

use std::collections::HashMap;
use std::ops::Range;

use crate::syntax::term::{Term, Variable, is_identifier};
use crate::syntax::{Outline, Tokens};
pub use lex::Edge;
use lex::{Token, tokens};
pub use simple::Effect;
use simple::{expression, spell, split};

/// Blocks nested deeper than this are read as one statement.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Simple,
    /// An annotation that stands alone, such as an assertion.
    Note,
    Return(Option<Term>),
    /// `break`, `continue` or `goto`.
    Jump,
    /// A block, an `if` or a `switch`.
    Branch,
    Loop,
    /// The end of a block.
    End,
}

#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub kind: Kind,
    /// Names the place before it in a way that survives edits elsewhere.
    pub key: String,
    pub start: Edge,
    /// Its own text with its annotations, but without the statements inside it.
    pub head: Range<usize>,
    pub declared: Vec<Variable>,
    /// For a loop, those that precede it.
    pub effects: Vec<Effect>,
    /// What a `for` loop does after each round.
    pub advance: Vec<Effect>,
    pub condition: Option<Term>,
    pub parent: Option<usize>,
    /// The index of the last statement inside it, or its own.
    pub last: usize,
    /// The index of the [`Kind::End`] of its block.
    pub block_end: usize,
    /// The ends of its block, if that has no braces and needs them to hold more.
    pub bare: Option<(Edge, Edge)>,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub statements: Vec<Statement>,
}

impl Body {
    /// `range` runs from one brace to the other.
    pub fn read(outline: &Outline, range: Tokens) -> Self {
        let mut reader = Reader { tokens: tokens(outline, range), next: 0, statements: Vec::new() };
        reader.block(None, 0);
        let mut statements = reader.statements;
        let mut seen: HashMap<String, usize> = HashMap::new();
        for statement in &mut statements {
            let count =
                seen.entry(statement.key.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count > 1 {
                statement.key += &format!(" (no. {count})");
            }
        }
        Self { statements }
    }

    /// The statements that every path to `place` has passed or is inside of.
    pub fn above(&self, place: usize) -> impl Iterator<Item = (usize, &Statement)> {
        self.statements.iter().enumerate().take(place).filter(move |(_, s)| place <= s.block_end)
    }

    /// The local variables that can be named at `place`, innermost last.
    pub fn locals(&self, place: usize) -> impl Iterator<Item = &Variable> {
        let visible = move |s: &&Statement| s.kind != Kind::Loop || place <= s.last;
        self.above(place).map(|(_, s)| s).filter(visible).flat_map(|s| &s.declared)
    }

    /// The innermost statement whose own text holds `offset`.
    pub fn at(&self, offset: usize) -> Option<usize> {
        self.statements.iter().rposition(|statement| statement.head.contains(&offset))
    }

    /// The places of the loops, in the order of the text.
    pub fn loops(&self) -> Vec<usize> {
        (0..self.statements.len()).filter(|&at| self.statements[at].kind == Kind::Loop).collect()
    }

    /// The places from which the function returns.
    pub fn exits(&self) -> Vec<usize> {
        let returns = |at: &usize| matches!(self.statements[*at].kind, Kind::Return(_));
        let mut exits: Vec<usize> = (0..self.statements.len()).filter(returns).collect();
        let end = self.statements.len().checked_sub(1);
        let has_value = |&at: &usize| self.statements[at].kind != Kind::Return(None);
        if !exits.iter().any(|at| has_value(at) || Some(at + 1) == end) {
            exits.extend(end);
        }
        exits
    }

    /// What these statements assign to.
    pub fn assigned(&self, statements: Range<usize>) -> impl Iterator<Item = &Term> {
        let statements = self.statements.get(statements).unwrap_or_default().iter();
        statements
            .flat_map(|s| s.effects.iter().chain(&s.advance))
            .filter_map(|effect| effect.target.as_ref())
    }
}

/// The variables declared in a stretch of C outside any function, or in a structure.
pub fn declarations(outline: &Outline, range: Tokens) -> Vec<Variable> {
    let mut tokens = tokens(outline, range);
    tokens.retain(|token| !token.is_annotation);
    let declares = |part: &&[Token]| part.first().is_some_and(|first| first.text != "typedef");
    split(&tokens, ";").into_iter().filter(declares).flat_map(|part| simple::read(part).0).collect()
}

struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    statements: Vec<Statement>,
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.next + ahead).map_or("", |token| token.text)
    }

    fn before_next(&self) -> Edge {
        self.tokens.get(self.next).map_or(self.after_last(), |token| token.before)
    }

    fn after_last(&self) -> Edge {
        let last = self.tokens.get(..self.next).unwrap_or(&self.tokens).last();
        last.map(|token| token.after).unwrap_or_default()
    }

    /// Takes the tokens up to `mark` outside brackets, or up to the end of the block.
    fn until(&mut self, mark: &str) -> Vec<Token<'a>> {
        let (first, mut depth) = (self.next, 0_usize);
        while let Some(token) = self.tokens.get(self.next) {
            match token.text {
                text if depth == 0 && (text == mark || text == "}") => break,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.next += 1;
        }
        let taken = self.tokens.get(first..self.next).unwrap_or_default().to_vec();
        self.next += usize::from(self.peek(0) == mark);
        taken
    }

    fn block(&mut self, parent: Option<usize>, depth: usize) {
        let (first, open) = (self.statements.len(), self.before_next());
        let braced = self.peek(0) == "{";
        self.next += usize::from(braced);
        while !matches!(self.peek(0), "}" | "") {
            let at = self.statements.len();
            self.statement(parent, depth);
            if !braced && self.statements[at].kind != Kind::Note {
                break;
            }
        }
        let start = if braced { self.before_next() } else { self.after_last() };
        self.next += usize::from(braced);
        let block_end = self.statements.len();
        let key = match parent {
            Some(parent) => self.statements[parent].key.replacen("before", "end of", 1),
            None => "end".into(),
        };
        self.statements.push(Statement {
            kind: Kind::End,
            key,
            start,
            parent,
            last: block_end,
            ..Statement::default()
        });
        for statement in self.statements[first..].iter_mut().filter(|s| s.parent == parent) {
            statement.block_end = block_end;
            statement.bare = (!braced).then_some((open, start));
        }
    }

    fn skip_labels(&mut self) {
        while self.peek(0) == "case" || (is_identifier(self.peek(0)) && self.peek(1) == ":") {
            self.until(":");
        }
    }

    fn statement(&mut self, parent: Option<usize>, depth: usize) {
        self.skip_labels();
        let (at, start) = (self.statements.len(), self.before_next());
        let mut statement = Statement { start, parent, last: at, ..Statement::default() };
        while let Some(token) = self.tokens.get(self.next).filter(|token| token.is_annotation) {
            self.next += 1;
            let words: Vec<&str> = token
                .text
                .split(|c: char| c.is_whitespace() || "@/*".contains(c))
                .filter(|word| !word.is_empty())
                .collect();
            let binds = |word: &&str| ["loop", "requires", "ensures", "assigns"].contains(word);
            if !words.iter().any(binds) {
                let name = words.iter().take(2).copied().collect::<Vec<_>>().join(" ");
                let (key, head) = (
                    format!("before {}", name.trim_end_matches(':')),
                    start.offset..token.span.end,
                );
                self.statements.push(Statement { kind: Kind::Note, key, head, ..statement });
                return;
            }
        }
        let (first, word) = (self.next, self.peek(0));
        let compound =
            depth < MAX_DEPTH && matches!(word, "{" | "if" | "switch" | "for" | "while" | "do");
        if compound {
            self.header(word, &mut statement);
        } else {
            self.simple(&mut statement);
        }
        let text = spell(self.tokens.get(first..self.next).unwrap_or_default());
        statement.key = format!(
            "before {}",
            if text.is_empty() { "a block" } else { text.trim_end_matches(';') }
        );
        statement.head = start.offset..self.after_last().offset;
        self.statements.push(statement);
        if compound {
            self.block(Some(at), depth + 1);
            if word == "if" && self.peek(0) == "else" {
                self.next += 1;
                self.block(Some(at), depth + 1);
            } else if word == "do" {
                self.until(";");
            }
            self.statements[at].last = self.statements.len() - 1;
        }
    }

    fn header(&mut self, word: &str, statement: &mut Statement) {
        statement.kind =
            if matches!(word, "for" | "while" | "do") { Kind::Loop } else { Kind::Branch };
        self.next += usize::from(word != "{");
        if matches!(word, "{" | "do") || self.peek(0) != "(" {
            return;
        }
        self.next += 1;
        match split(&self.until(")"), ";").as_slice() {
            [first, condition, advance] => {
                (statement.declared, statement.effects) = simple::read(first);
                statement.condition = expression(condition);
                statement.advance = simple::read(advance).1;
            }
            [condition] => statement.condition = expression(condition),
            _ => {}
        }
    }

    fn simple(&mut self, statement: &mut Statement) {
        let tokens = self.until(";");
        match tokens.split_first() {
            Some((first, [])) if first.text == "return" => statement.kind = Kind::Return(None),
            Some((first, value)) if first.text == "return" => {
                statement.kind =
                    Kind::Return(Some(expression(value).unwrap_or(Term::name("\\result"))));
            }
            Some((first, _)) if matches!(first.text, "break" | "continue" | "goto") => {
                statement.kind = Kind::Jump
            }
            _ => (statement.declared, statement.effects) = simple::read(&tokens),
        }
    }
}

impl Statement {
    /// The expressions that it evaluates.
    pub fn expressions(&self) -> impl Iterator<Item = &Term> {
        let returned = match &self.kind {
            Kind::Return(value) => value.as_ref(),
            _ => None,
        };
        let effects =
            self.effects.iter().flat_map(|effect| effect.value.iter().chain(&effect.target));
        effects.chain(&self.condition).chain(returned)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Term> {
        self.expressions().flat_map(Term::subterms).filter(|term| term.callee().is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = r#"{
      double a[2], *p = 0; puts("}");
      /*@ loop invariant 0 <= i; */
      for (int i = 0; i < n; i++)
        if (i) s += a[i]; else return 1;
      /*@ ghost int g = 1;
          lemma(g); */
      done: //@ assert fine: s > 0;
      return 1;
    }"#;

    fn read(text: &str) -> Body {
        let outline = crate::syntax::scan("a.c", text);
        Body::read(&outline, 0..outline.tokens.len())
    }

    #[test]
    fn places_have_lasting_names_and_their_own_scope() {
        let body = read(TEXT);
        let place = |key: &str| body.statements.iter().position(|s| s.key == key).unwrap();
        let locals = |key| body.locals(place(key)).map(|v| v.to_string()).collect::<Vec<_>>();
        assert_eq!(locals("before s += a[i]"), ["double[2] a", "double *p", "int i"]);
        assert_eq!(locals("before assert fine"), ["double[2] a", "double *p", "int g"]);
        assert_eq!(body.exits(), [place("before return 1"), place("before return 1 (no. 2)")]);
        let start = |key| body.statements[place(key)].start;
        assert!(start("before lemma(g)").ghost && !start("before int g = 1").ghost);
        assert!(TEXT[start("before for (int i = 0; i < n; i++)").offset..].starts_with("/*@ loop"));
        assert!(body.statements[place("end of for (int i = 0; i < n; i++)")].bare.is_some());
        let sum = &body.statements[place("before s += a[i]")].effects[0];
        assert_eq!(sum.value.as_ref().unwrap().to_string(), "s + a[i]");
    }

    #[test]
    fn any_cut_of_a_body_is_read_without_a_panic() {
        for end in 0..TEXT.len() {
            for start in [0, end / 2] {
                assert!(!read(&TEXT[start..end]).statements.is_empty());
            }
        }
        let deep = "{".repeat(5_000);
        assert!(read(&deep).statements.len() < 300);
    }
}
