//! Keeps a false axiom of WP's from the provers.
//!
//! For `logic int at(int *a) = *a`, Frama-C 25 states that `at` is within the range of `int` on every
//! memory, also on one that holds other integers. With the definition, that proves anything.

use crate::program::Program;
use crate::syntax::{LogicKind, Outline, Tokens, What};

const PREFIX: &str = "Q_TL_";

/// The logic functions of a unit that have a definition, read the state, and give a type of C.
pub fn affected(program: &Program, unit: usize) -> Vec<String> {
    let outline = &program.units[unit];
    let name = |what: &What| {
        let What::Logic(logic) = what else { return None };
        let is_defined = logic.kind == LogicKind::Symbol && !logic.formula.is_empty();
        let reads_state = is_defined && !logic.labels.is_empty();
        (reads_state && !is_mathematical(outline, &logic.result)).then(|| logic.name.clone())
    };
    outline.items.iter().filter_map(|item| name(&item.what)).collect()
}

/// The type is made of ACSL's own numbers and lists, so it has no range to state.
fn is_mathematical(outline: &Outline, ty: &Tokens) -> bool {
    // A synonym comes before its uses.
    let is_synonym = |word: &str| {
        outline.items.iter().take_while(|item| item.tokens.end <= ty.start).any(|item| {
            matches!(&item.what, What::Logic(own) if own.kind == LogicKind::Type
                && own.name == word
                && !own.formula.is_empty()
                && is_mathematical(outline, &own.formula))
        })
    };
    ty.clone().map(|at| outline.word(at)).all(|word| {
        matches!(word, "integer" | "real" | "boolean" | "\\list" | "<" | ">") || is_synonym(word)
    })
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
    fn only_a_type_of_c_has_a_range() {
        let program = crate::program::tests::program(
            "typedef int number; int g; /*@ type point = \\list<real>; type cell = number; */
            /*@ logic point here{L} = [| 1.0 |]; logic cell first{L} = g; logic number own{L} = g;
                logic integer wide{L} = g; predicate is_set{L} = g != 0; */",
        );
        assert_eq!(affected(&program, 0), ["first", "own"]);
    }

    #[test]
    fn only_the_axioms_of_the_named_functions_go() {
        let kept = ";; Q_TL_atom\n(assert a)\n\n";
        let task = format!(";; \"Q_TL_at_1_\"\n(assert\n b)\n\n{kept}axiom Q_TL_at :\n c\n\n");
        assert_eq!(without_axioms(task, &["at".into()]), kept);
    }
}
