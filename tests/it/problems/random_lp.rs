//! Seeded random LPs against GLPK. Their numbers are exact as doubles, so both read the same LP.

use fastrand::Rng;

use super::glpk::{INFINITY, Lp, Row, Verdict};
use super::{dot, for_seeds, run_file};

fn integers(random: &mut Rng, length: usize, most: i32) -> Vec<f64> {
    (0..length).map(|_| random.i32(-most..=most).into()).collect()
}

fn check(lp: &Lp, seed: u64) -> Result<Verdict, String> {
    let (name, text) = match seed % 3 {
        0 => ("p.yaml", lp.yaml()),
        1 => ("p.mps", lp.mps()),
        _ => ("p.lp", lp.cplex()),
    };
    let shown = |cause: String| format!("{cause}\n{:.2000}", lp.yaml());
    let verdict = lp.verdict();
    match verdict.judge(&run_file(name, text, &[])).map_err(shown)? {
        Some(x) if !lp.admits(&x) => Err(shown(format!("{x:?} is not feasible"))),
        _ => Ok(verdict),
    }
}

/// It has an interior, and a cost that is a positive sum of rows, and so an optimum.
fn dense(random: &mut Rng, variables: usize, rows: usize) -> Lp {
    let inside = integers(random, variables, 5);
    let mut lp = Lp {
        cost: vec![0.0; variables],
        bounds: vec![(-INFINITY, INFINITY); variables],
        ..Lp::default()
    };
    for _ in 0..rows {
        let terms: Vec<f64> = integers(random, variables, 64).iter().map(|a| a / 64.0).collect();
        let weight = f64::from(random.u8(1..=8)) / 8.0;
        lp.cost.iter_mut().zip(&terms).for_each(|(cost, term)| *cost -= weight * term);
        let limit = dot(&terms, &inside) + f64::from(random.u8(1..=32)) / 8.0;
        lp.rows.push(Row::at_most(terms, limit));
    }
    lp
}

/// Small integers around one point, with rows that are tight there, repeated, opposed or empty.
fn degenerate(random: &mut Rng) -> Lp {
    let variables = random.usize(1..=7);
    let point = integers(random, variables, 3);
    let mut lp = Lp { maximize: random.bool(), ..Lp::default() };
    for _ in 0..random.usize(0..=2 * variables + 2) {
        let terms = integers(random, variables, 2);
        let earlier = random.choice(&lp.rows).map_or(terms.clone(), |row| row.terms.clone());
        let tight = |terms: Vec<f64>| Row::at_most(terms.clone(), dot(&terms, &point));
        let value = dot(&terms, &point);
        match random.u8(..16) {
            0 => lp.rows.push(Row::exactly(terms, value)),
            1 => lp.rows.push(tight(earlier)),
            2 => lp.rows.push(tight(earlier.iter().map(|a| -3.0 * a).collect())),
            3 => lp.rows.push(Row::at_most(vec![0.0; variables], random.u8(..2).into())),
            4 => {
                // Three rows that force each other.
                let closing = terms.iter().zip(&earlier).map(|(a, b)| -a - b).collect();
                lp.rows.extend([terms, earlier, closing].map(tight));
            }
            5 => lp.rows.push(Row { terms, lower: value - 2.0, upper: value + 1.0 }),
            6 => lp.rows.push(Row::at_most(terms, value - 4.0)),
            7..=10 => lp.rows.push(tight(terms)),
            _ => lp.rows.push(Row::at_most(terms, value + f64::from(random.u8(1..5)))),
        }
    }
    let bounds = |&x: &f64| match random.u8(..8) {
        0 => (x, x),
        1 | 2 => (x, INFINITY),
        3 => (-INFINITY, x + 1.0),
        4 => (x - 2.0, x + 3.0),
        _ => (-INFINITY, INFINITY),
    };
    lp.bounds = point.iter().map(bounds).collect();
    lp.cost = match (random.u8(..8), random.choice(&lp.rows)) {
        (0, _) => vec![0.0; variables],
        // A whole face is optimal.
        (1..=3, Some(row)) => row.terms.iter().map(|a| if lp.maximize { *a } else { -a }).collect(),
        _ => integers(random, variables, 3),
    };
    lp
}

