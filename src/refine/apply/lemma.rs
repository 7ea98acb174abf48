//! Using a lemma, and applying one to arguments.
//!
//! An ACSL lemma is in scope for every goal of every function, and slows them all. So within a
//! function a lemma becomes a ghost function, which is in scope only where it is called.

use super::edits::Piece;
use super::{Outcome, Work, typed};
use crate::refine::fit;
use crate::refine::goal::Shape;
use crate::refine::program::{Entry, Kind, Rule};
use crate::syntax::term::{Fault, Term, Variable};

/// A lemma, and whether it is the library's or the target's own.
#[derive(Clone, Copy)]
struct Found<'a> {
    entry: &'a Entry,
    in_library: bool,
}

impl<'a> Work<'a> {
    fn find(&self, name: &str) -> Outcome<(Found<'a>, Rule)> {
        let (refiner, program, owner) = (self.refiner, self.goal.program, self.goal.owner);
        let own = refiner
            .own_lemmas()
            .filter(|entry| entry.name == name)
            .max_by_key(|entry| program.sees(owner, entry));
        let library = refiner.library.lemma(name);
        // A lemma that another file took from the library is taken again for this one.
        let own = own.filter(|own| {
            library.is_none() || own.site.file == owner.site.file || program.sees(owner, own)
        });
        let found = own
            .map(|entry| Found { entry, in_library: false })
            .or(library.map(|entry| Found { entry, in_library: true }));
        let Some((found, rule)) = found.and_then(|found| Some((found, found.entry.rule()?))) else {
            let lemmas = refiner
                .own_lemmas()
                .chain(refiner.library.lemmas())
                .map(|entry| entry.name.as_str());
            let hint = match (program.function(name), crate::text::closest(name, lemmas)) {
                (Some(_), _) => {
                    ": only a ghost function that returns void and assigns \\nothing is one".into()
                }
                (_, Some(near)) => format!("; did you mean `{near}`?"),
                _ => "; `lemmatree lemmas` lists the library".into(),
            };
            return Err(self.fault_at(name, format!("`{name}` is not a lemma{hint}")));
        };
        if found.entry.kind == Kind::Ghost && !owner.is_function() {
            let message = format!(
                "`{name}` is a ghost function, which the proof of an ACSL lemma cannot call"
            );
            return Err(self.fault_at(name, message));
        }
        if !found.in_library {
            self.check_callable(found.entry)?;
        } else if found.entry.is_solvers()
            || !program.has_types_of(found.entry, &refiner.library.program)
        {
            return Err(self
                .fault_at(name, format!("`{name}` is about types that the target does not have")));
        }
        Ok((found, rule))
    }

    /// A proof may rest only on what is proved without it.
    pub(super) fn check_callable(&self, lemma: &Entry) -> Outcome {
        let (program, owner, name) = (self.goal.program, self.goal.owner, &lemma.name);
        let message = if std::ptr::eq(lemma, owner)
            || (lemma.is_function() && program.reaches(lemma, owner))
        {
            format!("that would be a cycle: the proof of `{name}` rests on `{}`", owner.name)
        } else if program.sees(owner, lemma)
            || (owner.is_function() && matches!(lemma.kind, Kind::Lemma | Kind::Axiom))
        {
            return Ok(());
        } else {
            format!(
                "`{name}` is not declared before `{}`, and using it there could make a cycle",
                owner.name
            )
        };
        Err(self.fault_at(name, message))
    }

    /// Makes the lemma available. Returns `false` for one that needs nothing and is stated afresh
    /// where it is used.
    fn bring(&mut self, Found { entry, in_library }: Found<'a>) -> Outcome<bool> {
        if !in_library {
            return Ok(entry.kind != Kind::Check);
        }
        let mut needs = self.refiner.library.program.needs(entry);
        let stands_alone = matches!(entry.kind, Kind::Lemma | Kind::Check)
            && entry.labels.is_empty()
            && needs.is_empty();
        needs.extend((!stands_alone).then_some(entry));
        self.import(needs).map(|()| !stands_alone)
    }

