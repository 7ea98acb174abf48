//! [`Code`] in SMT-LIB: the values of its variables at each point that matters.

use std::collections::BTreeMap;

use super::code::{Code, Instruction};
use super::expression::{Expression, numeral};

/// The operations of C.
pub const PRELUDE: &str = "\
(define-fun cdiv ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun cmod ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
(define-fun convert ((low Int) (high Int) (a Int) (other Int)) Int
  (ite (and (<= low a) (<= a high)) a (ite (and (<= low other) (<= other high)) other low)))
";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    /// Before the first round of a loop.
    Entry(usize),
    /// At the start of any round.
    Head(usize),
    /// At the end of that round.
    Back(usize),
    /// The assertion at this position is broken.
    Failure(usize),
}

#[derive(Clone)]
pub struct State {
    /// The condition on which a run gets here.
    pub reached: String,
    pub values: Vec<String>,
}

#[derive(Default)]
pub struct Encoding {
    /// The integers that may have any value.
    pub unknowns: Vec<String>,
    /// Names with their sorts and terms, each in terms of those before.
    pub definitions: Vec<(String, &'static str, String)>,
    /// In the order of the code.
    pub points: Vec<(Point, State)>,
    is_whole: bool,
}

impl Encoding {
    /// As WP sees it: a loop forgets what it changes, and `invariantN` holds at its head.
    pub fn whole(code: &Code) -> Self {
        let mut encoding = Self { is_whole: true, ..Self::default() };
        let values = vec!["0".into(); code.variables.len()];
        encoding.walk(code, 0, State { reached: "true".into(), values });
        encoding
    }

    /// The paths from the head of a loop, or else from the start, to the next heads.
    pub fn paths(code: &Code, cycle: Option<usize>) -> Self {
        let mut encoding = Self::default();
        let mut state =
            State { reached: "true".into(), values: vec!["0".into(); code.variables.len()] };
        if let Some(cycle) = cycle {
            (0..code.variables.len()).for_each(|own| encoding.choose(code, own, &mut state));
            encoding.points.push((Point::Head(cycle), state.clone()));
        }
        encoding.walk(code, cycle.map_or(0, |own| code.cycles[own].head + 1), state);
        encoding
    }

    pub fn state(&self, point: Point) -> Option<&State> {
        self.points.iter().find(|own| own.0 == point).map(|own| &own.1)
    }

    fn define(&mut self, sort: &'static str, term: String) -> String {
        if !term.starts_with('(') || term.starts_with("(- ") && !term[3..].contains(' ') {
            return term;
        }
        let name = format!("d{}", self.definitions.len());
        self.definitions.push((name.clone(), sort, term));
        name
    }

    fn require(&mut self, state: &State, formula: &str) -> State {
        let reached = self.define("Bool", format!("(and {} {formula})", state.reached));
        State { reached, values: state.values.clone() }
    }

    fn choose(&mut self, code: &Code, variable: usize, state: &mut State) {
        let (name, range) = (format!("u{}", self.unknowns.len()), code.variables[variable].range);
        self.unknowns.push(name.clone());
        // The limits of a signed type would only lead a solver of Horn clauses astray.
        if self.is_whole || range.0 == 0 {
            *state = self.require(state, &format!("(<= {} {name} {})", numeral(range.0), range.1));
        }
        state.values[variable] = name;
    }

    fn merge(&mut self, one: State, other: State) -> State {
        let mut values = Vec::new();
        for (own, others) in one.values.into_iter().zip(other.values) {
            let choice = format!("(ite {} {own} {others})", one.reached);
            values.push(if own == others { own } else { self.define("Int", choice) });
        }
        State {
            reached: self.define("Bool", format!("(or {} {})", one.reached, other.reached)),
            values,
        }
    }

    fn walk(&mut self, code: &Code, start: usize, state: State) {
        let mut waiting: BTreeMap<usize, Vec<State>> = BTreeMap::from([(start, vec![state])]);
        while let Some((position, states)) = waiting.pop_first() {
            let Some(instruction) = code.instructions.get(position) else { break };
            let Some(mut state) = states.into_iter().reduce(|one, other| self.merge(one, other))
            else {
                continue;
            };
            match instruction {
                Instruction::Assign(variable, value) => {
                    state.values[*variable] = self.define("Int", value.integer(&state.values));
                }
                Instruction::Choose(variable) => self.choose(code, *variable, &mut state),
                Instruction::Assume(Expression::Constant(0)) => continue,
                Instruction::Assume(condition) => {
                    state = self.require(&state, &condition.formula(&state.values))
                }
                Instruction::Assert(condition, _) => {
                    let formula = condition.formula(&state.values);
                    let failure = self.require(&state, &format!("(not {formula})"));
                    self.points.push((Point::Failure(position), failure));
                    state = self.require(&state, &formula);
                }
                Instruction::Unless(Expression::Constant(value), target) => {
                    waiting
                        .entry(if *value == 0 { *target } else { position + 1 })
                        .or_default()
                        .push(state);
                    continue;
                }
                Instruction::Unless(condition, target) => {
                    let formula = condition.formula(&state.values);
                    waiting
                        .entry(*target)
                        .or_default()
                        .push(self.require(&state, &format!("(not {formula})")));
                    state = self.require(&state, &formula);
                }
                Instruction::Head(cycle) => {
                    self.points.push((Point::Entry(*cycle), state.clone()));
                    if !self.is_whole {
                        continue;
                    }
                    code.cycles[*cycle]
                        .changed
                        .iter()
                        .for_each(|&own| self.choose(code, own, &mut state));
                    state = self.require(&state, &format!("invariant{cycle}"));
                    self.points.push((Point::Head(*cycle), state.clone()));
                }
                Instruction::Repeat(cycle) => {
                    self.points.push((Point::Back(*cycle), state));
                    continue;
                }
            }
            waiting.entry(position + 1).or_default().push(state);
        }
    }
}
