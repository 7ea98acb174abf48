//! The simplex method in doubles, on a dense tableau. It is only a guess: when it goes wrong the
//! exact method has more to do, and nothing else changes.

use super::super::exact::{Sparse, largest, normalised};
use super::super::number::quotient;
use super::super::system::Row;
use super::Member;

/// Entries below this count as zero.
const TOLERANCE: f64 = 1e-10;
const LEAST_PIVOT: f64 = 1e-9;
/// Inequalities are loosened by about this much, each differently, so that no vertex is degenerate.
const PERTURBATION: f64 = 1e-8;
/// The most pivots for each row and variable. An exact pivot can cost as much as 10,000 of these.
const PIVOTS: usize = 200;

pub struct Guess {
    pub basis: Vec<usize>,
    /// A row that could not be met.
    pub violated: Option<usize>,
    pub unbounded: bool,
}

/// The slack of `row` is `value + rates · z`, where `z` holds the slacks of the basis.
struct Line {
    /// `None` for the cost, and for a line that no longer matters.
    row: Option<usize>,
    value: f64,
    rates: Vec<f64>,
}

struct Tableau<'a> {
    rows: &'a [Row],
    /// The last line is the cost, negated, so that every goal is to raise a line.
    lines: Vec<Line>,
    basis: Vec<Member>,
    /// Devex estimates of the squared length of each edge.
    weights: Vec<f64>,
}

pub fn guess(rows: &[Row], cost: &Sparse, variables: usize) -> Guess {
    let mut tableau = Tableau::new(rows, cost, variables);
    let end = tableau.solve();
    tableau.into_guess(end)
}

/// Like [`guess`], but its point does not depend on the origin: no pin is left that a row can replace.
pub fn guess_vertex(rows: &[Row], cost: &Sparse, variables: usize) -> Guess {
    let mut tableau = Tableau::new(rows, cost, variables);
    let end = tableau.solve();
    for column in 0..variables {
        if matches!(tableau.basis[column], Member::Pin(_))
            && let Some(line) =
                [1.0, -1.0].iter().find_map(|&sign| tableau.blocking(column, sign, None))
        {
            tableau.pivot(line, column);
        }
    }
    tableau.into_guess(end)
}

fn size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Scales columns to a geometric mean of 1, lines to a largest rate of 1, and values to a median of 1.
fn scale(lines: &mut [Line], variables: usize) {
    for _ in 0..3 {
        let mut extremes = vec![(f64::MAX, 0f64); variables];
        for line in &lines[..lines.len() - 1] {
            for (rate, ends) in line.rates.iter().zip(&mut extremes).filter(|(r, _)| **r != 0.0) {
                *ends = (ends.0.min(rate.abs()), ends.1.max(rate.abs()));
            }
        }
        let mean =
            |&(least, most): &(f64, f64)| if most > 0.0 { least.sqrt() * most.sqrt() } else { 1.0 };
        let means: Vec<f64> = extremes.iter().map(mean).collect();
        for line in lines.iter_mut() {
            line.rates.iter_mut().zip(&means).for_each(|(rate, mean)| *rate /= mean);
            let most = size(&line.rates);
            if most > 0.0 {
                line.rates.iter_mut().chain([&mut line.value]).for_each(|entry| *entry /= most);
            }
        }
    }
    let mut values: Vec<f64> = lines.iter().map(|l| l.value.abs()).filter(|v| *v > 0.0).collect();
    values.sort_by(f64::total_cmp);
    let median = values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
    lines.iter_mut().for_each(|line| line.value /= median);
}

impl<'a> Tableau<'a> {
    fn new(rows: &'a [Row], cost: &Sparse, variables: usize) -> Self {
        let rates = |terms| normalised(terms, variables).into_iter().map(|rate| -rate).collect();
        let line = |(index, row): (usize, &'a Row)| Line {
            row: Some(index),
            value: quotient(&row.rhs, &largest(&row.terms), 0),
            rates: rates(&row.terms),
        };
        let mut lines: Vec<Line> = rows.iter().enumerate().map(line).collect();
        lines.push(Line { row: None, value: 0.0, rates: rates(cost) });
        scale(&mut lines, variables);
        for (index, line) in lines.iter_mut().enumerate().take(rows.len()) {
            if !rows[index].equality {
                let scattered = (index as f64 * std::f64::consts::E).powi(2).fract();
                line.value += PERTURBATION * (1.0 + scattered) * (1.0 + line.value.abs());
            }
        }
        let basis = (0..variables).map(Member::Pin).collect();
        Self { rows, lines, basis, weights: vec![1.0; variables] }
    }

