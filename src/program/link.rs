//! Builds the program from what Frama-C read.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::founded::is_doubtful;
use super::ids::{ClaimId, FactId, FunctionId, ItemRef};
use super::inventory::{self, Inventory, ListedFunction, Place, Property, Reading, Role};
use super::model::{Call, Claim, Fact, Function, Program, Scope};
use super::reach::{self, Follow, spell};
use crate::digest::digest;
use crate::syntax::term::fresh_name;
use crate::syntax::{self, Clause, ClauseKind, LogicKind, Mode, Outline, What, declaration};

/// The clauses and lemmas that steps assume.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Admitted {
    claims: Vec<ClaimId>,
    facts: Vec<FactId>,
}

/// With several units, a function or a fact that is the same in each is kept once.
#[derive(Default)]
struct Copies {
    functions: HashMap<String, FunctionId>,
    facts: HashMap<String, FactId>,
}

impl Program {
    /// The claims have no ids until [`super::Labels::new`] gives them theirs.
    pub fn link(reading: &Reading) -> Self {
        let mut program = Self::default();
        for translation in &reading.translations {
            let outline = syntax::scan("", translation.text.clone());
            program.scopes.push(scope(&outline));
            program.units.push(outline);
        }
        let (mut copies, mut files) = (Copies::default(), Vec::new());
        for (unit, translation) in reading.translations.iter().enumerate() {
            files.extend(program.add_functions(unit, &translation.inventory, &mut copies));
            program.add_facts(unit, &translation.inventory, &mut copies);
        }
        for function in program.functions.indices() {
            program.functions[function].calls = program.find_calls(function);
        }
        program.mark_recursion();
        program.give_ids(&files);
        program
    }

    /// Covers the items and all that they lead to. It is empty when there is nothing to compare.
    fn identity(&self, items: &[ItemRef]) -> Option<String> {
        let reach = (self.units.len() > 1).then(|| self.reach(items, Follow::Code))?;
        let spelt = items.iter().chain(&reach).map(|&at| {
            let (outline, item) = self.item(at);
            spell(outline, item.tokens.clone())
        });
        let own = spelt.clone().next().unwrap_or_default();
        Some(own + &digest(spelt.collect::<BTreeSet<_>>()))
    }

