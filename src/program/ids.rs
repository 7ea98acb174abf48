//! Typed positions in a program, and the rule by which clauses get the ids that users see.

use std::collections::HashMap;

use crate::syntax::term::fresh_name;
use crate::syntax::{Clause, ClauseKind, Mode, Outline};

index_vec::define_index_type! { pub struct FunctionId = u32; DISPLAY_FORMAT = "{}"; }
index_vec::define_index_type! { pub struct ClaimId = u32; DISPLAY_FORMAT = "{}"; }
index_vec::define_index_type! { pub struct FactId = u32; DISPLAY_FORMAT = "{}"; }
index_vec::define_index_type! { pub struct EntryId = u32; DISPLAY_FORMAT = "{}"; }

/// A top-level item of one of the program's texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemRef {
    pub unit: usize,
    pub item: usize,
}

/// The last part of the id of each clause of one function: its label, or else its keyword.
/// A label goes to a postcondition before anything else, and before any invented name.
pub fn clause_names(clauses: &[(&Outline, &Clause)]) -> Vec<String> {
    let mut order = Vec::from_iter(0..clauses.len());
    order.sort_by_key(|&at| (clauses[at].1.label.is_none(), clauses[at].1.kind));
    let mut names = vec![String::new(); clauses.len()];
    let mut taken: HashMap<String, ClauseKind> = HashMap::new();
    for at in order {
        let (outline, clause) = clauses[at];
        let keyword = match (clause.kind, clause.mode) {
            (ClauseKind::Assert, Mode::Check) => "assert",
            _ => clause.keyword(outline),
        };
        let name = match (&clause.label, &clause.behavior) {
            (Some(label), _) if taken.get(label).is_some_and(|&kind| kind != clause.kind) => {
                format!("{label}_{keyword}")
            }
            (Some(label), _) => label.clone(),
            (None, Some(behavior)) => format!("{behavior}_{keyword}"),
            (None, None) => keyword.to_string(),
        };
        names[at] = fresh_name(&name, |name| taken.contains_key(name));
        taken.insert(names[at].clone(), clause.kind);
    }
    names
}
