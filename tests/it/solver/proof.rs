//! Right solvers prove, and wrong ones do not.

use serde_json::Value;

use super::{TINY, TRACKING, generate, mutate, random_lp, sample, tool};
use crate::support::{Scratch, node, refined_sample, repository, status, turn_to_prove_a_solver};

/// Proves a whole solver, and requires it to take no axiom and no contract but the square root's
/// on trust.
#[track_caller]
fn prove(problem: &str) -> Value {
    let _turn = turn_to_prove_a_solver();
    let scratch = Scratch::with_shared_cache();
    scratch.write("p.yaml", problem);
    let report = scratch.run(&["prove", "p.yaml", "--json"]).exits(0).json();
    let nodes = report["nodes"].as_array().unwrap().iter();
    let others: Vec<_> = nodes.filter(|node| node["status"] != "proved").collect();
    let is_expected = |node: &&Value| {
        node["status"] == "assumed" && (node["id"] == "sqrt" || node["kind"] == "hypothesis")
    };
    assert!(others.iter().all(is_expected), "{others:?}");
    assert!(others.iter().any(|node| node["id"] != "sqrt"), "nothing is said of rounding");
    assert_eq!(report["goals"]["proved"], report["goals"]["total"]);
    report
}

#[test]
fn the_proof_differs_only_in_its_numbers_at_any_size() {
    let scratch = Scratch::new();
    let shape = |folder: &str, horizon: &str| {
        generate(&scratch, folder, &TRACKING.replace("horizon: 12", horizon));
        let source = scratch.read(&format!("{folder}/track.c"));
        source.replace(|letter: char| letter.is_ascii_digit(), "")
    };
    assert!(shape("short", "horizon: 2") == shape("long", "horizon: 200"));
}

#[test]
fn the_papers_method_proves_at_a_large_size() {
    let scratch = Scratch::with_shared_cache();
    scratch.write("p.yaml", random_lp(50, 200, 2));
    let report = scratch.run(&["prove", "p.yaml", "--only", "follow_path", "--json"]).exits(0);
    assert_eq!(status(&report.json(), "follow_path.count_suffices"), "proved");
}

#[test]
fn an_lp_proves_in_both_models() {
    let report = prove(&refined_sample());
    assert_eq!(node(&report, "check_point")["model"], "float");
    assert_eq!(node(&report, "pathfollowing")["model"], "real");

    let paper =
        "compute pathfollowing compute_pre update_t compute_dt update_x compute_dx cholesky";
    paper.split(' ').for_each(|function| assert_eq!(status(&report, function), "proved"));
    let guarantee = std::fs::read_to_string(repository("docs/guarantee.md")).unwrap();
    let table = guarantee.split_once("| The paper assumes").unwrap().1;
    let rows = table.lines().take_while(|line| !line.is_empty());
    let cells = rows.filter_map(|line| line.split(" | ").nth(1));
    for lemma in cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)) {
        assert_eq!(status(&report, lemma), "proved");
    }
}

#[test]
fn a_controller_proves_for_every_state() {
    // At a small size Z3 enumerates, which could hide a missing lemma.
    let report = prove(&TRACKING.replace("horizon: 12", "horizon: 100"));
    for clause in ["feasible", "optimal", "refuted", "gap", "reads_x0", "reads_reference", "blank"]
    {
        assert_eq!(status(&report, &format!("track_solve.{clause}")), "proved");
    }
}

#[test]
fn z3_alone_proves_the_checkers_lemmas_on_reals() {
    let scratch = Scratch::with_shared_cache();
    scratch.copy("sample-problems/lane-change.yaml");
    let arguments = ["prove", "lane-change.yaml", "--only", "span_shrinks", "--prover", "z3"];
    scratch.run(&arguments).exits(0);
}

#[test]
fn the_functions_that_vary_with_the_problem_prove() {
    let scratch = Scratch::new();
    let varying = "name: p\nsense: max\nc: [-1, -1]\nA: [[-1, -1], [0, 0]]\nb: [-1, 5]\nlower: [0, 0]\n\
                   A_eq: [[1, -2]]\nb_eq: [1]\nruntime: [b, b_eq, c]\nmethod: short";
    let on_board = "p_solve,load_data,report,read_given,evaluate,load_b,load_c,load_offset,compute,\
                    find_start,centring_step,linearise,compute_direction,next_offer";
    for (folder, problem, functions) in [
        ("varying", varying, on_board),
        ("cart", &sample("double-integrator"), "offer_short_answer,follow_path,steps_suffice"),
    ] {
        generate(&scratch, folder, problem);
        let flags = format!("WPFLAGS=-wp-fct {functions}");
        tool(&scratch, "make", &["-C", folder, "prove", &flags]).exits(0);
    }
}

