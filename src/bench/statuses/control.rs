//! Seeded control problems, with every kind of limit and signal.

use fastrand::Rng;
use nalgebra::DMatrix;

use super::dyadic::Affine;
use super::exact::{Exact, excesses};
use super::family::*;

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Ordinary,
    /// A mode grows by up to a factor of 2 in each step.
    Unstable,
    /// Each state and input in a unit of its own, from 1e-8 to 1e8.
    Scaled,
}

/// The numbers of the file. The disturbance acts on each state.
#[derive(Default)]
pub struct Control {
    a: Matrix,
    b: Matrix,
    horizon: usize,
    /// `Q` and `R`.
    squares: Option<[Matrix; 2]>,
    weights: Option<Vec<f64>>,
    target: Vec<Option<f64>>,
    input_limits: Vec<[f64; 2]>,
    rate_limits: Option<Vec<[f64; 2]>>,
    state_limits: Vec<[f64; 2]>,
    /// The price of breaking the limits of the first state.
    soft: Option<f64>,
    /// One row of `F` and of `G`, whose side is 2.
    polytope: Option<[Vec<f64>; 2]>,
    reference_rows: usize,
    disturbance_rows: usize,
    state_units: Vec<f64>,
    input_units: Vec<f64>,
    epsilon: Option<f64>,
}

fn sixty_fourths(value: f64) -> f64 {
    (value * 64.0).round() / 64.0
}

/// A chain of integrators, or a dense plant. Few digits keep its exact powers short.
fn plant(random: &mut Rng, states: usize, style: Style) -> Matrix {
    let (least, most) = if style == Style::Unstable { (1.05, 2.0) } else { (0.7, 1.02) };
    if style != Style::Unstable && random.bool() {
        let step = [0.1, 0.25, 1.0][random.usize(..3)];
        return matrix(states, states, |i, j| {
            if i == j {
                1.0
            } else if i + 1 == j {
                step
            } else {
                0.0
            }
        });
    }
    let dense = DMatrix::from_fn(states, states, |_, _| between(random, -1.0, 1.0));
    let factor = between(random, least, most) / dense.pow(64).amax().powf(1.0 / 64.0);
    matrix(states, states, |i, j| sixty_fourths(dense[(i, j)] * factor))
}

fn limits(random: &mut Rng, units: &[f64], size: f64) -> Vec<[f64; 2]> {
    let ends =
        units.iter().map(|unit| [-unit, *unit].map(|end| end * size * between(random, 0.5, 1.5)));
    ends.collect()
}

impl Control {
    pub fn new(random: &mut Rng, style: Style, cost: Cost) -> Self {
        let is_long = style == Style::Unstable && cost == Cost::Linear;
        let states = random.usize(1..=if is_long { 2 } else { 4 });
        let inputs = if is_long { 1 } else { random.usize(1..=2) };
        let decades = if style == Style::Scaled { between(random, 1.0, 8.0) } else { 0.0 };
        let [x, u] = [states, inputs]
            .map(|count| (0..count).map(|_| unit(random, decades, cost)).collect::<Vec<_>>());
        let b = matrix(states, inputs, |_, _| sixty_fourths(between(random, -1.0, 1.0)));
        let mut control = Self {
            a: rescaled(&plant(random, states, style), &x, &x),
            b: rescaled(&b, &x, &u),
            horizon: match cost {
                Cost::Linear if is_long => random.usize(10..=50),
                Cost::Linear => random.usize(8..=20) / inputs,
                Cost::Quadratic => random.usize(4..=8) / inputs,
            },
            input_limits: limits(random, &u, 1.0),
            rate_limits: (random.u32(0..3) == 0).then(|| limits(random, &u, 0.6)),
            state_limits: limits(random, &x, 2.0),
            disturbance_rows: usize::from(random.u32(0..3) == 0),
            state_units: x,
            input_units: u,
            epsilon: (style == Style::Scaled).then_some(1e-6),
            ..Self::default()
        };
        control.add_cost(random, cost);
        if !is_long {
            control.add_limits(random);
        }
        control
    }

