//! Frama-C's complaints about the sources, with the user's names for the files.

use std::path::Path;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::mirror::Mirror;
use crate::error::Error;
use crate::error::REMEDY;
use crate::program::strip_numbers;
use crate::prover::warnings;
use crate::tools::messages::{Level, Message, messages};
use crate::tools::process::Finished;

/// Frama-C's words, with the user's names for files.
fn translate(mirror: &Mirror, text: &str) -> String {
    static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\bd\d+/[^:\n'\x22]+").unwrap());
    let text = strip_numbers(text).0.replace(&format!("{}/", mirror.root().display()), "");
    let name = |found: &Captures| mirror.name(&found[0]);
    PATH.replace_all(&text, name).into_owned()
}

pub fn describe(mirror: &Mirror, message: &Message) -> String {
    let place =
        message.place.as_ref().map(|(file, line)| format!("{}:{line}: ", mirror.name(file)));
    place.unwrap_or_default() + &translate(mirror, &message.text)
}

/// Why Frama-C refused the sources, or failed.
pub fn explain(mirror: &Mirror, finished: &Finished, unit: usize) -> Error {
    let unit = &mirror.sources.units[unit];
    let messages = messages(&finished.output);
    let is_refusal = messages.iter().any(|message| message.text.contains("aborted: "));
    if finished.fault().is_some() || !is_refusal {
        let fault = finished.fault().unwrap_or_else(|| format!("failed: {}", finished.tail()));
        return Error::Tool(format!("Frama-C {fault}\n{REMEDY}"));
    }
    let compiler = finished
        .output
        .lines()
        .filter(|line| !line.starts_with(['[', ' ']) && line.contains("error: "));
    let mut causes: Vec<String> = compiler.map(|line| translate(mirror, line)).collect();
    if causes.is_empty() {
        let is_cause = |message: &&Message| {
            let is_epilogue = ["stopping on", "treated as fatal", "aborted: ", "Deferred error"];
            (message.level == Level::Error
                || message.place.is_some()
                || message.text.contains("syntax error"))
                && !is_epilogue.iter().any(|words| message.text.contains(words))
                && !warnings::is_understood(message)
        };
        causes =
            messages.iter().filter(is_cause).map(|message| describe(mirror, message)).collect();
    }
    // The last ones are what stopped it.
    let text = causes[causes.len().saturating_sub(3)..]
        .join("\n")
        .replace(" Ignoring ", "\nFrama-C refuses this ");
    match (
        causes.is_empty(),
        messages.iter().any(|message| message.place.is_some()) || text.contains("error: "),
    ) {
        (true, _) => Error::file(
            Path::new(&mirror.sources.name(&unit.path)),
            translate(mirror, &finished.tail()),
        ),
        (false, true) => Error::Input(text),
        (false, false) => Error::file(Path::new(&mirror.sources.name(&unit.path)), text),
    }
}
