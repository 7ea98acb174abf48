//! The one place where users' files are decoded and written, and their text made safe to print.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// The largest file that is read, in bytes.
pub const MAX_FILE: u64 = 64 << 20;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::file(path, format!("cannot read it: {cause}")))?;
    if bytes.len() as u64 > MAX_FILE {
        let limit = MAX_FILE >> 20;
        return Err(Error::file(path, format!("larger than the limit of {limit} MiB")));
    }
    Ok(bytes)
}

/// Reads a text file however it was saved; see [`decode`].
pub fn read(path: &Path) -> Result<String> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else Windows-1252.
/// Every line of the result ends in `\n` alone.
pub fn decode(bytes: &[u8]) -> String {
    let (text, ..) = encoding(bytes).decode(bytes);
    // DOS editors end a file with Ctrl-Z.
    text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

pub fn encoding(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let zeros = |skip| bytes.iter().take(256).skip(skip).step_by(2).filter(|&&b| b == 0).count();
    let most = bytes.len().min(256) / 4;
    if let Some((marked, _)) = encoding_rs::Encoding::for_bom(bytes) {
        marked
    } else if zeros(1) > most {
        encoding_rs::UTF_16LE
    } else if zeros(0) > most {
        encoding_rs::UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    }
}

/// Replaces the file in one step, so that a reader or a crash never sees half of it.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let write = || -> std::io::Result<()> {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
        let old = fs::metadata(&real).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or a pipe must not be replaced.
            return fs::write(&real, bytes);
        }
        let folder = real.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new()
            .prefix(".lemmatree-")
            .permissions(fs::Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&real).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| Error::file(path, format!("cannot write it: {cause}")))
}

/// Makes text safe for a terminal and for XML: control characters other than newline and tab become `\u{fffd}`.
pub fn printable(text: &str) -> String {
    let bidi = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let not_xml = |c| matches!(c, '\u{fffe}' | '\u{ffff}');
    let unsafe_char = |c: char| (c.is_control() && c != '\n' && c != '\t') || bidi(c) || not_xml(c);
    text.chars().map(|c| if unsafe_char(c) { '\u{fffd}' } else { c }).collect()
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        for bytes in [
            "a: é\nb\n".as_bytes().to_vec(),
            "\u{feff}a: é\r\nb\r\n".as_bytes().to_vec(),
            b"a: \xe9\rb\r".to_vec(),
            utf16("\u{feff}a: é\r\nb\r\n"),
            utf16("a: é\nb\n"),
        ] {
            assert_eq!(decode(&bytes), "a: é\nb\n");
        }
    }

    #[test]
    fn escape_sequences_are_not_printable() {
        assert_eq!(printable("a\x1b[2J\n"), "a\u{fffd}[2J\n");
    }
}
