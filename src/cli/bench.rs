//! `lemmatree bench`: runs benchmarks, and fails if one misses a target.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::{output, signals};
use crate::bench::{Benchmark, Figure, Sample};
use crate::error::{Exit, Result};
use crate::problem::number::show;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required = true, value_name = "NAME")]
    benchmarks: Vec<Benchmark>,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sample: Sample,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    if cfg!(debug_assertions) {
        output::note("warning: this is a debug build, so lemmatree's own times are far too long");
    }
    let mut all = Vec::new();
    for benchmark in &arguments.benchmarks {
        let figures = if arguments.benchmarks.len() > 1 {
            benchmark.run_apart(arguments.sample.clone())?
        } else {
            benchmark
                .run(arguments.sample.clone(), &signals::cancel(), &|doing| output::note(&doing))?
        };
        if !arguments.json {
            output::text(&table(&figures))?;
        }
        all.extend(figures);
    }
    if arguments.json {
        output::json(&json!({"format": 1, "figures": all}))?;
    }
    Ok(if all.iter().all(Figure::is_met) { Exit::Success } else { Exit::Failure })
}

fn table(figures: &[Figure]) -> String {
    let width = figures.iter().map(|figure| figure.name.width()).max().unwrap_or(0);
    let line = |figure: &Figure| {
        let Figure { name, value, unit, most } = figure;
        let verdict = if figure.is_met() { "met" } else { "MISSED" };
        let target = most.map_or(String::new(), |most| format!("at most {most}: {verdict}"));
        format!("{name:width$}  {:>8} {unit:3}  {target}", show(*value, 3)).trim_end().to_string()
            + "\n"
    };
    figures.iter().map(line).collect()
}
