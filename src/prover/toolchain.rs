//! Why3 and the provers. Nothing is trusted before it has proved a true goal and failed a false one.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::time::SystemTime;

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::smt::{DEFAULT_SEED, Effort, Form, Names, OtherProver, Outcome, Problem, Z3};
use super::why3::{Configuration, LEAN_DRIVER};
use crate::cache::{Cache, Caching};
use crate::digest::digest;
use crate::error::REMEDY;
use crate::error::{Error, Result};
use crate::program::{FactId, Premise, Premises};
use crate::project::Settings;
use crate::tools::frama::{self, FramaC, Plugins, Route};
use crate::tools::messages::messages;
use crate::tools::output;
use crate::tools::{Cancel, Limits, process, scratch, write};

/// The versions that the tests have been run with.
pub const TRIED: [(&str, &[&str]); 6] = [
    ("frama-c", &["25.0-beta", "34.0~~dev"]),
    ("why3", &["1.5.1", "1.8.0", "1.8.2"]),
    ("z3", &["4.8.12", "5.5.0"]),
    ("alt-ergo", &["2.6.0"]),
    ("cvc5", &["1.1.2", "1.3.2"]),
    ("cvc4", &["1.8"]),
];

/// `version` may have other words around its number.
pub fn is_tried(tool: &str, version: &str) -> bool {
    let mut tried = TRIED.iter().filter(|(name, _)| *name == tool).flat_map(|(_, all)| *all);
    tried.any(|tried| version.split(' ').any(|word| word == *tried))
}

pub const PROVERS: [&str; 4] = ["z3", "alt-ergo", "cvc5", "cvc4"];

const UNSOUND: &str = "it proves a false goal";

const TRIAL: &str = r"/*@ axiomatic Trial {
  logic integer next(integer n);
  axiom grows: \forall integer n; next(n) > n;
  check lemma holds: next(next(0)) > 1;
  check lemma fails: next(0) > 1;
} */
";

/// A prover's driver can make the theory of doubles contradict itself, and leave the rest sound.
const TRIAL_IN_DOUBLES: &str =
    r"/*@ check lemma fails_in_doubles: \forall double x; \is_finite(x) ==> x != -8.0; */";

