//! The limits as the search sees them: sides, which are inequalities, and ties, which are not.

use std::collections::HashMap;

use crate::problem::{Design, OPEN, Shape};

pub struct Side {
    pub level: usize,
    /// 1 for an upper limit, -1 for a lower.
    pub sign: f64,
    pub limit: f64,
}

pub struct Sides {
    /// The first levels. Riccati's recursion keeps to the dynamics by itself.
    pub searched: usize,
    pub all: Vec<Side>,
    pub ties: Vec<usize>,
    /// For a control problem, each side's like a stage later, or itself in the last stage.
    pub later: Vec<usize>,
}

impl Sides {
    pub fn new(design: &Design) -> Self {
        let searched = design.limits.len() - design.stages.as_ref().map_or(0, |_| design.dynamics);
        let limits = || design.limits[..searched].iter().enumerate();
        let ties = limits().filter(|(_, it)| it.lowest == it.highest).map(|(at, _)| at).collect();
        let ranges = || limits().filter(|(_, limit)| limit.lowest != limit.highest);
        let lower = ranges().map(|(level, it)| Side { level, sign: -1.0, limit: it.lowest });
        let upper = ranges().map(|(level, it)| Side { level, sign: 1.0, limit: it.highest });
        let all: Vec<Side> = lower.chain(upper).filter(|side| side.limit.abs() < OPEN).collect();

        let places: HashMap<_, _> =
            all.iter().enumerate().map(|(at, side)| ((side.level, side.sign > 0.0), at)).collect();
        let later = all.iter().enumerate().map(|(own, side)| {
            let level = level_later(design, side.level);
            level.and_then(|level| places.get(&(level, side.sign > 0.0)).copied()).unwrap_or(own)
        });
        Self { searched, later: later.collect(), all, ties }
    }
}

/// Each kind of level is a run of stages of equal length.
fn level_later(design: &Design, level: usize) -> Option<usize> {
    let (Shape::Mpc { states, inputs, horizon }, Some(stages)) = (design.shape, &design.stages)
    else {
        return None;
    };
    let (excesses, width) = (design.first_state + design.dynamics, design.width());
    let staged = width + stages.links + stages.targets;
    let runs = [
        0..inputs * horizon,
        inputs * horizon..design.first_state,
        design.first_state + states..excesses,
        excesses..design.unknowns,
        width..width + stages.links,
        staged..staged + stages.rows.nrows() * horizon,
    ];
    let run = runs.into_iter().find(|run| run.contains(&level))?;
    Some(level + run.len() / horizon).filter(|later| run.contains(later))
}
