//! Exact numbers: from their text, and to doubles.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::limits;

/// Not always in lowest terms, since reducing is what makes rationals slow.
pub type Number = BigRational;

/// A bound as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    MinusInfinity,
    Finite(Number),
    Infinity,
}

impl Bound {
    /// `inf` in its usual spellings is infinite, and so is any size from `10^infinite` up.
    pub fn parse(text: &str, infinite: i32) -> Result<Self, String> {
        let text = text.trim();
        let size = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        let huge =
            size.parse::<f64>().is_ok_and(|size| size >= 10f64.powi(infinite) * (1.0 - 1e-15));
        if !huge && !size.eq_ignore_ascii_case(".inf") && size != "∞" {
            parse(text).map(Self::Finite)
        } else if text.starts_with(['-', '−']) {
            Ok(Self::MinusInfinity)
        } else {
            Ok(Self::Infinity)
        }
    }

    pub fn lower(self) -> Result<Option<Number>, String> {
        match self {
            Self::MinusInfinity => Ok(None),
            Self::Finite(value) => Ok(Some(value)),
            Self::Infinity => Err("infeasible: a lower bound of plus infinity".into()),
        }
    }

    pub fn upper(self) -> Result<Option<Number>, String> {
        match self {
            Self::MinusInfinity => Err("infeasible: an upper bound of minus infinity".into()),
            Self::Finite(value) => Ok(Some(value)),
            Self::Infinity => Ok(None),
        }
    }
}

/// Reads an integer, a decimal with or without an exponent, or a fraction of two of those.
pub fn parse(text: &str) -> Result<Number, String> {
    let text = text.trim();
    limits::check(text.len(), limits::DIGITS, "characters in a number")?;
    let plain = text.replace('−', "-");
    let value = match plain.split_once('/') {
        None => decimal(&plain).ok_or_else(|| not_a_number(text))?,
        Some((top, bottom)) => {
            let parts = decimal(top.trim()).zip(decimal(bottom.trim()));
            let (top, bottom) = parts.ok_or_else(|| not_a_number(text))?;
            if bottom.is_zero() {
                return Err(format!("`{text}` divides by zero"));
            }
            top / bottom
        }
    };
    let decades = log2(value.numer(), value.denom()).abs() as f64 * std::f64::consts::LOG10_2;
    if !value.is_zero() && decades > limits::EXPONENT as f64 + 0.5 {
        let limit = limits::EXPONENT;
        return Err(format!("`{text}` is outside the limit of 1e-{limit} to 1e{limit} in size"));
    }
    Ok(value)
}

fn decimal(text: &str) -> Option<Number> {
    // Fortran writes the exponent of a double with D.
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = [whole, fraction].concat();
    let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return None;
    }
    // Clamped far outside the limit, so that the number is refused without being built.
    let far = 3.0 * limits::EXPONENT as f64;
    let mut exponent =
        exponent.parse::<f64>().ok()?.clamp(-far, far) as i32 - fraction.len() as i32;
    while digits.ends_with('0') {
        digits.pop();
        exponent += 1;
    }
    let Ok(size) = digits.parse::<BigInt>() else { return Some(Number::zero()) };
    let value = if mantissa.starts_with('-') { -size } else { size };
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { Number::new_raw(value, power) } else { (value * power).into() })
}

fn not_a_number(text: &str) -> String {
    let word = text.trim_start_matches(['+', '-', '.']).to_lowercase();
    if word == "nan" {
        format!("`{text}` is NaN, not a number")
    } else if word == "inf" || word == "infinity" {
        format!("`{text}` is infinite, which only a bound may be")
    } else if decimal(&text.replace(',', "")).is_some() {
        format!("`{text}` has a comma: write a decimal point, and no thousands separator")
    } else if text.split_whitespace().count() > 1
        && text.split_whitespace().all(|part| decimal(part).is_some())
    {
        format!("`{text}` is not one number: put commas between numbers")
    } else if word.starts_with(char::is_alphabetic) && word.contains('(') {
        format!("`{text}` is code, not a number: write out the numbers that it gives")
    } else {
        format!("`{text}` is not a number")
    }
}

/// The base-2 logarithm of the size of a quotient, to within 1.
pub fn log2(top: &BigInt, bottom: &BigInt) -> i64 {
    top.bits() as i64 - bottom.bits() as i64
}

/// The double nearest to `top / bottom * 2^shift`.
pub fn quotient(top: &BigInt, bottom: &BigInt, shift: i64) -> f64 {
    if top.is_zero() {
        return 0.0;
    }
    to_f64(&Number::new_raw(top << shift.max(0), bottom << (-shift).max(0)))
}

pub fn to_f64(value: &Number) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// A double that is not below `value`.
pub fn round_up(value: &Number) -> f64 {
    let nearest = to_f64(value);
    match Number::from_float(nearest) {
        Some(exact) if (&exact - value).is_negative() => nearest.next_up(),
        _ => nearest,
    }
}

/// `value` to this many significant digits, as people write it.
pub fn show(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e15).contains(&f64::abs(rounded)) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact() {
        let cases = [
            ("0.1", 1, 10),
            (".5", 1, 2),
            ("-5.", -5, 1),
            ("+1e-6", 1, 1_000_000),
            ("1.5D2", 150, 1),
            ("−1/3", -1, 3),
            ("1 / -0.3", -10, 3),
            ("010", 10, 1),
            ("0e999999999999", 0, 1),
        ];
        for (text, top, bottom) in cases {
            assert_eq!(parse(text), Ok(Number::new(top.into(), bottom.into())), "{text}");
        }
        assert_ne!(parse("0.10000000000000000001"), parse("0.1"));
        assert!(parse("1e300").is_ok() && parse("1e-300").is_ok());
    }

    #[test]
    fn each_fault_has_its_cause() {
        let long = "1".repeat(401);
        let cases = [
            ("1,5", "decimal point"),
            (".nan", "NaN"),
            ("-inf", "only a bound"),
            ("1/0", "by zero"),
            ("1 2", "commas"),
            ("1e", "not a number"),
            ("", "not a number"),
            ("0x10", "not a number"),
            ("1e999999999999999999999", "limit"),
            ("1e-302", "limit"),
            (&long, "limit"),
        ];
        for (text, cause) in cases {
            assert!(parse(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn bounds_may_be_infinite() {
        assert_eq!(Bound::parse("-.inf", 30), Ok(Bound::MinusInfinity));
        assert_eq!(Bound::parse("+Infinity", 30), Ok(Bound::Infinity));
        assert_eq!(Bound::parse("1e30", 30), Ok(Bound::Infinity));
        assert!(matches!(Bound::parse("1e29", 30), Ok(Bound::Finite(_))));
        assert!(Bound::parse("nan", 30).is_err());
    }
}
