//! What each node uses: all that WP gives its goals as hypotheses, less what a proof did without.

use std::collections::{BTreeSet, HashMap};

use super::trust::Ending;
use super::{Graph, Needs, Plan, State};
use crate::acsl::{Call, Class, ClauseKind, Mode};
use crate::prover::about::About;
use crate::prover::index::{Index, Subject};
use crate::prover::smt::Premise;
use crate::trust::{EdgePool, NodeId, Kind, Status};

/// With more facts than this, a contract that is still waiting does not list them all.
const MOST_SHOWN: usize = 300;

struct Linker<'a> {
    index: &'a Index,
    plan: &'a Plan,
    state: &'a State,
    graph: &'a Graph,
}

pub fn link(index: &Index, plan: &Plan, state: &State, graph: &mut Graph) {
    let linker = Linker { index, plan, state, graph };
    // A set for every node at once would take several times the memory of the tree's edges.
    let mut uses: Vec<Vec<NodeId>> = vec![Vec::new(); graph.nodes.len()];
    let mut exact = vec![true; graph.nodes.len()];
    let mut facts: HashMap<(usize, &About), BTreeSet<Premise>> = HashMap::new();
    for (entry, record) in state.records.iter().enumerate() {
        for goal in record.iter().flat_map(|record| &record.goals) {
            facts
                .entry((entry, &goal.about))
                .or_default()
                .extend(goal.facts.iter().filter_map(|&print| index.premise(print)));
        }
    }
    for ((entry, about), &ix) in &graph.of_part {
        let mut used = BTreeSet::new();
        let needs = state.needs[*entry].get(about).map(|needs| &**needs);
        let is_headline = matches!(graph.nodes[ix].kind, Kind::Contract | Kind::Lemma);
        match needs.map(|needs| &needs.premises).or(facts.get(&(*entry, about))) {
            Some(premises) => used.extend(premises.iter().filter_map(|premise| match premise {
                Premise::Fact(fact) => graph.of_fact[*fact],
                Premise::Mark(_) => None,
            })),
            None if plan.wide
                && is_headline
                && graph.nodes[ix].own.is_pending()
                && graph.of_fact.len() <= MOST_SHOWN =>
            {
                used.extend(index.usable(*entry).filter_map(|fact| graph.of_fact[fact]));
            }
            None => {}
        }
        used.extend(&graph.granted[*entry]);
        if let Subject::Function(function) = index.entries[*entry].subject {
            linker.within(function, *entry, about, needs, &mut used);
        }
        uses[ix].extend(used);
        exact[ix] &= needs.is_some_and(|needs| needs.exact);
    }
    for (ix, node) in graph.nodes.iter().enumerate() {
        if let Some(owner) = node.owner.filter(|_| {
            node.kind != Kind::Admit || graph.nodes[node.owner.unwrap_or(ix)].kind == Kind::Function
        }) {
            uses[owner].push(ix);
        }
    }
    for (function, entry) in index.of_function.iter().enumerate() {
        if let Some((entry, top)) = entry.zip(graph.of_function[function]) {
            let mut used = BTreeSet::from_iter(graph.granted[entry].iter().copied());
            for call in index.program.functions[function]
                .calls
                .iter()
                .filter(|call| !index.is_lemma(call.callee))
            {
                linker.effects(call.callee, &mut used);
            }
            uses[top].extend(used);
        }
    }
    let mut pool = EdgePool::default();
    for (ix, (node, mut uses)) in graph.nodes.iter_mut().zip(uses).enumerate() {
        uses.sort_unstable();
        uses.dedup();
        uses.retain(|&used| used != ix);
        node.uses = pool.share(&uses);
        node.exact = exact[ix];
    }
}

