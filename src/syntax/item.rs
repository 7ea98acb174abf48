//! What a text is read as: its top-level items, with their clauses and declarators.

use std::ops::Range;

/// A range of bytes in a text.
pub type Span = Range<usize>;
/// A range of its tokens.
pub type Tokens = Range<usize>;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClauseKind {
    /// Also `exits`, and `breaks`, `continues` and `returns` in a statement contract.
    Ensures,
    Assert,
    Invariant,
    Requires,
    Assumes,
    Assigns,
    LoopAssigns,
    Variant,
    Decreases,
    Terminates,
    /// `allocates` or `frees`.
    Allocation,
    /// The callees of a call through a pointer.
    Calls,
    /// `complete behaviors` or `disjoint behaviors`.
    Behaviors,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Proved, then used.
    Plain,
    /// Proved, never used.
    Check,
    /// Used, never proved.
    Admit,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub mode: Mode,
    /// It stands in the function's body.
    pub in_body: bool,
    pub label: Option<String>,
    pub behavior: Option<String>,
    /// The `for a, b:` that limits a clause in code to some behaviors; else empty.
    pub limit: Tokens,
    /// From its first keyword to its `;`, both included.
    pub tokens: Tokens,
    /// The position after its keywords, where its labels start.
    pub labels: usize,
    /// Without labels and `;`.
    pub formula: Tokens,
    /// The whole comment that holds it.
    pub annotation: Span,
    /// It is written in ghost code, between `/@` and `@/`.
    pub ghost: bool,
}

/// A type as it is written, without qualifiers. Typedef names are not resolved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    /// Such as `unsigned int`, `size_t`, `struct point` or `real`.
    Named(String),
    Pointer(Box<Type>),
    /// The type of an element, and the text of the length.
    Array(Box<Type>, String),
    /// A function, by the type of its result.
    Function(Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declarator {
    /// Empty if it has none.
    pub name: String,
    pub ty: Type,
    /// The declaration without the name and the storage class, such as `const int *`.
    pub sort: String,
    /// The width of a bit-field; else empty.
    pub width: Tokens,
    /// What follows its `=`; else empty.
    pub initialiser: Tokens,
    pub ghost: bool,
}
