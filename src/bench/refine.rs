//! How long a step takes to its verdict, and how much of the solver's proof `--auto` finds again.

use std::time::{Duration, Instant};

use super::random::Dense;
use super::scratch::Scratch;
use super::{Figure, Sample};
use crate::error::{Error, Result};
use crate::prover::{self, Request};
use crate::refine::{self, How, Layout, Refined, Search};
use crate::tools::Cancel;
use crate::trust::{Kind, Phase, Status, Tree};
use crate::workbench::{self, Command, Event, Link};

const STEP_SECONDS: f64 = 3.0;
/// Four goals in five are to be closed.
const LEFT_OPEN: f64 = 0.2;
const PATIENCE: Duration = Duration::from_secs(600);

const SUM: &str = "\
/*@ logic integer int_sum{L}(int *a, integer lo, integer k) =
      k <= lo ? 0 : int_sum(a, lo, k - 1) + a[k - 1]; */
/*@ requires 0 <= half <= n;
    assigns \\nothing;
    ensures halves: int_sum(a, 0, n) == int_sum(a, 0, half) + int_sum(a, half, n); */
void divide(int *a, int half, int n) {}
";

/// At a small size Z3 unfolds every sum, and few of the solver's lemmas are needed at all.
fn solver() -> String {
    Dense::new(&mut fastrand::Rng::with_seed(1), 20, 80).yaml()
}

fn wait(link: &Link, cancel: &Cancel, is_done: impl Fn(&Tree) -> bool) -> Result<()> {
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        cancel.check()?;
        match link.events.recv_timeout(Duration::from_millis(100)) {
            Ok(Event::Tree(tree)) if is_done(&tree) => return Ok(()),
            Ok(Event::Stale(Some(message)) | Event::Rejected { message, .. }) => {
                return Err(Error::Tool(message));
            }
            _ => {}
        }
    }
    Err(Error::Tool("the workbench did not give the expected verdict".into()))
}

/// In an open workbench, from the command to the tree in which a red goal is green.
pub fn step(cancel: &Cancel) -> Result<Vec<Figure>> {
    let scratch = Scratch::new()?;
    let solver = solver() + "omit: [pathfollowing.centred_is_optimal]\n";
    let cases = [
        ("hand-written C", "sum.c", SUM, "divide.halves", "int_sum_split(a, 0, half, n)"),
        (
            "generated solver",
            "solver.yaml",
            &solver,
            "pathfollowing.optimal",
            "centred_is_optimal(A, b, c, x, t, e, y, epsilon)",
        ),
    ];
    let mut figures = Vec::new();
    for (name, file, text, goal, call) in cases {
        let (link, thread) = workbench::open(scratch.target(file, text)?, Request::default());
        let status = |tree: &Tree| tree.find(goal).map(|ix| tree.nodes[ix].status);
        let seconds = wait(&link, cancel, |tree| {
            tree.phase == Phase::Done && status(tree).is_some_and(Status::is_red)
        })
        .and_then(|()| {
            let started = Instant::now();
            let _ = link
                .commands
                .send(Command::Split { goal: goal.into(), how: How::Apply(call.into()) });
            wait(&link, cancel, |tree| status(tree) == Some(Status::Proved))?;
            Ok(started.elapsed().as_secs_f64())
        });
        drop(link);
        let _ = thread.join();
        figures.push(
            Figure::new(format!("step to verdict, {name}"), seconds?, "s").at_most(STEP_SECONDS),
        );
    }
    Ok(figures)
}

/// Takes each lemma application out in turn, and searches for each goal that goes red, apart.
pub fn auto(sample: Sample, cancel: &Cancel, progress: &dyn Fn(String)) -> Result<Vec<Figure>> {
    let scratch = Scratch::new()?;
    let whole = Refined::open(&scratch.target("solver.yaml", &solver())?, Layout::Inline)?;
    let prove = |refined: &Refined, only| {
        prover::prove(&refined.sources(), &Request { only, ..Request::default() }, cancel, &|_| {})
    };
    if !prove(&whole, Vec::new())?.is_proved() {
        return Err(Error::Tool("the solver is not proved even with every application".into()));
    }
    let mut applications = whole.applications();
    let all = applications.len();
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut applications);
    applications.truncate(sample.sample.unwrap_or(all));
    let (mut needed, mut red, mut times) = (0, 0, Vec::new());
    for (count, application) in applications.iter().enumerate() {
        progress(format!(
            "{} of {}: {} without {}",
            count + 1,
            applications.len(),
            application.caller,
            application.call
        ));
        let broken = whole.without(application);
        let tree = prove(&broken, vec![application.caller.clone()])?;
        let goals: Vec<_> = tree
            .nodes
            .iter()
            .filter(|node| node.own.is_red() && node.kind != Kind::Function)
            .collect();
        (needed, red) = (needed + usize::from(!goals.is_empty()), red + goals.len());
        for goal in goals {
            let started = Instant::now();
            let found = Search::new(cancel, &|_| {}).alone(&broken, &goal.id)?;
            let time = started.elapsed();
            let is_closed =
                found.open.is_empty() && !found.steps.is_empty() && time <= refine::BUDGET;
            times.extend(is_closed.then_some(time.as_secs_f64()));
            let steps: Vec<String> =
                found.steps.iter().map(|recorded| recorded.step.summary()).collect();
            let outcome = if is_closed { steps.join("; ") } else { "OPEN".into() };
            progress(format!(
                "  {} in {:.0} s, {} trials: {outcome}",
                goal.id,
                time.as_secs_f64(),
                found.trials
            ));
        }
    }
    times.sort_by(f64::total_cmp);
    let closed = times.len() as f64 / red.max(1) as f64;
    Ok(vec![
        Figure::new("applications in the proof", all as f64, ""),
        Figure::new("taken out", applications.len() as f64, ""),
        Figure::new("that turn a goal red", needed as f64, ""),
        Figure::new("red goals", red as f64, ""),
        Figure::new("share closed within 60 s", closed, ""),
        Figure::new("share left open", 1.0 - closed, "").at_most(LEFT_OPEN),
        Figure::new(
            "median time to close",
            times.get(times.len() / 2).copied().unwrap_or(0.0),
            "s",
        ),
    ])
}
