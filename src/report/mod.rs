//! Presents a tree as text, JSON, JUnit, DOT, SVG or HTML.
