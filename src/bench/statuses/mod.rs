//! Seeded calls of generated solvers, each judged in exact arithmetic.

mod calls;
mod control;
mod dyadic;
mod exact;
mod family;
mod judge;
mod pivoting;
mod plain;

use std::path::Path;

use fastrand::Rng;

use super::Figure;
use crate::error::{Error, Result};
use crate::problem;
use crate::run::{Answer, Program, Status};
use crate::tools::Cancel;
use calls::{Calls, Kind};
use exact::Truth;
use family::{Cost, Problem};
use judge::Verdict;

const CALLS: usize = 100_000;
/// Compiling a solver costs about as much as judging this many of its calls.
const CALLS_OF_A_SOLVER: usize = 400;
/// The share of well-scaled problems with an optimum that may get another status than SOLVED.
const UNSOLVED: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
enum Style {
    Plain(plain::Style),
    Control(control::Style),
}

/// Each is run with a linear and with a quadratic cost.
const STYLES: [(&str, Style); 7] = [
    ("bounded", Style::Plain(plain::Style::Bounded)),
    ("open", Style::Plain(plain::Style::Open)),
    ("degenerate", Style::Plain(plain::Style::Degenerate)),
    ("badly scaled", Style::Plain(plain::Style::Scaled)),
    ("MPC", Style::Control(control::Style::Ordinary)),
    ("unstable MPC", Style::Control(control::Style::Unstable)),
    ("badly scaled MPC", Style::Control(control::Style::Scaled)),
];
const FAMILIES: usize = 2 * STYLES.len();

impl Style {
    fn is_well_scaled(self) -> bool {
        use plain::Style::{Bounded, Open};
        matches!(self, Self::Plain(Bounded | Open) | Self::Control(control::Style::Ordinary))
    }

    fn problem(self, random: &mut Rng, cost: Cost) -> Box<dyn Problem> {
        match self {
            Self::Plain(style) => Box::new(plain::Plain::new(random, style, cost)),
            Self::Control(style) => Box::new(control::Control::new(random, style, cost)),
        }
    }
}

fn family(index: usize) -> (String, Style, Cost) {
    let (name, style) = STYLES[index % FAMILIES / 2];
    let (kind, cost) = [("LP", Cost::Linear), ("QP", Cost::Quadratic)][index % 2];
    (format!("{name} {kind}"), style, cost)
}

/// What became of one call.
struct Outcome {
    family: usize,
    status: Status,
    is_false: bool,
    is_tolerated: bool,
    /// `None` if a parameter is NaN or infinite.
    truth: Option<Truth>,
    /// The status that it should get, if it has ordinary parameters.
    due: Option<Status>,
}

/// The solvers are numbered on from `seed`, so that the first of a run can be any one of them.
pub fn run(
    calls: Option<usize>,
    seed: u64,
    cancel: &Cancel,
    report: &dyn Fn(String),
) -> Result<Vec<Figure>> {
    let total = calls.unwrap_or(CALLS);
    let each = total.div_ceil(FAMILIES).clamp(1, CALLS_OF_A_SOLVER);
    let (mut outcomes, mut refused) = (Vec::new(), 0.0);
    for index in 0..total.div_ceil(each) {
        cancel.check()?;
        let count = each.min(total - outcomes.len());
        match try_solver(seed.wrapping_add(index as u64), count, report) {
            Ok(found) => outcomes.extend(found),
            Err(Error::Input(cause)) => {
                report(format!("# {cause}"));
                refused += 1.0;
            }
            Err(other) => return Err(other),
        }
    }
    Ok([vec![Figure::new("problems refused", refused, "").at_most(0.0)], figures(&outcomes)]
        .concat())
}

fn file(problem: &dyn Problem, parameters: &[f64]) -> String {
    let epsilon = problem.epsilon().map(|epsilon| format!("epsilon: {epsilon:e}\n"));
    format!("{}\n{}", problem.yaml(parameters), epsilon.unwrap_or_default())
}

