//! Decides whether an inductive predicate is well formed. WP takes its cases as axioms unchecked.

use super::clause::{is_binder, semicolon};
use super::founded::application;
use super::outline::{Outline, Tokens};

/// Each case concludes the predicate itself, from premises that use it only positively.
pub(super) fn is_well_formed(outline: &Outline, name: &str, tokens: &Tokens) -> bool {
    let cases = tokens.clone().filter(|&at| outline.word(at) == "case");
    cases.into_iter().all(|case| {
        let colon = (case..tokens.end).find(|&at| outline.word(at) == ":").unwrap_or(tokens.end);
        is_rule(outline, name, colon + 1..semicolon(outline, colon + 1, tokens.end))
    })
}

fn is_rule(outline: &Outline, name: &str, mut rest: Tokens) -> bool {
    loop {
        let find =
            |words: &[&str]| outline.level(&rest).find(|&at| words.contains(&outline.word(at)));
        if matches!(outline.word(rest.start), "\\forall" | "∀" | "\\let") {
            rest.start = find(&[";"]).map_or(rest.end, |at| at + 1);
        } else if outline.word(rest.start) == "(" && outline.skip(rest.start) == rest.end {
            rest = rest.start + 1..rest.end - 1;
        } else if let Some(arrow) = find(&["==>", "⇒"]) {
            if !is_positive(outline, name, &(rest.start..arrow)) {
                return false;
            }
            rest.start = arrow + 1;
        } else {
            let open = application(outline, rest.start).1.end;
            return outline.word(rest.start) == name
                && (open == rest.end || outline.skip(open) == rest.end);
        }
    }
}

fn is_positive(outline: &Outline, name: &str, premise: &Tokens) -> bool {
    let uses = |tokens: &Tokens| outline.words(tokens).any(|(_, word)| word == name);
    let captures =
        |at: usize| is_binder(outline.word(at)) || matches!(outline.word(at), "<==>" | "⇔" | "?");
    let flips = |at: usize| match outline.word(at) {
        "!" | "¬" if outline.word(at + 1) == "(" => uses(&(at..outline.skip(at + 1))),
        "!" | "¬"
            if is_binder(outline.word(at + 1)) || matches!(outline.word(at + 1), "!" | "\\at") =>
        {
            uses(&(at..premise.end))
        }
        "!" | "¬" => outline.word(at + 1) == name,
        word => matches!(word, "==>" | "⇒" | "<==>" | "⇔" | "^^" | "?") && uses(premise),
    };
    !outline.level(premise).any(captures) && !premise.clone().any(flips)
}
