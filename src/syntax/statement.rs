//! The statements of a function, as a tree. Ghost code is code. Expressions stay ranges of tokens,
//! for [`super::term::read`].

use super::declaration::{self, is_attribute, is_keyword};
use super::item::Tokens;
use super::lexer::Class;
use super::outline::Outline;

/// What is nested deeper than this is read as one [`StatementKind::Unread`].
const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// All of it, with its `;` and the statements inside it.
    pub tokens: Tokens,
    pub kind: StatementKind,
}

/// Statements in braces, or the one that an `if` or a loop governs with its labels and annotations.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub tokens: Tokens,
    pub braced: bool,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// One comment of ACSL. That of a loop comes just before the loop.
    Annotation,
    /// `name:`. Like `case` and `default`, it is a statement of its own.
    Label,
    /// With its value.
    Case(Tokens),
    Default,
    /// Without its `;`.
    Declaration(Tokens),
    /// Without its `;`, and empty for a `;` alone.
    Expression(Tokens),
    Assembly,
    /// With the position of its label.
    Goto(usize),
    Break,
    Continue,
    Return(Tokens),
    Block(Block),
    If {
        condition: Tokens,
        then: Block,
        otherwise: Option<Block>,
    },
    Switch {
        subject: Tokens,
        body: Block,
    },
    Loop(Box<LoopParts>),
    Unread,
}

/// A `while`, a `for` or a `do`. Frama-C prints only the first.
#[derive(Clone, Debug, PartialEq)]
pub struct LoopParts {
    /// A declaration or an expression, before the first round of a `for`.
    pub start: Option<Statement>,
    pub condition: Tokens,
    pub step: Tokens,
    /// It is a `do`.
    pub tests_last: bool,
    pub body: Block,
}

impl Statement {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let blocks = match &self.kind {
            StatementKind::Block(body) | StatementKind::Switch { body, .. } => [Some(body), None],
            StatementKind::If { then, otherwise, .. } => [Some(then), otherwise.as_ref()],
            StatementKind::Loop(parts) => [Some(&parts.body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    /// What it evaluates, without the statements inside it. Of a loop that is its condition.
    pub fn expressions(&self, outline: &Outline) -> Vec<Tokens> {
        let mut found = match &self.kind {
            StatementKind::Expression(tokens)
            | StatementKind::Return(tokens)
            | StatementKind::If { condition: tokens, .. }
            | StatementKind::Switch { subject: tokens, .. } => vec![tokens.clone()],
            StatementKind::Loop(parts) => vec![parts.condition.clone()],
            StatementKind::Declaration(tokens) => {
                let declarators = declaration::read(outline, tokens).declarators;
                declarators.into_iter().map(|own| own.initialiser).collect()
            }
            _ => Vec::new(),
        };
        found.retain(|tokens| !tokens.is_empty());
        found
    }

    /// Its tokens up to the first statement inside it.
    pub fn head(&self) -> Tokens {
        self.tokens.start..self.blocks().next().map_or(self.tokens.end, |block| block.tokens.start)
    }
}

impl Block {
    /// Its statements at any depth, in the order of the text.
    pub fn all(&self) -> Vec<&Statement> {
        let mut found = Vec::new();
        let mut stack: Vec<&Statement> = self.statements.iter().rev().collect();
        while let Some(statement) = stack.pop() {
            found.push(statement);
            let inner: Vec<&Statement> = statement.blocks().flat_map(|b| &b.statements).collect();
            stack.extend(inner.into_iter().rev());
        }
        found
    }
}

/// Reads a function's body, which runs from one brace to the other.
pub fn block(outline: &Outline, tokens: &Tokens) -> Block {
    Parser { outline, at: tokens.start, end: tokens.end.min(outline.tokens.len()), depth: 0 }
        .block()
}

struct Parser<'a> {
    outline: &'a Outline,
    at: usize,
    end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> &'a str {
        if self.at + ahead < self.end { self.outline.word(self.at + ahead) } else { "" }
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.peek(0) == word;
        self.at += usize::from(found);
        found
    }

