//! A target's sources with its recorded steps applied.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::apply::{Layout, Refusal};
use super::goal::Goal;
use super::program::{Files, Program};
use super::{How, Library, Offer, Refiner, Step, StepView, Store, fit};
use crate::error::{Error, Result};
use crate::project::{Assumed, File, Sources, Target};
use crate::syntax::term::Fault;
use crate::tools::Cancel;

/// A step of the proof file, and what became of it.
#[derive(Clone, Debug)]
pub struct Recorded {
    pub step: Step,
    /// The nodes that it adds.
    pub added: Vec<String>,
    /// Why it is not applied.
    pub orphaned: Option<String>,
}

impl From<Step> for Recorded {
    fn from(step: Step) -> Self {
        Self { step, added: Vec::new(), orphaned: None }
    }
}

impl Recorded {
    /// The nodes that it adds to the tree, without the parts of those.
    pub fn nodes(&self) -> impl Iterator<Item = &String> {
        let is_part = |id: &String| {
            id.split_once('.')
                .is_some_and(|(owner, _)| self.added.iter().any(|added| added == owner))
        };
        self.added.iter().filter(move |id| !is_part(id) && !matches!(self.step.how, How::Assume(_)))
    }

    pub fn view(&self) -> StepView {
        let Self { step, added, orphaned } = self;
        let states = !matches!(step.how, How::Use(_) | How::Apply(_) | How::Assume(_));
        StepView {
            goal: step.goal.clone(),
            summary: step.summary(),
            orphaned: orphaned.is_some(),
            lemma: added.iter().rfind(|id| states && !id.contains('.')).cloned(),
        }
    }
}

#[derive(Clone)]
pub struct Refined {
    /// The sources without any step.
    pub base: Sources,
    pub refiner: Refiner,
    pub steps: Vec<Recorded>,
    /// Where the steps were read, for messages.
    pub file: PathBuf,
    /// The program before the first step.
    start: Refiner,
    layout: Layout,
    /// The steps that were found to change the program, each with what it changes.
    pub(super) barred: Vec<(Step, String)>,
}

/// `base` with the steps of a store. A target that has none is not even scanned.
pub fn with_steps(base: Sources, store: &Store, layout: Layout) -> Result<Sources> {
    if store.read()?.is_empty() {
        return Ok(base);
    }
    Ok(Refined::of(base, store, layout)?.sources())
}

impl Refined {
    /// The target and its proof file as they are now on disk.
    pub fn open(target: &Target, layout: Layout) -> Result<Self> {
        Self::of(target.sources()?, &Store::of(target), layout)
    }

    /// What is proved: the target with those of its steps that still only add to the proof.
    pub fn current(target: &Target, cancel: &Cancel) -> Result<Self> {
        Self::open(target, Layout::Inline)?.validated(cancel)
    }

    fn of(base: Sources, store: &Store, layout: Layout) -> Result<Self> {
        let library = Arc::new(Library::load(&base.settings.libraries)?);
        Self::new(base, library, layout, store.path()).replay(store.read()?)
    }

    pub fn new(base: Sources, library: Arc<Library>, layout: Layout, file: &Path) -> Self {
        // A generated folder has a Makefile and an example too.
        let is_proved = |(path, file): &(&PathBuf, &File)| {
            file.original.is_some()
                || path.extension().is_some_and(|end| end == "h")
                || base.units.iter().any(|unit| unit.path == **path)
        };
        let files = base.files.iter().filter(is_proved);
        let files = files.map(|(path, file)| (path.to_string_lossy().into(), file.text.clone()));
        let defines: Vec<String> = base.units.iter().flat_map(|unit| unit.define.clone()).collect();
        let start = Refiner::new(Program::read(files.collect(), &defines), library, layout);
        Self {
            base,
            refiner: start.clone(),
            steps: Vec::new(),
            file: file.into(),
            start,
            layout,
            barred: Vec::new(),
        }
    }

