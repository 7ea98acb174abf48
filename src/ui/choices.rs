//! What keys and menus choose among: the views, and the ways to split a goal.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Tree,
    Diagram,
    Audit,
    Steps,
    Time,
    Run,
    Detail,
    Source,
    Help,
}

pub const TABS: [(View, &str); 6] = [
    (View::Tree, "Tree"),
    (View::Diagram, "Diagram"),
    (View::Audit, "Assumptions"),
    (View::Steps, "Steps"),
    (View::Time, "Time"),
    (View::Run, "Run"),
];

/// An entry of the split menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Use,
    Apply,
    Lemma,
    Assert,
    Parts,
    Unfold,
    Middle,
    Cases,
    Invariant,
    LoopAssigns,
    Variant,
    Induction,
    Witness,
    Instantiate,
    Assume,
    Auto,
}
