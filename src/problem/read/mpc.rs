//! The keys under `mpc:`.

use nalgebra::DMatrix;
use num_traits::{One, Signed, Zero};

use super::values::{self, Size, counted, fault};
use crate::error::Result;
use crate::problem::convexity::Curvature;
use crate::problem::model::{Model, Range};
use crate::problem::mpc::{Mpc, Polytope, Signal, floats};
use crate::problem::number::{Number, to_f64};
use crate::problem::{control, limits};
use crate::yaml::Field;

const KEYS: [&str; 25] = [
    "A",
    "B",
    "E",
    "dt",
    "horizon",
    "x0",
    "target",
    "Q",
    "R",
    "Q_final",
    "reference",
    "disturbance",
    "u_min",
    "u_max",
    "du_min",
    "du_max",
    "u_prev",
    "x_min",
    "x_max",
    "soft",
    "constraints",
    "weights",
    "runtime",
    "states",
    "inputs",
];
const RUNTIME: [&str; 4] = ["x0", "u_prev", "reference", "disturbance"];
/// The most coefficients in the rows and the cost, over the whole horizon.
const COEFFICIENTS: usize = 2_000_000;
/// The most rows of a reference or a disturbance, which `simulate` follows beyond the horizon.
const SIGNAL_ROWS: usize = 100_000;

/// The sizes that other keys must fit.
#[derive(Clone, Copy)]
struct Sizes<'a> {
    states: Size<'a>,
    inputs: Size<'a>,
}

pub fn read(keys: &Field) -> Result<Model> {
    keys.allow(&KEYS)?;
    let a = keys.require("A")?;
    let count = values::list(&a)?.len();
    values::within(&a, count, limits::STATES, "states")?;
    if count == 0 {
        return Err(fault(&a, "there must be at least one state"));
    }
    let reason = format!("A has {}, one for each state", counted(count, "row"));
    let states = Size(count, &reason);
    let a = values::matrix(&a, states, states)?;
    let b = effects(&keys.require("B")?, states, "input")?;
    let reason = format!("row 1 of B has {}, one for each input", b.ncols());
    let sizes = Sizes { states, inputs: Size(b.ncols(), &reason) };

    let mut model = Model::default();
    let mut mpc = stages(keys, a, b, sizes, &mut model)?;
    if let Some(field) = keys.get("dt") {
        discretise(&mut mpc, &field)?;
    }
    if let Some(field) = keys.get("Q_final") {
        mpc.q_final = final_cost(&mpc, &field, states)?;
    }
    let matrices = [&mpc.a, &mpc.b, &mpc.e, &mpc.q, &mpc.r, &mpc.polytope.f, &mpc.polytope.g];
    let used = matrices.into_iter().flatten().filter(|entry| !entry.is_zero()).count();
    let each_step = used + mpc.states.len() + mpc.inputs.len() + mpc.polytope.h.len();
    let what = "coefficients over the whole horizon";
    values::within(&keys.require("horizon")?, each_step * mpc.horizon, COEFFICIENTS, what)?;
    Ok(mpc.expand(model))
}

/// The problem but for `dt` and `Q_final`. Its run-time parameters are added to the model.
fn stages(
    keys: &Field,
    a: DMatrix<Number>,
    b: DMatrix<Number>,
    sizes: Sizes,
    model: &mut Model,
) -> Result<Mpc> {
    let Sizes { states, inputs } = sizes;
    let horizon = horizon(&keys.require("horizon")?)?;
    if let Some(field) = keys.get("reference").filter(|_| !is_quadratic(keys)) {
        return Err(fault(
            &field,
            "no cost follows it; give `Q`, or use `target` for the last state",
        ));
    }
    let q = cost(keys.get("Q"), states)?;
    let state_limits = values::ranges(keys, "x_min", "x_max", states)?;
    let rate_limits = values::ranges(keys, "du_min", "du_max", inputs)?;
    let runtime = runtime(keys, &rate_limits)?;

    let x0 = model.add_parameters("x0", values::vector(&keys.require("x0")?, states)?);
    let u_prev = match keys.get("u_prev") {
        Some(field) if rate_limits.iter().all(Range::is_free) => {
            return Err(fault(&field, "only `du_min` and `du_max` use it, and there are none"));
        }
        Some(field) => model.add_parameters("u_prev", repeated_numbers(&field, inputs)?),
        None if rate_limits.iter().all(Range::is_free) => Vec::new(),
        None => model.add_parameters("u_prev", vec![Number::zero(); inputs.0]),
    };
    let mut reference = signal(keys.get("reference"), states, horizon)?;
    if reference.rows.len() == horizon && horizon > 1 {
        // These are for the steps from 1 on, since no input changes the cost of x0.
        reference.rows.insert(0, reference.rows[0].clone());
    }
    let (e, disturbance) = disturbance(keys, states, horizon, &runtime)?;
    let mut mpc = Mpc {
        states: values::names(keys.get("states"), "x", states)?,
        inputs: values::names(keys.get("inputs"), "u", inputs)?,
        r: cost(keys.get("R"), inputs)?,
        q_final: q.clone(),
        weights: match keys.get("weights") {
            Some(field) => {
                Some(values::repeated(&field, inputs)?.iter().map(weight).collect::<Result<_>>()?)
            }
            None => (!is_quadratic(keys)).then(|| vec![Number::one(); inputs.0]),
        },
        target: match keys.get("target") {
            Some(field) => values::optional(&field, states, values::number)?,
            None => vec![(!is_quadratic(keys)).then(Number::zero); states.0],
        },
        input_limits: values::ranges(keys, "u_min", "u_max", inputs)?,
        soft: soft(keys.get("soft"), states, &state_limits)?,
        polytope: polytope(keys.get("constraints"), sizes)?,
        horizon,
        a,
        b,
        e,
        q,
        rate_limits,
        state_limits,
        x0,
        u_prev,
        reference,
        disturbance,
    };
    for (name, steps) in mpc.signal_steps() {
        if let Some(signal) = mpc.signal_mut(name).filter(|_| runtime.contains(&name)) {
            model.add_signal(name, signal, steps);
        }
    }
    Ok(mpc)
}

