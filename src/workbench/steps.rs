//! The recorded steps, as the workbench and the commands see them.

use crate::error::Result;
use crate::project::{Sources, Target};
use crate::refine::{self, Layout, Store};

/// The sources that are proved: the target's own, with its recorded steps.
pub fn load(target: &Target) -> Result<Sources> {
    refine::with_steps(target.sources()?, &Store::of(target), Layout::Inline)
}

pub fn watched(target: &Target) -> Vec<std::path::PathBuf> {
    vec![target.proof_file()]
}

pub struct Desk;

impl Desk {
    pub fn start(
        _: Target,
        _: crossbeam_channel::Sender<super::Event>,
        changed: impl Fn(Option<String>) + Send + 'static,
    ) -> Self {
        std::mem::forget(changed);
        Self
    }

    pub fn send(&self, _: super::Command) {}
}
