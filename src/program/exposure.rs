//! The variables that a pointer in a function may lead to without WP's knowing.
//!
//! WP keeps a variable out of the heap unless the function itself keeps its address. To hand the address
//! to a callee is not enough, nor is an initialiser that takes it. WP warns of this for pointers
//! that are parameters, but not for those that come from memory or a call. Outside the heap it also
//! lets a pointer run past the end of a matrix's row, and does not see that it is then in the next.

use std::collections::BTreeSet;

use super::footprint::Footprint;
use super::ids::FunctionId;
use super::model::Program;
use crate::syntax::Type;

#[derive(Clone)]
pub struct Exposed {
    pub name: String,
    /// The pointer is to another type, so WP would miss the overlap even in the heap.
    pub is_mixed: bool,
    /// What a proof assumes if it does not have the variable in the heap.
    pub note: String,
}

impl Program {
    /// `all` is of a function, and of the contracts and the logic that it names. `has_escaped` tells
    /// the globals whose address is kept somewhere.
    pub fn exposed(
        &self,
        function: FunctionId,
        unit: usize,
        all: &[&Footprint],
        has_escaped: impl Fn(&str) -> bool,
    ) -> Vec<Exposed> {
        let loaded = all.iter().flat_map(|own| &own.loaded);
        let targets: BTreeSet<Type> = loaded.flat_map(|ty| self.scalars(unit, ty)).collect();
        let names: BTreeSet<&String> = all.iter().flat_map(|own| &own.globals).collect();
        let is_known_elsewhere = |name: &&String| has_escaped(name) || self.is_foreign(unit, name);
        let globals =
            names.into_iter().filter(is_known_elsewhere).filter(|_| !self.is_pure(function));
        let globals = globals.filter_map(|name| Some((name, &self.mutable_global(unit, name)?.ty)));
        // No pointer that is older than the call leads to one of its locals.
        let has_new_pointers = all.iter().any(|own| own.stores_pointer || own.gets_pointer);
        let locals = all.iter().flat_map(|own| &own.lent).filter(|_| has_new_pointers);
        let exposed = globals.chain(locals).filter_map(|(name, ty)| {
            let held = self.scalars(unit, ty);
            let is_mixed = held.iter().any(|one| targets.iter().any(|to| may_overlap(to, one)));
            let note = format!(
                "The address of `{name}` is stored elsewhere, and WP assumes that no pointer here leads to it."
            );
            let is_reached = is_mixed || !held.is_disjoint(&targets);
            is_reached.then(|| Exposed { name: name.clone(), is_mixed, note })
        });
        let is_constant = |name: &str| {
            self.global(unit, name).is_some() && self.mutable_global(unit, name).is_none()
        };
        let matrices = all.iter().flat_map(|own| &own.by_rows).filter(|name| !is_constant(name));
        let matrices = matrices.map(|name| Exposed {
            name: name.clone(),
            is_mixed: false,
            note: format!("WP assumes that a pointer into a row of `{name}` stays in that row."),
        });
        exposed.chain(matrices).collect()
    }

    /// A file that is not at hand defines it, and may well keep its address. The C library's own
    /// state lies apart from the user's.
    fn is_foreign(&self, unit: usize, name: &str) -> bool {
        let mut items = self.declared(unit, name).map(|at| self.item(at));
        !name.starts_with("__fc_")
            && items.all(|(outline, item)| outline.has_word(&item.tokens, &["extern"]))
    }
}

/// C lets a pointer to `access` reach an object of the other type: characters reach anything, and
/// an integer type reaches its twin of the other sign. An enumeration is an `int` of either sign.
pub fn may_overlap(access: &Type, object: &Type) -> bool {
    let unsigned = |ty: &Type| match ty {
        Type::Named(name) if name == "void" => Some("char".to_string()),
        Type::Named(name) if name.starts_with("enum ") => Some("int".to_string()),
        Type::Named(name) => Some(name.replace("unsigned ", "").replace("signed ", "")),
        _ => None,
    };
    let is_plain = |ty: &Type| matches!(ty, Type::Named(name) if name == "void" || name == "char");
    access != object
        && !(is_plain(access) && is_plain(object))
        && unsigned(access).is_some_and(|name| name == "char" || Some(name) == unsigned(object))
}
