//! Values, the constants that spell them, and the ways in which an evaluation stops.

use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::shape::{INT, Int, Precision, Shape};
use super::trial::Fault;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(i128, Int),
    Real(Rc<BigRational>, Precision),
    Null,
    Pointer(Location),
    /// The cells of a struct.
    Record(Shape, Rc<[Value]>),
    /// Never set, or not known.
    Missing,
}

/// An object, which need not exist.
#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    pub block: BlockId,
    /// In cells.
    pub offset: i64,
    pub shape: Shape,
    /// The cells of the array or the member that it may not leave, unless that is the whole block.
    pub extent: Option<(i64, i64)>,
}

/// A position in memory, and a serial number that tells apart the blocks that have had it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockId {
    pub index: usize,
    pub serial: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Unknown,
    Rejected,
    /// A run-time error, with the expression once that is known.
    Fault(Fault, String),
    /// What went wrong is recorded.
    Failed,
}

pub type Outcome<T> = Result<T, Stop>;

impl Stop {
    pub fn fault(fault: Fault) -> Self {
        Self::Fault(fault, String::new())
    }
}

/// Turns what is absent into what is unknown.
pub trait Known<T> {
    fn known(self) -> Outcome<T>;
}

impl<T> Known<T> for Option<T> {
    fn known(self) -> Outcome<T> {
        self.ok_or(Stop::Unknown)
    }
}

impl Value {
    pub fn truth(holds: bool) -> Self {
        Self::Int(holds.into(), INT)
    }

    pub fn exact(value: i128) -> Self {
        Self::Int(value, Int::Exact)
    }

    pub fn real(value: BigRational) -> Self {
        Self::Real(value.into(), Precision::Exact)
    }

    pub fn is_true(&self) -> Outcome<bool> {
        match self {
            Self::Int(value, _) => Ok(*value != 0),
            Self::Real(value, _) => Ok(!value.is_zero()),
            Self::Null => Ok(false),
            Self::Pointer(_) => Ok(true),
            _ => Err(Stop::Unknown),
        }
    }

    pub fn integer(&self) -> Outcome<i128> {
        if let Self::Int(value, _) = self { Ok(*value) } else { Err(Stop::Unknown) }
    }

    pub fn rational(&self) -> Outcome<BigRational> {
        match self {
            Self::Int(value, _) => Ok(BigInt::from(*value).into()),
            Self::Real(value, _) => Ok((**value).clone()),
            _ => Err(Stop::Unknown),
        }
    }

    /// What a variable with no initialiser holds when the program starts.
    pub fn zero(shape: &Shape) -> Self {
        match shape {
            Shape::Int(kind) => Self::Int(0, *kind),
            Shape::Real(precision) => Self::Real(BigRational::zero().into(), *precision),
            Shape::Pointer(_) => Self::Null,
            _ => Self::Missing,
        }
    }
}

impl Location {
    pub fn whole(block: BlockId, shape: Shape) -> Self {
        Self { block, offset: 0, shape, extent: None }
    }

    /// The position after its last cell.
    pub fn end(&self) -> i64 {
        self.offset + self.shape.cells() as i64
    }

    /// The object so many of its like further on.
    pub fn shifted(&self, count: i128) -> Outcome<Self> {
        let cells = count.checked_mul(self.shape.cells() as i128).known()?;
        let offset = cells.checked_add(self.offset.into()).filter(|own| own.abs() < 1 << 48);
        Ok(Self { offset: offset.known()? as i64, ..self.clone() })
    }

    pub fn is_in_extent(&self) -> bool {
        self.extent.is_none_or(|(start, end)| start <= self.offset && self.end() <= end)
    }

    /// A part of it. That of an object outside its array is outside too.
    pub fn part(&self, offset: usize, shape: Shape, cells: usize) -> Self {
        let offset = self.offset + offset as i64;
        let extent = if self.is_in_extent() { (offset, offset + cells as i64) } else { (0, 0) };
        Self { block: self.block, offset, shape, extent: Some(extent) }
    }
}

pub fn integer_literal(text: &str) -> Option<i128> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase();
    match (digits.strip_prefix("0x"), digits.strip_prefix("0b")) {
        (Some(rest), _) => i128::from_str_radix(rest, 16).ok(),
        (_, Some(rest)) => i128::from_str_radix(rest, 2).ok(),
        _ => i128::from_str_radix(&digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

/// The type of an integer constant of C: the first that its spelling allows and that holds it.
pub fn literal_type(text: &str, value: i128, long_bits: u32) -> Option<Int> {
    let is_unsigned = text.contains(['u', 'U']);
    let least = text.matches(['l', 'L']).count();
    let widths = [32, long_bits, 64].into_iter().skip(least);
    widths.flat_map(|bits| [Int::Signed(bits), Int::Unsigned(bits)]).find(|kind| {
        let is_allowed = match kind {
            Int::Signed(_) => !is_unsigned,
            _ => is_unsigned || text.starts_with('0'),
        };
        is_allowed && kind.contains(value)
    })
}

/// The exact value of `digits.digits` with any exponent.
pub fn decimal_literal(text: &str) -> Option<BigRational> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let value = BigRational::from(BigInt::parse_bytes([whole, fraction].concat().as_bytes(), 10)?);
    (exponent.unsigned_abs() < 2000)
        .then(|| value * BigRational::from(BigInt::from(10)).pow(exponent))
}

/// The characters between the quotes, if they are ASCII and their escapes are the common ones.
pub fn characters(text: &str, quote: char) -> Option<Vec<i128>> {
    let mut rest = text.strip_prefix(quote)?.strip_suffix(quote)?.chars().peekable();
    let mut found = Vec::new();
    while let Some(next) = rest.next() {
        let code = match next {
            '\\' => match rest.next()? {
                'n' => 10,
                't' => 9,
                'r' => 13,
                own @ ('\\' | '\'' | '"') => own.into(),
                first @ '0'..='7' => {
                    let more = (0..2).map_while(|_| rest.next_if(|own| own.is_digit(8)));
                    u32::from_str_radix(&String::from_iter([first].into_iter().chain(more)), 8)
                        .ok()?
                }
                _ => return None,
            },
            _ if next == quote => return None,
            _ => next.into(),
        };
        found.push(i128::from(code));
    }
    found.iter().all(|&code| code < 128).then_some(found)
}
