//! Says why each red node is red. It reads the program and the failed goals, runs the interpreter,
//! and starts no process. Nothing here bears on a status.

mod annotations;
mod arithmetic;
mod case;
mod flow;
mod refuted;
mod statement;
mod weakness;
mod written;

use std::collections::{BTreeMap, HashMap};

use case::Case;
use flow::Flow;
use weakness::Trials;

use crate::diagnosis::{Cause, Diagnoses, Diagnosis, Statement};
use crate::program::EntryId;
use crate::project::Settings;
use crate::trust::{Answer, Evidence, GoalResult, Node, NodeId, Parts, Plan, Status, Tree};

pub fn diagnose(
    plan: &Plan,
    settings: &Settings,
    evidence: &Evidence,
    parts: &Parts,
    tree: &Tree,
) -> Diagnoses {
    let mut failed: BTreeMap<NodeId, (EntryId, Vec<&GoalResult>)> = BTreeMap::new();
    for entry in plan.entries.list.indices() {
        let goals = evidence.goals(entry);
        for goal in goals.filter(|goal| matches!(goal.answer, Answer::Unknown | Answer::False)) {
            if let Some(&ix) = parts.of_target.get(&(entry, goal.target.clone())) {
                failed.entry(ix).or_insert((entry, Vec::new())).1.push(goal);
            }
        }
    }
    let (mut flows, mut trials) = (HashMap::new(), Trials::new(settings));
    let mut diagnoses = Diagnoses::new();
    for (ix, node) in tree.nodes.iter().enumerate().filter(|(_, node)| node.own.is_red()) {
        let goals =
            failed.get(&ix).filter(|_| matches!(node.own, Status::Unproved | Status::Refuted));
        let diagnosis = match goals {
            Some((entry, goals)) => {
                let flow = flows.entry(*entry).or_insert_with(|| Flow::new(plan.entries, *entry));
                let refuted = goals.iter().find(|goal| goal.answer == Answer::False);
                let case = Case::new(plan, tree, ix, *entry, flow, refuted.unwrap_or(&goals[0]));
                examine(&case, &mut trials)
            }
            None => without_goal(node),
        };
        diagnoses.insert(node.id.clone(), diagnosis);
    }
    // A function is red through its parts, and a node is vacuous through what it rests on.
    for node in tree.nodes.iter().filter(|node| node.own.is_red()) {
        if let Some(owner) =
            node.owner.map(|owner| &tree.nodes[owner]).filter(|own| own.status == node.own)
        {
            let diagnosis = diagnoses[&node.id].clone();
            diagnoses.entry(owner.id.clone()).or_insert(diagnosis);
        }
    }
    for guilty in (0..tree.nodes.len()).filter(|&ix| tree.nodes[ix].own == Status::Vacuous) {
        let cause = without_goal(&tree.nodes[guilty]);
        for node in tree.dependents(guilty).into_iter().map(|ix| &tree.nodes[ix]) {
            if node.status == Status::Vacuous {
                let text = format!("It rests on {}. {}", tree.nodes[guilty].id, cause.text);
                let goal = without_goal(node).goal;
                diagnoses.entry(node.id.clone()).or_insert(Diagnosis {
                    text,
                    goal,
                    ..cause.clone()
                });
            }
        }
    }
    diagnoses
}

/// From what is certain to what is likely.
fn examine(case: &Case, trials: &mut Trials) -> Diagnosis {
    refuted::examine(case)
        .or_else(|| annotations::missing(case))
        .or_else(|| weakness::examine(case, trials))
        .or_else(|| annotations::silent(case))
        .or_else(|| arithmetic::examine(case))
        .unwrap_or_else(|| annotations::unknown(case))
}

/// For a node that is red though no prover failed to close a goal of it.
fn without_goal(node: &Node) -> Diagnosis {
    let errors = node.goals.iter().filter(|goal| goal.status == Status::Error);
    let reasons = errors.filter_map(|goal| goal.reason.clone()).take(1);
    let text = node.notes.iter().cloned().chain(reasons).collect::<Vec<_>>().join(" ");
    let kind = match node.own {
        Status::Vacuous => Cause::Contradiction,
        Status::Unproved if text.contains("not end") || text.contains("shown to end") => {
            Cause::LoopVariant
        }
        _ => Cause::Unsupported,
    };
    Diagnosis {
        kind,
        place: node.place.clone(),
        text: if text.is_empty() { "The tools failed on its function.".into() } else { text },
        goal: Statement { hypotheses: Vec::new(), conclusion: node.text.to_string() },
        steps: Vec::new(),
    }
}
