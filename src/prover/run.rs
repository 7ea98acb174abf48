//! The course of a run: verdicts first, then narrowing and the search for contradictions.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::audit::narrow::{Scope, narrow};
use super::audit::vacuity;
use super::context::ProverContext;
use super::read::read;
use super::request::{Depth, Engine, Request};
use super::schedule::{self, Course, Job, Session, Verdicts, batch};
use super::toolchain::Toolchain;
use super::wp::names;
use crate::cache::{Cache, Caching};
use crate::error::{Error, Result};
use crate::explain;
use crate::program::{Entries, EntryId, Labels, Program, Reading, Source, SourceFiles};
use crate::project::Sources;
use crate::tools::Cancel;
use crate::tools::frama::{FramaC, Plugins};
use crate::trust::{self, Evidence, Kind, Phase, Plan, Tree};

const FRAME: Duration = Duration::from_millis(100);

/// The sources as Frama-C understood them.
pub struct Model {
    pub entries: Entries,
    pub labels: Labels,
    pub(super) plugins: Plugins,
    warnings: Vec<String>,
}

/// Turns the evidence of a run into the tree that clients see.
struct View<'a> {
    plan: &'a Plan<'a>,
    request: &'a Request,
    warnings: Vec<String>,
    started: Instant,
}

/// Fails at once if there is no Frama-C to run.
pub fn locate(cancel: &Cancel) -> Result<()> {
    FramaC::find(cancel).map(drop)
}

/// Has Frama-C read the sources without proving anything. What it refuses is an [`Error::Input`],
/// and a step that changes the program an [`Error::Step`].
pub fn check(sources: &Sources, cancel: &Cancel) -> Result<()> {
    let (frama, cache) = (FramaC::find(cancel)?, Cache::open(Caching::On));
    read_with_steps(sources, &frama, &cache, cancel).map(drop)
}

/// The program, for those who propose steps or explain goals. Its steps are not validated.
pub fn model(sources: &Sources, cancel: &Cancel) -> Result<Model> {
    let reading = read(sources, &FramaC::find(cancel)?, &Cache::open(Caching::On), cancel)?;
    Ok(Model::new(sources, reading, &Engine::Local)?.0)
}

/// Reads the sources, and checks that their steps only added to what they are without.
fn read_with_steps(
    sources: &Sources,
    frama: &FramaC,
    cache: &Cache,
    cancel: &Cancel,
) -> Result<Reading> {
    let Some(base) = sources.without_steps() else { return read(sources, frama, cache, cancel) };
    let (base, refined) = std::thread::scope(|scope| {
        let base = scope.spawn(|| read(&base, frama, cache, cancel));
        let refined = read(sources, frama, cache, cancel);
        (base.join().unwrap_or(Err(Error::Cancelled)), refined)
    });
    let (base, refined) = (base?, refined?);
    trust::validate(&Program::link(&base), &Program::link(&refined)).map_err(Error::Step)?;
    Ok(refined)
}

impl Model {
    /// Also gives what the workers of an engine need to build the same.
    fn new(sources: &Sources, reading: Reading, engine: &Engine) -> Result<(Self, Option<Job>)> {
        let mut program = Program::link(&reading);
        let files: SourceFiles = reading
            .files
            .iter()
            .map(|path| (sources.name(path).into(), source(sources, path)))
            .collect();
        names::check(&program, &files)?;
        let (plugins, warnings) =
            (Plugins::for_proving(reading.has_extensions), reading.warnings.clone());
        let reading = (!matches!(engine, Engine::Local)).then_some(reading);
        let labels = Labels::new(&mut program, files);
        let admitted =
            program.admitted(&Vec::from_iter(sources.assumed.iter().map(|step| &*step.goal)));
        program.admit(&admitted);
        let model =
            Self { entries: Entries::new(program, &sources.settings), labels, plugins, warnings };
        Ok((model, reading.map(|reading| Job { reading, admitted })))
    }
}

