use super::*;

fn prepared(text: &str) -> Problem {
    let problem = from_text(Path::new("p.yaml"), text).unwrap();
    assert_startable(plan(&problem));
    problem
}

fn plan(problem: &Problem) -> &Plan {
    problem.plan.as_ref().unwrap()
}

fn refusal(text: &str) -> String {
    from_text(Path::new("p.yaml"), text).map(drop).unwrap_err().to_string()
}

/// What the generated solver checks before its first step.
#[track_caller]
fn assert_startable(plan: &Plan) {
    let defaults = plan.defaults();
    let slacks = plan.b.at(&defaults) - &plan.a * &plan.start.x;
    assert!(slacks.min() > 0.0);
    let scaled = nalgebra::DMatrix::from_diagonal(&slacks.map(f64::recip)) * &plan.a;
    let gradient = plan.c.at(&defaults) * plan.start.t + scaled.row_sum_tr();
    let step = scaled.tr_mul(&scaled).cholesky().unwrap().solve(&gradient);
    assert!(gradient.dot(&step).sqrt() < 0.2);
}

#[test]
fn every_sample_gives_a_plan_whose_start_is_centred() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sample-problems");
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if is_problem(&path) {
            load(&path).unwrap().plan.iter().for_each(assert_startable);
        }
    }
}

#[test]
fn hidden_equalities_are_eliminated() {
    let cube = "c: [1, 2, 3]\nlower: -9\nupper: 9\n";
    for (rows, coordinates) in [
        ("A: [[1, 1, 0], [-3, -3, 0]]\nb: [1/3, -1]", 2),
        ("A: [[1, -1, 0], [0, 1, -1], [-1, 0, 1]]\nb: [0.1, 0.2, -0.3]", 1),
        ("A: [[1, 1, 0]]\nb: [-18]", 1),
        ("A_eq: [[1, 1, 0], [2, 2, 0], [0, 0, 0]]\nb_eq: [1, 2, 0]", 2),
        // Thin, but not an equality.
        ("A: [[1, 1, 0], [-1, -1, 0]]\nb: [1e-30, 0]", 3),
    ] {
        assert_eq!(plan(&prepared(&format!("{cube}{rows}"))).a.ncols(), coordinates, "{rows}");
    }
}

#[test]
fn an_unbounded_set_is_cut_off_beyond_the_optimum() {
    let problem = prepared("c: [1, 1]\nlower: [1e9, 0]\nmethod: short");
    assert_eq!((plan(&problem).box_rows, plan(&problem).optimum), (1, 1e9));
    assert!(problem.notes.iter().any(|note| note.contains("unbounded")));
    assert_eq!(plan(&prepared("c: [1, 1]\nlower: 0\nupper: 1")).box_rows, 0);
}

#[test]
fn the_default_epsilon_is_as_tight_as_can_be_certified() {
    for (text, epsilon) in [
        ("c: [1]\nlower: 5", 1e-6),
        ("c: [1]\nlower: 5e5", 1e-6),
        ("c: [1]\nlower: 5e8\nruntime: [c]", 1e-3),
        ("c: [1e-9]\nlower: 5", 1e-15),
        ("c: [1]\nlower: 5e12", 10.0),
    ] {
        let problem = prepared(text);
        assert_eq!(problem.design.epsilon, epsilon, "{text}");
        assert_eq!(problem.notes.iter().any(|note| note.starts_with("epsilon")), epsilon > 1e-6);
    }
    let moving = prepared("c: [1]\nlower: 5e8\nupper: 6e8\nruntime: [c]");
    assert!(moving.notes[1].ends_with("`epsilon: 0.1` is safer"), "{:?}", moving.notes);
}

#[test]
fn a_conflict_lists_only_the_rows_at_fault() {
    assert_eq!(
        refusal("c: [1, 1]\nA: [[1, -1], [2, 1], [0, 1]]\nb: [7, 1, 9]\nlower: [1, 0]"),
        "p.yaml: infeasible: these 3 constraints are in conflict:\n  row 2 of A: 2 x1 + x2 <= 1\n  \
         the bound on x1: x1 >= 1\n  the bound on x2: x2 >= 0"
    );
    assert!(refusal("c: [1]\nA: [[0]]\nb: [-1]").ends_with("row 1 of A: 0 <= -1"));
    assert!(refusal("c: [1]\nlower: 1e-40\nupper: 0").contains("infeasible"));
}

#[test]
fn an_unbounded_problem_gives_its_direction() {
    assert_eq!(
        refusal("sense: max\nc: [1, 0, 1]\nA_eq: [[1, 2, 0]]\nb_eq: [1]\nupper: [null, 5, 5]"),
        "p.yaml: unbounded: the objective rises without end along this direction:\n  \
         x1: +1\n  x2: -0.5"
    );
}

#[test]
fn a_large_variable_does_not_excuse_a_violation_in_a_small_one() {
    let Exact { model, settled } = prepared("c: [1, 0]\nlower: [1e9, 0]").exact.unwrap();
    let feasible = |x: [f64; 2]| settled.check(&model, &x).unwrap().feasible;
    assert!(feasible([1e9, -1e-9]) && !feasible([1e9, -0.01]));
}
