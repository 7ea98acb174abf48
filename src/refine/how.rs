//! What a user can ask of a goal, and what the library offers for it.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum How {
    /// A library lemma, by name.
    Use(String),
    /// `lemma(args)`
    Apply(String),
    /// `name: P`, or `P` alone for a child named after the goal.
    Lemma(String),
    Assert(String),
    /// The reason.
    Assume(String),
    /// A conjunction into its parts.
    Parts,
    /// A predicate into its definition.
    Unfold,
    /// `a <= c` through this middle term.
    Middle(String),
    /// A case distinction on this condition.
    Cases(String),
    /// A loop invariant: `name: P`, or `P` alone.
    Invariant(String),
    /// The locations that a loop may write.
    LoopAssigns(String),
    /// A loop's variant.
    Variant(String),
    /// Induction on this variable, or on a measure such as `n - m`.
    Induction(String),
    /// The values for an `\exists`.
    Witness(String),
    /// `name(values)`, of a quantified lemma or labelled clause.
    Instantiate(String),
    Auto,
}

impl How {
    /// It annotates a loop.
    pub fn is_on_loop(&self) -> bool {
        matches!(self, Self::Invariant(_) | Self::LoopAssigns(_) | Self::Variant(_))
    }
}

/// A lemma as the picker shows it for one goal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Offer {
    pub name: String,
    pub theory: String,
    pub description: String,
    pub statement: String,
    /// The axioms that using it would bring.
    pub axioms: Vec<String>,
    /// How well it fits the goal, from 0 to 1.
    pub fit: f32,
    /// It can be given to [`How::Use`]; otherwise only to [`How::Apply`].
    pub usable: bool,
    pub parameters: Vec<Slot>,
}

/// A parameter of a lemma, and the terms in scope that fit it, best first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    pub name: String,
    pub sort: String,
    pub candidates: Vec<String>,
}

/// A recorded step, for display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StepView {
    pub goal: String,
    /// One line, such as `apply product_monotone(a, p, q)`.
    pub summary: String,
    /// Its goal has gone; the step is kept and not applied.
    pub orphaned: bool,
    /// The id of the lemma that it states, if it states one.
    pub lemma: Option<String>,
}
