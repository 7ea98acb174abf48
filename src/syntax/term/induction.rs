//! The principle of induction: the one formula from which a lemma follows.

use super::{Bindings, FORALL, Fault, Head, Term, Variable, fresh_name, read, words};
use crate::syntax::{Outline, Tokens};

/// The lemma that states the induction step of `name` is `name` with this after it.
pub const SUFFIX: &str = "_induction";

/// "It holds wherever it holds for every smaller measure that is not negative." That implies the
/// statement, since no integers fall for ever while they stay at or above zero.
pub fn on_measure(
    statement: &Term,
    measure: &Term,
    is_integer: impl Fn(&str) -> bool,
) -> Result<Term, Fault> {
    let sequent = statement.sequent();
    let is_counter =
        |name: &str| sequent.variables.iter().any(|own| own.name == name && is_integer(&own.sort));
    let is_whole = |part: &&Term| match &part.head {
        Head::Name(name) => is_counter(name),
        Head::Literal(text) => text.bytes().all(|digit| digit.is_ascii_digit()),
        head => matches!(head, Head::Infix("+" | "-" | "*") | Head::Prefix("-")),
    };
    if let Some(part) = measure.subterms().into_iter().find(|part| !is_whole(part)) {
        return Err(Fault::at(0, format!("`{part}` is not an integer that the lemma quantifies")));
    }
    let body = implication(&sequent.premises, sequent.conclusion.clone());
    let (earlier, renaming) = renamed(&sequent.variables, &statement.to_string());
    let smaller = Term::new(
        Head::Chain(vec!["<=", "<"]),
        vec![Term::literal("0"), measure.substitute(&renaming), measure.clone()],
    );
    let hypothesis = for_all(earlier, implication(&[smaller], body.substitute(&renaming)));
    Ok(for_all(sequent.variables, implication(&[hypothesis], body)))
}

/// The measure of a formula that [`on_measure`] made.
pub fn measure(step: &Term) -> Option<Term> {
    let smaller = step.sequent().premises.first()?.sequent().premises.first()?.conjuncts().pop()?;
    smaller.args.last().cloned()
}

/// The formulas of the cases, if the tokens define an inductive predicate.
pub fn cases(outline: &Outline, definition: &Tokens) -> Option<Vec<Term>> {
    if outline.word(definition.start) != "inductive" {
        return None;
    }
    let starts: Vec<usize> = definition.clone().filter(|&at| outline.word(at) == "case").collect();
    let ends = starts.iter().skip(1).copied().chain([definition.end - 1]);
    let case = |(&start, end): (&usize, usize)| {
        let colon = (start..end).find(|&at| outline.word(at) == ":")?;
        read(outline, &(colon + 1..end)).ok()
    };
    starts.iter().zip(ends).map(case).collect()
}

