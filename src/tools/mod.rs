//! Finding and installing the tools.

pub mod install;
