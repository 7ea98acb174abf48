//! What a statement without a block declares and assigns.

use super::lex::Token;
use crate::syntax::term::{Head, Term, Variable, is_identifier, parse};

const STORAGE: [&str; 7] =
    ["static", "extern", "register", "volatile", "inline", "restrict", "auto"];

/// An assignment, or without a target an expression such as a call.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub target: Option<Term>,
    /// `None` if it is C that is not also ACSL.
    pub value: Option<Term>,
}

/// The tokens as they are written, without comments and with single spaces.
pub fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut end = None;
    for token in tokens {
        if end.replace(token.span.end).is_some_and(|end| end < token.span.start) {
            text.push(' ');
        }
        text += token.text;
    }
    text
}

/// Cuts at each `mark` that is outside all brackets.
pub fn split<'a, 'b>(tokens: &'a [Token<'b>], mark: &str) -> Vec<&'a [Token<'b>]> {
    let mut depth = 0_isize;
    let at_mark = |token: &Token| {
        depth += match token.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        };
        depth == 0 && token.text == mark
    };
    tokens.split(at_mark).collect()
}

/// The variables that it declares, and its effects. An array's sort keeps its sizes: `double[N][M]`.
pub fn read(tokens: &[Token]) -> (Vec<Variable>, Vec<Effect>) {
    let parts = split(tokens, ",");
    let (mut variables, mut effects) = (Vec::new(), Vec::new());
    let mut base = String::new();
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        let lead = part.iter().take_while(|t| is_identifier(t.text) || t.text == "*").count();
        let (lead, rest) = part.split_at(lead);
        let mut words: Vec<&str> =
            lead.iter().map(|t| t.text).filter(|t| *t != "*" && !STORAGE.contains(t)).collect();
        let declares = (!base.is_empty() || (words.len() > 1 && is_identifier(lead[0].text)))
            && lead.last().is_some_and(|token| token.text != "*")
            && rest.first().is_none_or(|token| matches!(token.text, "=" | "["));
        let Some(name) = words.pop().filter(|_| declares) else {
            effects.push(effect(part));
            continue;
        };
        if base.is_empty() {
            base = words.join(" ");
        }
        let stars = "*".repeat(lead.iter().filter(|token| token.text == "*").count());
        let (sizes, value) =
            rest.split_at(rest.iter().take_while(|token| token.text != "=").count());
        let sort = format!("{base} {stars}").trim_end().to_string() + &spell(sizes);
        variables.push(Variable { sort, name: name.into() });
        if let [_, value @ ..] = value {
            effects.push(Effect { target: Some(Term::name(name)), value: expression(value) });
        }
    }
    (variables, effects)
}

pub fn expression(tokens: &[Token]) -> Option<Term> {
    parse(&spell(tokens)).ok()
}

fn effect(tokens: &[Token]) -> Effect {
    let operator = |token: &Token| {
        let mut operators = ["+", "-", "*", "/", "%", "&", "|", "^"].into_iter();
        operators.find(|op| token.text.strip_suffix('=') == Some(op))
    };
    let update = |target: &[Token], operator, by: Option<Term>| {
        let target = expression(target);
        let value =
            target.clone().zip(by).map(|(old, by)| Term::new(Head::Infix(operator), vec![old, by]));
        Effect { target, value }
    };
    let is_step = |(step, _): &(&Token, _)| matches!(step.text, "++" | "--");
    if let Some((step, target)) =
        tokens.split_first().filter(is_step).or(tokens.split_last().filter(is_step))
    {
        return update(target, if step.text == "++" { "+" } else { "-" }, Some(Term::literal("1")));
    }
    if let Some((at, operator)) =
        tokens.iter().enumerate().find_map(|(at, own)| Some((at, operator(own)?)))
    {
        return update(&tokens[..at], operator, expression(&tokens[at + 1..]));
    }
    let target = split(tokens, "=").first().copied().unwrap_or_default();
    let Some(value) = tokens.get(target.len() + 1..) else {
        return Effect { target: None, value: expression(tokens) };
    };
    Effect { target: expression(target), value: expression(value) }
}
