//! The CPLEX LP format.

mod quadratic;
mod tokens;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::path::Path;

use num_traits::{One, Zero};

use super::builder::{Builder, Outcome, add, bound, not_continuous};
use crate::error::{Error, Result};
use crate::problem::model::{Constraint, Model, Range, Terms};
use crate::problem::number::{self, Bound, Number};
use tokens::{Kind, Section, Token, Tokens};

/// Where a sum stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Objective,
    Row,
}

struct Reader<'a> {
    built: Builder,
    tokens: Tokens<'a>,
    /// The next token, where any fault is reported.
    token: Token<'a>,
}

pub fn read(path: &Path, text: &str) -> Result<Model> {
    let mut tokens = Tokens::new(text);
    let mut reader = Reader { built: Builder::default(), token: tokens.next(), tokens };
    reader.file().map_err(|cause| Error::at(path, reader.token.line, cause))?;
    if let Some((line, constant)) = glpk_constant(text)
        && reader.built.model.constant.is_zero()
    {
        reader.built.model.constant =
            number::parse(constant).map_err(|cause| Error::at(path, line, cause))?;
        let cause =
            "the constant in GLPK's comment is added to the objective, where HiGHS drops it";
        reader.built.warn(line, cause.into());
    }
    reader.built.finish(path)
}

/// Narrows `range` to what stands in this relation to `limit`.
fn restrict(range: &mut Range, relation: Ordering, limit: Bound) -> Outcome {
    if relation != Ordering::Less {
        range.lower = limit.clone().lower()?;
    }
    if relation != Ordering::Greater {
        range.upper = limit.upper()?;
    }
    Ok(())
}

/// GLPK writes the objective's constant only as a comment: its line, and its text.
fn glpk_constant(text: &str) -> Option<(usize, &str)> {
    (1..).zip(text.lines()).find_map(|(number, line)| {
        Some((number, line.trim().strip_prefix("\\* constant term =")?.strip_suffix("*\\")?))
    })
}

