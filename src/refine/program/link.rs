//! Several files linked by name: functions with all their clauses, global facts, and their ids.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::clause::{Clause, ClauseKind, Mode};
use super::founded;
use super::outline::{Function, Item, Logic, LogicKind, Outline, Tokens, What};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemRef {
    pub unit: usize,
    pub item: usize,
}

pub struct Program {
    pub units: Vec<Outline>,
    pub functions: Vec<Linked>,
    /// In the order of the text, in which a lemma may use only those before it.
    pub facts: Vec<Fact>,
    pub claims: Vec<Claim>,
    /// For each unit, the functions that get a symbol of their own there.
    pub renamed: Vec<HashMap<String, String>>,
    symbols: HashMap<String, usize>,
    /// The types, variables and logic symbols of each name.
    pub(super) declarations: HashMap<String, Vec<ItemRef>>,
}

/// A function: its prototypes and its definition.
pub struct Linked {
    /// Its name, or `name@file` when several files define one of that name.
    pub id: String,
    /// A name that no other function has.
    pub symbol: String,
    pub ghost: bool,
    pub items: Vec<ItemRef>,
    pub definition: Option<ItemRef>,
    pub claims: Range<usize>,
    /// The functions that its body names.
    pub calls: Vec<Call>,
}

pub struct Call {
    pub callee: usize,
    /// Where the body names it.
    pub sites: Vec<usize>,
}

