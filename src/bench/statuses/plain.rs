//! Seeded LPs and QPs that take their sides and costs at run time.

use fastrand::Rng;

use super::dyadic::Affine;
use super::exact::Exact;
use super::family::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Well scaled, with both bounds on each variable.
    Bounded,
    /// Well scaled, with variables that lack one bound or both.
    Open,
    /// Small integers, with rows that are equal, opposite or nearly so.
    Degenerate,
    /// Rows, variables and the cost each in a unit of its own, from 1e-8 to 1e8.
    Scaled,
}

/// All but the units is well scaled.
pub struct Plain {
    style: Style,
    /// The inequalities, and then the equalities.
    rows: Matrix,
    inequalities: usize,
    bounds: Vec<[f64; 2]>,
    curvature: Option<Matrix>,
    is_maximised: bool,
    row_units: Vec<f64>,
    units: Vec<f64>,
    cost_unit: f64,
}

impl Plain {
    pub fn new(random: &mut Rng, style: Style, cost: Cost) -> Self {
        let variables = random.usize(2..=if cost == Cost::Linear { 12 } else { 6 });
        let inequalities = random.usize(1..=2 * variables);
        // Few rows leave room for a cost that is unbounded.
        let inequalities = if random.bool() { inequalities } else { inequalities.div_ceil(4) };
        let count = inequalities + random.usize(0..=2.min(variables - 1));
        let mut rows = matrix(count, variables, |_, _| match style {
            Style::Degenerate => f64::from(random.i32(-2..=2)),
            _ if random.u32(0..4) == 0 => 0.0,
            _ => between(random, -1.0, 1.0),
        });
        for index in (1..count).filter(|_| style == Style::Degenerate) {
            if random.bool() {
                let sign = if random.bool() { -1.0 } else { 1.0 };
                rows[index] = rows[random.usize(..index)].iter().map(|it| sign * it).collect();
                let nudge = if random.bool() { 0.0 } else { 10f64.powi(random.i32(-15..=-4)) };
                rows[index][random.usize(..variables)] += nudge;
            }
        }
        let is_open = style == Style::Open || (style != Style::Bounded && random.bool());
        let kinds =
            [[0.0, 4.0], [-3.0, 5.0], [0.0, f64::INFINITY], [f64::NEG_INFINITY, f64::INFINITY]];
        let decades = if style == Style::Scaled { between(random, 1.0, 8.0) } else { 0.0 };
        Self {
            bounds: (0..variables)
                .map(|_| kinds[random.usize(..if is_open { 4 } else { 2 })])
                .collect(),
            curvature: (cost == Cost::Quadratic).then(|| semidefinite(random, variables)),
            is_maximised: random.u32(0..4) == 0,
            row_units: (0..count).map(|_| unit(random, decades, Cost::Linear)).collect(),
            units: (0..variables).map(|_| unit(random, decades, cost)).collect(),
            cost_unit: unit(random, decades, cost),
            style,
            rows,
            inequalities,
        }
    }

    fn sign(&self) -> f64 {
        if self.is_maximised { -1.0 } else { 1.0 }
    }

    fn scaled_rows(&self) -> Matrix {
        rescaled(&self.rows, &self.row_units, &self.units)
    }

    fn scaled_bounds(&self) -> Vec<[f64; 2]> {
        self.bounds.iter().zip(&self.units).map(|(ends, unit)| ends.map(|end| end * unit)).collect()
    }

    /// A number from 0 to 2. Degenerate problems have many zeros and ties.
    fn size(&self, random: &mut Rng) -> f64 {
        match self.style {
            Style::Degenerate => f64::from(random.i32(-1..=2).max(0)),
            _ => between(random, 0.0, 2.0),
        }
    }
}

impl Problem for Plain {
    fn yaml(&self, parameters: &[f64]) -> String {
        let (sides, cost) = parameters.split_at(self.rows.len());
        let (rows, at) = (self.scaled_rows(), self.inequalities);
        let mut lines =
            vec![format!("c: {cost:?}"), format!("A: {:?}\nb: {:?}", &rows[..at], &sides[..at])];
        lines.push(match at < rows.len() {
            true => {
                format!("A_eq: {:?}\nb_eq: {:?}\nruntime: [b, b_eq, c]", &rows[at..], &sides[at..])
            }
            false => "runtime: [b, c]".into(),
        });
        lines.extend(range_keys(["lower", "upper"], &self.scaled_bounds()));
        lines.extend(self.is_maximised.then(|| "sense: maximize".into()));
        if let Some(matrix) = &self.curvature {
            lines.push(format!(
                "P: {:?}",
                cost_in_units(matrix, &self.units, self.sign() * self.cost_unit)
            ));
        }
        lines.join("\n")
    }

    /// The sides admit a point, and multipliers bound the cost, but for rounding.
    fn draw(&self, random: &mut Rng) -> Vec<f64> {
        let point: Vec<f64> =
            self.bounds.iter().map(|ends| ends[0].max(-1.0) + self.size(random)).collect();
        let (mut parameters, mut cost) = (Vec::new(), Vec::new());
        for ends in &self.bounds {
            let pushes = ends.map(|end| if end.is_finite() { self.size(random) } else { 0.0 });
            cost.push(pushes[0] - pushes[1]);
        }
        for (index, (row, unit)) in self.rows.iter().zip(&self.row_units).enumerate() {
            let slack = if index < self.inequalities { self.size(random) } else { 0.0 };
            parameters.push((dot(row, &point) + slack) * unit);
            let multiplier = self.size(random);
            cost.iter_mut().zip(row).for_each(|(cost, entry)| *cost -= multiplier * entry);
        }
        for (cost, row) in cost.iter_mut().zip(self.curvature.iter().flatten()) {
            *cost -= dot(row, &point);
        }
        let factor = self.sign() * self.cost_unit;
        parameters.extend(cost.iter().zip(&self.units).map(|(cost, unit)| cost * factor / unit));
        parameters
    }

    fn exact(&self, parameters: &[f64]) -> Exact {
        let (sides, cost) = parameters.split_at(self.rows.len());
        let linear = Affine::default().add(self.sign(), &Affine::new(cost, 0.0));
        let mut exact = Exact { given: cost.len(), linear, ..Exact::default() };
        for (index, (row, side)) in self.scaled_rows().iter().zip(sides).enumerate() {
            let lower = if index < self.inequalities { f64::NEG_INFINITY } else { *side };
            exact.limit(&Affine::new(row, 0.0), [lower, *side], None);
        }
        let variables: Vec<Affine> = (0..cost.len()).map(Affine::variable).collect();
        for (variable, bounds) in variables.iter().zip(self.scaled_bounds()) {
            exact.limit(variable, bounds, None);
        }
        if let Some(matrix) = &self.curvature {
            exact.add_square(&cost_in_units(matrix, &self.units, self.cost_unit / 2.0), &variables);
        }
        exact
    }

    fn epsilon(&self) -> Option<f64> {
        (self.style == Style::Scaled).then_some(1e-6 * self.cost_unit)
    }
}
