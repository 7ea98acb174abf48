//! `--log DIR`: a folder for each run of a tool, with its command line, input and output.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Error, Result};

static FOLDER: OnceLock<PathBuf> = OnceLock::new();
static NEXT: AtomicUsize = AtomicUsize::new(1);
/// Why the first run that could not be kept was not.
static FAULT: OnceLock<io::Error> = OnceLock::new();

/// Keeps every later run in `folder`, after those that it holds already.
pub fn start(folder: &Path) -> Result<()> {
    let entries = fs::create_dir_all(folder).and_then(|()| fs::read_dir(folder));
    let entries =
        entries.map_err(|cause| Error::file(folder, format!("cannot log in it: {cause}")))?;
    let numbers = entries
        .flatten()
        .filter_map(|entry| entry.file_name().to_str()?.split('-').next()?.parse::<usize>().ok());
    NEXT.store(numbers.max().map_or(1, |last| last.saturating_add(1)), Ordering::SeqCst);
    FOLDER.get_or_init(|| crate::project::absolute(folder));
    Ok(())
}

/// What went wrong with the log, for the end of the command.
pub fn fault() -> Option<String> {
    Some(format!("{}: the log is not complete: {}", FOLDER.get()?.display(), FAULT.get()?))
}

pub fn record(command: &Command, input: &str, output: &str, status: ExitStatus) {
    if let Some(Err(cause)) =
        FOLDER.get().map(|folder| keep(folder, command, input, output, status))
    {
        FAULT.get_or_init(|| cause);
    }
}

fn keep(
    log: &Path,
    command: &Command,
    input: &str,
    output: &str,
    status: ExitStatus,
) -> io::Result<()> {
    let name = Path::new(command.get_program()).file_name().unwrap_or_default().to_string_lossy();
    let folder = loop {
        let folder = log.join(format!("{:05}-{name}", NEXT.fetch_add(1, Ordering::SeqCst)));
        match fs::create_dir(&folder) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
            made => break made.map(|()| folder)?,
        }
    };
    let quote = |word: &std::ffi::OsStr| {
        shlex::try_quote(&word.to_string_lossy()).unwrap_or_default().into_owned()
    };
    let variables = command
        .get_envs()
        .filter_map(|(name, value)| Some(format!("{}={}", quote(name), quote(value?))));
    let words =
        variables.chain([command.get_program()].into_iter().chain(command.get_args()).map(quote));
    fs::write(
        folder.join("command"),
        format!("{}\n# {status}\n", words.collect::<Vec<_>>().join(" ")),
    )?;
    fs::write(folder.join("input"), input)?;
    fs::write(folder.join("output"), output)?;
    // A tool that is given files runs in a temporary folder that holds them.
    let is_ours = |own: &&Path| {
        own.file_name().is_some_and(|name| name.to_string_lossy().starts_with("lemmatree-"))
    };
    command.get_current_dir().filter(is_ours).map_or(Ok(()), |own| copy(own, &folder.join("files")))
}

/// Copies the files of a folder, and follows no link.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)?.flatten() {
        let (kind, target) = (entry.file_type()?, to.join(entry.file_name()));
        if kind.is_dir() {
            copy(&entry.path(), &target)?;
        } else if kind.is_file() {
            fs::create_dir_all(to)?;
            fs::copy(entry.path(), target)?;
        }
    }
    Ok(())
}
