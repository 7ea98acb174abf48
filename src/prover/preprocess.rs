//! Has Frama-C check the sources, and takes from it the text that it would prove: headers
//! included, macros expanded in annotations too.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::cache::{Cache, digest};
use super::frama::FramaC;
use super::install::REMEDY;
use super::output::{self, Level, Message};
use super::process::{self, Cancel, Finished, Limits};
use super::{scratch, warnings, write};
use crate::error::{Error, Result};
use crate::project::{Sources, Unit, absolute};

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Preprocessed {
    /// The name and the text of each unit.
    pub units: Vec<(String, String)>,
    /// The user's files. The text calls file `k` `ltf<k>.c`, and so depends on no folder.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
    /// It has annotations that only another plug-in than WP can read.
    pub has_extensions: bool,
}

/// The index in [`Preprocessed::files`] of a file as Frama-C names it; none for a system header.
pub fn file_index(name: &str) -> Option<usize> {
    name.rsplit('/').next()?.strip_prefix("ltf")?.strip_suffix(".c")?.parse().ok()
}

/// A copy of the sources. Frama-C and its shell see it through links with plain names, so that
/// no name that the user chose reaches a command line.
struct Mirror<'a> {
    sources: &'a Sources,
    root: PathBuf,
    links: Vec<PathBuf>,
    /// The original of each file that is copied under a plain name.
    copies: HashMap<PathBuf, PathBuf>,
}

