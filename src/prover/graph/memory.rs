//! What the sources alone show of the ways in which WP's model of memory is not C's.

use std::collections::{BTreeSet, HashSet};

use crate::acsl::{Class, ClauseKind, Outline, Program, Tokens, What};
use crate::prover::index::{Index, Subject, is_users};
use crate::prover::warnings::Granted;

/// Names from the user's declarations. Each set may hold more than it says.
pub struct Memory<'a> {
    index: &'a Index,
    union_members: HashSet<&'a str>,
    bit_fields: HashSet<&'a str>,
    /// Variables whose address some code takes.
    addressed: HashSet<&'a str>,
}

impl<'a> Memory<'a> {
    pub fn new(index: &'a Index) -> Self {
        let program = &index.program;
        let (mut union_members, mut bit_fields, mut addressed) =
            (HashSet::new(), HashSet::new(), HashSet::new());
        let mut arrays = HashSet::new();
        let own = || {
            program
                .items()
                .map(|(at, item)| (&program.units[at.unit], item))
                .filter(|(outline, item)| is_users(outline, outline.start(item.tokens.start)))
        };
        for (outline, item) in own() {
            for (at, word) in outline.words(&item.tokens) {
                if word == "union" {
                    union_members.extend(members(outline, at));
                } else if word == "struct" {
                    let has_width = |&(at, _): &(usize, &str)| {
                        outline.word(at + 1) == ":" && outline.word(at - 1) != "?"
                    };
                    bit_fields.extend(
                        outline.words(&braces(outline, at)).filter(has_width).map(|(_, word)| word),
                    );
                } else if matches!(item.what, What::Declaration) && outline.word(at + 1) == "[" {
                    arrays
                        .extend(item.names.iter().map(String::as_str).filter(|name| *name == word));
                }
            }
        }
        for (outline, item) in own().filter(|(_, item)| !matches!(item.what, What::Logic(_))) {
            // An address that goes straight to a callee is covered by WP's own warning.
            let stored =
                outline.words(&item.tokens).filter(|&(at, _)| is_stored(outline, &item.tokens, at));
            let is_address = |&(at, word): &(usize, &str)| {
                takes_address(outline, at) || (arrays.contains(word) && outline.word(at + 1) != "[")
            };
            addressed.extend(
                stored
                    .filter(is_address)
                    .map(|(_, word)| word)
                    .filter(|word| !program.declared(word).is_empty()),
            );
        }
        Self { index, union_members, bit_fields, addressed }
    }

    pub fn granted(&self, entry: usize) -> Vec<Granted> {
        let mut granted = Vec::new();
        let mut grant =
            |name: &str, note: String| granted.push(Granted { name: name.into(), note });
        if self.used(entry, &self.union_members).len() > 1 && self.index.mentions(entry, &["union"])
        {
            grant(
                "union",
                "It uses several members of a union, and WP takes them for separate fields.".into(),
            );
        }
        if let Some(field) = self.used(entry, &self.bit_fields).first() {
            grant(
                "bit_field",
                format!("It uses the bit-field `{field}`, and WP assumes that every value fits."),
            );
        }
        let Subject::Function(function) = self.index.entries[entry].subject else { return granted };
        if let Some(variable) = self.aliased(entry, function) {
            grant(
                "memory_model",
                format!(
                    "The address of `{variable}` is stored elsewhere, and WP assumes that no pointer here leads to it."
                ),
            );
        }
        if mixes_bytes(&self.index.program, function) {
            grant("byte_alias", "WP assumes that its character pointer overlaps no object of another type. State `\\separated` to have that checked.".into());
        }
        if frees(&self.index.program, function) {
            grant(
                "allocation",
                "A callee frees memory, and WP assumes that the memory stays valid.".into(),
            );
        }
        granted
    }

