//! Runs the instructions of a function, and its calls.

use std::rc::Rc;

use super::code::{Code, Instruction};
use super::expression::field;
use super::memory::Access;
use super::run::{LoopHead, Watcher};
use super::shape::Shape;
use super::state::{Dialect, Frame, Labels, Rounds, Scope, State};
use super::trial::{Broken, Forget, Unknowns};
use super::value::{Known, Location, Outcome, Stop, Value};
use crate::syntax::term::{HOLE, Head, Term};

impl State<'_> {
    /// Makes room for the variables of a call. Only the parameters are in scope.
    pub fn push_frame(&mut self, code: Rc<Code>) -> Outcome<()> {
        let base = self.memory.blocks.len();
        for (slot, variable) in code.variables.iter().enumerate() {
            let access = if slot < code.parameters { Access::Free } else { Access::Closed };
            let cells = vec![Value::Missing; variable.shape.cells()];
            self.spend(1 + cells.len() / 8)?;
            self.memory.allocate(variable.shape.clone(), cells, access);
        }
        let loops = vec![Rounds::default(); code.loops.len()];
        self.frames.push(Frame { code, base, at: 0, labels: Labels::new(), loops });
        Ok(())
    }

    pub fn call(&mut self, name: &str, args: &[Term], scope: &mut Scope) -> Outcome<Value> {
        let function = self.program.function(self.unit, name).known()?;
        let code = self.code(function);
        let is_here = self.program.functions[function].unit() == self.unit;
        (is_here && code.parameters == args.len()).then_some(()).known()?;
        let mut values = Vec::new();
        for (arg, parameter) in args.iter().zip(&code.variables) {
            let value = self.evaluate(arg, scope)?;
            values.push(self.cast(value, &parameter.shape)?);
        }
        let is_forgotten = self.is_top() && self.trial.forget == Some(Forget::Call(function));
        let base = self.memory.blocks.len();
        self.push_frame(code.clone())?;
        for (slot, value) in values.into_iter().enumerate() {
            self.memory.store(&self.memory.start(base + slot), value)?;
        }
        self.check_call()?;
        let mut result = match self.trial.unknowns {
            _ if !code.instructions.is_empty() => {
                self.nested(|state| state.execute(&mut |_| {}))?
            }
            Unknowns::Guess => self.guess_call(name)?,
            Unknowns::Stop => return Err(Stop::Unknown),
        };
        self.meet_admitted_ensures(&result)?;
        if is_forgotten {
            result = self.forget_call(name, result);
        }
        self.frames.pop();
        self.memory.blocks.truncate(base);
        Ok(result)
    }

    /// Runs the function of the last frame to its `return`.
    pub fn execute(&mut self, watcher: Watcher) -> Outcome<Value> {
        let (code, mut next) = (self.frame().code.clone(), 0);
        let scope = &mut Scope::new(Dialect::C, Labels::new());
        loop {
            let (at, instruction) = code.instructions.get(next).known()?;
            self.spend(1)?;
            self.frame().at = *at;
            if let Instruction::Return(term) = instruction {
                let value = term.as_ref().map(|term| self.evaluate(term, scope)).transpose()?;
                self.frame().at = 0;
                self.leave();
                return match (value, &code.result) {
                    (Some(value), Some(shape)) => self.cast(value, shape),
                    _ => Ok(Value::Missing),
                };
            }
            next = self.step(&code, instruction, scope, watcher)?.unwrap_or(next + 1);
        }
    }

    /// Gives the position to go to, if it jumps.
    fn step(
        &mut self,
        code: &Code,
        instruction: &Instruction,
        scope: &mut Scope,
        watcher: Watcher,
    ) -> Outcome<Option<usize>> {
        match instruction {
            Instruction::Declare(slot, initialiser) => {
                self.declare(*slot, initialiser.as_ref(), scope)?
            }
            Instruction::Evaluate(term) => drop(self.evaluate(term, scope)?),
            Instruction::Branch(condition, to) => {
                let (holds, at) = (self.holds(condition, scope)?, self.frame().at);
                if self.is_top() {
                    self.findings.branches.insert((at, holds));
                }
                return Ok((!holds).then_some(*to));
            }
            Instruction::Jump(to) => return self.jump(code, *to),
            Instruction::Goto(label) => return self.jump(code, *code.labels.get(label).known()?),
            Instruction::Switch(subject, cases, default) => {
                let subject = self.evaluate(subject, scope)?;
                for (value, to) in cases {
                    if self
                        .evaluate(value, scope)
                        .and_then(|own| self.relate(&own, "==", &subject, scope))?
                    {
                        return Ok(Some(*to));
                    }
                }
                return Ok(Some(*default));
            }
            Instruction::Case => {
                let at = self.frame().at;
                if self.is_top() {
                    self.findings.branches.insert((at, true));
                }
            }
            Instruction::Label(name) => self.mark(name),
            Instruction::Check(assertion) => {
                let mut scope = self.annotation_scope();
                self.check(assertion, Broken::Clause(assertion.claim), &mut scope)?;
            }
            Instruction::Enter(number) => {
                let entry = self.memory.clone().into();
                self.frame().loops[*number] = Rounds { entry, ..Rounds::default() };
            }
            Instruction::Head(number) => self.loop_head(*number, watcher)?,
            Instruction::Leave => self.leave(),
            Instruction::Return(_) | Instruction::Unknown => return Err(Stop::Unknown),
        }
        Ok(None)
    }

    fn loop_head(&mut self, number: usize, watcher: Watcher) -> Outcome<()> {
        // Each round may copy the blocks that it writes.
        self.spend(self.memory.blocks.iter().map(|block| block.cells.len()).sum::<usize>() / 64)?;
        self.frame().loops[number].current = self.memory.clone().into();
        self.check_loop(number)?;
        if self.is_top() && self.trial.forget == Some(Forget::Loop(number + 1)) {
            self.forget_loop(number);
        }
        let (round, scope) = (self.frame().loops[number].count, self.loop_scope(number));
        watcher(&mut LoopHead { number: number + 1, round, state: self, scope });
        self.frame().loops[number].count += 1;
        Ok(())
    }

    /// A jump into a loop would pass by its head.
    fn jump(&mut self, code: &Code, to: usize) -> Outcome<Option<usize>> {
        let (from, at) = (self.frame().at, code.instructions.get(to).known()?.0);
        let is_entered = |tokens: &std::ops::Range<usize>| {
            tokens.start < at && at < tokens.end && !(tokens.start..=tokens.end).contains(&from)
        };
        (!code.extents.iter().any(is_entered)).then_some(()).known()?;
        self.frame().at = at;
        self.leave();
        Ok(Some(to))
    }

    /// Keeps the present state under a label.
    pub fn mark(&mut self, label: &str) {
        let state = self.memory.clone().into();
        self.frame().labels.retain(|(own, _)| own != label);
        self.frame().labels.push((label.into(), state));
    }

    /// Closes the variables that are no longer in scope.
    fn leave(&mut self) {
        let Frame { ref code, base, at, .. } = *self.frame();
        for (slot, variable) in code.clone().variables.iter().enumerate() {
            if !variable.scope.contains(&at)
                && self.memory.blocks[base + slot].access != Access::Closed
            {
                self.memory.block_mut(base + slot).access = Access::Closed;
            }
        }
    }

    fn declare(
        &mut self,
        slot: usize,
        initialiser: Option<&Term>,
        scope: &mut Scope,
    ) -> Outcome<()> {
        let index = self.frame().base + slot;
        let at = self.memory.start(index);
        self.spend(at.shape.cells() / 8)?;
        let block = self.memory.block_mut(index);
        block.access = Access::Free;
        block.cells.fill(Value::Missing);
        match (initialiser, self.trial.unknowns) {
            (Some(term), _) => return self.initialise(&at, term, scope),
            (None, Unknowns::Guess) => {
                let cells = at.shape.leaves().into_iter().map(|leaf| self.number(leaf)).collect();
                self.memory.block_mut(index).cells = cells;
            }
            (None, Unknowns::Stop) => {}
        }
        Ok(())
    }

    pub fn initialise(&mut self, at: &Location, term: &Term, scope: &mut Scope) -> Outcome<()> {
        if term.head != Head::Set {
            let value = self.evaluate(term, scope)?;
            let value = self.cast(value, &at.shape)?;
            return self.memory.store(at, value);
        }
        self.spend(at.shape.cells() / 8)?;
        let cells = self.memory.block_mut(at.block.index).cells.iter_mut().skip(at.offset as usize);
        cells.zip(at.shape.leaves()).for_each(|(cell, leaf)| *cell = Value::zero(leaf));
        let mut next = 0;
        for item in &term.args {
            let (name, value) = match (&item.head, &item.args[..]) {
                (Head::Form(form), [value]) => (form.strip_suffix(&format!(" = {HOLE}")), value),
                (Head::Form(form), [index, value])
                    if form.starts_with('[') && !form.contains('.') =>
                {
                    next = self.evaluate(index, scope)?.integer()?;
                    (None, value)
                }
                _ => (None, item),
            };
            let part = match (&at.shape, name, self.memory.load(at)?) {
                (Shape::Array(..), None, Value::Pointer(first)) => first.shifted(next)?,
                (_, Some(name), _) => field(at, name.trim_start_matches('.'))?,
                _ => return Err(Stop::Unknown),
            };
            part.is_in_extent().then_some(()).known()?;
            self.initialise(&part, value, scope)?;
            next += 1;
        }
        Ok(())
    }
}
