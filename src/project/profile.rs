//! How one function is proved: the target's settings, with those given for the function on top.

use std::fmt;
use std::path::PathBuf;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::options::{FramaOption, Role};

/// How the provers see floating-point numbers in WP's model `float`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Floats {
    /// As Why3's own drivers have it: by the prover's theory of their bits.
    #[default]
    Native,
    /// As abstract numbers, with Why3's axioms on the error of rounding.
    Axioms,
}

/// An entry of `functions`. What it leaves out is the target's, and its options come after those.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FunctionSettings {
    pub model: Option<String>,
    pub rte: Option<bool>,
    pub floats: Option<Floats>,
    pub options: Vec<String>,
}

/// The map `functions`, in the order in which it is written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Functions(pub Vec<(String, FunctionSettings)>);

impl Functions {
    /// The first entry whose pattern matches.
    pub fn find(&self, function: &str) -> Option<&FunctionSettings> {
        self.0.iter().find(|(pattern, _)| matches(pattern, function)).map(|(_, found)| found)
    }
}

/// In a pattern, `*` stands for any text.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    inside
        .and_then(|inside| {
            middle.split('*').try_fold(inside, |left, part| Some(left.split_once(part)?.1))
        })
        .is_some()
}

impl Serialize for Functions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(pattern, settings)| (pattern, settings)))
    }
}

impl<'de> Deserialize<'de> for Functions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Functions {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a map from the names of functions to their settings")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// All that WP needs to know of a function, beyond how the program is read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Profile {
    /// The value of `-wp-model`; by default WP's own.
    pub model: Option<String>,
    pub rte: bool,
    pub floats: Floats,
    /// Options of the kernel, RTE and WP, other than the model and `-wp-rte`.
    pub arguments: Vec<String>,
    /// The id and the sentence of each way in which these settings weaken the claim.
    pub assumptions: Vec<(String, String)>,
    /// A goal that is left is to be tried with `-wp-auto` or a saved script.
    pub tactics: bool,
    /// The options of `-wp-auto`.
    pub tactic_arguments: Vec<String>,
    /// The folder of saved scripts. WP writes there, so it is given a copy.
    pub scripts: Option<PathBuf>,
    /// The files whose bytes bear on a verdict: a machdep, drivers, their theories, and scripts.
    pub inputs: Vec<PathBuf>,
}

const NO_RTE: (&str, &str) = (
    "no_run_time_error",
    "The goals for run-time errors are switched off, so WP assumes that there is none.",
);

const WEAK_MODELS: [(&str, (&str, &str)); 2] = [
    ("nat", ("unbounded_integers", "WP's model `nat` takes machine integers for unbounded ones.")),
    ("cast", ("unsafe_casts", "WP's model `cast` lets a pointer of one type stand for another.")),
];

const FLOAT_AXIOMS: [(&str, &str); 2] = [
    (
        "ieee_rounding",
        "Why3's axioms on doubles hold: an operation on finite numbers gives its exact result, \
         rounded to the nearest double.",
    ),
    (
        "ieee_compiler",
        "The compiler rounds each operation to the nearest double: no fused multiply-add, no x87 \
         and no fast-math.",
    ),
];

impl Profile {
    pub(super) fn new(
        model: Option<String>,
        rte: Option<bool>,
        floats: Floats,
        options: &[FramaOption],
    ) -> Self {
        let mut profile = Self { model, rte: rte.unwrap_or(true), floats, ..Self::default() };
        if !profile.rte {
            profile.assume(NO_RTE);
        }
        for (word, assumption) in WEAK_MODELS {
            if profile.has_model(word) {
                profile.assume(assumption);
            }
        }
        if profile.has_model("real") {
            profile.floats = Floats::Native;
        }
        if profile.floats == Floats::Axioms {
            FLOAT_AXIOMS.into_iter().for_each(|assumption| profile.assume(assumption));
        }
        options.iter().for_each(|option| profile.take(option));
        profile
    }

    /// The model has this part, such as `real` or `ref`.
    pub fn has_model(&self, word: &str) -> bool {
        self.model
            .iter()
            .flat_map(|model| model_parts(model))
            .any(|own| own.eq_ignore_ascii_case(word))
    }

    /// Each read of a variable has a goal that it has been set.
    pub fn checks_initialisation(&self) -> bool {
        let mut lists = self.arguments.iter().filter(|word| word.starts_with("-rte-initialized="));
        self.rte && lists.next_back().is_some_and(|word| word == "-rte-initialized=@all")
    }

    /// The names of its drivers, without their folders and extensions.
    pub fn driver_names(&self) -> impl Iterator<Item = &str> {
        let paths = self.arguments.iter().filter_map(|word| word.strip_prefix("-wp-driver="));
        paths.filter_map(|path| std::path::Path::new(path).file_stem()?.to_str())
    }

    /// The files of [`Self::scripts`].
    pub fn saved_scripts(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs.iter().filter(|file| file.parent() == self.scripts.as_deref())
    }

    fn assume(&mut self, (id, sentence): (&str, &str)) {
        match self.assumptions.iter_mut().find(|(known, _)| known == id) {
            Some((_, known)) if known.contains(sentence) => {}
            Some((_, known)) => *known = format!("{known} {sentence}"),
            None => self.assumptions.push((id.into(), sentence.into())),
        }
    }

    fn take(&mut self, option: &FramaOption) {
        if let Some((id, sentence)) = option.assumption() {
            self.assume((id, &sentence));
        }
        let path = PathBuf::from(option.value.clone().unwrap_or_default());
        match (option.name.as_str(), option.role) {
            ("-machdep", _) if path.is_absolute() => self.inputs.push(path),
            ("-wp-session", _) => {
                let scripts = path.join("script");
                self.inputs.extend(files_in(&scripts, &["json"]));
                (self.tactics, self.scripts) = (true, Some(scripts));
            }
            ("-wp-driver", _) => {
                self.inputs
                    .extend(path.parent().iter().flat_map(|at| files_in(at, &["why", "mlw"])));
                self.inputs.push(path);
                self.arguments.push(option.to_string());
            }
            (name, Role::Tactic) => {
                self.tactics |= name == "-wp-auto";
                self.tactic_arguments.push(option.to_string());
            }
            (_, Role::Proving) => self.arguments.push(option.to_string()),
            _ => {}
        }
    }
}

pub(super) fn model_parts(model: &str) -> impl Iterator<Item = &str> {
    model.split(['+', ',', ' ']).filter(|word| !word.is_empty())
}

fn files_in(folder: &std::path::Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    files.retain(|file| super::target::has_extension(file, extensions));
    files.sort();
    files
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_stands_for_any_text() {
        for (pattern, name, expected) in [
            ("f", "f", true),
            ("f", "ff", false),
            ("*", "f", true),
            ("check_*", "check_", true),
            ("*_up", "add_up_to", false),
            ("a*b*c", "a_b_b_c", true),
            ("a*b*c", "ac", false),
            ("ab*ba", "aba", false),
        ] {
            assert_eq!(matches(pattern, name), expected, "{pattern} {name}");
        }
    }
}
