//! The program, and the questions that it answers about its functions, clauses and facts.

use std::collections::HashMap;
use std::ops::Range;

use index_vec::IndexVec;

use super::ids::{ClaimId, FactId, FunctionId, ItemRef};
use super::inventory::Place;
use super::unsequenced::Unsequenced;
use crate::syntax::statement::{self, Block};
use crate::syntax::{
    self, Clause, ClauseKind, Declarator, Item, Logic, LogicKind, Outline, Tokens, Type, What,
};

#[derive(Default)]
pub struct Program {
    /// The text of each set of files that Frama-C linked. Names do not reach across them.
    pub units: Vec<Outline>,
    pub functions: IndexVec<FunctionId, Function>,
    pub claims: IndexVec<ClaimId, Claim>,
    /// In the order of the text, in which a lemma may use only those before it.
    pub facts: IndexVec<FactId, Fact>,
    /// What Frama-C lists outside any function that we found nothing for, or the reverse.
    pub strays: Vec<(Place, String)>,
    pub(super) scopes: Vec<Scope>,
}

/// What the names of one unit stand for.
#[derive(Default)]
pub(super) struct Scope {
    /// The items that declare each name.
    pub items: HashMap<String, Vec<usize>>,
    pub functions: HashMap<String, FunctionId>,
    /// By item.
    pub facts: HashMap<usize, FactId>,
    pub typedefs: HashMap<String, Type>,
    /// The members of each `struct tag` and `union tag`.
    pub records: HashMap<String, Vec<Declarator>>,
    /// A variable's definition, or else its declaration.
    pub variables: HashMap<String, Declarator>,
    /// By item.
    pub links: Vec<Links>,
}

/// The items that one item leads to.
#[derive(Default)]
pub(super) struct Links {
    /// Those that it names outside a function's body.
    pub head: Vec<usize>,
    pub body: Vec<usize>,
    /// Those that change how WP reads it: the rest of an axiomatic block, and the variables whose
    /// initialisers take its address.
    pub context: Vec<usize>,
}

pub struct Function {
    /// Its name, or `name@file` when several files define one of that name.
    pub id: String,
    /// Its name in the sources.
    pub name: String,
    /// Its name in the normalised text.
    pub symbol: String,
    pub ghost: bool,
    pub library: bool,
    pub place: Place,
    /// Its prototypes and its definition, in the first unit that has it.
    pub items: Vec<ItemRef>,
    pub definition: Option<ItemRef>,
    pub claims: Range<ClaimId>,
    pub calls: Vec<Call>,
    /// It can call itself, directly or not.
    pub recursive: bool,
    /// It has no contract and no prototype at file scope, so it is known only to its callers.
    pub undeclared: bool,
    pub unsequenced: Vec<Unsequenced>,
    /// How our reading of it differs from Frama-C's list. Such a function is never proved.
    pub fault: Option<String>,
}

pub struct Call {
    pub callee: FunctionId,
    /// The positions in the body of its direct calls, and of the `calls` clauses that name it.
    pub sites: Vec<usize>,
}

/// A clause of a function.
pub struct Claim {
    /// `function.label`
    pub id: String,
    pub function: FunctionId,
    pub item: ItemRef,
    /// Its position among the clauses of that item.
    pub position: usize,
    pub place: Place,
    /// A step assumes it, so it counts as an `admit` clause.
    pub assumed: bool,
}

/// What a goal may use beyond its function: a lemma, an axiom, or a doubtful definition.
/// Global invariants, which nothing proves or uses, are listed too.
pub struct Fact {
    pub id: String,
    pub item: ItemRef,
    pub place: Place,
    pub library: bool,
    /// A step assumes it, so it counts as an `admit lemma`.
    pub assumed: bool,
}

impl Function {
    pub fn unit(&self) -> usize {
        self.items[0].unit
    }

    pub fn claim_ids(&self) -> impl Iterator<Item = ClaimId> + use<> {
        (self.claims.start.index()..self.claims.end.index()).map(ClaimId::new)
    }
}

impl Program {
    pub fn item(&self, at: ItemRef) -> (&Outline, &Item) {
        (&self.units[at.unit], &self.units[at.unit].items[at.item])
    }

    pub fn items(&self, unit: usize) -> impl Iterator<Item = (ItemRef, &Item)> {
        let items = self.units[unit].items.iter().enumerate();
        items.map(move |(item, found)| (ItemRef { unit, item }, found))
    }

    /// An item's tokens, without the body if it is a function's.
    pub fn head(&self, at: ItemRef) -> Tokens {
        let item = self.item(at).1;
        match &item.what {
            What::Function(function) => item.tokens.start..function.prototype.end,
            _ => item.tokens.clone(),
        }
    }

    /// One of [`Function::items`].
    pub fn declaration(&self, at: ItemRef) -> (&Outline, &syntax::Function) {
        match self.item(at) {
            (outline, Item { what: What::Function(function), .. }) => (outline, function),
            _ => unreachable!("only functions are linked as functions"),
        }
    }

