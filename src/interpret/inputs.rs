//! Draws inputs: numbers that are small, that the text names, or that are at the ends of their
//! type, and pointers to new arrays or to those that there are.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::code::parse;
use super::memory::Access;
use super::shape::{Int, MOST_CELLS, Shape};
use super::state::{Dialect, Labels, Scope, State};
use super::trial::Globals;
use super::value::{Known, Location, Outcome, Value};
use crate::program::{Follow, ItemRef};
use crate::syntax::{Declarator, Tokens};

/// The trials before this one take only small numbers.
const SMALL_TRIALS: u64 = 40;
/// How many objects a pointer leads to, unless the trial leaves that to the contract.
const ROOMY: usize = 6;
/// Pointers deeper than this in the input are null.
const DEEPEST: usize = 3;

/// A variable at file scope that a run may need.
pub struct Global<'a> {
    pub declarator: &'a Declarator,
    /// `const` occurs in its declaration or in its type.
    may_be_constant: bool,
    is_defined: bool,
}

impl<'a> Global<'a> {
    pub fn declared_by(state: &State<'a>, at: ItemRef) -> Vec<Self> {
        let (program, (outline, item)) = (state.program, state.program.item(at));
        let declarators = item.names.iter().filter_map(|name| program.global(at.unit, name));
        let global = |declarator: &'a Declarator| {
            let items = Vec::from_iter(program.declared(at.unit, &declarator.name));
            let tokens = |at: ItemRef| -> Tokens { program.item(at).1.tokens.clone() };
            let mut related = items.iter().copied().chain(program.reach(&items, Follow::Names));
            Self {
                declarator,
                may_be_constant: related.any(|at| outline.has_word(&tokens(at), &["const"])),
                is_defined: items.iter().any(|&at| !outline.has_word(&tokens(at), &["extern"])),
            }
        };
        declarators.map(global).collect()
    }
}

impl State<'_> {
    /// Any value of a numeric type; nothing for another.
    pub fn number(&mut self, shape: &Shape) -> Value {
        let kind = match shape {
            Shape::Int(Int::Enum) => return Value::Int(self.random.i128(0..4), Int::Enum),
            Shape::Int(kind) => *kind,
            Shape::Real(precision) => {
                let whole = BigInt::from(self.integer(Int::Signed(16)));
                let parts =
                    if self.trial.seed < 10 { 1 } else { [1, 1, 2, 4][self.random.usize(..4)] };
                return Value::Real(BigRational::new(whole, parts.into()).into(), *precision);
            }
            _ => return Value::Missing,
        };
        Value::Int(self.integer(kind), kind)
    }

    fn integer(&mut self, kind: Int) -> i128 {
        let (seed, (least, greatest)) = (self.trial.seed, kind.range());
        let reach = i128::from(seed.div_ceil(6).min(5));
        // A quarter of the later trials stay small, since loops and arrays need that.
        let style =
            if seed < SMALL_TRIALS || seed.is_multiple_of(4) { 0 } else { self.random.u8(..12) };
        let value = match style {
            6..=8 if !self.constants.is_empty() => {
                let constant = self.constants[self.random.usize(..self.constants.len())];
                let sign = if self.random.u8(..5) == 0 { -1 } else { 1 };
                sign * constant + self.random.i128(-1..=1)
            }
            9 => self.random.i128(-40..=100),
            10 if kind != Int::Exact => [least, greatest, greatest - 1][self.random.usize(..3)],
            11 if kind != Int::Exact => self.random.i128(least..=greatest) >> self.random.u32(..24),
            _ if self.random.u8(..4) == 0 && least < 0 => -self.random.i128(0..=reach),
            _ => self.random.i128(0..=reach),
        };
        value.clamp(least, greatest)
    }

    /// Any cells for one object. The blocks from `heap` on are those of the input's pointers.
    pub fn draw(&mut self, shape: &Shape, heap: usize, depth: usize) -> Outcome<Vec<Value>> {
        self.spend(shape.cells())?;
        let draw = |leaf: &Shape| match leaf {
            Shape::Pointer(target) => {
                let target = self.shapes.of(target);
                self.pointer(target, heap, depth)
            }
            _ => Ok(self.number(leaf)),
        };
        shape.leaves().into_iter().map(draw).collect()
    }

    fn pointer(&mut self, target: Shape, heap: usize, depth: usize) -> Outcome<Value> {
        if target == Shape::Opaque {
            return Ok(Value::Missing);
        } else if depth >= DEEPEST || (self.trial.seed > 8 && self.random.u8(..16) == 0) {
            return Ok(Value::Null);
        }
        let blocks = heap..self.memory.blocks.len();
        let alike = blocks.filter(|&index| self.memory.blocks[index].shape == target);
        let alike: Vec<usize> = alike.collect();
        let is_shared = self.machine.may_alias && self.trial.seed % 3 == 2 && self.random.bool();
        if let Some(index) = self.random.choice(alike).filter(|_| is_shared) {
            let shift = i128::from(self.random.u8(..4) == 0);
            return self.memory.start(index).shifted(shift).map(Value::Pointer);
        }
        let is_simple = target.leaves().iter().all(|leaf| !matches!(leaf, Shape::Pointer(_)));
        let first = self.memory.allocate(target, Vec::new(), Access::Free);
        if self.trial.seed % 2 == 1 {
            let count = if is_simple && first.shape.cells() < 16 { ROOMY } else { 1 };
            self.grow(&first.shifted(count as i128 - 1)?, heap, depth + 1)?;
        }
        Ok(Value::Pointer(first))
    }

    /// Lengthens a block of the input until it holds the object.
    pub fn grow(&mut self, at: &Location, heap: usize, depth: usize) -> Outcome<()> {
        (at.block.index >= heap && at.end() <= MOST_CELLS as i64).then_some(()).known()?;
        let shape = self.memory.block(at.block)?.shape.clone();
        while (self.memory.blocks[at.block.index].cells.len() as i64) < at.end() {
            let cells = self.draw(&shape, heap, depth)?;
            self.memory.block_mut(at.block.index).cells.extend(cells);
        }
        Ok(())
    }

    /// Makes the variables at file scope, with their initial values where they must have those.
    /// Gives the blocks of the others.
    pub fn make_globals(&mut self, globals: &[Global]) -> Outcome<Vec<usize>> {
        for Global { declarator, .. } in globals {
            let shape = self.shapes.of(&declarator.ty);
            self.spend(shape.cells() / 8)?;
            let cells = vec![Value::Missing; shape.cells()];
            let at = self.memory.allocate(shape, cells, Access::Free);
            self.globals.insert(declarator.name.clone(), at.block.index);
        }
        let mut free = Vec::new();
        for (index, global) in globals.iter().enumerate() {
            if !global.may_be_constant && self.machine.globals == Globals::Arbitrary {
                free.push(index);
                continue;
            }
            let (at, tokens) = (self.memory.start(index), &global.declarator.initialiser);
            if !tokens.is_empty() {
                let scope = &mut Scope::new(Dialect::C, Labels::new());
                if self.initialise(&at, &parse(self.outline(), tokens), scope).is_err() {
                    self.memory.block_mut(index).cells.fill(Value::Missing);
                }
            } else if global.is_defined {
                self.memory.block_mut(index).cells =
                    at.shape.leaves().into_iter().map(Value::zero).collect();
            }
            if global.may_be_constant {
                self.memory.block_mut(index).access = Access::Reading;
            }
        }
        Ok(free)
    }
}