    /// The members, among these, that it names. A callee's body counts: it may write the member
    /// that its caller does not read.
    fn used(&self, entry: usize, members: &HashSet<&str>) -> BTreeSet<&'a str> {
        let items = self.index.entries[entry]
            .reach
            .iter()
            .filter(|_| !members.is_empty())
            .map(|&at| self.index.program.item(at));
        let named = items.flat_map(|(outline, item)| {
            outline.words(&item.tokens).filter(|&(at, word)| {
                at > 0 && matches!(outline.word(at - 1), "." | "->") && members.contains(word)
            })
        });
        named.map(|(_, word)| word).collect()
    }

    /// WP keeps a variable out of the heap unless this very function takes its address. It warns of
    /// that for pointers that are parameters, but not for those that are read from memory.
    fn aliased(&self, entry: usize, function: usize) -> Option<&'a str> {
        let program = &self.index.program;
        let (outline, found, body) = program.body(function)?;
        let holds_pointers = |&at| {
            let (outline, item) = program.item(at);
            matches!(item.what, What::Declaration)
                && is_users(outline, outline.start(item.tokens.start))
                && item.tokens.clone().any(|at| outline.word(at) == "*")
        };
        let reach = &self.index.entries[entry].reach;
        let loads = reach.iter().any(holds_pointers)
            || found
                .parameters
                .iter()
                .any(|parameter| parameter.sort.matches(['*', '[']).count() > 1);
        let is_in_heap = |name: &str| {
            outline.words(body).any(|(at, word)| word == name && takes_address(outline, at))
        };
        let names = reach.iter().flat_map(|&at| &program.item(at).1.names).map(String::as_str);
        names.filter(|_| loads).find(|name| self.addressed.contains(name) && !is_in_heap(name))
    }
}

/// The braces of the struct or union that starts at `at`.
fn braces(outline: &Outline, at: usize) -> Tokens {
    let open = outline
        .level(&(at..outline.tokens.len()))
        .take(5)
        .find(|&at| matches!(outline.word(at), "{" | ";" | "=" | ")" | "," | "*"));
    open.filter(|&at| outline.word(at) == "{").map_or(0..0, |open| open..outline.skip(open))
}

fn members(outline: &Outline, at: usize) -> impl Iterator<Item = &str> {
    let is_member =
        |at: usize| outline.is(at + 1, Class::Punct) && !matches!(outline.word(at + 1), "*" | "{");
    outline.words(&braces(outline, at)).filter(move |&(at, _)| is_member(at)).map(|(_, word)| word)
}

fn takes_address(outline: &Outline, at: usize) -> bool {
    let before = (0..at).rev().find(|&at| outline.word(at) != "(").unwrap_or(at);
    outline.word(before) == "&" && !outline.is(before.wrapping_sub(1), Class::Number)
}

/// The word stands in a statement that assigns, initialises or returns, or is passed on by address.
fn is_stored(outline: &Outline, item: &Tokens, at: usize) -> bool {
    let statement = (item.start..at)
        .rev()
        .take_while(|&at| outline.word(at) != ";" && !outline.is(at, Class::Open))
        .take(200);
    takes_address(outline, at)
        || statement.into_iter().any(|at| matches!(outline.word(at), "=" | "return"))
}

/// It may write, and has both a character pointer and another, which C lets overlap.
fn mixes_bytes(program: &Program, function: usize) -> bool {
    let Some((_, found, _)) = program.body(function) else { return false };
    let pointers = || {
        found
            .parameters
            .iter()
            .map(|parameter| &parameter.sort)
            .filter(|sort| sort.contains(['*', '[']))
    };
    let is_bytes = |sort: &&String| {
        (sort.contains("char") || sort.contains("int8_t")) && sort.matches(['*', '[']).count() == 1
    };
    let separates = program.clauses(function).any(|(_, outline, clause)| {
        outline.words(&clause.tokens).any(|(_, word)| word == "\\separated")
    });
    pointers().any(|sort| is_bytes(&sort))
        && pointers().any(|sort| !is_bytes(&sort))
        && !separates
        && !program.is_pure(function)
        && found.name != "main"
}

/// It calls, directly or not, a function whose contract frees something.
fn frees(program: &Program, function: usize) -> bool {
    let is_freeing = |callee: usize| {
        program.clauses(callee).any(|(_, outline, clause)| {
            clause.kind == ClauseKind::Allocation
                && outline.word(clause.labels - 1) == "frees"
                && outline.word(clause.formula.start) != "\\nothing"
        })
    };
    program.callees(function).into_iter().any(is_freeing)
}
