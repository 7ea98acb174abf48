//! The things to prove in a program, each with a key that covers all its proof can depend on.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::ids::{ClaimId, EntryId, FactId, FunctionId, ItemRef};
use super::model::Program;
use super::reach::{Follow, spell};
use crate::digest::digest;
use crate::project::{Floats, Profile, Settings};
use crate::syntax::term::Term;
use crate::syntax::{LogicKind, What};

/// What Frama-C is asked to prove as a whole, and what one cache entry is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Function(FunctionId),
    Lemma(FactId),
}

/// Something that a proof may need and that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Premise {
    Fact(FactId),
    /// A clause, as a hypothesis that is guarded by its mark.
    Mark(ClaimId),
}

pub type Premises = BTreeSet<Premise>;

/// Names a premise by its content, in a way that outlasts edits elsewhere.
pub type Fingerprint = u64;

pub struct Entry {
    pub subject: Subject,
    pub unit: usize,
    /// The model and the options that it is proved under.
    pub profile: Arc<Profile>,
    /// Covers its text and all that it leads to. The facts in scope are recorded with each goal.
    pub key: String,
    /// A guess at the cost of its proof.
    pub weight: usize,
    /// It, or something that it leads to, has a floating type.
    pub has_floats: bool,
    /// Its settings say `floats: axioms`, and it speaks of floats or of reals. The driver for those
    /// suits no proof about integers alone.
    pub has_float_axioms: bool,
}

pub struct Entries {
    pub program: Program,
    pub list: IndexVec<EntryId, Entry>,
    pub of_function: IndexVec<FunctionId, Option<EntryId>>,
    pub of_fact: IndexVec<FactId, Option<EntryId>>,
    /// Covers every fact.
    pub scope: String,
    fingerprints: IndexVec<FactId, Fingerprint>,
    premises: HashMap<Fingerprint, Premise>,
    /// For each item of each unit, the digest of its head and whether that has a floating type.
    heads: Vec<Vec<(String, bool)>>,
}

const FLOATS: [&str; 4] = ["float", "double", "\\round_float", "\\round_double"];

fn fingerprint(digest: &str) -> Fingerprint {
    Fingerprint::from_str_radix(&digest[..16], 16).unwrap_or_default()
}

impl Entries {
    pub fn new(program: Program, settings: &Settings) -> Self {
        let common = Arc::new(settings.profile(None));
        let heads = (0..program.units.len()).map(|unit| heads(&program, unit)).collect();
        let mut entries = Self {
            list: IndexVec::new(),
            of_function: index_vec![None; program.functions.len()],
            of_fact: index_vec![None; program.facts.len()],
            scope: String::new(),
            fingerprints: IndexVec::new(),
            premises: HashMap::new(),
            heads,
            program,
        };
        let ambient: Vec<String> = (0..entries.program.units.len())
            .map(|unit| entries.key(&Vec::from_iter(entries.program.ambient(unit))).0)
            .collect();
        for fact in entries.program.facts.indices() {
            let item = entries.program.facts[fact].item;
            let entry = entries.entry(Subject::Lemma(fact), &[item], &ambient, common.clone());
            entries.fingerprints.push(fingerprint(&entry.key));
            entries.premises.insert(fingerprint(&entry.key), Premise::Fact(fact));
            if entries.program.is_goal(fact) {
                let step = entries.program.induction_step(fact);
                let key =
                    step.map_or(entry.key.clone(), |step| digest([&entry.key, &step.to_string()]));
                entries.of_fact[fact] =
                    Some(entries.list.push(Entry { weight: 100, key, ..entry }));
            }
        }
        for function in defined_functions(&entries.program) {
            let program = &entries.program;
            // Which calls need a decreasing measure depends on the code of the whole cycle.
            let members = std::iter::once(function).chain(program.cycle(function));
            let mut own: Vec<ItemRef> =
                members.flat_map(|f| program.functions[f].items.clone()).collect();
            own.dedup();
            let profile = (!settings.functions.0.is_empty())
                .then(|| settings.profile(Some(&program.functions[function].name)))
                .filter(|own| *own != *common)
                .map_or_else(|| common.clone(), Arc::new);
            let mut entry = entries.entry(Subject::Function(function), &own, &ambient, profile);
            let assumed =
                program.functions[function].claim_ids().map(|c| program.claims[c].assumed);
            entry.key = digest([entry.key.into_bytes(), assumed.map(u8::from).collect()]);
            entries.of_function[function] = Some(entries.list.push(entry));
        }
        for claim in entries.program.claims.indices() {
            entries
                .premises
                .insert(entries.fingerprint(Premise::Mark(claim)), Premise::Mark(claim));
        }
        entries.scope = digest(entries.fingerprints.iter().map(|own| own.to_le_bytes()));
        entries
    }

    fn entry(
        &self,
        subject: Subject,
        own: &[ItemRef],
        ambient: &[String],
        profile: Arc<Profile>,
    ) -> Entry {
        let ((key, has_floats), unit) = (self.key(own), own[0].unit);
        let weight = own.iter().map(|&at| self.program.item(at).1.tokens.len()).sum();
        let has_reals = || {
            let reach = self.program.reach(own, Follow::Context).into_iter();
            let mut items = reach.map(|at| self.program.item(at));
            items.any(|(outline, item)| outline.has_word(&item.tokens, &["real"]))
        };
        let has_float_axioms = profile.floats == Floats::Axioms && (has_floats || has_reals());
        let key = digest([&key, &ambient[unit]]);
        Entry { subject, unit, profile, key, weight, has_floats, has_float_axioms }
    }

