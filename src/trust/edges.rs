//! What each node uses: all that WP gives its goals as hypotheses, less what a proof did without.
//!
//! In the normalised text control flows down the page, but for loops, which WP cuts at their
//! invariants, and for a `goto` that jumps back. So a goal's hypotheses are what is written above it.

use std::collections::{BTreeSet, HashMap};

use super::evidence::{Evidence, GoalTarget, Listing, Needs};
use super::node::{Kind, Node, NodeId, Status};
use super::plan::{Parts, Plan};
use super::pool::EdgePool;
use super::rules::Ending;
use crate::program::{Call, ClaimId, Entries, EntryId, FunctionId, Premise, Premises, Program};
use crate::syntax::{Clause, ClauseKind, Mode, Outline};

/// With more facts than this, a contract that is still waiting does not list them all.
const MOST_SHOWN: usize = 300;

struct Linker<'a> {
    plan: &'a Plan<'a>,
    entries: &'a Entries,
    program: &'a Program,
    evidence: &'a Evidence,
    parts: &'a Parts,
    nodes: &'a [Node],
}

pub(super) fn link(plan: &Plan, evidence: &Evidence, parts: &Parts, nodes: &mut [Node]) {
    let entries = plan.entries;
    let linker = Linker { plan, entries, program: &entries.program, evidence, parts, nodes };
    // A set for every node at once would take several times the memory of the tree's edges.
    let mut uses: Vec<Vec<NodeId>> = vec![Vec::new(); nodes.len()];
    let mut exact = vec![true; nodes.len()];
    let mut given: HashMap<(EntryId, &GoalTarget), Premises> = HashMap::new();
    for entry in entries.list.indices() {
        for goal in evidence.goals(entry) {
            let facts = goal.facts.iter().filter_map(|&fact| entries.premise(fact));
            given.entry((entry, &goal.target)).or_default().extend(facts);
        }
    }
    for ((entry, target), &ix) in
        parts.of_target.iter().filter(|part| !nodes[*part.1].is_assumption())
    {
        let needs = evidence.needs[*entry].get(target).map(|needs| &**needs);
        let premises = needs.map(|needs| &needs.premises).or(given.get(&(*entry, target)));
        let mut used = linker.facts(*entry, &nodes[ix], premises);
        used.extend(&parts.granted[*entry]);
        if let Some(function) = entries.function(*entry) {
            linker.within(function, *entry, target, needs, &mut used);
        }
        uses[ix].extend(used);
        exact[ix] &= needs.is_some_and(|needs| needs.exact);
    }
    for (ix, node) in nodes.iter().enumerate() {
        // A lemma rests on an `admit` in its body only if its proof uses it.
        let is_needed =
            |&owner: &NodeId| node.kind != Kind::Admit || nodes[owner].kind == Kind::Function;
        node.owner.filter(is_needed).into_iter().for_each(|owner| uses[owner].push(ix));
    }
    for (function, found) in entries.program.functions.iter_enumerated() {
        if let Some((entry, top)) = entries.of_function[function].zip(parts.of_function[function]) {
            let mut used = BTreeSet::from_iter(parts.granted[entry].iter().copied());
            let callees = found.calls.iter().filter(|call| !entries.program.is_lemma(call.callee));
            callees.for_each(|call| linker.effects(call.callee, &mut used));
            uses[top].extend(used);
        }
    }
    let mut pool = EdgePool::default();
    for (ix, (node, mut uses)) in nodes.iter_mut().zip(uses).enumerate() {
        uses.sort_unstable();
        uses.dedup();
        uses.retain(|&used| used != ix && !node.is_assumption());
        (node.uses, node.exact) = (pool.share(&uses), exact[ix]);
    }
}

/// A postcondition that a step assumes is a hypothesis of the others that hold when it does.
pub fn assumed_beside(program: &Program, claim: ClaimId) -> impl Iterator<Item = ClaimId> {
    let is_ensures = |outline: &Outline, clause: &Clause| {
        !clause.in_body && clause.keyword(outline) == "ensures"
    };
    let (outline, own) = program.clause(claim);
    let is_open = is_ensures(outline, own) && own.mode != Mode::Admit;
    let others = program.functions[program.claims[claim].function].claim_ids();
    others.filter(move |&other| {
        is_open && program.claims[other].assumed && {
            let (outline, clause) = program.clause(other);
            is_ensures(outline, clause)
                && (clause.behavior.is_none() || clause.behavior == own.behavior)
        }
    })
}

