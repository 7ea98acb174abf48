//! Tests of the real binary, with the real Frama-C, provers and C compiler.
//! They are one program, so that they link once and share one cache of verdicts.

mod cases;
mod differential;
mod install;
mod library;
mod problems;
mod proof;
mod proof_file;
mod refine;
mod released;
mod solver;
mod steps;
mod support;
mod ui;
