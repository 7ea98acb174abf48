//! Programs in Frama-C's normal form, whose last function or lemma is tried.

use super::*;
use crate::program::{Entries, tests::program};
use crate::project::Settings;
use crate::syntax::term;

fn with_interpreter<T>(text: &str, test: impl FnOnce(&Entries, Interpreter) -> T) -> T {
    let settings = Settings::default();
    let entries = Entries::new(program(text), &settings);
    let entry = entries.list.last_idx();
    let machine = Machine::new(&settings, &entries, entry);
    test(
        &entries,
        Interpreter::new(&entries.program, entries.list[entry].subject, machine).unwrap(),
    )
}

/// The labels of the false clauses and the kinds of the other faults, or `holds` if some run
/// decided every claim, or else `unknown`.
fn verdict(text: &str, trial: Trial) -> String {
    with_interpreter(text, |entries, mut interpreter| {
        let runs: Vec<Run> = interpreter.runs(trial, 200, 300_000).collect();
        let name = |violation: &Violation| match violation.broken {
            Broken::Clause(claim)
            | Broken::Established(claim)
            | Broken::Preserved(claim)
            | Broken::Requires(claim) => entries.program.clause(claim).1.label.clone().unwrap(),
            other => format!("{other:?}"),
        };
        let found = runs.iter().flat_map(|run| &run.violations).map(name);
        let found = Vec::from_iter(found.collect::<std::collections::BTreeSet<_>>()).join(" ");
        match runs.iter().any(|run| run.end == End::Returned && !run.has_doubts) {
            _ if !found.is_empty() => found,
            true => "holds".into(),
            false => "unknown".into(),
        }
    })
}

fn check(cases: &[(&str, &str)]) {
    for (expected, text) in cases {
        assert_eq!(verdict(text, Trial::default()), *expected, "{text}");
    }
}

#[test]
fn code_has_the_meaning_of_c() {
    check(&[
        (
            "holds",
            "/*@ ensures a: \\result == 4294967295; */ unsigned f(void) { unsigned x = 0U; x --; return x; }",
        ),
        (
            "holds",
            "/*@ ensures a: \\result == -56; */ int f(void) { char c = (char)200; return (int)c; }",
        ),
        (
            "holds",
            "/*@ ensures a: \\result == -31; */ int f(void) { return (-7 / 2) * 10 + -7 % 2; }",
        ),
        (
            "holds",
            "/*@ ensures a: \\result != 0.3 && \\result > 0.3; */ double f(void) { return 0.1 + 0.2; }",
        ),
        (
            "holds",
            "/*@ logic integer g(integer n) = 1; logic integer g(int *p) = 2; */ /*@ ensures a: g(\\old(p)) == g(\\result) + 1; */ int f(int *p) { return 0; }",
        ),
        ("Safety(Overflow)", "int f(int x) { return x + 1; }"),
        ("Safety(Division)", "unsigned f(unsigned x, unsigned y) { return x / y; }"),
        (
            "Safety(Access)",
            "/*@ requires 0 <= n < 9 && \\valid(a + (0 .. n - 1)); */ void f(int *a, int n) { *(a + n) = 0; return; }",
        ),
        (
            "holds",
            "enum e { A = 0, B = 5 }; /*@ requires k == B; ensures a: \\result == 3; */ int f(enum e k) { int r = 0; switch (k) { case (enum e)A: r = 7; case (enum e)B: r ++; default: r += 2; break; } return r; }",
        ),
        (
            "holds",
            "struct p { int x; int y[2]; }; /*@ ensures a: \\result == 5; */ int f(void) { struct p s = {.x = 1, .y = {4}}; struct p t = s; s.x = 9; return (t.x + t.y[0]) + t.y[1]; }",
        ),
    ]);
}

