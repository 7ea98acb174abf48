//! Looks for invariants on the integer variables of a function, without Frama-C.

use std::collections::BTreeSet;
use std::time::Instant;

use super::needed::{Aim, Chosen, Judge, needed};
use crate::error::Result;
use crate::refine::propose::scalar::{Code, Expression, Fact, Operator, Runner, Sieve};
use crate::refine::propose::{
    Annotation, Breadth, Fitted, Horn, Loops, Polynomial, Proposer, Variants, Weakened,
};

/// How many invariants of each loop are passed on for the sake of goals that are not on integers.
const MAX_SPARE: usize = 14;

/// A proposer's turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Fitted(Fitted),
    Polynomial,
    Horn,
}

impl Stage {
    pub const FIRST: Self = Self::Fitted(Fitted::Whole);

    /// The others, in order. Linear code mostly has plainer invariants than polynomials.
    pub fn later(code: &Code) -> Vec<Self> {
        let mut stages =
            vec![Self::Fitted(Fitted::ByCases), Self::Horn, Self::Fitted(Fitted::Sums)];
        let is_linear = code.expressions().all(Expression::is_linear);
        stages.insert(if is_linear { 2 } else { 0 }, Self::Polynomial);
        stages
    }

    /// The share of the time left that it may take to propose, and again to sift.
    fn share(self) -> f32 {
        match self {
            Self::Polynomial => 0.1,
            Self::Fitted(Fitted::Whole | Fitted::ByCases) => 0.2,
            Self::Fitted(Fitted::Sums) | Self::Horn => 0.3,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fitted(Fitted::Whole) => "fitting runs",
            Self::Fitted(Fitted::ByCases) => "fitting runs, case by case",
            Self::Fitted(Fitted::Sums) => "fitting runs with longer sums",
            Self::Polynomial => "fitting polynomials to runs",
            Self::Horn => "solving Horn clauses",
        }
    }
}

pub struct Integers<'a> {
    scene: Loops<'a>,
    sieve: Sieve,
    /// The invariants found so far, simplest first.
    known: Vec<Fact>,
    /// The positions of the assertions that they prove, and of those that they do not.
    proved: Vec<usize>,
    pub open: BTreeSet<usize>,
    /// Those that a run breaks.
    pub broken: BTreeSet<usize>,
}

/// What the sieve is asked while the invariants are cut down.
struct Needs<'a> {
    sieve: &'a mut Sieve,
    known: &'a [Fact],
    /// The goals are these assertions, and then these variants.
    assertions: &'a [usize],
    variants: &'a [Fact],
}

impl<'a> Integers<'a> {
    /// Aims at these assertions, but for those that a run breaks.
    pub fn new(scene: Loops<'a>, aims: BTreeSet<usize>) -> Result<Self> {
        let mut runner = Runner::new(scene.code);
        runner.explore(&mut |_, _| {});
        let (broken, open) = aims.into_iter().partition(|own| runner.broken.contains(own));
        Ok(Self {
            sieve: Sieve::new(&scene)?,
            scene,
            known: Vec::new(),
            proved: Vec::new(),
            open,
            broken,
        })
    }

    pub fn advance(&mut self, stage: Stage) -> Result<()> {
        let (code, now) = (self.scene.code, Instant::now());
        let time = self.scene.deadline.saturating_duration_since(now).mul_f32(stage.share());
        let known: Vec<Annotation> = self.known.iter().map(|fact| code.invariant(fact)).collect();
        let scene = Loops { known: &known, deadline: now + time, ..self.scene };
        let mut offers = match stage {
            Stage::Fitted(fitted) => fitted.propose(&scene)?,
            Stage::Polynomial => Polynomial.propose(&scene)?,
            Stage::Horn => Horn(self.open.clone()).propose(&scene)?,
        };
        if offers.is_empty() && stage != Stage::FIRST {
            return Ok(());
        }
        offers.extend(Weakened(Breadth::Likely).propose(&scene)?);
        let mut facts: BTreeSet<Fact> = offers.iter().filter_map(|own| code.fact(own)).collect();
        for fact in &self.known {
            facts.remove(fact);
        }
        self.sieve.solver.deadline = self.scene.deadline.min(Instant::now() + time);
        let new = self.sieve.inductive(&self.known, Vec::from_iter(facts))?;
        self.sieve.solver.deadline = self.scene.deadline;
        let before = (self.known.len(), self.proved.len());
        self.known.extend(new);
        self.prove()?;
        // Polynomials slow every later question.
        if stage == Stage::Polynomial && self.proved.len() == before.1 && !code.is_partial {
            self.known.truncate(before.0);
        }
        let constants = code.constants();
        self.known.sort_by_cached_key(|(_, own)| cost(own, &constants));
        Ok(())
    }

