//! The recorded steps, as the workbench and the commands see them.

use crate::error::Result;
use crate::project::{Sources, Target};
use crate::refine::{self, Layout, Store};

/// The sources that are proved: the target's own, with its recorded steps.
pub fn load(target: &Target) -> Result<Sources> {
    refine::with_steps(target.sources()?, &Store::of(target), Layout::Inline)
}
