//! The steps for loops and quantifiers, and writing steps into the sources, under the real prover.

use crate::support::{Output, Scratch, status};

fn with_source(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.c", text);
    scratch.write("lemmatree.yaml", "timeout: 1\nprovers: [z3]\n");
    scratch
}

fn split(scratch: &Scratch, goal: &str, how: &[&str]) -> Output {
    scratch.run(&[&["split", "a.c", "--json", "--goal", goal], how].concat())
}

fn record(scratch: &Scratch, steps: &[&str]) {
    let steps: String = steps.iter().map(|step| format!("- {{{step}}}\n")).collect();
    scratch.write("a.c.proof.yaml", format!("format: 1\nsteps:\n{steps}"));
}

const GRID: &str = "\
/*@ requires 0 <= n <= 100;
    assigns \\nothing;
    ensures area: \\result == 3 * n; */
int cells(int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < 3; j++)
      s++;
  return s;
}
";

#[test]
fn loop_steps_outlast_an_edit_and_are_written_as_tidy_acsl() {
    let scratch = with_source(GRID);
    let unsure = split(&scratch, "cells.area", &["--invariant", "s >= 0"]).exits(2).stderr;
    assert!(unsure.contains("loop 2: for (int j = 0; j < 3; j++)"), "{unsure}");
    record(
        &scratch,
        &[
            "goal: cells, at: loop 1, variant: n - i",
            "goal: cells, at: loop 1, invariant: 'rows: 0 <= i <= n && s == 3 * i'",
            "goal: cells, at: 'before for (int i = 0; i < n; i++)', loop_assigns: 'i, s'",
            "goal: cells, at: loop 2, invariant: 0 <= j <= 3 && s == 3 * i + j",
            "goal: cells, at: loop 2, loop_assigns: 'j, s'",
        ],
    );
    split(&scratch, "cells.area", &["--variant", "3 - j", "--at", "line 7"]).exits(0);
    assert_eq!(scratch.read("a.c"), GRID);

    scratch.write("a.c", GRID.replace("j++", "++j").replace("i < n", "i != n"));
    let written = scratch.run(&["steps", "a.c", "--write", "--only", "2"]).exits(0).stdout;
    assert!(written.contains("\n+  /*@ loop invariant rows:"));
    assert!(!scratch.read("a.c").contains("loop variant"));
    scratch.run(&["steps", "a.c", "--write"]).exits(0);
    let loops = "
  /*@ loop invariant rows: 0 <= i <= n && s == 3 * i;
      loop assigns i, s;
      loop variant n - i; */
  for (int i = 0; i != n; i++)
    /*@ loop invariant inv1: 0 <= j <= 3 && s == 3 * i + j;
        loop assigns j, s;
        loop variant 3 - j; */
    for (int j = 0; j < 3; ++j)
";
    assert!(scratch.read("a.c").contains(loops), "{}", scratch.read("a.c"));
    scratch.run(&["prove", "a.c"]).exits(0);
}

#[test]
fn a_false_loop_clause_leaves_the_goal_not_green() {
    let scratch = with_source(
        "/*@ ensures none: \\result == 0; */
         _Bool f(_Bool go) { _Bool s = 0; while (go) { s = 1; go = 0; } return s; }",
    );
    record(&scratch, &["goal: f, loop_assigns: go"]);
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(1).json();
    assert_ne!(status(&report, "f.none"), "proved");
}

const INDUCTIVE: &str = "\
/*@ logic integer total(integer n) = n <= 0 ? 0 : total(n - 1) + n;
    logic integer sum{L}(int *a, integer m, integer n) = n <= m ? 0 : sum(a, m, n - 1) + a[n - 1];
    inductive even(integer n) {
      case zero: even(0);
      case next: \\forall integer n; even(n) ==> even(n + 2);
    }
    lemma closed: \\forall integer n; n >= 0 ==> 2 * total(n) == n * (n + 1);
    lemma joined{L}: \\forall int *a, integer m, k, n;
      m <= k <= n ==> sum(a, m, n) == sum(a, m, k) + sum(a, k, n);
    lemma halves: \\forall integer n; even(n) ==> n % 2 == 0 && n >= 0;
