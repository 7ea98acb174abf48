//! Tries steps on one goal, each by a quick proof: those that are proposed, then the library's.

use std::time::Instant;

use crossbeam_channel::unbounded;

use super::agenda::{Agenda, Attempt};
use super::{Course, Search, TICK};
use crate::error::{Error, Result};
use crate::refine::goal::Goal;
use crate::refine::trial::{holds, is_sound, quick};
use crate::refine::{Refined, Step, fit};
use crate::tools::Cancel;
use crate::trust::Tree;

/// The longest chain of steps in which each closes what the one before left open.
const MAX_CHAIN: usize = 3;
/// How many candidates are tried for what a step left open.
const HELPERS: usize = 2;

enum Verdict {
    Closed(Vec<Step>),
    /// The goal holds, but these steps add goals that do not. Each comes with the first such goal.
    Partly(Vec<(Step, String)>),
    /// The goal stays red, and the steps are known to hold.
    Harmless,
    Useless,
}

impl Search<'_> {
    /// Runs trials in parallel until one closes the goal.
    pub(super) fn close(
        &self,
        course: &mut Course,
        known: &Tree,
        goal: &str,
        proposed: Vec<Step>,
    ) -> Result<Option<Vec<Step>>> {
        let (refined, trials) = (&course.refined, &mut course.found.trials);
        let (deadline, last_trial) = (course.deadline, course.last_trial);
        let mut ranked = candidates(refined, goal);
        // A lemma that is red itself cannot make the goal green yet, so it comes last.
        ranked.sort_by_key(|candidate| !is_sound(known, &candidate.lemma));
        let proposed =
            proposed.into_iter().map(|step| fit::Candidate { lemma: step.summary(), step });
        let mut agenda = Agenda::new(proposed.chain(ranked).collect());
        let (sender, verdicts) = unbounded();
        let stop = Cancel::default();
        let mut running = 0;
        std::thread::scope(|scope| {
            let outcome = loop {
                while running < self.jobs
                    && *trials < last_trial
                    && let Some(attempt) = agenda.take()
                {
                    (running, *trials) = (running + 1, *trials + 1);
                    let first = attempt.steps.first().map(Step::summary).unwrap_or_default();
                    (self.progress)(format!("auto: trial {trials} for {goal}: {first}"));
                    let (sender, stop) = (sender.clone(), &stop);
                    scope.spawn(move || {
                        sender.send((judge(refined, goal, &attempt, stop), attempt))
                    });
                }
                if self.cancel.is_cancelled() {
                    break Err(Error::Cancelled);
                } else if running == 0 || Instant::now() > deadline {
                    break Ok(None);
                }
                let Ok((verdict, attempt)) = verdicts.recv_timeout(TICK) else { continue };
                running -= 1;
                match verdict {
                    Ok(Verdict::Closed(steps)) => break Ok(Some(steps)),
                    Ok(verdict) => follow_up(&mut agenda, refined, attempt, verdict),
                    Err(error) => break Err(error),
                }
            };
            stop.cancel();
            outcome
        })
    }

    /// Leaves out each step that the goal can do without.
    pub(super) fn minimise(
        &self,
        refined: &Refined,
        goal: &str,
        mut steps: Vec<Step>,
    ) -> Result<Vec<Step>> {
        for at in (0..steps.len()).rev() {
            if steps.len() > 1 {
                (self.progress)(format!(
                    "auto: {goal} is closed; trying without {}",
                    steps[at].summary()
                ));
                let mut fewer = steps.clone();
                fewer.remove(at);
                let attempt = Attempt { steps: fewer, ..Attempt::default() };
                if let Verdict::Closed(_) = judge(refined, goal, &attempt, self.cancel)? {
                    steps = attempt.steps;
                }
            }
        }
        Ok(steps)
    }
}

fn candidates(refined: &Refined, goal: &str) -> Vec<fit::Candidate> {
    let Ok(goal) = Goal::find(&refined.refiner.program, goal) else { return Vec::new() };
    let mut candidates = fit::candidates(&refined.refiner, &goal);
    candidates
        .retain(|candidate| refined.steps.iter().all(|known| !known.step.repeats(&candidate.step)));
    candidates
}

fn judge(refined: &Refined, goal: &str, attempt: &Attempt, cancel: &Cancel) -> Result<Verdict> {
    let mut tried = refined.clone();
    let mut applied: Vec<(Step, Vec<String>)> = Vec::new();
    for step in attempt.companions.iter().chain(&attempt.steps) {
        if let Ok(recorded) = tried.push(step) {
            applied.push((step.clone(), recorded.added.clone()));
        }
    }
    if applied.is_empty() {
        return Ok(Verdict::Useless);
    }
    let added: Vec<String> = applied.iter().flat_map(|(_, added)| added.clone()).collect();
    let prove = |only: &[String]| quick(&tried, [only, &[goal.into()]].concat(), 1, cancel);
    // Most of what a batch adds would only time out, so that waits until the goal is closed.
    let is_batch = attempt.steps.len() > 1;
    let mut tree = match prove(if is_batch { &[] } else { &added }) {
        // Frama-C rejects one of them, and the last is as likely as any.
        Err(error) if error.is_input() => {
            return Ok(Verdict::Partly(
                applied.pop().map(|(step, _)| (step, String::new())).into_iter().collect(),
            ));
        }
        other => other?,
    };
    if is_batch {
        if !holds(&tree, goal) {
            return Ok(Verdict::Useless);
        }
        tree = prove(&added)?;
    }
    let open = |(step, added): &(Step, Vec<String>)| {
        Some((step.clone(), added.iter().find(|id| !is_sound(&tree, id))?.clone()))
    };
    let failing: Vec<(Step, String)> = applied.iter().filter_map(open).collect();
    Ok(match (holds(&tree, goal), failing.is_empty()) {
        (true, true) => Verdict::Closed(applied.into_iter().map(|(step, _)| step).collect()),
        (true, false) => Verdict::Partly(failing),
        (false, true) => Verdict::Harmless,
        (false, false) => Verdict::Useless,
    })
}

fn follow_up(agenda: &mut Agenda, refined: &Refined, attempt: Attempt, verdict: Verdict) {
    let failing = match verdict {
        Verdict::Partly(failing) => failing,
        Verdict::Harmless if attempt.steps.len() == 1 => {
            return agenda.accompany(attempt.steps[0].clone());
        }
        _ => return,
    };
    let is_chain = attempt.steps.len() == 1
        || attempt.steps.iter().any(|step| step.goal != attempt.steps[0].goal);
    if !is_chain {
        let mut rest = attempt.clone();
        rest.steps.retain(|step| failing.iter().all(|(failed, _)| failed != step));
        if !rest.steps.is_empty() && rest.steps.len() < attempt.steps.len() {
            agenda.retry(rest);
        }
    } else if let Some((_, open)) = failing.first().filter(|_| attempt.steps.len() < MAX_CHAIN) {
        let mut tried = refined.clone();
        attempt.companions.iter().chain(&attempt.steps).for_each(|step| drop(tried.push(step)));
        for helper in candidates(&tried, open).into_iter().take(HELPERS) {
            let steps = attempt.steps.iter().cloned().chain([helper.step]).collect();
            agenda.deepen(Attempt { steps, ..attempt.clone() });
        }
    }
}
