//! Decides what a set of invariants on integers proves, with one Z3 and no quantifier.

use std::fmt::Write;

use super::code::Code;
use super::encode::{Encoding, PRELUDE, Point};
use super::expression::Expression;
use crate::error::Result;
use crate::prover::{Satisfied, Solver};
use crate::refine::propose::{Annotation, Loops};

const STEPS: u64 = 2_000_000;

/// An invariant or a variant, with the number of its loop.
pub type Fact = (usize, Expression);

pub struct Sieve {
    pub encoding: Encoding,
    pub solver: Solver,
}

impl Code {
    pub fn fact(&self, annotation: &Annotation) -> Option<Fact> {
        Some((annotation.at, self.compile(&annotation.term, Some(annotation.at))?))
    }

    pub fn invariant(&self, (at, condition): &Fact) -> Annotation {
        Annotation { at: *at, term: self.predicate(condition) }
    }
}

fn all<'f>(facts: impl IntoIterator<Item = &'f Fact>, cycle: usize, state: &[String]) -> String {
    let own = facts.into_iter().filter(|fact| fact.0 == cycle);
    own.fold("(and true".to_string(), |text, fact| text + " " + &fact.1.formula(state)) + ")"
}

impl Sieve {
    pub fn new(Loops { trial, code, deadline, .. }: &Loops) -> Result<Self> {
        let encoding = Encoding::whole(code);
        let mut context = format!("(declare-fun spill (Int) Int)\n{PRELUDE}");
        for cycle in 0..code.cycles.len() {
            let _ = writeln!(context, "(declare-const invariant{cycle} Bool)");
        }
        for name in &encoding.unknowns {
            let _ = writeln!(context, "(declare-const {name} Int)");
        }
        // Z3 takes long to expand definitions that share much.
        for (name, sort, term) in &encoding.definitions {
            let _ = writeln!(context, "(declare-const {name} {sort})(assert (= {name} {term}))");
        }
        Ok(Self { encoding, solver: trial.solver(context, *deadline)? })
    }

    /// The points at which invariants have to hold, with their loops.
    pub fn arrivals(&self) -> Vec<(Point, usize)> {
        let points = self.encoding.points.iter().filter_map(|&(point, _)| match point {
            Point::Entry(cycle) | Point::Back(cycle) => Some((point, cycle)),
            _ => None,
        });
        points.collect()
    }

    /// A state at the point in which the formula holds, if the invariants do.
    fn find(
        &mut self,
        assumed: &[&Fact],
        point: Point,
        formula: &str,
        values: &[String],
    ) -> Result<Satisfied> {
        let mut script = String::new();
        for (own, state) in &self.encoding.points {
            if *own == point {
                let _ = write!(script, "(assert {})(assert {formula})", state.reached);
                return self.solver.check(&script, STEPS, values);
            } else if let Point::Head(cycle) = own {
                let holds = all(assumed.iter().copied(), *cycle, &state.values);
                let _ = writeln!(script, "(assert (=> invariant{cycle} {holds}))");
            }
        }
        Ok(Satisfied::No)
    }

    fn values(&self, point: Point) -> Vec<String> {
        self.encoding.state(point).map(|state| state.values.clone()).unwrap_or_default()
    }

    /// A state that arrives at a loop and breaks one of the facts.
    pub fn breach(
        &mut self,
        assumed: &[&Fact],
        (point, cycle): (Point, usize),
        facts: &[&Fact],
    ) -> Result<Satisfied> {
        let values = self.values(point);
        let broken = format!("(not {})", all(facts.iter().copied(), cycle, &values));
        self.find(assumed, point, &broken, &values)
    }

    /// The assertion at this position holds.
    pub fn proves(&mut self, assumed: &[&Fact], position: usize) -> Result<bool> {
        Ok(self.find(assumed, Point::Failure(position), "true", &[])? == Satisfied::No)
    }

    /// The fact holds on entry, and after each round.
    pub fn keeps(&mut self, assumed: &[&Fact], fact: &Fact) -> Result<bool> {
        for arrival in self.arrivals().into_iter().filter(|own| own.1 == fact.0) {
            if self.breach(assumed, arrival, &[fact])? != Satisfied::No {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Each round makes the variant smaller, from a value that is not negative.
    pub fn falls(&mut self, assumed: &[&Fact], (cycle, variant): &Fact) -> Result<bool> {
        let (before, after) = (self.values(Point::Head(*cycle)), self.values(Point::Back(*cycle)));
        if after.is_empty() {
            return Ok(true);
        }
        let (before, after) = (variant.integer(&before), variant.integer(&after));
        let fails = format!("(or (< {before} 0) (>= {after} {before}))");
        Ok(self.find(assumed, Point::Back(*cycle), &fails, &[])? == Satisfied::No)
    }

    /// At the head of its loop, the fact follows from the others and from the code before.
    pub fn implies(&mut self, assumed: &[&Fact], fact: &Fact) -> Result<bool> {
        let values = self.values(Point::Head(fact.0));
        if values.is_empty() {
            return Ok(true);
        }
        let holds = all(assumed.iter().copied(), fact.0, &values);
        let differs = format!("(and {holds} (not {}))", fact.1.formula(&values));
        Ok(self.find(assumed, Point::Head(fact.0), &differs, &[])? == Satisfied::No)
    }

    /// Houdini: the candidates that are invariants together with the known ones. Each
    /// counterexample takes away all that it breaks. There are none if time runs out.
    pub fn inductive(&mut self, known: &[Fact], mut candidates: Vec<Fact>) -> Result<Vec<Fact>> {
        loop {
            let before = candidates.len();
            for arrival in self.arrivals() {
                while self.weed(known, &mut candidates, arrival)? {}
            }
            if self.solver.is_late() {
                return Ok(Vec::new());
            } else if candidates.len() == before {
                return Ok(candidates);
            }
        }
    }

    /// Takes away some candidates that fail at a point, if there are any.
    fn weed(
        &mut self,
        known: &[Fact],
        candidates: &mut Vec<Fact>,
        arrival: (Point, usize),
    ) -> Result<bool> {
        let (before, standing) = (candidates.len(), candidates.clone());
        let assumed: Vec<&Fact> = known.iter().chain(&standing).collect();
        match self.breach(&assumed, arrival, &assumed[known.len()..])? {
            Satisfied::No => return Ok(false),
            Satisfied::Yes(state) => {
                candidates.retain(|(at, own)| {
                    *at != arrival.1 || own.value(&state).is_some_and(|value| value != 0)
                });
            }
            Satisfied::Unknown => {}
        }
        if candidates.len() == before {
            candidates.clear();
            for fact in &standing {
                if fact.0 != arrival.1 || self.breach(&assumed, arrival, &[fact])? == Satisfied::No
                {
                    candidates.push(fact.clone());
                }
            }
        }
        Ok(candidates.len() < before)
    }
}
