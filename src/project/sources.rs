//! The text of every file of a target, held in memory so that a verdict belongs to exactly it.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::{Settings, Unit};
use crate::error::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct File {
    /// What is proved.
    pub text: Arc<str>,
    /// What the user's file holds, before any step. `None` for a file that lemmatree made.
    pub original: Option<Arc<str>>,
}

/// A goal that a step assumes.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumed {
    pub goal: String,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sources {
    /// Files are named relative to this folder.
    pub root: PathBuf,
    /// The units and the headers that they include, by absolute path.
    pub files: BTreeMap<PathBuf, File>,
    pub units: Vec<Unit>,
    pub settings: Settings,
    /// The text of each file that steps changed, without them.
    pub unrefined: BTreeMap<PathBuf, Arc<str>>,
    /// The goals that steps assume.
    pub assumed: Vec<Assumed>,
    /// About steps that are not applied.
    pub warnings: Vec<String>,
}

/// An absolute path without `.` and `..`, found without following links.
pub fn absolute(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_path_buf()).components() {
        match part {
            Component::ParentDir => drop(clean.pop()),
            other => clean.push(other),
        }
    }
    clean
}

impl Sources {
    /// Reads the units and the headers that they name.
    pub fn read(units: Vec<Unit>, settings: Settings) -> Result<Self> {
        static INCLUDE: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"(?m)^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)"#).unwrap()
        });
        let mut files: BTreeMap<PathBuf, File> = BTreeMap::new();
        for unit in &units {
            let mut stack: Vec<PathBuf> =
                unit.macros.iter().chain(&unit.forced).chain([&unit.path]).cloned().collect();
            let mut seen = stack.clone();
            while let Some(path) = stack.pop() {
                if !files.contains_key(&path) {
                    let text: Arc<str> = crate::text::read(&path)?.into();
                    files.insert(path.clone(), File { text: text.clone(), original: Some(text) });
                }
                for found in INCLUDE.captures_iter(&files[&path].text) {
                    let quoted =
                        path.parent().into_iter().chain(unit.quoted.iter().map(PathBuf::as_path));
                    let folders = quoted
                        .filter(|_| &found[1] == "\"")
                        .chain(unit.search_path().map(PathBuf::as_path));
                    let header = folders
                        .map(|folder| absolute(&folder.join(&found[2])))
                        .find(|path| path.is_file());
                    if let Some(header) = header.filter(|header| !seen.contains(header)) {
                        seen.push(header.clone());
                        stack.push(header);
                    }
                }
            }
        }
        Ok(Self {
            root: absolute(Path::new(".")),
            files,
            units,
            settings,
            unrefined: BTreeMap::new(),
            assumed: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// Files that exist only in memory, by relative path, with a `lemmatree.yaml` among them.
    pub fn generated(files: impl IntoIterator<Item = (String, String)>) -> Result<Self> {
        let root = PathBuf::from("/lemmatree-generated");
        let file = |(name, text): (String, String)| {
            (root.join(name), File { text: text.into(), original: None })
        };
        let files: BTreeMap<PathBuf, File> = files.into_iter().map(file).collect();
        let path = root.join(super::SETTINGS_FILE);
        let text = &files.get(&path).ok_or_else(|| Error::file(&path, "it is missing"))?.text;
        let settings = Settings::parse(&path, text)?;
        let unit = |path: &PathBuf| Unit {
            include: settings.include.iter().chain([&root]).cloned().collect(),
            define: settings.define.clone(),
            ..Unit::new(path.clone())
        };
        Ok(Self {
            units: settings.files.iter().map(unit).collect(),
            root,
            files,
            settings,
            unrefined: BTreeMap::new(),
            assumed: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The sources as they are before any step, if a step changed them.
    pub fn without_steps(&self) -> Option<Self> {
        let mut base = Self { unrefined: BTreeMap::new(), ..self.clone() };
        for (path, text) in &self.unrefined {
            base.files.get_mut(path)?.text = text.clone();
        }
        (!self.unrefined.is_empty()).then_some(base)
    }

    /// How a file is named to the user.
    pub fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.root).unwrap_or(path).to_string_lossy().into_owned()
    }
}