    /// The row that could not be met, if any, and whether the cost fell without end.
    fn solve(&mut self) -> (Option<usize>, bool) {
        self.eliminate_equalities();
        let (mut target, cost) = (None, self.rows.len());
        for _ in 0..PIVOTS * (self.rows.len() + self.basis.len()) {
            target = target.filter(|&line| self.is_violated(line)).or_else(|| self.most_violated());
            let Some((column, sign)) = self.entering(target.unwrap_or(cost)) else { break };
            let Some(line) = self.blocking(column, sign, target) else { return (None, true) };
            self.pivot(line, column);
        }
        (target.and_then(|line| self.lines[line].row), false)
    }

    fn into_guess(self, (violated, unbounded): (Option<usize>, bool)) -> Guess {
        let basis = self.basis.iter().filter_map(|member| match member {
            Member::Row(index) => Some(*index),
            Member::Pin(_) => None,
        });
        Guess { basis: basis.collect(), violated, unbounded }
    }

    fn eliminate_equalities(&mut self) {
        for line in (0..self.rows.len()).filter(|&line| self.rows[line].equality) {
            let rate = |column: &usize| self.lines[line].rates[*column].abs();
            let pins = (0..self.basis.len()).filter(|&c| matches!(self.basis[c], Member::Pin(_)));
            match pins.max_by(|a, b| rate(a).total_cmp(&rate(b))) {
                Some(column) if rate(&column) > LEAST_PIVOT => self.pivot(line, column),
                _ => self.lines[line].row = None,
            }
        }
        self.weights.fill(1.0);
    }

    fn is_violated(&self, line: usize) -> bool {
        self.lines[line].row.is_some() && self.lines[line].value < -10.0 * TOLERANCE
    }

    fn most_violated(&self) -> Option<usize> {
        let violated = (0..self.lines.len()).filter(|&line| self.is_violated(line));
        violated.min_by(|&a, &b| self.lines[a].value.total_cmp(&self.lines[b].value))
    }

    /// The column that raises this line fastest, and which way to move it.
    fn entering(&self, line: usize) -> Option<(usize, f64)> {
        let rates = &self.lines[line].rates;
        let raises = |&column: &usize| match self.basis[column] {
            Member::Pin(_) => rates[column].abs() > TOLERANCE,
            Member::Row(index) => !self.rows[index].equality && rates[column] > TOLERANCE,
        };
        let merit = |column: usize| rates[column].powi(2) / self.weights[column];
        let best =
            (0..rates.len()).filter(raises).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))?;
        Some((best, rates[best].signum()))
    }

    /// Harris's test: the largest pivot among the lines that block at about the same step.
    fn blocking(&self, column: usize, sign: f64, target: Option<usize>) -> Option<usize> {
        let falling = self.lines.iter().enumerate().filter_map(|(at, line)| {
            let fall = -sign * line.rates[column];
            let blocks = fall > LEAST_PIVOT && line.row.is_some() && !self.is_violated(at);
            blocks.then_some((at, line.value.max(0.0), fall))
        });
        let falling: Vec<_> = falling.collect();
        let reach = falling.iter().map(|l| (l.1 + TOLERANCE) / l.2).fold(f64::INFINITY, f64::min);
        let mended =
            |&at: &usize| (self.lines[at].value / self.lines[at].rates[column]).abs() <= reach;
        let near = falling.iter().filter(|(_, value, fall)| value / fall <= reach);
        target.filter(mended).or(near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|line| line.0))
    }

    fn pivot(&mut self, at: usize, column: usize) {
        let Some(row) = self.lines[at].row else { return };
        let mut rates = std::mem::take(&mut self.lines[at].rates);
        let pivot = std::mem::replace(&mut rates[column], -1.0);
        rates.iter_mut().for_each(|rate| *rate /= -pivot);
        let value = self.lines[at].value / -pivot;
        let used: Vec<_> = rates.iter().copied().enumerate().filter(|(_, r)| *r != 0.0).collect();
        let cost = self.rows.len();
        for (index, line) in self.lines.iter_mut().enumerate() {
            if index == at || (line.row.is_none() && index != cost) {
                continue;
            }
            let entries = line.rates.as_mut_slice();
            let factor = std::mem::take(&mut entries[column]);
            if factor.abs() > f64::EPSILON {
                line.value += factor * value;
                for &(place, rate) in &used {
                    entries[place] += factor * rate;
                }
            }
        }
        let weight = std::mem::replace(&mut self.weights[column], 1.0);
        for &(place, rate) in &used {
            self.weights[place] = self.weights[place].max(rate * rate * weight);
        }
        if self.weights.iter().any(|&weight| weight > 1e8) {
            self.weights.fill(1.0);
        }
        let row = match std::mem::replace(&mut self.basis[column], Member::Row(row)) {
            Member::Row(index) => Some(index),
            Member::Pin(_) => None,
        };
        self.lines[at] = Line { row, value, rates };
    }
}
