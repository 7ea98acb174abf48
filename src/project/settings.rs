//! `lemmatree.yaml`: how a folder of C files is proved.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::entry::{accepted, normalise_entry, take_preprocessor_flags};
use super::options::{Fault, FramaOption, Role, is_plain};
use super::profile::{Floats, FunctionSettings, Functions, Profile};
use super::{Unit, absolute};
use crate::error::{Error, Result};

pub const SETTINGS_FILE: &str = "lemmatree.yaml";

/// Paths are relative to the file's folder until [`Settings::parse`] has resolved them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub format: u32,
    /// The C files of a folder target; by default all that stand directly in it.
    pub files: Vec<PathBuf>,
    pub include: Vec<PathBuf>,
    /// `NAME` or `NAME=value`.
    pub define: Vec<String>,
    /// Headers read before each file.
    pub forced: Vec<PathBuf>,
    pub compile_commands: Option<PathBuf>,
    /// WP's model; by default WP's own.
    pub model: Option<String>,
    /// Prove the absence of run-time errors too.
    pub rte: bool,
    pub floats: Floats,
    /// By default each of Z3, CVC4, CVC5 and Alt-Ergo that is installed.
    pub provers: Vec<String>,
    /// Seconds of processor time for each prover on each goal.
    pub timeout: Option<u32>,
    /// More arguments for Frama-C.
    pub options: Vec<String>,
    /// Settings for some functions only.
    pub functions: Functions,
    /// Folders of the user's own lemmas.
    pub libraries: Vec<PathBuf>,
    /// Where the relative paths in `options` start.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: 1,
            files: Vec::new(),
            include: Vec::new(),
            define: Vec::new(),
            compile_commands: None,
            model: None,
            rte: true,
            provers: Vec::new(),
            timeout: None,
            options: Vec::new(),
            libraries: Vec::new(),
            forced: Vec::new(),
            floats: Floats::Native,
            functions: Functions::default(),
            folder: PathBuf::new(),
        }
    }
}

