//! The place and the text of each function, clause and fact, as the user wrote them.
//! Nothing here decides a status. Where no match is found, Frama-C's own text is shown.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use index_vec::IndexVec;

use super::ids::{ClaimId, FactId, FunctionId, clause_names};
use super::inventory::Place;
use super::model::Program;
use crate::syntax::{self, Clause, ClauseKind, Item, LogicKind, Outline, Tokens, What};

/// The text of a file as it was proved.
#[derive(Clone, Debug)]
pub struct Source {
    pub text: Arc<str>,
    /// Where the user can edit it. A generated file has no such place.
    pub path: Option<PathBuf>,
}

/// By the name that places give them.
pub type SourceFiles = BTreeMap<Arc<str>, Source>;

#[derive(Clone, Default)]
pub struct Label {
    pub place: Place,
    pub text: Arc<str>,
}

pub struct Labels {
    pub functions: IndexVec<FunctionId, Label>,
    pub claims: IndexVec<ClaimId, Label>,
    pub facts: IndexVec<FactId, Label>,
    pub sources: Arc<SourceFiles>,
    /// About annotations that Frama-C drops as it reads, since nothing can reach them.
    pub warnings: Vec<String>,
}

/// The items of the user's files, by name.
type Written<'a> = HashMap<&'a str, Vec<(&'a Outline, &'a Item)>>;

impl Labels {
    /// Also gives the program's claims their ids, and its own definitions their places.
    pub fn new(program: &mut Program, sources: SourceFiles) -> Self {
        let outlines: Vec<Outline> = sources
            .iter()
            .map(|(name, source)| syntax::scan(&**name, source.text.clone()))
            .collect();
        let mut written = Written::new();
        for outline in &outlines {
            for item in &outline.items {
                let name = match &item.what {
                    What::Function(function) => &function.name,
                    What::Logic(logic) => &logic.name,
                    _ => continue,
                };
                written.entry(name).or_default().push((outline, item));
            }
        }
        let mut labels = Self {
            functions: IndexVec::new(),
            claims: IndexVec::new(),
            facts: IndexVec::new(),
            sources: Arc::new(sources),
            warnings: dropped_functions(program, &outlines),
        };
        for function in program.functions.indices() {
            let own =
                written.get(&*program.functions[function].name).map_or(&[][..], Vec::as_slice);
            let names = labels.add_function(program, function, own);
            for (claim, name) in program.functions[function].claim_ids().zip(names) {
                program.claims[claim].id = format!("{}.{name}", program.functions[function].id);
            }
        }
        for fact in program.facts.indices() {
            let found = written_fact(program, fact, &written);
            if let Some(Label { place, .. }) = &found {
                (program.facts[fact].place, program.facts[fact].library) = (place.clone(), false);
            }
            let (outline, item) = program.item(program.facts[fact].item);
            let printed = || Label {
                place: program.facts[fact].place.clone(),
                text: printed(outline, &item.tokens),
            };
            labels.facts.push(found.unwrap_or_else(printed));
        }
        labels
    }

    /// Labels the function and its claims, and gives the last part of each claim's id.
    fn add_function(
        &mut self,
        program: &Program,
        function: FunctionId,
        own: &[(&Outline, &Item)],
    ) -> Vec<String> {
        let found = &program.functions[function];
        let declarations = own.iter().filter_map(|&(outline, item)| match &item.what {
            What::Function(function) => Some((outline, item, function)),
            _ => None,
        });
        let mut open: Vec<(&Outline, &Clause)> = (declarations.clone())
            .flat_map(|(outline, _, function)| function.clauses.iter().map(move |c| (outline, c)))
            .collect();
        let mut clauses = Vec::new();
        for (claim, outline, clause) in program.clauses(function) {
            let place = &program.claims[claim].place;
            let same = open.iter().position(|&(text, other)| {
                (other.kind, &other.label) == (clause.kind, &clause.label)
                    && covers(text, &other.tokens, place)
            });
            self.claims.push(match same.map(|same| open.remove(same)) {
                Some((text, other)) => label(text, other.tokens.start, &other.tokens),
                None => Label { place: place.clone(), text: printed(outline, &clause.tokens) },
            });
            clauses.push((clause.in_body.then_some(place.line), (outline, clause)));
        }

        let contract = program.clauses(function).find(|(.., clause)| !clause.in_body);
        let anchor = contract.map_or(&found.place, |(claim, ..)| &program.claims[claim].place);
        let at =
            |place| declarations.clone().find(|(text, item, _)| covers(text, &item.tokens, place));
        self.functions.push(match at(anchor).or(at(&found.place)) {
            Some((text, item, own)) => {
                label(text, own.prototype.start, &(item.tokens.start..own.prototype.end))
            }
            None => {
                let home = program.home(function);
                let text = printed(&program.units[home.unit], &program.head(home));
                Label { place: found.place.clone(), text }
            }
        });

        // A clause that Frama-C dropped keeps its number, so that the ids follow the user's text.
        let body = at(&found.place).and_then(|(text, _, own)| Some((text, own.body.as_ref()?)));
        if let Some((text, body)) = body.filter(|(text, body)| !text.source(body).contains('#')) {
            open.retain(|&(other, clause)| {
                std::ptr::eq(other, text)
                    && body.contains(&clause.tokens.start)
                    && clause.is_predicate()
            });
            for (text, clause) in open {
                let line = text.line(clause.tokens.start);
                clauses.push((Some(line), (text, clause)));
                if clause.kind == ClauseKind::Assert {
                    let cause = "this assertion is unreachable, so it holds";
                    self.warnings.push(format!("{}:{line}: {cause}", text.name));
                }
            }
        }
        let mut order = Vec::from_iter(0..clauses.len());
        order.sort_by_key(|&at| clauses[at].0);
        let mut names = vec![String::new(); clauses.len()];
        let sorted: Vec<_> = order.iter().map(|&at| clauses[at].1).collect();
        order.into_iter().zip(clause_names(&sorted)).for_each(|(at, name)| names[at] = name);
        names
    }
}

