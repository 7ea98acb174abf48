//! Wrong checkers stay unproved, and the right one takes nothing in its tables on trust.

use regex::Regex;

use super::{TRACKING, generate, mutate, tool};
use crate::support::Scratch;

/// The clause that must fail, and the change to its function. No two are in one function, so one
/// run tries each by itself.
const FAULTS: [(&str, &str, &str); 24] = [
    // Rounding the wrong way, or not at all
    ("round_up.above", "r * ABOVE_ONE + TINY", "r * BELOW_ONE + TINY"),
    ("round_down.below", "r * BELOW_ONE - TINY", "r * BELOW_ONE"),
    ("widened.above", "radius * ABOVE_ONE + error", "radius + error"),
    (
        "add_product.near",
        "error_of(magnitude(term), magnitude(mid))",
        "error_of(0.0, magnitude(mid))",
    ),
    ("excess_up.above", "round_up(p - q)", "round_down(p - q)"),
    // A missing test of range
    ("is_number.checked", "-OPEN <= v && v <= OPEN", "!(v < -OPEN) && !(v > OPEN)"),
    ("are_rows_readable.entries", "j >= WIDTH ||", ""),
    ("is_point_readable.numbers", "!is_number(point.at[j])", "!is_number(point.at[0])"),
    ("travel.above", "rate < OPEN && distance < OPEN ?", "rate < OPEN ?"),
    // A row, an entry or a limit left out
    ("level_ball.holds", "k < to; k++", "k < to - 1; k++"),
    ("measure_levels.tolerated", "j < LEVELS; j++", "j < LEVELS - 1; j++"),
    ("fit_limits.violation", "under > over ? under : over", "over"),
    ("is_tolerable.tolerable", "violation <= allowed)", "violation <= 1.0)"),
    ("total_loss.above", "j < LEVELS; j++", "j < WIDTH; j++"),
    ("measure_cost.holds", "return add_product(sum, point.at[WIDTH - 1], 1.0);", "return sum;"),
    // A wrong sign
    ("add_rows.below", "weight, -1.0)", "weight, 1.0)"),
    ("part_loss.above", "up > down ? up : down", "up"),
    ("room_for_term.rest", "sum_up(room.down, other.up)", "sum_up(room.down, other.down)"),
    // A box that is supposed and never shown, and a ray that does not outweigh its loss
    ("bound_loss.closed", "hold_watched(half)", "hold_watched(radius)"),
    ("gain_outweighs_loss.dear", "gain)) < gain", "gain)) <= gain"),
    // Convexity taken for granted
    (
        "charge_diagonal.below",
        "take_bend(term_column[t], size, 1.0)",
        "take_bend(term_column[t], size, 0.0)",
    ),
    ("fold_sag.wider", "sum_up(p.radius, rate)", "p.radius"),
    // The wrong data, and a status that says too much
    ("load_data.done_x0", "= parameters.x0[j]", "= parameters.x0[0]"),
    ("decide.stands", "it.found.tolerated && has_small_gap", "has_small_gap"),
];

/// Plain Frama-C can be asked for these clauses alone, without all that they rest on.
#[test]
fn wrong_checkers_stay_unproved() {
    let scratch = Scratch::new();
    generate(&scratch, "out", TRACKING);
    let mut source = scratch.read("out/track.c");
    let clauses = FAULTS.map(|(clause, ..)| clause.split_once('.').unwrap());
    for ((function, _), (_, from, to)) in clauses.iter().zip(FAULTS) {
        let is_head =
            |line: &&str| line.starts_with("static") && line.contains(&format!(" {function}("));
        let head = source.lines().find(is_head).unwrap().to_string();
        source = mutate(&source, &head, from, to);
    }
    scratch.write("out/track.c", source);
    let (functions, labels): (Vec<_>, Vec<_>) = clauses.into_iter().unzip();
    let flags = format!("WPFLAGS=-wp-fct {} -wp-prop={}", functions.join(","), labels.join(","));
    let log = tool(&scratch, "make", &["-C", "out", "prove", "TIMEOUT=2", &flags]).exits(2).stdout;
    // The log names only the goals that failed.
    for (function, label) in clauses {
        let goal = Regex::new(&format!(r"typed_{function}_\w+_{label}(_\w+)?\b")).unwrap();
        assert!(goal.is_match(&log), "{function}.{label} is proved:\n{log}");
    }
}

#[test]
fn a_cost_that_is_not_convex_is_never_solved() {
    let scratch = Scratch::new();
    generate(&scratch, "out", "name: p\nP: [[2, 1], [1, 2]]\nc: [0, 0]\nlower: -1\nupper: 1");
    assert!(tool(&scratch, "make", &["-C", "out", "run"]).exits(0).stdout.contains("solved in"));
    // The search stays at the origin, which is now a saddle.
    let data = mutate(&scratch.read("out/p_data.h"), "term_value[", "1.0}", "3.0}");
    scratch.write("out/p_data.h", data);
    let printed = tool(&scratch, "make", &["-BC", "out", "run"]).exits(2).stdout;
    assert!(printed.contains(" iterations") && !printed.contains("solved in"), "{printed}");
}
