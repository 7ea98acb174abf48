//! Copies what a step needs from the library into the target.

use super::edits::Piece;
use super::{Outcome, Work};
use crate::refine::program::{Entry, Kind, Program, Sort};
use crate::syntax::term::{Fault, Term, words};

/// An entry as it is written in another file: with its description, from the left margin, with
/// its own file's constants spelled out, and in scope for what follows.
pub fn piece_text(from: &Program, entry: &Entry, keep_macro: impl Fn(&str) -> bool) -> String {
    let before = entry.site.source.get(..entry.site.span.start).unwrap_or_default();
    let column = before.rsplit('\n').next().unwrap_or_default().len();
    let lines = entry.site.text().lines().map(|line| {
        let margin = line.bytes().take(column).take_while(u8::is_ascii_whitespace).count();
        &line[margin..]
    });
    let mut text = lines.collect::<Vec<_>>().join("\n");
    let constants: Vec<(usize, String)> = words(&text)
        .filter(|(_, word)| from.macros.defines(word) && !keep_macro(word))
        .map(|(at, word)| (at, word.into()))
        .collect();
    for (at, name) in constants.into_iter().rev() {
        let value = from.macros.expand(&Term::name(&name), |_| true);
        if value.as_name() != Some(&name) {
            text.replace_range(at..at + name.len(), &format!("({value})"));
        }
    }
    let text = text
        .strip_prefix("check")
        .filter(|_| entry.kind == Kind::Check)
        .map_or(&*text, str::trim_start);
    let text = match entry.kind {
        Kind::Axiom | Kind::Declaration => {
            format!("axiomatic theory_of_{} {{\n  {}\n}}", entry.name, text.replace('\n', "\n  "))
        }
        _ => text.into(),
    };
    match entry.description.as_str() {
        "" => text,
        description => format!("// {}\n{text}", comment(description)),
    }
}

/// Words that are safe in a `//` comment inside an annotation.
pub(super) fn comment(text: &str) -> String {
    let safe =
        |c: char| if c.is_alphanumeric() || ".,:;-+=<>()[]^|_".contains(c) { c } else { ' ' };
    text.chars().map(safe).collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Its text with no regard to spacing.
fn essence(entry: &Entry) -> String {
    entry.site.flat().replace(' ', "")
}

impl Program {
    /// Each C type of the lemma's parameters is a type here too.
    pub fn has_types_of(&self, lemma: &Entry, library: &Program) -> bool {
        lemma.rule().unwrap_or_default().parameters.iter().all(|parameter| {
            match Sort::of(&parameter.sort) {
                Sort::Named(name) => {
                    let name = name.rsplit(' ').next().unwrap_or_default();
                    name == "boolean" || library.named(name).next().is_some() || self.declares(name)
                }
                _ => true,
            }
        })
    }
}

impl<'a> Work<'a> {
    /// Brings the entries, which are in order, unless the target has them already.
    pub(super) fn import(&mut self, entries: Vec<&Entry>) -> Outcome {
        let (program, owner) = (self.goal.program, self.goal.owner);
        let mut missing = Vec::new();
        // Imports go above the file's first function, where later steps can see them too, but
        // below whatever they share with the target.
        let in_file = || program.entries.iter().filter(|entry| entry.site.file == owner.site.file);
        let mut floor = 0;
        for entry in entries {
            let mut namesakes = program
                .named(&entry.name)
                .filter(|own| own.site.file == owner.site.file || program.sees(owner, own))
                .peekable();
            if namesakes.peek().is_none() {
                missing.push(entry);
                continue;
            }
            let same = |own: &&Entry| {
                essence(entry).trim_start_matches("check") == essence(own)
                    && program.sees(owner, own)
            };
            let clash = || {
                Fault::new(format!(
                    "the library's `{}` is needed, but the target has something else of that name, or has it only further on",
                    entry.name
                ))
            };
            let own = namesakes.find(same).ok_or_else(clash)?;
            if own.site.file == owner.site.file {
                floor = floor.max(own.site.span.end);
            }
        }
        let is_top = |entry: &&Entry| {
            entry.braces.is_some()
                && (floor..=owner.outer).contains(&entry.outer)
                && !program.has_directive_between(entry, owner)
        };
        let top = in_file().filter(is_top).min_by_key(|entry| entry.outer).unwrap_or(owner);
        for entry in missing {
            let text = piece_text(&self.refiner.library.program, entry, |name| {
                program.macros.defines(name)
            });
            self.imported.push(entry.name.clone());
            match entry.kind {
                Kind::Ghost => self.edits.outside(top, Piece::Ghost(text)),
                // A lemma is in scope for each later one, so it goes no higher than it must.
                Kind::Lemma | Kind::Check if !owner.is_function() => {
                    self.edits.global(owner, Piece::Logic(text))
                }
                _ => self.edits.outside(top, Piece::Logic(text)),
            }
        }
        Ok(())
    }

    /// Brings the library's definitions of the symbols that a typed formula uses and the target lacks.
    pub(super) fn import_symbols(&mut self, term: &Term) -> Outcome {
        let library = &self.refiner.library.program;
        let mut entries: Vec<&Entry> = Vec::new();
        for name in term.subterms().into_iter().filter_map(Term::callee) {
            let is_general = |entry: &&Entry| entry.kind == Kind::Definition && !entry.is_solvers();
            if let Some(entry) =
                library.named(name).find(is_general).filter(|_| !self.goal.program.declares(name))
            {
                let needs = library.needs(entry).into_iter().filter(|need| need.rule().is_none());
                for need in needs.chain([entry]) {
                    if !entries.iter().any(|known| known.name == need.name) {
                        entries.push(need);
                    }
                }
            }
        }
        self.import(entries)
    }
}
