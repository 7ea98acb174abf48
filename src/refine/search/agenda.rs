//! The order in which sets of steps are tried.
//!
//! A trial that fails costs a time-out, however many steps it has. So only the likeliest
//! candidates are tried alone; the others go in batches, and a batch that fails is dropped whole.

use std::collections::VecDeque;

use crate::refine::Step;
use crate::refine::fit::Candidate;

/// How many candidates are tried alone.
const SINGLES: usize = 4;
const BATCH: usize = 4;
/// How many steps that hold, but were not enough, accompany each batch.
const COMPANIONS: usize = 3;
/// Of this many trials, one goes to the goals that a promising step left open.
const TURNS: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Attempt {
    /// Steps that are known to hold. They come first, so that the others can use them.
    pub companions: Vec<Step>,
    pub steps: Vec<Step>,
}

pub struct Agenda {
    ranked: VecDeque<Candidate>,
    /// What is left of batches that closed the goal.
    urgent: VecDeque<Attempt>,
    deeper: VecDeque<Attempt>,
    companions: Vec<Step>,
    /// The first candidates, which were tried before there were companions.
    singles: Vec<Step>,
    turn: usize,
}

impl Agenda {
    pub fn new(ranked: Vec<Candidate>) -> Self {
        let (urgent, deeper) = Default::default();
        Self {
            ranked: ranked.into(),
            urgent,
            deeper,
            companions: Vec::new(),
            singles: Vec::new(),
            turn: 0,
        }
    }

    pub fn retry(&mut self, attempt: Attempt) {
        self.urgent.push_back(attempt);
    }

    pub fn deepen(&mut self, attempt: Attempt) {
        self.deeper.push_back(attempt);
    }

    /// Notes a step whose own goals hold. It is tried next with the other likely ones.
    pub fn accompany(&mut self, step: Step) {
        if self.companions.len() < COMPANIONS {
            self.companions.push(step);
            let others = self.singles.iter().filter(|single| !self.companions.contains(single));
            let steps: Vec<Step> = others.cloned().collect();
            if self.companions.len() + steps.len() > 1 {
                self.deeper.push_front(Attempt { companions: self.companions.clone(), steps });
            }
        }
    }

    pub fn take(&mut self) -> Option<Attempt> {
        if let Some(attempt) = self.urgent.pop_front() {
            return Some(attempt);
        }
        if self.singles.len() < SINGLES
            && let Some(Candidate { step, .. }) = self.ranked.pop_front()
        {
            self.singles.push(step.clone());
            return Some(Attempt { steps: vec![step], ..Attempt::default() });
        }
        self.turn += 1;
        if self.ranked.is_empty() || (self.turn.is_multiple_of(TURNS) && !self.deeper.is_empty()) {
            return self.deeper.pop_front();
        }
        // The calls of one lemma share a node, so a batch has one of each to tell which failed.
        let mut batch: Vec<Candidate> = Vec::new();
        while batch.len() < BATCH {
            let is_new =
                |candidate: &Candidate| batch.iter().all(|taken| taken.lemma != candidate.lemma);
            let Some(next) = self.ranked.iter().position(is_new) else { break };
            batch.extend(self.ranked.remove(next));
        }
        let steps = batch.into_iter().map(|candidate| candidate.step).collect();
        Some(Attempt { companions: self.companions.clone(), steps })
    }
}
