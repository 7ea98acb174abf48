//! The course of a run: verdicts first, then narrowing and the search for contradictions.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::cache::Cache;
use super::frama::FramaC;
use super::graph::{self, Labels, Plan, State};
use super::index::Index;
use super::preprocess::{Preprocessed, preprocess};
use super::process::Cancel;
use super::request::{Depth, Request};
use super::rig::Rig;
use super::session::{Course, Session};
use super::tools::Tools;
use super::verdicts::{self, Verdicts};
use super::{Engine, batch, narrow, remote, vacuity};
use crate::error::{Error, Result};
use crate::project::Sources;
use crate::trust::{self, NodeId, Kind, Node, Phase, Status, Tree};

const FRAME: Duration = Duration::from_millis(100);

/// Turns the state of a run into the tree that clients see.
struct View<'a> {
    sources: &'a Sources,
    text: &'a Preprocessed,
    request: &'a Request,
    started: Instant,
}

pub fn prove(
    sources: &Sources,
    request: &Request,
    cancel: &Cancel,
    on_tree: &(dyn Fn(Arc<Tree>) + Sync),
) -> Result<Tree> {
    let started = Instant::now();
    let frama = FramaC::find(cancel)?;
    let index =
        |text: &Preprocessed, setup: &str| Index::new(text, setup, &|path| sources.name(path));
    let (text, tools) = std::thread::scope(|scope| {
        let tools = scope.spawn(|| Tools::find(&frama, cancel));
        let text = preprocess(sources, &frama, &Cache::open(request.caching), cancel)?;
        // The first trial of the tools takes seconds, and the tree need not wait for it.
        std::thread::sleep(Duration::from_millis(if tools.is_finished() { 0 } else { 20 }));
        if !tools.is_finished() {
            let index = index(&text, "")?;
            let plan = Plan::new(&index, Labels::new(&index, &text, sources), None, true);
            let view = View { sources, text: &text, request, started };
            on_tree(
                view.tree(&index, &plan, &State::new(index.entries.len()), Course::default())
                    .into(),
            );
        }
        Ok::<_, Error>((text, tools.join().unwrap_or(Err(Error::Cancelled))?))
    })?;
    let rig = Rig::new(frama, tools, &sources.settings, request.caching, cancel)?;
    let index = index(&text, &rig.setup())?;
    let plan =
        Plan::new(&index, Labels::new(&index, &text, sources), Some(&rig), request.only.is_empty());
    let session = Session::new(&rig, &index, &plan, request);
    let view = View { sources, text: &text, request, started };
    let snapshot = || view.tree(&index, &plan, &session.state(), session.course());

    std::thread::scope(|scope| {
        let (working, ended) = crossbeam_channel::bounded::<()>(0);
        let (session, snapshot) = (&session, &snapshot);
        scope.spawn(move || {
            if request.depth == Depth::Quick {
                return;
            }
            loop {
                let mut began = Instant::now();
                if session.has_changed() {
                    let tree = session.alone(|| {
                        // The wait for its turn is no part of its cost.
                        began = Instant::now();
                        snapshot()
                    });
                    on_tree(tree.into());
                }
                // However large the tree, showing it takes a small share of the time.
                let pause = FRAME.max(request.pause).max(began.elapsed() * 12);
                if ended.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
            }
        });
        let outcome = work(session, &text);
        drop(working);
        outcome
    })?;
    rig.cache.trim();
    session.steer(|course| {
        course.phase = Phase::Done;
        course.warnings.extend(rig.cache.fault().cloned());
    });
    let tree = snapshot();
    match request.only.iter().find(|id| tree.find(id).is_none()) {
        Some(id) if request.depth > Depth::Quick => {
            Err(session.survey(|_, _, tree| unknown(id, tree)))
        }
        _ => Ok(tree),
    }
}

pub fn unknown(id: &str, tree: &Tree) -> Error {
    let closest = crate::text::closest(id, tree.nodes.iter().map(|node| node.id.as_str()));
    Error::Input(format!(
        "nothing has the id `{id}`{}",
        closest.map(|id| format!("; did you mean `{id}`?")).unwrap_or_default()
    ))
}

