//! The ways in which WP's typed model of memory is not C's, found from the program alone.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::evidence::{ImplicitAssumption, Record};
use crate::program::{
    Entries, EntryId, Exposed, Follow, Footprint, Footprints, ItemRef, Number, Program, Separation,
    may_overlap,
};
use crate::syntax::term::{Head, Term};
use crate::syntax::{What, declaration};

pub(super) struct Memory<'a> {
    entries: &'a Entries,
    program: &'a Program,
    /// Of each item that a proof or the user's code leads to.
    pub footprints: Footprints,
    /// The globals whose address may be kept somewhere, in any unit.
    escaped: BTreeSet<String>,
}

impl<'a> Memory<'a> {
    pub fn new(entries: &'a Entries) -> Self {
        let program = &entries.program;
        let mut own: Vec<ItemRef> =
            entries.list.indices().flat_map(|entry| entries.items(entry)).copied().collect();
        own.sort();
        let mut memory =
            Self { entries, program, footprints: HashMap::new(), escaped: BTreeSet::new() };
        for at in program.reach(&own, Follow::Code) {
            let both = Footprint::of(program, at);
            memory.escaped.extend(both.iter().flat_map(|own| &own.escaped).cloned());
            if both.iter().any(|own| *own != Footprint::default()) {
                memory.footprints.insert(at, both);
            }
        }
        memory
    }

    pub fn assumptions(
        &self,
        entry: EntryId,
        reach: &BTreeSet<ItemRef>,
    ) -> Vec<ImplicitAssumption> {
        let items = self.entries.items(entry);
        let (own, all) = self.seen(entry, reach);
        let mut found = self.members(entry, reach);
        let mut add = |name, note: String| found.push(ImplicitAssumption::new(name, note));
        if let Some(text) = all.iter().find_map(|footprint| footprint.unread.as_ref()) {
            add(
                "unread",
                format!("lemmatree cannot read `{text}`, and assumes that WP models it soundly."),
            );
        }
        if let Some(cast) = own.iter().find_map(|footprint| footprint.unsound_cast.as_ref()) {
            add("pointer_cast", format!("WP does not model the cast `{cast}` faithfully."));
        }
        let function =
            self.entries.function(entry).filter(|&function| !self.program.is_pure(function));
        let Some(function) = function else { return found };
        let (unit, has_rte) = (items[0].unit, self.entries.list[entry].profile.rte);
        let mut targets = all.iter().flat_map(|own| &own.accesses).map(|own| &own.target);
        let may_mix = targets.any(|ty| self.program.number(unit, ty) != Some(Number::Real));
        let indirect = may_mix.then(|| self.program.indirect(unit, &own, &self.footprints));
        let own = [own, Vec::from_iter(&indirect)].concat();
        let separation =
            LazyCell::new(|| Separation::new(self.program, function, &own, &all, has_rte));
        let in_heap =
            mixed_globals(self.program, unit, &all).into_iter().filter(|&(pointer, name)| {
                own.iter().any(|own| own.addressed.contains(name))
                    && own.iter().flat_map(|own| &own.accesses).any(|own| own.pointer == *pointer)
            });
        let address = |name| Term::new(Head::Prefix("&"), vec![Term::name(name)]);
        let in_heap = in_heap.map(|(pointer, name)| (pointer, address(name)));
        let mut pairs = self.mixed_pointers(unit, &own).into_iter().chain(in_heap);
        if let Some((one, other)) = pairs.find(|(one, other)| !separation.holds(one, other)) {
            let (one, other) = (one.indexed(), other.indexed());
            add(
                "byte_alias",
                format!(
                    "WP assumes that `{one}` and `{other}` do not overlap, since their types differ. To have that checked, require that they are `\\separated` over all that is `\\valid`, or that their `\\base_addr` differ."
                ),
            );
        }
        found
    }

    /// A callee's body counts: it may write the member of a union that its caller does not read.
    fn members(&self, entry: EntryId, reach: &BTreeSet<ItemRef>) -> Vec<ImplicitAssumption> {
        let (mut shared, mut narrow) = (BTreeMap::new(), BTreeSet::new());
        for (outline, item) in reach.iter().map(|&at| self.program.item(at)) {
            let is_record = matches!(item.what, What::Declaration)
                && outline.has_word(&item.tokens, &["union", ":"]);
            let found = if is_record { declaration::read(outline, &item.tokens) } else { continue };
            for member in
                found.members.into_iter().flat_map(|open| declaration::members(outline, open))
            {
                narrow.extend((!member.width.is_empty()).then(|| member.name.clone()));
                if found.base.starts_with("union") {
                    shared.entry(found.base.clone()).or_insert_with(Vec::new).push(member.name);
                }
            }
        }
        let mut found = Vec::new();
        if shared.is_empty() && narrow.is_empty() {
            return found;
        }
        let mut used = BTreeSet::new();
        for at in self.program.reach(self.entries.items(entry), Follow::Code) {
            let (outline, item) = self.program.item(at);
            let words = outline.words(&item.tokens);
            used.extend(
                words
                    .filter(|&(at, _)| matches!(outline.word(at.wrapping_sub(1)), "." | "->"))
                    .map(|w| w.1),
            );
        }
        if shared
            .values()
            .any(|members| members.iter().filter(|name| used.contains(name.as_str())).count() > 1)
        {
            let note = "It uses several members of a union, and WP takes them for separate fields.";
            found.push(ImplicitAssumption::new("union", note));
        }
        if let Some(field) = narrow.iter().find(|name| used.contains(name.as_str())) {
            let note =
                format!("It uses the bit-field `{field}`, and WP assumes that every value fits.");
            found.push(ImplicitAssumption::new("bit_field", note));
        }
        found
    }

