//! The steps that annotate a loop: an invariant, its `loop assigns` and its variant.

use super::typed::{stated, terms};
use super::{Outcome, Work};
use crate::refine::goal::Shape;
use crate::refine::program::{Clause, Keyword};
use crate::syntax::term::{Fault, Term, parse};

/// How alike an edited loop's header must be to the recorded one to count as the same loop.
const ALIKE: f32 = 0.7;

impl<'a> Work<'a> {
    pub(super) fn state_invariant(&mut self, text: &str) -> Outcome {
        let stated = stated(text)?;
        let (place, claim) = self.at_loop(std::slice::from_ref(&stated.term))?;
        let name = match stated.name {
            Some(_) => self.name_of(&stated)?,
            None => {
                let mut names = (1_u64..).map(|count| format!("inv{count}"));
                self.name(&names.find(|name| !self.is_taken(name)).unwrap_or_default())
            }
        };
        self.annotate(place, Keyword::Invariant, &format!("loop invariant {name}: {claim};"));
        Ok(())
    }

    pub(super) fn state_loop_assigns(&mut self, text: &str) -> Outcome {
        let (place, locations) = self.at_loop(&terms(text)?)?;
        // Frama-C would join the two, and so weaken the one that is there.
        self.check_lacks(place, Keyword::LoopAssigns, "a `loop assigns`")?;
        self.annotate(place, Keyword::LoopAssigns, &format!("loop assigns {locations};"));
        self.parts.push(format!("{}.assigns", self.goal.owner.id));
        Ok(())
    }

    pub(super) fn state_variant(&mut self, text: &str) -> Outcome {
        let (place, measure) = self.at_loop(&[parse(text)?])?;
        self.check_lacks(place, Keyword::Variant, "a variant")?;
        self.annotate(place, Keyword::Variant, &format!("loop variant {measure};"));
        self.parts.push(format!("{}.termination", self.goal.owner.id));
        Ok(())
    }

    /// The step's loop, and the terms as its annotation says them. The step records that loop.
    fn at_loop(&mut self, terms: &[Term]) -> Outcome<(usize, String)> {
        self.check_macros()?;
        let place = self.find_loop()?;
        self.step.at = Some(self.goal.body().statements[place].key.clone());
        // The first place of its body sees what a `for` declares.
        let scope = self.goal.scope(Some(place + 1));
        let mut said = Vec::new();
        for term in terms {
            if let Some(name) = self.unknown(term, &scope) {
                return Err(self.fault_at(name, format!("`{name}` is not in scope at the loop")));
            }
            self.import_symbols(term)?;
            said.push(self.goal.with_result(term, None)?.to_string());
        }
        Ok((place, said.join(", ")))
    }

    fn find_loop(&self) -> Result<usize, Fault> {
        let (owner, body) = (self.goal.owner, self.goal.body());
        let loops = body.loops();
        let found = match (self.step.at.as_deref(), self.goal.shape, &loops[..]) {
            (_, _, []) => return Err(Fault::new(format!("`{}` has no loop", owner.id))),
            (Some(at), ..) => owner.place(at).filter(|place| loops.contains(place)),
            (None, Shape::Invariant(_, place), _) | (None, _, &[place]) => Some(place),
            (None, ..) => None,
        };
        found.or_else(|| self.edited_loop(&loops)).ok_or_else(|| {
            let each = loops.iter().enumerate().map(|(index, &place)| {
                let header = body.statements[place].key.trim_start_matches("before ");
                format!("\n  loop {}: {header}", index + 1)
            });
            let list: String = each.collect();
            Fault::new(format!("say which loop of {}, as in --at 'loop 1':{list}", owner.id))
        })
    }

    /// The loop that a recorded header has become.
    fn edited_loop(&self, loops: &[usize]) -> Option<usize> {
        let recorded = self.step.at.as_deref()?.strip_prefix("before ")?;
        let likeness = |&place: &usize| {
            let header = self.goal.body().statements[place].key.trim_start_matches("before ");
            similar::TextDiff::from_chars(recorded, header).ratio()
        };
        let best = loops.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        best.filter(|best| loops.len() == 1 || likeness(best) >= ALIKE).copied()
    }

    fn loop_clauses(&self, place: usize) -> Vec<&'a Clause> {
        let (owner, head) = (self.goal.owner, &self.goal.body().statements[place].head);
        let belongs = |clause: &&Clause| {
            clause.keyword >= Keyword::Invariant
                && owner.is_inside(clause)
                && head.contains(&clause.site.span.start)
        };
        owner.clauses.iter().filter(belongs).collect()
    }

    fn check_lacks(&self, place: usize, keyword: Keyword, what: &str) -> Result<(), Fault> {
        let is_one = |clause: &&Clause| clause.keyword == keyword && !clause.is_limited;
        self.loop_clauses(place).into_iter().find(is_one).map_or(Ok(()), |clause| {
            let text = clause.formula.site.flat();
            Err(Fault::new(format!("the loop has {what} already, `{text}`; change that one")))
        })
    }

    /// ACSL wants the variant last, and a clause after `for b:` holds only for that behavior.
    fn annotate(&mut self, place: usize, keyword: Keyword, text: &str) {
        let clauses = self.loop_clauses(place);
        let follows = |clause: &&&Clause| {
            clause.keyword > keyword || (clause.is_limited && keyword != Keyword::Variant)
        };
        match (clauses.iter().find(follows), clauses.last()) {
            (Some(next), _) => self.edits.beside(&next.site, text),
            (None, Some(last)) => self.edits.after(&last.site, text),
            (None, None) => self.edits.on_loop(self.goal.owner, place, text),
        }
    }
}