    fn add_cost(&mut self, random: &mut Rng, cost: Cost) {
        let (x, u) = (&self.state_units, &self.input_units);
        let share = if cost == Cost::Linear { 0.8 } else { 0.1 };
        self.target = x.iter().map(|_| (random.f64() < share).then_some(0.0)).collect();
        if cost == Cost::Linear {
            self.weights = Some(u.iter().map(|unit| between(random, 0.5, 2.0) / unit).collect());
            return;
        }
        self.squares =
            Some([x, u].map(|units| cost_in_units(&semidefinite(random, units.len()), units, 1.0)));
        self.reference_rows = if random.bool() { 1 } else { self.horizon + 1 };
        self.disturbance_rows *= if random.bool() { 1 } else { self.horizon };
    }

    fn add_limits(&mut self, random: &mut Rng) {
        for limits in &mut self.state_limits[1..] {
            *limits = if random.bool() { FREE } else { *limits };
        }
        if random.u32(0..8) == 0 {
            self.input_limits.fill(FREE);
        }
        self.soft =
            (random.u32(0..3) == 0).then(|| between(random, 1.0, 100.0) / self.state_units[0]);
        self.polytope = (random.u32(0..3) == 0).then(|| {
            [&self.state_units, &self.input_units].map(|units| {
                units.iter().map(|unit| sixty_fourths(between(random, -1.0, 1.0)) / unit).collect()
            })
        });
    }

    /// `x0`, `u_prev`, the reference and the disturbance.
    fn split<'a>(&self, mut parameters: &'a [f64]) -> [&'a [f64]; 4] {
        let states = self.a.len();
        let rates = self.rate_limits.as_ref().map_or(0, Vec::len);
        [states, rates, states * self.reference_rows, states * self.disturbance_rows]
            .map(|count| parameters.split_off(..count).unwrap_or_default())
    }

    /// The row of a signal for a step, and zeros if there is no signal.
    fn row(&self, signal: &[f64], step: usize) -> Vec<f64> {
        let mut rows = signal.chunks(self.a.len());
        rows.clone().nth(step).or(rows.next()).map_or(vec![0.0; self.a.len()], <[f64]>::to_vec)
    }

    fn add_tracking(&self, exact: &mut Exact, state: &[Affine], reference: &[f64]) {
        if let Some([q, _]) = &self.squares {
            let errors: Vec<_> = state.iter().zip(reference).map(|(x, r)| x.minus(*r)).collect();
            exact.add_square(q, &errors);
        }
    }

    fn add_input(&self, exact: &mut Exact, input: &[Affine], previous: &[Affine]) {
        for (index, (u, unit)) in input.iter().zip(&self.input_units).enumerate() {
            exact.limit(u, self.input_limits[index], Some(*unit));
            if let Some(limits) = &self.rate_limits {
                exact.limit(&u.clone().add(-1.0, &previous[index]), limits[index], Some(*unit));
            }
            if let Some(weights) = &self.weights {
                exact.charge(weights[index], vec![u.clone(), u.negated()]);
            }
        }
        if let Some([_, r]) = &self.squares {
            exact.add_square(r, input);
        }
    }

    fn add_state(&self, exact: &mut Exact, state: &[Affine], input: &[Affine], scales: &[f64]) {
        for (index, (x, limits)) in state.iter().zip(&self.state_limits).enumerate() {
            match self.soft.filter(|_| index == 0) {
                Some(price) => {
                    exact.charge(price, [excesses(x, *limits), vec![Affine::default()]].concat())
                }
                None => exact.limit(x, *limits, Some(scales[index])),
            }
        }
        if let Some([f, g]) = &self.polytope {
            let form = Affine::combination(f, state).add(1.0, &Affine::combination(g, input));
            let scale = f.iter().zip(scales).map(|(f, scale)| (f * scale).abs()).sum();
            exact.limit(&form, [f64::NEG_INFINITY, 2.0], Some(scale));
        }
    }
}

