//! Trees for the tests of the reports and of the terminal interface.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::trust::Kind::*;
use crate::trust::Status::*;
use crate::trust::{Goal, Kind, Node, Phase, Place, Source, Status, Tree};

/// A node's id, kind, own status, the ids that it uses, and its text.
pub type Spec<'a> = (&'a str, Kind, Status, &'a str, &'a str);

/// A finished tree with exact edges, whose source has one node on each line.
pub fn build(specs: &[Spec]) -> Tree {
    let find = |id: &str| specs.iter().position(|spec| spec.0 == id);
    let mut nodes = Vec::new();
    for (ix, &(id, kind, own, uses, text)) in specs.iter().enumerate() {
        let mut node = Node::new(id, kind, own);
        node.place = Some(Place { file: "step.c".into(), line: ix + 1 });
        (node.text, node.exact) = (text.into(), true);
        node.owner = id.split_once('.').and_then(|(owner, _)| find(owner));
        let named = uses.split_whitespace().map(|used| find(used).unwrap());
        let part = |other: &usize| specs[*other].0.starts_with(&format!("{id}."));
        node.uses = named.chain((0..specs.len()).filter(part)).collect();
        if kind != Function && own != Assumed && own != Vacuous {
            node.goals.push(goal(&node, ix));
        }
        nodes.push(node);
    }
    let text: String = specs.iter().map(|spec| spec.4.replace('\n', " ") + "\n").collect();
    let source = Source { text: text.into(), path: Some("step.c".into()) };
    let mut tree = Tree::new(nodes);
    tree.sources = Arc::new(BTreeMap::from([("step.c".into(), source)]));
    (tree.phase, tree.searched, tree.seconds) = (Phase::Done, true, 4.2);
    tree
}

fn goal(node: &Node, ix: usize) -> Goal {
    let (red, pending) = (node.own.is_red(), node.own.is_pending());
    Goal {
        name: format!("typed_{}", node.id.replace('.', "_")).into(),
        class: if node.kind == Contract { "ensures" } else { node.kind.name() },
        status: node.own,
        prover: if pending { "" } else { "Z3" }.into(),
        seconds: if pending { 0.0 } else { 0.03 * ix as f64 },
        cached: false,
        reason: red.then(|| "timeout".into()),
        sequent: red.then(|| "Assume {\n  Have: 0 < t.\n}\nProve: norm(u + v) <= beta.".into()),
        place: None,
        brittle: false,
    }
}

/// A small solver, in which the lemma `triangle` has the given status.
pub fn solver(triangle: Status) -> Tree {
    build(&[
        ("solve", Function, Proved, "", "ensures optimal: gap(x) <= EPSILON;\nint solve(void);"),
        ("solve.feasible", Contract, Proved, "solve.centred", "ensures feasible: interior(x);"),
        (
            "solve.optimal",
            Contract,
            Proved,
            "solve.centred duality",
            "ensures optimal: \\result == 0 ==> gap(x) <= EPSILON;",
        ),
        (
            "solve.centred",
            Invariant,
            Proved,
            "solve.grows update_t.centred solve.call_1",
            "loop invariant centred: acc(x, t, 0.25);",
        ),
        ("solve.grows", Invariant, Proved, "solve.centred", "loop invariant grows: t >= low(k);"),
        ("solve.call_1", Precondition, Proved, "", "requires t > 0.0;"),
        ("solve.routine", Routine, Proved, "", ""),
        ("update_t", Function, Proved, "", "void update_t(void);"),
        (
            "update_t.centred",
            Contract,
            Proved,
            "triangle sqrt norm_positive",
            "ensures centred: acc(x, t, 0.5); // after the step",
        ),
        ("update_t.routine", Routine, Proved, "", ""),
        (
            "triangle",
            Lemma,
            triangle,
            "norm_sum",
            "lemma triangle: \\forall vector u, v;\n  norm(u + v) <= norm(u) + norm(v);",
        ),
        ("duality", Lemma, Proved, "norm_positive", "lemma duality: gap(x) <= m / t;"),
        ("spare", Lemma, Proved, "", "lemma spare: 0 < 1;"),
        ("norm_sum", Axiom, Assumed, "", "axiom norm_sum: \\forall vector u; norm(u) <= sum(u);"),
        ("norm_positive", Axiom, Assumed, "", "axiom norm_positive: norm(u) >= 0;"),
        (
            "sqrt",
            Function,
            Assumed,
            "",
            "ensures \\result * \\result == x;\ndouble sqrt(double x);",
        ),
    ])
}

/// Lemmas in which each uses the `width` after it, and the last the first.
pub fn tangle(size: usize, width: usize) -> Tree {
    let node = |ix: usize| Node {
        uses: (1..=width).map(|step| (ix + step) % size).collect(),
        ..Node::new(format!("lemma_{ix}"), Lemma, Proved)
    };
    Tree::new((0..size).map(node).collect())
}

/// Text that would end a string, a tag or a comment in any of the formats, or drive a terminal.
pub const HOSTILE: &str = "a\"b\\<script>alert(1)</script>]]>&lt;\u{1b}[2J\u{ffff}\\";

pub fn hostile() -> Tree {
    let mut tree =
        build(&[(HOSTILE, Lemma, Refuted, "b", HOSTILE), ("b", Axiom, Assumed, "", HOSTILE)]);
    tree.nodes[0].notes.push(HOSTILE.into());
    tree.nodes[0].counterexample.push((HOSTILE.into(), HOSTILE.into()));
    tree.nodes[0].goals[0].sequent = Some(HOSTILE.into());
    tree.nodes[0].place = Some(Place { file: HOSTILE.into(), line: 9 });
    tree.warnings.push(HOSTILE.into());
    tree.partial = Some(HOSTILE.into());
    tree
}
