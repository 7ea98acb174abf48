//! What `split --auto` invents, and what it leaves alone.

use serde_json::Value;

use crate::support::{Scratch, status};

/// The report of a search on the whole of `a.c`, and the steps that it recorded.
fn search(source: &str, arguments: &[&str]) -> (Value, Vec<String>) {
    let scratch = Scratch::with_shared_cache();
    scratch.write("a.c", source);
    let command = ["split", "a.c", "--auto", "--json", "--timeout", "1", "--prover", "z3"];
    let report = scratch.run(&[&command, arguments].concat()).json();
    let steps = report["steps"].as_array().unwrap().iter();
    let steps = steps.map(|step| step["step"].as_str().unwrap().into()).collect();
    (report, steps)
}

fn invariants(steps: &[String]) -> Vec<&str> {
    steps.iter().filter_map(|step| step.strip_prefix("loop invariant ")).collect()
}

#[test]
fn a_loop_with_two_phases_gets_an_invariant_for_each() {
    let source = "
void climb(void) {
  int x = 0, y = 70000;
  while (x < 140000) {
    x++;
    if (x > 70000) y++;
  }
  //@ assert top: y == 140000;
}";
    let (report, steps) = search(source, &["--no-rte"]);
    assert_eq!(status(&report, "climb.top"), "proved", "{steps:?}");
    assert!(invariants(&steps).iter().any(|own| own.contains("==>")), "{steps:?}");
}

#[test]
fn nested_loops_get_frames_variants_and_a_product_in_the_users_names() {
    let source = "
/*@ requires 0 <= n && 0 <= m; terminates \\true; assigns \\nothing;
    ensures area: \\result == n * m; */
int cells(int n, int m) {
  int count = 0;
  for (int i = 0; i < 3; i++) {}
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++)
      count++;
  return count;
}";
    let (report, steps) = search(source, &["--no-rte"]);
    assert_eq!(status(&report, "cells"), "proved", "{steps:?}");
    assert_eq!(
        steps.iter().filter(|step| step.starts_with("loop variant")).count(),
        3,
        "{steps:?}"
    );
    assert!(steps.iter().all(|step| !step.contains("i_0")), "{steps:?}");
}

#[test]
fn an_array_that_is_changed_in_place_keeps_its_rest() {
    let source = "
/*@ requires n >= 0 && \\valid(a + (0 .. n - 1)); assigns a[0 .. n - 1];
    ensures clipped: \\forall integer k; 0 <= k < n ==> a[k] == \\max(\\old(a[k]), 0); */
void clip(int *a, int n) {
  for (int i = 0; i < n; i++)
    if (a[i] < 0) a[i] = 0;
}";
    let (report, steps) = search(source, &[]);
    assert_eq!(status(&report, "clip"), "proved", "{steps:?}");
    assert_eq!(invariants(&steps).iter().filter(|own| own.contains("\\forall")).count(), 2);
}

const COUNTERS: &str = "
void count(int n) {
  int x = 0, y = 0, z = 0;
  while (x < n) { x++; y += 2; z += 3; }
  //@ check double: y == 2 * x;
  //@ check triple: z == 3 * x;
  //@ check wrong: x == n;
}";

#[test]
fn one_goal_gets_only_the_invariant_that_it_needs() {
    let (report, steps) = search(COUNTERS, &["--no-rte", "--goal", "count.double"]);
    assert_eq!(status(&report, "count.double"), "proved");
    assert_eq!(invariants(&steps), ["y == 2 * x"]);
}

#[test]
fn a_false_claim_stays_red_beside_the_true_ones() {
    let (report, steps) = search(COUNTERS, &["--no-rte"]);
    assert_eq!(status(&report, "count.triple"), "proved", "{steps:?}");
    assert!(["refuted", "unproved"].contains(&status(&report, "count.wrong")));
    assert!(steps.iter().all(|step| !step.starts_with("assume")), "{steps:?}");
}

#[test]
fn a_result_that_is_set_when_found_gets_a_fact_for_each_case() {
    let source = "
/*@ requires n >= 0 && \\valid_read(a + (0 .. n - 1)); assigns \\nothing;
    behavior absent: assumes \\forall integer k; 0 <= k < n ==> a[k] != v; ensures \\result == -1;
    behavior present: assumes \\exists integer k; 0 <= k < n && a[k] == v;
      ensures 0 <= \\result < n && a[\\result] == v; */
int last(const int *a, int n, int v) {
  int at = -1;
  for (int i = 0; i < n; i++)
    if (a[i] == v) at = i;
  return at;
}";
    let (report, steps) = search(source, &[]);
    assert_eq!(status(&report, "last"), "proved", "{steps:?}");
}

#[test]
fn induction_follows_an_inductive_premise_and_the_end_of_a_recursion() {
    let source = "
/*@ inductive reach(integer n) {
      case start: reach(3);
      case step: \\forall integer n; reach(n) ==> reach(2 * n - 1);
    }
    logic integer ones{L}(int *a, integer from, integer to) =
      to <= from ? 0 : ones(a, from, to - 1) + (a[to - 1] == 1 ? 1 : 0);
    lemma above: \\forall integer n; reach(n) ==> n >= 3;
    lemma none{L}: \\forall int *a, integer from, to;
      (\\forall integer k; from <= k < to ==> a[k] == 0) ==> ones(a, from, to) == 0; */";
    let (report, steps) = search(source, &[]);
    assert_eq!(report["verdict"], "proved", "{steps:?}");
    assert_eq!(steps, ["induction on reach", "induction on to - from"]);
}

#[test]
fn the_red_lemma_under_a_goal_gets_its_induction() {
    let source = "
/*@ logic integer twice(integer n) = n <= 0 ? 0 : twice(n - 1) + 2;
    lemma closed: \\forall integer n; 0 <= n ==> twice(n) == 2 * n; */
/*@ requires 0 <= n < 99; assigns \\nothing; ensures doubled: \\result == twice(n); */
int add(int n) { return n + n; }";
    let (report, steps) = search(source, &["--goal", "add"]);
    assert_eq!(steps, ["induction on n"]);
    assert_eq!(status(&report, "add"), "proved");
}

#[test]
fn an_overloaded_predicate_is_unfolded_by_the_types_of_its_arguments() {
    let source = "
/*@ predicate filled(int *a, integer n, int *v) = \\forall integer k; 0 <= k < n ==> a[k] == *v;
    predicate filled(int *a, integer n, integer v) = \\forall integer k; 0 <= k < n ==> a[k] == v; */
/*@ requires n >= 0 && \\valid(a + (0 .. n - 1)); assigns a[0 .. n - 1]; ensures filled(a, n, 7); */
void fill(int *a, int n) {
  for (int i = n; i > 0; i--) a[i - 1] = 7;
}";
    let (report, steps) = search(source, &[]);
    assert_eq!(status(&report, "fill"), "proved", "{steps:?}");
}
