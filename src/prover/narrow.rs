//! Narrows edges from all that is in scope to what a proof needs.
//!
//! Lemmas and axioms are separate assertions of a goal's file. An assertion, an invariant or a
//! callee's clause `P` is not, so the function is given to WP again with `lt_mark(k) ==> P` in its
//! place. A proof that leaves `lt_mark(k)` open holds where it is false, so it does not need `P`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::about::{self, About};
use super::cache::digest;
use super::core::Search;
use super::export::{Export, Order, export};
use super::graph::{self, Graph, Needs, State};
use super::index::{Print, Subject};
use super::ladder;
use super::render::Variation;
use super::session::Session;
use super::smt::{Premise, Premises, Problem};
use super::{batch, pool, run};
use crate::acsl::{ClauseKind, Mode};
use crate::error::Result;
use crate::tree::{Ix, Status, Tree};

/// A proof that avoids one red node may lead to another, so narrowing is repeated while it helps.
const ROUNDS: usize = 3;

struct Task {
    /// Each with whether it is green, and so has no need of what is to be avoided.
    parts: Vec<(About, bool)>,
    marks: Arc<BTreeSet<usize>>,
    /// Premises to do without, if there is a proof that can.
    avoid: Premises,
    key: String,
}

/// Each part that could be narrowed, with its premises and whether they are exact.
type Stored = Vec<(About, Vec<Print>, bool)>;

enum Job {
    Batch(Vec<usize>),
    Entry(Arc<Export>, usize, Vec<(usize, About)>),
}

/// Narrows the nodes that are not green only for what they use or, with `all`, every node.
pub fn narrow(session: &Session, all: bool) {
    let mut before = usize::MAX;
    for round in 0..if session.rig.has_z3() { ROUNDS } else { 0 } {
        let (state, graph, tree) = session.survey();
        let tainted = tree
            .nodes
            .iter()
            .filter(|node| {
                node.own == Status::Proved && node.status.is_red()
                    || node.status == Status::Conditional
            })
            .count();
        let is_over =
            if all { round > 0 } else { tainted == 0 || (round > 1 && tainted >= before) };
        if is_over || session.rig.cancel.is_cancelled() {
            return;
        }
        before = tainted;
        let tasks = Planner::new(session, &state, &graph, &tree, all, round == 0 && !all).tasks();
        perform(session, &tasks, all);
    }
}