    fn prove(&mut self) -> Result<()> {
        let known: Vec<&Fact> = self.known.iter().collect();
        for position in self.open.clone() {
            if self.sieve.proves(&known, position)? {
                self.open.remove(&position);
                self.proved.push(position);
            }
        }
        Ok(())
    }

    /// For each loop that has none, the first that is seen to fall, or else the likeliest.
    pub fn variants(&mut self) -> Result<Vec<Annotation>> {
        let (mut variants, offers) = (Vec::new(), Variants.propose(&self.scene)?);
        for offers in offers.chunk_by(|one, other| one.at == other.at) {
            let mut best = &offers[0];
            for offer in offers {
                if self.falls(offer)?.is_some() {
                    best = offer;
                    break;
                }
            }
            variants.push(best.clone());
        }
        Ok(variants)
    }

    fn falls(&mut self, variant: &Annotation) -> Result<Option<Fact>> {
        let Some(fact) = self.scene.code.fact(variant) else { return Ok(None) };
        Ok(self.sieve.falls(&Vec::from_iter(&self.known), &fact)?.then_some(fact))
    }

    /// The invariants that the proved assertions and these variants need.
    pub fn needed(&mut self, variants: &[Annotation]) -> Result<Vec<Annotation>> {
        let mut falling = Vec::new();
        for variant in variants {
            falling.extend(self.falls(variant)?);
        }
        let goals = Vec::from_iter(0..self.proved.len() + falling.len());
        let Self { sieve, known, proved, scene, .. } = self;
        let mut needs = Needs { sieve, known, assertions: proved, variants: &falling };
        let chosen = needed(&mut needs, &goals, &Vec::from_iter(0..known.len()))?;
        Ok(chosen.into_iter().flatten().map(|own| scene.code.invariant(&known[own])).collect())
    }

    /// The simplest invariants of each loop, of which none follows from those before.
    pub fn spare(&mut self) -> Result<Vec<Annotation>> {
        let mut spare: Vec<&Fact> = Vec::new();
        for fact in &self.known {
            let has_room = spare.iter().filter(|own| own.0 == fact.0).count() < MAX_SPARE;
            if has_room && !self.sieve.implies(&spare, fact)? {
                spare.push(fact);
            }
        }
        Ok(spare.into_iter().map(|fact| self.scene.code.invariant(fact)).collect())
    }
}

/// Equations and short conditions are preferred, and those whose constants the code has too.
fn cost(condition: &Expression, constants: &BTreeSet<i128>) -> usize {
    let each = condition.parts().into_iter().map(|part| match part {
        Expression::Constant(0) => 1,
        Expression::Constant(value) if constants.contains(value) || value.abs() == 1 => 2,
        Expression::Constant(_) => 5,
        _ => 2,
    });
    let is_equation = matches!(condition, Expression::Binary(Operator::Equal, _));
    each.sum::<usize>() - 2 * usize::from(is_equation)
}

impl Judge for Needs<'_> {
    fn proves(&mut self, aim: Aim, assumed: &Chosen) -> Result<bool> {
        let assumed: Vec<&Fact> = assumed.iter().map(|&own| &self.known[own]).collect();
        match aim {
            Aim::Candidate(own) => self.sieve.keeps(&assumed, &self.known[own]),
            Aim::Goal(goal) => match self.assertions.get(goal) {
                Some(&position) => self.sieve.proves(&assumed, position),
                None => self.sieve.falls(&assumed, &self.variants[goal - self.assertions.len()]),
            },
        }
    }

    fn is_late(&self) -> bool {
        self.sieve.solver.is_late()
    }
}
