//! The axiom lock file: the assumptions that a reviewer has accepted.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::trust::{NodeId, Node, Tree};
use crate::{text, yaml};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lock {
    format: u32,
    assumptions: Vec<Assumption>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Assumption {
    id: String,
    kind: String,
    statement: String,
    /// Shows a change in a macro or a definition that the statement uses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
}

/// The ids by which a target differs from its lock.
#[derive(Default, Serialize)]
pub struct Changes {
    added: Vec<String>,
    changed: Vec<String>,
    removed: Vec<String>,
}

impl Lock {
    /// What one node rests on; or every assumption of the user's, used or not, with those of the
    /// C library that a proof needs.
    pub fn of(tree: &Tree, of: Option<NodeId>) -> Self {
        let paths = of.map_or_else(|| tree.all_assumptions(), |ix| tree.assumptions(&[ix]));
        let is_users = |node: &Node| {
            node.place.as_ref().is_none_or(|place| tree.sources.contains_key(&place.file))
        };
        let is_locked = |(ix, node): &(NodeId, &Node)| {
            paths.iter().any(|path| path.last() == Some(ix))
                || (of.is_none() && node.is_assumption() && is_users(node))
        };
        let assumption = |(_, node): (NodeId, &Node)| Assumption {
            id: node.id.clone(),
            kind: node.kind.name().to_string(),
            statement: node.text.to_string(),
            digest: node.meaning.as_deref().map(|digest| format!("b3:{digest}")),
        };
        let mut assumptions: Vec<Assumption> =
            tree.nodes.iter().enumerate().filter(is_locked).map(assumption).collect();
        assumptions.sort_by(|a, b| a.id.cmp(&b.id));
        Self { format: FORMAT, assumptions }
    }

    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let text = text::read(path)?;
        match yaml::from_str::<Header>(path, &text) {
            Ok(Header { format }) if format != FORMAT => {
                Err(Error::file(path, format!("format {format} needs a newer lemmatree")))
            }
            _ => yaml::from_str(path, &text),
        }
    }

    /// Refuses a file that holds something else, which a slip of the hand would lose.
    pub fn may_replace(path: &Path) -> Result<()> {
        match std::fs::metadata(path) {
            Ok(data) if data.is_file() && data.len() > 0 && Self::read(path).is_err() => {
                Err(Error::file(
                    path,
                    "it is not a lock file that this lemmatree reads; remove it, or name another",
                ))
            }
            _ => Ok(()),
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let head = "# The assumptions that `lemmatree axioms --check` accepts.\n";
        text::write_atomic(path, (head.to_string() + &yaml::to_string(self)?).as_bytes())
    }

    pub fn compare(&self, now: &Self) -> Changes {
        let meaning = |one: &Assumption| {
            (
                one.kind.clone(),
                one.statement.split_whitespace().collect::<String>(),
                one.digest.clone(),
            )
        };
        let mut changes = Changes::default();
        for new in &now.assumptions {
            match self.assumptions.iter().find(|old| old.id == new.id) {
                None => changes.added.push(new.id.clone()),
                Some(old) if meaning(old) != meaning(new) => changes.changed.push(new.id.clone()),
                Some(_) => {}
            }
        }
        let is_gone = |old: &&Assumption| now.assumptions.iter().all(|new| new.id != old.id);
        changes.removed =
            self.assumptions.iter().filter(is_gone).map(|old| old.id.clone()).collect();
        changes
    }
}

impl Changes {
    /// Nothing is assumed that was not accepted.
    pub fn is_safe(&self) -> bool {
        self.added.is_empty() && self.changed.is_empty()
    }

    pub fn lines(&self) -> Vec<String> {
        let added = self.added.iter().map(|id| format!("{id} is a new assumption"));
        let changed = self
            .changed
            .iter()
            .map(|id| format!("{id} has changed, or something that it names has"));
        let removed = self.removed.iter().map(|id| format!("{id} is no longer assumed"));
        let verdict = if self.is_safe() {
            "it covers every assumption"
        } else {
            "review these, then record them with --write"
        };
        added.chain(changed).chain(removed).chain([verdict.to_string()]).collect()
    }
}
