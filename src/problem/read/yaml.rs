//! Linear and quadratic programs in YAML, and the keys that they share with MPC problems.

use std::path::Path;

use num_traits::{One, Signed, Zero};

use super::values::{self, Size, fault};
use super::{mpc, pasted};
use crate::error::Result;
use crate::problem::convexity::Curvature;
use crate::problem::limits;
use crate::problem::model::{Constraint, Group, Model, Range, sparse, triangle};
use crate::problem::number::{Number, to_f64};
use crate::problem::plan::Method;
use crate::yaml::{Document, Field};

const COMMON: [&str; 6] = ["name", "epsilon", "method", "ensures", "omit", "mpc"];
const LP: [&str; 12] = [
    "sense",
    "variables",
    "P",
    "c",
    "constant",
    "A",
    "b",
    "A_eq",
    "b_eq",
    "lower",
    "upper",
    "runtime",
];
const INTEGER: [&str; 5] = ["integer", "integers", "integrality", "binary", "general"];
const SENSES: [(&str, bool); 6] = [
    ("minimize", false),
    ("maximize", true),
    ("minimise", false),
    ("maximise", true),
    ("min", false),
    ("max", true),
];

pub fn read(path: &Path, text: &str) -> Result<Model> {
    let document = Document::parse(path, &pasted::rewrite(path, text)?)?;
    let root = document.root();
    if let Some(field) = INTEGER.iter().find_map(|key| root.get(key)) {
        return Err(fault(&field, "integer variables are not supported; only continuous ones are"));
    }
    root.allow(&[&COMMON[..], &LP].concat())?;
    let mut model = match (root.get("mpc"), LP.iter().find_map(|key| root.get(key))) {
        (Some(_), Some(stray)) => {
            return Err(fault(
                &stray,
                "this key belongs to a plain LP, and cannot stand beside `mpc`",
            ));
        }
        (Some(field), None) => mpc::read(&field)?,
        (None, _) => linear_program(&root)?,
    };
    if let Some(field) = root.get("name") {
        model.name = field.text()?.trim().into();
    }
    if let Some(field) = root.get("epsilon") {
        let epsilon = Some(values::number(&field)?).filter(Signed::is_positive);
        model.epsilon = Some(to_f64(&epsilon.ok_or_else(|| fault(&field, "must be positive"))?));
    }
    if let Some(field) = root.get("method") {
        model.method = values::choice(&field, &[("long", Method::Long), ("short", Method::Short)])?;
    }
    if let Some(field) = root.get("ensures") {
        model.ensures = ensures(&field)?;
    }
    if let Some(field) = root.get("omit") {
        let name = |item: &Field| item.text().map(|text| text.trim().to_string());
        model.omit = values::list(&field)?.iter().map(name).collect::<Result<_>>()?;
    }
    Ok(model)
}

fn linear_program(root: &Field) -> Result<Model> {
    let c = root.require("c")?;
    let cost = values::entries(&c)?;
    values::within(&c, cost.len(), limits::VARIABLES, "variables")?;
    let cost = cost.iter().map(values::number).collect::<Result<Vec<_>>>()?;
    if cost.is_empty() {
        return Err(fault(&c, "there must be at least one variable"));
    }
    let mut reason = format!("c has {}", cost.len());
    if values::has_comma_between_digits(c.source()) && c.source().contains(", ") {
        reason += " (if c has a decimal comma, write a point)";
    }
    let size = Size(cost.len(), &reason);
    let mut model = Model { cost, ..Model::default() };
    model.variables = values::names(root.get("variables"), "x", size)?;
    if let Some(field) = root.get("sense") {
        model.maximize = values::choice(&field, &SENSES)?;
    }
    if let Some(field) = root.get("constant") {
        model.constant = values::number(&field)?;
    }
    let mut runtime = Vec::new();
    for item in root.get("runtime").map_or(Ok(Vec::new()), |field| values::list(&field))? {
        let key = values::choice(&item, &[("b", "b"), ("b_eq", "b_eq"), ("c", "c")])?;
        root.get(key).ok_or_else(|| fault(&item, format!("the problem has no `{key}`")))?;
        runtime.push(key);
    }
    for keys in [("A", "b"), ("A_eq", "b_eq")] {
        add_rows(&mut model, root, keys, size, runtime.contains(&keys.1))?;
    }
    if runtime.contains(&"c") {
        model.parameters.push(Group { name: "c", values: model.cost.clone() });
    }
    model.bounds = values::ranges(root, "lower", "upper", size)?;
    if let Some(field) = root.get("P") {
        let curvature = Curvature::needed_by(&model);
        model.quadratic = triangle(&values::cost_matrix(&field, size, curvature)?);
    }
    Ok(model)
}

fn add_rows(
    model: &mut Model,
    root: &Field,
    (left, right): (&str, &'static str),
    columns: Size,
    at_run_time: bool,
) -> Result<()> {
    let (matrix, sides) = match (root.get(left), root.get(right)) {
        (None, None) => return Ok(()),
        (Some(matrix), Some(sides)) => (matrix, sides),
        (Some(only), None) => return Err(fault(&only, format!("`{right}` is missing"))),
        (None, Some(only)) => return Err(fault(&only, format!("`{left}` is missing"))),
    };
    let rows = values::rows(&matrix, limits::ROWS, columns)?;
    let reason = format!("{left} has {}", values::counted(rows.len(), "row"));
    let size = Size(rows.len(), &reason);
    let range = if right == "b_eq" { Range::exactly } else { Range::at_most };
    let first = model.parameter_values().len();
    let ranges: Vec<Range> = if at_run_time {
        values::within(&sides, rows.len(), limits::VARIABLES, "run-time values")?;
        let values = values::vector(&sides, size)?;
        model.parameters.extend((!rows.is_empty()).then_some(Group { name: right, values }));
        vec![range(Number::zero()); rows.len()]
    } else if right == "b_eq" {
        values::vector(&sides, size)?.into_iter().map(range).collect()
    } else {
        let bounds = values::upper_bounds(&sides, size)?;
        bounds.into_iter().map(|upper| Range { lower: None, upper }).collect()
    };
    for (index, (row, range)) in rows.into_iter().zip(ranges).enumerate() {
        let drift = if at_run_time { vec![(first + index, -Number::one())] } else { Vec::new() };
        let name = format!("row {} of {left}", index + 1);
        model.constraints.push(Constraint { name, terms: sparse(row), drift, range });
    }
    Ok(())
}

/// A mapping from labels to formulas, or a list of formulas and such mappings.
fn ensures(field: &Field) -> Result<Vec<(String, String)>> {
    let mut clauses: Vec<(String, String)> = Vec::new();
    for item in if field.is_map() { vec![field.clone()] } else { values::list(field)? } {
        let labelled = item.is_map();
        for entry in if labelled { item.entries()? } else { vec![item] } {
            let label =
                if labelled { entry.key.into() } else { format!("user_{}", clauses.len() + 1) };
            let word = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            if !word || !label.starts_with(|first: char| !first.is_ascii_digit()) {
                return Err(
                    entry.error(format!("ensures: the label `{label}` must be a C identifier"))
                );
            }
            if clauses.iter().any(|(other, _)| *other == label) {
                return Err(entry.error(format!("ensures: the label `{label}` is there twice")));
            }
            let formula = entry.text()?.trim().trim_end_matches(';');
            if formula.is_empty() || formula.contains("*/") || formula.contains("/*") {
                return Err(
                    entry.error("ensures: expected one ACSL formula, without comment marks")
                );
            }
            clauses.push((label, formula.into()));
        }
    }
    Ok(clauses)
}
