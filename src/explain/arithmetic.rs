//! What provers are weak at, found in the goal and in the code and definitions that it depends on.

use super::case::{Case, auto, step};
use super::flow::names;
use crate::diagnosis::{Cause, Diagnosis, Tactic};
use crate::program::{Follow, ItemRef, Number};
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{ClauseKind, Logic, LogicKind, Type, What};
use crate::trust::Kind;

/// The ends of the ids of assumptions under which WP knows less than C does.
const UNMODELLED: [(&str, &str); 5] = [
    (".union", "a union"),
    (".pointer_cast", "a cast between pointers"),
    (".bit_field", "a bit-field"),
    (".assembly", "inline assembly"),
    (".allocation", "memory that is freed"),
];

pub fn examine(case: &Case) -> Option<Diagnosis> {
    let symbols = symbols(case);
    let definitions =
        symbols.iter().filter_map(|(_, logic)| term::read(case.outline, &logic.formula).ok());
    let stated: Vec<Term> = case.terms.iter().cloned().chain(definitions).collect();
    let code = case.sources().map(|effect| &effect.source);
    let parts: Vec<&Term> = stated.iter().chain(code).flat_map(Term::subterms).collect();
    let is_existential = stated.iter().any(|term| asks_for_witness(&term.sequent().conclusion));
    (unmodelled(case))
        .or_else(|| symbols.iter().find_map(|&(at, logic)| induction(case, at, logic)))
        .or_else(|| is_existential.then(|| witness(case)))
        .or_else(|| parts.iter().find(|term| is_bitwise(term)).map(|term| bits(case, term)))
        .or_else(|| floats(case))
        .or_else(|| parts.iter().find(|term| is_nonlinear(term)).map(|term| nonlinear(case, term)))
}

/// The logic symbols that the goal names, and those that they lead to.
fn symbols<'a>(case: &Case<'a>) -> Vec<(ItemRef, &'a Logic)> {
    let (program, unit) = (case.program, case.entries.list[case.entry].unit);
    let required =
        case.callee().into_iter().flat_map(|own| program.contract(own, ClauseKind::Requires));
    let required: Vec<Term> = required.filter_map(|(claim, ..)| case.formula(claim)).collect();
    let parts = case.terms.iter().chain(&required).flat_map(Term::subterms);
    let named = parts.filter_map(|part| part.callee().or(part.as_name()));
    let logic = |at: ItemRef| match &program.item(at).1.what {
        What::Logic(logic) if logic.kind == LogicKind::Symbol => Some((at, logic)),
        _ => None,
    };
    let items =
        named.flat_map(|name| program.declared(unit, name)).filter(|&at| logic(at).is_some());
    program.reach(&Vec::from_iter(items), Follow::Heads).into_iter().filter_map(logic).collect()
}

fn unmodelled(case: &Case) -> Option<Diagnosis> {
    let nodes = case.tree.nodes.iter().filter(|own| own.kind == Kind::Hypothesis);
    let mut own = nodes.filter(|own| own.owner.is_some() && own.owner == case.node.owner);
    let (_, what) = own.find_map(|own| UNMODELLED.iter().find(|(end, _)| own.id.ends_with(end)))?;
    let text = format!("The function has {what}, of which WP knows little. That may be the cause.");
    Some(case.found(Cause::Unsupported, None, text, Vec::new()))
}

/// The applications of a symbol in its own definition, or in an axiom that has several.
fn recursive_uses(case: &Case, at: ItemRef, logic: &Logic) -> Vec<Term> {
    let uses = |formula| {
        let term = term::read(case.outline, formula).ok();
        let parts = term.iter().flat_map(Term::subterms);
        let is_use = |part: &&Term| {
            part.callee() == Some(&logic.name) && part.args.len() == logic.parameters.len()
        };
        parts.filter(is_use).cloned().collect::<Vec<Term>>()
    };
    if !logic.formula.is_empty() {
        return uses(&logic.formula);
    }
    let axioms = case.program.items(at.unit).filter_map(|(_, item)| match &item.what {
        What::Logic(own) if own.block.is_some() && own.block == logic.block => {
            Some(uses(&own.formula))
        }
        _ => None,
    });
    axioms.filter(|found| found.len() > 1).flatten().collect()
}

