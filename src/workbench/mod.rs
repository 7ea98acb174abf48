//! Takes commands and sends events. The TUI and the command line are its clients.

mod message;
mod proof;
mod serve;
mod steps;
mod watch;

pub use message::*;
pub use serve::open;
pub use steps::{load, prove};
