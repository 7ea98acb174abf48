//! The things to prove in a program, each with a key that covers all its proof can depend on.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::cache::digest;
use super::preprocess::{Preprocessed, file_index};
use super::smt::{Names, Premise};
use crate::acsl::{ItemRef, LogicKind, Outline, Program, What};
use crate::error::{Error, Result};

/// What Frama-C is asked to prove as a whole, and what one cache entry is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Function(usize),
    /// An index into the program's facts.
    Lemma(usize),
}

/// Names a fact by its content, or a clause by its id, in a way that outlasts edits elsewhere.
pub type Print = u64;

pub struct Entry {
    pub subject: Subject,
    /// Covers its text and all that it names. The facts in scope are recorded with each goal.
    pub key: String,
    pub reach: BTreeSet<ItemRef>,
    /// A guess at the cost of its proof.
    pub weight: usize,
}

pub struct Index {
    pub program: Program,
    pub entries: Vec<Entry>,
    pub of_function: Vec<Option<usize>>,
    pub of_fact: Vec<Option<usize>>,
    /// What types, variables and logic name, which every batch keeps.
    pub anchored: BTreeSet<ItemRef>,
    /// Covers every fact.
    pub scope: String,
    pub has_extensions: bool,
    fact_prints: Vec<Print>,
    premises: HashMap<Print, Premise>,
    definitions: HashMap<String, usize>,
    heads: HashMap<ItemRef, String>,
    /// The units that have an item with each head.
    holders: HashMap<String, BTreeSet<usize>>,
}

fn print(digest: &str) -> Print {
    Print::from_str_radix(&digest[..16], 16).unwrap_or_default()
}

/// The offset lies in one of the user's files, not in a system header.
pub fn is_users(outline: &Outline, offset: usize) -> bool {
    file_index(outline.locate(offset).0).is_some()
}

impl Index {
    /// `setup` covers the tools and their options; `name` gives a file's name for an error.
    pub fn new(text: &Preprocessed, setup: &str, name: &dyn Fn(&Path) -> String) -> Result<Self> {
        let units: Vec<Outline> =
            text.units.iter().map(|(name, text)| Outline::scan(name, text.as_str())).collect();
        for outline in &units {
            if let Some((offset, cause)) = refusal(outline) {
                let (file, line) = outline.locate(offset);
                let file = file_index(file)
                    .and_then(|k| text.files.get(k))
                    .map_or(file.to_string(), |path| name(path));
                return Err(Error::at(Path::new(&file), line, cause));
            }
        }
        let program = Program::link(units);
        let loose = program.items().filter(|(_, item)| !matches!(item.what, What::Function(_)));
        let mut index = Self {
            anchored: program.reach(&loose.map(|(at, _)| at).collect::<Vec<_>>(), true),
            entries: Vec::new(),
            of_function: vec![None; program.functions.len()],
            of_fact: vec![None; program.facts.len()],
            scope: String::new(),
            has_extensions: text.has_extensions,
            fact_prints: Vec::new(),
            premises: HashMap::new(),
            definitions: HashMap::new(),
            heads: HashMap::new(),
            holders: HashMap::new(),
            program,
        };
        index.fill(setup);
        Ok(index)
    }

    fn fill(&mut self, setup: &str) {
        let program = &self.program;
        let keys = Keys::new(program);
        for (fact, found) in program.facts.iter().enumerate() {
            let reach = program.reach(&[found.item], false);
            let key = keys.of(&[found.item], &reach);
            self.fact_prints.push(print(&key));
            self.premises.insert(print(&key), Premise::Fact(fact));
            let (outline, logic) = program.logic(fact);
            if logic.kind == LogicKind::Symbol {
                self.definitions.insert(logic.name.clone(), fact);
            }
            if matches!(logic.kind, LogicKind::Lemma | LogicKind::CheckLemma)
                && is_users(outline, logic.annotation.start)
            {
                self.of_fact[fact] = Some(self.entries.len());
                self.entries.push(Entry {
                    subject: Subject::Lemma(fact),
                    key: digest([setup, &key]),
                    reach,
                    weight: 100,
                });
            }
        }
        for function in self.defined_functions() {
            let linked = &program.functions[function];
            // Which calls need a decreasing measure depends on the callees' code.
            let whole = program.is_recursive(function);
            let reach = program.reach(&linked.items, whole);
            let own: Vec<ItemRef> =
                if whole { reach.iter().copied().collect() } else { linked.items.clone() };
            let key = digest([setup, &linked.symbol, &keys.of(&own, &reach)]);
            let weight = linked.items.iter().map(|&at| program.item(at).1.tokens.len()).sum();
            self.of_function[function] = Some(self.entries.len());
            self.entries.push(Entry { subject: Subject::Function(function), key, reach, weight });
        }
        for claim in 0..program.claims.len() {
            self.premises.insert(self.print(Premise::Mark(claim)), Premise::Mark(claim));
        }
        self.heads = keys.heads;
        for (at, head) in &self.heads {
            self.holders.entry(head.clone()).or_default().insert(at.unit);
        }
        self.scope = digest(self.fact_prints.iter().map(|print| print.to_le_bytes()));
    }

