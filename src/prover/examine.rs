//! What `doctor` finds out about Frama-C, Why3 and the provers.

use serde::Serialize;

use super::probes;
use super::toolchain::Toolchain;
use crate::error::{Error, REMEDY};
use crate::tools::Cancel;
use crate::tools::frama::{FramaC, Route};

#[derive(Serialize)]
pub struct Finding {
    pub tool: String,
    pub version: Option<String>,
    /// What is wrong with it.
    pub fault: Option<String>,
    /// The versions of it that lemmatree's tests have been run with.
    pub tried: &'static [&'static str],
}

impl Finding {
    fn new(tool: &str, version: Option<&str>, fault: Option<Error>) -> Self {
        let tried = probes::TRIED.iter().find(|(name, _)| *name == tool);
        Self {
            tool: tool.to_string(),
            version: version.map(String::from),
            fault: fault.map(|fault| fault.to_string().replace(REMEDY, "").trim().to_string()),
            tried: tried.map_or(&[], |(_, versions)| versions),
        }
    }

    /// Whether the tests have been run with this version, in words.
    pub fn experience(&self) -> Option<String> {
        let version = self.version.as_ref().filter(|_| !self.tried.is_empty())?;
        Some(match probes::is_tried(&self.tool, version) {
            true => "tested with lemmatree".into(),
            false => format!("untested; lemmatree was run with {}", self.tried.join(" and ")),
        })
    }
}

/// Tries Frama-C, Why3 and each prover afresh.
pub fn examine(cancel: &Cancel) -> Vec<Finding> {
    let frama = match FramaC::find(cancel) {
        Ok(frama) => frama,
        Err(fault) => return vec![Finding::new("frama-c", None, Some(fault))],
    };
    let tools = Toolchain::detect(&frama, cancel);
    let misreading = tools.as_ref().ok().and_then(|_| probes::pass(cancel).err());
    let mut findings = vec![Finding::new("frama-c", Some(&frama.version), misreading)];
    match tools {
        Err(fault) => findings.push(Finding::new("why3", None, Some(fault))),
        Ok(tools) => {
            findings.push(Finding::new("why3", tools.why3.rsplit(' ').next(), None));
            for (name, version) in &tools.provers {
                let fault = tools.trial(&frama, &Route::Provers(vec![name.clone()]), cancel).err();
                findings.push(Finding::new(name, Some(version), fault));
            }
        }
    }
    findings
}