#[test]
fn false_claims_are_found_through_loops_calls_and_aliases() {
    check(&[
        (
            "first",
            "/*@ requires \\valid(p) && \\valid(q); ensures first: *\\old(p) == 1; */ void f(int *p, int *q) { *p = 1; *q = 2; return; }",
        ),
        (
            "holds",
            "/*@ requires \\valid(p) && \\valid(q) && \\separated(p, q); ensures first: *\\old(p) == 1; */ void f(int *p, int *q) { *p = 1; *q = 2; return; }",
        ),
        (
            "Variant low",
            "/*@ requires 0 <= n < 9; */ void f(int n) { int i = 0; /*@ loop invariant low: i < n; loop invariant fine: i <= n; loop variant i; */ while (i < n) i ++; return; }",
        ),
        (
            "first",
            "/*@ requires \\valid(p) && \\valid(q); ensures first: *\\old(p) == 1; */ void f(int p[2], int q[]) { *p = 1; *q = 2; return; }",
        ),
        ("Assigns", "int g; int h; /*@ assigns g; */ void f(void) { g = 1; h = 2; return; }"),
        (
            "positive",
            "/*@ requires positive: x > 0; */ int g(int x) { return x; } int f(int y) { int r; r = g(y); return r; }",
        ),
        (
            "rare",
            "/*@ requires 1000 <= n <= 2000; ensures rare: \\result != 1234; */ int f(int n) { return n; }",
        ),
        (
            "Lemma",
            "/*@ logic integer s(integer n) = n <= 0 ? 0 : s(n - 1) + n; lemma l: \\forall integer n; n >= 0 ==> s(n) <= 2 * n; */",
        ),
    ]);
}

#[test]
fn an_input_meets_the_whole_contract() {
    check(&[
        ("holds", "int const limit = 10; /*@ lemma ten{L}: limit == 10; */"),
        (
            "holds",
            "int g = 3; int h; /*@ ensures a: \\result == 3; */ int main(void) { return g + h; }",
        ),
        (
            "holds",
            "/*@ behavior b: assumes x > 0; requires x > 3; ensures a: \\result > 3; */ int f(int x) { return x; }",
        ),
        (
            "holds",
            "int g; /*@ axiomatic A { axiom big{L}: g > 2; } */ /*@ ensures a: \\result > 2; */ int f(void) { return g; }",
        ),
        (
            "holds",
            "/*@ ensures a: \\result > 2; */ int f(int x) { /*@ admit x > 2; */ ; return x; }",
        ),
        (
            "holds",
            "/*@ requires 3 < n < 9 && \\valid(a + (0 .. n - 1)); requires \\forall integer i, integer j; 0 <= i < j < n ==> *(a + i) < *(a + j); ensures a: \\result < *(\\old(a) + 3); */ int f(int *a, int n) { return *a; }",
        ),
    ]);
}

#[test]
fn what_is_not_known_exactly_decides_nothing() {
    check(&[
        (
            "unknown",
            "int g(void); /*@ ensures a: \\result == 1; */ int f(void) { int r; r = g(); return r; }",
        ),
        ("unknown", "/*@ ensures a: \\result == 1; */ int f(void) { int r; return r; }"),
        (
            "unknown",
            "union u { int a; char b; }; /*@ ensures a: \\result == 2; */ int f(void) { union u v; v.a = 1; return (int)v.b; }",
        ),
        ("unknown", "/*@ lemma l: \\exists integer k; k * k == 1000000; */"),
        ("unknown", "/*@ lemma l: 1 / 0 == 5; */"),
        ("unknown", "/*@ lemma l: (1 > 0 ? 1 : 2.0) / 2 == 0.5; */"),
        ("unknown", "/*@ logic integer d(integer n) = d(n + 1); lemma l: d(0) == 1; */"),
        (
            "unknown",
            "int d(int n) { int r; r = d(n); return r; } int f(void) { int r; r = d(1); return r; }",
        ),
        ("unknown", "/*@ ensures a: \\false; */ void f(void) { while (1) ; return; }"),
    ]);
}

const COUNTING: &str = "/*@ requires 0 <= n < 9; ensures all: \\result == \\old(n); */ int f(int n) { \
    int i = 0; /*@ loop invariant INVARIANT; loop assigns i; */ while (i < n) i ++; return i; }";

#[test]
fn forgetting_tells_a_weak_invariant_from_a_strong_one() {
    let trial = Trial { forget: Some(Forget::Loop(1)), ..Trial::default() };
    assert_eq!(verdict(&COUNTING.replace("INVARIANT", "0 <= i"), trial.clone()), "all");
    assert_eq!(verdict(&COUNTING.replace("INVARIANT", "0 <= i <= n"), trial), "holds");
}

#[test]
fn a_watcher_sees_each_loop_head() {
    with_interpreter(&COUNTING.replace("INVARIANT", "0 <= i"), |_, mut interpreter| {
        let given = vec![("n".to_string(), num_bigint::BigInt::from(2).into())];
        let (below, mut seen) = (term::parse("i < \\at(n, Pre)").unwrap(), Vec::new());
        interpreter.run_watching(&Trial { given, ..Trial::default() }, &mut |head| {
            seen.push((head.number, head.round, head.holds(&below)));
        });
        assert_eq!(seen, [(1, 0, Some(true)), (1, 1, Some(true)), (1, 2, Some(false))]);
    });
}
