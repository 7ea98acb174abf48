//! Targets, their settings and their sources.

mod database;
mod settings;
mod sources;
mod target;

pub use settings::{SETTINGS_FILE, Settings};
pub use sources::{File, Sources, Unit, absolute};
pub use target::{Origin, Overrides, Target, is_c};
