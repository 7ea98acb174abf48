//! The tree for CI: a suite for each function, a case for each node.

use std::collections::BTreeMap;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::words::{self, Verdict};
use crate::text::printable;
use crate::trust::{Kind, Node, Status, Tree};

pub fn junit(tree: &Tree) -> String {
    let mut suites: BTreeMap<&str, Vec<TestCase>> = BTreeMap::new();
    for (node, cause) in tree.nodes.iter().zip(words::causes(tree)) {
        let suite = match (node.owner, node.kind) {
            (Some(owner), _) => &tree.nodes[owner].id,
            // A function that only gathers its parts would count their failures twice.
            (None, Kind::Function) if node.own == Status::Proved && node.goals.is_empty() => {
                continue;
            }
            (None, Kind::Function) => &node.id,
            (None, _) => "lemmas and axioms",
        };
        let cause = cause.map(|ix| tree.nodes[ix].id.as_str());
        let mut case = TestCase::new(printable(&node.id), outcome(tree, node, cause));
        case.set_classname(printable(suite));
        case.set_time(duration(node.goals.iter().map(|goal| goal.seconds).sum()));
        if let Some(at) = words::spot(node) {
            case.extra.insert("file".into(), printable(&at.file).into());
            case.extra.insert("line".into(), at.line.to_string().into());
        }
        suites.entry(suite).or_default().push(case);
    }
    suites.entry("lemmatree").or_default().push(TestCase::new("whole target", whole(tree)));
    let mut report = Report::new("lemmatree");
    report.set_time(duration(tree.seconds));
    for (name, cases) in suites {
        let mut suite = TestSuite::new(printable(name));
        suite.add_test_cases(cases);
        report.add_test_suite(suite);
    }
    // Writing to memory cannot fail.
    report.to_string().unwrap_or_default()
}

fn outcome(tree: &Tree, node: &Node, cause: Option<&str>) -> TestCaseStatus {
    let mut outcome = match node.status {
        Status::Proved => return TestCaseStatus::success(),
        Status::Assumed => TestCaseStatus::skipped(),
        status if status.is_pending() && tree.partial.is_some() => TestCaseStatus::skipped(),
        Status::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let through = cause.map(|cause| format!(": it rests on {cause}")).unwrap_or_default();
    outcome.set_type(node.status.name());
    outcome.set_message(printable(&format!("{}{through}", node.status.name())));
    outcome.set_description(printable(&words::evidence(node).join("\n")));
    outcome
}

/// Keeps a run with no goals, or with only some of them, from reading as a pass.
fn whole(tree: &Tree) -> TestCaseStatus {
    let mut outcome = match Verdict::of(tree) {
        Verdict::Proved => TestCaseStatus::success(),
        Verdict::Partial => TestCaseStatus::skipped(),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    outcome.set_message(printable(&words::headline(tree)));
    outcome
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}
