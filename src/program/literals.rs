//! Writes each floating constant in the one form that every version of WP reads rightly. Version
//! 25 takes `1e3` for 1.3, and later ones misread hexadecimal constants.

use num_bigint::BigUint;

/// Past this binary exponent no floating type has a value, and the digits would be too many.
const MAX_EXPONENT: u32 = 20_000;

/// The same number as `digits.digits`, with any exponent and suffix. An integer gives nothing.
pub(super) fn decimal(number: &str) -> Option<String> {
    let lower = number.to_ascii_lowercase();
    let bare = lower.trim_end_matches(['f', 'l', 'd']);
    let suffix = &number[bare.len()..];
    if let Some(hexadecimal) = bare.strip_prefix("0x") {
        let (digits, exponent) = hexadecimal.split_once('p')?;
        return Some(from_binary(digits, exponent.parse().ok()?)? + suffix);
    }
    let (digits, exponent) = bare.split_at(bare.find('e').unwrap_or(bare.len()));
    let (whole, fraction) =
        digits.split_once('.').or((!exponent.is_empty()).then_some((digits, "")))?;
    let [whole, fraction] = [whole, fraction].map(|part| if part.is_empty() { "0" } else { part });
    Some(format!("{whole}.{fraction}{exponent}{suffix}"))
}

fn from_binary(digits: &str, exponent: i64) -> Option<String> {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let value = BigUint::parse_bytes([whole, fraction].concat().as_bytes(), 16)?;
    let exponent = exponent.checked_sub(4 * fraction.len() as i64)?;
    let size = u32::try_from(exponent.unsigned_abs()).ok().filter(|&size| size <= MAX_EXPONENT)?;
    // m / 2^k is m 5^k / 10^k.
    Some(match exponent {
        0.. => format!("{}.0", value << size),
        _ => format!("{}.0e{exponent}", value * BigUint::from(5u8).pow(size)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_keeps_its_value() {
        for (number, expected) in [
            ("1e3", Some("1.0e3")),
            ("1.E-3F", Some("1.0e-3F")),
            (".5", Some("0.5")),
            ("0x1.8p1f", Some("3000.0e-3f")),
            ("0X1P+4", Some("16.0")),
            ("0xFE", None),
            ("10UL", None),
        ] {
            assert_eq!(decimal(number).as_deref(), expected);
        }
    }
}
