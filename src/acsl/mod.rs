//! Finds names, statements and insertion points in annotated C. It starts no process.

pub mod formula;
