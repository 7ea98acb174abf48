//! Fills templates: C, ACSL, Makefile. The same input gives the same bytes.
