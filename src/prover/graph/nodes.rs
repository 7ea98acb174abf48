//! The nodes, each with its own status. What Frama-C gave no goal for is never proved.

use std::collections::{BTreeMap, HashSet};

use super::labels::Label;
use super::skipped::{is_dead, skipped};
use super::trust::Ending;
use super::{Graph, Plan, State};
use crate::acsl::{Clause, ClauseKind, LogicKind, Mode, Outline, fresh};
use crate::prover::about::About;
use crate::prover::index::{Index, is_users};
use crate::prover::record::{Found, Record};
use crate::prover::smt::Premise;
use crate::prover::warnings::Granted;
use crate::tree::{Goal, Ix, Kind, Node, Place, Status};

struct Builder<'a> {
    index: &'a Index,
    plan: &'a Plan,
    state: &'a State,
    graph: Graph,
    /// The ids that the sources give, and those made so far.
    taken: HashSet<String>,
}

pub fn build(index: &Index, plan: &Plan, state: &State) -> Graph {
    let program = &index.program;
    let graph = Graph {
        of_claim: vec![None; program.claims.len()],
        of_fact: vec![None; program.facts.len()],
        of_function: vec![None; program.functions.len()],
        granted: vec![Vec::new(); index.entries.len()],
        ..Graph::default()
    };
    let claims = (0..program.claims.len())
        .filter(|&claim| program.clause(claim).1.is_predicate())
        .map(|claim| &program.claims[claim].id);
    let named = claims
        .chain(program.functions.iter().map(|f| &f.id))
        .chain(program.facts.iter().map(|fact| &fact.id));
    let mut builder = Builder { index, plan, state, graph, taken: named.cloned().collect() };
    builder.functions();
    builder.facts();
    for node in &mut builder.graph.nodes {
        if let Some(note) = state.guilty.get(&node.id) {
            node.own = Status::Vacuous;
            node.notes.insert(0, note.clone());
        }
    }
    builder.graph
}

fn class(found: &Found, kind: Kind) -> &'static str {
    match (&found.about, kind) {
        (About::Lemma, _) => "lemma",
        (About::Clause(_), Kind::Assertion) => "assertion",
        (About::Clause(_), Kind::Invariant) => "invariant",
        (_, Kind::Precondition) => "precondition",
        (About::Clause(_), _) => "ensures",
        (About::Termination, _) => "variant",
        (About::Safety, _) if found.name.contains("_rte_") => "run-time error",
        _ if found.name.contains("_assigns") => "assigns",
        _ => "other",
    }
}