*/
/*@ ghost
  /@ requires k >= 0; assigns \\nothing; ensures total(k) >= k; @/
  void grows(int k) {}
*/
";
const INDUCTIONS: [&str; 4] = [
    "goal: closed, induction: n",
    "goal: joined, induction: n - k",
    "goal: halves, induction: even",
    "goal: grows, induction: k",
];

#[test]
fn induction_proves_true_lemmas_with_no_assumption() {
    let scratch = with_source(INDUCTIVE);
    record(&scratch, &INDUCTIONS);
    scratch.run(&["steps", "a.c", "--write"]).exits(0);
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    let nodes = report["nodes"].as_array().unwrap();
    assert!(nodes.iter().all(|node| node["status"] == "proved"), "{report}");
    assert_eq!(status(&report, "halves_induction_even"), "proved");
}

#[test]
fn induction_proves_no_false_lemma() {
    // The first two fail only at their base. The third follows a lemma that only looks like a step.
    for (lemma, step) in [
        ("lemma wrong: \\forall integer n; n >= 0 ==> 2 * total(n) == n * (n + 1) + 2;", "n"),
        ("lemma wrong: \\forall integer n; even(n) ==> n % 2 == 1;", "even"),
        (
            "lemma wrong_induction: \\forall integer n;
               (\\forall integer m; m < n ==> total(m) < 0) ==> total(n) < 0;
             lemma wrong: \\forall integer n; total(n) < 0;",
            "",
        ),
    ] {
        let definitions = INDUCTIVE.split_once("lemma").unwrap().0;
        let scratch = with_source(&format!("{definitions}{lemma} */"));
        if !step.is_empty() {
            record(&scratch, &[&format!("goal: wrong, induction: {step}")]);
        }
        let report = scratch.run(&["prove", "a.c", "--json"]).exits(1).json();
        assert_ne!(status(&report, "wrong"), "proved");
    }
}

const QUANTIFIED: &str = "\
/*@ predicate square(integer n) = \\exists integer r; r * r == n; */
/*@ requires 0 <= k <= 1000;
    assigns \\nothing;
    ensures is_square: square(\\result); */
int next_square(int k) {
  return k * k + 2 * k + 1;
}
/*@ requires apart: \\forall integer r; r * r != n;
    assigns \\nothing;
    ensures other: n != 49; */
void no_square(int n) {}
";

#[test]
fn a_witness_and_an_instance_give_a_quantifier_its_value() {
    let scratch = with_source(QUANTIFIED);
    split(&scratch, "next_square.is_square", &["--witness", "k + 1"]).exits(0);
    split(&scratch, "no_square.other", &["--instantiate", "apart(7)"]).exits(0);
}

#[test]
fn an_assumed_clause_is_written_as_its_own_admit() {
    let source = "\
int g;
/*@ assigns g;
    ensures kept: g == \\old(g) + n; */
void f(int n) {
  /*@ assert small: n < 9; */
  n = 0;
}
";
    let scratch = with_source(source);
    record(&scratch, &["goal: f.kept, assume: so", "goal: f.small, assume: too"]);
    scratch.run(&["steps", "a.c", "--write"]).exits(0);
    let admitted = source
        .replace("ensures", "// Assumed: so\n    admit ensures")
        .replace("assert", "// Assumed: too\n      admit");
    assert_eq!(scratch.read("a.c"), admitted);
}

#[test]
fn a_step_that_an_edit_makes_change_the_program_is_orphaned() {
    let source = "\
#define TWICE(x) x = x + 1; x = x + 1
/*@ requires 0 <= n <= 9; ensures more: \\result >= n; */
int f(int n) {
  if (n > 4) TWICE(n);
  return n;
}
";
    let scratch = with_source(source);
    // Braces around the macro would put its second statement under the `if`.
    record(
        &scratch,
        &["goal: f.more, at: before TWICE(n), assert: n > 4", "goal: f.more, assert: 'low: n > 0'"],
    );
    let report = scratch.run(&["prove", "a.c", "--json"]).exits(0).json();
    let warning = report["warnings"][0].as_str().unwrap();
    assert!(warning.contains("step 1") && warning.contains("orphaned"), "{warning}");
    assert_eq!(status(&report, "f.low"), "proved");
    scratch.run(&["steps", "a.c", "--write"]).exits(0);
    assert!(scratch.read("a.c").contains("if (n > 4) TWICE(n);"));
}
