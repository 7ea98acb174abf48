//! The errors that end a command, and the exit code of each.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The exit codes that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Everything asked for is proved, or solved.
    Success = 0,
    /// Something is not proved, vacuous or not solved, or a lock check failed.
    Failure = 1,
    /// Bad input or usage.
    Input = 2,
    /// A tool is missing or broken.
    Tool = 3,
}

pub const REMEDY: &str =
    "Run `lemmatree doctor --install`, or `lemmatree doctor` to see how to install it.";

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// A fault of a file, at a line that is counted from 1, or of reading or writing it.
    #[error("{}{}: {cause}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    File { path: PathBuf, line: Option<usize>, cause: String },
    /// Other bad input or usage. The message says where it is.
    #[error("{0}")]
    Input(String),
    #[error("nothing has the id `{id}`{}", closest.as_ref().map(|id| format!("; did you mean `{id}`?")).unwrap_or_default())]
    UnknownId { id: String, closest: Option<String> },
    /// A step does more than add to the proof. The text says what it changes.
    #[error("a step may only add to the proof, but {0}")]
    Step(String),
    #[error("{tool} is not installed, or not on the PATH. {REMEDY}")]
    Missing { tool: String },
    /// A tool is broken. The message names it, what went wrong and the remedy.
    #[error("{0}")]
    Tool(String),
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn file(path: &Path, cause: impl Display) -> Self {
        Self::File { path: path.into(), line: None, cause: cause.to_string() }
    }

    pub fn at(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::File { path: path.into(), line: Some(line), cause: cause.to_string() }
    }

    /// The fault is in what the user gave.
    pub fn is_input(&self) -> bool {
        self.exit() == Exit::Input
    }

    pub fn exit(&self) -> Exit {
        match self {
            Self::File { .. } | Self::Input(_) | Self::UnknownId { .. } | Self::Step(_) => {
                Exit::Input
            }
            Self::Missing { .. } | Self::Tool(_) => Exit::Tool,
            Self::Cancelled => Exit::Failure,
        }
    }
}
