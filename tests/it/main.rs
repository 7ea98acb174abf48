//! Tests of the real binary, with the real Frama-C, provers and C compiler.
//! They are one program, so that they link once and share one cache of verdicts.

mod support;

// solver
mod solver;

// problem
mod problems;

// refine
mod library;
mod proof_file;
mod refine;

// ui
mod ui;

// proof
mod proof;
