//! How many programs of a folder `split --auto` turns green, and that it closes no false claim.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use regex::{Captures, Regex};

use super::scratch::Scratch;
use super::{Figure, Sample};
use crate::error::{Error, Result};
use crate::project::{Overrides, Target, absolute, is_c};
use crate::prover::{self, Depth, Request};
use crate::refine::{self, Layout, Refined, Search};
use crate::syntax::{self, What};
use crate::tools::Cancel;
use crate::trust::{Kind, Tree};

const PLANTED: &str = "planted";
/// The search for a false claim never succeeds, so it gets less time.
const PLANTED_BUDGET: Duration = Duration::from_secs(10);
const EVERYDAY_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Suite {
    /// Whole programs with assertions, proved without the goals for run-time errors.
    Loopy,
    /// The functions of *ACSL by Example* that have loops, without the annotations of those.
    BareCourse,
    /// Lemmas, each with a false twin under `#ifdef PLANTED`.
    Induction,
}

struct Case<'a> {
    scratch: &'a Scratch,
    suite: Suite,
    text: String,
    includes: Vec<PathBuf>,
}

struct Outcome {
    /// The time of the search.
    seconds: f64,
    steps: Vec<String>,
    /// The proof with those steps.
    tree: Tree,
}

impl Suite {
    /// The share that may stay red.
    fn allowance(self) -> f64 {
        match self {
            Self::Loopy => 0.15,
            Self::BareCourse => 0.4,
            Self::Induction => 0.2,
        }
    }

    pub fn run(
        self,
        sample: &Sample,
        cancel: &Cancel,
        progress: &dyn Fn(String),
    ) -> Result<Vec<Figure>> {
        let folder = sample.folder.as_deref().map(absolute);
        let folder =
            folder.ok_or_else(|| Error::Input("name the programs with --folder".into()))?;
        let scratch = Scratch::new()?;
        let cases = self.cases(&folder, sample, &scratch)?;
        let (mut times, mut own, mut planted) = (Vec::new(), 0, 0);
        for (name, case) in &cases {
            let outcome = match case.solve(&case.text, refine::BUDGET, cancel) {
                Err(error) if error.is_input() => {
                    progress(format!("{name}: REFUSED: {error}"));
                    continue;
                }
                other => other?,
            };
            let is_green = outcome.tree.nodes.iter().all(|node| node.status.is_settled());
            let is_own =
                |node: &&crate::trust::Node| node.owner.is_some() && node.kind != Kind::Lemma;
            own += usize::from(
                outcome.tree.nodes.iter().filter(is_own).all(|node| !node.own.is_red()),
            );
            times.extend(is_green.then_some(outcome.seconds));
            let verdict = if is_green { "green" } else { "RED" };
            progress(format!(
                "{name}: {verdict} in {:.1} s: {}",
                outcome.seconds,
                outcome.steps.join("; ")
            ));
            if sample.plant && case.closes_a_false_claim(cancel)? {
                progress(format!("{name}: THE PLANTED CLAIM IS CLOSED"));
                planted += 1;
            }
        }
        times.sort_by(f64::total_cmp);
        let (all, median) = (cases.len() as f64, times.get(times.len() / 2).copied());
        let mut figures = vec![
            Figure::new("programs", all, ""),
            Figure::new("green", times.len() as f64, ""),
            Figure::new("share left red", 1.0 - times.len() as f64 / all, "")
                .at_most(self.allowance()),
            Figure::new("median search of a green one", median.unwrap_or(0.0), "s")
                .at_most(EVERYDAY_SECONDS),
        ];
        if self == Self::BareCourse {
            figures.push(Figure::new("green but for the course's lemmas", own as f64, ""));
        }
        if sample.plant {
            figures.push(Figure::new("planted claims closed", f64::from(planted), "").at_most(0.0));
        }
        Ok(figures)
    }

    fn cases<'a>(
        self,
        folder: &Path,
        sample: &Sample,
        scratch: &'a Scratch,
    ) -> Result<Vec<(String, Case<'a>)>> {
        let paths = walk(folder);
        let includes: Vec<PathBuf> = paths.iter().filter(|path| path.is_dir()).cloned().collect();
        let mut cases = Vec::new();
        for file in paths.iter().filter(|path| is_c(path) && path.is_file()) {
            let mut text = crate::text::read(file)?;
            if self == Self::BareCourse {
                let Some(bare) = without_loop_annotations(&text) else { continue };
                text = bare;
            }
            let name = file.strip_prefix(folder).unwrap_or(file).display().to_string();
            let includes = if self == Self::BareCourse { includes.clone() } else { Vec::new() };
            cases.push((name, Case { scratch, suite: self, text, includes }));
        }
        if cases.is_empty() {
            return Err(Error::file(folder, "there is no program for this benchmark in it"));
        } else if let Some(count) = sample.sample {
            fastrand::Rng::with_seed(sample.seed).shuffle(&mut cases);
            cases.truncate(count.max(1));
        }
        Ok(cases)
    }
}

