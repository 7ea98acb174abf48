//! A second opinion: gives the whole target, with its steps, to plain Frama-C, and compares its goals
//! with the tree's. Nothing of ours stands between: no slice, no cache, no lean driver.

use std::collections::{BTreeMap, HashMap};

use super::context::ProverContext;
use super::read::{Mirror, partition};
use super::run::model;
use super::toolchain::Toolchain;
use super::wp::goals::attribute;
use super::wp::typing;
use crate::cache::Caching;
use crate::error::{Error, Result};
use crate::program::{Entries, EntryId};
use crate::project::{Profile, Sources};
use crate::tools::Cancel;
use crate::tools::frama::{FramaC, Plugins, Route};
use crate::tools::messages::messages;
use crate::tools::output::{self, Verdict};
use crate::trust::{Node, Status, Tree};

/// Plain Frama-C gives each goal every lemma at once, so it gets this many times our time-out.
pub const PATIENCE: u32 = 4;

#[derive(Default, serde::Serialize)]
pub struct Replay {
    /// How many goals plain Frama-C made.
    pub goals: usize,
    /// Its goals that no node accounts for.
    pub unaccounted: Vec<String>,
    /// The goals that it failed, and that are green here.
    pub failed: Vec<String>,
    /// The lemmas that follow here by induction, which plain Frama-C does not try.
    pub by_induction: Vec<String>,
    /// Why its agreement shows little.
    pub caution: Option<String>,
}

impl Replay {
    pub fn agrees(&self) -> bool {
        self.unaccounted.is_empty() && self.failed.is_empty()
    }

    pub fn lines(&self) -> Vec<String> {
        let unaccounted = self
            .unaccounted
            .iter()
            .map(|goal| format!("Plain Frama-C has {goal}, which no node accounts for."));
        let failed = self
            .failed
            .iter()
            .map(|goal| format!("Plain Frama-C fails {goal}, which is green here."));
        let inductive = self.by_induction.iter().map(|lemma| {
            format!(
                "Plain Frama-C has no induction: it checks the step of {lemma}, and not the lemma."
            )
        });
        let verdict = if self.agrees() { "agrees on" } else { "does not agree on all of" };
        unaccounted
            .chain(failed)
            .chain(inductive)
            .chain(self.caution.clone())
            .chain([format!("Plain Frama-C {verdict} its {} goals.", self.goals)])
            .collect()
    }
}

/// `tree` is the finished proof of the whole of `sources`.
pub fn replay(sources: &Sources, tree: &Tree, cancel: &Cancel) -> Result<Replay> {
    let (frama, model) = (FramaC::find(cancel)?, model(sources, cancel)?);
    let tools = Toolchain::find(&frama, cancel)?;
    let context = ProverContext::new(frama, tools, &sources.settings, Caching::Off, cancel)?;
    let (entries, mirror) = (&model.entries, Mirror::new(sources)?);
    let mut verdicts = Vec::new();
    for (files, run) in plan(&context, entries, &partition(sources))? {
        verdicts.extend(run.verdicts(&context, &mirror, &files)?);
    }
    let caution = typing::caution(&entries.program).filter(|_| context.frama.may_mistype_logic());
    Ok(Replay { caution, ..compare(entries, tree, &verdicts) })
}

/// The runs that cover a target, each with the units that it reads. `groups` link together.
pub fn plan<'a>(
    context: &ProverContext,
    entries: &'a Entries,
    groups: &[Vec<usize>],
) -> Result<Vec<(Vec<usize>, Run<'a>)>> {
    if groups.len() != entries.program.units.len() {
        return Err(Error::Input(
            "plain Frama-C cannot link these files, so it cannot replay them".into(),
        ));
    }
    let mut plan = Vec::new();
    for (unit, files) in groups.iter().enumerate() {
        let own = entries.list.indices().filter(|&entry| entries.list[entry].unit == unit);
        let runs = runs(context, entries, own.collect(), groups.len());
        plan.extend(runs.into_iter().map(|run| (files.clone(), run)));
    }
    Ok(plan)
}

/// One run of plain Frama-C. A target needs several only if its functions have settings of their own.
pub struct Run<'a> {
    pub profile: &'a Profile,
    pub has_float_axioms: bool,
    /// The `calls` clauses of its functions imply that their pointers lead to functions.
    lists_calls: bool,
    selection: Option<String>,
}

fn runs<'a>(
    context: &ProverContext,
    entries: &'a Entries,
    own: Vec<EntryId>,
    programs: usize,
) -> Vec<Run<'a>> {
    let mut groups: Vec<(Run, Vec<EntryId>)> = Vec::new();
    for entry in own {
        let found = &entries.list[entry];
        let run = Run {
            profile: &found.profile,
            has_float_axioms: context.route(found) == Route::Ieee,
            lists_calls: entries
                .function(entry)
                .is_some_and(|own| entries.program.lists_indirect_calls(own)),
            selection: None,
        };
        match groups.iter_mut().find(|(own, _)| {
            (own.profile, own.has_float_axioms, own.lists_calls)
                == (run.profile, run.has_float_axioms, run.lists_calls)
        }) {
            Some((_, members)) => members.push(entry),
            None => groups.push((run, vec![entry])),
        }
    }
    if groups.len() == 1 && programs == 1 {
        return groups.into_iter().map(|group| group.0).collect();
    }
    let mut runs = Vec::new();
    for (run, members) in groups {
        let functions = members.iter().filter_map(|&entry| entries.function(entry));
        let symbols: Vec<&str> =
            functions.map(|function| &*entries.program.functions[function].symbol).collect();
        let lemmas = (symbols.len() < members.len()).then(|| "-wp-prop=@lemma".to_string());
        let functions = (!symbols.is_empty()).then(|| format!("-wp-fct={}", symbols.join(",")));
        runs.extend(
            lemmas.into_iter().chain(functions).map(|own| Run { selection: Some(own), ..run }),
        );
    }
    runs
}

