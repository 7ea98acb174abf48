//! Reads what was typed, or written in the proof file, and checks it against the program.

use std::sync::LazyLock;

use regex::Regex;

use super::{Outcome, Refusal, Work};
use crate::refine::program::Kind;
use crate::refine::{How, Step};
use crate::syntax::term::{Fault, Head, Term, Variable, is_identifier, parse, words};

/// A formula with the name and labels that may precede it: `name{L}: P`.
pub struct Stated {
    pub name: Option<String>,
    pub labels: String,
    pub term: Term,
}

pub fn stated(text: &str) -> Result<Stated, Fault> {
    static NAME: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            r"^\s*(?:(?:lemma|assert)\s+)?([A-Za-z_][A-Za-z0-9_]*)\s*(\{[A-Za-z0-9_, ]*\})?\s*:",
        )
        .expect("a valid pattern")
    });
    let Some(found) = NAME.captures(text) else {
        return Ok(Stated { name: None, labels: String::new(), term: parse(text)? });
    };
    let skipped = found[0].len();
    let shift = |fault: Fault| Fault { at: fault.at.map(|at| at + skipped), ..fault };
    let labels = found.get(2).map_or("", |labels| labels.as_str());
    // The name and the labels are held to the rules of any other word.
    parse(&format!("{}{labels}", &found[1])).map_err(|fault| Fault { at: Some(0), ..fault })?;
    Ok(Stated {
        name: Some(found[1].into()),
        labels: labels.into(),
        term: parse(&text[skipped..]).map_err(shift)?,
    })
}

/// `lemma(args)`, or a name alone.
pub fn application(text: &str) -> Result<(String, Vec<Term>), Fault> {
    let Term { head, args } = parse(text)?;
    match head {
        Head::Call(name, _) | Head::Name(name) if is_identifier(&name) => Ok((name, args)),
        _ => Err(Fault::at(0, "expected a lemma and its arguments, as in `square_monotone(a, b)`")),
    }
}

/// One term or more, between commas.
pub fn terms(text: &str) -> Result<Vec<Term>, Fault> {
    let shift = |fault: Fault| Fault {
        at: fault.at.map(|at| at.saturating_sub(1).min(text.len())),
        ..fault
    };
    match parse(&format!("{{{}}}", text.trim_end().trim_end_matches(';'))).map_err(shift)? {
        Term { head: Head::Set, args } if !args.is_empty() => Ok(args),
        _ => Err(Fault::at(0, "expected terms between commas")),
    }
}

pub fn check_syntax(step: &Step) -> Result<(), Fault> {
    if let Some(name) = step.names.iter().find(|name| !is_identifier(name) || parse(name).is_err())
    {
        return Err(Fault::new(format!("`{name}` cannot be the name of a goal")));
    }
    match &step.how {
        How::Use(name) if !is_identifier(name.trim()) => {
            Err(Fault::at(0, "expected the name of a lemma"))
        }
        How::Assume(reason) if reason.trim().is_empty() => {
            Err(Fault::at(0, "an assumption needs a reason"))
        }
        How::Apply(text) | How::Instantiate(text) => application(text).map(drop),
        How::Lemma(text) | How::Assert(text) | How::Invariant(text) => stated(text).map(drop),
        How::Middle(text) | How::Cases(text) | How::Variant(text) | How::Induction(text) => {
            parse(text).map(drop)
        }
        How::LoopAssigns(text) | How::Witness(text) => terms(text).map(drop),
        _ => Ok(()),
    }
}

impl Work<'_> {
    /// A fault at the first place where the typed text has this word.
    pub(super) fn fault_at(&self, word: &str, message: String) -> Refusal {
        let at = words(self.step.text()).find(|(_, found)| *found == word).map(|(at, _)| at);
        Fault { message, at }.into()
    }

    pub(super) fn check_macros(&self) -> Outcome {
        self.goal.program.macros.check(self.step.text()).map_err(Refusal::Malformed)
    }

    /// A name in the term that means nothing in `scope`. What the system's headers or a function's
    /// own declarations may define is left for Frama-C to judge.
    pub(super) fn unknown<'t>(&self, term: &'t Term, scope: &[Variable]) -> Option<&'t str> {
        let (program, owner) = (self.goal.program, self.goal.owner);
        let locals =
            || owner.body().statements.iter().flat_map(|s| &s.declared).chain(&owner.parameters);
        term.free_names().into_iter().filter(|name| is_identifier(name)).find(|name| {
            let named = |variable: &Variable| variable.name == *name;
            let in_capitals = name.len() > 1 && *name == name.to_uppercase();
            !scope.iter().chain(&program.globals).any(named)
                && (locals().any(named) || !(in_capitals || program.declares(name)))
        })
    }

    /// The places at which every variable of the terms can be named.
    pub(super) fn places_for(&self, terms: &[Term]) -> Outcome<Vec<Option<usize>>> {
        let mut places: Vec<Option<usize>> = self.places().into_iter().map(Some).collect();
        if places.is_empty() {
            places.push(None);
        }
        let unknown = |place: Option<usize>| {
            let scope = self.goal.scope(place);
            terms.iter().find_map(|term| self.unknown(term, &scope))
        };
        let last = places.last().copied().flatten();
        places.retain(|&place| unknown(place).is_none());
        let Some(name) = unknown(last).filter(|_| places.is_empty()) else { return Ok(places) };
        let scope = self.goal.scope(last);
        let known =
            scope.iter().chain(&self.goal.program.globals).map(|variable| variable.name.as_str());
        let hint =
            crate::text::closest(name, known).map(|near| format!("; did you mean `{near}`?"));
        Err(self.fault_at(
            name,
            format!("`{name}` is not in scope at {}{}", self.goal.id, hint.unwrap_or_default()),
        ))
    }

    /// Makes sure that an argument of a ghost function is C with no side effect.
    pub(super) fn check_argument(&self, argument: &Term) -> Outcome {
        let program = self.goal.program;
        let expanded = program.macros.expand(argument, |_| true);
        for part in expanded.subterms() {
            let is_c = match &part.head {
                Head::Call(name, _) => {
                    let Some(callee) =
                        program.function(name).filter(|callee| callee.is_pure_ghost())
                    else {
                        let is_logic = program
                            .named(name)
                            .any(|entry| entry.kind != Kind::Function && entry.kind != Kind::Ghost);
                        let cause = if is_logic {
                            "is a logic function, and no ghost function computes it"
                        } else {
                            "may have side effects"
                        };
                        return Err(self.fault_at(
                            name,
                            format!("`{name}` {cause}, so it cannot be in an argument"),
                        ));
                    };
                    self.check_callable(callee)?;
                    true
                }
                Head::Name(name) => is_identifier(name),
                Head::Infix(operator) => {
                    !["==>", "<==>", "^^", "-->", "<-->", ".."].contains(operator)
                }
                Head::Chain(operators) => operators.len() == 1,
                Head::At(_) | Head::Bind(..) | Head::Let(_) | Head::Set => false,
                _ => true,
            };
            if !is_c {
                return Err(Fault::new(format!(
                    "a ghost function takes C expressions, and `{part}` is not one"
                ))
                .into());
            }
        }
        Ok(())
    }
}