fn source(sources: &Sources, path: &std::path::Path) -> Source {
    match sources.files.get(path) {
        Some(file) => {
            Source { text: file.text.clone(), path: file.original.as_ref().map(|_| path.into()) }
        }
        None => Source {
            text: crate::text::read(path).unwrap_or_default().into(),
            path: Some(path.into()),
        },
    }
}

/// Proves the sources. `on_tree` gets the tree as it fills in, a few times a second at most.
pub fn prove(
    sources: &Sources,
    request: &Request,
    cancel: &Cancel,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
) -> Result<Tree> {
    prove_with(sources, request, cancel, on_tree, probed_tools)
}

/// Proves the probes themselves.
pub(super) fn prove_trusting(
    sources: &Sources,
    request: &Request,
    cancel: &Cancel,
) -> Result<Tree> {
    prove_with(sources, request, cancel, &|_| {}, Toolchain::find)
}

fn probed_tools(frama: &FramaC, cancel: &Cancel) -> Result<Toolchain> {
    let tools = Toolchain::find(frama, cancel)?;
    if !tools.is_tried(frama) {
        super::probes::pass_once(&Toolchain::key(), prove_trusting, cancel)?;
    }
    Ok(tools)
}

fn prove_with(
    sources: &Sources,
    request: &Request,
    cancel: &Cancel,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
    find_tools: fn(&FramaC, &Cancel) -> Result<Toolchain>,
) -> Result<Tree> {
    let (started, frama) = (Instant::now(), FramaC::find(cancel)?);
    std::thread::scope(|scope| {
        let tools = scope.spawn(|| find_tools(&frama, cancel));
        let cache = Cache::open(request.caching);
        // A quick try only ranks the steps of a search. The one that is kept is validated then.
        let reader = if request.depth == Depth::Quick { read } else { read_with_steps };
        let (model, job) =
            Model::new(sources, reader(sources, &frama, &cache, cancel)?, &request.engine)?;
        let mut plan = Plan::new(&model.entries, &model.labels, sources);
        plan.shows_scope = request.only.is_empty();
        let view = View {
            plan: &plan,
            request,
            warnings: [&sources.warnings[..], &model.warnings].concat(),
            started,
        };
        // The first trial of the tools takes seconds, and the tree need not wait for it.
        if !tools.is_finished() {
            on_tree(view.tree(&Evidence::new(&model.entries), Course::default()).into());
        }
        let tools = tools.join().unwrap_or(Err(Error::Cancelled))?;
        let mut context =
            ProverContext::new(frama.clone(), tools, &sources.settings, request.caching, cancel)?;
        context.plugins = model.plugins;
        let session = Session::new(&context, &plan, request);
        std::thread::scope(|scope| {
            let (working, ended) = crossbeam_channel::bounded::<()>(0);
            let (session, view) = (&session, &view);
            scope.spawn(move || show(session, view, &ended, on_tree));
            let outcome = work(session, job.as_ref());
            drop(working);
            outcome
        })?;
        finish(&session, &view)
    })
}

/// Passes on the tree as it changes, until the work has ended.
fn show(
    session: &Session,
    view: &View,
    ended: &crossbeam_channel::Receiver<()>,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
) {
    if session.request.depth == Depth::Quick {
        return;
    }
    loop {
        let mut began = Instant::now();
        if session.has_changed() {
            let tree = session.alone(|| {
                // The wait for its turn is no part of its cost.
                began = Instant::now();
                view.tree(&session.evidence(), session.course())
            });
            on_tree(tree.into());
        }
        // However large the tree, showing it takes a small share of the time.
        let pause = FRAME.max(session.request.pause).max(began.elapsed() * 12);
        if ended.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
            break;
        }
    }
}

