//! The matrix `Q` of a cost `½ xᵀQ x`, from QUADOBJ, QSECTION or QMATRIX.

use std::collections::BTreeMap;

use num_traits::Zero;

use super::Reader;
use crate::problem::number::{self, Number, to_f64};
use crate::problem::read::builder::{Builder, Outcome};

/// How far two mirrored entries may differ, against their size.
const ASYMMETRY: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Layout {
    /// An entry off the diagonal stands for its mirror image too.
    Triangle,
    Whole,
}

struct Entry {
    value: Number,
    layout: Layout,
    line: usize,
}

#[derive(Default)]
pub struct Entries(BTreeMap<[usize; 2], Entry>);

impl Reader {
    pub(super) fn quadratic(&mut self, fields: &[&str], layout: Layout) -> Outcome {
        let (&[name, _, _] | &[name, _, _, _, _]) = fields else {
            return Err("expected the names of two columns, and a value".into());
        };
        let first = self.named_column(name, "a quadratic cost")?;
        for pair in fields[1..].chunks_exact(2) {
            let second = self.named_column(pair[0], "a quadratic cost")?;
            let entry = Entry { value: number::parse(pair[1])?, layout, line: self.line };
            if self.quadratic.0.insert([first, second], entry).is_some() {
                return Err(format!("the entry for `{name}` and `{}` is there twice", pair[0]));
            }
        }
        Ok(())
    }
}

impl Entries {
    /// A fault comes with its line.
    pub fn add_to(&self, built: &mut Builder) -> Result<(), (usize, String)> {
        let two = Number::from_integer(2.into());
        for (&[i, j], entry) in &self.0 {
            if let Some(cause) = self.0.get(&[j, i]).map_or(entry.alone(), |it| entry.beside(it))
                && i != j
            {
                let [first, second] = [i, j].map(|index| &built.model.variables[index]);
                return Err((
                    entry.line,
                    format!("the entry for `{first}` and `{second}` {cause}"),
                ));
            }
            let is_half = i == j || entry.layout == Layout::Whole;
            let value = if is_half { &entry.value / &two } else { entry.value.clone() };
            built.add_product(entry.line, [i, j], value).map_err(|cause| (entry.line, cause))?;
        }
        Ok(())
    }
}

/// What is wrong with an entry off the diagonal, without or with its mirror image.
impl Entry {
    fn alone(&self) -> Option<&'static str> {
        (self.layout == Layout::Whole && !self.value.is_zero())
            .then_some("has no mirror image; QMATRIX holds both triangles, and QUADOBJ only one")
    }

    fn beside(&self, mirror: &Self) -> Option<&'static str> {
        let (own, other) = (to_f64(&self.value), to_f64(&mirror.value));
        match self.layout {
            Layout::Triangle => {
                Some("is there in both orders; QUADOBJ holds one triangle, and QMATRIX both")
            }
            Layout::Whole => ((own - other).abs() > ASYMMETRY * own.abs())
                .then_some("differs from its mirror image; the matrix must be symmetric"),
        }
    }
}
