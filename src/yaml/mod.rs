//! All reading and writing of YAML. serde_yaml is no longer maintained, so only this module and
//! its children name it.

mod field;
mod node;

use std::path::Path;

use serde::Serialize;
use serde::de::{DeserializeOwned, DeserializeSeed};

use crate::error::{Error, Result};
use crate::text::closest;
pub use field::{Document, Field};
use node::{Budget, Node, Outline};

/// The deepest nesting of lists and mappings.
pub const MAX_DEPTH: usize = 32;
/// The most values in a file, once its aliases are expanded.
pub const MAX_VALUES: usize = 2_000_000;

/// Reads `text` as a `T`. `path` is only for messages.
pub fn from_str<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    let text = &mend(path, text)?;
    outline(path, text)?;
    serde_yaml::from_str(text).map_err(|cause| explain(path, &cause))
}

pub fn to_string(value: &impl Serialize) -> Result<String> {
    serde_yaml::to_string(value)
        .map_err(|cause| Error::Input(format!("cannot write YAML: {cause}")))
}

/// Undoes what pasting and code pages do to a file, and names what cannot be undone.
fn mend(path: &Path, text: &str) -> Result<String> {
    let mut mended = String::with_capacity(text.len());
    for (index, line) in text.split_inclusive('\n').enumerate() {
        let fault = |cause: &str| Err(Error::at(path, index + 1, cause));
        if line.starts_with("```") {
            return fault("this is a Markdown fence, not YAML; remove it and the one at the end");
        }
        for c in line.chars() {
            let after_syntax = mended.is_empty() || mended.ends_with(['\n', ' ', ':', ',', '-']);
            mended.push(match c {
                '\u{a0}' if after_syntax => ' ',
                // Bytes of another code page, as a rule in a comment
                '\u{80}'..='\u{9f}' => char::REPLACEMENT_CHARACTER,
                '\t' | '\n' | '\r' => c,
                _ if c.is_control() => {
                    return fault(&format!("{c:?} is a control character, not text"));
                }
                _ => c,
            });
        }
    }
    Ok(mended)
}

/// The shape of the file, if it is well formed, within the limits and free of duplicate keys.
fn outline(path: &Path, text: &str) -> Result<Node> {
    refuse_at_once(path, text)?;
    let budget = Budget::new();
    Outline { budget: &budget, depth: 0 }
        .deserialize(serde_yaml::Deserializer::from_str(text))
        .map_err(|cause| explain(path, &cause))
}

/// The parser reads a whole file before it yields a value, in time quadratic in the depth of
/// brackets. So a rough count comes first, with room for brackets that are only text.
fn refuse_at_once(path: &Path, text: &str) -> Result<()> {
    let (mut depth, mut separators) = (0usize, 0);
    for (index, line) in text.lines().enumerate() {
        if line.trim_start().starts_with('#') {
            continue;
        }
        separators += 1;
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' | b')' => depth = depth.saturating_sub(1),
                b',' => separators += 1,
                _ => continue,
            }
            if depth > 8 * MAX_DEPTH {
                return Err(Error::at(path, index + 1, node::too_deep()));
            }
        }
        if separators > 2 * MAX_VALUES {
            return Err(Error::at(path, index + 1, node::too_many()));
        }
    }
    Ok(())
}

fn explain(path: &Path, cause: &serde_yaml::Error) -> Error {
    let mut message = cause.to_string();
    if let Some(place) = cause.location() {
        let suffix = format!(" at line {} column {}", place.line(), place.column());
        message = message.replacen(&suffix, "", 1);
    }
    if let Some((_, rest)) = message.split_once("unknown field `")
        && let Some((key, expected)) = rest.split_once("`, ")
    {
        let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
        message = unknown_key(key, &known);
    } else if message.contains("more than one document") {
        message = "holds more than one YAML document; remove the second `---`".into();
    } else if message.contains("repetition limit") {
        message = node::too_many();
    } else if message.contains("cannot start any token") || message.contains("tab character") {
        message += " (indent with spaces, not tabs, and quote text that starts with a symbol)";
    }
    match cause.location() {
        Some(place) => Error::at(path, place.line(), message),
        None => Error::file(path, message),
    }
}

fn unknown_key(key: &str, known: &[&str]) -> String {
    let one_slip = || {
        let slips = |name: &&str| strsim::damerau_levenshtein(key, name);
        known.iter().copied().find(|name| name.len() > 1 && slips(name) == 1)
    };
    match closest(key, known.iter().copied()).or_else(one_slip) {
        Some(meant) => format!("unknown key `{key}`; did you mean `{meant}`?"),
        None => format!("unknown key `{key}`; the keys here are {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, serde::Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        timeout: u32,
        files: Vec<String>,
    }

    fn fault(text: &str) -> String {
        from_str::<Settings>(Path::new("f.yaml"), text).unwrap_err().to_string()
    }

    #[test]
    fn what_is_written_reads_back() {
        let settings = Settings { timeout: 3, files: vec!["a: [b".into(), "1.10".into()] };
        let text = to_string(&settings).unwrap();
        assert_eq!(from_str::<Settings>(Path::new("f"), &text).unwrap(), settings);
    }

    #[test]
    fn faults_have_their_line() {
        assert_eq!(
            fault("files: []\ntimeuot: 3\n"),
            "f.yaml:2: unknown key `timeuot`; did you mean `timeout`?"
        );
        assert_eq!(fault("files: []\n\nfiles: []\n"), "f.yaml:3: duplicate key `files`");
        assert!(fault("files: []\ntimeout: soon\n").starts_with("f.yaml:2: timeout: invalid type"));
        assert!(fault("files:\n\t- a\n").contains("not tabs"));
        assert!(fault("```yaml\nfiles: []\n```").starts_with("f.yaml:1: this is a Markdown fence"));
        assert!(fault("files: []\n\0").starts_with("f.yaml:2: '\\0' is a control character"));
    }

    #[test]
    fn pasted_spaces_and_foreign_comments_are_harmless() {
        let text = "timeout:\u{a0}3 # \u{81}\nfiles:\n\u{a0}\u{a0}-\u{a0}a\u{a0}b";
        let settings = Settings { timeout: 3, files: vec!["a\u{a0}b".into()] };
        assert_eq!(from_str::<Settings>(Path::new("f"), text).unwrap(), settings);
    }

    #[test]
    fn nesting_and_aliases_are_limited() {
        for depth in [40, 1_000_000] {
            let text = format!("files: {}{}", "[".repeat(depth), "]".repeat(depth));
            assert!(fault(&text).contains("deeper than the limit"));
        }
        let mut text = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_string();
        for level in 1..12 {
            let aliases = format!("*a{}, ", level - 1).repeat(9);
            text += &format!("a{level}: &a{level} [{aliases}]\n");
        }
        assert!(fault(&text).contains("aliases"));
    }

    #[test]
    fn a_document_keeps_the_text_and_line_of_each_value() {
        let text = "a: 0.10000000000000000001\nb:\n  - [1, 2]\n  - [3,\n     4]\n";
        let document = Document::parse(Path::new("f"), text).unwrap();
        let root = document.root();
        assert_eq!(root.get("a").unwrap().text().unwrap(), "0.10000000000000000001");
        let rows = root.get("b").unwrap().items().unwrap();
        assert_eq!(rows[1].items().unwrap()[1].error("odd").to_string(), "f:5: odd");
    }
}
