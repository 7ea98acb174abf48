//! Users' text and numbers as C tokens.

use serde::Serialize;

/// Leaves room for the longest suffix within the 63 characters that C99 tells apart.
const LONGEST_NAME: usize = 46;
const WIDTH: usize = 96;

/// The prefix of a solver's symbols and the stem of its files: a letter, then letters, digits
/// and single underscores. It is never a symbol by itself, so it may be a keyword.
pub fn identifier(name: &str) -> String {
    let plain: String = name.chars().map(without_accent).collect();
    let words = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut id = words.collect::<Vec<_>>().join("_");
    match id.chars().next() {
        None => id.push_str("solver"),
        Some(first) if first.is_ascii_digit() => id.insert_str(0, "lp_"),
        Some(_) => {}
    }
    id.truncate(LONGEST_NAME);
    id.trim_end_matches('_').to_string()
}

fn without_accent(c: char) -> char {
    // The Latin-1 letters, in order from U+00C0.
    const PLAIN: &[u8] = b"AAAAAAACEEEEIIIIDNOOOOO_OUUUUYTsaaaaaaaceeeeiiiidnooooo_ouuuuyty";
    let plain = (c as usize).checked_sub(0xc0).and_then(|index| PLAIN.get(index));
    plain.map_or(c, |&letter| letter.into())
}

/// A string literal with no quote, trigraph, comment or control character left in it.
pub fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | b'/' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    // C99 promises literals of 4095 bytes.
    let short: String = crate::text::printable(text).chars().take(255).collect();
    format!("\"{}\"", short.bytes().map(escape).collect::<String>())
}

/// A finite double for people, and for the proof.
#[derive(Serialize)]
pub struct Number {
    decimal: String,
    exact: String,
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self { decimal: decimal(value), exact: exact(value) }
    }
}

/// The shortest decimal that reads back as the same double.
pub fn decimal(value: f64) -> String {
    format!("{:?}", value + 0.0)
}

/// Every digit of a double. ACSL reads a decimal as a real and C rounds it, but both read this as
/// the same number. It has no exponent: Frama-C 25 reads `1e3` as 1.3.
pub fn exact(value: f64) -> String {
    const MOST_DECIMALS: usize = 1074;
    let digits = format!("{:.MOST_DECIMALS$}", value + 0.0);
    let digits = digits.trim_end_matches('0');
    format!("{digits}{}", if digits.ends_with('.') { "0" } else { "" })
}

/// `{a, b, c}`, with `newline` wherever a line would grow too long.
pub fn braces(items: impl IntoIterator<Item = String>, newline: &str) -> String {
    let mut text = String::from("{");
    let mut column = WIDTH / 4;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            let wraps = column + item.len() + 2 > WIDTH;
            text.push(',');
            text.push_str(if wraps { newline } else { " " });
            column = if wraps { newline.len() } else { column + 2 };
        }
        column += item.len();
        text.push_str(&item);
    }
    text + "}"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_gives_an_identifier() {
        for (name, id) in [
            ("diet", "diet"),
            ("Régime d'été", "Regime_d_ete"),
            ("2x5", "lp_2x5"),
            ("__a--b__", "a_b"),
            ("*/ $(shell x)\n", "shell_x"),
            ("問題", "solver"),
            ("", "solver"),
        ] {
            assert_eq!(identifier(name), id);
        }
        assert_eq!(identifier(&"a".repeat(500)).len(), LONGEST_NAME);
    }

    #[test]
    fn strings_stay_strings() {
        assert_eq!(string("a\"*/??/\n1"), r#""a\042*\057\077\077\057\0121""#);
    }

    #[test]
    fn every_digit_is_written() {
        let tenth = "0.1000000000000000055511151231257827021181583404541015625";
        let digits = ["1.0", "-0.75", "0.0", "1000000000000000000000.0", tenth];
        assert_eq!([1.0, -0.75, 0.0, 1e21, 0.1].map(exact), digits);
    }
}
