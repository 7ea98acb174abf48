//! What a function reaches through the contracts and the definitions that it names, in its own terms.

use std::collections::HashMap;

use super::footprint::{Access, Footprint};
use super::ids::ItemRef;
use super::model::Program;
use crate::syntax::term::{self, Bindings, Head, Term};
use crate::syntax::{Declarator, LogicKind, What};

/// How many definitions deep a precondition is unfolded.
const MAX_UNFOLDINGS: usize = 6;

/// Of the head and of the body of each item that has any.
pub type Footprints = HashMap<ItemRef, [Footprint; 2]>;

impl Program {
    /// The accesses that the callees' contracts and the logic's definitions make through pointers
    /// that they are not handed: globals, and those that they load from memory.
    pub fn indirect(&self, unit: usize, own: &[&Footprint], known: &Footprints) -> Footprint {
        let mut found = Footprint::default();
        for call in own.iter().flat_map(|own| &own.calls) {
            self.descend(unit, call, known, &mut Vec::new(), &mut found);
        }
        found
    }

    fn descend(
        &self,
        unit: usize,
        call: &Term,
        known: &Footprints,
        path: &mut Vec<ItemRef>,
        found: &mut Footprint,
    ) {
        if !found.calls.insert(call.clone()) {
            return;
        }
        for (at, bindings) in self.targets(unit, call) {
            let Some([head, _]) = known.get(&at).filter(|_| !path.contains(&at)) else { continue };
            // The C library's own state lies apart from the user's.
            let is_new = |own: &&Access| {
                own.pointer.as_name().is_none_or(|name| !bindings.contains_key(name))
                    && own.pointer.free_names().iter().all(|name| !name.starts_with("__fc_"))
            };
            for access in head.accesses.iter().filter(is_new) {
                let pointer = access.pointer.substitute(&bindings);
                found.accesses.insert(Access { pointer, ..access.clone() });
            }
            path.push(at);
            for inner in &head.calls {
                self.descend(unit, &inner.substitute(&bindings), known, path, found);
            }
            path.pop();
        }
    }

    /// Each function or definition that a call may mean, with its arguments by their names there.
    fn targets(&self, unit: usize, call: &Term) -> Vec<(ItemRef, Bindings)> {
        let name = call.callee().or(call.as_name()).unwrap_or_default();
        let target = |at: ItemRef| {
            let parameters: &[Declarator] = match &self.item(at).1.what {
                What::Logic(logic) if logic.kind == LogicKind::Symbol => &logic.parameters,
                What::Function(function) => &function.parameters,
                _ => return None,
            };
            let names = parameters.iter().map(|own| own.name.clone());
            (parameters.len() == call.args.len())
                .then(|| (at, names.zip(call.args.iter().cloned()).collect()))
        };
        self.declared(unit, name).filter_map(target).collect()
    }

    /// The conjuncts of a formula on one state, with the predicates among them unfolded.
    pub fn unfolded_conjuncts(&self, unit: usize, formula: &Term) -> Vec<Term> {
        let mut parts = formula.conjuncts();
        for _ in 0..MAX_UNFOLDINGS {
            let unfold = |part: Term| self.definition(unit, &part).unwrap_or(part).conjuncts();
            parts = parts.into_iter().flat_map(unfold).collect();
        }
        parts
    }

    /// Nothing where the name is overloaded, or where a label is spelt out.
    fn definition(&self, unit: usize, call: &Term) -> Option<Term> {
        let [(at, bindings)] = &self.targets(unit, call)[..] else { return None };
        let (outline, item) = self.item(*at);
        let What::Logic(logic) = &item.what else { return None };
        let body = term::read(outline, &logic.formula).ok()?;
        let is_plain = outline.word(item.tokens.start) == "predicate" && !call.has_labels();
        let labels = outline.words(&logic.labels).filter(|(_, word)| term::is_identifier(word));
        let labels = Vec::from_iter(labels.map(|(_, word)| word));
        let here = body.rewrite(&mut |mut part| match &part.head {
            Head::At(label) if labels == [label.as_str()] => part.args.remove(0),
            Head::Call(name, own) if labels == *own => Term::call(name, part.args),
            _ => part,
        });
        (is_plain && !here.has_labels()).then(|| here.substitute(bindings))
    }
}
