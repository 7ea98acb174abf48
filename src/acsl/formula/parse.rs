//! A parser by precedence climbing.

use super::lex::{Token, tokens};
use super::{FORALL, Fault, Head, Term, Variable, is_identifier};

/// The deepest tree that is built, so that walking one cannot exhaust the stack.
const MAX_DEPTH: usize = 200;

pub(super) const RANGE: u8 = 1;
pub(super) const IF: u8 = 2;
pub(super) const CHAIN: u8 = 13;
pub(super) const PREFIX: u8 = 17;
pub(super) const POSTFIX: u8 = 18;

pub(super) fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        ".." => RANGE,
        "?" => IF,
        "<==>" => 3,
        "==>" => 4,
        "||" => 5,
        "^^" => 6,
        "&&" => 7,
        "<-->" => 8,
        "-->" => 9,
        "|" => 10,
        "^" => 11,
        "&" => 12,
        "<" | "<=" | ">" | ">=" | "==" | "!=" | "\\in" => CHAIN,
        "<<" | ">>" => 14,
        "+" | "-" => 15,
        "*" | "/" | "%" => 16,
        _ => return None,
    })
}

const TYPE_WORDS: [&str; 17] = [
    "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "const",
    "struct", "union", "enum", "integer", "real", "boolean", "_Bool",
];

type Parsed<T> = Result<T, Fault>;

/// Parses one term or predicate. A `;` may end it.
pub fn parse(text: &str) -> Parsed<Term> {
    let mut parser = Parser { tokens: tokens(text)?, next: 0, depth: 0 };
    let term = parser.named()?;
    let semicolon = parser.offset();
    if parser.eat(";") && parser.peek(0) != Token::End {
        return Err(Fault::at(semicolon, "only one formula is allowed, and this `;` ends it"));
    }
    parser.end(term)
}

