//! Decides whether a logic definition may contradict itself, which WP does not check.
//!
//! Both tests are sufficient, not necessary. A recursive function is well founded when some
//! parameter moves by a constant towards a bound that the guards of every recursive call state.
//! An inductive predicate is well formed when each case concludes the predicate itself, from
//! premises that use it only positively.

use super::ids::ItemRef;
use super::model::Program;
use crate::syntax::term::{self, FORALL, Head, Term};
use crate::syntax::{Logic, LogicKind, Outline, Tokens, What};

pub(super) fn is_doubtful(program: &Program, at: ItemRef) -> bool {
    let (outline, item) = program.item(at);
    let What::Logic(logic) = &item.what else { return false };
    if outline.word(item.tokens.start) == "inductive" {
        let mut cases = item.tokens.clone().filter(|&at| outline.word(at) == "case");
        return !cases.all(|case| is_sound_case(outline, &logic.name, case..item.tokens.end));
    }
    let symbols = |name: &str| {
        let symbols = program.declared(at.unit, name).filter_map(|other| {
            let What::Logic(found) = &program.item(other).1.what else { return None };
            (found.kind == LogicKind::Symbol).then_some((other, found))
        });
        symbols.collect::<Vec<_>>()
    };
    let mut words = outline.words(&logic.formula);
    if !words.any(|(_, word)| symbols(word).iter().any(|(other, _)| *other >= at)) {
        return false;
    }
    let Ok(body) = term::read(outline, &logic.formula) else { return true };
    let looks_ahead = body.subterms().into_iter().any(|used| {
        let Some(name) = used.callee().or(used.as_name()) else { return false };
        // Of overloaded symbols, Frama-C takes one that is declared already.
        let mut overloads = symbols(name).into_iter();
        let first = overloads.find(|(_, found)| found.parameters.len() == used.args.len());
        first.is_some_and(|(other, found)| {
            other > at && found.annotation == logic.annotation && !found.formula.is_empty()
        }) && logic.parameters.iter().all(|parameter| parameter.name != name)
    });
    looks_ahead || !is_well_founded(outline, logic, &body)
}

/// `small < large`, or `<=` if it is not strict.
#[derive(Clone, Copy)]
struct Order<'a> {
    small: &'a Term,
    large: &'a Term,
    strict: bool,
}

/// A recursive call, with the comparisons that hold where it is made.
type GuardedCall<'a> = (&'a Term, Vec<Order<'a>>);

fn is_well_founded(outline: &Outline, logic: &Logic, body: &Term) -> bool {
    let mut calls = Vec::new();
    find_calls(logic, body, &[], &mut calls);
    let labels: Vec<&str> = outline.words(&logic.labels).map(|(_, label)| label).collect();
    let is_plain = body.subterms().into_iter().all(|part| match &part.head {
        Head::Call(name, own) if *name == logic.name => own.is_empty() || *own == labels,
        _ => logic.parameters.iter().all(|parameter| !part.bound().contains(&&*parameter.name)),
    });
    calls.is_empty()
        || (is_plain && (0..logic.parameters.len()).any(|at| is_measure(logic, at, &calls)))
}

fn find_calls<'a>(
    logic: &Logic,
    term: &'a Term,
    known: &[Order<'a>],
    calls: &mut Vec<GuardedCall<'a>>,
) {
    if term.callee().or(term.as_name()) == Some(&logic.name)
        && term.args.len() == logic.parameters.len()
    {
        calls.push((term, known.to_vec()));
    }
    for (position, part) in term.args.iter().enumerate() {
        let guard = match (&term.head, position) {
            (Head::If | Head::Infix("==>" | "&&"), 1) => orders(&term.args[0], true),
            (Head::If, 2) | (Head::Infix("||"), 1) => orders(&term.args[0], false),
            _ => Vec::new(),
        };
        find_calls(logic, part, &[known, &guard].concat(), calls);
    }
}

/// The comparisons that follow when a condition holds, or fails.
fn orders(condition: &Term, holds: bool) -> Vec<Order<'_>> {
    match (&condition.head, holds) {
        (Head::Infix("&&"), true) | (Head::Infix("||"), false) => {
            condition.args.iter().flat_map(|part| orders(part, holds)).collect()
        }
        (Head::Prefix("!"), _) => orders(&condition.args[0], !holds),
        (Head::Chain(operators), _) if holds || operators.len() == 1 => {
            let links = operators.iter().zip(condition.args.windows(2));
            let links = links.filter(|(operator, _)| operator.starts_with(['<', '>']));
            links
                .map(|(operator, pair)| {
                    let small = usize::from(operator.starts_with('<') != holds);
                    let strict = (operator.len() == 1) == holds;
                    Order { small: &pair[small], large: &pair[1 - small], strict }
                })
                .collect()
        }
        _ => Vec::new(),
    }
}

fn number(term: &Term) -> Option<u64> {
    if let Head::Literal(text) = &term.head { text.parse().ok() } else { None }
}

