//! Builds a [`Program`] from the scanner's reading of each file as it is written.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::link::{self, Declared};
use super::{Clause, Entry, Files, Formula, Keyword, Kind, Program, Site};
use crate::syntax::term::{Variable, fresh_name};
use crate::syntax::{self, ClauseKind, Declarator, LogicKind, Outline, Tokens, What, declaration};

fn site(outline: &Outline, tokens: &Tokens) -> Site {
    Site {
        file: outline.name.as_str().into(),
        source: outline.text.clone(),
        span: outline.span(tokens),
    }
}

fn variables(parameters: &[Declarator]) -> Vec<Variable> {
    parameters.iter().map(Variable::from).collect()
}

/// The comment just above a place.
fn description(text: &str, offset: usize) -> String {
    let above = text.get(..offset).unwrap_or_default().rsplit('\n').skip(1).map(str::trim);
    let comment = |line| {
        let line = str::trim_start_matches(str::trim_start_matches(line, "/*@"), ['@', ' ']);
        let block = line.strip_prefix("/*").and_then(|line| line.strip_suffix("*/"));
        line.strip_prefix("//").filter(|line| !line.starts_with('@')).or(block).map(str::trim)
    };
    let mut lines: Vec<&str> = above.map_while(comment).collect();
    lines.reverse();
    lines.join(" ")
}

fn function(id: &str, all: &[Declared]) -> Entry {
    let has_contract = |one: &&Declared| one.function.clauses.iter().any(|own| !own.in_body);
    let definition = all.iter().find(|one| one.function.body.is_some());
    let Declared { outline, item, function } =
        *definition.or(all.iter().find(has_contract)).unwrap_or(&all[0]);
    let (whole, clauses) = (site(outline, &item.tokens), link::clauses(all));
    let clause = |(name, (outline, clause)): &(String, (&Outline, &syntax::Clause))| {
        let keyword = match clause.kind {
            ClauseKind::Requires => Keyword::Requires,
            ClauseKind::Ensures if outline.word(clause.labels.saturating_sub(1)) == "ensures" => {
                Keyword::Ensures
            }
            ClauseKind::Assigns => Keyword::Assigns,
            ClauseKind::Assert => Keyword::Assert,
            ClauseKind::Invariant => Keyword::Invariant,
            ClauseKind::LoopAssigns => Keyword::LoopAssigns,
            ClauseKind::Variant => Keyword::Variant,
            ClauseKind::Decreases => Keyword::Decreases,
            _ => return None,
        };
        let guards = clauses.iter().filter(|(_, (_, other))| {
            other.kind == ClauseKind::Assumes && other.behavior == clause.behavior
        });
        let is_limited = !clause.limit.is_empty();
        let start = if is_limited { clause.limit.start } else { clause.tokens.start };
        Some(Clause {
            id: format!("{id}.{name}"),
            keyword,
            label: clause.label.clone(),
            is_limited,
            site: site(outline, &(start..clause.tokens.end)),
            formula: Formula::new(site(outline, &clause.formula)),
            guards: guards
                .map(|(_, (outline, guard))| Formula::new(site(outline, &guard.formula)))
                .collect(),
        })
    };
    let before_name = function
        .prototype
        .clone()
        .map(|at| outline.word(at))
        .take_while(|word| *word != function.name);
    let sort: Vec<&str> =
        before_name.filter(|word| !["static", "inline", "extern"].contains(word)).collect();
    let holder = outline.ghosts.iter().find(|ghost| ghost.contains(&whole.span.start));
    Entry {
        id: id.into(),
        name: function.name.clone(),
        kind: if all[0].function.ghost { Kind::Ghost } else { Kind::Function },
        outer: holder.map_or(whole.span.start, |ghost| ghost.start),
        description: description(&outline.text, whole.span.start),
        sort: sort.join(" "),
        parameters: variables(&function.parameters),
        clauses: clauses.iter().filter_map(clause).collect(),
        braces: function.body.as_ref().map(|body| outline.span(body)),
        tokens: function.body.clone().map(|body| (outline.clone(), body)),
        site: whole,
        ..Entry::default()
    }
}

