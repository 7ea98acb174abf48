//! A node of the tree as something to refine: what it claims, and where a step for it goes.

use super::body::{self, Body};
use super::program::{Clause, Entry, Keyword, Kind, Program, Rule};
use crate::syntax::term::{Bindings, Fault, Head, Term, Variable};

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// An ACSL lemma.
    Lemma,
    /// One postcondition, or all those of a function.
    Ensures(Option<&'a Clause>),
    Assertion(&'a Clause),
    /// With the loop's statement.
    Invariant(&'a Clause, usize),
    /// The preconditions of this function at its calls.
    Call(&'a Entry),
    /// Run-time errors, `assigns` and variants, which are all over the function.
    Routine,
}

#[derive(Clone)]
pub struct Goal<'a> {
    pub id: String,
    pub program: &'a Program,
    /// The lemma, or the function that it is a part of.
    pub owner: &'a Entry,
    pub shape: Shape<'a>,
    /// The statements before which it has to hold.
    pub places: Vec<usize>,
}

impl<'a> Goal<'a> {
    pub fn find(program: &'a Program, id: &str) -> Result<Self, Fault> {
        let goal = |owner, shape, places| Self { id: id.into(), program, owner, shape, places };
        let assumed = || Fault::new(format!("`{id}` is assumed, so there is nothing to refine"));
        let is_node = |entry: &&Entry| entry.id == id && entry.kind != Kind::Declaration;
        if let Some(entry) = program.entries.iter().find(is_node) {
            return match entry.kind {
                Kind::Lemma | Kind::Check => Ok(goal(entry, Shape::Lemma, Vec::new())),
                _ if entry.braces.is_none() => Err(assumed()),
                _ => Ok(goal(entry, Shape::Ensures(None), entry.body().exits())),
            };
        }
        let part_of =
            |entry: &'a Entry| Some((entry, id.strip_prefix(&entry.id)?.strip_prefix('.')?));
        for (owner, part) in program.entries.iter().filter_map(part_of) {
            let body = owner.body();
            if let Some(clause) = owner.clauses.iter().find(|clause| clause.id == id) {
                let at = body.at(clause.site.span.start).filter(|_| owner.is_inside(clause));
                match (clause.keyword, at) {
                    _ if owner.braces.is_none() => return Err(assumed()),
                    (Keyword::Ensures, None) if owner.rule().is_some() => {
                        return Err(Fault::new(format!(
                            "the postconditions of a ghost lemma are one goal, `{}`",
                            owner.id
                        )));
                    }
                    (Keyword::Ensures, None) => {
                        return Ok(goal(owner, Shape::Ensures(Some(clause)), body.exits()));
                    }
                    (Keyword::Invariant, Some(at)) => {
                        return Ok(goal(
                            owner,
                            Shape::Invariant(clause, at),
                            vec![body.statements[at].last],
                        ));
                    }
                    (Keyword::Assert, Some(at)) => {
                        return Ok(goal(owner, Shape::Assertion(clause), vec![at]));
                    }
                    _ => {}
                }
            }
            if let Some((callee, places)) = program.calls(owner, part) {
                return Ok(goal(owner, Shape::Call(callee), places));
            }
            if ["safety", "assigns", "termination", "behaviors"].contains(&part)
                && owner.braces.is_some()
            {
                return Ok(goal(owner, Shape::Routine, body.exits()));
            }
        }
        let ids =
            program.entries.iter().flat_map(|e| e.clauses.iter().map(|c| &c.id).chain([&e.id]));
        let hint = crate::text::closest(id, ids.map(String::as_str))
            .map(|near| format!("; did you mean `{near}`?"));
        Err(Fault::new(format!("there is no goal `{id}` to refine{}", hint.unwrap_or_default())))
    }

    pub fn body(&self) -> &'a Body {
        self.owner.body()
    }

    /// Its children are named after this.
    pub fn label(&self) -> String {
        let last = self.id.rsplit('.').next().unwrap_or(&self.id);
        last.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
    }

    /// The statement of a lemma that has no parameters but its quantifiers. Its children are
    /// lemmas too, under the same quantifiers and premises.
    pub fn closed(&self) -> Option<Rule> {
        self.owner.rule().filter(|rule| {
            !rule.is_call && matches!(self.shape, Shape::Lemma | Shape::Ensures(None))
        })
    }

    /// What it claims, as an assertion at one of its places would say it.
    pub fn claim(&self, place: Option<usize>) -> Result<Term, Fault> {
        let unknown = || self.opaque();
        let claim = match self.shape {
            Shape::Lemma => self.owner.formula.as_ref().and_then(|formula| formula.term()).cloned(),
            Shape::Ensures(_) => {
                return self.with_result(&self.at_entry(&self.raw_claim()?), place);
            }
            Shape::Assertion(clause) | Shape::Invariant(clause, _) => clause.term(),
            Shape::Call(callee) => {
                let statement = place.and_then(|place| self.body().statements.get(place));
                let calls = statement
                    .into_iter()
                    .flat_map(|s| s.calls())
                    .filter(|call| call.callee() == Some(&callee.name));
                let requires = Term::all(callee.terms(Keyword::Requires)).ok_or_else(unknown)?;
                Term::all(calls.map(|call| {
                    self.program
                        .logical(&self.program.expand(&requires).substitute(&bind(callee, call)))
                }))
            }
            Shape::Routine => None,
        };
        claim.ok_or_else(unknown)
    }

    /// A postcondition as it is written, for when no assertion can say it.
    pub fn raw_claim(&self) -> Result<Term, Fault> {
        let claim = match self.shape {
            Shape::Ensures(Some(clause)) => clause.term(),
            _ => Term::all(self.owner.terms(Keyword::Ensures)),
        };
        claim.ok_or_else(|| self.opaque())
    }

    pub fn opaque(&self) -> Fault {
        Fault::new(format!("`{}` is not one formula that lemmatree can take apart", self.id))
    }

    /// How a step records a place; the usual one needs no record.
    pub fn anchor(&self, place: Option<usize>) -> Option<String> {
        let place = place.filter(|place| self.places.last() != Some(place))?;
        self.body().statements.get(place).map(|statement| statement.key.clone())
    }

    /// In a postcondition a parameter means its value on entry.
    fn at_entry(&self, term: &Term) -> Term {
        let body = self.body();
        let changed = body.assigned(0..body.statements.len()).filter_map(Term::as_name);
        let at_entry =
            |name: &str| (name.into(), Term::new(Head::At("Pre".into()), vec![Term::name(name)]));
        let is_parameter = |name: &&str| self.owner.parameters.iter().any(|p| p.name == *name);
        term.substitute(&changed.filter(is_parameter).map(at_entry).collect())
    }

    /// Puts what is returned at `place` for `\result`, and the labels of a body for a contract's.
    pub fn with_result(&self, term: &Term, place: Option<usize>) -> Result<Term, Fault> {
        let rename = |label: &mut String| match label.as_str() {
            "Old" => *label = "Pre".into(),
            "Post" => *label = "Here".into(),
            _ => {}
        };
        let hides = |body: &Term| body.has_labels() || body.free_names().contains("\\result");
        let term = self.program.macros.expand(term, hides).rewrite(&mut |mut part| {
            match &mut part.head {
                Head::At(label) => rename(label),
                Head::Call(_, labels) => labels.iter_mut().for_each(rename),
                _ => {}
            }
            part
        });
        if !term.free_names().contains("\\result") {
            return Ok(term);
        }
        let kind = place
            .and_then(|place| self.body().statements.get(place))
            .map(|statement| &statement.kind);
        let Some(body::Kind::Return(Some(value))) = kind else {
            return Err(Fault::new(
                "`\\result` means something only where the function returns a value",
            ));
        };
        let value = self.program.logical(value);
        let is_c_call =
            |part: &&Term| part.callee().is_some_and(|name| self.program.function(name).is_some());
        if value.as_name() == Some("\\result") || value.subterms().iter().any(is_c_call) {
            return Err(Fault::new(
                "an assertion cannot speak of the call that is returned; keep its value in a variable first",
            ));
        }
        let value = match value.head {
            Head::Chain(_) | Head::Infix("&&" | "||") | Head::Prefix("!") => {
                Term::new(Head::If, vec![value, Term::literal("1"), Term::literal("0")])
            }
            _ => value,
        };
        Ok(term.substitute(&Bindings::from([("\\result".into(), value)])))
    }

    /// The variables that can be named at a place, but for the globals, innermost last.
    pub fn scope(&self, place: Option<usize>) -> Vec<Variable> {
        let quantified = self.closed().into_iter().flat_map(|rule| rule.parameters);
        let locals = place.into_iter().flat_map(|place| self.body().locals(place));
        self.owner.parameters.iter().chain(locals).cloned().chain(quantified).collect()
    }

    /// The places at which a new fact would reach the goal, in order.
    pub fn approaches(&self) -> Vec<usize> {
        let body = self.body();
        if matches!(self.shape, Shape::Routine) {
            return (0..body.statements.len()).collect();
        }
        let above = self
            .places
            .iter()
            .flat_map(|&place| body.above(place).map(|(at, _)| at).chain([place]));
        above.collect::<std::collections::BTreeSet<usize>>().into_iter().collect()
    }
}

/// The arguments of a call, by the names of the callee's parameters.
pub fn bind(callee: &Entry, call: &Term) -> Bindings {
    callee.parameters.iter().map(|p| p.name.clone()).zip(call.args.iter().cloned()).collect()
}

impl Entry {
    /// The term that a ghost function computes, if its one postcondition is `\result == term`.
    pub fn value(&self) -> Option<&Term> {
        let mut ensures = self.contract(Keyword::Ensures);
        let term = ensures
            .next()?
            .formula
            .term()
            .filter(|_| ensures.next().is_none() && self.is_pure_ghost())?;
        match (&term.head, term.args.as_slice()) {
            (Head::Chain(operators), [result, value])
                if *operators == ["=="] && result.as_name() == Some("\\result") =>
            {
                Some(value)
            }
            _ => None,
        }
    }
}

impl Program {
    /// A C expression as a term: calls of ghost functions give way to what they compute.
    pub fn logical(&self, expression: &Term) -> Term {
        expression.rewrite(&mut |part| {
            let callee = part.callee().and_then(|name| self.function(name));
            callee
                .and_then(|callee| Some(callee.value()?.substitute(&bind(callee, &part))))
                .unwrap_or(part)
        })
    }

    /// The callee and the statements of the node `call_<callee>` of a function.
    fn calls<'a>(&'a self, caller: &Entry, part: &str) -> Option<(&'a Entry, Vec<usize>)> {
        let name = part.strip_prefix("call_")?;
        let callee = self
            .entries
            .iter()
            .find(|entry| entry.is_function() && entry.id == name)
            .or(self.function(name))?;
        let statements = &caller.body().statements;
        let is_call =
            |at: &usize| statements[*at].calls().any(|call| call.callee() == Some(&callee.name));
        let places: Vec<usize> = (0..statements.len()).filter(is_call).collect();
        (!places.is_empty()).then_some((callee, places))
    }
}
