//! From keys to steps.

use super::*;
use crate::refine::How;
use crate::report::fixtures::solver;
use crate::trust::Status::Unproved;

fn at_red_goal() -> Desk {
    let mut desk = Desk::new(solver(Unproved));
    desk.press("n");
    desk
}

fn split(how: How) -> [Command; 1] {
    [Command::Split { goal: "triangle".into(), how }]
}

#[test]
fn each_entry_of_the_menu_sends_its_step() {
    let typed = "q >= 0";
    for (key, how) in [
        ("l", How::Lemma as fn(String) -> How),
        ("t", How::Assert),
        ("m", How::Middle),
        ("i", How::Cases),
        ("w", How::Assume),
    ] {
        let sent =
            at_red_goal().press("s").press(key).press("Enter").write(typed).press("Enter").sent();
        assert_eq!(sent, split(how(typed.into())));
    }
    for (keys, how) in
        [("s c", How::Parts), ("s d", How::Unfold), ("s a", How::Auto), ("a", How::Auto)]
    {
        assert_eq!(at_red_goal().press(keys).sent(), split(how));
    }
    assert_eq!(at_red_goal().press("s End Enter").sent(), split(How::Auto));
}

#[test]
fn the_picker_finds_a_lemma_and_offers_its_arguments() {
    let mut desk = at_red_goal();
    desk.press("s u").shows("Ranking the library").receive(offers("another")).shows("Ranking");
    desk.receive(offers("triangle")).shows("It brings the axioms norm_sum.");
    assert_eq!(desk.press("Enter").sent(), split(How::Use("norm_triangle".into())));

    desk.press("Esc s u").receive(offers("triangle")).write("prodpos").press("Enter");
    desk.shows("product_positive(t, dt)").press("Down Enter").write("2.0 * t").press("Enter");
    assert_eq!(desk.sent(), split(How::Apply("product_positive(dt, 2.0 * t)".into())));
}

#[test]
fn an_error_points_into_what_was_typed_and_keeps_it() {
    let mut desk = at_red_goal();
    desk.press("s l").write("0 <= nrom(u)").press("Enter").shows("Checking").sent();
    desk.receive(Event::Rejected { message: "unbound logic function nrom".into(), at: Some(5) });
    insta::assert_snapshot!(desk.screen());
    desk.press("Delete Delete Delete").write("nor").press("Enter");
    assert_eq!(desk.sent(), split(How::Lemma("0 <= norm(u)".into())));
    desk.receive(Event::Accepted { goal: "triangle".into(), summary: "lemma".into() });
    desk.hides("New lemma").shows("Recorded for triangle");
}

#[test]
fn a_formula_goes_to_the_editor_and_back() {
    let mut desk = at_red_goal();
    assert_eq!(desk.press("s t x Ctrl-O").request, Some(Request::EditFormula("x".into())));
    desk.app.formula_edited("x > 0 &&\r\n  y > 0\n");
    assert_eq!(desk.press("Enter").sent(), split(How::Assert("x > 0 &&\n  y > 0".into())));
}

#[test]
fn only_a_goal_can_be_refined() {
    let mut desk = Desk::new(solver(Unproved));
    desk.press("s").shows("Select one contract").find("norm_sum").press("a").shows("no goal");
    assert_eq!(desk.sent(), []);
}

#[test]
fn steps_are_undone_removed_pruned_and_promoted() {
    let mut desk = at_red_goal();
    desk.receive(steps()).shows("1 orphaned step").press("P").shows("Only a proved lemma");
    use Command::*;
    let expected = [Undo, Redo, Promote("duality".into()), RemoveStep(1), Prune, Stop];
    assert_eq!(desk.press("u U 4 P j d p x").sent(), expected);
}

#[test]
fn letters_are_text_in_a_field_and_ctrl_c_always_quits() {
    let mut desk = at_red_goal();
    assert_eq!(desk.press("s l q").request, None);
    assert_eq!(desk.press("Ctrl-C").request, Some(Request::Quit));
}
