//! One run of WP on a batch: its goals, its warnings, and the files that it wrote for Z3.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;

use super::names::{self, FactNames};
use super::slice::{self, Instrumentation};
use super::{goals, typing};
use crate::error::{Error, Result};
use crate::program::{Entries, EntryId, Follow, Premise, Subject};
use crate::project::Profile;
use crate::prover::context::ProverContext;
use crate::prover::smt::Problem;
use crate::prover::warnings;
use crate::syntax::term::words;
use crate::tools::frama::{self, Route};
use crate::tools::messages::{Level, Message, messages};
use crate::tools::output::{self, Sequent, Verdict};
use crate::tools::{scratch, write};
use crate::trust::{GoalResult, GoalTarget, ImplicitAssumption, Record};

pub struct WpJob<'a> {
    /// Functions or lemmas, not both, that have one [`WpJob::class`].
    pub batch: &'a [EntryId],
    pub unit: usize,
    pub profile: Arc<Profile>,
    pub route: Route,
    pub instrumentation: Instrumentation,
    /// Only the goals that these `-wp-prop` selectors name.
    pub select: Vec<String>,
    pub flags: Vec<&'a str>,
    /// See [`Record::in_heap`].
    pub in_heap: Vec<String>,
}

pub struct Export {
    pub verdicts: Vec<Verdict>,
    pub sequents: Vec<Sequent>,
    messages: Vec<Message>,
    files: HashMap<String, PathBuf>,
    /// See [`typing::affected`].
    mistyped: Vec<String>,
    unit: usize,
    route: Route,
    folder: TempDir,
}

/// WP cannot prove that a pointer leads to a function, but the goal of a `calls` clause implies it.
fn lists_calls(entries: &Entries, entry: EntryId) -> bool {
    entries.function(entry).is_some_and(|function| entries.program.lists_indirect_calls(function))
}

impl<'a> WpJob<'a> {
    /// All the goals of a batch that is not empty.
    pub fn new(context: &ProverContext, entries: &Entries, batch: &'a [EntryId]) -> Self {
        let first = &entries.list[batch[0]];
        let flags = lists_calls(entries, batch[0]).then_some("-rte-no-pointer-call");
        Self {
            batch,
            flags: Vec::from_iter(flags),
            ..Self::bare(first.unit, first.profile.clone(), context.route(first))
        }
    }

    /// With no goal but those that the caller adds.
    pub fn bare(unit: usize, profile: Arc<Profile>, route: Route) -> Self {
        let instrumentation = Instrumentation::default();
        Self {
            batch: &[],
            unit,
            profile,
            route,
            instrumentation,
            select: Vec::new(),
            flags: Vec::new(),
            in_heap: Vec::new(),
        }
    }

    /// Entries can share a job only if this is the same for them.
    pub fn class(
        context: &ProverContext,
        entries: &Entries,
        entry: EntryId,
    ) -> (usize, Arc<Profile>, Route, bool) {
        let found = &entries.list[entry];
        (found.unit, found.profile.clone(), context.route(found), lists_calls(entries, entry))
    }

