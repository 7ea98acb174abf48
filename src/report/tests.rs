use std::io::Write;
use std::process::{Command, Stdio};

use clap::ValueEnum;
use insta::assert_snapshot;

use super::fixtures::{HOSTILE, build, hostile, solver, tangle};
use super::sketch::{Sketch, What};
use super::words::Verdict;
use super::*;
use crate::trust::Kind::{Axiom, Lemma};
use crate::trust::Status::*;
use crate::trust::{Node, Phase};

/// What a tool prints for this input. It must succeed and warn of nothing.
fn through(tool: &str, arguments: &[&str], input: &str) -> String {
    let mut command = Command::new(tool);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|cause| panic!("{tool}: {cause}"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

fn xpath(xml: &str, query: &str) -> String {
    through("xmllint", &["--nonet", "--xpath", query, "-"], xml).trim().to_string()
}

/// The hostile text, as a reader should see it.
fn tamed() -> String {
    HOSTILE.replace(['\u{1b}', '\u{ffff}'], "\u{fffd}")
}

#[test]
fn the_tree_as_text() {
    assert_snapshot!(export(&solver(Unproved), Format::Text));
}

#[test]
fn the_summary_of_a_failed_proof() {
    assert_snapshot!(summary(&solver(Unproved), false));
}

#[test]
fn the_assumptions_with_their_paths() {
    let tree = solver(Proved);
    assert_snapshot!(axioms(&tree, None) + "\n" + &axioms(&tree, tree.find("norm_sum")));
}

#[test]
fn json_has_the_promised_fields() {
    let tree = solver(Unproved);
    let report: serde_json::Value = serde_json::from_str(&export(&tree, Format::Json)).unwrap();
    assert_eq!(report["format"], 1);
    assert_eq!((&report["goals"]["total"], &report["goals"]["proved"]), (&11.into(), &10.into()));
    let node = &report["nodes"][tree.find("update_t.centred").unwrap()];
    for (field, value) in [("kind", "contract"), ("status", "conditional"), ("file", "step.c")] {
        assert_eq!(node[field], value);
    }
    assert_eq!(node["uses"], serde_json::json!(["triangle", "sqrt", "norm_positive"]));
    let audit = axioms_json(&tree, tree.find("triangle"));
    assert_eq!(audit["assumptions"][0]["path"], serde_json::json!(["triangle", "norm_sum"]));
    assert_eq!(audit["unproved"], serde_json::json!(["triangle"]));
}

#[test]
fn only_a_whole_finished_proof_is_called_proved() {
    let changed = |change: fn(&mut Tree)| {
        let mut tree = solver(Proved);
        change(&mut tree);
        tree
    };
    assert_eq!(Verdict::of(&solver(Proved)), Verdict::Proved);
    for (tree, verdict) in [
        (solver(Unproved), Verdict::NotProved),
        (solver(Vacuous), Verdict::NotProved),
        (solver(Waiting), Verdict::Unfinished),
        (changed(|tree| tree.phase = Phase::Checking), Verdict::Unfinished),
        (changed(|tree| tree.partial = Some("shard 1/2".into())), Verdict::Partial),
        (build(&[("a", Axiom, Assumed, "", "")]), Verdict::NoGoals),
        (build(&[]), Verdict::NoGoals),
    ] {
        assert_eq!(Verdict::of(&tree), verdict);
        assert!(!summary(&tree, false).contains("Proved"));
        let whole = "count(//testcase[@name='whole target']/*[self::failure or self::skipped])";
        assert_eq!(xpath(&junit(&tree), whole), "1");
        for &format in Format::value_variants() {
            assert!(!export(&tree, format).contains("Proved"), "{format:?}");
        }
    }
}

#[test]
fn junit_fails_what_is_conditional_and_skips_what_is_assumed() {
    let xml = junit(&solver(Unproved));
    let message = "string(//testcase[@name='solve.optimal']/failure/@message)";
    assert_eq!(xpath(&xml, message), "conditional: it rests on triangle");
    assert_eq!(xpath(&xml, "count(//skipped)"), "3");
    assert_eq!(xpath(&junit(&solver(Proved)), "count(//failure | //error)"), "0");
}

#[test]
fn hostile_text_stays_text() {
    let tree = hostile();
    let mut texts = vec![summary(&tree, false), axioms(&tree, Some(0)), junit(&tree)];
    texts.extend(Format::value_variants().iter().map(|&format| export(&tree, format)));
    assert!(texts.iter().all(|text| !text.contains('\u{1b}')));

    let parsed: serde_json::Value = serde_json::from_str(&export(&tree, Format::Json)).unwrap();
    assert_eq!(parsed["nodes"][0]["id"], HOSTILE);
    assert_eq!(xpath(&junit(&tree), "string(//testcase/@name)"), tamed());
    let drawn = through("dot", &["-Tsvg"], &export(&tree, Format::Dot));
    for svg in [export(&tree, Format::Svg), drawn] {
        let label = "string(//*[local-name()='text'][starts-with(., '⊘')])";
        assert_eq!(xpath(&svg, label), format!("⊘ {}", tamed()));
        assert_eq!(xpath(&svg, "count(//*[local-name()='script'])"), "0");
    }
}

#[test]
fn graphviz_reads_every_node_and_edge() {
    let tree = solver(Unproved);
    let plain = through("dot", &["-Tplain"], &export(&tree, Format::Dot));
    let lines = |start| plain.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(lines("node "), tree.nodes.len());
    assert_eq!(lines("edge "), tree.nodes.iter().map(|node| node.uses.len()).sum::<usize>());
}

#[test]
fn a_sketch_has_each_node_in_full_once() {
    for tree in [solver(Unproved), tangle(1, 1), tangle(300, 1), tangle(300, 40)] {
        let full = |item: &sketch::Item| item.node().filter(|_| matches!(item.what, What::Node(_)));
        let mut drawn: Vec<_> = Sketch::whole(&tree).items.iter().filter_map(full).collect();
        drawn.sort_unstable();
        assert_eq!(drawn, Vec::from_iter(0..tree.nodes.len()));
    }
}

#[test]
fn exports_grow_with_the_graph_and_not_with_its_paths() {
    for &format in Format::value_variants() {
        let [small, large] = [200, 2000].map(|size| export(&tangle(size, 3), format).len());
        assert!(large < 12 * small, "{format:?}: {small} and {large} bytes");
    }
}

#[test]
fn a_large_figure_keeps_what_is_red_or_assumed_and_the_true_statuses() {
    let mut nodes = solver(Proved).nodes.clone();
    nodes
        .iter_mut()
        .filter(|node| node.id == "update_t.routine")
        .for_each(|node| node.own = Unproved);
    nodes[8].uses = [&nodes[8].uses[..], &[9]].concat().into();
    nodes.extend((0..100).map(|ix| Node::new(format!("filler_{ix}"), Lemma, Proved)));
    let svg = export(&Tree::new(nodes), Format::Svg);
    for label in ["◐ solve.optimal +1", "✗ update_t.routine", "○ sqrt", "○ norm_sum", "✓ duality"]
    {
        assert!(svg.contains(&format!(">{label}<")), "{label}");
    }
    assert!(!svg.contains("solve.grows") && !svg.contains("solve.routine"));
}

/// Loads the page in Chromium, runs `script` in it, and returns what the script passes to `note`.
fn in_chromium(tree: &Tree, script: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("tree.html");
    let before = "<script>const notes = []; alert = onerror = (what) => notes.push(what);</script>";
    let html = export(tree, Format::Html).replacen("<title>", &format!("{before}<title>"), 1);
    let driver = format!(
        "<script>const note = (what) => notes.push(String(what));
         const shown = () => [...document.querySelectorAll('main summary b')]
           .filter((name) => name.checkVisibility()).map((name) => name.textContent).join(' ');
         const type = (text) => {{ search.value = text; search.dispatchEvent(new Event('input')); }};
         {script}
         document.body.textContent = '@@' + JSON.stringify(notes) + '@@';
         </script>"
    );
    std::fs::write(&page, html + &driver).unwrap();
    let output = Command::new("chromium")
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"])
        .args(["--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"])
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&page)
        .output()
        .expect("chromium");
    let dom = String::from_utf8_lossy(&output.stdout);
    let notes = dom.split("@@").nth(1).unwrap_or_else(|| panic!("{output:?}"));
    serde_json::from_str(&notes.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))
        .unwrap()
}

