//! All the lemmas that a goal may use, ranked: for the picker, and for the search.

use std::collections::HashSet;

use super::{Context, Instance};
use crate::refine::goal::Goal;
use crate::refine::library::describe;
use crate::refine::program::{Entry, Kind, Program, Rule};
use crate::refine::{How, Offer, Refiner, Step};

/// How many choices of arguments are tried for one lemma.
const PER_LEMMA: usize = 12;
/// How many terms the picker lists for a parameter.
const PER_SLOT: usize = 12;
/// Below this score a candidate is not worth a prover's time.
const LEAST_SCORE: f32 = -6.0;
/// Where a split by structure ranks among the lemmas.
const STRUCTURE_SCORE: f32 = 7.0;
/// What a lemma of the target gains: it is proved already, and was written for it.
const OWN: f32 = 3.5;
/// What each further choice of arguments for one lemma loses, so that other lemmas get their turn.
const REPEAT: f32 = 0.4;

/// A score as a number from 0 to 1.
fn fit(score: f32) -> f32 {
    1.0 / (1.0 + ((STRUCTURE_SCORE - score) / 3.0).exp())
}

/// The target's lemmas that would make no cycle, then the library's that fit its types.
fn usable<'a>(refiner: &'a Refiner, goal: &Goal) -> Vec<(&'a Program, &'a Entry, Rule)> {
    let (program, library, owner) = (&*refiner.program, &refiner.library.program, goal.owner);
    let in_scope = |entry: &&Entry| {
        !std::ptr::eq(*entry, owner)
            && (program.sees(owner, entry)
                || (owner.is_function() && matches!(entry.kind, Kind::Lemma | Kind::Axiom)))
    };
    let own = refiner.own_lemmas().filter(in_scope).map(|entry| (program, entry));
    let hidden: HashSet<&String> = refiner.own_lemmas().map(|entry| &entry.name).collect();
    let fits = |entry: &&Entry| {
        !hidden.contains(&entry.name) && !entry.is_solvers() && program.has_types_of(entry, library)
    };
    let others = refiner.library.lemmas().into_iter().filter(fits).map(|entry| (library, entry));
    let callable =
        own.chain(others).filter(|(_, entry)| owner.is_function() || entry.kind != Kind::Ghost);
    callable.filter_map(|(program, entry)| Some((program, entry, entry.rule()?))).collect()
}

pub fn offers(refiner: &Refiner, goal: &Goal) -> Vec<Offer> {
    let context = Context::new(goal, &refiner.library.program);
    let offer = |(program, lemma, rule): (&Program, &Entry, Rule)| {
        let instances = context.instances(lemma, &rule);
        let mut offer = Offer {
            fit: instances.first().map_or(0.0, |best| {
                fit(best.score + OWN * f32::from(std::ptr::eq(program, goal.program)))
            }),
            ..describe(program, lemma)
        };
        for (at, (slot, parameter)) in offer.parameters.iter_mut().zip(&rule.parameters).enumerate()
        {
            let matched = instances
                .iter()
                .take(PER_LEMMA)
                .filter_map(|instance| instance.arguments.get(at).cloned());
            let mut seen = HashSet::new();
            let all = matched.chain(context.fillers(parameter)).map(|term| term.to_string());
            slot.candidates = all.filter(|term| seen.insert(term.clone())).take(PER_SLOT).collect();
        }
        offer
    };
    let mut offers: Vec<Offer> = usable(refiner, goal).into_iter().map(offer).collect();
    offers.sort_by(|a, b| b.fit.total_cmp(&a.fit));
    offers
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub lemma: String,
    pub step: Step,
}

/// Steps to try on a goal, most likely first.
pub fn candidates(refiner: &Refiner, goal: &Goal) -> Vec<Candidate> {
    let context = Context::new(goal, &refiner.library.program);
    let mut found: Vec<(f32, String, Step)> = Vec::new();
    for (program, lemma, rule) in usable(refiner, goal) {
        let is_own = std::ptr::eq(program, goal.program);
        // A search never brings an assumption that the user has not chosen.
        if !is_own && !describe(program, lemma).axioms.is_empty() {
            continue;
        }
        let trust = OWN * f32::from(is_own);
        let instances: Vec<Instance> = context.instances(lemma, &rule);
        for (rank, instance) in instances.iter().take(PER_LEMMA).enumerate() {
            found.push((
                trust + instance.score - REPEAT * rank as f32,
                lemma.name.clone(),
                instance.step(goal),
            ));
        }
        if let Some(best) =
            instances.first().filter(|_| !rule.is_call && (!is_own || lemma.kind == Kind::Ghost))
        {
            // A prover finds the arguments itself more easily in a lemma than in a function.
            let score = trust + best.score + if goal.closed().is_some() { REPEAT } else { -REPEAT };
            found.push((
                score,
                lemma.name.clone(),
                Step::new(&goal.id, How::Use(lemma.name.clone())),
            ));
        }
    }
    for how in [How::Parts, How::Unfold] {
        found.push((STRUCTURE_SCORE, String::new(), Step::new(&goal.id, how)));
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found
        .into_iter()
        .filter(|(score, ..)| *score > LEAST_SCORE)
        .map(|(_, lemma, step)| Candidate { lemma, step })
        .collect()
}