/// Reports each false answer and the first that was due, as the file that states its problem.
fn try_solver(seed: u64, count: usize, report: &dyn Fn(String)) -> Result<Vec<Outcome>> {
    let (random, index) = (&mut Rng::with_seed(seed), (seed % FAMILIES as u64) as usize);
    let (name, style, cost) = family(index);
    let problem = style.problem(random, cost);
    let path = format!("seed-{seed}.yaml");
    let model = problem::parse(Path::new(&path), &file(&*problem, &problem.draw(random)))?;
    let prepared = problem::prepare_for_calls(Path::new(&path), model)?;
    let (mut program, mut calls) = (Program::new(&prepared)?, Calls::default());
    let mut outcomes: Vec<Outcome> = Vec::new();
    for call in 0..count {
        let (parameters, kind) = calls.next(&*problem, random);
        let answer = program.solve(&parameters)?;
        let (outcome, fault) = outcome(&*problem, &parameters, &answer, kind, index);
        let is_first_miss = outcome.is_missed() && !outcomes.iter().any(Outcome::is_missed);
        let remark = fault.map(|fault| format!("is FALSE: {fault}"));
        if let Some(remark) =
            remark.or(is_first_miss.then(|| "misses the answer that is due".into()))
        {
            let (status, file) = (answer.status.name(), file(&*problem, &parameters));
            report(format!("# {name}, seed {seed}, call {call}: `{status}` {remark}\n{file}"));
        }
        outcomes.push(outcome);
        calls.learn(parameters, answer.status);
    }
    Ok(outcomes)
}

fn outcome(
    problem: &dyn Problem,
    parameters: &[f64],
    answer: &Answer,
    kind: Kind,
    family: usize,
) -> (Outcome, Option<String>) {
    let status = answer.status;
    if !parameters.iter().all(|value| value.is_finite()) {
        let is_false = answer.has_point() || status == Status::Infeasible;
        let outcome =
            Outcome { family, status, is_false, is_tolerated: false, truth: None, due: None };
        return (outcome, is_false.then(|| "a parameter is not a number".into()));
    }
    let Verdict { truth, fault, is_tolerated } =
        judge::judge(&problem.exact(parameters), answer, problem.epsilon());
    let due = match (kind, &truth) {
        (Kind::Ordinary, Truth::Optimum(_)) => Some(Status::Solved),
        (Kind::Ordinary, Truth::Infeasible) => Some(Status::Infeasible),
        _ => None,
    };
    (
        Outcome {
            family,
            status,
            is_false: fault.is_some(),
            is_tolerated,
            truth: Some(truth),
            due,
        },
        fault,
    )
}

impl Outcome {
    fn is_missed(&self) -> bool {
        self.due.is_some_and(|due| due != self.status)
    }
}

fn count(name: &str, outcomes: &[Outcome], test: impl Fn(&Outcome) -> bool) -> Figure {
    Figure::new(name, outcomes.iter().filter(|outcome| test(outcome)).count() as f64, "")
}

/// Among the calls of these families at which an answer is due.
fn missed_share(name: &str, outcomes: &[Outcome], is_chosen: impl Fn(usize) -> bool) -> Figure {
    let due = outcomes.iter().filter(|it| it.due == Some(Status::Solved) && is_chosen(it.family));
    let (all, missed) = (due.clone().count(), due.filter(|outcome| outcome.is_missed()).count());
    Figure::new(
        format!("{name}: share not SOLVED, of {all}"),
        missed as f64 / all.max(1) as f64,
        "",
    )
}

fn figures(all: &[Outcome]) -> Vec<Figure> {
    let mut figures = vec![
        count("calls", all, |_| true),
        count("false statuses", all, |it| it.is_false).at_most(0.0),
        count("not judged", all, |it| it.truth == Some(Truth::Undecided)).at_most(0.0),
        count("with an optimum", all, |it| matches!(it.truth, Some(Truth::Optimum(_)))),
        count("infeasible", all, |it| it.truth == Some(Truth::Infeasible)),
        count("unbounded", all, |it| it.truth == Some(Truth::Unbounded)),
        count("with NaN or infinity", all, |it| it.truth.is_none()),
        count("SOLVED", all, |it| it.status == Status::Solved),
        count("SOLVED only within the rows' tolerance", all, |it| it.is_tolerated),
        count("INFEASIBLE", all, |it| it.status == Status::Infeasible),
        missed_share("well scaled", all, |index| family(index).1.is_well_scaled())
            .at_most(UNSOLVED),
    ];
    figures
        .extend((0..FAMILIES).map(|index| missed_share(&family(index).0, all, |it| it == index)));
    figures
}
