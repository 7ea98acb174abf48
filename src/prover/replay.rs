//! A second opinion: gives the whole target, with its steps, to plain Frama-C, and compares its goals
//! with the tree's. Nothing of ours stands between: no slice, no cache, no lean driver.

use std::collections::{BTreeMap, HashMap};

use super::context::ProverContext;
use super::read::{Mirror, partition};
use super::run::model;
use super::toolchain::Toolchain;
use crate::cache::Caching;
use crate::error::{Error, Result};
use crate::program::{Entries, EntryId};
use crate::project::{Profile, Sources};
use crate::tools::Cancel;
use crate::tools::frama::{FramaC, Plugins, Route};
use crate::tools::messages::messages;
use crate::tools::output::{self, Verdict};
use crate::trust::{Kind, Node, Status, Tree};

/// Plain Frama-C gives each goal every lemma at once, so it gets this many times our time-out.
const PATIENCE: u32 = 4;

#[derive(Default, serde::Serialize)]
pub struct Replay {
    /// How many goals plain Frama-C made.
    pub goals: usize,
    /// Its goals that no node accounts for.
    pub unaccounted: Vec<String>,
    /// The goals that it failed, and that are green here.
    pub failed: Vec<String>,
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
        let verdict = if self.agrees() { "agrees on" } else { "does not agree on all of" };
        unaccounted
            .chain(failed)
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
    let groups = partition(sources);
    if groups.len() != entries.program.units.len() {
        return Err(Error::Input(
            "plain Frama-C cannot link these files, so it cannot replay them".into(),
        ));
    }
    let mut verdicts = Vec::new();
    for (unit, files) in groups.iter().enumerate() {
        let own = entries.list.indices().filter(|&entry| entries.list[entry].unit == unit);
        for run in runs(&context, entries, own.collect(), groups.len()) {
            verdicts.extend(run.verdicts(&context, &mirror, files)?);
        }
    }
    Ok(compare(entries, tree, &verdicts))
}

/// One run of plain Frama-C. A target needs several only if its functions have settings of their own.
struct Run<'a> {
    profile: &'a Profile,
    has_float_axioms: bool,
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
            selection: None,
        };
        match groups.iter_mut().find(|(own, _)| {
            (own.profile, own.has_float_axioms) == (run.profile, run.has_float_axioms)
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
    fn verdicts(
        &self,
        context: &ProverContext,
        mirror: &Mirror,
        units: &[usize],
    ) -> Result<Vec<Verdict>> {
        let all = context
            .has_z3()
            .then(|| "z3".to_string())
            .into_iter()
            .chain(context.others.iter().cloned());
        let provers =
            Route::Provers(if self.has_float_axioms { vec!["z3".into()] } else { all.collect() });
        let mut command = mirror.command(&context.frama, units, Plugins::All, "");
        context.tools.configure(
            &mut command,
            mirror.root(),
            if self.has_float_axioms { &Route::Ieee } else { &provers },
        )?;
        command.args(&self.selection);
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
    // Plain Frama-C knows nothing of what steps assume, so it has goals for that, and fails them.
    let steps = tree.nodes.iter().enumerate().filter(|(_, node)| {
        node.is_assumption() && node.notes.iter().any(|note| note.starts_with("Assumed by a step"))
    });
    let excused: Vec<String> =
        steps.map(|(ix, node)| stem(entries, &tree.nodes[node.owner.unwrap_or(ix)])).collect();
    let listing = entries
        .program
        .functions
        .indices()
        .filter(|&function| entries.program.lists_indirect_calls(function));
    let listing: Vec<String> = listing
        .map(|function| {
            family(&format!(
                "_{}_assert_rte_function_pointer",
                entries.program.functions[function].symbol
            ))
        })
        .collect();

    let mut replay = Replay { goals: verdicts.len(), ..Replay::default() };
    for (name, goals) in theirs {
        let nodes = ours.get(&name).map_or(&[][..], Vec::as_slice);
        if excused
            .iter()
            .chain(&listing)
            .any(|own| format!("_{name}_").contains(&format!("{own}_")))
        {
            continue;
        }
        let scheduled = goals.iter().filter(|goal| goal.scheduled).count();
        let names = goals.iter().map(|goal| goal.id.clone());
        replay.unaccounted.extend(names.filter(|_| scheduled > nodes.len()));
        let failed: Vec<String> =
            goals.iter().filter(|goal| goal.prover.is_none()).map(|goal| goal.id.clone()).collect();
        if !nodes.is_empty()
            && failed.len() > nodes.iter().filter(|node| node.status != Status::Proved).count()
        {
            replay.failed.extend(failed);
        }
    }
    replay
}

/// What the names of a function's or a lemma's goals have in them.
fn stem(entries: &Entries, top: &Node) -> String {
    let function = entries.program.functions.iter().find(|function| function.id == top.id);
    match function {
        None if top.kind == Kind::Lemma => family(&format!("_lemma_{}", top.id)),
        _ => family(&format!("_{}", function.map_or(&top.id, |function| &function.symbol))),
    }
}
