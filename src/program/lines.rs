//! Finds the line of the user's that a statement of the normalised text came from.
//!
//! Frama-C prints no places for statements, so this goes by their words. It is only for showing
//! where a goal is, and gives nothing rather than a poor match.

use std::collections::BTreeSet;

use super::ids::FunctionId;
use super::inventory::Place;
use super::model::Program;
use super::written::{SourceFiles, covers};
use crate::syntax::statement::{self, Statement, StatementKind};
use crate::syntax::{self, Outline, Tokens, What};

/// The place of the statement of a function that holds, or follows, a line of the normalised text.
pub fn source_line(
    program: &Program,
    sources: &SourceFiles,
    function: FunctionId,
    line: usize,
) -> Option<Place> {
    let found = &program.functions[function];
    let (printed, block) = (program.body(function)?.0, program.statements(function)?);
    let outline = syntax::scan(&*found.place.file, sources.get(&found.place.file)?.text.clone());
    let body = outline.items.iter().find_map(|item| match &item.what {
        What::Function(own) if covers(&outline, &item.tokens, &found.place) => own.body.as_ref(),
        _ => None,
    })?;
    let written = statement::block(&outline, body);
    let candidates: Vec<(usize, BTreeSet<&str>)> = (written.all().into_iter().flat_map(pieces))
        .map(|tokens| (outline.line(tokens.start), words(&outline, &tokens)))
        .collect();
    let (mut cursor, mut best) = (0, None);
    for tokens in block.all().into_iter().flat_map(pieces) {
        let own = words(printed, &tokens);
        // Of equal matches, the first after the last one is taken.
        let order = (cursor..candidates.len()).chain(0..cursor).rev();
        best = order
            .map(|at| (likeness(&own, &candidates[at].1), at))
            .filter(|&(likeness, _)| likeness > 0)
            .max_by_key(|&(likeness, _)| likeness);
        if let Some((likeness, at)) = best.filter(|&(likeness, _)| likeness >= FULL / 2) {
            cursor = at + usize::from(likeness == FULL);
        }
        if printed.line(tokens.end - 1) >= line {
            break;
        }
    }
    best.map(|(_, at)| Place { file: found.place.file.clone(), line: candidates[at].0 })
}

const FULL: usize = 1000;

/// The share of their words that two statements have in common. Frama-C cuts statements up, so
/// the words of its own count most.
fn likeness(printed: &BTreeSet<&str>, written: &BTreeSet<&str>) -> usize {
    let shared = printed.intersection(written).count();
    shared * FULL * 4 / (printed.len() * 3 + written.len()).max(1)
}

/// The parts of a statement that Frama-C may print apart.
fn pieces(statement: &Statement) -> Vec<Tokens> {
    let mut pieces = match &statement.kind {
        StatementKind::Loop(parts) => {
            let start = parts.start.as_ref().map_or(0..0, |start| start.tokens.clone());
            vec![start, parts.condition.clone(), parts.step.clone()]
        }
        StatementKind::Expression(tokens) => vec![tokens.clone()],
        StatementKind::Label | StatementKind::Block(_) => Vec::new(),
        _ => vec![statement.head()],
    };
    pieces.retain(|tokens| !tokens.is_empty());
    pieces
}

/// Its words, spelt alike where Frama-C writes the same thing in another way.
fn words<'a>(outline: &'a Outline, tokens: &Tokens) -> BTreeSet<&'a str> {
    let words = tokens.clone().filter_map(|at| match outline.word(at) {
        "(" | ")" | "]" | ";" | "," | "{" | "}" | "if" => None,
        "__retres" => Some("return"),
        word => Some(
            word.rsplit_once('_')
                .filter(|(_, n)| n.parse::<u8>().is_ok())
                .map_or(word, |(stem, _)| stem),
        ),
    });
    words.collect()
}
