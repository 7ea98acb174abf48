//! The tools and the limits of one run.

use super::cache::{Cache, Caching};
use super::frama::{FramaC, Route};
use super::index::{Index, Subject};
use super::install::REMEDY;
use super::process::Cancel;
use super::tools::{PROVERS, Tools};
use super::z3::{Answer, Effort, Z3};
use crate::error::{Error, Result};
use crate::project::Settings;

const DEFAULT_TIMEOUT: u32 = 5;

pub struct Rig {
    pub frama: FramaC,
    pub tools: Tools,
    pub settings: Settings,
    pub cache: Cache,
    pub cancel: Cancel,
    pub timeout: u32,
    /// The provers that Frama-C runs for us.
    pub others: Vec<String>,
    /// Z3, if it is wanted and we can run it ourselves.
    z3: Option<Z3>,
}

impl Rig {
    pub fn new(
        frama: FramaC,
        tools: Tools,
        settings: &Settings,
        caching: Caching,
        cancel: &Cancel,
    ) -> Result<Self> {
        let installed = || tools.provers.iter().map(|(name, _)| name.clone());
        let mut wanted: Vec<String> =
            settings.provers.iter().map(|name| name.to_lowercase()).collect();
        if let Some(name) = wanted.iter().find(|name| !PROVERS.contains(&name.as_str())) {
            return Err(Error::Input(format!(
                "`{name}` is not a prover; choose from {}",
                PROVERS.join(", ")
            )));
        } else if let Some(name) =
            wanted.iter().find(|name| !installed().any(|known| known == **name))
        {
            return Err(Error::Tool(format!(
                "{name} is not installed, or Why3 does not know it. {REMEDY}"
            )));
        } else if wanted.is_empty() {
            wanted.extend(installed());
        }
        let z3 = tools.z3().filter(|_| tools.stock && wanted.iter().any(|name| name == "z3"));
        wanted.retain(|name| z3.is_none() || name != "z3");
        Ok(Self {
            timeout: settings.timeout.unwrap_or(DEFAULT_TIMEOUT),
            settings: settings.clone(),
            cache: Cache::open(caching),
            cancel: cancel.clone(),
            others: wanted,
            frama,
            tools,
            z3,
        })
    }

    /// All about the tools that bears on a verdict.
    pub fn setup(&self) -> String {
        let Settings { model, functions, rte, options, .. } = &self.settings;
        let tools = (
            &self.frama.version,
            &self.tools.why3,
            &self.tools.provers,
            &self.others,
            self.has_z3(),
        );
        format!("{} {tools:?} {model:?} {functions:?} {rte} {options:?}", env!("CARGO_PKG_VERSION"))
    }

    pub fn has_z3(&self) -> bool {
        self.z3.is_some()
    }

    pub fn has_model(&self, word: &str) -> bool {
        self.settings
            .model
            .iter()
            .flat_map(|model| model.split(['+', ',', ' ']))
            .any(|own| own.eq_ignore_ascii_case(word))
    }

    pub fn is_in_doubles(&self, index: &Index, entry: usize) -> bool {
        let Subject::Function(function) = index.entries[entry].subject else { return false };
        self.settings.functions.contains_key(index.program.functions[function].symbol.as_str())
    }

    /// The cheapest way to an entry's goals.
    pub fn route(&self, index: &Index, entry: usize) -> Route {
        if self.is_in_doubles(index, entry) {
            Route::Ieee
        } else if !self.has_z3() {
            Route::Provers(self.others.clone())
        } else if self.tools.lean
            && (self.has_model("real") || !index.mentions(entry, &["float", "double"]))
        {
            Route::Lean
        } else {
            Route::Stock
        }
    }

    /// Asks Z3, and once more if it fails: it may have been killed for another process's sake.
    pub fn ask(&self, script: &str, effort: Effort, seed: u32, cache: &Cache) -> Result<Answer> {
        let z3 = self.z3.as_ref().ok_or_else(|| Error::Tool(format!("Z3 is missing. {REMEDY}")))?;
        let ask = || z3.ask(script, effort, seed, cache, &self.cancel);
        ask().or_else(|_| ask())
    }
}
