//! One trial from its input to its end.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::code::Code;
use super::contract::of_kind;
use super::facts::{lemma_code, lemma_scope, may_constrain, state_differences, statement};
use super::inputs::Global;
use super::memory::{Cell, Memory};
use super::repair::Freedom;
use super::show::Listing;
use super::state::{Dialect, Findings, Scope, State};
use super::trial::{Broken, End, Machine, Run, Trial, Unknowns};
use super::value::{Known, Outcome, Stop, Value, integer_literal};
use crate::program::{Follow, ItemRef, Program, Subject};
use crate::syntax::ClauseKind;
use crate::syntax::term::{Sequent, Term};

const REPAIRS: usize = 3;
const LEAST_FUEL: u64 = 500;

pub(super) type Watcher<'w> = &'w mut dyn FnMut(&mut LoopHead);

/// Runs one function, or tries one lemma, on any number of inputs.
pub struct Interpreter<'a> {
    state: State<'a>,
    code: Rc<Code>,
    /// For a lemma, its statement and its labels.
    lemma: Option<(Sequent, Vec<String>)>,
    globals: Vec<Global<'a>>,
    /// Assumptions that may rule out some states, each with its labels.
    axioms: Vec<(Term, Vec<String>)>,
    /// The variables that were drawn for this trial, and the state that they gave.
    input: Option<(Vec<(String, usize)>, Memory)>,
}

/// The function that is tried, each time that it is about to test the condition of a loop.
pub struct LoopHead<'s, 'a> {
    /// From 1, in the order of the text.
    pub number: usize,
    /// How many rounds are done.
    pub round: usize,
    pub(super) state: &'s mut State<'a>,
    pub(super) scope: Scope,
}

impl LoopHead<'_, '_> {
    /// Each question has the whole fuel, and takes none from the run.
    pub fn holds(&mut self, predicate: &Term) -> Option<bool> {
        let steps = std::mem::take(&mut self.state.steps);
        let truth = self.state.holds(predicate, &mut self.scope);
        self.state.steps = steps;
        truth.ok()
    }
}

impl<'a> Interpreter<'a> {
    /// Nothing if the machine is not known, or if anything that the subject uses is `volatile`.
    pub fn new(program: &'a Program, subject: Subject, machine: Machine) -> Option<Self> {
        let mut items: Vec<ItemRef> = match subject {
            Subject::Function(function) => program.functions[function].items.clone(),
            Subject::Lemma(fact) => vec![program.facts[fact].item],
        };
        let mut state = State::new(program, items[0].unit, machine)?;
        let facts: BTreeSet<_> = program.facts_in(state.unit).collect();
        let facts: Vec<_> = facts.into_iter().filter(|own| may_constrain(program, own.1)).collect();
        items.extend(facts.iter().map(|(at, _)| *at));
        let mut reach = program.reach(&items, Follow::Code);
        reach.extend(items);
        let (outline, mut globals) = (state.outline(), Vec::<Global>::new());
        let mut constants = BTreeSet::new();
        for at in reach {
            let tokens = program.item(at).1.tokens.clone();
            if outline.has_word(&tokens, &["volatile"]) {
                return None;
            }
            state.machine.may_alias &= !outline.has_word(&tokens, &["restrict", "__restrict"]);
            let numbers = tokens.filter_map(|at| integer_literal(outline.word(at)));
            constants.extend(numbers.filter(|&number| (2..1 << 65).contains(&number)));
            for global in Global::declared_by(&state, at) {
                if globals.iter().all(|known| known.declarator.name != global.declarator.name) {
                    globals.push(global);
                }
            }
        }
        state.constants = constants.into_iter().collect();
        let (code, lemma) = match subject {
            Subject::Function(function) => (state.code(function), None),
            Subject::Lemma(fact) => {
                let (formula, labels) = statement(program, fact);
                let sequent = formula.sequent();
                (lemma_code(&mut state, &sequent).into(), Some((sequent, labels)))
            }
        };
        let axioms = facts.iter().map(|(_, fact)| statement(program, *fact)).collect();
        Some(Self { state, code, lemma, globals, axioms, input: None })
    }

    pub fn run(&mut self, trial: &Trial) -> Run {
        self.run_watching(trial, &mut |_| {})
    }

    pub fn run_watching(&mut self, trial: &Trial, watcher: &mut dyn FnMut(&mut LoopHead)) -> Run {
        let state = &mut self.state;
        (state.trial, state.random) = (trial.clone(), fastrand::Rng::with_seed(trial.seed));
        (state.memory, state.steps, self.input) = (Memory::default(), 0, None);
        state.frames.clear();
        let end = match self.attempt(watcher) {
            Ok(()) => End::Returned,
            Err(Stop::Rejected) => End::Rejected,
            Err(Stop::Unknown) => End::Unknown,
            Err(Stop::Failed) => End::Failed,
            Err(Stop::Fault(fault, expression)) => {
                if self.state.is_top() && self.input.is_some() {
                    self.state.record(Broken::Safety(fault), expression);
                }
                End::Failed
            }
        };
        let Findings { violations, branches, forgotten, has_doubts } =
            std::mem::take(&mut self.state.findings);
        let shown = self.input.as_ref().filter(|_| !violations.is_empty());
        let input =
            shown.map(|(names, memory)| Listing::new(memory, names).lines).unwrap_or_default();
        let (is_accepted, steps) = (self.input.is_some(), self.state.steps.min(trial.fuel));
        Run { end, violations, input, forgotten, branches, is_accepted, has_doubts, steps }
    }

