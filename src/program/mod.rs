//! The one model of a program: its functions, clauses, facts and types, as Frama-C understood them.
//!
//! It is built from the normalised text that Frama-C prints, and checked against Frama-C's own
//! list of functions and properties. It knows nothing of provers, files or processes.

mod entries;
mod exposure;
pub mod flow;
mod footprint;
mod founded;
mod ids;
mod indirect;
mod induction;
mod inventory;
mod lines;
mod link;
mod literals;
mod meaning;
mod model;
mod modules;
mod order;
mod printed;
mod reach;
mod separation;
#[cfg(test)]
pub mod tests;
mod types;
mod unsequenced;
mod unset;
mod written;

pub use entries::{Entries, Entry, Fingerprint, Premise, Premises, Subject};
pub use exposure::{Exposed, may_overlap};
pub use footprint::Footprint;
pub use ids::*;
pub use indirect::Footprints;
pub use inventory::{Inventory, ListedFunction, Place, Property, Reading, Translation};
pub use lines::source_line;
pub use link::Admitted;
pub use meaning::{Meanings, Meant, untagged};
pub use model::*;
pub use modules::flat_name;
pub use printed::{clean, strip_numbers, text_hash};
pub use reach::Follow;
pub use separation::Separation;
pub use types::{Number, Typing};
pub use written::{Label, Labels, Source, SourceFiles};
