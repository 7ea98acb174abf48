//! What stands at the top level of a text: declarations, functions and global annotations.

use super::clause::Clause;
use super::declaration::Declarator;
use super::outline::{Span, Tokens};

pub struct Item {
    /// With the contract, for a function.
    pub tokens: Tokens,
    /// The names that it may declare.
    pub names: Vec<String>,
    pub what: What,
}

pub enum What {
    Function(Function),
    /// C types and variables.
    Declaration,
    Logic(Logic),
    /// A pragma, or an annotation that is not known; it may bear on anything.
    Other,
}

/// A prototype or a definition.
pub struct Function {
    pub name: String,
    pub ghost: bool,
    pub prototype: Tokens,
    /// Ghost parameters come last.
    pub parameters: Vec<Declarator>,
    /// The result's type is `void`.
    pub void: bool,
    /// From `{` to `}`, both included.
    pub body: Option<Tokens>,
    /// Those of the contract, then those in the body.
    pub clauses: Vec<Clause>,
    pub loops: Vec<Loop>,
}

pub struct Loop {
    /// From its annotation, if any, to the end of its body.
    pub tokens: Tokens,
    pub ghost: bool,
    /// It has a variant over the integers.
    pub variant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicKind {
    Lemma,
    /// `check lemma`: proved, and never used.
    CheckLemma,
    AdmitLemma,
    Axiom,
    /// A logic function, predicate or inductive predicate, with or without a definition.
    Symbol,
    Type,
    /// A global or type invariant, which WP skips.
    Invariant,
}

pub struct Logic {
    pub kind: LogicKind,
    pub name: String,
    /// The type of a logic function's result; else empty.
    pub result: Tokens,
    /// With their braces, or empty.
    pub labels: Tokens,
    pub parameters: Vec<Declarator>,
    /// The statement or the definition, without its `;`. Empty when there is none.
    pub formula: Tokens,
    /// The whole comment that holds it.
    pub annotation: Span,
    /// The axiomatic block or the module that holds it, from its keyword to its `}`.
    pub block: Option<Tokens>,
}
