//! Chooses the parts to narrow, the claims to mark in them, and the premises to avoid.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::digest::digest;
use crate::program::{ClaimId, EntryId, Fingerprint, FunctionId, Premise, Premises, Program};
use crate::prover::schedule::Session;
use crate::syntax::{Clause, ClauseKind, Mode};
use crate::trust::{self, ByNode, Evidence, GoalTarget, NodeId, Parts, Record, Status, Tree};

/// Which nodes are narrowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Those that are not green only for what they use.
    Tainted,
    All,
}

/// What the verdict of a part says of how to prove it again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// It has no need of what is to be avoided.
    Green,
    Tainted,
    /// Z3 failed one of its goals, and has a chance only with fewer premises.
    ByAnotherProver,
}

pub struct Task {
    pub parts: Vec<(GoalTarget, Proof)>,
    pub marks: Arc<BTreeSet<ClaimId>>,
    /// Premises to do without, if there is a proof that can.
    pub avoid: Premises,
    pub in_heap: Vec<String>,
    pub key: String,
}

pub struct Planner<'a> {
    session: &'a Session<'a>,
    evidence: &'a Evidence,
    parts: &'a Parts,
    tree: &'a Tree,
    scope: Scope,
    /// Avoid only the nodes that fail themselves: the others may yet turn green.
    roots_only: bool,
    /// The nodes that it matters whether a proof uses, for each set of settings that proofs assume.
    telling: BTreeMap<Vec<NodeId>, ByNode<bool>>,
}

/// The clauses of a function that WP gives as hypotheses.
fn hypotheses(program: &Program, function: FunctionId) -> impl Iterator<Item = (ClaimId, &Clause)> {
    let clauses = program.clauses(function).map(|(claim, _, clause)| (claim, clause));
    clauses.filter(|(_, clause)| clause.is_predicate() && clause.mode != Mode::Check)
}

/// What the entry's settings assume. Its proofs rest on that whatever else they use.
fn settings(parts: &Parts, tree: &Tree, entry: EntryId) -> Vec<NodeId> {
    parts.granted[entry].iter().copied().filter(|&ix| tree.nodes[ix].owner.is_none()).collect()
}

/// The nodes that are not green, and in an audit those that lead to an assumption but the known ones.
fn telling(tree: &Tree, scope: Scope, known: &[NodeId]) -> ByNode<bool> {
    let mut telling: ByNode<bool> =
        tree.nodes.iter().map(|node| !node.status.is_settled()).collect();
    let is_new = |ix: &NodeId| tree.nodes[*ix].is_assumption() && !known.contains(ix);
    let mut stack =
        Vec::from_iter(tree.nodes.indices().filter(|ix| scope == Scope::All && is_new(ix)));
    let mut seen = ByNode::from_vec(vec![false; telling.len()]);
    while let Some(ix) = stack.pop() {
        if !std::mem::replace(&mut seen[ix], true) {
            telling[ix] = true;
            stack.extend(tree.used_by[ix].iter());
        }
    }
    telling
}

impl<'a> Planner<'a> {
    pub fn new(
        session: &'a Session<'a>,
        evidence: &'a Evidence,
        parts: &'a Parts,
        tree: &'a Tree,
        scope: Scope,
        round: usize,
    ) -> Self {
        let entries = session.entries.list.indices();
        let sets: BTreeSet<_> = entries.map(|entry| settings(parts, tree, entry)).collect();
        let telling =
            sets.into_iter().map(|set| (set.clone(), telling(tree, scope, &set))).collect();
        Self {
            session,
            evidence,
            parts,
            tree,
            scope,
            roots_only: round == 0 && scope == Scope::Tainted,
            telling,
        }
    }

    fn is_avoided(&self, ix: NodeId) -> bool {
        let node = &self.tree.nodes[ix];
        !(if self.roots_only { node.own } else { node.status }).is_settled()
    }

