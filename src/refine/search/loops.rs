//! Finds the annotations of all the loops of a function together.

use std::collections::BTreeSet;
use std::time::Instant;

use super::houdini::{Annotations, Asker, Houdini};
use super::integers::{Integers, Stage};
use super::needed::{Aim, Judge, needed};
use super::runs::drop_refuted;
use super::{Course, Search, is_open, lacks_variant};
use crate::error::Result;
use crate::program::EntryId;
use crate::prover::{self, Depth, Obligation, Request, Trial};
use crate::refine::propose::scalar::Code;
use crate::refine::propose::{
    Annotation, Breadth, Frames, FromBody, Loops, Proposer, Subject, Weakened, distinct,
};
use crate::refine::trial::parts;
use crate::refine::{How, Refined, Step};
use crate::report::words::count;
use crate::syntax::ClauseKind;
use crate::syntax::term::{Head, Term};
use crate::trust::{self, GoalTarget, Node, Status, Tree};

/// WP's goals grow with the number of candidates.
const MAX_CANDIDATES: usize = 160;
/// What stays red beside a loop that came with no invariant seldom lacks only a lemma.
const TRIALS_BESIDE_BARE_LOOPS: usize = 8;

struct Annotator<'a> {
    search: &'a Search<'a>,
    scene: Loops<'a>,
    entry: EntryId,
    /// The id of the function.
    owner: &'a str,
    /// The ids of the parts that are to hold.
    wanted: BTreeSet<String>,
    /// The best so far, with the number of wanted goals that it leaves open.
    best: Option<(usize, Annotations)>,
    trials: usize,
    /// The ids of the claims that a run breaks, for some values of what the function cannot know.
    hopeless: Vec<String>,
}

impl Search<'_> {
    /// Records annotations for the loops of the goal's function if they close some red goal and add
    /// none. Gives the tree with them.
    pub(super) fn annotate(
        &self,
        course: &mut Course,
        tree: &Tree,
        goal: &str,
    ) -> Result<Option<Tree>> {
        let trial = Trial::open(&course.refined.sources(), self.cancel)?;
        let (entries, sources) = (&trial.model.entries, &trial.model.labels.sources);
        let entry = entries.owner(goal).filter(|_| trial.is_possible());
        let subject =
            entry.and_then(|own| Subject::new(&entries.program, entries.function(own)?, sources));
        let (Some(entry), Some(subject)) = (entry, subject.filter(|own| !own.loops.is_empty()))
        else {
            return Ok(None);
        };
        let (owner, code) = (entries.id(entry), Code::of(&subject, &entries.list[entry].profile));
        // A quick try at one goal lists no other, and those that are red already are no loss.
        let whole = self.attempt(&course.refined, owner, Depth::Quick)?;
        let tree = whole.as_ref().unwrap_or(tree);
        let mut annotator = Annotator {
            search: self,
            scene: Loops {
                trial: &trial,
                subject: &subject,
                code: &code,
                known: &[],
                deadline: course.deadline,
            },
            entry,
            owner,
            wanted: wanted(tree, owner, goal),
            best: None,
            trials: 0,
            hopeless: Vec::new(),
        };
        annotator.run()?;
        course.found.trials += annotator.trials;
        course.hopeless.extend_from_slice(&annotator.hopeless);
        let is_bare = |own| subject.annotations(own, ClauseKind::Invariant).is_empty();
        if subject.loops.iter().any(is_bare) {
            course.last_trial = course.found.trials + TRIALS_BESIDE_BARE_LOOPS;
        }
        let Some((open, annotations)) = annotator.best else { return Ok(None) };
        let (steps, mut tried) = (steps(&subject, owner, &annotations), course.refined.clone());
        if steps.is_empty() || steps.iter().any(|step| tried.push(step).is_err()) {
            return Ok(None);
        }
        (self.progress)(format!("auto: proving {owner} with {}", count(steps.len(), "new step")));
        let mut after = self.attempt(&tried, owner, Depth::Quick)?;
        // All the goals are known to be true, so they are worth every prover's whole time.
        if open == 0
            && after.as_ref().is_some_and(|own| {
                parts(own, owner).any(is_open) && (goal == owner || !gains(tree, own, owner))
            })
        {
            after = self.attempt(&tried, owner, Depth::Normal)?;
        }
        let after = after.filter(|own| gains(tree, own, owner));
        if after.is_some() {
            course.record(&steps)?;
        }
        Ok(after)
    }

    /// There is no tree if Frama-C refuses the steps.
    fn attempt(&self, tried: &Refined, owner: &str, depth: Depth) -> Result<Option<Tree>> {
        let request =
            Request { only: vec![owner.into()], depth, jobs: self.jobs, ..Request::default() };
        match prover::prove(&tried.sources(), &request, self.cancel, &|_| {}) {
            Err(error) if error.is_input() => Ok(None),
            other => other.map(Some),
        }
    }
}