fn work(session: &Session, text: &Preprocessed) -> Result<()> {
    let Session { rig, index, request, .. } = *session;
    let mut tried = BTreeSet::new();
    loop {
        let records = session.state().records;
        let entries: Vec<usize> = wanted(session)
            .into_iter()
            .filter(|&entry| records[entry].is_none() && tried.insert(entry))
            .collect();
        if entries.is_empty() {
            break;
        }
        let batches = verdicts::batches(rig, index, request, &entries);
        match request.engine {
            Engine::Local => Verdicts {
                rig,
                index,
                request,
                report: &|entry, progress| session.report(entry, progress),
            }
            .run(batches),
            _ => remote::dispatch(session, text, batches)?,
        }
        rig.cancel.check()?;
    }
    if request.depth > Depth::Quick {
        session.steer(|course| course.phase = Phase::Checking);
        // Contradictions matter more than exact edges, so they are looked for first.
        narrow::narrow(session, false);
        let searched = vacuity::search(session);
        session.steer(|course| course.searched = searched);
        // Where there are axioms, which of them a proof needs is a part of the verdict.
        let has_axioms = || {
            session.survey(|_, _, tree| {
                tree.nodes.iter().any(|node| {
                    node.is_assumption()
                        && matches!(node.kind, Kind::Axiom | Kind::Admit | Kind::Definition)
                })
            })
        };
        if request.depth == Depth::Audit || has_axioms() {
            narrow::narrow(session, true);
        }
    }
    rig.cancel.check()
}

/// The entries that the request needs, as far as the verdicts so far show.
fn wanted(session: &Session) -> Vec<usize> {
    let Session { index, request, .. } = *session;
    let mut entries = request
        .shard
        .map_or_else(|| (0..index.entries.len()).collect(), |shard| batch::shard(index, shard));
    if !request.only.is_empty() {
        let mut needed: BTreeSet<usize> =
            request.only.iter().filter_map(|id| index.owner(id)).collect();
        if request.depth > Depth::Quick {
            session.survey(|_, graph, tree| {
                let reached = graph::reachable(&tree.nodes, &targets(&tree.nodes, request));
                needed.extend(reached.into_iter().filter_map(|ix| graph.entries[ix]));
            });
        }
        entries.retain(|entry| needed.contains(entry));
    }
    entries
}

pub fn targets(nodes: &[Node], request: &Request) -> Vec<NodeId> {
    (0..nodes.len()).filter(|&ix| request.only.contains(&nodes[ix].id)).collect()
}

impl View<'_> {
    fn tree(&self, index: &Index, plan: &Plan, state: &State, course: Course) -> Tree {
        let request = self.request;
        let mut nodes = tree::assume(plan.graph(index, state).nodes, &self.sources.assumed);
        if !request.only.is_empty() && request.depth > Depth::Quick {
            let targets = targets(&nodes, request);
            nodes = graph::restrict(nodes, &targets);
        }
        let mut tree = Tree::new(nodes);
        if course.phase == Phase::Done {
            // What rests on another shard's goals is not being worked on here.
            tree.nodes
                .iter_mut()
                .filter(|node| node.status == Status::Running)
                .for_each(|node| node.status = Status::Waiting);
        }
        let recorded = state.records.iter().enumerate().flat_map(|(entry, record)| {
            record
                .iter()
                .flat_map(|record| &record.warnings)
                .map(move |warning| format!("{}: {warning}", index.id(entry)))
        });
        let known = self.sources.warnings.iter().chain(&self.text.warnings).chain(plan.warnings());
        tree.warnings = known.cloned().chain(recorded).chain(course.warnings).collect();
        let only = (!request.only.is_empty()).then(|| format!("only {}", request.only.join(", ")));
        let shard = request.shard.map(|shard| format!("shard {} of {}", shard.number, shard.count));
        tree.partial =
            only.into_iter().chain(shard).reduce(|only, shard| format!("{only}; {shard}"));
        tree.sources = plan.labels().sources.clone();
        (tree.phase, tree.searched, tree.seconds) =
            (course.phase, course.searched, self.started.elapsed().as_secs_f64());
        tree
    }
}
