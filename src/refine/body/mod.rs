//! The statements of a function, in order. Each is also a place: a step can go just before it.

mod effect;
mod places;

use std::collections::HashMap;
use std::ops::Range;

use crate::syntax::term::{Term, Variable};
use crate::syntax::{Outline, Tokens, statement};
pub use effect::Effect;

/// A place between tokens, and whether it is inside a ghost annotation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edge {
    pub offset: usize,
    pub ghost: bool,
}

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
        let mut statements = Vec::new();
        places::add_block(outline, &statement::block(outline, &range), None, &mut statements);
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
        assert_eq!(locals("before s += a[i]"), ["double a[2]", "double *p", "int i"]);
        assert_eq!(locals("before assert fine"), ["double a[2]", "double *p", "int g"]);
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
        assert!(read(&deep).statements.len() < 1000);
    }
}
