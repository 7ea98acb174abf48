//! The steps that state something new: a lemma, an assertion, an assumption, or a goal's parts.

use super::edits::Piece;
use super::lemma::described;
use super::quantifiers::witnessed;
use super::typed::{Stated, stated, terms};
use super::{Outcome, Work};
use crate::refine::How;
use crate::refine::goal::Shape;
use crate::refine::program::{Kind, Program};
use crate::syntax::term::{Fault, Head, Term, parse};

impl Work<'_> {
    /// The name that was typed, or else a child's.
    pub(super) fn name_of(&mut self, stated: &Stated) -> Outcome<String> {
        match &stated.name {
            Some(name) if self.is_taken(name) => {
                Err(self.fault_at(name, format!("the name `{name}` is taken")))
            }
            Some(name) => Ok(name.clone()),
            None => Ok(self.child()),
        }
    }

    /// A closed formula as a new goal, in scope for this one.
    pub(super) fn lemma(&mut self, name: &str, labels: &str, statement: &Term, description: &str) {
        let owner = self.goal.owner;
        if owner.is_function() && labels.is_empty() {
            self.ghost_function(name, &[], (&[], std::slice::from_ref(statement)), "", description);
            self.call_early(name);
        } else {
            self.edits.global(
                owner,
                Piece::Logic(format!(
                    "{}lemma {name}{labels}: {statement};",
                    described(description)
                )),
            );
        }
    }

    pub(super) fn assertion(
        &mut self,
        keyword: &str,
        name: &str,
        claim: &Term,
        place: Option<usize>,
    ) {
        if let Some(place) = place {
            self.edits.statement(
                self.goal.owner,
                place,
                Piece::Logic(format!("{keyword} {name}: {claim};")),
            );
        }
    }

    pub(super) fn state_lemma(&mut self, text: &str) -> Outcome {
        self.check_macros()?;
        let stated = stated(text)?;
        let place = self.places_for(std::slice::from_ref(&stated.term))?.pop().flatten();
        let name = self.name_of(&stated)?;
        self.import_symbols(&stated.term)?;
        let term = self.goal.with_result(&stated.term, place)?;
        if let Some(closed) = self.goal.closed() {
            // A formula about the goal's own variables is stated under the goal's premises.
            let is_open =
                closed.parameters.iter().any(|v| term.free_names().contains(v.name.as_str()));
            let labels = if is_open && stated.labels.is_empty() {
                self.goal.owner.labels.clone()
            } else {
                stated.labels
            };
            self.lemma(&name, &labels, &if is_open { closed.claiming(term) } else { term }, "");
            return Ok(());
        }
        match self.parameters_of(&term, place) {
            _ if !stated.labels.is_empty() => self.lemma(&name, &stated.labels, &term, ""),
            Some(parameters) if parameters.is_empty() => self.lemma(&name, "", &term, ""),
            Some(parameters) => {
                self.ghost_function(&name, &parameters, (&[], &[term]), "", "");
                self.call(
                    &Term::call(&name, parameters.iter().map(|p| Term::name(&p.name)).collect()),
                    place,
                    false,
                );
            }
            None => {
                return Err(Fault::new(
                    "a lemma cannot speak of the function's earlier states; assert it instead",
                )
                .into());
            }
        }
        Ok(())
    }

    pub(super) fn state_assertion(&mut self, text: &str) -> Outcome {
        if self.goal.closed().is_some() {
            return self.state_lemma(text);
        }
        self.check_macros()?;
        let stated = stated(text)?;
        let places = self.places_for(std::slice::from_ref(&stated.term))?;
        let name = self.name_of(&stated)?;
        self.import_symbols(&stated.term)?;
        let claims = sayable(places, |place| self.goal.with_result(&stated.term, place))?;
        for (count, (place, claim)) in claims.into_iter().enumerate() {
            self.assertion("assert", &numbered(&name, count), &claim, place);
        }
        Ok(())
    }

    pub(super) fn split(&mut self, how: &How) -> Outcome {
        self.check_macros()?;
        let goal = self.goal.clone();
        let typed = match how {
            How::Middle(text) | How::Cases(text) => Some(parse(text)?),
            How::Witness(text) => Some(Term::new(Head::Set, terms(text)?)),
            _ => None,
        };
        let mut names: Vec<String> = Vec::new();
        let places = if goal.closed().is_some() {
            vec![None]
        } else {
            self.places().into_iter().map(Some).collect()
        };
        for (count, (place, claim)) in
            sayable(places, |place| goal.claim(place))?.into_iter().enumerate()
        {
            let sequent = claim.sequent();
            let typed = match &typed {
                Some(term) => {
                    let scope = [goal.scope(place), sequent.variables.clone()].concat();
                    if let Some(name) = self.unknown(term, &scope) {
                        return Err(
                            self.fault_at(name, format!("`{name}` is not in scope at {}", goal.id))
                        );
                    }
                    self.import_symbols(term)?;
                    Some(goal.with_result(term, place)?)
                }
                None => None,
            };
            for (part, conclusion) in parts(goal.program, how, &sequent.conclusion, typed.clone())?
                .into_iter()
                .enumerate()
            {
                if names.len() <= part {
                    names.push(self.child());
                }
                let (name, claim) = (&names[part], sequent.concluding(conclusion));
                match goal.shape {
                    _ if place.is_none() => self.lemma(name, &goal.owner.labels, &claim, ""),
                    Shape::Invariant(clause, _) => {
                        self.edits.beside(&clause.site, &format!("loop invariant {name}: {claim};"))
                    }
                    _ => self.assertion("assert", &numbered(name, count), &claim, place),
                }
            }
            if let (How::Witness(_), Some(values), Some(place)) = (how, typed, place)
                && !matches!(goal.shape, Shape::Invariant(..))
            {
                self.pass_witness(&claim, &values.args, place);
            }
        }
        Ok(())
    }
}

