//! The generated solver beside ECOS, GLPK and HiGHS, in CPU time for one solve.
//!
//! Each solver gets the same instances, and its answer counts only if it is within epsilon of the
//! exact optimum. Set-up is left out for all four. A time is the mean over the instances of the
//! least of several solves.

use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::{Value, json};

use super::Figure;
use super::random::Dense;
use crate::error::{Error, Result};
use crate::problem::number::{Number, to_f64};
use crate::problem::{self, Model, Problem, Settled};
use crate::run::{Program, Status};

const PEERS: &str = include_str!("solvers.py");
const REMEDY: &str = "run `pip install ecos highspy swiglpk`, or name another Python in PYTHON";
const REPEATS: usize = 100;
/// For a solver that takes data at run time. None of them is the one that it was generated for.
const INSTANCES: usize = 4;
/// Up to this size the generated solver is to be no slower than ECOS.
const TARGET_SIZE: (usize, usize) = (20, 80);
const SAMPLES: [(&str, &str); 3] = [
    ("double integrator", include_str!("../../sample-problems/double-integrator.yaml")),
    ("rendezvous", include_str!("../../sample-problems/rendezvous.yaml")),
    ("landing", include_str!("../../sample-problems/landing.yaml")),
];

struct Case {
    name: String,
    problem: Problem,
    instances: Vec<Model>,
}

#[derive(Deserialize)]
struct Timed {
    solver: String,
    seconds: f64,
    x: Vec<f64>,
}

pub fn run() -> Result<Vec<Figure>> {
    Ok(cases()?.iter().map(measure).collect::<Result<Vec<_>>>()?.concat())
}

fn cases() -> Result<Vec<Case>> {
    let random = &mut fastrand::Rng::with_seed(1);
    let load = |text: &str| problem::from_text(Path::new("bench.yaml"), text);
    let mut cases = Vec::new();
    for (name, text) in SAMPLES {
        let problem = load(text)?;
        let instance = |_| {
            let defaults = problem.design.defaults();
            let x0: Vec<f64> = defaults.iter().map(|x| x * (0.6 + 0.4 * random.f64())).collect();
            with(&problem.model, &[("x0", x0.as_slice())])?.condensed().map_err(Error::Input)
        };
        let instances = (0..INSTANCES).map(instance).collect::<Result<_>>()?;
        cases.push(Case { name: name.into(), problem, instances });
    }
    for (variables, rows) in [(5, 33), TARGET_SIZE, (50, 200)] {
        let (name, mut lp) = (format!("{variables}x{rows}"), Dense::new(random, variables, rows));
        let text = lp.yaml() + "epsilon: 1e-6\n";
        let problem = load(&text)?;
        cases.push(Case { name: name.clone(), instances: vec![problem.model.clone()], problem });
        let problem = load(&(text + "runtime: [b, c]"))?;
        let instance = |_| {
            lp.redraw(random);
            with(&problem.model, &[("b", &lp.b), ("c", &lp.c)])
        };
        let instances = (0..INSTANCES).map(instance).collect::<Result<_>>()?;
        cases.push(Case { name: name + ", new b and c", problem, instances });
    }
    Ok(cases)
}

fn with(model: &Model, groups: &[(&str, &[f64])]) -> Result<Model> {
    let mut model = model.clone();
    for (name, values) in groups {
        let values = values.iter().filter_map(|&value| Number::from_float(value)).collect();
        model.set(name, values).map_err(Error::Input)?;
    }
    Ok(model)
}

fn measure(Case { name, problem, instances }: &Case) -> Result<Vec<Figure>> {
    let (plan, mut program) = (&problem.design, Program::cold(problem)?);
    let mut means: Vec<(String, f64)> = Vec::new();
    for (model, others) in instances.iter().zip(peers(instances, plan.epsilon)?) {
        let settled =
            Settled::new(model).map_err(|cause| Error::Input(format!("{name}: {cause}")))?;
        let all = std::iter::once(ours(&mut program, model)?).chain(others);
        for (place, Timed { solver, seconds, x }) in all.enumerate() {
            let check = settled.check(model, &x);
            if !check.is_some_and(|check| check.gap.max(check.violation) <= plan.epsilon) {
                return Err(Error::Tool(format!("{name}: {solver} did not come within epsilon")));
            }
            means.resize(means.len().max(place + 1), (solver, 0.0));
            means[place].1 += 1e6 * seconds / instances.len() as f64;
        }
    }
    let targeted = plan.variables.len() <= TARGET_SIZE.0;
    let own = means[0].1;
    let ratios = means[1..].iter().map(|(solver, time)| {
        let figure = Figure::new(format!("{name}: generated / {solver}"), own / time, "");
        if targeted && solver == "ECOS" { figure.at_most(1.0) } else { figure }
    });
    Ok(std::iter::once(Figure::new(format!("{name}: generated"), own, "µs"))
        .chain(ratios)
        .collect())
}

/// It has no point unless the solver itself says that it is done.
fn ours(program: &mut Program, model: &Model) -> Result<Timed> {
    let parameters: Vec<f64> = model.parameter_values().iter().map(to_f64).collect();
    let mut best = Timed { solver: "generated".into(), seconds: f64::INFINITY, x: Vec::new() };
    for _ in 0..REPEATS {
        let answer = program.solve(&parameters)?;
        if answer.status == Status::Solved && answer.seconds < best.seconds {
            (best.seconds, best.x) = (answer.seconds, answer.x);
        }
    }
    Ok(best)
}

fn peers(instances: &[Model], epsilon: f64) -> Result<Vec<Vec<Timed>>> {
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".into());
    let broken =
        |cause: &dyn std::fmt::Display| Error::Tool(format!("{python}: {cause}; {REMEDY}"));
    let problems: Vec<Value> = instances.iter().map(in_doubles).collect();
    let request = json!({"epsilon": epsilon, "repeats": REPEATS, "problems": problems});
    let folder = tempfile::tempdir().map_err(|cause| broken(&cause))?;
    let [script, input] = ["solvers.py", "request.json"].map(|name| folder.path().join(name));
    let output = std::fs::write(&script, PEERS)
        .and_then(|()| std::fs::write(&input, request.to_string()))
        .and_then(|()| Command::new(&python).arg(&script).arg(&input).output())
        .map_err(|cause| broken(&cause))?;
    let log = String::from_utf8_lossy(&output.stderr);
    serde_json::from_slice(&output.stdout)
        .map_err(|_| broken(&log.lines().last().unwrap_or("no answer")))
}

/// A model that is minimised, with its parameters moved into the sides of its rows.
fn in_doubles(model: &Model) -> Value {
    let parameters = model.parameter_values();
    let rows = model.rows().into_iter().map(|row| {
        let drift: f64 =
            row.drift.iter().map(|(at, rate)| to_f64(rate) * to_f64(&parameters[*at])).sum();
        let side = |side: &Option<Number>| side.as_ref().map(|side| to_f64(side) - drift);
        let terms: Vec<_> = row.terms.iter().map(|(at, value)| (at, to_f64(value))).collect();
        json!({"terms": terms, "lower": side(&row.range.lower), "upper": side(&row.range.upper)})
    });
    json!({"cost": model.cost.iter().map(to_f64).collect::<Vec<_>>(), "rows": rows.collect::<Vec<_>>()})
}
