//! Global annotations: lemmas, axioms, definitions and axiomatic blocks.

use super::clause::semicolon;
use super::declaration::parameters;
use super::item::{Item, Logic, LogicKind, Tokens, What};
use super::lexer::Class;
use super::outline::Outline;

/// Adds an item for each declaration in the annotation that opens at `open`.
pub(super) fn scan(outline: &Outline, open: usize, items: &mut Vec<Item>) {
    let close = outline.skip(open) - 1;
    let annotation = outline.span(&(open..close + 1));
    let mut block: Option<Tokens> = None;
    let mut at = open + 1;
    while at < close {
        let word = outline.word(at);
        if matches!(word, "axiomatic" | "module") {
            let brace = (at..close).find(|&at| outline.word(at) == "{").unwrap_or(close);
            block = block.or(Some(at..outline.skip(brace)));
            at = brace + 1;
            continue;
        }
        if matches!(word, "}" | ";") {
            block = block.filter(|block| block.end != at + 1);
            at += 1;
            continue;
        }
        let (kind, keywords) = match (word, outline.word(at + 1)) {
            ("lemma", _) => (Some(LogicKind::Lemma), 1),
            ("check", "lemma") => (Some(LogicKind::CheckLemma), 2),
            ("admit", "lemma") => (Some(LogicKind::AdmitLemma), 2),
            ("axiom", _) => (Some(LogicKind::Axiom), 1),
            ("global" | "type", "invariant") => (Some(LogicKind::Invariant), 2),
            ("type", _) => (Some(LogicKind::Type), 1),
            ("logic" | "predicate" | "inductive", _) => (Some(LogicKind::Symbol), 1),
            _ => (None, 1),
        };
        let mut end = semicolon(outline, at, close);
        if word == "inductive" {
            let has_cases = |&at: &usize| {
                outline.word(at) == "{" && matches!(outline.word(at + 1), "case" | "}")
            };
            end = outline
                .level(&(at..end))
                .find(has_cases)
                .map_or(end, |brace| outline.skip(brace) - 1);
        }
        let tokens = at..(end + 1).min(close);
        items.push(match kind {
            None => Item { tokens, names: Vec::new(), what: What::Other },
            Some(kind) => {
                let logic = Logic {
                    annotation: annotation.clone(),
                    block: block.clone(),
                    ..declaration(outline, kind, at + keywords, end)
                };
                let names = match kind {
                    LogicKind::Symbol => vec![logic.name.clone()],
                    // Its constructors are names too.
                    LogicKind::Type => {
                        outline.words(&(at + 1..end)).map(|(_, word)| word.to_string()).collect()
                    }
                    _ => Vec::new(),
                };
                Item { tokens, names, what: What::Logic(logic) }
            }
        });
        at = end + 1;
    }
}

fn declaration(outline: &Outline, kind: LogicKind, start: usize, end: usize) -> Logic {
    // A type invariant is written like a predicate, and a global one like a lemma.
    let is_symbol = matches!(kind, LogicKind::Symbol | LogicKind::Type)
        || (kind == LogicKind::Invariant && outline.word(start - 2) == "type");
    let mark = if is_symbol { "=" } else { ":" };
    let head = outline
        .level(&(start..end))
        .find(|&at| matches!(outline.word(at), "reads") || outline.word(at) == mark);
    let head = head.unwrap_or(end);
    // The name is the last word of the head that is outside every bracket, `<…>` included.
    let mut angles = 0i32;
    let mut name = start;
    for at in outline.level(&(start..head)) {
        match outline.word(at) {
            "<" => angles += 1,
            ">" => angles -= 1,
            ">>" => angles -= 2,
            _ if angles == 0 && outline.is(at, Class::Word) => name = at,
            _ => {}
        }
    }
    let has_labels = outline.word(name + 1) == "{" && outline.word(name + 2) != "case";
    let open = outline.level(&(name..head)).find(|&at| outline.word(at) == "(");
    Logic {
        kind,
        name: outline.word(name).to_string(),
        result: start..name,
        labels: name + 1..if has_labels { outline.skip(name + 1) } else { name + 1 },
        parameters: open.map_or_else(Vec::new, |open| parameters(outline, open)),
        formula: if outline.word(head) == mark { head + 1..end } else { end..end },
        annotation: 0..0,
        block: None,
    }
}