    pub fn run(&self, context: &ProverContext, entries: &Entries) -> Result<Export> {
        let (program, folder) = (&entries.program, scratch()?);
        let mut command = context.frama.command(folder.path(), &context.settings, context.plugins);
        context.tools.configuration.apply(&mut command, folder.path(), &self.route)?;
        let guards = self.profile.rte && context.frama.may_miss_remainders();
        let text = slice::render(entries, self.unit, self.batch, &self.instrumentation, guards);
        let mut mistyped = typing::affected(program, self.unit);
        mistyped.retain(|name| words(&text).any(|(_, word)| word == name));
        write(&folder.path().join(slice::FILE), text)?;
        let mut functions: Vec<&str> =
            self.instrumentation.defines.iter().map(String::as_str).collect();
        let mut select = self.select.clone();
        for &entry in self.batch {
            match entries.list[entry].subject {
                Subject::Function(function) => functions.push(&program.functions[function].symbol),
                Subject::Lemma(fact) => select.push(names::fact_name(fact)),
            }
        }
        command.arg(slice::FILE).args(&self.flags);
        command.args((!functions.is_empty()).then(|| format!("-wp-fct={}", functions.join(","))));
        command.args(
            (!self.in_heap.is_empty())
                .then(|| format!("-wp-alias-vars={}", self.in_heap.join(","))),
        );
        command.args((!select.is_empty()).then(|| format!("-wp-prop={}", select.join(","))));
        let finished = context.frama.wp(
            command,
            &self.profile,
            &self.route,
            context.timeout,
            &context.cancel,
        )?;
        let failed =
            |cause: String| Error::Tool(names::restore(program, &format!("Frama-C {cause}")));
        if let Some(fault) = finished.fault() {
            return Err(failed(fault));
        }
        let mut messages = messages(&finished.output);
        let lacks_answers =
            finished.status.code() == Some(1) && output::only_lacks_answers(&messages);
        if !finished.status.success() && !lacks_answers {
            // What is wrong with an annotation comes as a warning, just before the error.
            let first = messages.iter().position(|message| message.level == Level::Error);
            let is_echo = |at: usize| messages[at].text.contains("treated as fatal error");
            let cause = first.map(|at| &messages[at.saturating_sub(usize::from(is_echo(at)))]);
            // One that the kernel defers, such as a use of `setjmp`, is its first warning with a place.
            let is_deferred = |own: &&Message| {
                own.plugin == "kernel" && own.level == Level::Warning && own.place.is_some()
            };
            let cause = cause.or_else(|| messages.iter().find(is_deferred));
            return Err(failed(format!(
                "failed: {}",
                cause.map_or_else(|| finished.tail(), |own| own.text.clone())
            )));
        }
        let mut verdicts = output::verdicts(&messages)
            .map_err(|cause| failed(format!("gave output that is not understood: {cause}")))?;
        if let Some(name) = mistyped.first().filter(|_| context.frama.may_mistype_logic()) {
            let is_doubtful = |own: &&mut Verdict| {
                own.scheduled && own.prover.as_ref().is_some_and(|by| by != "Qed")
            };
            for verdict in verdicts.iter_mut().filter(is_doubtful) {
                verdict.prover = None;
                verdict.detail = format!(
                    "this Frama-C gives it a false axiom on the type of `{name}`. Let that return `integer`, or prove with Z3 and no tactics."
                );
            }
        }
        // The kernel's warnings were shown when the sources were read.
        messages.retain(|message| message.level != Level::Feedback && message.plugin != "kernel");
        Ok(Export {
            verdicts,
            sequents: output::sequents(&finished.output),
            messages,
            files: frama::exported(folder.path(), "z3"),
            mistyped,
            unit: self.unit,
            route: self.route.clone(),
            folder,
        })
    }
}

/// The positions in [`Export::verdicts`] of an entry's goals, with their parts.
pub type Goals = Vec<(usize, GoalTarget)>;

impl Export {
    /// Another open goal has its name, so WP wrote one's file over the other's.
    pub fn has_twin(&self, verdict: &Verdict) -> bool {
        let mut twins =
            self.verdicts.iter().filter(|other| other.id == verdict.id && other.prover.is_none());
        verdict.id.contains("_call_point_") && twins.nth(1).is_some()
    }

    pub fn problem(&self, entries: &Entries, verdict: &Verdict) -> Option<Problem> {
        let file = self.files.get(&verdict.id).filter(|_| !self.has_twin(verdict))?;
        let text = self.read(file)?;
        let mut problem =
            Problem::parse(&text, &FactNames { program: &entries.program, unit: self.unit })?;
        problem.has_float_axioms = self.route == Route::Ieee;
        Some(problem)
    }

    /// The goal as Why3 wrote it for another prover than Z3.
    pub fn task(&self, verdict: &Verdict, prover: &str) -> Option<String> {
        let file = frama::exported(self.folder.path(), prover).remove(&verdict.id);
        self.read(&file.filter(|_| !self.has_twin(verdict))?)
    }