    fn block(&mut self) -> Block {
        let start = self.at;
        let braced = self.eat("{");
        let mut statements = Vec::new();
        self.depth += 1;
        while self.at < self.end && self.peek(0) != "}" {
            if self.outline.is(self.at, Class::Pragma) {
                self.at += 1;
                continue;
            }
            let first = self.at;
            let kind = self.statement();
            self.at = self.at.max(first + 1).min(self.end);
            use StatementKind::{Annotation, Case, Default, Label};
            let is_prefix = matches!(kind, Annotation | Label | Case(_) | Default);
            statements.push(Statement { tokens: first..self.at, kind });
            if !braced && !is_prefix {
                break;
            }
        }
        self.depth -= 1;
        if braced {
            self.eat("}");
        }
        Block { tokens: start..self.at, braced, statements }
    }

    /// Takes the tokens up to `mark` outside brackets, or up to the end of the block.
    fn until(&mut self, mark: &str) -> Tokens {
        let (outline, start) = (self.outline, self.at);
        let mut level = outline.level(&(start..self.end));
        let stop = level.find(|&at| outline.word(at) == mark || outline.word(at) == "}");
        self.at = stop.unwrap_or(self.end);
        let taken = start..self.at;
        self.eat(mark);
        taken
    }

    /// Takes a keyword and the parenthesis after it, and gives what that holds.
    fn header(&mut self) -> Tokens {
        self.at += 1;
        if self.peek(0) != "(" {
            return self.at..self.at;
        }
        let inside = self.outline.inside(self.at);
        self.at = (inside.end + 1).min(self.end);
        inside
    }

    fn statement(&mut self) -> StatementKind {
        if self.outline.is(self.at, Class::Open) {
            self.at = self.outline.skip(self.at);
            return StatementKind::Annotation;
        } else if self.depth > MAX_DEPTH {
            self.until("}");
            self.at -= usize::from(self.outline.word(self.at - 1) == "}");
            return StatementKind::Unread;
        }
        let word = self.peek(0);
        match word {
            "{" => StatementKind::Block(self.block()),
            "if" => {
                let (condition, then) = (self.header(), self.block());
                let otherwise = self.eat("else").then(|| self.block());
                StatementKind::If { condition, then, otherwise }
            }
            "switch" => StatementKind::Switch { subject: self.header(), body: self.block() },
            "while" | "for" | "do" => StatementKind::Loop(self.repetition().into()),
            "case" => StatementKind::Case(after_keyword(self.until(":"))),
            "return" => StatementKind::Return(after_keyword(self.until(";"))),
            _ if self.peek(1) == ":" && self.outline.is(self.at, Class::Word) => {
                self.at += 2;
                if word == "default" { StatementKind::Default } else { StatementKind::Label }
            }
            _ => simple(self.outline, self.until(";")),
        }
    }

    fn repetition(&mut self) -> LoopParts {
        if self.eat("do") {
            let (body, condition) = (self.block(), self.header());
            self.eat(";");
            return LoopParts { start: None, condition, step: 0..0, tests_last: true, body };
        }
        let header = self.header();
        let (start, condition, step) = match &self.outline.split(&header, ";")[..] {
            [start, condition, step] => {
                let kind = simple(self.outline, start.clone());
                (Some(Statement { tokens: start.clone(), kind }), condition.clone(), step.clone())
            }
            _ => (None, header, 0..0),
        };
        LoopParts { start, condition, step, tests_last: false, body: self.block() }
    }
}

fn after_keyword(tokens: Tokens) -> Tokens {
    tokens.start + 1..tokens.end.max(tokens.start + 1)
}

fn simple(outline: &Outline, tokens: Tokens) -> StatementKind {
    match outline.word(tokens.start) {
        _ if tokens.is_empty() => StatementKind::Expression(tokens),
        "goto" => StatementKind::Goto(tokens.start + 1),
        "break" => StatementKind::Break,
        "continue" => StatementKind::Continue,
        "asm" | "__asm" | "__asm__" => StatementKind::Assembly,
        _ if declares(outline, &tokens) => StatementKind::Declaration(tokens),
        _ => StatementKind::Expression(tokens),
    }
}

/// No expression starts with `T x` or `T *x`, but for a product whose value is dropped.
fn declares(outline: &Outline, tokens: &Tokens) -> bool {
    let first = outline.word(tokens.start);
    let second = (tokens.start + 1..tokens.end).find(|&at| outline.word(at) != "*");
    outline.is(tokens.start, Class::Word)
        && first != "sizeof"
        && (is_keyword(first)
            || is_attribute(first)
            || second.is_some_and(|at| outline.is(at, Class::Word))
            || (outline.types.contains(first) && outline.word(tokens.start + 1) == "("))
}
