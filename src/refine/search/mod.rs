//! Looks for steps that close red goals. It only ever adds goals, and keeps what a proof confirms.

mod agenda;
mod claims;
mod houdini;
mod integers;
mod loops;
mod needed;
mod runs;
mod steps;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::goal::Goal;
use super::trial::{cores, parts, quick};
use super::{Recorded, Refined, Step};
use crate::error::Result;
use crate::prover::Trial;
use crate::report::words::count;
use crate::tools::Cancel;
use crate::trust::{self, Kind, Node, NodeId, Status, Tree};

pub const BUDGET: Duration = Duration::from_secs(60);
/// However many wait, a function or a lemma may use one part in this many of the time left.
const MAX_SHARES: u32 = 3;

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

    /// Searches for the goal, or for each red part of it if it is a function.
    pub fn run(&self, refined: &Refined, goal: &str) -> Result<Found> {
        let found = self.among(refined, goal, |_| true);
        found.map_err(|error| refined.blame(error, self.cancel))
    }

    /// Searches for a node's own goals, and not for its parts.
    pub fn alone(&self, refined: &Refined, goal: &str) -> Result<Found> {
        self.among(refined, goal, |id| id == goal)
    }

    /// Searches for every red goal. What others rest on comes first.
    pub fn everywhere(&self, refined: &Refined) -> Result<Found> {
        self.each_owner(refined).map_err(|error| refined.blame(error, self.cancel))
    }

    fn course(&self, refined: &Refined) -> Course {
        let deadline = Instant::now() + self.budget;
        Course {
            refined: refined.clone(),
            found: Found::default(),
            deadline,
            last_trial: usize::MAX,
            hopeless: Vec::new(),
        }
    }

    fn among(
        &self,
        refined: &Refined,
        goal: &str,
        is_meant: impl Fn(&str) -> bool,
    ) -> Result<Found> {
        let mut course = self.course(refined);
        Goal::find(&refined.refiner.program, goal)?;
        (self.progress)(format!("auto: reading {goal}"));
        self.refine(&mut course, goal, &is_meant)?;
        Ok(course.found)
    }

    fn each_owner(&self, refined: &Refined) -> Result<Found> {
        let mut course = self.course(refined);
        let end = course.deadline;
        (self.progress)("auto: looking for red goals".into());
        let owners = causes_first(&quick(refined, Vec::new(), self.jobs, self.cancel)?);
        for (done, owner) in owners.iter().enumerate() {
            let (now, shares) = (Instant::now(), MAX_SHARES.min((owners.len() - done) as u32));
            if now >= end {
                course.found.open.push(owner.clone());
                continue;
            }
            (self.progress)(format!("auto: {owner}, {} of {}", done + 1, owners.len()));
            course.deadline = now + (end - now) / shares;
            self.refine(&mut course, owner, &|_| true)?;
        }
        Ok(course.found)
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
        let Course { refined, found, deadline, last_trial, hopeless } = course;
        let is_false = node.own == Status::Refuted || hopeless.contains(&node.id);
        if is_false || Instant::now() > *deadline || found.trials >= *last_trial {
            return Ok(None);
        }
        let trial = Trial::open(&refined.sources(), self.cancel)?;
        let proposed = claims::propose(&trial, &node.id, *deadline)?;
        self.close(course, tree, &node.id, proposed)
    }
}

/// The functions and lemmas that have red goals, each after those that it rests on.
fn causes_first(tree: &Tree) -> Vec<String> {
    let red = tree.nodes.iter_enumerated().filter(|(_, node)| is_open(node));
    let owners: BTreeSet<NodeId> = red.map(|(ix, node)| node.owner.unwrap_or(ix)).collect();
    let mut owners = Vec::from_iter(owners);
    owners.sort_by_cached_key(|&ix| trust::reachable(&tree.nodes, &[ix]).len());
    owners.into_iter().map(|ix| tree.nodes[ix].id.clone()).collect()
}
