//! Parses the expressions of C and the terms of ACSL, by precedence climbing.

use super::{COMPREHENSION, FORALL, Fault, HOLE, Head, Term, Variable, is_identifier};
use crate::syntax::declaration::{self, is_qualifier, is_type_word};
use crate::syntax::{Class, Declarator, Outline, Tokens};

/// The deepest tree that is built, so that walking one cannot exhaust the stack.
const MAX_DEPTH: usize = 600;
/// A level that the parser itself recurses for counts as this many.
const RECURSION: usize = 4;

const ASSIGN: u8 = 1;
pub(super) const IF: u8 = 2;
const BIT_OR: u8 = 10;
/// In C, `==` binds less tightly than `<`. In ACSL both form chains.
const C_EQUALITY: u8 = 13;
pub(super) const CHAIN: u8 = 14;
pub(super) const PREFIX: u8 = 18;
pub(super) const POSTFIX: u8 = 19;

/// The infix operators, from the loosest. The position of a row is its level.
const LEVELS: [&[&str]; 18] = [
    &[".."],
    &["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="],
    &["?"],
    &["<==>"],
    &["==>"],
    &["||"],
    &["^^"],
    &["&&"],
    &["<-->"],
    &["-->"],
    &["|"],
    &["^"],
    &["&"],
    &[],
    &["<", "<=", ">", ">=", "==", "!=", "\\in"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const PREFIXES: [&str; 8] = ["-", "+", "!", "~", "*", "&", "++", "--"];

/// An infix operator with its level.
pub(super) fn infix(word: &str) -> Option<(&'static str, u8)> {
    let mut rows = LEVELS.iter().zip(0..);
    rows.find_map(|(row, level)| Some((*row.iter().find(|known| **known == word)?, level)))
}

pub(super) fn is_right_associative(operator: &str) -> bool {
    matches!(operator, "==>" | "-->") || is_assignment(operator)
}

pub fn is_assignment(operator: &str) -> bool {
    LEVELS[usize::from(ASSIGN)].contains(&operator)
}

type Parsed<T> = Result<T, Fault>;

/// Parses one expression of C or one term of ACSL, whichever the tokens are. A `;` may end it.
pub fn read(outline: &Outline, tokens: &Tokens) -> Parsed<Term> {
    let logic = outline.tokens.get(tokens.start).is_none_or(|token| token.logic);
    let mut parser = Parser { outline, next: tokens.start, end: tokens.end, depth: 0, logic };
    let term = parser.named()?;
    let semicolon = parser.offset();
    if parser.eat(";") && parser.next < parser.end {
        return Err(Fault::at(semicolon, "only one formula is allowed, and this `;` ends it"));
    }
    if parser.next < parser.end { parser.expected("an operator") } else { Ok(term) }
}

struct Parser<'a> {
    outline: &'a Outline,
    next: usize,
    end: usize,
    depth: usize,
    logic: bool,
}

fn form(template: String, args: Vec<Term>) -> Term {
    Term::new(Head::Form(template), args)
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> &'a str {
        if self.next + ahead < self.end { self.outline.word(self.next + ahead) } else { "" }
    }

    fn is(&self, ahead: usize, class: Class) -> bool {
        self.next + ahead < self.end && self.outline.is(self.next + ahead, class)
    }

    fn offset(&self) -> usize {
        let last = self.outline.span(&(self.end.saturating_sub(1)..self.end)).end;
        if self.next < self.end { self.outline.start(self.next) } else { last }
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek(0) == symbol;
        self.next += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match self.peek(0) {
            "" => "the end".to_string(),
            "=" => "`=`; equality is `==`".to_string(),
            text => format!("`{text}`"),
        };
        Err(Fault::at(self.offset(), format!("expected {what}, found {found}")))
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    fn identifier(&mut self) -> Parsed<String> {
        let word = self.peek(0);
        if !self.is(0, Class::Word) || word.starts_with('\\') {
            return self.expected("a name");
        }
        self.next += 1;
        Ok(word.into())
    }

    fn deeper(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Fault::at(self.offset(), "it is nested too deep"));
        }
        Ok(())
    }

    /// A term after any `name:` labels, which mean nothing. It may be a range that is open.
    fn named(&mut self) -> Parsed<Term> {
        while self.logic
            && (self.is(0, Class::Word) || self.is(0, Class::Literal))
            && self.peek(1) == ":"
        {
            self.next += 2;
        }
        let low = if self.peek(0) == ".." { None } else { Some(self.term(ASSIGN)?) };
        if !self.eat("..") {
            return low.map_or_else(|| self.expected("a term"), Ok);
        }
        let high = if matches!(self.peek(0), ")" | "]") { None } else { Some(self.term(IF)?) };
        Ok(match (low, high) {
            (Some(low), Some(high)) => Term::infix(low, "..", high),
            (Some(low), None) => form(format!("({HOLE} ..)"), vec![low]),
            (None, Some(high)) => form(format!("(.. {HOLE})"), vec![high]),
            (None, None) => form("(..)".into(), Vec::new()),
        })
    }

    fn operator(&self) -> Option<(&'static str, u8)> {
        match infix(self.peek(0))? {
            (_, ASSIGN) if self.logic => None,
            (operator @ ("==" | "!="), _) if !self.logic => Some((operator, C_EQUALITY)),
            found => Some(found),
        }
    }

    fn term(&mut self, least: u8) -> Parsed<Term> {
        let depth = self.depth;
        self.depth += RECURSION - 1;
        self.deeper()?;
        let mut left = self.prefixed()?;
        while let Some((operator, level)) = self.operator().filter(|found| found.1 >= least) {
            self.deeper()?;
            left = self.operation(left, operator, level)?;
        }
        self.depth = depth;
        Ok(left)
    }

    fn operation(&mut self, left: Term, operator: &'static str, level: u8) -> Parsed<Term> {
        self.next += 1;
        if level == IF {
            let then = self.term(IF)?;
            self.expect(":")?;
            return Ok(Term::new(Head::If, vec![left, then, self.term(IF)?]));
        }
        let right = self.term(level + u8::from(!is_right_associative(operator)))?;
        if !matches!(level, C_EQUALITY | CHAIN) {
            return Ok(Term::infix(left, operator, right));
        }
        let (mut operators, mut args) = (vec![operator], vec![left, right]);
        while let Some((operator, CHAIN)) = self.operator().filter(|_| self.logic) {
            self.next += 1;
            operators.push(operator);
            args.push(self.term(CHAIN + 1)?);
        }
        Ok(Term::new(Head::Chain(operators), args))
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        if let Some(operator) = PREFIXES.into_iter().find(|operator| self.eat(operator)) {
            return Ok(Term::new(Head::Prefix(operator), vec![self.term(PREFIX)?]));
        }
        if let Some(binder) = [FORALL, "\\exists", "\\lambda"].into_iter().find(|b| self.eat(b)) {
            let variables = self.variables()?;
            self.expect(";")?;
            return Ok(Term::new(Head::Bind(binder, variables), vec![self.term(IF)?]));
        }
        if self.eat("\\let") {
            let name = self.identifier()?;
            self.expect("=")?;
            let value = self.term(IF)?;
            self.expect(";")?;
            return Ok(Term::new(Head::Let(name), vec![value, self.term(IF)?]));
        }
        if self.is_type(Context::Cast) {
            let sort = self.parenthesised_type();
            return Ok(Term::new(Head::Cast(sort), vec![self.term(PREFIX)?]));
        }
        self.primary().and_then(|term| self.suffixed(term))
    }

    fn variables(&mut self) -> Parsed<Vec<Variable>> {
        let outline = self.outline;
        let mut level = outline.level(&(self.next..self.end));
        let end = level.find(|&at| matches!(outline.word(at), ";" | "}")).unwrap_or(self.end);
        let found = declaration::binders(outline, &(self.next..end));
        let is_sound = |found: &Declarator| {
            is_identifier(&found.name) && found.sort.starts_with(|c: char| c != '*' && c != '[')
        };
        if found.is_empty() || !found.iter().all(is_sound) || !self.is_type_text(self.next..end) {
            return self.expected("a type and a name, as in `real a`");
        }
        self.next = end;
        Ok(found.into_iter().map(|v| Variable { sort: v.sort, name: v.name }).collect())
    }

    /// Types are kept as text, so they may hold only what a type can, in balanced brackets.
    fn is_type_text(&self, tokens: Tokens) -> bool {
        let mut open = Vec::new();
        let is_fitting = |at: usize| match self.outline.word(at) {
            word @ ("(" | "[" | "<") => {
                open.push(word);
                true
            }
            ")" => open.pop() == Some("("),
            "]" => open.pop() == Some("["),
            ">" => open.pop() == Some("<"),
            ">>" => [open.pop(), open.pop()] == [Some("<"); 2],
            "*" | "," | "..." => true,
            "+" | "-" | "/" | "<<" => open.contains(&"["),
            _ if self.outline.is(at, Class::Number) => !open.is_empty(),
            word => !word.starts_with("\\f") && self.outline.is(at, Class::Word),
        };
        tokens.into_iter().all(is_fitting) && open.is_empty()
    }

    /// A type in parentheses comes next. `(T)` is one when a term follows it.
    fn is_type(&self, context: Context) -> bool {
        if self.peek(0) != "(" || !is_identifier(self.peek(1)) {
            return false;
        }
        let (first, inside) = (self.peek(1), self.outline.inside(self.next));
        let after = inside.end + 1 - self.next;
        let is_known = is_type_word(first)
            || is_qualifier(first)
            || (self.logic && matches!(first, "integer" | "real" | "boolean"))
            || (self.outline.types.contains(first) && !self.peek(after).is_empty());
        let is_operand = self.peek(after) == "("
            || [Class::Word, Class::Number, Class::Literal].iter().any(|&c| self.is(after, c));
        let is_alone = inside.len() == 1
            && (context == Context::SizeOf || (is_operand && self.peek(after) != "\\in"));
        (is_known || is_alone || self.peek(after - 2) == "*" || is_qualifier(self.peek(2)))
            && self.peek(after - 1) == ")"
            && self.is_type_text(inside)
    }

    fn parenthesised_type(&mut self) -> String {
        let inside = self.outline.inside(self.next);
        self.next = inside.end + 1;
        let found = declaration::read(self.outline, &inside).declarators.pop();
        found.filter(|found| found.name.is_empty()).map_or(self.outline.flat(&inside), |v| v.sort)
    }

    fn primary(&mut self) -> Parsed<Term> {
        let word = self.peek(0);
        if self.is(0, Class::Number) || self.is(0, Class::Literal) {
            let start = self.next;
            self.next += 1;
            while word.ends_with('"') && self.peek(0).ends_with('"') {
                self.next += 1;
            }
            Ok(Term::literal(&self.outline.flat(&(start..self.next))))
        } else if self.is(0, Class::Word) && !matches!(word, "\\in" | "\\with") {
            self.next += 1;
            self.word(word)
        } else if self.eat("(") {
            self.deeper()?;
            let term = self.named()?;
            self.expect(")").map(|()| term)
        } else if self.eat("[|") {
            let members = self.list("|]")?;
            Ok(form(format!("[| {} |]", vec![HOLE; members.len()].join(", ")), members))
        } else if self.eat("{") {
            self.braced()
        } else {
            self.expected("a term")
        }
    }

    /// A set, an initialiser, a set by comprehension, or `{ s \with .field = value }`.
    fn braced(&mut self) -> Parsed<Term> {
        self.deeper()?;
        let outline = self.outline;
        let inside = outline.inside(self.next - 1);
        let has = |word| outline.level(&inside).any(|at| outline.word(at) == word);
        if has("\\with") {
            let whole = self.term(IF)?;
            self.expect("\\with")?;
            let (template, mut args) = self.designated()?;
            args.insert(0, whole);
            self.expect("}")?;
            return Ok(form(format!("{{{HOLE} \\with {template}}}"), args));
        }
        let bar = outline.level(&inside).find(|&at| outline.word(at) == "|");
        if !self.logic || !bar.is_some_and(|bar| starts_binder(outline, bar + 1)) {
            return Ok(Term::new(Head::Set, self.list("}")?));
        }
        let member = self.term(BIT_OR + 1)?;
        self.expect("|")?;
        let variables = self.variables()?;
        let test = if self.eat(";") { self.term(IF)? } else { Term::name("\\true") };
        self.expect("}")?;
        let pair = Term::new(Head::Set, vec![member, test]);
        Ok(Term::new(Head::Bind(COMPREHENSION, variables), vec![pair]))
    }

    /// `.field[index] = value`, as a template and its terms.
    fn designated(&mut self) -> Parsed<(String, Vec<Term>)> {
        let (mut template, mut args) = (String::new(), Vec::new());
        while template.is_empty() || !self.eat("=") {
            if self.eat(".") {
                template += &format!(".{}", self.identifier()?);
            } else {
                self.expect("[")?;
                args.push(self.named()?);
                self.expect("]")?;
                template += &format!("[{HOLE}]");
            }
        }
        args.push(self.term(IF)?);
        Ok((format!("{template} = {HOLE}"), args))
    }

    fn word(&mut self, word: &str) -> Parsed<Term> {
        if word == "sizeof" && self.is_type(Context::SizeOf) {
            return Ok(Term::new(Head::SizeOf(self.parenthesised_type()), Vec::new()));
        }
        let mut labels = Vec::new();
        if self.eat("{") {
            while labels.is_empty() || self.eat(",") {
                labels.push(self.identifier()?);
            }
            self.expect("}")?;
        }
        let at = self.offset();
        if self.peek(0) != "(" {
            let name = word.to_string();
            let head = if labels.is_empty() { Head::Name(name) } else { Head::Call(name, labels) };
            return Ok(Term::new(head, Vec::new()));
        }
        let args = self.arguments()?;
        match (word, args.as_slice()) {
            ("\\old", [_]) => Ok(Term::new(Head::At("Old".into()), args)),
            ("\\at", [term, Term { head: Head::Name(label), .. }]) => {
                Ok(Term::new(Head::At(label.clone()), vec![term.clone()]))
            }
            ("\\at", _) => Err(Fault::at(at, "`\\at` takes a term and a label")),
            _ => Ok(Term::new(Head::Call(word.into(), labels), args)),
        }
    }

    /// The arguments of a call, and then its ghost arguments.
    fn arguments(&mut self) -> Parsed<Vec<Term>> {
        let is_ghost = self.outline.is_ghost(self.next);
        self.next += 1;
        self.deeper()?;
        let mut args = self.list(")")?;
        if !is_ghost && self.outline.is_ghost(self.next) && self.eat("(") {
            args.extend(self.list(")")?);
        }
        Ok(args)
    }

    fn list(&mut self, close: &str) -> Parsed<Vec<Term>> {
        let mut terms = Vec::new();
        while !self.eat(close) {
            if !terms.is_empty() && !self.eat(",") {
                return self.expected(&format!("`,` or `{close}`"));
            } else if !self.logic && matches!(self.peek(0), "." | "[") {
                let (template, args) = self.designated()?;
                terms.push(form(template, args));
            } else if self.logic || close != "}" || self.peek(0) != "}" {
                terms.push(self.named()?);
            }
        }
        Ok(terms)
    }

    fn suffixed(&mut self, mut term: Term) -> Parsed<Term> {
        while !matches!(&term.head, Head::Literal(text) if !text.ends_with('"')) {
            term = if self.eat("[") {
                let index = self.named()?;
                self.expect("]")?;
                Term::new(Head::Index, vec![term, index])
            } else if let Some(access) = [".", "->"].into_iter().find(|access| self.eat(access)) {
                Term::new(Head::Member(access, self.identifier()?), vec![term])
            } else if let Some(operator) = ["++", "--"].into_iter().find(|step| self.eat(step)) {
                Term::new(Head::Postfix(operator), vec![term])
            } else if self.peek(0) == "(" && !self.logic {
                Term::new(Head::Apply, [vec![term], self.arguments()?].concat())
            } else {
                break;
            };
            self.deeper()?;
        }
        Ok(term)
    }
}

/// What a type in parentheses would be a part of.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Cast,
    SizeOf,
}

/// A type and a name start here, which no term does but for a product.
fn starts_binder(outline: &Outline, at: usize) -> bool {
    let first = outline.word(at);
    let is_known = is_type_word(first) || outline.types.contains(first);
    is_identifier(first) && (is_known || is_identifier(outline.word(at + 1)))
}
