//! Takes lemma applications out of a proof, to measure how well the search finds them again.

use std::ops::Range;

use super::body::Statement;
use super::program::Entry;
use super::{Layout, Refined};

/// A statement that only calls a lemma.
#[derive(Clone, Debug)]
pub struct Application {
    /// The id of the function that makes the call.
    pub caller: String,
    pub call: String,
    file: std::sync::Arc<str>,
    span: Range<usize>,
}

impl Refined {
    pub fn applications(&self) -> Vec<Application> {
        let application = |caller: &Entry, statement: &Statement| {
            let [effect] = statement.effects.as_slice() else { return None };
            let call = effect.value.as_ref().filter(|_| effect.target.is_none())?;
            let lemma = self.refiner.program.function(call.callee()?)?;
            lemma.rule()?;
            let text = caller.site.source.get(statement.head.clone())?;
            let start = statement.head.start + text.find(&lemma.name)?;
            let span = start..statement.head.start + text.rfind(';')?;
            Some(Application {
                caller: caller.id.clone(),
                call: call.to_string(),
                file: caller.site.file.clone(),
                span,
            })
        };
        let entries = self.refiner.program.entries.iter();
        entries
            .flat_map(|caller| {
                caller.body().statements.iter().filter_map(move |s| application(caller, s))
            })
            .collect()
    }

    /// The sources without steps, and with an empty statement in place of the call.
    pub fn without(&self, application: &Application) -> Self {
        let mut base = self.base.clone();
        if let Some(file) = base.files.get_mut(std::path::Path::new(&*application.file)) {
            let mut text = file.text.to_string();
            text.replace_range(application.span.clone(), "");
            file.text = text.into();
        }
        Self::new(base, self.refiner.library.clone(), Layout::Inline, &self.file)
    }
}