/// A red goal or an assumption has gone, and no goal has turned red. It goes goal by goal, since a
/// false frame would hide among the red goals of `safety`.
fn gains(before: &Tree, after: &Tree, owner: &str) -> bool {
    let [was, is] = [before, after].map(|tree| {
        let goals = parts(tree, owner).flat_map(|node| &node.goals);
        let red = goals.filter(|goal| goal.status.is_red());
        red.map(|goal| goal.name.clone()).collect::<BTreeSet<_>>()
    });
    is.is_subset(&was) && (is.len() < was.len() || assumed(after, owner) < assumed(before, owner))
}

fn assumed(tree: &Tree, owner: &str) -> usize {
    parts(tree, owner).filter(|node| node.is_assumption()).count()
}

/// The goal, and the parts of its function that it rests on, unless they are known to be false.
fn wanted(tree: &Tree, owner: &str, goal: &str) -> BTreeSet<String> {
    let reached = trust::reachable(&tree.nodes, &Vec::from_iter(tree.find(goal)));
    let reached: BTreeSet<&str> = reached.into_iter().map(|ix| &*tree.nodes[ix].id).collect();
    let own = parts(tree, owner).filter(|node| goal == owner || reached.contains(&*node.id));
    let id = |node: &Node| {
        if lacks_variant(node) { format!("{owner}.termination") } else { node.id.clone() }
    };
    own.filter(|node| node.own != Status::Refuted).map(id).collect()
}

fn steps(subject: &Subject, owner: &str, annotations: &Annotations) -> Vec<Step> {
    let say = |term: &Term| subject.in_user_names(term).to_string();
    let mut steps = Vec::new();
    for at in 0..subject.loops.len() {
        let invariants = annotations.invariants.iter().filter(|own| own.at == at);
        let hows = (invariants.map(|own| How::Invariant(say(&own.term))))
            .chain(Annotations::listed(&annotations.frames, at, say).map(How::LoopAssigns))
            .chain(Annotations::listed(&annotations.variants, at, say).map(How::Variant));
        steps.extend(hows.map(|how| Step::on_loop(owner, at + 1, how)));
    }
    steps
}