/// "Each case of the predicate keeps it." That implies a statement that has the predicate as a
/// premise, since a well-formed predicate is the least that its cases allow. All of them must speak
/// of one state only, that of the statement's `labels`.
pub fn on_cases(
    statement: &Term,
    labels: &[&str],
    predicate: &str,
    cases: &[Term],
) -> Result<Term, Fault> {
    let sequent = statement.sequent();
    let mut premises = sequent.premises.iter().flat_map(Term::conjuncts);
    let Some(subject) = premises.find(|premise| premise.callee() == Some(predicate)) else {
        return Err(Fault::at(0, format!("`{predicate}` is not a premise of the lemma")));
    };
    let text: String = cases.iter().chain([statement]).map(|term| format!("{term} ")).collect();
    let (variables, renaming) = renamed(&sequent.variables, &text);
    let body = implication(&sequent.premises, sequent.conclusion.clone()).substitute(&renaming);
    let subject = subject.substitute(&renaming);
    let holds_of = |atom: &Term| {
        let pairs = subject.args.iter().zip(&atom.args);
        let same = pairs.map(|(own, other)| Term::compare(own.clone(), "==", other.clone()));
        for_all(variables.clone(), implication(&Vec::from_iter(same), body.clone()))
    };
    let is_own = |label: &&String| *label == "Here" || labels.contains(&label.as_str());
    // A case has its own name for its state, but `Init` is another state.
    let is_single = |case: &Term| {
        let states = states(case);
        states.len() <= 1 && states.iter().all(|label| *label != "Init")
    };
    if labels.len() > 1 || !states(statement).iter().all(is_own) || !cases.iter().all(is_single) {
        return Err(Fault::at(0, "induction on a predicate can speak of one state only"));
    }
    let free = statement.free_names();
    let mut kept = Vec::new();
    for case in cases {
        // The statement goes under the case's binders, which must not capture a name of it.
        if case.subterms().iter().flat_map(|part| part.bound()).any(|name| free.contains(name)) {
            return Err(Fault::at(0, "a case binds a name that the lemma uses"));
        }
        let case = in_state(case, labels.first().copied().unwrap_or("Here"));
        kept.push(keeping(&case, predicate, &holds_of));
    }
    Term::all(kept).ok_or_else(|| Fault::at(0, format!("`{predicate}` has no case")))
}

/// A case that concludes the claim in place of the predicate, and may assume both.
fn keeping(case: &Term, predicate: &str, holds_of: &impl Fn(&Term) -> Term) -> Term {
    let strengthened = |part: &Term| {
        part.rewrite(&mut |atom| match atom.callee() == Some(predicate) {
            true => Term::infix(atom.clone(), "&&", holds_of(&atom)),
            false => atom,
        })
    };
    match (&case.head, case.args.split_last()) {
        (Head::Bind(FORALL, _) | Head::Let(_) | Head::Infix("==>"), Some((body, premises))) => {
            let args =
                premises.iter().map(strengthened).chain([keeping(body, predicate, holds_of)]);
            Term::new(case.head.clone(), args.collect())
        }
        _ => holds_of(case),
    }
}

fn states(term: &Term) -> std::collections::BTreeSet<&String> {
    let labels = term.subterms().into_iter().flat_map(|part| match &part.head {
        Head::At(label) => std::slice::from_ref(label),
        Head::Call(_, labels) => labels,
        _ => &[],
    });
    labels.collect()
}

/// The term in the state that has this label. With none, it is in the default one.
fn in_state(term: &Term, label: &str) -> Term {
    let labels = Vec::from_iter((label != "Here").then(|| label.to_string()));
    term.rewrite(&mut |mut part| match (part.head, labels.first()) {
        (Head::At(_), None) => part.args.remove(0),
        (Head::At(_), Some(label)) => Term::new(Head::At(label.clone()), part.args),
        (Head::Call(name, own), _) if !own.is_empty() => {
            Term::new(Head::Call(name, labels.clone()), part.args)
        }
        (head, _) => Term::new(head, part.args),
    })
}

/// The variables under names that are nowhere in the text.
fn renamed(variables: &[Variable], text: &str) -> (Vec<Variable>, Bindings) {
    let (mut copies, mut renaming) = (Vec::<Variable>::new(), Bindings::new());
    for Variable { sort, name } in variables {
        let is_taken = |new: &str| {
            words(text).any(|(_, word)| word == new) || copies.iter().any(|own| own.name == new)
        };
        let new = fresh_name(&format!("{name}0"), is_taken);
        renaming.insert(name.clone(), Term::name(&new));
        copies.push(Variable { sort: sort.clone(), name: new });
    }
    (copies, renaming)
}

fn implication(premises: &[Term], conclusion: Term) -> Term {
    premises
        .iter()
        .rev()
        .fold(conclusion, |body, premise| Term::infix(premise.clone(), "==>", body))
}

fn for_all(variables: Vec<Variable>, body: Term) -> Term {
    if variables.is_empty() { body } else { Term::new(Head::Bind(FORALL, variables), vec![body]) }
}
