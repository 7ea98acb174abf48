//! Numbers, vectors, matrices and names in YAML, with their sizes checked.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::problem::limits;
use crate::problem::model::Range;
use crate::problem::number::{self, Bound, Number};
use crate::yaml::Field;

/// A bound of `1e30` or more is infinite.
const INFINITE: i32 = 30;

/// How many entries a list must have, and why: "A has 3 rows".
#[derive(Clone, Copy)]
pub struct Size<'a>(pub usize, pub &'a str);

pub fn fault(field: &Field, cause: impl std::fmt::Display) -> Error {
    field.error(format!("{}: {cause}", field.key))
}

pub fn number(field: &Field) -> Result<Number> {
    number::parse(field.text()?).map_err(|cause| fault(field, cause))
}

/// The entries of a list. A single value stands for a list of one.
pub fn list<'a>(field: &Field<'a>) -> Result<Vec<Field<'a>>> {
    if field.is_text() { Ok(vec![field.clone()]) } else { field.items() }
}

/// The entries of a list that may be no longer than a limit.
pub fn limited<'a>(field: &Field<'a>, limit: usize, what: &str) -> Result<Vec<Field<'a>>> {
    let items = list(field)?;
    limits::check(items.len(), limit, what).map_err(|cause| fault(field, cause))?;
    Ok(items)
}

fn sized<'a>(field: &Field<'a>, name: &str, size: Size) -> Result<Vec<Field<'a>>> {
    let items = list(field)?;
    if items.len() == size.0 {
        return Ok(items);
    }
    if let [only] = &items[..]
        && only.is_text()
    {
        // Such as `[1 2 3]`, whose own fault says more.
        bound(only, Ok).map(drop)?;
    }
    let entries = if items.len() == 1 { "entry" } else { "entries" };
    let mut message = format!("{name} has {} {entries}, but {}", items.len(), size.1);
    if items.len() > size.0 && has_comma_between_digits(field.source()) {
        message += "; if a comma here is a decimal comma, write a point";
    }
    Err(field.error(message))
}

pub fn has_comma_between_digits(line: &str) -> bool {
    let between = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    line.as_bytes().windows(3).any(between)
}

pub fn vector(field: &Field, size: Size) -> Result<Vec<Number>> {
    sized(field, field.key, size)?.iter().map(number).collect()
}

/// Like [`vector`], but a single value stands for every entry.
pub fn repeated<'a>(field: &Field<'a>, size: Size) -> Result<Vec<Field<'a>>> {
    if field.is_list() { sized(field, field.key, size) } else { Ok(vec![field.clone(); size.0]) }
}

pub fn matrix(rows: &[Field], columns: Size) -> Result<Vec<Vec<Number>>> {
    let read = |(index, row): (usize, &Field)| {
        let name = format!("row {} of {}", index + 1, row.key);
        sized(row, &name, columns)?.iter().map(number).collect()
    };
    rows.iter().enumerate().map(read).collect()
}

fn bound<T>(field: &Field, side: fn(Bound) -> std::result::Result<T, String>) -> Result<T> {
    Bound::parse(field.text()?, INFINITE).and_then(side).map_err(|cause| fault(field, cause))
}

/// The right sides of inequalities, of which an infinite one does not bind.
pub fn upper_bounds(field: &Field, size: Size) -> Result<Vec<Option<Number>>> {
    sized(field, field.key, size)?.iter().map(|item| bound(item, Bound::upper)).collect()
}

/// The ranges that two optional keys give. An entry that is `null` is infinite.
pub fn ranges(map: &Field, lower: &str, upper: &str, size: Size) -> Result<Vec<Range>> {
    let side = |key, finite| match map.get(key) {
        None => Ok(vec![None; size.0]),
        Some(field) => repeated(&field, size)?
            .iter()
            .map(|item| if item.is_null() { Ok(None) } else { bound(item, finite) })
            .collect::<Result<Vec<_>>>(),
    };
    let pairs = side(lower, Bound::lower)?.into_iter().zip(side(upper, Bound::upper)?);
    Ok(pairs.map(|(lower, upper)| Range { lower, upper }).collect())
}

/// The names under a key, or else `x1`, `x2` and so on.
pub fn names(field: Option<Field>, letter: &str, size: Size) -> Result<Vec<String>> {
    let Some(field) = field else {
        return Ok((1..=size.0).map(|index| format!("{letter}{index}")).collect());
    };
    let mut seen = HashSet::new();
    let read = |item: &Field| match item.text()?.trim() {
        "" => Err(fault(item, "a name is empty")),
        name if !seen.insert(name.to_string()) => {
            Err(fault(item, format!("`{name}` is there twice")))
        }
        name => Ok(name.to_string()),
    };
    sized(&field, field.key, size)?.iter().map(read).collect()
}

/// The meaning of one of a few words, in any case.
pub fn choice<T: Copy>(field: &Field, words: &[(&str, T)]) -> Result<T> {
    let text = field.text()?.trim();
    if let Some((_, meaning)) = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)) {
        return Ok(*meaning);
    }
    let words: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
    Err(match crate::text::closest(text, words.iter().copied()) {
        Some(meant) => fault(field, format!("`{text}` is unknown; did you mean `{meant}`?")),
        None => fault(field, format!("`{text}` is not one of {}", words.join(", "))),
    })
}