struct Planner<'a> {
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
    fn new(
        session: &'a Session<'a>,
        state: &'a State,
        graph: &'a Graph,
        tree: &'a Tree,
        all: bool,
        roots_only: bool,
    ) -> Self {
        let mut telling: Vec<bool> =
            tree.nodes.iter().map(|node| !node.status.is_settled()).collect();
        let mut stack: Vec<Ix> =
            (0..telling.len()).filter(|&ix| all && tree.nodes[ix].is_assumption()).collect();
        let mut seen = vec![false; telling.len()];
        while let Some(ix) = stack.pop() {
            if !std::mem::replace(&mut seen[ix], true) {
                telling[ix] = true;
                stack.extend(&tree.used_by[ix]);
            }
        }
        Self { session, state, graph, tree, all, roots_only, telling }
    }

    fn is_avoided(&self, ix: Ix) -> bool {
        let node = &self.tree.nodes[ix];
        !(if self.roots_only { node.own } else { node.status }).is_settled()
    }

    /// The claims of which it matters whether the entry uses them, each with its node.
    fn marks(&self, entry: usize) -> BTreeMap<usize, Ix> {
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
        let mut marks: BTreeMap<usize, Ix> = own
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

    fn tasks(&self) -> BTreeMap<usize, Task> {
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
                    let is_second_hand = |&used: &Ix| self.tree.nodes[used].own == Status::Proved;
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

fn perform(session: &Session, tasks: &BTreeMap<usize, Task>, all: bool) {
    let Session { rig, index, request, .. } = *session;
    let records = session.state().records;
    let is_known = |entry: usize, task: &Task| {
        let has_facts = |about| {
            records[entry]
                .iter()
                .flat_map(|record| record.group(about))
                .any(|goal| !goal.facts.is_empty())
        };
        let is_bare =
            task.marks.is_empty() && !task.parts.iter().any(|(about, _)| has_facts(about));
        let bare = is_bare.then(|| {
            task.parts.iter().map(|(about, _)| (about.clone(), Vec::new(), true)).collect()
        });
        bare.or_else(|| rig.cache.get(&task.key))
            .is_some_and(|stored| adopt(session, entry, task, &stored))
    };
    let open: Vec<usize> = tasks
        .iter()
        .filter(|(entry, task)| !is_known(**entry, task))
        .map(|(&entry, _)| entry)
        .collect();
    let batches = batch::deal(index, &open, request.threads(), |entry| rig.route(index, entry));
    pool::drain(
        request.threads(),
        batches.into_iter().map(Job::Batch).collect(),
        |job| match job {
            Job::Batch(entries) => {
                let marks =
                    entries.iter().flat_map(|entry| tasks[entry].marks.iter().copied()).collect();
                let selectors = |entry: &usize| {
                    tasks[entry]
                        .parts
                        .iter()
                        .flat_map(|(about, _)| about::selectors(index, *entry, about))
                        .collect::<Vec<_>>()
                };
                let select =
                    if all { Vec::new() } else { entries.iter().flat_map(selectors).collect() };
                let variation = Variation { marks, ..Variation::default() };
                let order = Order {
                    entries: &entries,
                    route: rig.route(index, entries[0]),
                    variation: &variation,
                    select,
                    flags: &[],
                };
                match export(rig, index, &order)
                    .and_then(|export| Ok((export.goals(index, &entries)?, Arc::new(export))))
                {
                    Ok((goals, export)) => goals
                        .into_iter()
                        .map(|(entry, goals)| Job::Entry(export.clone(), entry, goals))
                        .collect(),
                    // The edges then stay wide, and are shown as an upper bound.
                    Err(_) if entries.len() == 1 || rig.cancel.is_cancelled() => Vec::new(),
                    Err(_) => entries
                        .chunks(entries.len().div_ceil(2))
                        .map(|half| Job::Batch(half.to_vec()))
                        .collect(),
                }
            }
            Job::Entry(export, entry, goals) => {
                let task = &tasks[&entry];
                let part = |(about, is_green): &(About, bool)| {
                    let own: Vec<usize> =
                        goals.iter().filter(|goal| goal.1 == *about).map(|goal| goal.0).collect();
                    let is_whole = records[entry]
                        .as_ref()
                        .is_some_and(|record| record.group(about).count() == own.len());
                    let needs = if is_whole {
                        part_needs(session, entry, task, *is_green, &export, &own)?
                    } else {
                        None
                    };
                    Ok(needs.map(|(premises, exact)| {
                        (
                            about.clone(),
                            premises.into_iter().map(|premise| index.print(premise)).collect(),
                            exact,
                        )
                    }))
                };
                if let Ok(stored) = task
                    .parts
                    .iter()
                    .map(part)
                    .filter_map(Result::transpose)
                    .collect::<Result<Stored>>()
                {
                    rig.cache.put(&task.key, &stored);
                    adopt(session, entry, task, &stored);
                }
                Vec::new()
            }
        },
    );
}

/// Takes the stored premises into the state, if they all still exist.
fn adopt(session: &Session, entry: usize, task: &Task, stored: &Stored) -> bool {
    let index = session.index;
    let premise = |&print: &Print| {
        index
            .premise(print)
            .filter(|p| !matches!(p, Premise::Fact(fact) if !index.may_use(entry, *fact)))
    };
    let needs = |(about, prints, exact): &(About, Vec<Print>, bool)| {
        let premises = prints.iter().map(premise).collect::<Option<Premises>>()?;
        Some((
            about.clone(),
            Arc::new(Needs { marks: task.marks.clone(), premises, exact: *exact }),
        ))
    };
    let needs: Option<Vec<_>> = stored.iter().map(needs).collect();
    needs.map(|needs| session.change(|state| state.needs[entry].extend(needs))).is_some()
}

/// What all the goals of a part need together; `None` if one of them is not proved again.
fn part_needs(
    session: &Session,
    entry: usize,
    task: &Task,
    is_green: bool,
    export: &Export,
    goals: &[usize],
) -> Result<Option<(Premises, bool)>> {
    let (mut needed, mut exact) = (Premises::new(), true);
    for verdict in
        goals.iter().map(|&goal| &export.verdicts[goal]).filter(|verdict| verdict.prover.is_none())
    {
        let Some(problem) = export.problem(session.index, verdict) else { return Ok(None) };
        let Some((more, confirmed)) =
            goal_needs(session, entry, task, is_green, &problem, &needed)?
        else {
            return Ok(None);
        };
        needed.extend(more.into_iter().chain(problem.fixed.iter().copied()));
        exact &= confirmed;
    }
    Ok(Some((needed, exact)))
}

fn goal_needs(
    session: &Session,
    entry: usize,
    task: &Task,
    is_green: bool,
    problem: &Problem,
    known: &Premises,
) -> Result<Option<(Premises, bool)>> {
    let allowed = ladder::allowed(session.index, entry, problem);
    // Another function of the batch may have marks of its own in this goal.
    let is_free = |premise: &&Premise| {
        known.contains(premise)
            || matches!(premise, Premise::Mark(claim) if !task.marks.contains(claim))
    };
    let free = allowed.iter().filter(is_free).copied().collect();
    let search = Search { rig: session.rig, script: &|form| problem.script(form), free: &free };
    let mut rungs = ladder::short(problem, &(&allowed - &task.avoid));
    if !is_green && !allowed.is_disjoint(&task.avoid) {
        rungs.pop();
        rungs.extend(ladder::short(problem, &allowed));
    }
    for rung in &rungs {
        if let Some(found) = search.narrow(&rung.on, rung.prune, rung.effort)? {
            return Ok(Some(found));
        }
    }
    // Z3 searches differently when it has to keep a core.
    for rung in &rungs {
        if search.ask(&rung.on, rung.prune, false, rung.effort)?.is_some() {
            return Ok(Some((&rung.on - &free, false)));
        }
    }
    Ok(None)
}
