//! `lemmatree split`: records a step for a goal, and proves the goal again.

use std::path::PathBuf;
use std::time::Duration;

use super::proving::{self, Options};
use super::{output, signals};
use crate::error::{Error, Exit, Result};
use crate::project::Target;
use crate::prover::{Depth, Request};
use crate::refine::{self, How, Recorded, Refined, Search, Step, Store};
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file, C files with ACSL, or a folder of them
    #[arg(required = true)]
    target: Vec<PathBuf>,
    /// The node to refine
    #[arg(long, value_name = "ID")]
    goal: String,
    /// Another place in the goal's function, such as 'before s += a[i]', 'loop 2' or 'line 12'
    #[arg(long, value_name = "PLACE", conflicts_with_all = ["auto", "assume"])]
    at: Option<String>,
    /// How long --auto searches
    #[arg(long, value_name = "SECONDS", default_value_t = refine::BUDGET.as_secs(), value_parser = clap::value_parser!(u64).range(1..=86_400))]
    budget: u64,
    /// Print the tree and the new steps as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    way: Way,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
#[command(next_help_heading = "Steps")]
struct Way {
    /// Use a lemma of the library, with what it needs
    #[arg(long = "use", value_name = "LEMMA")]
    used: Option<String>,
    /// Apply a lemma to arguments; its preconditions become goals
    #[arg(long, value_name = "LEMMA(ARGS)")]
    apply: Option<String>,
    /// State a new lemma
    #[arg(long, value_name = "NAME: P", allow_hyphen_values = true)]
    lemma: Option<String>,
    /// Assert a formula just before the goal
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    assert: Option<String>,
    /// Split a conjunction into its parts
    #[arg(long)]
    parts: bool,
    /// Put the definition for a predicate
    #[arg(long)]
    unfold: bool,
    /// Split a comparison through a middle term
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    middle: Option<String>,
    /// Split into the cases P and !P
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    cases: Option<String>,
    /// Give a loop an invariant
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    invariant: Option<String>,
    /// Say what a loop may write
    #[arg(long, value_name = "LOCATIONS")]
    loop_assigns: Option<String>,
    /// Give a loop a variant, which shows that it ends
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    variant: Option<String>,
    /// Prove a lemma by induction on a variable, or on a measure such as 'n - m'
    #[arg(long, value_name = "VARIABLE", allow_hyphen_values = true)]
    induction: Option<String>,
    /// Name the value that an \exists asks for
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    witness: Option<String>,
    /// State a quantified lemma or labelled clause at these values
    #[arg(long, value_name = "NAME(TERMS)")]
    instantiate: Option<String>,
    /// Take the goal on trust; it shows as an assumption
    #[arg(long, value_name = "REASON")]
    assume: Option<String>,
    /// Search the library for steps that close the goal
    #[arg(long)]
    auto: bool,
}

impl Way {
    fn how(&self) -> How {
        let given = [
            self.used.clone().map(How::Use),
            self.apply.clone().map(How::Apply),
            self.lemma.clone().map(How::Lemma),
            self.assert.clone().map(How::Assert),
            self.middle.clone().map(How::Middle),
            self.cases.clone().map(How::Cases),
            self.invariant.clone().map(How::Invariant),
            self.loop_assigns.clone().map(How::LoopAssigns),
            self.variant.clone().map(How::Variant),
            self.induction.clone().map(How::Induction),
            self.witness.clone().map(How::Witness),
            self.instantiate.clone().map(How::Instantiate),
            self.assume.clone().map(How::Assume),
            self.parts.then_some(How::Parts),
            self.unfold.then_some(How::Unfold),
        ];
        given.into_iter().flatten().next().unwrap_or(How::Auto)
    }
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let Arguments { goal, options, .. } = arguments;
    let target = options.target(&arguments.target)?;
    let request = options.request(Depth::Normal)?;
    let new = record(arguments, &target, &request)?;
    let mut only = vec![goal.clone()];
    only.extend(new.iter().flat_map(Recorded::nodes).cloned());
    let prove = |only| {
        proving::prove(&target, &Request { only, focus: Some(goal.clone()), ..request.clone() })
    };
    let owners = only
        .iter()
        .map(|id| id.rsplit_once('.').map_or(&**id, |(owner, _)| owner).into())
        .collect();
    let tree = match prove(only) {
        // A call or a routine part that has no proof obligation has no node either.
        Err(Error::UnknownId { .. }) => prove(owners),
        other => other,
    }?;
    if arguments.json {
        let mut report = report::json(&tree);
        report.fields["steps"] = super::steps::as_json(&new);
        output::json(&report)?;
    } else {
        let said = new.iter().map(|Recorded { step, .. }| {
            format!("Recorded for {}: {}\n", step.goal, step.summary())
        });
        let ids = std::iter::once(goal).chain(new.iter().flat_map(Recorded::nodes));
        let nodes = ids.filter_map(|id| tree.find(id)).map(|ix| &tree.nodes[ix]);
        let verdicts = nodes.map(|node| {
            format!(
                "  {} {} is {}\n",
                report::words::glyph(node.status),
                node.id,
                node.status.name()
            )
        });
        output::text(&(said.chain(verdicts).collect::<String>() + "\n"))?;
        output::raw(&report::summary(&tree, options.colour()))?;
    }
    // An assumed goal may leave no proof obligation at all, and that is what was asked for.
    let is_settled = tree.nodes.iter().all(|node| node.status.is_settled());
    Ok(if is_settled { Exit::Success } else { Exit::Failure })
}

/// Checks the step, or searches for some, and adds them to the proof file.
fn record(arguments: &Arguments, target: &Target, request: &Request) -> Result<Vec<Recorded>> {
    let cancel = signals::cancel();
    let mut refined = Refined::current(target, &cancel)?;
    let step = Step { at: arguments.at.clone(), ..Step::new(&arguments.goal, arguments.way.how()) };
    let new = if arguments.way.auto {
        let progress = |doing: String| output::note(&doing);
        let (budget, jobs) = (Duration::from_secs(arguments.budget), request.threads());
        let found = Search { budget, jobs, cancel: &cancel, progress: &progress }
            .run(&refined, &step.goal)?;
        found.shortfall(&step.goal).iter().for_each(|notice| output::note(notice));
        refined.check_steps(&found.steps, &cancel)?;
        found.steps
    } else {
        let refused = |fault: crate::syntax::term::Fault| Error::Input(fault.show(step.text()));
        vec![refined.propose(&step, &cancel)?.map_err(refused)?]
    };
    Store::of(target).add(new.iter().map(|recorded| recorded.step.clone()).collect())?;
    Ok(new)
}
