//! `lemmatree gen`: writes a solver, and says what it costs on its target.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::output;
use crate::error::{Error, Exit, Result};
use crate::r#gen::{self, Footprint};
use crate::problem::{self, Method, Problem};
use crate::project::{Origin, Overrides, Target};
use crate::refine::{self, Layout, Store};

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem file: .yaml, .mps, .qps or .lp, compressed with gzip or not
    problem: PathBuf,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files that lemmatree did not write, or that were edited since
    #[arg(long)]
    force: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let Arguments { problem: path, output: folder, .. } = arguments;
    let model = problem::read(path)?;
    model.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    let problem = Problem::new(path, model)?;
    problem.notes.iter().for_each(|note| output::note(&format!("note: {note}")));
    let design = &problem.design;
    let solver = r#gen::solver(&problem).map_err(|error| match error {
        Error::Input(cause) => Error::file(path, cause),
        other => other,
    })?;
    solver.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    let files = with_steps(path, solver.files)?;
    for name in r#gen::write(folder, &files, arguments.force)? {
        output::note(&format!("warning: replaced {}", folder.join(name).display()));
    }

    let id = r#gen::identifier(&design.name);
    let (rows, columns) = size(&problem);
    let Footprint { ram_bytes, table_bytes, short_steps, max_iterations } = solver.footprint;
    let search = if design.stages.is_some() { "riccati" } else { "ldl" };
    if arguments.json {
        output::json(&json!({
            "format": 1,
            "name": id,
            "folder": folder.to_string_lossy(),
            "files": files.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            "method": if design.method == Method::Long { "long" } else { "short" },
            "variables": columns,
            "inequalities": rows,
            "epsilon": design.epsilon,
            "relative_epsilon": design.relative,
            "search": search,
            "ram_bytes": ram_bytes,
            "table_bytes": table_bytes,
            "short_steps": short_steps,
            "max_iterations": max_iterations,
        }))?;
    } else {
        let short = match short_steps {
            0 => String::new(),
            steps => format!(", of which {steps} are short steps"),
        };
        let shown = folder.to_string_lossy();
        let quoted = shlex::try_quote(&shown).unwrap_or_default();
        output::text(&format!(
            "Wrote {id}.c and {id}.h, with their proof and an example, to {shown}\n  \
             size           {columns} x {rows} (variables x inequalities)\n  \
             static memory  {ram_bytes} bytes of RAM, {table_bytes} bytes of constants\n  \
             iterations     at most {max_iterations}{short}\n\
             Next: make -C {quoted} run, or make -C {quoted} prove\n"
        ))?;
    }
    Ok(Exit::Success)
}

/// Inequalities and variables: of the reduced problem, if the solver has one.
fn size(problem: &Problem) -> (usize, usize) {
    let ranges = problem.design.limits.iter().filter(|limit| limit.lowest != limit.highest);
    let sides = ranges.flat_map(|limit| [limit.lowest, limit.highest]);
    let own = (sides.filter(|side| side.abs() < problem::OPEN).count(), problem.design.unknowns);
    problem.plan.as_ref().map_or(own, |plan| plan.a.shape())
}

/// The solver's files with the steps of the problem's proof file, so that `make prove` replays them.
fn with_steps(path: &Path, files: Vec<(String, String)>) -> Result<Vec<(String, String)>> {
    let target = Target { origin: Origin::Problem(path.into()), overrides: Overrides::default() };
    let sources =
        refine::with_steps(target.solver(files.clone())?, &Store::of(&target), Layout::Lines)?;
    let assumed =
        sources.assumed.iter().map(|step| format!("{} is assumed: {}", step.goal, step.reason));
    for warning in sources.warnings.iter().cloned().chain(assumed) {
        output::note(&format!("warning: {warning}"));
    }
    let refined = |name: &str| Some(sources.files.get(&sources.root.join(name))?.text.to_string());
    Ok(files
        .into_iter()
        .map(|(name, text)| (name.clone(), refined(&name).unwrap_or(text)))
        .collect())
}
