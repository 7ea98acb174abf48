//! What a run is asked to do, and what it finds.

use std::collections::BTreeSet;

use num_rational::BigRational;

use crate::program::{ClaimId, Entries, EntryId, FunctionId};
use crate::project::Settings;

/// What the settings of a target say about the meaning of its code.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// The width of `long`. Nothing is run for a machine that is not known.
    pub(super) long_bits: Option<u32>,
    pub(super) rounding: Rounding,
    pub(super) globals: Globals,
    /// Two pointers of the input may lead to one object.
    pub(super) may_alias: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rounding {
    Nearest,
    /// WP's model `real`.
    Never,
    /// The function and its callees are proved in different models.
    Mixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Globals {
    Arbitrary,
    /// The program starts here.
    Initial,
}

impl Machine {
    pub fn new(settings: &Settings, entries: &Entries, entry: EntryId) -> Self {
        let (program, profile) = (&entries.program, &entries.list[entry].profile);
        let options = settings.reading_arguments();
        let machdep = options.iter().rev().find_map(|option| option.strip_prefix("-machdep="));
        let long_bits = match machdep {
            None | Some("x86_64" | "gcc_x86_64") => Some(64),
            Some("x86_32" | "gcc_x86_32") => Some(32),
            Some(_) => None,
        };
        let function = entries.function(entry);
        let is_real = profile.has_model("real");
        let is_mixed = (function.iter().flat_map(|&function| program.callees(function)))
            .filter_map(|callee| entries.of_function[callee])
            .map(|callee| &entries.list[callee])
            .any(|callee| callee.has_floats && callee.profile.has_model("real") != is_real);
        let is_start = function
            .is_some_and(|f| program.functions[f].name == settings.entry_point())
            && !options.iter().any(|option| option == "-lib-entry");
        Self {
            long_bits: long_bits
                .filter(|_| !options.iter().any(|own| own.starts_with("-absolute"))),
            rounding: match (is_mixed, is_real) {
                (true, _) => Rounding::Mixed,
                (_, true) => Rounding::Never,
                _ => Rounding::Nearest,
            },
            globals: if is_start { Globals::Initial } else { Globals::Arbitrary },
            may_alias: !profile.has_model("ref") && !profile.has_model("caveat"),
        }
    }
}

/// What becomes of a call of a function with no body, and of a local that is read before it is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unknowns {
    #[default]
    Stop,
    /// Any value that the contract allows. Such a run proves nothing false.
    Guess,
}

/// A place where the run knows only what a proof does. Such a run proves nothing false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forget {
    /// The loop with this number, from 1, goes on from another state that its invariants allow.
    Loop(usize),
    /// This callee returns something else that its contract allows.
    Call(FunctionId),
}

#[derive(Clone, Debug)]
pub struct Trial {
    /// Small seeds give small inputs.
    pub seed: u64,
    /// Values that some of the parameters must have.
    pub given: Vec<(String, BigRational)>,
    pub unknowns: Unknowns,
    pub forget: Option<Forget>,
    /// The most steps that it may take.
    pub fuel: u64,
}

impl Default for Trial {
    fn default() -> Self {
        Self { seed: 0, given: Vec::new(), unknowns: Unknowns::Stop, forget: None, fuel: 100_000 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Returned,
    /// The input does not meet the contract, or the run does not meet an assumption.
    Rejected,
    /// A run-time error, or a call that breaks its callee's precondition.
    Failed,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    Division,
    Shift,
    Access,
    Conversion,
}

/// A claim of the function that is run, or the lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Broken {
    /// A postcondition or an assertion.
    Clause(ClaimId),
    /// An invariant, when its loop starts.
    Established(ClaimId),
    /// An invariant, after a round.
    Preserved(ClaimId),
    /// A precondition of a callee.
    Requires(ClaimId),
    Safety(Fault),
    Assigns,
    LoopAssigns,
    Variant,
    Complete,
    Disjoint,
    Lemma,
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub broken: Broken,
    /// The token of the statement, for what breaks in the body.
    pub at: Option<usize>,
    /// What happened, as the end of a sentence; may be empty.
    pub detail: String,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub end: End,
    pub violations: Vec<Violation>,
    /// The variables and their values at the start, if there are violations.
    pub input: Vec<(String, String)>,
    /// What [`Trial::forget`] changed, if it found something.
    pub forgotten: Vec<(String, String)>,
    /// The first token of each `if` that the function met, and whether its condition held.
    pub branches: BTreeSet<(usize, bool)>,
    /// The input was shown to meet the contract.
    pub is_accepted: bool,
    /// Some claim could not be evaluated.
    pub has_doubts: bool,
    pub steps: u64,
}