/// The goals of the trial that must fail. The routes that are Z3's alone are tried without doubles.
fn false_goals(route: &Route) -> &'static [&'static str] {
    if matches!(route, Route::Lean | Route::Stock) {
        &["fails"]
    } else {
        &["fails", "fails_in_doubles"]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Toolchain {
    pub why3: String,
    /// Each prover that Why3 knows, with its version, in the order of [`PROVERS`].
    pub provers: Vec<(String, String)>,
    /// The routes by which we can run Z3 ourselves.
    pub lean: bool,
    pub stock: bool,
    pub configuration: Configuration,
}

struct Trial;

impl Names for Trial {
    fn fact(&self, name: &str) -> Option<FactId> {
        (name == "grows").then_some(FactId::new(0))
    }

    fn definition(&self, _: &str) -> Option<FactId> {
        None
    }
}

impl Toolchain {
    /// Changes when one of the programs is replaced.
    pub fn key() -> String {
        let names = ["frama-c", "why3"].into_iter().chain(PROVERS);
        let programs = names.filter_map(|name| which::which(name).ok());
        digest(
            programs
                .map(|path| frama::fingerprint(&path))
                .chain([LEAN_DRIVER, TRIAL_IN_DOUBLES].map(String::from)),
        )
    }

    /// The tests have been run with each of these versions.
    pub fn is_tried(&self, frama: &FramaC) -> bool {
        is_tried("frama-c", &frama.version)
            && is_tried("why3", &self.why3)
            && self.provers.iter().all(|(name, version)| is_tried(name, version))
    }

    /// Those of the provers that we can run ourselves. Each has then proved a true goal and failed
    /// a false one.
    pub fn runnable(
        &self,
        frama: &FramaC,
        names: &[String],
        cancel: &Cancel,
    ) -> Result<Vec<OtherProver>> {
        let installed =
            names.iter().filter_map(|name| self.provers.iter().find(|own| own.0 == *name));
        let mut provers: Vec<OtherProver> =
            installed.cloned().map(|(name, version)| OtherProver { name, version }).collect();
        let (cache, key) = (Cache::open(Caching::On), digest([Self::key(), names.join(",")]));
        if provers.is_empty() || cache.get::<bool>(&key).is_some() {
            return Ok(provers);
        }
        let route = Route::StockWith(names.to_vec());
        let (folder, _) = self.run_trial(frama, &route, cancel)?;
        let mut failing = Vec::new();
        for prover in &provers {
            for goal in false_goals(&route) {
                if proves_trial(prover, folder.path(), goal, cancel)? {
                    return Err(Error::Tool(format!(
                        "{} is broken: {UNSOUND}\n{REMEDY}",
                        prover.name
                    )));
                }
            }
            if !proves_trial(prover, folder.path(), "holds", cancel)? {
                failing.push(prover.name.clone());
            }
        }
        if failing.is_empty() {
            cache.put(&key, &true);
        }
        provers.retain(|prover| !failing.contains(&prover.name));
        Ok(provers)
    }

    fn run_trial(
        &self,
        frama: &FramaC,
        route: &Route,
        cancel: &Cancel,
    ) -> Result<(tempfile::TempDir, process::Finished)> {
        let (folder, settings) = (scratch()?, Settings::default());
        let doubles = if false_goals(route).len() > 1 { TRIAL_IN_DOUBLES } else { "" };
        write(&folder.path().join("trial.i"), [TRIAL, doubles].concat())?;
        let mut command = frama.command(folder.path(), &settings, Plugins::Proving);
        self.configuration.apply(&mut command, folder.path(), route)?;
        command.arg("trial.i");
        let finished = frama.wp(command, &settings.profile(None), route, 2, cancel)?;
        Ok((folder, finished))
    }

    /// Detects and tries the tools once for each set of installed programs.
    pub fn find(frama: &FramaC, cancel: &Cancel) -> Result<Self> {
        let key = Self::key();
        let cache = Cache::open(Caching::On);
        // A route that failed its trial may only have been unlucky, so it is tried again each hour.
        let hour = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() / 3600);
        let passing = format!("{key} {hour}");
        if let Some(tools) = cache.get(&key).or_else(|| cache.get(&passing)) {
            return Ok(tools);
        }
        let tools = Self::detect(frama, cancel)?;
        cache.put(if tools.lean || tools.z3().is_none() { &key } else { &passing }, &tools);
        Ok(tools)
    }

    pub fn detect(frama: &FramaC, cancel: &Cancel) -> Result<Self> {
        static PROVER: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"(?m)^name = "([^"]+)"\n(?:\w+ = .*\n)*?version = "([^"]+)""#).unwrap()
        });
        let why3 = frama::find("why3")?;
        let folder = scratch()?;
        let file = folder.path().join("why3.conf");
        let mut command = Command::new(&why3);
        command.args(["config", "detect"]).env("WHY3CONFIG", &file);
        let finished = process::run(command, "", &Limits::patient(0), cancel)?;
        let failed =
            |_| Error::Tool(format!("`why3 config detect` failed: {}\n{REMEDY}", finished.tail()));
        let configuration = fs::read_to_string(&file).map_err(failed)?;
        let version = |name: &str| {
            let found = PROVER
                .captures_iter(&configuration)
                .find(|found| found[1].eq_ignore_ascii_case(name))?;
            Some((name.to_string(), found[2].to_string()))
        };
        let provers = Vec::from_iter(PROVERS.into_iter().filter_map(version));
        let data = frama::query(&why3, &["--print-datadir"], cancel)?;
        let alt_ergo = version("alt-ergo").map(|(_, version)| version);
        let mut tools = Self {
            why3: frama::query(&why3, &["--version"], cancel)?,
            provers,
            lean: false,
            stock: false,
            configuration: Configuration::new(configuration, data, alt_ergo.as_deref()),
        };
        tools.configuration.may_shorten = is_tried("why3", &tools.why3);
        if let Ok(path) = which::which("z3")
            && tools.z3().is_none()
        {
            return Err(Error::Tool(format!(
                "{} is broken: Why3 does not recognise it. {REMEDY}",
                path.display()
            )));
        }
        if tools.provers.is_empty() {
            return Err(Error::Tool(format!(
                "no prover is installed: lemmatree needs Z3, CVC4 or Alt-Ergo. {REMEDY}"
            )));
        }
        if tools.z3().is_some() {
            let works = |driver: &String| {
                let mut tools = tools.clone();
                tools.configuration.lean_driver.clone_from(driver);
                tools.trial(frama, &Route::Lean, cancel).is_ok()
            };
            let (lean, stock) = std::thread::scope(|scope| {
                let lean =
                    scope.spawn(|| tools.configuration.lean_drivers().into_iter().find(works));
                let stock = tools.trial(frama, &Route::Stock, cancel);
                (lean.join().unwrap_or(None), stock)
            });
            // Goal files that cannot be had are a reason for another route; a Z3 that lies is not.
            if let Err(fault) = &stock
                && fault.to_string().contains(UNSOUND)
            {
                return Err(fault.clone());
            }
            (tools.lean, tools.stock) = (lean.is_some() && stock.is_ok(), stock.is_ok());
            tools.configuration.lean_driver = lean.unwrap_or_default();
        }
        cancel.check()?;
        if !tools.stock {
            let all = tools.provers.iter().map(|(name, _)| name.clone()).collect();
            tools.trial(frama, &Route::Provers(all), cancel)?;
        }
        Ok(tools)
    }

    pub fn z3(&self) -> Option<Z3> {
        let (_, version) = self.provers.iter().find(|(name, _)| name == "z3")?;
        Some(Z3::new(which::which("z3").ok()?, version.clone()))
    }

    /// Proves a true goal, which needs an axiom that we must be able to see, and fails a false one.
    pub fn trial(&self, frama: &FramaC, route: &Route, cancel: &Cancel) -> Result<()> {
        let name = match route {
            Route::Provers(provers) => provers.join(", "),
            _ => "z3".to_string(),
        };
        let broken =
            |cause: &str| Error::Tool(format!("Frama-C with {name} is broken: {cause}\n{REMEDY}"));
        let (folder, finished) = self.run_trial(frama, route, cancel)?;
        let verdicts = output::verdicts(&messages(&finished.output)).map_err(|cause| {
            broken(&format!("{}\n{}", finished.fault().unwrap_or(cause), finished.tail()))
        })?;
        let exported = frama::exported(folder.path(), "z3");
        let proves = |goal: &str, on: Premises| -> Result<bool> {
            let verdict = verdicts
                .iter()
                .find(|verdict| verdict.id.ends_with(goal))
                .ok_or_else(|| broken("a goal is missing"))?;
            let (Some(z3), Route::Lean | Route::Stock) = (self.z3(), route) else {
                return Ok(verdict.prover.is_some());
            };
            let problem = exported
                .get(&verdict.id)
                .and_then(|file| fs::read_to_string(file).ok())
                .and_then(|text| Problem::parse(&text, &Trial));
            let problem = problem
                .filter(|problem| !problem.premises().is_empty())
                .ok_or_else(|| broken("no goal file"))?;
            let script = problem.script(Form { on: &on, prune: true, core: false });
            let answer = z3.ask(
                &script,
                Effort::steps(30_000),
                DEFAULT_SEED,
                &Cache::open(Caching::Off),
                cancel,
            )?;
            Ok(answer.outcome == Outcome::Unsat)
        };
        if !proves("holds", [Premise::Fact(FactId::new(0))].into())? {
            return Err(broken(&format!("it does not prove a true goal\n{}", finished.tail())));
        }
        for goal in false_goals(route) {
            if proves(goal, [Premise::Fact(FactId::new(0))].into())? {
                return Err(broken(UNSOUND));
            }
        }
        if !matches!(route, Route::Provers(_)) && proves("holds", Premises::new())? {
            return Err(broken("an axiom cannot be told from the rest of a goal"));
        }
        Ok(())
    }
}

fn proves_trial(prover: &OtherProver, folder: &Path, goal: &str, cancel: &Cancel) -> Result<bool> {
    let file = frama::exported(folder, &prover.name).into_iter().find(|(id, _)| id.ends_with(goal));
    let Some(task) = file.and_then(|(_, file)| fs::read_to_string(file).ok()) else {
        return Ok(false);
    };
    Ok(prover.ask(&task, 1, &Cache::open(Caching::Off), cancel)?.outcome == Outcome::Unsat)
}