impl Mirror<'_> {
    fn copy_of(&self, path: &Path) -> PathBuf {
        self.root.join("src").join(path.strip_prefix("/").unwrap_or(path))
    }

    fn link(&mut self, folder: PathBuf) -> Result<String> {
        let known = self.links.iter().position(|known| *known == folder);
        let name = format!("d{}", known.unwrap_or(self.links.len()));
        if known.is_none() {
            symlink(&folder, self.root.join(&name))
                .map_err(|cause| super::unwritable(&self.root, cause))?;
            self.links.push(folder);
        }
        Ok(name)
    }

    /// Writes the file that Frama-C is given for a unit.
    fn wrap(&mut self, index: usize, unit: &Unit) -> Result<()> {
        let mut text = String::new();
        for define in &unit.define {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            let _ = writeln!(
                text,
                "#undef {}\n#define {name} {value}",
                name.split('(').next().unwrap_or(name)
            );
        }
        for path in unit.forced.iter().chain([&unit.path]) {
            let file =
                self.sources.files.get(path).ok_or_else(|| Error::file(path, "it is missing"))?;
            let name = format!("lemmatree-copy-{}.c", self.copies.len());
            let copy = self.copy_of(path).with_file_name(&name);
            write(&copy, &file.text)?;
            let folder = self.link(copy.parent().unwrap_or(&copy).to_path_buf())?;
            let _ = writeln!(text, "#include \"{folder}/{name}\"");
            self.copies.insert(copy, path.clone());
        }
        write(&self.root.join(format!("unit{index}.c")), &text)
    }

    fn include_flags(&mut self, unit: &Unit) -> Result<String> {
        // The real folders come last, for a header that only a macro names.
        let real = unit
            .path
            .parent()
            .into_iter()
            .map(Path::to_path_buf)
            .chain(unit.include.iter().cloned());
        let folders: Vec<PathBuf> =
            unit.include.iter().map(|folder| self.copy_of(folder)).chain(real).collect();
        let flags = folders
            .into_iter()
            .filter(|folder| folder.is_dir())
            .map(|folder| Ok(format!("-I{}", self.link(folder)?)));
        Ok(flags.collect::<Result<Vec<_>>>()?.join(" "))
    }

    /// The user's file that Frama-C calls `name`; none for a system header.
    fn original(&self, name: &str) -> Option<PathBuf> {
        let path = self.root.join(name);
        let mut parts = path.strip_prefix(&self.root).ok()?.components();
        let first = parts.next()?.as_os_str().to_str()?;
        let folder = match first {
            "src" => &self.root.join("src"),
            link => self.links.get(link.strip_prefix('d')?.parse::<usize>().ok()?)?,
        };
        let path = absolute(&folder.join(parts.as_path()));
        let copied =
            || path.strip_prefix(self.root.join("src")).map(|rest| Path::new("/").join(rest)).ok();
        Some(self.copies.get(&path).cloned().or_else(copied).unwrap_or(path.clone()))
    }

    /// Frama-C's words, with the user's names for files.
    fn translate(&self, text: &str) -> String {
        static PATH: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"\bd\d+/[^:\n'\x22]+").unwrap());
        let text = text.replace(&format!("{}/", self.root.display()), "");
        let name = |found: &Captures| {
            self.original(&found[0]).map_or(found[0].to_string(), |path| self.sources.name(&path))
        };
        PATH.replace_all(&text, name).into_owned()
    }

    fn describe(&self, message: &Message) -> String {
        let place = message.place.as_ref().map(|(file, line)| {
            let file = self.original(file).map_or(file.clone(), |path| self.sources.name(&path));
            format!("{file}:{line}: ")
        });
        place.unwrap_or_default() + &self.translate(&message.text)
    }

    /// Why Frama-C refused the sources, or failed.
    fn refusal(&self, finished: &Finished, unit: &Unit) -> Error {
        let messages = output::messages(&finished.output);
        let is_refusal = messages.iter().any(|message| message.text.contains("aborted: "));
        if finished.fault().is_some() || !is_refusal {
            let fault = finished.fault().unwrap_or_else(|| format!("failed: {}", finished.tail()));
            return Error::Tool(format!("Frama-C {fault}\n{REMEDY}"));
        }
        let compiler = finished
            .output
            .lines()
            .filter(|line| !line.starts_with(['[', ' ']) && line.contains("error: "));
        let mut causes: Vec<String> = compiler.map(|line| self.translate(line)).collect();
        if causes.is_empty() {
            let is_cause = |message: &&Message| {
                let is_epilogue =
                    ["stopping on", "treated as fatal", "aborted: ", "Deferred error"];
                (message.level == Level::Error
                    || message.place.is_some()
                    || message.text.contains("syntax error"))
                    && !is_epilogue.iter().any(|words| message.text.contains(words))
                    && !warnings::is_understood(message)
            };
            causes =
                messages.iter().filter(is_cause).map(|message| self.describe(message)).collect();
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
                Path::new(&self.sources.name(&unit.path)),
                self.translate(&finished.tail()),
            ),
            (false, true) => Error::Input(text),
            (false, false) => Error::file(Path::new(&self.sources.name(&unit.path)), text),
        }
    }

    /// Gives the files their plain names, and drops the markers that say nothing.
    fn relocate(&self, text: &str, files: &mut Vec<PathBuf>) -> String {
        static MARKER: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#"^#(?:line)? *(\d+) "(.*)""#).unwrap());
        let prefix = format!("{}/", self.root.display());
        let mut out = String::with_capacity(text.len());
        let mut nowhere = false;
        for line in text.lines() {
            let Some(marker) = line.starts_with('#').then(|| MARKER.captures(line)).flatten()
            else {
                if !(nowhere && line.is_empty()) {
                    out.push_str(&line.replace(&prefix, ""));
                    out.push('\n');
                }
                continue;
            };
            nowhere = marker[2].starts_with('<');
            if let Some(path) =
                self.original(&marker[2].replace("\\\"", "\"").replace("\\\\", "\\"))
            {
                let index = files.iter().position(|known| *known == path).unwrap_or(files.len());
                if index == files.len() {
                    files.push(path);
                }
                let _ = writeln!(out, "# {} \"ltf{index}.c\"", &marker[1]);
            } else if !nowhere {
                let _ = writeln!(out, "# {} \"{}\"", &marker[1], marker[2].replace(&prefix, ""));
            }
        }
        out
    }
}

