//! Assumed goals in the text for people. The prover assumes a clause in its own place, so here too
//! the clause itself becomes an `admit`: a copy elsewhere could mean something else.

use super::Refiner;
use super::edits::Edits;
use super::lemma::described;
use crate::refine::Step;
use crate::refine::goal::{Goal, Shape};
use crate::refine::program::{Files, Keyword, Site};

impl Refiner {
    /// The files that change when the goals of these steps are admitted.
    pub fn admitting<'s>(&self, steps: impl Iterator<Item = &'s Step>) -> Files {
        let (mut edits, mut done) = (Edits::new(self.layout), Vec::new());
        for step in steps {
            let reason = described(&format!("Assumed: {}", step.text()));
            for site in self.admissible(step) {
                if !done.contains(&(&site.file, site.span.start)) {
                    done.push((&site.file, site.span.start));
                    edits.admit(site, &reason);
                }
            }
        }
        edits.finish(&self.program.files)
    }

    pub fn can_admit(&self, step: &Step) -> bool {
        !self.admissible(step).is_empty()
    }

    /// The lemma or the clauses that the step's goal is, unless ACSL has no `admit` for them.
    fn admissible(&self, step: &Step) -> Vec<&Site> {
        let Ok(Goal { owner, shape, .. }) = Goal::find(&self.program, &step.goal) else {
            return Vec::new();
        };
        let mut sites = match shape {
            Shape::Lemma => vec![&owner.site],
            Shape::Ensures(None) => owner.contract(Keyword::Ensures).map(|own| &own.site).collect(),
            Shape::Ensures(Some(own)) | Shape::Assertion(own) | Shape::Invariant(own, _) => {
                vec![&own.site]
            }
            Shape::Call(_) | Shape::Routine => Vec::new(),
        };
        let is_plain = |site: &&Site| {
            ["lemma", "ensures", "assert", "loop"].iter().any(|word| site.text().starts_with(word))
        };
        sites.retain(is_plain);
        sites
    }
}
