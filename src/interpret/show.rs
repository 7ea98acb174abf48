//! Inputs and cells in the words of the source.

use std::collections::HashMap;

use num_traits::ToPrimitive;

use super::memory::{Cell, Memory};
use super::shape::Shape;
use super::state::State;
use super::value::{Location, Value};

/// Longer arrays are cut short.
const MOST_ELEMENTS: usize = 32;

/// A decimal where a short one is exact, and else a fraction.
pub fn number(value: &Value) -> Option<String> {
    match value {
        Value::Int(value, _) => Some(value.to_string()),
        Value::Real(value, _)
            if matches!(value.denom().to_u32(), Some(2 | 4 | 8)) && value.numer().bits() < 40 =>
        {
            value.to_f64().map(|own| own.to_string())
        }
        Value::Real(value, _) => Some(value.to_string()),
        _ => None,
    }
}

/// Lists variables, and then what their pointers lead to.
pub struct Listing<'m> {
    memory: &'m Memory,
    /// For each block that is named, a pointer to its start.
    starts: HashMap<usize, String>,
    pub lines: Vec<(String, String)>,
}

impl<'m> Listing<'m> {
    /// `variables` are names with their blocks.
    pub fn new(memory: &'m Memory, variables: &[(String, usize)]) -> Self {
        let starts = variables.iter().map(|(name, block)| (*block, format!("&{name}"))).collect();
        let mut listing = Self { memory, starts, lines: Vec::new() };
        for (name, index) in variables {
            let block = &memory.blocks[*index];
            listing.object(name, &block.shape, &block.cells);
        }
        listing
    }

    fn object(&mut self, name: &str, shape: &Shape, cells: &[Value]) {
        let value = match (shape, cells) {
            (Shape::Array(element, _), _) => return self.array(name, name, element, cells),
            (Shape::Record(fields), _) => {
                let prefix =
                    name.strip_prefix('*').map_or(format!("{name}."), |own| format!("{own}->"));
                for field in fields.iter() {
                    let own = &cells[field.offset..][..field.shape.cells()];
                    self.object(&format!("{prefix}{}", field.name), &field.shape, own);
                }
                return;
            }
            (_, [Value::Null]) => Some("\\null".into()),
            (_, [Value::Pointer(at)]) => self.pointer(name, at),
            (_, cells) => cells.first().and_then(number),
        };
        self.lines.extend(value.map(|value| (name.to_string(), value)));
    }

    fn array(&mut self, name: &str, whole: &str, element: &Shape, cells: &[Value]) {
        if matches!(element, Shape::Int(_) | Shape::Real(_)) {
            let mut shown: Vec<String> =
                cells.iter().take(MOST_ELEMENTS).filter_map(number).collect();
            shown.extend((cells.len() > MOST_ELEMENTS).then(|| "...".into()));
            return self.lines.push((whole.into(), format!("{{{}}}", shown.join(", "))));
        }
        for (index, own) in cells.chunks(element.cells()).take(MOST_ELEMENTS).enumerate() {
            self.object(&format!("{name}[{index}]"), element, own);
        }
    }

    /// Lists what a pointer leads to, or gives its value if that is listed already.
    fn pointer(&mut self, name: &str, at: &Location) -> Option<String> {
        let (block, index) =
            (&self.memory.blocks[at.block.index], at.offset / at.shape.cells() as i64);
        if let Some(start) = self.starts.get(&at.block.index) {
            return Some(if index == 0 { start.clone() } else { format!("{start} + {index}") });
        }
        let name = if name.starts_with('*') { format!("({name})") } else { name.into() };
        let start = if index == 0 { name.clone() } else { format!("({name} - {index})") };
        self.starts.insert(at.block.index, start.clone());
        match block.cells.len() / block.shape.cells() {
            0 => return Some("a pointer to no object".into()),
            1 => self.object(&format!("*{start}"), &block.shape, &block.cells),
            count => self.array(
                &start,
                &format!("{start}[0 .. {}]", count - 1),
                &block.shape,
                &block.cells,
            ),
        }
        None
    }
}

/// The members and indices that lead to a cell of an object.
fn path(shape: &Shape, offset: usize) -> String {
    match shape {
        Shape::Array(element, _) => {
            format!("[{}]{}", offset / element.cells(), path(element, offset % element.cells()))
        }
        Shape::Record(fields) => (fields.iter().rfind(|field| field.offset <= offset))
            .map(|field| format!(".{}{}", field.name, path(&field.shape, offset - field.offset)))
            .unwrap_or_default(),
        _ => String::new(),
    }
}

impl State<'_> {
    /// The globals and the variables of the function that is tried, with their blocks.
    pub fn named_blocks(&self) -> Vec<(String, usize)> {
        let mut named: Vec<_> = self.globals.iter().map(|(name, at)| (name.clone(), *at)).collect();
        named.sort_by_key(|(_, block)| *block);
        let own = self.frames.first().into_iter().flat_map(|frame| {
            frame.code.variables.iter().map(|variable| variable.name.clone()).zip(frame.base..)
        });
        own.chain(named).collect()
    }

    pub fn cell_name(&self, (block, offset): Cell) -> String {
        let (named, shape) = (self.named_blocks(), &self.memory.blocks[block].shape);
        let (index, rest) = (offset / shape.cells(), path(shape, offset % shape.cells()));
        if let Some((name, _)) = named.iter().find(|(_, own)| *own == block) {
            return format!("{name}{rest}");
        }
        let start = self.frames.first().and_then(|frame| frame.labels.first());
        let listing = start.map(|(_, memory)| Listing::new(memory, &named));
        match listing.as_ref().and_then(|listing| listing.starts.get(&block)) {
            Some(start) => format!("{start}[{index}]{rest}"),
            None => "an object".into(),
        }
    }
}
