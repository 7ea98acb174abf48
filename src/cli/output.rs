//! Results go to stdout and everything else to stderr. A closed pipe is not an error.

use std::io::{ErrorKind, Write};

use crate::error::{Error, Result};
use crate::text::printable;

/// Writes a result as it is: the caller has made any user text in it safe.
pub fn raw(text: &str) -> Result<()> {
    bytes(text.as_bytes())
}

pub fn bytes(bytes: &[u8]) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Input(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a plain result, without any control characters in it.
pub fn text(text: &str) -> Result<()> {
    raw(&printable(text))
}

pub fn json(value: &impl serde::Serialize) -> Result<()> {
    let text =
        serde_json::to_string_pretty(value).map_err(|cause| Error::Input(cause.to_string()))?;
    raw(&(text + "\n"))
}

/// Writes a line of progress, a warning or an error.
pub fn note(line: &str) {
    // With stderr gone there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}
