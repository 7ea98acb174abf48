//! Takes commands and sends events. The TUI and the command line are its clients.

mod message;

pub use message::*;
