//! Looks for steps that close red goals. It only ever adds goals, and keeps what a proof confirms.

mod agenda;
mod causes;
mod claims;
mod houdini;
mod integers;
mod loops;
mod needed;
mod runs;
mod steps;

use std::time::{Duration, Instant};

use super::goal::Goal;
use super::trial::{cores, parts, quick};
use super::{Recorded, Refined, Step};
use crate::error::{Error, Result};
use crate::prover::Trial;
use crate::report::words::count;
use crate::tools::Cancel;
use crate::trust::{Kind, Node, Status, Tree};

pub const BUDGET: Duration = Duration::from_secs(60);
/// A proof of what was found may run this long past the budget.
const GRACE: Duration = Duration::from_secs(5);
/// How often a search looks at the clock, and at whether it is cancelled.
const TICK: Duration = Duration::from_millis(50);

pub struct Search<'a> {
    pub budget: Duration,
    pub jobs: usize,
    pub cancel: &'a Cancel,
    pub progress: &'a dyn Fn(String),
}

/// What a search ended with.
#[derive(Debug, Default)]
pub struct Found {
    pub steps: Vec<Recorded>,
    /// The red goals that it could not close.
    pub open: Vec<String>,
    pub trials: usize,
}

impl Found {
    /// Why there is no step to record, or not enough of them.
    pub fn shortfall(&self, goal: &str) -> Option<String> {
        if !self.open.is_empty() {
            Some(format!(
                "auto found nothing that closes {} in {}",
                self.open.join(", "),
                count(self.trials, "trial")
            ))
        } else {
            self.steps
                .is_empty()
                .then(|| format!("the goals of {goal} itself hold, so auto has nothing to close"))
        }
    }
}

/// The sources with the steps found so far.
struct Course {
    refined: Refined,
    found: Found,
    deadline: Instant,
    /// No step is tried after this many trials.
    last_trial: usize,
    /// The goals that no step can close.
    hopeless: Vec<String>,
    /// What is left open if the search is stopped now.
    waiting: Vec<String>,
}

impl Course {
    fn record(&mut self, steps: &[Step]) -> Result<()> {
        for step in steps {
            self.found.steps.push(self.refined.push(step)?.clone());
        }
        Ok(())
    }
}

fn is_open(node: &Node) -> bool {
    node.own.is_red() && node.kind != Kind::Function
}

/// It assumes that a loop ends, which a variant would prove.
fn lacks_variant(node: &Node) -> bool {
    node.is_assumption() && node.notes.iter().any(|note| note.contains("no `loop variant`"))
}

impl<'a> Search<'a> {
    pub fn new(cancel: &'a Cancel, progress: &'a dyn Fn(String)) -> Self {
        Self { budget: BUDGET, jobs: cores(), cancel, progress }
    }

    /// Searches for the goal, or for each red part of it if it is a function, and then for the red
    /// lemmas that it rests on.
    pub fn run(&self, refined: &Refined, goal: &str) -> Result<Found> {
        let found = self.within_budget(refined, &[goal.into()], |search, course| {
            search.start(course, goal, &|_| true)?;
            search.lemmas_under(course, goal)
        });
        found.map_err(|error| refined.blame(error, self.cancel))
    }

    /// Searches for a node's own goals, and not for its parts.
    pub fn alone(&self, refined: &Refined, goal: &str) -> Result<Found> {
        self.within_budget(refined, &[goal.into()], |search, course| {
            search.start(course, goal, &|id| id == goal)
        })
    }

    /// Searches for every red goal. What others rest on comes first.
    pub fn everywhere(&self, refined: &Refined) -> Result<Found> {
        self.each_owner(refined).map_err(|error| refined.blame(error, self.cancel))
    }

    /// Stops the work when its time is up, and keeps the steps that it had confirmed.
    fn within_budget(
        &self,
        refined: &Refined,
        aims: &[String],
        work: impl FnOnce(&Search, &mut Course) -> Result<()>,
    ) -> Result<Found> {
        let mut course = Course {
            refined: refined.clone(),
            found: Found::default(),
            deadline: Instant::now() + self.budget,
            last_trial: usize::MAX,
            hopeless: Vec::new(),
            waiting: aims.to_vec(),
        };
        let (stop, end, cancel) = (&Cancel::default(), course.deadline + GRACE, self.cancel);
        let (working, ended) = crossbeam_channel::bounded::<()>(0);
        let outcome = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(TICK).is_err_and(|cause| cause.is_timeout()) {
                    if cancel.is_cancelled() || Instant::now() > end {
                        return stop.cancel();
                    }
                }
            });
            let _working = working;
            work(&Search { cancel: stop, ..*self }, &mut course)
        });
        cancel.check()?;
        match outcome {
            Err(Error::Cancelled) => course.found.open.append(&mut course.waiting),
            other => other?,
        }
        Ok(course.found)
    }

    fn start(
        &self,
        course: &mut Course,
        goal: &str,
        is_meant: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        Goal::find(&course.refined.refiner.program, goal)?;
        (self.progress)(format!("auto: reading {goal}"));
        self.refine(course, goal, is_meant)?;
        course.waiting.clear();
        Ok(())
    }

    /// Annotates the loops of the goal's function, then takes its red parts one by one.
    fn refine(
        &self,
        course: &mut Course,
        goal: &str,
        is_meant: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        let mut tree = quick(&course.refined, vec![goal.into()], self.jobs, self.cancel)?;
        course.last_trial = usize::MAX;
        if parts(&tree, goal).any(|node| is_open(node) || lacks_variant(node))
            && let Some(after) = self.annotate(course, &tree, goal)?
        {
            tree = after;
        }
        loop {
            let red = parts(&tree, goal).filter(|node| is_open(node) && is_meant(&node.id));
            // What closes an early goal often closes the later ones too.
            let first =
                red.filter(|node| !course.found.open.contains(&node.id)).min_by_key(|node| {
                    let is_last = node.owner.is_none() || node.kind == Kind::Contract;
                    (is_last, node.place.as_ref().map(|at| at.line))
                });
            let Some(node) = first else { return Ok(()) };
            match self.steps_for(course, &tree, node)? {
                Some(steps) => {
                    course.record(&self.minimise(&course.refined, &node.id, steps)?)?;
                    tree = quick(&course.refined, vec![goal.into()], self.jobs, self.cancel)?;
                }
                None => course.found.open.push(node.id.clone()),
            }
        }
    }

    fn steps_for(
        &self,
        course: &mut Course,
        tree: &Tree,
        node: &Node,
    ) -> Result<Option<Vec<Step>>> {
        let Course { refined, found, deadline, last_trial, hopeless, .. } = course;
        let is_false = node.own == Status::Refuted || hopeless.contains(&node.id);
        if is_false || Instant::now() > *deadline || found.trials >= *last_trial {
            return Ok(None);
        }
        let trial = Trial::open(&refined.sources(), self.cancel)?;
        let proposed = claims::propose(&trial, &node.id, *deadline)?;
        self.close(course, tree, &node.id, proposed)
    }
}