    pub(super) fn use_lemma(&mut self, name: &str) -> Outcome {
        let (found, rule) = self.find(name)?;
        if rule.is_call && !rule.parameters.is_empty() {
            let names: Vec<&str> = rule.parameters.iter().map(|p| p.name.as_str()).collect();
            let needs_arguments = || {
                Fault::new(format!(
                    "`{name}` needs arguments: apply `{name}({})`",
                    names.join(", ")
                ))
            };
            let context = fit::Context::new(&self.goal, &self.refiner.library.program);
            let best = context
                .instances(found.entry, &rule)
                .into_iter()
                .next()
                .ok_or_else(needs_arguments)?;
            let step = best.step(&self.goal);
            self.step = step.clone();
            return self.apply_lemma(step.text());
        }
        if !found.in_library && matches!(found.entry.kind, Kind::Lemma | Kind::Axiom) {
            // It is in scope already. The step stays as a record of why it is there.
            return Ok(());
        }
        let available = self.bring(found)?;
        let statement = found.entry.formula.as_ref().and_then(|formula| formula.term());
        match statement {
            None => self.call_early(name),
            Some(statement) if !available => {
                let name = self.name(name);
                self.copies.extend(self.goal.owner.is_function().then(|| name.clone()));
                self.lemma(&name, "", statement, &found.entry.description);
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// Brings a lemma into scope and gives its formula. One that must be called has none.
    pub(super) fn lemma_statement(&mut self, name: &str) -> Outcome<Option<Term>> {
        let (found, _) = self.find(name)?;
        let Some(formula) = &found.entry.formula else { return Ok(None) };
        self.bring(found)?;
        Ok(formula.term().cloned())
    }

    pub(super) fn apply_lemma(&mut self, text: &str) -> Outcome {
        self.check_macros()?;
        let (name, arguments) = typed::application(text)?;
        let (found, rule) = self.find(&name)?;
        if arguments.len() != rule.parameters.len() {
            let parameters: Vec<String> = rule.parameters.iter().map(Variable::to_string).collect();
            let message = format!(
                "`{name}` takes ({}), and is given {} arguments",
                parameters.join(", "),
                arguments.len()
            );
            return Err(self.fault_at(&name, message));
        }
        let place = self.places_for(&arguments)?.pop().flatten();
        let program = self.goal.program;
        let arguments: Vec<Term> = arguments
            .iter()
            .map(|term| self.goal.with_result(term, place))
            .collect::<Result<_, _>>()?;
        self.bring(found)?;
        if !rule.is_call {
            let arguments: Vec<Term> =
                arguments.iter().map(|argument| program.logical(argument)).collect();
            return self.instance(found.entry, &rule, &arguments, place);
        }
        let arguments: Vec<Term> =
            arguments.iter().map(|argument| fit::computed(&self.goal, argument)).collect();
        arguments.iter().try_for_each(|argument| self.check_argument(argument))?;
        self.call(&Term::call(&name, arguments), place, !rule.premises.is_empty());
        Ok(())
    }

    /// A quantified lemma at these arguments. Its premises become goals where it is applied.
    fn instance(
        &mut self,
        lemma: &Entry,
        rule: &Rule,
        arguments: &[Term],
        place: Option<usize>,
    ) -> Outcome {
        let bindings = rule.bind(arguments);
        let at = |terms: &[Term]| {
            terms.iter().map(|term| term.substitute(&bindings)).collect::<Vec<_>>()
        };
        let (premises, conclusions) = (at(&rule.premises), at(&rule.conclusions));
        let whole = premises.iter().rev().fold(
            Term::all(conclusions.clone()).unwrap_or(Term::name("\\true")),
            |body, premise| Term::infix(premise.clone(), "==>", body),
        );
        arguments.iter().try_for_each(|argument| self.import_symbols(argument))?;
        if let Some(closed) = self.goal.closed() {
            if lemma.kind == Kind::Ghost {
                self.call_early(&lemma.name);
            }
            for claim in Term::all(premises).into_iter().chain(conclusions) {
                let name = self.child();
                self.lemma(&name, "", &closed.claiming(claim), "");
            }
            return Ok(());
        }
        let Some(parameters) = self.parameters_of(&whole, place) else {
            // What speaks of an earlier state cannot be passed to a function.
            for claim in Term::all(premises).into_iter().chain(conclusions) {
                let name = self.child();
                self.assertion("assert", &name, &claim, place);
            }
            return Ok(());
        };
        let name = self.name(&lemma.name);
        let body = if lemma.kind == Kind::Ghost {
            format!("\n  {}();\n", lemma.name)
        } else {
            String::new()
        };
        self.copies.push(name.clone());
        self.ghost_function(
            &name,
            &parameters,
            (&premises, &conclusions),
            &body,
            &lemma.description,
        );
        let call = Term::call(&name, parameters.iter().map(|p| Term::name(&p.name)).collect());
        self.call(&call, place, !premises.is_empty());
        Ok(())
    }

    /// The local variables of a formula, as the parameters of a function that states it.
    pub(super) fn parameters_of(&self, term: &Term, place: Option<usize>) -> Option<Vec<Variable>> {
        let scope = self.goal.scope(place);
        let expanded = self.goal.program.macros.expand(term, |_| true);
        let locals = expanded
            .free_names()
            .into_iter()
            .filter_map(|name| scope.iter().rev().find(|v| v.name == name));
        let parameter = |Variable { sort, name }: &Variable| match sort.split_once('[') {
            None => Some(Variable { sort: sort.clone(), name: name.clone() }),
            Some((_, sizes)) if sizes.contains('[') => None,
            Some((element, _)) => {
                Some(Variable { sort: format!("{element} *"), name: name.clone() })
            }
        };
        locals.map(parameter).collect::<Option<_>>().filter(|_| !term.has_labels())
    }

    pub(super) fn call(&mut self, call: &Term, place: Option<usize>, has_premises: bool) {
        let owner = self.goal.owner;
        if let (Some(place), Some(name)) = (place, call.callee()) {
            self.edits.statement(owner, place, Piece::Ghost(format!("{call};")));
            self.parts.extend(has_premises.then(|| format!("{}.call_{name}", owner.id)));
        }
    }

    /// Calls a lemma without parameters where it reaches all of the goal.
    pub(super) fn call_early(&mut self, name: &str) {
        let places = match self.goal.shape {
            _ if self.step.at.is_some() => self.places(),
            Shape::Invariant(_, start) => vec![start],
            Shape::Routine => vec![0],
            _ => self.places(),
        };
        for place in places {
            self.call(&Term::call(name, Vec::new()), Some(place), false);
        }
    }

    pub(super) fn ghost_function(
        &mut self,
        name: &str,
        parameters: &[Variable],
        (premises, conclusions): (&[Term], &[Term]),
        body: &str,
        description: &str,
    ) {
        let clauses = (premises.iter().map(|term| format!("requires {term};")))
            .chain(["terminates \\true;".into(), "assigns \\nothing;".into()])
            .chain(conclusions.iter().map(|term| format!("ensures {term};")));
        let parameters: Vec<String> = parameters.iter().map(Variable::to_string).collect();
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let contract = clauses.collect::<Vec<_>>().join("\n   ");
        let text = format!(
            "{}/@ {contract}\n@/\nvoid {name}({parameters}) {{{body}}}",
            described(description)
        );
        self.edits.global(self.goal.owner, Piece::Ghost(text));
    }
}

/// A description as a line of comment, if there is one.
pub(super) fn described(description: &str) -> String {
    if description.is_empty() {
        String::new()
    } else {
        format!("// {}\n", super::import::comment(description))
    }
}

impl Rule {
    /// Another conclusion, under this rule's quantifiers and premises.
    pub fn claiming(&self, conclusion: Term) -> Term {
        let (variables, premises) = (self.parameters.clone(), self.premises.clone());
        crate::syntax::term::Sequent { variables, premises, conclusion: conclusion.clone() }
            .concluding(conclusion)
    }
}
