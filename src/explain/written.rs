//! The user's own lines and names for what the normalised text holds.

use super::case::Case;
use super::flow::{Loop, Names};
use crate::program::{Place, source_line};
use crate::syntax::statement::{self, StatementKind};
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{self, What};

/// `a`, `a and b`, `a, b and c`.
pub fn listed(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

/// `a = 1, b = 2`.
pub fn values(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

impl Case<'_> {
    /// The text of the file that defines the function.
    fn file(&self) -> Option<&str> {
        let place = &self.program.functions[self.function?].place;
        self.labels.sources.get(&place.file).map(|source| &*source.text)
    }

    /// Frama-C numbers a variable that hides another. One of its own has no name.
    pub fn user_name(&self, name: &str) -> Option<String> {
        let Some(text) = self.file() else { return Some(name.into()) };
        let is_written = |name: &&str| term::words(text).any(|(_, word)| word == *name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('_');
        let is_global = self.program.global(self.entries.list[self.entry].unit, name).is_some();
        [name, stem].into_iter().find(is_written).or(is_global.then_some(name)).map(String::from)
    }

    pub fn user_names(&self, names: &Names) -> Vec<String> {
        names.iter().filter_map(|name| self.user_name(name)).collect()
    }

    pub fn user_term(&self, term: &Term) -> String {
        let renamed = term.indexed().rewrite(&mut |term| match &term.head {
            Head::Name(name) if name == "__retres" => Term::name("\\result"),
            Head::Name(name) => self.user_name(name).map_or(term, |name| Term::name(&name)),
            _ => term,
        });
        renamed.to_string()
    }

    /// The user's line for a token of the function's body.
    pub fn line_of(&self, at: usize) -> Option<Place> {
        source_line(self.program, &self.labels.sources, self.function?, self.outline.line(at))
    }

    pub fn line_text(&self, place: &Place) -> Option<&str> {
        let text = &self.labels.sources.get(&place.file)?.text;
        text.lines().nth(place.line.checked_sub(1)?).map(str::trim)
    }

    /// The line of a loop's keyword. Frama-C keeps loops in their order, unless a macro holds one.
    pub fn loop_place(&self, own: &Loop) -> Option<Place> {
        let function = &self.program.functions[self.function?];
        let outline = syntax::scan("", self.file()?);
        let body = outline.items.iter().find_map(|item| match &item.what {
            What::Function(found) if found.name == function.name => found.body.as_ref(),
            _ => None,
        });
        let block = body.map(|body| statement::block(&outline, body));
        let mut loops = block.as_ref().map(|block| block.all()).unwrap_or_default();
        loops.retain(|statement| matches!(statement.kind, StatementKind::Loop(_)));
        if loops.len() != self.flow.loops.len() {
            return self.line_of(self.outline.skip(own.tokens.start));
        }
        Some(Place {
            file: function.place.file.clone(),
            line: outline.line(loops[own.number - 1].tokens.start),
        })
    }
}
