//! A C file and how to preprocess it.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use super::absolute;

/// All paths are absolute.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unit {
    pub path: PathBuf,
    /// The folders of `-I`, `-iquote`, `-isystem` and `-idirafter`.
    pub include: Vec<PathBuf>,
    pub quoted: Vec<PathBuf>,
    pub system: Vec<PathBuf>,
    pub after: Vec<PathBuf>,
    /// `NAME` or `NAME=value`. These are defined after the names of `undefine` are removed.
    pub define: Vec<String>,
    pub undefine: Vec<String>,
    /// Headers read before the file: those of `-imacros` for their macros, then those of `-include`.
    pub macros: Vec<PathBuf>,
    pub forced: Vec<PathBuf>,
    /// More flags for the preprocessor, each from a fixed list.
    pub flags: Vec<String>,
    /// The compiler's flags that change the size or the meaning of a type, which Frama-C never sees.
    pub unmodelled: Vec<String>,
}

const WITH_VALUE: [&str; 8] =
    ["-I", "-iquote", "-isystem", "-idirafter", "-include", "-imacros", "-D", "-U"];

/// The dialects that have `//` comments, and so `//@` annotations.
const DIALECTS: [&str; 8] = ["c99", "c11", "c17", "c18", "gnu99", "gnu11", "gnu17", "gnu18"];

const UNMODELLED: [&str; 21] = [
    "-funsigned-char",
    "-fno-signed-char",
    "-funsigned-bitfields",
    "-fshort-enums",
    "-fshort-wchar",
    "-fpack-struct",
    "-fsingle-precision-constant",
    "-m32",
    "-m16",
    "-ffast-math",
    "-Ofast",
    "-trigraphs",
    "-fexec-charset",
    "-finput-charset",
    "-iwithprefix",
    "--include",
    "--imacros",
    "--define-macro",
    "--undefine-macro",
    "-mlong-double",
    "@",
];

impl Unit {
    pub fn new(path: PathBuf) -> Self {
        Self { path, ..Self::default() }
    }

    /// It can stand after `#define`, with a space for its first `=`.
    pub fn is_definition(text: &str) -> bool {
        static FORM: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"^[A-Za-z_]\w*(\([\w, .]*\))?(=[^\n\r]*)?$").unwrap());
        FORM.is_match(text) && !text.ends_with('\\')
    }

    /// The folders in which `#include <...>` looks, in order.
    pub fn search_path(&self) -> impl Iterator<Item = &PathBuf> {
        self.include.iter().chain(&self.system).chain(&self.after)
    }

    /// Each flag that names folders of headers, with its folders.
    pub fn folders(&self) -> [(&'static str, &[PathBuf]); 4] {
        [
            ("-iquote ", &self.quoted),
            ("-I", &self.include),
            ("-isystem ", &self.system),
            ("-idirafter ", &self.after),
        ]
    }

    /// Its `-U` and `-D` flags as lines of C, which no shell sees.
    pub fn definitions(&self) -> String {
        let removed = self.undefine.iter().map(|name| format!("#undef {name}\n"));
        let defined = self.define.iter().map(|define| {
            let (head, value) = define.split_once('=').unwrap_or((define, "1"));
            let name = head.split('(').next().unwrap_or(head);
            format!("#undef {name}\n#define {head} {value}\n")
        });
        removed.chain(defined).collect()
    }

    /// Takes the preprocessor's flags from a compiler's arguments, whose paths start in `folder`,
    /// and returns the other arguments. An error completes the sentence "the command ...".
    pub fn take_flags(
        &mut self,
        arguments: impl IntoIterator<Item = String>,
        folder: &Path,
    ) -> Result<Vec<String>, String> {
        let mut arguments = arguments.into_iter().flat_map(|own| match own.strip_prefix("-Wp,") {
            Some(passed_on) => passed_on.split(',').map(String::from).collect(),
            None => vec![own],
        });
        let mut others = Vec::new();
        while let Some(argument) = arguments.next() {
            if let Some(flag) = WITH_VALUE.into_iter().find(|flag| argument.starts_with(flag)) {
                let value = match &argument[flag.len()..] {
                    "" => arguments.next().ok_or_else(|| format!("ends in {flag}"))?,
                    value => value.to_string(),
                };
                self.take_flag(flag, value, folder)?;
            } else if argument.strip_prefix("-std=").is_some_and(|name| DIALECTS.contains(&name)) {
                self.flags = vec![argument];
            } else if UNMODELLED.iter().any(|flag| argument.starts_with(flag)) {
                self.unmodelled.push(argument);
            } else {
                others.push(argument);
            }
        }
        Ok(others)
    }

    fn take_flag(&mut self, flag: &str, value: String, folder: &Path) -> Result<(), String> {
        let path = absolute(&folder.join(&value));
        match flag {
            "-D" if Self::is_definition(&value) => self.define.push(value),
            "-U" if Self::is_definition(&value) && !value.contains(['=', '(']) => {
                self.define.retain(|define| define.split(['=', '(']).next() != Some(&value));
                self.undefine.push(value);
            }
            "-D" | "-U" => return Err(format!("has a bad macro `{value}`")),
            "-I" => self.include.push(path),
            "-iquote" => self.quoted.push(path),
            "-isystem" => self.system.push(path),
            "-idirafter" => self.after.push(path),
            "-imacros" => self.macros.push(path),
            _ => self.forced.push(path),
        }
        Ok(())
    }

    /// A forced header that is not in the folder of its command is looked for on the search path.
    pub fn find_forced_headers(&mut self, folder: &Path) {
        let places: Vec<PathBuf> = self.quoted.iter().chain(self.search_path()).cloned().collect();
        for header in self.macros.iter_mut().chain(&mut self.forced) {
            if let (false, Ok(name)) = (header.is_file(), header.strip_prefix(absolute(folder)))
                && let Some(found) = places.iter().map(|at| at.join(name)).find(|at| at.is_file())
            {
                *header = found;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_flag_of_the_preprocessor_is_kept_apart_and_the_rest_returned() {
        let line = "cc -Ia -iquote b -isystem ../c -idirafter/d -DX=1 -DF(x)=x -UF -UY -DY \
                    -include e.h -imacros f.h -std=gnu11 -fshort-enums -O2";
        let mut unit = Unit::default();
        let others = unit.take_flags(line.split(' ').map(String::from), Path::new("/p/q"));
        assert_eq!(others.unwrap(), ["cc", "-O2"]);
        let expected = Unit {
            path: PathBuf::new(),
            include: vec!["/p/q/a".into()],
            quoted: vec!["/p/q/b".into()],
            system: vec!["/p/c".into()],
            after: vec!["/d".into()],
            define: vec!["X=1".into(), "Y".into()],
            undefine: vec!["F".into(), "Y".into()],
            macros: vec!["/p/q/f.h".into()],
            forced: vec!["/p/q/e.h".into()],
            flags: vec!["-std=gnu11".into()],
            unmodelled: vec!["-fshort-enums".into()],
        };
        assert_eq!(unit, expected);
    }
}
