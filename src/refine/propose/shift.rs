//! The library's lemma on `1 << n`, for each such shift of a function.

use super::body::logical;
use super::formula::{distinct, value};
use super::{Proposer, Subject};
use crate::error::Result;
use crate::refine::How;
use crate::syntax::term::{Head, Term};

const LEMMA: &str = "shift_of_one";

pub struct Shifts;

impl Proposer<Subject<'_>> for Shifts {
    type Offer = How;

    fn propose(&self, subject: &Subject) -> Result<Vec<How>> {
        let values = subject.writes.assignments.iter().map(|(_, value)| logical(value));
        let claims = subject.clauses().map(|(.., term)| subject.in_body(&term));
        let terms: Vec<Term> = values.chain(claims).collect();
        let shifts = terms.iter().flat_map(Term::subterms).filter(|own| {
            own.head == Head::Infix("<<")
                && value(&own.args[0]) == Some(1)
                && value(&own.args[1]).is_none()
        });
        let places = distinct(shifts.map(|own| subject.in_user_names(&own.args[1])));
        Ok(places
            .into_iter()
            .map(|place| How::Apply(Term::call(LEMMA, vec![place]).to_string()))
            .collect())
    }
}