/// With a quadratic cost, the target and the cost of `|u|` are there only if they are asked for.
fn is_quadratic(keys: &Field) -> bool {
    ["Q", "R", "Q_final"].iter().any(|key| keys.get(key).is_some())
}

/// A matrix with a row for each state, whose first row gives the number of columns.
fn effects(field: &Field, states: Size, what: &str) -> Result<DMatrix<Number>> {
    if field.is_text() {
        return Ok(DMatrix::from_element(states.0, 1, values::number(field)?));
    }
    let rows = field.items()?;
    let count = match rows.first() {
        Some(first) if first.is_list() => first.items()?.len(),
        _ if states.0 == 1 => rows.len(),
        _ => 1,
    };
    if count == 0 {
        return Err(fault(field, format!("there must be at least one {what}")));
    }
    values::within(field, count, limits::VARIABLES, &format!("{what}s"))?;
    let reason = format!("row 1 of {} has {count}, one for each {what}", field.key);
    values::matrix(field, states, Size(count, &reason))
}

fn horizon(field: &Field) -> Result<usize> {
    let value = values::number(field)?.reduced();
    if !value.is_integer() || !value.is_positive() {
        return Err(fault(field, "must be a whole number of steps, at least 1"));
    }
    let steps = to_f64(&value) as usize;
    values::within(field, steps, limits::HORIZON, "steps").map(|()| steps)
}

fn repeated_numbers(field: &Field, size: Size) -> Result<Vec<Number>> {
    values::repeated(field, size)?.iter().map(values::number).collect()
}

fn weight(field: &Field) -> Result<Number> {
    let weight = Some(values::number(field)?).filter(|weight| !weight.is_negative());
    weight.ok_or_else(|| fault(field, "a weight must not be negative"))
}

fn positive(field: &Field) -> Result<Number> {
    let value = Some(values::number(field)?).filter(Signed::is_positive);
    value.ok_or_else(|| fault(field, "must be positive"))
}

fn cost(field: Option<Field>, size: Size) -> Result<DMatrix<Number>> {
    let Some(field) = field else { return Ok(DMatrix::zeros(size.0, size.0)) };
    values::cost_matrix(&field, size, Curvature::Convex)
}

fn final_cost(mpc: &Mpc, field: &Field, states: Size) -> Result<DMatrix<Number>> {
    if !field.is_text() || !field.text()?.trim().starts_with(char::is_alphabetic) {
        return values::cost_matrix(field, states, Curvature::Convex);
    }
    values::choice(field, &[("lqr", ())])?;
    let [a, b, q, r] = [&mpc.a, &mpc.b, &mpc.q, &mpc.r].map(floats);
    let cause = "the plant cannot be stabilised, so there is no `lqr` cost: A has a mode that \
        does not decay and that B does not move";
    Ok(exact(&control::riccati(&a, &b, &q, &r).ok_or_else(|| fault(field, cause))?))
}

/// Finite doubles as numbers.
fn exact(matrix: &DMatrix<f64>) -> DMatrix<Number> {
    matrix.map(|entry| Number::from_float(entry).unwrap_or_default())
}