impl Problem for Control {
    fn yaml(&self, parameters: &[f64]) -> String {
        let [x0, u_prev, reference, disturbance] = self.split(parameters);
        let target: Vec<String> =
            self.target.iter().map(|it| it.map_or("null".into(), |it| it.to_string())).collect();
        let mut lines = vec![
            format!("mpc:\n  A: {:?}\n  B: {:?}", self.a, self.b),
            format!("horizon: {}\n  x0: {x0:?}\n  target: [{}]", self.horizon, target.join(", ")),
        ];
        lines.extend(range_keys(["u_min", "u_max"], &self.input_limits));
        lines.extend(range_keys(["x_min", "x_max"], &self.state_limits));
        if let Some(limits) = &self.rate_limits {
            lines.extend(range_keys(["du_min", "du_max"], limits));
            lines.push(format!("u_prev: {u_prev:?}"));
        }
        lines.extend(self.squares.iter().map(|[q, r]| format!("Q: {q:?}\n  R: {r:?}")));
        lines.extend(self.weights.iter().map(|weights| format!("weights: {weights:?}")));
        lines.extend(
            self.soft.map(|price| format!("soft: [{price:?}{}]", ", null".repeat(x0.len() - 1))),
        );
        lines.extend(
            self.polytope
                .iter()
                .map(|[f, g]| format!("constraints: {{F: [{f:?}], G: [{g:?}], h: [2]}}")),
        );
        let mut runtime = Vec::new();
        for (key, signal) in [("reference", reference), ("disturbance", disturbance)] {
            if !signal.is_empty() {
                lines.push(format!("{key}: {:?}", signal.chunks(x0.len()).collect::<Vec<_>>()));
                runtime.push(key);
            }
        }
        lines.push(format!("runtime: [{}]", runtime.join(", ")));
        lines.join("\n  ")
    }

    fn draw(&self, random: &mut Rng) -> Vec<f64> {
        let (x, mut parameters) = (&self.state_units, Vec::new());
        for (units, rows, size) in [
            (x, 1, between(random, 0.05, 2.0)),
            (&self.input_units, usize::from(self.rate_limits.is_some()), 0.5),
            (x, self.reference_rows, 2.5),
            (x, self.disturbance_rows, 0.05),
        ] {
            parameters
                .extend(units.repeat(rows).iter().map(|unit| unit * between(random, -size, size)));
        }
        parameters
    }

    fn exact(&self, parameters: &[f64]) -> Exact {
        let [x0, u_prev, reference, disturbance] = self.split(parameters);
        let inputs = self.input_units.len();
        let mut exact = Exact { given: self.horizon * inputs, ..Exact::default() };
        let [mut state, mut previous] = [x0, u_prev]
            .map(|values| values.iter().map(|it| Affine::new(&[], *it)).collect::<Vec<_>>());
        let units = self.state_units.iter().cycle();
        let reach = x0
            .iter()
            .chain(disturbance)
            .zip(units)
            .fold(1.0, |most, (x, unit)| (x / unit).abs().max(most));
        let scales: Vec<f64> = self.state_units.iter().map(|unit| unit * reach).collect();
        for step in 0..self.horizon {
            let input: Vec<Affine> =
                (step * inputs..(step + 1) * inputs).map(Affine::variable).collect();
            self.add_tracking(&mut exact, &state, &self.row(reference, step));
            self.add_input(&mut exact, &input, &previous);
            let rows = self.a.iter().zip(&self.b).zip(self.row(disturbance, step));
            let next = rows.map(|((a, b), push)| {
                Affine::combination(a, &state)
                    .add(1.0, &Affine::combination(b, &input))
                    .minus(-push)
            });
            state = next.collect();
            self.add_state(&mut exact, &state, &input, &scales);
            previous = input;
        }
        self.add_tracking(&mut exact, &state, &self.row(reference, self.horizon));
        for ((x, target), scale) in state.iter().zip(&self.target).zip(scales) {
            exact.limit(x, target.map_or(FREE, |target| [target; 2]), Some(scale));
        }
        exact
    }

    fn epsilon(&self) -> Option<f64> {
        self.epsilon
    }
}
