//! Looks for counterexamples. Z3 proposes values for the user's variables, and they count only
//! once it has proved, with no axiom or lemma, that the goal is false for them.
//!
//! A goal after a loop or a call can fail for want of an invariant or a contract though the claim
//! is true, so only lemmas and functions with neither are tried.

use super::export::{Order, export};
use super::frama::Route;
use super::index::{Index, Subject};
use super::ladder::Attempt;
use super::record::Found;
use super::render::Variation;
use super::smt::{Form, Premises, Problem};
use super::z3::{DEFAULT_SEED, Effort, Outcome};
use super::{about::About, sexp};
use crate::acsl::{Class, Outline, Tokens};
use crate::error::Result;
use crate::trust::Status;

/// One of the user's variables, which the probe equates with `lt_int(k)` or `lt_real(k)`.
struct Variable {
    name: String,
    real: bool,
}

impl Variable {
    /// `None` unless the words of the type make a number.
    fn new(name: &str, sort: &str) -> Option<Self> {
        let words = || sort.split(' ').filter(|word| !matches!(*word, "const" | "register"));
        let real = words().any(|word| matches!(word, "real" | "double" | "float" | "ℝ"));
        let is_integer = |word: &str| {
            matches!(
                word,
                "integer"
                    | "ℤ"
                    | "int"
                    | "long"
                    | "short"
                    | "char"
                    | "signed"
                    | "unsigned"
                    | "_Bool"
                    | "size_t"
            ) || (word.trim_start_matches('u').starts_with("int") && word.ends_with("_t"))
        };
        let is_number = !sort.contains(['*', '[']) && (real || words().all(is_integer));
        (is_number && !name.is_empty() && !sort.is_empty())
            .then(|| Self { name: name.to_string(), real })
    }

    fn sort(&self) -> &'static str {
        if self.real { "real" } else { "int" }
    }
}

pub fn is_number(sort: &str) -> bool {
    Variable::new("x", sort).is_some()
}

/// Marks as refuted each unproved goal that has a checked counterexample.
pub fn refute(attempt: &Attempt, entry: usize, select: &[String], goals: &mut [Found]) {
    let Attempt { rig, index, .. } = *attempt;
    if goals.iter().all(|goal| goal.status != Status::Unproved)
        || rig.route(index, entry) != Route::Lean
    {
        return;
    }
    let Some((variables, variation)) = probe(index, entry) else { return };
    let entries = [entry];
    let order = Order {
        entries: &entries,
        route: Route::Lean,
        variation: &variation,
        select: select.to_vec(),
        flags: &["-wp-no-filter"],
    };
    // Without a counterexample a goal simply stays unproved.
    let Ok(export) = export(rig, index, &order) else { return };
    let Some(probed) =
        export.goals(index, &entries).ok().and_then(|mut goals| goals.remove(&entry))
    else {
        return;
    };
    for (position, about) in probed {
        let (verdict, name) =
            (&export.verdicts[position], export.found(index, entry, position, &about).name);
        let is_faithful = !["Degenerated", "Stronger", "warning"]
            .iter()
            .any(|word| verdict.detail.contains(word));
        let goal = goals.iter_mut().find(|goal| {
            goal.status == Status::Unproved && goal.about == about && goal.name == name
        });
        if let Some(goal) = goal.filter(|_| is_faithful && about != About::Termination)
            && let Some(problem) =
                export.problem(index, verdict).filter(|problem| problem.fixed.is_empty())
            && let Ok(Some(values)) = search(attempt, &problem, &variables)
        {
            goal.fail(Status::Refuted, "it is false");
            goal.prover = "Z3".into();
            goal.counterexample = values;
        }
    }
}

fn probe(index: &Index, entry: usize) -> Option<(Vec<Variable>, Variation)> {
    let program = &index.program;
    let equations = |variables: &[Variable]| {
        let equation = |(k, variable): (usize, &Variable)| {
            format!("{} == lt_{}({k}) && ", variable.name, variable.sort())
        };
        variables.iter().enumerate().map(equation).collect::<String>() + "\\true"
    };
    let (variables, insertions) = match index.entries[entry].subject {
        Subject::Lemma(fact) => {
            let (outline, logic) = program.logic(fact);
            let (variables, body) = binders(outline, &logic.formula);
            let (unit, span) =
                (program.facts[fact].item.unit, outline.span(&(body..logic.formula.end)));
            let insertions = vec![
                (unit, span.start, format!(" {} ==> (", equations(&variables))),
                (unit, span.end, ")".into()),
            ];
            (variables, insertions)
        }
        Subject::Function(function) => {
            let (outline, found, body) = program.body(function)?;
            let is_call = |at: usize| {
                outline.word(at + 1) == "("
                    && matches!(outline.word(at), ")" | "]" | "asm" | "__asm__")
            };
            let is_opaque = body.clone().any(|at| {
                outline.word(at) == "goto" || (is_call(at) && outline.word(at - 2) == "*")
            });
            let is_exotic = index.mentions(entry, &["volatile", "union", "asm", "__asm__"]);
            if !found.loops.is_empty()
                || !program.functions[function].calls.is_empty()
                || is_opaque
                || is_exotic
            {
                return None;
            }
            let variables: Vec<Variable> =
                found.parameters.iter().filter_map(|p| Variable::new(&p.name, &p.sort)).collect();
            let (open, close) = if found.ghost { ("/@", "@/") } else { ("/*@", "*/") };
            let text = format!(" {open} admit {}; {close} ", equations(&variables));
            (
                variables,
                vec![(
                    program.functions[function].definition?.unit,
                    outline.start(body.start) + 1,
                    text,
                )],
            )
        }
    };
    Some((variables, Variation { insertions, probes: true, ..Variation::default() }))
}

