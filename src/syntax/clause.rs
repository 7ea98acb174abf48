//! The clauses of contracts and of annotations in code.

use super::lexer::Class;
use super::outline::{Outline, Span, Tokens};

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

/// Where an annotation stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Contract,
    Body,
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

impl Clause {
    /// It states a predicate that can carry a label.
    pub fn is_predicate(&self) -> bool {
        self.kind <= ClauseKind::Requires
    }

    /// Its last keyword, which tells `ensures` from `exits`.
    pub fn keyword<'a>(&self, outline: &'a Outline) -> &'a str {
        outline.word(self.labels.saturating_sub(1))
    }

    /// A variant or a `decreases` that is ordered by a relation of its own, not as the integers are.
    pub fn has_relation(&self, outline: &Outline) -> bool {
        outline.has_word(&self.formula, &["for"])
    }
}

fn is_binder(word: &str) -> bool {
    matches!(word, "\\forall" | "\\exists" | "\\let" | "\\lambda")
}

/// The position of the `;` that ends a clause, or `end`. Each binder has a `;` of its own.
pub(super) fn semicolon(outline: &Outline, from: usize, end: usize) -> usize {
    let mut binders = 0;
    for at in outline.level(&(from..end)) {
        match outline.word(at) {
            ";" if binders == 0 => return at,
            ";" => binders -= 1,
            word if is_binder(word) => binders += 1,
            _ => {}
        }
    }
    end
}

/// The clauses of the annotation that opens at `open`.
pub(super) fn scan(outline: &Outline, open: usize, site: Site) -> Vec<Clause> {
    let close = outline.skip(open) - 1;
    let annotation = outline.span(&(open..close + 1));
    let mut clauses = Vec::new();
    let (mut behavior, mut limit) = (None, 0..0);
    let mut at = open + 1;
    while at < close {
        if matches!(outline.word(at), "behavior" | "for") {
            let end = (at..close).find(|&colon| outline.word(colon) == ":").unwrap_or(close) + 1;
            match outline.word(at) {
                "for" => limit = at..end,
                _ => behavior = Some(outline.word(at + 1).to_string()),
            }
            at = end;
            continue;
        }
        let (mode, kind, labels) = keywords(outline, at);
        let labels = labels.min(close);
        let end = semicolon(outline, labels, close);
        let mut formula = labels;
        while formula + 1 < end
            && outline.word(formula + 1) == ":"
            && !outline.is(formula, Class::Punct)
        {
            formula += 2;
        }
        let label = (formula > labels).then(|| outline.word(labels).trim_matches('"').to_string());
        clauses.push(Clause {
            kind,
            mode,
            in_body: site == Site::Body,
            label,
            behavior: behavior.clone().filter(|_| kind != ClauseKind::Behaviors),
            limit: std::mem::take(&mut limit),
            tokens: at..(end + 1).min(close),
            labels,
            formula: formula..end,
            annotation: annotation.clone(),
            ghost: outline.tokens[open].ghost,
        });
        at = end + 1;
    }
    clauses
}

fn keywords(outline: &Outline, start: usize) -> (Mode, ClauseKind, usize) {
    use ClauseKind::*;
    let mode = match outline.word(start) {
        "check" => Mode::Check,
        "admit" => Mode::Admit,
        _ => Mode::Plain,
    };
    let at = start + usize::from(mode != Mode::Plain);
    let (kind, length) = match (outline.word(at), outline.word(at + 1)) {
        ("loop", "invariant") => (Invariant, 2),
        ("invariant", _) => (Invariant, 1),
        ("requires", _) => (Requires, 1),
        ("ensures" | "exits" | "breaks" | "continues" | "returns", _) => (Ensures, 1),
        _ if mode != Mode::Plain => (Assert, 0),
        ("assert", _) => (Assert, 1),
        ("loop", "assigns") => (LoopAssigns, 2),
        ("loop", "variant") => (Variant, 2),
        ("loop", "allocates" | "frees") => (Allocation, 2),
        ("allocates" | "frees", _) => (Allocation, 1),
        ("assumes", _) => (Assumes, 1),
        ("assigns", _) => (Assigns, 1),
        ("decreases", _) => (Decreases, 1),
        ("terminates", _) => (Terminates, 1),
        ("calls", _) => (Calls, 1),
        ("complete" | "disjoint", _) => (Behaviors, 1),
        _ => (Other, 1),
    };
    (mode, kind, at + length)
}