/// A clause of a function, however many files repeat it.
pub struct Claim {
    /// `function.label`
    pub id: String,
    pub function: usize,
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
            declarations: HashMap::new(),
        };
        program.collect();
        for function in 0..program.functions.len() {
            program.link_claims(function);
            program.functions[function].calls = program.find_calls(function);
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

    /// The function's definition and its body.
    pub fn body(&self, function: usize) -> Option<(&Outline, &Function, &Tokens)> {
        let (outline, found) = self.declaration(self.functions[function].definition?);
        Some((outline, found, found.body.as_ref()?))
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

    pub fn logic(&self, fact: usize) -> (&Outline, &Logic) {
        match self.item(self.facts[fact].item) {
            (outline, Item { what: What::Logic(logic), .. }) => (outline, logic),
            _ => unreachable!("only logic items are facts"),
        }
    }

    /// The function that a word names in a unit.
    pub fn resolve(&self, unit: usize, word: &str) -> Option<usize> {
        self.symbol(self.renamed[unit].get(word).map_or(word, String::as_str))
    }

    /// The types, variables and logic symbols of a name.
    pub fn declared(&self, name: &str) -> &[ItemRef] {
        self.declarations.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn symbol(&self, symbol: &str) -> Option<usize> {
        self.symbols.get(symbol).copied()
    }

    /// Its contract says `assigns \nothing`, whatever the behavior.
    pub fn is_pure(&self, function: usize) -> bool {
        let frames = || {
            self.clauses(function).filter(|(_, _, c)| c.kind == ClauseKind::Assigns && !c.in_body)
        };
        let harmless = |outline: &Outline, c: &Clause| {
            matches!(outline.word(c.formula.start), "\\nothing" | "\\result")
        };
        frames().any(|(_, _, clause)| clause.behavior.is_none())
            && frames().all(|(_, outline, c)| {
                harmless(outline, c) && outline.word(c.formula.start + 1) != ","
            })
    }

    fn collect(&mut self) {
        for (unit, outline) in self.units.iter().enumerate() {
            for (index, item) in outline.items.iter().enumerate() {
                let at = ItemRef { unit, item: index };
                let What::Function(function) = &item.what else {
                    for name in &item.names {
                        self.declarations.entry(name.clone()).or_default().push(at);
                    }
                    continue;
                };
                let renamed = self.renamed[unit].get(&function.name);
                let symbol = renamed.unwrap_or(&function.name);
                let index = *self.symbols.entry(symbol.clone()).or_insert(self.functions.len());
                if index == self.functions.len() {
                    self.functions.push(Linked {
                        id: function.name.clone()
                            + &renamed.map_or(String::new(), |_| unit_suffix(&self.units, unit)),
                        symbol: symbol.clone(),
                        ghost: function.ghost,
                        items: Vec::new(),
                        definition: None,
                        claims: 0..0,
                        calls: Vec::new(),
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
                    claims.push(Claim { id: String::new(), function, copies: Vec::new() });
                }
                claims[claim].copies.push((item, index));
            }
        }
        let range = self.claims.len()..self.claims.len() + claims.len();
        self.claims.extend(claims);
        self.functions[function].claims = range.clone();

        // A label goes to a postcondition before anything else, and before any invented name.
        let mut order: Vec<usize> = range.collect();
        order.sort_by_key(|&claim| {
            (self.clause(claim).1.label.is_none(), self.clause(claim).1.kind)
        });
        let mut taken: HashMap<String, ClauseKind> = HashMap::new();
        for claim in order {
            let (outline, clause) = self.clause(claim);
            let keyword = match (clause.kind, clause.mode) {
                (ClauseKind::Assert, Mode::Check) => "assert",
                _ => outline.word(clause.labels.saturating_sub(1)),
            };
            let unnamed = || {
                clause.behavior.as_ref().map_or(keyword.to_string(), |b| format!("{b}_{keyword}"))
            };
            let mut name = clause.label.clone().unwrap_or_else(unnamed);
            if clause.label.is_some() && taken.get(&name).is_some_and(|&kind| kind != clause.kind) {
                name = format!("{name}_{keyword}");
            }
            let name = fresh(&name, |name| taken.contains_key(name));
            taken.insert(name.clone(), clause.kind);
            self.claims[claim].id = format!("{}.{name}", self.functions[function].id);
        }
    }

    fn find_calls(&self, function: usize) -> Vec<Call> {
        let (Some((outline, found, body)), Some(item)) =
            (self.body(function), self.functions[function].definition)
        else {
            return Vec::new();
        };
        let mut calls: Vec<Call> = Vec::new();
        for (at, word) in outline.words(body) {
            let clause = found.clauses.iter().find(|clause| clause.tokens.contains(&at));
            // In an annotation only `calls` names a callee; elsewhere it is a label or a logic symbol.
            let is_call = match clause {
                Some(clause) => outline.word(clause.tokens.start) == "calls",
                None => {
                    (at + 1..).map(|at| outline.word(at)).find(|word| *word != ")") == Some("(")
                }
            };
            let Some(callee) = self.resolve(item.unit, word).filter(|_| is_call) else { continue };
            match calls.iter_mut().find(|call| call.callee == callee) {
                Some(call) => call.sites.push(at),
                None => calls.push(Call { callee, sites: vec![at] }),
            }
        }
        calls
    }

    fn find_facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut seen = HashSet::new();
        let mut ids: HashSet<String> =
            self.functions.iter().map(|function| function.id.clone()).collect();
        for (at, item) in self.items() {
            let What::Logic(logic) = &item.what else { continue };
            let is_fact = match logic.kind {
                LogicKind::Type => false,
                LogicKind::Symbol => self.is_doubtful(at, logic),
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

    /// The definition is recursive, alone or through a later one, and may not be well founded.
    fn is_doubtful(&self, at: ItemRef, logic: &Logic) -> bool {
        let (outline, item) = self.item(at);
        if outline.word(item.tokens.start) == "inductive" {
            return !super::inductive::is_well_formed(outline, &logic.name, &item.tokens);
        }
        let looks_ahead = outline.words(&logic.formula).any(|(position, word)| {
            let fits = |other: &&ItemRef| {
                matches!(&self.item(**other).1.what, What::Logic(found)
                    if other.unit == at.unit && found.kind == LogicKind::Symbol
                        && found.parameters.len() == founded::application(outline, position).0.len())
            };
            let is_beside = |other: &ItemRef| {
                matches!(&self.item(*other).1.what, What::Logic(found) if found.annotation == logic.annotation && !found.formula.is_empty())
            };
            // Of overloaded symbols, Frama-C takes one that is declared already.
            let first = self.declared(word).iter().find(fits);
            first.is_some_and(|first| first.item > at.item && is_beside(first)) && logic.parameters.iter().all(|parameter| parameter.name != word)
        });
        looks_ahead || !founded::is_well_founded(outline, logic)
    }
}

/// `name`, or the first of `name_2`, `name_3`, … that is free.
pub fn fresh(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}_{number}"));
    std::iter::once(name.to_string()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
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
