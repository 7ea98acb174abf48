//! Checks the model and the options of a target or of an entry of `functions`.

use std::path::Path;

use super::options::{self, Fault, FramaOption, Role, is_plain};
use super::profile::{FunctionSettings, model_parts};
use super::{Unit, absolute};

const MODELS: [&str; 15] = [
    "typed", "hoare", "region", "bytes", "eva", "raw", "var", "ref", "caveat", "cast", "nocast",
    "nat", "int", "real", "float",
];

/// The options of settings that have been checked.
pub fn accepted(entries: &[String]) -> Vec<FramaOption> {
    options::parse(entries).unwrap_or_default()
}

/// Leaves one option to an entry, with absolute paths, and none that stands for a key or is
/// ignored. Returns those that only a whole target can have.
pub fn normalise_entry(
    entry: &mut FunctionSettings,
    folder: &Path,
) -> Result<Vec<FramaOption>, Fault> {
    let mut for_target = Vec::new();
    let mut kept = Vec::new();
    for mut option in options::parse(&entry.options)? {
        let value = option.value.clone().unwrap_or_default();
        match (option.name.as_str(), option.role) {
            ("-wp-model", _) => {
                entry.model =
                    Some(entry.model.take().map_or(value.clone(), |own| format!("{own}+{value}")));
            }
            ("-wp-rte" | "-rte" | "-wp-no-rte", _) => entry.rte = Some(option.name != "-wp-no-rte"),
            ("-wp-driver", _) => {
                for file in value.split(',') {
                    option.value = Some(existing(file, folder)?);
                    kept.push(option.clone());
                }
            }
            ("-wp-session", _) => {
                kept.push(FramaOption { value: Some(existing(&value, folder)?), ..option })
            }
            (_, Role::Key) => {
                if value.split(',').any(|name| name == "script" || name == "tip") {
                    kept.splice(0..0, default_session(folder));
                }
                for_target.push(option);
            }
            (_, Role::Reading | Role::Preprocessor) => {
                if option.name == "-machdep" && (value.contains('.') || !is_plain(&value)) {
                    option.value = Some(existing(&value, folder)?);
                }
                for_target.push(option.clone());
                kept.push(option);
            }
            (_, Role::Proving | Role::Tactic) => kept.push(option),
            (_, Role::Ignored) => {}
        }
    }
    entry.options = kept.iter().map(FramaOption::to_entry).collect();
    entry.model.as_deref().map_or(Ok(()), check_model)?;
    Ok(for_target)
}

/// Where WP keeps scripts when no session is named.
fn default_session(folder: &Path) -> Option<FramaOption> {
    let value = existing(".frama-c/wp", folder).ok();
    value.is_some().then(|| FramaOption { name: "-wp-session".into(), value, role: Role::Tactic })
}

fn existing(name: &str, folder: &Path) -> Result<String, Fault> {
    let path = absolute(&folder.join(name));
    if path.exists() {
        Ok(path.to_string_lossy().into_owned())
    } else {
        Err(Fault::new(name, format!("{} does not exist", path.display())))
    }
}

fn check_model(model: &str) -> Result<(), Fault> {
    if !is_plain(model) {
        return Err(Fault::new(model, format!("`{model}` is not the name of a model")));
    }
    match model_parts(model)
        .find(|word| !MODELS.iter().any(|known| known.eq_ignore_ascii_case(word)))
    {
        Some(word) => {
            let cause = format!("`{word}` is not a part of a model; WP has {}", MODELS.join(", "));
            Err(Fault::new(word, cause))
        }
        None => Ok(()),
    }
}

/// Reads the value of `-cpp-extra-args`, which no shell ever sees.
pub fn take_preprocessor_flags(
    unit: &mut Unit,
    option: &FramaOption,
    folder: &Path,
) -> Result<(), Fault> {
    let (Role::Preprocessor, Some(flags)) = (option.role, &option.value) else { return Ok(()) };
    let fault = |cause: String| Fault::new(&option.name, format!("`{}` {cause}", option.name));
    // Frama-C takes a comma for a space here.
    let words = shlex::split(&flags.replace(",-", " -"))
        .ok_or_else(|| fault("has an unclosed quote".into()))?;
    let others = unit.take_flags(words, folder).map_err(fault)?;
    match others.iter().find(|flag| !is_idle(flag)) {
        Some(flag) => Err(fault(format!(
            "has `{flag}`; it takes -I, -D, -U, -include, -imacros, -iquote, -isystem, -idirafter and -std"
        ))),
        None => Ok(()),
    }
}

/// A flag that Frama-C gives the preprocessor anyway, or that bears only on its warnings.
fn is_idle(flag: &str) -> bool {
    ["-C", "-E", "-w", "-g", "-nostdinc", "-pedantic"].contains(&flag)
        || (flag.starts_with("-W") && !flag.contains(','))
}