fn induction(case: &Case, at: ItemRef, logic: &Logic) -> Option<Diagnosis> {
    let uses = recursive_uses(case, at, logic);
    let is_inductive = case.outline.word(case.program.item(at).1.tokens.start) == "inductive";
    if uses.is_empty() && !is_inductive {
        return None;
    }
    let moves = |position: usize| {
        is_inductive
            || uses
                .iter()
                .any(|own| own.args.get(position).is_some_and(|arg| arg.as_name().is_none()))
    };
    let applications =
        case.terms.iter().flat_map(Term::subterms).filter(|own| own.callee() == Some(&logic.name));
    let arguments = applications.flat_map(|own| own.args.iter().enumerate().rev());
    let moving: Vec<String> =
        arguments.filter(|own| moves(own.0)).flat_map(|own| names(own.1)).collect();
    let bound = case.terms.first().map(|term| term.sequent().variables).unwrap_or_default();
    let is_whole = |name: &&String| {
        let mut own = bound.iter().filter(|own| own.name == **name);
        own.any(|own| {
            case.program.number(at.unit, &Type::parse(&own.sort)) == Some(Number::Integer)
        })
    };
    let variable = moving.iter().find(is_whole).filter(|_| case.node.kind == Kind::Lemma);
    let remedy = match variable {
        Some(name) => format!("It likely needs induction on {name}"),
        None if case.node.kind == Kind::Lemma => "It likely needs induction".into(),
        None => "It likely needs a lemma that is proved by induction".into(),
    };
    let text =
        format!("{} is defined by recursion, and provers only unfold it. {remedy}.", logic.name);
    let steps =
        variable.map(|name| step(Tactic::Induction, name, None)).into_iter().chain([auto()]);
    Some(case.found(Cause::Induction, None, text, steps.collect()))
}

fn asks_for_witness(term: &Term) -> bool {
    match term.head {
        Head::Bind("\\exists", _) => true,
        Head::Infix("&&" | "||") => term.args.iter().any(asks_for_witness),
        _ => false,
    }
}

fn witness(case: &Case) -> Diagnosis {
    let text = "The goal says that a value exists, and provers seldom guess one. Name it.";
    case.found(Cause::Witness, None, text.into(), vec![auto(), step(Tactic::Witness, "", None)])
}

fn is_bitwise(term: &Term) -> bool {
    matches!(
        term.head,
        Head::Infix("&" | "|" | "^" | "<<" | ">>" | "&=" | "|=" | "^=" | "<<=" | ">>=")
            | Head::Prefix("~")
    ) && !term.free_names().is_empty()
}

fn is_nonlinear(term: &Term) -> bool {
    let varies = |arg: &Term| !arg.free_names().is_empty();
    match term.head {
        Head::Infix("*" | "*=") => term.args.iter().all(varies),
        Head::Infix("/" | "%" | "/=" | "%=") => varies(&term.args[1]),
        _ => false,
    }
}

fn bits(case: &Case, term: &Term) -> Diagnosis {
    let text = format!(
        "It depends on the bits of `{}`, and provers know few laws of those. It likely needs a lemma, or cases.",
        case.user_term(term)
    );
    case.found(Cause::Bits, None, text, vec![auto(), step(Tactic::Assert, "", None)])
}

fn nonlinear(case: &Case, term: &Term) -> Diagnosis {
    let text = format!(
        "`{}` is not linear, and provers often miss such steps. It likely needs a lemma, or an assertion on the way.",
        case.user_term(term)
    );
    case.found(Cause::Nonlinear, None, text, vec![auto(), step(Tactic::Assert, "", None)])
}

fn floats(case: &Case) -> Option<Diagnosis> {
    let entry = &case.entries.list[case.entry];
    let variables = case.program.variables(case.function?);
    let mut named = variables.iter().filter(|own| case.names.contains(&own.name));
    let is_float = named.any(|own| case.program.number(entry.unit, &own.ty) == Some(Number::Real));
    (is_float && !entry.profile.has_model("real")).then(|| {
        let text = "It depends on how floating-point numbers round, which provers are slow at. With `--model real` the proof is about real numbers.";
        case.found(Cause::Floats, None, text.into(), Vec::new())
    })
}
