//! An exact LP solver. Doubles guess the last basis, and the exact simplex method goes on from
//! there, so that as a rule it only confirms the guess. Each outcome rests on an exact certificate.

mod guess;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::exact::{Echelon, Solver, Sparse, Vector};
use super::system::Row;

#[derive(Debug)]
pub enum Outcome {
    /// `binding` lists the rows with a positive multiplier: every optimum meets them exactly.
    Optimal { point: Vector, binding: Vec<usize> },
    /// Rows that no point meets together, though it could if any one were dropped.
    Infeasible(Vec<usize>),
    /// A direction along which a feasible point stays so, and the cost falls.
    Unbounded(Vector),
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
            return solve_from(rows, cost, basis, None);
        }
    }
    let guess = guess::guess(rows, cost, variables);
    solve_from(rows, cost, repair(rows, guess.basis, variables), guess.violated)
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
) -> Option<Outcome> {
    let pin = |index| Row::new(vec![(index, BigInt::one())], BigInt::zero());
    let pins: Vec<Row> = (0..basis.len()).map(pin).collect();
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
        let Some(leaving) = (0..basis.len()).filter(improves).min_by_key(|&place| basis[place])
        else {
            let used = basis.iter().zip(&multipliers).filter_map(|pair| match pair {
                (Member::Row(index), multiplier) if !multiplier.is_zero() => Some(*index),
                _ => None,
            });
            let mut used: Vec<usize> = used.chain(target).collect();
            used.sort_unstable();
            return Some(match target {
                Some(_) => Outcome::Infeasible(used),
                None => Outcome::Optimal { point, binding: used },
            });
        };
        let direction = solver.column(leaving, multipliers[leaving].signum());
        match blocking(rows, &slacks, &direction, target) {
            Some(index) => basis[leaving] = Member::Row(index),
            None => return Some(Outcome::Unbounded(direction)),
        }
    }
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
            let cold = solve_from(&rows, &cost, (0..n).map(Member::Pin).collect(), None).unwrap();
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
