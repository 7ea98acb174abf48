//! Runs batches through a job engine. Each job is `lemmatree worker`, which reads its task from
//! standard input and fingerprints its progress, so that no folder needs to be shared.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, Write};
use std::process::Command;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::session::Session;
use super::verdicts::{Progress, Verdicts};
use crate::cache::Caching;
use crate::error::{Error, Result};
use crate::program::{Admitted, Entries, EntryId, Program, Reading};
use crate::project::Settings;
use crate::prover::context::ProverContext;
use crate::prover::pool;
use crate::prover::request::{Depth, Engine, Request};
use crate::prover::toolchain::Toolchain;
use crate::tools::frama::{FramaC, Plugins};
use crate::tools::{Cancel, Limits, lock, process};
use crate::trust::Record;

/// How often a job is started before its loss is an error.
const TRIES: usize = 3;
/// Tells a worker's reports from what an engine or a login script fingerprints.
const TAG: &str = "lemmatree-report ";

/// What a worker builds the program from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub reading: Reading,
    pub admitted: Admitted,
}

#[derive(Serialize, Deserialize)]
struct Task {
    setup: String,
    job: Job,
    settings: Settings,
    caching: Caching,
    depth: Depth,
    stability: u32,
    batch: Vec<EntryId>,
}

#[derive(Serialize, Deserialize)]
struct Report {
    entry: EntryId,
    /// The worker's own key for the entry, which must be ours.
    key: String,
    progress: Progress,
}

pub fn dispatch(session: &Session, job: &Job, mut batches: Vec<Vec<EntryId>>) -> Result<()> {
    let Session { context, entries, request, .. } = *session;
    let task = |batch: &Vec<EntryId>| {
        let Request { caching, depth, stability, .. } = *request;
        let task = Task {
            setup: context.versions(),
            job: job.clone(),
            settings: context.settings.clone(),
            caching,
            depth,
            stability,
            batch: batch.clone(),
        };
        serde_json::to_string(&task).unwrap_or_default() + "\n"
    };
    let (done, faulted) = (Mutex::new(BTreeSet::new()), Mutex::new(BTreeMap::new()));
    let hear = |line: &str| {
        let report =
            line.split_once(TAG).and_then(|(_, json)| serde_json::from_str::<Report>(json).ok());
        let Some(Report { entry, key, progress }) = report else { return };
        match progress {
            _ if entries.list.get(entry).is_none_or(|own| own.key != key)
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
            process::stream(command(request), &input, &limits, &context.cancel, &mut |line| {
                hear(line)
            });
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
    let tools = Toolchain::find(&frama, cancel)?;
    for line in std::io::stdin().lock().lines() {
        let task = line.map_err(|cause| cause.to_string()).and_then(|line| {
            serde_json::from_str::<Task>(&line).map_err(|cause| cause.to_string())
        });
        let mut task =
            task.map_err(|cause| Error::Input(format!("standard input holds no task: {cause}")))?;
        task.settings.check().map_err(|(_, cause)| Error::Input(cause))?;
        let mut context =
            ProverContext::new(frama.clone(), tools.clone(), &task.settings, task.caching, cancel)?;
        if context.versions() != task.setup {
            return Err(Error::Tool(format!(
                "this worker has other tools than its client: {}, not {}",
                context.versions(),
                task.setup
            )));
        }
        context.plugins = Plugins::for_proving(task.job.reading.has_extensions);
        let mut program = Program::link(&task.job.reading);
        program.admit(&task.job.admitted);
        let entries = Entries::new(program, &task.settings);
        task.batch.retain(|&entry| entry.index() < entries.list.len());
        let request =
            Request { jobs: 1, depth: task.depth, stability: task.stability, ..Request::default() };
        let report = |entry: EntryId, progress| {
            let json = serde_json::to_string(&Report {
                entry,
                key: entries.list[entry].key.clone(),
                progress,
            })
            .unwrap_or_default();
            // With nobody listening there is no reason to go on.
            if writeln!(std::io::stdout(), "{TAG}{json}").is_err() {
                cancel.cancel();
            }
        };
        Verdicts { context: &context, entries: &entries, request: &request, report: &report }
            .run(Vec::from_iter((!task.batch.is_empty()).then_some(task.batch)));
        context.cache.trim();
        cancel.check()?;
    }
    Ok(())
}
