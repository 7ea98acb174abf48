//! Just enough of SMT-LIB's syntax to take terms apart without copying them.

/// The length of the expression that starts the text.
pub fn length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0usize);
    let until = |from: usize, end: u8| {
        bytes[from + 1..].iter().position(|&b| b == end).map_or(bytes.len(), |n| from + 1 + n)
    };
    while at < bytes.len() {
        match bytes[at] {
            b'(' | b')' | b' ' | b'\n' | b'\t' | b'\r' if depth == 0 && at > 0 => return at,
            b'(' => depth += 1,
            b')' if depth <= 1 => return at + 1,
            b')' => depth -= 1,
            quote @ (b'"' | b'|') => at = until(at, quote),
            b';' => at = until(at, b'\n'),
            _ => {}
        }
        at += 1;
    }
    bytes.len()
}

/// The expressions of a text, one after the other. A comment counts as one.
pub fn sequence(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let length = if text.starts_with(';') {
            text.find('\n').unwrap_or(text.len())
        } else {
            length(text)
        };
        let (first, rest) = text.split_at(length);
        text = rest;
        Some(first).filter(|first| !first.is_empty())
    })
}

/// The members of a list; nothing for an atom.
pub fn members(list: &str) -> Vec<&str> {
    let inside = list.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or("");
    sequence(inside).filter(|member| !member.starts_with(';')).collect()
}

pub fn atoms(text: &str) -> impl Iterator<Item = &str> {
    text.split(['(', ')', ' ', '\n']).filter(|atom| !atom.is_empty())
}

/// The variables, with their sorts, of the `forall`s that start a formula, and what they govern.
pub fn prenex(mut formula: &str) -> (Vec<(&str, &str)>, &str) {
    let mut variables = Vec::new();
    loop {
        match members(formula)[..] {
            ["forall", binders, body] => {
                let pairs = members(binders).into_iter().map(members);
                variables.extend(pairs.filter_map(|pair| Some((*pair.first()?, *pair.get(1)?))));
                formula = body;
            }
            ["!", body, ..] => formula = body,
            _ => return (variables, formula),
        }
    }
}

/// A number as SMT-LIB writes it in the sort `Int` or `Real`.
pub fn numeral(value: i64, sort: &str) -> String {
    let digits = format!("{}{}", value.unsigned_abs(), if sort == "Real" { ".0" } else { "" });
    if value < 0 { format!("(- {digits})") } else { digits }
}

/// A rational value of a model, as a person would write it.
pub fn readable(value: &str) -> Option<String> {
    match members(value)[..] {
        ["-", inner] => Some(format!("-{}", readable(inner)?)),
        ["/", above, below] => Some(format!("{}/{}", readable(above)?, readable(below)?)),
        [] if value.chars().all(|c| c.is_ascii_digit() || c == '.') => {
            Some(value.trim_end_matches(".0").to_string())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_a_formula_apart() {
        let (variables, body) =
            prenex("(forall ((a Int)) (forall ((|b )| Real)) (! (f a \")\") :pattern ((f a)))))");
        assert_eq!((variables, body), (vec![("a", "Int"), ("|b )|", "Real")], "(f a \")\")"));
        assert_eq!(readable("(- (/ 10.0 4.0))").as_deref(), Some("-10/4"));
        assert_eq!(readable("(root-obj (+ (^ x 2) (- 2)) 1)"), None);
    }
}
