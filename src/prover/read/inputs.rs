//! All that a reading depends on, so that the cache cannot outlive a change in any of it: the sources
//! in memory, the flags, the environment, each file that the preprocessor read, and each place where
//! it may have looked for one.

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::mirror::{self, Mirror, SEARCH_VARIABLES, is_library, search_path};
use crate::digest::digest;
use crate::project::Sources;
use crate::tools::frama::{FramaC, fingerprint};

/// Stands among the files that were read when the preprocessor did not list them.
pub const UNKNOWN: &str = "";

/// Those that gcc, clang or Frama-C read, and that bear on what a text means.
const VARIABLES: [&str; 10] = [
    "CPP",
    "GCC_EXEC_PREFIX",
    "COMPILER_PATH",
    "SDKROOT",
    "SOURCE_DATE_EPOCH",
    "FRAMAC_SHARE",
    "FRAMAC_LIB",
    "FRAMAC_PLUGIN",
    "FRAMAC_MACHDEP",
    "DUNE_DIR_LOCATIONS",
];

/// A file's time can lag behind the clock by this much.
const CLOCK_LAG: Duration = Duration::from_millis(20);

/// What lies on disk beyond the sources in memory.
#[derive(Serialize, Deserialize)]
pub struct Inputs {
    files: BTreeSet<PathBuf>,
    /// The preprocessor may have looked for each of the names in each of the folders.
    folders: BTreeSet<PathBuf>,
    names: BTreeSet<PathBuf>,
    state: String,
}

/// Covers all that is known before Frama-C runs.
pub fn key(sources: &Sources, frama: &FramaC) -> String {
    let setup = (
        env!("CARGO_PKG_VERSION"),
        frama,
        ["frama-c", "gcc", "cpp"]
            .map(|name| which::which(name).ok().map(|path| fingerprint(&path))),
        VARIABLES.map(std::env::var_os),
        SEARCH_VARIABLES.map(search_path),
        (&sources.root, &sources.units, sources.settings.reading_arguments()),
    );
    let machine = sources
        .settings
        .profile(None)
        .inputs
        .into_iter()
        .map(|path| fs::read(path).unwrap_or_default());
    let files = sources.files.iter().flat_map(|(path, file)| {
        let folder = path.parent().and_then(|folder| fs::canonicalize(folder).ok());
        [format!("{path:?} {folder:?}").into_bytes(), mirror::bytes(path, file)]
    });
    digest(files.chain(machine).chain([format!("{setup:?}").into_bytes()]))
}

/// The files that each unit read, from the rules for `make` that the preprocessor printed. The
/// unit's own comes first.
pub fn dependencies(output: &str) -> Vec<Vec<String>> {
    let joined = output.replace("\\\n", " ");
    let rules = joined.lines().filter_map(|line| line.strip_prefix("lemmatree-read:"));
    let lists = rules.map(|rule| {
        let rule = rule.replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
        rule.split_whitespace().map(|name| name.replace('\0', " ")).collect::<Vec<_>>()
    });
    // Frama-C runs the preprocessor again, on a file of its own, for the annotations.
    let is_unit =
        |name: &String| name.rsplit('/').next().is_some_and(|name| name.starts_with("unit"));
    lists.filter(|list| list.first().is_some_and(is_unit)).collect()
}

/// The headers that a text names. `None` if it asks for the time, or whether a header exists that
/// only a macro names.
fn looked_for(text: &str) -> Option<Vec<PathBuf>> {
    static NAMED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?:include|import)\w*[ \t(]*["<]([^">\n]+)"#).expect("a valid pattern")
    });
    static UNSTEADY: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"__has_include\w*[ \t]*\([ \t]*[^ \t"<]|__(?:DATE|TIME|TIMESTAMP)__"#)
            .expect("a valid pattern")
    });
    let text = text.replace("\\\n", "");
    let names = NAMED.captures_iter(&text).map(|found| PathBuf::from(&found[1]));
    (!UNSTEADY.is_match(&text)).then(|| names.collect())
}

impl Inputs {
    /// `None` if the reading may differ next time though nothing changes, or if a file changed meanwhile.
    pub fn of(mirror: &Mirror, read: &BTreeSet<String>, started: SystemTime) -> Option<Self> {
        let sources = mirror.sources;
        let searched =
            sources.units.iter().flat_map(|unit| unit.quoted.iter().chain(unit.search_path()));
        let mut folders: BTreeSet<PathBuf> =
            searched.cloned().chain(SEARCH_VARIABLES.into_iter().flat_map(search_path)).collect();
        let (mut files, mut names) = (BTreeSet::new(), BTreeSet::new());
        let is_wrapper =
            |name: &&String| mirror.real(name).is_none() && mirror.root().join(name).is_file();
        let paths = read
            .iter()
            .filter(|name| !is_wrapper(name))
            .map(|name| mirror.real(name).filter(|_| name != UNKNOWN));
        let paths: BTreeSet<PathBuf> = paths.collect::<Option<_>>()?;
        for path in &paths {
            let text = match sources.files.get(path) {
                Some(file) => file.text.as_bytes().to_vec(),
                None if fs::metadata(path).ok()?.modified().ok()? + CLOCK_LAG > started => {
                    return None;
                }
                None => fs::read(path).ok().filter(|_| files.insert(path.clone()))?,
            };
            names.extend(
                looked_for(&String::from_utf8_lossy(&text)).or(is_library(path).then(Vec::new))?,
            );
            folders.extend(path.parent().filter(|_| !is_library(path)).map(Path::to_path_buf));
        }
        // A header that a macro names was looked for under one of the tails of its path.
        for path in &paths {
            names.extend(
                path.ancestors()
                    .skip(1)
                    .filter_map(|folder| path.strip_prefix(folder).ok())
                    .map(Path::to_path_buf),
            );
        }
        let mut inputs = Self { files, folders, names, state: String::new() };
        inputs.state = inputs.state();
        Some(inputs)
    }

    pub fn is_current(&self) -> bool {
        self.state == self.state()
    }

    fn state(&self) -> String {
        let mut parts: Vec<Vec<u8>> =
            self.files.iter().map(|path| fs::read(path).unwrap_or_else(|_| vec![0])).collect();
        for folder in &self.folders {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let listed: HashSet<OsString> = entries
                .map(|entry| entry.file_name())
                .chain(["..", ".", "/"].map(OsString::from))
                .collect();
            let names = self
                .names
                .iter()
                .filter(|name| name.iter().next().is_some_and(|first| listed.contains(first)));
            // The real path shows a link that leads elsewhere now.
            let found = names.filter_map(|name| {
                Some((folder.join(name), fs::canonicalize(folder.join(name)).ok()?))
            });
            parts.extend(found.map(|found| format!("{found:?}").into_bytes()));
        }
        digest(parts)
    }
}
