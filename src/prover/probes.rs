//! A version of a tool that the tests have never been run with is not trusted blindly. At its first
//! use it is given claims that some version has misread, or that a new one might, by the same way
//! as any target.

use super::request::{Depth, Request};
use super::run::prove_trusting;
use crate::cache::{Cache, Caching};
use crate::error::{Error, REMEDY, Result};
use crate::project::{SETTINGS_FILE, Sources};
use crate::tools::Cancel;
use crate::trust::{Node, Status, Tree};

const PROBES: &str = include_str!("probes.c");
const SETTINGS: &str = "files: [probes.c]\ntimeout: 1\nfunctions: {'real_*': {model: real}}\n";

/// The versions that the tests have been run with.
pub const TRIED: [(&str, &[&str]); 6] = [
    ("frama-c", &["25.0-beta", "34.0~~dev"]),
    ("why3", &["1.5.1", "1.8.0"]),
    ("z3", &["4.8.12", "5.5.0"]),
    ("alt-ergo", &["2.6.0"]),
    ("cvc5", &["1.1.2"]),
    ("cvc4", &["1.8"]),
];

/// `version` may have other words around its number.
pub fn is_tried(tool: &str, version: &str) -> bool {
    let mut tried = TRIED.iter().filter(|(name, _)| *name == tool).flat_map(|(_, all)| *all);
    tried.any(|tried| version.split(' ').any(|word| word == *tried))
}

/// Runs the probes, unless the tools that `key` stands for have passed them.
pub fn pass_once(key: &str, cancel: &Cancel) -> Result<()> {
    let (cache, key) = (Cache::open(Caching::On), crate::digest::digest([key, PROBES]));
    if cache.get::<bool>(&key).is_none() {
        pass(cancel)?;
        cache.put(&key, &true);
    }
    Ok(())
}

pub fn pass(cancel: &Cancel) -> Result<()> {
    let files = [(SETTINGS_FILE, SETTINGS), ("probes.c", PROBES)];
    let sources = Sources::generated(files.map(|(name, text)| (name.into(), text.into())))?;
    let request = Request { depth: Depth::Quick, caching: Caching::Off, ..Request::default() };
    let wrong = match prove_trusting(&sources, &request, cancel) {
        Ok(tree) => misjudged(&tree).join(", "),
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(fault) => fault.to_string(),
    };
    if wrong.is_empty() {
        return Ok(());
    }
    let cause = "these tools misjudge claims whose truth is known, so their proofs are not trusted";
    Err(Error::Tool(format!("{cause}: {wrong}\n{REMEDY}")))
}

fn misjudged(tree: &Tree) -> Vec<String> {
    let mut wrong = Vec::new();
    for (function, labels) in expectations() {
        let prefix = format!("{function}.");
        let parts: Vec<&Node> =
            tree.nodes.iter().filter(|node| node.id.starts_with(&prefix)).collect();
        let has = |label: &str, status: Status| {
            parts.iter().any(|node| node.id.ends_with(label) && node.own == status)
        };
        let is_right = labels.iter().all(|&label| match label {
            ".holds" => has(label, Status::Proved),
            _ => has(label, Status::Unproved),
        });
        wrong.extend((!is_right).then(|| function.to_string()));
    }
    wrong
}

/// Each probe, with the endings of the ids of its claims. The empty one fits any part.
fn expectations() -> Vec<(String, Vec<&'static str>)> {
    let outline = crate::syntax::scan("probes.c", PROBES);
    let probe = |item: &crate::syntax::Item| {
        let name = item.names.first()?.clone();
        let labels = [".holds", ".fails"].into_iter();
        let labels = labels.filter(|label| outline.has_word(&item.tokens, &[&label[1..]]));
        let labels = labels.chain(name.starts_with("unsafe_").then_some("")).collect();
        Some((name, labels))
    };
    outline.items.iter().filter_map(probe).collect()
}