    /// Runs with one seed after another, until the trials or their shared steps are used up.
    pub fn runs(&mut self, trial: Trial, trials: u64, mut steps: u64) -> impl Iterator<Item = Run> {
        let is_closed = self.code.parameters == 0 && self.globals.is_empty();
        let is_fixed = is_closed && trial.forget.is_none() && trial.unknowns == Unknowns::Stop;
        (0..if is_fixed { 1 } else { trials }).map_while(move |seed| {
            // No one input may take the steps of all the others.
            let fuel = if is_fixed { steps } else { trial.fuel.min(steps / 4) };
            let run =
                (fuel > LEAST_FUEL).then(|| self.run(&Trial { seed, fuel, ..trial.clone() }))?;
            steps -= run.steps;
            Some(run)
        })
    }

    fn attempt(&mut self, watcher: Watcher) -> Outcome<()> {
        let (drawn, heap) = self.draw()?;
        let state = &mut self.state;
        for (axiom, labels) in &self.axioms {
            let here = Rc::new(state.memory.clone());
            let states = labels.iter().map(|label| (label.clone(), here.clone()));
            let mut scope = Scope::new(Dialect::Global, states.collect());
            accept(Ok(labels.len() < 2 && state.holds(axiom, &mut scope)?))?;
        }
        state.mark("Pre");
        let mut names = state.named_blocks();
        names.retain(|(_, block)| drawn.contains(block));
        let input = Some((names, state.memory.clone()));
        if let Some((sequent, labels)) = &self.lemma {
            let mut scope = lemma_scope(state, labels, heap);
            accept(super::logic::all(
                sequent.premises.iter().map(|own| state.holds(own, &mut scope)),
            ))?;
            self.input = input;
            if !state.holds(&sequent.conclusion, &mut scope)? {
                let detail = state_differences(state, &scope);
                state.record(Broken::Lemma, detail);
            }
            return Ok(());
        }
        let mut scope = state.annotation_scope();
        accept(state.are_met(&self.code.contract, ClauseKind::Requires, &mut scope))?;
        self.input = input;
        state.check_behaviors();
        let result = state.execute(watcher)?;
        state.check_return(&result)
    }

    /// Makes an input that is likely to meet the contract. Gives the blocks of its variables, and
    /// the first of those that its pointers lead to.
    fn draw(&mut self) -> Outcome<(Vec<usize>, usize)> {
        let state = &mut self.state;
        let mut drawn = state.make_globals(&self.globals)?;
        let base = state.memory.blocks.len();
        let mut kept: BTreeSet<Cell> = (0..base)
            .filter(|block| !drawn.contains(block))
            .flat_map(|block| {
                (0..state.memory.blocks[block].cells.len()).map(move |at| (block, at))
            })
            .collect();
        state.push_frame(self.code.clone())?;
        let heap = state.memory.blocks.len();
        drawn.splice(0..0, base..base + self.code.parameters);
        for &block in &drawn {
            let shape = state.memory.blocks[block].shape.clone();
            state.memory.block_mut(block).cells = state.draw(&shape, heap, 0)?;
        }
        for (name, value) in state.trial.given.clone() {
            let at = state.variable(&name, &Scope::new(Dialect::C, Vec::new())).known()?;
            let value = state.cast(Value::real(value), &at.shape).map_err(|_| Stop::Rejected)?;
            state.memory.store(&at, value)?;
            kept.insert((at.block.index, 0));
        }
        let freedom = Freedom::Input { heap, kept: &kept };
        for _ in 0..REPAIRS {
            state.mark("Pre");
            let (before, mut scope) = (state.memory.clone(), state.annotation_scope());
            for clause in of_kind(&self.code.contract, ClauseKind::Requires) {
                if state.applies(clause) == Ok(true) {
                    state.repair(&clause.terms[0], &freedom, &mut scope);
                }
            }
            for premise in self.lemma.iter().flat_map(|(sequent, _)| &sequent.premises) {
                state.repair(premise, &freedom, &mut scope);
            }
            let mut blocks = state.memory.blocks.iter().zip(&before.blocks);
            if blocks.all(|(new, old)| Rc::ptr_eq(new, old)) {
                break;
            }
        }
        Ok((drawn, heap))
    }
}

fn accept(truth: Outcome<bool>) -> Outcome<()> {
    if truth? { Ok(()) } else { Err(Stop::Rejected) }
}