impl Reader<'_> {
    fn advance(&mut self) {
        self.token = self.tokens.next();
    }

    fn expected<T>(&self, what: &str) -> Outcome<T> {
        Err(match (self.token.kind, self.token.text) {
            (Kind::EndOfFile, _) => "the file ends without `End`; it may be cut short".into(),
            (Kind::Other, "^") => {
                "a quadratic term goes in the objective, in brackets: `[ x ^ 2 ] / 2`".into()
            }
            (_, text) => {
                format!("expected {what}, found `{}`", text.chars().take(40).collect::<String>())
            }
        })
    }

    fn objective(&mut self, maximize: bool) -> Outcome {
        self.built.model.maximize = maximize;
        self.advance();
        self.label();
        let (terms, constant) = self.sum(Place::Objective)?;
        self.built.model.constant = constant;
        for (index, value) in terms {
            self.built.model.cost[index] = value;
        }
        Ok(())
    }

    fn file(&mut self) -> Outcome {
        match self.token.kind {
            Kind::Section(Section::Objective { maximize }) => self.objective(maximize)?,
            Kind::Section(Section::Constraints) => {}
            Kind::Label
                if ["min", "max"]
                    .iter()
                    .any(|word| self.token.text.to_lowercase().starts_with(word)) =>
            {
                return Err(
                    "this looks like lp_solve's LP format; save it as CPLEX LP or as MPS".into()
                );
            }
            _ => return self.expected("`Minimize` or `Maximize`, as a CPLEX LP file starts"),
        }
        let mut section = None;
        loop {
            match (self.token.kind, section) {
                (Kind::Section(Section::End), _) => return Ok(()),
                (Kind::Section(Section::Objective { .. }), _) => {
                    return Err("a second objective".into());
                }
                (Kind::Section(next), _) => {
                    section = Some((next, self.token.text));
                    self.advance();
                }
                (Kind::Other, Some(_)) if self.token.text == ";" => self.advance(),
                (Kind::EndOfFile, _) | (_, None) => {
                    return self.expected("`+`, `-` or `Subject To`");
                }
                (_, Some((Section::Constraints, _))) => self.constraint()?,
                (_, Some((Section::Bounds, _))) => self.bound()?,
                (_, Some((Section::Discrete(kind), _))) => {
                    return Err(not_continuous(self.token.text, kind));
                }
                (_, Some((_, name))) => {
                    return Err(format!("the section `{name}` is not supported"));
                }
            }
        }
    }

    fn label(&mut self) -> Option<String> {
        let label = (self.token.kind == Kind::Label).then(|| self.token.text.to_string())?;
        self.advance();
        Some(label)
    }

    /// Whether a run of signs is negative, if there is one.
    fn signs(&mut self) -> Option<bool> {
        let mut all = None;
        while let Kind::Sign { negative } = self.token.kind {
            all = Some(negative ^ all.unwrap_or(false));
            self.advance();
        }
        all
    }

    /// Terms and a constant, which may be none at all.
    fn sum(&mut self, place: Place) -> Outcome<(Terms, Number)> {
        let (mut terms, mut constant) = (BTreeMap::new(), Number::zero());
        let mut first = true;
        loop {
            let negative = self.signs();
            let is_bracket = self.token.text == "[";
            let starts = is_bracket || matches!(self.token.kind, Kind::Number | Kind::Name);
            if negative.is_none() && !(first && starts) {
                return Ok((terms.into_iter().collect(), constant));
            }
            if !starts {
                return self.expected("a number or a variable");
            }
            first = false;
            let value = self.coefficient()?;
            let value = if negative == Some(true) { -value } else { value };
            if self.token.text == "[" {
                if place == Place::Row {
                    return Err(
                        "a quadratic row is not supported; only the objective may be".into()
                    );
                }
                self.quadratic(value)?;
            } else if self.token.kind == Kind::Name {
                add(terms.entry(self.variable()?).or_default(), value)?;
            } else {
                add(&mut constant, value)?;
            }
        }
    }

    /// The number before a variable, which is 1 if it is left out.
    fn coefficient(&mut self) -> Outcome<Number> {
        if self.token.kind != Kind::Number {
            return Ok(Number::one());
        }
        let value = number::parse(self.token.text)?;
        self.advance();
        if self.token.text == "*" {
            self.advance();
            if self.token.kind != Kind::Name {
                return self.expected("a variable");
            }
        }
        Ok(value)
    }

    fn variable(&mut self) -> Outcome<usize> {
        let name = self.token.text;
        if self.token.kind != Kind::Name {
            return self.expected("a variable");
        }
        if ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(name)) {
            number::parse(name)?;
        }
        let index = self.built.variable(name)?;
        self.advance();
        Ok(index)
    }

    fn relation(&mut self) -> Outcome<Ordering> {
        let Kind::Relation(relation) = self.token.kind else {
            return self.expected("`+`, `-`, `<=`, `>=` or `=`");
        };
        self.advance();
        Ok(relation)
    }

    /// A signed number, or infinity.
    fn limit(&mut self) -> Outcome<Bound> {
        let sign = if self.signs() == Some(true) { "-" } else { "" };
        let limit = match (self.token.kind, bound(&format!("{sign}{}", self.token.text))) {
            (Kind::Number, limit) => limit?,
            (Kind::Name, Ok(limit)) => limit,
            _ => return self.expected("a number on this side"),
        };
        self.advance();
        Ok(limit)
    }

    /// Takes the `2 <=` of `2 <= x + y <= 4`, if that is what comes.
    fn limit_on_the_left(&mut self, range: &mut Range) -> Outcome<bool> {
        let before = (self.tokens.clone(), self.token);
        if let Ok(limit) = self.limit()
            && let Kind::Relation(relation) = self.token.kind
        {
            restrict(range, relation.reverse(), limit)?;
            self.advance();
            return Ok(true);
        }
        (self.tokens, self.token) = before;
        Ok(false)
    }

    /// Takes the `<= 4`, which may be missing if there was a limit on the left.
    fn limit_on_the_right(&mut self, range: &mut Range, optional: bool) -> Outcome {
        if optional && !matches!(self.token.kind, Kind::Relation(_)) {
            return Ok(());
        }
        let (relation, line) = (self.relation()?, self.token.line);
        let limit = self.limit()?;
        restrict(range, relation, limit).inspect_err(|_| self.token.line = line)?;
        // Without this, `x <= 2 y` would end at the 2, and the y would join the next row.
        if self.token.line == line && matches!(self.token.kind, Kind::Name | Kind::Sign { .. }) {
            return self.expected("a new line, as only a number may stand on the right");
        }
        Ok(())
    }

    fn constraint(&mut self) -> Outcome {
        let line = self.token.line;
        let name =
            self.label().map_or(format!("the row at line {line}"), |label| format!("row {label}"));
        let mut range = Range::default();
        let optional = self.limit_on_the_left(&mut range)?;
        let (terms, constant) = self.sum(Place::Row)?;
        self.limit_on_the_right(&mut range, optional)?;
        if !constant.is_zero() {
            let cause = "the constant beside the variables is moved across, where HiGHS drops it";
            self.built.warn(line, cause.into());
            range.lower.iter_mut().chain(&mut range.upper).for_each(|side| *side -= &constant);
        }
        self.built.add_row(Constraint { name, terms, drift: Terms::new(), range }).map(drop)
    }

    fn bound(&mut self) -> Outcome {
        // Which variable it is shows only after a limit on the left, so that is read twice.
        let before = (self.tokens.clone(), self.token);
        self.limit_on_the_left(&mut Range::default())?;
        let index = self.variable()?;
        (self.tokens, self.token) = before;

        let mut range = self.built.ranges[index].clone();
        let optional = self.limit_on_the_left(&mut range)?;
        self.advance();
        if !optional && self.token.text.eq_ignore_ascii_case("free") {
            range = Range::default();
            self.advance();
        } else {
            self.limit_on_the_right(&mut range, optional)?;
        }
        self.built.ranges[index] = range;
        Ok(())
    }
}