#[test]
fn a_bound_on_the_cost_proves_only_if_it_is_true() {
    let _turn = turn_to_prove_a_solver();
    let scratch = Scratch::with_shared_cache();
    let clauses =
        r"ensures: {cheap: '\result.objective <= -7.99', free: '\result.objective <= -8.01'}";
    scratch.write("p.yaml", format!("{}{clauses}", refined_sample()));
    let report = scratch.run(&["prove", "p.yaml", "--json"]).exits(1).json();
    assert_eq!(status(&report, "unrefined_solve.cheap"), "proved");
    assert!(is_red(&report, "unrefined_solve.free"));
}

fn is_red(report: &Value, id: &str) -> bool {
    matches!(status(report, id), "unproved" | "refuted")
}

#[test]
fn wrong_programs_go_red() {
    let _turn = turn_to_prove_a_solver();
    let scratch = Scratch::with_shared_cache();
    let steps = generate(&scratch, "out", &refined_sample())["short_steps"].clone();
    let fewer = (steps.as_u64().unwrap() - 10).to_string();
    // Each goal belongs to another function, so one run tries every mutation by itself.
    let mutations = [
        ("compute_descent.done", "void compute_descent(", "= -(t * c", "= (t * c"),
        ("compute_dt.call_step_is_short", "void compute_dt(", "(GAMMA,", "(4.0 * GAMMA,"),
        ("steps_suffice", "#define STEPS", &steps.to_string(), &fewer),
        ("solve_upper.sum", "void solve_upper(", "+= F.L.at[i][j]", "+= F.L.at[j][i]"),
        ("constraint_value.value", "double constraint_value(", "j < N;", "j < N - 1;"),
        ("below.bounded", "int below(", "index < size ?", "index <= size ?"),
        ("ratio.divisor_positive", "double ratio(", "divisor > 0.0", "divisor >= 0.0"),
        ("as_whole.whole", "int as_whole(", "built >= size", "built + 0.5 >= size"),
        ("add_or_cancel.near", "Ball add_or_cancel(", " && sum.mid >= cancelled", ""),
    ];
    let mut source = scratch.read("out/unrefined.c");
    let mut arguments = vec!["prove", "out", "--timeout", "1", "--json"];
    for (goal, after, from, to) in mutations {
        source = mutate(&source, after, from, to);
        arguments.extend(["--only", goal]);
    }
    scratch.write("out/unrefined.c", source);
    let report = scratch.run(&arguments).exits(1).json();
    for (goal, ..) in mutations {
        assert!(is_red(&report, goal), "{goal} is {}", status(&report, goal));
    }
}

#[test]
fn make_prove_replays_every_function_in_its_model() {
    let scratch = Scratch::new();
    generate(&scratch, "out", "P: [[2, 1], [1, 2]]\nc: [1, 1]\nA: [[1, 1]]\nb: [1]");
    // Clauses of the checker, of the search and of the theorem. The whole takes many minutes.
    let clauses = "WPFLAGS=-wp-prop=near,counted,optimal,refuted";
    let log = tool(&scratch, "make", &["-C", "out", "prove", clauses]).exits(0).stdout;
    assert_eq!(log.matches("Proved goals").count(), 2, "{log}");
    // Frama-C warns of each thing that it takes for granted. Later ones also name two checks that they
    // lack, of casts and function pointers, which a solver does not have.
    let mut warnings = log.lines().filter(|line| line.contains("Warning"));
    assert!(warnings.all(|line| line.contains("not supported)")), "{log}");
}

#[test]
fn make_prove_fails_on_a_wrong_program_and_on_no_goals() {
    let scratch = Scratch::new();
    generate(&scratch, "tiny", TINY);
    let make = |flags| tool(&scratch, "make", &["-C", "tiny", "prove", "TIMEOUT=1", flags]);
    make("WPFLAGS=-wp-fct is_zero").exits(0);
    make("WPFLAGS=-wp-fct is_zero -wp-prop none").exits(2);
    let wrong = mutate(&scratch.read("tiny/tiny.c"), "int is_zero(", "&&", "||");
    scratch.write("tiny/tiny.c", wrong);
    assert!(make("WPFLAGS=-wp-fct is_zero").exits(2).stdout.contains("is_zero_ensures_decided"));
}

#[test]
fn smoke_tests_find_a_contradictory_precondition_only_if_there_is_one() {
    let scratch = Scratch::new();
    generate(&scratch, "tiny", TINY);
    let make = |flags| tool(&scratch, "make", &["-C", "tiny", "smoke", flags]);
    // Every other precondition is proved at a call in one of these, or below them.
    make(
        "WPFLAGS=-wp-fct tiny_solve,check_point,check_ray,compute,pathfollowing,update_t,update_x",
    )
    .exits(0);
    let source = scratch.read("tiny/tiny.c");
    let wrong = mutate(&source, "requires positive: divisor", "> 0.0", "> 0.0 > divisor");
    scratch.write("tiny/tiny.c", wrong);
    assert!(make("WPFLAGS=-wp-fct quotient").exits(2).stdout.contains("smoke"));
}
