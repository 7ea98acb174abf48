//! What an item depends on, found by the names that it mentions.

use std::collections::BTreeSet;

use super::outline::{Tokens, What};
use super::program::{ItemRef, Program};

impl Program {
    /// An item's tokens, without the body if it is a function's.
    pub fn head(&self, at: ItemRef) -> Tokens {
        let item = self.item(at).1;
        match &item.what {
            What::Function(function) => item.tokens.start..function.prototype.end,
            _ => item.tokens.clone(),
        }
    }

    /// `from`, and every item that they name, directly or not. The bodies of other functions are
    /// followed only with `bodies`: a proof needs the callee's contract, not its code.
    pub fn reach(&self, from: &[ItemRef], bodies: bool) -> BTreeSet<ItemRef> {
        let mut reached: BTreeSet<ItemRef> = from.iter().copied().collect();
        let mut stack: Vec<(ItemRef, bool)> = from.iter().map(|&at| (at, true)).collect();
        while let Some((at, whole)) = stack.pop() {
            let (outline, item) = self.item(at);
            let tokens = if whole { item.tokens.clone() } else { self.head(at) };
            for (_, word) in outline.words(&tokens) {
                let function =
                    self.resolve(at.unit, word).map(|function| &self.functions[function].items);
                for &other in self.declarations.get(word).into_iter().chain(function).flatten() {
                    if reached.insert(other) {
                        stack.push((other, bodies));
                    }
                }
            }
        }
        reached
    }

    /// The function can call itself, directly or not.
    pub fn is_recursive(&self, function: usize) -> bool {
        self.callees(function).contains(&function)
    }

    /// All that the function calls, directly or not.
    pub fn callees(&self, function: usize) -> BTreeSet<usize> {
        let callees =
            |function: usize| self.functions[function].calls.iter().map(|call| call.callee);
        let mut seen = BTreeSet::new();
        let mut stack: Vec<usize> = callees(function).collect();
        while let Some(next) = stack.pop() {
            if seen.insert(next) {
                stack.extend(callees(next));
            }
        }
        seen
    }
}
