//! Several files linked by name: functions with all their clauses, global facts, and their ids.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::program::{ItemRef, clause_names};
use crate::syntax::term::fresh_name as fresh;
use crate::syntax::{Clause, Function, Item, LogicKind, Outline, What};

pub struct Program {
    pub units: Vec<Outline>,
    pub functions: Vec<Linked>,
    /// In the order of the text, in which a lemma may use only those before it.
    pub facts: Vec<Fact>,
    pub claims: Vec<Claim>,
    /// For each unit, the functions that get a symbol of their own there.
    pub renamed: Vec<HashMap<String, String>>,
    symbols: HashMap<String, usize>,
}

/// A function: its prototypes and its definition.
pub struct Linked {
    /// Its name, or `name@file` when several files define one of that name.
    pub id: String,
    pub ghost: bool,
    pub items: Vec<ItemRef>,
    pub definition: Option<ItemRef>,
    pub claims: Range<usize>,
}

/// A clause of a function, however many files repeat it.
pub struct Claim {
    /// `function.label`
    pub id: String,
    /// Each is an item and an index into its clauses.
    pub copies: Vec<(ItemRef, usize)>,
}

/// What a goal may use beyond its function: a lemma, an axiom, or a doubtful definition.
/// Global invariants, which nothing proves or uses, are listed too.
pub struct Fact {
    pub id: String,
    pub item: ItemRef,
}

impl Program {
    pub fn link(units: Vec<Outline>) -> Self {
        let mut program = Self {
            renamed: renamings(&units),
            units,
            functions: Vec::new(),
            facts: Vec::new(),
            claims: Vec::new(),
            symbols: HashMap::new(),
        };
        program.collect();
        for function in 0..program.functions.len() {
            program.link_claims(function);
        }
        program.facts = program.find_facts();
        program
    }

    pub fn item(&self, at: ItemRef) -> (&Outline, &Item) {
        (&self.units[at.unit], &self.units[at.unit].items[at.item])
    }

    pub fn items(&self) -> impl Iterator<Item = (ItemRef, &Item)> {
        self.units.iter().enumerate().flat_map(|(unit, outline)| {
            outline
                .items
                .iter()
                .enumerate()
                .map(move |(item, found)| (ItemRef { unit, item }, found))
        })
    }

    /// One of [`Linked::items`].
    pub fn declaration(&self, at: ItemRef) -> (&Outline, &Function) {
        match self.item(at) {
            (outline, Item { what: What::Function(function), .. }) => (outline, function),
            _ => unreachable!("only functions are linked as functions"),
        }
    }

    /// The declaration that carries the function's contract, or else its definition.
    pub fn home(&self, function: usize) -> ItemRef {
        let linked = &self.functions[function];
        let contract = self.clauses(function).find(|(_, _, clause)| !clause.in_body);
        contract
            .map(|(claim, ..)| self.claims[claim].copies[0].0)
            .or(linked.definition)
            .unwrap_or(linked.items[0])
    }

    pub fn clause(&self, claim: usize) -> (&Outline, &Clause) {
        let (item, index) = self.claims[claim].copies[0];
        let (outline, function) = self.declaration(item);
        (outline, &function.clauses[index])
    }

    pub fn clauses(&self, function: usize) -> impl Iterator<Item = (usize, &Outline, &Clause)> {
        self.functions[function].claims.clone().map(|claim| {
            let (outline, clause) = self.clause(claim);
            (claim, outline, clause)
        })
    }

    fn collect(&mut self) {
        for (unit, outline) in self.units.iter().enumerate() {
            for (index, item) in outline.items.iter().enumerate() {
                let at = ItemRef { unit, item: index };
                let What::Function(function) = &item.what else { continue };
                let renamed = self.renamed[unit].get(&function.name);
                let symbol = renamed.unwrap_or(&function.name);
                let index = *self.symbols.entry(symbol.clone()).or_insert(self.functions.len());
                if index == self.functions.len() {
                    self.functions.push(Linked {
                        id: function.name.clone()
                            + &renamed.map_or(String::new(), |_| unit_suffix(&self.units, unit)),
                        ghost: function.ghost,
                        items: Vec::new(),
                        definition: None,
                        claims: 0..0,
                    });
                }
                self.functions[index].items.push(at);
                if function.body.is_some() {
                    self.functions[index].definition.get_or_insert(at);
                }
            }
        }
    }