pub fn preprocess(
    sources: &Sources,
    frama: &FramaC,
    cache: &Cache,
    cancel: &Cancel,
) -> Result<Preprocessed> {
    let setup =
        format!("{frama:?} {:?} {:?} {:?}", sources.root, sources.units, sources.settings.options);
    let files = sources
        .files
        .iter()
        .flat_map(|(path, file)| [path.as_os_str().as_encoded_bytes(), file.text.as_bytes()]);
    let key = digest(files.chain([setup.as_bytes()]));
    if let Some(known) = cache.get(&key) {
        return Ok(known);
    }
    let result = match run(sources, frama, false, cancel) {
        // The token may be a keyword of another plug-in, such as Eva's `loop unroll`.
        Err(Error::Input(cause)) if cause.contains("unexpected token") => {
            run(sources, frama, true, cancel)
        }
        result => result,
    }?;
    // A header that only a macro names is not in the key.
    if result.files.iter().all(|path| sources.files.contains_key(path)) {
        cache.put(&key, &result);
    }
    Ok(result)
}

fn run(sources: &Sources, frama: &FramaC, plugins: bool, cancel: &Cancel) -> Result<Preprocessed> {
    let folder = scratch()?;
    let root =
        fs::canonicalize(folder.path()).map_err(|cause| super::unwritable(folder.path(), cause))?;
    let mut mirror = Mirror { sources, root, links: Vec::new(), copies: HashMap::new() };
    for (path, file) in &sources.files {
        write(&mirror.copy_of(path), &file.text)?;
    }
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (index, unit) in sources.units.iter().enumerate() {
        mirror.wrap(index, unit)?;
        let flags = mirror.include_flags(unit)?;
        match groups.iter_mut().find(|(known, _)| *known == flags) {
            Some((_, members)) => members.push(index),
            None => groups.push((flags, vec![index])),
        }
    }
    let mut result = Preprocessed { has_extensions: plugins, ..Preprocessed::default() };
    let mut texts = vec![String::new(); sources.units.len()];
    for (flags, members) in groups {
        for way in frama.ways_to_keep_files() {
            let mut command = frama.command(&mirror.root, &sources.settings, plugins);
            command.args(way).arg(format!("-cpp-extra-args={flags} -w"));
            command.args(members.iter().map(|index| format!("unit{index}.c")));
            let finished = process::run(command, "", &Limits::patient(0), cancel)?;
            if finished.output.contains(&format!("option `{}' is unknown", way[0])) {
                continue;
            } else if !finished.status.success() {
                return Err(mirror.refusal(&finished, &sources.units[members[0]]));
            }
            let messages = output::messages(&finished.output);
            let unknown = messages.iter().filter(|message| {
                message.level != Level::Feedback && !warnings::is_understood(message)
            });
            let kept: Option<Vec<String>> =
                members.iter().map(|index| kept_text(&mirror.root, *index, 1)).collect();
            if let Some(kept) = kept {
                result.warnings.extend(unknown.map(|message| mirror.describe(message)));
                members.iter().zip(kept).for_each(|(&index, text)| texts[index] = text);
                break;
            }
        }
    }
    for (unit, text) in sources.units.iter().zip(texts) {
        if text.is_empty() {
            return Err(Error::Tool(format!(
                "Frama-C {} did not leave its preprocessed text. {REMEDY}",
                frama.version
            )));
        }
        let text = mirror.relocate(&text, &mut result.files);
        result.units.push((sources.name(&unit.path), text));
    }
    Ok(result)
}

fn kept_text(folder: &Path, unit: usize, depth: usize) -> Option<String> {
    fs::read_dir(folder).ok()?.flatten().find_map(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(&format!("unit{unit}.c")) && name.ends_with(".pp") {
            return fs::read(entry.path())
                .ok()
                .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        }
        let is_temporary = entry.file_type().is_ok_and(|kind| kind.is_dir()) && name != "src";
        (depth > 0 && is_temporary).then(|| kept_text(&entry.path(), unit, depth - 1)).flatten()
    })
}
