//! Matrices pasted from MATLAB or printed by numpy, written again as YAML lists.
//!
//! Only a bracket of numbers under a key that takes numbers is touched, and only if YAML would not
//! read it as such. Every line keeps its number.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::builder::Outcome;
use crate::error::{Error, Result};

/// For these a new line starts a new row, as in MATLAB.
const MATRICES: [&str; 12] =
    ["A", "A_eq", "B", "E", "F", "G", "P", "Q", "R", "Q_final", "reference", "disturbance"];
/// For these a new line is only a space, as where numpy wraps a long vector.
const VECTORS: [&str; 17] = [
    "b", "b_eq", "c", "h", "lower", "upper", "x0", "target", "u_min", "u_max", "du_min", "du_max",
    "u_prev", "x_min", "x_max", "soft", "weights",
];
const WORDS: [(&str, &str); 7] = [
    ("inf", "inf"),
    ("np.inf", "inf"),
    (".inf", "inf"),
    ("nan", "nan"),
    ("null", "null"),
    ("none", "null"),
    ("~", "null"),
];

/// A comment, quoted text, a key, or the dash of a list item.
static MARK: LazyLock<Regex> = LazyLock::new(|| {
    let key = r"(?<key>[A-Za-z_]\w*)[ \t]*(?<sign>:|=[ \t]*\[)";
    compiled(&format!(r#"(?m)#.*|"[^"\n]*"|'[^'\n]*'|{key}|(?<item>^[ \t]*-[ \t])"#))
});
static OPENING: LazyLock<Regex> =
    LazyLock::new(|| compiled(r"^\s*(?<call>(np\.|numpy\.)?(array|asarray|matrix)\(\s*)?\["));
static END_OF_CALL: LazyLock<Regex> =
    LazyLock::new(|| compiled(r"^\s*(,\s*(dtype=[\w.]+|shape=\([\d, ]*\))\s*)*\)"));
static ENDING: LazyLock<Regex> = LazyLock::new(|| compiled(r"^(?<turn>\.?'|\.T\b)?([ \t]*;)?"));

fn compiled(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is a constant")
}

/// What a key's value is, in place of how many bytes of the file.
struct Replacement {
    length: usize,
    rows: Vec<Vec<String>>,
    is_nested: bool,
}

pub fn rewrite(path: &Path, text: &str) -> Result<String> {
    let (mut written, mut copied, mut place, mut key) = (String::new(), 0, 0, "");
    while let Some(mark) = MARK.captures_at(text, place) {
        place = mark.get_match().end();
        key = mark.name("key").map_or(key, |found| found.as_str());
        let starts_value = mark.name("key").or(mark.name("item")).is_some();
        if !starts_value || !(MATRICES.contains(&key) || VECTORS.contains(&key)) {
            continue;
        }
        let found = match mark.name("sign") {
            Some(sign) if sign.as_str() != ":" => Err(format!("write `{key}:`, not `{key} =`")),
            Some(_) => value(&text[place..], key),
            None if MATRICES.contains(&key) => item(&text[place..]),
            None => Ok(None),
        };
        let found = found.map_err(|cause| {
            Error::at(path, text[..place].matches('\n').count() + 1, format!("{key}: {cause}"))
        })?;
        if let Some(replacement) = found {
            let breaks = text[place..][..replacement.length].matches('\n').count();
            written +=
                &format!("{} {}{}", &text[copied..place], replacement.yaml(), "\n".repeat(breaks));
            place += replacement.length;
            copied = place;
        }
    }
    Ok(written + &text[copied..])
}

fn value(text: &str, key: &str) -> Outcome<Option<Replacement>> {
    Ok(bracket(text, key)?.or_else(|| display(text)))
}

/// A row of a matrix, after its dash.
fn item(text: &str) -> Outcome<Option<Replacement>> {
    Ok(bracket(text, "")?.or_else(|| bare_row(text)))
}

impl Replacement {
    fn yaml(&self) -> String {
        let rows: Vec<String> =
            self.rows.iter().map(|row| format!("[{}]", row.join(", "))).collect();
        if self.is_nested { format!("[{}]", rows.join(", ")) } else { rows.concat() }
    }
}

/// The word as YAML, if it has the shape of a number. One such as `000` is part of a longer one.
fn entry(word: &str) -> Option<String> {
    let inner = word.strip_prefix("np.float64(").and_then(|rest| rest.strip_suffix(')'));
    let word = inner.unwrap_or(word);
    let size = word.trim_start_matches(['+', '-', '−']);
    if let Some((_, meaning)) = WORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(size)) {
        return Some(format!("{}{meaning}", &word[..word.len() - size.len()]));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let is_number = size.chars().all(|c| is_digit(c) || ".eEdD+-/".contains(c))
        && size.trim_start_matches('.').starts_with(is_digit)
        && size.trim_end_matches('.').ends_with(is_digit)
        && !size.strip_prefix('0').is_some_and(|rest| rest.starts_with(is_digit));
    is_number.then(|| word.into())
}

fn entries(line: &str) -> Option<Vec<String>> {
    line.split_whitespace().map(entry).collect()
}

fn without_comment(line: &str) -> &str {
    line.split(['#', '%']).next().unwrap_or_default()
}

/// `- 1 0.1`, as a row of a list.
fn bare_row(text: &str) -> Option<Replacement> {
    let line = without_comment(text.lines().next()?).trim_end();
    let row = entries(line).filter(|row| row.len() > 1)?;
    Some(Replacement { length: line.len(), rows: vec![row], is_nested: false })
}

/// Lines of numbers below the key, as MATLAB displays a matrix.
fn display(text: &str) -> Option<Replacement> {
    text.trim_start_matches([' ', '\t']).strip_prefix(['|', '#', '\r', '\n'])?;
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().filter(|line| matches!(without_comment(line).trim(), "" | "|"))?;
    let (mut rows, mut length, mut read) = (Vec::new(), 0, first.len());
    for line in lines {
        let Some(row) = entries(without_comment(line)) else { break };
        if !row.is_empty() {
            rows.push(row);
            length = read + line.trim_end().len();
        }
        read += line.len();
    }
    (rows.concat().len() > 1).then_some(Replacement { length, rows, is_nested: true })
}

fn bracket(text: &str, key: &str) -> Outcome<Option<Replacement>> {
    let Some(opening) = OPENING.captures(text) else { return Ok(None) };
    let start = opening.get_match().end();
    let Some(size) = length_inside(&text[start..]) else { return Ok(None) };
    let mut length = start + size + 1;
    if opening.name("call").is_some() {
        let cause = "numpy's `array(` may hold only the numbers, and must end with `)`";
        length += END_OF_CALL.find(&text[length..]).ok_or(cause)?.end();
    }
    let ending = ENDING.captures(&text[length..]);
    length += ending.as_ref().map_or(0, |ending| ending.get_match().end());

    let lines: Vec<&str> = text[start..start + size].lines().map(without_comment).collect();
    let inside = lines.join("\n");
    let is_marked = length > start + size + 1 || inside.contains(';') || inside.contains("...");
    let is_nested = inside.contains('[');
    let mut rows = match if is_nested { numpy_rows(&inside) } else { matlab_rows(&inside, key) } {
        Ok(rows) => rows,
        Err(cause) if is_marked || lacks_comma(&inside, "]") => return Err(cause),
        Err(_) => return Ok(None),
    };
    if !is_marked && !lacks_comma(&inside, "") && !inside.contains(['N', 'p']) {
        return Ok(None);
    }
    if VECTORS.contains(&key) && rows.len() > 1 && rows.iter().any(|row| row.len() > 1) {
        return Err("this is a matrix, not a vector; if it has decimal commas, write points".into());
    }
    let is_turned = ending.is_some_and(|ending| ending.name("turn").is_some());
    if is_turned {
        rows = transposed(&rows).ok_or("its rows differ in length, so it has no transpose")?;
    }
    Ok(Some(Replacement { length, is_nested: is_nested || is_turned || rows.len() > 1, rows }))
}

/// The bytes up to the closing bracket. A colon shows that the next key has come first.
fn length_inside(text: &str) -> Option<usize> {
    let (mut in_row, mut in_comment) = (false, false);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            b'\n' => in_comment = false,
            _ if in_comment => {}
            b'#' | b'%' => in_comment = true,
            b']' if !in_row => return Some(place),
            b']' => in_row = false,
            b'[' if !in_row => in_row = true,
            b'[' | b':' => return None,
            _ => {}
        }
    }
    None
}

