//! Frama-C's own list of the program's functions and properties, from its server's answers.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;

use super::mirror::{Mirror, is_library};
use crate::error::{Error, Result};
use crate::program::{Inventory, ListedFunction, Place, Property, flat_name, text_hash};
use crate::syntax::term::words;

pub const REQUESTS: &str = r#"[
  {"id": "properties", "kind": "GET", "request": "kernel.properties.fetchStatus", "data": 1000000000},
  {"id": "functions", "kind": "GET", "request": "kernel.ast.fetchFunctions", "data": 1000000000}
]"#;

#[derive(Deserialize)]
struct Response<T> {
    data: Table<T>,
}

#[derive(Deserialize)]
struct Table<T> {
    updated: Vec<T>,
    pending: usize,
}

#[derive(Deserialize)]
struct Position<'a> {
    #[serde(borrow)]
    file: Cow<'a, str>,
    line: usize,
}

#[derive(Deserialize)]
struct PropertyRow<'a> {
    kind: &'a str,
    #[serde(borrow)]
    descr: Cow<'a, str>,
    names: Vec<String>,
    /// Its function, by name in version 25 and by [`FunctionRow::decl`] in later ones.
    #[serde(alias = "scope")]
    fct: Option<&'a str>,
    kinstr: Option<&'a str>,
    source: Position<'a>,
}

#[derive(Deserialize)]
struct FunctionRow<'a> {
    name: &'a str,
    decl: Option<&'a str>,
    #[serde(default)]
    defined: bool,
    sloc: Position<'a>,
}

/// The user's name for each file that Frama-C names, and whether it is of the C library.
struct Files<'a> {
    mirror: &'a Mirror<'a>,
    known: HashMap<String, (Arc<str>, bool)>,
}

impl Files<'_> {
    fn place(&mut self, &Position { ref file, line }: &Position) -> (Place, bool) {
        if !self.known.contains_key(&**file) {
            let library = self.mirror.real(file).is_some_and(|path| is_library(&path));
            self.known.insert(file.to_string(), (self.mirror.name(file).into(), library));
        }
        let (file, library) = self.known[&**file].clone();
        (Place { file, line }, library)
    }
}

/// `included` lists the files that each unit read, its own first.
pub fn read(mirror: &Mirror, json: &str, included: &[Vec<String>]) -> Result<Inventory> {
    let broken = |cause: String| {
        Error::Tool(format!("Frama-C's list of the program is not understood: {cause}"))
    };
    let (properties, functions): (Response<PropertyRow>, Response<FunctionRow>) =
        serde_json::from_str(json).map_err(|cause| broken(cause.to_string()))?;
    if properties.data.pending + functions.data.pending > 0 {
        return Err(broken("it is cut short".into()));
    }
    let mut rows = functions.data.updated;
    rows.sort_by_key(|row| (row.name.len(), row.name));
    let mut files = Files { mirror, known: HashMap::new() };
    let mut inventory = Inventory::default();
    let mut copies: HashMap<(Place, &str), usize> = HashMap::new();
    for row in &rows {
        let (place, library) = files.place(&row.sloc);
        let name = written_name(mirror, row);
        // A static function of a header is there once for each unit that includes it.
        let count =
            *copies.entry((place.clone(), name)).and_modify(|count| *count += 1).or_default();
        let mut readers = included
            .iter()
            .filter(|list| row.defined && list.iter().any(|file| same_file(file, &row.sloc.file)));
        let unit = readers.nth(count).and_then(|list| mirror.unit(&list[0]));
        inventory.functions.push(ListedFunction {
            symbol: row.name.into(),
            name: name.into(),
            unit: unit
                .map_or_else(|| place.file.to_string(), |unit| mirror.sources.name(&unit.path)),
            defined: row.defined,
            place,
            library,
            unsequenced: Vec::new(),
        });
    }
    let symbols: HashMap<&str, &str> =
        rows.iter().filter_map(|row| Some((row.decl?, row.name))).collect();
    for row in properties.data.updated {
        let (place, library) = files.place(&row.source);
        let function = row.fct.map(|own| symbols.get(own).copied().unwrap_or(own).to_string());
        let property = Property {
            kind: row.kind.into(),
            owner: function.or(row.names.first().map(|name| flat_name(name))).unwrap_or_default(),
            in_body: row.kinstr.is_some(),
            text: text_hash(&row.descr),
            place,
            library,
        };
        inventory.properties.extend(property.matters().then_some(property));
    }
    Ok(inventory)
}

fn same_file(one: &str, other: &str) -> bool {
    one.rsplit('/').next() == other.rsplit('/').next()
}

/// Frama-C calls the second static `size` of a program `size_0`, and an `inline` one `size__fc_inline`.
fn written_name<'a>(mirror: &Mirror, row: &FunctionRow<'a>) -> &'a str {
    if let Some((name, _)) = row.name.split_once("__fc_inline") {
        return name;
    }
    let numbered = row.name.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok());
    let Some((stem, _)) = numbered else { return row.name };
    let file = mirror.original(&row.sloc.file).and_then(|path| mirror.sources.files.get(&path));
    let Some(file) = file.filter(|file| !file.text.contains(row.name)) else { return row.name };
    let lines = file.text.lines().skip(row.sloc.line.saturating_sub(1)).take(3);
    if lines.flat_map(words).any(|(_, word)| word == stem) { stem } else { row.name }
}