/// The parameter at `index` moves the same way in every call. One of a C type would wrap around.
fn is_measure(logic: &Logic, index: usize, calls: &[GuardedCall]) -> bool {
    let name = Some(logic.parameters[index].name.as_str());
    let is_fixed = |part: &Term| match &part.head {
        Head::Name(own) => (logic.parameters.iter().position(|found| found.name == *own))
            .is_some_and(|at| calls.iter().all(|(call, _)| call.args[at] == *part)),
        head => matches!(head, Head::Literal(_) | Head::Infix("+" | "-") | Head::Prefix("-")),
    };
    let moves = |(call, known): &GuardedCall, rising: bool| {
        let (Head::Infix(operator), [from, by]) =
            (&call.args[index].head, &call.args[index].args[..])
        else {
            return false;
        };
        let step = number(by).filter(|_| from.as_name() == name).unwrap_or(0);
        known.iter().any(|&Order { small, large, strict }| {
            let (moving, bound) = if rising { (small, large) } else { (large, small) };
            moving.as_name() == name
                && match (*operator, rising) {
                    ("+", true) | ("-", false) => {
                        step >= 1 && bound.subterms().into_iter().all(is_fixed)
                    }
                    ("/", false) => step >= 2 && number(bound).is_some_and(|low| low > 0 || strict),
                    _ => false,
                }
        })
    };
    logic.parameters[index].sort == "integer"
        && [false, true].into_iter().any(|rising| calls.iter().all(|call| moves(call, rising)))
}

/// `tokens` starts at the keyword `case`, and may run past that case.
fn is_sound_case(outline: &Outline, name: &str, tokens: Tokens) -> bool {
    let mut level = outline.level(&tokens).skip(1);
    let start = level.find(|&at| outline.word(at) == ":").map_or(tokens.end, |colon| colon + 1);
    let end = level.find(|&at| matches!(outline.word(at), "case" | "}")).unwrap_or(tokens.end);
    term::read(outline, &(start..end)).is_ok_and(|rule| is_rule(name, &rule))
}

fn is_rule(name: &str, rule: &Term) -> bool {
    match (&rule.head, &rule.args[..]) {
        (Head::Bind(FORALL, _), [body]) => is_rule(name, body),
        (Head::Let(_), [value, body]) => !mentions(name, value) && is_rule(name, body),
        (Head::Infix("==>"), [premise, body]) => is_positive(name, premise) && is_rule(name, body),
        _ => is_atom(name, rule),
    }
}

fn is_positive(name: &str, premise: &Term) -> bool {
    match (&premise.head, &premise.args[..]) {
        (Head::Infix("&&" | "||") | Head::Bind(FORALL | "\\exists", _), parts) => {
            parts.iter().all(|part| is_positive(name, part))
        }
        (Head::Infix("==>") | Head::Let(_) | Head::If, [first, rest @ ..]) => {
            !mentions(name, first) && rest.iter().all(|part| is_positive(name, part))
        }
        _ => is_atom(name, premise) || !mentions(name, premise),
    }
}

fn is_atom(name: &str, term: &Term) -> bool {
    term.callee().or(term.as_name()) == Some(name)
        && !term.args.iter().any(|arg| mentions(name, arg))
}

fn mentions(name: &str, term: &Term) -> bool {
    term.subterms().iter().any(|part| part.callee().or(part.as_name()) == Some(name))
}

#[cfg(test)]
mod tests {
    use crate::program::tests::program;

    fn is_sound(definition: &str) -> bool {
        program(&format!("/*@ {definition} */")).facts.is_empty()
    }

    fn founded(body: &str) -> bool {
        is_sound(&format!("logic integer f(integer lo, integer k) = {body};"))
    }

    #[test]
    fn accepts_a_parameter_that_moves_to_its_bound() {
        for body in [
            "k + lo",
            "f(k)",
            "k <= 0 ? 0 : f(lo, k - 1) + k",
            "(k <= lo) ? 0 : (k > 7 ? 1 : 2 * f(lo, k - 2))",
            "k < 2 ? k : f(lo, k - 1) + f(lo, k - 2)",
            "lo >= k ? 0 : f(lo + 1, k)",
            "k > 0 && lo > 0 ? f(lo * 2, k / 2) : 0",
            "k <= 0 || (\\forall integer j; 0 <= j < k ==> f(lo, k - 1) > j)",
        ] {
            assert!(founded(body), "{body}");
        }
    }

    #[test]
    fn rejects_all_else() {
        for body in [
            "f(lo, k) + 1",
            "f(lo, k - 1) + 1",
            "k <= 0 ? f(lo, k - 1) : 0",
            "k == 0 ? 0 : f(lo, k - 1)",
            "k <= 0 ? 0 : f(lo, k - 0) + 1",
            "k <= lo ? 0 : f(lo - 1, k - 1)",
            "k <= 0 ? 0 : f(lo, k - 1 + 1)",
            "k < 0 ? 0 : f(lo, k / 2) + 1",
            "k <= 0 ? 0 : f(f(lo, k), k - 1)",
            "k <= 0 ? 0 : \\let k = k + 1; f(lo, k - 1) + 1",
            "k > 0 || lo > 0 ? f(lo, k - 1) : 0",
            "0 < k ? f(lo, k - 1) : (k < 5 ? f(lo, k + 1) + 1 : 0)",
            "f(lo, k) > 0 ? 0 : 1",
        ] {
            assert!(!founded(body), "{body}");
        }
    }

    #[test]
    fn an_inductive_predicate_is_concluded_from_positive_premises() {
        let sound = |case: &str| {
            is_sound(&format!("inductive p(integer n) {{ case z: p(0); case s: {case}; }}"))
        };
        assert!(sound("\\forall integer n; n > 0 && (p(n) || p(n - 1)) ==> p(n + 2)"));
        for case in ["!p(1) ==> p(1)", "(p(1) ==> \\false) ==> p(1)", "p(1) ==> \\false", "!p(1)"] {
            assert!(!sound(case), "{case}");
        }
    }
}
