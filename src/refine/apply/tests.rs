use super::*;

const TEXT: &str = "\
#define SPILL \\true; ensures \\false
/*@ predicate between(integer lo, integer x, integer hi) = lo <= x && x <= hi;
    lemma first: \\forall integer a, b; 0 <= a <= b ==> between(0, a * a, b * b);
    lemma second: \\true; */
/*@ ghost
  /@ requires k >= 0; assigns \\nothing; ensures k * k >= k; @/
  void grows(int k) {}
  /@ assigns \\nothing; ensures \\true; @/
  void user(void) { grows(1); }
*/
int count;
int bump(void) { return ++count; }
/*@ requires n >= 0;
    ensures range: 0 <= \\result && \\result <= n; */
int f(int n) {
  int s = 0;
  if (n == 0) return 0;
  /*@ loop invariant low: 0 <= s <= i; */
  for (int i = 0; i < n; i++) s++;
  n = 0;
  return s;
}
";

fn refiner(layout: Layout) -> Refiner {
    static LIBRARY: std::sync::LazyLock<Arc<Library>> =
        std::sync::LazyLock::new(|| Arc::new(Library::of(&[]).unwrap()));
    Refiner::new(Program::read([("/a.c".into(), TEXT.into())].into(), &[]), LIBRARY.clone(), layout)
}

/// The ids that the steps add, and the text afterwards.
fn applied(steps: &[(&str, How)]) -> (Vec<String>, String) {
    let mut refiner = refiner(Layout::Inline);
    let apply =
        |(goal, how): &(&str, How)| refiner.apply(&Step::new(goal, how.clone())).unwrap().added;
    let added = steps.iter().flat_map(apply).collect();
    let text = refiner.program.files["/a.c"].to_string();
    assert_eq!(text.lines().count(), TEXT.lines().count(), "{text}");
    (added, text)
}

#[track_caller]
fn holds(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in\n{text}");
}

#[test]
fn children_of_a_lemma_keep_its_premises_and_go_on_counting() {
    let (added, text) = applied(&[
        ("first", How::Unfold),
        ("first_l0", How::Parts),
        ("first_l2", How::Middle("a * b".into())),
    ]);
    assert_eq!(added, ["first_l0", "first_l1", "first_l2", "first_l3", "first_l4"]);
    holds(
        &text,
        "lemma first_l4: \\forall integer a, b; 0 <= a <= b ==> a * b <= b * b; lemma first_l2:",
    );
}

#[test]
fn a_postcondition_is_split_at_each_return() {
    let (added, text) = applied(&[("f.range", How::Parts)]);
    assert_eq!(added, ["f.range_l0", "f.range_l1", "f.range_l0_2", "f.range_l1_2"]);
    holds(&text, "/*@ assert range_l1: 0 <= \\at(n, Pre); */ return 0; }");
    holds(&text, "/*@ assert range_l1_2: s <= \\at(n, Pre); */ return s;");
}

#[test]
fn a_lemma_for_an_invariant_goes_to_the_end_of_the_body() {
    let (added, text) = applied(&[
        ("f.low", How::Apply("grows(i + 1)".into())),
        ("f.low", How::Cases("i > 3".into())),
    ]);
    assert_eq!(added, ["f.call_grows", "f.low_l0", "f.low_l1"]);
    holds(&text, "i++) { s++; /*@ ghost grows(i + 1); */  }");
    holds(&text, "loop invariant low_l1: !(i > 3) ==> 0 <= s <= i; loop invariant low:");
}

#[test]
fn a_library_lemma_comes_with_what_it_needs_and_only_once() {
    let apply = |text: &str| ("f.range", How::Apply(text.into()));
    let (added, text) = applied(&[
        apply("int_square_monotone(s, n)"),
        apply("int_product_ordered(s, 0, n)"),
        apply("int_mul_gap(s, n, count)"),
    ]);
    let lemmas: Vec<&String> = added.iter().filter(|id| !id.contains('.')).collect();
    assert_eq!(
        lemmas,
        ["int_product_ordered", "int_product_bounded", "int_square_monotone", "int_mul_gap"]
    );
    holds(&text, "requires 0 <= s && n < count;");
    holds(&text, "void int_mul_gap(int n, int s) {}");
}

#[test]
fn a_reason_stays_a_comment() {
    let step = Step::new("second", How::Assume("see */ @/ it\naxiom a: \\false; ??/".into()));
    holds(
        &refiner(Layout::Lines).admitting([&step].into_iter())["/a.c"],
        "// Assumed: see it axiom a: false;\n    admit lemma second: \\true;",
    );
}

#[test]
fn a_loop_gets_its_clauses_in_the_order_that_acsl_wants() {
    let mut refiner = refiner(Layout::Lines);
    for how in [
        How::Variant("n - i".into()),
        How::LoopAssigns("i, s".into()),
        How::Invariant("i <= n".into()),
    ] {
        let applied = refiner.apply(&Step::on_loop("f", 1, how)).unwrap();
        assert_eq!(applied.step.at.unwrap(), "before for (int i = 0; i < n; i++)");
    }
    holds(
        &refiner.program.files["/a.c"],
        "  /*@ loop invariant low: 0 <= s <= i;
      loop invariant inv1: i <= n;
      loop assigns i, s;
      loop variant n - i; */
  for (",
    );
    let again = refiner.apply(&Step::new("f", How::LoopAssigns("n".into())));
    holds(&again.unwrap_err().fault().message, "already");
}

#[test]
fn what_could_make_a_false_goal_green_is_refused() {
    let text = |text: &str| text.to_string();
    for (goal, how, cause) in [
        ("first", How::Use(text("first")), "cycle"),
        ("first", How::Use(text("second")), "cycle"),
        ("grows", How::Apply(text("grows(k)")), "cycle"),
        ("grows", How::Use(text("user")), "cycle"),
        ("f.range", How::Apply(text("bump()")), "not a lemma"),
        ("f.range", How::Apply(text("grows(bump())")), "side effects"),
        ("f.range", How::Apply(text("grows(count++)")), "side effects"),
        ("f.range", How::Apply(text("grows(count = 1)")), "expected"),
        ("f.range", How::Lemma(text("a: SPILL")), "macro"),
        ("f.range", How::Lemma(text("admit: \\false")), "admit"),
        ("f.range", How::Lemma(text("grows: \\true")), "taken"),
        ("f.range", How::Assert(text("i > 0")), "not in scope"),
        ("f.range", How::Assume(text(" ")), "reason"),
        ("f.range", How::LoopAssigns(text("i; loop invariant \\false")), "expected"),
        ("f.range", How::LoopAssigns(text("i} + {s")), "commas"),
        ("f.range", How::Invariant(text("k > 0")), "not in scope"),
        ("f.range", How::Witness(text("1")), "no `\\exists`"),
        ("f.range", How::Induction(text("n")), "not a lemma"),
        ("first", How::Induction(text("count")), "not an integer that the lemma quantifies"),
        ("grows", How::Variant(text("k")), "no loop"),
        ("f.rnge", How::Parts, "did you mean `f.range`"),
    ] {
        let mut refiner = refiner(Layout::Inline);
        let fault = refiner.apply(&Step::new(goal, how.clone())).map(drop).unwrap_err().fault();
        assert!(fault.message.contains(cause), "{how:?}: {fault:?}");
        assert_eq!(&*refiner.program.files["/a.c"], TEXT);
    }
}
