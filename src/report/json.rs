//! The tree for scripts.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::timing;
use super::words::{self, Verdict};
use crate::trust::{Goal, Node, NodeId, Tree};

#[derive(Serialize)]
pub struct Json<'a> {
    /// Every field but the nodes.
    #[serde(flatten)]
    pub fields: Value,
    #[serde(serialize_with = "nodes")]
    nodes: &'a Tree,
}

pub fn json(tree: &Tree) -> Json<'_> {
    let counts = tree.counts();
    let fields = json!({
        "format": 1,
        "verdict": Verdict::of(tree),
        "partial": tree.partial,
        "searched": tree.searched,
        "seconds": tree.seconds,
        "goals": {
            "total": counts.total,
            "proved": counts.proved,
            "cached": counts.cached,
            "failed": counts.failed,
        },
        "roots": ids(tree, &tree.roots),
        "warnings": tree.warnings,
        "time": {"by_function": timing::by_function(tree), "by_class": timing::by_class(tree)},
    });
    Json { fields, nodes: tree }
}

/// One node at a time: as values, all of them would take more memory than the proof did.
fn nodes<S: Serializer>(tree: &Tree, out: S) -> Result<S::Ok, S::Error> {
    let causes = words::causes(tree);
    out.collect_seq(tree.nodes.iter().zip(causes).map(|(each, cause)| node(tree, each, cause)))
}

pub fn ids(tree: &Tree, nodes: &[NodeId]) -> Value {
    nodes.iter().map(|&ix| tree.nodes[ix].id.as_str()).collect()
}

fn node(tree: &Tree, node: &Node, cause: Option<NodeId>) -> Value {
    let id = |ix: NodeId| &tree.nodes[ix].id;
    let values = node.counterexample.iter().map(|(name, value)| (name.clone(), json!(value)));
    json!({
        "id": node.id,
        "kind": node.kind,
        "status": node.status,
        "own": node.own,
        "cause": cause.map(id),
        "owner": node.owner.map(id),
        "uses": ids(tree, &node.uses),
        "exact": node.exact,
        "file": node.place.as_ref().map(|at| &at.file),
        "line": node.place.as_ref().map(|at| at.line),
        "statement": node.text,
        "model": node.model,
        "notes": node.notes,
        "counterexample": Some(values.collect::<Map<_, _>>()).filter(|map| !map.is_empty()),
        "goals": node.goals.iter().map(goal).collect::<Value>(),
    })
}

fn goal(goal: &Goal) -> Value {
    json!({
        "name": goal.name,
        "class": goal.class,
        "status": goal.status,
        "prover": goal.prover,
        "seconds": goal.seconds,
        "cached": goal.cached,
        "brittle": goal.brittle,
        "reason": goal.reason,
        "sequent": goal.sequent,
        "file": goal.place.as_ref().map(|at| &at.file),
        "line": goal.place.as_ref().map(|at| at.line),
    })
}
