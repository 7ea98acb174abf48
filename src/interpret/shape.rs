//! Types, as the interpreter lays them out: each number or pointer takes one cell.

use std::collections::HashMap;
use std::rc::Rc;

use super::value::integer_literal;
use crate::program::Program;
use crate::syntax::Type;

/// No object has more cells than this.
pub const MOST_CELLS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int {
    Bool,
    Signed(u32),
    Unsigned(u32),
    /// Its type depends on the compiler, so only the values that all choices share are known.
    Enum,
    /// ACSL's `integer`.
    Exact,
    /// A whole number in ACSL whose type may be `real`, such as one branch of a conditional.
    Loose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Single,
    Double,
    Exact,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Int(Int),
    Real(Precision),
    /// The target is laid out when it is needed, since a struct may point to its like.
    Pointer(Rc<Type>),
    Array(Rc<Shape>, usize),
    Record(Rc<[Field]>),
    /// A union, a bit-field or an abstract type. Its one cell never has a value.
    Opaque,
}

#[derive(Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub offset: usize,
    pub shape: Shape,
}

pub const INT: Int = Int::Signed(32);

impl Int {
    /// Its least and its greatest value.
    pub fn range(self) -> (i128, i128) {
        match self {
            Self::Bool => (0, 1),
            Self::Signed(bits) => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            Self::Unsigned(bits) => (0, (1 << bits) - 1),
            Self::Enum => (0, i32::MAX.into()),
            Self::Exact | Self::Loose => (i128::MIN, i128::MAX),
        }
    }

    pub fn contains(self, value: i128) -> bool {
        let (least, greatest) = self.range();
        (least..=greatest).contains(&value)
    }

    /// C's integer promotion.
    pub fn promoted(self) -> Self {
        match self {
            Self::Bool | Self::Signed(..32) | Self::Unsigned(..32) => INT,
            other => other,
        }
    }

    /// C's usual arithmetic conversions.
    pub fn common(self, other: Self) -> Self {
        use Int::{Enum, Exact, Loose, Signed, Unsigned};
        match (self.promoted(), other.promoted()) {
            (Loose, _) | (_, Loose) => Loose,
            (Exact, _) | (_, Exact) => Exact,
            (Signed(one), Signed(two)) => Signed(one.max(two)),
            (Unsigned(one), Unsigned(two)) => Unsigned(one.max(two)),
            (Signed(signed), Unsigned(bits)) | (Unsigned(bits), Signed(signed)) => {
                if signed > bits { Signed(signed) } else { Unsigned(bits) }
            }
            _ => Enum,
        }
    }
}

impl Shape {
    pub fn cells(&self) -> usize {
        match self {
            Self::Array(element, length) => element.cells() * length,
            Self::Record(fields) => {
                fields.last().map_or(0, |last| last.offset + last.shape.cells())
            }
            _ => 1,
        }
    }

    /// The shape of each of its cells, in order.
    pub fn leaves(&self) -> Vec<&Shape> {
        match self {
            Self::Array(element, length) => element.leaves().repeat(*length),
            Self::Record(fields) => fields.iter().flat_map(|field| field.shape.leaves()).collect(),
            _ => vec![self],
        }
    }

    /// Its `sizeof`, where no padding can come into it.
    pub fn bytes(&self) -> Option<i128> {
        match self {
            Self::Int(Int::Signed(bits) | Int::Unsigned(bits)) => Some(i128::from(bits / 8)),
            Self::Real(Precision::Single) => Some(4),
            Self::Real(Precision::Double) => Some(8),
            Self::Array(element, length) => Some(element.bytes()? * *length as i128),
            _ => None,
        }
    }
}

/// Lays out the types of one unit.
pub struct Shapes<'a> {
    program: &'a Program,
    unit: usize,
    pub long_bits: u32,
    known: HashMap<Type, Shape>,
    spelt: HashMap<String, Shape>,
}

impl<'a> Shapes<'a> {
    pub fn new(program: &'a Program, unit: usize, long_bits: u32) -> Self {
        Self { program, unit, long_bits, known: HashMap::new(), spelt: HashMap::new() }
    }

    /// The shape of a type that is given as text, as in a cast.
    pub fn parse(&mut self, sort: &str) -> Shape {
        if !self.spelt.contains_key(sort) {
            let shape = self.of(&Type::parse(sort));
            self.spelt.insert(sort.into(), shape);
        }
        self.spelt[sort].clone()
    }

    pub fn of(&mut self, ty: &Type) -> Shape {
        if let Some(shape) = self.known.get(ty) {
            return shape.clone();
        }
        self.known.insert(ty.clone(), Shape::Opaque);
        let shape = match self.program.resolve(self.unit, ty) {
            Type::Pointer(target) => {
                Shape::Pointer(self.program.resolve(self.unit, &target).into())
            }
            Type::Array(element, length) => self.array(&element, &length).unwrap_or(Shape::Opaque),
            Type::Named(name) if name.starts_with("struct ") => self.record(ty),
            Type::Named(name) => self.scalar(&name).unwrap_or(Shape::Opaque),
            Type::Function(_) => Shape::Opaque,
        };
        self.known.insert(ty.clone(), shape.clone());
        shape
    }

    fn array(&mut self, element: &Type, length: &str) -> Option<Shape> {
        let (element, length) = (self.of(element), constant(length)?);
        (length.checked_mul(element.cells())? <= MOST_CELLS && length > 0)
            .then(|| Shape::Array(element.into(), length))
    }

    fn record(&mut self, ty: &Type) -> Shape {
        let (mut fields, mut offset) = (Vec::new(), 0);
        for member in self.program.members(self.unit, ty) {
            let shape = if member.width.is_empty() { self.of(&member.ty) } else { Shape::Opaque };
            let cells = shape.cells();
            fields.push(Field { name: member.name.clone(), offset, shape });
            offset += cells;
        }
        if (1..=MOST_CELLS).contains(&offset) {
            Shape::Record(fields.into())
        } else {
            Shape::Opaque
        }
    }

    fn scalar(&self, name: &str) -> Option<Shape> {
        let words: Vec<&str> = name.split(' ').collect();
        let longs = words.iter().filter(|word| **word == "long").count();
        let bits = match words[..] {
            ["integer"] => return Some(Shape::Int(Int::Exact)),
            ["boolean" | "_Bool"] => return Some(Shape::Int(Int::Bool)),
            ["real"] => return Some(Shape::Real(Precision::Exact)),
            ["double"] => return Some(Shape::Real(Precision::Double)),
            ["float"] => return Some(Shape::Real(Precision::Single)),
            ["enum", _] => return Some(Shape::Int(Int::Enum)),
            [.., "char"] => 8,
            [.., "short"] | [.., "short", "int"] => 16,
            [.., "long" | "int"] if longs > 1 => 64,
            [.., "long" | "int"] if longs == 1 => self.long_bits,
            [.., "int" | "unsigned" | "signed"] => 32,
            _ => return None,
        };
        Some(Shape::Int(if words[0] == "unsigned" {
            Int::Unsigned(bits)
        } else {
            Int::Signed(bits)
        }))
    }
}

/// The length of an array: a sum of products of numbers.
fn constant(text: &str) -> Option<usize> {
    text.split('+').try_fold(0usize, |sum, part| {
        let product = part.split('*').try_fold(1usize, |product, factor| {
            product.checked_mul(integer_literal(factor.trim())?.try_into().ok()?)
        });
        sum.checked_add(product?)
    })
}