    /// The variables that it assumes no pointer to lead to, unless it is proved with them in the heap.
    pub fn exposed(&self, entry: EntryId, reach: &BTreeSet<ItemRef>) -> Vec<Exposed> {
        let Some(function) = self.entries.function(entry) else { return Vec::new() };
        let unit = self.entries.list[entry].unit;
        let has_escaped = |name: &str| self.escaped.contains(name);
        self.program.exposed(function, unit, &self.seen(entry, reach).1, has_escaped)
    }

    /// A change of something that its expression may also use.
    pub fn unsequenced(&self, entry: EntryId, reach: &BTreeSet<ItemRef>) -> Option<String> {
        let (function, (own, all)) = (self.entries.function(entry)?, self.seen(entry, reach));
        let has_rte = self.entries.list[entry].profile.rte;
        let separation =
            LazyCell::new(|| Separation::new(self.program, function, &own, &all, has_rte));
        let line = self.program.unsequenced(function, &own, &|a, b| separation.holds(a, b))?;
        Some(format!("the change of a variable on line {line}"))
    }

    /// The footprints of the entry itself, and those with the heads of all that it names.
    fn seen(
        &self,
        entry: EntryId,
        reach: &BTreeSet<ItemRef>,
    ) -> (Vec<&Footprint>, Vec<&Footprint>) {
        let items = self.entries.items(entry).iter();
        let own = Vec::from_iter(items.filter_map(|at| self.footprints.get(at)).flatten());
        let heads = reach.iter().filter_map(|at| self.footprints.get(at)).map(|both| &both[0]);
        (own.clone(), own.into_iter().chain(heads).collect())
    }

    /// The pairs of pointers, one of them written through, that C lets overlap and WP does not.
    fn mixed_pointers<'b>(&self, unit: usize, own: &[&'b Footprint]) -> BTreeSet<(&'b Term, Term)> {
        let accesses: Vec<_> = own.iter().flat_map(|footprint| &footprint.accesses).collect();
        let mut pairs = BTreeSet::new();
        for other in &accesses {
            let held = self.program.scalars(unit, &other.target);
            let mixed = accesses.iter().filter(|one| {
                (one.written || other.written)
                    && one.pointer != other.pointer
                    && held.iter().any(|ty| may_overlap(&one.target, ty))
            });
            pairs.extend(mixed.map(|one| (&one.pointer, other.pointer.clone())));
        }
        pairs
    }
}

/// What a proof assumes of the exposed variables that it did not have in the heap.
pub fn outside_heap(exposed: &[Exposed], record: Option<&Record>) -> Option<ImplicitAssumption> {
    let in_heap = record.map_or(&[][..], |record| &record.in_heap);
    let found = exposed.iter().find(|own| own.is_mixed || !in_heap.contains(&own.name))?;
    Some(ImplicitAssumption::new("memory_model", &found.note))
}

/// Each pointer with a global that it may lead to in C, and not even in WP's heap.
fn mixed_globals<'a>(
    program: &Program,
    unit: usize,
    all: &[&'a Footprint],
) -> Vec<(&'a Term, &'a str)> {
    let mut pairs = Vec::new();
    for name in all.iter().flat_map(|own| &own.globals) {
        let global = program.mutable_global(unit, name);
        let held = global.map(|own| program.scalars(unit, &own.ty)).unwrap_or_default();
        let accesses = all
            .iter()
            .flat_map(|own| &own.accesses)
            .filter(|own| own.pointer.as_name() != Some(name));
        let mixed = accesses.filter(|own| held.iter().any(|ty| may_overlap(&own.target, ty)));
        pairs.extend(mixed.map(|own| (&own.pointer, name.as_str())));
    }
    pairs
}

/// A proof with the entry's globals in the heap covers every way in which pointers lead to them.
pub fn heap_covers_globals(entries: &Entries, entry: EntryId) -> bool {
    let reach = entries.program.reach(entries.items(entry), Follow::Names);
    let all: Vec<Footprint> =
        reach.into_iter().flat_map(|at| Footprint::of(&entries.program, at)).collect();
    mixed_globals(&entries.program, entries.list[entry].unit, &Vec::from_iter(&all)).is_empty()
}