impl Builder<'_> {
    fn add(&mut self, id: String, kind: Kind, own: Status, label: &Label, owner: Option<Ix>) -> Ix {
        let exact = own == Status::Assumed;
        self.graph.nodes.push(Node {
            place: Some(label.place.clone()),
            text: label.text.clone(),
            meaning: label.meaning.clone(),
            owner,
            exact,
            ..Node::new(id, kind, own)
        });
        self.graph.entries.push(owner.and_then(|owner| self.graph.entries[owner]));
        self.graph.nodes.len() - 1
    }

    /// A part of a function that no clause names.
    fn add_part(&mut self, owner: Ix, name: &str, kind: Kind, own: Status, text: &str) -> Ix {
        let Node { id, place, .. } = &self.graph.nodes[owner];
        let label = Label {
            place: place.clone().unwrap_or(Place { file: "".into(), line: 1 }),
            text: text.into(),
            meaning: None,
        };
        let id = fresh(&format!("{id}.{name}"), |id| self.taken.contains(id));
        self.taken.insert(id.clone());
        self.add(id, kind, own, &label, Some(owner))
    }

    fn note(&mut self, ix: Ix, own: Status, note: impl Into<String>) {
        let node = &mut self.graph.nodes[ix];
        node.own = node.own.max(own);
        node.notes.push(note.into());
    }

    /// The status of the nodes of an entry that Frama-C has listed no goals for.
    fn unlisted(&self, entry: usize) -> Option<Status> {
        match self.state.records[entry].as_deref() {
            Some(Record { fault: Some(_), .. }) => Some(Status::Error),
            Some(Record { partial: true, .. }) => Some(Status::Waiting),
            Some(_) => None,
            None => Some(if self.state.started[entry] { Status::Running } else { Status::Waiting }),
        }
    }

    /// Gives a node the goals of a part, and their status.
    fn fill(
        &mut self,
        ix: Ix,
        entry: usize,
        about: &About,
        goals: &[&Found],
        body: Option<&Place>,
    ) {
        let unlisted = self.unlisted(entry);
        self.graph.of_part.insert((entry, about.clone()), ix);
        let node = &mut self.graph.nodes[ix];
        node.goals.reserve_exact(goals.len());
        for found in goals {
            let is_routine = !matches!(about, About::Clause(_));
            let place = body
                .zip(found.line)
                .filter(|_| is_routine)
                .map(|(body, line)| Place { line: body.line + line, ..body.clone() });
            node.own = node.own.max(found.status);
            if node.counterexample.is_empty() {
                node.counterexample.clone_from(&found.counterexample);
            }
            node.goals.push(Goal {
                name: found.name.clone(),
                class: class(found, node.kind),
                status: found.status,
                prover: found.prover.clone(),
                seconds: found.seconds,
                cached: found.cached,
                reason: found.reason.clone(),
                sequent: found.sequent.as_deref().map(Into::into),
                place,
                brittle: found.brittle,
            });
        }
        match unlisted {
            _ if !goals.is_empty() => {}
            Some(status) => node.own = node.own.max(status),
            None => self.note(ix, Status::Unproved, "Frama-C skipped it: it made no goal of it."),
        }
    }

    fn grant(&mut self, top: Ix, entry: usize) {
        let found = self.state.records[entry].iter().flat_map(|record| &record.granted);
        let mut notes: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for Granted { name, note } in self.plan.trust.granted[entry].iter().chain(found) {
            notes.entry(name).or_default().push(note.clone());
        }
        for (name, notes) in notes {
            let ix = self.add_part(top, name, Kind::Hypothesis, Status::Assumed, &notes.join("\n"));
            self.graph.granted[entry].push(ix);
        }
        if let Some(fault) =
            self.state.records[entry].as_ref().and_then(|record| record.fault.clone())
        {
            self.note(top, Status::Error, fault);
        }
    }

    fn functions(&mut self) {
        let (index, program) = (self.index, &self.index.program);
        let defined = || {
            (0..program.functions.len()).filter(|&function| index.of_function[function].is_some())
        };
        let called: HashSet<usize> = defined()
            .flat_map(|function| &program.functions[function].calls)
            .map(|call| call.callee)
            .collect();
        for function in 0..program.functions.len() {
            let is_own = |(_, outline, clause): (usize, &Outline, &Clause)| {
                is_users(outline, clause.annotation.start)
            };
            match index.of_function[function] {
                Some(entry) => self.defined(function, entry),
                None if called.contains(&function) || program.clauses(function).any(is_own) => {
                    self.bodiless(function)
                }
                None => {}
            }
        }
        if !self.plan.trust.in_doubles.is_empty() {
            let id = fresh("ieee_arithmetic", |id| self.taken.contains(id));
            self.graph.nodes.push(Node {
                text: "Why3's facts on rounding hold, and the compiler neither fuses nor reorders."
                    .into(),
                exact: true,
                ..Node::new(id, Kind::Hypothesis, Status::Assumed)
            });
            self.graph.entries.push(None);
            for &entry in &self.plan.trust.in_doubles {
                self.graph.granted[entry].push(self.graph.nodes.len() - 1);
            }
        }
        for Granted { name, note } in
            self.plan.trust.settings.iter().filter(|_| defined().next().is_some())
        {
            let id = fresh(name, |id| self.taken.contains(id));
            self.graph.nodes.push(Node {
                text: note.as_str().into(),
                exact: true,
                ..Node::new(id, Kind::Hypothesis, Status::Assumed)
            });
            self.graph.entries.push(None);
            for entry in defined().filter_map(|function| index.of_function[function]) {
                self.graph.granted[entry].push(self.graph.nodes.len() - 1);
            }
        }
    }

    fn bodiless(&mut self, function: usize) {
        let program = &self.index.program;
        let linked = &program.functions[function];
        let ix = self.add(
            linked.id.clone(),
            Kind::Function,
            Status::Assumed,
            &self.plan.labels.functions[function],
            None,
        );
        self.graph.of_function[function] = Some(ix);
        self.graph.of_claim[linked.claims.clone()].fill(Some(ix));
        let note = if linked.claims.is_empty() {
            "It has neither body nor contract, so Frama-C invents one from its prototype."
        } else if program.clauses(function).all(|(.., clause)| clause.kind != ClauseKind::Assigns) {
            "It has no body, so its contract is assumed, with an `assigns` that Frama-C invents."
        } else {
            "It has no body, so its contract is assumed."
        };
        self.note(ix, Status::Assumed, note);
    }

    fn defined(&mut self, function: usize, entry: usize) {
        let (program, labels) = (&self.index.program, &self.plan.labels);
        let linked = &program.functions[function];
        let is_stated = |clause: &Clause| {
            clause.kind == ClauseKind::Ensures && !clause.in_body && clause.mode != Mode::Admit
        };
        let is_lemma =
            linked.ghost && program.clauses(function).any(|(.., clause)| is_stated(clause));
        let own = self.unlisted(entry).unwrap_or(Status::Proved);
        let top = self.add(
            linked.id.clone(),
            if is_lemma { Kind::Lemma } else { Kind::Function },
            own,
            &labels.functions[function],
            None,
        );
        (self.graph.of_function[function], self.graph.entries[top]) = (Some(top), Some(entry));
        self.grant(top, entry);

        let mut parts: BTreeMap<&About, Vec<&Found>> = BTreeMap::new();
        for found in self.state.records[entry].iter().flat_map(|record| &record.goals) {
            parts.entry(&found.about).or_default().push(found);
        }
        let body = labels.bodies[function].as_ref();
        for (position, (claim, outline, clause)) in program.clauses(function).enumerate() {
            let about = About::Clause(position);
            let goals = parts.remove(&about).unwrap_or_default();
            let (id, label) = (program.claims[claim].id.clone(), &labels.claims[claim]);
            let kind = match clause.kind {
                _ if goals.is_empty() && clause.in_body && is_dead(outline, clause) => continue,
                _ if clause.mode == Mode::Admit => Kind::Admit,
                _ if is_lemma && is_stated(clause) => Kind::Lemma,
                ClauseKind::Ensures => Kind::Contract,
                ClauseKind::Assert => Kind::Assertion,
                ClauseKind::Invariant => Kind::Invariant,
                // The program's entry must meet its own preconditions.
                ClauseKind::Requires if clause.in_body || !goals.is_empty() => Kind::Precondition,
                ClauseKind::Requires if self.state.guilty.contains_key(&id) => Kind::Hypothesis,
                _ => {
                    if let Some(why) = skipped(program, function, outline, clause) {
                        let ix = self.add_part(
                            top,
                            outline.word(clause.labels - 1),
                            Kind::Contract,
                            Status::Unproved,
                            &label.text,
                        );
                        self.graph.nodes[ix].place = Some(label.place.clone());
                        self.note(ix, Status::Unproved, why);
                    }
                    continue;
                }
            };
            let is_assumed = matches!(kind, Kind::Admit | Kind::Hypothesis);
            let own = if is_assumed { Status::Assumed } else { Status::Proved };
            let ix =
                if kind == Kind::Lemma { top } else { self.add(id, kind, own, label, Some(top)) };
            self.graph.of_claim[claim] = Some(ix);
            if is_assumed && clause.kind == ClauseKind::Requires {
                self.graph.granted[entry].push(ix);
            } else if !is_assumed {
                self.fill(ix, entry, &about, &goals, body);
            }
        }

        let ending = &self.plan.trust.endings[entry];
        if *ending != Ending::Irrelevant {
            parts.entry(&About::Termination).or_default();
        }
        for (about, goals) in parts {
            let callee =
                if let About::Call(symbol) = about { program.symbol(symbol) } else { None };
            let (name, text) = match (about, callee) {
                (_, Some(callee)) => (
                    format!("call_{}", program.functions[callee].id),
                    self.clauses(callee, &[ClauseKind::Requires]),
                ),
                (About::Assigns, _) => {
                    ("assigns".into(), self.clauses(function, &[ClauseKind::Assigns]))
                }
                (About::Termination, _) => {
                    let kinds =
                        [ClauseKind::Terminates, ClauseKind::Decreases, ClauseKind::Variant];
                    let text = self.clauses(function, &kinds);
                    ("termination".into(), if text.is_empty() { "It ends.".into() } else { text })
                }
                (About::Exits, _) => ("exits".into(), "It does not exit the program.".into()),
                (About::Behaviors, _) => (
                    "behaviors".into(),
                    "Its behaviors are complete or disjoint, as it says.".into(),
                ),
                _ => (
                    "safety".into(),
                    "No run-time error, and each loop assigns only what it says.".into(),
                ),
            };
            let ix = self.add_part(
                top,
                &name,
                if callee.is_some() { Kind::Precondition } else { Kind::Routine },
                Status::Proved,
                &text,
            );
            if let (About::Termination, Ending::Unshown(why)) = (about, ending) {
                self.note(
                    ix,
                    Status::Unproved,
                    format!("Ghost code that may not end can prove anything. {why}"),
                );
                if goals.is_empty() {
                    self.graph.of_part.insert((entry, About::Termination), ix);
                    continue;
                }
            }
            self.fill(ix, entry, about, &goals, body);
        }
        // A lemma that is not shown to end is not a lemma.
        if is_lemma && matches!(ending, Ending::Unshown(_)) {
            self.note(top, Status::Unproved, "It is not shown to end.");
        }
    }

    fn clauses(&self, function: usize, kinds: &[ClauseKind]) -> String {
        let clauses = self
            .index
            .program
            .clauses(function)
            .filter(|(.., clause)| kinds.contains(&clause.kind));
        clauses
            .map(|(claim, ..)| &*self.plan.labels.claims[claim].text)
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn facts(&mut self) {
        let (index, program) = (self.index, &self.index.program);
        let recorded = self
            .state
            .records
            .iter()
            .flatten()
            .flat_map(|record| &record.goals)
            .flat_map(|goal| &goal.facts);
        let narrowed = self
            .state
            .needs
            .iter()
            .flat_map(|parts| parts.values())
            .flat_map(|needs| needs.premises.iter().copied());
        let needed: HashSet<Premise> =
            recorded.filter_map(|&print| index.premise(print)).chain(narrowed).collect();
        for (fact, found) in program.facts.iter().enumerate() {
            let (outline, logic) = program.logic(fact);
            let is_own = is_users(outline, logic.annotation.start);
            if !is_own && !needed.contains(&Premise::Fact(fact)) {
                continue;
            }
            let (kind, own, note) = match logic.kind {
                LogicKind::Lemma | LogicKind::CheckLemma if is_own => {
                    (Kind::Lemma, Status::Proved, None)
                }
                LogicKind::Invariant => (
                    Kind::Invariant,
                    Status::Unproved,
                    Some("Frama-C skips global and type invariants."),
                ),
                LogicKind::Symbol => (
                    Kind::Definition,
                    Status::Assumed,
                    Some("It is not known to be well founded, so it may contradict itself."),
                ),
                kind => {
                    let kind = if kind == LogicKind::Axiom { Kind::Axiom } else { Kind::Admit };
                    (
                        kind,
                        Status::Assumed,
                        (!is_own).then_some("It comes with Frama-C's C library."),
                    )
                }
            };
            let ix = self.add(found.id.clone(), kind, own, &self.plan.labels.facts[fact], None);
            self.graph.nodes[ix].notes.extend(note.map(String::from));
            (self.graph.of_fact[fact], self.graph.entries[ix]) = (Some(ix), index.of_fact[fact]);
            if let Some(entry) = index.of_fact[fact] {
                let goals: Vec<&Found> =
                    self.state.records[entry].iter().flat_map(|record| &record.goals).collect();
                self.fill(ix, entry, &About::Lemma, &goals, None);
                self.grant(ix, entry);
            }
        }
    }
}