    /// The function's definition and its body.
    pub fn body(&self, function: FunctionId) -> Option<(&Outline, &syntax::Function, &Tokens)> {
        let (outline, found) = self.declaration(self.functions[function].definition?);
        Some((outline, found, found.body.as_ref()?))
    }

    pub fn statements(&self, function: FunctionId) -> Option<Block> {
        self.body(function).map(|(outline, _, body)| statement::block(outline, body))
    }

    /// The declaration that carries the function's contract, or else its definition.
    pub fn home(&self, function: FunctionId) -> ItemRef {
        let found = &self.functions[function];
        let contract = self.clauses(function).find(|(.., clause)| !clause.in_body);
        let with_contract = contract.map(|(claim, ..)| self.claims[claim].item);
        with_contract.or(found.definition).unwrap_or(found.items[0])
    }

    pub fn clause(&self, claim: ClaimId) -> (&Outline, &Clause) {
        let Claim { item, position, .. } = self.claims[claim];
        let (outline, function) = self.declaration(item);
        (outline, &function.clauses[position])
    }

    pub fn clauses(
        &self,
        function: FunctionId,
    ) -> impl Iterator<Item = (ClaimId, &Outline, &Clause)> {
        self.functions[function].claim_ids().map(|claim| {
            let (outline, clause) = self.clause(claim);
            (claim, outline, clause)
        })
    }

    /// The clauses of one kind in its contract.
    pub fn contract(
        &self,
        function: FunctionId,
        kind: ClauseKind,
    ) -> impl Iterator<Item = (ClaimId, &Outline, &Clause)> {
        self.clauses(function).filter(move |(.., clause)| clause.kind == kind && !clause.in_body)
    }

    pub fn logic(&self, fact: FactId) -> (&Outline, &Logic) {
        match self.item(self.facts[fact].item) {
            (outline, Item { what: What::Logic(logic), .. }) => (outline, logic),
            _ => unreachable!("only logic items are facts"),
        }
    }

    /// It is a lemma of the user's, which is to be proved.
    pub fn is_goal(&self, fact: FactId) -> bool {
        matches!(self.logic(fact).1.kind, LogicKind::Lemma | LogicKind::CheckLemma)
            && !self.facts[fact].library
    }

    /// The function that a word names in a unit.
    pub fn function(&self, unit: usize, symbol: &str) -> Option<FunctionId> {
        self.scopes[unit].functions.get(symbol).copied()
    }

    /// The fact that an item states.
    pub fn fact(&self, at: ItemRef) -> Option<FactId> {
        self.scopes[at.unit].facts.get(&at.item).copied()
    }

    /// The facts that a unit states, in no order.
    pub fn facts_in(&self, unit: usize) -> impl Iterator<Item = (ItemRef, FactId)> {
        self.scopes[unit].facts.iter().map(move |(&item, &fact)| (ItemRef { unit, item }, fact))
    }

    /// The prototypes and the definition that a unit has of a function.
    pub fn items_in(&self, unit: usize, function: FunctionId) -> impl Iterator<Item = ItemRef> {
        let named = self.declared(unit, &self.functions[function].symbol);
        named.filter(|&at| matches!(self.item(at).1.what, What::Function(_)))
    }

    /// The items of a unit that declare a name.
    pub fn declared(&self, unit: usize, name: &str) -> impl Iterator<Item = ItemRef> + use<'_> {
        let items = self.scopes[unit].items.get(name).into_iter().flatten();
        items.map(move |&item| ItemRef { unit, item })
    }

    /// Its contract says that it assigns nothing but its result, whatever the behavior.
    pub fn is_pure(&self, function: FunctionId) -> bool {
        let mut frames = self.contract(function, ClauseKind::Assigns).peekable();
        frames.peek().is_some_and(|(.., clause)| clause.behavior.is_none())
            && frames.all(|(_, outline, clause)| {
                matches!(outline.word(clause.formula.start), "\\nothing" | "\\result")
                    && matches!(outline.word(clause.formula.start + 1), ";" | "\\from")
            })
    }

    /// The function is only there to be applied: ghost, with no result and no effect.
    pub fn is_lemma(&self, function: FunctionId) -> bool {
        self.functions[function].ghost
            && self.declaration(self.home(function)).1.void
            && self.is_pure(function)
    }

    /// It calls through pointers, and a `calls` clause names the callees each time.
    pub fn lists_indirect_calls(&self, function: FunctionId) -> bool {
        let Some((outline, found, body)) = self.body(function) else { return false };
        let is_call = |&at: &usize| {
            let after = outline.skip(at);
            outline.word(at) == "("
                && outline.word(at + 1) == "*"
                && outline.word(after) == "("
                && matches!(outline.word(at - 1), "=" | ";" | "{" | "}" | ")" | ":" | "*/" | "else")
        };
        let listed = found.clauses.iter().filter(|clause| clause.kind == ClauseKind::Calls).count();
        listed > 0 && listed == body.clone().filter(is_call).count()
    }
}
