//! The integer part of a function, as a list of instructions.

use std::collections::BTreeSet;

use super::expression::{Expression, Range};
use crate::program::ClaimId;
use crate::syntax::term::Term;

/// Every jump goes forward, but for [`Instruction::Repeat`].
pub enum Instruction {
    Assign(usize, Expression),
    /// The variable gets any value of its type.
    Choose(usize),
    Assume(Expression),
    /// With its clause, unless it guards against a run-time error.
    Assert(Expression, Option<ClaimId>),
    /// Jumps to the position if the condition is false.
    Unless(Expression, usize),
    /// Where the invariants of this loop hold.
    Head(usize),
    Repeat(usize),
}

pub struct Variable {
    /// Its name, or `\at` of another variable.
    pub term: Term,
    pub range: Range,
}

#[derive(Default)]
pub struct Cycle {
    /// The position of its [`Instruction::Head`].
    pub head: usize,
    /// The variables that its invariants can name, and that matter.
    pub visible: Vec<usize>,
    pub changed: BTreeSet<usize>,
    /// For each of those that is both, the variable that keeps its value at `LoopEntry`.
    pub entries: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Code {
    pub variables: Vec<Variable>,
    pub instructions: Vec<Instruction>,
    pub cycles: Vec<Cycle>,
    /// Something that the function does or claims is left out.
    pub is_partial: bool,
}

impl Code {
    pub fn variable(&self, term: &Term) -> Option<usize> {
        self.variables.iter().position(|own| own.term == *term)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let values = self.instructions.iter().filter_map(|own| match own {
            Instruction::Assign(_, value) => Some(value),
            _ => None,
        });
        self.conditions().chain(values)
    }

    /// What it tests, assumes and claims.
    pub fn conditions(&self) -> impl Iterator<Item = &Expression> {
        self.instructions.iter().filter_map(|own| match own {
            Instruction::Assume(test)
            | Instruction::Assert(test, Some(_))
            | Instruction::Unless(test, _) => Some(test),
            _ => None,
        })
    }

    pub fn constants(&self) -> BTreeSet<i128> {
        let parts = self.expressions().flat_map(Expression::parts);
        parts
            .filter_map(
                |part| if let Expression::Constant(value) = part { Some(*value) } else { None },
            )
            .collect()
    }

    /// The positions of its assertions, with their clauses.
    pub fn assertions(&self) -> impl Iterator<Item = (usize, Option<ClaimId>)> {
        self.instructions.iter().enumerate().filter_map(|(position, own)| match own {
            Instruction::Assert(_, claim) => Some((position, *claim)),
            _ => None,
        })
    }
}
