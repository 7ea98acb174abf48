//! MPS and QPS files, free and fixed. Where dialects differ, this one is that of HiGHS.

mod bounds;
mod quadratic;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use num_traits::Zero;

use super::builder::{Builder, Outcome, bound, not_continuous};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::problem::model::{Constraint, Model};
use crate::problem::number::{self, Bound, Number};
use crate::text::closest;
use bounds::Sides;
use quadratic::{Entries, Layout};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Section {
    #[default]
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Quadratic(Layout),
    /// Some programs write one even when it is empty.
    NotLinear(&'static str),
    End,
}

const SECTIONS: [(&str, Section); 12] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("QUADOBJ", Section::Quadratic(Layout::Triangle)),
    ("QMATRIX", Section::Quadratic(Layout::Whole)),
    ("ENDATA", Section::End),
];
const NOT_LINEAR: [&str; 7] =
    ["QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS"];
/// Where each field of the fixed format starts and ends. A number may run over into the gap.
const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (22, 39), (39, 47), (47, 72)];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Row {
    Objective,
    /// An N row that is not the objective.
    Free,
    Constraint(usize),
}

#[derive(Default)]
struct Reader {
    built: Builder,
    section: Section,
    line: usize,
    objective: Option<String>,
    rows: HashMap<String, Row>,
    sides: Vec<Sides>,
    in_integer_block: bool,
    last_column: usize,
    /// The line where PuLP says that the problem is to be maximised, which is only a comment.
    maximize_comment: Option<usize>,
    /// The entries given so far, by section, row and column.
    given: HashSet<(Section, Row, usize)>,
    /// The variables whose lower (`false`) or upper (`true`) bound was given.
    bounded: HashSet<(usize, bool)>,
    quadratic: Entries,
    /// Whether the file starts with the comments that GLPK writes.
    is_from_glpk: bool,
}

/// Only the fixed format allows spaces in names, so it is tried second. If both fail, the fault is
/// that of the one that got further.
pub fn read(path: &Path, text: &str) -> Result<Model> {
    let built = Reader::default().read(text, free_fields).or_else(|free| {
        let further = |fixed: (usize, String)| if fixed.0 > free.0 { fixed } else { free };
        Reader::default().read(text, fixed_fields).map_err(further)
    });
    built.map_err(|(line, cause)| Error::at(path, line, cause))?.finish(path)
}

fn free_fields(line: &str) -> Option<Vec<String>> {
    Some(line.split_whitespace().take(8).map(String::from).collect())
}

/// `None` if anything stands between the fields.
fn fixed_fields(line: &str) -> Option<Vec<String>> {
    let line: Vec<char> = line.chars().take(72).collect();
    let aligned =
        [0, 3, 12, 13, 22, 38, 47].iter().all(|&at| line.get(at).is_none_or(|c| *c == ' '));
    let field = |&(from, to): &(usize, usize)| {
        line.iter().take(to).skip(from).collect::<String>().trim().to_string()
    };
    aligned.then(|| FIELDS.iter().map(field).filter(|text| !text.is_empty()).collect())
}

impl Reader {
    fn read(
        mut self,
        text: &str,
        split: fn(&str) -> Option<Vec<String>>,
    ) -> std::result::Result<Builder, (usize, String)> {
        for (index, line) in text.lines().enumerate() {
            self.line = index + 1;
            if line.trim().eq_ignore_ascii_case("*SENSE:Maximize") {
                self.maximize_comment = Some(self.line);
            }
            let words = line.split_whitespace();
            self.is_from_glpk |= self.section == Section::Name && words.eq(["*", "Class:", "LP"]);
            let preamble = self.section == Section::Name && line.starts_with('#');
            if line.trim().is_empty() || line.starts_with('*') || preamble {
                continue;
            }
            self.take(line, split).map_err(|cause| (index + 1, cause))?;
            if self.section == Section::End {
                return self.finish();
            }
        }
        Err((self.line, "the file ends without ENDATA; it may be cut short".into()))
    }

