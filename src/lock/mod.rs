//! The axiom lock file: the assumptions that a reviewer has accepted.

mod legacy;

use std::path::Path;

use serde::{Deserialize, Serialize};

use legacy::Legacy;

use crate::error::{Error, Result};
use crate::trust::{Node, NodeId, Tree};
use crate::{text, yaml};

const FORMAT: u32 = 1;
/// Starts a digest of the normalised program.
const PREFIX: &str = "m2:";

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
    /// Shows a change in what the statement means.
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
            digest: node.meaning.as_deref().map(|digest| format!("{PREFIX}{digest}")),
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

    /// It has digests of the first kind, which only the preprocessed sources can confirm.
    pub fn is_legacy(&self) -> bool {
        self.assumptions
            .iter()
            .any(|own| own.digest.as_ref().is_some_and(|own| own.starts_with(legacy::PREFIX)))
    }

    /// `preprocessed` is needed only for a lock that [`Self::is_legacy`].
    pub fn compare(&self, now: &Self, preprocessed: Vec<String>) -> Changes {
        let (legacy, mut changes) = (Legacy::new(preprocessed), Changes::default());
        for new in &now.assumptions {
            match self.assumptions.iter().find(|old| old.id == new.id) {
                None => changes.added.push(new.id.clone()),
                Some(old) if !old.covers(new, &legacy) => changes.changed.push(new.id.clone()),
                Some(_) => {}
            }
        }
        let is_gone = |old: &&Assumption| now.assumptions.iter().all(|new| new.id != old.id);
        changes.removed =
            self.assumptions.iter().filter(is_gone).map(|old| old.id.clone()).collect();
        changes
    }
}

impl Assumption {
    fn covers(&self, new: &Self, legacy: &Legacy) -> bool {
        let [old_text, new_text] =
            [self, new].map(|own| own.statement.split_whitespace().collect::<String>());
        self.kind == new.kind
            && match &self.digest {
                Some(digest) if digest.starts_with(legacy::PREFIX) => {
                    legacy.confirms(&new.id, digest)
                }
                // A hypothesis is worded by lemmatree, and only WP's list of them says more than its id.
                None if self.kind == "hypothesis" && !self.statement.starts_with("WP's memory") => {
                    true
                }
                None => old_text == new_text,
                // The wording of a hypothesis counts too, since a part of it comes from WP.
                digest => {
                    *digest == new.digest && (self.kind != "hypothesis" || old_text == new_text)
                }
            }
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
