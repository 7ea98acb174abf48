use nalgebra::DVector;

use super::*;

/// What the generated solver checks before its first step.
#[track_caller]
fn assert_startable(plan: &Plan) {
    let defaults = plan.parameters.iter().flat_map(|group| group.default.clone());
    let defaults = DVector::from_vec(defaults.collect());
    assert!(plan.conditions.at(&defaults).iter().all(|&value| value <= 0.0));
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
            assert_startable(&load(&path).unwrap().plan);
        }
    }
}