    fn read(&self, file: &Path) -> Option<String> {
        Some(typing::without_axioms(std::fs::read_to_string(file).ok()?, &self.mistyped))
    }

    pub fn goals(&self, entries: &Entries, batch: &[EntryId]) -> Result<HashMap<EntryId, Goals>> {
        let mut goals: HashMap<EntryId, Goals> =
            batch.iter().map(|&entry| (entry, Vec::new())).collect();
        for (position, verdict) in self.verdicts.iter().enumerate() {
            match goals::attribute(entries, batch, &verdict.id) {
                Some((entry, target)) => goals.entry(entry).or_default().push((position, target)),
                // WP reports the dead code of each function that it looks at, selected or not.
                None if !verdict.scheduled => {}
                None => {
                    let cause = "Frama-C gave a goal that was not asked for";
                    return Err(Error::Tool(format!("{cause}: {}", verdict.id)));
                }
            }
        }
        for list in goals.values_mut() {
            list.sort_by_key(|(position, target)| (target.clone(), &self.verdicts[*position].id));
        }
        Ok(goals)
    }

    /// A goal as Frama-C left it: valid, or still to be tried.
    pub fn result(
        &self,
        entries: &Entries,
        entry: EntryId,
        (position, target): &(usize, GoalTarget),
    ) -> GoalResult {
        let verdict = &self.verdicts[*position];
        let mut result =
            GoalResult::new(goals::plain_name(&entries.program, &verdict.id), target.clone());
        result.seconds = verdict.seconds;
        verdict.prover.iter().for_each(|prover| result.close(prover));
        // The simplifier uses no lemma and no axiom; a prover may use any. Z3's are noted as it runs.
        if verdict.prover.as_deref() != Some("Qed") && !self.files.contains_key(&verdict.id) {
            result.facts = entries
                .usable(entry)
                .into_iter()
                .map(|fact| entries.fingerprint(Premise::Fact(fact)))
                .collect();
        }
        result
    }

    /// An entry's record, with what the warnings say that it assumes, and no goals yet.
    pub fn record(&self, entries: &Entries, batch: &[EntryId], entry: EntryId) -> Record {
        let mut assumptions = Vec::new();
        for message in &self.messages {
            let Some(ImplicitAssumption { name, note }) = warnings::assumption(message) else {
                continue;
            };
            // A warning that is nobody's is everybody's, unless it is about another entry's function.
            let named =
                warnings::about(message).and_then(|name| entries.program.function(self.unit, name));
            let is_foreign = named.is_some_and(|function| entries.of_function[function].is_some());
            if concerns(entries, entry, message)
                || (!is_foreign && !batch.iter().any(|&other| concerns(entries, other, message)))
            {
                assumptions.push(ImplicitAssumption {
                    name,
                    note: names::restore(&entries.program, &note),
                });
            }
        }
        assumptions.sort();
        assumptions.dedup();
        Record { assumptions, scope: entries.scope.clone(), ..Record::default() }
    }
}

fn concerns(entries: &Entries, entry: EntryId, message: &Message) -> bool {
    let (program, own) = (&entries.program, entries.items(entry));
    let reach = program.reach(own, Follow::Context);
    if let Some(named) =
        warnings::about(message).and_then(|name| program.function(own[0].unit, name))
    {
        let is_assumed_here = entries.of_function[named].is_none()
            && program.items_in(own[0].unit, named).any(|at| reach.contains(&at));
        return entries.function(entry) == Some(named) || is_assumed_here;
    }
    let Some((_, line)) = &message.place else { return false };
    reach.into_iter().any(|at| {
        let (outline, item) = program.item(at);
        let tokens = if own.contains(&at) { item.tokens.clone() } else { program.head(at) };
        (outline.line(tokens.start)..=outline.line(tokens.end - 1)).contains(line)
    })
}
