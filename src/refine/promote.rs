//! Copies a lemma of a target, with what it needs, to the user's own library.

use std::path::PathBuf;

use super::apply::piece_text;
use super::library::own_folder;
use super::program::{Entry, Keyword, Kind, Program};
use super::{Refined, Refiner};
use crate::error::{Error, Result};
use crate::prover::{self, Request};
use crate::text;
use crate::tools::Cancel;
use crate::trust::Status;

fn annotation(program: &Program, entry: &Entry) -> String {
    let statement =
        entry.rule().filter(|rule| !rule.is_call).and(entry.terms(Keyword::Ensures).pop());
    let text = piece_text(program, entry, |_| false);
    match statement {
        // With no proof of its own it can be an ACSL lemma, which other lemmas can use too.
        Some(statement) if entry.body().statements.len() == 1 => {
            format!(
                "/*@\n  lemma {}: {};\n*/\n",
                entry.name,
                program.macros.expand(&statement, |_| true)
            )
        }
        _ => format!(
            "/*@{}\n  {}\n*/\n",
            if entry.kind == Kind::Ghost { " ghost" } else { "" },
            text.replace('\n', "\n  ")
        ),
    }
}

/// The text of a theory that holds the lemma.
fn theory(refiner: &Refiner, lemma: &Entry) -> String {
    let program = &refiner.program;
    let needs = program.needs(lemma).into_iter().map(|entry| match entry.kind {
        // Its caller needs it to stay a function.
        Kind::Ghost => format!(
            "/*@ ghost\n  {}\n*/\n",
            piece_text(program, entry, |_| false).replace('\n', "\n  ")
        ),
        _ => annotation(program, entry),
    });
    needs.chain([annotation(program, lemma)]).collect::<Vec<_>>().join("\n")
}

/// Writes `<name>.h` in the user's own folder of lemmas, if the lemma is proved.
pub fn promote(refined: &Refined, id: &str, cancel: &Cancel) -> Result<PathBuf> {
    let refiner = &refined.refiner;
    let folder = &own_folder().ok_or_else(|| {
        Error::Input("there is no folder for your lemmas; set HOME or XDG_CONFIG_HOME".into())
    })?;
    let is_lemma =
        |entry: &&Entry| entry.id == id && entry.kind != Kind::Axiom && entry.rule().is_some();
    let lemma = refiner.program.entries.iter().find(is_lemma);
    let lemma = lemma
        .ok_or_else(|| Error::Input(format!("`{id}` is not a lemma, so it cannot be promoted")))?;
    let request = Request { only: vec![id.into()], ..Request::default() };
    let tree = prover::prove(&refined.sources(), &request, cancel, &|_| {})?;
    let status = tree.find(id).map_or(Status::Unproved, |ix| tree.nodes[ix].status);
    if status != Status::Proved {
        return Err(Error::Input(format!(
            "`{id}` is {}, and only a proved lemma can be promoted",
            status.name()
        )));
    }
    let (path, theory) = (folder.join(format!("{}.h", lemma.name)), theory(refiner, lemma));
    if path.exists() && text::read(&path)? != theory {
        return Err(Error::file(
            &path,
            "your library has another lemma of this name; rename one of them",
        ));
    }
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::file(folder, format!("cannot create it: {cause}")))?;
    text::write_atomic(&path, theory.as_bytes())?;
    Ok(path)
}
