//! What Frama-C made of the sources: its normalised text, and its own list of what that holds.
//! The list gives each clause its place, and shows up any clause that our parser missed.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::printed::strip_numbers;
use super::printed::text_hash;
use super::unsequenced::Unsequenced;
use crate::syntax::{Clause, ClauseKind, Outline};

/// A line, counted from 1, of a file as it is named to the user.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Place {
    pub file: Arc<str>,
    pub line: usize,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reading {
    /// One, unless the files cannot be linked together, as when several have a `main`.
    pub translations: Vec<Translation>,
    /// The user's files that the preprocessor read.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
    /// It has annotations that only another plug-in than WP can read.
    pub has_extensions: bool,
}

/// Some files, linked and normalised.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Translation {
    pub text: Arc<str>,
    pub inventory: Inventory,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Inventory {
    pub functions: Vec<ListedFunction>,
    pub properties: Vec<Property>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ListedFunction {
    /// Its name in the normalised text, where no two functions share one.
    pub symbol: String,
    /// Its name in the sources.
    pub name: String,
    /// The C file that it was read with.
    pub unit: String,
    pub place: Place,
    pub defined: bool,
    /// It comes with Frama-C's C library.
    pub library: bool,
    /// Frama-C's warnings that one expression may change something and also use it.
    pub unsequenced: Vec<Unsequenced>,
}

impl Inventory {
    /// Notes such a warning with the definition that starts last before it.
    pub fn add_unsequenced(&mut self, place: &Place, warning: &str) {
        let is_above = |own: &ListedFunction| {
            own.defined && own.place.file == place.file && own.place.line <= place.line
        };
        let start = self.functions.iter().filter(|own| is_above(own)).map(|own| own.place.line);
        let start = start.max();
        for own in &mut self.functions {
            if is_above(own) && Some(own.place.line) == start {
                let warning = strip_numbers(warning).0;
                own.unsequenced.push(Unsequenced { line: place.line, warning });
            }
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Property {
    /// Frama-C's word for it, such as `ensures` or `check_lemma`.
    pub kind: String,
    /// The symbol of its function, or the name of a lemma or an axiom.
    pub owner: String,
    pub in_body: bool,
    /// The [`text_hash`] of its clause.
    pub text: u64,
    pub place: Place,
    pub library: bool,
}

/// What a property of Frama-C's stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Clause(ClauseKind),
    /// A lemma, an axiom, or a global or type invariant.
    Fact,
    /// It only groups or repeats others.
    Nothing,
    Unknown,
}

impl Property {
    pub(super) fn role(&self) -> Role {
        use ClauseKind::*;
        Role::Clause(match (self.kind.as_str(), self.in_body) {
            ("ensures" | "exits" | "breaks" | "continues" | "returns", _) => Ensures,
            ("assert" | "check" | "admit", _) => Assert,
            ("loop_invariant" | "invariant" | "code_invariant", _) => Invariant,
            ("requires", _) => Requires,
            ("assumes", _) => Assumes,
            ("assigns" | "loop_assigns", _) => Assigns,
            ("decreases" | "loop_variant", true) => Variant,
            ("decreases", false) => Decreases,
            ("terminates", _) => Terminates,
            ("allocates" | "loop_allocates", _) => Allocation,
            ("complete" | "disjoint", _) => Behaviors,
            ("extension" | "loop_pragma" | "pragma", _) => Other,
            ("lemma" | "check_lemma" | "axiom" | "global_invariant" | "type_invariant", _) => {
                return Role::Fact;
            }
            ("behavior" | "code_contract" | "froms" | "axiomatic" | "module", _) => {
                return Role::Nothing;
            }
            _ => return Role::Unknown,
        })
    }

    /// It has a clause or a fact of its own, or else is not understood.
    pub fn matters(&self) -> bool {
        self.role() != Role::Nothing
    }
}

/// The kind that Frama-C lists a clause under.
fn listed_kind(clause: &Clause) -> ClauseKind {
    match clause.kind {
        ClauseKind::LoopAssigns => ClauseKind::Assigns,
        ClauseKind::Calls => ClauseKind::Other,
        kind => kind,
    }
}

/// Frama-C prints one property of these kinds as several clauses, or several as one.
fn is_regrouped(kind: ClauseKind) -> bool {
    use ClauseKind::*;
    matches!(kind, Assigns | Allocation | Behaviors | Other)
}

/// Pairs the clauses of a function with its properties, and gives the place of each clause.
/// The error names what is left over on either side.
pub(super) fn pair(
    outline: &Outline,
    clauses: &[&Clause],
    properties: &[&Property],
) -> Result<Vec<Option<Place>>, String> {
    let mut open = properties.to_vec();
    open.sort_by_key(|property| &property.place);
    let mut places = vec![None; clauses.len()];
    // Equal texts pair first. Those that Frama-C words differently in its list pair in order.
    for by_text in [true, false] {
        for (clause, place) in clauses.iter().zip(&mut places).filter(|pair| pair.1.is_none()) {
            let (kind, text) = (listed_kind(clause), text_hash(outline.source(&clause.tokens)));
            let found = open.iter().position(|property| {
                property.role() == Role::Clause(kind)
                    && property.in_body == clause.in_body
                    && (!by_text || property.text == text)
            });
            *place = found.map(|found| open.remove(found).place.clone());
        }
    }
    let is_covered = |property: &Property| match property.role() {
        Role::Clause(ClauseKind::Other) => true,
        Role::Clause(kind) => is_regrouped(kind) && clauses.iter().any(|c| listed_kind(c) == kind),
        _ => false,
    };
    if let Some(Property { kind, place, .. }) = open.into_iter().find(|left| !is_covered(left)) {
        return Err(format!("Frama-C lists a `{kind}` at {place} that lemmatree did not find"));
    }
    let mut unlisted = clauses.iter().zip(&places).filter(|(_, place)| place.is_none());
    match unlisted.find(|(clause, _)| !is_regrouped(listed_kind(clause))) {
        Some((clause, _)) => {
            Err(format!("Frama-C does not list `{}`", outline.flat(&clause.tokens)))
        }
        None => Ok(places),
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
