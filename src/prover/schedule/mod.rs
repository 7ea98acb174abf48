//! Batches the entries, proves them here or through a job engine, and keeps the results in the cache.

mod aliasing;
pub mod batch;
mod remote;
mod retry;
mod session;
mod tactics;
mod verdicts;

pub use remote::{Job, dispatch, serve};
pub use session::{Course, Session};
pub use verdicts::{Verdicts, batches};
