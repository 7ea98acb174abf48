//! One node for each function, clause and fact of the program, with the goals that belong to it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use index_vec::index_vec;

use super::evidence::{Evidence, GoalResult, GoalTarget, ImplicitAssumption, Listing};
use super::memory::outside_heap;
use super::node::{ByNode, Goal, Kind, Node, NodeId, Status};
use super::plan::{Parts, Plan};
use super::rules::{self, Ending};
use super::verdict::Basis;
use crate::program::{
    self, ClaimId, EntryId, FactId, FunctionId, Label, Meant, Place, Premise, Program,
};
use crate::syntax::term::fresh_name;
use crate::syntax::{Clause, ClauseKind, LogicKind, Mode};

struct Builder<'a> {
    plan: &'a Plan<'a>,
    program: &'a Program,
    evidence: &'a Evidence,
    nodes: ByNode<Node>,
    parts: Parts,
    /// The nodes for what the settings take for granted, which entries share.
    settings: HashMap<&'a str, NodeId>,
}

/// The goals of an entry that no node holds yet.
type Open<'a> = BTreeMap<GoalTarget, Vec<&'a GoalResult>>;

pub(super) fn build(plan: &Plan, evidence: &Evidence) -> (ByNode<Node>, Parts) {
    let (entries, program) = (plan.entries, &plan.entries.program);
    let parts = Parts {
        of_claim: index_vec![None; program.claims.len()],
        of_fact: index_vec![None; program.facts.len()],
        of_function: index_vec![None; program.functions.len()],
        granted: index_vec![Vec::new(); entries.list.len()],
        ..Parts::default()
    };
    let nodes = ByNode::with_capacity(program.claims.len() + program.functions.len() * 2);
    let mut builder = Builder { plan, program, evidence, nodes, parts, settings: HashMap::new() };
    let callers = entries.list.indices().filter_map(|entry| entries.function(entry));
    let calls = callers.flat_map(|function| &program.functions[function].calls);
    let called: HashSet<FunctionId> = calls.map(|call| call.callee).collect();
    for (function, found) in program.functions.iter_enumerated() {
        match entries.of_function[function] {
            Some(entry) => builder.defined(function, entry),
            None if found.undeclared => {}
            None if called.contains(&function) || !(found.library || found.claims.is_empty()) => {
                builder.bodiless(function)
            }
            None => {}
        }
    }
    builder.facts();
    entries.list.indices().for_each(|entry| builder.settings(entry));
    for (count, (place, cause)) in program.strays.iter().enumerate() {
        let label = Label { place: place.clone(), text: Arc::default() };
        let id = format!("unread#{}", count + 1);
        builder.add(id, Kind::Routine, Basis::Parts(Listing::Failed), &label, None);
        builder.last().notes.push(cause.clone());
    }
    for node in &mut builder.nodes {
        if let Some(note) = evidence.guilty.get(&node.id) {
            node.lower(Status::Vacuous, note);
            node.notes.rotate_right(1);
        }
    }
    (builder.nodes, builder.parts)
}

/// It is a postcondition that the function has to show.
fn is_stated(clause: &Clause) -> bool {
    clause.kind == ClauseKind::Ensures && !clause.in_body && clause.mode != Mode::Admit
}

/// The class of a goal in the time report.
fn class(result: &GoalResult, kind: Kind) -> &'static str {
    match (&result.target, kind) {
        (GoalTarget::Lemma, _) => "lemma",
        (GoalTarget::Clause(_), Kind::Assertion) => "assertion",
        (GoalTarget::Clause(_), Kind::Invariant) => "invariant",
        (_, Kind::Precondition) => "precondition",
        (GoalTarget::Clause(_), _) => "ensures",
        (GoalTarget::Termination, _) => "variant",
        (GoalTarget::Safety, _) if result.name.contains("_rte_") => "run-time error",
        _ if result.name.contains("_assigns") => "assigns",
        _ => "other",
    }
}

impl<'a> Builder<'a> {
    fn last(&mut self) -> &mut Node {
        let last = self.nodes.last_idx();
        &mut self.nodes[last]
    }

