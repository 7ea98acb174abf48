//! Lemmas that are proved by induction, which no prover does unaided.
//!
//! A lemma `name_induction` asks for it on a measure, and `name_induction_p` on the cases of the
//! inductive predicate `p`. That lemma is only a hint and a hypothesis: the formula that may stand
//! in for `name` is made here, from `name` itself.

use super::founded::is_doubtful;
use super::{FactId, Number, Program};
use crate::syntax::term::{self, Term, induction};
use crate::syntax::{Type, What};

impl Program {
    /// A formula from which the lemma follows by induction, if induction is asked for.
    pub fn induction_step(&self, lemma: FactId) -> Option<Term> {
        let ((outline, logic), unit) = (self.logic(lemma), self.facts[lemma].item.unit);
        let prefix = format!("{}{}", logic.name, induction::SUFFIX);
        let mut earlier = self.facts.indices().take(lemma.index()).map(|fact| self.logic(fact));
        let (text, hint) = earlier.rfind(|(_, hint)| {
            hint.name.starts_with(&prefix) && {
                let rest = &hint.name[prefix.len()..];
                rest.is_empty()
                    || rest
                        .strip_prefix('_')
                        .is_some_and(|name| self.declared(unit, name).count() == 1)
            }
        })?;
        let statement = term::read(outline, &logic.formula).ok()?;
        let Some(predicate) = hint.name[prefix.len()..].strip_prefix('_') else {
            let measure = induction::measure(&term::read(text, &hint.formula).ok()?)?;
            let is_integer =
                |sort: &str| self.number(unit, &Type::parse(sort)) == Some(Number::Integer);
            return induction::on_measure(&statement, &measure, is_integer).ok();
        };
        let definition = self.declared(unit, predicate).find(|&at| !is_doubtful(self, at))?;
        let What::Logic(found) = &self.item(definition).1.what else { return None };
        if !found.parameters.iter().all(|parameter| self.equals_itself(unit, &parameter.ty)) {
            return None;
        }
        let cases = induction::cases(outline, &self.item(definition).1.tokens)?;
        let labels = outline.words(&logic.labels).map(|(_, label)| label);
        induction::on_cases(&statement, &Vec::from_iter(labels), predicate, &cases).ok()
    }

    /// The step ties arguments together with `==`, which may fail on a NaN and on what holds one.
    fn equals_itself(&self, unit: usize, ty: &Type) -> bool {
        match self.resolve(unit, ty) {
            Type::Named(name) => {
                !name.split(' ').any(|word| matches!(word, "float" | "double" | "struct" | "union"))
            }
            other => matches!(other, Type::Pointer(_)),
        }
    }
}
