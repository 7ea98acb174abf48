//! The lemmas on offer: those compiled in, and those in the user's folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::Offer;
use super::program::{Entry, Files, Kind, Program};
use crate::error::{Error, Result};
use crate::text;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/lemmas");

/// How deep a user's folder is searched.
const MAX_DEPTH: usize = 8;

#[derive(Clone, Default)]
pub struct Library {
    pub program: Program,
}

/// The folder that promoted lemmas go to.
pub fn own_folder() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("lemmatree").join("lemmas"))
}

/// The user's folders of lemmas. `libraries` are those that the project names.
pub fn folders(libraries: &[PathBuf]) -> Vec<PathBuf> {
    let listed = std::env::var_os("LEMMATREE_LEMMAS").unwrap_or_default();
    let listed = std::env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty());
    let own = own_folder().filter(|folder| folder.is_dir());
    libraries.iter().cloned().chain(listed).chain(own).collect()
}

/// The theories that are compiled in, by their paths under `lemmas/`.
pub fn built_in() -> Files {
    let mut files = Files::new();
    let mut folders = vec![&BUILT_IN];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        for file in folder.files().filter(|file| is_theory(file.path())) {
            files
                .insert(file.path().to_string_lossy().into(), text::decode(file.contents()).into());
        }
    }
    files
}

fn is_theory(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| ["h", "acsl"].iter().any(|known| end.eq_ignore_ascii_case(known)))
}

/// The theories in a folder of the user's, and in its subfolders.
pub fn theories(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut folders) = (Vec::new(), vec![(folder.to_path_buf(), 0)]);
    while let Some((folder, depth)) = folders.pop() {
        let unreadable =
            |cause| Error::file(&folder, format!("cannot read this folder of lemmas: {cause}"));
        let listing = std::fs::read_dir(&folder).map_err(unreadable)?.flatten();
        for path in listing
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
            .map(|entry| entry.path())
        {
            if path.is_dir() && depth < MAX_DEPTH {
                folders.push((path, depth + 1));
            } else if path.is_file() && is_theory(&path) {
                found.push(path);
            }
        }
    }
    Ok(found)
}

impl Library {
    pub fn load(libraries: &[PathBuf]) -> Result<Self> {
        Self::of(&folders(libraries))
    }

    pub fn of(folders: &[PathBuf]) -> Result<Self> {
        let mut files = built_in();
        for folder in folders {
            for path in theories(&crate::project::absolute(folder))? {
                files.insert(path.to_string_lossy().into(), text::read(&path)?.into());
            }
        }
        Ok(Self { program: Program::read(files, &[]) })
    }

    /// Each lemma and axiom. One of the user's hides a built-in one of the same name.
    pub fn lemmas(&self) -> Vec<&Entry> {
        let mut lemmas: Vec<&Entry> =
            self.program.entries.iter().filter(|entry| entry.rule().is_some()).collect();
        lemmas.sort_by_key(|entry| {
            (!entry.site.file.starts_with('/'), entry.site.file.contains('/'))
        });
        let mut seen = HashSet::new();
        lemmas.retain(|entry| seen.insert(&entry.name));
        lemmas
    }

    pub fn lemma(&self, name: &str) -> Option<&Entry> {
        let lemmas = self.program.named(name).filter(|entry| entry.rule().is_some());
        lemmas
            .min_by_key(|entry| (!entry.site.file.starts_with('/'), entry.site.file.contains('/')))
    }

    pub fn offers(&self) -> Vec<Offer> {
        self.lemmas().into_iter().map(|lemma| describe(&self.program, lemma)).collect()
    }
}

/// The lemmas that match each word of a query, best first; all of them for no query.
pub fn matching(offers: Vec<Offer>, query: &str) -> Vec<Offer> {
    use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
    let pattern = |kind| Pattern::new(query, CaseMatching::Ignore, Normalization::Smart, kind);
    let (fuzzy, exact) = (pattern(AtomKind::Fuzzy), pattern(AtomKind::Substring));
    let mut matcher = nucleo_matcher::Matcher::default();
    let mut score = |pattern: &Pattern, text: &str| {
        pattern.score(nucleo_matcher::Utf32Str::new(text, &mut Vec::new()), &mut matcher)
    };
    let mut found = Vec::new();
    for offer in offers {
        let all =
            format!("{} {} {} {}", offer.name, offer.theory, offer.description, offer.statement);
        let rank = (
            offer.name == query,
            score(&exact, &offer.name),
            score(&exact, &all),
            score(&fuzzy, &offer.name),
        );
        if rank.2.or(rank.3).is_some() {
            found.push((rank, offer));
        }
    }
    found.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
    found.into_iter().map(|(_, offer)| offer).collect()
}

fn theory(file: &Arc<str>) -> String {
    let path = Path::new(&**file).with_extension("");
    let name =
        if path.is_absolute() { Path::new(path.file_name().unwrap_or_default()) } else { &path };
    name.to_string_lossy().into()
}

/// A lemma as it is listed, with no goal in mind.
pub fn describe(program: &Program, lemma: &Entry) -> Offer {
    let rule = lemma.rule().unwrap_or_default();
    let is_assumed = |entry: &&Entry| {
        entry.kind == Kind::Axiom || (entry.kind == Kind::Ghost && entry.braces.is_none())
    };
    let assumes =
        program.entries.iter().any(|entry| is_assumed(&entry) && program.sees(lemma, entry));
    let needs = if assumes { program.needs(lemma) } else { Vec::new() };
    let slot = |p: &crate::syntax::term::Variable| super::Slot {
        name: p.name.clone(),
        sort: p.sort.clone(),
        candidates: Vec::new(),
    };
    Offer {
        name: lemma.name.clone(),
        theory: theory(&lemma.site.file),
        description: lemma.description.clone(),
        statement: lemma.statement(),
        axioms: needs
            .into_iter()
            .chain([lemma])
            .filter(is_assumed)
            .map(|entry| entry.name.clone())
            .collect(),
        fit: 0.0,
        usable: !rule.is_call || rule.parameters.is_empty(),
        parameters: rule.parameters.iter().map(slot).collect(),
    }
}
