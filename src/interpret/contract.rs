//! Checks the clauses of a function as it runs. Only those of the function that is tried are
//! reported; of its callees, only what is assumed and what they require matter.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::code::Annotation;
use super::logic::{all, not};
use super::memory::{Access, Cell, Memory};
use super::state::{Dialect, Scope, State};
use super::trial::Broken;
use super::value::{Known, Outcome, Stop, Value};
use crate::syntax::{ClauseKind, Mode};

pub fn of_kind(clauses: &[Annotation], kind: ClauseKind) -> impl Iterator<Item = &Annotation> {
    clauses.iter().filter(move |clause| clause.kind == kind && clause.keyword != "exits")
}

impl State<'_> {
    /// For an annotation at the statement that the last frame has reached.
    pub fn annotation_scope(&mut self) -> Scope {
        let frame = self.frame();
        match frame.code.extents.iter().rposition(|tokens| tokens.contains(&frame.at)) {
            Some(number) => self.loop_scope(number),
            None => Scope::new(Dialect::Annotation, frame.labels.clone()),
        }
    }

    pub fn loop_scope(&mut self, number: usize) -> Scope {
        let frame = self.frame();
        let (mut labels, rounds) = (frame.labels.clone(), &frame.loops[number]);
        labels.push(("LoopEntry".into(), rounds.entry.clone()));
        labels.push(("LoopCurrent".into(), rounds.current.clone()));
        Scope::new(Dialect::Annotation, labels)
    }

    pub fn post_scope(&mut self, result: &Value) -> Scope {
        let mut labels = self.frame().labels.clone();
        labels.extend(labels.first().map(|(_, state)| ("Old".into(), state.clone())));
        labels.push(("Post".into(), self.memory.clone().into()));
        Scope {
            bound: vec![("\\result".into(), result.clone())],
            ..Scope::new(Dialect::Annotation, labels)
        }
    }

    /// Whether the `assumes` clauses of a behavior held when the function was called.
    fn is_active(&mut self, behavior: &str) -> Outcome<bool> {
        let (code, at) = (self.frame().code.clone(), std::mem::take(&mut self.frame().at));
        let mut scope = self.annotation_scope();
        let own =
            of_kind(&code.contract, ClauseKind::Assumes).filter(|own| own.behaviors == [behavior]);
        let is_active = self.at("Pre", &mut scope, |state, scope| {
            all(own.map(|clause| state.holds(&clause.terms[0], scope)))
        });
        self.frame().at = at;
        is_active
    }

    pub fn applies(&mut self, clause: &Annotation) -> Outcome<bool> {
        match &clause.behaviors[..] {
            [] => Ok(true),
            behaviors => not(all(behaviors.iter().map(|name| not(self.is_active(name))))),
        }
    }

    pub fn is_met(&mut self, clause: &Annotation, scope: &mut Scope) -> Outcome<bool> {
        match self.applies(clause) {
            Ok(false) => Ok(true),
            applies => not(all([applies, not(self.holds(&clause.terms[0], scope))])),
        }
    }

    pub fn are_met(
        &mut self,
        clauses: &[Annotation],
        kind: ClauseKind,
        scope: &mut Scope,
    ) -> Outcome<bool> {
        all(of_kind(clauses, kind).map(|clause| self.is_met(clause, scope)))
    }

    /// A run goes on after a false claim, as the program would, but not after a false assumption.
    pub fn check(&mut self, clause: &Annotation, broken: Broken, scope: &mut Scope) -> Outcome<()> {
        if clause.mode == Mode::Admit {
            return if self.is_met(clause, scope)? { Ok(()) } else { Err(Stop::Rejected) };
        } else if self.is_top() {
            let truth = self.is_met(clause, scope);
            let result = scope.bound.first().and_then(|(_, result)| super::show::number(result));
            self.judge(
                truth,
                broken,
                result.map(|own| format!("it returns {own}")).unwrap_or_default(),
            );
        }
        Ok(())
    }

    fn judge(&mut self, truth: Outcome<bool>, broken: Broken, detail: String) {
        match truth {
            Ok(true) => {}
            Ok(false) => self.record(broken, detail),
            Err(_) => self.findings.has_doubts = true,
        }
    }

    /// Checks the preconditions of the function whose frame was just made.
    pub fn check_call(&mut self) -> Outcome<()> {
        self.mark("Pre");
        let (code, mut scope) = (self.frame().code.clone(), self.annotation_scope());
        for clause in of_kind(&code.contract, ClauseKind::Requires) {
            match self.is_met(clause, &mut scope) {
                Ok(true) => {}
                truth if clause.mode == Mode::Admit => return truth.and(Err(Stop::Rejected)),
                Ok(false) => {
                    if self.frames.len() == 2 {
                        let detail = format!("the call breaks `{}`", clause.terms[0].indexed());
                        self.record(Broken::Requires(clause.claim), detail);
                    }
                    return Err(Stop::Failed);
                }
                Err(_) => self.findings.has_doubts = true,
            }
        }
        Ok(())
    }

    pub fn meet_admitted_ensures(&mut self, result: &Value) -> Outcome<()> {
        let code = self.frame().code.clone();
        for clause in
            of_kind(&code.contract, ClauseKind::Ensures).filter(|own| own.mode == Mode::Admit)
        {
            let mut scope = self.post_scope(result);
            self.check(clause, Broken::Clause(clause.claim), &mut scope)?;
        }
        Ok(())
    }

    pub fn check_behaviors(&mut self) {
        let code = self.frame().code.clone();
        for clause in
            of_kind(&code.contract, ClauseKind::Behaviors).filter(|own| !own.terms.is_empty())
        {
            let names: BTreeSet<&str> =
                clause.terms.iter().filter_map(|term| term.as_name()).collect();
            let is_whole = names.len() == clause.terms.len();
            let mut active = names.into_iter().map(|name| self.is_active(name));
            let count = active.try_fold(0, |count, own| Ok(count + usize::from(own?)));
            let count = count.and_then(|count| is_whole.then_some(count).known());
            match &*clause.keyword {
                "complete" => {
                    self.judge(count.map(|n| n > 0), Broken::Complete, "no behavior applies".into())
                }
                _ => {
                    self.judge(count.map(|n| n < 2), Broken::Disjoint, "two behaviors apply".into())
                }
            }
        }
    }

    pub fn check_return(&mut self, result: &Value) -> Outcome<()> {
        let (code, base) = (self.frame().code.clone(), self.frame().base);
        (base..base + code.parameters)
            .for_each(|own| self.memory.block_mut(own).access = Access::Closed);
        self.meet_admitted_ensures(result)?;
        let mut scope = self.post_scope(result);
        for clause in of_kind(&code.contract, ClauseKind::Ensures) {
            self.check(clause, Broken::Clause(clause.claim), &mut scope)?;
        }
        let before = scope.state("Pre")?.known()?;
        scope.memory = Some(before.clone());
        self.check_frame(&code.contract, ClauseKind::Assigns, &before, &mut scope);
        Ok(())
    }

    /// The cells that the clauses of a kind allow to change, if any of them applies.
    pub fn allowed(
        &mut self,
        clauses: &[Annotation],
        kind: ClauseKind,
        scope: &mut Scope,
    ) -> Outcome<Option<BTreeSet<Cell>>> {
        let mut applying = Vec::new();
        for clause in of_kind(clauses, kind) {
            applying.extend(self.applies(clause)?.then_some(&clause.terms));
        }
        let locations = applying.iter().copied().flatten();
        (!applying.is_empty()).then(|| self.footprint(locations, scope)).transpose()
    }

    fn check_frame(
        &mut self,
        clauses: &[Annotation],
        kind: ClauseKind,
        before: &Rc<Memory>,
        scope: &mut Scope,
    ) {
        let broken =
            if kind == ClauseKind::Assigns { Broken::Assigns } else { Broken::LoopAssigns };
        match self.allowed(clauses, kind, scope) {
            Ok(None) => {}
            Ok(Some(allowed)) => {
                let mut changes = self.memory.changes_since(before).into_iter();
                if let Some(cell) = changes.find(|cell| !allowed.contains(cell)) {
                    let detail = format!("it changes {}", self.cell_name(cell));
                    self.record(broken, detail);
                }
            }
            Err(_) => self.findings.has_doubts = true,
        }
    }

    pub fn check_loop(&mut self, number: usize) -> Outcome<()> {
        let (code, rounds) = (self.frame().code.clone(), self.frame().loops[number].clone());
        let (clauses, mut scope) = (&code.loops[number], self.loop_scope(number));
        for clause in of_kind(clauses, ClauseKind::Invariant) {
            let (first, later) =
                (Broken::Established(clause.claim), Broken::Preserved(clause.claim));
            if self.findings.violations.iter().all(|known| known.broken != first) {
                self.check(clause, if rounds.count == 0 { first } else { later }, &mut scope)?;
            }
        }
        if !self.is_top() {
            return Ok(());
        }
        self.check_frame(clauses, ClauseKind::LoopAssigns, &rounds.entry, &mut scope);
        if let (Some(new), Some(old)) = (self.measure(number), rounds.variant) {
            let detail = format!("the variant goes from {old} to {new}");
            self.judge(Ok(0 <= old && new < old), Broken::Variant, detail);
        }
        Ok(())
    }

    /// Notes the present value of a loop's variant.
    pub fn measure(&mut self, number: usize) -> Option<i128> {
        let (code, mut scope) = (self.frame().code.clone(), self.loop_scope(number));
        let variant = of_kind(&code.loops[number], ClauseKind::Variant).next()?;
        let value = self.evaluate(&variant.terms[0], &mut scope).and_then(|own| own.integer()).ok();
        self.frame().loops[number].variant = value;
        value
    }
}