    fn add(
        &mut self,
        id: String,
        kind: Kind,
        basis: Basis,
        label: &Label,
        owner: Option<NodeId>,
    ) -> NodeId {
        let mut node = Node::judge(id, kind, basis);
        node.place = Some(label.place.clone()).filter(|place| !place.file.is_empty());
        (node.text, node.owner) = (label.text.clone(), owner);
        node.model = owner.and_then(|owner| self.nodes[owner].model.clone());
        self.parts.entries.push(owner.and_then(|owner| self.parts.entries[owner]));
        self.nodes.push(node)
    }

    /// The reason of the step that assumes a node. To assume a function is to assume its contract.
    fn assumed(&self, id: &str, kind: Kind, owner: Option<NodeId>) -> Option<String> {
        let owner = owner.filter(|_| kind == Kind::Contract).map(|owner| &*self.nodes[owner].id);
        let mut steps = self.plan.assumed.iter().filter(|_| kind != Kind::Function);
        let step = steps.find(|step| step.goal == id || Some(&*step.goal) == owner)?;
        Some(format!("Assumed by a step: {}", step.reason))
    }

    /// Adds a node with the goals of some targets, unless a step assumes it.
    fn add_goals(
        &mut self,
        (id, kind, label, owner): (String, Kind, &Label, Option<NodeId>),
        entry: EntryId,
        targets: &[GoalTarget],
        open: &mut Open,
    ) -> NodeId {
        let groups: Vec<_> =
            targets.iter().map(|own| open.remove(own).unwrap_or_default()).collect();
        let step = self.assumed(&id, kind, owner);
        let is_unshown = targets == [GoalTarget::Termination]
            && matches!(self.plan.findings[entry].ending, Ending::Unshown(_));
        let basis = match (&step, self.listing(entry)) {
            (Some(_), _) => Basis::Assumed,
            (None, _) if is_unshown && groups[0].is_empty() => Basis::Unchecked,
            (None, listing) if groups.iter().any(Vec::is_empty) => {
                Basis::Goals(listing, Vec::new())
            }
            (None, listing) => {
                let goals = groups.iter().flatten().map(|result| self.goal(entry, result, kind));
                Basis::Goals(listing, goals.collect::<Box<[Goal]>>().into())
            }
        };
        let ix = self.add(id, kind, basis, label, owner);
        self.parts.of_target.extend(targets.iter().map(|target| ((entry, target.clone()), ix)));
        let failures = groups.iter().flatten().filter_map(|result| result.failure.as_ref());
        let mut examples = failures.map(|failure| &failure.counterexample);
        match step {
            Some(note) => {
                self.last().meaning = Some(self.meaning(entry, targets));
                self.last().notes.push(note);
            }
            None => {
                self.last().counterexample =
                    examples.find(|e| !e.is_empty()).cloned().unwrap_or_default()
            }
        }
        ix
    }

    fn meaning(&self, entry: EntryId, targets: &[GoalTarget]) -> Arc<str> {
        let unit = self.plan.entries.list[entry].unit;
        let parts = targets.iter().map(|target| match target {
            GoalTarget::Clause(position) => Meant::Clause(*position),
            GoalTarget::Call(symbol) => {
                self.program.function(unit, symbol).map_or(Meant::Routine, Meant::Call)
            }
            _ => Meant::Routine,
        });
        self.plan.meanings.of_parts(entry, parts.collect())
    }

    fn goal(&self, entry: EntryId, result: &GoalResult, kind: Kind) -> Goal {
        let failure = result.failure.as_deref();
        let is_routine = !matches!(result.target, GoalTarget::Clause(_));
        let line = failure.and_then(|failure| failure.line).filter(|_| is_routine);
        Goal {
            name: result.name.clone(),
            class: class(result, kind),
            status: result.answer.status(),
            prover: result.prover.clone(),
            seconds: result.seconds,
            cached: result.cached,
            reason: failure.map(|failure| failure.reason.clone()),
            sequent: failure.and_then(|failure| failure.sequent.clone()),
            place: line.and_then(|line| self.place(entry, line)),
            brittle: result.brittle,
        }
    }

