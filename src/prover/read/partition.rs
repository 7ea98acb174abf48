//! Guesses which files make up one program. A folder of exercises has several, each with its own
//! `main`, and Frama-C would keep just one of those. A wrong guess costs time only: where Frama-C
//! finds a conflict all the same, the group is cut in two.

use std::collections::{HashMap, HashSet};

use crate::project::Sources;
use crate::syntax::{self, LogicKind, What};

/// Groups of units. One that conflicts with no other is in every group.
pub fn partition(sources: &Sources) -> Vec<Vec<usize>> {
    if sources.units.len() < 2 {
        return vec![Vec::from_iter(0..sources.units.len())];
    }
    let defined: Vec<HashSet<String>> = (sources.units.iter())
        .map(|unit| {
            sources.files.get(&unit.path).map(|file| definitions(&file.text)).unwrap_or_default()
        })
        .collect();
    let mut counts: HashMap<&String, usize> = HashMap::new();
    defined.iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);
    let (shared, rivals): (Vec<usize>, Vec<usize>) =
        (0..defined.len()).partition(|&unit| defined[unit].iter().all(|name| counts[name] == 1));
    let mut groups: Vec<Vec<usize>> = vec![Vec::new()];
    for unit in rivals {
        let is_free = |group: &&mut Vec<usize>| {
            group.iter().all(|&other| defined[unit].is_disjoint(&defined[other]))
        };
        match groups.iter_mut().find(is_free) {
            Some(group) => group.push(unit),
            None => groups.push(vec![unit]),
        }
    }
    for group in &mut groups {
        group.extend(&shared);
        group.sort_unstable();
    }
    groups
}

/// The public functions and the logic that a text defines.
fn definitions(text: &std::sync::Arc<str>) -> HashSet<String> {
    let outline = syntax::scan("", text.clone());
    let names = outline.items.iter().filter_map(|item| match &item.what {
        What::Function(found)
            if found.body.is_some()
                && !outline.has_word(&found.prototype, &["static", "inline"]) =>
        {
            Some(found.name.clone())
        }
        What::Logic(logic) if logic.kind == LogicKind::Symbol => {
            Some(format!("logic {}", logic.name))
        }
        What::Logic(logic) => Some(format!("fact {}", logic.name)),
        _ => None,
    });
    names.collect()
}
