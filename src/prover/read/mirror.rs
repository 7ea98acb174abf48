//! A copy of the sources as they are in memory, among links to the other files of their folders.
//! Frama-C and its shell see it through links with plain names, so that no name that the user chose
//! reaches a command line.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::project::{File, Sources, Unit, absolute};
use crate::text;
use crate::tools::frama::{FramaC, Plugins};
use crate::tools::{scratch, unwritable, write};

/// Each lists folders in which the preprocessor looks for headers.
pub const SEARCH_VARIABLES: [&str; 2] = ["CPATH", "C_INCLUDE_PATH"];

pub struct Mirror<'a> {
    pub sources: &'a Sources,
    root: PathBuf,
    /// The folder that each link `d0`, `d1`, … leads to.
    links: Vec<PathBuf>,
    /// The original of each copy.
    copies: HashMap<PathBuf, PathBuf>,
    /// The preprocessor's flags for each unit.
    flags: Vec<String>,
    _folder: TempDir,
}

/// The file as the compiler would read it: one in Windows-1252 keeps its bytes.
pub fn bytes(path: &Path, file: &File) -> Vec<u8> {
    let is_legacy = !file.text.is_ascii()
        && file.original.is_some()
        && text::read_bytes(path)
            .is_ok_and(|bytes| text::encoding(&bytes) == encoding_rs::WINDOWS_1252);
    match is_legacy {
        true => encoding_rs::WINDOWS_1252.encode(&file.text).0.into_owned(),
        false => file.text.as_bytes().to_vec(),
    }
}

/// The folders that a variable of the environment lists. An empty entry is the working folder.
pub fn search_path(variable: &str) -> Vec<PathBuf> {
    let value = std::env::var_os(variable).filter(|value| !value.is_empty());
    value
        .iter()
        .flat_map(std::env::split_paths)
        .map(|folder| absolute(&Path::new(".").join(folder)))
        .collect()
}

impl<'a> Mirror<'a> {
    pub fn new(sources: &'a Sources) -> Result<Self> {
        let folder = scratch()?;
        let root =
            fs::canonicalize(folder.path()).map_err(|cause| unwritable(folder.path(), cause))?;
        let mut mirror = Self {
            sources,
            root,
            links: Vec::new(),
            copies: HashMap::new(),
            flags: Vec::new(),
            _folder: folder,
        };
        for path in sources.files.keys() {
            mirror.copy(path, Path::new(path.file_name().unwrap_or_default()))?;
        }
        for (index, unit) in sources.units.iter().enumerate() {
            let flags = mirror.wrap(index, unit)?;
            mirror.flags.push(flags);
        }
        // Nothing is written after this, so nothing can be written through a link.
        mirror.link_the_rest();
        Ok(mirror)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Frama-C with the units as its files. `extra` holds more flags for the preprocessor.
    pub fn command(
        &self,
        frama: &FramaC,
        units: &[usize],
        plugins: Plugins,
        extra: &str,
    ) -> Command {
        let mut command = frama.command(&self.root, &self.sources.settings, plugins);
        for variable in SEARCH_VARIABLES {
            command.envs(
                std::env::join_paths(search_path(variable)).ok().map(|value| (variable, value)),
            );
        }
        command.arg(format!("-cpp-extra-args=-w {extra}"));
        for &unit in units {
            command.arg(format!("unit{unit}.c"));
        }
        let flags: Vec<String> =
            units.iter().map(|&unit| format!("unit{unit}.c:-w {}", self.flags[unit])).collect();
        // One argument has a limit of its own, far below that of a command line.
        command.args(
            flags.chunks(64).map(|some| format!("-cpp-extra-args-per-file={}", some.join(","))),
        );
        command
    }

    /// Links in a folder's path are followed, since `..` in an `#include` follows them too.
    fn copy_of(&self, folder: &Path) -> PathBuf {
        let real = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_path_buf());
        self.root.join("src").join(real.strip_prefix("/").unwrap_or(&real))
    }

    /// Copies a file under a name, and gives the folder of the copy.
    fn copy(&mut self, path: &Path, name: &Path) -> Result<PathBuf> {
        let file =
            self.sources.files.get(path).ok_or_else(|| Error::file(path, "it is missing"))?;
        let folder = self.copy_of(path.parent().unwrap_or(path));
        write(&folder.join(name), bytes(path, file))?;
        self.copies.insert(folder.join(name), path.to_path_buf());
        Ok(folder)
    }