impl Annotator<'_> {
    fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|(open, _)| *open == 0)
            || Instant::now() >= self.scene.deadline
    }

    fn say(&self, doing: &str) {
        (self.search.progress)(format!("auto: the loops of {}: {doing}", self.owner));
    }

    fn wants_part(&self, part: &str) -> bool {
        self.wanted.contains(&format!("{}.{part}", self.owner))
    }

    /// The cheap proposers come first. Where integers are not all, WP is asked early.
    fn run(&mut self) -> Result<()> {
        let (code, program) = (self.scene.code, self.scene.subject.program);
        let assertions = code.assertions().filter(|(_, claim)| match claim {
            Some(claim) => self.wanted.contains(&program.claims[*claim].id),
            None => self.wants_part("safety"),
        });
        let mut integers = Integers::new(self.scene, assertions.map(|own| own.0).collect())?;
        let broken =
            code.assertions().filter(|own| !code.is_partial && integers.broken.contains(&own.0));
        self.hopeless = broken.filter_map(|own| Some(program.claims[own.1?].id.clone())).collect();
        self.say(Stage::FIRST.name());
        integers.advance(Stage::FIRST)?;
        if code.is_partial {
            self.try_with(&mut integers, Some(Breadth::Likely))?;
            self.try_with(&mut integers, Some(Breadth::Wide))?;
        }
        let open = integers.open.len();
        for stage in Stage::later(code) {
            if !integers.open.is_empty() && !self.is_done() {
                self.say(stage.name());
                integers.advance(stage)?;
            }
        }
        if !code.is_partial || integers.open.len() < open {
            self.try_with(&mut integers, code.is_partial.then_some(Breadth::Likely))?;
        }
        if !code.is_partial && integers.open.is_empty() {
            self.try_with(&mut integers, Some(Breadth::Likely))?;
        }
        Ok(())
    }

    /// Has WP try the invariants on integers, with more candidates if there is a breadth.
    fn try_with(&mut self, integers: &mut Integers, breadth: Option<Breadth>) -> Result<()> {
        if self.is_done() {
            return Ok(());
        }
        let frames = Frames.propose(&self.scene)?;
        let variants =
            if self.wants_part("termination") { integers.variants()? } else { Vec::new() };
        let mut invariants = integers.needed(&variants)?;
        invariants.extend(self.constants(&frames));
        if let Some(breadth) = breadth {
            invariants.extend(integers.spare()?);
            for breadth in distinct([Breadth::Likely, breadth]) {
                invariants.extend(Weakened(breadth).propose(&self.scene)?);
                invariants.extend(FromBody(breadth).propose(&self.scene)?);
            }
        }
        let mut invariants = distinct(invariants);
        if breadth.is_some() {
            drop_refuted(&self.scene, self.entry, &mut invariants);
        }
        invariants.truncate(MAX_CANDIDATES);
        self.try_all(Annotations { frames, invariants, variants })
    }

    /// A loop with no frame forgets even the variables that it does not write.
    fn constants(&self, frames: &[Annotation]) -> Vec<Annotation> {
        let mut constants = Vec::new();
        for (at, found) in self.scene.subject.loops.iter().enumerate() {
            let is_framed =
                frames.iter().any(|own| own.at == at) || self.scene.subject.has_frame(found);
            let names = found.scope.iter().map(|name| Term::name(name));
            for name in names.filter(|name| !is_framed && !found.varies(name)) {
                let before = Term::new(Head::At("LoopEntry".into()), vec![name.clone()]);
                constants.push(Annotation { at, term: Term::compare(name, "==", before) });
            }
        }
        constants
    }

    fn is_wanted(&self, goal: &Obligation) -> bool {
        let Subject { program, function, .. } = self.scene.subject;
        match &goal.target {
            GoalTarget::Clause(position) => self.wanted.contains(
                &program.claims[program.functions[*function].claims.start + *position].id,
            ),
            GoalTarget::Assigns => self.wants_part("assigns") || goal.name.contains("loop_assigns"),
            GoalTarget::Termination => self.wants_part("termination"),
            _ => true,
        }
    }

    fn try_all(&mut self, mut annotations: Annotations) -> Result<()> {
        self.trials += 1;
        self.say(&format!("trying {}", count(annotations.invariants.len(), "invariant")));
        let Loops { trial, subject, deadline, .. } = self.scene;
        let Some(mut houdini) =
            Houdini::new(Asker::new(trial, deadline), self.entry, subject, &annotations)?
        else {
            return Ok(());
        };
        houdini.goals.retain(|goal| self.is_wanted(goal));
        let (alive, mut proved) = (houdini.survivors()?, Vec::new());
        for goal in 0..houdini.goals.len() {
            if houdini.proves(Aim::Goal(goal), &alive)? {
                proved.push(goal);
            }
        }
        let open = houdini.goals.len() - proved.len();
        if self.best.as_ref().is_none_or(|(best, _)| open < *best) {
            let chosen =
                needed(&mut houdini, &proved, &Vec::from_iter(alive.clone()))?.unwrap_or(alive);
            annotations.invariants =
                chosen.iter().map(|&own| annotations.invariants[own].clone()).collect();
            self.best = Some((open, annotations));
        }
        Ok(())
    }
}
