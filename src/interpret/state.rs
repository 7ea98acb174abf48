//! What a run holds while it goes on, and what the names of a term stand for.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::code::{Code, parse};
use super::memory::Memory;
use super::shape::{Shape, Shapes};
use super::trial::{Broken, Machine, Trial, Violation};
use super::value::{Known, Location, Outcome, Stop, Value};
use crate::program::{FunctionId, Program};
use crate::syntax::term::Term;
use crate::syntax::{LogicKind, Outline, What};

/// Terms and calls nest no deeper than this, so that the stack of a thread is enough.
const MAX_DEPTH: usize = 200;

pub struct State<'a> {
    pub program: &'a Program,
    pub unit: usize,
    pub machine: Machine,
    pub shapes: Shapes<'a>,
    pub trial: Trial,
    pub random: fastrand::Rng,
    pub memory: Memory,
    /// The block of each variable at file scope.
    pub globals: HashMap<String, usize>,
    /// The calls under way. The first is the function that is tried.
    pub frames: Vec<Frame>,
    /// Numbers in the text, which make good inputs.
    pub constants: Vec<i128>,
    pub findings: Findings,
    pub steps: u64,
    depth: usize,
    codes: HashMap<FunctionId, Rc<Code>>,
    symbols: HashMap<String, Rc<[Symbol]>>,
}

#[derive(Default)]
pub struct Findings {
    pub violations: Vec<Violation>,
    pub branches: BTreeSet<(usize, bool)>,
    pub forgotten: Vec<(String, String)>,
    pub has_doubts: bool,
}

pub struct Frame {
    pub code: Rc<Code>,
    /// The block of its first variable.
    pub base: usize,
    /// The first token of the statement that it has reached; 0 in its contract.
    pub at: usize,
    pub labels: Labels,
    pub loops: Vec<Rounds>,
}

/// How far a loop has come.
#[derive(Clone, Default)]
pub struct Rounds {
    pub count: usize,
    pub entry: Rc<Memory>,
    pub current: Rc<Memory>,
    pub variant: Option<i128>,
}

pub type Labels = Vec<(String, Rc<Memory>)>;

/// A logic function or a predicate.
pub struct Symbol {
    pub labels: Vec<String>,
    pub parameters: Vec<(String, Shape)>,
    pub result: Option<Shape>,
    pub definition: Option<Term>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    C,
    /// ACSL that sees the variables of the function.
    Annotation,
    /// The definition of a logic symbol, or a fact.
    Global,
}

/// Where a term is evaluated.
#[derive(Clone)]
pub struct Scope {
    pub dialect: Dialect,
    /// The state that it reads, unless that is the present one.
    pub memory: Option<Rc<Memory>>,
    pub labels: Rc<Labels>,
    /// Innermost last.
    pub bound: Vec<(String, Value)>,
}

impl Scope {
    pub fn new(dialect: Dialect, labels: Labels) -> Self {
        Self { dialect, memory: None, labels: labels.into(), bound: Vec::new() }
    }

    /// The state at a label.
    pub fn state(&self, label: &str) -> Outcome<Option<Rc<Memory>>> {
        match self.labels.iter().rfind(|(own, _)| own == label) {
            Some((_, memory)) => Ok(Some(memory.clone())),
            None if label == "Here" && self.memory.is_none() => Ok(None),
            None => Err(Stop::Unknown),
        }
    }
}

impl<'a> State<'a> {
    pub fn new(program: &'a Program, unit: usize, machine: Machine) -> Option<Self> {
        Some(Self {
            program,
            unit,
            machine,
            shapes: Shapes::new(program, unit, machine.long_bits?),
            trial: Trial::default(),
            random: fastrand::Rng::with_seed(0),
            memory: Memory::default(),
            globals: HashMap::new(),
            frames: Vec::new(),
            constants: Vec::new(),
            findings: Findings::default(),
            steps: 0,
            depth: 0,
            codes: HashMap::new(),
            symbols: HashMap::new(),
        })
    }

    pub fn outline(&self) -> &'a Outline {
        &self.program.units[self.unit]
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps += steps as u64;
        (self.steps <= self.trial.fuel).then_some(()).known()
    }

    /// Takes a step that may recur.
    pub fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.spend(1)?;
        if self.depth >= MAX_DEPTH {
            return Err(Stop::Unknown);
        }
        self.depth += 1;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }

    pub fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("code runs only in a frame")
    }

    /// The function that is tried is running, and none of its callees.
    pub fn is_top(&self) -> bool {
        self.frames.len() == 1
    }

    pub fn seen<'s>(&'s self, scope: &'s Scope) -> &'s Memory {
        scope.memory.as_deref().unwrap_or(&self.memory)
    }

    /// Keeps the first violation of each claim.
    pub fn record(&mut self, broken: Broken, detail: String) {
        if self.findings.violations.iter().all(|known| known.broken != broken) {
            let at = self.frames.first().map(|frame| frame.at).filter(|&at| at > 0);
            self.findings.violations.push(Violation { broken, at, detail });
        }
    }

    pub fn variable(&self, name: &str, scope: &Scope) -> Option<Location> {
        let frame = self.frames.last().filter(|_| scope.dialect != Dialect::Global);
        let local = frame.and_then(|frame| {
            let mut variables = frame.code.variables.iter();
            let slot = variables.rposition(|own| own.name == name && own.scope.contains(&frame.at));
            Some(frame.base + slot?)
        });
        local.or_else(|| self.globals.get(name).copied()).map(|index| self.memory.start(index))
    }

    pub fn code(&mut self, function: FunctionId) -> Rc<Code> {
        let Self { program, shapes, codes, .. } = self;
        codes.entry(function).or_insert_with(|| Code::new(program, function, shapes).into()).clone()
    }

    /// The logic symbols of a name, which may be overloaded.
    pub fn symbols(&mut self, name: &str) -> Rc<[Symbol]> {
        if let Some(known) = self.symbols.get(name) {
            return known.clone();
        }
        let (program, mut found) = (self.program, Vec::new());
        for (outline, item) in program.declared(self.unit, name).map(|at| program.item(at)) {
            let What::Logic(logic) = &item.what else { continue };
            if logic.kind != LogicKind::Symbol {
                continue;
            }
            let parameters = logic.parameters.iter();
            found.push(Symbol {
                labels: outline.words(&logic.labels).map(|(_, word)| word.into()).collect(),
                parameters: parameters.map(|p| (p.name.clone(), self.shapes.of(&p.ty))).collect(),
                result: (!logic.result.is_empty())
                    .then(|| self.shapes.parse(&outline.flat(&logic.result))),
                definition: (!logic.formula.is_empty()).then(|| parse(outline, &logic.formula)),
            });
        }
        self.symbols.entry(name.into()).or_insert(found.into()).clone()
    }
}