fn written_fact(program: &Program, fact: FactId, written: &Written) -> Option<Label> {
    let logic = program.logic(fact).1;
    let is_same = |(outline, item): &&(&Outline, &Item)| match &item.what {
        What::Logic(own) if logic.kind == LogicKind::Symbol => {
            own.kind == logic.kind && own.parameters.len() == logic.parameters.len()
        }
        What::Logic(_) => covers(outline, &item.tokens, &program.facts[fact].place),
        _ => false,
    };
    let (outline, item) = written.get(&*logic.name)?.iter().find(is_same)?;
    Some(label(outline, item.tokens.start, &item.tokens))
}

/// Frama-C drops a static function that has no contract and no caller.
fn dropped_functions(program: &Program, outlines: &[Outline]) -> Vec<String> {
    let mut warnings = Vec::new();
    for outline in outlines.iter().filter(|outline| !outline.text.contains("#if")) {
        for item in &outline.items {
            if let What::Function(found) = &item.what
                && found.clauses.iter().any(|clause| clause.in_body)
                && outline.has_word(&found.prototype, &["static"])
                && program.functions.iter().all(|function| function.name != found.name)
            {
                let Place { file, line } = label(outline, found.prototype.start, &(0..0)).place;
                let cause = "is unreachable and has no contract, so Frama-C drops it";
                warnings.push(format!("{file}:{line}: {} {cause}", found.name));
            }
        }
    }
    warnings
}

pub(super) fn covers(outline: &Outline, tokens: &Tokens, place: &Place) -> bool {
    let lines = outline.line(tokens.start)..=outline.line(tokens.end.saturating_sub(1));
    *outline.name == *place.file && lines.contains(&place.line)
}

fn label(outline: &Outline, at: usize, tokens: &Tokens) -> Label {
    let place = Place { file: outline.name.as_str().into(), line: outline.line(at) };
    Label { place, text: dedent(outline, tokens) }
}

/// Frama-C breaks its lines at the widths of a text that had more in it.
fn printed(outline: &Outline, tokens: &Tokens) -> Arc<str> {
    let flat = outline.flat(tokens);
    if !flat.starts_with('/') {
        return flat.into();
    }
    let starts = ["requires", "ensures", "assigns", "behavior", "assumes", "terminates", "exits"];
    let broken = starts
        .iter()
        .fold(flat, |text, word| text.replace(&format!("; {word} "), &format!(";\n    {word} ")));
    broken.replace("*/ ", "*/\n").into()
}

fn dedent(outline: &Outline, tokens: &Tokens) -> Arc<str> {
    let span = outline.span(tokens);
    let column =
        outline.text[..span.start].rsplit('\n').next().map_or(0, |line| line.chars().count());
    let mut lines = outline.text[span].lines();
    let mut text = lines.next().unwrap_or_default().to_string();
    for line in lines.filter(|line| !line.trim().is_empty()) {
        let margin =
            line.chars().take(column).take_while(|c| matches!(c, ' ' | '\t' | '@')).count();
        text.push('\n');
        text.push_str(&line[margin..]);
    }
    text.into()
}