    fn take(&mut self, line: &str, split: fn(&str) -> Option<Vec<String>>) -> Outcome {
        if self.header(line)? {
            return Ok(());
        }
        let fields = split(line).ok_or("the fields are not in the columns of fixed MPS")?;
        let mut fields: Vec<&str> = fields.iter().map(String::as_str).collect();
        // A dollar sign starts a comment where a name could stand, unless it is one.
        let known = |name: &str| self.rows.contains_key(name) || self.built.find(name).is_some();
        let comment =
            (2..fields.len()).find(|&at| fields[at].starts_with('$') && !known(fields[at]));
        fields.truncate(comment.unwrap_or(fields.len()));
        match self.section {
            _ if fields.first().is_none_or(|first| *first == "*") => Ok(()),
            Section::Sense => self.sense(line.trim()),
            Section::ObjectiveName => {
                self.objective = Some(line.trim().into());
                Ok(())
            }
            Section::Rows => self.row(&fields),
            Section::Columns => self.column(&fields),
            Section::Rhs | Section::Ranges => self.right_side(&fields),
            Section::Bounds => self.bound(&fields),
            Section::Quadratic(layout) => self.quadratic(&fields, layout),
            Section::NotLinear(name) => {
                Err(format!("the section {name} is not supported; the rows must be linear"))
            }
            Section::Name | Section::End => Err("expected a section of MPS, such as ROWS".into()),
        }
    }

    /// Whether the line starts a section.
    fn header(&mut self, line: &str) -> Outcome<bool> {
        let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let (word, rest) = (word.to_uppercase(), rest.trim());
        let at_margin = !line.starts_with(char::is_whitespace);
        if word == "QSECTION" && at_margin && self.objective.as_deref() == Some(rest) {
            self.section = Section::Quadratic(Layout::Triangle);
            return Ok(true);
        }
        if let Some(name) = NOT_LINEAR.iter().find(|name| **name == word)
            && at_margin
            && rest.split_whitespace().count() < 2
        {
            self.section = Section::NotLinear(name);
            return Ok(true);
        }
        let Some(&(_, section)) = SECTIONS.iter().find(|(name, _)| *name == word) else {
            if at_margin
                && rest.is_empty()
                && !matches!(self.section, Section::Sense | Section::ObjectiveName)
            {
                let meant = closest(&word, SECTIONS.map(|(name, _)| name));
                let hint = meant.map_or(String::new(), |meant| format!("; did you mean {meant}?"));
                return Err(format!("unknown section `{word}`{hint}"));
            }
            return Ok(false);
        };
        // Data may be named like a section: a right side is nearly always called RHS.
        let before_rows = self.rows.is_empty() && self.section != Section::Rows;
        match section {
            _ if rest.is_empty() => {}
            Section::Name if before_rows => {}
            Section::Sense if before_rows || at_margin => self.sense(rest)?,
            Section::ObjectiveName if before_rows => self.objective = Some(rest.into()),
            _ => return Ok(false),
        }
        self.section = section;
        Ok(true)
    }

