//! The annotations, loops and statements in a function's body.

use super::clause::{self, Clause, ClauseKind};
use super::lexer::Class;
use super::outline::{Loop, Outline, Tokens};

/// Statements nested deeper than this are taken to run to the end of the function.
const MAX_DEPTH: usize = 200;

/// Adds the body's clauses and gives its loops, outermost first.
pub(super) fn scan(outline: &Outline, body: &Tokens, clauses: &mut Vec<Clause>) -> Vec<Loop> {
    let mut loops = Vec::new();
    let mut tails = Vec::new();
    // The annotations just before the current token: where they start, and their first clause.
    let mut leading: Option<(usize, usize)> = None;
    let mut at = body.start;
    while at < body.end {
        if outline.is(at, Class::Open) {
            let found = clause::scan(outline, at, true);
            if found.iter().any(|clause| clause.kind != ClauseKind::Assert) {
                leading.get_or_insert((at, clauses.len()));
            }
            clauses.extend(found);
            at = outline.skip(at);
            continue;
        }
        let (start, first) = leading.take().unwrap_or((at, clauses.len()));
        let word = outline.word(at);
        if matches!(word, "for" | "while" | "do") && !tails.contains(&at) {
            let mut open = at + 1;
            if word == "do" {
                tails.push(statement_end(outline, at + 1, body.end));
                open = tails[tails.len() - 1] + 1;
            }
            let header = open + 1..outline.skip(open) - 1;
            let is_variant = |clause: &Clause| {
                clause.kind == ClauseKind::Variant
                    && outline.words(&clause.formula).all(|(_, word)| word != "for")
            };
            // `do … while (0)` is a block.
            if outline.flat(&header) != "0" {
                loops.push(Loop {
                    tokens: start..statement_end(outline, at, body.end),
                    header,
                    ghost: outline.tokens[at].ghost,
                    variant: clauses[first..].iter().any(is_variant),
                });
            }
        }
        at += 1;
    }
    loops
}

/// The position after the statement that starts at `at`, annotations before it included.
pub fn statement_end(outline: &Outline, at: usize, end: usize) -> usize {
    nested_end(outline, at, end, 0).min(end)
}

fn nested_end(outline: &Outline, mut at: usize, end: usize, depth: usize) -> usize {
    while outline.is(at, Class::Open) || outline.is(at, Class::Pragma) {
        at = outline.skip(at);
    }
    if depth > MAX_DEPTH || at >= end {
        return end;
    }
    let inner = |at| nested_end(outline, at, end, depth + 1);
    let past = |mark: &str| {
        outline.level(&(at..end)).find(|&at| outline.word(at) == mark).map_or(end, |at| at + 1)
    };
    match outline.word(at) {
        "{" => outline.skip(at),
        "for" | "while" | "switch" => inner(outline.skip(at + 1)),
        "do" => outline.skip(inner(at + 1) + 1) + 1,
        "if" => match inner(outline.skip(at + 1)) {
            next if outline.word(next) == "else" => inner(next + 1),
            next => next,
        },
        "case" => inner(past(":")),
        _ if outline.word(at + 1) == ":" => inner(at + 2),
        _ => past(";"),
    }
}
