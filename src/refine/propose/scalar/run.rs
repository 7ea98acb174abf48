//! Runs [`Code`] on random choices, and reports the states at the heads of its loops.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::code::{Code, Instruction};

/// Every round up to this one is reported, and ever fewer after it.
const DENSE_ROUNDS: usize = 24;
const SHORT_RUNS: usize = 240;
const SHORT_STEPS: usize = 1500;
const LONG_RUNS: usize = 3;
const LONG_STEPS: usize = 60_000;

/// Gets the number of a loop and the value of every variable.
pub type Observer<'a> = &'a mut dyn FnMut(usize, &[i128]);

pub struct Runner<'a> {
    code: &'a Code,
    random: Rng,
    constants: Vec<i128>,
    /// In this run, how many choices in a hundred are zero.
    zeros: u8,
    /// In this run, no choice is larger than this, unless it is near a constant.
    size: i128,
    /// The positions of the assertions that a run has broken.
    pub broken: BTreeSet<usize>,
}

impl<'a> Runner<'a> {
    pub fn new(code: &'a Code) -> Self {
        let constants = code.constants().into_iter().collect();
        Self {
            code,
            random: Rng::with_seed(1),
            constants,
            zeros: 0,
            size: 8,
            broken: BTreeSet::new(),
        }
    }

    /// Many runs from the function's start, with small values first.
    pub fn explore(&mut self, observe: Observer) {
        for run in 0..SHORT_RUNS + LONG_RUNS {
            self.size = if run < SHORT_RUNS { 3 + run as i128 / 8 } else { 5000 };
            let steps = if run < SHORT_RUNS { SHORT_STEPS } else { LONG_STEPS };
            self.run(0, vec![0; self.code.variables.len()], steps, observe);
        }
    }

    /// A few runs from a state at the head of a loop.
    pub fn resume(&mut self, cycle: usize, state: &[i128], observe: Observer) {
        self.size = 20;
        for _ in 0..3 {
            self.run(self.code.cycles[cycle].head, state.to_vec(), SHORT_STEPS / 2, observe);
        }
    }

    fn choose(&mut self, variable: usize) -> i128 {
        let range = self.code.variables[variable].range;
        let value = match self.random.u8(..100) {
            roll if roll < self.zeros => 0,
            90.. if !self.constants.is_empty() && self.size > 12 => self.constants
                [self.random.usize(..self.constants.len())]
            .saturating_add(self.random.i128(-1..=1)),
            _ => self.random.i128(-self.size / 2..=self.size),
        };
        if range.contains(value) { value } else { value.abs().clamp(range.0, range.1) }
    }

    fn run(
        &mut self,
        mut position: usize,
        mut state: Vec<i128>,
        steps: usize,
        observe: Observer,
    ) -> Option<()> {
        let code = self.code;
        self.zeros = [2, 15, 30, 50][self.random.usize(..4)];
        let (mut rounds, mut unreported) = (0_usize, None);
        for _ in 0..steps {
            let Some(instruction) = code.instructions.get(position) else { break };
            position += 1;
            match instruction {
                Instruction::Assign(variable, value) => {
                    let range = code.variables[*variable].range;
                    state[*variable] = value.value(&state).filter(|&own| range.contains(own))?;
                }
                Instruction::Choose(variable) => state[*variable] = self.choose(*variable),
                Instruction::Assume(condition) if condition.value(&state)? == 0 => break,
                Instruction::Assert(condition, _) if condition.value(&state)? == 0 => {
                    self.broken.insert(position - 1);
                    break;
                }
                Instruction::Unless(condition, target) if condition.value(&state)? == 0 => {
                    position = *target
                }
                Instruction::Head(cycle) => {
                    rounds += 1;
                    if rounds <= DENSE_ROUNDS || rounds % (rounds / 8 + 1) == 0 {
                        observe(*cycle, &state);
                    }
                    let (own, last) = unreported.get_or_insert((0, Vec::new()));
                    *own = *cycle;
                    last.clone_from(&state);
                }
                Instruction::Repeat(cycle) => position = code.cycles[*cycle].head,
                _ => {}
            }
        }
        unreported.map(|(cycle, last)| observe(cycle, &last))
    }
}
