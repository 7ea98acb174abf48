//! `lemmatree cache`.

use super::output;
use crate::cache::{Cache, Caching};
use crate::error::{Exit, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Action {
    /// Say where it is and how large
    Show,
    /// Remove every entry
    Clear,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_enum, default_value = "show")]
    action: Action,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Exit> {
    let cache = Cache::open(Caching::On);
    if let Action::Clear = arguments.action {
        cache.clear()?;
    }
    let usage = cache.usage();
    let folder = usage.folder.to_string_lossy();
    if arguments.json {
        output::json(
            &serde_json::json!({ "format": 1, "folder": folder, "entries": usage.entries, "bytes": usage.bytes, "limit": usage.limit }),
        )?;
    } else {
        let megabytes = usage.bytes as f64 / f64::from(1 << 20);
        output::text(&format!(
            "{folder}: {} entries, {megabytes:.1} of {} MB\n",
            usage.entries,
            usage.limit >> 20
        ))?;
    }
    Ok(Exit::Success)
}
