//! `prove --export`: a folder in which `make` replays the proof with Frama-C alone.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::context::ProverContext;
use super::read::{self, partition};
use super::replay::{self, PATIENCE, Run};
use super::run::{Model, model};
use super::smt::Form;
use super::strategy;
use super::toolchain::Toolchain;
use super::why3::{IEEE_DRIVER, Z3_SEEDS};
use super::wp::{WpJob, names, typing};
use crate::cache::Caching;
use crate::error::{Error, Result};
use crate::program::Entries;
use crate::project::{Sources, Unit};
use crate::tools::Cancel;
use crate::tools::frama::{FramaC, Route};
use crate::trust::{Status, Tree};

const SCRIPT: &str = include_str!("export.sh");
const MARK: &str = "Written by `lemmatree prove --export`";
const MAKEFILE: &str = "\
# make    replays the proof with Frama-C alone; prove.sh has the commands
#
# src           the sources, with their steps
# verdicts.txt  what lemmatree found. Frama-C also tries what a step assumes, and may fail it
# goals         each goal that was not proved, as SMT-LIB: `unsat` would prove it

.PHONY: prove
prove:
\t@sh prove.sh
";

/// The files of the folder, by their names in it.
struct Bundle {
    /// The user's folder that `src` stands for.
    top: PathBuf,
    files: BTreeMap<PathBuf, Vec<u8>>,
    /// The folder that each link `include0`, `include1`, … leads to.
    links: Vec<PathBuf>,
}

/// Fails unless the folder is new, empty or an earlier export.
pub fn check_folder(folder: &Path) -> Result<()> {
    let is_ours = crate::text::read(&folder.join("prove.sh")).is_ok_and(|text| text.contains(MARK));
    let is_empty = fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none());
    if is_ours || is_empty || !folder.exists() {
        Ok(())
    } else {
        Err(Error::file(folder, "it holds other files; name a new or an empty folder"))
    }
}

/// `tree` is the finished proof of the whole of `sources`.
pub fn export(sources: &Sources, tree: &Tree, folder: &Path, cancel: &Cancel) -> Result<()> {
    check_folder(folder)?;
    let (frama, model) = (FramaC::find(cancel)?, model(sources, cancel)?);
    let tools = Toolchain::find(&frama, cancel)?;
    let mut context = ProverContext::new(frama, tools, &sources.settings, Caching::Off, cancel)?;
    context.plugins = model.plugins;
    let mut bundle = Bundle::of_sources(sources, &model);
    let mut runs = String::new();
    for (units, run) in replay::plan(&context, &model.entries, &partition(sources))? {
        let _ = writeln!(runs, "{}", bundle.command(sources, &units, &run)?);
    }
    if let Some(caution) = typing::caution(&model.entries.program) {
        let caution = shlex::try_quote(&caution).unwrap_or_default();
        let _ = writeln!(runs, "[ \"$major\" -ge 34 ] || echo {caution}");
    }
    let script = SCRIPT
        .replace("@TIMEOUT@", &context.timeout.saturating_mul(PATIENCE).to_string())
        .replace("@PROVERS@", &context.provers().join(" "))
        .replace("# @RUNS@\n", &runs);
    bundle.add("prove.sh", script);
    bundle.add("Makefile", format!("# {MARK}.\n{MAKEFILE}"));
    let verdicts = tree.nodes.iter().map(|node| format!("{:12}{}\n", node.status.name(), node.id));
    bundle.add("verdicts.txt", verdicts.collect::<String>());
    bundle.add_red_goals(&context, &model.entries, tree)?;
    bundle
        .write(folder)
        .map_err(|cause| Error::file(folder, format!("cannot write there: {cause}")))
}

impl Bundle {
    fn of_sources(sources: &Sources, model: &Model) -> Self {
        // Headers that only a macro names are not among the sources.
        let headers = model.labels.sources.values();
        let headers =
            headers.filter_map(|own| Some((own.path.clone()?, own.text.as_bytes().to_vec())));
        let known =
            sources.files.iter().map(|(path, file)| (path.clone(), read::bytes(path, file)));
        let files: BTreeMap<PathBuf, Vec<u8>> = headers.chain(known).collect();
        let searched = sources.units.iter().flat_map(|unit| unit.search_path().chain(&unit.quoted));
        let used = searched.filter(|folder| files.keys().any(|file| file.starts_with(folder)));
        let folders =
            files.keys().filter_map(|file| file.parent()).chain(used.map(PathBuf::as_path));
        let top = folders.reduce(common_folder).unwrap_or(Path::new("/")).to_path_buf();
        let mut bundle = Self { top, files: BTreeMap::new(), links: Vec::new() };
        for (path, bytes) in files {
            bundle.files.extend(bundle.place(&path).map(|place| (place, bytes)));
        }
        bundle
    }

    fn add(&mut self, name: impl Into<PathBuf>, content: impl Into<Vec<u8>>) {
        self.files.insert(name.into(), content.into());
    }

    fn place(&self, path: &Path) -> Option<PathBuf> {
        Some(Path::new("src").join(path.strip_prefix(&self.top).ok()?))
    }

