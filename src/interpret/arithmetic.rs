//! Operators and conversions on values, as C and ACSL define them.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::shape::{INT, Int, Precision, Shape};
use super::trial::{Fault, Rounding};
use super::value::{Known, Outcome, Stop, Value};

/// Rationals with more bits than this are given up, since each step on them would be slow.
const MOST_BITS: u64 = 4096;

/// Converts an integer to a type. Frama-C takes the signed ones to wrap too.
pub fn wrap(value: i128, kind: Int) -> Outcome<Value> {
    let value = match kind {
        _ if kind.contains(value) => value,
        Int::Signed(bits) => (value << (128 - bits)) >> (128 - bits),
        Int::Unsigned(_) => value & kind.range().1,
        Int::Bool => 1,
        _ => return Err(Stop::Unknown),
    };
    Ok(Value::Int(value, kind))
}

pub fn round(value: BigRational, precision: Precision, rounding: Rounding) -> Outcome<Value> {
    let value = match (precision, rounding) {
        _ if value.numer().bits() + value.denom().bits() > MOST_BITS => return Err(Stop::Unknown),
        (Precision::Exact, _) | (_, Rounding::Never) => value,
        (_, Rounding::Mixed) => return Err(Stop::Unknown),
        (Precision::Double, _) => value.to_f64().and_then(BigRational::from_float).known()?,
        (Precision::Single, _) => {
            let double = value.to_f64().known()?;
            // Rounding twice errs only if the first lands halfway between two floats.
            let is_halfway = double.to_bits() & 0x1fff_ffff == 0x1000_0000;
            let is_tiny = double.abs() < f32::MIN_POSITIVE.into();
            if (is_halfway || is_tiny) && BigRational::from_float(double).known()? != value {
                return Err(Stop::Unknown);
            }
            BigRational::from_float(double as f32).known()?
        }
    };
    Ok(Value::Real(value.into(), precision))
}

/// Converts a number to a numeric type.
pub fn convert(value: &Value, shape: &Shape, rounding: Rounding) -> Outcome<Value> {
    match (value, shape) {
        (_, Shape::Int(Int::Bool)) => Ok(Value::Int(value.is_true()?.into(), Int::Bool)),
        (Value::Int(value, _), Shape::Int(kind)) => wrap(*value, *kind),
        (Value::Real(value, _), Shape::Int(kind)) => match value.to_integer().to_i128() {
            Some(whole) if kind.contains(whole) => Ok(Value::Int(whole, *kind)),
            _ if matches!(kind, Int::Signed(_) | Int::Unsigned(_)) => {
                Err(Stop::fault(Fault::Conversion))
            }
            _ => Err(Stop::Unknown),
        },
        (Value::Real(_, own), Shape::Real(precision)) if own == precision => Ok(value.clone()),
        (_, Shape::Real(precision)) => round(value.rational()?, *precision, rounding),
        _ => Err(Stop::Unknown),
    }
}

/// The same number in ACSL's types, which neither overflow nor round.
pub fn widen(value: Value) -> Value {
    match value {
        Value::Int(_, Int::Loose) => value,
        Value::Int(value, _) => Value::exact(value),
        Value::Real(value, _) => Value::Real(value, Precision::Exact),
        other => other,
    }
}

pub fn unary(operator: &str, value: Value) -> Outcome<Value> {
    match (operator, value) {
        ("+", value) => Ok(value),
        ("-", Value::Int(value, kind)) => fit(value.checked_neg().known()?, kind.promoted()),
        ("-", Value::Real(value, precision)) => Ok(Value::Real((-&*value).into(), precision)),
        ("~", Value::Int(value, kind)) => wrap(!value, kind.promoted()),
        _ => Err(Stop::Unknown),
    }
}

/// The result of an operation, which must not overflow a signed type.
fn fit(value: i128, kind: Int) -> Outcome<Value> {
    match kind {
        Int::Signed(_) if !kind.contains(value) => Err(Stop::fault(Fault::Overflow)),
        _ => wrap(value, kind),
    }
}

