//! Seeded random MPC problems against GLPK, which gets them with the states as variables.

use fastrand::Rng;

use super::glpk::{INFINITY, Lp, Row, Verdict};
use super::{dot, for_seeds, number, numbers, run_file};
use crate::support::Scratch;

struct Mpc {
    a: Vec<Vec<f64>>,
    b: Vec<Vec<f64>>,
    horizon: usize,
    x0: Vec<f64>,
    target: Vec<f64>,
    inputs: Vec<(f64, f64)>,
    states: Vec<(f64, f64)>,
    weights: Vec<f64>,
}

fn quarters(random: &mut Rng, length: usize, most: i32) -> Vec<f64> {
    (0..length).map(|_| f64::from(random.i32(-most..=most)) / 4.0).collect()
}

impl Mpc {
    /// Some have a state that no input moves, twin or one-way inputs, or a weight of zero.
    fn random(random: &mut Rng) -> Self {
        let (states, inputs) = (random.usize(1..=4), random.usize(1..=3));
        let mut a: Vec<_> = (0..states).map(|_| quarters(random, states, 1)).collect();
        let mut b: Vec<_> = (0..states).map(|_| quarters(random, inputs, 4)).collect();
        (0..states).for_each(|i| a[i][i] = 1.0 - a[i][i].abs());
        let mut x0 = quarters(random, states, 8);
        let mut target =
            if random.bool() { vec![0.0; states] } else { quarters(random, states, 4) };
        match random.u8(..8) {
            0 => {
                a[0] = (0..states).map(|j| f64::from(j == 0)).collect();
                (b[0], target[0]) = (vec![0.0; inputs], x0[0]);
            }
            1 => b.iter_mut().for_each(|row| row[inputs - 1] = row[0]),
            2 => x0.clone_from(&target),
            _ => {}
        }
        let input_ranges =
            [(-INFINITY, INFINITY), (-2.0, 2.0), (-1.0, 3.0), (0.0, INFINITY), (-4.0, 4.0)];
        let state_range = |&target: &f64| match random.u8(..8) {
            0 => (-4.0, 4.0),
            1 => (target, INFINITY),
            _ => (-INFINITY, INFINITY),
        };
        Self {
            states: target.iter().map(state_range).collect(),
            inputs: (0..inputs).map(|_| random.choice(input_ranges).unwrap()).collect(),
            weights: (0..inputs)
                .map(|_| random.choice([1.0, 1.0, 1.0, 0.5, 3.0, 0.0]).unwrap())
                .collect(),
            horizon: random.usize(1..=10),
            a,
            b,
            x0,
            target,
        }
    }

    fn yaml(&self) -> String {
        let Self { a, b, horizon, x0, target, weights, .. } = self;
        let mut text = format!(
            "mpc:\n  A: {a:?}\n  B: {b:?}\n  horizon: {horizon}\n  x0: {x0:?}\n  \
             target: {target:?}\n  weights: {weights:?}\n"
        );
        for (letter, ranges) in [('u', &self.inputs), ('x', &self.states)] {
            let (lower, upper): (Vec<f64>, Vec<f64>) = ranges.iter().copied().unzip();
            text += &format!("  {letter}_min: {lower:?}\n  {letter}_max: {upper:?}\n");
        }
        text
    }