    /// One line of the script.
    fn command(&mut self, sources: &Sources, units: &[usize], run: &Run) -> Result<String> {
        let mut words = Vec::new();
        for &index in units {
            let flags = self.wrap(index, &sources.units[index])?;
            words.push(format!("unit{index}.c"));
            words.push(format!("-cpp-extra-args-per-file=unit{index}.c:-w {flags}"));
        }
        let profile = run.profile;
        words
            .extend(sources.settings.reading_arguments().into_iter().filter(|word| word != "-c11"));
        words.extend(profile.rte.then(|| "-wp-rte".into()));
        words.extend(profile.model.iter().map(|model| format!("-wp-model={model}")));
        words.extend(profile.arguments.iter().chain(&profile.tactic_arguments).cloned());
        words.extend(run.arguments());
        let session = profile.scripts.as_deref().and_then(Path::parent);
        words.extend(session.map(|session| format!("-wp-session={}", session.display())));
        for input in &profile.inputs {
            self.add(copy_of_input(input), crate::text::read_bytes(input)?);
        }
        for word in &mut words {
            if let Some((option, path)) = word.split_once("=/") {
                *word = format!("{option}={}", copy_of_input(Path::new(path)).display());
            }
        }
        let start = match (run.has_float_axioms, profile.tactics) {
            (true, _) => "axioms z3",
            (false, true) => "native \"script,$PROVERS\"",
            (false, false) => "native \"$PROVERS\"",
        };
        if run.has_float_axioms {
            self.add("ieee.drv", IEEE_DRIVER);
            self.add("z3_seeds.sh", Z3_SEEDS);
        }
        let words = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
        Ok(format!("prove {start} {words}"))
    }

    /// Adds the file that Frama-C is given for a unit, and gives its flags. In neither does a
    /// shell see a name that the user chose.
    fn wrap(&mut self, index: usize, unit: &Unit) -> Result<String> {
        let mut text = unit.definitions();
        let mut flags = unit.flags.clone();
        if !unit.macros.is_empty() {
            let macros = std::mem::take(&mut text) + &self.includes(&unit.macros)?;
            self.add(format!("macros{index}.h"), macros);
            flags.push(format!("-imacros macros{index}.h"));
        }
        text += &self.includes(&[&unit.forced[..], std::slice::from_ref(&unit.path)].concat())?;
        self.add(format!("unit{index}.c"), text);
        for (flag, folders) in unit.folders() {
            for place in folders.iter().filter_map(|folder| self.place(folder)).collect::<Vec<_>>()
            {
                let known = self.links.iter().position(|known| *known == place);
                flags.push(format!("{flag}include{}", known.unwrap_or(self.links.len())));
                self.links.extend(known.is_none().then_some(place));
            }
        }
        Ok(flags.join(" "))
    }

    fn includes(&self, paths: &[PathBuf]) -> Result<String> {
        let mut text = String::new();
        for path in paths {
            let place = self.place(path).unwrap_or_default();
            let name = place.to_str().filter(|name| !name.contains(['"', '\n', '\\']));
            let name =
                name.ok_or_else(|| Error::file(path, "no `#include` can name it; rename it"))?;
            let _ = writeln!(text, "#include \"{name}\"");
        }
        Ok(text)
    }

    fn add_red_goals(
        &mut self,
        context: &ProverContext,
        entries: &Entries,
        tree: &Tree,
    ) -> Result<()> {
        let mut red: BTreeMap<_, HashSet<&str>> = BTreeMap::new();
        for node in tree.nodes.iter().filter(|_| context.has_z3()) {
            let open = node
                .goals
                .iter()
                .filter(|goal| matches!(goal.status, Status::Unproved | Status::Refuted));
            for (entry, goal) in open.filter_map(|goal| entries.owner(&node.id).zip(Some(goal))) {
                red.entry(entry).or_default().insert(&*goal.name);
            }
        }
        for (entry, open) in red {
            let batch = [entry];
            let mut job = WpJob::new(context, entries, &batch);
            if job.route == Route::Lean {
                job.route = Route::Stock;
            }
            let made = job.run(context, entries)?;
            for goal in made.goals(entries, &batch)?.into_values().flatten() {
                let name = made.result(entries, entry, &goal).name;
                let Some(problem) = made.problem(entries, &made.verdicts[goal.0]) else { continue };
                if open.contains(&*name) {
                    let on = strategy::allowed(entries, entry, &problem);
                    let script = problem.script(Form { on: &on, prune: false, core: false });
                    self.add(
                        format!("goals/{name}.smt2"),
                        names::restore(&entries.program, &script),
                    );
                }
            }
        }
        Ok(())
    }

    /// Replaces what an earlier export wrote, and leaves any other file at the top alone.
    fn write(&self, folder: &Path) -> std::io::Result<()> {
        for stale in ["src", "goals", "inputs"] {
            let _ = fs::remove_dir_all(folder.join(stale));
        }
        for (name, bytes) in &self.files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, bytes)?;
        }
        for (index, place) in self.links.iter().enumerate() {
            let link = folder.join(format!("include{index}"));
            fs::create_dir_all(folder.join(place))?;
            let _ = fs::remove_file(&link);
            std::os::unix::fs::symlink(place, link)?;
        }
        Ok(())
    }
}

fn common_folder<'a>(one: &'a Path, other: &'a Path) -> &'a Path {
    one.ancestors().find(|folder| other.starts_with(folder)).unwrap_or(one)
}

/// Where a driver, a machdep or a script goes.
fn copy_of_input(path: &Path) -> PathBuf {
    Path::new("inputs").join(path.strip_prefix("/").unwrap_or(path))
}
