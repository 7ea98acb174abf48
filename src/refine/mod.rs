//! The lemma library, the recorded steps, and the sources with those steps applied.

mod ablate;
mod apply;
mod body;
mod draft;
mod fit;
mod goal;
mod how;
mod library;
pub mod patch;
mod program;
mod promote;
mod prune;
mod refined;
mod search;
mod step;
mod store;
mod trial;

pub use apply::{Layout, Refiner};
pub use draft::Draft;
pub use how::*;
pub use library::{Library, built_in, folders, matching, theories};
pub use promote::promote;
pub use prune::needless;
pub use refined::{Recorded, Refined, with_steps};
pub use search::{BUDGET, Search};
pub use step::Step;
pub use store::Store;
