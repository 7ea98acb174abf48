//! The lemma library, the recorded steps, and the sources with those steps applied.

mod ablate;
mod apply;
mod body;
mod fit;
mod goal;
mod how;
mod library;
pub mod patch;
mod program;
mod promote;
mod refined;
mod step;
mod store;

pub use apply::{Layout, Refiner};
pub use how::*;
pub use library::{Library, built_in, folders, matching};
pub use refined::{Recorded, Refined, with_steps};
pub use step::Step;
pub use store::Store;
