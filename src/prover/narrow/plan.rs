//! Chooses the parts to narrow, the claims to mark in them, and the premises to avoid.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Task;
use crate::acsl::{ClauseKind, Mode};
use crate::prover::about::About;
use crate::prover::cache::digest;
use crate::prover::graph::{self, Graph, State};
use crate::prover::index::{Print, Subject};
use crate::prover::run;
use crate::prover::session::Session;
use crate::prover::smt::{Premise, Premises};
use crate::trust::{NodeId, Status, Tree};

pub struct Planner<'a> {
    session: &'a Session<'a>,
    state: &'a State,
    graph: &'a Graph,
    tree: &'a Tree,
    all: bool,
    /// Avoid only the nodes that fail themselves: the others may yet turn green.
    roots_only: bool,
    /// The nodes that it matters whether a proof uses.
    telling: Vec<bool>,
}

impl<'a> Planner<'a> {
    pub fn new(
        session: &'a Session<'a>,
        state: &'a State,
        graph: &'a Graph,
        tree: &'a Tree,
        all: bool,
        roots_only: bool,
    ) -> Self {
        let mut telling: Vec<bool> =
            tree.nodes.iter().map(|node| !node.status.is_settled()).collect();
        let mut stack: Vec<NodeId> =
            (0..telling.len()).filter(|&ix| all && tree.nodes[ix].is_assumption()).collect();
        let mut seen = vec![false; telling.len()];
        while let Some(ix) = stack.pop() {
            if !std::mem::replace(&mut seen[ix], true) {
                telling[ix] = true;
                stack.extend(tree.used_by[ix].iter());
            }
        }
        Self { session, state, graph, tree, all, roots_only, telling }
    }

    fn is_avoided(&self, ix: NodeId) -> bool {
        let node = &self.tree.nodes[ix];
        !(if self.roots_only { node.own } else { node.status }).is_settled()
    }

    /// The claims of which it matters whether the entry uses them, each with its node.
    fn marks(&self, entry: usize) -> BTreeMap<usize, NodeId> {
        let (index, program) = (self.session.index, &self.session.index.program);
        let Subject::Function(function) = index.entries[entry].subject else {
            return BTreeMap::new();
        };
        let given = |function| {
            program
                .clauses(function)
                .filter(|(.., clause)| clause.is_predicate() && clause.mode != Mode::Check)
        };
        let own = given(function).filter(|(.., clause)| clause.in_body);
        let mut marks: BTreeMap<usize, NodeId> = own
            .filter_map(|(claim, ..)| {
                Some((claim, self.graph.of_claim[claim].filter(|&ix| self.telling[ix])?))
            })
            .collect();
        for call in &program.functions[function].calls {
            let (is_lemma, is_defined) =
                (index.is_lemma(call.callee), index.of_function[call.callee].is_some());
            let precondition = self
                .graph
                .of_part
                .get(&(entry, About::Call(program.functions[call.callee].symbol.clone())));
            for (claim, _, clause) in given(call.callee)
                .filter(|(.., clause)| !clause.in_body && (is_lemma || is_defined))
            {
                let is_doubtful = precondition.is_some_and(|&ix| is_lemma && self.telling[ix]);
                let node = match clause.kind {
                    ClauseKind::Requires => precondition.copied().filter(|_| is_doubtful),
                    // A lemma's conclusion is no better than the precondition that it was called with.
                    _ if is_lemma && precondition.is_some_and(|&ix| self.is_avoided(ix)) => {
                        precondition.copied()
                    }
                    _ => self.graph.of_claim[claim]
                        .filter(|&ix| self.telling[ix] || is_doubtful || (self.all && is_lemma)),
                };
                marks.extend(node.map(|ix| (claim, ix)));
            }
        }
        marks
    }

    pub fn tasks(&self) -> BTreeMap<usize, Task> {
        let Session { index, request, .. } = *self.session;
        let asked = (!request.only.is_empty())
            .then(|| graph::reachable(&self.tree.nodes, &run::targets(&self.tree.nodes, request)));
        let facts = self
            .graph
            .of_fact
            .iter()
            .enumerate()
            .filter(|(_, ix)| ix.is_some_and(|ix| self.is_avoided(ix)));
        let avoided_facts: Premises = facts.map(|(fact, _)| Premise::Fact(fact)).collect();
        let mut tasks = BTreeMap::new();
        for (entry, record) in self.state.records.iter().enumerate() {
            let Some(record) = record else { continue };
            let marks = self.marks(entry);
            let avoided_marks = marks
                .iter()
                .filter(|(_, ix)| self.is_avoided(**ix))
                .map(|(&claim, _)| Premise::Mark(claim));
            let avoid: Premises = avoided_marks.chain(avoided_facts.iter().copied()).collect();
            let given: BTreeSet<Print> =
                record.goals.iter().flat_map(|goal| goal.facts.iter().copied()).collect();
            let is_wanted = |about: &&About| {
                let Some(&ix) = self.graph.of_part.get(&(entry, (*about).clone())) else {
                    return false;
                };
                let is_tainted =
                    matches!(self.tree.nodes[ix].status, Status::Conditional | Status::Vacuous);
                // It is worth another try only if it uses something that was not avoided before.
                let is_avoidable = self.state.needs[entry].get(*about).is_none_or(|needs| {
                    let is_second_hand = |&used: &NodeId| self.tree.nodes[used].own == Status::Proved;
                    let tainted =
                        || self.tree.nodes[ix].uses.iter().filter(|&&used| self.is_avoided(used));
                    !needs.premises.is_disjoint(&avoid)
                        && (self.roots_only || tainted().all(is_second_hand))
                        || marks.keys().any(|claim| !needs.marks.contains(claim))
                });
                (self.all || (is_tainted && is_avoidable))
                    && asked.as_ref().is_none_or(|asked| asked.binary_search(&ix).is_ok())
                    && record.group(about).all(|goal| goal.status == Status::Proved)
            };
            let parts: BTreeSet<&About> = record.goals.iter().map(|goal| &goal.about).collect();
            let is_green = |about: &About| {
                self.tree.nodes[self.graph.of_part[&(entry, about.clone())]].status.is_settled()
            };
            let parts: Vec<(About, bool)> = parts
                .into_iter()
                .filter(is_wanted)
                .map(|about| (about.clone(), is_green(about)))
                .collect();
            let prints = |premises: &mut dyn Iterator<Item = Premise>| {
                premises.map(|premise| index.print(premise)).collect::<BTreeSet<Print>>()
            };
            let marked = prints(&mut marks.keys().map(|&claim| Premise::Mark(claim)));
            let avoided: Vec<Print> = prints(&mut avoid.iter().copied())
                .intersection(&(&given | &marked))
                .copied()
                .collect();
            let key = digest([
                &index.entries[entry].key,
                &format!("narrow {parts:?} {marked:?} {avoided:?}"),
            ]);
            if !parts.is_empty() {
                tasks.insert(
                    entry,
                    Task { parts, marks: Arc::new(marks.into_keys().collect()), avoid, key },
                );
            }
        }
        tasks
    }
}
