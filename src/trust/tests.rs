//! The core on programs in Frama-C's normal form, with evidence that is made up.

use std::sync::Arc;

use super::*;
use crate::program::Entries;
use crate::program::tests::{labelled, program, translation};
use crate::project::{Settings, Sources};

/// The tree of a program whose first entry has these goals.
fn tree(text: &str, goals: Option<&[(GoalTarget, Answer)]>) -> Tree {
    let (program, labels) = labelled(vec![translation(text)], text);
    let sources = Sources::read(Vec::new(), Settings::default()).unwrap();
    let entries = Entries::new(program, &sources.settings);
    let mut evidence = Evidence::new(&entries);
    let result = |(target, answer): &(GoalTarget, Answer)| GoalResult {
        answer: *answer,
        ..GoalResult::new("g".into(), target.clone())
    };
    evidence.records[0] = goals.map(|goals| {
        Arc::new(Record { goals: goals.iter().map(result).collect(), ..Record::default() })
    });
    Plan::new(&entries, &labels, &sources).tree(&evidence, &[], Phase::Done)
}

fn assumptions(text: &str) -> Vec<String> {
    let tree = tree(text, None);
    tree.nodes
        .iter()
        .filter(|node| node.kind == Kind::Hypothesis)
        .map(|node| node.id.clone())
        .collect()
}

#[test]
fn a_node_is_proved_only_from_all_its_goals() {
    let text = "/*@ ensures e: \\true; */ void f(int x) { x ++; /*@ assert a: x > 0; */ ; }";
    let statuses = |goals: Option<&[(GoalTarget, Answer)]>| {
        let tree = tree(text, goals);
        (["f.e", "f.a"].map(|id| tree.nodes[tree.find(id).unwrap()].status), tree.is_proved())
    };
    let [e, a] = [0, 1].map(|position| (GoalTarget::Clause(position), Answer::Valid));
    use Status::*;
    assert_eq!(statuses(None), ([Waiting, Waiting], false));
    assert_eq!(statuses(Some(&[e.clone(), a.clone()])), ([Proved, Proved], true));
    assert_eq!(statuses(Some(std::slice::from_ref(&e))), ([Conditional, Unproved], false));
    let failed = (GoalTarget::Clause(0), Answer::Unknown);
    assert_eq!(statuses(Some(&[e.clone(), failed, a.clone()])), ([Unproved, Proved], false));
    // A goal that belongs to nothing is not lost.
    assert!(
        !statuses(Some(&[
            e.clone(),
            a.clone(),
            (GoalTarget::Call("gone".into()), Answer::Unknown)
        ]))
        .1
    );
    let unsafe_code = (GoalTarget::Safety, Answer::Unknown);
    assert_eq!(statuses(Some(&[e, a, unsafe_code])), ([Conditional, Conditional], false));
}

