//! Frama-C itself: where it is, which version, and the arguments that each version takes.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::launch::Limits;
use super::process::{self, Cancel, Finished};
use crate::cache::{Cache, Caching};
use crate::error::REMEDY;
use crate::error::{Error, Result};
use crate::project::{Profile, Settings};

const OLDEST: u32 = 25;

#[derive(Clone, Debug)]
pub struct FramaC {
    path: PathBuf,
    pub version: String,
    major: u32,
}

/// What becomes of the goals that Frama-C's simplifier leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    /// They are written out for Z3 by our lean driver.
    Lean,
    /// They are written out for Z3 by Why3's own driver.
    Stock,
    /// They are written out for Z3 and for these provers, by Why3's own drivers.
    StockWith(Vec<String>),
    /// They are written out for Z3 by our driver that leaves doubles to Why3's axioms.
    Ieee,
    /// Frama-C gives them to these provers.
    Provers(Vec<String>),
}

/// The plug-ins that a run of Frama-C loads. With fewer it starts faster.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Plugins {
    /// WP alone.
    Proving,
    /// Also those that translate variadic calls and answer requests.
    Reading,
    /// For annotations that belong to another plug-in.
    All,
}

impl Plugins {
    pub fn for_proving(has_extensions: bool) -> Self {
        if has_extensions { Self::All } else { Self::Proving }
    }
}

pub fn find(name: &str) -> Result<PathBuf> {
    which::which(name).map_err(|_| Error::Missing { tool: name.into() })
}

/// A wrapper can stay the same while the program behind it is replaced.
fn is_wrapper(path: &Path) -> bool {
    let mut start = [0; 2];
    std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}

/// Changes when the program is replaced, or when a wrapper may find another.
pub fn fingerprint(path: &Path) -> String {
    let data = std::fs::metadata(path).ok().map(|data| (data.len(), data.modified().ok()));
    let search = std::env::var_os("PATH").filter(|_| is_wrapper(path));
    format!("{} {data:?} {search:?}", path.display())
}

/// What a tool prints for a flag such as `--version`.
pub fn query(path: &Path, arguments: &[&str], cancel: &Cancel) -> Result<String> {
    let mut command = Command::new(path);
    command.args(arguments);
    let finished = process::run(command, "", &Limits::patient(0), cancel)?;
    if finished.status.success() {
        return Ok(finished.output.trim().to_string());
    }
    let fault = finished.fault().unwrap_or_else(|| format!("failed: {}", finished.tail()));
    Err(Error::Tool(format!("{} {fault}\n{REMEDY}", path.display())))
}

/// A release reads `33.0 (Arsenic)`, and a build between two `30.0+dev` or `34~dev`.
fn major(version: &str) -> Option<u32> {
    version.split_once(['.', '~', '+'])?.0.parse().ok()
}

impl FramaC {
    pub fn find(cancel: &Cancel) -> Result<Self> {
        let path = find("frama-c")?;
        let (cache, key) = (Cache::open(Caching::On), fingerprint(&path));
        let known = cache.get::<String>(&key).filter(|_| !is_wrapper(&path));
        let version = known.clone().map_or_else(|| query(&path, &["-version"], cancel), Ok)?;
        let Some(major) = major(&version).filter(|&major| major >= OLDEST) else {
            let version: String = version.chars().take(80).collect();
            let cause =
                format!("gives its version as `{version}`, and lemmatree needs {OLDEST} or later");
            return Err(Error::Tool(format!("{} {cause}. {REMEDY}", path.display())));
        };
        if known.is_none() {
            cache.put(&key, &version);
        }
        Ok(Self { path, version, major })
    }

    /// A command that runs in `folder` and keeps its temporary files there.
    pub fn command(&self, folder: &Path, settings: &Settings, plugins: Plugins) -> Command {
        let mut command = Command::new(&self.path);
        command
            .current_dir(folder)
            .env("PWD", folder)
            .env("TMPDIR", folder)
            .env("OCAMLRUNPARAM", "s=1M,o=300");
        // Nothing in the user's environment may bring verdicts of its own.
        command
            .env_remove("FRAMAC_WP_CACHE")
            .env_remove("FRAMAC_WP_CACHEDIR")
            .env_remove("FRAMAC_SESSION");
        let loading = match (self.major, plugins) {
            (OLDEST, Plugins::Proving) => Some("-load-module=wp"),
            (OLDEST, Plugins::Reading) => Some("-load-module=wp,variadic,server"),
            // The kernel translates variadic calls itself.
            (34.., Plugins::Proving | Plugins::Reading) => Some("-load-plugin=wp,server"),
            _ => None,
        };
        command.args(loading.into_iter().flat_map(|flag| ["-no-autoload-plugins", flag]));
        // A static function with no contract is dropped unless something calls it.
        let may_drop = self.major >= 31 && plugins != Plugins::Proving;
        command.args(may_drop.then_some("-keep-unused-functions=all"));
        // Later versions read C11 unasked, and have no such option.
        command.args((self.major == OLDEST).then_some("-c11"));
        command.args(settings.reading_arguments().into_iter().filter(|word| word != "-c11"));
        command
    }