    /// The claims of which it matters whether the entry uses them, each with its node.
    fn marks(&self, entry: EntryId) -> BTreeMap<ClaimId, NodeId> {
        let (entries, program) = (self.session.entries, &self.session.entries.program);
        let Some(function) = entries.function(entry) else { return BTreeMap::new() };
        let telling = &self.telling[&settings(self.parts, self.tree, entry)];
        let own = hypotheses(program, function)
            .filter(|&(claim, clause)| clause.in_body || program.claims[claim].assumed);
        let mut marks: BTreeMap<ClaimId, NodeId> = own
            .filter_map(|(claim, _)| {
                Some((claim, self.parts.of_claim[claim].filter(|&ix| telling[ix])?))
            })
            .collect();
        for callee in program.functions[function].calls.iter().map(|call| call.callee) {
            let is_lemma = program.is_lemma(callee);
            let target = GoalTarget::Call(program.functions[callee].symbol.as_str().into());
            let precondition =
                self.parts.of_target.get(&(entry, target)).copied().filter(|_| is_lemma);
            let is_doubtful = precondition.is_some_and(|ix| telling[ix]);
            let can_mark = is_lemma || entries.of_function[callee].is_some();
            for (claim, clause) in
                hypotheses(program, callee).filter(|(_, clause)| !clause.in_body && can_mark)
            {
                let node = match clause.kind {
                    ClauseKind::Requires => precondition.filter(|_| is_doubtful),
                    // A lemma's conclusion is no better than the precondition that it was called with.
                    _ if precondition.is_some_and(|ix| self.is_avoided(ix)) => precondition,
                    _ => self.parts.of_claim[claim].filter(|&ix| {
                        telling[ix] || is_doubtful || (self.scope == Scope::All && is_lemma)
                    }),
                };
                marks.extend(node.map(|ix| (claim, ix)));
            }
        }
        marks
    }

    pub fn tasks(&self) -> BTreeMap<EntryId, Task> {
        let only = &self.session.request.only;
        let targets: Vec<NodeId> = only.iter().filter_map(|id| self.tree.find(id)).collect();
        let asked = (!only.is_empty()).then(|| trust::reachable(&self.tree.nodes, &targets));
        let facts = self
            .parts
            .of_fact
            .iter_enumerated()
            .filter(|(_, ix)| ix.is_some_and(|ix| self.is_avoided(ix)));
        let avoided: Premises = facts.map(|(fact, _)| Premise::Fact(fact)).collect();
        let records = self.evidence.records.iter_enumerated();
        records
            .filter_map(|(entry, record)| {
                Some((entry, self.task(entry, record.as_ref()?, asked.as_deref(), &avoided)?))
            })
            .collect()
    }

    fn task(
        &self,
        entry: EntryId,
        record: &Record,
        asked: Option<&[NodeId]>,
        avoided: &Premises,
    ) -> Option<Task> {
        let (entries, marks) = (self.session.entries, self.marks(entry));
        let avoided_marks = marks
            .iter()
            .filter(|(_, ix)| self.is_avoided(**ix))
            .map(|(&claim, _)| Premise::Mark(claim));
        let avoid: Premises = avoided_marks.chain(avoided.iter().copied()).collect();
        let mut parts = Vec::new();
        for target in record.goals.iter().map(|goal| &goal.target).collect::<BTreeSet<_>>() {
            let Some(&ix) = self.parts.of_target.get(&(entry, target.clone())) else { continue };
            let node = &self.tree.nodes[ix];
            // It is worth another try only if it uses something that was not avoided before.
            let is_avoidable = self.evidence.needs[entry].get(target).is_none_or(|needs| {
                let mut tainted = node.uses.iter().filter(|&&used| self.is_avoided(used));
                let is_second_hand = self.roots_only
                    || tainted.all(|&used| self.tree.nodes[used].own == Status::Proved);
                (!needs.premises.is_disjoint(&avoid) && is_second_hand)
                    || marks.keys().any(|claim| !needs.marks.contains(claim))
            });
            let is_tainted = matches!(node.status, Status::Conditional | Status::Vacuous);
            if (self.scope == Scope::All || (is_tainted && is_avoidable))
                && asked.is_none_or(|asked| asked.binary_search(&ix).is_ok())
                && !node.is_assumption()
                && record.group(target).all(|goal| goal.is_valid())
            {
                let is_z3s =
                    record.group(target).all(|goal| ["Qed", "Z3"].contains(&&*goal.prover));
                let proof = match (is_z3s, node.status.is_settled()) {
                    (false, _) => Proof::ByAnotherProver,
                    (true, true) => Proof::Green,
                    (true, false) => Proof::Tainted,
                };
                parts.push((target.clone(), proof));
            }
        }
        let marked: BTreeSet<Fingerprint> =
            marks.keys().map(|&claim| entries.fingerprint(Premise::Mark(claim))).collect();
        let given: BTreeSet<Fingerprint> =
            record.goals.iter().flat_map(|goal| goal.facts.iter().copied()).collect();
        let avoided = avoid.iter().map(|&premise| entries.fingerprint(premise));
        let avoided: BTreeSet<Fingerprint> =
            avoided.filter(|own| given.contains(own) || marked.contains(own)).collect();
        let in_heap = record.in_heap.clone();
        let key = digest([
            self.session.key(entry),
            format!("narrow {parts:?} {marked:?} {avoided:?} {in_heap:?}"),
        ]);
        (!parts.is_empty()).then(|| Task {
            parts,
            marks: Arc::new(marks.into_keys().collect()),
            avoid,
            in_heap,
            key,
        })
    }
}
