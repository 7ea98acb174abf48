//! Which of Frama-C's goals a broken claim is, and how to say what happened.

use super::trial::{Broken, Fault, Violation};
use crate::program::{ClaimId, Program};
use crate::trust::{GoalResult, GoalTarget};

impl Broken {
    /// The goal states this claim, or a case of it.
    pub fn is_of(self, program: &Program, goal: &GoalResult) -> bool {
        let (target, words) = part(program, self);
        goal.target == target && words.iter().any(|word| goal.name.contains(word))
    }
}

/// The part that a claim belongs to, and words of which the name of its goal has one.
fn part(program: &Program, broken: Broken) -> (GoalTarget, &'static [&'static str]) {
    let owner = |claim: ClaimId| &program.functions[program.claims[claim].function];
    let clause =
        |claim: ClaimId| GoalTarget::Clause(claim.index() - owner(claim).claims.start.index());
    match broken {
        Broken::Clause(claim) => (clause(claim), &[""]),
        Broken::Established(claim) => (clause(claim), &["_established"]),
        Broken::Preserved(claim) => (clause(claim), &["_preserved"]),
        Broken::Requires(claim) => (GoalTarget::Call(owner(claim).symbol.as_str().into()), &[""]),
        Broken::Safety(Fault::Overflow) => (GoalTarget::Safety, &["signed_overflow"]),
        Broken::Safety(Fault::Division) => (GoalTarget::Safety, &["division_by_zero"]),
        Broken::Safety(Fault::Shift) => (GoalTarget::Safety, &["rte_shift"]),
        Broken::Safety(Fault::Access) => (GoalTarget::Safety, &["mem_access", "index_bound"]),
        Broken::Safety(Fault::Conversion) => (GoalTarget::Safety, &["float_to_int"]),
        Broken::LoopAssigns => (GoalTarget::Safety, &["loop_assigns"]),
        Broken::Assigns => (GoalTarget::Assigns, &[""]),
        Broken::Variant => (GoalTarget::Termination, &["loop_variant"]),
        Broken::Complete => (GoalTarget::Behaviors, &["_complete"]),
        Broken::Disjoint => (GoalTarget::Behaviors, &["_disjoint"]),
        Broken::Lemma => (GoalTarget::Lemma, &[""]),
    }
}

impl Violation {
    pub fn reason(&self) -> String {
        let Self { broken, detail, .. } = self;
        let what = match broken {
            Broken::Safety(Fault::Overflow) => format!("`{detail}` overflows"),
            Broken::Safety(Fault::Division) => format!("`{detail}` divides by zero"),
            Broken::Safety(Fault::Shift) => format!("`{detail}` is not a valid shift"),
            Broken::Safety(Fault::Access) => format!("`{detail}` is not valid memory"),
            Broken::Safety(Fault::Conversion) => format!("`{detail}` does not fit its type"),
            Broken::Established(_) => "it fails before the first round".into(),
            Broken::Preserved(_) => "it fails after a round".into(),
            _ if detail.is_empty() => return "it is false".into(),
            _ => detail.clone(),
        };
        format!("it is false: {what}")
    }
}