#[test]
fn an_assumption_is_listed_only_where_the_model_may_be_wrong() {
    for (text, expected) in [
        (
            "int g; int *p; void s(void) { p = & g; } void f(void) { g = 0; *p = 1; }",
            "f.memory_model",
        ),
        ("int g; double *p; int *q; void s(void) { q = & g; } void f(void) { g = 0; *p = 1; }", ""),
        ("int g; int *p = & g; void f(void) { g = 0; *p = 1; }", "f.memory_model"),
        ("int const g = 1; int const *p = & g; int h; void f(void) { h = g + *p; }", ""),
        ("int g; void f(char *b) { int *p = & g; *p = 0; g = *b; *b = 1; }", "f.byte_alias"),
        (
            "int g; long s(void) { return (long)(& g); } void f(long n) { g = 0; *((int *)n) = 1; }",
            "f.memory_model",
        ),
        (
            "typedef int constraint; constraint g; int *p = & g; void f(void) { g = 0; *p = 1; }",
            "f.memory_model",
        ),
        ("void f(int **p) { **((char **)p) = 1; }", "f.pointer_cast"),
        (
            "struct a { char c; int i; }; struct b { char c; int i; }; int f(struct a *p) { return ((struct b *)p)->i; }",
            "f.pointer_cast",
        ),
        (
            "struct a { int *p; }; struct b { struct a base; int i; }; int *f(struct b *p) { return ((struct a *)p)->p; }",
            "",
        ),
        ("typedef int number; int f(number **p) { return **((int const **)p); }", ""),
        ("int g; int *p; void f(int w) { *p = w & g; }", ""),
        ("void f(int *p, char *b) { *p = 0; *(b + 1) = 1; }", "f.byte_alias"),
        ("void f(int *p, unsigned int *b) { *p = 0; *b = 1; }", "f.byte_alias"),
        (
            "/*@ requires \\separated(p, b); */ void f(int *p, char *b) { char *c = b; *p = 0; *c = 1; }",
            "",
        ),
        ("struct s { char c; int i; }; void f(struct s *p, int *q) { p->c = 0; *q = 1; }", ""),
        ("enum e { A }; void f(enum e *p, int *q) { *p = A; *q = 1; }", "f.byte_alias"),
        ("union u { int a; float b; }; int f(union u v) { return v.a; }", ""),
        ("union u { int a; float b; }; int f(union u v) { v.b = 1; return v.a; }", "f.union"),
        ("int f(void) { int x; int r; r = x - x; return r; }", "f.initialised"),
        ("int f(int c) { int x; if (c) x = 1; return x; }", "f.initialised"),
        ("int f(int c) { int x; if (c) x = 1; else x = 2; return x; }", ""),
        ("void f(void) { int *p; *p = 1; }", "f.initialised"),
        ("void f(void) { int x; x ++; }", "f.initialised"),
        ("void f(void) { int x; int y = x; }", "f.initialised"),
        ("void f(int c) { int x; if (c) goto l; x = 1; l: ; if (x) c = 0; }", "f.initialised"),
        ("void g(int *p); int f(void) { int x; g(& x); return x; }", ""),
        ("int f(int c) { int x; while (1) { x = c; if (x) break; } return x; }", ""),
        ("int f(int c) { int x; switch (c) { case 1: x = 1; } return x; }", "f.initialised"),
        (
            "int f(int c) { int x; switch (c) { case 1: x = 1; break; default: x = 2; } return x; }",
            "",
        ),
        ("int f(void) { int x; x = (int)sizeof(x); return x; }", ""),
        ("int f(void) { int __attribute__((__cleanup__(g))) x = 0; return x; }", "f.attribute"),
        ("/*@ ensures \\register(p); */ void f(int *p) { }", "f.builtin"),
    ] {
        assert_eq!(assumptions(text).join(" "), expected, "{text}");
    }
}