/// The claim at each place where an assertion can say it. It is an error only if there is none.
fn sayable(
    places: Vec<Option<usize>>,
    claim: impl Fn(Option<usize>) -> Result<Term, Fault>,
) -> Result<Vec<(Option<usize>, Term)>, Fault> {
    let claims: Vec<_> =
        places.iter().filter_map(|&place| Some((place, claim(place).ok()?))).collect();
    if claims.is_empty() {
        claim(places.last().copied().flatten())?;
    }
    Ok(claims)
}

/// A goal with several places has a child at each.
fn numbered(name: &str, count: usize) -> String {
    if count == 0 { name.into() } else { format!("{name}_{}", count + 1) }
}

/// The conclusions that together give this one.
fn parts(
    program: &Program,
    how: &How,
    conclusion: &Term,
    typed: Option<Term>,
) -> Result<Vec<Term>, Fault> {
    let expanded = program.expand(conclusion);
    let imply = |premise: &Term, body: &Term| Term::infix(premise.clone(), "==>", body.clone());
    match (how, typed, &expanded.head, expanded.args.as_slice()) {
        (How::Cases(_), Some(case), ..) => {
            Ok(vec![imply(&case, conclusion), imply(&case.negated(), conclusion)])
        }
        (How::Middle(_), Some(middle), Head::Chain(operators), [left, right])
            if !["!=", "\\in"].contains(&operators[0]) =>
        {
            // Of a strict comparison, the second half is the strict one.
            let first = match operators[0] {
                "<" => "<=",
                ">" => ">=",
                other => other,
            };
            Ok(vec![
                Term::compare(left.clone(), first, middle.clone()),
                Term::compare(middle, operators[0], right.clone()),
            ])
        }
        (How::Witness(_), Some(values), ..) => {
            Ok(vec![witnessed(program, conclusion, &values.args)?])
        }
        (How::Middle(_), ..) => Err(Fault::new(format!(
            "`{conclusion}` is not one comparison; unfold it or split it into parts first"
        ))),
        (How::Parts, _, Head::Infix("<==>"), [left, right]) => {
            Ok(vec![imply(left, right), imply(right, left)])
        }
        (How::Parts, ..) => Some(expanded.conjuncts())
            .filter(|parts| parts.len() > 1)
            .ok_or_else(|| Fault::new(format!("`{conclusion}` is not a conjunction"))),
        _ => Some(unfolded(program, conclusion))
            .filter(|unfolded| unfolded != conclusion)
            .map(|unfolded| vec![unfolded])
            .ok_or_else(|| {
                Fault::new(format!("nothing in `{conclusion}` has a definition to unfold"))
            }),
    }
}

/// Puts its definition for each outermost use of a predicate or a logic function.
pub(super) fn unfolded(program: &Program, term: &Term) -> Term {
    let is_defined = |name: &str| program.named(name).any(|entry| entry.kind == Kind::Definition);
    let unfolds =
        term.as_name().is_none_or(|name| is_defined(name) || program.expand(term) != *term);
    program.unfold(term).filter(|_| unfolds).unwrap_or_else(|| {
        Term::new(term.head.clone(), term.args.iter().map(|arg| unfolded(program, arg)).collect())
    })
}