    /// Gives the C file of each function that it adds.
    fn add_functions<'a>(
        &mut self,
        unit: usize,
        inventory: &'a Inventory,
        copies: &mut Copies,
    ) -> Vec<&'a str> {
        let mut listed: HashMap<&str, &ListedFunction> =
            inventory.functions.iter().map(|found| (found.symbol.as_str(), found)).collect();
        let mut properties: HashMap<&str, Vec<&Property>> = HashMap::new();
        for property in inventory.properties.iter().filter(|found| found.role() != Role::Fact) {
            properties.entry(&property.owner).or_default().push(property);
        }
        let (mut files, builtin) = (Vec::new(), ListedFunction::default());
        for index in 0..self.units[unit].items.len() {
            let What::Function(found) = &self.units[unit].items[index].what else { continue };
            let symbol = found.name.clone();
            if self.function(unit, &symbol).is_some() {
                continue;
            }
            let is_function = |at: &ItemRef| matches!(self.item(*at).1.what, What::Function(_));
            let items: Vec<ItemRef> = self.declared(unit, &symbol).filter(is_function).collect();
            let (found, own) = (listed.remove(&*symbol), properties.remove(&*symbol));
            let next = self.functions.next_idx();
            let place = found.map(|found| found.place.to_string()).unwrap_or_default();
            let id = self.identity(&items).map_or(next, |identity| {
                *copies.functions.entry(identity + &place).or_insert(next)
            });
            self.scopes[unit].functions.insert(symbol, id);
            if id == next {
                self.add_function(items, found.unwrap_or(&builtin), &own.unwrap_or_default());
                files.push(found.map_or("", |found| &found.unit));
            }
        }
        for found in listed.into_values().filter(|found| found.defined) {
            let cause =
                format!("Frama-C lists a function {} that lemmatree did not find", found.name);
            self.strays.push((found.place.clone(), cause));
        }
        let left = properties.into_values().flatten();
        for found in left.filter(|found| !found.library && found.kind != "extension") {
            let cause = format!("Frama-C lists a `{}` that lemmatree did not find", found.kind);
            self.strays.push((found.place.clone(), cause));
        }
        files
    }

    fn add_function(&mut self, items: Vec<ItemRef>, listed: &ListedFunction, own: &[&Property]) {
        let (outline, first) = self.declaration(items[0]);
        let definition = items.iter().copied().find(|&at| self.declaration(at).1.body.is_some());
        let (mut sites, mut clauses) = (Vec::new(), Vec::new());
        for &item in &items {
            let found = &self.declaration(item).1.clauses;
            sites.extend((0..found.len()).map(|position| (item, position)));
            clauses.extend(found);
        }
        // Frama-C lists no built-in function.
        let is_builtin = listed.symbol.is_empty() && definition.is_none();
        let paired = match inventory::pair(outline, &clauses, own) {
            _ if is_builtin => Ok(vec![None; clauses.len()]),
            _ if listed.defined != definition.is_some() => {
                Err("Frama-C and lemmatree differ on whether it has a body".into())
            }
            paired => paired.and_then(|places| check_limits(&clauses).map(|()| places)),
        };
        let function = Function {
            id: String::new(),
            name: if listed.name.is_empty() { &first.name } else { &listed.name }.clone(),
            symbol: first.name.clone(),
            ghost: first.ghost,
            library: listed.library || is_builtin,
            place: listed.place.clone(),
            claims: self.claims.next_idx()..self.claims.next_idx() + clauses.len(),
            calls: Vec::new(),
            recursive: false,
            undeclared: false,
            unsequenced: listed.unsequenced.clone(),
            fault: paired.as_ref().err().cloned(),
            items,
            definition,
        };
        let (function, mut places) = (self.functions.push(function), paired.into_iter().flatten());
        for (item, position) in sites {
            let place = places.next().flatten().unwrap_or_else(|| listed.place.clone());
            let id = String::new();
            self.claims.push(Claim { id, function, item, position, place, assumed: false });
        }
    }

    fn add_facts(&mut self, unit: usize, inventory: &Inventory, copies: &mut Copies) {
        let mut listed: Vec<&Property> =
            inventory.properties.iter().filter(|found| found.role() == Role::Fact).collect();
        listed.sort_by_key(|found| (&found.owner, &found.place));
        let mut taken = vec![false; listed.len()];
        for at in (0..self.units[unit].items.len()).map(|item| ItemRef { unit, item }) {
            let What::Logic(logic) = &self.item(at).1.what else { continue };
            let (place, library) = match logic.kind {
                LogicKind::Type => continue,
                LogicKind::Symbol if !is_doubtful(self, at) => continue,
                // Frama-C lists no definition. The labels find those of the user's.
                LogicKind::Symbol => (Place::default(), true),
                _ => {
                    let first = listed.partition_point(|found| found.owner < logic.name);
                    let found = (first..listed.len()).find(|&next| !taken[next]);
                    let Some(found) = found.filter(|&found| listed[found].owner == logic.name)
                    else {
                        let cause = format!("Frama-C does not list {}", logic.name);
                        self.strays.push((Place::default(), cause));
                        continue;
                    };
                    taken[found] = true;
                    (listed[found].place.clone(), listed[found].library)
                }
            };
            let (id, next) = (logic.name.clone(), self.facts.next_idx());
            let fact =
                self.identity(&[at]).map_or(next, |own| *copies.facts.entry(own).or_insert(next));
            self.scopes[unit].facts.insert(at.item, fact);
            if fact == next {
                self.facts.push(Fact { id, item: at, place, library, assumed: false });
            }
        }
        for (found, _) in listed.into_iter().zip(taken).filter(|(_, taken)| !taken) {
            let cause = format!("Frama-C lists {}, which lemmatree did not find", found.owner);
            self.strays.push((found.place.clone(), cause));
        }
    }

    /// Frama-C prints a call through a pointer as `(*p)(…)`, so a name before `(` is a direct call.
    fn find_calls(&self, function: FunctionId) -> Vec<Call> {
        let Some((outline, found, body)) = self.body(function) else { return Vec::new() };
        let listed = found.clauses.iter().filter(|clause| clause.kind == ClauseKind::Calls);
        let direct = outline
            .words(body)
            .filter(|&(at, _)| !outline.tokens[at].logic && outline.word(at + 1) == "(");
        let mut calls: Vec<Call> = Vec::new();
        for (at, word) in direct.chain(listed.flat_map(|clause| outline.words(&clause.formula))) {
            let Some(callee) = self.function(self.functions[function].unit(), word) else {
                continue;
            };
            match calls.iter_mut().find(|call| call.callee == callee) {
                Some(call) => call.sites.push(at),
                None => calls.push(Call { callee, sites: vec![at] }),
            }
        }
        calls
    }

    /// Frama-C prints a callee first where it can, so a cycle needs a call of a later function.
    fn mark_recursion(&mut self) {
        for function in self.functions.indices() {
            let found = &self.functions[function];
            if !found.recursive && found.calls.iter().any(|call| call.callee >= function) {
                self.functions[function].recursive = self.callees(function).contains(&function);
                let cycle = self.cycle(function);
                let recursive = self.functions[function].recursive;
                cycle.into_iter().for_each(|member| self.functions[member].recursive = recursive);
            }
        }
    }

    /// A function that shares its name is `name@file`, unless it is the only public one.
    fn give_ids(&mut self, files: &[&str]) {
        let is_static = |function: &Function| {
            let (outline, found) = self.declaration(function.items[0]);
            outline.has_word(&found.prototype, &["static"])
        };
        let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
        for function in &self.functions {
            let (all, public) = counts.entry(&function.name).or_default();
            (*all, *public) = (*all + 1, *public + usize::from(!is_static(function)));
        }
        let paths: HashSet<&str> = files.iter().copied().collect();
        let mut taken = HashSet::new();
        let mut ids = Vec::new();
        for (function, file) in self.functions.iter().zip(files) {
            let (all, public) = counts[&*function.name];
            let mut id = function.name.clone();
            if all > 1 && (public > 1 || is_static(function)) {
                let namesakes = paths.iter().filter(|path| base_name(path) == base_name(file));
                id += &format!("@{}", if namesakes.count() == 1 { base_name(file) } else { file });
            }
            ids.push(fresh_name(&id, |id| taken.contains(id)));
            taken.extend(ids.last().cloned());
        }
        self.functions.iter_mut().zip(ids).for_each(|(function, id)| function.id = id);
        for fact in &mut self.facts {
            fact.id = fresh_name(&fact.id, |id| taken.contains(id));
            taken.insert(fact.id.clone());
        }
    }

    /// The clauses and lemmas that the ids name. That of a function names its postconditions.
    pub fn admitted(&self, ids: &[&str]) -> Admitted {
        let is_named = |&claim: &ClaimId| {
            let (found, clause) = (&self.claims[claim], self.clause(claim).1);
            let is_stated = clause.kind == ClauseKind::Ensures && !clause.in_body;
            (clause.is_predicate() && ids.contains(&&*found.id))
                || (is_stated && ids.contains(&&*self.functions[found.function].id))
        };
        let is_lemma = |&fact: &FactId| self.is_goal(fact) && ids.contains(&&*self.facts[fact].id);
        Admitted {
            claims: self.claims.indices().filter(is_named).collect(),
            facts: self.facts.indices().filter(is_lemma).collect(),
        }
    }

    /// Turns what steps assume into `admit`s. WP then assumes the very clause, in its own place.
    pub fn admit(&mut self, admitted: &Admitted) {
        for &claim in &admitted.claims {
            let Some(found) = self.claims.get_mut(claim) else { continue };
            if let What::Function(function) =
                &mut self.units[found.item.unit].items[found.item.item].what
                && let clause = &mut function.clauses[found.position]
                && clause.mode == Mode::Plain
                && clause.kind != ClauseKind::Requires
            {
                (clause.mode, found.assumed) = (Mode::Admit, true);
            }
        }
        for &fact in &admitted.facts {
            let Some(found) = self.facts.get_mut(fact) else { continue };
            if let What::Logic(logic) = &mut self.units[found.item.unit].items[found.item.item].what
                && logic.kind == LogicKind::Lemma
            {
                (logic.kind, found.assumed) = (LogicKind::AdmitLemma, true);
            }
        }
    }
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Read back, `for b:` would also limit the clauses of the loop that are printed after it.
fn check_limits(clauses: &[&Clause]) -> Result<(), String> {
    let is_caught = |pair: &[&Clause]| {
        pair[0].annotation == pair[1].annotation
            && pair[0].limit.len() > pair[1].limit.len()
            && pair[1].limit.is_empty()
            && matches!(pair[1].kind, ClauseKind::Invariant | ClauseKind::LoopAssigns)
    };
    match clauses.windows(2).any(is_caught) {
        true => Err("write the clauses of its loop before those that start with `for`".into()),
        false => Ok(()),
    }
}

fn scope(outline: &Outline) -> Scope {
    let mut scope = Scope::default();
    for (index, item) in outline.items.iter().enumerate() {
        for name in &item.names {
            scope.items.entry(name.clone()).or_default().push(index);
        }
        if !matches!(item.what, What::Declaration) {
            continue;
        }
        let found = declaration::read(outline, &item.tokens);
        if let Some(open) = found.members.filter(|_| !found.base.starts_with("enum")) {
            scope.records.insert(found.base, declaration::members(outline, open));
        }
        for declarator in found.declarators.into_iter().filter(|d| item.names.contains(&d.name)) {
            if found.is_typedef {
                scope.typedefs.insert(declarator.name, declarator.ty);
            } else if !declarator.initialiser.is_empty()
                || !scope.variables.contains_key(&declarator.name)
            {
                scope.variables.insert(declarator.name.clone(), declarator);
            }
        }
    }
    scope.links = reach::links(outline, &scope);
    scope
}
