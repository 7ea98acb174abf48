//! The limits of variables and of rows: BOUNDS, and what RHS and RANGES come to.

use num_traits::{Signed, Zero};

use super::Reader;
use crate::problem::model::Range;
use crate::problem::number::{Bound, Number};
use crate::problem::read::builder::{Outcome, bound, not_continuous};

/// A constraint's sides, which are known only at the end of the file.
pub struct Sides {
    pub kind: char,
    pub rhs: Bound,
    pub range: Option<Bound>,
    pub line: usize,
}

impl Sides {
    pub fn into_range(self) -> Outcome<Range> {
        let (downwards, width) = match &self.range {
            None => (true, (self.kind == 'E').then(Number::zero)),
            Some(Bound::Finite(width)) => (width.is_negative(), Some(width.abs())),
            Some(infinite) => (*infinite == Bound::MinusInfinity, None),
        };
        if self.kind == 'E' {
            self.rhs.clone().lower().and(self.rhs.clone().upper())?;
        }
        if self.kind == 'L' || (self.kind == 'E' && downwards) {
            let upper = self.rhs.upper()?;
            Ok(Range {
                lower: upper.as_ref().zip(width).map(|(upper, width)| upper - width),
                upper,
            })
        } else {
            let lower = self.rhs.lower()?;
            Ok(Range {
                upper: lower.as_ref().zip(width).map(|(lower, width)| lower + width),
                lower,
            })
        }
    }
}

impl Reader {
    pub(super) fn bound(&mut self, fields: &[&str]) -> Outcome {
        let kind = fields.first().map_or(String::new(), |kind| kind.to_uppercase());
        let valued = !matches!(kind.as_str(), "FR" | "MI" | "PL" | "BV");
        let is_column = |name| self.built.find(name).is_some();
        let (name, value) = match *fields {
            [_, _, name, value] => (name, value),
            [_, _, name] if is_column(name) && bound(name).is_err() => (name, ""),
            [_, name, value] if valued || (is_column(name) && !is_column(value)) => (name, value),
            [_, _, name] | [_, name] => (name, ""),
            _ => return Err("expected a bound's type, a name, a column and a value".into()),
        };
        let value =
            || if value.is_empty() { Err("the bound has no value".into()) } else { bound(value) };
        let (lower, upper) = match kind.as_str() {
            "LO" => (Some(value()?.lower()?), None),
            "UP" => (None, Some(value()?.upper()?)),
            "FX" => (Some(value()?.lower()?), Some(value()?.upper()?)),
            "MI" => (Some(None), None),
            "PL" => (None, Some(None)),
            "FR" => (Some(None), Some(None)),
            "BV" => return Err(not_continuous(name, "binary, a kind of integer")),
            "LI" | "UI" | "SI" => return Err(not_continuous(name, "an integer")),
            "SC" => return Err(not_continuous(name, "semi-continuous")),
            _ => return Err(format!("a bound's type is LO, UP, FX, FR, MI or PL, not `{kind}`")),
        };
        let column = self.named_column(name, "a bound")?;
        let sides =
            [lower.as_ref().map(|_| (column, false)), upper.as_ref().map(|_| (column, true))];
        if sides.iter().flatten().any(|side| self.bounded.contains(side)) {
            self.built
                .warn(self.line, format!("a second bound on the same side of `{name}` is ignored"));
            return Ok(());
        }
        self.bounded.extend(sides.into_iter().flatten());
        let range = &mut self.built.ranges[column];
        *range = Range {
            lower: lower.unwrap_or(range.lower.take()),
            upper: upper.unwrap_or(range.upper.take()),
        };
        Ok(())
    }
}
