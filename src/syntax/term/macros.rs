//! The macros of a target. Frama-C expands them in annotations, so a typed name may stand for
//! more than it shows.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use regex::Regex;

use super::typed::{parse, tokens};
use super::{Bindings, Fault, Head, Term, is_identifier, words};

/// How often a macro's own macros are expanded in turn.
const MAX_ROUNDS: usize = 8;
/// The size of a term past which nothing more is expanded.
const MAX_TERMS: usize = 2000;

#[derive(Clone, Debug)]
struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
    /// The body, if it is a formula.
    term: Option<Term>,
}

/// Every definition of each name, whichever conditional it stands in.
#[derive(Clone, Debug, Default)]
pub struct Macros(HashMap<String, Vec<Macro>>);

impl Macros {
    /// Adds the definitions in the text of a C file.
    pub fn read(&mut self, text: &str) {
        static COMMENT: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"(?s)("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|/\*.*?\*/|//[^\n]*"#)
                .expect("a valid pattern")
        });
        static DEFINE: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?m)^[ \t]*(?:#|%:)[ \t]*define[ \t]+(\w+)(?:\(([^)\n]*)\))?(.*)$")
                .expect("a valid pattern")
        });
        if !text.contains("define") && !text.contains("\\\n") {
            return;
        }
        let spliced = text.replace("??/", "\\").replace("??=", "#").replace("\\\n", "");
        for found in DEFINE.captures_iter(&COMMENT.replace_all(&spliced, "$1 ")) {
            let split = |list: &str| list.split(',').map(|name| name.trim().into()).collect();
            let parameters = found.get(2).map(|list| split(list.as_str()));
            let definition =
                Macro { parameters, body: found[3].trim().into(), term: parse(&found[3]).ok() };
            self.0.entry(found[1].into()).or_default().push(definition);
        }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Refuses a text in which some macro could expand to more than a part of a formula.
    pub fn check(&self, text: &str) -> Result<(), Fault> {
        for (at, word) in words(text) {
            if let Some(culprit) = self.reached(word).find(|name| !self.is_tame(name)) {
                let message = format!("the macro `{culprit}` expands to more than a formula");
                return Err(Fault::at(at, message));
            }
        }
        Ok(())
    }

    /// The name, and every name that its expansion may hold.
    pub fn reached<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let mut seen = BTreeSet::from([name]);
        let mut stack = vec![name];
        while let Some(name) = stack.pop() {
            for definition in self.0.get(name).into_iter().flatten() {
                stack.extend(
                    words(&definition.body).map(|(_, word)| word).filter(|word| seen.insert(word)),
                );
            }
        }
        seen.into_iter()
    }

    /// Each of its bodies is a whole formula, or only words and stars, as a type is.
    fn is_tame(&self, name: &str) -> bool {
        self.0.get(name).into_iter().flatten().all(|Macro { body, .. }| {
            (parse(body).is_ok() && !body.ends_with(';'))
                || tokens(body).is_ok_and(|text| {
                    (0..text.tokens.len())
                        .all(|at| text.word(at) == "*" || is_identifier(text.word(at)))
                })
        })
    }

    /// The body of a macro for a use of it, if it is a formula.
    pub fn unfold(&self, term: &Term) -> Option<Term> {
        let (Head::Name(name) | Head::Call(name, _)) = &term.head else { return None };
        let definition = self.0.get(name)?.last()?;
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        if parameters.len() != term.args.len() {
            return None;
        }
        let bindings: Bindings =
            parameters.iter().cloned().zip(term.args.iter().cloned()).collect();
        Some(definition.term.as_ref()?.substitute(&bindings))
    }

    /// Expands the macros that `wanted` accepts the body of.
    pub fn expand(&self, term: &Term, wanted: impl Fn(&Term) -> bool) -> Term {
        let mut term = term.clone();
        for _ in 0..MAX_ROUNDS {
            let is_macro = |part: &&Term| {
                part.as_name().or(part.callee()).is_some_and(|name| self.defines(name))
            };
            if !term.subterms().iter().any(is_macro) {
                break;
            }
            let next = term.rewrite(&mut |part| self.unfold(&part).filter(&wanted).unwrap_or(part));
            if next == term || next.subterms().len() > MAX_TERMS {
                break;
            }
            term = next;
        }
        term
    }
}
