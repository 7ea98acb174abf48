//! A target or a library as refinement sees it: what is declared, where, and what can see it.

mod entry;
mod link;
mod read;
mod sort;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use crate::syntax::term::{Bindings, Head, Macros, Term, Variable, words};
pub use entry::*;
pub use sort::Sort;

/// The text of each file, by name.
pub type Files = BTreeMap<Arc<str>, Arc<str>>;

#[derive(Clone, Default)]
pub struct Program {
    pub files: Files,
    pub entries: Vec<Entry>,
    pub macros: Macros,
    pub globals: Vec<Variable>,
    /// The members of each structure, by its tag and by its type's name.
    structures: HashMap<String, Vec<Variable>>,
    /// For each file, the files that it includes and the offsets of the directives.
    includes: HashMap<Arc<str>, Vec<(usize, Arc<str>)>>,
    by_name: HashMap<String, Vec<usize>>,
    /// The names of types, variables, enumerators, functions and logic symbols.
    declared: HashSet<String>,
    defines: Vec<String>,
}

impl Program {
    pub fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Entry> + use<'a> {
        self.by_name.get(name).into_iter().flatten().map(|&ix| &self.entries[ix])
    }

    pub fn function(&self, name: &str) -> Option<&Entry> {
        self.named(name).find(|entry| entry.is_function())
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains(name) || self.macros.defines(name)
    }

    /// The ids of the functions, the lemmas and the clauses that have goals.
    pub fn ids(&self) -> impl Iterator<Item = &String> {
        let nodes = self
            .entries
            .iter()
            .filter(|entry| !matches!(entry.kind, Kind::Definition | Kind::Declaration));
        nodes.flat_map(|entry| {
            let is_node = |clause: &&Clause| {
                entry.is_inside(clause)
                    && matches!(clause.keyword, Keyword::Assert | Keyword::Invariant)
            };
            std::iter::once(&entry.id)
                .chain(entry.clauses.iter().filter(is_node).map(|clause| &clause.id))
        })
    }

    /// A directive between two entries of a file could declare more, or leave the first one out.
    pub fn has_directive_between(&self, first: &Entry, second: &Entry) -> bool {
        let between = first.site.source.get(first.outer..second.outer).unwrap_or_default();
        let words = between
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix('#'))
            .map(str::trim_start);
        words
            .into_iter()
            .any(|word| ["include", "endif", "el"].iter().any(|kind| word.starts_with(kind)))
    }

    /// The files that are wholly read before an offset of a file.
    fn included_before(&self, file: &Arc<str>, offset: usize) -> HashSet<Arc<str>> {
        let below = |file: &Arc<str>, offset: usize| {
            let all = self.includes.get(file).into_iter().flatten();
            all.filter(move |(at, _)| *at < offset)
                .map(|(_, name)| name.clone())
                .collect::<Vec<_>>()
        };
        let mut stack = below(file, offset);
        let mut seen = HashSet::new();
        while let Some(name) = stack.pop() {
            if name != *file && seen.insert(name.clone()) {
                stack.extend(below(&name, usize::MAX));
            }
        }
        seen
    }

    /// The entries that are declared before `user` wherever it is read.
    pub fn before<'a>(&'a self, user: &Entry) -> Vec<&'a Entry> {
        let Site { file, span, .. } = &user.site;
        let included = self.included_before(file, span.start);
        let earlier = |entry: &&Entry| {
            included.contains(&entry.site.file)
                || (entry.site.file == *file && entry.site.span.end <= span.start)
        };
        let mut entries: Vec<&Entry> = self.entries.iter().filter(earlier).collect();
        // A file comes after those that it includes.
        let depth: HashMap<&Arc<str>, usize> = included
            .iter()
            .map(|name| (name, self.included_before(name, usize::MAX).len()))
            .collect();
        entries.sort_by_key(|entry| depth.get(&entry.site.file).copied().unwrap_or(usize::MAX));
        entries
    }

    /// `entry` is `user` or is declared before it.
    pub fn sees(&self, user: &Entry, entry: &Entry) -> bool {
        let Site { file, span, .. } = &user.site;
        (entry.site.file == *file && entry.site.span.start <= span.start)
            || self.included_before(file, span.start).contains(&entry.site.file)
    }

    /// `from` calls `to`, directly or not.
    pub fn reaches(&self, from: &Entry, to: &Entry) -> bool {
        let mut seen = BTreeSet::from([from.name.as_str()]);
        let mut stack = vec![from];
        while let Some(entry) = stack.pop() {
            let called = words(entry.site.text()).filter(|(_, word)| seen.insert(word));
            stack.extend(called.filter_map(|(_, word)| self.function(word)));
        }
        seen.contains(to.name.as_str())
    }

    /// What a lemma needs in turn, in the order of declaration: the definitions and the ghost
    /// functions that it names, and the earlier lemmas and axioms about the same symbols.
    pub fn needs<'a>(&'a self, lemma: &'a Entry) -> Vec<&'a Entry> {
        let scope = self.before(lemma);
        let mut names: BTreeSet<&str> = words(lemma.site.text()).map(|(_, word)| word).collect();
        let mut taken = vec![false; scope.len()];
        let is_symbol = |word: &str| {
            self.named(word).any(|e| matches!(e.kind, Kind::Definition | Kind::Declaration))
        };
        while let Some(next) = (0..scope.len()).find(|&ix| {
            let entry = scope[ix];
            !taken[ix]
                && match entry.kind {
                    Kind::Ghost | Kind::Definition | Kind::Declaration => {
                        names.contains(entry.name.as_str())
                    }
                    Kind::Lemma | Kind::Axiom if lemma.kind != Kind::Axiom => {
                        let mut symbols = words(entry.site.text())
                            .map(|(_, word)| word)
                            .filter(|word| is_symbol(word))
                            .peekable();
                        symbols.peek().is_none() || symbols.any(|symbol| names.contains(symbol))
                    }
                    _ => false,
                }
        }) {
            taken[next] = true;
            names.extend(words(scope[next].site.text()).map(|(_, word)| word));
        }
        scope.into_iter().zip(taken).filter_map(|(entry, taken)| taken.then_some(entry)).collect()
    }

    /// The body of the predicate, logic function or macro that `term` is a use of.
    pub fn unfold(&self, term: &Term) -> Option<Term> {
        let name = match &term.head {
            Head::Call(name, labels) if labels.is_empty() => name,
            Head::Name(name) => name,
            _ => return None,
        };
        let fits = |entry: &&Entry| {
            entry.kind == Kind::Definition && entry.parameters.len() == term.args.len()
        };
        let Some(definition) = self.named(name).find(fits) else { return self.macros.unfold(term) };
        let body = definition.formula.as_ref()?.term()?;
        // Its one label is the present state.
        let body = body.rewrite(&mut |part| match (&part.head, part.args.as_slice()) {
            (Head::At(_), [inner]) => inner.clone(),
            (Head::Call(name, labels), _) if labels.len() == 1 => {
                Term::call(name, part.args.clone())
            }
            _ => part,
        });
        let names = definition.parameters.iter().map(|parameter| parameter.name.clone());
        Some(body.substitute(&names.zip(term.args.iter().cloned()).collect::<Bindings>()))
    }

    /// Expands the macros that stand for formulas, and leaves those that name constants.
    pub fn expand(&self, term: &Term) -> Term {
        self.macros.expand(term, |body| {
            let is_claim = |part: &&Term| matches!(part.head, Head::Call(..) | Head::Bind(..));
            body.subterms().iter().any(is_claim)
                || matches!(body.head, Head::Chain(_) | Head::Infix("&&" | "||" | "==>"))
        })
    }
}
