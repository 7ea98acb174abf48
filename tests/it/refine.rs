//! Every kind of step, under the real prover.

use serde_json::Value;

use crate::support::{
    Output, Scratch, node, refined_sample, repository, status, turn_to_prove_a_solver,
};

fn split(scratch: &Scratch, target: &str, goal: &str, how: &[&str]) -> Output {
    scratch.run(&[&["split", target, "--json", "--goal", goal], how].concat())
}

fn recorded(scratch: &Scratch, target: &str) -> Vec<String> {
    let report = scratch.run(&["steps", target, "--json"]).exits(0).json();
    report["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["step"].as_str().unwrap().into())
        .collect()
}

fn assumptions(scratch: &Scratch, target: &str, of: &str) -> Vec<Value> {
    let report = scratch.run(&["axioms", target, "--of", of, "--json"]).json();
    report["assumptions"].as_array().unwrap().iter().map(|found| found["id"].clone()).collect()
}

fn with_source(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.c", text);
    scratch.write("lemmatree.yaml", "timeout: 1\nprovers: [z3]\n");
    scratch
}

#[test]
fn the_papers_steps_turn_its_tree_green() {
    let scratch = Scratch::new();
    for name in ["before.c", "norm.h", "lemmatree.yaml"] {
        scratch.copy(&format!("sample-problems/paper/{name}"));
    }
    let before = scratch.run(&["prove", "before.c", "--timeout", "2", "--json"]).exits(1).json();
    assert_eq!(status(&before, "update_t_ensures1"), "unproved");
    assert_eq!(status(&before, "update_t.near"), "conditional");
    let step = |goal: &str, how: &[&str]| {
        split(
            &scratch,
            "before.c",
            &format!("update_t_ensures1{goal}"),
            &[how, &["--timeout", "2"]].concat(),
        )
    };
    step("", &["--unfold"]).exits(1);
    let start = "norm(add(grad(X), scal(c, t)), X)";
    let (step_norm, whole) =
        ("norm(scal(c, next - t), X)", "norm(add(grad(X), scal(c, t + (next - t))), X)");
    step("_l0", &["--assert", &format!("{whole} <= {start} + {step_norm}")]);
    step("_l0", &["--assert", &format!("{start} <= BETA")]);
    step("_l0", &["--assert", &format!("{step_norm} == GAMMA")]).exits(0);
    let after = scratch.run(&["prove", "before.c", "--json"]).exits(0).json();
    for child in ["", "_l0", "_l1", "_l2", "_l3"] {
        assert_eq!(status(&after, &format!("update_t_ensures1{child}")), "proved");
    }
    assert_eq!(
        assumptions(&scratch, "before.c", "update_t.near"),
        ["norm_triangle", "norm_scales"]
    );

    scratch.run(&["steps", "before.c", "--write"]).exits(0);
    let code = |text: &str| text.split_once("#include").unwrap().1.to_string();
    let shipped = std::fs::read_to_string(repository("sample-problems/paper/after.c")).unwrap();
    assert_eq!(code(&scratch.read("before.c")), code(&shipped));
}

const STRUCTURED: &str = "\
/*@ predicate between(integer lo, integer x, integer hi) = lo <= x && x <= hi; */
/*@ requires 0 <= n <= 1000;
    assigns \\nothing;
    ensures range: between(0, \\result, 2 * n); */
int count(int n) {
  int sum = 0;
  /*@ loop invariant kept: 0 <= i <= n && sum == i;
      loop assigns i, sum;
      loop variant n - i; */
  for (int i = 0; i < n; i++) sum++;
  return sum;
}
";

#[test]
fn a_goal_splits_by_structure_to_any_depth_and_prunes_back() {
    let scratch = with_source(STRUCTURED);
    for (goal, how, children) in [
        ("count.range", &["--unfold"][..], &["count.range_l0"][..]),
        ("count.range_l0", &["--parts"], &["count.range_l1", "count.range_l2"]),
        ("count.range_l2", &["--middle", "n"], &["count.range_l3", "count.range_l4"]),
        ("count.kept", &["--cases", "i > 3"], &["count.kept_l0", "count.kept_l1"]),
        ("count.range_l4", &["--lemma", "doubled: n >= 0 ==> n <= 2 * n"], &["doubled"]),
        (
            "count.safety",
            &["--assert", "small: sum < 1000", "--at", "before sum++"],
            &["count.small"],
        ),
    ] {
        let report = split(&scratch, "a.c", goal, how).exits(0).json();
        children.iter().for_each(|child| assert_eq!(status(&report, child), "proved"));
    }
    assert_eq!(scratch.read("a.c"), STRUCTURED);
    scratch.run(&["steps", "a.c", "--prune"]).exits(0);
    assert!(recorded(&scratch, "a.c").is_empty());
    scratch.run(&["steps", "a.c", "--undo"]).exits(0);
    assert_eq!(recorded(&scratch, "a.c").len(), 6);
}

const FALSE: &str = "\
/*@ ghost
  /@ requires k > 0; terminates \\true; assigns \\nothing; ensures k >= 1; @/
  void at_least_one(int k) {}
*/
/*@ assigns \\nothing; ensures wrong: \\result >= 1; */
int same(int n) { return n; }
/*@ assigns \\nothing; ensures above: \\result >= 1; */
int caller(int n) { return same(n); }
";

#[test]
fn no_step_makes_a_false_goal_green() {
    for how in [
        &["--assert", "\\false"][..],
        &["--assert", "\\result >= 1"],
        &["--lemma", "anything: \\forall integer i; i >= 1"],
        &["--lemma", "n >= 1"],
        &["--apply", "at_least_one(n)"],
        &["--apply", "int_mul_grows(1, n)"],
        &["--middle", "n"],
        &["--cases", "n > 0"],
        &["--auto", "--budget", "5"],
    ] {
        let scratch = with_source(FALSE);
        let report = split(&scratch, "a.c", "same.wrong", how).exits(1).json();
        assert!(!["proved", "assumed"].contains(&status(&report, "same.wrong")), "{how:?}");
    }
}

#[test]
fn a_refused_step_points_into_its_text_and_is_not_recorded() {
    let scratch = with_source(FALSE);
    for (option, text, cause, marked) in [
        ("--assert", "n > 0 */ /*@ axiom a: \\false;", "comment", "*/"),
        ("--lemma", "a: \\true; axiom b: \\false", "axiom", "axiom"),
        ("--assert", "\\true; assert \\false", "only one formula", ";"),
        ("--assert", "n > nn", "did you mean `n`", "nn"),
        ("--assert", "n > 0 && unheard(n)", "Frama-C rejects it", "unheard"),
        ("--apply", "at_least_one(n, n)", "takes (int k)", "at_least"),
        ("--use", "sqare_monotone", "did you mean `square_monotone`", "sqare"),
    ] {
        let error = split(&scratch, "a.c", "same.wrong", &[option, text]).exits(2).stderr;
        let mark = format!("\n  {text}\n  {}^", " ".repeat(text.find(marked).unwrap()));
        assert!(error.contains(cause) && error.contains(&mark), "{error}");
    }
    split(&scratch, "a.c", "nothing", &["--parts"]).exits(2);
    split(&scratch, "a.c", "same.wrong", &["--assert", "n > 0", "--at", "nowhere"]).exits(2);
    assert!(!scratch.path("a.c.proof.yaml").exists());
}

#[test]
fn an_assumed_goal_is_white_everywhere() {
    let scratch = with_source(FALSE);
    let report = split(&scratch, "a.c", "same.wrong", &["--assume", "callers pass */ a count"])
        .exits(0)
        .json();
    assert_eq!(status(&report, "same.wrong"), "assumed");
    assert!(
        node(&report, "same.wrong")["notes"][0]
            .as_str()
            .unwrap()
            .contains("callers pass */ a count")
    );
    assert_eq!(assumptions(&scratch, "a.c", "caller.above"), ["same.wrong"]);
    // No `admit` can speak of the value of a call.
    split(&scratch, "a.c", "caller.above", &["--assume", "so is this"]).exits(0);
    assert_eq!(assumptions(&scratch, "a.c", "caller.above"), ["caller.above"]);
}

const SUM: &str = "\
/*@ logic integer int_sum{L}(int *a, integer lo, integer k) =
      k <= lo ? 0 : int_sum(a, lo, k - 1) + a[k - 1]; */
/*@ requires 0 <= half <= n;
    assigns \\nothing;
    ensures halves: int_sum(a, 0, n) == int_sum(a, 0, half) + int_sum(a, half, n); */
void divide(int *a, int half, int n) {}
";

#[test]
fn auto_finds_an_induction_in_the_library_and_prune_keeps_it() {
    let scratch = with_source(SUM);
    split(&scratch, "a.c", "divide.halves", &["--assert", "0 <= n"]).exits(1);
    let report = split(&scratch, "a.c", "divide.halves", &["--auto"]).exits(0).json();
    assert_eq!(status(&report, "int_sum_split"), "proved");
    scratch.run(&["steps", "a.c", "--prune"]).exits(0);
    assert_eq!(recorded(&scratch, "a.c"), ["apply int_sum_split(a, 0, half, n)"]);
}

/// The ids of the nodes whose own goals are red.
fn red(report: &Value) -> Vec<String> {
    let nodes = report["nodes"].as_array().unwrap().iter();
    let is_red = |node: &&Value| node["own"] == "unproved" || node["own"] == "refuted";
    nodes.filter(is_red).map(|node| node["id"].as_str().unwrap().into()).collect()
}

#[test]
fn auto_closes_the_unrefined_solver_and_its_steps_outlast_the_data() {
    let _turn = turn_to_prove_a_solver();
    let scratch = Scratch::with_shared_cache();
    scratch.copy("sample-problems/unrefined.yaml");
    scratch.write("lemmatree.yaml", "timeout: 2\n");
    let prove = || scratch.run(&["prove", "unrefined.yaml", "--json"]);
    let goals = red(&prove().exits(1).json());
    assert!(goals.len() >= 3 && goals.iter().any(|id| id == "pathfollowing.optimal"), "{goals:?}");
    for goal in &goals {
        // The limit is generous, since the machine may be busy.
        let report = split(&scratch, "unrefined.yaml", goal, &["--auto", "--budget", "600"]).json();
        assert_eq!(node(&report, goal)["own"], "proved");
    }
    let report = prove().exits(0).json();
    let assumed = assumptions_of(&report);
    assert!(assumed.contains(&"sqrt") && goals.iter().all(|goal| !assumed.contains(&&**goal)));

    let problem = scratch.read("unrefined.yaml");
    let other = problem
        .replace("  - [-1,  2]\n", "  - [-1,  2]\n  - [ 0,  1]\n")
        .replace("5, 4]", "6, 4, 3]");
    scratch.write("unrefined.yaml", other);
    let generated = scratch.run(&["gen", "unrefined.yaml", "-o", "out"]).exits(0);
    assert!(!generated.stderr.contains("orphaned"), "{}", generated.stderr);
    let mut replay = std::process::Command::new("make");
    replay.args(["prove", "WPFLAGS=-wp-fct compute_pre,update_t"]).current_dir(scratch.path("out"));
    Output::of(&mut replay).exits(0);
}

fn assumptions_of(report: &Value) -> Vec<&str> {
    let nodes = report["nodes"].as_array().unwrap().iter();
    nodes
        .filter(|node| node["status"] == "assumed")
        .map(|node| node["id"].as_str().unwrap())
        .collect()
}

#[test]
fn a_problems_own_postcondition_is_refined_like_any_other() {
    let _turn = turn_to_prove_a_solver();
    let (scratch, problem) = (Scratch::with_shared_cache(), refined_sample());
    scratch.write("p.yaml", format!("{problem}ensures:\n  cost: -9 <= \\result.objective <= -7\n"));
    let report = split(&scratch, "p.yaml", "unrefined_solve.cost", &["--parts"]).exits(0).json();
    for child in ["unrefined_solve.cost_l0", "unrefined_solve.cost_l1"] {
        assert_eq!(status(&report, child), "proved");
    }
    scratch.run(&["gen", "p.yaml", "-o", "out"]).exits(0);
    assert!(scratch.read("out/unrefined.c").contains("assert cost_l1:"));
}