    fn sense(&mut self, word: &str) -> Outcome {
        self.built.model.maximize = match word.to_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(format!("OBJSENSE is MAX or MIN, not `{word}`")),
        };
        Ok(())
    }

    fn row(&mut self, fields: &[&str]) -> Outcome {
        let &[kind, name] = fields else { return Err("expected a row's type and name".into()) };
        limits::check(self.rows.len(), 2 * limits::ROWS, "rows, free ones included")?;
        let row = match kind.to_uppercase().parse() {
            Ok('N') if self.objective.get_or_insert_with(|| name.into()) == name => Row::Objective,
            Ok('N') => {
                if self.rows.len() == self.sides.len() {
                    let cause = format!(
                        "OBJNAME is followed, where HiGHS would take `{name}` as the objective"
                    );
                    self.built.warn(self.line, cause);
                }
                Row::Free
            }
            Ok(kind @ ('L' | 'G' | 'E')) => {
                let rhs = Bound::Finite(Number::zero());
                self.sides.push(Sides { kind, rhs, range: None, line: self.line });
                let name = format!("row {name}");
                Row::Constraint(self.built.add_row(Constraint { name, ..Constraint::default() })?)
            }
            _ => return Err(format!("a row's type is N, L, G or E, not `{kind}`")),
        };
        match self.rows.insert(name.into(), row) {
            Some(_) => Err(format!("the row `{name}` is there twice")),
            None => Ok(()),
        }
    }

    /// The row of this name, or `None` if this entry was given before and so does not count.
    fn entry(&mut self, name: &str, column: usize) -> Outcome<Option<Row>> {
        let row = *self.rows.get(name).ok_or_else(|| format!("no row `{name}` under ROWS"))?;
        if row == Row::Free || self.given.insert((self.section, row, column)) {
            return Ok(Some(row));
        }
        self.built.warn(self.line, format!("a second value for the row `{name}` is ignored"));
        Ok(None)
    }

    fn column(&mut self, fields: &[&str]) -> Outcome {
        let is =
            |field: &str, word: &str| field.trim_matches(['\'', '"']).eq_ignore_ascii_case(word);
        if let [.., marker, kind] = fields
            && is(marker, "MARKER")
            && !self.rows.contains_key(*marker)
        {
            self.in_integer_block = is(kind, "INTORG");
            let known = self.in_integer_block || is(kind, "INTEND");
            return known
                .then_some(())
                .ok_or_else(|| format!("the marker {kind} is not supported"));
        }
        let (&[name, _, _] | &[name, _, _, _, _]) = fields else {
            return Err(
                "expected a column's name, then one or two pairs of a row and a value".into()
            );
        };
        if self.in_integer_block {
            return Err(not_continuous(name, "an integer"));
        }
        let column = self.built.variable(name)?;
        if column != std::mem::replace(&mut self.last_column, column)
            && column + 1 < self.built.ranges.len()
        {
            let cause = "its entries are joined, where HiGHS would make a second variable";
            self.built.warn(self.line, format!("the column `{name}` comes up again: {cause}"));
        }
        for pair in fields[1..].chunks_exact(2) {
            let (row, value) = (self.entry(pair[0], column)?, number::parse(pair[1])?);
            match row {
                Some(Row::Objective) => self.built.model.cost[column] = value,
                Some(Row::Constraint(row)) => {
                    self.built.model.constraints[row].terms.push((column, value))
                }
                Some(Row::Free) | None => {}
            }
        }
        Ok(())
    }

    /// The column that has `what` in a later section. It is added if it is new.
    fn named_column(&mut self, name: &str, what: &str) -> Outcome<usize> {
        if self.built.find(name).is_none() {
            self.built.warn(self.line, format!("`{name}` has {what} but is not under COLUMNS"));
        }
        self.built.variable(name)
    }

    /// A line of RHS or RANGES. The name of the set may be blank, and is not used.
    fn right_side(&mut self, fields: &[&str]) -> Outcome {
        if !(2..=5).contains(&fields.len()) {
            return Err("expected a name, then one or two pairs of a row and a value".into());
        }
        for pair in fields[fields.len() % 2..].chunks_exact(2) {
            let (row, value) = (self.entry(pair[0], 0)?, bound(pair[1])?);
            match (row, self.section) {
                (Some(Row::Objective), Section::Rhs) => self.constant(number::parse(pair[1])?),
                (Some(Row::Constraint(row)), Section::Rhs) => {
                    (self.sides[row].rhs, self.sides[row].line) = (value, self.line);
                }
                (Some(Row::Constraint(row)), _) => self.sides[row].range = Some(value),
                _ => {}
            }
        }
        Ok(())
    }

    /// The right side of the objective is its constant, negated by every program but GLPK.
    fn constant(&mut self, side: Number) {
        if self.is_from_glpk && !side.is_zero() {
            let cause =
                "GLPK wrote this file, so the constant keeps its sign, where HiGHS negates it";
            self.built.warn(self.line, cause.into());
        }
        self.built.model.constant = if self.is_from_glpk { side } else { -side };
    }

    fn finish(mut self) -> std::result::Result<Builder, (usize, String)> {
        if let Some(name) =
            self.objective.filter(|name| self.rows.get(name) != Some(&Row::Objective))
        {
            return Err((self.line, format!("OBJNAME names `{name}`, which is not an N row")));
        }
        if let Some(line) = self.maximize_comment.filter(|_| !self.built.model.maximize) {
            let cause = "this is only a comment, so the objective is minimised; add `OBJSENSE MAX`";
            self.built.warn(line, cause.into());
        }
        for (sides, row) in self.sides.into_iter().zip(&mut self.built.model.constraints) {
            let line = sides.line;
            row.range = sides.into_range().map_err(|cause| (line, cause))?;
            row.terms.sort_by_key(|(column, _)| *column);
        }
        self.quadratic.add_to(&mut self.built)?;
        Ok(self.built)
    }
}
