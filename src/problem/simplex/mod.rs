//! An exact LP solver. Doubles guess the last basis, and the exact simplex method goes on from
//! there, so that as a rule it only confirms the guess. Each outcome rests on an exact certificate.

mod guess;
mod zoom;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::exact::{Echelon, Solver, Sparse, Vector};
use super::system::Row;
use zoom::{Zoom, weight};

/// How often a guess is refined before only exact pivots are left.
const ZOOMS: usize = 8;
/// A multiplier this many powers of two below the largest makes no difference to doubles.
const FAINT: i64 = 30;

#[derive(Debug)]
pub enum Outcome {
    Optimal {
        point: Vector,
        binding: Binding,
    },
    /// Rows that no point meets together, though it could if any one were dropped.
    Infeasible(Vec<usize>),
    /// A direction along which a feasible point stays so, and the cost falls.
    Unbounded(Vector),
}

/// The rows with a positive multiplier: every optimum meets them exactly.
#[derive(Clone, Debug)]
pub struct Binding {
    pub all: Vec<usize>,
    /// Those whose multipliers are not faint. Leaving any other costs next to nothing.
    pub firm: Vec<usize>,
}

/// One of the equations that fix a vertex. Pins come first in Bland's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    /// This variable is zero, until moving it helps.
    Pin(usize),
    Row(usize),
}

/// Whether the cost seems to fall without end. This is not confirmed.
pub fn looks_unbounded(rows: &[Row], cost: &Sparse, variables: usize) -> bool {
    guess::guess(rows, cost, variables).unbounded
}

/// Minimises `cost · x`. It fails only if a basis is singular modulo every prime tried.
pub fn solve(rows: &[Row], cost: &Sparse, variables: usize) -> Option<Outcome> {
    if cost.is_empty() && rows.len() <= variables {
        // If the rows are independent, the point where they are all tight will do.
        let basis = repair(rows, (0..rows.len()).collect(), variables);
        if basis.iter().filter(|member| matches!(member, Member::Row(_))).count() == rows.len() {
            return solve_from(rows, cost, basis, None, 0);
        }
    }
    let guess = guess::guess(rows, cost, variables);
    let zooms = if guess.unbounded { 0 } else { ZOOMS };
    solve_from(rows, cost, repair(rows, guess.basis, variables), guess.violated, zooms)
}

/// The independent part of a guessed basis, completed with pins.
fn repair(rows: &[Row], mut guessed: Vec<usize>, variables: usize) -> Vec<Member> {
    let mut span = Echelon::new(variables);
    guessed.sort_by_key(|&index| rows[index].terms.len());
    guessed.retain(|&index| span.insert(&rows[index].terms));
    let pins = span.free_columns().into_iter().map(Member::Pin);
    guessed.into_iter().map(Member::Row).chain(pins).collect()
}

/// The primal method with Bland's rule. While a row is violated the cost is that row's violation,
/// and rows that are met stay so; hence a conflict is one row and part of a basis, and is minimal.
fn solve_from(
    rows: &[Row],
    cost: &Sparse,
    mut basis: Vec<Member>,
    mut target: Option<usize>,
    mut zooms: usize,
) -> Option<Outcome> {
    let pin = |index| Row::new(vec![(index, BigInt::one())], BigInt::zero());
    let pins: Vec<Row> = (0..basis.len()).map(pin).collect();
    let mut zoom = Zoom::new(rows, cost, basis.len());
    loop {
        let row_of = |member: &Member| match *member {
            Member::Pin(index) => &pins[index],
            Member::Row(index) => &rows[index],
        };
        let matrix: Vec<&Sparse> = basis.iter().map(|member| &row_of(member).terms).collect();
        let solver = Solver::new(&matrix)?;
        let point = solver.solve(&basis.iter().map(|m| row_of(m).rhs.clone()).collect::<Vec<_>>());
        let slacks: Vec<BigInt> = rows.iter().map(|row| row.slack(&point)).collect();
        let violated = |&index: &usize| is_violated(&rows[index], &slacks[index]);
        target = target.filter(violated).or_else(|| (0..rows.len()).find(violated));

        let mut descent = vec![BigInt::zero(); basis.len()];
        let sign = target.map_or(-BigInt::one(), |index| slacks[index].signum());
        for (index, value) in target.map_or(cost, |index| &rows[index].terms) {
            descent[*index] = value * &sign;
        }
        let multipliers = Solver::transposed(&matrix)?.solve(&descent).numerators;
        let improves = |&place: &usize| match basis[place] {
            Member::Pin(_) => !multipliers[place].is_zero(),
            Member::Row(index) => !rows[index].equality && multipliers[place].is_negative(),
        };
        let wrong: Vec<usize> = (0..basis.len()).filter(improves).collect();
        let Some(&leaving) = wrong.iter().min_by_key(|&&place| basis[place]) else {
            let binding = binding(rows, &basis, &multipliers);
            return Some(match target {
                Some(target) => {
                    let mut conflict = [binding.all, vec![target]].concat();
                    conflict.sort_unstable();
                    Outcome::Infeasible(conflict)
                }
                None => Outcome::Optimal { point, binding },
            });
        };
        if zooms == 0 {
            let direction = solver.column(leaving, multipliers[leaving].signum());
            match blocking(rows, &slacks, &direction, target) {
                Some(index) => basis[leaving] = Member::Row(index),
                None => return Some(Outcome::Unbounded(direction)),
            }
            continue;
        }
        let guess = match target {
            Some(_) => zoom.on_slacks(&slacks),
            None => zoom.on_multipliers((&basis, &matrix), &multipliers, &wrong),
        };
        (basis, target) = (repair(rows, guess.basis, pins.len()), guess.violated);
        zooms = if guess.unbounded { 0 } else { zooms - 1 };
    }
}

