//! `lemmatree lemmas`: searches the library.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::project::{Overrides, Target};
use crate::refine::{self, Layout, Library, Offer, Refined};
use crate::text;

/// How many lemmas are listed for a goal, unless a query narrows them.
const BEST_FITS: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// Words to find in the names, descriptions and statements
    query: Vec<String>,
    /// Include the folders of lemmas that this target names
    #[arg(long, value_name = "TARGET")]
    target: Vec<PathBuf>,
    /// Rank the lemmas, the target's own among them, by their fit to this goal
    #[arg(long, value_name = "ID", requires = "target")]
    goal: Option<String>,
    /// Write the built-in theories into a folder, to include in your own C
    #[arg(long, value_name = "DIR", conflicts_with_all = ["query", "target", "json"])]
    export: Option<PathBuf>,
    /// Print the lemmas as JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    if let Some(folder) = &arguments.export {
        return export(folder);
    }
    let query = arguments.query.join(" ");
    let offers = find(arguments, &query)?;
    if arguments.json {
        let lemma = |offer: &Offer| {
            let parameter = |slot: &refine::Slot| json!({"name": slot.name, "type": slot.sort, "candidates": slot.candidates});
            json!({
                "name": offer.name,
                "theory": offer.theory,
                "description": offer.description,
                "statement": offer.statement,
                "axioms": offer.axioms,
                "parameters": offer.parameters.iter().map(parameter).collect::<Vec<_>>(),
                "fit": arguments.goal.as_ref().map(|_| offer.fit),
            })
        };
        output::json(
            &json!({"format": 1, "lemmas": offers.iter().map(lemma).collect::<Vec<_>>()}),
        )?;
    } else if offers.is_empty() {
        output::note(&format!("No lemma matches `{query}`."));
    } else if query.is_empty() && arguments.goal.is_none() {
        output::text(&by_theory(&offers))?;
    } else {
        output::text(&offers.iter().map(in_full).collect::<Vec<_>>().join("\n"))?;
    }
    Ok(Exit::Success)
}

fn find(arguments: &Arguments, query: &str) -> Result<Vec<Offer>> {
    if arguments.target.is_empty() {
        return Ok(refine::matching(Library::load(&[])?.offers(), query));
    }
    let target = Target::new(&arguments.target, Overrides::default())?;
    let refined = Refined::open(&target, Layout::Inline)?;
    let Some(goal) = &arguments.goal else {
        return Ok(refine::matching(refined.refiner.library.offers(), query));
    };
    let offers = refined.offers(goal)?;
    let mut offers = refine::matching(offers, query);
    if query.is_empty() {
        offers.truncate(BEST_FITS);
    }
    Ok(offers)
}

fn by_theory(offers: &[Offer]) -> String {
    let mut text = String::new();
    for theory in offers.chunk_by(|a, b| a.theory == b.theory) {
        let width = theory.iter().map(|offer| offer.name.len()).max().unwrap_or(0);
        let _ = writeln!(text, "{}", theory[0].theory);
        for Offer { name, description, .. } in theory {
            let _ = writeln!(text, "  {name:width$}  {description}");
        }
    }
    text
}

fn in_full(offer: &Offer) -> String {
    let Offer { name, theory, description, statement, axioms, parameters, .. } = offer;
    let mut text =
        format!("{name} ({theory})  {description}\n  {}\n", statement.replace('\n', "\n  "));
    if !axioms.is_empty() {
        let _ = writeln!(text, "  rests on the axioms {}", axioms.join(", "));
    }
    let best = parameters.iter().map(|slot| slot.candidates.first().map(String::as_str));
    if let Some(arguments) = best.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
        let _ = writeln!(text, "  try --apply '{name}({})'", arguments.join(", "));
    }
    text
}

fn export(folder: &Path) -> Result<Exit> {
    let files: Vec<_> =
        refine::built_in().into_iter().map(|(name, text)| (folder.join(&*name), text)).collect();
    for (path, theory) in &files {
        if path.exists() && text::read(path)? != **theory {
            return Err(Error::file(path, "it exists with other contents; choose another folder"));
        }
    }
    for (path, theory) in &files {
        let parent = path.parent().unwrap_or(folder);
        std::fs::create_dir_all(parent)
            .map_err(|cause| Error::file(parent, format!("cannot make the folder: {cause}")))?;
        text::write_atomic(path, theory.as_bytes())?;
    }
    output::text(&format!("Wrote {} theories to {}\n", files.len(), folder.display()))?;
    Ok(Exit::Success)
}
