use super::*;

fn term(text: &str) -> Term {
    parse(text).unwrap_or_else(|fault| panic!("{text}: {fault:?}"))
}

#[test]
fn formulas_print_as_they_are_written() {
    for text in [
        "\\forall real a, b, integer i, double *p, double *q; 0 <= a < b ==> p[i] * a <= *q",
        "a - (b - c) - d / (e * f) % 2 == -(-g)",
        "(a ==> b) ==> c ==> d",
        "(\\exists integer i; p(i)) && (k <= 0 ? 0.0 : sum{Pre}(a, k - 1) + 1e-3)",
        "\\old(s->next.at[i][j]) != \\at(x, LoopEntry) + (unsigned long)y + (size_t)(z + 1)",
        "\\valid(a + (0 .. n - 1)) && c \\in {'a', '\\0'} && sizeof(struct s) > 0",
        "\\let m = a < b ? a : b; (a < b) == (m == a)",
        "a / *p",
    ] {
        assert_eq!(term(text).to_string(), text);
    }
    assert_eq!(
        term("∀ ℝ a;\n name_is_no_label ≥ a;"),
        term("\\forall real a; name_is_no_label >= a")
    );
    assert_eq!(term("\\valid(a+(0..n))").to_string(), "\\valid(a + (0 .. n))");
}

#[test]
fn text_that_is_more_than_a_formula_is_refused_at_its_place() {
    for (text, at) in [
        ("1 */ int x; /*@ assert 1", 2),
        ("\\true; axiom bad: \\false", 7),
        ("\\true; assert \\false", 5),
        ("1 // rest", 2),
        ("1 @/", 2),
        ("1 *\\\n/", 3),
        ("1 *??/\n/", 3),
        ("1\n#define a b", 2),
        ("_Pragma(1)", 0),
        ("f(\"text\")", 2),
        ("a) || (b", 1),
        ("a++ > 0", 1),
        ("a = 1", 2),
        ("", 0),
    ] {
        assert_eq!(parse(text).map_err(|fault| fault.at), Err(Some(at)), "{text}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for text in ["(".repeat(9000), "-(".repeat(9000), "a + ".repeat(9000) + "a", "f(".repeat(9000)]
    {
        assert!(parse(&text).unwrap_err().message.contains("nested"));
    }
}

#[test]
fn whatever_parses_prints_as_the_same_single_formula() {
    let pieces = [
        "a",
        "T",
        "1",
        "2.",
        "(",
        ")",
        "(",
        ")",
        "*",
        "/",
        "-",
        "&",
        "?",
        ":",
        "<=",
        "==>",
        "..",
        ",",
        "\\forall T a, b;",
        "\\let a =",
        ";",
        "f(",
        "[",
        "]",
        ".m",
        "{",
        "}",
        "'*'",
        "\\old(",
        " ",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let mut parsed = 0;
    for _ in 0..40_000 {
        let count = random.usize(1..9);
        let text: Vec<&str> = (0..count).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if let Ok(term) = parse(&text.join(" ")) {
            let printed = term.to_string();
            assert!(
                ["/*", "*/", "//", "??"].iter().all(|mark| !printed.contains(mark)),
                "{printed}"
            );
            assert_eq!(parse(&printed).as_ref(), Ok(&term), "{printed}");
            parsed += 1;
        }
    }
    assert!(parsed > 500);
}

#[test]
fn substitution_does_not_capture() {
    let bindings = Bindings::from([("n".to_string(), term("i + 1")), ("i".to_string(), term("7"))]);
    let result = term("i < n && \\forall integer i; i < n").substitute(&bindings);
    assert_eq!(result, term("7 < i + 1 && \\forall integer i_2; i_2 < i + 1"));
}

#[test]
fn a_sequent_keeps_an_inner_binder_that_would_capture() {
    let sequent = term("\\forall real a; i > 0 ==> \\forall integer i; p(i)").sequent();
    assert_eq!(
        sequent.concluding(sequent.conclusion.clone()),
        term("i > 0 ==> \\forall integer i; p(i)")
    );
}

#[test]
fn matching_ignores_order_and_orientation() {
    let pattern = term("a * p <= a * q").normal();
    let ways = pattern.matches(
        &term("hi * x[0] >= x[0] * 2.0").normal(),
        &["a", "p", "q"],
        &Bindings::new(),
    );
    let shown: Vec<Vec<String>> =
        ways.iter().map(|way| way.values().map(Term::to_string).collect()).collect();
    assert_eq!(shown, [["x[0]", "2", "hi"]]);
}

#[test]
fn a_macro_cannot_smuggle_a_clause() {
    let mut macros = Macros::default();
    macros.read(
        "#define FINE(i) (\\forall integer k; k < i) /* ; */\n#define REAL long double\n\
         #define BAD \\true; \\\n ensures \\false\n# /**/ define VIA BAD\n#define GLUE(a, b) a##b\n",
    );
    assert_eq!(macros.check("FINE(3) && (REAL)x > 0"), Ok(()));
    for text in ["BAD", "1 && VIA", "GLUE(B, AD)"] {
        assert!(macros.check(text).is_err(), "{text}");
    }
    assert_eq!(macros.expand(&term("FINE(k)"), |_| true), term("\\forall integer k_2; k_2 < k"));
}