    /// Version 25 has a false axiom on the types of logic functions, and 34 does not. Those between
    /// have not been tried.
    pub fn may_mistype_logic(&self) -> bool {
        self.major < 34
    }

    /// Version 25 has no goal for the overflow of `%`, and 34 has.
    pub fn may_miss_remainders(&self) -> bool {
        self.major < 34
    }

    /// The ways to make Frama-C keep its preprocessed files, likeliest first.
    pub fn ways_to_keep_files(&self) -> [&'static [&'static str]; 3] {
        let mut ways: [&[&str]; 3] = [
            &["-kernel-msg-key", "parser,-parser:rmtmps,-parser:referenced,-parser:comments"],
            &["-kernel-msg-key", "pp:keep-temp-files"],
            &["-keep-temp-files"],
        ];
        ways.rotate_left(usize::from(self.major >= 29) + usize::from(self.major >= 32));
        ways
    }

    /// What this version needs to be told to treat a batch as the oldest does.
    fn adjustments(&self) -> Vec<&'static str> {
        let since: [(u32, &[&str]); 3] = [
            // Proved goals are not listed otherwise.
            (26, &["-wp-msg-key", "shell"]),
            // A contract would gain `terminates \true` and `exits \false`, which nobody wrote.
            (28, &["-generated-spec-custom=terminates:skip,exits:skip"]),
            // A Z3 found on the PATH would take the place of the one that has our driver.
            (33, &["-wp-no-why3-detect"]),
        ];
        let due = since.into_iter().filter(|(first, _)| self.major >= *first);
        due.flat_map(|(_, arguments)| arguments).copied().collect()
    }

    /// Runs WP. Without [`Route::Provers`] it calls no prover: asked to replay an empty cache, it
    /// writes each goal under `out` and reports it as failed.
    pub fn wp(
        &self,
        mut command: Command,
        profile: &Profile,
        route: &Route,
        timeout: u32,
        cancel: &Cancel,
    ) -> Result<Finished> {
        command.args(["-wp", "-wp-filename-truncation", "200"]);
        // RTE marks the check of `1 / 0` as invalid, and WP would make no goal of it.
        command.arg("-wp-status-invalid").args(profile.rte.then_some("-wp-rte"));
        command.args(&profile.arguments);
        command.args(profile.model.iter().flat_map(|model| ["-wp-model", model]));
        command.args(self.adjustments());
        let Route::Provers(provers) = route else {
            let others = if let Route::StockWith(others) = route { &others[..] } else { &[] };
            command.args(others.iter().flat_map(|name| ["-wp-prover", name]));
            // With fewer slots than goals, WP sleeps between them.
            command.args(["-wp-prover", "z3", "-wp-par", "100000", "-wp-out", "out"]);
            // The folder holds no verdict, and WP may warn of one that does not exist.
            command.args(["-wp-cache", "offline", "-wp-cache-dir", "."]);
            return process::run(command, "", &Limits::patient(0), cancel);
        };
        // Alt-Ergo would inherit it, and under OCaml 5 cannot start so within Why3's limit on memory.
        command.env_remove("OCAMLRUNPARAM");
        command.args(["-wp-prover", &provers.join(","), "-wp-par", "2", "-wp-cache", "none"]);
        command.args(["-wp-timeout", &timeout.to_string()]);
        process::run(command, "", &Limits::patient(timeout.saturating_mul(3)), cancel)
    }
}

/// The file of each goal that WP wrote under `folder` for a prover.
pub fn exported(folder: &Path, prover: &str) -> HashMap<String, PathBuf> {
    let list = |folder: &Path| {
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let mut files = HashMap::new();
    for model in list(&folder.join("out")) {
        for file in list(&model) {
            let name =
                |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if let Some((goal, title)) = name(&file).rsplit_once("_Why3_")
                && title.to_lowercase().starts_with(&prover.replace('-', "_"))
            {
                files.insert(format!("{}_{goal}", name(&model)), file);
            }
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_version_is_given_only_options_that_it_has() {
        let shell = "-wp-msg-key shell";
        let specs = format!("{shell} -generated-spec-custom=terminates:skip,exits:skip");
        let detect = format!("{specs} -wp-no-why3-detect");
        for (version, keep, adjustments) in [
            ("25.0-beta (Manganese)", "parser,", ""),
            ("26.1 (Iron)", "parser,", shell),
            ("30.0+dev (Zinc)", "pp:keep-temp-files", &specs),
            ("31.0 (Gallium)", "pp:keep-temp-files", &specs),
            ("32.0 (Germanium)", "-keep-temp-files", &specs),
            ("33.0 (Arsenic)", "-keep-temp-files", &detect),
            ("34~dev", "-keep-temp-files", &detect),
        ] {
            let major = major(version).unwrap();
            let frama = FramaC { path: PathBuf::new(), version: version.into(), major };
            assert!(frama.ways_to_keep_files()[0].last().unwrap().starts_with(keep), "{version}");
            assert_eq!(frama.adjustments().join(" "), adjustments, "{version}");
        }
        assert_eq!(major("Sulfur-20171101"), None);
    }
}
