//! The objects of a run. A copy shares its blocks with the original until one of them is written.

use std::rc::Rc;

use super::shape::Shape;
use super::trial::Fault;
use super::value::{BlockId, Known, Location, Outcome, Stop, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Free,
    /// It may be constant, so it is only read.
    Reading,
    /// Its variable is out of scope.
    Closed,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub serial: u32,
    /// The block is an array of these; a variable is an array of one.
    pub shape: Shape,
    pub cells: Vec<Value>,
    pub access: Access,
}

#[derive(Clone, Debug, Default)]
pub struct Memory {
    pub blocks: Vec<Rc<Block>>,
    serials: u32,
}

/// A block's position, and a cell's in it.
pub type Cell = (usize, usize);

impl Memory {
    pub fn allocate(&mut self, shape: Shape, cells: Vec<Value>, access: Access) -> Location {
        self.serials += 1;
        self.blocks.push(Block { serial: self.serials, shape, cells, access }.into());
        self.start(self.blocks.len() - 1)
    }

    /// The first object of a block.
    pub fn start(&self, index: usize) -> Location {
        let block = &self.blocks[index];
        Location::whole(BlockId { index, serial: block.serial }, block.shape.clone())
    }

    pub fn block(&self, id: BlockId) -> Outcome<&Block> {
        let block = self.blocks.get(id.index).map(|block| &**block);
        block.filter(|own| own.serial == id.serial && own.access != Access::Closed).known()
    }

    pub fn block_mut(&mut self, index: usize) -> &mut Block {
        Rc::make_mut(&mut self.blocks[index])
    }

    fn cells(&self, at: &Location) -> Outcome<&[Value]> {
        let cells = &self.block(at.block)?.cells;
        if at.shape == Shape::Opaque {
            Err(Stop::Unknown)
        } else if at.offset < 0 || at.end() > cells.len() as i64 {
            Err(Stop::fault(Fault::Access))
        } else if !at.is_in_extent() {
            Err(Stop::Unknown)
        } else {
            Ok(&cells[at.offset as usize..at.end() as usize])
        }
    }

    /// The value of an object; for an array, a pointer to its first element.
    pub fn load(&self, at: &Location) -> Outcome<Value> {
        match &at.shape {
            Shape::Array(element, _) => {
                Ok(Value::Pointer(at.part(0, (**element).clone(), at.shape.cells())))
            }
            Shape::Record(_) => Ok(Value::Record(at.shape.clone(), self.cells(at)?.into())),
            _ => self.cells(at)?.first().filter(|cell| **cell != Value::Missing).cloned().known(),
        }
    }

    /// The value must have the object's type.
    pub fn store(&mut self, at: &Location, value: Value) -> Outcome<()> {
        let count = self.cells(at)?.len();
        if self.block(at.block)?.access != Access::Free {
            return Err(Stop::Unknown);
        }
        let cells = &mut self.block_mut(at.block.index).cells[at.offset as usize..][..count];
        match (value, cells) {
            (Value::Record(_, values), cells) if values.len() == count => {
                cells.clone_from_slice(&values)
            }
            (Value::Record(..), _) => return Err(Stop::Unknown),
            (value, [cell]) => *cell = value,
            _ => return Err(Stop::Unknown),
        }
        Ok(())
    }

    /// The cells that exist in both states and differ.
    pub fn changes_since(&self, before: &Self) -> Vec<Cell> {
        let mut changes = Vec::new();
        for (index, (new, old)) in self.blocks.iter().zip(&before.blocks).enumerate() {
            let is_open = new.access != Access::Closed && old.access != Access::Closed;
            if is_open && new.serial == old.serial && !Rc::ptr_eq(new, old) {
                let pairs = new.cells.iter().zip(&old.cells).enumerate();
                let differing = pairs.filter(|(_, (new, old))| !is_same(new, old));
                changes.extend(differing.map(|(offset, _)| (index, offset)));
            }
        }
        changes
    }
}

fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Pointer(one), Value::Pointer(other)) => {
            (one.block, one.offset) == (other.block, other.offset)
        }
        _ => one == other,
    }
}