/// The same optimum, with each row and each variable in a unit of its own.
fn rescaled(random: &mut Rng, mut lp: Lp) -> Lp {
    let mut unit = || 2f64.powi(random.i32(-10..=10));
    for row in &mut lp.rows {
        let unit = unit();
        row.terms.iter_mut().chain([&mut row.lower, &mut row.upper]).for_each(|a| *a *= unit);
    }
    for (j, (lower, upper)) in lp.bounds.iter_mut().enumerate() {
        let unit = unit();
        (*lower, *upper) = (*lower / unit, *upper / unit);
        lp.cost[j] *= unit;
        lp.rows.iter_mut().for_each(|row| row.terms[j] *= unit);
    }
    lp
}

#[test]
fn every_size_agrees_with_glpk() {
    let sizes = [(1, 2), (2, 5), (3, 9), (5, 33), (10, 12), (20, 80), (35, 100), (50, 200)];
    for_seeds(sizes.len() as u64, |seed| {
        let (variables, rows) = sizes[seed as usize % sizes.len()];
        check(&dense(&mut Rng::with_seed(seed), variables, rows), seed).map(drop)
    });
}

#[test]
fn degenerate_problems_agree_with_glpk() {
    let verdicts = std::cell::RefCell::new(Vec::new());
    for_seeds(90, |seed| {
        let verdict = check(&degenerate(&mut Rng::with_seed(seed)), seed)?;
        verdicts.borrow_mut().push(verdict);
        Ok(())
    });
    let verdicts = verdicts.into_inner();
    assert!(verdicts.contains(&Verdict::Infeasible) && verdicts.contains(&Verdict::Unbounded));
    let solved = verdicts.iter().filter(|verdict| matches!(verdict, Verdict::Optimum(_)));
    assert!(3 * solved.count() > verdicts.len());
}

#[test]
fn badly_scaled_problems_agree_with_glpk() {
    for_seeds(24, |seed| {
        let random = &mut Rng::with_seed(seed);
        let lp = if seed % 2 == 0 { dense(random, 6, 15) } else { degenerate(random) };
        check(&rescaled(random, lp), seed).map(drop)
    });
}

/// As people make test problems: sides and costs computed in doubles from a chosen optimum, so that
/// a whole face is optimal, and more rows are tight than there are variables, to 16 digits.
#[test]
fn near_ties_agree_with_the_optimum_that_they_were_made_from() {
    for_seeds(8, |seed| {
        let random = &mut Rng::with_seed(seed);
        let variables = random.usize(2..=16);
        let (tight, weighted) = (random.usize(1..=2 * variables), random.usize(1..=variables));
        let mut reals = || (0..variables).map(|_| random.f64() - 0.5).collect::<Vec<_>>();
        let point = reals();
        let mut lp = Lp {
            cost: vec![0.0; variables],
            bounds: vec![(-9.0, 9.0); variables],
            ..Lp::default()
        };
        for index in 0..3 * variables {
            // Lowering the first variable loosens every row, so there is an interior.
            let mut terms = reals();
            terms[0] = terms[0].abs() + 0.1;
            if index < weighted.min(tight) {
                lp.cost.iter_mut().zip(&terms).for_each(|(cost, term)| *cost -= 0.7 * term);
            }
            let limit = dot(&terms, &point) + f64::from(index >= tight);
            lp.rows.push(Row::at_most(terms, limit));
        }
        let x =
            Verdict::Optimum(dot(&lp.cost, &point)).judge(&run_file("p.yaml", lp.yaml(), &[]))?;
        x.filter(|x| lp.admits(x)).map(drop).ok_or_else(|| lp.yaml())
    });
}

/// The answer must come from the solver for the file's own values, without a warning.
#[test]
fn other_sides_and_costs_at_run_time_agree_with_glpk() {
    for_seeds(10, |seed| {
        let random = &mut Rng::with_seed(seed);
        let variables = random.usize(1..=6);
        let mut lp = dense(random, variables, 3 * variables);
        let text = lp.yaml() + "runtime: [b, c]\n";
        lp.rows.iter_mut().for_each(|row| row.upper += f64::from(random.i8(-8..=16)) / 4.0);
        lp.cost = integers(random, variables, 9);
        let b: Vec<f64> = lp.rows.iter().map(|row| row.upper).collect();
        let output =
            run_file("p.yaml", &text, &[&format!("--b={b:?}"), &format!("--c={:?}", lp.cost)]);
        match lp.verdict().judge(&output)? {
            Some(x) if !lp.admits(&x) || output.stderr.contains("warning") => {
                Err(format!("{x:?} {}\n{text}b={b:?} c={:?}", output.stderr, lp.cost))
            }
            _ => Ok(()),
        }
    });
}
