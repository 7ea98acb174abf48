//! Integer expressions over numbered variables. A condition is 1 or 0, as in C.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    Implies,
}

use Operator::*;

/// Each operator in ACSL and in SMT-LIB, in the order of [`Operator`].
const SPELLINGS: [(Operator, &str, &str); 14] = [
    (Add, "+", "+"),
    (Subtract, "-", "-"),
    (Multiply, "*", "*"),
    (Divide, "/", "cdiv"),
    (Remainder, "%", "cmod"),
    (Less, "<", "<"),
    (AtMost, "<=", "<="),
    (Greater, ">", ">"),
    (AtLeast, ">=", ">="),
    (Equal, "==", "="),
    (Unequal, "!=", "distinct"),
    (And, "&&", "and"),
    (Or, "||", "or"),
    (Implies, "==>", "=>"),
];

impl Operator {
    pub fn from_acsl(word: &str) -> Option<Self> {
        SPELLINGS.iter().find(|own| own.1 == word).map(|own| own.0)
    }

    pub fn from_smt(word: &str) -> Option<Self> {
        SPELLINGS.iter().find(|own| own.2 == word).map(|own| own.0)
    }

    pub fn acsl(self) -> &'static str {
        SPELLINGS[self as usize].1
    }

    pub fn compares(self) -> bool {
        (Less..=Unequal).contains(&self)
    }

    fn apply(self, left: i128, right: i128) -> Option<i128> {
        let truth = match self {
            Add => return left.checked_add(right),
            Subtract => return left.checked_sub(right),
            Multiply => return left.checked_mul(right),
            Divide => return left.checked_div(right),
            Remainder => return left.checked_rem(right),
            Less => left < right,
            AtMost => left <= right,
            Greater => left > right,
            AtLeast => left >= right,
            Equal => left == right,
            Unequal => left != right,
            And => left != 0 && right != 0,
            Or => left != 0 || right != 0,
            Implies => left == 0 || right != 0,
        };
        Some(truth.into())
    }
}

/// The least and the greatest value of a C type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range(pub i128, pub i128);

impl Range {
    pub const INT: Self = Self(i32::MIN as i128, i32::MAX as i128);
    pub const BOOL: Self = Self(0, 1);

    pub fn contains(self, value: i128) -> bool {
        self.0 <= value && value <= self.1
    }

    pub fn test(self, value: &Expression) -> Expression {
        let above = value.clone().join(AtLeast, Expression::Constant(self.0));
        above.join(And, value.clone().join(AtMost, Expression::Constant(self.1)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expression {
    Constant(i128),
    Variable(usize),
    Not(Box<Self>),
    Binary(Operator, Box<[Self; 2]>),
    If(Box<[Self; 3]>),
    /// A conversion. As in WP, all that is known of a value that does not fit is its new type.
    Convert(Range, Box<Self>),
}

pub fn numeral(value: i128) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

impl Expression {
    pub fn join(self, operator: Operator, right: Self) -> Self {
        if let (Self::Constant(left), Self::Constant(right)) = (&self, &right)
            && let Some(value) = operator.apply(*left, *right)
        {
            return Self::Constant(value);
        }
        Self::Binary(operator, [self, right].into())
    }

    pub fn negated(self) -> Self {
        const OPPOSITES: [Operator; 6] = [AtLeast, Greater, AtMost, Less, Unequal, Equal];
        match self {
            Self::Not(inner) if inner.is_condition() => *inner,
            Self::Binary(operator, sides) if operator.compares() => {
                Self::Binary(OPPOSITES[operator as usize - Less as usize], sides)
            }
            Self::Constant(value) => Self::Constant((value == 0).into()),
            other if other.is_condition() => Self::Not(other.into()),
            other => other.join(Equal, Self::Constant(0)),
        }
    }

    pub fn converted(self, range: Range) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(
                value.saturating_sub(range.0).rem_euclid(range.1 - range.0 + 1) + range.0,
            ),
            other => Self::Convert(range, other.into()),
        }
    }

    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Not(_))
            || matches!(self, Self::Binary(operator, _) if *operator >= Less)
    }

    /// It multiplies and divides only by constants, so that Z3 always has an answer.
    pub fn is_linear(&self) -> bool {
        self.parts().into_iter().all(|part| match (part, part.operands()) {
            (_, [_, Self::Constant(_)]) => true,
            (Self::Binary(Multiply, _), [left, _]) => matches!(left, Self::Constant(_)),
            _ => !matches!(part, Self::Binary(Divide | Remainder, _)),
        })
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &[],
            Self::Not(inner) | Self::Convert(_, inner) => std::slice::from_ref(inner),
            Self::Binary(_, sides) => &sides[..],
            Self::If(parts) => &parts[..],
        }
    }

    /// It and all within it.
    pub fn parts(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.operands().iter().flat_map(Self::parts)).collect()
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.parts().into_iter().filter_map(|part| match part {
            Self::Variable(variable) => Some(*variable),
            _ => None,
        })
    }

    /// The same without conversions, as it is where nothing overflows.
    pub fn plain(&self) -> Self {
        match self {
            Self::Convert(_, inner) => inner.plain(),
            Self::Not(inner) => Self::Not(inner.plain().into()),
            Self::Binary(operator, sides) => {
                Self::Binary(*operator, sides.each_ref().map(Self::plain).into())
            }
            Self::If(parts) => Self::If(parts.each_ref().map(Self::plain).into()),
            other => other.clone(),
        }
    }

    /// There is no value after an overflow or a division by zero.
    pub fn value(&self, state: &[i128]) -> Option<i128> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Variable(variable) => Some(state[*variable]),
            Self::Not(inner) => Some((inner.value(state)? == 0).into()),
            Self::Binary(operator, sides) => {
                operator.apply(sides[0].value(state)?, sides[1].value(state)?)
            }
            Self::If(parts) => parts[if parts[0].value(state)? != 0 { 1 } else { 2 }].value(state),
            Self::Convert(range, inner) => {
                inner.value(state).filter(|&value| range.contains(value))
            }
        }
    }

    /// In SMT-LIB, as an integer, with these terms for its variables.
    pub fn integer(&self, state: &[String]) -> String {
        match self {
            Self::Constant(value) => numeral(*value),
            Self::Variable(variable) => state[*variable].clone(),
            Self::Binary(operator, sides) if *operator < Less => {
                let [left, right] = sides.each_ref().map(|side| side.integer(state));
                format!("({} {left} {right})", SPELLINGS[*operator as usize].2)
            }
            Self::If(parts) => {
                let (test, then) = (parts[0].formula(state), parts[1].integer(state));
                format!("(ite {test} {then} {})", parts[2].integer(state))
            }
            Self::Convert(Range(low, high), inner) => {
                let inner = inner.integer(state);
                format!("(let ((w {inner})) (convert {} {high} w (spill w)))", numeral(*low))
            }
            condition => format!("(ite {} 1 0)", condition.formula(state)),
        }
    }

    /// In SMT-LIB, as a formula.
    pub fn formula(&self, state: &[String]) -> String {
        match self {
            Self::Constant(value) => (*value != 0).to_string(),
            Self::Not(inner) => format!("(not {})", inner.formula(state)),
            Self::Binary(operator, sides) if *operator >= Less => {
                let write = if operator.compares() { Self::integer } else { Self::formula };
                let [left, right] = sides.each_ref().map(|side| write(side, state));
                format!("({} {left} {right})", SPELLINGS[*operator as usize].2)
            }
            number => format!("(not (= {} 0))", number.integer(state)),
        }
    }
}
