//! Programs for tests that need no Frama-C, and the tests of the model itself.

use super::*;
use crate::syntax::{self, ClauseKind, LogicKind, What};

/// A text in Frama-C's normal form, with the list that Frama-C would give for it.
pub fn translation(text: &str) -> Translation {
    let outline = syntax::scan("a.c", text);
    let mut inventory = Inventory::default();
    for item in &outline.items {
        let place = |at| Place { file: "a.c".into(), line: outline.line(at) };
        match &item.what {
            What::Function(found) => {
                let (symbol, name) = (found.name.clone(), found.name.clone());
                let (place, defined) = (place(found.prototype.start), found.body.is_some());
                inventory.functions.retain(|listed| listed.symbol != symbol);
                let listed = ListedFunction { symbol, name, place, defined, ..Default::default() };
                inventory.functions.push(ListedFunction { unit: "a.c".into(), ..listed });
                inventory.properties.extend(found.clauses.iter().map(|clause| {
                    Property {
                        kind: match clause.kind {
                            ClauseKind::Variant => "decreases",
                            ClauseKind::Calls => "extension",
                            _ => clause.keyword(&outline),
                        }
                        .into(),
                        owner: found.name.clone(),
                        in_body: clause.in_body,
                        text: text_hash(outline.source(&clause.tokens)),
                        place: Place {
                            file: "a.c".into(),
                            line: outline.line(clause.tokens.start),
                        },
                        library: false,
                    }
                }));
            }
            What::Logic(logic) if !matches!(logic.kind, LogicKind::Symbol | LogicKind::Type) => {
                let (kind, owner, place) =
                    ("lemma".into(), logic.name.clone(), place(item.tokens.start));
                inventory.properties.push(Property { kind, owner, place, ..Default::default() });
            }
            _ => {}
        }
    }
    Translation { text: text.into(), inventory }
}

pub fn labelled(translations: Vec<Translation>, written: &str) -> (Program, Labels) {
    let mut program = Program::link(&Reading { translations, ..Reading::default() });
    let sources = [("a.c".into(), Source { text: written.into(), path: None })];
    let labels = Labels::new(&mut program, sources.into());
    (program, labels)
}

pub fn program(text: &str) -> Program {
    labelled(vec![translation(text)], text).0
}

fn ids(program: &Program) -> Vec<&str> {
    let claims = program.claims.indices().filter(|&claim| program.clause(claim).1.is_predicate());
    claims.map(|claim| program.claims[claim].id.as_str()).collect()
}

#[test]
fn every_clause_gets_its_own_id() {
    let program = program(
        r"/*@ requires ok: n > 0; ensures ok: \true; ensures ok: n > 1; ensures n > 2;
        behavior big: assumes n > 9; ensures n > 3; */
      int f(int n) { /*@ assert n > 0; */ ;
        /*@ loop invariant ok: n > 0; */ while (n) { /*@ check n > 0; */ ; } return n; }",
    );
    let expected = "ok_requires ok ok_2 ensures big_ensures assert ok_invariant assert_2";
    assert_eq!(ids(&program).join(" ").replace("f.", ""), expected);
}

#[test]
fn a_clause_that_frama_c_drops_keeps_its_number() {
    let printed = "void f(int n) {\n\n/*@ assert n > 2; */ ; }";
    let written = "void f(int n) {\nif (0) { /*@ assert n > 1; */ }\n/*@ assert n > 2; */ }";
    let (program, labels) = labelled(vec![translation(printed)], written);
    assert_eq!(ids(&program), ["f.assert_2"]);
    assert_eq!(labels.warnings, ["a.c:2: this assertion is unreachable, so it holds"]);
}

#[test]
fn what_is_left_over_on_either_side_is_a_fault() {
    let whole = translation("/*@ lemma l: \\true; */ /*@ ensures \\true; */ void f(void) { }");
    let bare = translation("void f(void) { }");
    let (unread, _) = labelled(vec![Translation { text: bare.text.clone(), ..whole.clone() }], "");
    let (unlisted, _) = labelled(vec![Translation { text: whole.text.clone(), ..bare }], "");
    for program in [unread, unlisted] {
        assert!(program.functions[0].fault.is_some() && program.strays.len() == 1);
    }
    let (program, _) = labelled(vec![whole], "");
    assert!(program.functions[0].fault.is_none() && program.strays.is_empty());
}

#[test]
fn only_equal_functions_of_two_programs_are_one() {
    let with = |value| {
        translation(&format!(
            "int one(void) {{ return 1; }} int hook(void) {{ return {value}; }} int f(void) {{ hook(); }}"
        ))
    };
    let (program, _) = labelled(vec![with(1), with(2)], "");
    let ids: Vec<&str> = program.functions.iter().map(|function| &*function.id).collect();
    assert_eq!(ids, ["one", "hook@a.c", "f@a.c", "hook@a.c_2", "f@a.c_2"]);
}

#[test]
fn a_key_covers_what_a_proof_is_made_from_and_no_more() {
    let text = "typedef int T; struct s { T x; }; int g; int *p = & g; int other;
        /*@ logic integer m = 1; */ /*@ ensures m > 0; */ int h(struct s v) { return 7; }
        int f(struct s v) { h(v); return g; }";
    let key = |text: &str| {
        Entries::new(program(text), &Default::default()).list.last().map(|entry| entry.key.clone())
    };
    for (old, new) in [("int T", "long T"), ("m = 1", "m = 2"), ("m > 0", "m > 1"), ("= & g", "")] {
        assert_ne!(key(text), key(&text.replace(old, new)), "{old}");
    }
    for (old, new) in [("return 7", "return 8"), ("int other", "long other"), ("{ h", "{\n h")] {
        assert_eq!(key(text), key(&text.replace(old, new)), "{old}");
    }
}

#[test]
fn every_function_of_a_cycle_is_recursive() {
    let program = program(
        "void b(void); void a(void) { b(); } void c(void) { a(); } void b(void) { c(); }
         void d(void) { a(); } void e(void) { e(); }",
    );
    let recursive = program.functions.iter().filter(|function| function.recursive);
    assert_eq!(recursive.map(|function| &*function.id).collect::<String>(), "bace");
}

#[test]
fn a_statement_is_traced_to_its_line() {
    let written = "int f(int *a, int n) {\n int s = 0;\n for (int i = 0; i < n;\n i++)\n s += a[i];\n return s / n;\n}";
    let printed = "int f(int *a, int n) {\n int s = 0; int i = 0;\n while (i < n) {\n s += *(a + i);\n i ++; }\n __retres = s / n;\n return __retres; }";
    let (program, labels) = labelled(vec![translation(printed)], written);
    let line =
        |line| source_line(&program, &labels.sources, FunctionId::new(0), line).map(|p| p.line);
    assert_eq!([3, 4, 5, 6].map(line), [3, 5, 4, 6].map(Some));
}
