//! One failed goal, with where it stands in its function and what it depends on.

use super::flow::{Effect, Flow, Loop, Names, names};
use crate::diagnosis::{Suggestion, Tactic};
use crate::program::{ClaimId, Entries, EntryId, FunctionId, Labels, Place, Program, Subject};
use crate::syntax::term::{self, Term};
use crate::syntax::{ClauseKind, Outline};
use crate::trust::{GoalResult, GoalTarget, Node, NodeId, Plan, Tree};

pub struct Case<'a> {
    pub entries: &'a Entries,
    pub program: &'a Program,
    pub labels: &'a Labels,
    pub outline: &'a Outline,
    pub tree: &'a Tree,
    pub node: &'a Node,
    pub entry: EntryId,
    pub function: Option<FunctionId>,
    pub flow: &'a Flow,
    pub goal: &'a GoalResult,
    /// The clause that it proves, if it is one.
    pub claim: Option<ClaimId>,
    /// The token at which it must hold. For a postcondition that is past the body.
    pub at: usize,
    /// What it says; for a run-time error, the terms of its line.
    pub terms: Vec<Term>,
    /// The variables that those terms name, and all that they get their values from.
    pub names: Names,
}

pub fn step(tactic: Tactic, text: impl Into<String>, on: Option<&Loop>) -> Suggestion {
    Suggestion { tactic, text: text.into(), at: on.map(|own| format!("loop {}", own.number)) }
}

pub fn auto() -> Suggestion {
    step(Tactic::Auto, "", None)
}

impl<'a> Case<'a> {
    pub fn new(
        plan: &Plan<'a>,
        tree: &'a Tree,
        ix: NodeId,
        entry: EntryId,
        flow: &'a Flow,
        goal: &'a GoalResult,
    ) -> Self {
        let (entries, function) = (plan.entries, plan.entries.function(entry));
        let (program, labels, node) = (&entries.program, plan.labels, &tree.nodes[ix]);
        let claim = match (&goal.target, function) {
            (GoalTarget::Clause(position), Some(own)) => {
                Some(program.functions[own].claims.start + *position)
            }
            _ => None,
        };
        let outline = &program.units[entries.list[entry].unit];
        let (at, terms, names) = (usize::MAX, Vec::new(), Names::new());
        let mut case = Self {
            entries,
            program,
            labels,
            outline,
            tree,
            node,
            entry,
            function,
            flow,
            goal,
            claim,
            at,
            terms,
            names,
        };
        case.at = case.position().unwrap_or(usize::MAX);
        case.terms = case.stated();
        let named = case.terms.iter().flat_map(super::flow::names).collect();
        case.names = flow.close(program, named, case.horizon());
        case
    }

    fn position(&self) -> Option<usize> {
        if let Some(clause) = self.claim.map(|claim| self.program.clause(claim).1) {
            return clause.in_body.then_some(clause.tokens.start);
        }
        let (outline, _, body) = self.program.body(self.function?)?;
        let line =
            self.goal.failure.as_ref()?.line.filter(|_| self.goal.target != GoalTarget::Assigns);
        let first = line.and_then(|line| {
            body.clone().find(|&at| outline.line(at) >= outline.line(body.start) + line)
        });
        first.or_else(|| {
            self.flow
                .effects
                .iter()
                .rfind(|own| own.callee.is_some() && own.callee == self.callee())
                .map(|own| own.at)
        })
    }

    fn stated(&self) -> Vec<Term> {
        if let Subject::Lemma(fact) = self.entries.list[self.entry].subject {
            return Vec::from_iter(term::read(self.outline, &self.program.logic(fact).1.formula));
        } else if let Some(claim) = self.claim {
            return Vec::from_iter(self.formula(claim));
        }
        let is_here = |at: usize| self.outline.line(at) == self.outline.line(self.at);
        let effects = self.flow.effects.iter().filter(|effect| is_here(effect.at));
        let targets =
            effects.clone().flat_map(|own| &own.target).filter(|own| own.as_name().is_none());
        let guards =
            self.flow.guards.iter().filter(|own| is_here(own.0.start - 1)).map(|own| &own.1);
        let mut terms: Vec<Term> =
            effects.map(|own| &own.source).chain(targets).chain(guards).cloned().collect();
        if self.goal.target == GoalTarget::Termination {
            let variants =
                self.own_loop().into_iter().flat_map(|own| own.clauses(ClauseKind::Variant));
            terms.extend(variants.filter_map(|claim| self.formula(claim)));
        }
        terms
    }

    pub fn formula(&self, claim: ClaimId) -> Option<Term> {
        let (outline, clause) = self.program.clause(claim);
        term::read(outline, &clause.formula).ok()
    }

    /// The function whose preconditions the goal is.
    pub fn callee(&self) -> Option<FunctionId> {
        let GoalTarget::Call(symbol) = &self.goal.target else { return None };
        self.program.function(self.entries.list[self.entry].unit, symbol)
    }

    /// The innermost loop that the goal is in, or that it annotates.
    pub fn own_loop(&self) -> Option<&'a Loop> {
        self.flow.loops.iter().rfind(|own| own.tokens.contains(&self.at))
    }

    /// The loops that the goal comes after or stands in, the nearest first.
    pub fn loops(&self) -> impl Iterator<Item = &'a Loop> {
        let has = |words: &str| self.goal.name.contains(words);
        let end = match self.own_loop() {
            Some(own) if has("_established") => own.tokens.start,
            Some(own) if has("_preserved") || has("_variant") || has("_loop_assigns") => {
                own.tokens.end
            }
            _ => self.at.saturating_add(1),
        };
        self.flow.loops.iter().rev().filter(move |own| own.tokens.start < end)
    }

    /// No statement from this token on runs before the goal.
    fn horizon(&self) -> usize {
        let around = self.flow.loops.iter().find(|own| own.tokens.contains(&self.at));
        around.map_or(self.at, |own| own.tokens.end)
    }

    pub fn effects(&self) -> impl Iterator<Item = &'a Effect> {
        let horizon = self.horizon();
        self.flow.effects.iter().rev().filter(move |effect| effect.at < horizon)
    }

    /// The effects that the goal's variables get their values from.
    pub fn sources(&self) -> impl Iterator<Item = &'a Effect> {
        self.effects().filter(|own| own.written(self.program).any(|name| self.names.contains(name)))
    }

    /// The names that some clauses use.
    pub fn named_by(&self, claims: impl Iterator<Item = ClaimId>) -> Names {
        claims.filter_map(|claim| self.formula(claim)).flat_map(|term| names(&term)).collect()
    }

    /// Where the failed goal is.
    pub fn place(&self) -> Option<Place> {
        let own = self.node.goals.iter().find(|own| own.name == self.goal.name);
        own.and_then(|own| own.place.clone()).or(self.node.place.clone())
    }
}