    /// A path to a copy of the file in which no name is the user's.
    fn plain_copy(&mut self, path: &Path) -> Result<String> {
        let name = format!(
            "lemmatree-copy-{}.c",
            self.sources.files.keys().take_while(|own| *own != path).count()
        );
        let folder = self.copy(path, Path::new(&name))?;
        Ok(format!("{}/{name}", self.link(folder)?))
    }

    fn link(&mut self, folder: PathBuf) -> Result<String> {
        let known = self.links.iter().position(|known| *known == folder);
        let name = format!("d{}", known.unwrap_or(self.links.len()));
        if known.is_none() {
            symlink(&folder, self.root.join(&name))
                .map_err(|cause| unwritable(&self.root, cause))?;
            self.links.push(folder);
        }
        Ok(name)
    }

    /// Writes the file that Frama-C is given for a unit, and gives its flags.
    fn wrap(&mut self, index: usize, unit: &Unit) -> Result<String> {
        let mut macros = unit.definitions();
        let mut flags = unit.flags.clone();
        // `-imacros` files come before the unit's own text, and after `-D`.
        if !unit.macros.is_empty() {
            write(&self.root.join(format!("macros{index}.h")), std::mem::take(&mut macros))?;
            flags.push(format!("-imacros macros{index}.h"));
        }
        for path in &unit.macros {
            flags.push(format!("-imacros {}", self.plain_copy(path)?));
        }
        for path in unit.forced.iter().chain([&unit.path]) {
            let _ = writeln!(macros, "#include \"{}\"", self.plain_copy(path)?);
        }
        write(&self.root.join(format!("unit{index}.c")), macros)?;
        for (flag, folders) in unit.folders() {
            for folder in folders {
                flags.push(format!("{flag}{}", self.link(self.copy_of(folder))?));
            }
        }
        Ok(flags.join(" "))
    }

    /// Fills each folder of the copy with links to what the real folder has besides.
    fn link_the_rest(&self) {
        let top = self.root.join("src");
        let folders =
            self.copies.keys().flat_map(|copy| copy.ancestors().skip(1)).chain([top.as_path()]);
        let _ = fs::create_dir_all(&top);
        for folder in folders.collect::<BTreeSet<&Path>>() {
            let Ok(rest) = folder.strip_prefix(&top) else { continue };
            for entry in fs::read_dir(Path::new("/").join(rest)).into_iter().flatten().flatten() {
                // It fails where a copy stands already.
                let _ = symlink(entry.path(), folder.join(entry.file_name()));
            }
        }
    }

    /// Where the file that Frama-C calls `name` really is, unless it is one of the mirror's own.
    pub fn real(&self, name: &str) -> Option<PathBuf> {
        let path = self.root.join(name);
        let folder = fs::canonicalize(path.parent()?).ok()?;
        let path = folder.join(path.file_name()?);
        match path.strip_prefix(self.root.join("src")) {
            Ok(_) if self.copies.contains_key(&path) => self.copies.get(&path).cloned(),
            Ok(rest) => Some(Path::new("/").join(rest)),
            Err(_) => (!path.starts_with(&self.root)).then_some(path),
        }
    }

    /// The user's file that Frama-C calls `name`; none for a header of its C library.
    pub fn original(&self, name: &str) -> Option<PathBuf> {
        self.real(name).filter(|path| !is_library(path))
    }

    /// The C file of the unit that Frama-C calls `name`.
    pub fn unit(&self, name: &str) -> Option<&Unit> {
        let number = name.rsplit('/').next()?.strip_prefix("unit")?.strip_suffix(".c")?;
        self.sources.units.get(number.parse::<usize>().ok()?)
    }

    /// How the file that Frama-C calls `name` is named to the user.
    pub fn name(&self, name: &str) -> String {
        let own =
            || name.strip_prefix(&format!("{}/", self.root.display())).unwrap_or(name).to_string();
        match (self.original(name), name.rsplit_once("/libc/")) {
            (Some(path), _) => self.sources.name(&path),
            (None, Some((_, header))) => format!("<{header}>"),
            (None, None) => own(),
        }
    }
}

/// It lies in Frama-C's C library, which has a header that no other has.
pub fn is_library(path: &Path) -> bool {
    let mut folders = path.ancestors().filter(|folder| folder.ends_with("libc"));
    folders.any(|folder| folder.join("__fc_builtin.h").exists())
}
