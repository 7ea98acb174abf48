//! The expressions of C, and the terms and predicates of ACSL, as trees.
//!
//! What a user types is parsed and printed again, never pasted. The printer can only write one
//! balanced formula, so typed text cannot end its comment or begin another clause.

pub mod induction;
mod macros;
mod matching;
mod parse;
mod print;
mod typed;

use std::collections::{BTreeMap, BTreeSet};

pub use macros::Macros;
pub use parse::{is_assignment, read};
pub use typed::parse;

/// What is wrong with a text, and the byte at which it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: String,
    pub at: Option<usize>,
}

impl From<Fault> for crate::error::Error {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.message)
    }
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), at: None }
    }

    pub fn at(at: usize, message: impl Into<String>) -> Self {
        Self { message: message.into(), at: Some(at) }
    }

    /// The message, above the line of `text` that it is about and a mark under its place.
    pub fn show(&self, text: &str) -> String {
        let Some((before, after)) = self.at.and_then(|at| text.split_at_checked(at)) else {
            return self.message.clone();
        };
        let before = before.rsplit('\n').next().unwrap_or_default().replace('\t', " ");
        let margin = " ".repeat(unicode_width::UnicodeWidthStr::width(&*before));
        format!(
            "{}\n  {before}{}\n  {margin}^",
            self.message,
            after.lines().next().unwrap_or_default()
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable {
    /// A C or logic type, such as `real` or `double *`.
    pub sort: String,
    pub name: String,
}

impl From<&super::Declarator> for Variable {
    fn from(declarator: &super::Declarator) -> Self {
        Self { sort: declarator.sort.clone(), name: declarator.name.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// A variable, a constant, or a word such as `\result`.
    Name(String),
    Literal(String),
    /// A function or a predicate, and its labels.
    Call(String, Vec<String>),
    /// `\at(term, label)`; `\old` is the label `Old`.
    At(String),
    Prefix(&'static str),
    /// Also an assignment, in C.
    Infix(&'static str),
    /// `++` or `--`.
    Postfix(&'static str),
    /// A call through a pointer, which is the first argument.
    Apply,
    /// Comparisons, one fewer than the arguments.
    Chain(Vec<&'static str>),
    If,
    Index,
    /// `.` or `->`, and the member.
    Member(&'static str, String),
    Cast(String),
    SizeOf(String),
    /// `\forall`, `\exists`, `\lambda` or [`COMPREHENSION`].
    Bind(&'static str, Vec<Variable>),
    /// The arguments are the value and the body.
    Let(String),
    /// A set, or in C an initialiser.
    Set,
    /// A rarer construct, as its text with a [`HOLE`] for each argument: a list, an open range,
    /// a `\with`, or a designator with its value.
    Form(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub head: Head,
    pub args: Vec<Term>,
}

/// Terms for names.
pub type Bindings = BTreeMap<String, Term>;

pub const FORALL: &str = "\\forall";
/// Binds the variables of `{ member | variables; test }`, over the set of those two terms.
pub const COMPREHENSION: &str = "|";
pub const HOLE: &str = "#";

/// A formula read as `\forall variables; premises ==> conclusion`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequent {
    pub variables: Vec<Variable>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

impl Term {
    pub fn new(head: Head, args: Vec<Term>) -> Self {
        Self { head, args }
    }

    pub fn name(name: &str) -> Self {
        Self::new(Head::Name(name.into()), Vec::new())
    }

    pub fn literal(text: &str) -> Self {
        Self::new(Head::Literal(text.into()), Vec::new())
    }

    pub fn call(name: &str, args: Vec<Term>) -> Self {
        Self::new(Head::Call(name.into(), Vec::new()), args)
    }

    pub fn infix(left: Term, operator: &'static str, right: Term) -> Self {
        Self::new(Head::Infix(operator), vec![left, right])
    }

    pub fn compare(left: Term, operator: &'static str, right: Term) -> Self {
        Self::new(Head::Chain(vec![operator]), vec![left, right])
    }

    pub fn negated(self) -> Self {
        Self::new(Head::Prefix("!"), vec![self])
    }

    /// The conjunction of the parts, if there are any.
    pub fn all(parts: impl IntoIterator<Item = Term>) -> Option<Self> {
        parts.into_iter().reduce(|left, right| Self::infix(left, "&&", right))
    }

    pub fn as_name(&self) -> Option<&str> {
        match &self.head {
            Head::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn callee(&self) -> Option<&str> {
        match &self.head {
            Head::Call(name, _) => Some(name),
            _ => None,
        }
    }

    /// This term and all within it, outermost first.
    pub fn subterms(&self) -> Vec<&Term> {
        let mut found = vec![self];
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(&term.args);
            next += 1;
        }
        found
    }

    /// Rebuilds the term from its leaves up.
    pub fn rewrite(&self, change: &mut impl FnMut(Term) -> Term) -> Term {
        let args = self.args.iter().map(|arg| arg.rewrite(change)).collect();
        change(Term::new(self.head.clone(), args))
    }

    /// With `a[i]` where Frama-C prints `*(a + i)`.
    pub fn indexed(&self) -> Term {
        self.rewrite(&mut |mut term| match (&term.head, term.args.first()) {
            (Head::Prefix("*"), Some(Term { head: Head::Infix("+"), .. })) => {
                Term::new(Head::Index, term.args.swap_remove(0).args)
            }
            _ => term,
        })
    }

    /// The parts of a conjunction. A chain such as `a <= b < c` is one too.
    pub fn conjuncts(&self) -> Vec<Term> {
        match &self.head {
            Head::Infix("&&") => self.args.iter().flat_map(Term::conjuncts).collect(),
            Head::Chain(operators) => (operators.iter().zip(self.args.windows(2)))
                .map(|(operator, pair)| Term::new(Head::Chain(vec![operator]), pair.to_vec()))
                .collect(),
            _ => vec![self.clone()],
        }
    }

    /// The names that this node binds in its last argument.
    pub fn bound(&self) -> Vec<&str> {
        match &self.head {
            Head::Bind(_, variables) => variables.iter().map(|v| v.name.as_str()).collect(),
            Head::Let(name) => vec![name],
            _ => Vec::new(),
        }
    }

    pub fn free_names(&self) -> BTreeSet<&str> {
        let mut names: BTreeSet<&str> = self.as_name().into_iter().collect();
        if let Some((last, others)) = self.args.split_last() {
            let bound = self.bound();
            names.extend(last.free_names().into_iter().filter(|name| !bound.contains(name)));
            names.extend(others.iter().flat_map(Term::free_names));
        }
        names
    }

    /// It speaks of another state than the present one.
    pub fn has_labels(&self) -> bool {
        self.subterms().iter().any(|term| match &term.head {
            Head::At(_) => true,
            Head::Call(_, labels) => !labels.is_empty(),
            _ => false,
        })
    }

    /// Replaces free names, renaming any bound variable that would capture one of the new ones.
    pub fn substitute(&self, bindings: &Bindings) -> Term {
        if let Some(name) = self.as_name() {
            return bindings.get(name).unwrap_or(self).clone();
        }
        let bound = self.bound();
        let (Some((body, others)), false) = (self.args.split_last(), bound.is_empty()) else {
            let args = self.args.iter().map(|arg| arg.substitute(bindings)).collect();
            return Term::new(self.head.clone(), args);
        };
        let free = body.free_names();
        let mut inner = bindings.clone();
        inner.retain(|name, _| free.contains(name.as_str()) && !bound.contains(&name.as_str()));
        let incoming: BTreeSet<String> =
            inner.values().flat_map(Term::free_names).map(String::from).collect();
        let mut rename = |name: &mut String| {
            if incoming.contains(name) {
                let taken = |new: &str| {
                    incoming.contains(new) || free.contains(new) || bound.contains(&new)
                };
                let fresh = fresh_name(name, taken);
                inner.insert(std::mem::replace(name, fresh.clone()), Term::name(&fresh));
            }
        };
        let mut head = self.head.clone();
        match &mut head {
            Head::Bind(_, variables) => variables.iter_mut().for_each(|v| rename(&mut v.name)),
            Head::Let(name) => rename(name),
            _ => {}
        }
        let others = others.iter().map(|arg| arg.substitute(bindings));
        Term::new(head, others.chain([body.substitute(&inner)]).collect())
    }

    pub fn sequent(&self) -> Sequent {
        let mut sequent =
            Sequent { variables: Vec::new(), premises: Vec::new(), conclusion: self.clone() };
        let mut rest = self;
        loop {
            match (&rest.head, rest.args.as_slice()) {
                (Head::Bind(FORALL, variables), [body]) if !sequent.mentions(variables) => {
                    sequent.variables.extend(variables.iter().cloned());
                    rest = body;
                }
                (Head::Infix("==>"), [premise, body]) => {
                    sequent.premises.push(premise.clone());
                    rest = body;
                }
                _ => return Sequent { conclusion: rest.clone(), ..sequent },
            }
        }
    }
}

impl Sequent {
    /// Moving a binder of these variables to the front would capture or repeat a name.
    fn mentions(&self, variables: &[Variable]) -> bool {
        variables.iter().any(|variable| {
            self.variables.iter().any(|known| known.name == variable.name)
                || self.premises.iter().any(|p| p.free_names().contains(variable.name.as_str()))
        })
    }

    /// Another conclusion under the same premises, and those variables that are still used.
    pub fn concluding(&self, conclusion: Term) -> Term {
        let imply = |body, premise: &Term| Term::infix(premise.clone(), "==>", body);
        let body = self.premises.iter().rev().fold(conclusion, imply);
        let free = body.free_names();
        let used = |variable: &&Variable| free.contains(variable.name.as_str());
        let variables: Vec<Variable> = self.variables.iter().filter(used).cloned().collect();
        if variables.is_empty() {
            body
        } else {
            Term::new(Head::Bind(FORALL, variables), vec![body])
        }
    }
}

/// `name`, or else the first of `name_2`, `name_3`, ... that is not taken.
pub fn fresh_name(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number: u64| format!("{name}_{number}"));
    std::iter::once(name.to_string()).chain(numbered).find(|new| !taken(new)).unwrap_or_default()
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The identifiers in any text, with their offsets.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split(|c: char| !(c.is_ascii_alphanumeric() || c == '_' || c == '\\'))
        .filter(|word| is_identifier(word))
        .map(move |word| (word.as_ptr() as usize - text.as_ptr() as usize, word))
}

#[cfg(test)]
mod tests;