    /// Covers some items with their bodies, and the heads of all that they lead to. Also tells
    /// whether any of that has a floating type.
    pub fn key(&self, own: &[ItemRef]) -> (String, bool) {
        let mut has_floats = false;
        let mut parts = Vec::new();
        for (outline, item) in own.iter().map(|&at| self.program.item(at)) {
            parts.push(spell(outline, item.tokens.clone()));
            has_floats |= outline.has_word(&item.tokens, &FLOATS);
        }
        let reach = self.program.reach(own, Follow::Context);
        let heads = reach.iter().map(|at| &self.heads[at.unit][at.item]);
        has_floats |= heads.clone().any(|head| head.1);
        (digest(parts.iter().chain(heads.map(|head| &head.0))), has_floats)
    }

    pub fn fingerprint(&self, premise: Premise) -> Fingerprint {
        match premise {
            Premise::Fact(fact) => self.fingerprints[fact],
            Premise::Mark(claim) => {
                let function = &self.program.functions[self.program.claims[claim].function];
                let position = claim.index() - function.claims.start.index();
                fingerprint(&digest([&function.id, &position.to_string()]))
            }
        }
    }

    pub fn premise(&self, fingerprint: Fingerprint) -> Option<Premise> {
        self.premises.get(&fingerprint).copied()
    }

    /// A lemma may use only the lemmas before it, so that none proves itself through others.
    /// One about floating types holds only in the model that it was proved in.
    pub fn may_use(&self, entry: EntryId, fact: FactId) -> bool {
        let (program, Entry { subject, unit, profile, .. }) = (&self.program, &self.list[entry]);
        let is_in_unit = program.facts[fact].item.unit == *unit
            || program.scopes[*unit].facts.values().any(|&own| own == fact);
        let lemma = self.of_fact[fact].map(|lemma| &self.list[lemma]);
        match (program.logic(fact).1.kind, *subject) {
            _ if lemma.is_some_and(|own| own.has_floats && own.profile.model != profile.model) => {
                false
            }
            (LogicKind::CheckLemma | LogicKind::Invariant, _) => false,
            (LogicKind::Lemma, Subject::Lemma(own)) => is_in_unit && fact < own,
            _ => is_in_unit,
        }
    }

    pub fn id(&self, entry: EntryId) -> &str {
        match self.list[entry].subject {
            Subject::Function(function) => &self.program.functions[function].id,
            Subject::Lemma(fact) => &self.program.facts[fact].id,
        }
    }

    /// The entry that holds the goals of a node.
    pub fn owner(&self, id: &str) -> Option<EntryId> {
        self.list.indices().find(|&entry| {
            id.strip_prefix(self.id(entry))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        })
    }

    pub fn function(&self, entry: EntryId) -> Option<FunctionId> {
        match self.list[entry].subject {
            Subject::Function(function) => Some(function),
            Subject::Lemma(_) => None,
        }
    }

    pub fn induction_step(&self, entry: EntryId) -> Option<Term> {
        match self.list[entry].subject {
            Subject::Function(_) => None,
            Subject::Lemma(fact) => self.program.induction_step(fact),
        }
    }

    /// The items that the entry is made of.
    pub fn items(&self, entry: EntryId) -> &[ItemRef] {
        match self.list[entry].subject {
            Subject::Function(function) => &self.program.functions[function].items,
            Subject::Lemma(fact) => std::slice::from_ref(&self.program.facts[fact].item),
        }
    }

    /// The facts that WP may give to the entry's goals: the user's, and those of the C library
    /// that it leads to.
    pub fn usable(&self, entry: EntryId) -> Vec<FactId> {
        let program = &self.program;
        let own = program.facts.iter_enumerated().filter(|(_, fact)| !fact.library);
        let mut facts: BTreeSet<FactId> = own.map(|(fact, _)| fact).collect();
        if facts.len() < program.facts.len() {
            let stated = facts.iter().map(|&fact| program.facts[fact].item);
            let from: Vec<ItemRef> = self.items(entry).iter().copied().chain(stated).collect();
            facts.extend(
                program.reach(&from, Follow::Context).into_iter().filter_map(|at| program.fact(at)),
            );
        }
        facts.into_iter().filter(|&fact| self.may_use(entry, fact)).collect()
    }
}

fn heads(program: &Program, unit: usize) -> Vec<(String, bool)> {
    let outline = &program.units[unit];
    let heads = program.items(unit).map(|(at, item)| {
        // Frama-C invents an `assigns` for a mere prototype, so the body's brace counts.
        let has_body = matches!(&item.what, What::Function(found) if found.body.is_some());
        let head = program.head(at);
        let has_floats = outline.has_word(&head, &FLOATS);
        (spell(outline, head.start..head.end + usize::from(has_body)), has_floats)
    });
    heads.collect()
}

/// Those that the user defines, and those of the C library that they call.
fn defined_functions(program: &Program) -> BTreeSet<FunctionId> {
    let mut stack: Vec<FunctionId> =
        program.functions.indices().filter(|&f| !program.functions[f].library).collect();
    let mut found = BTreeSet::new();
    while let Some(function) = stack.pop() {
        if program.functions[function].definition.is_some() && found.insert(function) {
            stack.extend(program.functions[function].calls.iter().map(|call| call.callee));
        }
    }
    found
}