    /// The same sources with these steps, in order, in place of its own.
    pub fn replay(&self, steps: impl IntoIterator<Item = Step>) -> Result<Self> {
        let mut refined = Self { refiner: self.start.clone(), steps: Vec::new(), ..self.clone() };
        for step in steps {
            let outcome = match self.barred.iter().find(|(barred, _)| *barred == step) {
                Some((_, cause)) => Err(Fault::new(cause).into()),
                None => refined.refiner.apply(&step),
            };
            let (added, orphaned) = match outcome {
                Ok(applied) => (applied.added, None),
                Err(Refusal::Unfit(fault)) => (Vec::new(), Some(fault.message)),
                Err(Refusal::Malformed(fault)) => {
                    return Err(self.fault(refined.steps.len(), &step, &fault));
                }
            };
            refined.steps.push(Recorded { step, added, orphaned });
        }
        Ok(refined)
    }

    /// An error in the step at this position of the proof file.
    pub fn fault(&self, index: usize, step: &Step, fault: &Fault) -> Error {
        let cause = fault.show(step.text());
        Error::file(&self.file, format!("step {}, of {}: {cause}", index + 1, step.goal))
    }

    /// Applies one more step, and returns it as it is to be recorded.
    pub fn push(&mut self, step: &Step) -> std::result::Result<&Recorded, Fault> {
        let applied = self.refiner.apply(step).map_err(Refusal::fault)?;
        self.steps.push(Recorded { step: applied.step, added: applied.added, orphaned: None });
        Ok(&self.steps[self.steps.len() - 1])
    }

    /// The goal is there before any step.
    pub(super) fn starts_with_goal(&self, id: &str) -> bool {
        Goal::find(&self.start.program, id).is_ok()
    }

    pub fn sources(&self) -> Sources {
        let live = self.steps.iter().filter(|recorded| recorded.orphaned.is_none());
        let assumed = live.map(|own| &own.step).filter(|step| matches!(step.how, How::Assume(_)));
        self.sources_with(&match self.layout {
            Layout::Inline => Files::new(),
            Layout::Lines => self.refiner.admitting(assumed),
        })
    }

    /// What is validated: an `admit` is more than a step may add.
    pub(super) fn sources_without_admits(&self) -> Sources {
        self.sources_with(&Files::new())
    }

    fn sources_with(&self, admitted: &Files) -> Sources {
        let mut sources = self.base.clone();
        for (path, file) in &mut sources.files {
            let name = path.to_string_lossy();
            let refined = admitted.get(&*name).or(self.refiner.program.files.get(&*name));
            if let Some(text) = refined.filter(|text| **text != file.text) {
                sources
                    .unrefined
                    .insert(path.clone(), std::mem::replace(&mut file.text, text.clone()));
            }
        }
        for (index, Recorded { step, orphaned, .. }) in self.steps.iter().enumerate() {
            if let Some(cause) = orphaned {
                let fault = Fault::new(format!("`{}` is orphaned: {cause}", step.summary()));
                sources.warnings.push(self.fault(index, step, &fault).to_string());
            } else if let How::Assume(reason) = &step.how {
                let (goal, reason) = (step.goal.clone(), reason.trim().into());
                sources.assumed.push(Assumed { goal, reason });
            }
        }
        sources
    }

    /// The lemmas that a goal may use, best fit first.
    pub fn offers(&self, goal: &str) -> std::result::Result<Vec<Offer>, Fault> {
        Ok(fit::offers(&self.refiner, &Goal::find(&self.refiner.program, goal)?))
    }

    /// A recorded place that has gone gives way to the usual one, but a new step's must be there.
    pub(super) fn check_place(&self, step: &Step) -> std::result::Result<(), Fault> {
        let goal = Goal::find(&self.refiner.program, &step.goal)?;
        let places: Vec<&str> =
            goal.body().statements.iter().map(|statement| &*statement.key).collect();
        match step.at.as_deref().filter(|at| goal.owner.place(at).is_none()) {
            None => Ok(()),
            Some(_) if places.is_empty() => {
                Err(Fault::new(format!("`{}` is in no function, so it has no places", goal.id)))
            }
            Some(at) => Err(Fault::new(format!(
                "{} has no place `{at}`. Its places are:\n  {}",
                goal.owner.id,
                places.join("\n  ")
            ))),
        }
    }
}