fn binding(rows: &[Row], basis: &[Member], multipliers: &[BigInt]) -> Binding {
    let used = basis.iter().zip(multipliers).filter_map(|pair| match pair {
        (&Member::Row(index), multiplier) if !multiplier.is_zero() => {
            Some((index, weight(multiplier, &rows[index].terms)))
        }
        _ => None,
    });
    let (all, weights): (Vec<usize>, Vec<i64>) = used.unzip();
    let least = weights.iter().max().map_or(0, |most| most - FAINT);
    let firm = all.iter().zip(&weights).filter(|(_, weight)| **weight >= least);
    Binding { firm: firm.map(|(index, _)| *index).collect(), all }
}

fn is_violated(row: &Row, slack: &BigInt) -> bool {
    slack.is_negative() || (row.equality && !slack.is_zero())
}

/// The first row that a move would break, or the target if the move mends it sooner.
fn blocking(
    rows: &[Row],
    slacks: &[BigInt],
    along: &Vector,
    target: Option<usize>,
) -> Option<usize> {
    let steps = rows.iter().zip(slacks).enumerate().filter_map(|(index, (row, slack))| {
        let is_target = target == Some(index);
        if is_violated(row, slack) && !is_target {
            return None;
        }
        let rate = along.dot(&row.terms);
        let blocks = rate.is_positive() || (!rate.is_zero() && (row.equality || is_target));
        blocks.then(|| (index, slack.abs(), rate.abs()))
    });
    steps.min_by(|a, b| (&a.1 * &b.2).cmp(&(&b.1 * &a.2))).map(|(index, ..)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_terms(random: &mut fastrand::Rng, length: usize) -> Sparse {
        let entries = (0..length).map(|index| (index, BigInt::from(random.i32(-2..=2))));
        entries.filter(|(_, value)| !value.is_zero()).collect()
    }

    /// Rows that all but meet in a point, and a cost that is all but the sum of a few of them.
    #[test]
    fn zooming_in_on_near_ties_finds_the_exact_optimum() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..40 {
            let n = random.usize(2..6);
            let mut noisy = |value: i64| (BigInt::from(value) << 60) + random.i32(-99..99);
            let mut exact = fastrand::Rng::with_seed(n as u64);
            let mut entries = || (0..n).map(|_| exact.i64(-9..=9)).collect::<Vec<_>>();
            let mut plain: Vec<_> = (0..3 * n).map(|_| entries()).collect();
            plain[0] = (0..n).map(|j| -plain[1..].iter().map(|row| row[j]).sum::<i64>()).collect();
            let mut rows = Vec::new();
            for (index, row) in plain.iter().enumerate() {
                let rhs = noisy(row.iter().sum::<i64>() + i64::from(index % 4 == 0));
                rows.push(Row::new(row.iter().map(|&a| noisy(a)).enumerate().collect(), rhs));
            }
            let cost: Sparse = (0..n).map(|j| (j, noisy(-plain[1][j] - plain[2][j]))).collect();
            let cold = solve_from(&rows, &cost, (0..n).map(Member::Pin).collect(), None, 0);
            match (cold.unwrap(), solve(&rows, &cost, n).unwrap()) {
                (Outcome::Optimal { point: x, .. }, Outcome::Optimal { point: y, .. }) => {
                    assert_eq!(x.dot(&cost) * &y.denominator, y.dot(&cost) * &x.denominator);
                }
                (Outcome::Infeasible(_), Outcome::Infeasible(_)) => {}
                differing => panic!("{differing:?}"),
            }
        }
    }

    /// The guess is nearly always right, so the exact pivots need a test without it.
    #[test]
    fn the_outcome_does_not_depend_on_the_guess() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut seen = [0; 3];
        for _ in 0..400 {
            let n = random.usize(1..5);
            let rows: Vec<Row> = (0..random.usize(0..10))
                .map(|_| Row {
                    equality: random.u8(..8) == 0,
                    ..Row::new(random_terms(&mut random, n), random.i32(-1..3).into())
                })
                .collect();
            let cost = random_terms(&mut random, n);
            let cold =
                solve_from(&rows, &cost, (0..n).map(Member::Pin).collect(), None, 0).unwrap();
            match (cold, solve(&rows, &cost, n).unwrap()) {
                (Outcome::Optimal { point: x, .. }, Outcome::Optimal { point: y, .. }) => {
                    assert_eq!(x.dot(&cost) * &y.denominator, y.dot(&cost) * &x.denominator);
                    assert!(rows.iter().all(|row| !is_violated(row, &row.slack(&x))));
                    seen[0] += 1;
                }
                (Outcome::Infeasible(conflict), Outcome::Infeasible(_)) => {
                    for dropped in 0..=conflict.len() {
                        let kept = conflict.iter().enumerate().filter(|(at, _)| *at != dropped);
                        let kept: Vec<Row> = kept.map(|(_, &index)| rows[index].clone()).collect();
                        let none = matches!(solve(&kept, &cost, n), Some(Outcome::Infeasible(_)));
                        assert_eq!(none, dropped == conflict.len());
                    }
                    seen[1] += 1;
                }
                (Outcome::Unbounded(ray), Outcome::Unbounded(_)) => {
                    assert!(ray.dot(&cost).is_negative());
                    assert!(rows.iter().all(|row| !is_violated(row, &-ray.dot(&row.terms))));
                    seen[2] += 1;
                }
                differing => panic!("{differing:?} for {rows:?}"),
            }
        }
        assert!(seen.iter().all(|&count| count > 40), "{seen:?}");
    }
}