/// Whether only space parts two values, of which the first has this ending.
fn lacks_comma(inside: &str, ending: &str) -> bool {
    let words: Vec<&str> = inside.split_whitespace().collect();
    let is_apart = |pair: &[&str]| {
        pair[0].ends_with(ending)
            && !pair[0].ends_with([',', '['])
            && !pair[1].starts_with([',', ']'])
    };
    inside.contains("][") || words.windows(2).any(is_apart)
}

/// Entries between commas, or else between spaces. A mixture may be `1 000, 2 000`.
fn row(text: &str) -> Outcome<Vec<String>> {
    let words: Vec<&str> = match text.contains(',') {
        true => text.trim().trim_end_matches(',').split(',').map(str::trim).collect(),
        false => text.split_whitespace().collect(),
    };
    let refuse = |word: &str| match word {
        "..." => "numpy has left entries out at `...`; print the matrix with `.tolist()`".into(),
        _ => format!(
            "`{}` is not one number; a matrix from MATLAB or numpy may hold only numbers, with \
             either commas or spaces between them",
            word.chars().take(40).collect::<String>()
        ),
    };
    words.into_iter().map(|word| entry(word).ok_or_else(|| refuse(word))).collect()
}

fn numpy_rows(inside: &str) -> Outcome<Vec<Vec<String>>> {
    let mut rows = Vec::new();
    for (index, part) in inside.split(['[', ']']).enumerate() {
        if index % 2 == 1 {
            rows.push(row(part)?);
        } else if !row(&part.replace([',', ';'], " "))?.is_empty() {
            return Err("a number stands between the rows; put each row in brackets".into());
        }
    }
    Ok(rows)
}

fn matlab_rows(inside: &str, key: &str) -> Outcome<Vec<Vec<String>>> {
    let mut joined = String::new();
    for line in inside.lines().map(str::trim) {
        let continued = line.strip_suffix("...").or(line.ends_with(',').then_some(line));
        joined += continued.unwrap_or(line);
        joined.push(if continued.is_some() { ' ' } else { '\n' });
    }
    let parts = joined.split([';', '\n']).filter(|part| !part.trim().is_empty());
    let rows = parts.map(row).collect::<Outcome<Vec<_>>>()?;
    let is_matrix =
        inside.contains(';') || (MATRICES.contains(&key) && transposed(&rows).is_some());
    Ok(if is_matrix && !rows.is_empty() { rows } else { vec![rows.concat()] })
}

fn transposed(rows: &[Vec<String>]) -> Option<Vec<Vec<String>>> {
    let width = rows.first().map_or(0, Vec::len);
    let columns = (0..width).map(|column| rows.iter().map(|row| row[column].clone()).collect());
    rows.iter().all(|row| row.len() == width).then(|| columns.collect())
}