    fn link_claims(&mut self, function: usize) {
        let mut claims: Vec<Claim> = Vec::new();
        let mut known: HashMap<(String, Option<String>, usize), usize> = HashMap::new();
        for &item in &self.functions[function].items {
            let (outline, found) = self.declaration(item);
            let mut repeats: HashMap<String, usize> = HashMap::new();
            for (index, clause) in found.clauses.iter().enumerate() {
                let text = format!("{} {}", clause.in_body, outline.flat(&clause.tokens));
                let repeat =
                    *repeats.entry(text.clone()).and_modify(|count| *count += 1).or_default();
                let claim =
                    *known.entry((text, clause.behavior.clone(), repeat)).or_insert(claims.len());
                if claim == claims.len() {
                    claims.push(Claim { id: String::new(), copies: Vec::new() });
                }
                claims[claim].copies.push((item, index));
            }
        }
        let range = self.claims.len()..self.claims.len() + claims.len();
        self.claims.extend(claims);
        self.functions[function].claims = range.clone();

        let clauses: Vec<_> = range.clone().map(|claim| self.clause(claim)).collect();
        for (claim, name) in range.zip(clause_names(&clauses)) {
            self.claims[claim].id = format!("{}.{name}", self.functions[function].id);
        }
    }

    fn find_facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut seen = HashSet::new();
        let mut ids: HashSet<String> =
            self.functions.iter().map(|function| function.id.clone()).collect();
        for (at, item) in self.items() {
            let What::Logic(logic) = &item.what else { continue };
            let is_fact = match logic.kind {
                LogicKind::Type | LogicKind::Symbol => false,
                _ => true,
            };
            if is_fact && seen.insert((logic.kind == LogicKind::Symbol, &logic.name)) {
                let id = fresh(&logic.name, |id| ids.contains(id));
                ids.insert(id.clone());
                facts.push(Fact { id, item: at });
            }
        }
        facts
    }
}

fn unit_suffix(units: &[Outline], unit: usize) -> String {
    let base = |outline: &Outline| outline.name.rsplit('/').next().unwrap_or_default().to_string();
    let is_unique = units.iter().filter(|other| base(other) == base(&units[unit])).count() == 1;
    format!("@{}", if is_unique { base(&units[unit]) } else { units[unit].name.clone() })
}

/// A function is a unit's own if it is static there and another unit has the name too, or if
/// several units define it.
fn renamings(units: &[Outline]) -> Vec<HashMap<String, String>> {
    #[derive(Clone, Copy, Default)]
    struct Use {
        defined: bool,
        local: bool,
    }
    let mut uses: HashMap<&str, HashMap<usize, Use>> = HashMap::new();
    for (unit, outline) in units.iter().enumerate() {
        for item in &outline.items {
            if let What::Function(function) = &item.what {
                let found = uses.entry(&function.name).or_default().entry(unit).or_default();
                found.defined |= function.body.is_some();
                found.local |= outline.words(&function.prototype).any(|(_, word)| word == "static");
            }
        }
    }
    let mut renamed = vec![HashMap::new(); units.len()];
    for (name, uses) in uses.iter().filter(|(_, uses)| uses.len() > 1) {
        let public = uses.values().filter(|found| found.defined && !found.local).count();
        for (&unit, found) in uses {
            if found.local || (found.defined && public > 1) {
                renamed[unit].insert(name.to_string(), format!("{name}_ltu{unit}u"));
            }
        }
    }
    renamed
}
