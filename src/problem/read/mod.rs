//! The file formats. Each reader gives a [`Model`], or an error with the line.

mod builder;
mod lp;
mod mpc;
mod mps;
mod pasted;
#[cfg(test)]
mod tests;
mod values;
mod yaml;

use std::io::Read;
use std::path::Path;

use super::model::Model;
use crate::error::{Error, Result};
use crate::text::{MAX_FILE, decode, read_bytes};

#[derive(Clone, Copy)]
enum Format {
    Yaml,
    Mps,
    Lp,
}

/// The file's name without its extensions, and the format that they give.
fn split_name(path: &Path) -> Option<(String, Format)> {
    let name = path.file_name()?.to_string_lossy();
    let lower = name.to_ascii_lowercase();
    let (stem, extension) = lower.strip_suffix(".gz").unwrap_or(&lower).rsplit_once('.')?;
    let format = match extension {
        "yaml" | "yml" if stem == "lemmatree" || stem.ends_with(".proof") => return None,
        "yaml" | "yml" => Format::Yaml,
        "mps" | "qps" => Format::Mps,
        "lp" => Format::Lp,
        _ => return None,
    };
    Some((name[..stem.len()].into(), format))
}

/// Whether the name is that of a problem file, in any case, compressed or not.
/// A project's settings and a file of proof steps are YAML too, but are not problems.
pub fn is_problem(path: &Path) -> bool {
    split_name(path).is_some()
}

/// The file's text, unpacked if it is compressed, whatever its name says.
pub fn text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(decode(&bytes));
    }
    let mut unpacked = Vec::new();
    flate2::read::MultiGzDecoder::new(&bytes[..])
        .take(MAX_FILE + 1)
        .read_to_end(&mut unpacked)
        .map_err(|cause| Error::file(path, format!("damaged gzip file: {cause}")))?;
    if unpacked.len() as u64 > MAX_FILE {
        let limit = MAX_FILE >> 20;
        return Err(Error::file(path, format!("unpacks to more than the limit of {limit} MiB")));
    }
    Ok(decode(&unpacked))
}

/// Reads text that is already decoded. `path` gives the format and the default name.
pub fn parse(path: &Path, text: &str) -> Result<Model> {
    let (stem, format) = split_name(path).ok_or_else(|| {
        let cause = "not a problem file: its name must end in .yaml, .yml, .mps, .qps or .lp, \
            and lemmatree.yaml and *.proof.yaml are kept for settings and proof steps";
        Error::file(path, cause)
    })?;
    if text.trim().is_empty() {
        return Err(Error::file(path, "the file is empty"));
    }
    let mut model = match format {
        Format::Yaml => yaml::read(path, text)?,
        Format::Mps => mps::read(path, text)?,
        Format::Lp => lp::read(path, text)?,
    };
    if model.name.is_empty() {
        model.name = stem;
    }
    Ok(model)
}
