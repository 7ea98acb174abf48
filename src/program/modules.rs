//! Turns each ACSL module of the normalised text into an axiomatic block, which means the same.
//! Its `nx` becomes `foo_bar_nx`, as in the names of WP's goals. Where such a name is taken, the
//! module is left as it is: its lemmas and axioms then differ from Frama-C's list, which is an error.

use std::collections::HashMap;

use crate::syntax::{Class, Logic, LogicKind, Outline, Span, Tokens, What};

/// A qualified name as one word.
pub fn flat_name(name: &str) -> String {
    name.replace("::", "_")
}

/// `numbers` has the offset and Frama-C's number of each variable and logic symbol.
pub(super) fn flatten(outline: &Outline, numbers: &[(usize, u64)]) -> Vec<(Span, String)> {
    let numbered: HashMap<usize, u64> = numbers.iter().copied().collect();
    let mut symbols: HashMap<u64, String> = HashMap::new();
    let mut edits = Vec::new();
    // What has no number goes by its name: the short one in its module, and elsewhere the long one.
    let mut others: Vec<(Tokens, &str, String)> = Vec::new();
    for item in &outline.items {
        let What::Logic(logic @ Logic { block: Some(block), .. }) = &item.what else { continue };
        if outline.word(block.start) != "module" {
            continue;
        }
        let module = qualified(outline, block.start + 1);
        let header = outline.span(&(block.start..module.end));
        let module = outline.source(&module);
        if edits.iter().all(|(span, _)| *span != header) {
            edits.push((header, format!("axiomatic {}", flat_name(module))));
        }
        for at in declared(outline, logic, &item.tokens) {
            let short = outline.word(qualified(outline, at).end - 1);
            let long = format!("{module}::{short}");
            let flat = flat_name(&long);
            if outline.has_word(&(0..outline.tokens.len()), &[&flat]) {
                return Vec::new();
            }
            match (logic.kind, numbered.get(&outline.start(at))) {
                (LogicKind::Symbol, Some(&number)) => drop(symbols.insert(number, flat)),
                (LogicKind::Type, _) => others.push((at..block.end, short, long)),
                _ => edits.push((outline.span(&(at..at + 1)), flat)),
            }
        }
    }
    let mut at = if edits.is_empty() { outline.tokens.len() } else { 0 };
    while at < outline.tokens.len() {
        let name = qualified(outline, at);
        let written = outline.source(&name);
        let new = match numbered.get(&outline.start(at)) {
            Some(number) => symbols.get(number).cloned(),
            None if matches!(outline.word(at.wrapping_sub(1)), "." | "->" | "module") => None,
            None => (others.iter())
                .find(|(scope, short, long)| {
                    long == written || (*short == written && scope.contains(&at))
                })
                .map(|(.., long)| flat_name(long)),
        };
        edits.extend(new.map(|new| (outline.span(&name), new)));
        at = name.end;
    }
    edits
}

/// The tokens of the name that starts here, such as `foo::bar::nx`.
fn qualified(outline: &Outline, start: usize) -> Tokens {
    let mut end = start + 1;
    while outline.word(end) == ":"
        && outline.word(end + 1) == ":"
        && outline.is(end + 2, Class::Word)
    {
        end += 3;
    }
    start..end
}

/// The position of its name, and those of a sum type's constructors.
fn declared(outline: &Outline, logic: &Logic, tokens: &Tokens) -> Vec<usize> {
    let is_sum = logic.kind == LogicKind::Type && tokens.clone().any(|at| outline.word(at) == "|");
    let constructors = outline.level(tokens).filter(|&at| {
        is_sum && outline.is(at, Class::Word) && matches!(outline.word(at - 1), "=" | "|")
    });
    constructors.chain([logic.labels.start - 1]).collect()
}

#[cfg(test)]
mod tests {
    use crate::program::clean;

    #[test]
    fn a_module_becomes_an_axiomatic_block_and_its_names_stay_apart() {
        let printed = "/*@ logic integer /* lvid:1 */n= 1; */ /*@ module a::b { type t = a::b::A | a::b::B; \
            logic t /* lvid:2 */n(integer /* lvid:3 */k) = /* lvid:3 */k > /* lvid:1 */n ? A : B; \
            axiom x: /* lvid:2 */n(0) == A; } */ \
            /*@ lemma l: \\forall a::b::t /* lvid:4 */v; /* lvid:2 */a::b::n(1) != a::b::B; */";
        let expected = "/*@ logic integer n= 1; */ /*@ axiomatic a_b { type a_b_t = a_b_A | a_b_B; \
            logic a_b_t a_b_n(integer k) = k > n ? a_b_A : a_b_B; \
            axiom a_b_x: a_b_n(0) == a_b_A; } */ \
            /*@ lemma l: \\forall a_b_t v; a_b_n(1) != a_b_B; */";
        assert_eq!(clean(printed), expected);
        assert!(clean(&format!("int a_b_x; {printed}")).contains("module a::b"));
    }
}
