//! Cuts a set of invariants down to those that some goals need.

use std::collections::BTreeSet;

use crate::error::Result;

/// Candidates, by their positions.
pub type Chosen = BTreeSet<usize>;

#[derive(Clone, Copy)]
pub enum Aim {
    Goal(usize),
    /// This candidate is an invariant.
    Candidate(usize),
}

pub trait Judge {
    fn proves(&mut self, aim: Aim, assumed: &Chosen) -> Result<bool>;
    /// It has no time left to answer in.
    fn is_late(&self) -> bool;
}

/// A part of the pool that proves the goals and itself, as the whole pool does. Earlier candidates
/// are preferred. There is none if time runs out.
pub fn needed(judge: &mut impl Judge, goals: &[usize], pool: &[usize]) -> Result<Option<Chosen>> {
    let mut chosen = Chosen::new();
    let mut aims: Vec<Aim> = goals.iter().rev().map(|&goal| Aim::Goal(goal)).collect();
    while let Some(aim) = aims.pop() {
        let mut rest: Vec<usize> =
            pool.iter().copied().filter(|own| !chosen.contains(own)).collect();
        while let Some(last) = shortest_prefix(judge, aim, &chosen, &rest)?.checked_sub(1) {
            if judge.is_late() {
                return Ok(None);
            }
            chosen.insert(rest[last]);
            aims.push(Aim::Candidate(rest[last]));
            rest.truncate(last);
        }
    }
    // A later choice may have made an earlier one needless.
    for candidate in chosen.clone() {
        chosen.remove(&candidate);
        if !suffices(judge, goals, &chosen)? {
            chosen.insert(candidate);
        }
    }
    Ok(Some(chosen))
}

fn suffices(judge: &mut impl Judge, goals: &[usize], chosen: &Chosen) -> Result<bool> {
    let kept = chosen.iter().map(|&own| Aim::Candidate(own));
    for aim in goals.iter().map(|&goal| Aim::Goal(goal)).chain(kept) {
        if !judge.proves(aim, chosen)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How many of `rest` the aim needs beside the chosen ones. All of them are known to be enough.
fn shortest_prefix(
    judge: &mut impl Judge,
    aim: Aim,
    chosen: &Chosen,
    rest: &[usize],
) -> Result<usize> {
    let (mut low, mut high, mut count) = (0, rest.len(), 0);
    while low < high {
        let assumed = chosen.iter().chain(&rest[..count]).copied().collect();
        if judge.proves(aim, &assumed)? {
            high = count;
        } else {
            low = count + 1;
        }
        count = ((low + high) / 2).min(low * 4 + 8);
    }
    Ok(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The goal needs 7 or 30; 7 needs 41, and 41 needs 7 and 2.
    struct Chain;

    impl Judge for Chain {
        fn proves(&mut self, aim: Aim, assumed: &Chosen) -> Result<bool> {
            Ok(match aim {
                Aim::Goal(_) => assumed.contains(&7) || assumed.contains(&30),
                Aim::Candidate(7) => assumed.contains(&41),
                Aim::Candidate(41) => assumed.contains(&7) && assumed.contains(&2),
                Aim::Candidate(_) => true,
            })
        }

        fn is_late(&self) -> bool {
            false
        }
    }

    #[test]
    fn keeps_what_the_goal_needs_and_what_that_needs() {
        let chosen = needed(&mut Chain, &[0], &Vec::from_iter(0..50)).unwrap();
        assert_eq!(chosen, Some([2, 7, 41].into()));
    }
}
