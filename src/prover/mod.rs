//! Runs Frama-C and the provers. It is the only reader of their output.
