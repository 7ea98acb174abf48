//! The tools and the limits of one run.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::smt::{Effort, OtherProver, Reply, Z3};
use super::toolchain::{PROVERS, Toolchain};
use crate::cache::{Cache, Caching};
use crate::digest::digest;
use crate::error::REMEDY;
use crate::error::{Error, Result};
use crate::program::Entry;
use crate::project::{Profile, Settings};
use crate::tools::frama::{FramaC, Plugins, Route};
use crate::tools::{Cancel, lock};

const DEFAULT_TIMEOUT: u32 = 5;

pub struct ProverContext {
    pub frama: FramaC,
    pub tools: Toolchain,
    pub settings: Settings,
    /// The plug-ins that Frama-C needs to read the program's annotations.
    pub plugins: Plugins,
    pub cache: Cache,
    pub cancel: Cancel,
    pub timeout: u32,
    /// The wanted provers, but for a Z3 that we run ourselves.
    pub others: Vec<String>,
    runnable: OnceLock<Result<Vec<OtherProver>>>,
    /// Z3, if it is wanted and we can run it ourselves.
    z3: Option<Z3>,
    setups: Mutex<HashMap<Arc<Profile>, String>>,
}

impl ProverContext {
    pub fn new(
        frama: FramaC,
        tools: Toolchain,
        settings: &Settings,
        caching: Caching,
        cancel: &Cancel,
    ) -> Result<Self> {
        let installed: Vec<String> = tools.provers.iter().map(|(name, _)| name.clone()).collect();
        let mut wanted: Vec<String> =
            settings.provers.iter().map(|name| name.to_lowercase()).collect();
        if let Some(name) = wanted.iter().find(|name| !PROVERS.contains(&name.as_str())) {
            let known = PROVERS.join(", ");
            return Err(Error::Input(format!("`{name}` is not a prover; choose from {known}")));
        } else if let Some(name) = wanted.iter().find(|name| !installed.contains(name)) {
            let cause = "is not installed, or Why3 does not know it";
            return Err(Error::Tool(format!("{name} {cause}. {REMEDY}")));
        } else if wanted.is_empty() {
            wanted = installed;
        }
        let z3 = tools.z3().filter(|_| tools.stock && wanted.iter().any(|name| name == "z3"));
        wanted.retain(|name| z3.is_none() || name != "z3");
        // Frama-C will run these itself, and only Z3 has had its trial.
        if z3.is_none() && tools.stock {
            tools.runnable(&frama, &wanted, cancel)?;
        }
        Ok(Self {
            timeout: settings.timeout.unwrap_or(DEFAULT_TIMEOUT),
            settings: settings.clone(),
            plugins: Plugins::Proving,
            cache: Cache::open(caching),
            cancel: cancel.clone(),
            others: wanted,
            runnable: OnceLock::new(),
            setups: Mutex::default(),
            frama,
            tools,
            z3,
        })
    }

    /// The versions of the tools, and how they read C.
    pub fn versions(&self) -> String {
        let tools = (
            &self.frama.version,
            &self.tools.why3,
            &self.tools.provers,
            &self.others,
            self.has_z3(),
        );
        format!("{} {tools:?} {:?}", env!("CARGO_PKG_VERSION"), self.settings.reading_arguments())
    }

    /// Covers all about the tools and their options that bears on a verdict.
    pub fn setup(&self, profile: &Arc<Profile>) -> String {
        let compute = || {
            let inputs = profile.inputs.iter().map(|path| std::fs::read(path).unwrap_or_default());
            let options =
                format!("{} {profile:?} {}", self.versions(), self.tools.configuration.drivers());
            digest(inputs.chain([options.into_bytes()]))
        };
        lock(&self.setups).entry(profile.clone()).or_insert_with(compute).clone()
    }

    pub fn has_z3(&self) -> bool {
        self.z3.is_some()
    }

    pub fn z3_path(&self) -> Option<&std::path::Path> {
        self.z3.as_ref().map(|z3| z3.path.as_path())
    }

    /// Every wanted prover.
    pub fn provers(&self) -> Vec<String> {
        self.has_z3().then(|| "z3".into()).into_iter().chain(self.others.iter().cloned()).collect()
    }

    /// Those of [`Self::others`] that we can run ourselves. They are tried when first needed.
    pub fn runnable(&self) -> Result<Vec<OtherProver>> {
        let find = || self.tools.runnable(&self.frama, &self.others, &self.cancel);
        self.runnable.get_or_init(find).clone()
    }

    /// The cheapest way to an entry's goals.
    pub fn route(&self, entry: &Entry) -> Route {
        let has_floats = entry.has_floats && !entry.profile.has_model("real");
        if !self.has_z3() {
            Route::Provers(self.others.clone())
        } else if entry.has_float_axioms {
            Route::Ieee
        } else if self.tools.lean && !has_floats {
            Route::Lean
        } else {
            Route::Stock
        }
    }

    /// Asks Z3, and once more if it fails: it may have been killed for another process's sake.
    pub fn ask(&self, script: &str, effort: Effort, seed: u32, cache: &Cache) -> Result<Reply> {
        let z3 = self.z3.as_ref().ok_or_else(|| Error::Tool(format!("Z3 is missing. {REMEDY}")))?;
        z3.ask(script, effort, seed, cache, &self.cancel)
            .or_else(|_| z3.ask(script, effort, seed, cache, &self.cancel))
    }
}
