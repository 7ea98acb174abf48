//! Numbers, vectors, matrices and names in YAML, with their sizes checked.

use std::collections::HashSet;

use nalgebra::DMatrix;

use crate::error::{Error, Result};
use crate::problem::convexity::{self, Curvature};
use crate::problem::limits;
use crate::problem::model::{Range, triangle};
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

/// The entries of a vector, which may also be written as a matrix of one row or of one column.
pub fn entries<'a>(field: &Field<'a>) -> Result<Vec<Field<'a>>> {
    let items = list(field)?;
    let Some(rows) = items.iter().map(only_list).collect::<Option<Vec<_>>>() else {
        return Ok(items);
    };
    let is_vector = rows.len() == 1 || rows.iter().all(|row| row.len() == 1);
    Ok(if is_vector { rows.concat() } else { items })
}

fn only_list<'a>(field: &Field<'a>) -> Option<Vec<Field<'a>>> {
    field.is_list().then(|| field.items().ok())?
}

pub fn within(field: &Field, count: usize, limit: usize, what: &str) -> Result<()> {
    limits::check(count, limit, what).map_err(|cause| fault(field, cause))
}

fn sized<'a>(field: &Field<'a>, name: &str, size: Size) -> Result<Vec<Field<'a>>> {
    let items = entries(field)?;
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

/// Like [`repeated`], with `None` for an entry that is `null`.
pub fn optional(
    field: &Field,
    size: Size,
    read: fn(&Field) -> Result<Number>,
) -> Result<Vec<Option<Number>>> {
    let items = repeated(field, size)?;
    items.iter().map(|item| (!item.is_null()).then(|| read(item)).transpose()).collect()
}

/// The rows of a matrix. A flat list is a column, unless it is as long as a row must be.
pub fn rows(field: &Field, limit: usize, columns: Size) -> Result<Vec<Vec<Number>>> {
    let items = list(field)?;
    if columns.0 > 1 && items.len() == columns.0 && items.iter().all(Field::is_text) {
        return Ok(vec![vector(field, columns)?]);
    }
    within(field, items.len(), limit, "rows")?;
    let rows = items.iter().enumerate().map(|(index, row)| {
        let name = format!("row {} of {}", index + 1, row.key);
        sized(row, &name, columns)?.iter().map(number).collect()
    });
    rows.collect()
}

pub fn matrix(field: &Field, height: Size, width: Size) -> Result<DMatrix<Number>> {
    let rows = rows(field, limits::ROWS, width)?;
    if rows.len() != height.0 {
        let (key, count) = (field.key, counted(rows.len(), "row"));
        return Err(field.error(format!("{key} has {count}, but {}", height.1)));
    }
    Ok(DMatrix::from_row_iterator(height.0, width.0, rows.into_iter().flatten()))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The matrix of a quadratic cost: in full, as its diagonal, or as one number for all the diagonal.
pub fn cost_matrix(field: &Field, size: Size, curvature: Curvature) -> Result<DMatrix<Number>> {
    let matrix = if field.is_text() || entries(field)?.iter().all(|item| !item.is_list()) {
        let diagonal = repeated(field, size)?.iter().map(number).collect::<Result<Vec<_>>>()?;
        DMatrix::from_diagonal(&diagonal.into())
    } else {
        convexity::symmetric(matrix(field, size, size)?).map_err(|cause| fault(field, cause))?
    };
    convexity::check(&triangle(&matrix), curvature).map_err(|cause| fault(field, cause))?;
    Ok(matrix)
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
