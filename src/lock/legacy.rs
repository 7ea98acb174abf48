//! The digests of the first lock files, which start with `b3:`. They were made from the preprocessed
//! text, and cover less than today's. They are only ever checked, never written.

use std::collections::{BTreeSet, HashMap};

use crate::digest::digest;
use crate::syntax::{self, Item, Mode, Outline, Tokens, What};

pub const PREFIX: &str = "b3:";

pub struct Legacy {
    units: Vec<Outline>,
    /// The unit and the position of each item that declares a name.
    items: HashMap<String, Vec<(usize, usize)>>,
}

fn head(item: &Item) -> Tokens {
    match &item.what {
        What::Function(function) => item.tokens.start..function.prototype.end,
        _ => item.tokens.clone(),
    }
}

impl Legacy {
    pub fn new(preprocessed: Vec<String>) -> Self {
        let units: Vec<Outline> =
            preprocessed.into_iter().map(|text| syntax::scan("", text)).collect();
        let mut items: HashMap<String, Vec<(usize, usize)>> = HashMap::new();
        for (unit, outline) in units.iter().enumerate() {
            for (index, item) in outline.items.iter().enumerate() {
                let is_forward =
                    item.tokens.len() == 3 && outline.has_word(&item.tokens, &["struct", "union"]);
                for name in item.names.iter().filter(|_| !is_forward) {
                    items.entry(name.clone()).or_default().push((unit, index));
                }
            }
        }
        Self { units, items }
    }

    /// Some assumption of the function or the fact that `id` names has this digest.
    pub fn confirms(&self, id: &str, locked: &str) -> bool {
        let name = id.split(['.', '@']).next().unwrap_or(id);
        let mut heads = Vec::new();
        let mut texts = Vec::new();
        for outline in &self.units {
            for item in &outline.items {
                match &item.what {
                    What::Function(function) if function.name == name => {
                        heads.push((outline, head(item)));
                        let admits =
                            function.clauses.iter().filter(|clause| clause.mode == Mode::Admit);
                        texts.extend(admits.map(|clause| vec![(outline, clause.tokens.clone())]));
                    }
                    What::Logic(logic) if name.starts_with(&logic.name) => {
                        texts.push(vec![(outline, head(item))])
                    }
                    _ => {}
                }
            }
        }
        texts
            .into_iter()
            .chain([heads])
            .any(|own| locked.strip_prefix(PREFIX) == Some(&self.digest(own)[..16]))
    }

    /// Of some texts and of the types, variables and logic that they name.
    fn digest<'a>(&'a self, mut texts: Vec<(&'a Outline, Tokens)>) -> String {
        let (given, mut reached, mut next) = (texts.len(), BTreeSet::new(), 0);
        while let Some((outline, tokens)) = texts.get(next).cloned() {
            for &(unit, index) in
                outline.words(&tokens).filter_map(|(_, word)| self.items.get(word)).flatten()
            {
                let item = &self.units[unit].items[index];
                let counts = next >= given || !matches!(item.what, What::Function(_));
                if counts && reached.insert((unit, index)) {
                    texts.push((&self.units[unit], head(item)));
                }
            }
            next += 1;
        }
        let spelt = texts.into_iter().map(|(outline, tokens)| {
            digest(tokens.flat_map(|at| match outline.source(&(at..at + 1)) {
                "[|" => vec!["[", "|"],
                "|]" => vec!["|", "]"],
                word => vec![word],
            }))
        });
        digest(spelt.collect::<BTreeSet<String>>())
    }
}