    /// Those that the user defines, and those of system headers that they call.
    fn defined_functions(&self) -> BTreeSet<usize> {
        let program = &self.program;
        let is_own = |&f: &usize| {
            program
                .body(f)
                .is_some_and(|(outline, _, body)| is_users(outline, outline.start(body.start)))
        };
        let mut stack: Vec<usize> = (0..program.functions.len()).filter(is_own).collect();
        let mut found = BTreeSet::new();
        while let Some(function) = stack.pop() {
            if program.body(function).is_some() && found.insert(function) {
                stack.extend(program.functions[function].calls.iter().map(|call| call.callee));
            }
        }
        found
    }

    pub fn print(&self, premise: Premise) -> Print {
        match premise {
            Premise::Fact(fact) => self.fact_prints[fact],
            Premise::Mark(claim) => print(&digest([&self.program.claims[claim].id])),
        }
    }

    /// The units that have a copy of an item.
    pub fn holders(&self, at: ItemRef) -> &BTreeSet<usize> {
        &self.holders[&self.heads[&at]]
    }

    pub fn premise(&self, print: Print) -> Option<Premise> {
        self.premises.get(&print).copied()
    }

    /// A lemma may use only the lemmas before it, so that none proves itself through others.
    pub fn may_use(&self, entry: usize, fact: usize) -> bool {
        let kind = self.program.logic(fact).1.kind;
        match self.entries[entry].subject {
            _ if matches!(kind, LogicKind::CheckLemma | LogicKind::Invariant) => false,
            Subject::Lemma(own) => fact < own || kind != LogicKind::Lemma,
            Subject::Function(_) => true,
        }
    }

    pub fn usable(&self, entry: usize) -> impl Iterator<Item = usize> {
        (0..self.program.facts.len()).filter(move |&fact| self.may_use(entry, fact))
    }

    pub fn id(&self, entry: usize) -> &str {
        match self.entries[entry].subject {
            Subject::Function(function) => &self.program.functions[function].id,
            Subject::Lemma(fact) => &self.program.facts[fact].id,
        }
    }

    /// The entry that holds the goals of a node.
    pub fn owner(&self, id: &str) -> Option<usize> {
        let owns = |own: &str| {
            id.strip_prefix(own).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        (0..self.entries.len()).find(|&entry| owns(self.id(entry)))
    }

    /// One of the words occurs in it or in what it names.
    pub fn mentions(&self, entry: usize, words: &[&str]) -> bool {
        let own = match self.entries[entry].subject {
            Subject::Function(function) => self.program.functions[function].definition,
            Subject::Lemma(_) => None,
        };
        self.entries[entry].reach.iter().any(|&at| {
            let (outline, item) = self.program.item(at);
            let mut tokens =
                if Some(at) == own { item.tokens.clone() } else { self.program.head(at) };
            tokens.any(|token| words.contains(&outline.word(token)))
        })
    }

    /// The function is only there to be applied: ghost, with no result and no effect.
    pub fn is_lemma(&self, function: usize) -> bool {
        let program = &self.program;
        program.functions[function].ghost
            && program.declaration(program.home(function)).1.void
            && program.is_pure(function)
    }
}

impl Names for Index {
    fn fact(&self, name: &str) -> Option<usize> {
        super::render::numbered(name, 'l').filter(|&fact| fact < self.program.facts.len())
    }

