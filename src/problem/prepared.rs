//! Any problem, ready for the generator: its design, and what exact arithmetic adds if it is small.

use std::path::Path;

use super::design::Design;
use super::model::Model;
use super::plan::{Method, Plan};
use super::settle::{Refusal, Settled};
use super::{limits, prepare};
use crate::error::{Error, Result};

/// The paper's method is dense. Unless the file asks for it, it is left out of a program with
/// more variables times inequalities than this,
const DENSE_ENTRIES: usize = 20_000;
/// and out of a control problem with more states times inputs times steps.
const DENSE_RESPONSES: usize = 300;

/// What a solver is generated from.
pub trait Blueprint {
    fn design(&self) -> &Design;

    /// The reduced problem, if the solver has the paper's method.
    fn plan(&self) -> Option<&Plan> {
        None
    }
}

impl Blueprint for Design {
    fn design(&self) -> &Design {
        self
    }
}

impl Blueprint for Problem {
    fn design(&self) -> &Design {
        &self.design
    }

    fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }
}

/// A linear program without states, and its exact optimum.
pub struct Exact {
    pub model: Model,
    pub settled: Settled,
}

impl Exact {
    /// `None` if the problem is quadratic, or past the limits of exact arithmetic.
    pub fn new(model: &Model) -> std::result::Result<Option<Self>, Refusal> {
        let fits = |model: &Model| model.variables.len() <= limits::DENSE_VARIABLES;
        let Some(model) = model.condensed().ok().filter(fits) else { return Ok(None) };
        Ok(Some(Self { settled: Settled::new(&model)?, model }))
    }

    /// Like [`Self::new`], but not for a control problem that would take long to condense.
    pub fn if_quick(model: &Model) -> std::result::Result<Option<Self>, Refusal> {
        let is_quick = model.mpc.is_none() || is_small(model) || asks_for_plan(model);
        let exact = if is_quick { Self::new(model)? } else { None };
        match crossed_limits(model).filter(|_| exact.is_none()) {
            Some(name) => {
                let cause = format!("the lower limit of {name} is above its upper limit");
                Err(Refusal { status: "infeasible", cause })
            }
            None => Ok(exact),
        }
    }
}

/// No ray shows this conflict, since both limits are on one level.
fn crossed_limits(model: &Model) -> Option<&String> {
    let rows = model.constraints.iter().map(|row| (&row.range, &row.name));
    let mut ranges = model.bounds.iter().zip(&model.variables).chain(rows);
    let crossed = ranges.find(|(range, _)| range.upper.is_some() && range.lower > range.upper);
    crossed.map(|(_, name)| name)
}

pub struct Problem {
    /// As it was read.
    pub model: Model,
    pub design: Design,
    pub exact: Option<Exact>,
    pub plan: Option<Plan>,
    /// What the preparation did that the user may want to know.
    pub notes: Vec<String>,
}

impl Problem {
    /// Refuses a problem that exact arithmetic shows to have no optimum.
    pub fn new(path: &Path, model: Model) -> Result<Self> {
        let exact = Exact::if_quick(&model).map_err(|refusal| Error::file(path, refusal))?;
        Self::with(path, model, exact)
    }

    pub fn with(path: &Path, model: Model, exact: Option<Exact>) -> Result<Self> {
        let refuse = |cause: String| Error::file(path, cause);
        let mut design = Design::new(&model).map_err(refuse)?;
        let (mut plan, mut notes) = (None, Vec::new());
        if let Some(Exact { model: condensed, settled }) = &exact {
            let is_due = is_small(&model) || asks_for_plan(&model) || !model.ensures.is_empty();
            match is_due.then(|| prepare::plan(condensed, settled)) {
                Some(Ok(found)) => (plan, notes) = (Some(found.0), found.1),
                Some(Err(cause)) if asks_for_plan(&model) => return Err(refuse(cause)),
                _ => {}
            }
            design = design.with_epsilon(match &plan {
                Some(plan) => plan.epsilon,
                None => prepare::epsilon(condensed, &[&settled.vertex], &mut notes),
            });
        } else if asks_for_plan(&model) {
            let too_many = format!("more than {} variables", limits::DENSE_VARIABLES);
            let cause = model.condensed().err().unwrap_or(too_many);
            return Err(refuse(format!("the short steps cannot take this problem: {cause}")));
        }
        Ok(Self { model, design, exact, plan, notes })
    }
}

fn asks_for_plan(model: &Model) -> bool {
    model.method == Method::Short || (!model.omit.is_empty() && model.quadratic.is_empty())
}

fn is_small(model: &Model) -> bool {
    if let Some(mpc) = &model.mpc {
        return mpc.states.len() * mpc.inputs.len() * mpc.horizon <= DENSE_RESPONSES;
    }
    let bounded = model.bounds.iter().filter(|range| !range.is_free()).count();
    model.variables.len() * (model.constraints.len() + bounded) <= DENSE_ENTRIES
}