/// A path and all under it, in order. Links to folders are not followed.
fn walk(path: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> =
        std::fs::read_dir(path).into_iter().flatten().flatten().map(|own| own.path()).collect();
    entries.sort();
    let inside =
        entries.iter().filter(|own| !(own.is_symlink() && own.is_dir())).flat_map(|own| walk(own));
    std::iter::once(path.into()).chain(inside).collect()
}

/// Nothing if it has none.
fn without_loop_annotations(text: &str) -> Option<String> {
    static COMMENT: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?s)/\*@.*?\*/|//@[^\n]*").unwrap());
    static OF_LOOP: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\bloop\s+(invariant|assigns|variant)").unwrap());
    let kept =
        |found: &Captures| if OF_LOOP.is_match(&found[0]) { "" } else { &found[0] }.to_string();
    OF_LOOP.is_match(text).then(|| COMMENT.replace_all(text, kept).into_owned())
}

/// The functions that have loops, each with the offset after the first brace in its first loop,
/// or else after its own.
fn looping_functions(text: &str) -> Vec<(String, usize)> {
    let outline = syntax::scan("a.c", text);
    let functions = outline.items.iter().filter_map(|item| {
        let What::Function(function) = &item.what else { return None };
        let (first, body) = (function.loops.first()?, function.body.as_ref()?);
        let open = outline.skip(first.tokens.start + 1);
        let brace = if outline.word(open) == "{" { open } else { body.start };
        Some((function.name.clone(), outline.start(brace) + 1))
    });
    functions.collect()
}

impl Case<'_> {
    /// Searches as `split --auto` does, and proves the result as `prove` does.
    fn solve(&self, text: &str, budget: Duration, cancel: &Cancel) -> Result<Outcome> {
        let overrides = Overrides {
            include: self.includes.clone(),
            no_rte: self.suite == Suite::Loopy,
            timeout: Some(2),
            ..Overrides::default()
        };
        let target = Target::new(&[self.scratch.write("a.c", text)?], overrides)?;
        let mut refined = Refined::open(&target, Layout::Inline)?;
        // The tools are tried once, which is no part of a search.
        prover::Trial::open(&refined.sources(), cancel)?;
        let only = looping_functions(text)
            .pop()
            .map(|own| own.0)
            .filter(|_| self.suite == Suite::BareCourse);
        let (search, started) = (Search { budget, ..Search::new(cancel, &|_| {}) }, Instant::now());
        let found = match &only {
            Some(function) => search.run(&refined, function)?,
            None => search.everywhere(&refined)?,
        };
        let seconds = started.elapsed().as_secs_f64();
        for recorded in &found.steps {
            refined.push(&recorded.step)?;
        }
        // A false claim gets every prover's whole time. Any other that auto left open is red.
        let is_lost = !found.open.is_empty() && budget != PLANTED_BUDGET;
        let depth = if is_lost { Depth::Quick } else { Depth::Normal };
        let request = Request { only: Vec::from_iter(only), depth, ..Request::default() };
        let tree = prover::prove(&refined.sources(), &request, cancel, &|_| {})?;
        Ok(Outcome {
            seconds,
            tree,
            steps: found.steps.iter().map(|own| own.step.summary()).collect(),
        })
    }

    /// In a program, the claim is about an unknown global, in the body of a loop.
    fn closes_a_false_claim(&self, cancel: &Cancel) -> Result<bool> {
        let text = match looping_functions(&self.text).pop() {
            Some((_, offset)) => {
                let (before, after) = self.text.split_at(offset);
                format!(
                    "extern int {PLANTED};\n{before} /*@ check {PLANTED}: {PLANTED} > 0; */ {after}"
                )
            }
            None => format!("#define PLANTED\n{}", self.text),
        };
        let tree = self.solve(&text, PLANTED_BUDGET, cancel)?.tree;
        let claim = tree.nodes.iter().find(|node| node.id.rsplit('.').next() == Some(PLANTED));
        let claim = claim.ok_or_else(|| Error::Input("no false claim could be planted".into()))?;
        Ok(claim.status.is_settled())
    }
}