    fn definition(&self, symbol: &str) -> Option<usize> {
        let name = symbol.strip_prefix("L_").or(symbol.strip_prefix("P_"))?;
        // WP numbers overloaded symbols, and Why3 those that clash.
        let bare = || name.trim_end_matches('_').trim_end_matches(|c: char| c.is_ascii_digit());
        let known = |name: &str| self.definitions.get(name).copied();
        known(name).or_else(|| known(bare().strip_suffix('_')?))
    }
}

/// Where and why a unit cannot be proved soundly.
fn refusal(outline: &Outline) -> Option<(usize, String)> {
    static RESERVED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"ltq\d+q|ltl\d+l|ltp\d+p|ltu\d+u|\blt_(?:mark|probe|int|real)\b").unwrap()
    });
    if let Some(offset) = outline.unread {
        return Some((
            offset,
            "lemmatree cannot read this function; give it an ANSI prototype with its parameters"
                .into(),
        ));
    }
    // A module renames its lemmas and symbols, and an import brings axioms that no source shows.
    let mut unknown = outline.items.iter().filter(|item| matches!(item.what, What::Other));
    if let Some(item) =
        unknown.find(|item| matches!(outline.word(item.tokens.start), "module" | "import"))
    {
        let cause = "lemmatree cannot follow proofs through ACSL modules; use an `axiomatic`";
        return Some((outline.start(item.tokens.start), cause.into()));
    }
    let found = RESERVED.find(&outline.text)?;
    Some((
        found.start(),
        format!("lemmatree reserves the name `{}`; choose another", found.as_str()),
    ))
}

/// The digest of each item's head, so that a key costs as much as its reach is long.
struct Keys<'a> {
    program: &'a Program,
    heads: HashMap<ItemRef, String>,
    /// Covers the items that no name leads to: pragmas, and whatever is not understood.
    ambient: String,
}

impl<'a> Keys<'a> {
    fn new(program: &'a Program) -> Self {
        let mut blocks: HashMap<(usize, usize), Vec<String>> = HashMap::new();
        let mut ambient = Vec::new();
        for (at, item) in program.items() {
            let text = || program.units[at.unit].flat(&item.tokens);
            match &item.what {
                What::Logic(logic) => logic
                    .axiomatic
                    .iter()
                    .for_each(|&end| blocks.entry((at.unit, end)).or_default().push(text())),
                What::Other => ambient.push(text()),
                What::Declaration if item.names.is_empty() => ambient.push(text()),
                _ => {}
            }
        }
        let blocks: HashMap<(usize, usize), String> =
            blocks.into_iter().map(|(at, texts)| (at, digest(texts))).collect();
        let head = |at: ItemRef| {
            let (outline, item) = program.item(at);
            let more = match &item.what {
                What::Function(function) => {
                    format!("{} {}", function.ghost, function.body.is_some())
                }
                // WP infers what an undefined symbol reads from the axioms beside it.
                What::Logic(logic)
                    if logic.kind == LogicKind::Symbol && logic.formula.is_empty() =>
                {
                    logic.axiomatic.map(|end| blocks[&(at.unit, end)].clone()).unwrap_or_default()
                }
                _ => outline.tokens[item.tokens.start].ghost.to_string(),
            };
            (at, digest([outline.flat(&program.head(at)), more]))
        };
        Self {
            program,
            heads: program.items().map(|(at, _)| head(at)).collect(),
            ambient: digest(ambient),
        }
    }

    /// `own` counts with its bodies.
    fn of(&self, own: &[ItemRef], reach: &BTreeSet<ItemRef>) -> String {
        let whole = own.iter().map(|&at| {
            let (outline, item) = self.program.item(at);
            let ghost: String = item
                .tokens
                .clone()
                .map(|token| if outline.tokens[token].ghost { 'g' } else { '-' })
                .collect();
            outline.flat(&item.tokens) + &ghost
        });
        let is_near = |at: &ItemRef| own.iter().any(|own| own.unit == at.unit);
        let heads = reach.iter().map(|at| format!("{} {}", is_near(at), self.heads[at]));
        digest(whole.chain(heads).chain([self.ambient.clone()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_and_imports_are_refused() {
        let is_refused = |text: &str| refusal(&Outline::scan("a.c", text)).is_some();
        assert!(is_refused("/*@ module m::n { axiom a: \\false; } */"));
        assert!(is_refused("/*@ lemma l: \\true; import why3: int::Int; */"));
        assert!(!is_refused("typedef int module; module import; /*@ lemma l: \\true; */"));
    }
}
