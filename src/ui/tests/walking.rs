//! Moving about the tree, while it changes.

use super::*;
use crate::report::fixtures::{build, hostile, solver, tangle};
use crate::trust::Kind::{Contract, Function, Lemma};
use crate::trust::Status::*;
use crate::ui::keys::BINDINGS;

#[test]
fn arrows_and_letters_move_and_fold_alike() {
    for [left, down, up, right] in [["h", "j", "k", "l"], ["Left", "Down", "Up", "Right"]] {
        let mut desk = Desk::new(solver(Proved));
        desk.press("-").hides("▸ ✓ solve.feasible").press(right).press(right);
        desk.selects("solve.feasible").press(down).selects("solve.optimal");
        desk.press(up).press(left).selects("solve").press(left).hides("▸ ✓ solve.feasible");
    }
}

#[test]
fn the_selection_and_the_folds_outlast_a_new_tree() {
    let mut desk = Desk::new(solver(Running));
    desk.find("duality").press("Left").show(solver(Unproved));
    desk.selects("duality").shows("▸ ✓ duality");
    desk.show(build(&[
        ("solve", Function, Proved, "", ""),
        ("solve.optimal", Contract, Proved, "", ""),
    ]));
    desk.selects("solve.optimal").show(build(&[])).shows("There is no function");
}

#[test]
fn a_shared_node_appears_wherever_it_is_used() {
    let tree = build(&[
        ("a", Lemma, Proved, "shared", ""),
        ("b", Lemma, Proved, "shared", ""),
        ("shared", Lemma, Proved, "", ""),
    ]);
    assert_eq!(Desk::new(tree).screen().matches("─ ✓ shared").count(), 2);
}

#[test]
fn n_goes_round_the_red_nodes_and_f_hides_the_rest() {
    let tree = build(&[
        ("a", Lemma, Unproved, "", ""),
        ("fine", Lemma, Proved, "", ""),
        ("b", Lemma, Refuted, "", ""),
    ]);
    let mut desk = Desk::new(tree);
    desk.press("n").selects("b").press("n").selects("a").press("N").selects("b");
    desk.press("f").hides("fine").selects("b").find("fine").selects("fine");
    Desk::new(solver(Proved)).press("n").shows("Nothing is red.");
}

#[test]
fn search_finds_by_name_loosely_and_by_statement() {
    let mut desk = Desk::new(solver(Proved));
    desk.find("updcen").selects("update_t.centred").find("m / t").selects("duality");
    desk.find("zzz").shows("Nothing matches.").press("Alt-j").hides("Nothing matches.");
}

#[test]
fn the_mouse_selects_folds_scrolls_and_changes_view() {
    let mut desk = Desk::new(solver(Proved));
    desk.click("solve.feasible").selects("solve.feasible");
    desk.mouse(MouseEventKind::ScrollUp, (5, 5)).selects("solve");
    desk.click("▾").shows("▸ ✓ solve").click("Assumptions").shows("rests on 3 assumptions");
}

#[test]
fn assumptions_are_listed_for_one_node_and_lead_back_to_the_tree() {
    let mut desk = Desk::sized(solver(Proved), 120, 30);
    desk.find("duality").press("A").shows("duality rests on 1 assumption").hides("norm_sum");
    desk.shows("would fall with it").press("Enter").selects("norm_positive");
}

#[test]
fn what_would_fall_is_counted_exactly_or_said_to_be_a_lower_bound() {
    let mut desk = Desk::sized(solver(Proved), 120, 30);
    desk.press("3").shows("8 nodes would fall with it");
    let mut nodes = tangle(6000, 2).nodes.clone();
    nodes[9] = crate::trust::Node::new("ground", Lemma, Assumed);
    desk.show(Tree::new(nodes)).shows("At least 5000 nodes would fall");
}

#[test]
fn e_opens_the_editor_at_the_line_and_r_proves_again() {
    let mut desk = Desk::new(solver(Unproved));
    assert_eq!(desk.press("n e").request, Some(Request::EditFile("step.c".into(), 11)));
    assert_eq!(desk.press("v j e").request, Some(Request::EditFile("step.c".into(), 12)));
    assert_eq!(desk.press("E").request, Some(Request::EditFile("step.c".into(), 1)));
    let again = [Command::Reprove(Some("triangle".into())), Command::Reprove(None)];
    assert_eq!(desk.press("r R").sent(), again);
}

#[test]
fn every_key_means_one_thing_in_its_scope() {
    let mut seen = Vec::new();
    for binding in BINDINGS {
        for key in binding.keys.split(' ') {
            assert!(!seen.contains(&(binding.scope, key)), "{key} in {:?}", binding.scope);
            seen.push((binding.scope, key));
        }
    }
}

#[test]
fn the_manual_names_every_key() {
    let manual = include_str!("../../../docs/workbench.md");
    for key in BINDINGS.iter().flat_map(|binding| binding.keys.split(' ')) {
        assert!(manual.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn random_keys_clicks_and_events_at_any_size_never_lose_the_selection() {
    let keys: Vec<&str> = BINDINGS.iter().flat_map(|binding| binding.keys.split(' ')).collect();
    let trees = [solver(Unproved), solver(Vacuous), tangle(60, 3), hostile(), build(&[])];
    let mut random = fastrand::Rng::with_seed(7);
    let mut desk = Desk::empty(80, 24);
    for _ in 0..3000 {
        let point = (random.u16(..110), random.u16(..26));
        match random.u8(..40) {
            0 => desk.show(trees[random.usize(..trees.len())].clone()),
            1 => desk.receive(random.choice([steps(), ran(), offers("triangle")]).unwrap()),
            2 => {
                desk.receive(Event::Rejected { message: "no".into(), at: Some(random.usize(..30)) })
            }
            3 => desk.receive(Event::Stale(random.bool().then(|| "broken\n".repeat(9)))),
            4 | 5 => {
                desk.terminal.backend_mut().resize(point.0 >> random.u8(..4), point.1);
                desk.draw()
            }
            6 | 7 => desk.mouse(MouseEventKind::Down(MouseButton::Left), point),
            8 => desk.write("é∀漢"),
            9 | 10 => desk.press("Esc"),
            11 | 12 => desk.press("n s"),
            _ => desk.press(keys[random.usize(..keys.len())]),
        };
        let rows = &desk.app.rows;
        assert!(rows.list.is_empty() || rows.current().is_some());
    }
}
