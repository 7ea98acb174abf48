use super::*;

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
    let outline = scan("a.c", SAMPLE);
    let names: Vec<String> = outline.items.iter().map(|item| item.names.join("+")).collect();
    assert_eq!(
        names[..9],
        ["Vec", "LOW+HIGH", "handler", "first", "size", "", "even", "", "nothing"]
    );
    let What::Logic(easy) = &outline.items[7].what else { panic!("not logic") };
    assert_eq!(outline.flat(&easy.formula), r"\exists integer i; i > 0");
    let nothing = functions(&outline)[1];
    assert!(nothing.ghost && nothing.loops[0].ghost && nothing.loops[0].variant);
}

fn functions(outline: &Outline) -> Vec<&Function> {
    let found = outline.items.iter().map(|item| &item.what);
    found
        .filter_map(|what| if let What::Function(found) = what { Some(found) } else { None })
        .collect()
}

#[test]
fn reads_unusual_declarators() {
    let outline = scan(
        "a.c",
        "typedef int T; T (plain)(T a) <% return a; %> int (*pick(int i))(int) { return 0; }
        struct s { int a; } make(void) { struct s v; return v; }
        void all(int (*f)(int), const int a[3], T) /*@ ghost (T *g) */ {}",
    );
    let found = functions(&outline);
    assert_eq!(
        found.iter().map(|f| f.name.as_str()).collect::<Vec<_>>(),
        ["plain", "pick", "make", "all"]
    );
    let parameters: Vec<_> =
        found[3].parameters.iter().map(|p| (&*p.name, &*p.sort, p.ghost)).collect();
    let expected = [
        ("f", "int (*)(int)", false),
        ("a", "const int[3]", false),
        ("", "T", false),
        ("g", "T *", true),
    ];
    assert_eq!(parameters, expected);
    let int = || Box::new(Type::Named("int".into()));
    assert_eq!(found[3].parameters[0].ty, Type::Pointer(Type::Function(int()).into()));
    assert_eq!(Type::parse("int const *[2]"), Type::Array(Type::Pointer(int()).into(), "2".into()));
    assert!(outline.unread.is_none() && found[0].body.is_some());
    assert!(scan("a.c", "int old(a) int a; { return a; }").unread.is_some());
}

#[test]
fn reads_the_expressions_of_c_by_its_own_precedence() {
    for (text, expected) in [
        ("a < b == c", "(a < b) == c"),
        ("x += i-->0", "x += i-- > 0"),
        ("y = (T)-1 + (*f)(2) /*@ ghost (g) */", "y = (T)(-1) + (*f)(2, g)"),
        ("s = {.l = {1}, [2] = \"a\" \"b\"}", "s = {.l = {1}, [2] = \"a\" \"b\"}"),
        ("0xFE+1", "0xFE + 1"),
    ] {
        let outline = scan("a.c", format!("typedef int T; {text}"));
        assert_eq!(term::read(&outline, &(4..outline.tokens.len())).unwrap().to_string(), expected);
    }
}

#[test]
fn reads_statements_with_their_labels_and_annotations() {
    let text =
        "{ T *p = 0; L: if (a) /*@ assert a; */ b++; else { goto L; } do ; while (0); return; }";
    let outline = Outline::lex("a.c", text, Language::C);
    let body = statement::block(&outline, &(0..outline.tokens.len()));
    let heads: Vec<String> =
        body.all().iter().map(|statement| outline.flat(&statement.head())).collect();
    assert_eq!(
        heads,
        ["T *p = 0;", "L:", "if (a)", "/*@ assert a; */", "b++;", "goto L;", "do", ";", "return;"]
    );
    assert!(matches!(body.statements[0].kind, statement::StatementKind::Declaration(_)));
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
        let outline = scan("a.c", &*text);
        for item in &outline.items {
            assert!(outline.source(&item.tokens).len() <= text.len());
            declaration::read(&outline, &item.tokens);
            let _ = term::read(&outline, &item.tokens);
        }
    }
}