struct Parser<'a> {
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.next + ahead).map_or(Token::End, |(_, token)| *token)
    }

    fn offset(&self) -> usize {
        self.tokens.get(self.next).or(self.tokens.last()).map_or(0, |(at, _)| *at)
    }

    fn eat(&mut self, symbol: &'static str) -> bool {
        let found = self.peek(0) == Token::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match self.peek(0) {
            Token::End => "the end".to_string(),
            Token::Symbol("=") => "`=`; equality is `==`".to_string(),
            Token::Word(text) | Token::Literal(text) | Token::Symbol(text) => format!("`{text}`"),
        };
        Err(Fault::at(self.offset(), format!("expected {what}, found {found}")))
    }

    fn expect(&mut self, symbol: &'static str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    fn end<T>(&self, value: T) -> Parsed<T> {
        if self.peek(0) == Token::End { Ok(value) } else { self.expected("an operator") }
    }

    fn identifier(&mut self) -> Parsed<String> {
        match self.peek(0) {
            Token::Word(word) if is_identifier(word) => {
                self.next += 1;
                Ok(word.into())
            }
            _ => self.expected("a name"),
        }
    }

    fn deeper(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Fault::at(self.offset(), format!("nested more than {MAX_DEPTH} deep")));
        }
        Ok(())
    }

    /// A term after any `name:` labels, which mean nothing.
    fn named(&mut self) -> Parsed<Term> {
        while matches!((self.peek(0), self.peek(1)), (Token::Word(_), Token::Symbol(":"))) {
            self.next += 2;
        }
        self.term(0)
    }

    fn term(&mut self, least: u8) -> Parsed<Term> {
        let depth = self.depth;
        self.deeper()?;
        let mut left = self.prefixed()?;
        while let Token::Symbol(operator) = self.peek(0) {
            let Some(level) = precedence(operator).filter(|&level| level >= least) else { break };
            self.deeper()?;
            left = self.operation(left, operator, level)?;
        }
        self.depth = depth;
        Ok(left)
    }

    fn operation(&mut self, left: Term, operator: &'static str, level: u8) -> Parsed<Term> {
        if level == CHAIN {
            let (mut operators, mut args) = (Vec::new(), vec![left]);
            while let Token::Symbol(operator) = self.peek(0)
                && precedence(operator) == Some(CHAIN)
            {
                self.next += 1;
                operators.push(operator);
                args.push(self.term(CHAIN + 1)?);
            }
            return Ok(Term::new(Head::Chain(operators), args));
        }
        self.next += 1;
        if level == IF {
            let then = self.term(IF)?;
            self.expect(":")?;
            return Ok(Term::new(Head::If, vec![left, then, self.term(IF)?]));
        }
        let right = self.term(level + u8::from(!matches!(operator, "==>" | "-->")))?;
        Ok(Term::infix(left, operator, right))
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        match self.peek(0) {
            Token::Symbol(operator @ ("-" | "+" | "!" | "~" | "*" | "&")) => {
                self.next += 1;
                Ok(Term::new(Head::Prefix(operator), vec![self.term(PREFIX)?]))
            }
            Token::Word(FORALL) => self.binder(FORALL),
            Token::Word("\\exists") => self.binder("\\exists"),
            Token::Word("\\lambda") => self.binder("\\lambda"),
            Token::Symbol("\\let") => self.definition(),
            _ => match self.parenthesised_type(false) {
                Some(sort) => Ok(Term::new(Head::Cast(sort), vec![self.term(PREFIX)?])),
                None => self.primary().and_then(|term| self.suffixed(term)),
            },
        }
    }

    fn binder(&mut self, binder: &'static str) -> Parsed<Term> {
        self.next += 1;
        let variables = self.variables()?;
        self.expect(";")?;
        Ok(Term::new(Head::Bind(binder, variables), vec![self.term(IF)?]))
    }

    fn definition(&mut self) -> Parsed<Term> {
        self.next += 1;
        let name = self.identifier()?;
        self.expect("=")?;
        let value = self.term(IF)?;
        self.expect(";")?;
        Ok(Term::new(Head::Let(name), vec![value, self.term(IF)?]))
    }

    fn variables(&mut self) -> Parsed<Vec<Variable>> {
        let mut variables = Vec::new();
        let mut base = String::new();
        loop {
            let (mut words, mut stars) = (Vec::new(), 0);
            loop {
                match self.peek(0) {
                    Token::Word("const" | "restrict") if stars > 0 => {}
                    Token::Word(word) if is_identifier(word) => words.push(word),
                    Token::Symbol("*") => stars += 1,
                    _ => break,
                }
                self.next += 1;
            }
            let name = words.pop().filter(|name| !TYPE_WORDS.contains(name));
            if !words.is_empty() {
                base = words.join(" ");
            }
            let Some(name) = name.filter(|_| !base.is_empty()) else {
                return self.expected("a type and a name, as in `real a`");
            };
            let sort = format!("{base} {}", "*".repeat(stars)).trim_end().to_string();
            variables.push(Variable { sort, name: name.into() });
            if !self.eat(",") {
                return Ok(variables);
            }
        }
    }

    /// Takes `(type)` if that is what comes next. `(T)` is a type when a term follows it.
    fn parenthesised_type(&mut self, surely: bool) -> Option<String> {
        if self.peek(0) != Token::Symbol("(") {
            return None;
        }
        let word = |ahead| match self.peek(ahead) {
            Token::Word(word) if is_identifier(word) => Some(word),
            _ => None,
        };
        let words: Vec<&str> = (1..).map_while(word).collect();
        let after = 1 + words.len();
        let stars = (after..).take_while(|&ahead| self.peek(ahead) == Token::Symbol("*")).count();
        let operand = matches!(
            self.peek(after + stars + 1),
            Token::Word(_) | Token::Literal(_) | Token::Symbol("(")
        );
        let is_type = surely || stars > 0 || operand || TYPE_WORDS.contains(words.first()?);
        if words.is_empty() || self.peek(after + stars) != Token::Symbol(")") || !is_type {
            return None;
        }
        self.next += after + stars + 1;
        Some(format!("{} {}", words.join(" "), "*".repeat(stars)).trim_end().into())
    }

    fn primary(&mut self) -> Parsed<Term> {
        match self.peek(0) {
            Token::Literal(text) => {
                self.next += 1;
                Ok(Term::literal(text))
            }
            Token::Word(word) => {
                self.next += 1;
                self.word(word)
            }
            Token::Symbol("(") => {
                self.next += 1;
                self.deeper()?;
                let term = self.named()?;
                self.expect(")").map(|()| term)
            }
            Token::Symbol("{") => {
                self.next += 1;
                Ok(Term::new(Head::Set, self.list("}")?))
            }
            _ => self.expected("a term"),
        }
    }

    fn word(&mut self, word: &str) -> Parsed<Term> {
        if word == "sizeof"
            && let Some(sort) = self.parenthesised_type(true)
        {
            return Ok(Term::new(Head::SizeOf(sort), Vec::new()));
        }
        let mut labels = Vec::new();
        if self.eat("{") {
            labels.push(self.identifier()?);
            while self.eat(",") {
                labels.push(self.identifier()?);
            }
            self.expect("}")?;
        }
        let at = self.offset();
        if !self.eat("(") {
            let head = if labels.is_empty() {
                Head::Name(word.into())
            } else {
                Head::Call(word.into(), labels)
            };
            return Ok(Term::new(head, Vec::new()));
        }
        self.deeper()?;
        let args = self.list(")")?;
        match (word, args.as_slice()) {
            ("\\old", [_]) => Ok(Term::new(Head::At("Old".into()), args)),
            ("\\at", [term, Term { head: Head::Name(label), .. }]) => {
                Ok(Term::new(Head::At(label.clone()), vec![term.clone()]))
            }
            ("\\at", _) => Err(Fault::at(at, "`\\at` takes a term and a label")),
            _ => Ok(Term::new(Head::Call(word.into(), labels), args)),
        }
    }

    fn list(&mut self, close: &'static str) -> Parsed<Vec<Term>> {
        let mut terms = Vec::new();
        while !self.eat(close) {
            if !terms.is_empty() && !self.eat(",") {
                return self.expected(&format!("`,` or `{close}`"));
            }
            terms.push(self.term(0)?);
        }
        Ok(terms)
    }

    fn suffixed(&mut self, mut term: Term) -> Parsed<Term> {
        while let Token::Symbol(symbol @ ("[" | "." | "->")) = self.peek(0)
            && !matches!(term.head, Head::Literal(_))
        {
            self.next += 1;
            self.deeper()?;
            term = if symbol == "[" {
                let index = self.term(0)?;
                self.expect("]")?;
                Term::new(Head::Index, vec![term, index])
            } else {
                Term::new(Head::Member(symbol, self.identifier()?), vec![term])
            };
        }
        Ok(term)
    }
}