impl Linker<'_> {
    fn part(&self, function: usize, about: About) -> Option<NodeId> {
        self.graph.of_part.get(&(self.index.of_function[function]?, about)).copied()
    }

    /// The position in the body up to which a part's goals have hypotheses.
    fn horizon(&self, function: usize, about: &About) -> usize {
        let program = &self.index.program;
        let Some((outline, found, body)) = program.body(function) else { return 0 };
        let linked = &program.functions[function];
        match about {
            _ if outline.words(body).any(|(_, word)| word == "goto") => body.end,
            About::Clause(position) => match program.clause(linked.claims.start + position).1 {
                clause if clause.kind == ClauseKind::Assert => clause.tokens.start,
                clause if clause.kind == ClauseKind::Invariant => {
                    let own = found
                        .loops
                        .iter()
                        .rfind(|found| found.tokens.contains(&clause.tokens.start));
                    own.map_or(body.end, |own| own.tokens.end)
                }
                clause if clause.kind == ClauseKind::Requires && !clause.in_body => body.start,
                _ => body.end,
            },
            About::Call(symbol) => {
                let calls =
                    linked.calls.iter().filter(|call| program.symbol(symbol) == Some(call.callee));
                let last = calls.flat_map(|call| &call.sites).max().copied().unwrap_or(body.end);
                // The step of a `for` runs after its body, and the calls of one statement in any order.
                let stepped = found
                    .loops
                    .iter()
                    .find(|found| found.header.contains(&last))
                    .map(|found| found.tokens.end);
                let statement = || {
                    (last..body.end)
                        .find(|&at| outline.word(at) == ";" && !outline.is(at + 1, Class::Close))
                };
                stepped.or_else(statement).unwrap_or(body.end)
            }
            About::Behaviors => body.start,
            _ => body.end,
        }
    }

    fn within(
        &self,
        function: usize,
        entry: usize,
        about: &About,
        needs: Option<&Needs>,
        uses: &mut BTreeSet<NodeId>,
    ) {
        let program = &self.index.program;
        let Some((outline, _, body)) = program.body(function) else { return };
        let horizon = self.horizon(function, about);
        let may_need = |claim: usize| {
            needs.is_none_or(|needs| {
                !needs.marks.contains(&claim) || needs.premises.contains(&Premise::Mark(claim))
            })
        };
        for (claim, _, clause) in program.clauses(function) {
            if clause.in_body
                && clause.mode != Mode::Check
                && clause.tokens.start < horizon
                && may_need(claim)
            {
                uses.extend(self.graph.of_claim[claim]);
            }
        }
        let ending = &self.plan.trust.endings[entry];
        // These goals cover the paths on which a callee exits, and take its word that it does not.
        let covers_exits = match about {
            About::Clause(position) => {
                let (outline, clause) =
                    program.clause(program.functions[function].claims.start + position);
                let head = clause.tokens.start..clause.formula.start;
                outline.words(&head).any(|(_, word)| word == "exits")
            }
            about => matches!(about, About::Exits | About::Assigns),
        };
        for call in &program.functions[function].calls {
            // What a call promises is no hypothesis of its own precondition.
            let is_own = |site: usize| {
                matches!(about, About::Call(symbol) if program.symbol(symbol) == Some(call.callee))
                    && call.sites == [site]
                    && horizon < body.end
            };
            if call.sites.iter().any(|&site| site < horizon && !is_own(site)) {
                self.call(function, call, &may_need, uses);
            }
            if *about == About::Termination && !self.index.is_lemma(call.callee) {
                uses.extend(self.part(call.callee, About::Termination));
            }
            if covers_exits && !self.index.is_lemma(call.callee) {
                uses.extend(self.part(call.callee, About::Exits));
            }
        }
        let has_run = outline
            .level(&(body.start + 1..horizon))
            .any(|at| !outline.is(at, Class::Open) && outline.skip(at) <= horizon);
        uses.extend(
            self.part(function, About::Safety)
                .filter(|_| has_run || horizon > outline.skip(body.start + 1)),
        );
        uses.extend(
            self.part(function, About::Termination).filter(|_| *ending != Ending::Irrelevant),
        );
    }

    fn call(
        &self,
        caller: usize,
        call: &Call,
        may_need: &dyn Fn(usize) -> bool,
        uses: &mut BTreeSet<NodeId>,
    ) {
        let (program, callee) = (&self.index.program, call.callee);
        let needed = |kind: ClauseKind| {
            let given = program
                .clauses(callee)
                .filter(move |(_, _, c)| c.kind == kind && !c.in_body && c.mode != Mode::Check);
            given.map(|(claim, ..)| claim).filter(|&claim| may_need(claim))
        };
        uses.extend(needed(ClauseKind::Ensures).filter_map(|claim| self.graph.of_claim[claim]));
        // WP assumes an `admit requires` at the call too.
        let admitted = needed(ClauseKind::Requires)
            .filter(|&claim| program.clause(claim).1.mode == Mode::Admit);
        uses.extend(admitted.filter_map(|claim| self.graph.of_claim[claim]));
        let is_lemma = self.index.is_lemma(callee);
        if !is_lemma
            || needed(ClauseKind::Ensures).chain(needed(ClauseKind::Requires)).next().is_some()
        {
            uses.extend(self.part(caller, About::Call(program.functions[callee].symbol.clone())));
        }
        if !is_lemma {
            return self.effects(callee, uses);
        }
        // A lemma whose conclusion is not used is as good as absent, once it is known to change nothing.
        let is_doubted = |&ix: &NodeId| self.graph.nodes[ix].own > Status::Assumed;
        let is_unlisted =
            self.index.of_function[callee].is_some() && self.part(callee, About::Assigns).is_none();
        uses.extend(
            self.part(callee, About::Assigns)
                .or(self.graph.of_function[callee].filter(|_| is_unlisted))
                .filter(is_doubted),
        );
    }

    /// What any call rests on: the callee changes only what it says, and has no run-time error.
    fn effects(&self, callee: usize, uses: &mut BTreeSet<NodeId>) {
        let record =
            self.index.of_function[callee].and_then(|entry| self.state.records[entry].as_deref());
        let is_listed = record.is_some_and(|record| record.fault.is_none() && !record.partial);
        let linked = &self.index.program.functions[callee];
        // With no routine goal to stand for its own calls, the function as a whole does.
        let is_bare = !linked.calls.is_empty()
            && self.part(callee, About::Safety).or(self.part(callee, About::Assigns)).is_none();
        if !is_listed || linked.ghost || is_bare {
            uses.extend(self.graph.of_function[callee]);
        } else {
            uses.extend(
                [About::Safety, About::Assigns, About::Behaviors]
                    .into_iter()
                    .filter_map(|about| self.part(callee, about)),
            );
        }
    }
}
