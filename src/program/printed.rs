//! Mends the three ways in which the text that Frama-C prints does not read back as its program.
//!
//! - It may give two variables one name, so that a quantifier captures the other. It is therefore
//!   asked to print each variable's number, by which they are told apart here.
//! - It prints a call of a variadic function as written, with the real callee in a comment.
//! - It prints an `admit lemma` as an `axiom`, which it refuses outside an axiomatic block.

use std::collections::{HashMap, HashSet};
use std::hash::Hasher;
use std::sync::LazyLock;

use regex::Regex;

use super::literals;
use crate::syntax::term::fresh_name;
use crate::syntax::{self, Class, LogicKind, Outline, Span, What, apply_edits};

/// A string, a character, or the comment with the number of the variable that follows it.
static NUMBERED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|/\* l?vid:\d+(?:,\s+lvid:\d+)? \*/"#)
        .expect("a valid pattern")
});

/// The text without the comments that number its variables, and the offset and number of each.
pub fn strip_numbers(printed: &str) -> (String, Vec<(usize, u64)>) {
    let (mut text, mut numbers, mut copied) = (String::new(), Vec::new(), 0);
    for found in NUMBERED.find_iter(printed).filter(|found| found.as_str().starts_with('/')) {
        text.push_str(&printed[copied..found.start()]);
        copied = found.end();
        let digits = found.as_str().split([':', ',', ' ']).find_map(|word| word.parse().ok());
        numbers.extend(digits.map(|number| (text.len(), number)));
    }
    (text + &printed[copied..], numbers)
}

/// Tells the clauses of a function apart, whatever their spacing.
pub fn text_hash(text: &str) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    let bare = if text.contains("vid:") { &strip_numbers(text).0 } else { text };
    bare.bytes().filter(|&byte| byte > b' ' && byte != b';').for_each(|byte| hasher.write_u8(byte));
    hasher.finish()
}

/// What Frama-C printed, as a text that means the same when it is read back.
pub fn clean(printed: &str) -> String {
    let (text, numbers) = strip_numbers(printed);
    let outline = syntax::scan("", text);
    let mut edits = captures(&outline, &numbers);
    edits.extend(variadic_calls(&outline));
    edits.extend(super::modules::flatten(&outline, &numbers));
    for at in (0..outline.tokens.len()).filter(|&at| outline.is(at, Class::Number)) {
        let respelt = literals::decimal(outline.word(at)).filter(|new| new != outline.word(at));
        edits.extend(respelt.map(|new| (outline.span(&(at..at + 1)), new)));
    }
    for item in &outline.items {
        if let What::Logic(logic) = &item.what
            && logic.kind == LogicKind::Axiom
            && logic.block.is_none()
        {
            let keyword = item.tokens.start..item.tokens.start + 1;
            edits.push((outline.span(&keyword), "admit lemma".into()));
        }
    }
    apply_edits(&outline.text, 0..outline.text.len(), edits)
}

/// Renames each variable after whose declaration its item names an older one of the same name.
fn captures(outline: &Outline, numbers: &[(usize, u64)]) -> Vec<(Span, String)> {
    let mut first: HashMap<u64, usize> = HashMap::new();
    let mut edits = Vec::new();
    let mut rest = numbers;
    for item in &outline.items {
        let end = outline.span(&item.tokens).end;
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|&(offset, _)| offset < end));
        let mut locals: HashMap<&str, Vec<u64>> = HashMap::new();
        let mut hiding = HashSet::new();
        let mut declared: Vec<&str> = item.names.iter().map(String::as_str).collect();
        // A contract comes before its function's name, and may use a predicate that is named the same.
        let declaration = match &item.what {
            What::Function(found) => outline.start(found.prototype.start),
            _ => 0,
        };
        for &(offset, number) in own {
            let name = word_at(outline, offset);
            // A built-in such as `\length` has a number too, and is never renamed.
            if name.is_empty() {
                continue;
            }
            let since = *first.entry(number).or_insert(offset);
            let namesakes = locals.entry(name).or_default();
            hiding.extend(namesakes.iter().filter(|other| first[other] > since).copied());
            match declared.iter().position(|own| *own == name && offset >= declaration) {
                Some(position) => drop(declared.swap_remove(position)),
                None if since == offset => namesakes.push(number),
                None => {}
            }
        }
        for &(offset, number) in own.iter().filter(|(_, number)| hiding.contains(number)) {
            let name = word_at(outline, offset);
            let rank = locals[name].iter().position(|&other| other == number).unwrap_or(0);
            let new = fresh_name(&format!("{name}__{rank}"), |new| outline.text.contains(new));
            edits.push((offset..offset + name.len(), new));
        }
    }
    edits
}

fn word_at(outline: &Outline, offset: usize) -> &str {
    let rest = &outline.text[offset..];
    rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').next().unwrap_or(rest)
}

/// `printf(…); /* printf_va_1 */` becomes a call of `printf_va_1`.
fn variadic_calls(outline: &Outline) -> Vec<(Span, String)> {
    let mut edits = Vec::new();
    for end in (0..outline.tokens.len()).filter(|&at| outline.word(at) == ";") {
        let gap = outline.text[outline.start(end) + 1..outline.start(end + 1)].trim_start();
        let comment = gap.strip_prefix("/* ").and_then(|rest| rest.split_once(" */"));
        let Some((callee, _)) = comment.filter(|(name, _)| syntax::term::is_identifier(name))
        else {
            continue;
        };
        let mut statement = (0..end).rev().take_while(|&at| outline.word(at) != ";");
        let open = statement.find(|&at| outline.word(at) == "(" && outline.skip(at) == end);
        if let Some(open) = open.filter(|&open| outline.is(open.wrapping_sub(1), Class::Word)) {
            edits.push((outline.span(&(open - 1..open)), callee.to_string()));
        }
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantifier_does_not_capture_an_older_variable() {
        let printed = "void /* vid:1 */f(int /* vid:2, lvid:2 */x) { /*@ assert \\forall integer \
            /* lvid:3 */x; /* lvid:3 */x == /* vid:2, lvid:2 */x; */ puts(\"/* vid:9 */\"); }";
        let expected = "void f(int x) { /*@ assert \\forall integer x__1; x__1 == x; */ puts(\"/* vid:9 */\"); }";
        assert_eq!(clean(printed), expected);
    }

    #[test]
    fn variadic_calls_and_admitted_lemmas_read_back() {
        let printed =
            "/*@ axiom a: \\true; */ void f(void) { n = printf(\"%d\",g(1)); /* printf_va_1 */\n}";
        let cleaned = clean(printed);
        assert!(cleaned.contains("admit lemma a:") && cleaned.contains("n = printf_va_1(\"%d\""));
    }
}
