//! Runs batches through a job engine. Each job is `lemmatree worker`, which reads its task from
//! standard input and prints its progress, so that no folder needs to be shared.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, Write};
use std::process::Command;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::frama::FramaC;
use super::index::Index;
use super::preprocess::Preprocessed;
use super::process::{self, Cancel, Limits, lock};
use super::record::Record;
use super::request::{Depth, Request};
use super::rig::Rig;
use super::session::Session;
use super::tools::Tools;
use super::verdicts::{Progress, Verdicts};
use super::{Caching, pool};
use crate::error::{Error, Result};
use crate::project::Settings;

/// How often a job is started before its loss is an error.
const TRIES: usize = 3;
/// Tells a worker's reports from what an engine or a login script prints.
const TAG: &str = "lemmatree-report ";

#[derive(Clone, Debug, Default)]
pub enum Engine {
    #[default]
    Local,
    /// The arguments for `srun`, and the path of lemmatree on the nodes.
    Slurm { options: Vec<String>, worker: String },
    /// The arguments for GNU parallel, and the path of lemmatree on the hosts.
    Parallel { options: Vec<String>, worker: String },
}

#[derive(Serialize, Deserialize)]
struct Task {
    setup: String,
    text: Preprocessed,
    settings: Settings,
    caching: Caching,
    depth: Depth,
    stability: u32,
    entries: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct Report {
    entry: usize,
    /// The worker's own key for the entry, which must be ours.
    key: String,
    progress: Progress,
}

pub fn dispatch(
    session: &Session,
    text: &Preprocessed,
    mut batches: Vec<Vec<usize>>,
) -> Result<()> {
    let Session { rig, index, request, .. } = *session;
    let task = |entries: &Vec<usize>| {
        let Request { caching, depth, stability, .. } = *request;
        let task = Task {
            setup: rig.setup(),
            text: text.clone(),
            settings: rig.settings.clone(),
            caching,
            depth,
            stability,
            entries: entries.clone(),
        };
        serde_json::to_string(&task).unwrap_or_default() + "\n"
    };
    let (done, faulted) = (Mutex::new(BTreeSet::new()), Mutex::new(BTreeMap::new()));
    let hear = |line: &str| {
        let report =
            line.split_once(TAG).and_then(|(_, json)| serde_json::from_str::<Report>(json).ok());
        let Some(Report { entry, key, progress }) = report else { return };
        match progress {
            _ if index.entries.get(entry).is_none_or(|own| own.key != key)
                || lock(&done).contains(&entry) => {}
            // A tool may have been killed along with its job.
            Progress::Done(record) if !record.is_final() => {
                drop(lock(&faulted).insert(entry, record))
            }
            progress => {
                lock(&done).extend(matches!(progress, Progress::Done(_)).then_some(entry));
                session.report(entry, progress);
            }
        }
    };
    let last = Mutex::new(Ok(String::new()));
    let launch = |input: String| {
        // A job may wait in its queue for any length of time.
        let limits = Limits { cpu: None, patience: None, stop: libc::SIGTERM };
        let finished =
            process::stream(command(request), &input, &limits, &rig.cancel, &mut |line| hear(line));
        let said = |finished: process::Finished| {
            finished
                .output
                .lines()
                .filter(|line| !line.contains(TAG))
                .take(5)
                .collect::<Vec<_>>()
                .join("\n")
        };
        let said = finished.map(said);
        if said.as_ref().is_ok_and(String::is_empty) {
            return;
        }
        *lock(&last) = said;
    };
    for _ in 0..TRIES {
        match request.engine {
            Engine::Parallel { .. } if !batches.is_empty() => {
                launch(batches.iter().map(task).collect())
            }
            _ => pool::drain(request.threads(), batches.iter().collect(), |batch| {
                launch(task(batch));
                Vec::new()
            }),
        }
        lock(&last).clone()?;
        batches.iter_mut().for_each(|batch| batch.retain(|entry| !lock(&done).contains(entry)));
        batches.retain(|batch| !batch.is_empty());
    }
    let lost = format!("its job was lost {TRIES} times. {}", lock(&last).clone()?);
    if lock(&done).is_empty() && lock(&faulted).is_empty() {
        return Err(Error::Tool(format!(
            "the job engine gave no verdict: each job failed {TRIES} times.\n{}",
            lock(&last).clone()?
        )));
    }
    for entry in batches.concat() {
        let record = lock(&faulted)
            .remove(&entry)
            .unwrap_or_else(|| Record { fault: Some(lost.clone()), ..Record::default() });
        session.report(entry, Progress::Done(record));
    }
    Ok(())
}

fn command(request: &Request) -> Command {
    let (mut command, options, worker);
    match &request.engine {
        Engine::Parallel { options: own, worker: path } => {
            command = Command::new("parallel");
            command.args(["--pipe", "-N1", "--block", "64M", "--line-buffer", "--quote"]);
            command.args((request.jobs > 0).then(|| format!("--jobs={}", request.jobs)));
            (options, worker) = (&own[..], path.as_str());
        }
        Engine::Slurm { options: own, worker: path } => {
            command = Command::new("srun");
            command.args(["--ntasks=1", "--job-name=lemmatree", "--quiet"]);
            (options, worker) = (&own[..], path.as_str());
        }
        Engine::Local => unreachable!("local batches need no engine"),
    }
    command.args(options).args([worker, "worker"]);
    command
}

/// Does the tasks on standard input.
pub fn serve(cancel: &Cancel) -> Result<()> {
    let frama = FramaC::find(cancel)?;
    let tools = Tools::find(&frama, cancel)?;
    for line in std::io::stdin().lock().lines() {
        let task = line.map_err(|cause| cause.to_string()).and_then(|line| {
            serde_json::from_str::<Task>(&line).map_err(|cause| cause.to_string())
        });
        let mut task =
            task.map_err(|cause| Error::Input(format!("standard input holds no task: {cause}")))?;
        task.settings.check().map_err(|(_, cause)| Error::Input(cause))?;
        let rig = Rig::new(frama.clone(), tools.clone(), &task.settings, task.caching, cancel)?;
        if rig.setup() != task.setup {
            return Err(Error::Tool(format!(
                "this worker has other tools than its client: {}, not {}",
                rig.setup(),
                task.setup
            )));
        }
        let index = Index::new(&task.text, &task.setup, &|path| path.display().to_string())?;
        task.entries.retain(|&entry| entry < index.entries.len());
        let request =
            Request { jobs: 1, depth: task.depth, stability: task.stability, ..Request::default() };
        let report = |entry: usize, progress| {
            let json = serde_json::to_string(&Report {
                entry,
                key: index.entries[entry].key.clone(),
                progress,
            })
            .unwrap_or_default();
            // With nobody listening there is no reason to go on.
            if writeln!(std::io::stdout(), "{TAG}{json}").is_err() {
                cancel.cancel();
            }
        };
        Verdicts { rig: &rig, index: &index, request: &request, report: &report }
            .run(Vec::from_iter((!task.entries.is_empty()).then_some(task.entries)));
        rig.cache.trim();
        cancel.check()?;
    }
    Ok(())
}
