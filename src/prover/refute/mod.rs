//! Looks for counterexamples. Z3 proposes values for the user's variables, and they count only
//! once it has proved, with no axiom or lemma, that the goal is false for them.
//!
//! A goal after a loop or a call can fail for want of an invariant or a contract though the claim
//! is true, so only lemmas and functions with neither are tried.

use super::smt::{DEFAULT_SEED, Effort, Form, Outcome, Problem, sexp};
use super::strategy::Decider;
use super::wp::WpJob;
use crate::error::Result;
use crate::program::{Entries, EntryId, Follow, Number, Premises, Program, Subject};
use crate::syntax::statement::StatementKind;
use crate::syntax::{Declarator, declaration};
use crate::tools::frama::Route;
use crate::trust::{Answer, GoalResult, GoalTarget};

/// One of the user's variables, which the probe equates with `lt_int(k)` or `lt_real(k)`.
struct Variable {
    name: String,
    real: bool,
}

impl Variable {
    fn sort(&self) -> &'static str {
        if self.real { "real" } else { "int" }
    }
}

/// Marks as false each unknown goal that has a checked counterexample.
pub fn refute(decider: Decider, select: &[String], goals: &mut [GoalResult]) {
    let Decider { context, entries, entry, .. } = decider;
    let batch = [entry];
    let mut job = WpJob { select: select.to_vec(), ..WpJob::new(context, entries, &batch) };
    if goals.iter().all(|goal| goal.answer != Answer::Unknown) || job.route != Route::Lean {
        return;
    }
    let Some((variables, insertions)) = probe(entries, entry) else { return };
    (job.instrumentation.insertions, job.instrumentation.probes) = (insertions, true);
    job.flags.push("-wp-no-filter");
    // Without a counterexample a goal simply stays unproved.
    let Ok(export) = job.run(context, entries) else { return };
    for probed in
        export.goals(entries, &batch).into_iter().flat_map(|goals| goals.into_values().flatten())
    {
        let (verdict, name) =
            (&export.verdicts[probed.0], export.result(entries, entry, &probed).name);
        let is_faithful = !["Degenerated", "Stronger", "warning"]
            .iter()
            .any(|word| verdict.detail.contains(word));
        let goal = goals.iter_mut().find(|goal| {
            goal.answer == Answer::Unknown && goal.target == probed.1 && goal.name == name
        });
        if let Some(goal) = goal.filter(|_| is_faithful && probed.1 != GoalTarget::Termination)
            && let Some(problem) =
                export.problem(entries, verdict).filter(|problem| problem.fixed.is_empty())
            && let Ok(Some(values)) = search(decider, &problem, &variables)
        {
            goal.fail(Answer::False, "it is false").counterexample = values;
            goal.prover = "Z3".into();
        }
    }
}

fn numbers(program: &Program, unit: usize, declared: &[Declarator]) -> (Vec<Variable>, String) {
    let variables = declared.iter().filter_map(|own| {
        Some(Variable {
            name: own.name.clone(),
            real: program.number(unit, &own.ty)? == Number::Real,
        })
    });
    let variables: Vec<Variable> = variables.collect();
    let equations = variables
        .iter()
        .enumerate()
        .map(|(k, own)| format!("{} == lt_{}({k}) && ", own.name, own.sort()));
    let equations = equations.collect::<String>() + "\\true";
    (variables, equations)
}

type Insertions = Vec<(usize, String)>;

fn probe(entries: &Entries, entry: EntryId) -> Option<(Vec<Variable>, Insertions)> {
    let (program, unit) = (&entries.program, entries.list[entry].unit);
    // WP knows less of these than C does.
    let is_exotic = program.reach(entries.items(entry), Follow::Names).into_iter().any(|at| {
        let (outline, item) = program.item(at);
        let mut globals = item.names.iter().filter_map(|name| program.global(unit, name));
        outline.has_word(&item.tokens, &["volatile", "union"])
            || globals.any(|own| own.sort.contains("const"))
    });
    match entries.list[entry].subject {
        _ if is_exotic => None,
        Subject::Lemma(fact) => {
            let (outline, logic) = program.logic(fact);
            let (mut declared, mut at) = (Vec::new(), logic.formula.start);
            while outline.word(at) == "\\forall" {
                let end = (at..logic.formula.end).find(|&at| outline.word(at) == ";")?;
                declared.extend(declaration::binders(outline, &(at + 1..end)));
                at = end + 1;
            }
            let ((variables, equations), span) =
                (numbers(program, unit, &declared), outline.span(&(at..logic.formula.end)));
            Some((
                variables,
                vec![(span.start, format!(" {equations} ==> (")), (span.end, ")".into())],
            ))
        }
        Subject::Function(function) => {
            let (outline, found, body) = program.body(function)?;
            let is_opaque =
                program.statements(function)?.all().iter().any(|statement| match &statement.kind {
                    StatementKind::Goto(label) => {
                        !outline.has_word(&(label + 1..body.end), &[outline.word(*label)])
                    }
                    kind => matches!(kind, StatementKind::Loop(_) | StatementKind::Assembly),
                });
            let calls_pointer = body.clone().any(|at| {
                outline.word(at) == "("
                    && outline.word(at + 1) == "*"
                    && outline.word(outline.skip(at)) == "("
            });
            if is_opaque || calls_pointer || !program.functions[function].calls.is_empty() {
                return None;
            }
            let (variables, equations) = numbers(program, unit, &found.parameters);
            let (open, close) = if found.ghost { ("/@", "@/") } else { ("/*@", "*/") };
            Some((
                variables,
                vec![(
                    outline.start(body.start) + 1,
                    format!(" {open} admit {equations}; {close} "),
                )],
            ))
        }
    }
}

fn search(
    decider: Decider,
    problem: &Problem,
    variables: &[Variable],
) -> Result<Option<Vec<(String, String)>>> {
    let ask = |script: &str| {
        decider.context.ask(script, Effort::steps(400_000), DEFAULT_SEED, decider.cache)
    };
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
            values = sexp::members(&answer.rest)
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
