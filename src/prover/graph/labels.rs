//! The place and the text of each function, clause and fact, as the user wrote them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use crate::acsl::{ItemRef, Mode, Outline, Program, Tokens, What};
use crate::project::Sources;
use crate::prover::cache::digest;
use crate::prover::index::Index;
use crate::prover::preprocess::{Preprocessed, file_index};
use crate::trust::{Place, Source};

#[derive(Clone)]
pub struct Label {
    pub place: Place,
    pub text: Arc<str>,
    pub meaning: Option<Arc<str>>,
}

pub struct Labels {
    pub functions: Vec<Label>,
    /// Where each function's body starts.
    pub bodies: Vec<Option<Place>>,
    pub claims: Vec<Label>,
    pub facts: Vec<Label>,
    pub sources: Arc<BTreeMap<Arc<str>, Source>>,
}

/// The text of a file before preprocessing, by line and by first word or name.
type Written = HashMap<(usize, String), Option<Arc<str>>>;

fn dedent(outline: &Outline, tokens: &Tokens) -> Arc<str> {
    let span = outline.span(tokens);
    let column =
        outline.text[..span.start].rsplit('\n').next().map_or(0, |line| line.chars().count());
    let mut lines = outline.text[span].lines().filter(|line| !line.starts_with("# "));
    let first = lines.next().unwrap_or_default();
    let trim = |line: &str| {
        let margin =
            line.chars().take(column).take_while(|c| matches!(c, ' ' | '\t' | '@')).count();
        format!("\n{}", &line[margin..])
    };
    (first.to_string()
        + &lines.filter(|line| !line.trim().is_empty()).map(trim).collect::<String>())
        .into()
}

fn written(text: &Arc<str>) -> Written {
    let outline = Outline::scan("", text.clone());
    let mut written = Written::new();
    let mut add = |at: usize, name: &str, tokens: &Tokens| {
        let key = (outline.locate(outline.start(at)).1, name.to_string());
        // Two of one name on one line cannot be told apart.
        written
            .entry(key)
            .and_modify(|text| *text = None)
            .or_insert_with(|| Some(dedent(&outline, tokens)));
    };
    for item in &outline.items {
        match &item.what {
            What::Logic(logic) => add(item.tokens.start, &logic.name, &item.tokens),
            What::Function(function) => {
                add(
                    function.prototype.start,
                    &function.name,
                    &(item.tokens.start..function.prototype.end),
                );
                for clause in &function.clauses {
                    add(
                        clause.tokens.start,
                        clause.label.as_deref().unwrap_or(outline.word(clause.tokens.start)),
                        &clause.tokens,
                    );
                }
            }
            _ => {}
        }
    }
    written
}

/// A digest of some texts and of the types, variables and logic that they name. Spacing, order and
/// the number of files that repeat them do not count.
fn meaning<'a>(
    program: &'a Program,
    texts: impl Iterator<Item = (&'a Outline, Tokens)>,
) -> Arc<str> {
    let texts: Vec<(&Outline, Tokens)> = texts.collect();
    let words = texts.iter().flat_map(|(outline, tokens)| outline.words(tokens));
    let named: Vec<ItemRef> = words.flat_map(|(_, word)| program.declared(word)).copied().collect();
    let heads = program
        .reach(&named, false)
        .into_iter()
        .map(|at| (&program.units[at.unit], program.head(at)));
    let spelt = |(outline, tokens): (&Outline, Tokens)| digest(tokens.map(|at| outline.word(at)));
    digest(texts.into_iter().chain(heads).map(spelt).collect::<BTreeSet<String>>())[..16].into()
}

impl Labels {
    pub fn new(index: &Index, text: &Preprocessed, sources: &Sources) -> Self {
        let program = &index.program;
        let mut shown = BTreeMap::new();
        let mut files: Vec<(Arc<str>, Written)> = Vec::new();
        for path in &text.files {
            let source = match sources.files.get(path) {
                Some(file) => Source {
                    text: file.text.clone(),
                    path: file.original.as_ref().map(|_| path.clone()),
                },
                None => Source {
                    text: crate::text::read(path).unwrap_or_default().into(),
                    path: Some(path.clone()),
                },
            };
            let name: Arc<str> = sources.name(path).into();
            files.push((name.clone(), written(&source.text)));
            shown.insert(name, source);
        }
        let place = |outline: &Outline, at: usize| {
            let (name, line) = outline.locate(outline.start(at));
            let file = file_index(name).and_then(|file| files.get(file));
            let system = || {
                name.rsplit_once("/libc/")
                    .map_or(name.to_string(), |(_, header)| format!("<{header}>"))
                    .into()
            };
            (Place { file: file.map_or_else(system, |(name, _)| name.clone()), line }, file)
        };
        let label = |outline: &Outline, at: usize, name: &str, tokens: &Tokens| {
            let (place, file) = place(outline, at);
            let own =
                file.and_then(|(_, written)| written.get(&(place.line, name.to_string()))?.clone());
            Label { text: own.unwrap_or_else(|| dedent(outline, tokens)), place, meaning: None }
        };
        let function = |function: usize| {
            let home = program.home(function);
            let (outline, found) = program.declaration(home);
            let label = label(outline, found.prototype.start, &found.name, &program.head(home));
            let heads = program.functions[function]
                .items
                .iter()
                .map(|&at| (&program.units[at.unit], program.head(at)));
            Label {
                meaning: index.of_function[function].is_none().then(|| meaning(program, heads)),
                ..label
            }
        };
        let claim = |claim: usize| {
            let (outline, clause) = program.clause(claim);
            let name = clause.label.as_deref().unwrap_or(outline.word(clause.tokens.start));
            let meaning = (clause.mode == Mode::Admit)
                .then(|| meaning(program, [(outline, clause.tokens.clone())].into_iter()));
            Label { meaning, ..label(outline, clause.tokens.start, name, &clause.tokens) }
        };
        let fact = |fact: usize| {
            let (outline, item) = program.item(program.facts[fact].item);
            let meaning = index.of_fact[fact]
                .is_none()
                .then(|| meaning(program, [(outline, item.tokens.clone())].into_iter()));
            Label {
                meaning,
                ..label(outline, item.tokens.start, &program.logic(fact).1.name, &item.tokens)
            }
        };
        let body = |function| {
            program.body(function).map(|(outline, _, body)| place(outline, body.start).0)
        };
        Self {
            functions: (0..program.functions.len()).map(function).collect(),
            bodies: (0..program.functions.len()).map(body).collect(),
            claims: (0..program.claims.len()).map(claim).collect(),
            facts: (0..program.facts.len()).map(fact).collect(),
            sources: Arc::new(shown),
        }
    }
}