    /// Each step has its inputs, their sizes, and the state after it.
    fn expanded(&self, x0: &[f64]) -> Lp {
        let (states, inputs) = (x0.len(), self.inputs.len());
        let width = 2 * inputs + states;
        let row = |entries: Vec<(usize, f64)>| {
            let mut terms = vec![0.0; width * self.horizon];
            entries.into_iter().for_each(|(index, value)| terms[index] = value);
            terms
        };
        let mut lp = Lp::default();
        for first in (0..self.horizon).map(|step| step * width) {
            lp.cost.extend([&vec![0.0; inputs][..], &self.weights, &vec![0.0; states]].concat());
            lp.bounds
                .extend([&self.inputs[..], &vec![(0.0, INFINITY); inputs], &self.states].concat());
            for (input, sign) in
                (first..first + inputs).flat_map(|input| [(input, 1.0), (input, -1.0)])
            {
                lp.rows.push(Row::at_most(row(vec![(input, sign), (input + inputs, -1.0)]), 0.0));
            }
            for state in 0..states {
                let mut entries = vec![(first + 2 * inputs + state, -1.0)];
                entries.extend((first..).zip(self.b[state].clone()));
                let mut side = -dot(&self.a[state], x0);
                if first > 0 {
                    entries.extend((first - states..).zip(self.a[state].clone()));
                    side = 0.0;
                }
                lp.rows.push(Row::exactly(row(entries), side));
            }
        }
        for (index, target) in (lp.cost.len() - states..).zip(&self.target) {
            lp.rows.push(Row::exactly(row(vec![(index, 1.0)]), *target));
        }
        lp
    }

    /// The point of [`Self::expanded`] that these inputs give.
    fn played(&self, x0: &[f64], inputs: &[f64]) -> Vec<f64> {
        let (mut state, mut point) = (x0.to_vec(), Vec::new());
        for input in inputs.chunks(self.inputs.len()) {
            state =
                self.a.iter().zip(&self.b).map(|(a, b)| dot(a, &state) + dot(b, input)).collect();
            point.extend(
                input.iter().copied().chain(input.iter().map(|u| u.abs())).chain(state.clone()),
            );
        }
        point
    }

    fn check(&self, x0: &[f64]) -> Result<Verdict, String> {
        let shown = |cause: String| format!("{cause}\n{}--x0={x0:?}", self.yaml());
        let lp = self.expanded(x0);
        let verdict = lp.verdict();
        let output = run_file("p.yaml", self.yaml(), &[&format!("--x0={x0:?}")]);
        match verdict.judge(&output).map_err(shown)? {
            Some(inputs) if !lp.admits(&self.played(x0, &inputs)) => {
                Err(shown(format!("{inputs:?} is not feasible")))
            }
            // It warns if the solver for the file's own x0 failed.
            _ if output.stderr.contains("warning") => Err(shown(output.stderr)),
            _ => Ok(verdict),
        }
    }
}

#[test]
fn the_first_state_and_another_agree_with_glpk() {
    let solved = std::cell::Cell::new(0);
    for_seeds(30, |seed| {
        let random = &mut Rng::with_seed(seed);
        let mpc = Mpc::random(random);
        if let Verdict::Optimum(_) = mpc.check(&mpc.x0)? {
            solved.set(solved.get() + 1);
            mpc.check(&quarters(random, mpc.x0.len(), 12))?;
        }
        Ok(())
    });
    assert!(solved.get() >= 12);
}

/// `simulate` has only the generated C to tell it whether the target can be reached.
#[test]
fn on_board_an_unreachable_target_never_gets_a_control() {
    let scratch = Scratch::new();
    scratch.copy("sample-problems/double-integrator.yaml");
    let cart = Mpc {
        a: vec![vec![1.0, 1.0], vec![0.0, 1.0]],
        b: vec![vec![0.5], vec![1.0]],
        horizon: 10,
        x0: vec![5.0, 0.0],
        target: vec![0.0; 2],
        inputs: vec![(-1.0, 1.0)],
        states: vec![(-INFINITY, INFINITY); 2],
        weights: vec![1.0],
    };
    // From rest the cart can cover 25.
    for x0 in [[24.999, 0.0], [25.001, 0.0], [0.0, 0.0], [-30.0, 7.0], [0.0, 4.5], [1e9, 0.0]] {
        let option = format!("--x0={x0:?}");
        let output =
            scratch.run(&["simulate", "double-integrator.yaml", "--steps=1", "--json", &option]);
        let (reachable, report) =
            (cart.expanded(&x0).verdict() != Verdict::Infeasible, output.json());
        assert_eq!(report["status"], if reachable { "solved" } else { "infeasible" }, "{x0:?}");
        assert_eq!(number(&report["steps"]), f64::from(reachable));
        assert!(!reachable || numbers(&report["inputs"][0])[0].abs() <= 1.0);
    }
}
