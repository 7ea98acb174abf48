//! The principle of induction: the one formula from which a lemma follows.

use super::{Bindings, FORALL, Fault, Head, Term, Variable, fresh_name, words};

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
    let text = statement.to_string();
    let mut earlier: Vec<Variable> = Vec::new();
    for Variable { sort, name } in &sequent.variables {
        let is_taken = |new: &str| {
            words(&text).any(|(_, word)| word == new) || earlier.iter().any(|own| own.name == new)
        };
        let name = fresh_name(&format!("{name}0"), is_taken);
        earlier.push(Variable { sort: sort.clone(), name });
    }
    let renaming: Bindings = (sequent.variables.iter().zip(&earlier))
        .map(|(own, new)| (own.name.clone(), Term::name(&new.name)))
        .collect();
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

fn implication(premises: &[Term], conclusion: Term) -> Term {
    premises
        .iter()
        .rev()
        .fold(conclusion, |body, premise| Term::infix(premise.clone(), "==>", body))
}

fn for_all(variables: Vec<Variable>, body: Term) -> Term {
    if variables.is_empty() { body } else { Term::new(Head::Bind(FORALL, variables), vec![body]) }
}