fn finish(session: &Session, view: &View) -> Result<Tree> {
    session.context.cache.trim();
    session.steer(|course| {
        course.phase = Phase::Done;
        course.warnings.extend(session.context.cache.fault().cloned());
    });
    let mut tree = view.tree(&session.evidence(), session.course());
    if session.request.depth > Depth::Quick && tree.nodes.iter().any(|node| node.own.is_red()) {
        let (plan, settings) = (session.plan, &session.context.settings);
        tree.diagnoses = session
            .survey(|evidence, parts, whole| {
                explain::diagnose(plan, settings, evidence, parts, whole)
            })
            .into();
    }
    match session.request.only.iter().find(|id| tree.find(id).is_none()) {
        Some(id) if session.request.depth > Depth::Quick => {
            Err(session.survey(|_, _, tree| unknown(id, tree)))
        }
        _ => Ok(tree),
    }
}

pub fn unknown(id: &str, tree: &Tree) -> Error {
    let closest = crate::text::closest(id, tree.nodes.iter().map(|node| node.id.as_str()));
    Error::UnknownId { id: id.into(), closest: closest.map(String::from) }
}

fn work(session: &Session, job: Option<&Job>) -> Result<()> {
    let Session { context, entries, request, .. } = *session;
    let mut tried = BTreeSet::new();
    loop {
        let (records, mut open) = (session.evidence().records, wanted(session));
        open.retain(|&entry| records[entry].is_none() && tried.insert(entry));
        if open.is_empty() {
            break;
        }
        let batches = schedule::batches(context, entries, request, &open);
        match job {
            Some(job) => schedule::dispatch(session, job, batches)?,
            None => Verdicts {
                context,
                entries,
                request,
                report: &|entry, news| session.report(entry, news),
            }
            .run(batches),
        }
        context.cancel.check()?;
    }
    if request.depth > Depth::Quick {
        session.steer(|course| course.phase = Phase::Checking);
        // Contradictions matter more than exact edges, so they are looked for first.
        narrow(session, Scope::Tainted);
        let searched = vacuity::search(session);
        session.steer(|course| course.searched = searched);
        if request.depth == Depth::Audit || session.survey(|_, _, tree| has_axioms(tree)) {
            narrow(session, Scope::All);
        }
    }
    context.cancel.check()
}

/// Where there are axioms, which of them a proof needs is a part of the verdict.
fn has_axioms(tree: &Tree) -> bool {
    tree.nodes
        .iter()
        .any(|node| node.is_assumption() && !matches!(node.kind, Kind::Function | Kind::Hypothesis))
}

/// The entries that the request needs, as far as the verdicts so far show.
fn wanted(session: &Session) -> Vec<EntryId> {
    let Session { entries, request, .. } = *session;
    let mut wanted = request
        .shard
        .map_or_else(|| entries.list.indices().collect(), |shard| batch::shard(entries, shard));
    if !request.only.is_empty() {
        let mut needed: BTreeSet<EntryId> =
            request.only.iter().filter_map(|id| entries.owner(id)).collect();
        if request.depth > Depth::Quick {
            session.survey(|_, parts, tree| {
                let targets: Vec<_> = request.only.iter().filter_map(|id| tree.find(id)).collect();
                needed.extend(
                    trust::reachable(&tree.nodes, &targets)
                        .into_iter()
                        .filter_map(|ix| parts.entries[ix]),
                );
            });
        }
        wanted.retain(|entry| needed.contains(entry));
    }
    wanted
}

impl View<'_> {
    fn tree(&self, evidence: &Evidence, course: Course) -> Tree {
        let request = self.request;
        let mut tree = self.plan.tree(
            evidence,
            if request.depth > Depth::Quick { &request.only } else { &[] },
            course.phase,
        );
        tree.warnings.splice(0..0, self.warnings.iter().cloned());
        tree.warnings.extend(course.warnings);
        let only = (!request.only.is_empty()).then(|| format!("only {}", request.only.join(", ")));
        let shard = request.shard.map(|shard| format!("shard {} of {}", shard.number, shard.count));
        tree.partial =
            only.into_iter().chain(shard).reduce(|only, shard| format!("{only}; {shard}"));
        (tree.searched, tree.seconds) = (course.searched, self.started.elapsed().as_secs_f64());
        tree
    }
}