#[test]
fn pointers_of_mixed_types_are_apart_only_where_a_precondition_covers_their_accesses() {
    let types = "struct s { char *buf; int n; }; struct t { int *buf; unsigned int u; }; int g[4]; int *h = g;
        /*@ predicate ok(char *x) = \\valid(x + (0 .. 9)); */ /*@ predicate set(char *x) = *x == 1; */
        /*@ predicate apart{L}(int *y, char *x) = \\at(\\valid(x + (0 .. 3)) && \\separated(y, x + (0 .. 3)), L); */
        /*@ predicate zero(struct t y) = *(y.buf) == 0; */
        char *global; /*@ assigns *global; */ void set_global(void);";
    let range = "\\valid(b + (0 .. 3)) && \\separated(p, b + (0 .. 3))";
    let member = "\\valid(s->buf + (0 .. 3)) && \\separated(s, s->buf + (0 .. 3))";
    for (requires, body, is_listed) in [
        ("c != 0 ==> \\separated(p, b)", "*p = 0; *b = 1;", true),
        ("!\\separated(p, b)", "*p = 0; *b = 1;", true),
        ("\\valid(b + (0 .. 7)) && \\separated(p, b)", "*p = 0; *(b + 0) = 1;", false),
        ("\\valid(b + (0 .. 7)) && \\separated(p, b)", "*p = 0; *(b + 4) = 1;", true),
        ("\\valid(b + (0 .. 7)) && \\separated(p, b)", "*p = 0; b ++; *b = 1;", true),
        ("\\base_addr(p) != \\base_addr(b)", "*p = 0; *(b + c) = 1;", false),
        (range, "*p = 0; *(b + c) = 1;", false),
        (range, "char *e = b + 4; *p = 0; if (b < e) *(e - 1) = 1;", false),
        (&format!("{range} && set(b) && *(b + 1) == 0"), "*p = 0; *(b + c) = 1;", false),
        (&format!("{range} && ok(b)"), "*p = 0; *(b + c) = 1;", true),
        (&format!("{range} && b == d"), "*p = 0; *(b + c) = 1;", true),
        (range, "*p = 0; if (b == d) *(b + c) = 1;", true),
        (range, "*p = 0; b = d; *b = 1;", true),
        ("\\separated(p, d)", "*p = 0; *b = 1; b = d;", true),
        (member, "s->n = 0; *(s->buf + c) = 1;", false),
        (member, "s->buf = d; s->n = 0; *(s->buf + c) = 1;", true),
        ("\\true", "*(v.buf) = 0; *(w.buf) = 1;", true),
        ("apart(p, b)", "*p = 0; *(b + c) = 1;", false),
        ("apart(p, d)", "*p = 0; *(b + c) = 1;", true),
        ("\\true", "*p = 0; set_global();", true),
        ("zero(w)", "*b = 1;", true),
        ("\\true", "t->u = 0; *p = 1;", true),
        ("\\separated(b, &g[0 .. 3])", "g[3] = 0; *b = 1;", false),
        ("\\separated(b, &g[0 .. 2])", "g[3] = 0; *b = 1;", true),
    ] {
        let text = format!(
            "{types} /*@ requires {requires}; */
            void f(int *p, char *b, char *d, int c, struct s *s, struct t *t, struct s v, struct t w)
            {{ {body} }}"
        );
        let found = assumptions(&text);
        assert_eq!(found.contains(&"f.byte_alias".into()), is_listed, "{requires}: {body}");
    }
}

#[test]
fn a_step_may_only_add_to_the_proof() {
    let base =
        "int a; /*@ ghost int n; */ /*@ ghost /@ assigns \\nothing; @/ void lemma(void) { } */
        /*@ ghost void count(void) { n ++; } */
        /*@ requires c > 0; */ void f(int c) { int i = 0; /*@ assert old: i == 0; */ ;
        if (c) a = 0; a = 1; while (i < c) i ++; return; }";
    let check = |old: &str, new: &str| validate(&program(base), &program(&base.replace(old, new)));
    for (old, new) in [
        ("a = 0;", "{ /*@ assert c != 0; */ ; a = 0; }"),
        (
            "a = 1;",
            "/*@ ghost lemma(); */ /*@ ghost int k = 0; */ /*@ ghost while (k < 2) k ++; */ a = 1;",
        ),
        (
            "while (i < c) i ++;",
            "/*@ loop invariant i >= 0; */ while (1) { if (! (i < c)) break; i ++; }",
        ),
        ("c > 0;", "c > 0; ensures a == 1;"),
    ] {
        assert_eq!(check(old, new), Ok(()), "{new}");
    }
    for (old, new) in [
        ("a = 0; a = 1;", "{ a = 0; a = 1; }"),
        ("a = 1;", "/*@ admit \\false; */ ; a = 1;"),
        ("a = 1;", "/*@ ghost n = 1; */ a = 1;"),
        ("a = 1;", "/*@ ghost count(); */ a = 1;"),
        ("c > 0;", "c > 0; requires \\false;"),
        ("i == 0", "i >= 0"),
        ("int a;", "long a;"),
    ] {
        assert!(check(old, new).is_err(), "{new}");
    }
}
