//! What each view looks like.

use insta::assert_snapshot;
use ratatui::style::Color;

use super::*;
use crate::report::fixtures::{HOSTILE, build, hostile, solver};
use crate::trust::Kind::{Axiom, Lemma};
use crate::trust::Phase;
use crate::trust::Status::*;

#[test]
fn a_proof_under_way() {
    let mut tree = solver(Running);
    tree.phase = Phase::Proving;
    assert_snapshot!(Desk::new(tree).screen());
}

#[test]
fn a_red_goal_on_a_wide_screen() {
    assert_snapshot!(Desk::sized(solver(Unproved), 120, 30).press("n").screen());
}

#[test]
fn each_view_at_80_by_24() {
    for (name, keys) in [
        ("failures", "f"),
        ("details", "n Enter"),
        ("source", "n v"),
        ("diagram", "n Left Left Left d"),
        ("assumptions", "3"),
        ("steps", "4 End"),
        ("time", "5"),
        ("run", "6"),
        ("help", "?"),
        ("search", "/ c e n t"),
        ("menu", "n s"),
        ("picker", "n s u"),
        ("arguments", "n s p"),
    ] {
        let mut desk = Desk::new(solver(Unproved));
        desk.receive(steps()).press(keys).receive(ran()).receive(offers("triangle"));
        if name == "arguments" {
            desk.press("Enter");
        }
        assert_snapshot!(name, desk.screen());
    }
}

#[test]
fn a_tiny_screen_still_has_the_verdict_and_the_selection() {
    assert_snapshot!(Desk::sized(solver(Unproved), 10, 3).press("n").screen());
}

#[test]
fn every_status_has_a_glyph_of_its_own() {
    let all = [Proved, Assumed, Waiting, Running, Conditional, Unproved, Error, Refuted, Vacuous];
    let glyphs: std::collections::HashSet<_> = all.map(crate::report::words::glyph).into();
    assert_eq!(glyphs.len(), all.len());
}

#[test]
fn a_stale_tree_has_nothing_green_in_any_view() {
    let mut desk = Desk::sized(solver(Proved), 120, 30);
    desk.shows("✓ Proved").receive(Event::Stale(Some("step.c:3: syntax error".into())));
    for keys in ["1", "Enter", "v", "2", "3", "4", "5", "1 /"] {
        desk.press(keys).shows("Stale").shows("step.c:3: syntax error").hides("✓");
        let cells = &desk.terminal.backend().buffer().content;
        assert!(cells.iter().all(|cell| cell.fg != Color::Green), "after {keys}");
    }
    desk.press("Esc").show(solver(Proved)).hides("Stale").hides("syntax error").shows("✓ solve");
}

#[test]
fn sources_that_are_broken_from_the_start_show_their_error() {
    let mut desk = Desk::empty(80, 24);
    desk.draw().shows("Reading the sources");
    desk.receive(Event::Stale(Some("diet.yaml:4: a ragged row".into()))).shows("a ragged row");
}

#[test]
fn a_target_without_goals_is_not_called_proved() {
    Desk::new(build(&[("a", Axiom, Assumed, "", "")])).shows("✗ Nothing was proved");
}

#[test]
fn a_counterexample_is_in_the_users_variables() {
    let mut tree = build(&[("squares", Lemma, Refuted, "", "a <= b ==> a*a <= b*b")]);
    tree.nodes[0].counterexample = vec![("a".into(), "-1".into()), ("b".into(), "0".into())];
    Desk::new(tree).shows("Counterexample: a = -1, b = 0");
}

#[test]
fn no_colour_means_none() {
    let mut desk = Desk::new(solver(Unproved));
    desk.app.colour = false;
    let cells = &desk.press("n s").shows("▶").terminal.backend().buffer().content;
    assert!(cells.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let mut desk = Desk::sized(hostile(), 120, 30);
    desk.app.title = HOSTILE.into();
    for keys in ["1", "Enter", "2", "3", "End", "5", "1 /", "Esc s", "l"] {
        desk.press(keys).input(event::Event::Paste(HOSTILE.into()));
        desk.receive(Event::Notice(HOSTILE.into())).shows("\u{fffd}[2J").hides("\u{1b}");
    }
}
