//! The errors that end a command, and the exit code of each.

use std::fmt::Display;
use std::path::Path;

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

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The message names the file, the place and the cause.
    #[error("{0}")]
    Input(String),
    /// The message names the tool, what went wrong and the remedy.
    #[error("{0}")]
    Tool(String),
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A fault of a whole file, or of reading or writing it.
    pub fn file(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("{}: {cause}", path.display()))
    }

    /// A fault at a line of a file, counted from 1.
    pub fn at(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::Input(format!("{}:{line}: {cause}", path.display()))
    }

    pub fn exit(&self) -> Exit {
        match self {
            Self::Input(_) => Exit::Input,
            Self::Tool(_) => Exit::Tool,
            Self::Cancelled => Exit::Failure,
        }
    }
}
