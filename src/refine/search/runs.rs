//! Drops the candidates that a run of the function shows false, which spares Z3 most of its work.

use std::time::{Duration, Instant};

use crate::interpret::{End, Interpreter, LoopHead, Machine, Trial, Unknowns};
use crate::program::EntryId;
use crate::refine::propose::{Annotation, Loops};

const RUNS: u64 = 60;
const FUEL: u64 = 5000;
/// Later rounds seldom show anything new.
const ROUNDS: usize = 6;
const PATIENCE: Duration = Duration::from_secs(3);

pub fn drop_refuted(scene: &Loops, entry: EntryId, candidates: &mut Vec<Annotation>) {
    let (entries, end) =
        (&scene.trial.model.entries, scene.deadline.min(Instant::now() + PATIENCE));
    let machine = Machine::new(scene.trial.settings(), entries, entry);
    let interpreter = Interpreter::new(&entries.program, entries.list[entry].subject, machine);
    let Some(mut interpreter) = interpreter else { return };
    for seed in (0..RUNS).take_while(|_| Instant::now() < end) {
        let mut standing = candidates.clone();
        let trial = Trial { seed, unknowns: Unknowns::Guess, fuel: FUEL, ..Trial::default() };
        let run = interpreter.run_watching(&trial, &mut |head: &mut LoopHead| {
            if head.round <= ROUNDS {
                standing.retain(|own| {
                    own.at + 1 != head.number || head.holds(&own.term) != Some(false)
                });
            }
        });
        if run.is_accepted && run.end != End::Rejected {
            *candidates = standing;
        }
    }
}