impl Settings {
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let is_blank =
            text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with('#'));
        let mut settings: Self =
            if is_blank { Self::default() } else { crate::yaml::from_str(path, text)? };
        settings.folder = absolute(&path.with_file_name("."));
        if let Err((word, cause)) = settings.check() {
            let line = text.lines().position(|line| line.contains(word.as_str())).unwrap_or(0);
            return Err(Error::at(path, line + 1, cause));
        }
        let Self { files, include, forced, libraries, compile_commands, folder, .. } =
            &mut settings;
        for path in
            [files, include, forced, libraries].into_iter().flatten().chain(compile_commands)
        {
            *path = absolute(&folder.join(&*path));
        }
        Ok(settings)
    }

    /// Checks every value, and turns the options that stand for keys into those keys. An error is
    /// the word at fault and the cause.
    pub fn check(&mut self) -> std::result::Result<(), (String, String)> {
        self.normalise().map_err(|Fault { word, cause }| (word, cause))
    }

    /// The kernel's options, which every run of Frama-C on the target needs.
    pub fn reading_arguments(&self) -> Vec<String> {
        let options = accepted(&self.options).into_iter();
        options
            .filter(|option| option.role == Role::Reading)
            .map(|option| option.to_string())
            .collect()
    }

    /// The function that starts with the globals' initial values, unless `-lib-entry` is given.
    pub fn entry_point(&self) -> String {
        let named = accepted(&self.options).into_iter().rfind(|option| option.name == "-main");
        named.and_then(|option| option.value).unwrap_or_else(|| "main".into())
    }

    /// How a function is proved, or with `None` a lemma.
    pub fn profile(&self, function: Option<&str>) -> Profile {
        let own = function.and_then(|name| self.functions.find(name)).cloned().unwrap_or_default();
        Profile::new(
            own.model.or_else(|| self.model.clone()),
            own.rte.or(Some(self.rte)),
            own.floats.unwrap_or(self.floats),
            &[accepted(&self.options), accepted(&own.options)].concat(),
        )
    }

    /// Adds what these settings tell the preprocessor.
    pub(super) fn complete(&self, unit: &mut Unit) {
        unit.include.extend(self.include.iter().cloned());
        unit.forced.extend(self.forced.iter().cloned());
        for option in accepted(&self.options) {
            // `check` has seen it succeed.
            let _ = take_preprocessor_flags(unit, &option, &self.folder);
        }
        unit.define.extend(self.define.iter().cloned());
        unit.find_forced_headers(&self.folder);
        let machdep =
            self.reading_arguments().into_iter().rfind(|word| word.starts_with("-machdep"));
        let width = machdep.as_ref().and_then(|name| name.rsplit_once('_'));
        unit.unmodelled
            .retain(|flag| flag.strip_prefix("-m") != Some(width.map_or("", |(_, bits)| bits)));
    }

    fn normalise(&mut self) -> std::result::Result<(), Fault> {
        if self.format != 1 {
            let cause = format!("format {} needs a newer lemmatree", self.format);
            return Err(Fault::new("format", cause));
        }
        let mut whole = FunctionSettings {
            model: self.model.take(),
            rte: Some(self.rte),
            floats: None,
            options: std::mem::take(&mut self.options),
        };
        for option in normalise_entry(&mut whole, &self.folder)? {
            self.take_for_target(&option)?;
        }
        (self.model, self.options) = (whole.model, whole.options);
        self.rte &= whole.rte != Some(false);
        for (pattern, entry) in &mut self.functions.0 {
            if !pattern.chars().all(|c| c.is_alphanumeric() || "_$*".contains(c)) {
                let cause = format!("`{pattern}` is not the name of a function, or one with `*`");
                return Err(Fault::new(pattern, cause));
            }
            if let Some(FramaOption { name, .. }) = normalise_entry(entry, &self.folder)?.first() {
                let cause = format!("`{name}` holds for the whole target, not for `{pattern}`");
                return Err(Fault::new(name, cause));
            }
        }
        if self.timeout == Some(0) {
            return Err(Fault::new("timeout", "the timeout must be at least one second"));
        }
        if let Some(name) = self.provers.iter().find(|name| !is_plain(name)) {
            return Err(Fault::new(name, format!("`{name}` is not the name of a prover")));
        }
        match self.define.iter().find(|define| !Unit::is_definition(define)) {
            Some(bad) => {
                Err(Fault::new("define", format!("`{bad}` is not NAME or NAME=value on one line")))
            }
            None => Ok(()),
        }
    }

    fn take_for_target(&mut self, option: &FramaOption) -> std::result::Result<(), Fault> {
        let value = option.value.as_deref().unwrap_or_default();
        match option.name.as_str() {
            "-wp-timeout" => {
                let seconds = value.parse().map_err(|_| {
                    Fault::new(&option.name, format!("`{value}` is not a number of seconds"))
                })?;
                self.timeout.get_or_insert(seconds);
            }
            "-wp-prover" => {
                for name in value.split(',') {
                    self.take_prover(name);
                }
            }
            _ => take_preprocessor_flags(&mut Unit::default(), option, &self.folder)?,
        }
        Ok(())
    }

    /// Takes a prover as WP names it, such as `Alt-Ergo:2.6.0`.
    fn take_prover(&mut self, name: &str) {
        let name = name.split(':').next().unwrap_or(name).to_lowercase();
        let name = name.replace("altergo", "alt-ergo");
        if !["qed", "script", "tip"].contains(&name.as_str()) && !self.provers.contains(&name) {
            self.provers.push(name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Settings> {
        Settings::parse(Path::new("/p/lemmatree.yaml"), text)
    }

    fn assumed(profile: &Profile) -> Vec<&str> {
        profile.assumptions.iter().map(|(id, _)| id.as_str()).collect()
    }

    #[test]
    fn a_function_takes_the_first_entry_that_matches_on_top_of_the_target() {
        let settings = parse(
            "model: real\noptions: [-wp-split, -machdep x86_32, -main start]\nfunctions:\n  \
             z_fast: {rte: false, options: [-rte-no-div, -wp-auto wp:split]}\n  \
             '*_*': {model: float, floats: axioms}\n",
        )
        .unwrap();
        assert_eq!(settings.reading_arguments(), ["-machdep=x86_32", "-main=start"]);
        assert_eq!(settings.entry_point(), "start");
        assert_eq!(settings.profile(Some("other")), settings.profile(None));
        let check = settings.profile(Some("check_row"));
        assert!(check.has_model("float") && check.rte && !check.tactics);
        assert_eq!(assumed(&check), ["ieee_rounding", "ieee_compiler"]);
        let fast = settings.profile(Some("z_fast"));
        assert!(fast.has_model("real") && fast.tactics);
        assert_eq!(fast.arguments, ["-wp-split", "-rte-no-div"]);
        assert_eq!(fast.tactic_arguments, ["-wp-auto=wp:split"]);
        assert_eq!(assumed(&fast), ["no_run_time_error", "no_division_by_zero"]);
    }

    #[test]
    fn a_makefiles_options_become_keys_and_flags_once() {
        let mut settings = parse(
            "options: ['-wp -wp-rte -wp-model Typed+ref -wp-prover Alt-Ergo:2.6.0,z3 -wp-timeout 9', \
             '-cpp-extra-args=-Iinc,-DN=8 -include c.h -m32', -machdep x86_32, -wp-steps 10]",
        )
        .unwrap();
        let first = settings.clone();
        settings.check().unwrap();
        assert_eq!(settings, first);
        assert_eq!((settings.model.as_deref(), settings.timeout), (Some("Typed+ref"), Some(9)));
        assert_eq!(settings.provers, ["alt-ergo", "z3"]);
        assert!(settings.profile(None).arguments.is_empty());
        let mut unit = Unit::default();
        settings.complete(&mut unit);
        let expected = Unit {
            include: vec!["/p/inc".into()],
            define: vec!["N=8".into()],
            forced: vec!["/p/c.h".into()],
            ..Unit::default()
        };
        assert_eq!(unit, expected);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (text, cause) in [
            ("\noptions: [-cpp-extra-args=-fplugin=x]", ":2: `-cpp-extra-args` has `-fplugin=x`"),
            ("options: ['-cpp-extra-args=-DA; touch x']", "has a bad macro `A;`"),
            (
                "functions:\n  f:\n    options: [-machdep x86_32]",
                ":3: `-machdep` holds for the whole",
            ),
            ("functions:\n  f: {model: reel}", ":2: `reel` is not a part"),
            ("functions:\n  f: {modle: real}", "did you mean `model`?"),
            ("functions: {'f, g': {}}", "`f, g` is not the name of a function"),
            ("options: [-wp-driver none.driver]", "/p/none.driver does not exist"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