fn discretise(mpc: &mut Mpc, field: &Field) -> Result<()> {
    let (dt, a) = (to_f64(&positive(field)?), floats(&mpc.a));
    for effects in [&mut mpc.b, &mut mpc.e] {
        let held = control::zero_order_hold(&a, &floats(effects), dt);
        let cause = "over one step, A grows beyond what doubles hold; is it in continuous time?";
        let (a, held) = held.ok_or_else(|| fault(field, cause))?;
        (mpc.a, *effects) = (exact(&a), exact(&held));
    }
    Ok(())
}

/// The keys that are listed under `runtime`.
fn runtime(keys: &Field, rate_limits: &[Range]) -> Result<Vec<&'static str>> {
    let mut names = Vec::new();
    for item in keys.get("runtime").map_or(Ok(Vec::new()), |field| values::list(&field))? {
        let name = values::choice(&item, &RUNTIME.map(|name| (name, name)))?;
        if name == "u_prev" && rate_limits.iter().all(Range::is_free) {
            return Err(fault(&item, "only `du_min` and `du_max` use u_prev, and there are none"));
        }
        if name == "reference" && !is_quadratic(keys) {
            return Err(fault(&item, "no cost follows the reference; give `Q`"));
        }
        names.push(name);
    }
    Ok(names)
}

/// One vector for all steps, or a row for each. It is zero if the key is absent.
fn signal(field: Option<Field>, size: Size, horizon: usize) -> Result<Signal> {
    let rows = match field {
        None => vec![vec![Number::zero(); size.0]],
        Some(field) if field.is_text() => vec![repeated_numbers(&field, size)?],
        Some(field) if size.0 > 1 && values::entries(&field)?.iter().all(|it| !it.is_list()) => {
            vec![values::vector(&field, size)?]
        }
        Some(field) => {
            let rows = values::rows(&field, SIGNAL_ROWS, size)?;
            if rows.len() != 1 && rows.len() < horizon {
                let (key, count) = (field.key, counted(rows.len(), "row"));
                return Err(field.error(format!(
                    "{key} has {count}, but the horizon is {horizon}; give one row for all steps, \
                     or one for each"
                )));
            }
            rows
        }
    };
    Ok(Signal { rows, parameter: None })
}

/// `E` and the disturbance. Without `E`, a disturbance has an entry for each state.
fn disturbance(
    keys: &Field,
    states: Size,
    horizon: usize,
    runtime: &[&str],
) -> Result<(DMatrix<Number>, Signal)> {
    let is_given = keys.get("disturbance").is_some() || runtime.contains(&"disturbance");
    let Some(field) = keys.get("E") else {
        let size = Size(if is_given { states.0 } else { 0 }, states.1);
        let signal = signal(keys.get("disturbance"), size, horizon)?;
        return Ok((DMatrix::identity(states.0, size.0), signal));
    };
    if !is_given {
        return Err(fault(&field, "`disturbance` is missing"));
    }
    let e = effects(&field, states, "disturbance")?;
    let reason = format!("row 1 of E has {}, one for each disturbance", e.ncols());
    let signal = signal(keys.get("disturbance"), Size(e.ncols(), &reason), horizon)?;
    Ok((e, signal))
}

fn soft(field: Option<Field>, states: Size, limits: &[Range]) -> Result<Vec<Option<Number>>> {
    let Some(field) = field else { return Ok(vec![None; states.0]) };
    if limits.iter().all(Range::is_free) {
        return Err(fault(&field, "only `x_min` and `x_max` can be soft, and there are none"));
    }
    let costs = values::optional(&field, states, weight)?.into_iter().zip(limits);
    Ok(costs.map(|(cost, limits)| cost.filter(|_| !limits.is_free())).collect())
}

fn polytope(field: Option<Field>, Sizes { states, inputs }: Sizes) -> Result<Polytope> {
    let Some(field) = field else {
        let (f, g) = (DMatrix::zeros(0, states.0), DMatrix::zeros(0, inputs.0));
        return Ok(Polytope { f, g, h: Vec::new() });
    };
    field.allow(&["F", "G", "h"])?;
    if field.get("F").is_none() && field.get("G").is_none() {
        return Err(fault(&field, "give `F` for the states, `G` for the inputs, or both"));
    }
    let sides = field.require("h")?;
    let h = values::entries(&sides)?.iter().map(values::number).collect::<Result<Vec<_>>>()?;
    values::within(&sides, h.len(), limits::ROWS, "rows")?;
    let reason = format!("h has {}", h.len());
    let [f, g] = [("F", states), ("G", inputs)].map(|(key, columns)| match field.get(key) {
        Some(field) => values::matrix(&field, Size(h.len(), &reason), columns),
        None => Ok(DMatrix::zeros(h.len(), columns.0)),
    });
    Ok(Polytope { f: f?, g: g?, h })
}