pub fn binary(left: &Value, operator: &str, right: &Value, rounding: Rounding) -> Outcome<Value> {
    use Value::{Int as Whole, Pointer, Real};
    match (left, operator, right) {
        (Whole(value, kind), "<<" | ">>", Whole(count, _)) => {
            shift(*value, operator, *count, kind.promoted())
        }
        (Whole(one, first), _, Whole(two, second)) => {
            let kind = first.common(*second);
            whole(wrap(*one, kind)?.integer()?, operator, wrap(*two, kind)?.integer()?, kind)
        }
        (Pointer(at), "+", Whole(count, _)) | (Whole(count, _), "+", Pointer(at)) => {
            at.shifted(*count).map(Pointer)
        }
        (Pointer(at), "-", Whole(count, _)) => {
            at.shifted(count.checked_neg().known()?).map(Pointer)
        }
        (Pointer(one), "-", Pointer(two)) if one.block == two.block => {
            let (cells, size) = (one.offset - two.offset, one.shape.cells() as i64);
            (cells % size == 0).then_some(Whole((cells / size).into(), INT)).known()
        }
        (Real(_, one), _, Real(_, two)) => real(left, operator, right, *one.max(two), rounding),
        // Frama-C writes out the conversions of C, so only ACSL mixes the two kinds of number.
        (Real(_, Precision::Exact), ..) | (.., Real(_, Precision::Exact)) => {
            real(left, operator, right, Precision::Exact, rounding)
        }
        _ => Err(Stop::Unknown),
    }
}

fn whole(one: i128, operator: &str, two: i128, kind: Int) -> Outcome<Value> {
    let value = match operator {
        "+" => one.checked_add(two),
        "-" => one.checked_sub(two),
        "*" if matches!(kind, Int::Unsigned(_)) => Some(one.wrapping_mul(two)),
        "*" => one.checked_mul(two),
        "/" | "%" if two == 0 => return Err(Stop::fault(Fault::Division)),
        "/" if kind == Int::Loose && one.checked_rem(two) != Some(0) => None,
        "/" => one.checked_div(two),
        "%" => fit(one.checked_div(two).known()?, kind).map(|_| one.checked_rem(two))?,
        "&" => Some(one & two),
        "|" => Some(one | two),
        "^" => Some(one ^ two),
        "-->" => Some(!one | two),
        "<-->" => Some(!(one ^ two)),
        _ => None,
    };
    fit(value.known()?, kind)
}

fn shift(value: i128, operator: &str, count: i128, kind: Int) -> Outcome<Value> {
    match kind {
        Int::Signed(bits) | Int::Unsigned(bits)
            if !(0..bits.into()).contains(&count) || (value < 0 && operator == "<<") =>
        {
            return Err(Stop::fault(Fault::Shift));
        }
        _ if !(0..if kind == Int::Enum { 32 } else { 127 }).contains(&count) => {
            return Err(Stop::Unknown);
        }
        _ => {}
    }
    if operator == ">>" { fit(value >> count, kind) } else { whole(value, "*", 1 << count, kind) }
}

fn real(
    left: &Value,
    operator: &str,
    right: &Value,
    precision: Precision,
    rounding: Rounding,
) -> Outcome<Value> {
    let (one, two) = (left.rational()?, right.rational()?);
    let exact = match operator {
        "+" => one + two,
        "-" => one - two,
        "*" => one * two,
        "/" if !two.is_zero() => one / two,
        _ => return Err(Stop::Unknown),
    };
    round(exact, precision, rounding)
}

pub fn compare(left: &Value, operator: &str, right: &Value) -> Outcome<bool> {
    use Value::{Int as Whole, Null, Pointer, Record};
    let order = match (left, right) {
        (Whole(one, first), Whole(two, second)) => {
            let kind = first.common(*second);
            wrap(*one, kind)?.integer()?.cmp(&wrap(*two, kind)?.integer()?)
        }
        (Pointer(one), Pointer(two)) if one.block == two.block => one.offset.cmp(&two.offset),
        (Null, Null) => Ordering::Equal,
        (Null | Pointer(_), Null | Pointer(_)) if matches!(operator, "==" | "!=") => Ordering::Less,
        (Record(_, one), Record(_, two)) if matches!(operator, "==" | "!=") => {
            let mut pairs = one.iter().zip(two.iter());
            let same =
                pairs.try_fold(true, |all, (one, two)| Ok(all && compare(one, "==", two)?))?;
            return Ok(same == (operator == "=="));
        }
        _ => left.rational()?.cmp(&right.rational()?),
    };
    match operator {
        "==" => Ok(order.is_eq()),
        "!=" => Ok(order.is_ne()),
        "<" => Ok(order.is_lt()),
        "<=" => Ok(order.is_le()),
        ">" => Ok(order.is_gt()),
        ">=" => Ok(order.is_ge()),
        _ => Err(Stop::Unknown),
    }
}
