//! The steps that give a quantifier its values: a witness, an instance, and induction.

use super::edits::Piece;
use super::state::unfolded;
use super::typed::application;
use super::{Outcome, Work};
use crate::refine::program::{Entry, Keyword, Kind, Program, Rule, Sort};
use crate::syntax::term::{
    Bindings, FORALL, Fault, Head, Term, Variable, fresh_name, induction, parse, words,
};

const EXISTS: &str = "\\exists";
/// How many definitions are opened in search of a quantifier.
const MAX_UNFOLDINGS: usize = 4;

/// The claim with these values for the first variables that `binder` binds in it.
pub(super) fn at_values(
    program: &Program,
    claim: &Term,
    binder: &str,
    values: &[Term],
) -> Result<Term, Fault> {
    let forms =
        std::iter::successors(Some(program.expand(claim)), |claim| Some(unfolded(program, claim)));
    forms.take(MAX_UNFOLDINGS).find_map(|form| bound(&form, binder, values)).ok_or_else(|| {
        let values = crate::report::words::count(values.len(), "value");
        Fault::new(format!("`{claim}` has no `{binder}` that takes {values}"))
    })
}

pub(super) fn witnessed(program: &Program, claim: &Term, values: &[Term]) -> Result<Term, Fault> {
    at_values(program, claim, EXISTS, values)
}

/// Looks only where the quantifier is affirmed: not under a negation, nor in a premise.
fn bound(claim: &Term, binder: &str, values: &[Term]) -> Option<Term> {
    let affirmed = match &claim.head {
        _ if values.is_empty() => return Some(claim.clone()),
        Head::Bind(own, variables) if *own == binder => {
            let (given, rest) = variables.split_at(variables.len().min(values.len()));
            let names = given.iter().map(|variable| variable.name.clone());
            let bindings: Bindings = names.zip(values.iter().cloned()).collect();
            let body = match rest {
                [] => claim.args[0].clone(),
                _ => Term::new(Head::Bind(own, rest.to_vec()), claim.args.clone()),
            };
            return bound(&body.substitute(&bindings), binder, &values[given.len()..]);
        }
        Head::Infix("&&" | "||") | Head::Bind(FORALL | EXISTS, _) => 0,
        Head::Infix("==>") | Head::If | Head::Let(_) => 1,
        _ => return None,
    };
    (affirmed..claim.args.len()).find_map(|at| {
        let mut whole = claim.clone();
        whole.args[at] = bound(&claim.args[at], binder, values)?;
        Some(whole)
    })
}

/// A prover finds an instance by the calls and the reads of memory that a variable is in.
fn has_trigger(claim: &Term, names: &[Term]) -> bool {
    let is_trigger =
        |part: &&Term| matches!(part.head, Head::Call(..) | Head::Index | Head::Prefix("*"));
    let triggers: Vec<&Term> = claim.subterms().into_iter().filter(is_trigger).collect();
    names.iter().all(|name| triggers.iter().any(|trigger| trigger.subterms().contains(&name)))
}

/// The arithmetic of an integer in `long long`, where it is far from overflowing.
fn widened(value: &Term) -> Term {
    match &value.head {
        Head::Infix("+" | "-" | "*" | "/" | "%") | Head::Prefix("-") => {
            Term::new(value.head.clone(), value.args.iter().map(widened).collect())
        }
        Head::Literal(_) => value.clone(),
        _ => Term::new(Head::Cast("long long".into()), vec![value.clone()]),
    }
}

