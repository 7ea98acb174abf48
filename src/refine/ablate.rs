//! Takes lemma applications out of a proof, to measure how well the search finds them again.

use std::ops::Range;

use super::Refiner;
use super::body::Statement;
use super::program::{Entry, Files};

/// A statement that only calls a lemma.
#[derive(Clone, Debug)]
pub struct Application {
    /// The id of the function that makes the call.
    pub caller: String,
    pub call: String,
    file: std::sync::Arc<str>,
    span: Range<usize>,
}

impl Refiner {
    pub fn applications(&self) -> Vec<Application> {
        let application = |caller: &Entry, statement: &Statement| {
            let [effect] = statement.effects.as_slice() else { return None };
            let call = effect.value.as_ref().filter(|_| effect.target.is_none())?;
            let lemma = self.program.function(call.callee()?)?;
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
        let entries = self.program.entries.iter();
        entries
            .flat_map(|caller| {
                caller.body().statements.iter().filter_map(move |s| application(caller, s))
            })
            .collect()
    }

    /// The program with an empty statement in place of the call.
    pub fn without(&self, application: &Application) -> Self {
        let mut text = self
            .program
            .files
            .get(&application.file)
            .map(|text| text.to_string())
            .unwrap_or_default();
        text.replace_range(application.span.clone(), "");
        let mut refiner = self.clone();
        refiner.program =
            self.program.with(Files::from([(application.file.clone(), text.into())])).into();
        refiner
    }
}
