//! Invariants from Horn clauses, which Z3's Spacer solves.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;
use std::time::Instant;

use super::scalar::{Code, Encoding, Expression, Fact, Linear, Operator, PRELUDE, Point};
use super::{Annotation, Loops, Proposer};
use crate::error::Result;
use crate::prover::sexp;

/// A relation that Z3 simplifies away comes back with quantifiers.
const OPTIONS: &str =
    "(set-logic HORN)(set-option :fp.engine spacer)(set-option :fp.xform.slice false)
(set-option :fp.xform.inline_linear false)(set-option :fp.xform.inline_eager false)\n";
/// Spacer does better with a few short known invariants than with all.
const MAX_KNOWN: usize = 16;

/// Looks for invariants that prove the assertions at these positions of the code.
pub struct Horn(pub BTreeSet<usize>);

type Names<'a> = HashMap<&'a str, Expression>;

impl Proposer<Loops<'_>> for Horn {
    type Offer = Annotation;

    fn propose(
        &self,
        Loops { trial, code, known, deadline, .. }: &Loops,
    ) -> Result<Vec<Annotation>> {
        let known = known.iter().filter(|own| !own.term.to_string().contains("LoopEntry"));
        let mut known: Vec<Fact> = known.filter_map(|own| code.fact(own)).collect();
        known.retain(
            |(_, own)| matches!(own, Expression::Binary(operator, _) if operator.compares()),
        );
        known.sort_by_key(|(_, own)| !matches!(own, Expression::Binary(Operator::Equal, _)));
        known.truncate(MAX_KNOWN * code.cycles.len());
        let mut script = format!("{OPTIONS}{PRELUDE}");
        for (at, cycle) in code.cycles.iter().enumerate() {
            let _ = writeln!(
                script,
                "(declare-fun loop{at} (Int{}) Bool)",
                " Int".repeat(cycle.visible.len())
            );
        }
        for start in [None].into_iter().chain((0..code.cycles.len()).map(Some)) {
            script += &self.clauses(code, &Encoding::paths(code, start), &known);
        }
        let patience = deadline.saturating_duration_since(Instant::now());
        let reply =
            trial.solver(script, *deadline)?.exchange("(check-sat)(get-model)", patience)?;
        let ["sat", model] =
            sexp::sequence(reply.as_deref().unwrap_or_default()).collect::<Vec<_>>()[..]
        else {
            return Ok(Vec::new());
        };
        let facts =
            sexp::members(model).into_iter().filter_map(|own| solution(code, own)).flatten();
        Ok(facts.map(|fact| code.invariant(&fact)).collect())
    }
}

fn relation(code: &Code, at: usize, values: &[String]) -> String {
    let arguments = code.cycles[at].visible.iter().flat_map(|&own| [" ", &values[own]]);
    format!("(loop{at} 0{})", arguments.collect::<String>())
}

impl Horn {
    fn clauses(&self, code: &Code, paths: &Encoding, known: &[Fact]) -> String {
        let unknowns: String = paths.unknowns.iter().map(|name| format!(" ({name} Int)")).collect();
        let bindings =
            paths.definitions.iter().map(|(name, _, term)| format!("(let (({name} {term})) "));
        let (bindings, ends) = (bindings.collect::<String>(), ")".repeat(paths.definitions.len()));
        let (mut start, mut clauses) = (String::new(), String::new());
        for (point, state) in &paths.points {
            let conclusion = match *point {
                Point::Head(at) => {
                    let facts = known.iter().filter(|own| own.0 == at);
                    start = relation(code, at, &state.values);
                    start.extend(facts.map(|own| format!(" {}", own.1.formula(&state.values))));
                    continue;
                }
                Point::Entry(at) | Point::Back(at) => relation(code, at, &state.values),
                Point::Failure(position) if self.0.contains(&position) => "false".into(),
                Point::Failure(_) => continue,
            };
            let clause = format!("(=> (and {start} {}) {conclusion})", state.reached);
            let _ = writeln!(
                clauses,
                "(assert (forall ((spilt Int){unknowns}) {bindings}{clause}{ends}))"
            );
        }
        clauses.replace("(spill w)", "spilt")
    }
}

/// The conjuncts of the definition that a model gives to a loop's relation.
fn solution(code: &Code, definition: &str) -> Option<Vec<Fact>> {
    let [_, name, parameters, _, body] = sexp::members(definition)[..] else { return None };
    let at: usize = name.strip_prefix("loop")?.parse().ok()?;
    let variables = code.cycles.get(at)?.visible.iter().map(|&own| Expression::Variable(own));
    let names = sexp::members(parameters).into_iter().filter_map(|own| sexp::atoms(own).next());
    let names: Names = names.zip([Expression::Constant(0)].into_iter().chain(variables)).collect();
    let (mut conjuncts, mut facts) = (vec![expression(body, &names)?], Vec::new());
    while let Some(conjunct) = conjuncts.pop() {
        match conjunct {
            Expression::Binary(Operator::And, sides) => conjuncts.extend(*sides),
            other => facts.push((at, other)),
        }
    }
    Some(facts)
}

fn expression<'a>(text: &'a str, names: &Names<'a>) -> Option<Expression> {
    let members = sexp::members(text);
    let Some((&word, operands)) = members.split_first() else {
        let truth = text.parse::<bool>().ok().map(i128::from);
        return names.get(text).cloned().or(truth.or(text.parse().ok()).map(Expression::Constant));
    };
    if let ("let", [bindings, body]) = (word, operands) {
        let mut inner = names.clone();
        for binding in sexp::members(bindings) {
            let [name, value] = sexp::members(binding)[..] else { return None };
            inner.insert(name, expression(value, names)?);
        }
        return expression(body, &inner);
    }
    let operands = operands.iter().map(|operand| expression(operand, names));
    apply(word, operands.collect::<Option<_>>()?)
}

fn apply(word: &str, operands: Vec<Expression>) -> Option<Expression> {
    use Operator::{Add, Remainder, Subtract};
    Some(match (word, &operands[..]) {
        ("not", [inner]) => inner.clone().negated(),
        ("-", [inner]) => Expression::Constant(0).join(Subtract, inner.clone()),
        ("ite", _) => Expression::If(operands.try_into().ok()?),
        ("mod", [left, right]) => left
            .clone()
            .join(Remainder, right.clone())
            .join(Add, right.clone())
            .join(Remainder, right.clone()),
        _ => match (Operator::from_smt(word)?, &operands[..]) {
            (operator, [left, right]) if operator.compares() => {
                let (sum, constant) = Linear::difference(left, right);
                sum.relation(operator, -constant)
            }
            (operator, _) => {
                operands.into_iter().reduce(|left, right| left.join(operator, right))?
            }
        },
    })
}