impl Work<'_> {
    /// In bare arithmetic a prover does not get from the instance to the claim. A ghost function
    /// does that for any values, and a call gives it these.
    pub(super) fn pass_witness(&mut self, claim: &Term, values: &[Term], place: usize) {
        let (program, scope) = (self.goal.program, self.goal.scope(Some(place)));
        let Some(mut parameters) = self.parameters_of(claim, Some(place)) else { return };
        let mut arguments: Vec<Term> = parameters.iter().map(|p| Term::name(&p.name)).collect();
        let mut names = Vec::new();
        for value in values {
            let is_c = self.check_argument(value).is_ok() && self.unknown(value, &scope).is_none();
            if !is_c || program.sort_of(value, &scope) != Some(Sort::Integer) {
                return;
            }
            let name = fresh_name("witness", |name| {
                self.is_taken(name) || names.contains(&Term::name(name))
            });
            names.push(Term::name(&name));
            parameters.push(Variable { sort: "long long".into(), name });
            arguments.push(widened(value));
        }
        let instance = witnessed(program, claim, &names).ok();
        let Some(instance) = instance.filter(|own| !has_trigger(own, &names)) else { return };
        let name = self.name(&format!("{}_witness", self.goal.label()));
        self.copies.push(name.clone());
        self.ghost_function(&name, &parameters, (&[instance], std::slice::from_ref(claim)), "", "");
        self.call(&Term::call(&name, arguments), Some(place), true);
    }

    pub(super) fn instantiate(&mut self, text: &str) -> Outcome {
        self.check_macros()?;
        let (name, values) = application(text)?;
        let place = self.places_for(&values)?.pop().flatten();
        let values = values.iter().map(|value| self.goal.with_result(value, place));
        let values: Vec<Term> = values.collect::<Result<_, _>>()?;
        let instance = match self.clause_instance(&name, &values)? {
            Some(instance) => instance,
            None => match self.lemma_statement(&name)? {
                Some(statement) => at_values(self.goal.program, &statement, FORALL, &values)?,
                None => return self.apply_lemma(text),
            },
        };
        self.import_symbols(&instance)?;
        let child = self.child();
        match self.goal.closed() {
            Some(closed) => {
                self.lemma(&child, &self.goal.owner.labels, &closed.claiming(instance), "")
            }
            None => self.assertion("assert", &child, &instance, place),
        }
        Ok(())
    }

    /// The instance of the function's own clause that has this label.
    fn clause_instance(&self, label: &str, values: &[Term]) -> Result<Option<Term>, Fault> {
        let (owner, program, body) = (self.goal.owner, self.goal.program, self.goal.body());
        let mut clauses = owner.clauses.iter().filter(|clause| clause.keyword != Keyword::Ensures);
        let found = clauses.find(|clause| clause.label.as_deref() == Some(label));
        let Some((clause, term)) = found.and_then(|clause| Some((clause, clause.term()?))) else {
            return Ok(None);
        };
        let changes =
            |target: &Term| target.as_name().is_none_or(|name| term.free_names().contains(name));
        if clause.keyword != Keyword::Requires
            || !body.assigned(0..body.statements.len()).any(changes)
        {
            return at_values(program, &term, FORALL, values).map(Some);
        }
        // The precondition speaks of the state on entry, and the values of the present one.
        let names: Vec<String> = (1..=values.len()).map(|at| format!("{label}_{at}")).collect();
        let standing: Vec<Term> = names.iter().map(|name| Term::name(name)).collect();
        let on_entry =
            Term::new(Head::At("Pre".into()), vec![at_values(program, &term, FORALL, &standing)?]);
        let bind = |body, (name, value): (String, &Term)| {
            Term::new(Head::Let(name), vec![value.clone(), body])
        };
        Ok(Some(names.into_iter().zip(values).rev().fold(on_entry, bind)))
    }

    pub(super) fn induct(&mut self, text: &str) -> Outcome {
        self.check_macros()?;
        let (measure, owner) = (parse(text)?, self.goal.owner);
        let Some(rule) = owner.rule().filter(|_| self.goal.id == owner.id) else {
            let message =
                format!("`{}` is not a lemma; state one, and induct on that", self.goal.id);
            return Err(Fault::new(message).into());
        };
        if rule.is_call {
            return self.recur(owner, &rule, &measure);
        }
        let statement = match &owner.formula {
            Some(formula) => formula.term().cloned().ok_or_else(|| self.goal.opaque())?,
            None => self.goal.raw_claim()?,
        };
        let statement = self.goal.program.expand(&statement);
        let is_integer = |sort: &str| !matches!(Sort::of(sort), Sort::Real | Sort::Pointer(_));
        let mut named = self.goal.program.named(measure.as_name().unwrap_or_default());
        let (step, suffix) = match named.find_map(Entry::cases) {
            Some(cases) => {
                let labels = Vec::from_iter(words(&owner.labels).map(|(_, label)| label));
                let predicate = measure.to_string();
                (
                    induction::on_cases(&statement, &labels, &predicate, &cases)?,
                    format!("_{predicate}"),
                )
            }
            None => (induction::on_measure(&statement, &measure, is_integer)?, String::new()),
        };
        // A ghost function gets its statement from an ACSL lemma.
        let name = if owner.kind == Kind::Ghost { self.child() } else { owner.name.clone() };
        let step_name = format!("{name}{}{suffix}", induction::SUFFIX);
        if self.is_taken(&step_name) {
            return Err(Fault::new(format!("there is a `{step_name}` already")).into());
        }
        let text = format!("lemma {step_name}{}: {step};", owner.labels);
        self.edits.global(owner, Piece::Logic(text));
        if owner.kind == Kind::Ghost {
            self.edits.global(owner, Piece::Logic(format!("lemma {name}: {statement};")));
        }
        Ok(())
    }

    /// A ghost lemma calls itself on the next smaller value, wherever its preconditions allow.
    fn recur(&mut self, lemma: &Entry, rule: &Rule, variable: &Term) -> Outcome {
        let arguments: Vec<Term> = rule.parameters.iter().map(|p| Term::name(&p.name)).collect();
        if !arguments.contains(variable) {
            let message = format!("`{variable}` is not a parameter of `{}`", lemma.name);
            return Err(Fault::at(0, message).into());
        }
        let smaller = Term::infix(variable.clone(), "-", Term::literal("1"));
        let bindings = Bindings::from([(variable.to_string(), smaller)]);
        let premises =
            rule.premises.iter().flat_map(|premise| self.goal.program.expand(premise).conjuncts());
        let tests = premises
            .filter(|premise| premise.free_names().contains(&*variable.to_string()))
            .map(|premise| premise.substitute(&bindings))
            .filter(|premise| self.check_argument(premise).is_ok());
        let positive = Term::compare(variable.clone(), ">", Term::literal("0"));
        let guard = tests.fold(positive, |guard, test| Term::infix(guard, "&&", test));
        let call = Term::call(&lemma.name, arguments).substitute(&bindings);
        if lemma.contract(Keyword::Decreases).next().is_none() {
            // ACSL wants it after the preconditions and before the other clauses.
            let is_later = |keyword| matches!(keyword, Keyword::Ensures | Keyword::Assigns);
            if let Some(next) = lemma.clauses.iter().find(|clause| is_later(clause.keyword)) {
                self.edits.beside(&next.site, &format!("decreases {variable};"));
            }
        }
        self.edits.statement(lemma, 0, Piece::Ghost(format!("if ({guard}) {call};")));
        self.parts.extend(
            ["call_".to_string() + &lemma.name, "termination".into()]
                .map(|part| format!("{}.{part}", lemma.id)),
        );
        Ok(())
    }
}
