use super::*;

fn link(files: &[(&str, &str)]) -> Program {
    Program::link(files.iter().map(|(name, text)| Outline::scan(*name, *text)).collect())
}

fn ids(program: &Program) -> Vec<&str> {
    let claims = (0..program.claims.len()).filter(|&claim| program.clause(claim).1.is_predicate());
    claims.map(|claim| program.claims[claim].id.as_str()).collect()
}

const SAMPLE: &str = r#"
#define TWICE(x) /* a
  comment */ 2 * (x)
typedef struct __attribute__((packed)) { int at[3]; } Vec;
enum { LOW, HIGH = LOW + 1 };
int (*handler)(int), first(void);
/*@ axiomatic A { logic integer size{L}(Vec *v) reads *v;
      axiom positive{L}: \forall Vec *v; \let s = size(v); s > 0; }
    inductive even(integer n) { case zero: even(0); }
    lemma easy: \exists integer i; i > 0; // a ; here
*/
/*@ ghost /@ ensures \true; @/ void nothing(int n) { /@ loop variant n; @/ while (n) n--; } */
/*@ requires ok: n > 0;
  @ ensures ok: \forall integer i; i == i;
  @ ensures ok: "a */ ensures nothing; /* is a comment";
*/
"#;

#[test]
fn finds_the_items_of_a_file() {
    let outline = Outline::scan("a.c", SAMPLE);
    let names: Vec<String> = outline.items.iter().map(|item| item.names.join("+")).collect();
    assert_eq!(
        names[..9],
        ["Vec", "LOW+HIGH", "handler", "first", "size", "", "even", "", "nothing"]
    );
    let program = link(&[("a.c", SAMPLE)]);
    assert_eq!(
        program.facts.iter().map(|fact| fact.id.as_str()).collect::<Vec<_>>(),
        ["positive", "easy"]
    );
    let (outline, easy) = program.logic(1);
    assert_eq!(outline.flat(&easy.formula), r"\exists integer i; i > 0");
    let (_, nothing, _) = program.body(1).unwrap();
    assert!(nothing.ghost && nothing.loops[0].ghost && nothing.loops[0].variant);
}

#[test]
fn every_clause_gets_its_own_id() {
    let text = r"/*@ requires ok: n > 0; ensures ok: \true; ensures ok: n > 1; ensures n > 2;
        behavior big: assumes n > 9; ensures n > 3; */
      int f(int n) { //@ assert n > 0;
        /*@ loop invariant ok: n > 0; */ do { /*@ check n > 0; */ } while (n); return n; }";
    let program = link(&[("a.c", text)]);
    let expected = [
        "f.ok_requires",
        "f.ok",
        "f.ok_2",
        "f.ensures",
        "f.big_ensures",
        "f.assert",
        "f.ok_invariant",
        "f.assert_2",
    ];
    assert_eq!(ids(&program), expected);
    assert_eq!(program.body(0).unwrap().1.loops.len(), 1);
}

#[test]
fn links_a_header_once_and_keeps_static_functions_apart() {
    let unit = |body: &str| {
        format!("/*@ ensures a: \\true; */ int f(void); static int g(void) {{ return 1; }} {body}")
    };
    let program = link(&[("x/a.c", &unit("int f(void) { return g(); }")), ("x/b.c", &unit(""))]);
    let functions: Vec<&str> =
        program.functions.iter().map(|function| function.id.as_str()).collect();
    assert_eq!(functions, ["f", "g@a.c", "g@b.c"]);
    assert_eq!(ids(&program), ["f.a"]);
    assert_eq!(program.functions[0].calls[0].callee, 1);
}

#[test]
fn reads_unusual_declarators() {
    let text = "typedef int T; T (plain)(T a) { return a; } int (*pick(int i))(int) { return 0; }
        struct s { int a; } make(void) { struct s v; return v; } void all(int (*f)(int), int a[3], T) {}";
    let program = link(&[("a.c", text)]);
    assert_eq!(
        program.functions.iter().map(|f| f.id.as_str()).collect::<Vec<_>>(),
        ["plain", "pick", "make", "all"]
    );
    let names: Vec<&str> =
        program.body(3).unwrap().1.parameters.iter().map(|p| p.name.as_str()).collect();
    assert_eq!(names, ["f", "a", ""]);
    assert!(program.units[0].unread.is_none());
    assert!(Outline::scan("a.c", "int old(a) int a; { return a; }").unread.is_some());
}

#[test]
fn markers_give_the_original_place() {
    let outline = Outline::scan("a.i", "# 7 \"b.h\" 1\nint x;\n\nint y;\n");
    assert_eq!(outline.locate(outline.start(3)), ("b.h", 9));
}

#[test]
fn no_text_makes_it_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces: Vec<&str> = SAMPLE
        .split_inclusive([' ', '(', ')', ';', '@', '{', '}'])
        .chain(["é", "do", "\"", "\\"])
        .collect();
    for _ in 0..3000 {
        let start = random.usize(..pieces.len());
        let piece = |at: usize| {
            if random.u8(..8) == 0 { pieces[random.usize(..pieces.len())] } else { pieces[at] }
        };
        let text: String = (start..pieces.len().min(start + 70)).map(piece).collect();
        let program = link(&[("a.c", &text)]);
        for (at, item) in program.items() {
            assert!(program.reach(&[at], true).contains(&at));
            assert!(program.units[0].source(&item.tokens).len() <= text.len());
        }
    }
}
