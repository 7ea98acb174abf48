//! Targets, their settings and their sources.

mod database;
mod entry;
mod options;
mod profile;
mod settings;
mod sources;
mod target;
mod unit;

pub use profile::{Floats, Profile};
pub use settings::{SETTINGS_FILE, Settings};
pub use sources::{Assumed, File, Sources, absolute};
pub use target::{Origin, Overrides, Target, is_c};
pub use unit::Unit;
