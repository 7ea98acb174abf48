//! Goals for a search to try candidates on. WP makes them once, with each candidate behind a
//! switch, and the switches are then set inside Z3. Nothing here gives a verdict.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use regex::{Captures, Regex};

use super::context::ProverContext;
use super::run::{Model, model};
use super::smt::{Form, MARK, Satisfied, Solver};
use super::strategy;
use super::toolchain::Toolchain;
use super::wp::WpJob;
use crate::cache::Caching;
use crate::error::{Error, REMEDY, Result};
use crate::program::{EntryId, ItemRef, Premise};
use crate::project::{Settings, Sources};
use crate::tools::Cancel;
use crate::tools::frama::FramaC;
use crate::trust::GoalTarget;

/// The ACSL predicate that stands for a switch.
pub fn switch(number: usize) -> String {
    format!("{MARK}({number})")
}

/// The program, and the tools to try candidates on it.
pub struct Trial {
    pub model: Model,
    context: ProverContext,
}

/// A goal that WP's simplifier left.
pub struct Obligation {
    pub name: String,
    pub target: GoalTarget,
    /// The theories alone, and then with the lemmas that it may use, if there are any.
    pub contexts: Vec<Arc<str>>,
    formula: String,
}

impl Trial {
    pub fn open(sources: &Sources, cancel: &Cancel) -> Result<Self> {
        let (frama, model) = (FramaC::find(cancel)?, model(sources, cancel)?);
        let tools = Toolchain::find(&frama, cancel)?;
        let mut context = ProverContext::new(frama, tools, &sources.settings, Caching::On, cancel)?;
        context.plugins = model.plugins;
        Ok(Self { model, context })
    }

    /// Z3 is among the provers, and its goals can be read.
    pub fn is_possible(&self) -> bool {
        self.context.has_z3()
    }

    pub fn settings(&self) -> &Settings {
        &self.context.settings
    }

    pub fn solver(&self, context: String, deadline: Instant) -> Result<Solver> {
        let z3 = self.context.z3_path().ok_or(Error::Tool(format!("Z3 is missing. {REMEDY}")))?;
        Ok(Solver::new(z3.into(), context, deadline, &self.context.cancel))
    }

    /// The goals of an entry, with these texts inserted at offsets of the normalised program.
    /// There is no answer if Frama-C refuses them, or if a goal cannot be read.
    pub fn obligations(
        &self,
        entry: EntryId,
        insertions: Vec<(usize, String)>,
        named: Vec<ItemRef>,
    ) -> Result<Option<Vec<Obligation>>> {
        let (entries, batch) = (&self.model.entries, [entry]);
        let mut job = WpJob::new(&self.context, entries, &batch);
        job.instrumentation.insertions = insertions;
        job.instrumentation.keep = named;
        job.instrumentation.probes = true;
        let export = match job.run(&self.context, entries) {
            Err(Error::Tool(_)) => return Ok(None),
            other => other?,
        };
        let goals = export.goals(entries, &batch)?.remove(&entry).unwrap_or_default();
        let goals = goals.into_iter().map(|(at, target)| (&export.verdicts[at], target));
        let open = goals.filter(|(verdict, _)| verdict.scheduled && verdict.prover.is_none());
        let obligations = open.map(|(verdict, target)| {
            let problem = export.problem(entries, verdict)?;
            let on = &problem.related(true) & &strategy::allowed(entries, entry, &problem);
            let is_mark = |own: &&Premise| matches!(own, Premise::Mark(_));
            let mut contexts =
                Vec::from_iter([on.iter().filter(is_mark).copied().collect(), on].map(|on| {
                    let form = Form { on: &on, prune: true, core: false };
                    with_division(problem.context(form, &str::to_string)).into()
                }));
            contexts.dedup();
            let (name, formula) = (verdict.id.clone(), problem.goal().into());
            Some(Obligation { name, target, contexts, formula })
        });
        Ok(obligations.collect())
    }
}

/// Why3 describes C's `/` and `%` by axioms that Z3 seldom applies in so few steps.
fn with_division(mut context: String) -> String {
    for (symbol, own) in [("div1", "div"), ("mod1", "mod")] {
        if context.contains(&format!("(declare-fun {symbol} ")) {
            let value = format!("(ite (>= a 0) ({own} a b) (- ({own} (- a) b)))");
            let law = format!("(! (= ({symbol} a b) {value}) :pattern (({symbol} a b)))");
            context += &format!("(assert (forall ((a Int) (b Int)) {law}))\n");
        }
    }
    context
}

static SWITCH: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(&format!(r"\(P_{MARK}\s+(\d+)\)")).expect("a valid pattern"));

impl Obligation {
    /// The switches that it depends on.
    pub fn switches(&self) -> impl Iterator<Item = usize> {
        SWITCH.captures_iter(&self.formula).filter_map(|found| found[1].parse().ok())
    }

    /// Whether a solver that has its context proves it with just these switches on.
    pub fn holds(
        &self,
        solver: &mut Solver,
        steps: u64,
        is_on: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        let set = |found: &Captures| found[1].parse().is_ok_and(&is_on).to_string();
        let negated = format!("(assert (not {}))", SWITCH.replace_all(&self.formula, set));
        Ok(solver.check(&negated, steps, &[])? == Satisfied::No)
    }
}