    fn place(&self, entry: EntryId, line: usize) -> Option<Place> {
        let function = self.plan.entries.function(entry)?;
        let (outline, _, body) = self.program.body(function)?;
        let line = outline.line(body.start) + line;
        program::source_line(self.program, &self.plan.labels.sources, function, line)
    }

    /// Why no goal of the entry counts: we misread it, or the tools failed on it.
    fn fault(&self, entry: EntryId) -> Option<&'a String> {
        let function = self.plan.entries.function(entry);
        let misread = function.and_then(|function| self.program.functions[function].fault.as_ref());
        misread.or_else(|| self.evidence.records[entry].as_ref()?.fault.as_ref())
    }

    fn listing(&self, entry: EntryId) -> Listing {
        if self.fault(entry).is_some() { Listing::Failed } else { self.evidence.listing(entry) }
    }

    fn open(&self, entry: EntryId) -> Open<'a> {
        let mut open = Open::new();
        for result in self.evidence.goals(entry) {
            open.entry(result.target.clone()).or_default().push(result);
        }
        open
    }

    /// The id and the label of a part that no clause names.
    fn part(&self, owner: NodeId, name: &str, text: &str) -> (String, Label) {
        let function =
            self.parts.entries[owner].and_then(|entry| self.plan.entries.function(entry));
        let clauses = || function.into_iter().flat_map(|function| self.program.clauses(function));
        let id = fresh_name(&format!("{}.{name}", self.nodes[owner].id), |id| {
            self.nodes[owner..].iter().any(|node| node.id == id)
                || clauses()
                    .any(|(claim, _, c)| c.is_predicate() && self.program.claims[claim].id == id)
        });
        (
            id,
            Label { place: self.nodes[owner].place.clone().unwrap_or_default(), text: text.into() },
        )
    }

    /// Makes `top` the node of the entry, and adds what all its goals take for granted.
    fn head(&mut self, top: NodeId, entry: EntryId) {
        self.parts.entries[top] = Some(entry);
        self.nodes[top].model = self.plan.findings[entry].model.clone();
        let fault = self.fault(entry).filter(|_| !self.nodes[top].is_assumption());
        self.nodes[top].notes.extend(fault.cloned());
        let (findings, record) = (&self.plan.findings[entry], &self.evidence.records[entry]);
        let reported = record.iter().flat_map(|record| &record.assumptions);
        let outside = outside_heap(&findings.exposed, record.as_deref());
        let mut notes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for ImplicitAssumption { name, note } in
            findings.assumptions.iter().chain(&outside).chain(reported)
        {
            notes.entry(name).or_default().push(note);
        }
        for (name, mut notes) in notes {
            notes.dedup();
            let (id, label) = self.part(top, name, &notes.join("\n"));
            let ix = self.add(id, Kind::Hypothesis, Basis::Assumed, &label, Some(top));
            self.last().meaning = Some(self.meaning(entry, &[]));
            self.parts.granted[entry].push(ix);
        }
    }

    fn settings(&mut self, entry: EntryId) {
        for ImplicitAssumption { name, note } in &self.plan.findings[entry].settings {
            if !self.settings.contains_key(name.as_str()) {
                let id = fresh_name(name, |id| self.nodes.iter().any(|node| node.id == id));
                let label = Label { text: note.as_str().into(), ..Label::default() };
                let ix = self.add(id, Kind::Hypothesis, Basis::Assumed, &label, None);
                self.settings.insert(name, ix);
            }
            self.parts.granted[entry].push(self.settings[name.as_str()]);
        }
    }

    fn bodiless(&mut self, function: FunctionId) {
        let (found, label) =
            (&self.program.functions[function], &self.plan.labels.functions[function]);
        let basis =
            if found.fault.is_some() { Basis::Parts(Listing::Failed) } else { Basis::Assumed };
        let ix = self.add(found.id.clone(), Kind::Function, basis, label, None);
        self.parts.of_function[function] = Some(ix);
        found.claim_ids().for_each(|claim| self.parts.of_claim[claim] = Some(ix));
        let note = if let Some(fault) = &found.fault {
            fault
        } else if found.claims.is_empty() {
            "It has neither body nor contract, so Frama-C invents one from its prototype."
        } else if self.program.contract(function, ClauseKind::Assigns).next().is_none() {
            "It has no body, so its contract is assumed, with an `assigns` that Frama-C invents."
        } else {
            "It has no body, so its contract is assumed."
        };
        self.last().notes.push(note.into());
        self.last().meaning = Some(self.plan.meanings.of_items(&found.items));
    }

    fn defined(&mut self, function: FunctionId, entry: EntryId) {
        let (program, mut open) = (self.program, self.open(entry));
        let (found, label) = (&program.functions[function], &self.plan.labels.functions[function]);
        // A ghost function is one lemma, which holds the goals of all its postconditions.
        let stated: Vec<(usize, ClaimId)> = (found.claim_ids().enumerate())
            .filter(|&(_, claim)| {
                let clause = program.clause(claim).1;
                let is_assumed = program.claims[claim].assumed && !clause.in_body;
                found.ghost && (is_stated(clause) || is_assumed)
            })
            .collect();
        let top = if stated.is_empty() {
            self.add(
                found.id.clone(),
                Kind::Function,
                Basis::Parts(self.listing(entry)),
                label,
                None,
            )
        } else {
            let targets: Vec<_> = stated.iter().map(|&(at, _)| GoalTarget::Clause(at)).collect();
            self.add_goals((found.id.clone(), Kind::Lemma, label, None), entry, &targets, &mut open)
        };
        self.parts.of_function[function] = Some(top);
        stated.iter().for_each(|&(_, claim)| self.parts.of_claim[claim] = Some(top));
        self.head(top, entry);
        for (position, claim) in found.claim_ids().enumerate() {
            if self.parts.of_claim[claim].is_none() {
                self.clause(claim, GoalTarget::Clause(position), (top, entry), &mut open);
            }
        }
        let ending = self.plan.findings[entry].ending;
        if ending != Ending::Irrelevant {
            open.entry(GoalTarget::Termination).or_default();
        }
        while let Some(target) = open.keys().next().cloned() {
            let (name, kind, text) = self.routine(function, &target);
            let (id, label) = self.part(top, &name, &text);
            let ix = self.add_goals(
                (id, kind, &label, Some(top)),
                entry,
                std::slice::from_ref(&target),
                &mut open,
            );
            if let (GoalTarget::Termination, Ending::Unshown(why)) = (target, ending)
                && !self.nodes[ix].is_assumption()
            {
                let note = format!("Ghost code that may not end can prove anything. {why}");
                self.nodes[ix].lower(Status::Unproved, note);
                if self.nodes[top].kind == Kind::Lemma && !self.nodes[top].is_assumption() {
                    self.nodes[top].lower(Status::Unproved, "It is not shown to end.");
                }
            }
        }
    }

    fn clause(
        &mut self,
        claim: ClaimId,
        target: GoalTarget,
        (top, entry): (NodeId, EntryId),
        open: &mut Open,
    ) {
        let (found, label) = (&self.program.claims[claim], &self.plan.labels.claims[claim]);
        let ((outline, clause), id) = (self.program.clause(claim), found.id.clone());
        let kind = match clause.kind {
            _ if clause.mode == Mode::Admit && !found.assumed => Kind::Admit,
            ClauseKind::Ensures => Kind::Contract,
            ClauseKind::Assert => Kind::Assertion,
            ClauseKind::Invariant => Kind::Invariant,
            // The program's entry must meet its own preconditions.
            ClauseKind::Requires if clause.in_body || open.contains_key(&target) => {
                Kind::Precondition
            }
            ClauseKind::Requires if self.evidence.guilty.contains_key(&id) => Kind::Hypothesis,
            _ => {
                if let Some(why) = rules::unchecked(self.program, claim) {
                    let (id, _) = self.part(top, clause.keyword(outline), "");
                    self.add(id, Kind::Contract, Basis::Unchecked, label, Some(top));
                    self.last().notes.push(why.into());
                }
                return;
            }
        };
        let ix = if matches!(kind, Kind::Admit | Kind::Hypothesis) {
            let ix = self.add(id, kind, Basis::Assumed, label, Some(top));
            self.last().meaning = Some(self.meaning(entry, &[target]));
            ix
        } else {
            self.add_goals((id, kind, label, Some(top)), entry, &[target], open)
        };
        self.parts.of_claim[claim] = Some(ix);
        if clause.kind == ClauseKind::Requires && !clause.in_body && clause.mode != Mode::Check {
            self.parts.granted[entry].push(ix);
        }
    }

    /// The name, the kind and the text of the node for goals that belong to no clause.
    fn routine(&self, function: FunctionId, target: &GoalTarget) -> (String, Kind, String) {
        use ClauseKind::{Assigns, Decreases, Requires, Terminates, Variant};
        let unit = self.program.functions[function].unit();
        if let GoalTarget::Call(symbol) = target
            && let Some(callee) = self.program.function(unit, symbol)
        {
            let name = format!("call_{}", self.program.functions[callee].id);
            return (name, Kind::Precondition, self.texts(callee, &[Requires], ""));
        }
        let (name, text) = match target {
            GoalTarget::Assigns => ("assigns", self.texts(function, &[Assigns], "")),
            GoalTarget::Termination => {
                ("termination", self.texts(function, &[Terminates, Decreases, Variant], "It ends."))
            }
            GoalTarget::Exits => ("exits", "It does not exit the program.".into()),
            GoalTarget::Behaviors => {
                ("behaviors", "Its behaviors are complete or disjoint, as it says.".into())
            }
            _ => ("safety", "No run-time error, and each loop assigns only what it says.".into()),
        };
        (name.into(), Kind::Routine, text)
    }

    fn texts(&self, function: FunctionId, kinds: &[ClauseKind], otherwise: &str) -> String {
        let clauses = self.program.clauses(function).filter(|(.., c)| kinds.contains(&c.kind));
        let texts: Vec<&str> =
            clauses.map(|(claim, ..)| &*self.plan.labels.claims[claim].text).collect();
        if texts.is_empty() { otherwise.into() } else { texts.join("\n") }
    }

    /// The user's facts, and those of the C library that a prover was given.
    fn facts(&mut self) {
        let (entries, evidence) = (self.plan.entries, self.evidence);
        let goals = entries.list.indices().flat_map(|entry| evidence.goals(entry));
        let given = goals.flat_map(|goal| &goal.facts).filter_map(|&own| entries.premise(own));
        let narrowed = evidence.needs.iter().flat_map(|parts| parts.values());
        let needed: HashSet<Premise> =
            given.chain(narrowed.flat_map(|needs| needs.premises.iter().copied())).collect();
        for (fact, found) in self.program.facts.iter_enumerated() {
            if !found.library || needed.contains(&Premise::Fact(fact)) {
                self.parts.of_fact[fact] = Some(self.fact(fact));
            }
        }
    }

    fn fact(&mut self, fact: FactId) -> NodeId {
        let (found, label) = (&self.program.facts[fact], &self.plan.labels.facts[fact]);
        if let Some(entry) = self.plan.entries.of_fact[fact] {
            let node = (found.id.clone(), Kind::Lemma, label, None);
            let ix = self.add_goals(node, entry, &[GoalTarget::Lemma], &mut self.open(entry));
            self.head(ix, entry);
            return ix;
        }
        let library = found.library.then(|| "It comes with Frama-C's C library.".to_string());
        let (kind, note) = match self.program.logic(fact).1.kind {
            _ if found.assumed => (Kind::Lemma, self.assumed(&found.id, Kind::Lemma, None)),
            LogicKind::Invariant => {
                (Kind::Invariant, Some("Frama-C skips global and type invariants.".into()))
            }
            LogicKind::Symbol => {
                let note = "It is not known to be well founded, so it may contradict itself.";
                (Kind::Definition, Some(note.into()))
            }
            // Frama-C prints an axiom and an admitted lemma alike.
            _ if label.text.starts_with("axiom") => (Kind::Axiom, library),
            _ => (Kind::Admit, library),
        };
        let basis = if kind == Kind::Invariant { Basis::Unchecked } else { Basis::Assumed };
        let ix = self.add(found.id.clone(), kind, basis, label, None);
        self.last().notes.extend(note);
        self.last().meaning = Some(self.plan.meanings.of_items(&[found.item]));
        ix
    }
}
