//! Gathers the prototypes and the definition of each function from the user's files, and gives its
//! clauses the ids that they have in the tree.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use crate::program::clause_names;
use crate::syntax::{Clause, Function, Item, Outline, What};

/// A prototype or a definition.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub outline: &'a Arc<Outline>,
    pub item: &'a Item,
    pub function: &'a Function,
}

/// By id: the name, or `name@file` for a function that is a file's own.
pub fn functions(files: &[Arc<Outline>]) -> BTreeMap<String, Vec<Declared<'_>>> {
    let mut by_name: HashMap<&str, Vec<Declared>> = HashMap::new();
    for outline in files {
        for item in &outline.items {
            if let What::Function(function) = &item.what {
                by_name.entry(&function.name).or_default().push(Declared {
                    outline,
                    item,
                    function,
                });
            }
        }
    }
    let mut by_id: BTreeMap<String, Vec<Declared>> = BTreeMap::new();
    for (name, all) in &by_name {
        for one in all {
            let id = match is_files_own(&one.outline.name, all) {
                true => format!("{name}@{}", short_name(&one.outline.name, files)),
                false => name.to_string(),
            };
            by_id.entry(id).or_default().push(*one);
        }
    }
    by_id
}

/// Another file has the name too, and this one's function is static or is not the only definition.
fn is_files_own<'a>(file: &str, all: &[Declared<'a>]) -> bool {
    let files = |test: fn(&Declared) -> bool| -> HashSet<&'a str> {
        all.iter().filter(|one| test(one)).map(|one| &*one.outline.name).collect()
    };
    let statics = files(|one| one.outline.has_word(&one.function.prototype, &["static"]));
    let public = &files(|one| one.function.body.is_some()) - &statics;
    files(|_| true).len() > 1
        && (statics.contains(file) || (public.len() > 1 && public.contains(file)))
}

fn short_name<'a>(path: &'a str, files: &[Arc<Outline>]) -> &'a str {
    let base = path.rsplit('/').next().unwrap_or(path);
    let alike = files.iter().filter(|file| file.name.rsplit('/').next() == Some(base));
    if alike.count() == 1 { base } else { path }
}

/// The clauses of a function with the last parts of their ids, once each however many files
/// repeat them.
pub fn clauses<'a>(all: &[Declared<'a>]) -> Vec<(String, (&'a Outline, &'a Clause))> {
    let (mut known, mut found) = (HashSet::new(), Vec::new());
    for Declared { outline, function, .. } in all {
        let mut repeats: HashMap<(bool, String), usize> = HashMap::new();
        for clause in &function.clauses {
            let text = (clause.in_body, outline.flat(&clause.tokens));
            let repeat = *repeats.entry(text.clone()).and_modify(|count| *count += 1).or_default();
            if known.insert((text, &clause.behavior, repeat)) {
                found.push((&***outline, clause));
            }
        }
    }
    clause_names(&found).into_iter().zip(found).collect()
}
