//! The terminal interface: state, keys and drawing. It never blocks.