#[test]
fn the_page_folds_searches_and_links_in_chromium() {
    let script = "note(shown());
        document.querySelector('main summary').click(); note(shown());
        type('SUM(U)'); note(shown()); note(found.textContent);
        type(''); document.querySelectorAll('main details').forEach((node) => node.open = false);
        document.querySelector('li a').click(); note(shown().includes('✗ triangle'));
        note(document.querySelectorAll('[src], link, a:not([href^=\"#\"])').length);";
    assert_snapshot!(in_chromium(&solver(Unproved), script).join("\n"));
}

#[test]
fn the_page_runs_no_hostile_text_in_chromium() {
    let script = "note(document.querySelector('main pre').textContent);
        note(document.scripts.length);
        type('<script>'); note(found.textContent);";
    assert_eq!(in_chromium(&hostile(), script), [&tamed(), "3", "2 found"]);
}

#[test]
fn a_contradiction_names_its_axiom_and_what_falls() {
    let tree = build(&[("wrong", Lemma, Proved, "bad", ""), ("bad", Axiom, Vacuous, "", "")]);
    let text = summary(&tree, false);
    assert!(text.contains("⊥ wrong\n      through the contradiction in bad"), "{text}");
    assert!(axioms(&tree, None).contains("⊥ bad  contradictory axiom"));
    assert!(text.ends_with("A contradiction was found.\n"));
}