fn logic(outline: &Outline, item: &syntax::Item, functions: &HashSet<String>) -> Option<Entry> {
    let What::Logic(logic) = &item.what else { return None };
    let is_inductive = outline.word(item.tokens.start) == "inductive";
    let kind = match logic.kind {
        LogicKind::Lemma => Kind::Lemma,
        LogicKind::CheckLemma => Kind::Check,
        LogicKind::Axiom | LogicKind::AdmitLemma => Kind::Axiom,
        LogicKind::Symbol | LogicKind::Type if logic.formula.is_empty() && !is_inductive => {
            Kind::Declaration
        }
        LogicKind::Symbol | LogicKind::Type => Kind::Definition,
        LogicKind::Invariant => return None,
    };
    let whole = site(outline, &item.tokens);
    let sort = item
        .tokens
        .clone()
        .skip(1)
        .map(|at| outline.word(at))
        .take_while(|word| *word != logic.name);
    Some(Entry {
        id: fresh_name(&logic.name, |id| functions.contains(id)),
        name: logic.name.clone(),
        kind,
        outer: logic.annotation.start,
        description: description(&outline.text, whole.span.start),
        labels: outline.flat(&logic.labels),
        sort: sort.collect::<Vec<_>>().join(" "),
        parameters: variables(&logic.parameters),
        formula: (!logic.formula.is_empty()).then(|| Formula::new(site(outline, &logic.formula))),
        site: whole,
        ..Entry::default()
    })
}

/// The files that one names in its `#include` directives, with the offsets of those.
fn includes(name: &str, text: &str, files: &Files) -> Vec<(usize, Arc<str>)> {
    static INCLUDE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?m)^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)"#).expect("a valid pattern")
    });
    let clean = |path: &Path| crate::project::absolute(&Path::new("/").join(path));
    let resolve = |header: &str| {
        let beside = clean(&Path::new(name).with_file_name(header));
        let elsewhere = || {
            files
                .keys()
                .find(|file| Path::new(&***file).ends_with(header.trim_start_matches("../")))
        };
        files.keys().find(|file| clean(Path::new(&***file)) == beside).or_else(elsewhere).cloned()
    };
    INCLUDE
        .captures_iter(text)
        .filter_map(|found| Some((found.get(0)?.start(), resolve(&found[1])?)))
        .collect()
}

impl Program {
    /// `defines` are the macros of the command line, as `NAME=value`.
    pub fn read(files: Files, defines: &[String]) -> Self {
        let outlines = files.iter().map(|(name, text)| syntax::scan(&**name, text.clone()).into());
        let outlines: Vec<Arc<Outline>> = outlines.collect();
        let mut program = Self { defines: defines.to_vec(), ..Self::default() };
        program
            .entries
            .extend(link::functions(&outlines).iter().map(|(id, all)| function(id, all)));
        let functions = program.entries.iter().map(|entry| entry.id.clone()).collect();
        for outline in &outlines {
            for item in &outline.items {
                program.entries.extend(logic(outline, item, &functions));
                program.declared.extend(item.names.iter().cloned());
                if matches!(item.what, What::Declaration) {
                    program.declaration(outline, item);
                }
            }
        }
        program.entries.sort_by(|a, b| {
            (&a.site.file, a.site.span.start).cmp(&(&b.site.file, b.site.span.start))
        });
        for (index, entry) in program.entries.iter().enumerate() {
            program.by_name.entry(entry.name.clone()).or_default().push(index);
        }
        defines.iter().for_each(|define| {
            program.macros.read(&format!("#define {}", define.replacen('=', " ", 1)))
        });
        files.values().for_each(|text| program.macros.read(text));
        let included =
            files.iter().map(|(name, text)| (name.clone(), includes(name, text, &files)));
        Self { includes: included.collect::<HashMap<_, _>>(), files, ..program }
    }

    /// The program with other texts for some files.
    pub fn with(&self, mut changed: Files) -> Self {
        for (name, text) in &self.files {
            changed.entry(name.clone()).or_insert_with(|| text.clone());
        }
        Self::read(changed, &self.defines)
    }

    fn declaration(&mut self, outline: &Outline, item: &syntax::Item) {
        let found = declaration::read(outline, &item.tokens);
        if let Some(open) = found.members {
            let members = variables(&declaration::members(outline, open));
            self.structures.extend(item.names.iter().map(|name| (name.clone(), members.clone())));
        }
        self.globals.extend(variables(&found.variables()));
    }
}