/// The numeric variables of the `\forall`s that start a formula, and where the rest starts.
fn binders(outline: &Outline, formula: &Tokens) -> (Vec<Variable>, usize) {
    let (mut variables, mut at) = (Vec::new(), formula.start);
    while matches!(outline.word(at), "\\forall" | "∀") {
        let Some(end) = (at..formula.end).find(|&at| outline.word(at) == ";") else { break };
        let (mut start, mut sort) = (at + 1, String::new());
        for comma in (at..=end).filter(|&at| matches!(outline.word(at), "," | ";")) {
            let stars = (start..comma).find(|&at| outline.word(at) == "*");
            let base = start..stars.unwrap_or(comma - 1);
            if !base.is_empty() {
                sort = outline.flat(&base);
            }
            if stars.is_none() && outline.is(comma - 1, Class::Word) {
                variables.extend(Variable::new(outline.word(comma - 1), &sort));
            }
            start = comma + 1;
        }
        at = end + 1;
    }
    (variables, at)
}

fn search(
    attempt: &Attempt,
    problem: &Problem,
    variables: &[Variable],
) -> Result<Option<Vec<(String, String)>>> {
    let ask =
        |script: &str| attempt.rig.ask(script, Effort::steps(400_000), DEFAULT_SEED, attempt.cache);
    let terms = variables
        .iter()
        .enumerate()
        .map(|(k, variable)| (variable, format!("(L_lt_{} {k})", variable.sort())));
    let terms: Vec<(&Variable, String)> = terms
        .filter(|(_, term)| problem.goal().replace("\n", " ").contains(&term[..term.len() - 1]))
        .collect();
    let theory =
        problem.context(Form { on: &Premises::new(), prune: true, core: false }, &str::to_string);
    let small = |(variable, term): &(&Variable, String)| {
        let sort = if variable.real { "Real" } else { "Int" };
        let values: String =
            (-2..=3).map(|value| format!(" (= {term} {})", sexp::numeral(value, sort))).collect();
        format!("(assert (or{values}))\n")
    };
    let small: String = terms.iter().map(small).collect();
    let list: String = terms.iter().map(|(_, term)| term.as_str()).collect();
    let mut refused = String::new();
    // Quantified definitions can keep Z3 from any model, so some proposals are made without them.
    let bare = problem.declarations();
    for (context, bounds) in [
        (&theory, &*small),
        (&theory, ""),
        (&bare, &small),
        (&bare, &small),
        (&bare, &small),
        (&bare, ""),
    ] {
        let mut values = Vec::new();
        if !terms.is_empty() {
            let answer = ask(&format!(
                "{context}{bounds}{refused}(assert (not {}))\n(check-sat)\n(get-value ({list}))\n",
                problem.goal()
            ))?;
            values = sexp::members(&answer.reply)
                .into_iter()
                .filter_map(|pair| Some(sexp::members(pair).get(1)?.to_string()))
                .collect();
        }
        let shown: Vec<String> = values.iter().filter_map(|value| sexp::readable(value)).collect();
        if shown.len() != terms.len() {
            continue;
        }
        let fixed: String = terms
            .iter()
            .zip(&values)
            .map(|((_, term), value)| format!(" (= {term} {value})"))
            .collect();
        if ask(&format!(
            "{theory}(assert (and true{fixed}))\n(assert {})\n(check-sat)\n",
            problem.goal()
        ))?
        .outcome
            == Outcome::Unsat
        {
            return Ok(Some(
                terms.iter().map(|(variable, _)| variable.name.clone()).zip(shown).collect(),
            ));
        }
        refused += &format!("(assert (not (and true{fixed})))\n");
    }
    Ok(None)
}
