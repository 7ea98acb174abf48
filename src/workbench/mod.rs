//! Takes commands and sends events. The TUI and the command line are its clients.

mod message;
mod steps;

pub use message::*;
pub use steps::load;
