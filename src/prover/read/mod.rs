//! Has Frama-C read the sources, and takes from it the normalised program and its inventory.

#[cfg(test)]
mod fixtures;
mod inputs;
mod inventory;
mod mirror;
mod partition;
mod refusal;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::SystemTime;

use inputs::Inputs;
pub use mirror::{Mirror, bytes};
pub use partition::partition;

use super::warnings;
use crate::cache::Cache;
use crate::error::REMEDY;
use crate::error::{Error, Result};
use crate::program::{self, Place, Reading, Translation};
use crate::project::Sources;
use crate::tools::frama::{FramaC, Plugins};
use crate::tools::messages::{Level, messages};
use crate::tools::{Cancel, Limits, process, write};

/// What Frama-C says when two files define the same thing and it keeps only one.
const DROPPED: [&str; 3] =
    ["dropping duplicate def", "conflicts with the one at", "keeping the one at"];

pub fn read(sources: &Sources, frama: &FramaC, cache: &Cache, cancel: &Cancel) -> Result<Reading> {
    let key = inputs::key(sources, frama);
    if let Some((_, known)) =
        cache.get::<(Inputs, Reading)>(&key).filter(|known| known.0.is_current())
    {
        return Ok(known);
    }
    let started = SystemTime::now();
    let mirror = Mirror::new(sources)?;
    let mut reader = Reader {
        mirror: &mirror,
        frama,
        cancel,
        reading: Reading::default(),
        read: BTreeSet::new(),
    };
    let mut groups = partition(sources);
    groups.reverse();
    while let Some(units) = groups.pop() {
        match reader.translate(&units) {
            Err(Refusal::Conflict(_)) if units.len() > 1 => {
                groups.extend(super::pool::halves(&units).rev());
            }
            Err(Refusal::Conflict(error) | Refusal::Other(error)) => return Err(error),
            Ok(()) => {}
        }
    }
    let Reader { mut reading, read, .. } = reader;
    let files: BTreeSet<_> = read.iter().filter_map(|name| mirror.original(name)).collect();
    reading.files = files.into_iter().collect();
    reading.warnings.dedup();
    if let Some(inputs) = Inputs::of(&mirror, &read, started) {
        cache.put(&key, &(inputs, &reading));
    }
    Ok(reading)
}

enum Refusal {
    /// Each file was read, but they do not link.
    Conflict(Error),
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

struct Reader<'a> {
    mirror: &'a Mirror<'a>,
    frama: &'a FramaC,
    cancel: &'a Cancel,
    reading: Reading,
    /// The files that the preprocessor read, as it names them.
    read: BTreeSet<String>,
}

impl Reader<'_> {
    /// Adds one program, of these units linked together.
    fn translate(&mut self, units: &[usize]) -> std::result::Result<(), Refusal> {
        let (mirror, root) = (self.mirror, self.mirror.root());
        write(&root.join("requests.json"), inventory::REQUESTS)?;
        let plugins = if self.reading.has_extensions { Plugins::All } else { Plugins::Reading };
        let mut command =
            mirror.command(self.frama, units, plugins, "-MD -MF /dev/stdout -MT lemmatree-read");
        command.args(["-no-unicode", "-print", "-print-libc", "-ocode", "printed.c"]);
        command.arg("-unspecified-access");
        command.args(["-kernel-msg-key", "printer:vid", "-server-batch", "requests.json"]);
        let finished = process::run(command, "", &Limits::patient(0), self.cancel)?;
        let messages = messages(&finished.output);
        if !finished.status.success() {
            // The token may be a keyword of another plug-in, such as Eva's `loop unroll`.
            if finished.output.contains("unexpected token") && !self.reading.has_extensions {
                self.reading.has_extensions = true;
                return self.translate(units);
            }
            let error = refusal::explain(mirror, &finished, units[0]);
            let is_local = ["stopping on", "syntax error", "error: "]
                .iter()
                .any(|words| finished.output.contains(words));
            let is_conflict = !is_local && error.is_input();
            return Err(if is_conflict { Refusal::Conflict(error) } else { Refusal::Other(error) });
        }
        if let Some(message) =
            messages.iter().find(|own| DROPPED.iter().any(|words| own.text.contains(words)))
        {
            return Err(Refusal::Conflict(Error::Input(refusal::describe(mirror, message))));
        }
        let included = inputs::dependencies(&finished.output);
        let printed = taken(&root.join("printed.c"))?.replace(&format!("{}/", root.display()), "");
        let text = program::clean(&printed).into();
        drop(printed);
        let mut inventory =
            inventory::read(mirror, &taken(&root.join("requests.out.json"))?, &included)?;
        let unsequenced = messages.iter().filter(|own| own.text.contains(warnings::UNSEQUENCED));
        for message in unsequenced {
            let Some((file, line)) = &message.place else { continue };
            let place = Place { file: mirror.name(file).into(), line: *line };
            inventory.add_unsequenced(&place, &message.text);
        }
        self.reading.translations.push(Translation { text, inventory });
        let unknown = messages
            .iter()
            .filter(|own| own.level != Level::Feedback && !warnings::is_understood(own));
        self.reading.warnings.extend(unknown.map(|message| refusal::describe(mirror, message)));
        if included.len() != units.len() {
            self.read.insert(inputs::UNKNOWN.into());
        }
        self.read.extend(included.into_iter().flatten());
        Ok(())
    }
}

/// Reads a file that Frama-C was to write, and removes it so that no later run can be taken for it.
fn taken(path: &Path) -> Result<String> {
    let bytes = fs::read(path).and_then(|bytes| fs::remove_file(path).map(|()| bytes));
    let bytes = bytes.map_err(|cause| {
        Error::Tool(format!("Frama-C did not print the program: {cause}. {REMEDY}"))
    })?;
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|text| String::from_utf8_lossy(text.as_bytes()).into_owned()))
}

/// The text of each unit with its macros expanded, in annotations too. The digests of the first
/// lock files were made from it.
pub fn preprocessed(sources: &Sources, cancel: &Cancel) -> Result<Vec<String>> {
    let (frama, mirror) = (FramaC::find(cancel)?, Mirror::new(sources)?);
    let mut texts = Vec::new();
    for unit in 0..sources.units.len() {
        for way in frama.ways_to_keep_files() {
            let mut command = mirror.command(&frama, &[unit], Plugins::All, "");
            command.args(way);
            process::run(command, "", &Limits::patient(0), cancel)?;
            if let Some(text) = kept_text(mirror.root(), unit, 1) {
                texts.push(text.replace(&format!("{}/", mirror.root().display()), ""));
                break;
            }
        }
    }
    Ok(texts)
}

fn kept_text(folder: &Path, unit: usize, depth: usize) -> Option<String> {
    fs::read_dir(folder).ok()?.flatten().find_map(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(&format!("unit{unit}.c")) && name.ends_with(".pp") {
            return taken(&entry.path()).ok();
        }
        let is_temporary = entry.file_type().is_ok_and(|kind| kind.is_dir()) && name != "src";
        (depth > 0 && is_temporary).then(|| kept_text(&entry.path(), unit, depth - 1)).flatten()
    })
}
