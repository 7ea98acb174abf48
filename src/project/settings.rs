//! `lemmatree.yaml`: how a folder of C files is proved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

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
    pub compile_commands: Option<PathBuf>,
    /// WP's model; by default WP's own.
    pub model: Option<String>,
    /// Functions that are proved in IEEE doubles, by name.
    pub functions: BTreeMap<String, OwnModel>,
    /// Prove the absence of run-time errors too.
    pub rte: bool,
    /// By default each of Z3, CVC4, CVC5 and Alt-Ergo that is installed.
    pub provers: Vec<String>,
    /// Seconds of processor time for each prover on each goal.
    pub timeout: Option<u32>,
    /// More arguments for Frama-C.
    pub options: Vec<String>,
    /// Folders of the user's own lemmas.
    pub libraries: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OwnModel {
    pub model: String,
    pub floats: String,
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
            functions: BTreeMap::new(),
            rte: true,
            provers: Vec::new(),
            timeout: None,
            options: Vec::new(),
            libraries: Vec::new(),
        }
    }
}

/// Switches of Frama-C that can neither hide a goal or a warning, nor add a hypothesis that the
/// tree would miss, nor run a command.
const SWITCHES: [&str; 22] = [
    "-pp-annot",
    "-lib-entry",
    "-c11",
    "-no-unicode",
    "-wp-split",
    "-wp-no-split",
    "-wp-let",
    "-wp-no-let",
    "-wp-simpl",
    "-wp-no-simpl",
    "-wp-pruning",
    "-wp-no-pruning",
    "-wp-filter",
    "-wp-no-filter",
    "-wp-init-const",
    "-wp-no-init-const",
    "-wp-literals",
    "-warn-unsigned-overflow",
    "-warn-unsigned-downcast",
    "-warn-signed-downcast",
    "-warn-right-shift-negative",
    "-warn-invalid-pointer",
];
const WITH_VALUE: [&str; 4] = ["-machdep", "-main", "-warn-special-float", "-enums"];

const MODELS: [&str; 15] = [
    "typed", "hoare", "region", "bytes", "eva", "raw", "var", "ref", "caveat", "cast", "nocast",
    "nat", "int", "real", "float",
];

impl Settings {
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let is_blank =
            text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with('#'));
        let mut settings: Self =
            if is_blank { Self::default() } else { crate::yaml::from_str(path, text)? };
        if let Err((word, cause)) = settings.check() {
            let line = text.lines().position(|line| line.contains(word.as_str())).unwrap_or(0);
            return Err(Error::at(path, line + 1, cause));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let lists =
            settings.files.iter_mut().chain(&mut settings.include).chain(&mut settings.libraries);
        for path in lists.chain(&mut settings.compile_commands) {
            *path = super::absolute(&folder.join(&*path));
        }
        Ok(settings)
    }

    /// An error is the word at fault and the cause.
    pub fn check(&mut self) -> std::result::Result<(), (String, String)> {
        let plain = |word: &str| {
            !word.is_empty()
                && !word.starts_with('-')
                && word.chars().all(|c| c.is_ascii_alphanumeric() || "_-+,.: ".contains(c))
        };
        if self.format != 1 {
            return Err((
                "format".into(),
                format!("format {} needs a newer lemmatree", self.format),
            ));
        }
        if self.functions.values().any(|own| own.model != "float" || own.floats != "axioms") {
            let cause = "a function's own model must be `{model: float, floats: axioms}`";
            return Err(("functions".into(), cause.into()));
        }
        if self.timeout == Some(0) {
            return Err(("timeout".into(), "the timeout must be at least one second".into()));
        }
        if let Some(name) = self.model.iter().chain(&self.provers).find(|name| !plain(name)) {
            return Err((name.clone(), format!("`{name}` is not the name of a model or a prover")));
        }
        let is_known = |word: &&str| {
            word.is_empty() || MODELS.iter().any(|known| known.eq_ignore_ascii_case(word))
        };
        if let Some(word) = self
            .model
            .iter()
            .flat_map(|model| model.split(['+', ',', ' ']))
            .find(|word| !is_known(word))
        {
            return Err((
                word.into(),
                format!("`{word}` is not a part of a model; WP has {}", MODELS.join(", ")),
            ));
        }
        if let Some(bad) = self.define.iter().find(|define| !super::Unit::is_definition(define)) {
            return Err((
                "define".into(),
                format!("`{bad}` is not NAME or NAME=value on one line"),
            ));
        }
        let words = self
            .options
            .iter()
            .flat_map(|option| option.split([' ', '=']))
            .filter(|word| !word.is_empty());
        self.options = words.map(String::from).collect();
        let mut options = self.options.iter();
        while let Some(option) = options.next() {
            if WITH_VALUE.contains(&option.as_str()) {
                if !options.next().is_some_and(|value| plain(value)) {
                    return Err((
                        option.clone(),
                        format!("`{option}` needs a plain word after it"),
                    ));
                }
            } else if !SWITCHES.contains(&option.as_str()) {
                let known = [&SWITCHES[..], &WITH_VALUE].concat().join(" ");
                return Err((
                    option.clone(),
                    format!(
                        "`{option}` is not among the options that are safe to pass on: {known}"
                    ),
                ));
            }
        }
        Ok(())
    }
}
