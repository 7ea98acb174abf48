//! The steps of hand-written C as a change to the user's own files.

use std::path::Path;

use similar::TextDiff;

use crate::error::{Error, Result};
use crate::project::Sources;
use crate::text;

/// A file as it is on disk, and as it would be with the steps.
struct Change<'a> {
    path: &'a Path,
    before: Vec<u8>,
    after: Vec<u8>,
}

/// `new` in the encoding and with the line ends of `bytes`, which hold `old`. The lines that stay
/// keep their own ends, so a file that mixes them is not touched elsewhere.
fn encode(bytes: &[u8], old: &str, new: &str) -> Option<Vec<u8>> {
    use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
    let (encoding, raw) =
        [UTF_8, WINDOWS_1252, UTF_16LE, UTF_16BE].into_iter().find_map(|encoding| {
            let raw = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            (text::decode(raw.as_bytes()) == old && !raw.contains('\0')).then_some((encoding, raw))
        })?;
    let body = raw.trim_start_matches('\u{feff}');
    let end = ["\r\n", "\r"].into_iter().find(|end| body.contains(end)).unwrap_or("\n");
    let lines: Vec<&str> = body.split_inclusive(if end == "\r" { '\r' } else { '\n' }).collect();
    let mut changed = raw[..raw.len() - body.len()].to_string();
    for change in TextDiff::from_lines(old, new).iter_all_changes() {
        match (change.old_index(), change.new_index()) {
            (Some(kept), Some(_)) => changed += lines.get(kept)?,
            (None, _) => changed += &change.value().replace('\n', end),
            _ => {}
        }
    }
    let bytes: Vec<u8> = match encoding.name() {
        "UTF-16LE" => changed.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => changed.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(&changed).0.into(),
    };
    Some(bytes).filter(|bytes| text::decode(bytes) == new)
}

fn changes(sources: &Sources) -> Result<Vec<Change<'_>>> {
    let mut changes = Vec::new();
    for (path, file) in &sources.files {
        let Some(original) = &file.original else {
            let cause =
                "a generated solver has no files to patch; `lemmatree gen` includes its steps";
            return Err(Error::Input(cause.into()));
        };
        if *original != file.text {
            let before = text::read_bytes(path)?;
            let after = encode(&before, original, &file.text).ok_or_else(|| {
                Error::file(path, "it has just changed, or its encoding cannot hold the steps")
            })?;
            changes.push(Change { path, before, after });
        }
    }
    Ok(changes)
}

/// A unified diff for `patch -p1` or `git apply`, in the files' own bytes.
pub fn diff(sources: &Sources) -> Result<Vec<u8>> {
    // One character for each byte, since the files need not be UTF-8.
    let widen = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect::<String>();
    let mut all = String::new();
    for Change { path, before, after } in changes(sources)? {
        let name = sources.name(path);
        let header = |side: &str| {
            let name = format!("{side}/{}", name.trim_start_matches('/'));
            let is_plain = !name.contains(|c: char| c.is_control() || " \"\\".contains(c));
            widen(if is_plain { name } else { format!("{name:?}") }.as_bytes())
        };
        let (before, after) = (widen(&before), widen(&after));
        let diff = TextDiff::from_lines(&before, &after);
        all += &diff.unified_diff().header(&header("a"), &header("b")).to_string();
    }
    Ok(all.chars().map(|byte| byte as u8).collect())
}

/// The same change as text, whatever the encoding of the files.
pub fn shown(sources: &Sources) -> Result<String> {
    let each = changes(sources)?.into_iter().map(|Change { path, before, after }| {
        let (name, before, after) =
            (sources.name(path), text::decode(&before), text::decode(&after));
        TextDiff::from_lines(&before, &after).unified_diff().header(&name, &name).to_string()
    });
    Ok(each.collect())
}

/// Writes the steps into the files, or into none of them. Returns the names of those that changed.
pub fn write(sources: &Sources) -> Result<Vec<String>> {
    let changes = changes(sources)?;
    for (done, change) in changes.iter().enumerate() {
        if let Err(error) = text::write_atomic(change.path, &change.after) {
            for Change { path, before, .. } in &changes[..done] {
                text::write_atomic(path, before)?;
            }
            return Err(error);
        }
    }
    Ok(changes.iter().map(|change| sources.name(change.path)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_keeps_its_encoding_and_its_line_ends() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        for (before, after) in [
            ("é\nb\n".into(), "é\nnew\nb\n".into()),
            ("\u{feff}é\r\nb\n".into(), "\u{feff}é\r\nnew\r\nb\n".into()),
            (b"\xe9\rb\r".to_vec(), b"\xe9\rnew\rb\r".to_vec()),
            (utf16("\u{feff}é\r\nb\r\n"), utf16("\u{feff}é\r\nnew\r\nb\r\n")),
        ] {
            assert_eq!(encode(&before, "é\nb\n", "é\nnew\nb\n"), Some(after));
        }
        assert_eq!(encode(b"edited since\n", "a\n", "b\n"), None);
    }
}