impl Linker<'_> {
    fn part(&self, function: FunctionId, target: GoalTarget) -> Option<NodeId> {
        self.parts.of_target.get(&(self.entries.of_function[function]?, target)).copied()
    }

    fn facts(&self, entry: EntryId, node: &Node, premises: Option<&Premises>) -> BTreeSet<NodeId> {
        let shows_scope = self.plan.shows_scope
            && matches!(node.kind, Kind::Contract | Kind::Lemma)
            && node.own.is_pending()
            && self.parts.of_fact.len() <= MOST_SHOWN;
        let facts = self.parts.of_fact.iter_enumerated();
        match premises {
            Some(premises) => (premises.iter())
                .filter_map(|premise| match premise {
                    Premise::Fact(fact) => self.parts.of_fact[*fact],
                    Premise::Mark(_) => None,
                })
                .collect(),
            None if shows_scope => facts
                .filter(|&(fact, _)| self.entries.may_use(entry, fact))
                .filter_map(|(_, &ix)| ix)
                .collect(),
            None => BTreeSet::new(),
        }
    }

    /// The position in the body up to which a target's goals have hypotheses.
    fn horizon(&self, function: FunctionId, entry: EntryId, target: &GoalTarget) -> usize {
        let Some((_, found, body)) = self.program.body(function) else { return 0 };
        let linked = &self.program.functions[function];
        match target {
            _ if self.plan.findings[entry].jumps_back => body.end,
            GoalTarget::Clause(position) => {
                let clause = self.program.clause(linked.claims.start + *position).1;
                let mut loops = found.loops.iter().map(|found| &found.tokens);
                match clause.kind {
                    ClauseKind::Assert => clause.tokens.start,
                    ClauseKind::Invariant => loops
                        .rfind(|own| own.contains(&clause.tokens.start))
                        .map_or(body.end, |own| own.end),
                    ClauseKind::Requires if !clause.in_body => body.start,
                    _ => body.end,
                }
            }
            // What a call promises is no hypothesis of its own precondition.
            GoalTarget::Call(symbol) => {
                let callee = self.program.function(linked.unit(), symbol);
                let calls = linked.calls.iter().filter(|call| Some(call.callee) == callee);
                calls.flat_map(|call| &call.sites).max().copied().unwrap_or(body.end)
            }
            GoalTarget::Behaviors => body.start,
            _ => body.end,
        }
    }

    fn within(
        &self,
        function: FunctionId,
        entry: EntryId,
        target: &GoalTarget,
        needs: Option<&Needs>,
        uses: &mut BTreeSet<NodeId>,
    ) {
        let (program, findings) = (self.program, &self.plan.findings[entry]);
        let horizon = self.horizon(function, entry, target);
        let may_need = |claim: ClaimId| {
            needs.is_none_or(|needs| {
                !needs.marks.contains(&claim) || needs.premises.contains(&Premise::Mark(claim))
            })
        };
        let own = match target {
            GoalTarget::Clause(position) => {
                Some(program.functions[function].claims.start + *position)
            }
            _ => None,
        };
        let above = program.clauses(function).filter(|(.., clause)| {
            clause.in_body && clause.mode != Mode::Check && clause.tokens.start < horizon
        });
        let beside = own.into_iter().flat_map(|claim| assumed_beside(program, claim));
        let claims = above.map(|(claim, ..)| claim).chain(beside).filter(|&claim| may_need(claim));
        uses.extend(claims.filter_map(|claim| self.parts.of_claim[claim]));
        // These goals cover the paths on which a callee exits, and take its word that it does not.
        let covers_exits = matches!(target, GoalTarget::Exits | GoalTarget::Assigns)
            || own
                .map(|claim| program.clause(claim))
                .is_some_and(|(text, c)| c.keyword(text) == "exits");
        for call in &program.functions[function].calls {
            if call.sites.iter().any(|&site| site < horizon) {
                self.call(function, call, &may_need, uses);
            }
            if *target == GoalTarget::Termination && !program.is_lemma(call.callee) {
                uses.extend(self.part(call.callee, GoalTarget::Termination));
            }
            if covers_exits && !program.is_lemma(call.callee) {
                uses.extend(self.part(call.callee, GoalTarget::Exits));
            }
        }
        if findings.first_action < horizon {
            uses.extend(self.part(function, GoalTarget::Safety));
        }
        if findings.ending != Ending::Irrelevant {
            uses.extend(self.part(function, GoalTarget::Termination));
        }
    }

    fn call(
        &self,
        caller: FunctionId,
        &Call { callee, .. }: &Call,
        may_need: &dyn Fn(ClaimId) -> bool,
        uses: &mut BTreeSet<NodeId>,
    ) {
        let program = self.program;
        let needed: Vec<(ClaimId, &Clause)> = (program.clauses(callee))
            .filter(|(_, _, clause)| {
                clause.is_predicate() && !clause.in_body && clause.mode != Mode::Check
            })
            .filter_map(|(claim, _, clause)| may_need(claim).then_some((claim, clause)))
            .collect();
        // WP assumes an `admit requires` at the call too.
        let promised =
            needed.iter().filter(|(_, c)| c.kind == ClauseKind::Ensures || c.mode == Mode::Admit);
        uses.extend(promised.filter_map(|&(claim, _)| self.parts.of_claim[claim]));
        let is_lemma = program.is_lemma(callee);
        if !is_lemma || !needed.is_empty() {
            let symbol = program.functions[callee].symbol.as_str().into();
            uses.extend(self.part(caller, GoalTarget::Call(symbol)));
        }
        if !is_lemma {
            return self.effects(callee, uses);
        }
        // A lemma whose conclusion is not used is as good as absent, once it is known to change nothing.
        let whole =
            self.parts.of_function[callee].filter(|_| self.entries.of_function[callee].is_some());
        let frame = self.part(callee, GoalTarget::Assigns).or(whole);
        uses.extend(frame.filter(|&ix| self.nodes[ix].own > Status::Assumed));
    }

    /// What any call rests on: the callee changes only what it says, and has no run-time error.
    fn effects(&self, callee: FunctionId, uses: &mut BTreeSet<NodeId>) {
        let (found, entry) = (&self.program.functions[callee], self.entries.of_function[callee]);
        let is_listed =
            entry.is_some_and(|entry| self.evidence.listing(entry) == Listing::Complete);
        let routine =
            [GoalTarget::Safety, GoalTarget::Assigns].map(|target| self.part(callee, target));
        // With no routine goal to stand for its own calls, the function as a whole does.
        let is_bare = !found.calls.is_empty() && routine == [None, None];
        if !is_listed || found.ghost || is_bare {
            uses.extend(self.parts.of_function[callee]);
        } else {
            uses.extend(
                routine.into_iter().flatten().chain(self.part(callee, GoalTarget::Behaviors)),
            );
        }
    }
}
