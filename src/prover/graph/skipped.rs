//! The clauses of which Frama-C makes no goal.

use crate::acsl::{Clause, ClauseKind, Outline, Program, statement_end};

/// It is in the branch of an `if` that a literal rules out, which Frama-C drops as it reads.
pub fn is_dead(outline: &Outline, clause: &Clause) -> bool {
    let at = clause.tokens.start;
    let item = outline
        .items
        .iter()
        .find(|item| item.tokens.contains(&at))
        .map_or(0..0, |item| item.tokens.clone());
    outline.words(&(item.start..at)).filter(|&(_, word)| word == "if").any(|(start, _)| {
        let then = outline.skip(start + 1);
        let otherwise = statement_end(outline, then, item.end);
        let condition: String = (start + 1..then)
            .map(|at| outline.word(at))
            .filter(|word| !matches!(*word, "(" | ")"))
            .collect();
        match condition.as_str() {
            "0" | "!1" => (then..otherwise).contains(&at),
            "1" | "!0" => (otherwise..statement_end(outline, start, item.end)).contains(&at),
            _ => false,
        }
    })
}

/// Why a clause that is not a predicate goes unchecked.
pub fn skipped(
    program: &Program,
    function: usize,
    outline: &Outline,
    clause: &Clause,
) -> Option<&'static str> {
    let allocates = |outline: &Outline, c: &Clause| {
        c.kind == ClauseKind::Allocation && outline.word(c.formula.start) != "\\nothing"
    };
    let mut callees =
        program.functions[function].calls.iter().flat_map(|call| program.clauses(call.callee));
    match clause.kind {
        ClauseKind::Assigns if clause.in_body => Some("Frama-C skips statement contracts."),
        ClauseKind::Allocation
            if allocates(outline, clause)
                || callees.any(|(_, outline, c)| allocates(outline, c)) =>
        {
            Some("Frama-C skips `allocates` and `frees`.")
        }
        _ => None,
    }
}
