//! What an item depends on, found by the names that it mentions.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::ids::{FunctionId, ItemRef};
use super::model::{Links, Program, Scope};
use crate::digest::digest;
use crate::syntax::{LogicKind, Outline, Tokens, What};

/// How far the search from an item goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    /// Types, variables, logic, and the contracts of functions.
    Heads,
    /// Also what its own body names: all that its text means.
    Names,
    /// Also what changes how WP reads those: all that its proof is made from.
    Context,
    /// Also the bodies of functions.
    Code,
}

impl Program {
    /// `from`, and every item that they lead to, directly or not.
    pub fn reach(&self, from: &[ItemRef], follow: Follow) -> BTreeSet<ItemRef> {
        let mut reached: BTreeSet<ItemRef> = from.iter().copied().collect();
        let mut stack = from.to_vec();
        while let Some(at) = stack.pop() {
            let Links { head, body, context } = &self.scopes[at.unit].links[at.item];
            let is_whole = match follow {
                Follow::Heads => false,
                Follow::Names | Follow::Context => !body.is_empty() && from.contains(&at),
                Follow::Code => true,
            };
            let body = body.iter().filter(|_| is_whole);
            let context =
                context.iter().filter(|_| matches!(follow, Follow::Context | Follow::Code));
            let next = head.iter().chain(body).chain(context).map(|&item| ItemRef { item, ..at });
            stack.extend(next.filter(|&next| reached.insert(next)));
        }
        reached
    }

    /// The items that no name leads to, and that may bear on anything: pragmas and the like.
    pub fn ambient(&self, unit: usize) -> impl Iterator<Item = ItemRef> {
        let items = self.items(unit).filter(|(_, item)| match item.what {
            What::Other => true,
            What::Declaration => item.names.is_empty(),
            _ => false,
        });
        items.map(|(at, _)| at)
    }

    /// All that the function calls, directly or not.
    pub fn callees(&self, function: FunctionId) -> BTreeSet<FunctionId> {
        let mut seen = BTreeSet::new();
        let mut stack = vec![function];
        while let Some(next) = stack.pop() {
            let callees = self.functions[next].calls.iter().map(|call| call.callee);
            stack.extend(callees.filter(|&callee| seen.insert(callee)));
        }
        seen
    }

    /// The function, and those that it calls and that call it back.
    pub fn cycle(&self, function: FunctionId) -> Vec<FunctionId> {
        if !self.functions[function].recursive {
            return vec![function];
        }
        let callees = self.callees(function).into_iter();
        callees.filter(|&callee| self.callees(callee).contains(&function)).collect()
    }
}

/// A digest of some tokens. Spacing does not count.
pub fn spell(outline: &Outline, tokens: Tokens) -> String {
    let mut text = String::new();
    for at in tokens {
        text.push(if outline.is_ghost(at) { '\t' } else { ' ' });
        text.push_str(outline.word(at));
    }
    digest([text])
}

/// The links of each item of a unit.
pub(super) fn links(outline: &Outline, scope: &Scope) -> Vec<Links> {
    let mut links: Vec<Links> = (outline.items.iter())
        .map(|item| {
            let body = match &item.what {
                What::Function(function) => function.body.clone().unwrap_or_default(),
                _ => 0..0,
            };
            let head = item.tokens.start..item.tokens.end - body.len();
            Links {
                head: named(outline, scope, &head),
                body: named(outline, scope, &body),
                context: Vec::new(),
            }
        })
        .collect();
    for members in axiomatics(outline) {
        // A ring takes each member to all the others.
        for (index, &member) in members.iter().enumerate() {
            links[member].context.push(members[(index + 1) % members.len()]);
        }
    }
    for (index, item) in outline.items.iter().enumerate() {
        let mut variables = item.names.iter().filter_map(|name| scope.variables.get(name));
        let value = variables.find(|variable| item.tokens.contains(&variable.initialiser.start));
        let words = value.into_iter().flat_map(|variable| outline.words(&variable.initialiser));
        for (_, word) in words.filter(|(_, word)| scope.variables.contains_key(*word)) {
            scope.items[word].iter().for_each(|&variable| links[variable].context.push(index));
        }
    }
    links
}

fn named(outline: &Outline, scope: &Scope, tokens: &Tokens) -> Vec<usize> {
    let is_member = |at: usize| matches!(outline.word(at.wrapping_sub(1)), "." | "->");
    let words = outline.words(tokens).filter(|&(at, _)| !is_member(at)).map(|(_, word)| word);
    let words: HashSet<&str> = words.collect();
    words.into_iter().filter_map(|word| scope.items.get(word)).flatten().copied().collect()
}

/// The items of each block that has an axiom or an undefined symbol. WP brings in its axioms with
/// any of its symbols, and infers from them what an undefined symbol reads.
fn axiomatics(outline: &Outline) -> Vec<Vec<usize>> {
    let mut blocks: HashMap<usize, (bool, Vec<usize>)> = HashMap::new();
    for (index, item) in outline.items.iter().enumerate() {
        let What::Logic(logic) = &item.what else { continue };
        let Some(block) = &logic.block else { continue };
        let (is_axiomatic, members) = blocks.entry(block.start).or_default();
        *is_axiomatic |= logic.kind == LogicKind::Axiom || logic.formula.is_empty();
        members.push(index);
    }
    blocks.into_values().filter(|block| block.0).map(|block| block.1).collect()
}