impl Run<'_> {
    /// What it needs beyond its profile.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        self.selection
            .clone()
            .into_iter()
            .chain(self.lists_calls.then(|| "-rte-no-pointer-call".into()))
    }

    fn verdicts(
        &self,
        context: &ProverContext,
        mirror: &Mirror,
        units: &[usize],
    ) -> Result<Vec<Verdict>> {
        let mut provers = if self.has_float_axioms { vec!["z3".into()] } else { context.provers() };
        provers.splice(0..0, self.profile.tactics.then(|| "script".into()));
        let provers = Route::Provers(provers);
        let mut command = mirror.command(&context.frama, units, Plugins::All, "");
        let configuration = &context.tools.configuration;
        if self.has_float_axioms {
            configuration.apply_for_replay_in_doubles(&mut command, mirror.root())?;
        } else {
            configuration.apply(&mut command, mirror.root(), &provers)?;
        }
        command.args(self.arguments()).args(&self.profile.tactic_arguments);
        // WP may write where its scripts are, so it gets copies.
        let session = mirror.root().join("session");
        command.arg(format!("-wp-session={}", session.display()));
        for script in self.profile.saved_scripts() {
            let copy = session.join("script").join(script.file_name().unwrap_or_default());
            crate::tools::write(&copy, crate::text::read_bytes(script)?)?;
        }
        let timeout = context.timeout.saturating_mul(PATIENCE);
        let finished =
            context.frama.wp(command, self.profile, &provers, timeout, &context.cancel)?;
        output::verdicts(&messages(&finished.output)).map_err(|cause| {
            Error::Tool(format!("plain Frama-C failed: {cause}\n{}", finished.tail()))
        })
    }
}

/// A goal's name without the numbers that WP gives to goals of one name, which differ between runs.
fn family(name: &str) -> String {
    let is_number =
        |word: &str| word.trim_start_matches("part").trim_start_matches('s').parse::<u32>().is_ok();
    name.split('_').filter(|word| !is_number(word)).collect::<Vec<_>>().join("_")
}

fn compare(entries: &Entries, tree: &Tree, verdicts: &[Verdict]) -> Replay {
    let mut ours: HashMap<String, Vec<&Node>> = HashMap::new();
    for node in &tree.nodes {
        node.goals.iter().for_each(|goal| ours.entry(family(&goal.name)).or_default().push(node));
    }
    let mut theirs: BTreeMap<String, Vec<&Verdict>> = BTreeMap::new();
    verdicts
        .iter()
        .for_each(|verdict| theirs.entry(family(&verdict.id)).or_default().push(verdict));
    let steps = tree.nodes.iter_enumerated().filter(|(_, node)| {
        node.is_assumption() && node.notes.iter().any(|note| note.starts_with("Assumed by a step"))
    });
    let with_assumed_steps: Vec<EntryId> = steps
        .filter_map(|(ix, node)| entries.owner(&tree.nodes[node.owner.unwrap_or(ix)].id))
        .collect();

    let mut replay = Replay { goals: verdicts.len(), ..Replay::default() };
    let inductive = entries.list.indices().filter(|&entry| entries.induction_step(entry).is_some());
    replay.by_induction = inductive.map(|entry| entries.id(entry).into()).collect();
    for (name, goals) in theirs {
        let nodes = ours.get(&name).map_or(&[][..], Vec::as_slice);
        let scheduled = goals.iter().filter(|goal| goal.scheduled).count();
        let extra = scheduled.saturating_sub(nodes.len());
        // Plain Frama-C knows nothing of what steps assume, so it has goals for that, and may fail them.
        let is_assumed = extra > 0
            && owner(entries, &goals[0].id).is_some_and(|own| with_assumed_steps.contains(&own));
        let excused = if is_assumed { extra } else { 0 };
        let names = goals.iter().map(|goal| goal.id.clone());
        replay.unaccounted.extend(names.filter(|_| extra > excused));
        let failed: Vec<String> =
            goals.iter().filter(|goal| goal.prover.is_none()).map(|goal| goal.id.clone()).collect();
        if !nodes.iter().all(|node| replay.by_induction.contains(&node.id))
            && failed.len()
                > excused + nodes.iter().filter(|node| node.status != Status::Proved).count()
        {
            replay.failed.extend(failed);
        }
    }
    replay
}

/// The function or lemma that a goal of plain Frama-C is named after.
fn owner(entries: &Entries, goal: &str) -> Option<EntryId> {
    let is_named = |&entry: &EntryId| match entries.function(entry) {
        Some(_) => attribute(entries, &[entry], goal).is_some(),
        None => goal.ends_with(&format!("_lemma_{}", entries.id(entry))),
    };
    entries.list.indices().filter(is_named).max_by_key(|&entry| entries.id(entry).len())
}
