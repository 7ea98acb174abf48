//! Keeps a false axiom of WP's from the provers.
//!
//! For `logic int at(int *a) = *a`, Frama-C 25 states that `at` is within the range of `int` on every
//! memory, also on one that holds other integers. With the definition, that proves anything.

use crate::program::Program;
use crate::syntax::{LogicKind, What};

const PREFIX: &str = "Q_TL_";

/// The logic functions of a unit that have a definition, read the state, and give a type of C.
pub fn affected(program: &Program, unit: usize) -> Vec<String> {
    let outline = &program.units[unit];
    let name = |what: &What| {
        let What::Logic(logic) = what else { return None };
        let has_range =
            !matches!(&*outline.flat(&logic.result), "" | "integer" | "real" | "boolean");
        let is_defined = logic.kind == LogicKind::Symbol && !logic.formula.is_empty();
        (has_range && is_defined && !logic.labels.is_empty()).then(|| logic.name.clone())
    };
    outline.items.iter().filter_map(|item| name(&item.what)).collect()
}

/// What to tell someone who relies on plain Frama-C for this program, if anything.
pub fn caution(program: &Program) -> Option<String> {
    let name = (0..program.units.len()).flat_map(|unit| affected(program, unit)).next()?;
    Some(format!(
        "Plain Frama-C before 34 may prove false goals here: it has a false axiom on the type of {name}."
    ))
}

/// A goal as Why3 wrote it, without the axioms on the types of these functions. Why3 gives each
/// axiom a paragraph that starts with its name, in every prover's syntax.
pub fn without_axioms(task: String, functions: &[String]) -> String {
    if functions.is_empty() || !task.contains(PREFIX) {
        return task;
    }
    let is_affected = |paragraph: &&str| {
        let first = paragraph.trim_start().lines().next().unwrap_or_default();
        let is_axiom = first.starts_with(";;") || first.starts_with("axiom");
        let name = first.split_once(PREFIX).filter(|_| is_axiom).map(|(_, rest)| rest);
        // WP numbers overloads.
        let is_rest = |rest: &str| {
            !rest
                .trim_start_matches(|c: char| c == '_' || c.is_numeric())
                .starts_with(char::is_alphabetic)
        };
        name.is_some_and(|name| {
            functions.iter().any(|own| name.strip_prefix(own).is_some_and(is_rest))
        })
    };
    task.split_inclusive("\n\n").filter(|paragraph| !is_affected(paragraph)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_axioms_of_the_named_functions_go() {
        let kept = ";; Q_TL_atom\n(assert a)\n\n";
        let task = format!(";; \"Q_TL_at_1_\"\n(assert\n b)\n\n{kept}axiom Q_TL_at :\n c\n\n");
        assert_eq!(without_axioms(task, &["at".into()]), kept);
    }
}
